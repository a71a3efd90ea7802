"""A named grid of raw cells that knows its date system and its true row numbers."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import chain, pairwise
from typing import Any

import numpy as np
import pandas as pd
from xlsxwriter.utility import xl_rowcol_to_cell

from xlcurves.arrays import Ints
from xlcurves.inputs.sheets.dialect import FULL_DIALECT, Dialect
from xlcurves.inputs.sheets.limits import check_extent
from xlcurves.inputs.sheets.strays import FAR_ROWS, MOST_IN_A_ROW, MOST_STRAYS
from xlcurves.inputs.values.raw import Raw, is_blank, objects, text_of
from xlcurves.messages import Text, listed
from xlcurves.messages.files import Saving

# Opens each page among a sheet's rows, followed by the page's name and date system.
PAGE_MARK = "(xlcurves: the rows below come from)"


@dataclass(frozen=True, eq=False)
class SheetPage:
    """One worksheet or file. Row 1 is kept apart, so that a DataFrame's columns keep their types."""

    name: str
    top: tuple[object, ...]
    below: tuple[Raw, ...]
    date_system: int = 1900
    strays: tuple[str, ...] = ()  # the places of cells that were set aside
    dialect: Dialect = FULL_DIALECT

    @classmethod
    def of_rows(cls, name: str, rows: Sequence[Sequence[object]], date_system: int = 1900) -> "SheetPage":
        rows, strays = _above_strays(rows)
        lengths = set(map(len, rows))
        width = max(1, *lengths)
        check_extent(name, len(rows), width)
        cells: Iterable[object] = chain.from_iterable(rows)
        if lengths != {width}:
            cells = (cell for row in rows for cell in (*row, *[None] * (width - len(row))))
        grid = np.fromiter(cells, dtype=object, count=len(rows) * width).reshape(len(rows), width)
        return cls(name, tuple(grid[0]), tuple(grid[1:].T), date_system, strays)

    @classmethod
    def of_frame(cls, name: str, frame: pd.DataFrame, date_system: int = 1900) -> "SheetPage":
        if any(level is not None and level not in frame.columns for level in frame.index.names):
            frame = frame.reset_index(allow_duplicates=True)
        check_extent(name, *frame.shape)
        if frame.shape[1] == 0:
            return cls.of_rows(name, [], date_system)
        headers = tuple(label[-1] if isinstance(label, tuple) else label for label in frame.columns)
        return cls(name, headers, tuple(_raw(column) for _, column in frame.items()), date_system)

    @property
    def height(self) -> int:
        return 1 + len(self.below[0])

    def row(self, number: int) -> Sequence[object]:
        return self.top if number == 1 else [column[number - 2] for column in self.below]

    def top_rows(self, count: int) -> "SheetPage":
        return replace(self, below=tuple(column[: count - 1] for column in self.below))

    def cells(self, column: int, numbers: Ints) -> Raw:
        """A column's cells in these rows, which are in order and don't include row 1."""
        if len(numbers) and numbers[-1] - numbers[0] == len(numbers) - 1:
            return self.below[column][numbers[0] - 2 : numbers[-1] - 1]
        return self.below[column][numbers - 2]

    def rows(self) -> list[list[object]]:
        columns = (pd.Series(column, dtype=column.dtype).tolist() for column in self.below)
        return [list(map(_storable, row)) for row in (self.top, *zip(*columns, strict=True))]


@dataclass(frozen=True, eq=False)
class Sheet:
    """All that was given for one table: a range, a worksheet, a file, or a page for each of many files."""

    name: str
    pages: tuple[SheetPage, ...]
    remarks: tuple[Text, ...] = ()  # what was guessed in opening the files

    def __post_init__(self) -> None:
        stray_cells = [
            Saving.STRAY_CELLS(sheet=page.name, places=listed(page.strays), count=len(page.strays))
            for page in self.pages
            if page.strays
        ]
        object.__setattr__(self, "remarks", tuple(dict.fromkeys([*self.remarks, *stray_cells])))

    @classmethod
    def of_rows(cls, name: str, rows: Sequence[Sequence[Any]], date_system: int = 1900) -> "Sheet":
        rows = rows[: _filled_height(rows)]
        if not rows or not _opens_page(rows[0]):
            return cls(name, (SheetPage.of_rows(name, rows, date_system),))
        marks = [at for at, row in enumerate(rows) if _opens_page(row)]
        pages = (
            SheetPage.of_rows(str(rows[at][1]), rows[at + 1 : end], 1904 if text_of(rows[at][2]) == "1904" else 1900)
            for at, end in pairwise([*marks, len(rows)])
        )
        return cls(name, tuple(pages))

    @property
    def date_system(self) -> int:
        return self.pages[0].date_system

    @property
    def is_empty(self) -> bool:
        return all(page.height == 1 and all(map(is_blank, page.top)) for page in self.pages)


def unpacked(page: SheetPage) -> tuple[SheetPage, ...]:
    """The pages that a saved run keeps on this one; otherwise the page itself."""
    return Sheet.of_rows(page.name, page.rows()).pages if _opens_page(page.top) else (page,)


def _storable(cell: object) -> object:
    """A worksheet holds no infinity, and no whole number of more than 15 digits."""
    if is_blank(cell):
        return None
    is_long = isinstance(cell, int | np.integer) and abs(int(cell)) >= 10**15
    return str(cell) if is_long or (isinstance(cell, float) and math.isinf(cell)) else cell


def _opens_page(row: Sequence[object]) -> bool:
    return len(row) >= 3 and isinstance(row[0], str) and row[0] == PAGE_MARK


def _above_strays(rows: Sequence[Sequence[object]]) -> tuple[Sequence[Sequence[object]], tuple[str, ...]]:
    """The rows down to the last of the table, and the places of any stray cells far below it."""
    rows = rows[: _filled_height(rows)] or [[None]]
    kept = height = len(rows)
    strays: list[str] = []
    passed: list[str] = []
    while height > FAR_ROWS and len(passed) < MOST_STRAYS:
        filled = [xl_rowcol_to_cell(height - 1, at) for at, cell in enumerate(rows[height - 1]) if not is_blank(cell)]
        above = _filled_height(rows[: height - 1])
        if len(filled) > MOST_IN_A_ROW or not above:
            break
        passed = [*filled, *passed]
        if height - above > FAR_ROWS:
            kept, strays = above, passed
        height = above
    return rows[:kept], tuple(strays)


def _filled_height(rows: Sequence[Sequence[object]]) -> int:
    """Where the filled rows end. A whole-column reference trails a million like rows, passed in blocks."""
    height = len(rows)
    while height and all(map(is_blank, last := rows[height - 1])):
        height -= 1
        try:
            for block in (4096, 64):
                while height >= block and rows[height - block : height].count(last) == block:
                    height -= block
        except (TypeError, ValueError):  # a cell such as pandas' NA, which won't be compared
            continue
    return height


def _raw(column: "pd.Series[Any]") -> Raw:
    if isinstance(column.dtype, pd.DatetimeTZDtype):
        column = column.dt.tz_localize(None)
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "fiuMO":
        return column.to_numpy()
    if isinstance(column.dtype, pd.StringDtype):
        return np.asarray(column.array, dtype=object)
    return objects(column.tolist())
