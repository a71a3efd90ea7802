"""Lots through time: what each still holds on any day, and what it was paid between two days."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from xlcurves.arrays import DAYS_A_YEAR, Bools, Dates, Floats, Ints, Objects
from xlcurves.bonds.calendars import A_DAY, NO_DATE, days_between
from xlcurves.bonds.kinds.floating import Floaters
from xlcurves.bonds.settlement import Fault, Positions
from xlcurves.curves.given import GivenCurve
from xlcurves.messages import Text
from xlcurves.messages.month_end import LotNotes
from xlcurves.valuation.hull_white import OptionBonds
from xlcurves.valuation.pricing import discounted


@dataclass(frozen=True)
class Stakes:
    """Each lot on a day of its own."""

    positions: Positions
    money: Floats  # for 1 of price
    price_unit: Floats  # a written price is per 100 of this share of what is outstanding
    index_rate: Floats  # continuous, of a floater's index; NaN for any other
    ratio: Floats  # of an indexed bond, which `money` includes
    no_ratio: Mapping[int, Text]

    @property
    def next_payment(self) -> Dates:
        """NaT for a lot with none."""
        flows = self.positions.flows
        days = self.positions.settlement + _days(np.append(flows.times, 0)[flows.starts[:-1]])
        return np.where(flows.counts > 0, days, NO_DATE)

    @property
    def next_amount(self) -> Floats:
        flows = self.positions.flows
        return np.where(flows.counts > 0, np.append(flows.amounts, 0)[flows.starts[:-1]] * self.money, np.nan)

    @property
    def repaid(self) -> Bools:
        return np.asarray(self.positions.fault == Fault.MATURED)

    def at_price(self, clean_price: "pd.Series[float]") -> Floats:
        """In money, with accrued interest."""
        return np.asarray((clean_price.to_numpy() * self.price_unit + self.positions.accrued) * self.money)

    def at_rates(self, rates: Floats) -> Floats:
        """In money, with each payment at its own continuous rate."""
        flows = self.positions.flows
        return np.where(self.repaid, 0, flows.total(discounted(flows, rates).amounts) * self.money)

    def on_curves(self, curves: Sequence[GivenCurve | None], spread: Floats) -> Floats:
        """In money, to the best exercise of any option."""
        return np.where(self.repaid, 0, self._bonds(curves).ends(spread).figure * self.money)

    def spread_at(self, curves: Sequence[GivenCurve | None], value: Floats) -> Floats:
        return self._bonds(curves).spread_at(value / self.money)

    def _bonds(self, curves: Sequence[GivenCurve | None]) -> OptionBonds:
        """A floater's spread is over its own index, so that no curve moves it."""
        positions, none = self.positions, np.zeros(len(self.money))
        fixed = [curve if np.isnan(rate) else None for curve, rate in zip(curves, self.index_rate, strict=True)]
        bonds = OptionBonds.on_curves(positions.flows, positions.exercises, fixed, none, none)
        return bonds.at_flat_rates(np.nan_to_num(self.index_rate))

    def received_until(self, later: "Stakes") -> Floats:
        flows = self.positions.flows
        days = days_between(self.positions.settlement, later.positions.settlement)
        paid = flows.total(flows.amounts * (np.round(flows.times * DAYS_A_YEAR) <= flows.each(days))) * self.money
        # Once a bond is ex-dividend, the coming coupon has left its value, and is as good as cash.
        left_behind = self.at_rates(0 * flows.times) - later.at_rates(0 * later.positions.flows.times)
        return np.where(self.repaid, 0, np.where(later.positions.accrued < 0, left_behind, paid))

    def faults(self) -> Objects:
        """Why a lot's payments from its day are not known."""
        found = np.full(len(self.money), "", dtype=object)
        for at in np.flatnonzero((self.positions.fault != Fault.NONE) & ~self.repaid).tolist():
            found[at] = LotNotes.LOT_LACKS_PAYMENTS(
                date=self.positions.settlement[at], cause=self.positions.explain(at)
            )
        for at, cause in self.no_ratio.items():
            if not self.repaid[at]:
                found[at] = LotNotes.LOT_LACKS_PAYMENTS(date=self.positions.settlement[at], cause=cause)
        return found


def _no_ratios(lots: Ints, dates: Dates) -> tuple[Floats, dict[int, Text]]:
    return np.ones(len(lots)), {}


@dataclass(frozen=True)
class Ledger:
    """Ways to settle each lot on any day, to project those that float, and to find any lot's index ratio."""

    settle: Callable[[Dates], Positions]
    floaters: Callable[[Dates], tuple[Ints, Floaters] | None] = lambda _: None
    ratios: Callable[[Ints, Dates], tuple[Floats, dict[int, Text]]] = _no_ratios


