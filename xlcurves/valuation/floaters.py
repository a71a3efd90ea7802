"""The holdings that float, with their coupons projected."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from xlcurves.arrays import Floats, Ints
from xlcurves.bonds.kinds.floating import Floaters
from xlcurves.curves.given import GivenCurve
from xlcurves.valuation.matches import places_on
from xlcurves.valuation.repricing import Shift, effective_risk


def zeros_for(floaters: Floaters, curves: Sequence[GivenCurve | None]) -> Floats:
    """The zero rate at each period's end, on each floater's curve; NaN for one with none."""
    zeros = np.full(floaters.times.shape, np.nan)
    for given, rows in places_on(curves).items():
        times = np.where(floaters.times[rows] > 0, floaters.times[rows], 1)
        zeros[rows] = given.curve.zero(times.ravel()).reshape(times.shape)
    return zeros


@dataclass(frozen=True)
class Projection:
    rows: Ints  # their places among the holdings
    floaters: Floaters
    forwards: Floats

    def risk(self, rates: Floats, shifts: Mapping[str, Shift] | None = None) -> dict[str, Floats]:
        """For shifts that move the index as well as the `rates` that discount each period's payment."""
        floaters = self.floaters

        def price(shift: Shift) -> Floats:
            amounts = floaters.amounts(floaters.shifted(self.forwards, shift(floaters.times)))
            return np.asarray((amounts * np.exp(-(rates + shift(floaters.paid)) * floaters.paid)).sum(axis=1))

        return effective_risk(price, shifts)
