"""Each cell's bond on its curve: any floater projected there, and any options at the cell's volatility."""

from dataclasses import dataclass
from typing import Annotated, TypeAlias

import numpy as np

from xlcurves.arrays import Floats
from xlcurves.bonds.settlement import Positions
from xlcurves.curves.given import GivenCurve
from xlcurves.errors import OutOfRangeError
from xlcurves.inputs.readers.bonds.register import Settled
from xlcurves.inputs.values.cells import number_from
from xlcurves.messages import Text
from xlcurves.messages.kinds import Kinds
from xlcurves.udfs.arguments import by_curve
from xlcurves.udfs.bonds import need_option_prices, projected
from xlcurves.udfs.registry import Cells
from xlcurves.udfs.spill import Spill, is_blank
from xlcurves.valuation.floaters import Projection, zeros_for
from xlcurves.valuation.hull_white import OptionBonds
from xlcurves.valuation.settings import MEAN_REVERSION, MOST_VOLATILITY

Volatility: TypeAlias = Annotated[
    Cells, "The short rate's, for calls and puts: 0.01 is 100 bp a year, and 0 is their best exercise on the curve."
]
MeanReversion: TypeAlias = Annotated[Cells, "Hull-White's speed of mean reversion; 0.03 if left out."]


@dataclass(frozen=True)
class OnCurves:
    positions: Positions
    curves: list[GivenCurve | None]
    projection: Projection | None

    @classmethod
    def of(cls, spill: Spill, settled: Settled, curve: Cells) -> "OnCurves":
        curves: list[GivenCurve | None] = [None] * spill.size
        for given, places in by_curve(spill, curve, settled.positions.settlement):
            for at in places:
                curves[at] = given
        if not (floaters := settled.floaters):
            return cls(projected(spill, settled, None), curves, None)
        forwards = floaters.forwards(zeros_for(floaters, [curves[at] for at in settled.floating]))
        return cls(projected(spill, settled, forwards), curves, Projection(settled.floating, floaters, forwards))

    def bonds(self, spill: Spill, usual_volatility: float = np.nan) -> OptionBonds:
        """A cell with no volatility has no options. A floater's get none, since they follow its spread."""
        volatility = _within(
            spill, "volatility", usual_volatility, MOST_VOLATILITY, Kinds.VOLATILITY_OUT_OF_RANGE(most=MOST_VOLATILITY)
        )
        reversion = _within(spill, "mean_reversion", MEAN_REVERSION, 1, Kinds.REVERSION_OUT_OF_RANGE())
        positions, valued = self.positions, ~np.isnan(volatility)
        need_option_prices(spill, valued & (positions.unpriced_call | positions.unpriced_put))
        if self.projection:
            volatility[self.projection.rows] = 0
        exercises = positions.exercises.where(valued[positions.exercises.buyer])
        return OptionBonds.on_curves(positions.flows, exercises, self.curves, np.nan_to_num(volatility), reversion)


def _within(spill: Spill, name: str, default: float, most: float, otherwise: Text) -> Floats:
    def read(cell: object) -> float:
        if is_blank(cell):
            return default
        if not 0 <= (value := number_from(cell, name)) <= most:
            raise OutOfRangeError(otherwise)
        return value

    return np.array(spill.read(name, read, default) if name in spill.cells else [default] * spill.size, dtype=float)
