"""The shapes of which every pooled curve is made, and what a bond's yield takes from each."""

import functools

import numpy as np
import pandas as pd
from scipy.interpolate import CubicSpline

from xlcurves.arrays import Floats
from xlcurves.bonds.flows import CashFlows
from xlcurves.bonds.yields import continuous_yield_from_dirty_price
from xlcurves.curves.curve import quarterly_tenors
from xlcurves.curves.nss import Nss, slope_and_hump

SMOOTH = 4  # level, slope, hump and wave
_DECAYS = (1.4, 5.0)
_KNOTS = np.array([0.25, 0.5, 1, 2, 3, 5, 7, 10, 15, 20, 30])  # years


def _svensson_loadings(tenors: Floats, decays: tuple[float, float]) -> Floats:
    slope, hump = slope_and_hump(tenors[:, None] / decays)
    return np.column_stack([np.ones(len(tenors)), slope[:, 0], hump])


class Shapes:
    """Svensson's loadings at fixed decays, mixed so that each is more wavy than the last and unlike all before it.

    A prior can then shrink each alone. All have a root mean square of 1 over the published tenors.
    """

    def __init__(self, max_tenor: float, decays: tuple[float, float] = _DECAYS) -> None:
        self.count, self._decays = SMOOTH, decays
        tenors = self._tenors = quarterly_tenors(max(max_tenor, 10))
        loadings = _svensson_loadings(tenors, self._decays)
        mix = np.linalg.lstsq(loadings, np.vander(np.log1p(tenors), SMOOTH, increasing=True), rcond=None)[0]
        mixed = loadings @ mix
        self._mix = mix @ np.linalg.inv(np.linalg.cholesky(mixed.T @ mixed / len(tenors))).T

    def at(self, tenors: Floats) -> Floats:
        return np.asarray(_svensson_loadings(tenors, self._decays) @ self._mix)

    def parameters(self, amounts: Floats) -> Nss:
        """The Svensson curve that is nearest to the one with these amounts of each shape."""
        return Nss._make([*(self._mix @ amounts[:SMOOTH]).tolist(), *self._decays])


class RippledShapes(Shapes):
    """After the smooth shapes, a ripple at each knot: what they can't follow of a spline that is 1 there alone."""

    def __init__(self, max_tenor: float) -> None:
        # A long curve needs its second hump further out.
        super().__init__(max_tenor, (_DECAYS[0], max(_DECAYS[1], max_tenor / 3)))
        self.knots = np.log1p(_KNOTS[: np.searchsorted(_KNOTS, max_tenor) + 1])
        self.count += len(self.knots)
        self._spline = CubicSpline(self.knots, np.eye(len(self.knots)), bc_type="natural")
        self._followed = np.linalg.lstsq(super().at(self._tenors), self._bumps(self._tenors), rcond=None)[0]
        # By knots: the amounts of each shape that make that spline whole.
        self.bumps = np.vstack([self._followed, np.eye(len(self.knots))])

    def _bumps(self, tenors: Floats) -> Floats:
        return np.asarray(self._spline(np.clip(np.log1p(tenors), self.knots[0], self.knots[-1])))

    def at(self, tenors: Floats) -> Floats:
        place, tenors = pd.factorize(tenors, use_na_sentinel=False)  # many payments fall on one day
        smooth = super().at(tenors)
        return np.hstack([smooth, self._bumps(tenors) - smooth @ self._followed])[place]


@functools.cache
def shapes_for(max_tenor: float, rippled: bool) -> Shapes:
    return RippledShapes(max_tenor) if rippled else Shapes(max_tenor)


class Exposures:
    """Near a flat curve at its own rate, a bond's yield is the mean of the zero rates, weighted by duration."""

    def __init__(self, shapes: Shapes, flows: CashFlows, rates: Floats) -> None:
        self._flows, self._rates, self._by_payment = flows, rates, shapes.at(flows.times)
        self._values = flows.amounts * np.exp(-flows.each(rates) * flows.times)
        timed = self._values * flows.times
        self.duration = flows.total(timed) / flows.total(self._values)
        self.loadings = flows.total(timed[:, None] * self._by_payment) / flows.total(timed)[:, None]

    def shortfall(self, amounts: Floats) -> Floats:
        """What that mean misses: the yield from discounting each bond's own payments on its curve, less the mean."""
        flows = self._flows
        tilt = np.einsum("ij,ij->i", self._by_payment, flows.each(amounts))
        tilt -= flows.each((self.loadings * amounts).sum(axis=1))
        with np.errstate(over="ignore"):
            price = flows.total(self._values * np.exp(-tilt * flows.times))
        return np.nan_to_num(continuous_yield_from_dirty_price(flows, price) - self._rates)
