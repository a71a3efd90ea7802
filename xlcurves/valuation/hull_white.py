"""Calls and puts under one-factor Hull-White, fitted to the curve, for all bonds at once.

In units of the zero-coupon bond to a bond's last payment, every value is a martingale of one Gaussian state. So a value
goes from one exercise date to the one before in a single step, a Gaussian smoothing, and no tree is needed between.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.fft import dct, idct
from scipy.special import exprel

from xlcurves.arrays import Floats, Ints
from xlcurves.bonds.flows import CashFlows, runs, starts_of
from xlcurves.bonds.options import Ends, Exercises
from xlcurves.curves.given import GivenCurve
from xlcurves.valuation.matches import by_payment

_POINTS, _WIDTH = 192, 14.0  # of the state's grid; its width is in standard deviations
_SPACING = _WIDTH / _POINTS
_STATES = (np.arange(_POINTS) - (_POINTS - 1) / 2) * _SPACING
_CHANCES = np.exp(-(_STATES**2) / 2) / np.exp(-(_STATES**2) / 2).sum()
_WAVES = (np.pi * np.arange(_POINTS) / _WIDTH) ** 2
_BONDS_AT_ONCE = 200
_MOST_STEPS, _LONGEST_STEP = 50, 0.05


@dataclass(frozen=True)
class OptionBonds:
    """Bonds on their curves. The volatility is the short rate's: 0.01 is 100 bp a year."""

    flows: CashFlows
    exercises: Exercises
    zero: Floats  # by payment
    exercise_zero: Floats
    volatility: Floats  # by buyer
    mean_reversion: Floats

    @classmethod
    def on_curves(
        cls,
        flows: CashFlows,
        exercises: Exercises,
        curves: Sequence[GivenCurve | None],
        volatility: Floats,
        mean_reversion: Floats,
    ) -> "OptionBonds":
        """A buyer with no curve has rates of NaN."""
        dated = CashFlows(
            starts_of(np.bincount(exercises.buyer, minlength=len(flows))), exercises.times, exercises.call
        )
        return cls(flows, exercises, by_payment(flows, curves), by_payment(dated, curves), volatility, mean_reversion)

    def at_flat_rates(self, rates: Floats) -> "OptionBonds":
        """With each buyer's own rate in place of a missing curve."""
        zero = np.where(np.isnan(self.zero), self.flows.each(rates), self.zero)
        at_exercise = np.where(np.isnan(self.exercise_zero), rates[self.exercises.buyer], self.exercise_zero)
        return replace(self, zero=zero, exercise_zero=at_exercise)

    def shifted(self, shift: Callable[[Floats], Floats]) -> "OptionBonds":
        """After a change in the zero rates, by time."""
        return replace(
            self,
            zero=self.zero + shift(self.flows.times),
            exercise_zero=self.exercise_zero + shift(self.exercises.times),
        )

    def ends(self, spread: Floats) -> Ends:
        """The best exercise on the curve, and the dirty price with no volatility."""
        return Ends.at_rates(self.flows, self.exercises, *self._rates(spread))

    def dirty_price(self, spread: Floats) -> Floats:
        price, count = self.ends(spread).figure, len(self.flows)
        rates, at_exercise = self._rates(spread)
        values = replace(self.flows, amounts=self.flows.amounts * np.exp(-rates * self.flows.times))
        discount = np.exp(-at_exercise * self.exercises.times)
        exercises = replace(self.exercises, call=self.exercises.call * discount, put=self.exercises.put * discount)
        moving = np.flatnonzero(exercises.held_by(count) & (self.volatility > 0) & np.isfinite(price))
        # Volatility only adds to an option's worth, whatever the grid's rounding says.
        highest = np.where(exercises.where(~np.isnan(exercises.put)).held_by(count), np.inf, price)
        lowest = np.where(exercises.where(~np.isnan(exercises.call)).held_by(count), -np.inf, price)
        for first in range(0, len(moving), _BONDS_AT_ONCE):
            at = moving[first : first + _BONDS_AT_ONCE]
            price[at] = _rolled_back(
                values.take(at), exercises.of_buyers(at), self.volatility[at], self.mean_reversion[at]
            )
        return np.clip(price, lowest, highest)

    def spread_at(self, dirty_price: Floats) -> Floats:
        """The option-adjusted spread, by secants on the log of the price; NaN where none gives it."""
        values = replace(self.flows, amounts=self.flows.amounts * np.exp(-self.zero * self.flows.times))
        discount = np.exp(-self.exercise_zero * self.exercises.times)
        exercises = replace(self.exercises, call=self.exercises.call * discount, put=self.exercises.put * discount)
        spread = Ends.at_price(values, exercises, dirty_price).figure  # exact where there is no volatility
        if not self.volatility.any():
            return spread
        gap, step = np.log(self.dirty_price(spread) / dirty_price), np.full(len(spread), 1e-4)
        for _ in range(_MOST_STEPS):
            if not (moving := np.abs(gap) > 1e-12).any():
                break
            spread = spread + np.where(moving, step, 0)
            before, gap = gap, np.log(self.dirty_price(spread) / dirty_price)
            step = np.divide(step * gap, before - gap, out=np.zeros(len(gap)), where=before != gap)
            step = np.clip(step, -_LONGEST_STEP, _LONGEST_STEP)
        return np.where(np.abs(gap) < 1e-8, spread, np.nan)

    def _rates(self, spread: Floats) -> tuple[Floats, Floats]:
        return self.zero + self.flows.each(spread), self.exercise_zero + spread[self.exercises.buyer]


