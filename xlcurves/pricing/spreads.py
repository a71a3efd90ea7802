"""What a bond is priced at: a spread, and the curves that it is a spread over."""

import functools
from dataclasses import dataclass, replace

import numpy as np

from xlcurves.arrays import Bools, Floats, Ints, Objects, Record
from xlcurves.bonds.positions import Outlook
from xlcurves.market.curves import no_curves, read_off
from xlcurves.market.market import Market


@dataclass(frozen=True)
class Spreads(Record):
    """One entry for each bond. A spread adds to the continuous zero rates, and is adjusted for any options."""

    values: Floats  # NaN for a bond with no price
    curves: Objects  # with no curve, the spread is the bond's whole yield
    index_curves: Objects  # that project the payments which follow an index; with none, it stays at its level
    from_level: Bools  # the index curve gives only the moves, from the index's latest level

    @classmethod
    def over(cls, curves: Objects, values: Floats | float = 0.0) -> "Spreads":
        """Make spreads over these curves, with no curve for any index."""
        size = len(curves)
        return cls(np.zeros(size) + values, curves, no_curves(size), np.zeros(size, dtype=bool))

    def at(self, values: Floats | float) -> "Spreads":
        """Give other spreads over the same curves."""
        return replace(self, values=np.zeros(len(self)) + values)

    def on(self, curves: Objects) -> "Spreads":
        """Give the same spreads over other curves."""
        return replace(self, curves=curves)

    def zeros(self, market: Market, bond: Ints, times: Floats) -> Floats:
        """Read the zero rates of these bonds at these times, before their spreads."""
        zeros = np.nan_to_num(read_off(self.curves, bond, times), copy=False)
        return zeros + market.shift(times) if market.shift else zeros

    def outlook(self, market: Market) -> Outlook:
        return Outlook(functools.partial(read_off, self.index_curves), self.from_level, market.shift)
