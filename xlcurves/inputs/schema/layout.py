"""Where a table lies on a page, among titles, blank rows, totals, footnotes and other tables."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from xlcurves.arrays import Bools, Ints
from xlcurves.inputs.schema.columns import TableKind
from xlcurves.inputs.sheets.sheet import SheetPage
from xlcurves.inputs.values.dates import dates_within
from xlcurves.inputs.values.raw import Raw, distinct, is_blank, is_error, is_missing, text_of
from xlcurves.names.words import fold

_TOP_ROWS = 40  # here, a header may hold figures too
_DIGIT, _WORD = re.compile(r"\d"), re.compile(r"[^\W\d_]{4}")
_TOTAL = re.compile(
    r"\W*(?:(?:grand |gran |sub[ -]?)?tota(?:l|les|ls|is)|sum|suma|soma|average|mean|promedio|media|count)\b"
)
_FOOTNOTE = re.compile(r"[*#]|(?:source|fuente|fonte|notes?|notas?|obs)\b|.*:$")


class Header(NamedTuple):
    first_row: int
    last_row: int  # the same, unless it takes two rows
    cells: Sequence[object]
    places: dict[str, list[int]]  # where each of the kind's columns is


@dataclass(frozen=True)
class Block:
    """Rows of data under one header, with no title among them."""

    page: SheetPage
    header: Header
    rows: Ints
    titles: tuple[object, ...]  # the cells between it and the data before, the nearest last


class Layout(NamedTuple):
    blocks: list[Block]
    passed_over: list[int]  # the rows that hold something else
    nearest: Header | None  # the row that is most like a header, whether or not it has all that is needed
    totals: list[tuple[Header, int]]  # the rows of totals, among those that were passed over


def likeness(page: SheetPage, kind: TableKind, named: Mapping[str, str] | None = None) -> float:
    """The share of the needed columns that the page's best row has."""
    headers = _Scan(page, kind, named or {}).headers()
    return max((1 - len(kind.lacks(header.places)) / len(kind.needs) for header in headers), default=0)


def lay_out(page: SheetPage, kind: TableKind, named: Mapping[str, str]) -> Layout:
    return _Scan(page, kind, named).layout()


def columns_on(page: SheetPage, kind: TableKind, named: Mapping[str, str] | None = None) -> dict[str, list[int]]:
    """Where each column is, in the row near the page's top that is most like a header."""
    header = lay_out(page.top_rows(60), kind, named or {}).nearest
    return header.places if header else {}


def _is_figure(cell: object) -> bool:
    if isinstance(cell, str):
        return _DIGIT.search(cell) is not None and _WORD.search(cell) is None
    return not is_blank(cell)


def _is_total(cell: object) -> bool:
    return isinstance(cell, str) and _TOTAL.match(fold(cell)) is not None


def _gives_units(name: str, filled: list[object]) -> bool:
    """Whether a row says what its columns are in. `name` is what stands under the id's header."""
    all_words = all(isinstance(cell, str) and not is_error(cell) and not cell[:1].isdigit() for cell in filled)
    return all_words and (is_missing(name) or name.startswith(("(", "[")))


def _where(test: Callable[[object], bool], column: Raw) -> Bools:
    if column.dtype != object:  # numbers or dates, which each of these tests treats alike
        return np.where(pd.isna(column), test(None), test(1.0))
    codes, cells = distinct(column)
    return np.array([test(cell) for cell in cells])[codes]


