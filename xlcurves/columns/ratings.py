"""The columns of a fit by rating, and of its validation."""

from xlcurves.columns.declaring import Column
from xlcurves.columns.fits import FITS
from xlcurves.columns.units import BP, COUNT, NUMBER, RATE, SHARE, TEXT

_GRADES = ("AAA", "AA", "A", "BBB", "BB", "B")

RATING_FITS = FITS.plus(
    *(Column(grade, RATE, "", f"The rate of {grade}.") for grade in _GRADES),
    Column("lift_bp", BP, "", "How far minimum spreads raised the curve."),
    Column("bond_range_bp", BP, "", "How far nine in ten of a known issuer's bonds yield from the curve."),
    Column("issuer_range_bp", BP, "", "What a new issuer adds to that range, in quadrature."),
    Column("anchors", COUNT, "Anchors", "The number of anchors."),
    Column("rank", NUMBER, "", "The row's place in the order, from 1."),
    Column("curve_yield", RATE, "", "The bond's effective yield on its rating's curve."),
    Column("distance_bp", BP, "", "The trade's effective yield less the curve's."),
    # Minimum spreads
    Column("base", TEXT, "", "The better rating that the minimum spread is over."),
    Column("min_spread_bp", BP, "", "The minimum spread."),
    Column("corrected", COUNT, "", "How many anchors it raised."),
)
ANCHORS = RATING_FITS.plus(
    Column("raw", RATE, "Median yield", "The weighted median yield of the bucket's trades."),
    Column("used", RATE, "Used", "That yield, after any minimum spread."),
    Column("fitted", RATE, "Fitted", "The fitted curve's par yield."),
)
FLOORS = RATING_FITS.plus(
    Column("share", SHARE, "", "The share of the anchors that it raised."),
    Column("median_bp", BP, "", "The median of those rises."),
)
RECONCILIATION = RATING_FITS.plus(
    Column("continuous_zero", RATE, "", "The zero rate, compounded continuously."),
    Column("nominal_zero", RATE, "", "The zero rate, compounded `par_frequency` times a year."),
    Column("effective_zero", RATE, "", "The zero rate, compounded once a year."),
    Column("implied_par", RATE, "", "The par yield that the zero rates give."),
    Column("published_par", RATE, "", "The par yield in `curves`, which may be floored or kept from falling."),
    Column("difference_bp", BP, "", "The published par yield less the implied one."),
)
POOLED = RATING_FITS.plus(
    Column("spread_bp", BP, "Spread, bp", "The spread over the rating's zero curve."),
    Column("low_bp", BP, "", "The bottom of the spread's 90% interval."),
    Column("high_bp", BP, "", "The top of the spread's 90% interval."),
    Column("own_bp", BP, "", "The part of the bond's spread that is not its issuer's."),
    Column("move_bp", BP, "", "How far its issuer's curve has moved since the bond's last trade."),
    Column("effect", TEXT, "", "What adds the spread: a sector, a notch or the market."),
    Column("name", TEXT, "Name", "Which sector, notch or market."),
    Column("traded_yield", RATE, "", "The effective yield as traded."),
    Column("model_yield", RATE, "", "The effective yield that the model gives without this bond."),
    Column("difference_bp", BP, "", "The traded yield less the model's."),
    Column("fair_within_bp", BP, "", "The difference within which the bond counts as fair."),
    Column("verdict", TEXT, "Verdict", "Whether the bond is cheap, rich or fair."),
)

SCORES = FITS.plus(
    Column("test", TEXT, "Test", "What was hidden from the methods: some bonds, or the next period."),
    Column("method", TEXT, "Method", "The method that was tested."),
    Column("priced_share", SHARE, "Share priced", "The share of the tested trades that got a price."),
    Column("median_bp", BP, "Median error, bp", "The median size of the errors."),
    Column("mean_bp", BP, "Mean error, bp", "The mean size of the errors."),
    Column("p90_bp", BP, "Nine in ten within, bp", "The size that nine errors in ten stay within."),
    Column("common_median_bp", BP, "Common median, bp", "The median size, on the trades that both methods priced."),
    Column("distance_bp", BP, "", "The median of the traded yield less the prediction, with its sign."),
    Column("coverage", SHARE, "Coverage", "The share of the trades that fell within their 90% interval."),
    Column("rank", NUMBER, "", "The method's place, from 1 for the closest."),
    Column("verdict", TEXT, "Verdict", "Which method to trust."),
)
PREDICTIONS = SCORES.plus(
    Column("traded_yield", RATE, "", "The effective yield as traded."),
    Column("anchors_yield", RATE, "", "The prediction of the anchors method."),
    Column("pooled_yield", RATE, "", "The prediction of the pooled method."),
    Column("low", RATE, "Low", "The bottom of the pooled method's 90% interval."),
    Column("high", RATE, "High", "The top of the pooled method's 90% interval."),
    Column("curve_only_yield", RATE, "", "The prediction of the pooled curve alone, with no issuer's spread."),
    Column("median_yield", RATE, "Median yield", "The rating's median yield, as a baseline."),
)
HIDDEN_PRICES = SCORES.plus(
    Column("months_hidden", COUNT, "", "For how many months each bond's trades were hidden."),
    Column("bonds", TEXT, "Bonds", "Which bonds: all, those priced from one source, or those over 10 years."),
    Column("prices", COUNT, "", "The number of prices that were tested."),
)
SCORECARD = SCORES.plus(
    Column("source", TEXT, "Price from", "Whose price: ours, a source of the quotes, or last_trade."),
    Column("our_median_bp", BP, "Our median, bp", "Our median error, on the same trades."),
    Column("our_mean_bp", BP, "Our mean, bp", "Our mean error, on the same trades."),
)
