"""Messages about one cell, or one argument of a sheet function."""

from xlcurves.messages.message import Catalogue


class Values(Catalogue):
    NUMBER_EXPECTED = "{name} is {cell}, but must be a number."
    NUMBER_UNCLEAR = "{name} is the text {cell}, which may be {with_comma:g} or {with_point:g}. Enter it as a number."
    DATE_EXPECTED = "{name} is {cell}, but must be a date."
    DATE_UNCLEAR = (
        "{name} is the text {cell}, in which the day or the month may come first. Enter it as a date, or as yyyy-mm-dd."
    )
    BLANK = "blank"
    TENOR_EXPECTED = "{name} is {cell}, but must be years, or text such as 6M."
    TENOR_OUT_OF_RANGE = "{name} is {cell}, but must be from 0 to {longest} years."
    PERIODS_OUT_OF_RANGE = "{name} is {cell}, but must be above 0 and at most 366 a year."
    COMPOUNDING_EXPECTED = 'compounding is {cell}, but must be a number of periods a year, or "continuous".'
    SPREAD_OUT_OF_RANGE = "spread is {cell}, but is a decimal: 25 bp is 0.0025."
    ARGUMENT_IS_ERROR = "{name} is {cell}."
    ARGUMENT_NOT_ABOVE_ZERO = "{name} is {cell}, but must be more than zero."
    EVENTS_EXPECTED = "events is {cell}, but must be a table of payments or of terms."
    THIS_BOND = "The bond"
    OF_BOND = "{bond} {cause}."
    DIRTY_PRICE_NOT_ABOVE_ZERO = "The price with its accrued interest is not above zero, so it has no yield."
    TENORS_CROSSED = "end_tenor must not be before start_tenor."
    ROWS_OUT_OF_RANGE = "{name} is '{height}', but must be a whole number from 1 to {sheet_rows:,}."
    NO_SUCH_HEADERS = "The table has none of these headers. It has: {known}."
    TABLE_CUT_SHORT = "Cut short: there are {number:,} rows, and only the first {shown:,.0f} are shown."
    ONE_CELL_EXPECTED = "{name} must be one cell, not a range of {size}."
    RANGE_SIZE = "{name} is {rows} by {columns}"
    RANGES_DIFFER = "The ranges must be of one size: {sizes}."
    ANSWER_TOO_LARGE = "The answer is too large for a cell."
    ARGUMENT_NOT_ALLOWED = "{name} is {cell}, but must be {expected}."
    NEGATIVE_COUPON = "rate is {cell}, but a coupon can't be negative."
    COUPON_IN_PERCENT = "rate is {rate:g}, which is {percent:g}% a year. For {rate:g}%, enter {rate:g}% or {decimal:g}."
    BILL_HAS_NO_COUPON = "That convention is for bills, which pay no coupon: rate must be 0."
    A_HOLIDAY = "A holiday"
    SETTLES_AFTER_MATURITY = "settlement must be before maturity."
    SETTLES_BEFORE_ISSUE = "settlement must not be before issue_date."
    NO_YIELD_FOR_PRICE = "No yield gives this price."
    NO_PRICE_FOR_YIELD = "yld is so far below zero that it has no price. It is a decimal: -0.005 is -0.5%."
    NOTHING_ACCRUES = "These terms accrue no interest."
    SENTENCE = "{cause}."
    YEARS = "{years:.4g} year", "{years:.4g} years"
    PRICE_IN_MONEY = (
        "The price is far above all that the bond will pay. A price is per 100 of principal, whatever the payments "
        "are in: for 1,050 on a face of 1,000, enter 105."
    )
