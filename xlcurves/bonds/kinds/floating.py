"""Floaters: each coupon is a share of an index plus a margin, within a floor and a cap.

Arrays have a row for each buyer and a column for each period, from the running one. Spare periods have no length.
"""

from dataclasses import dataclass, fields, replace
from typing import NamedTuple

import numpy as np

from xlcurves.arrays import DAYS_A_YEAR, Bools, Dates, Floats, Ints, Objects
from xlcurves.bonds.calendars import A_DAY, BRAZIL, business_days, days_between
from xlcurves.bonds.day_counts import DayCount, counted_days
from xlcurves.bonds.faults import Fault
from xlcurves.bonds.flows import CashFlows, runs, starts_of
from xlcurves.bonds.indexes import Indexes, Series
from xlcurves.bonds.schedules import Schedules
from xlcurves.bonds.settlement import Positions
from xlcurves.bonds.terms import A_WEEK, Terms
from xlcurves.errors import InputError
from xlcurves.messages import Text
from xlcurves.messages.kinds import Kinds

_MOST_STEPS = 60


@dataclass(frozen=True)
class Formulas:
    """One entry for each bond. A floor or a cap is of the whole coupon, and NaN where there is none."""

    index: Objects
    overnight: Bools  # its fixings compound through the period
    calendar: Objects  # the codes of the index's own holidays, with spaces between them
    share: Floats
    margin: Floats
    floor: Floats
    cap: Floats
    running: Floats  # the coupon of the present period, if it was given
    lag: Ints  # business days from a fixing to the day that it applies

    def take(self, bonds: Ints) -> "Formulas":
        return Formulas(*(getattr(self, each.name)[bonds] for each in fields(self)))


class _Fixed(NamedTuple):
    """What the fixings say of one running period."""

    opening: float = np.nan  # the index when it began
    latest: float = np.nan
    grown: float = 1.0  # what 1 has grown to since then, at an overnight index


