"""The effective interest method of IFRS 9: the rate at which a bond's payments are worth its cost."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from xlcurves.arrays import DAYS_A_YEAR, Dates, Floats, Objects, Record, first_known
from xlcurves.bonds.calendars import A_DAY, days_between
from xlcurves.bonds.yields import continuous_yield_from_dirty_price, dirty_price_from_continuous_yield
from xlcurves.book.holdings import Holdings
from xlcurves.remarks import first_remark, has_remark


@dataclass(frozen=True)
class EffectiveRate:
    """Each lot's rate, with the day on which it was set: the purchase, or the last reset of its coupon (B5.4.5)."""

    base: Holdings
    base_value: Floats
    rate: Floats  # continuous
    gaps: Objects  # the first thing since the purchase that was not known of its payments

    @classmethod
    def at_cost(cls, holdings: Holdings, cost: Floats, gaps: Objects | None = None) -> "EffectiveRate":
        rate = continuous_yield_from_dirty_price(holdings.positions.flows, cost / holdings.money)
        return cls(holdings, cost, rate, holdings.faults() if gaps is None else first_remark(gaps, holdings.faults()))

    def until(self, held_on: Callable[[Dates], Holdings], days: Dates) -> "EffectiveRate":
        """Set the rate again at each reset of a coupon up to these days."""
        current = self
        while True:
            positions = current.base.positions
            payment = positions.next_payment
            if not (resets := positions.resets & (positions.flows.counts > 1) & (payment.date <= days)).any():
                return current
            carried = current.base_value * np.exp(current.rate * payment.time) - payment.amount * current.base.money
            holdings = held_on(np.where(resets, payment.date, positions.settlement))
            current = self.at_cost(holdings, np.where(resets, carried, current.base_value), current.gaps)

    def amortised_cost(self, holdings: Holdings) -> Floats:
        """Discount the payments that are still due, in money."""
        price = dirty_price_from_continuous_yield(holdings.positions.flows, self.rate)
        return np.where(holdings.repaid, 0, price * holdings.money)


@dataclass(frozen=True)
class Amortisation(Record):
    """One lot from its recognition to its end. A carrying amount is after that day's payment."""

    date: Dates
    payment: Floats
    carrying_amount: Floats
    rate: Floats  # continuous, from that day on

    @classmethod
    def of(cls, effective: EffectiveRate, report_dates: Dates) -> "Amortisation":
        """Give a row for the recognition, for each payment, and for each report date between them."""
        payments, first = effective.base.positions.payments, effective.base.dates
        reported = report_dates[(report_dates >= first) & (report_dates <= payments.date[-1])]
        dates = np.unique(np.concatenate([first, payments.date, reported]))
        paid = np.bincount(np.searchsorted(dates, payments.date), payments.amount * effective.base.money, len(dates))
        discounts = np.exp(-effective.rate * days_between(dates[:-1], dates[1:]) / DAYS_A_YEAR)
        # Rolled back from the end, it ends at exactly zero and no rounding grows.
        carrying = np.zeros(len(dates))
        for at in range(len(dates) - 1, 0, -1):
            carrying[at - 1] = (carrying[at] + paid[at]) * discounts[at - 1]
        carrying[0] = effective.base_value[0]
        return cls(dates, paid.astype(float), carrying, np.repeat(effective.rate, len(dates)))

    @classmethod
    def on_index(
        cls, held_on: Callable[[Dates], Holdings], effective: EffectiveRate, report_dates: Dates
    ) -> "Amortisation":
        """Follow a floater's or an indexed bond's index as far as it is known, and then leave it as it last was."""
        dates = cls.of(effective, report_dates).date
        eve = held_on(np.maximum(dates - A_DAY, dates[0]))
        is_known = np.logical_and.accumulate(~has_remark(held_on(dates).faults()) & ~has_remark(eve.faults()))
        days = np.where(is_known, dates, dates[is_known][-1])
        held, due = held_on(days), eve.positions.next_payment
        first = held_on(np.full(len(dates), dates[0]))
        rates = EffectiveRate.at_cost(first, np.repeat(effective.base_value, len(dates))).until(held_on, days)
        ratio = first_known(held.index_ratio, eve.index_ratio)
        paid = np.where(due.date == dates, eve.in_money(due, ratio), 0)
        known = cls(dates, paid, rates.amortised_cost(held), rates.rate).take(is_known)
        if is_known.all():
            return known
        last = EffectiveRate(held_on(days[-1:]), known.carrying_amount[-1:], known.rate[-1:], effective.gaps)
        rest = cls.of(last, report_dates)
        return known.followed_by(rest.take(rest.date > days[-1]))

    @property
    def opening(self) -> Floats:
        return np.append(self.carrying_amount[0], self.carrying_amount[:-1])

    @property
    def interest_income(self) -> Floats:
        return self.carrying_amount + self.payment - self.opening
