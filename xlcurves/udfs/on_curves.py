"""Each cell's bond on its curve, with any options at the cell's volatility."""

from dataclasses import replace
from typing import Annotated, NamedTuple, TypeAlias

import numpy as np

from xlcurves.arrays import Floats
from xlcurves.bonds.positions import Positions
from xlcurves.errors import OutOfRangeError
from xlcurves.inputs.values.cells import number_from
from xlcurves.market.curves import no_curves
from xlcurves.market.market import MEAN_REVERSION, MOST_VOLATILITY, Market
from xlcurves.messages import Text
from xlcurves.messages.kinds import Kinds
from xlcurves.pricing.spreads import Spreads
from xlcurves.udfs.arguments import by_curve
from xlcurves.udfs.bonds import Settled, expected, need_option_prices
from xlcurves.udfs.registry import Cells
from xlcurves.udfs.spill import Spill, is_blank

Volatility: TypeAlias = Annotated[
    Cells, "The short rate's, for calls and puts: 0.01 is 100 bp a year, and 0 is their best exercise on the curve."
]
MeanReversion: TypeAlias = Annotated[Cells, "Hull-White's speed of mean reversion; 0.03 if left out."]


class OnCurves(NamedTuple):
    """The repricer's arguments for each cell."""

    positions: Positions
    market: Market
    spreads: Spreads


def on_curves(
    spill: Spill, settled: Settled, curve: Cells, spreads: Floats | float = 0, usual_volatility: float = np.nan
) -> OnCurves:
    """Put each cell's bond on its curve, which also projects its index. A cell with no volatility has no options."""
    positions, curves = settled.positions, no_curves(spill.size)
    for given, places in by_curve(spill, curve, positions.settlement):
        curves[places] = given
    over = replace(Spreads.over(curves, spreads), index_curves=curves)
    expected(spill, settled, over.outlook(Market()))
    too_high = Kinds.VOLATILITY_OUT_OF_RANGE(most=MOST_VOLATILITY)
    volatility = _within(spill, "volatility", usual_volatility, MOST_VOLATILITY, too_high)
    reversion = _within(spill, "mean_reversion", MEAN_REVERSION, 1, Kinds.REVERSION_OUT_OF_RANGE())
    need_option_prices(spill, ~np.isnan(volatility) & (positions.unpriced_call | positions.unpriced_put))
    market = Market(volatility=np.nan_to_num(volatility), mean_reversion=reversion)
    return OnCurves(positions.without_options(np.isnan(volatility)), market, over)


def _within(spill: Spill, name: str, default: float, most: float, otherwise: Text) -> Floats:
    def read(cell: object) -> float:
        if is_blank(cell):
            return default
        if not 0 <= (value := number_from(cell, name)) <= most:
            raise OutOfRangeError(otherwise)
        return value

    return np.array(spill.read(name, read, default) if name in spill.cells else [default] * spill.size, dtype=float)
