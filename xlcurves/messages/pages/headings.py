"""The words that pages for people show for shifts and for machine words. Each must fit a narrow column."""

from xlcurves.messages.book.client import ClientFindings
from xlcurves.messages.message import Catalogue, Text


class Shifts(Catalogue):
    SHIFT_UP = "Up {shift} bp"
    SHIFT_DOWN = "Down {shift} bp"
    SHIFT_STEEPER = "Steeper by {shift} bp"
    IN_MILLIONS = "M"
    MILLIONS_OF = "{currency}, in millions"


class Words(Catalogue):
    WORD_FOR_ALL = "Total"
    WORD_FOR_QUOTE = "quote"
    WORD_FOR_OWN_TRADE = "own trade"
    WORD_FOR_ISSUER = "issuer"
    WORD_FOR_CURVE = "curve"
    WORD_FOR_RECOVERY = "recovery"
    WORD_FOR_GOVERNMENT = "government"
    WORD_FOR_DEPOSIT = "deposits"
    WORD_FOR_OFFICIAL = "official"
    WORD_FOR_INDICATIVE = "indicative"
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
    WORD_FOR_LEVEL_UNSUPPORTED = "Level unsupported"
    WORD_FOR_OFFICIAL_PRICE = "Official price"
    WORD_FOR_RECOGNITION = "recognition"
    WORD_FOR_PAYMENT = "payment"
    WORD_FOR_REPORT_DATE = "report date"
    WORD_FOR_RECOGNITION_REPORT_DATE = "recognition, report date"
    WORD_FOR_PAYMENT_REPORT_DATE = "payment, report date"
    WORD_FOR_INVESTMENT = "Investment"
    WORD_FOR_ALLOWANCE = "Loss allowance"
    WORD_FOR_CASH = "Cash"
    WORD_FOR_PAYABLE = "Payable or receivable"
    WORD_FOR_INTEREST_INCOME = "Interest income"
    WORD_FOR_FAIR_VALUE_GAIN = "Fair value gain"
    WORD_FOR_REALISED_GAIN = "Realised gain"
    WORD_FOR_IMPAIRMENT = "Impairment"
    WORD_FOR_EXCHANGE_GAIN = "Exchange gain"
    WORD_FOR_OCI = "OCI"
    WORD_FOR_CORRECTION = "Closed month"
    WORD_FOR_PURCHASE = "Purchase"
    WORD_FOR_RECEIPT = "Receipt"
    WORD_FOR_SALE = "Sale"
    WORD_FOR_RECYCLING = "Recycling"
    WORD_FOR_SETTLEMENT = "Settlement"
    WORD_FOR_INTEREST = "Interest"
    WORD_FOR_PAYMENT_DUE = "Payment due"
    WORD_FOR_FAIR_VALUE = "Fair value"
    WORD_FOR_EXCHANGE = "Exchange"
    WORD_FOR_BOUGHT_IN_DEFAULT = "Bought in default"
    WORD_FOR_WRONG_PRICE = "Price"
    WORD_FOR_WRONG_VALUE = "Value"
    WORD_FOR_WRONG_FACE = "Face"
    WORD_FOR_WRONG_ACCRUED = "Accrued interest"
    WORD_FOR_WRONG_AMORTISED_COST = "Amortised cost"
    WORD_FOR_WRONG_INCOME = "Interest income"
    WORD_FOR_WRONG_ALLOWANCE = "Loss allowance"
    WORD_FOR_WRONG_LEVEL = "Level"
    WORD_FOR_WRONG_EXCHANGE_RATE = "Exchange rate"
    WORD_FOR_WRONG_TOTAL = "Does not add up"
    WORD_FOR_LISTED_TWICE = "Listed twice"
    WORD_FOR_NOT_HELD = "Not held"
    WORD_FOR_NOT_TESTED = "Not tested"
    WORD_FOR_POSSIBLE_BIAS = "Possible bias"
    WORD_FOR_PRICE = "Price"
    WORD_FOR_VALUE = "Value"
    WORD_FOR_FACE = "Face"
    WORD_FOR_ACCRUED = "Accrued interest"
    WORD_FOR_AMORTISED_COST = "Amortised cost"
    WORD_FOR_INCOME = "Interest income"
    WORD_FOR_LEVEL = "Level"
    WORD_FOR_EXCHANGE_RATE = "Exchange rate"
    WORD_FOR_HOLDING = "Whole holding"
    WORD_FOR_TOTAL = "Sum"
    WORD_FOR_FACTUAL = "factual"
    WORD_FOR_JUDGEMENTAL = "judgemental"
    WORD_FOR_PROFIT = "Profit"
    WORD_FOR_PROFIT_AND_OCI = "Profit and OCI"
    WORD_FOR_DISCLOSURE = "Disclosure"
    WORD_FOR_OPEN = "open"
    WORD_FOR_CLEARED = "cleared"
    WORD_FOR_REOPENED = "open again"
    WORD_FOR_YES = "yes"
    WORD_FOR_NO = "no"
    WORD_FOR_NONE = "none"


# The columns whose cells are machine words.
CODED = {
    "source": ("quote", "own_trade", "issuer", "curve", "recovery", "government", "official", "indicative"),
    "spread_source": ("quote", "own_trade", "issuer", "recovery", "holdings", "none", "official", "indicative"),
    "verdict": ("cheap", "rich", "fair"),
    "relation": ("own", "near"),
    "side": ("assets", "liabilities", "gap"),
    "input": ("effective yield", "spread"),
    "event": ("recognition", "payment", "report date", "recognition, report date", "payment, report date"),
    "level": ("all", "not valued"),
    "stage": ("all", "bought in default"),
    "account": (
        *("investment", "allowance", "cash", "payable", "interest_income", "fair_value_gain", "realised_gain"),
        *("impairment", "exchange_gain", "oci"),
    ),
    "entry": (
        *("correction", "purchase", "receipt", "sale", "recycling", "settlement", "interest", "payment_due"),
        *("impairment", "fair_value", "exchange"),
    ),
    "code": (
        *("outside_tolerance", "far_from_last_trade", "rating_conflict", "in_default"),
        *("weak_curve", "stale_curve", "suspect_input", "not_valued", "level_unsupported", "official_price"),
        *(finding.code for finding in ClientFindings),
    ),
    "item": (
        *("price", "value", "face", "accrued", "amortised_cost", "income", "allowance", "level", "exchange_rate"),
        *("holding", "total"),
    ),
    "kind": ("factual", "judgemental"),
    "effect": ("profit", "oci", "profit_and_oci", "disclosure", "none"),
    "status": ("open", "cleared", "reopened"),
    **dict.fromkeys(["currency", "rating", "classification"], ("all",)),
}


def word_for(code: str) -> Text:
    return Words[f"WORD_FOR_{code.upper().replace(',', '').replace(' ', '_')}"]()


def shift_headings(shift: object, steepening: object) -> dict[str, Text]:
    """The sizes are text or formulas."""
    return {
        "rise_value": Shifts.SHIFT_UP(shift=shift),
        "fall_value": Shifts.SHIFT_DOWN(shift=shift),
        "steepening_value": Shifts.SHIFT_STEEPER(shift=steepening),
    }
