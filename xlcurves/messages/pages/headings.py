"""The words that pages for people show in place of machine names. Keep each short: it must fit a narrow column."""

import functools

from xlcurves.messages.language import spoken_code
from xlcurves.messages.message import Catalogue, Text


class Headings(Catalogue):
    HEADING_FOR_ISIN = "Bond"
    HEADING_FOR_TRADED_ISIN = "Traded bond"
    HEADING_FOR_ISSUER = "Issuer"
    HEADING_FOR_MATURITY = "Maturity"
    HEADING_FOR_CURRENCY = "Currency"
    HEADING_FOR_RATING = "Rating"
    HEADING_FOR_PERIOD = "Period"
    HEADING_FOR_DATE = "Date"
    HEADING_FOR_YEAR = "Year"
    HEADING_FOR_ROW = "Row"
    HEADING_FOR_TABLE = "Table"
    HEADING_FOR_MESSAGE = "Remarks"
    HEADING_FOR_REASON = "Why it was left out"
    HEADING_FOR_CODE = "Kind"
    HEADING_FOR_AMOUNT = "Amount"
    HEADING_FOR_HOLDINGS = "Holdings"
    HEADING_FOR_LOTS = "Lots"
    HEADING_FOR_MISSING = "Missing"
    HEADING_FOR_OUTSTANDING_FACE = "Face outstanding"
    HEADING_FOR_CLEAN_PRICE = "Clean price"
    HEADING_FOR_ACCRUED = "Accrued"
    HEADING_FOR_DIRTY_PRICE = "Dirty price"
    HEADING_FOR_FAIR_VALUE = "Fair value"
    HEADING_FOR_LOW_VALUE = "Low value"
    HEADING_FOR_HIGH_VALUE = "High value"
    HEADING_FOR_LOW_PRICE = "Low price"
    HEADING_FOR_HIGH_PRICE = "High price"
    HEADING_FOR_BOOK_PRICE = "Book price"
    HEADING_FOR_MODEL_PRICE = "Model price"
    HEADING_FOR_LAST_PRICE = "Last traded price"
    HEADING_FOR_DIFFERENCE_PRICE = "Ours less the book's, per 100"
    HEADING_FOR_DIFFERENCE_VALUE = "Ours less the book's"
    HEADING_FOR_TOLERANCE = "Tolerance"
    HEADING_FOR_OUTSIDE_TOLERANCE = "Outside the tolerance"
    HEADING_FOR_RANGE_BASIS = "The range rests on"
    HEADING_FOR_LEVEL = "Level"
    HEADING_FOR_LEVEL_REASON = "Why"
    HEADING_FOR_SOURCE = "Price from"
    HEADING_FOR_CURVE = "Curve"
    HEADING_FOR_SPREAD = "Spread"
    HEADING_FOR_SPREAD_BP = "Spread, bp"
    HEADING_FOR_SPREAD_SOURCE = "Spread from"
    HEADING_FOR_BOOK_SPREAD_BP = "Quote's spread, bp"
    HEADING_FOR_CHEAP_BP = "Cheap by, bp"
    HEADING_FOR_VERDICT = "Verdict"
    HEADING_FOR_NOMINAL_YIELD = "Yield"
    HEADING_FOR_EFFECTIVE_YIELD = "Effective yield"
    HEADING_FOR_TENOR = "Years"
    HEADING_FOR_MACAULAY = "Macaulay duration"
    HEADING_FOR_MODIFIED = "Modified duration"
    HEADING_FOR_DURATION = "Duration"
    HEADING_FOR_CONVEXITY = "Convexity"
    HEADING_FOR_DV01 = "DV01"
    HEADING_FOR_DOWNGRADE_VALUE = "One rating lower"
    HEADING_FOR_OWN_DAYS = "Days traded"
    HEADING_FOR_LAST_TRADE_AGE = "Days since last trade"
    HEADING_FOR_NEAR_BONDS = "Bonds traded nearby"
    HEADING_FOR_CURVE_AGE = "Curve's age, days"
    HEADING_FOR_EXTRAPOLATED = "Extrapolated"
    HEADING_FOR_FLOORED = "Floored"
    HEADING_FOR_BORROWED = "Borrowed"
    HEADING_FOR_RELATION = "Relation"
    HEADING_FOR_TRADE_DATE = "Traded on"
    HEADING_FOR_AGE_DAYS = "Days ago"
    HEADING_FOR_TRADE_ROW = "Row of Trades"
    HEADING_FOR_INPUT = "Input"
    HEADING_FOR_LOW = "Low"
    HEADING_FOR_HIGH = "High"
    HEADING_FOR_WEIGHTED_AVERAGE = "Weighted average"
    HEADING_FOR_OPENING = "Opening value"
    HEADING_FOR_PURCHASES = "Purchases"
    HEADING_FOR_SALES = "Sales"
    HEADING_FOR_RECEIVED = "Cash received"
    HEADING_FOR_CARRY = "Carry"
    HEADING_FOR_EXCHANGE = "Exchange differences"
    HEADING_FOR_CLOSING = "Closing value"
    HEADING_FOR_UNIT = "Amounts in"
    HEADING_FOR_CLASSIFICATION = "Class"
    HEADING_FOR_EFFECTIVE_RATE = "Effective rate"
    HEADING_FOR_COST = "Cost"
    HEADING_FOR_PURCHASE_DATE = "Bought on"
    HEADING_FOR_AMORTISED_COST = "Amortised cost"
    HEADING_FOR_CARRYING_AMOUNT = "Carrying amount"
    HEADING_FOR_INTEREST_INCOME = "Interest income"
    HEADING_FOR_UNREALISED_GAIN = "Unrealised gain"
    HEADING_FOR_LOSS_ALLOWANCE = "Loss allowance"
    HEADING_FOR_FVOCI_RESERVE = "FVOCI reserve"
    HEADING_FOR_REALISED_GAIN = "Realised gain"
    HEADING_FOR_FROM_LEVEL = "From level"
    HEADING_FOR_TO_LEVEL = "To level"
    HEADING_FOR_OPENING_VALUE = "Value at the opening"
    HEADING_FOR_TRANSFERS_IN = "Transfers in"
    HEADING_FOR_TRANSFERS_OUT = "Transfers out"
    HEADING_FOR_GAINS = "Gains and losses"
    HEADING_FOR_IN_PROFIT_OR_LOSS = "In profit or loss"
    HEADING_FOR_IN_OCI = "In OCI"
    HEADING_FOR_NOT_RECOGNISED = "Not recognised"
    HEADING_FOR_SIDE = "Side"
    HEADING_FOR_PRESENT_VALUE = "Present value"
    HEADING_FOR_FX = "Rate of exchange"
    HEADING_FOR_OPENING_FX = "Rate at the opening"
    HEADING_FOR_AS_OF = "Last trade"
    HEADING_FOR_TRADES = "Trades"
    HEADING_FOR_BONDS = "Bonds"
    HEADING_FOR_ISSUERS = "Issuers"
    HEADING_FOR_LONGEST_TENOR = "Longest traded, years"
    HEADING_FOR_RESTING = "Priced from it"
    HEADING_FOR_ANCHORS = "Anchors"
    HEADING_FOR_FITTED = "Fitted"
    HEADING_FOR_RAW = "Median yield"
    HEADING_FOR_USED = "Used"
    HEADING_FOR_ZERO = "Zero rate"
    HEADING_FOR_MODEL_ZERO = "Model's zero rate"
    HEADING_FOR_PAR = "Par yield"
    HEADING_FOR_DISCOUNT = "Discount factor"
    HEADING_FOR_COUPON = "Coupon"
    HEADING_FOR_CHANGE_BP = "Change, bp"
    HEADING_FOR_FIRST_YEAR = "First year's extra interest"
    HEADING_FOR_AVERAGE_LIFE = "Average life"
    HEADING_FOR_INTEREST = "Interest"
    HEADING_FOR_AMORTIZATION = "Principal"
    HEADING_FOR_PAYMENT = "Payment"
    HEADING_FOR_OUTSTANDING = "Still owed"
    HEADING_FOR_SHARE = "Share repaid"
    HEADING_FOR_EVENT = "Event"
    HEADING_FOR_PERIOD_INCOME = "Income of the period"
    HEADING_FOR_REPORT_DATES = "Report dates"
    HEADING_FOR_MEASURE = "Measure"
    HEADING_FOR_VALUE = "Value"
    HEADING_FOR_NAME = "Name"
    HEADING_FOR_TEST = "Test"
    HEADING_FOR_METHOD = "Method"
    HEADING_FOR_PRICED_SHARE = "Share priced"
    HEADING_FOR_MEDIAN_BP = "Median error, bp"
    HEADING_FOR_COMMON_MEDIAN_BP = "Common median, bp"
    HEADING_FOR_MEAN_BP = "Mean error, bp"
    HEADING_FOR_P90_BP = "Nine in ten within, bp"
    HEADING_FOR_RMSE_BP = "RMSE, bp"
    HEADING_FOR_MAE_BP = "Mean absolute error, bp"
    HEADING_FOR_MAX_BP = "Largest error, bp"
    HEADING_FOR_ERROR_BP = "Error, bp"
    HEADING_FOR_COVERAGE = "Coverage"
    HEADING_FOR_HIT_RATE = "Hit rate"
    HEADING_FOR_TENOR_BAND = "Remaining life"
    HEADING_FOR_QUOTES = "Quotes"
    HEADING_FOR_MODEL = "Model"
    HEADING_FOR_AIC = "AIC"
    HEADING_FOR_BIC = "BIC"
    HEADING_FOR_CONDITION = "Condition number"
    HEADING_FOR_OBSERVED_YIELD = "Observed yield"
    HEADING_FOR_FITTED_YIELD = "Curve's yield"
    HEADING_FOR_LEVERAGE = "Leverage"
    HEADING_FOR_SIGMA = "Sigma"
    HEADING_FOR_PERIODS = "Periods"
    HEADING_FOR_LATEST_RATE = "Latest"
    HEADING_FOR_MEAN_RATE = "Mean"
    HEADING_FOR_MIN_RATE = "Lowest"
    HEADING_FOR_MAX_RATE = "Highest"
    HEADING_FOR_SD_BP = "Deviation, bp"
    HEADING_FOR_VOLATILITY_BP = "Volatility, bp"
    HEADING_FOR_AUTOCORRELATION = "Autocorrelation"
    HEADING_FOR_EXTRAPOLATED_SHARE = "Share extrapolated"
    HEADING_FOR_TRADING_DAYS = "Trading days"
    HEADING_FOR_TOP_SHARE = "Top issuers' share"
    HEADING_FOR_PRIMARY_SHARE = "Primary share"
    HEADING_FOR_MEDIAN_TENOR = "Median years"
    HEADING_FOR_MEDIAN_YIELD = "Median yield"


