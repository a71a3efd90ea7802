"""Each lot from its purchase to a date: its cost, its cash and its gross carrying amount (IFRS 9 5.4)."""

import functools
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from xlcurves.accounting.effective_rate import EffectiveRate
from xlcurves.accounting.period import Period
from xlcurves.arrays import DAYS_A_YEAR, Bools, Dates, Floats, Objects, only_where
from xlcurves.bonds.calendars import A_DAY, days_between
from xlcurves.book.book import Book
from xlcurves.book.cash import Cash
from xlcurves.book.holdings import Holdings
from xlcurves.remarks import first_remark, has_remark, only_for


@dataclass(frozen=True)
class Life:
    """Amounts are money, and blank where the purchase or a payment is not known."""

    book: Book
    period: Period  # from the purchase
    effective: EffectiveRate  # on the promised payments
    rate: Floats  # continuous; for a lot that was bought in default, on what was expected (5.4.1(a))
    is_bought_in_default: Bools
    outlay: Floats  # with accrued interest and fees
    cost: Floats  # the same, but without the fees of a FVTPL lot
    proceeds: Floats  # after fees; 0 unless it is sold

    @classmethod
    def of(cls, book: Book) -> "Life":
        lots, period = book.lots, Period.of(book, book.purchase_days, book.last_days)
        is_known = lots.has_purchase & ~has_remark(lots.problem) & ~book.doubts.own_price_serves
        price, proceeds = period.prices(book)
        price, fees = only_where(is_known, price), np.nan_to_num(lots.fees)
        cost = price + np.where(lots.classification == "FVTPL", 0, fees)
        effective = EffectiveRate.at_cost(period.start, cost).until(book.on, period.last.dates)
        was_dealt_sound = lots.trade_date <= book.credit.paid_until
        is_bought_in_default = book.credit.is_unpaid_on(period.start.dates) & ~was_dealt_sound
        # Its rate is never negative: what it cost above its recovery is lost at once.
        years = days_between(period.start.dates, book.positions.last_payment) / DAYS_A_YEAR
        expected = book.credit.recovery_at_purchase * period.first.money
        adjusted = np.where(years > 0, np.fmax(np.log(expected / cost) / years, 0), 0)
        rate = np.where(is_bought_in_default, only_where(~np.isnan(cost), adjusted), effective.rate)
        proceeds = proceeds - period.sold * np.nan_to_num(lots.sale_fees)
        return cls(book, period, effective, rate, is_bought_in_default, price + fees, cost, proceeds)

    @property
    def is_held(self) -> Bools:
        return self.book.is_bought & ~self.period.sold & ~self.period.last.repaid

    @property
    def gaps(self) -> Objects:
        return first_remark(only_for(~self.is_bought_in_default, self.effective.gaps), self.period.gaps)

    @functools.cached_property
    def gross(self) -> Floats:
        """Give the amortised cost before any allowance; for a lot that was sold, on the day that it was."""
        return self._gross(self.period.last, self.period.end.dates)

    def _gross(self, held: Holdings, days: Dates) -> Floats:
        """In default, all that is owed goes on earning, and only what is recorded as received comes off it."""
        sound = self._as_promised(held)
        if not (is_unpaid := self.book.credit.is_unpaid_on(days)).any():
            return sound
        cash = self.period.recovered
        since = np.where(self.is_bought_in_default, self.period.start.dates, held.dates)
        owed = np.where(self.is_bought_in_default, self.cost, sound) * self.growth(since, days)
        grown = cash.amount * np.exp(self.rate[cash.lot] * _years(cash.date, self._earns_until(days)[cash.lot]))
        return np.where(is_unpaid, owed - np.bincount(cash.lot, grown, len(days)), sound)

    def _as_promised(self, holdings: Holdings) -> Floats:
        return replace(self.effective, rate=self.rate).amortised_cost(holdings)

    def growth(self, since: Dates | np.datetime64, until: Dates) -> Floats:
        """Give what 1 grows to at each lot's rate."""
        return np.asarray(np.exp(self.rate * _years(since, self._earns_until(until))))

    def _earns_until(self, days: Dates) -> Dates:
        return np.where(self.is_bought_in_default, np.fmin(days, self.book.positions.last_payment), days)

    @functools.cached_property
    def written_off(self) -> Cash:
        """List the arrears that were given up, less what has come from lots that were written off whole."""
        return self._arrears.followed_by(replace(self._written_back, amount=-self._written_back.amount))

    @functools.cached_property
    def _written_back(self) -> Cash:
        """List what a bond has paid since the last of it was written off."""
        cash, lots = self.book.recorded, self.book.lots
        of_bond = [self.book.names.key[cash.lot], cash.date]
        is_held = pd.Series(lots.is_paid_on(cash.date, cash.lot)).groupby(of_bond).transform("any").to_numpy(dtype=bool)
        return cash.take(lots.is_written_off[cash.lot] & (lots.sale_date[cash.lot] < cash.date) & ~is_held)

    @property
    def _arrears(self) -> Cash:
        """List what each lot whose default has ended was still owed from it, and has no record of receiving."""
        book, cured_on = self.book, self.book.credit.cured_on
        is_cured = (cured_on > self.period.start.dates) & (cured_on <= self.period.end.dates)
        if not is_cured.any():
            return Cash.of_lots(is_cured, cured_on, self.cost)
        eve = np.where(is_cured, cured_on - A_DAY, self.period.end.dates)
        promised = book.on(eve)
        return Cash.of_lots(is_cured, cured_on, self._gross(book.as_held(promised), eve) - self._as_promised(promised))

    @functools.cached_property
    def cash(self) -> tuple[Cash, Cash, Cash]:
        """List what is paid for the lots, what their bonds pay, and what their sales bring. Some may lie ahead."""
        lots, is_bought = self.book.lots, self.book.is_bought
        return (
            Cash.of_lots(is_bought & ~np.isnat(lots.purchase_date), lots.purchase_date, -self.outlay),
            self.period.payments.take(is_bought[self.period.payments.lot]).followed_by(self._written_back),
            Cash.of_lots(self.period.sold, lots.sale_date, self.proceeds),
        )


def _years(since: Dates | np.datetime64, until: Dates) -> Floats:
    return np.asarray(np.maximum(days_between(since, until), 0) / DAYS_A_YEAR)