def _rolled_back(values: CashFlows, exercises: Exercises, volatility: Floats, reversion: Floats) -> Floats:
    """Payments and exercises are at their present values on the curve. Every buyer has an exercise."""
    counts = np.bincount(exercises.buyer)
    firsts, lives = starts_of(counts)[:-1], values.times[values.starts[1:] - 1]

    def variance(bond: Ints, time: Floats) -> Floats:
        """Of the short rate, at a volatility of 1."""
        return np.asarray(time * exprel(-2 * reversion[bond] * time))

    def by_state(bond: Ints, now: Floats, paid: Floats) -> Floats:
        """What a payment with a present value of 1 is worth in each state."""
        rest, speed = lives[bond] - paid, reversion[bond]
        exposure = volatility[bond] * np.sqrt(variance(bond, now)) * np.exp(-speed * (paid - now))
        exposure = (exposure * rest * exprel(-speed * rest))[:, None]
        return np.asarray(np.exp(exposure * (_STATES - exposure / 2)))

    worth, counted = np.zeros((len(values), _POINTS)), values.counts.copy()
    for step in range(counts.max() - 1, -1, -1):
        if (going_on := np.flatnonzero(counts > step + 1)).size:
            now, then = (exercises.times[firsts[going_on] + step + ahead] for ahead in (0, 1))
            kept = np.exp(-reversion[going_on] * (then - now)) * np.sqrt(
                variance(going_on, now) / variance(going_on, then)
            )
            worth[going_on] = _expected(worth[going_on], kept)
        bond = np.flatnonzero(counts > step)
        rows = firsts[bond] + step
        now, between = exercises.times[rows], counted[bond] - exercises.payments[rows]
        counted[bond] = exercises.payments[rows]
        payments = runs(values.starts[bond] + counted[bond], between)
        paid = CashFlows(starts_of(between), values.times[payments], values.amounts[payments])
        held = worth[bond] + paid.total(
            paid.amounts[:, None] * by_state(np.repeat(bond, between), paid.each(now), paid.times)
        )
        cash = by_state(bond, now, now)
        worth[bond] = np.fmax(np.fmin(held, exercises.call[rows, None] * cash), exercises.put[rows, None] * cash)
    before = CashFlows(starts_of(counted), np.zeros(0), values.amounts[runs(values.starts[:-1], counted)])
    return np.asarray((worth * _CHANCES).sum(axis=1) + before.total(before.amounts))


def _expected(later: Floats, correlation: Floats) -> Floats:
    """In each state, the mean of what it leads to: smoothed by cosines, and read off by cubics."""
    smooth = idct(dct(later) * np.exp((correlation[:, None] ** 2 - 1) / 2 * _WAVES))
    place = (correlation[:, None] * _STATES - _STATES[0]) / _SPACING
    left = np.clip(place.astype(np.int64), 1, _POINTS - 3)
    part = place - left
    left += _POINTS * np.arange(len(later))[:, None]
    a, b, c, d = (smooth.take(left + offset) for offset in (-1, 0, 1, 2))
    bend = ((2 - part) * (a - 2 * b + c) + (1 + part) * (b - 2 * c + d)) / 6
    return np.asarray(b + part * (c - b + (part - 1) * bend))
