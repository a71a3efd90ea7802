"""What the auditor's memo and schedule say."""

from xlcurves.messages.message import Catalogue


class Memo(Catalogue):
    MEMO_TITLE = "Audit memo: the bond holdings"
    MEMO_OF_DATE = "On {date}."
    MEMO_OF_PERIOD = "On {date}, with income since {opening}."
    MEMO_SHEET_HOLDS = "Two pages to sign: the findings, the scope, the data, the method and its limits."
    NET_ON_PROFIT = "Misstatement of profit"
    NET_ON_OCI = "Misstatement of OCI"
    NET_OF_LISTED = "Net, in {currency}. Positive is too high."
    NET_OF_ONE_CURRENCY = "Net, in {currency} alone. Positive is too high."
    OPEN_EXCEPTIONS_TILE = "Open exceptions"
    SO_MANY_CLEARED = "Cleared: {cleared}."
    TRIVIAL_UNDER = "Trivial under {amount:,.0f}."

    FINDINGS_HEADING = "What was found"
    FOUND_OF_EACH_KIND = (
        "{count:,} misstatement is listed: {factual:,} factual and {judgemental:,} judgemental.",
        "{count:,} misstatements are listed: {factual:,} factual and {judgemental:,} judgemental.",
    )
    NONE_IS_LISTED = "No misstatement was found above the trivial amount."
    LEFT_OFF_AS_TRIVIAL = "{count:,} smaller one is left off.", "{count:,} smaller ones are left off."
    PRICES_WERE_TESTED = "Prices were tested for {share:.1%} of the book by value."
    CLEARED_STILL_COUNT = (
        "Those that are cleared still count in gross and net, until the client's figures are corrected."
    )
    LEAN_COMES_TO = "In range or not, its prices come to {amount:+,.0f} {currency} against ours."
    OTHERS_ARE_OPEN = "These exceptions are open too, and are in no total: {kinds}. See the sheet Exceptions."
    SO_MANY_OF_A_KIND = "{kind} ({number:,})"
    LARGEST_HEADING = "The largest misstatements"

    SCOPE_HEADING = "What was tested"
    DATA_HEADING = "The data"
    DATA_SOURCE = ("{name}, {count:,} row. SHA-256 {digest}", "{name}, {count:,} rows. SHA-256 {digest}")
    THIS_PACK = "This pack"
    INPUT_WARNINGS = (
        "The Summary has {count:,} other warning about the input.",
        "The Summary has {count:,} other warnings about the input.",
    )

    MEMO_METHOD_HEADING = "The method, and how well it did"
    METHOD_OF_PRICES = (
        "Each bond was priced independently of the client's price, from the best evidence there was, by xlcurves "
        "{version}. {sources} The sheet Re-performance works each one again."
    )
    METHOD_OF_MISSTATEMENTS = (
        "A price inside our 90% range is no misstatement. Outside it, the distance to the nearer end is judgemental "
        "(ISA 540, A139), as is a difference in an allowance or a level. Any other difference, or one from a Level 1 "
        "or official price, is factual and counts whole (ISA 450)."
    )
    METHOD_WAS_TESTED = (
        "To test the method on this market, bonds were valued with their last {days} days of trades hidden. "
        "Against {count:,} traded price, the median miss was {median:,.1f} bp of yield; {inside:.0%} lay in range.",
        "To test the method on this market, bonds were valued with their last {days} days of trades hidden. "
        "Against {count:,} traded prices, the median miss was {median:,.1f} bp of yield; {inside:.0%} lay in range.",
    )
    TOO_FEW_PRICES_TESTED = "That is too few to judge it by."
    RANGES_SEEM_NARROW = "So the ranges seem too narrow here, and some judgemental misstatements may be ours."
    RANGES_SEEM_WIDE = "So the ranges seem wide here, and may let a wrong price pass."
    CURVE_MAY_HAVE_SEEN = "The curve was given, and may have been fitted to those trades."
    METHOD_NOT_TESTED = "There were no trades to test the method on, so nothing shows how often its ranges hold here."

    LIMITS_HEADING = "The limits"
    LIMIT_OF_EXISTENCE = (
        "The holdings, their terms, classes and purchases were taken as given. Nothing here confirms that they exist, "
        "that the client owns them, or that the list is complete."
    )
    LIMIT_OF_RANGES = (
        "One sound price in ten lies outside a 90% range. The ranges add up to {low:,.0f} to {high:,.0f} {currency}, "
        "if all prices move together."
    )
    RANGE_IS_WIDER = "From end to end, that is more than materiality."
    LIMIT_OF_CAUSES = (
        "A cause is only the likeliest that the figures show. The effects are before tax, and take every error to be "
        "of this period."
    )
    LIMIT_OF_ALLOWANCES = "Our allowances rest on the default rates that were given, with no forecast of the economy."
    OPINION_IS_YOURS = "These are the facts for a conclusion. The opinion is the auditor's."

    SCHEDULE_TITLE = "Schedule of misstatements"
    SCHEDULE_EXPLAINED = (
        "An amount is positive where the client's assets or income are too high. A price is measured to the nearer end "
        "of our range."
    )
    SCHEDULE_SHEET_HOLDS = "The misstatements and their totals, to print."
    AGAINST_MATERIALITY = "Against materiality"
    YOUR_ANSWER_WAS = "Answer: {note}"
