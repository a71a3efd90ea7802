"""What every curve offers, and the rates that follow from its zero rates."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from xlcurves.arrays import Floats, Ints
from xlcurves.bonds.flows import CashFlows, runs, starts_of

QUARTER = 0.25
_ROUNDING = 1e-9  # years; keeps 0.1 * 3 from counting as more than 0.3


class Curve(Protocol):
    """Rates are continuously compounded decimals, and tenors are years."""

    def zero(self, tenors: Floats) -> Floats: ...

    def instantaneous_forward(self, tenors: Floats) -> Floats: ...


def steps_to_reach(tenors: Floats, step: Floats | float) -> Ints:
    return np.ceil(tenors / step - _ROUNDING).astype(np.int64)


def quarterly_tenors(longest: float) -> Floats:
    """The tenors of a published curve: 0.25, 0.5, ... until `longest` is covered."""
    return QUARTER * np.arange(1.0, max(steps_to_reach(np.array([longest]), QUARTER)[0], 1) + 1)


def discount(curve: Curve, tenors: Floats) -> Floats:
    return np.exp(-curve.zero(tenors) * tenors)


def forward(curve: Curve, start: Floats, end: Floats) -> Floats:
    """The continuous rate from `start` to `end`; where they are equal, the instantaneous one."""
    apart = np.abs(end - start) > _ROUNDING
    growth = curve.zero(end) * end - curve.zero(start) * start
    return np.where(apart, growth / np.where(apart, end - start, 1), curve.instantaneous_forward(end))


def annuities(tenors: Floats, frequency: Floats | float) -> CashFlows:
    """For each tenor, the coupons of a rate of 1: every 1 / frequency years back from it, the first maybe short."""
    period = np.broadcast_to(1 / np.asarray(frequency, dtype=float), tenors.shape)
    counts = np.maximum(steps_to_reach(tenors, period), 1)
    periods = np.repeat(period, counts)
    times = np.repeat(tenors, counts) + runs(1 - counts, counts) * periods
    return CashFlows(starts_of(counts), times, np.minimum(times, periods))


def or_par_bonds(flows: CashFlows, tenors: Floats, yields: Floats, frequency: float) -> CashFlows:
    """The same payments, with those of a par bond for each buyer of whom only a tenor and a yield are known."""
    bare = flows.counts == 0
    if not bare.any():
        return flows
    coupons = annuities(tenors[bare], frequency)
    amounts = 100 * coupons.amounts * coupons.each(np.maximum(yields[bare], 0))
    amounts[coupons.starts[1:] - 1] += 100
    counts = np.append(flows.counts, coupons.counts)
    both = CashFlows(starts_of(counts), np.append(flows.times, coupons.times), np.append(flows.amounts, amounts))
    return both.take(np.where(bare, len(flows) + np.cumsum(bare) - 1, np.arange(len(flows))))


def par_yield(curve: Curve, tenors: Floats, frequency: Floats | float) -> Floats:
    """The coupon rate of a bond worth its face. At a tenor of zero it is the limit, the short rate."""
    coupons = annuities(tenors, frequency)
    annuity = coupons.total(coupons.amounts * discount(curve, coupons.times))
    zero = curve.zero(tenors)
    return np.where(tenors > 0, -np.expm1(-zero * tenors) / np.where(tenors > 0, annuity, 1), zero)


@dataclass(frozen=True)
class TableCurve:
    """A published curve: zero · tenor is linear between its tenors, and the zero rate is flat outside them."""

    tenors: Floats
    zeros: Floats

    def zero(self, tenors: Floats) -> Floats:
        inside = np.clip(tenors, self.tenors[0], self.tenors[-1])
        growth = np.interp(inside, self.tenors, self.zeros * self.tenors)
        if self.tenors[0] > 0:
            return growth / inside
        return np.divide(growth, inside, out=self.instantaneous_forward(inside), where=inside > 0)

    def instantaneous_forward(self, tenors: Floats) -> Floats:
        """Constant from one listed tenor to the next; on a listed tenor, that of the step which ends there."""
        steps = np.diff(self.zeros * self.tenors) / np.diff(self.tenors)
        return np.concatenate([self.zeros[:1], steps, self.zeros[-1:]])[np.searchsorted(self.tenors, tenors)]


def curve_columns(tenors: Floats, zero: Floats, par: Floats) -> dict[str, Floats]:
    """Give the rates of a published curve. Its forward is the continuous rate over the step that ends at the tenor."""
    curve = TableCurve(tenors, zero)
    forward = curve.instantaneous_forward(tenors)
    return {"tenor": tenors, "zero": zero, "par": par, "discount": discount(curve, tenors), "forward": forward}
