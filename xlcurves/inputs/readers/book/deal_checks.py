"""What shows of a wrong deal only once its bond's payments and value are known."""

import numpy as np
import pandas as pd

from xlcurves.arrays import Floats, mapped, only_where
from xlcurves.bonds.calendars import A_DAY
from xlcurves.bonds.terms import Repayment
from xlcurves.book.book import Book
from xlcurves.errors import InputError, suggestion
from xlcurves.inputs.readers.book.deals import BUY, CALL, RECEIPT, SELL
from xlcurves.inputs.readers.book.dealt import Dealt
from xlcurves.inputs.values.notes import Doubt, Note
from xlcurves.messages import Message, code_of, listed
from xlcurves.messages.bonds import Payments
from xlcurves.messages.book.deals import Dealing
from xlcurves.names.keys import id_key

_PAID_LATE = 7 * A_DAY  # a repayment that is listed as a deal may be dated so long after it was due
_A_MONTH, _ARREARS_COME = 31 * A_DAY, 92 * A_DAY
_FAR_OFF = np.log(1.4)
_MOST_FEES, _SAME_AMOUNT = 0.05, 1e-4  # as shares


def check_bonds(dealt: Dealt, book: Book, known: list[str]) -> None:
    """Refuse a deal in a bond that no table describes, or whose original face can't be told."""
    bought, is_unknown = dealt.parts.purchase, mapped(code_of, book.doubts.problem) == Payments.NO_MATURITY.code
    for part in np.flatnonzero(is_unknown & (bought >= dealt.opening_lots))[:1]:
        isin = book.names.isin[part]
        hint = suggestion(isin, [name for name in known if id_key(name) != id_key(isin)])
        raise InputError(Dealing.DEAL_IN_UNKNOWN_BOND(place=dealt.place(bought[part]), isin=isin, hint=hint))
    if (terms := book.bonds.terms) is not None:
        is_startless = book.bonds.is_by_terms & (terms.repayment != Repayment.BULLET) & ~terms.has_start
        for part in np.flatnonzero(is_startless & book.lots.from_deals)[:1]:
            raise InputError(Dealing.DEAL_NEEDS_ISSUE_DATE(place=dealt.place(bought[part]), isin=book.names.isin[part]))


def check_dates(dealt: Dealt, book: Book) -> None:
    """Refuse a deal in a bond that had been repaid, unless it records that repayment."""
    lots, end, parts = book.lots, book.positions.last_payment, dealt.parts
    purchases = (lots.purchase_date >= end) & (parts.purchase >= dealt.opening_lots), parts.purchase, lots.purchase_date
    sales = (parts.sale >= 0) & (lots.sale_date > end + _PAID_LATE), parts.sale, lots.sale_date
    for is_late, sources, days in (purchases, sales):
        for at in np.flatnonzero(is_late & ~book.in_default)[:1]:
            about = {"place": dealt.place(sources[at]), "isin": book.names.isin[at]}
            raise InputError(Dealing.DEAL_AFTER_MATURITY(**about, date=days[at], end=end[at]))
    _refuse_instalments(dealt, book)


def _refuse_instalments(dealt: Dealt, book: Book) -> None:
    """Refuse a call that only records what the schedule has just repaid, as a custodian's redemption may."""
    sale = dealt.parts.sale
    if not (is_called := (sale >= 0) & (dealt.sides[sale] == CALL) & ~book.in_default).any():
        return
    days = np.where(is_called, book.lots.sale_date, book.date)
    before, after = (book.on(day).money for day in (np.fmax(days - _PAID_LATE, book.purchase_days), days))
    repaid = 100 * (before - after) / book.face
    for at in np.flatnonzero(is_called & (after > 0) & (repaid > 0)):
        held = book.face[(book.names.key == book.names.key[at]) & book.lots.is_paid_on(days[at])].sum()
        if abs(repaid[at] * held / dealt.faces[sale[at]] - 1) < _SAME_AMOUNT:
            raise InputError(Dealing.CALL_IS_AN_INSTALMENT(place=dealt.place(sale[at]), isin=book.names.isin[at]))


def doubts_of(dealt: Dealt, book: Book, clean_price: Floats, outlay: Floats, proceeds: Floats) -> list[Note]:
    """Hold the deals against each part's price, and against what we make of its purchase and its sale."""
    found = *_far_off(dealt, book, clean_price), *_other_amounts(dealt, book, outlay, proceeds), *_late_receipts(book)
    return [Doubt("deals", message) for message in found]


def _far_off(dealt: Dealt, book: Book, clean_price: Floats) -> list[Message]:
    """Find the period's deals whose price or fees look mistyped."""
    rows, sound = dealt.rows, pd.Series(only_where(np.isnat(book.credit.paid_until), clean_price))
    price = sound.groupby(book.names.key).median().reindex(rows.key).to_numpy()
    since = book.date - _A_MONTH if book.opening is None else book.opening
    is_new = np.isin(rows.side, (BUY, SELL)) & (rows.trade_date > since)
    found = {
        Dealing.PRICE_IS_FAR_OFF: is_new & (np.abs(np.log(rows.price / price)) > _FAR_OFF),
        Dealing.FEES_ARE_LARGE: is_new & (rows.fees > _MOST_FEES * rows.face),
    }
    return [kind(places=dealt.deals.places(np.sort(rows.at[own]))) for kind, own in found.items() if own.any()]


def _other_amounts(dealt: Dealt, book: Book, outlay: Floats, proceeds: Floats) -> list[Message]:
    """Find the deals whose own amounts are not ours, with or without their fees or their accrued interest."""
    parts, rows, size = dealt.parts, dealt.rows, len(dealt.faces)
    ours = np.bincount(parts.purchase, outlay, size) + np.bincount(parts.sale + 1, proceeds, size + 1)[1:]
    ours, signed_fees = ours[dealt.opening_lots :], np.where(rows.side == BUY, rows.fees, -rows.fees)
    choices = ours, ours - signed_fees, rows.face * rows.price / 100, rows.face
    gap = np.fmin.reduce([np.abs(rows.amount / choice - 1) for choice in choices])
    is_settled = ~(dealt.deals["settlement_date"].values[rows.at] > book.date)
    gap = np.nan_to_num(gap * ((rows.side != RECEIPT) & (ours > 0) & is_settled))
    if not (count := int((gap > _SAME_AMOUNT).sum())):
        return []
    at = int(gap.argmax())
    place = dealt.deals.place(rows.at[at])
    return [Dealing.AMOUNT_IS_NOT_OURS(count=count, place=place, theirs=rows.amount[at], ours=ours[at])]


def _late_receipts(book: Book) -> list[Message]:
    """Arrears that come after a default has ended can't be told from the bond's own payments."""
    cash = book.recorded
    after = cash.date - book.credit.cured_on[cash.lot]
    names = sorted(set(book.names.isin[cash.lot[(after >= A_DAY) & (after <= _ARREARS_COME)]]))
    return [Dealing.RECEIPT_AFTER_DEFAULT(names=listed(names))] if names else []
