"""Messages about stages and allowances, exchange rates, the journal and closed months."""

from xlcurves.messages.message import Catalogue


class Stages(Catalogue):
    BOUGHT_IN_DEFAULT = "It was bought in default, so only a change in what is expected makes an allowance."
    IN_DEFAULT_SINCE = "It has been in default since {date}."
    IN_DEFAULT_UNDATED = "It is in default. Give the date in ratings, to tell which payments it has missed."
    RATING_HAS_FALLEN = (
        "Its rating has fallen {count:g} notch since it was bought, from {then} to {now}.",
        "Its rating has fallen {count:g} notches since it was bought, from {then} to {now}.",
    )
    RATING_HAS_HELD = "It was {then} when it was bought, and is {now}: no fall of {least} notches."
    NO_RATINGS_TO_COMPARE = "It lacks a dated rating of its purchase or of today, so no fall can be seen."
    STAGE_WAS_TYPED = "The stage is yours."
    ALLOWANCE_WAS_TYPED = "The allowance is yours."
    NO_DEFAULT_RATES = "There are no default_rates, so it has no allowance."
    LOSS_FROM_RECOVERY = "Our allowance leaves it at its recovery."
    LOSS_FROM_PRICE = "Our allowance leaves it at its price."
    LOSS_FROM_LGD = "Our allowance is the loss given default."
    RATING_LACKS_DEFAULT_RATES = (
        "{sheet} row {row}: {isin} is rated {rating} on {date}, but {table} has no row for that. Add one, or type the "
        "lot's loss_allowance."
    )
    NOT_A_STAGE = "but a stage is 1, 2 or 3"
    NOT_A_SHARE = "but it must be from 0% to 100%"
    RATINGS_OF_NO_BOND = (
        "{count:,} row has no rating, or is of no bond or issuer that is held or traded, and changes nothing: "
        "{places}.",
        "{count:,} rows have no rating, or are of no bond or issuer that is held or traded, and change nothing: "
        "{places}.",
    )
    NO_LONG_TERM_RATING = "but that is no long-term rating"
    YEARS_NOT_ABOVE_ZERO = "but the years must be above zero"
    GAP_IN_DEFAULT_RATES = "{place}: {rating} has no default rate for year {years:g}. Fill in the gap."
    DEFAULT_RATE_TWICE = "{place}: {rating} has two default rates for year {years:g}."
    DEFAULT_RATES_DIP = "The cumulative default rates of {names} fall somewhere. They are held level there."
    DEFAULT_RATES_IN_PERCENT = "The default rates were read as percentages."
    DEFAULT_RATES_SEEM_HIGH = (
        "{rating} defaults {share:.1%} of the time in a year, as the rates were read. If they are percentages, put % "
        "in their header."
    )


class Exchanging(Catalogue):
    RATE_IS_MISSING = (
        "{sheet} row {row}: {isin} is in {currency}, but there is no rate to {reporting} for {date} or the week "
        "before. Add it to the exchange rates."
    )
    LOT_LACKS_CURRENCY = "{sheet} row {row}: {isin} has no currency, so it can't be reported in {reporting}."
    RATE_NOT_ABOVE_ZERO = "but a rate must be above zero"
    RATE_IS_UPSIDE_DOWN = (
        "{place}: the rate of {currency} is {rate:.6g}, which looks upside down. Give what one {currency} is worth in "
        "{reporting}, such as {turned:.6g}."
    )
    RATE_IS_FAR_OFF = "{place}: the rate of {currency} is {rate:.6g}, but it is {other:.6g} on {date}. Check both."
    TWO_RATES_FOR_A_DAY = "{place}: {currency} has two rates for {date}, {rate:.6g} and {other:.6g}."
    SETTING_BEATS_RATE = "{name} is {rate:.6g}, and was used in place of the {other:.6g} that {table} has for {date}."
    OLD_RATES_USED = (
        "The cash of {count:,} day took a rate from over a week before: {days}.",
        "The cash of {count:,} days took a rate from over a week before: {days}.",
    )
    MONTHS_WITHOUT_RATES = "There is no exchange rate for {days}, so the next month end covers that month too."
    JOURNAL_IN_OWN_CURRENCIES = "The journal is in each bond's own currency. {why}"


class Journals(Catalogue):
    JOURNAL_LEAVES_OUT = (
        "The journal and the result leave out {count:,} lot. {sheet} row {row}, {isin}: {why}",
        "The journal and the result leave out {count:,} lots. The first is {sheet} row {row}, {isin}: {why}",
    )
    ACCOUNTS_WARNED_OF = ("{count:,} warning: {first}", "{count:,} warnings. The first: {first}")
    ON_OLD_CURVES = ("{count:,} price rests on an old curve.", "{count:,} prices rest on an old curve.")
    AN_ACCOUNT = "one of {names}"
    ACCOUNT_NUMBERED_TWICE = "but row {row} gives that account another number"
    ACCOUNTS_WITHOUT_NUMBERS = "The chart of accounts has no number for {names}."


class Correcting(Catalogue):
    CLOSED_MONTH_DIFFERS = (
        "The signed opening of {date} would now come out differently for {count:,} lot, of {names}. It stands as "
        "signed, and the difference is booked in this period: see corrections.",
        "The signed opening of {date} would now come out differently for {count:,} lots, of {names}. It stands as "
        "signed, and the difference is booked in this period: see corrections.",
    )
    FACE_HAS_CHANGED = "A deal was added, changed or taken away."
    CASH_HAS_CHANGED = "A deal's price or fees, or a payment, has changed."
    PRICE_HAS_CHANGED = "Its price has changed."
    RATE_HAS_CHANGED = "The exchange rate has changed."
    OPENING_IN_ANOTHER_CURRENCY = (
        "The signed opening was kept in {then}, and this journal is in {now}. Changes to closed months can't be booked."
    )


class Closing(Catalogue):
    MONTH_CLOSED = (
        "The month to {date} is closed. {result}\n\nThe signed pack, the journal and the board's page are in "
        "{folder}\n\nThat pack is now the next opening: save this workbook. Its fingerprint is {fingerprint}"
    )
    NOT_A_MONTH_END = (
        "{date} is no month end. If that was a slip, move its folder away and delete its row on the sheet Closed "
        "months."
    )
    RESULT_IN = "Profit {currency} {profit:,.2f}, OCI {oci:,.2f}."
    ALREADY_CLOSED = (
        "The month to {date} is already closed, and was left as it is, in {folder}\n\nAny change since is booked in "
        "the next month: change the valuation date."
    )
    CLOSED_UNTIL_LATER = "The valuation date is {date}, but the book is closed up to {last}. Type a later date."
    MONTH_HAS_NOT_ENDED = "The valuation date is {date}, which is still to come. A month is closed once it has ended."
    MONTH_NOT_CLOSED = "The month was not closed, and nothing was saved. {why}"
    NOTHING_TO_ACCOUNT_FOR = "There are no deals, and no holding has a classification."
    CLOSED_MONTH_IS_MISSING = (
        "The month to {date} was closed, but it is not in {folder}. Put that folder back beside this workbook. To "
        "open the month again, delete its row on the sheet Closed months."
    )
    ANOTHER_PACK = "{path} is not the pack that this workbook closed: its fingerprint is another."
    SOURCE_OF_LOG = "the list that Close the month writes"
    SAVE_THE_WORKBOOK_FIRST = "Save this workbook first. Its closed months are kept in a folder beside it."
