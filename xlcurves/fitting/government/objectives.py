"""The errors whose squares a curve makes least. Each is scaled to be about the size of an error in yield.

They are the objectives of Botkuljak (2024) and Rivadeneyra: see docs/government-curves.md.
"""

from typing import NamedTuple

import numpy as np

from xlcurves.arrays import Floats
from xlcurves.curves.curve import QUARTER
from xlcurves.fitting.government.prices import Prices


class Corridor(NamedTuple):
    """Where the 3-month rate may lie at no cost, and what an excess counts for beside one bond's error."""

    low: float = -np.inf
    high: float = np.inf
    weight: float = 1.0

    @classmethod
    def around_shortest(cls, prices: Prices) -> "Corridor":
        """From the shortest bond's yield to a steep continuation of the slope beyond it, with a margin."""
        lives, rates = prices.lives, prices.rates
        life = lives.min()
        others = lives[lives > life]
        if life <= QUARTER or not others.size:
            return cls()
        later = others[np.argmin(np.abs(others - life - max(life, 1)))]
        rate = float(rates[lives == life].mean())
        trend = rate - 3 * (rates[lives == later].mean() - rate) * (life - QUARTER) / max(later - life, 0.5)
        margin = (0.0025 + 0.05 * abs(rate)) * np.sqrt(life)
        return cls(min(rate, trend) - margin, max(rate, trend) + margin)

    def excess(self, rate: Floats) -> Floats:
        return rate - np.clip(rate, self.low, self.high)


class CurveObjective:
    """The bonds' errors, and one more for the 3-month rate, which counts as a last bond with one payment."""

    def __init__(self, kind: str, prices: Prices, corridor: Corridor) -> None:
        self.kind, self.prices, self.corridor = kind, prices, corridor
        self.times = np.append(prices.flows.times, QUARTER)
        self.maturities = np.append(prices.last, len(self.times) - 1)  # as places in `times`
        self.unit = 1.0
        if kind in ("price", "duration"):
            inverse = 1 / prices.durations
            weights = np.sqrt(inverse / inverse.sum()) if kind == "duration" else np.ones(len(prices))
            self.unit = float(np.mean(weights * prices.dirty * prices.durations))
            self._weights = weights / self.unit

    def total(self, by_time: Floats) -> Floats:
        return by_time if self.prices.pay_once else np.add.reduceat(by_time, self.prices.flows.starts, axis=-1)

    def errors(self, zeros: Floats) -> tuple[Floats, Floats]:
        """From the zero rates at `times`: the errors, and for each time the derivative of its own bond's."""
        measure = {"yield": self._in_yield, "iterated": self._stripped}.get(self.kind, self._in_price)
        errors, slopes = measure(zeros[..., :-1])
        excess, weight = self.corridor.excess(zeros[..., -1:]), self.corridor.weight
        return np.append(errors, weight * excess, axis=-1), np.append(slopes, weight * (excess != 0), axis=-1)

    def _in_yield(self, zeros: Floats) -> tuple[Floats, Floats]:
        """The curve's yield less the observed one. Squared and summed, it is the default objective."""
        yields, slopes = self.prices.yields_at(zeros)
        return yields - self.prices.yields, slopes

    def _in_price(self, zeros: Floats) -> tuple[Floats, Floats]:
        """The observed dirty price less the curve's; for `duration`, weighted by 1 / duration."""
        prices = self.prices
        values = prices.present_values(zeros)
        slopes = values * prices.flows.times * prices.each(self._weights)
        return (prices.dirty - prices.total(values)) * self._weights, slopes

    def _stripped(self, zeros: Floats) -> tuple[Floats, Floats]:
        """The curve at each maturity, less the rate that is left once the earlier payments come off the price.

        It is the residual of iterated OLS in Botkuljak (2024).
        """
        prices = self.prices
        values = prices.present_values(zeros)
        left = prices.dirty - prices.total(values) + values[..., prices.last]
        slopes = values * prices.flows.times / prices.each(left * prices.lives)
        slopes[..., prices.last] = 1
        return zeros[..., prices.last] + np.log(left / prices.flows.amounts[prices.last]) / prices.lives, slopes