@dataclass(frozen=True)
class History:
    ledger: Ledger
    size: Floats  # money for one unit of each lot's schedule
    prices_per_original: bool

    @classmethod
    def of(cls, lots: pd.DataFrame, ledger: Ledger, first: Dates, last: Dates, per_original: bool) -> "History":
        """A lot's outstanding_face is of its last day; or, if it was repaid by then, of its first."""
        early, late = ledger.settle(first), ledger.settle(last)
        owed = np.where(np.isnan(late.outstanding), early.outstanding, late.outstanding)
        size = (lots["outstanding_face"] / owed).fillna(lots["face"] / early.original)
        return cls(ledger, size.to_numpy(), per_original)

    def on(self, dates: Dates) -> Stakes:
        """A floater is expected to go on paying as its index stood at its last reset."""
        held, index_rate = self.ledger.settle(dates), np.full(len(dates), np.nan)
        if projected := self.ledger.floaters(dates):
            rows, floaters = projected
            held, index_rate[rows] = (
                floaters.among(held, rows, floaters.as_last_reset()),
                floaters.zero_rate(floaters.opening),
            )
        ratios, gaps = self.ledger.ratios(np.arange(len(dates)), dates)
        unit = held.original / held.outstanding if self.prices_per_original else np.ones(len(dates))
        return Stakes(held, self.size * held.outstanding / 100 * ratios, unit, index_rate, ratios, gaps)

    def received(self, start: Stakes, end: Stakes) -> Floats:
        """Money, with each floating coupon as it was fixed, and each indexed payment at its own day's ratio."""
        flows, until = start.positions.flows, end.positions.settlement
        received = start.received_until(end)
        if (indexed := np.flatnonzero((start.ratio != 1) | (end.ratio != 1))).size:
            own = flows.take(indexed)
            lot = np.repeat(indexed, own.counts)
            days = start.positions.settlement[lot] + _days(own.times)
            paid, extra = days <= until[lot], np.zeros(len(lot))
            ratios = self.ledger.ratios(lot[paid], days[paid])[0]
            extra[paid] = own.amounts[paid] * (ratios / start.ratio[lot[paid]] - 1)
            received[indexed] += np.where(start.repaid[indexed], 0, own.total(extra) * start.money[indexed])
        floating, stakes = ~np.isnan(start.index_rate), start
        received[floating] = 0
        while (due := floating & (stakes.next_payment <= until)).any():
            day = stakes.positions.settlement
            eve = self.on(np.where(due, stakes.next_payment - A_DAY, day))
            received[due] += eve.next_amount[due]
            stakes = self.on(np.where(due, stakes.next_payment, day))
            received[due & (stakes.positions.fault == Fault.UNKNOWN_COUPON) & (stakes.positions.settlement < until)] = (
                np.nan
            )
        return received

    def gaps(self, first: Dates, last: Dates) -> Objects:
        """The first fixing between two days that each floater lacks."""
        stakes = self.on(first)
        floating, found = ~np.isnan(stakes.index_rate), stakes.faults()
        while (due := floating & (stakes.next_payment <= last)).any():
            stakes = self.on(np.where(due, stakes.next_payment, stakes.positions.settlement))
            found = first_of(found, stakes.faults())
        return found


def _days(times: Floats) -> np.ndarray:
    return np.round(times * DAYS_A_YEAR).astype(np.int64).astype("timedelta64[D]")


def days_of(column: "pd.Series[pd.Timestamp]") -> Dates:
    return column.to_numpy().astype("datetime64[D]")


def absences(lots: pd.DataFrame, positions: Positions, date: np.datetime64, is_month_end: bool) -> Objects:
    """Why each lot is not held on the date. Without a period or a purchase, a matured bond is taken for a mistake."""
    bought, sold = days_of(lots["purchase_date"]), days_of(lots["sale_date"])
    repaid = (positions.fault == Fault.MATURED) & (is_month_end | ~np.isnat(bought)) & (lots["rating"] != "D")
    found = np.full(len(lots), "", dtype=object)
    for kind, holds, days in (
        (LotNotes.LOT_WAS_REPAID, repaid, positions.last_payment),
        (LotNotes.LOT_WAS_SOLD, (sold <= date) & ~(sold >= positions.last_payment), sold),
        (LotNotes.LOT_BOUGHT_LATER, bought > date, bought),
    ):
        for at in np.flatnonzero(holds).tolist():
            found[at] = kind(date=days[at])
    return found


def first_of(*messages: "Objects | pd.Series[str]") -> Objects:
    """For each lot, the first message that it has."""
    found = np.full(len(messages[0]), "", dtype=object)
    for column in reversed(messages):
        cells = np.asarray(column, dtype=object)
        present = cells.astype(bool)
        found[present] = cells[present]
    return found


def said_of(rows: "Bools | pd.Series[bool]", message: object) -> Objects:
    found = np.full(len(rows), "", dtype=object)
    found[np.asarray(rows)] = message
    return found
