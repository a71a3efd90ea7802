"""Messages about a table of deals."""

from xlcurves.messages.message import Catalogue


class Dealing(Catalogue):
    SELLS_MORE_THAN_HELD = "{place} sells {face:,.2f} of {isin} on {date}, but only {held:,.2f} is held{where}."
    SELLS_WHAT_IS_NOT_HELD = "{place} sells {isin} on {date}, but none of it is held{where}."
    HELD_IN = " in {name}"
    NO_SUCH_LOT = "{place} sells the lot {lot} of {isin}, but on {date} its open lots are {lots}."
    SALE_NAMES_NO_LOT = "{place} sells {isin} and names no lot, but cost_method is lot. On {date} it has {lots}."
    DEAL_ENTERED_TWICE = (
        "{place} repeats {other}: the same bond, date, face and price. If both are real, give each its own lot or "
        "reference."
    )
    DEAL_IS_A_HOLDING = "{place} repeats {other}. Keep that purchase in only one of the two tables."
    DEAL_IN_UNKNOWN_BOND = "{place}: no table gives the terms or the payments of {isin}.{hint}"
    DEAL_NEEDS_ISSUE_DATE = (
        "{place}: {isin} is repaid in instalments, so it needs an issue_date to tell how much of a face is still owed."
    )
    DEAL_AFTER_MATURITY = "{place}: the deal settles on {date}, but {isin} was repaid on {end}."
    SALE_SETTLES_FIRST = "{place}: the sale settles on {date}, before the purchase that it closes, {other}."
    SOLD_LOT_NEEDS_FACE = "{place} needs a face, since the deals sell some of {isin}."
    A_SIDE = "buy, sell, call, write-off or receipt"
    SIDE_AGAINST_SIGN = "but the face of a purchase can't be negative"
    FACE_IS_ZERO = "but a deal needs a face"
    DEAL_NEEDS_PRICE = "but a deal needs a price above zero"
    RECEIPT_NEEDS_AMOUNT = "but a receipt needs an amount, or a face and a price"
    DEALS_NEED_DATES = "{table} has neither a trade_date nor a settlement_date."
    LATER_DEALS = (
        "{count:,} deal is from after the valuation date, and was not used.",
        "{count:,} deals are from after the valuation date, and were not used.",
    )
    DEALS_UNDONE = (
        "{count:,} deal is cancelled, and was not used: {places}.",
        "{count:,} deals are cancelled, and were not used: {places}.",
    )
    RECEIPTS_ARE_FOR_DEFAULTS = (
        "{count:,} row records a payment. It counts only if its bond was in default; otherwise the schedule gives it.",
        "{count:,} rows record payments. They count only for a bond in default; otherwise the schedule gives them.",
    )
    DEALS_WITHOUT_CLASS = (
        "{count:,} lot has no classification, and was taken as FVTPL, as IFRS 9 4.1.4 has it: {place}.",
        "{count:,} lots have no classification, and were taken as FVTPL, as IFRS 9 4.1.4 has it. The first is {place}.",
    )
    SALES_WITHOUT_CLASS = (
        "A sale names no lot and no classification, though its bond was bought under several, so it may close any of "
        "them: {places}."
    )
    PRICE_IS_FAR_OFF = "A deal's price is far from its bond's fair value: {places}."
    FEES_ARE_LARGE = "A deal's fees are over 5% of its face, which must be money and not a count of bonds: {places}."
    CALLED_AT_PAR = "A call has no price, and was taken at 100: {places}."
    CALL_IS_AN_INSTALMENT = (
        "{place} is for the instalment that the schedule of {isin} already gives. Make its side receipt, or remove it."
    )
    RECEIPT_AFTER_DEFAULT = (
        "A receipt from {names} is dated after its default ended, and was not booked. If it is of arrears, date the "
        "better rating no earlier than it."
    )
    QUANTITY_IS_A_COUNT = "{header} counts bonds, as the amounts show. One was taken to have a face of {sizes}."
    AMOUNT_IS_NOT_OURS = (
        "{place} has an amount of {theirs:,.2f}, but its face, price, accrued interest and fees come to {ours:,.2f}. "
        "Ours is booked.",
        "{count:,} deals have other amounts than their face, price, accrued interest and fees come to, and ours are "
        "booked. The furthest is {place}: {theirs:,.2f} against {ours:,.2f}.",
    )
    NO_HOLDINGS_OR_DEALS = "There are no holdings and no deals to value."
    NOTHING_BOUGHT_YET = "{table} has no purchase up to {date}, and there are no holdings."
