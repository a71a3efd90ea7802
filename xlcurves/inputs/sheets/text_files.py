"""CSV and its kin, with any usual separator, as a page of text cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

import numpy as np
import pandas as pd

from xlcurves.arrays import Objects
from xlcurves.errors import InputError
from xlcurves.inputs.sheets.limits import check_extent
from xlcurves.inputs.sheets.sheet import SheetPage
from xlcurves.inputs.sheets.strays import FAR_ROWS
from xlcurves.inputs.values.raw import TOO_MANY_FIELDS
from xlcurves.messages.hosts.opening import Opening

_SEPARATORS = "\t;|,@"  # the comma comes late, since it also marks decimals
_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")
_FIGURE = re.compile(r"\s*[-+]?\d[\d.,/-]*\s*")
_BLOCK = 5_000


def page_of_text(text: str, name: str) -> SheetPage:
    if hint := re.match(r'"?sep=([^\w"\r\n])"?[^\w\r\n]*(?=[\r\n])', text):
        separator, text = hint[1], text[hint.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda separator: _regularity(text[:200_000], separator))
    page = _regular_page(text, separator, name) or _ragged_page(text, separator, name)
    may_end_in_strays = page.height > FAR_ROWS and not any(page.row(page.height - FAR_ROWS // 2))
    return SheetPage.of_rows(name, page.rows()) if may_end_in_strays else page


def _regular_page(text: str, separator: str, name: str) -> SheetPage | None:
    """A large file through pandas' far quicker parser; None unless each line is a row that fits under the header."""
    lines = text.count("\n") + (not text.endswith("\n"))
    if lines <= _BLOCK or "\0" in text or text.count("\r") != text.count("\r\n") or not separator.isascii():
        return None
    top = list(islice(_checked(_records(text, separator), separator, name), 300))
    width = max(map(len, top))
    if not any(len(row) == width and _is_words(row) for row in top) or any(TOO_MANY_FIELDS in row for row in top):
        return None
    check_extent(name, lines, width)
    try:
        frame = pd.read_csv(
            io.BytesIO(text.encode(errors="replace")),
            sep=separator,
            names=range(width),
            dtype=object,
            na_filter=False,
            low_memory=False,  # in pieces, it can miss a row that is too long
            skip_blank_lines=False,
            skipinitialspace=True,
        )
    except pd.errors.ParserError:
        return None
    columns = [column.to_numpy() for _, column in frame.items()]
    page = SheetPage(name, tuple(column[0] for column in columns), tuple(column[1:] for column in columns))
    return page if page.height == lines else None


def _ragged_page(text: str, separator: str, name: str) -> SheetPage:
    rows = _checked(_records(text, separator), separator, name)
    blocks: list[Objects] = []
    height, width = 0, 1
    while block := list(islice(rows, _BLOCK)):
        height, width = height + len(block), max(width, *map(len, block))
        check_extent(name, height, width)
        blocks.append(_shared(block, width))
    grid = np.full((max(height, 1), width), "", dtype=object)
    for at, cells in enumerate(blocks):
        grid[at * _BLOCK : (at + 1) * _BLOCK, : cells.shape[1]] = cells
    return SheetPage(name, tuple(grid[0]), tuple(grid[1:].T))


def _records(text: str, separator: str) -> Iterator[list[str]]:
    lines = (line[0] for line in _LINE.finditer(text))
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _is_words(row: list[str]) -> bool:
    return not any(map(_FIGURE.fullmatch, row))


def _regularity(sample: str, separator: str) -> float:
    """How many rows this separator cuts to one width. It counts for less if no header has that width."""
    if separator not in sample:
        return 0
    try:
        rows = [row for row in islice(_records(sample, separator), 300) if len(row) > 1]
    except csv.Error:
        return 0.5
    if not rows:
        return 0
    widths = Counter(map(len, rows))
    headed = {len(row) for row in rows if _is_words(row)}
    # With ragged rows, the number that it cuts at all still tells.
    return max(count * (1 if width in headed else 0.4) for width, count in widths.items()) + len(rows) / 2


def _checked(records: Iterator[list[str]], separator: str, name: str) -> Iterator[list[str]]:
    """The rows, with a mark on any whose cells have slid sideways past an unquoted separator."""
    widest_header, number = 0, 0
    try:
        for number, row in enumerate(records, start=1):
            if len(row) > widest_header and _is_words(row):
                widest_header = len(row)
            elif len(row) > widest_header > 1 and any(map(str.strip, row[widest_header:])):
                row = [*row[:widest_header], TOO_MANY_FIELDS, *row[widest_header:]]
            joined = "".join(row)
            if ("\n" in joined or "\r" in joined) and _swallows_rows(row, separator, widest_header):
                raise InputError(Opening.QUOTATION_NOT_CLOSED(name=name, number=number))
            yield row
    except csv.Error:
        raise InputError(Opening.NOT_A_ROW(name=name, number=number + 1)) from None


def _swallows_rows(row: list[str], separator: str, width: int) -> bool:
    """Rows have figures between their separators, where a legal footer has words."""
    hidden = [re.split(rf"[\r\n{re.escape(separator)}]+", cell) for cell in row if len(cell.splitlines()) > 1]
    figures = [sum(_FIGURE.fullmatch(part) is not None for part in parts) for parts in hidden]
    return any(
        len(parts) > max(width - 1, 2) and count > len(parts) / 8 for parts, count in zip(hidden, figures, strict=True)
    )


def _shared(block: list[list[str]], width: int) -> Objects:
    """The rows as a grid in which equal cells are one object, which takes a fraction of the memory."""
    cells = np.array([row if len(row) == width else row + [""] * (width - len(row)) for row in block], dtype=object)
    codes, values = pd.factorize(cells.ravel())
    return np.asarray(values[codes].reshape(cells.shape))