class _Scan:
    """Only the few rows that don't look like data are looked at one by one."""

    def __init__(self, page: SheetPage, kind: TableKind, named: Mapping[str, str]) -> None:
        self._page, self._named = page, named
        self._kind: TableKind = page.dialect.narrowed(kind)
        self._totals: list[tuple[Header, int]] = []
        self._blank, self._wordy = np.zeros((2, page.height + 2), dtype=bool)  # by row number
        rows = np.arange(2, page.height + 1)
        sample = page.row(page.height // 2 + 1)
        # A column of figures comes first, and leaves few rows to look at in the others.
        for column in sorted(range(len(sample)), key=lambda at: (not _is_figure(sample[at]), -len(page.top) + at)):
            rows = rows[~_where(_is_figure, page.cells(column, rows))]
        self._wordy[rows] = True
        for column in range(len(sample)):
            rows = rows[_where(is_blank, page.cells(column, rows))]
        self._blank[rows] = True
        self._blank[1], self._wordy[1] = all(map(is_blank, page.top)), not any(map(_is_figure, page.top))
        self._wordy &= ~self._blank

    def headers(self) -> Iterator[Header]:
        """Each row in which any column is recognised."""
        top = np.flatnonzero(~self._blank[1 : self._page.height + 1])[:_TOP_ROWS] + 1
        taken, complete = 0, False
        for row in np.union1d(top, np.flatnonzero(self._wordy)).tolist():
            if row <= taken or (complete and not self._wordy[row]):
                continue
            cells = self._page.row(row)
            if not (places := self._kind.match(cells, self._named)):
                continue
            header = Header(row, row, cells, places)
            if self._wordy[row] and self._wordy[row + 1]:
                header = self._with_second_row(header)
            taken = header.last_row
            # Under a header with no figures in it, a row with figures is data.
            complete |= bool(self._wordy[row]) and not self._kind.lacks(header.places)
            yield header

    def _with_second_row(self, header: Header) -> Header:
        """The header joined with the row below, as in Price above Clean and Dirty, if that names more columns."""
        below = self._page.row(header.first_row + 1)
        joined, group = [], ""
        for upper, lower in zip(map(text_of, header.cells), map(text_of, below), strict=True):
            group = upper or group
            options = (f"{group} {lower}" if lower else upper, upper, lower)
            joined.append(next((text for text in options if self._kind.recognise(text)), options[0]))
        places = self._kind.match(joined, self._named)
        better = len(places) > max(len(header.places), len(self._kind.match(below, self._named)))
        return Header(header.first_row, header.first_row + 1, joined, places) if better else header

    def layout(self) -> Layout:
        candidates = list(self.headers())
        headers: list[Header] = []
        for header in candidates:
            if self._opens_table(header, headers[-1] if headers else None):
                headers.append(header)
        blocks: list[Block] = []
        used = self._blank.copy()
        ends = [*(header.first_row for header in headers[1:]), self._page.height + 1]
        for header, end in zip(headers, ends, strict=False):
            if self._kind.lacks(header.places):
                continue
            used[header.first_row : header.last_row + 1] = True
            for block in self._blocks(header, end):
                used[block.rows] = True
                blocks.append(block)
        passed_over = np.flatnonzero(~used[1 : self._page.height + 1]) + 1
        nearest = min(candidates, key=lambda row: (len(self._kind.lacks(row.places)), -len(row.places)), default=None)
        return Layout(blocks, passed_over.tolist(), nearest, self._totals)

    def _opens_table(self, header: Header, previous: Header | None) -> bool:
        """Whether the row heads a table, of this kind or of another, rather than being data that has such words."""
        row = header.first_row
        filled = sum(not is_blank(cell) for cell in header.cells)
        if previous is None:
            return not self._kind.lacks(header.places)
        after_figures = not (self._wordy | self._blank)[previous.last_row + 1 : row].all()
        if not self._kind.lacks(header.places):
            repeated = header.places == previous.places
            return repeated or bool(self._wordy[row] and (after_figures or len(header.places) == filled))
        set_apart = self._blank[row - 1] or self._wordy[row - 1] or 2 * len(header.places) > filled
        return bool(self._wordy[row] and after_figures and set_apart and len(header.places) >= 2)

    def _blocks(self, header: Header, end: int) -> Iterator[Block]:
        rows = np.arange(header.last_row + 1, end)
        rows = rows[~self._blank[rows]]
        key, date = (self._first(header, holds) for holds in ("id", "date"))
        odd = self._wordy[rows]
        if key is not None:
            odd |= _where(lambda cell: is_blank(cell) or _is_total(cell), self._page.cells(key, rows))
        if date is not None:
            odd |= _where(lambda cell: is_blank(cell) or _is_total(cell), self._page.cells(date, rows))
        roles = {row: self._role(row, header, key, date) for row in rows[odd].tolist()}
        self._totals += [(header, row) for row, role in roles.items() if role == "total"]
        rows = rows[~np.isin(rows, [row for row, role in roles.items() if role != "data"])]
        titles = [row for row, role in roles.items() if role == "title"]
        cuts = np.unique([0, *np.searchsorted(rows, titles), len(rows)]).astype(int)
        for first, last in pairwise(cuts):
            above = self._rows_above(header.first_row) if first == 0 else []
            since = rows[first - 1] if first else 0
            above += [row for row in titles if since < row < rows[first]]
            cells = (cell for row in above for cell in self._page.row(row) if not is_blank(cell))
            yield Block(self._page, header, rows[first:last], tuple(cells))

    def _first(self, header: Header, holds: str) -> int | None:
        names = (column.name for column in self._kind.columns if column.holds == holds)
        return next((header.places[name][0] for name in names if name in header.places), None)

    def _rows_above(self, row: int) -> list[int]:
        """The titles over a header: the rows back to the last that is as full as data."""
        above: list[int] = []
        for number in range(row - 1, max(row - _TOP_ROWS, 0), -1):
            filled = [cell for cell in self._page.row(number) if not is_blank(cell)]
            if (sum(map(_is_figure, filled)) > 1 and len(filled) > 2) or any(map(_is_total, filled)):
                break
            above.insert(0, number)
        return above

    def _role(self, row: int, header: Header, key: int | None, date: int | None) -> str:
        if not self._kind.has_totals:
            return "data"
        cells = self._page.row(row)
        filled = [cell for cell in cells if not is_blank(cell)]
        name = "" if key is None else text_of(cells[key])
        dated = date is not None and _DIGIT.search(text_of(cells[date])) is not None
        if len(filled) == 1:
            is_id = _DIGIT.search(name) and " " not in name and not dates_within(name)
            return "data" if is_id or is_error(filled[0]) else "title"
        is_bond = name and not name.isdigit() and not (_is_total(name) and not _DIGIT.search(name))
        if not dated and not is_bond and any(map(_is_total, filled)) and (date is not None or not name.isdigit()):
            return "total"
        if row == header.last_row + 1 and not dated and _gives_units(name, filled):
            return "units"
        if len(filled) == 2 and isinstance(filled[0], str) and _FOOTNOTE.match(fold(filled[0])):
            return "data" if is_error(filled[0]) else "title"
        needed = (header.places[name][0] for group in self._kind.needs for name in group if name in header.places)
        return "data" if dated or any(not is_blank(cells[at]) for at in needed) else "total"
