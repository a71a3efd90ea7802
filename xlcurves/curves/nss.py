"""The Nelson-Siegel-Svensson curve. Nelson-Siegel is the same with b3 = 0."""

from typing import NamedTuple

import numpy as np

from xlcurves.arrays import Floats


def slope_and_hump(scaled_tenors: Floats) -> tuple[Floats, Floats]:
    """The loadings (1 − e^−x) / x, and the same less e^−x, at x = tenor / decay."""
    fall = -np.expm1(-scaled_tenors)
    slope = np.divide(fall, scaled_tenors, out=np.ones_like(fall), where=scaled_tenors > 0)
    return slope, slope + fall - 1


class Nss(NamedTuple):
    """Betas are decimals (0.05 is 5%), and decays are years."""

    b0: float
    b1: float
    b2: float
    b3: float
    l1: float
    l2: float

    def zero(self, tenors: Floats) -> Floats:
        """Svensson's b0 + b1·g(t/l1) + b2·h(t/l1) + b3·h(t/l2), where g is the slope and h the hump."""
        slope, first_hump = slope_and_hump(tenors / self.l1)
        _, second_hump = slope_and_hump(tenors / self.l2)
        return self.b0 + self.b1 * slope + self.b2 * first_hump + self.b3 * second_hump

    def instantaneous_forward(self, tenors: Floats) -> Floats:
        first, second = tenors / self.l1, tenors / self.l2
        return self.b0 + (self.b1 + self.b2 * first) * np.exp(-first) + self.b3 * second * np.exp(-second)
