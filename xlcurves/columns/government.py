"""The columns of government curves: one a date, dynamic, and spreads over them."""

from xlcurves.columns.common import parameter
from xlcurves.columns.declaring import Column
from xlcurves.columns.fits import CURVE_RATES, FITS
from xlcurves.columns.units import BP, COUNT, FLAG, NUMBER, PER_100, RATE, SHARE, TEXT, YEARS

GROUP = "issuer? rating? sector?"  # the one that `group_by` names

GOVERNMENT = FITS.plus(
    Column("minor", FLAG, "", "Whether the warning is a lesser one."),
    # Errors
    Column("observed_yield", RATE, "Observed yield", "The row's yield, compounded as its error is measured."),
    Column("fitted_yield", RATE, "Curve's yield", "Its yield on the curve."),
    Column("error_bp", BP, "Error, bp", "The observed yield less the curve's."),
    Column("leverage", NUMBER, "Leverage", "How far the row draws the curve to itself.", "0.000", ill_determined=True),
    Column("quotes", COUNT, "Quotes", "The number of quotes that were fitted."),
    Column("mae_bp", BP, "Mean absolute error, bp", "The mean size of the errors."),
    Column("max_bp", BP, "Largest error, bp", "The size of the largest error."),
    Column("hit_rate", SHARE, "Hit rate", "The share of the errors that are within `hit_bp`."),
    # One curve a date
    *(parameter(f"c{at}", f"Term {at} of a Laguerre curve.") for at in range(6)),
    Column("aic", NUMBER, "AIC", "Akaike's information criterion.", "#,##0.0"),
    Column("bic", NUMBER, "BIC", "Schwarz's information criterion.", "#,##0.0"),
    Column("condition", NUMBER, "Condition number", "The fit's condition number.", "#,##0.0", ill_determined=True),
    Column("parameter", TEXT, "", "The parameter's name."),
    Column("latest", NUMBER, "", "Its latest value.", ill_determined=True),
    Column("mean", NUMBER, "", "Its mean.", ill_determined=True),
    Column("min", NUMBER, "", "Its lowest value.", ill_determined=True),
    Column("max", NUMBER, "", "Its highest value.", ill_determined=True),
    Column("sd", NUMBER, "", "Its standard deviation.", ill_determined=True),
    Column("volatility", NUMBER, "", "The standard deviation of its changes.", ill_determined=True),
    Column("decay", YEARS, "", "The fixed decay that was tried.", "General"),
    Column("dates", COUNT, "", "The dates that it could fit."),
    Column("mean_rmse_bp", BP, "", "Its mean RMSE over those dates."),
    Column("worst_rmse_bp", BP, "", "Its highest RMSE."),
    Column("dates_best", COUNT, "", "The dates on which it had the lowest RMSE."),
    Column("best", FLAG, "", "Whether it suits the whole history best."),
    # The dynamic curve
    *(Column(f"b{at}_sd_bp", BP, "", f"The standard deviation of b{at}.") for at in range(3)),
    Column("market_kind", TEXT, "", "The kind of market that the row was taken to be from."),
    Column("price_error", PER_100, "", "The row's error in price.", "0.000"),
    Column("sigma", PER_100, "Sigma", "The error in price that is expected of the row.", "0.000"),
    Column("weight", NUMBER, "", "One over sigma squared.", "#,##0.0"),
    Column("market_factor", NUMBER, "", "What the row's market multiplies sigma by.", "0.000"),
    Column("life_factor", NUMBER, "", "What its remaining life multiplies sigma by.", "0.000"),
    Column("off_run_factor", NUMBER, "", "What being off the run multiplies sigma by.", "0.000"),
    Column("spread_factor", NUMBER, "", "What its bid-ask spread multiplies sigma by.", "0.000"),
    Column("volume_factor", NUMBER, "", "What its volume multiplies sigma by.", "0.000"),
)
SPREADS = GOVERNMENT.plus(
    Column("spread", RATE, "Spread", "The spread over the risk-free rate, compounded once a year."),
    Column("risk_free", RATE, "", "The risk-free zero rate, compounded once a year."),
    Column("spread_only", FLAG, "", "True: the parameters are of the spread alone, and are no curve to price on."),
    Column("shortest_tenor", YEARS, "", "The remaining life of the shortest bond that traded."),
    Column("mean_bp", BP, "", "The mean spread."),
    Column("sd_bp", BP, "Deviation, bp", "The spread's standard deviation."),
    *(
        Column(f"{side}_p{at}_bp", BP, "", f"The mean while the 2-year spread is {side} its {at}th percentile.")
        for side, percentiles in {"below": (10, 25, 50), "above": (50, 75, 90)}.items()
        for at in percentiles
    ),
)

# What the three jobs' tables share
CURVE = f"period currency {GROUP} {CURVE_RATES} low high par_frequency"
ERRORS_BY_BAND = "tenor_band quotes rmse_bp mae_bp max_bp hit_rate"
STATUS = "trades bonds fitted message rmse_bp code"
WARNING = "topic message minor code"
QUOTE = (
    "row isin tenor accrued? dirty_price? effective_yield nominal_yield? used reason "
    "observed_yield fitted_yield error_bp leverage"
)
QUOTE_CONTEXT = f"period currency {GROUP} trade_date? settlement_date? clean_price? volume? market_kind? sheet? code"
