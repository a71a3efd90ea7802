"""A long column as its distinct values, so that each is put into text once, for the file and for its seal."""

import datetime as dt
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from xlcurves.arrays import Ints
from xlcurves.inputs.values.raw import objects
from xlcurves.jobs.result import cell_columns

_KEYS = {str, float, int, bool, dt.date, type(None)}  # kinds of cell that may be looked up by value


@dataclass(frozen=True)
class Column:
    places: Ints  # each cell's, among the numbers and then the others
    numbers: list[str]  # to 15 digits
    others: Sequence[object]

    @classmethod
    def of_cells(cls, cells: Sequence[object]) -> "Column":
        kinds = set(map(type, cells))
        # True, 1 and 1.0 would be one key.
        if not kinds <= _KEYS or len(kinds & {bool, int, float}) > 1:
            return cls(np.arange(len(cells)), [], cells)
        distinct = dict.fromkeys(cells)
        numbers = [cell for cell in distinct if type(cell) is float and cell - cell == 0]
        others = list(distinct.keys() - numbers)
        place = {cell: at for at, cell in enumerate([*numbers, *others])}
        return cls(np.fromiter(map(place.__getitem__, cells), np.int64, len(cells)), _digits(numbers), others)

    @classmethod
    def of_series(cls, series: "pd.Series[Any]") -> "Column":
        """A blank's place is -1."""
        kind = series.dtype.kind if isinstance(series.dtype, np.dtype) else "O"
        if kind == "f" or (kind == "i" and series.abs().max() < 10**15):
            places, found = pd.factorize(series.where(np.isfinite(series)).to_numpy(float))
            return cls(places, _digits(found.tolist()), [""])
        if kind in "bM":
            places, index = pd.factorize(series)
            return cls(places, [], [*cell_columns(index.to_frame())[0], ""])
        return cls.of_cells(cell_columns(series.to_frame())[0])

    def __len__(self) -> int:
        return len(self.places)

    def texts(self, text_of: Callable[[object], str], before: str = "", after: str = "") -> list[str]:
        """Each cell's. That of a number is its digits between `before` and `after`, as `text_of` must have it too."""
        numbers = [f"{before}{digits}{after}" for digits in self.numbers] if before or after else self.numbers
        texts: list[str] = objects([*numbers, *map(text_of, self.others)])[self.places].tolist()
        return texts


def _digits(numbers: Sequence[float]) -> list[str]:
    """Adding zero takes the sign off -0."""
    return ("%.15g " * len(numbers) % tuple(np.add(numbers, 0.0).tolist())).split()
