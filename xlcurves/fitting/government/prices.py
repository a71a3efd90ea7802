"""Bonds with their prices, and the yields that any curve gives them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlcurves.arrays import Floats, Ints
from xlcurves.bonds.flows import CashFlows
from xlcurves.bonds.yields import compounded
from xlcurves.messages import Text

_MOST_STEPS, _LAST_STEP = 30, 1e-7


class FitError(Exception):
    """Why one curve can't be fitted, in a sentence for its status. The others go on."""

    def __init__(self, message: Text) -> None:
        super().__init__(message)
        self.message = message


@dataclass(frozen=True)
class Prices:
    """In every array the bonds, or their payments, run along the last axis. Any axes before it are curves."""

    flows: CashFlows
    rates: Floats  # each bond's continuous yield
    compounding: Floats  # of the yields in which errors are measured; infinite for continuous

    def __len__(self) -> int:
        return len(self.flows)

    def take(self, bonds: Ints) -> "Prices":
        return Prices(self.flows.take(bonds), self.rates[bonds], self.compounding[bonds])

    @staticmethod
    def stacked(days: Sequence["Prices"]) -> "Prices":
        """Days whose payments fall at the same times, along a first axis."""
        flows = replace(days[0].flows, amounts=np.stack([day.flows.amounts for day in days]))
        return Prices(flows, np.stack([day.rates for day in days]), np.stack([day.compounding for day in days]))

    def on_days(self, days: Ints) -> "Prices":
        """Some of those that were stacked."""
        return Prices(replace(self.flows, amounts=self.flows.amounts[days]), self.rates[days], self.compounding[days])

    @property
    def pay_once(self) -> bool:
        return len(self.flows.times) == len(self)

    def each(self, by_bond: Floats) -> Floats:
        return by_bond[..., self._owners]

    def total(self, by_payment: Floats) -> Floats:
        return np.add.reduceat(by_payment, self.flows.starts[:-1], axis=-1)

    def present_values(self, zeros: Floats) -> Floats:
        return self.flows.amounts * np.exp(-zeros * self.flows.times)

    @cached_property
    def _owners(self) -> Ints:
        return np.repeat(np.arange(len(self)), self.flows.counts)

    @cached_property
    def last(self) -> Ints:
        """The place of each bond's last payment."""
        return self.flows.starts[1:] - 1

    @property
    def lives(self) -> Floats:
        return self.flows.times[self.last]

    @cached_property
    def yields(self) -> Floats:
        return compounded(self.rates, self.compounding)

    @cached_property
    def dirty(self) -> Floats:
        return self.total(self.present_values(self.each(self.rates)))

    @cached_property
    def durations(self) -> Floats:
        """Macaulay's, at each bond's own yield."""
        return self.total(self.present_values(self.each(self.rates)) * self.flows.times) / self.dirty

    @cached_property
    def beta_range(self) -> float:
        """How far from zero a beta may go, unless the user says."""
        return max(0.5, 5 * float(np.quantile(np.abs(self.rates), 0.9)))

    def yields_at(self, zeros: Floats) -> tuple[Floats, Floats]:
        """The yields on a curve, from its zero rate at each payment; and their derivatives by those rates."""
        if self.pay_once:
            return compounded(zeros, self.compounding), np.exp(zeros / self.compounding)
        values = self.present_values(zeros)
        price = self.total(values)
        rates = self.rates - np.log(price / self.dirty) / self.durations
        for _ in range(_MOST_STEPS):
            flat = self.present_values(self.each(rates))
            worth = self.total(flat)
            duration = self.total(flat * self.flows.times) / worth
            step = np.log(worth / price) / duration
            # A curve that has converged waits, so that its figures don't depend on the others'.
            moving = (np.abs(step) > _LAST_STEP).any(axis=-1, keepdims=True)
            if not moving.any():
                break
            rates = rates + step * moving
        rates = rates + step
        slope = np.exp(rates / self.compounding) / (price * duration)
        return compounded(rates, self.compounding), values * self.flows.times * self.each(slope)
