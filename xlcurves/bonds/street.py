"""Yields as a bond's own market quotes them: by its day count and coupon periods, as Excel's YIELD and PRICE do."""

from dataclasses import dataclass

import numpy as np

from xlcurves.arrays import Bools, Dates, Floats
from xlcurves.bonds.day_counts import DayCount, counted_days
from xlcurves.bonds.flows import CashFlows, runs, starts_of
from xlcurves.bonds.terms import Terms, principal_by_payment
from xlcurves.bonds.yields import (
    compounded,
    continuous,
    continuous_yield_from_dirty_price,
    dirty_price_from_continuous_yield,
)


@dataclass(frozen=True)
class StreetQuotes:
    """One entry for each buyer, who must settle before maturity."""

    flows: CashFlows  # their times are years of the bond's own day count
    accrued: Floats
    compounding: Floats
    simple: Bools  # the last period earns simple interest

    @classmethod
    def of(cls, terms: Terms, settlement: Dates, ex_until: Dates, redemption: Floats | float = 100) -> "StreetQuotes":
        following = terms.period_of(settlement)
        counts = terms.last_period - following + 1
        starts = starts_of(counts)
        first, last = starts[:-1], starts[1:] - 1

        next_coupon = terms.interest_of(following, level=True)
        ex_dividend = terms.end_of(following) <= ex_until
        interest = np.repeat(terms.regular_interest, counts)
        if len(terms.steps.lists):
            each = terms.take(np.repeat(np.arange(len(terms)), counts))
            interest = each.in_period(runs(following, counts)).regular_interest
        interest[last] = terms.interest_of(terms.last_period, level=True)
        interest[first] = np.where(ex_dividend, 0, next_coupon)
        owed, repaid = principal_by_payment(terms, counts)
        repaid[last] *= redemption / 100 * (terms.redemption / 100)

        periods = runs(np.zeros_like(counts), counts) + np.repeat(terms.periods_until(following, settlement), counts)
        periods[last] = terms.periods_until(terms.last_period, settlement)
        times = periods / np.repeat(terms.periods_a_year, counts)

        by_business_days = terms.day_count == DayCount.BUSINESS_252
        if (payments := np.repeat(by_business_days, counts)).any():
            buyer = np.repeat(np.arange(len(terms)), counts)[payments]
            dates = terms.take(buyer).end_of(runs(following, counts)[payments])
            times[payments] = counted_days(settlement[buyer], dates, terms.day_count[buyer], terms.holidays) / 252
        return cls(
            CashFlows(starts, times, owed * interest + repaid),
            accrued=terms.accrued(settlement) - 100 * ex_dividend * next_coupon,
            compounding=np.where(by_business_days, 1, terms.periods_a_year),
            simple=(counts == 1) & (periods[last] <= 1) & ~by_business_days,
        )

    def yield_from_dirty_price(self, dirty_price: Floats) -> Floats:
        """NaN where no yield gives the price, as when the day count leaves no time before maturity."""
        last = self.flows.starts[1:] - 1
        time, amount = self.flows.times[last], self.flows.amounts[last]
        dirty_price = np.where((dirty_price > 0) & (time != 0), dirty_price, np.nan)
        with np.errstate(all="ignore"):
            rate = continuous_yield_from_dirty_price(self.flows, np.where(self.simple, np.nan, dirty_price))
            return np.where(self.simple, (amount / dirty_price - 1) / time, compounded(rate, self.compounding))

    def dirty_price_from_yield(self, street_yield: Floats) -> Floats:
        """NaN for a yield that would lose everything."""
        last = self.flows.starts[1:] - 1
        with np.errstate(all="ignore"):
            growth = 1 + street_yield * self.flows.times[last]
            simply = self.flows.amounts[last] / np.where(growth > 0, growth, np.nan)
            rate = continuous(street_yield, self.compounding)
            return np.where(self.simple, simply, dirty_price_from_continuous_yield(self.flows, rate))
