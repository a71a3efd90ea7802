"""The arguments that many sheet functions share, each with its help and the way that it is read."""

import math
from collections.abc import Iterator, Sequence
from typing import Annotated, TypeAlias, TypeGuard

import numpy as np

from xlcurves.arrays import Dates, Floats, Ints
from xlcurves.curves.given import GivenCurve
from xlcurves.errors import InputError, OutOfRangeError
from xlcurves.inputs.loading.sources import as_sheet
from xlcurves.inputs.readers.curves import read_curves
from xlcurves.inputs.readers.which import Curves, period_of_cell
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values import conventions
from xlcurves.inputs.values.cells import number_from
from xlcurves.inputs.values.raw import is_error, quoted
from xlcurves.messages.values import Values
from xlcurves.names.words import fold
from xlcurves.udfs.cache import cached_on_content
from xlcurves.udfs.registry import Cells, caller
from xlcurves.udfs.spill import Spill, is_blank

_LARGEST_SPREAD = 1  # more is likely to be in bp or percent

Tenor: TypeAlias = Annotated[Cells, "Years, or text such as 6M. A range gives one answer for each cell."]
CurveRange: TypeAlias = Annotated[
    Cells, "Six NSS parameters (four for NS), a table of tenors and zero rates, or the curves table of any fit."
]
Which: TypeAlias = Annotated[
    Cells, 'Words that pick one curve of several, such as "PYG AA" or "2025-11 USD BBB". The latest, if no period.'
]
Compounding: TypeAlias = Annotated[Cells, 'Periods a year, or "continuous", which is the default.']
Frequency: TypeAlias = Annotated[Cells, "Coupons a year; 4 if left out."]
Spread: TypeAlias = Annotated[Cells, "Added to the continuous zero rates. A decimal: 0.0025 is 25 bp."]


def sheet_of(cells: Cells, name: str) -> Sheet | None:
    """A range as a sheet; None for one that was left out. Text in a cell is never taken for a file's name."""
    if is_blank(cells):
        return None
    if is_error(cells):
        raise InputError(Values.ARGUMENT_IS_ERROR(name=name, cell=cells))
    return as_sheet([[cells]] if isinstance(cells, str) else cells, name, caller().date_system)


def _is_word(cell: object) -> TypeGuard[str]:
    return isinstance(cell, str) and cell.strip()[:2].isalpha()


def periods_a_year(cell: object, name: str, default: float) -> float:
    if is_blank(cell):
        return default
    periods = (conventions.coupons_a_year(cell) if _is_word(cell) else None) or number_from(cell, name)
    if not 0 < periods <= 366:
        raise OutOfRangeError(Values.PERIODS_OUT_OF_RANGE(name=name, cell=quoted(cell)))
    return periods


def compounding_from(cell: object, default: float = math.inf) -> float:
    """Periods a year; infinite for continuous compounding."""
    if isinstance(cell, str) and fold(cell) in ("continuous", "continuously", "cont", "continuo", "continua"):
        return math.inf
    if _is_word(cell) and not conventions.coupons_a_year(cell):
        raise InputError(Values.COMPOUNDING_EXPECTED(cell=quoted(cell)))
    return periods_a_year(cell, "compounding", default)


def spreads_of(spill: Spill, name: str = "spread") -> Floats:
    def read(cell: object) -> float:
        spread = 0.0 if is_blank(cell) else number_from(cell, name)
        if abs(spread) >= _LARGEST_SPREAD:
            raise OutOfRangeError(Values.SPREAD_OUT_OF_RANGE(cell=quoted(cell)))
        return spread

    return np.array(spill.read(name, read, 0.0))


def which_from(cell: object) -> str:
    """The words. A spreadsheet turns a typed 2025-11 into a date, which then stands for its period."""
    if is_error(cell):
        raise InputError(Values.ARGUMENT_IS_ERROR(name="which", cell=quoted(cell)))
    return period_of_cell(cell, caller().date_system)


@cached_on_content(8)
def curves_of(cells: Cells) -> Curves:
    return read_curves(sheet_of(cells, "The curve") or as_sheet([], "The curve"))


def by_curve(spill: Spill, curve: Cells, dates: Dates | None = None) -> Iterator[tuple[GivenCurve, Ints]]:
    """Each curve that the spill's `which` picks, as of each cell's date, with the places of the sound cells on it."""
    curves = curves_of(curve)
    days: Sequence[np.datetime64 | None] = [None] * spill.size if dates is None else list(dates)
    places: dict[GivenCurve, list[int]] = {}
    for at, (which, day) in enumerate(zip(spill.read("which", which_from, ""), days, strict=True)):
        try:
            if at not in spill.errors:
                places.setdefault(curves.pick(which, day), []).append(at)
        except InputError as error:
            spill.fail([at], error)
    return ((given, np.array(rows)) for given, rows in places.items())
