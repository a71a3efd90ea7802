"""Sheet functions that read a point from a curve."""

from collections.abc import Callable
from typing import Annotated

import numpy as np

from xlcurves.arrays import Floats
from xlcurves.bonds.yields import compounded
from xlcurves.curves.curve import discount, forward
from xlcurves.curves.given import GivenCurve
from xlcurves.errors import OutOfRangeError
from xlcurves.inputs.values.tenors import tenor_from
from xlcurves.messages.values import Values
from xlcurves.udfs.arguments import (
    Compounding,
    CurveRange,
    Frequency,
    Tenor,
    Which,
    by_curve,
    compounding_from,
    periods_a_year,
)
from xlcurves.udfs.registry import Answer, Cells, sheet_function
from xlcurves.udfs.spill import Spill


def _tenors(spill: Spill, name: str = "tenor") -> Floats:
    return np.array(spill.read(name, lambda cell: tenor_from(cell, name), 0.0))


def _periods(spill: Spill) -> Floats:
    return np.array(spill.read("compounding", compounding_from, 1.0))


def _points(spill: Spill, curve: Cells, point: Callable[..., Floats], *inputs: Floats) -> Answer:
    values = np.full(spill.size, np.nan)
    for given, at in by_curve(spill, curve):
        with np.errstate(all="ignore"):
            values[at] = point(given, *(each[at] for each in inputs))
    return spill.answer(values)


def _zero(given: GivenCurve, tenors: Floats, periods: Floats) -> Floats:
    return compounded(given.curve.zero(tenors), periods)


@sheet_function
def NSS_ZERO(
    tenor: Tenor,
    parameters: Annotated[Cells, "b0 b1 b2 b3 l1 l2 in a row or column, or b0 b1 b2 l1. Betas are decimals."],
    compounding: Compounding = None,
) -> Answer:
    """The zero rate of a Nelson-Siegel-Svensson or Nelson-Siegel curve."""
    spill = Spill(tenor=tenor, compounding=compounding, which=None)
    return _points(spill, parameters, _zero, _tenors(spill), _periods(spill))


@sheet_function
def PAR_YIELD(tenor: Tenor, curve: CurveRange, frequency: Frequency = None, which: Which = None) -> Answer:
    """The coupon rate at which a bond is worth 100. From a fit's table, at its own frequency: the published par."""
    spill = Spill(tenor=tenor, frequency=frequency, which=which)
    frequencies = np.array(spill.read("frequency", lambda cell: periods_a_year(cell, "frequency", 4), 4.0))
    return _points(spill, curve, GivenCurve.par_yield, _tenors(spill), frequencies)


@sheet_function
def CURVE_ZERO(tenor: Tenor, curve: CurveRange, compounding: Compounding = None, which: Which = None) -> Answer:
    """The zero rate at a tenor. Between a table's tenors, zero × tenor is linear; outside them the rate is flat."""
    spill = Spill(tenor=tenor, compounding=compounding, which=which)
    return _points(spill, curve, _zero, _tenors(spill), _periods(spill))


@sheet_function
def CURVE_DISCOUNT(tenor: Tenor, curve: CurveRange, which: Which = None) -> Answer:
    """The discount factor at a tenor: what 1 paid then is worth now."""
    spill = Spill(tenor=tenor, which=which)
    return _points(spill, curve, lambda given, tenors: discount(given.curve, tenors), _tenors(spill))


@sheet_function
def CURVE_FORWARD(
    start_tenor: Annotated[Cells, "When the forward period starts: years, or text such as 6M."],
    end_tenor: Annotated[Cells, "When it ends. The same tenor gives the instantaneous forward rate."],
    curve: CurveRange,
    compounding: Compounding = None,
    which: Which = None,
) -> Answer:
    """The forward rate between two tenors."""
    spill = Spill(start_tenor=start_tenor, end_tenor=end_tenor, compounding=compounding, which=which)
    starts, ends = _tenors(spill, "start_tenor"), _tenors(spill, "end_tenor")
    spill.fail(np.flatnonzero(ends < starts), OutOfRangeError(Values.TENORS_CROSSED()))

    def rate(given: GivenCurve, start: Floats, end: Floats, periods: Floats) -> Floats:
        return compounded(forward(given.curve, start, end), periods)

    return _points(spill, curve, rate, starts, ends, _periods(spill))