@dataclass(frozen=True)
class Floaters:
    """Amounts are per 100 outstanding."""

    formulas: Formulas
    counts: Ints
    times: Floats  # of each period's end
    paid: Floats  # and of its payment
    years: Floats  # by the day count; the first counts from settlement
    elapsed: Floats  # of the first, until settlement
    owed: Floats
    repaid: Floats
    outstanding: Floats  # in the schedule's units
    frequency: Floats
    effective: Bools  # rates compound over business days
    running: Floats  # the running coupon, where it is already set
    opening: Floats  # the index when the running period began
    latest: Floats  # and the latest that is known of it
    grown: Floats
    gaps: dict[int, Text]  # the fixing that a buyer lacks

    @classmethod
    def of(
        cls, terms: Terms, formulas: Formulas, settlement: Dates, schedules: Schedules, bond: Ints, indexes: Indexes
    ) -> "Floaters":
        """Periods come from the terms, and repayments from each bond's schedule. All must settle before maturity."""
        first = terms.period_of(settlement)
        counts = terms.last_period - first + 1
        buyer, period = np.repeat(np.arange(len(terms)), counts), runs(first, counts)
        each, today = terms.take(buyer), settlement[buyer]
        starts, ends = each.start_of(period), each.end_of(period)
        is_period = np.arange(counts.max(initial=1)) < counts[:, None]

        def by_period(values: Floats) -> Floats:
            table = np.zeros(is_period.shape)
            table[is_period] = values
            return table

        # A repayment that was moved for a holiday is that coupon's.
        left = by_period(schedules.owed(bond[buyer], ends + A_WEEK * A_DAY) * (period < each.last_period))
        outstanding = schedules.owed(bond, settlement)
        left *= 100 / outstanding[:, None]
        owed = np.column_stack([np.full(len(terms), 100.0), left[:, :-1]])
        redeemed = by_period(np.where(period == each.last_period, each.redemption / 100, 1))
        years = by_period(each.years(np.maximum(starts, today), ends, ends))
        began = terms.start_of(first)
        elapsed = by_period(each.years(starts, ends, ends))[:, 0] - years[:, 0]
        opening, latest, grown, gaps = _fixings(terms, formulas, began, settlement, indexes)
        floaters = cls(
            formulas=formulas,
            counts=counts,
            times=by_period(days_between(today, ends) / DAYS_A_YEAR),
            paid=by_period(days_between(today, each.paid_on(ends, today)) / DAYS_A_YEAR),
            years=years,
            elapsed=np.where(settlement > began, elapsed, 0),
            owed=owed,
            repaid=(owed - left) * redeemed,
            outstanding=outstanding,
            frequency=terms.frequency,
            effective=terms.day_count == DayCount.BUSINESS_252,
            running=np.full(len(terms), np.nan),
            opening=opening,
            latest=latest,
            grown=grown,
            gaps=gaps,
        )
        running = np.where(np.isnan(formulas.running), floaters._coupons(opening[:, None])[:, 0], formulas.running)
        return replace(floaters, running=np.where((settlement > began) & (grown == 1), running, np.nan))

    def __len__(self) -> int:
        return len(self.counts)

    @property
    def accrued(self) -> Floats:
        years = self.elapsed[:, None]
        compounded = self._coupons(self._rates(self.grown[:, None], years))[:, 0]
        coupon = np.where(np.isnan(self.running), compounded, self.running)
        return np.where(self.elapsed > 0, 100 * (self._growth(coupon[:, None], years)[:, 0] - 1), 0)

    def forwards(self, zeros: Floats) -> Floats:
        """The index's rate for each period, from the continuous zero rates at `times`."""
        return self._rates(np.exp(np.diff(zeros * self.times, prepend=0) * (self.times > 0)), self.years)

    def shifted(self, forwards: Floats, shift: Floats) -> Floats:
        """The forwards after a change in the zero rates at `times`."""
        change = np.exp(np.diff(shift * self.times, prepend=0) * (self.times > 0))
        return self._rates(self._growth(forwards, self.years) * change, self.years)

    def held_flat(self) -> Floats:
        """Forwards that stay at the latest level."""
        return self.latest[:, None] + np.zeros(self.times.shape)

    def as_last_reset(self) -> Floats:
        """Forwards that stay as they were when the period began, as an effective rate assumes until it is reset."""
        forwards = self.opening[:, None] + np.zeros(self.times.shape)
        is_nearly_set = self.formulas.overnight & (self.times[:, 0] * DAYS_A_YEAR < 1.5)
        forwards[:, 0] = np.where(is_nearly_set, self.latest, self.opening)
        return forwards

    def with_level(self, level: Floats) -> "Floaters":
        """With the index at this level for those who lack a fixing."""
        lacks = np.isnan(self.opening)
        running = np.where(lacks & (self.elapsed > 0), self._coupons(level[:, None])[:, 0], self.running)
        return replace(
            self, running=running, latest=np.where(lacks, level, self.latest), grown=np.where(lacks, 1, self.grown)
        )

    def zero_rate(self, level: Floats) -> Floats:
        """The continuous rate of an index that stays at this level."""
        years, times = self.years.sum(axis=1), self.times.max(axis=1)
        period = 1 / np.where(self.effective, 1, np.maximum(self.frequency, 1))
        return np.asarray(np.log1p(level * period) / period * years / times)

    def amounts(self, forwards: Floats) -> Floats:
        years, index = self.years.copy(), forwards.copy()
        years[:, 0] += self.elapsed
        index[:, 0] = self._rates(self.grown[:, None] * self._growth(forwards, self.years), years)[:, 0]
        coupons = self._coupons(index)
        coupons[:, 0] = np.where(np.isnan(self.running), coupons[:, 0], self.running)
        return self.owed * (self._growth(coupons, years) - 1) + self.repaid

    def flows(self, forwards: Floats) -> CashFlows:
        is_period = self.times > 0
        return CashFlows(starts_of(self.counts), self.paid[is_period], self.amounts(forwards)[is_period])

    def among(self, positions: Positions, buyers: Ints, forwards: Floats) -> Positions:
        """The positions, with these buyers' payments projected. One who lacks a fixing has none."""
        flows = self.flows(forwards)
        unknown = np.isnan(flows.total(flows.amounts) + self.accrued)

        def placed(values: np.ndarray, own: np.ndarray) -> np.ndarray:
            values = values.copy()
            values[buyers] = own
            return values

        causes = {int(buyers[at]): Kinds.LACKS_FIXING(cause=gap) for at, gap in self.gaps.items() if unknown[at]}
        return replace(
            positions,
            flows=positions.flows.replaced(buyers, flows.without(unknown)),
            accrued=placed(positions.accrued, self.accrued),
            outstanding=placed(positions.outstanding, self.outstanding),
            frequency=placed(positions.frequency, self.frequency),
            fault=placed(positions.fault, np.where(unknown, Fault.UNKNOWN_COUPON, Fault.NONE)),
            exercises=positions.exercises.where(~np.isin(positions.exercises.buyer, buyers[unknown])),
            causes=causes,
        )

    def dirty_price(self, forwards: Floats, margin: Floats) -> Floats:
        return np.asarray((self.amounts(forwards) * self._discounts(forwards, margin)).sum(axis=1))

    @np.errstate(all="ignore")
    def discount_margin(self, forwards: Floats, dirty_price: Floats) -> Floats:
        """By Newton's method on the log of the price; NaN where no margin gives it."""
        amounts, margin, moving = self.amounts(forwards), np.zeros(len(self)), np.ones(len(self), dtype=bool)
        for _ in range(_MOST_STEPS):
            values = amounts * self._discounts(forwards, margin)
            base = np.where(self.effective[:, None], 1 + margin[:, None], 1 + (forwards + margin[:, None]) * self.years)
            price, slope = values.sum(axis=1), (values * np.cumsum(self.years / base, axis=1)).sum(axis=1)
            step = np.log(price / dirty_price) * price / slope
            margin += np.where(moving, step, 0)
            moving &= np.abs(step) > 1e-12
            if not moving.any():
                break
        return np.where(moving | np.isinf(margin), np.nan, margin)

    def _discounts(self, forwards: Floats, margin: Floats) -> Floats:
        growth = self._growth(self._plus(forwards, margin), self.years)
        return np.asarray(1 / np.cumprod(np.where(growth > 0, growth, np.nan), axis=1))

    def _coupons(self, index: Floats) -> Floats:
        formulas, share = self.formulas, self.formulas.share[:, None]
        # On business days, a share is taken of each day's interest.
        by_day = (1 + (np.abs(1 + index) ** (1 / 252) - 1) * share) ** 252 - 1
        coupons = self._plus(np.where(self.effective[:, None], by_day, index * share), formulas.margin)
        bounded = np.fmin(np.fmax(coupons, formulas.floor[:, None]), formulas.cap[:, None])
        return np.where(np.isnan(coupons), np.nan, bounded)

    def _plus(self, rates: Floats, margin: Floats) -> Floats:
        return rates + margin[:, None] * (1 + self.effective[:, None] * rates)

    def _growth(self, rates: Floats, years: Floats) -> Floats:
        return np.where(self.effective[:, None], np.abs(1 + rates) ** years, 1 + rates * years)

    def _rates(self, growth: Floats, years: Floats) -> Floats:
        per_year = np.divide(1, years, out=np.zeros(years.shape), where=years > 0)
        return np.where(self.effective[:, None], np.abs(growth) ** per_year - 1, (growth - 1) * per_year)


