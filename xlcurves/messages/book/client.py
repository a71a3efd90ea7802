"""Messages about the client's figures, and the auditor's answers."""

from xlcurves.messages.message import Catalogue


class ClientFindings(Catalogue):
    """Each is the code of an exception."""

    WRONG_PRICE = "{why}"
    WRONG_VALUE = "{why}"
    WRONG_FACE = "{why}"
    WRONG_ACCRUED = "{why}"
    WRONG_AMORTISED_COST = "{why}"
    WRONG_INCOME = "{why}"
    WRONG_ALLOWANCE = "{why}"
    WRONG_LEVEL = "{why}"
    WRONG_EXCHANGE_RATE = "{why}"
    WRONG_TOTAL = "{why}"
    LISTED_TWICE = "{why}"
    NOT_HELD = "{why}"
    NOT_TESTED = "{why}"
    POSSIBLE_BIAS = "{why}"


class Misstated(Catalogue):
    PRICE_BEYOND_OUR_RANGE = "The client's price is {book:.3f}, and our range is {low:.3f} to {high:.3f}."
    PRICE_NOT_THE_QUOTE = "The client's price is {book:.3f}, and the quoted one is {ours:.3f}."
    PRICE_NOT_OURS = "The client's price is {book:.3f}, and ours is {ours:.3f}."
    PRICE_NOT_IN_VALUE = "Its value does not use that price, and is sound."
    VALUE_DOES_NOT_TIE = "The client's value is {book:,.2f}, but its own price and face give {ours:,.2f}."
    FIGURES_OUT_OF_SCALE = "The client has {book:,.2f}, which is {times:,.5g} times what it should be."
    FIGURES_ON_OTHER_FACE = "The client's figures are for a face of {book:,.0f}, but {ours:,.0f} is outstanding."
    ACCRUED_IS_NOT_OURS = "The client's accrued interest is {book:,.2f}, and ours is {ours:,.2f}."
    AMORTISED_COST_DIFFERS = "The client's amortised cost is {book:,.2f}, and ours is {ours:,.2f}."
    INCOME_DIFFERS = "The client's interest income is {book:,.2f}, and ours is {ours:,.2f}."
    INCOME_SHARES_IT = "Of the difference, {amount:,.2f} is in its income."
    ALLOWANCE_DIFFERS = "The client's loss allowance is {book:,.2f}, and ours is {ours:,.2f}."
    LEVEL_DIFFERS = "The client has it in Level {book:.0f}, and we have it in Level {ours:.0f}."
    RATE_DIFFERS = "The client converts {currency} at {book:,.6g}, and the closing rate is {ours:,.6g}."
    TOTAL_DIFFERS = "{place}: the total of '{header}' is {book:,.2f}, but its rows add up to {ours:,.2f}."
    OTHER_TOTALS_DIFFER = "The totals of {names} differ too."
    TOTAL_IS_WITHOUT_IT = "The client's total is right without this error."
    SAME_AS_ROW = "Row {row} repeats row {first}. If they are two lots, name each in a column lot."
    STILL_CARRIED = "The client still carries it. {why}"
    MATURED_ON = "It matured on {date}."
    ITS_FACE_IS_ZERO = "Its face is 0."
    REST_IS_ELSEWHERE = "Part of the difference is in another finding."
    SAME_CAUSE_ELSEWHERE = "{count} more misstatement has that cause.", "{count} more misstatements have that cause."
    CLASS_NOT_GIVEN = "With no class, it is counted in profit."