class Shifts(Catalogue):
    SHIFT_UP = "Up {shift} bp"
    SHIFT_DOWN = "Down {shift} bp"
    SHIFT_STEEPER = "Steeper by {shift} bp"
    KEY_RATE_MONTHS = "{number}M"
    KEY_RATE_YEARS = "{number}Y"
    IN_MILLIONS = "M"
    MILLIONS_OF = "{currency}, in millions"


class Words(Catalogue):
    WORD_FOR_ALL = "Total"
    WORD_FOR_QUOTE = "quote"
    WORD_FOR_OWN_TRADE = "own trade"
    WORD_FOR_ISSUER = "issuer"
    WORD_FOR_CURVE = "curve"
    WORD_FOR_RECOVERY = "recovery"
    WORD_FOR_HOLDINGS = "holdings"
    WORD_FOR_CHEAP = "cheap"
    WORD_FOR_RICH = "rich"
    WORD_FOR_FAIR = "fair"
    WORD_FOR_OWN = "own"
    WORD_FOR_NEAR = "near"
    WORD_FOR_ASSETS = "Assets"
    WORD_FOR_LIABILITIES = "Liabilities"
    WORD_FOR_GAP = "Gap"
    WORD_FOR_EFFECTIVE_YIELD = "effective yield"
    WORD_FOR_SPREAD = "spread"
    WORD_FOR_OUTSIDE_TOLERANCE = "Outside the tolerance"
    WORD_FOR_FAR_FROM_LAST_TRADE = "Far from last trade"
    WORD_FOR_RATING_CONFLICT = "Rating conflict"
    WORD_FOR_IN_DEFAULT = "In default"
    WORD_FOR_WEAK_CURVE = "Weak curve"
    WORD_FOR_STALE_CURVE = "Stale curve"
    WORD_FOR_SUSPECT_INPUT = "Suspect input"
    WORD_FOR_NOT_VALUED = "Not valued"
    WORD_FOR_RECOGNITION = "recognition"
    WORD_FOR_PAYMENT = "payment"
    WORD_FOR_REPORT_DATE = "report date"
    WORD_FOR_RECOGNITION_REPORT_DATE = "recognition, report date"
    WORD_FOR_PAYMENT_REPORT_DATE = "payment, report date"
    WORD_FOR_YES = "yes"
    WORD_FOR_NO = "no"
    WORD_FOR_NONE = "none"