def _fixings(
    terms: Terms, formulas: Formulas, began: Dates, settlement: Dates, indexes: Indexes
) -> tuple[Floats, Floats, Floats, dict[int, Text]]:
    """Each buyer's opening level, latest level and growth; and the fixing that any lacks."""
    effective = terms.day_count == DayCount.BUSINESS_252
    opening = (formulas.running - formulas.margin) / formulas.share / (1 + effective * formulas.margin)
    latest, grown = opening.copy(), np.ones(len(terms))
    gaps: dict[int, Text] = {}
    known: dict[tuple[object, ...], _Fixed | InputError] = {}
    for at in np.flatnonzero(np.isnan(opening) | bool(indexes.series)).tolist():
        name, day, is_overnight = formulas.index[at], settlement[at], formulas.overnight[at]
        holidays = terms.holidays or tuple(formulas.calendar[at].split()) or (BRAZIL if effective[at] else ())
        series = indexes.rates(name)
        key = (name, min(began[at], day), day, formulas.lag[at], terms.day_count[at])
        if key not in known:
            try:
                known[key] = _fixed(series, *key[1:], holidays, is_overnight)
            except InputError as error:
                known[key] = error
        found = known[key]
        if isinstance(found, _Fixed) and (is_overnight or np.isnan(opening[at])):
            opening[at], latest[at], grown[at] = found
        elif isinstance(found, InputError) and np.isnan(opening[at]):
            gaps[at], grown[at] = found.message, np.nan if day > began[at] else 1
        if not np.isnan(recent := series.latest(day - A_WEEK * A_DAY, day)):
            latest[at] = recent
    return opening, latest, grown, gaps


def _fixed(
    series: Series,
    began: np.datetime64,
    settlement: np.datetime64,
    lag: int,
    day_count: int,
    holidays: tuple[str, ...],
    is_overnight: bool,
) -> _Fixed:
    """Raises NotFoundError if a fixing is missing. A day that has one is a business day, whatever the calendar says."""
    closed = business_days(holidays)
    calendar = np.busdaycalendar(closed.weekmask, np.setdiff1d(closed.holidays, series.dates, assume_unique=True))
    days: Dates = np.arange(began, max(settlement if is_overnight else began, began + A_DAY), A_DAY)
    days = days[np.is_busday(days, busdaycal=calendar) | (days == began)]
    fixed_on = np.busday_offset(days, -lag, roll="backward", busdaycal=calendar)
    rates = series.on(np.where((lag == 0) & np.isin(days, series.dates), days, fixed_on))
    if not is_overnight:
        return _Fixed(rates[0], rates[0])
    until = np.append(days[1:], settlement)
    if day_count == DayCount.BUSINESS_252:
        daily = ((1 + rates) ** (1 / 252) - 1) * counted_days(days, until, np.full(len(days), day_count), holidays)
    else:
        year = 360 if day_count in (DayCount.ACTUAL_360, DayCount.US_30_360, DayCount.EUROPEAN_30_360) else 365
        daily = rates * days_between(days, until) / year
    return _Fixed(rates[0], rates[-1], float(np.prod(1 + daily)))
