"""The columns of the statistics of a history of curves, and of a market's trades."""

from xlcurves.columns.common import COMMON, autocorrelation
from xlcurves.columns.declaring import Column
from xlcurves.columns.units import BP, COUNT, DATE, MONEY, NUMBER, RATE, SHARE, TEXT, YEARS

_BANDS = ("0 to 1Y", "1Y to 2Y", "2Y to 3Y", "3Y to 5Y", "5Y to 7Y", "7Y to 10Y", "over 10Y")

HISTORY = COMMON.plus(
    Column("method", TEXT, "Method", "The method that fitted the curve."),
    Column("* year*", RATE, "", "The rate at each tenor, such as `5 years`."),
    Column("*_rate", RATE, "", "Each of your own series that is so named, shown as a percentage."),
    Column("*_yield", RATE, "", "Likewise, shown as a percentage."),
    Column("*_spread", RATE, "", "Likewise, shown as a percentage."),
    Column("*", RATE, "", "Each of your other series, under its own header.", "General"),
    Column("curves", COUNT, "", "The number of curves in the month."),
    Column("latest_rate", RATE, "Latest", "The latest rate."),
    Column("mean_rate", RATE, "Mean", "The mean rate."),
    Column("min_rate", RATE, "Lowest", "The lowest rate."),
    Column("max_rate", RATE, "Highest", "The highest rate."),
    Column("sd_bp", BP, "Deviation, bp", "The standard deviation."),
    Column("volatility_bp", BP, "Volatility, bp", "The standard deviation of the changes."),
    autocorrelation("autocorrelation_6", "", "The correlation with 6 periods before."),
    autocorrelation("autocorrelation_12", "", "The correlation with 12 periods before."),
    # Spreads and slopes
    Column("over", TEXT, "", "The rating or the reference that the spread is over."),
    Column("spread_bp", BP, "Spread, bp", "The curve's rate less the other's."),
    Column("latest_bp", BP, "", "The latest spread."),
    Column("mean_bp", BP, "", "The mean spread."),
    Column("min_bp", BP, "", "The lowest spread."),
    Column("max_bp", BP, "", "The highest spread."),
    Column("slope_bp", BP, "", "The rate at 10 years less that at 1 year."),
    # Correlations and components
    Column("other", TEXT, "", "The other curve of the pair."),
    Column("name", TEXT, "Name", "Says reference where the first curve of the pair is one."),
    Column("levels", NUMBER, "", "The correlation of the two curves' rates.", "0.000"),
    Column("changes", NUMBER, "", "The correlation of their changes.", "0.000"),
    Column("of", TEXT, "", "Whether the components are of levels or of changes."),
    Column("component", COUNT, "", "The component's place, from 1."),
    Column("variance_share", SHARE, "", "The share of the variance that it explains.", "0.0%"),
    Column("cumulative_share", SHARE, "", "That share, with those of the components before it.", "0.0%"),
    Column("loading_*", NUMBER, "", "Its loading at each tenor, such as `loading_5`.", "0.000"),
)
ACTIVITY = COMMON.plus(
    Column("market", TEXT, "", "Primary or secondary."),
    Column("instrument", TEXT, "", "The kind of instrument."),
    Column("frequency", TEXT, "", "How often the bonds pay."),
    Column("trade_share", SHARE, "", "The row's share of the trades."),
    Column("volume_share", SHARE, "", "The row's share of the volume."),
    Column("median_tenor", YEARS, "Median years", "The median remaining life."),
    Column("median_yield", RATE, "Median yield", "The median effective yield."),
    Column("mean_volume", MONEY, "", "The mean amount of a trade."),
    Column("mean_tenor", YEARS, "", "The mean remaining life."),
    Column("mean_yield", RATE, "", "The mean effective yield."),
    Column("weighted_yield", RATE, "", "That mean, weighted by volume."),
    Column("rank", NUMBER, "", "The issuer's place, from 1 for the largest."),
    Column("cumulative_share", SHARE, "", "Its share, with those of the larger issuers.", "0.0%"),
    Column("top_share", SHARE, "Top issuers' share", "The share of the `top_issuers` largest issuers."),
    Column("primary_share", SHARE, "Primary share", "The primary market's share."),
    Column("shares_by", TEXT, "", "Whether those shares are of volume or of trades."),
    Column("first_date", DATE, "", "The day of the first trade."),
    Column("last_date", DATE, "", "The day of the last trade."),
    Column("trading_days", COUNT, "Trading days", "The number of days with a trade."),
    *(Column(band, NUMBER, "", f"The figure for a remaining life of {band}.") for band in _BANDS),
    Column("(unknown)", NUMBER, "", "The figure for trades whose remaining life is unknown."),
)
