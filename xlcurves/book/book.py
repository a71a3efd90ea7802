"""A book of lots, as it is known on one date."""

import functools
from dataclasses import dataclass, field, replace

import numpy as np

from xlcurves.arrays import Bools, Dates, Floats, Ints, Objects, Record, first_known, only_where
from xlcurves.bonds.bonds import Bonds
from xlcurves.bonds.calendars import A_DAY, NO_DATE
from xlcurves.bonds.positions import Outlook, Positions
from xlcurves.bonds.schedules import Schedules
from xlcurves.book.cash import Cash, Receipts
from xlcurves.book.holdings import Holdings
from xlcurves.book.lots import Judgements, Lots
from xlcurves.book.ratings import CreditHistory
from xlcurves.market.names import Names
from xlcurves.messages.book.month_end import LotNotes
from xlcurves.remarks import first_remark, has_remark, no_remarks, only_for, remark

_SOUND_PRICE = 80  # a sale at this or more came before a default that has no date


@dataclass(frozen=True)
class Doubts(Record):
    """What is not known of each bond's payments."""

    problem: Objects  # why they can't be priced
    own_price_serves: Bools  # that is only because they are unknown, so the bond's own price can value it
    caution: Objects  # how the bond is described as more than its terms give
    remarks: Objects  # on a schedule that may lack rows
    unpriced_call: Bools  # it is said to have one, and no price is given
    unpriced_put: Bools
    is_plain: Bools  # its trades need none of its own terms to give their yields


