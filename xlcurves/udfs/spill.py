"""A range where one value is expected gives one answer for each of its cells."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

import numpy as np

from xlcurves.arrays import Objects
from xlcurves.errors import InputError, OutOfRangeError
from xlcurves.messages import joined
from xlcurves.messages.values import Values
from xlcurves.udfs.registry import Answer, Cells, Value, failed

Parsed = TypeVar("Parsed")


def is_blank(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def grid(cells: Cells) -> Objects:
    """Any argument as rows and columns. A flat list is a column."""
    if isinstance(cells, np.ndarray):
        cells = cells.tolist()
    rows = cells if isinstance(cells, list | tuple) else [cells]
    rows = [row if isinstance(row, list | tuple) else [row] for row in rows]
    filled = np.full((max(len(rows), 1), max([1, *map(len, rows)])), None, dtype=object)
    for at, row in enumerate(rows):
        for column, cell in enumerate(row):
            filled[at, column] = cell
    return filled


def single(cells: Cells, name: str) -> object:
    """The one cell of an argument that can't spill; None if it is blank."""
    values = grid(cells)
    if values.size > 1:
        raise InputError(Values.ONE_CELL_EXPECTED(name=name, size=values.size))
    return None if is_blank(values.item()) else values.item()


class Spill:
    """Arguments lined up cell by cell, and the first error of each cell."""

    def __init__(self, **arguments: Cells) -> None:
        grids = [grid(cells) for cells in arguments.values()]
        try:
            lined_up = np.broadcast_arrays(*grids)
        except ValueError:
            sizes = [
                Values.RANGE_SIZE(name=name, rows=len(cells), columns=cells.shape[1])
                for name, cells in zip(arguments, grids, strict=True)
                if cells.size > 1
            ]
            raise InputError(Values.RANGES_DIFFER(sizes=joined(sizes, ", "))) from None
        self.shape = lined_up[0].shape
        self.size = lined_up[0].size
        self.cells = {name: cells.ravel() for name, cells in zip(arguments, lined_up, strict=True)}
        self.errors: dict[int, InputError] = {}

    def read(self, name: str, parse: Callable[[object], Parsed], otherwise: Parsed) -> list[Parsed]:
        """Each cell of an argument, parsed. A cell that fails keeps its error, and stands as `otherwise`."""
        parsed = []
        for at, cell in enumerate(self.cells[name]):
            try:
                parsed.append(parse(cell))
            except InputError as error:
                self.fail([at], error)
                parsed.append(otherwise)
        return parsed

    def fail(self, places: Iterable[int], error: InputError) -> None:
        for at in places:
            self.errors.setdefault(int(at), error)

    def answer(self, values: Sequence[float] | np.ndarray) -> Answer:
        """The values in the arguments' shape, with each failed cell's error in its place."""
        cells, width = self.flat_answer(values), self.shape[1]
        return cells[0] if self.size == 1 else [cells[at : at + width] for at in range(0, self.size, width)]

    def flat_answer(self, values: Sequence[float] | np.ndarray) -> list[Value]:
        return [self._cell(at, float(value)) for at, value in enumerate(values)]

    def _cell(self, at: int, value: float) -> Value:
        if at in self.errors:
            return failed(self.errors[at])
        return value if math.isfinite(value) else failed(OutOfRangeError(Values.ANSWER_TOO_LARGE()))