class Causes(Catalogue):
    """Each code, without its first word, is a misstatement's `cause`."""

    CAUSE_OLD_PRICE = "It looks like the price of {date}."
    CAUSE_DIRTY_PRICE = "It looks like a dirty price that was taken as clean, so that the interest counts twice."
    CAUSE_NO_ACCRUED = "It seems to leave out the accrued interest."
    CAUSE_AT_COST = "It looks like the purchase's own figure, never updated."
    CAUSE_AT_PAR = "It looks like the face, in place of a measurement."
    CAUSE_AT_AMORTISED_COST = "It looks like the amortised cost, in place of a fair value."
    CAUSE_OLD_RATING = "It looks as if it were still rated {old}, and it is now {new}."
    CAUSE_DEFAULT_IGNORED = "It looks as if the bond were still sound, and it is in default."
    CAUSE_DECIMAL_POINT = "It looks like a slipped decimal point."
    CAUSE_MISSED_REPAYMENT = "It looks as if the repayment of {date} was not booked."
    CAUSE_NOT_INDEXED = "It looks as if the principal was not indexed."
    CAUSE_OLD_EXCHANGE_RATE = "It looks like the exchange rate of {date}."
    CAUSE_DAY_COUNT = "It looks like the day count {name}."
    CAUSE_OTHER_DAY = "It looks like the figure of {date}."
    CAUSE_COUPON_NOT_CLEARED = "It looks as if the coupon of {date} was never taken off it."
    CAUSE_STRAIGHT_LINE = "It looks like amortisation in a straight line, and not at the effective rate."
    CAUSE_COUPON_AS_INCOME = "It looks like the coupon alone, with no premium or discount amortised."
    CAUSE_OTHER_STAGE = "It looks like the allowance of stage {stage}."
    CAUSE_NOT_BOOKED = "None seems to have been booked."
    CAUSE_ROW_LEFT_OUT = "The total seems to leave out row {row}."
    CAUSE_ROW_COUNTED_TWICE = "The total seems to count row {row} twice."


class ClientNotes(Catalogue):
    FIGURE_NOT_READ = "{cell}. It was not tested."
    A_LEVEL = "1, 2 or 3"
    COLUMN_NOT_TESTED = "The client's column '{header}' was not tested. {why}"
    WHICH_OF_THESE = "It could be {names}. Name the right one in the setting column.{name}."
    UNLIKE_OURS = "Most of it is far from our figures, so check what it holds."
    OF_ANOTHER_PERIOD = "Most of it is far from ours, so check its period. Ours runs from {since}: set opening_date."
    EACH_PURCHASE = "each purchase"
    TOTAL_NOT_CHECKED = "{place}: the total of '{header}' was not checked, since one of its rows can't be read."
    TOTAL_OF_CURRENCIES = (
        "{place}: the total of '{header}' was not checked, since it is of several currencies. "
        "Give the reporting one, and its rates."
    )
    TOTAL_SKIPS_A_CELL = "{place}: the total of '{header}' leaves out a cell that can't be read, and so is short."
    DEALS_HAVE_NO_ROW = (
        "Deals bought more of it, and nothing shows which of its rows has that. Give the client's figures in one row."
    )
    COUPON_DAY_UNKNOWN = (
        "Its accrued interest was not tested, since it may pay on day {day} of this month or on the last. "
        "Give its first_coupon or issue_date."
    )
    READ_NONE_OF = "These columns were not read: {names}. To have one tested, give it its name in the manual."
    READ_WITHOUT_IDS = "No column names the bonds, so none is matched with its trades. Head that column isin."
    READ_WITHOUT_CLASSES = (
        "No class is given, so all counts in profit. Add a column classification: AC, FVOCI or FVTPL."
    )
    READ_IN_MULTIPLES = "The client's figures were taken to be in units of {unit:,.0f}."
    READ_IN_REPORTING_CURRENCY = (
        "The client's figures for bonds in other currencies were taken to be in {currency}. "
        "Their income, which is at each day's rate, was not tested."
    )
    READ_AS_CLEAN = "'{header}' was taken to leave out the accrued interest, which was added to it."
    READ_AS_DIRTY = "'{header}' was taken to include the accrued interest."
    READ_AS_NET = "'{header}' was taken to be net of the loss allowance."
    READ_AS_CLEAN_AND_NET = "'{header}' was taken to leave out the accrued interest, and to be net of the allowance."
    READ_PER_100 = "'{header}' was taken to be per 100 of face."
    READ_AS_CREDITS = "'{header}' was taken to show its amounts as credits, with a minus sign."
    READ_UPSIDE_DOWN = "'{header}' was taken to be units of each currency for one of the reporting currency."
    TAKEN_AS_THE_CLIENTS = "'{header}' was taken as the client's, and tested. If it is your own, head it {name}."
    TAKEN_AS_YOURS = "'{header}' was used in our own prices. If it is the client's, delete that column."


