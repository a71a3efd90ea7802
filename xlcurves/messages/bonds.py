"""Messages about a bond: its terms, its events and its payments."""

from xlcurves.messages.message import Catalogue


class Payments(Catalogue):
    ISSUED_AFTER_MATURITY = "is issued on {issue_date}, which is not before its maturity on {maturity}"
    FIRST_COUPON_AFTER_MATURITY = "has its first coupon on {first_coupon}, after its maturity on {maturity}"
    FIRST_COUPON_BEFORE_ISSUE = "has its first coupon on {first_coupon}, not after its issue on {issue_date}"
    IRREGULAR_FREQUENCY = "has no regular frequency, so only events can give its payments"
    FREQUENCY_NOT_IN_MONTHS = "has {frequency:g} coupons a year, which is not a whole number of months apart"
    LUMP_NEEDS_ISSUE_DATE = "pays its interest at maturity, so it needs an issue date"
    TOO_MANY_PAYMENTS = "has more than {limit:,} payments, which is the limit"
    NO_MATURITY = "has no payment events, and no maturity to make them from"
    NO_COUPON = (
        "has no payment events, and no coupon to make them from (if a column has it, name that in column.coupon)"
    )
    COUPON_OUT_OF_RANGE = "has a coupon of {coupon:.4g}%, which is not from 0 to 100%"
    INSTALMENTS_NEED_ISSUE_DATE = "repays by instalments, so price_basis = original needs its issue date"
    PERPETUAL_BOND = "perpetual: '{words}'"
    INDEXED_BOND = "indexed: '{words}'"
    FLOATING_BOND = "floating: '{words}'"
    THE_BOND = "the bond"
    OF_BOND_IN_ROW = "{place}: {bond} {cause}"
    UNKNOWN_CALENDAR = (
        "holidays has '{code}', which is neither a date nor the code of a country or an exchange, such as PY, "
        "GB-SCT or XNYS."
    )
    NO_EVENTS = "has no payment events"
    SCHEDULE_CUT_SHORT = "has a schedule that is cut short: its last row, on {last}, repays no principal"
    MATURED = "has matured: it settles on {settlement}, and its last payment is on {last}"
    UNKNOWN_COUPON = "has a coupon after {settlement} whose amount is blank, so it is unknown"
    MISSING_COUPONS = (
        "settles on {settlement}, more than a period before its first listed coupon. List the earlier coupons, or "
        "start its events with a row of no amounts on its issue date"
    )
    NO_ACCRUAL_START = (
        "lists one interest payment, and nothing shows when it began to accrue. List the coupon before it, or start"
        " its events with a row of no amounts on its issue date"
    )
    TOO_MANY_PAYMENTS_IN_ALL = (
        "The input comes to {count:,} payments in all, and the limit is {limit:,}. Split it by period."
    )
    NO_ROWS_UNDER_HEADER = "{table} has no rows under a header."
    BOND_IS = "{place}: the bond is {cause}"
    TERMS_DIFFER = "{place} gives {bond} other terms than row {row}"
    ISIN_IS_ERROR = "isin is the error {cell}."
    ISIN_NEEDED = "{table} holds {number:,} bonds, so isin must say which."
    NO_SUCH_BOND = "{table} has no bond {cell}.{hint}"
    BONDS_DO_NOT_JOIN = "{bonds} has no isin column, and {table} has no issuer to match it by."
    UNUSABLE_ROWS = "{count:,} row can't be used. {fault}.", "{count:,} rows can't be used. {fault}."
    BONDS_NOT_LISTED = (
        "{bonds} has no row for {count:,} bond: {absent}.",
        "{bonds} has no row for {count:,} bonds: {absent}.",
    )
    ADD_FROM_DATE = " If they change over time, add a from_date column."
    TWO_RATINGS_AT_ONCE = "Where a bond has two ratings at once, the lower counts, as in {place}.{advice}"
    ROWS_DISAGREE = "but row {row} says otherwise"
    NOT_LONG_TERM_RATINGS = "These are not long-term ratings, and count as unrated: {unknown}."
    TABLE_IS_EMPTY = "{table} is empty."
    ONLY_HEADERS = "{table} has headers but no rows."
    NO_RATING_COLUMN = (
        "{name} has no rating column. Add one, give a bonds table with isin and rating, or name the column in the "
        "setting column.rating. {see_inspect}"
    )
    NO_MATURITY_COLUMN = (
        "{name} has no maturity column, and there are no events. Give an events table, or the columns coupon and "
        "maturity. {see_inspect}"
    )
    BOND_UNKNOWN = "so the bond is unknown"
    RATE_MAY_BE_YIELD = (
        "{table}: {header} changes from trade to trade for {bonds}, so it may be a yield and not a coupon. Name it "
        "in the setting column.yield or column.coupon."
    )
    COUPON_CHANGES = "The coupon of {bonds} changes between rows. Each row's was taken as fixed until maturity."
    IDS_DO_NOT_MATCH = (
        "No id in {table} ({names}) is in {events} ({other_names}). The two must name bonds in the same way."
    )
    EVENTS_NEED_IDS = "{events} has no isin column, and {table} has {number:,} bonds."
    LUMPS_NEED_ISSUE_DATES = "frequency is 'at maturity', so every bond with a coupon needs an issue_date."
    FROM_ACCRUED = ", from the accrued interest"
    FREQUENCY_ASSUMED = (
        "No coupon frequency is given for {count:,} bond, so it was taken as {taken} a year{source}. If that is "
        "wrong, set frequency or add that column.",
        "No coupon frequency is given for {count:,} bonds, so it was taken as {taken} a year{source}. If that is "
        "wrong, set frequency or add that column.",
    )
    NAMED_BONDS = "{count:,} bond ({ids})", "{count:,} bonds ({ids})"
    PAYMENTS_FROM_TERMS = (
        "The payments of {count:,} bond with no events were made from its terms.",
        "The payments of {count:,} bonds with no events were made from their terms.",
    )
    TERM_ASSUMED = (
        "No {name} is given for {count:,} bond: {value} was used.",
        "No {name} is given for {count:,} bonds: {value} was used.",
    )
    INTEREST_AT_MATURITY = (
        "The frequency of {count:,} bond was read as: all interest is paid at maturity.",
        "The frequency of {count:,} bonds was read as: all interest is paid at maturity.",
    )
    EVERY_TWO_YEARS = (
        "The frequency of {count:,} bond was read as every two years, not twice a year.",
        "The frequency of {count:,} bonds was read as every two years, not twice a year.",
    )
    BRAZILS_HOLIDAYS_USED = (
        "Business days/252 were counted with Brazil's holidays, since the holidays setting is blank."
    )
    HAS_NO_MATURITY = "perpetual: it has no maturity"
    UNFIXED_ROWS = (
        "{count:,} row of floating, indexed or perpetual bonds can't shape a curve.",
        "{count:,} rows of floating, indexed or perpetual bonds can't shape a curve.",
    )
    HAS_OPTION = "callable or puttable (keep_callable)"
    OPTIONS_IGNORED = (
        "Calls and puts were ignored for {count:,} bond, priced to maturity (keep_callable).",
        "Calls and puts were ignored for {count:,} bonds, priced to maturity (keep_callable).",
    )
    NEGATIVE_AMOUNT = "but can't be negative"
    PAYMENT_UNDATED = "but a payment needs a date"
    REPEATED_EVENTS = (
        "{count:,} row repeated an earlier row and counted only once: {names}.",
        "{count:,} rows repeated an earlier row and counted only once: {names}.",
    )
    UNUSABLE_EVENTS = (
        "The events of {count:,} bond can't be used. {fault}.",
        "The events of {count:,} bonds can't be used. {fault}.",
    )
    ONE_BOND = "one bond"
    TOO_MANY_EVENTS = "{table} lists more than {limit:,} payments for {bond}, which is the limit"
    EVENT_ID_UNREADABLE = "{fault}. Any bond may be missing that payment."
    EVENT_ID_BLANK = "{cited}, so any bond may be missing that payment."
    IDS_FILLED_DOWN = "Each id is written once, so the rows below it with none were taken as the same bond's."
    NO_AMOUNT_COLUMN = (
        "{table} has no {missing} column. It needs interest and amortization, or type and amount. If one of "
        "{headers} is it, name that in the setting column.{missing}."
    )
    UNKNOWN_EVENT_TYPE = "but must be interest or principal"
    REPAYMENT_BLANK = "but a repayment needs an amount"
    PERCENTAGES_OF_FACE = "Each percentage in {header} was read as paid on that date, per 100 of original face."
    ABSURD_PAYMENT = "which is no payment"
    NEGATIVE_FIRST_ROW = "A negative first row was read as its bond's issue, as in {place}."
    BALANCE_FOR_REPAYMENT = (
        "and looks like the balance owed, not what is repaid: the interest is the same share of it in every row"
    )
    ODD_SIZE_OF_INTEREST = (
        "The typical interest in {table} comes to {typical:.2g}% a year. Check that interest and amortization are "
        "both amounts paid, in one unit, and that neither is a rate."
    )
    SECOND_COUPON = "on which another row pays this bond's interest too"
    TERM_FROM_DESCRIPTION = (
        "The {name} of {count:,} row was read from the description, as in {example}.",
        "The {name} of {count:,} rows was read from the description, as in {example}.",
    )
    DESCRIBED_ORDER_UNCLEAR = (
        "The dates in {header} don't show whether the day or the month comes first, and the commoner way is taken. "
        "Add a maturity column, or set date_order."
    )
    IDS_PARTED = "An id such as {example} stands for bonds of several maturities, so each is named by its maturity too."
    REPAYMENTS_LISTED = (
        "The repayments of {count:,} bond were read from {header}.",
        "The repayments of {count:,} bonds were read from {header}.",
    )
    REPAYMENT_DATES_UNUSABLE = "has an amortization date that is no date, or is after its maturity"
    REPAYMENT_LISTS_DIFFER = "needs one amount, of zero or more, for each of its amortization dates"
    REPAID_BEFORE_MATURITY = "has amortizations that repay it all before its maturity"