# The columns whose cells are machine words.
CODED = {
    "source": ("quote", "own_trade", "issuer", "curve", "recovery"),
    "spread_source": ("quote", "own_trade", "issuer", "recovery", "holdings", "none"),
    "verdict": ("cheap", "rich", "fair"),
    "relation": ("own", "near"),
    "side": ("assets", "liabilities", "gap"),
    "input": ("effective yield", "spread"),
    "event": ("recognition", "payment", "report date", "recognition, report date", "payment, report date"),
    "level": ("all", "not valued"),
    "code": (
        *("outside_tolerance", "far_from_last_trade", "rating_conflict", "in_default"),
        *("weak_curve", "stale_curve", "suspect_input", "not_valued"),
    ),
    **dict.fromkeys(["currency", "rating", "classification"], ("all",)),
}


def heading_of(column: str) -> Text:
    """A header that is no machine name, such as a rating, stays as it is."""
    if column.startswith("key_rate_"):
        number, unit = column.removeprefix("key_rate_")[:-1], column[-1]
        return (Shifts.KEY_RATE_MONTHS if unit == "m" else Shifts.KEY_RATE_YEARS)(number=number)
    kind = Headings.__members__.get(f"HEADING_FOR_{column.upper()}")
    return kind() if kind else column.replace("_", " ")


def column_headed(heading: str) -> str:
    """The machine name behind a heading, in the language that is being spoken."""
    return _columns(spoken_code()).get(heading, heading.replace(" ", "_"))


@functools.cache
def _columns(language: str) -> dict[str, str]:
    return {str(kind()): kind.code.removeprefix("heading_for_") for kind in Headings}


def word_for(code: str) -> Text:
    return Words[f"WORD_FOR_{code.upper().replace(',', '').replace(' ', '_')}"]()


def shift_headings(shift: object, steepening: object) -> dict[str, Text]:
    """The sizes are text or formulas."""
    return {
        "rise_value": Shifts.SHIFT_UP(shift=shift),
        "fall_value": Shifts.SHIFT_DOWN(shift=shift),
        "steepening_value": Shifts.SHIFT_STEEPER(shift=steepening),
    }
