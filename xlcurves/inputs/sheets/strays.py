"""A stray cell, far below or beside all the others, would make a small table a vast one. It is set aside, by name."""

import re
from collections import Counter
from collections.abc import Collection
from itertools import pairwise

from xlsxwriter.utility import xl_cell_to_rowcol

FAR_ROWS, FAR_COLUMNS = 2_000, 200  # empty ones, between a table and a stray
MOST_STRAYS = 20
MOST_IN_A_ROW = 2  # any more may be a row of the table

_ROW = re.compile(rb' r="[A-Z]+(\d+)"')
_FAR_COLUMN = re.compile(rb' r="(?:[G-Z][A-Z]|[A-Z]{3})\d+"[^<>]*(?<!/)>')
_FILLED_CELL = re.compile(rb'<((?:\w+:)?c) [^<>]*?\br="([A-Z]+\d+)"[^<>]*(?<!/)>(?!</).*?</\1>', re.DOTALL)


def strays_among(cells: Collection[tuple[int, int]]) -> set[tuple[int, int]]:
    """Of the filled cells, each by its row and column."""
    found: set[tuple[int, int]] = set()
    for axis, far in enumerate([FAR_ROWS, FAR_COLUMNS]):
        counts = Counter(cell[axis] for cell in cells)
        lines = sorted(counts)
        edge, beyond = None, 0
        for previous, line in zip(lines[-2::-1], lines[:0:-1], strict=True):
            beyond += counts[line]
            if counts[line] > MOST_IN_A_ROW or beyond > MOST_STRAYS or 2 * beyond >= len(cells):
                break
            if line - previous > far:
                edge = line
        found |= {cell for cell in cells if edge is not None and cell[axis] >= edge}
    return found


def without_strays(xml: bytes) -> tuple[bytes, tuple[str, ...]]:
    """A worksheet's XML with its stray cells taken out, and their places."""
    if not _ends_in_a_gap(xml) and not _FAR_COLUMN.search(xml):
        return xml, ()
    filled = {xl_cell_to_rowcol(cell[2].decode()): cell for cell in _FILLED_CELL.finditer(xml)}
    strays = [filled[cell] for cell in sorted(strays_among(filled))]
    for cell in sorted(strays, key=re.Match.start, reverse=True):
        xml = xml[: cell.start()] + xml[cell.end() :]
    return xml, tuple(cell[2].decode() for cell in strays)


def _ends_in_a_gap(xml: bytes) -> bool:
    """A quick look at the rows of the last few filled cells."""
    rows: list[int] = []
    end = len(xml)
    while len(rows) <= MOST_STRAYS and (end := xml.rfind(b"</c>", 0, end)) > 0:
        end = max(xml.rfind(b"<c ", 0, end), 0)
        row = _ROW.search(xml, end, end + 100)
        rows.append(int(row[1]) if row else 0)
    return any(below - above > FAR_ROWS for below, above in pairwise(rows))
