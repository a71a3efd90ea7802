"""Messages about lots, the bridge from the opening date, the accounts and the reporting currency."""

from xlcurves.messages.message import Catalogue


class LotNotes(Catalogue):
    LOT_WAS_SOLD = "Sold on {date}, so it is in no total of fair values."
    LOT_WAS_REPAID = "Repaid on {date}, so it is cash, and in no total of fair values."
    LOT_BOUGHT_LATER = "Bought on {date}, after the valuation date, so it is in no total."
    SOLD_BEFORE_BOUGHT = "but that is before its purchase_date"
    SALE_WITHOUT_DATE = "but the lot has no sale_date"
    LOT_PRICE_NOT_POSITIVE = "but a price must be above zero"
    IFRS_9_CLASSES = "AC, FVOCI or FVTPL"
    RECOVERY_AS_A_SHARE = "A recovery such as 40% or 0.4 was read as 40 per 100: {places}."
    FEES_ARE_MONEY = "fees and loss_allowance were read as money, in each lot's own currency."
    LOT_LACKS_PURCHASE = "It needs a purchase_date and a purchase_price."
    LOT_LACKS_SALE_PRICE = "It was sold in the period, and needs a sale_price."
    LOT_LACKS_CLASS = "It has no classification, so it has no carrying amount."
    LOT_LACKS_PAYMENTS = "Its payments from {date} are not known: the bond {cause}."
    LOT_LACKS_OPENING = "It has no value on the opening date. {why}"
    LOT_LACKS_CLOSING = "It has no value on the valuation date. {why}"
    LOT_HAS_NO_RATE = "No effective rate gives its cost."
    RATE_RESETS_WITH_COUPON = "Its rate resets with its coupon."
    DEFAULT_PAYS_NOTHING = "It is in default, so its scheduled payments are not counted as received."
    INTEREST_ON_NET_AMOUNT = (
        "It is in default: its payments after {date} are still owed, and its interest is on the net amount."
    )
    RATE_ON_RECOVERY = "It was bought in default, so its rate is that of its recovery, taken to come at maturity."
    NO_RATE_WITHOUT_RECOVERY = "It was bought in default and has no recovery, so it earns no interest."
    ARREARS_WRITTEN_OFF = (
        "Its default ended on {date}. What it missed is written off, unless you record it among the deals as received."
    )
    LOT_NOT_SETTLED = "It settles on {date}. Until then its cost is payable, and it earns no interest."
    GAIN_FROM_OPENING_VALUE = "Its gain runs from its opening value."
    GAIN_OVER_NET_AMOUNT = "Its gain is over its amortised cost less its allowance."
    RATING_MOVED_SPREAD = "Its rating changed, and that is under spread."
    LOT_NOT_IN_OPENING = (
        "The opening values hold less of this bond, and it has no purchase in the period. The rest is shown as bought "
        "on the opening date."
    )
    LOT_LEFT_THE_BOOK = (
        "It is in the opening values but not in the holdings, so it is shown as sold at its opening value. Keep its "
        "row, with a sale_date and sale_price if it was sold."
    )
    NO_CURVE_TO_COMPARE = "It has a curve on only one of the two dates, so the market's whole move is under spread."
    LOTS_LEFT_OUT = (
        "{count:,} lot lacks a figure, and is left out of this total.",
        "{count:,} lots lack a figure, and are left out of this total.",
    )


class MonthEnds(Catalogue):
    OPENING_NOT_EARLIER = "opening_date is {opening}, but it must be before the valuation date, {date}."
    OPENING_WITHOUT_DATE = "There are opening values, but no opening_date. Set it to the date that they are of."
    OPENING_WAS_VALUED = "Opening values and levels were worked out again, from what was known on {date}."
    OPENING_RESTS_ON_TYPED = (
        "The opening on {date} rests on what is typed today with no date: {what}. If that has changed since, so has "
        "the opening. Date it in ratings, or open from last period's pack with --since."
    )
    TYPED_RATINGS = "the rating of {names}"
    TYPED_SPREADS = "the spread of {names}"
    TYPED_RECOVERIES = "the recovery of {names}"
    TYPED_ALLOWANCES = "the stage or allowance of {names}"
    OPENING_OF_ANOTHER_DATE = "{table} is of {found}, but opening_date is {opening}. They must be the same."
    OPENING_MAY_BE_OF_ANOTHER_DATE = "{table} seems to be of {found}, but opening_date is {opening}. Check both."
    OPENING_BEFORE_CLOSES = "{table} keeps only the latest closed months, so this earlier opening was worked out again."
    SOURCE_OF_OPENING_BALANCES = "the balances table of last period's valuation"
    SOURCE_OF_OPENING_HISTORY = "the history table of last period's valuation"
    AC_IS_NOT_DISCLOSED = "The transfers and the movement in Level 3 leave out the lots at amortised cost."
    OPENING_WAS_GIVEN = "Opening values and levels are those of {table}."
    OPENING_CURVE_UNDATED = (
        "The curve has no date, so it served for the opening date too, and the bridge shows no move of the curve."
    )
    SOURCE_OF_OPENING = "the values table of last period's valuation"
    SOURCE_OF_OPENING_CURVES = "the curves table of last period's valuation"
    NOT_A_VALUATION_PACK = "{name} is not the audit pack of a valuation, so it has no opening values."
    OPENING_PACK_CHANGED = "The {sheet} sheet of {name} has changed since the pack was made. Run xlcurves verify on it."
    AN_EARLIER_DATE = "a date before the valuation date"
    A_NAME = "a name"
    A_CURRENCY = "a currency, such as USD"
    RATES_ALLOWED = "a rate above zero for a currency, as in fx.USD = 7300, or USD 7300; EUR 8000"
    RATES_WITHOUT_CURRENCY = "There are exchange rates, but no reporting_currency, so they were not used."
    NO_EXCHANGE_RATE = "There is no total in {reporting}: set {names}."
    NO_OPENING_RATE = "Exchange differences need the rates of the opening date: set {names}."
    UNNAMED_CURRENCY = "a currency for every holding"
    LIABILITIES_UNREAD = "The liabilities were left out. {why}"
    LIABILITIES_WITHOUT_CURVE = "The liabilities can't be discounted, so there is no gap. {why}"
    ABOUT_A_LIABILITY = "One of them {cause}."
    LIABILITIES_LACK_CURRENCY = "They need a currency column, as the holdings have several."
    LIABILITIES_DISCOUNTED = "Discounted on {curves}."