@dataclass(frozen=True)
class Book:
    """One entry for each lot, whether or not it is still held.

    A `face` of 1,000,000, with half repaid and an index ratio of 1.2, has an `outstanding_face` of 600,000. Prices are
    per 100 of that, so its `money` is 6,000.
    """

    date: np.datetime64
    opening: np.datetime64 | None  # of the period that ends on the date
    row: Ints
    sheet: Objects
    names: Names
    bonds: Bonds
    positions: Positions  # on the date
    face: Floats  # original
    stated_outstanding: Floats
    share_left: Floats  # of the original face, on the date
    index_ratio: Floats
    book_price: Floats  # per 100 outstanding
    judgements: Judgements
    lots: Lots
    doubts: Doubts
    absent: Objects  # why a lot is not held on the date
    credit: CreditHistory
    known_paid_until: Dates  # where a default that has no date is taken to begin; NaT if nothing shows it
    receipts: Receipts = field(default_factory=Receipts)
    prices_per_original: bool = False

    @classmethod
    def of(cls, names: Names, positions: Positions, date: np.datetime64) -> "Book":
        """Make a book that holds 100 of each of these plain bonds, and says nothing of them."""
        size = len(names)
        blank, never, undated, silent = (
            np.full(size, np.nan),
            np.zeros(size, bool),
            np.full(size, NO_DATE),
            no_remarks(size),
        )
        return cls(
            date=date,
            opening=None,
            row=np.arange(size),
            sheet=silent,
            names=names,
            bonds=Bonds(Schedules.empty(), np.full(size, -1)),
            positions=positions,
            face=np.full(size, 100.0),
            stated_outstanding=blank,
            share_left=np.ones(size),
            index_ratio=np.ones(size),
            book_price=blank,
            judgements=Judgements(blank, blank, blank, silent),
            lots=Lots.unknown(size),
            doubts=Doubts(silent, never, silent, silent, never, never, ~never),
            absent=silent,
            credit=CreditHistory.unknown(size),
            known_paid_until=undated,
        )

    def __len__(self) -> int:
        return len(self.row)

    @property
    def is_held(self) -> Bools:
        return ~has_remark(self.absent)

    @property
    def can_be_priced(self) -> Bools:
        """Whether each lot is held, and its payments are known."""
        return self.is_held & ~has_remark(self.doubts.problem)

    @functools.cached_property
    def outstanding_face(self) -> Floats:
        owed = self.face * self.share_left
        if self.in_default.any():
            today = np.full(len(self), self.date)
            unpaid, promised = self._history.owed(self._paid_days(today)), self._history.owed(today)
            owed = np.where(unpaid > np.nan_to_num(promised), self._size * unpaid, owed)
        return first_known(self.stated_outstanding, owed) * first_known(self.index_ratio, 1)

    @property
    def money(self) -> Floats:
        """What 1 of price is worth to each lot on the date."""
        return self.outstanding_face / 100

    @property
    def is_bought(self) -> Bools:
        return ~(self.lots.trade_date > self.date)

    @property
    def in_default(self) -> Bools:
        """Whether each lot's bond has stopped paying what it still owes."""
        return ~np.isnat(self.credit.paid_until) & np.isnat(self.credit.cured_on)

    @property
    def is_recovery_typed(self) -> Bools:
        return ~np.isnan(self.judgements.recovery) & np.isnat(self.credit.recovery_since)

    @functools.cached_property
    def recorded(self) -> Cash:
        """List the receipts of the lots that defaulted or were written off, by face, whether or not each was held."""
        has_failed = ~np.isnat(self.credit.paid_until) | self.lots.is_written_off
        return self.receipts.shared(self.names.key, self.face, self.lots, has_failed, self.date)

    @property
    def recovery(self) -> Floats:
        """What is still expected of each bond in default, per 100: its recovery, less what has been received since."""
        since, cash = np.fmax(self.credit.recovery_since, self.credit.paid_until), self.recorded
        received = cash.take(cash.date > since[cash.lot]).by_lot(len(self))
        return np.maximum(self.judgements.recovery - np.nan_to_num(received / self.money), 0)

    @property
    def purchase_days(self) -> Dates:
        """The day from which each lot is paid. With no purchase, that is the opening date, or else its last day."""
        unknown = self._sale_days if self.opening is None else self.opening
        return np.where(np.isnat(self.lots.purchase_date), unknown, self._settling(self.lots.purchase_date))

    @property
    def first_days(self) -> Dates:
        """The start of each lot's part of the period. With no opening date, it runs from its purchase."""
        return self.purchase_days if self.opening is None else np.maximum(self.purchase_days, self.opening)

    @property
    def last_days(self) -> Dates:
        """Its end, which is after the date for a deal that has yet to settle."""
        return np.asarray(np.fmax(self._sale_days, self._settling(self.lots.purchase_date)))

    @property
    def _sale_days(self) -> Dates:
        return np.where(self.lots.sale_trade_date <= self.date, self._settling(self.lots.sale_date), self.date)

    def _settling(self, days: Dates) -> Dates:
        """Until a deal settles, what an index will make of it is unknown, so it is measured on the book's date."""
        return np.where(self.names.on_index & (days > self.date), self.date, days)

    def on(self, dates: Dates) -> Holdings:
        """Give what each lot is promised on a day since its purchase or the opening. An index stays as last reset."""
        return self._holdings(self._history.settle(dates), dates)

    def as_held(self, promised: Holdings) -> Holdings:
        """Put a bond in default back to its last sound day, with all that it has not paid since. It trades flat."""
        dates = promised.dates
        if not (is_unpaid := self.credit.is_unpaid_on(dates)).any():
            return promised
        bonds = self._history
        if bonds.ex_days is not None:
            bonds = replace(bonds, ex_days=bonds.ex_days * ~is_unpaid)
        holdings = self._holdings(bonds.settle(self._paid_days(dates)), dates)
        flat = replace(holdings.positions, accrued=np.where(is_unpaid, 0, holdings.positions.accrued))
        capitalised = np.fmax(promised.money / holdings.money, 1)  # interest that was added to what a price is of
        return replace(holdings, positions=flat, price_unit=holdings.price_unit * capitalised)

    def _holdings(self, positions: Positions, dates: Dates) -> Holdings:
        positions = positions.expected(Outlook(as_last_reset=True))
        ratio, no_ratio = self._history.index_ratios(np.arange(len(self)), dates)
        unit = positions.original / positions.outstanding if self.prices_per_original else np.ones(len(self))
        return Holdings(positions, self._size * positions.outstanding / 100 * ratio, unit, ratio, no_ratio)

    def _paid_days(self, dates: Dates) -> Dates:
        return np.where(self.credit.is_unpaid_on(dates), self.credit.paid_until, dates)

    def paid(self, holdings: Holdings, until: Dates) -> Cash:
        """List the money that some holdings are promised up to a day, each payment at its own day's index ratio."""
        payments = holdings.positions.payments
        due = payments.take(payments.date <= until[payments.buyer])
        return Cash(due.buyer, due.date, holdings.in_money(due, self.bonds.index_ratios(due.buyer, due.date).ratio))

    def with_defaults(self, is_rated_d: Bools) -> "Book":
        """Stop the payments of the bonds in default. What they have not repaid is still owed, also after maturity."""
        credit, lots, end = self.credit, self.lots, self.positions.last_payment
        if not is_rated_d.any() and np.isnat(credit.paid_until).all():
            return self
        is_undated, is_cured = is_rated_d & ~credit.is_default_dated, ~is_rated_d & ~np.isnat(credit.cured_on)
        paid_until = np.where(is_undated, self._assumed_paid_until, credit.paid_until)
        was_sold_sound = is_undated & (lots.sale_trade_date <= self.date) & (lots.sale_price >= _SOUND_PRICE)
        has_failed = (is_rated_d | is_cured) & ~(paid_until >= end) & ~was_sold_sound
        cured_on = np.where(is_cured & has_failed, credit.cured_on, NO_DATE)
        is_overdue = has_failed & is_rated_d & self.positions.repaid
        return replace(
            self,
            credit=replace(credit, paid_until=np.where(has_failed, paid_until, NO_DATE), cured_on=cured_on),
            doubts=replace(self.doubts, problem=only_for(~is_overdue, self.doubts.problem)),
            absent=np.where(is_overdue & has_remark(self.absent), absences(lots, NO_DATE, self.date), self.absent),
        )

    def sized_as(self, later: "Book") -> "Book":
        """Take from a later book what was owed on this date, where its holdings say only what is owed on its own."""
        last, first = (later._history.owed(self._paid_days(days)) for days in (self.last_days, self.first_days))
        is_stated = ~np.isnan(later.stated_outstanding) | has_remark(later.doubts.remarks)
        return replace(self, stated_outstanding=only_where(is_stated, later._size * first_known(last, first)))

    @property
    def _assumed_paid_until(self) -> Dates:
        """Take a default with no date to begin late, but before a purchase at no more than its recovery."""
        first = self.date if self.opening is None else self.opening
        latest, bought = np.fmin(first, self.positions.last_payment - A_DAY), self.lots.purchase_date
        known = np.where(np.isnat(self.known_paid_until), latest, self.known_paid_until)
        is_cheap = (self.lots.purchase_price <= self.credit.recovery_at_purchase) & ~(self.known_paid_until >= bought)
        return np.where(is_cheap, np.fmin(known, bought - A_DAY), np.fmax(known, bought))

    @functools.cached_property
    def _history(self) -> Bonds:
        first = np.fmin(self.lots.purchase_date, self.date if self.opening is None else self.opening)
        return self.bonds.since(np.fmin(first, self.credit.paid_until))

    @functools.cached_property
    def _size(self) -> Floats:
        """Money for one unit of each schedule. A stated outstanding face is of the last day on which any was owed."""
        days = self._paid_days(self.first_days), self._paid_days(self.last_days), np.full(len(self), self.date)
        first, last, today = (self._history.owed(dates) for dates in days)
        # A face is that of the schedule on the date, which may list fewer past repayments than the history's.
        from_face = first_known(self.face * self.share_left / today, self.face / self._history.original)
        return first_known(self.stated_outstanding / first_known(last, first), from_face)


def absences(lots: Lots, repaid_on: Dates | np.datetime64, date: np.datetime64) -> Objects:
    """Say why any lot is not held on a date. `repaid_on` is NaT for one that is still owed."""
    repaid_on = np.broadcast_to(repaid_on, len(lots))
    is_sold = (lots.sale_trade_date <= date) & ~(lots.sale_date >= repaid_on)
    return first_remark(
        remark(lots.trade_date > date, LotNotes.LOT_BOUGHT_LATER, date=lots.trade_date),
        remark(is_sold, LotNotes.LOT_WAS_SOLD, date=lots.sale_trade_date),
        remark(repaid_on <= date, LotNotes.LOT_WAS_REPAID, date=repaid_on),
    )
