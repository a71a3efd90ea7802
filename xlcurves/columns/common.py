"""The columns that the tables of several jobs share."""

from xlcurves.columns.declaring import Column, Columns
from xlcurves.columns.units import COUNT, DATE, FLAG, MONEY, NUMBER, PER_100, PRICE, RATE, ROW, SHARE, TEXT, YEARS

ALL = "all"  # in a column of names, the row of totals


def parameter(name: str, meaning: str) -> Column:
    """Declare one of a curve's coefficients."""
    return Column(name, NUMBER, "", meaning, "0.000000", ill_determined=True)


def autocorrelation(name: str, label: str, meaning: str) -> Column:
    """Declare a series' correlation with its own past."""
    return Column(name, NUMBER, label, meaning, "0.000", ill_determined=True)


COMMON = Columns(
    # What a row is about
    Column("row", ROW, "Row", "Its row in the input table."),
    Column("isin", TEXT, "Bond", "The bond's identifier."),
    Column("issuer", TEXT, "Issuer", "The issuer's name."),
    Column("sector", TEXT, "", "The issuer's sector."),
    Column("currency", TEXT, "Currency", "The currency."),
    Column("rating", TEXT, "Rating", "The letter grade."),
    Column("period", TEXT, "Period", "The day, month or other span that the row is for."),
    Column("date", DATE, "Date", "The day that the row is for."),
    Column("maturity", DATE, "Maturity", "The day of the bond's last payment."),
    Column("tenor", YEARS, "Years", "The time to maturity."),
    Column("tenor_band", TEXT, "Remaining life", "The band of remaining life."),
    # Remarks
    Column("table", TEXT, "Table", "The input table that the note is about."),
    Column("message", TEXT, "Remarks", "What to know about the row, in words."),
    Column("code", TEXT, "Kind", "The codes of the row's message or reason, which are the same in every language."),
    # Trades and prices
    Column("trade_date", DATE, "Traded on", "The day of the trade."),
    Column("last_trade", DATE, "", "The day of the latest trade."),
    Column("clean_price", PRICE, "Clean price", "The price without accrued interest."),
    Column("accrued", PER_100, "Accrued", "The accrued interest."),
    Column("dirty_price", PRICE, "Dirty price", "The price with accrued interest."),
    Column("effective_yield", RATE, "Effective yield", "The yield, compounded once a year."),
    Column("nominal_yield", RATE, "Yield", "The yield, compounded as often as the bond pays."),
    Column("discount_margin", RATE, "", "A floater's margin over its index, at its price."),
    Column("volume", MONEY, "Size", "The amount traded."),
    Column("trades", COUNT, "Trades", "The number of trades."),
    Column("bonds", COUNT, "Bonds", "The number of different bonds that traded."),
    Column("issuers", COUNT, "Issuers", "The number of different issuers that traded."),
    # Curves
    Column("curve", TEXT, "Curve", "The curve's name."),
    Column("as_of", DATE, "Last trade", "The day of the last trade that the curve rests on."),
    Column("zero", RATE, "Zero rate", "The zero rate, compounded continuously."),
    Column("spread", RATE, "Spread", "What is added to the zero rate."),
    Column("discount", NUMBER, "Discount factor", "The present value of 1.", "0.000000"),
    Column("extrapolated", FLAG, "Extrapolated", "Whether the tenor lies beyond the bonds that shaped the curve."),
    Column("floored", FLAG, "Floored", "Whether a minimum spread over a better rating raised the curve."),
    Column("borrowed", FLAG, "Borrowed", "Whether the curve rests on other ratings' trades."),
    Column("longest_tenor", YEARS, "Longest traded, years", "The remaining life of the longest bond that traded."),
    parameter("b0", "The level."),
    parameter("b1", "The slope."),
    parameter("b2", "The first hump."),
    parameter("b3", "The second hump."),
    Column("l1", YEARS, "", "The decay of the slope and the first hump.", "0.0000", ill_determined=True),
    Column("l2", YEARS, "", "The decay of the second hump.", "0.0000", ill_determined=True),
    # Through time
    Column("periods", COUNT, "Periods", "The number of periods that have a figure."),
    Column("extrapolated_share", SHARE, "Share extrapolated", "The share of them in which the tenor is extrapolated."),
    autocorrelation("autocorrelation", "Autocorrelation", "The correlation with the period before."),
)
NOTES = COMMON.pick("table message code")