class Answering(Catalogue):
    ANSWERED_AT_ANOTHER_AMOUNT = "It is open again: your answer was for {amount:,.2f}."
    ANSWERS_NOT_READ = "No exception was cleared. {why}"
    ANSWER_NOT_USED = "{cell}. That row clears nothing."
    A_KIND_OF_EXCEPTION = "but it must be the kind or the code of an exception"
    AN_ANSWER_IS_NEEDED = "but an answer is needed"
    ANSWERS_WITHOUT_EXCEPTION = (
        "{count:,} answer has no exception of that bond and kind, in {places}. It may have been corrected.",
        "{count:,} answers have no exception of that bond and kind, in {places}. They may have been corrected.",
    )
    ANSWERS_WITHOUT_AMOUNT = (
        "{count:,} answer has no amount, so it can't open again if the figures change: {places}.",
        "{count:,} answers have no amount, so they can't open again if the figures change: {places}.",
    )
    SOME_ARE_CLEARED = "{count:,} exception is cleared.", "{count:,} exceptions are cleared."


class Schedule(Catalogue):
    HOLDINGS_AUDITED = "Valued {valued:,} of {count:,} holding.", "Valued {valued:,} of {count:,} holdings."
    MISSTATEMENTS_FOUND = "{count:,} misstatement is listed.", "{count:,} misstatements are listed."
    NET_IS_MATERIAL = "Materiality is reached, both gross and net."
    GROSS_IS_MATERIAL = "Materiality is reached gross, but not net."
    MATERIAL_WITH_TRIVIAL = "Materiality is reached only with those that were left off as trivial."
    MATERIAL_BY_LEVELS = "Materiality is reached only with the levels."
    BELOW_MATERIALITY = "Below materiality."
    NO_MATERIALITY_SET = "No materiality is set."
    LEVELS_IN_DISCLOSURE = "Holdings worth {amount:,.0f} are in another level."
    OTHER_SIDE_UNKNOWN = "Holdings, faces and sums make {amount:,.0f} of it, though their other side may be in cash."
    MOVED_BETWEEN_THEM = "It leaves out {amount:,.0f} of profit on FVOCI holdings, which has its opposite in OCI."
    PRICES_LEAN_HIGH = (
        "Of {count:,} bonds whose price differs from ours, the client's value is the higher for {leaning:,}. "
        "Chance alone would do that less than one time in twenty, so it may be a sign of bias."
    )
    PRICES_LEAN_LOW = (
        "Of {count:,} bonds whose price differs from ours, the client's value is the lower for {leaning:,}. "
        "Chance alone would do that less than one time in twenty, so it may be a sign of bias."
    )
    PRICES_DO_NOT_LEAN = "The client's value is above ours for {above:,} and below for {below:,}, which shows no bias."
    TOO_FEW_TO_LEAN = "Too few prices differ from ours to test for bias."
    LACK_THE_CLIENTS_FIGURE = "The client's figure is lacking, or has an exception, for {names}."
    LACK_OUR_FIGURE = "We have no figure for {names}: {remedy}."
    NO_SUCH_CLIENT_COLUMN = "The client's figures have no column {name}."
    REMEDY_FOR_VALUE = "see its exception"
    REMEDY_FOR_PURCHASE = "it takes the purchase's date and price"
    REMEDY_FOR_ALLOWANCE = "it takes the purchase, and default rates"
    REMEDY_FOR_RATE = "it takes a reporting currency, and your own rates"
