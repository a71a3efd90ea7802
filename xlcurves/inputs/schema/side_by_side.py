"""Histories of prices side by side, each under its bond's name, as a Bloomberg terminal writes them."""

from itertools import pairwise

from xlcurves.inputs.schema.layout import Header
from xlcurves.inputs.sheets.sheet import SheetPage
from xlcurves.inputs.values.descriptions import terms_in
from xlcurves.inputs.values.raw import is_missing, text_of
from xlcurves.names.words import phrase


def unstacked(page: SheetPage, header: Header) -> list[SheetPage]:
    """A page for each bond, with its name as a column and its rows where they were; none for any other layout."""
    headers = [phrase(text_of(cell)) for cell in header.cells]
    filled = [at for at, text in enumerate(headers) if text]
    repeated = [at for at in filled if headers.count(headers[at]) > 1] or filled
    starts = [at for at in repeated if headers[at] == headers[repeated[0]]]
    shared = [at for at in filled if at < starts[0]]  # such as one column of dates for all
    pages = []
    for start, end in pairwise([*starts, len(headers)]):
        name = _name_above(page, header.first_row, start, end)
        if not name or (len(starts) == 1 and terms_in(name).maturity is None):
            return []
        rows = [
            [name, *(row[at] for at in (*shared, *range(start, end)))]
            if not all(map(is_missing, row[start:end]))
            else []
            for row in (page.row(number) for number in range(header.last_row + 1, page.height + 1))
        ]
        top = ["name", *(header.cells[at] for at in (*shared, *range(start, end)))]
        pages.append(SheetPage.of_rows(page.name, [*[[]] * (header.last_row - 1), top, *rows], page.date_system))
    return pages


def _name_above(page: SheetPage, row: int, start: int, end: int) -> str:
    """One that gives a bond's terms, or else the nearest."""
    above = (page.row(number)[start:end] for number in range(row - 1, max(row - 8, 0), -1))
    names = [text_of(cell) for cells in above for cell in cells if isinstance(cell, str) and text_of(cell)]
    return next((name for name in names if terms_in(name).maturity is not None), names[0] if names else "")
