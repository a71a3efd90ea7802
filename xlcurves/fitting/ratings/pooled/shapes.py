"""The four shapes of which every pooled curve is made, and what a bond's yield takes from each."""

import functools

import numpy as np

from xlcurves.arrays import Floats
from xlcurves.bonds.flows import CashFlows
from xlcurves.bonds.yields import continuous_yield_from_dirty_price
from xlcurves.curves.curve import quarterly_tenors
from xlcurves.curves.nss import Nss, slope_and_hump

SHAPES = 4  # level, slope, hump and wave
DECAYS = (1.4, 5.0)


def _svensson_loadings(tenors: Floats, decays: tuple[float, float]) -> Floats:
    slope, hump = slope_and_hump(tenors[:, None] / decays)
    return np.column_stack([np.ones(len(tenors)), slope[:, 0], hump])


class Shapes:
    """Svensson's loadings at fixed decays, mixed so that each is more wavy than the last and unlike all before it.

    A prior can then shrink each alone. All have a root mean square of 1 over the published tenors.
    """

    def __init__(self, max_tenor: float, decays: tuple[float, float]) -> None:
        self._decays = decays
        tenors = quarterly_tenors(max(max_tenor, 10))
        loadings = _svensson_loadings(tenors, self._decays)
        mix = np.linalg.lstsq(loadings, np.vander(np.log1p(tenors), SHAPES, increasing=True), rcond=None)[0]
        mixed = loadings @ mix
        self._mix = mix @ np.linalg.inv(np.linalg.cholesky(mixed.T @ mixed / len(tenors))).T

    def at(self, tenors: Floats) -> Floats:
        return np.asarray(_svensson_loadings(tenors, self._decays) @ self._mix)

    def parameters(self, amounts: Floats) -> Nss:
        """The curve with these amounts of each shape."""
        return Nss._make([*(self._mix @ amounts).tolist(), *self._decays])


shapes_for = functools.cache(Shapes)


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
        tilt = ((self._by_payment - flows.each(self.loadings)) * flows.each(amounts)).sum(axis=1)
        with np.errstate(over="ignore"):
            price = flows.total(self._values * np.exp(-tilt * flows.times))
        return np.nan_to_num(continuous_yield_from_dirty_price(flows, price) - self._rates)
