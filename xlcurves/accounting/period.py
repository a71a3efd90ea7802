"""Each lot's part of a period: what it held at each end, and what it was paid between them."""

from dataclasses import dataclass

import numpy as np

from xlcurves.arrays import Bools, Dates, Floats, Objects, only_where
from xlcurves.bonds.calendars import A_DAY, NO_DATE
from xlcurves.bonds.faults import Fault
from xlcurves.book.book import Book
from xlcurves.book.cash import Cash
from xlcurves.book.holdings import Holdings
from xlcurves.remarks import first_remark, only_for


@dataclass(frozen=True)
class Period:
    start: Holdings  # as they were promised
    end: Holdings
    first: Holdings  # as they were held, which differs in default
    last: Holdings
    sold: Bools
    payments: Cash  # all that are the lot's. A coupon that it has gone ex of is dated after the end.
    recovered: Cash  # those of them that were recorded in default
    gaps: Objects  # the first thing that is not known of its payments

    @classmethod
    def of(cls, book: Book, first_days: Dates, last_days: Dates) -> "Period":
        start, end = book.on(first_days), book.on(last_days)
        first, last = book.as_held(start), book.as_held(end)
        is_unpaid = book.credit.is_unpaid_on(last_days)
        until = np.where(is_unpaid, book.credit.paid_until, last_days)
        as_reset, gaps = _reset_coupons(book, start, until)
        scheduled = _scheduled(book, start, last, until)
        promised = scheduled.take(~start.positions.resets[scheduled.lot]).followed_by(as_reset)
        recovered = _recovered(book, first_days, last_days)
        payments = promised.take(~book.credit.is_unpaid_on(promised.date, promised.lot)).followed_by(recovered)
        sold = (book.lots.sale_trade_date <= book.date) & ~last.repaid
        gaps = first_remark(only_for(first_days <= until, gaps), last.faults())
        return cls(start, end, first, last, sold, payments, recovered, gaps)

    def prices(self, book: Book) -> tuple[Floats, Floats]:
        """Give the money of each purchase and sale, before fees. A default after its trade date changes neither."""
        lots = book.lots

        def money(promised: Holdings, held: Holdings, traded: Dates, price: Floats, is_dirty: Bools) -> Floats:
            flat, sound = held.at_price(price, is_dirty), promised.at_price(price, is_dirty)
            return np.where(book.credit.is_unpaid_on(traded), flat, sound)

        bought = money(self.start, self.first, lots.trade_date, lots.purchase_price, lots.is_purchase_dirty)
        sold = money(self.end, self.last, lots.sale_trade_date, lots.sale_price, lots.is_sale_dirty)
        return bought, np.where(self.sold, sold, 0)

    @property
    def received(self) -> Floats:
        is_known = ~np.isnan(self.first.money) | self.first.repaid
        return only_where(is_known, self.payments.by_lot(len(self.sold)))


def forgone(book: Book, date: np.datetime64) -> Floats:
    """Give what a purchase that has yet to settle on a date is paid before it does, which stays with the seller."""
    settles = book.purchase_days
    is_unsettled = (book.lots.trade_date <= date) & (settles > date)
    if not is_unsettled.any():
        return np.zeros(len(book))
    days = np.full(len(book), date)
    return np.where(is_unsettled, Period.of(book, days, np.where(is_unsettled, settles, days)).received, 0)


def _scheduled(book: Book, start: Holdings, end: Holdings, until: Dates) -> Cash:
    """List the payments up to a day. Once a bond is ex-dividend, the coming coupon is its holder's too."""
    paid, is_ex = book.paid(start, until), (end.positions.accrued < 0) & ~start.repaid
    if not is_ex.any():
        return paid
    payments = start.positions.payments
    later = payments.take(payments.date > until[payments.buyer])
    still_due = np.bincount(later.buyer, start.in_money(later, end.index_ratio[later.buyer]), len(book))
    left_behind, days = still_due - end.positions.flows.worth() * end.money, np.full(len(book), NO_DATE)
    np.fmin.at(days, later.buyer, later.date)
    return paid.followed_by(Cash.of_lots(is_ex, days, left_behind))


def _reset_coupons(book: Book, start: Holdings, until: Dates) -> tuple[Cash, Objects]:
    """List the payments that an index sets, each as it was known on its eve; and find any gap on the way."""
    resets, gaps, holdings = start.positions.resets, start.faults(), start
    paid = Cash.of_lots(resets & (start.positions.fault == Fault.UNKNOWN_COUPON), until, np.full(len(book), np.nan))
    while (due := resets & (holdings.positions.next_payment.date <= until)).any():
        days = np.where(due, holdings.positions.next_payment.date, holdings.dates)
        eve, holdings = book.on(np.where(due, days - A_DAY, days)), book.on(days)
        is_lost = (holdings.positions.fault == Fault.UNKNOWN_COUPON) & (days < until)
        paid = paid.followed_by(
            Cash.of_lots(due, days, only_where(~is_lost, eve.positions.next_payment.amount * eve.money))
        )
        gaps = first_remark(gaps, holdings.faults())
    return paid, gaps


def _recovered(book: Book, first_days: Dates, last_days: Dates) -> Cash:
    """List what was recorded from each bond in default, for the lots that held it on that day."""
    cash, credit = book.recorded, book.credit
    day, lot = cash.date, cash.lot
    in_default = (day > credit.paid_until[lot]) & ~(day > credit.cured_on[lot])
    return cash.take(book.lots.is_paid_on(day, lot) & in_default & (day > first_days[lot]) & (day <= last_days[lot]))
