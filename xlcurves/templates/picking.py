"""Plain formulas that pick figures and names out of the tables on show."""

import functools
from collections.abc import Sequence
from typing import Any

from xlcurves.messages import Text
from xlcurves.templates.tables import WORKINGS
from xlcurves.xlsx.book import Book
from xlcurves.xlsx.formulas import Area, Formula, native

NO_FIGURE = "-"


def _flat(column: Any) -> list[Any]:
    return [cell for (cell,) in column] if isinstance(column, list) else [column]


def figure(table: Area, column: str, otherwise: object = NO_FIGURE, **keys: object) -> Formula:
    """The sum of a column over the rows with these keys; or `otherwise`, if none of them has a number."""

    def found(figures: Any, otherwise: object, *pairs: Any) -> object:
        rows = zip(_flat(figures), *map(_flat, pairs[::2]), strict=True)
        own = [cell for cell, *names in rows if names == list(pairs[1::2]) and not isinstance(cell, str)]
        return sum(own) if own else otherwise

    tests = "*".join(f"({{{at}}}={{{at + 1}}})" for at in range(2, 2 + 2 * len(keys), 2))
    template = f"IFERROR(IF(SUMPRODUCT({tests}*ISNUMBER({{0}}))=0,{{1}},SUMPRODUCT({tests}*1,{{0}})),{{1}})"
    pairs = (part for key, wanted in keys.items() for part in (table.column(key), wanted))
    return native(template, found, table.column(column), otherwise, *pairs)


def beside(table: Area, column: str, key: str, wanted: object, otherwise: object = "") -> Formula:
    """The cell of a column in the first row that has this key."""

    def found(cells: Any, names: Any, wanted: object, otherwise: object) -> object:
        return next((cell for cell, name in zip(_flat(cells), _flat(names), strict=True) if name == wanted), otherwise)

    template = "IFERROR(INDEX({0},MATCH({2},{1},0)),{3})"
    return native(template, found, table.column(column), table.column(key), wanted, otherwise)


def place_of(wanted: object, names: Area) -> Formula:
    """Its first row among the names, from 1; or one past them all."""

    def place(wanted: object, rows: Any) -> int:
        return [*_flat(rows), wanted].index(wanted) + 1

    return native("IFERROR(MATCH({0},{1},0),ROWS({1})+1)", place, wanted, names)


def run_of(table: Area, column: str, key: str, first: Formula, count: int) -> list[Formula]:
    """A column's cells from that row on, for as long as the key stays the same."""

    def cell(at: int, cells: Any, names: Any, first: int) -> object:
        row = first - 1 + at
        return cells[row][0] if row < len(names) and names[row] == names[first - 1] else ""

    return [
        native(
            f'IFERROR(IF(INDEX({{1}},{{2}}+{at})=INDEX({{1}},{{2}}),INDEX({{0}},{{2}}+{at}),""),"")',
            functools.partial(cell, at),
            *(table.column(column), table.column(key), first),
        )
        for at in range(count)
    ]


def typed_or_largest(typed: Formula, names: Formula, figures: Formula) -> Formula:
    """What is typed; or if that is blank, the name beside the largest figure."""

    def largest(_: None, names: Any, figures: Any) -> object:
        return max(zip(_flat(names), _flat(figures), strict=True), key=lambda pair: pair[1] or 0)[0]

    return native('IF({0}="",IFERROR(INDEX({1},MATCH(MAX({2}),{2},0))&"",""),{0})', largest, typed, names, figures)


def is_number(cell: Formula) -> Formula:
    return native("ISNUMBER({0})", lambda value: not isinstance(value, str | None), cell)


def equal(one: object, other: object) -> Formula:
    return native("{0}={1}", lambda one, other: (one or "") == (other or ""), one, other)


def differ(one: Formula, other: Formula, tolerance: float) -> Formula:
    """False if either is text or an error."""
    template = f"IFERROR(ABS({{0}}-{{1}})>{tolerance:f},FALSE)"
    return native(template, lambda one, other: abs(one - other) > tolerance, one, other)


def in_decimals(*parts_bp: Formula) -> Formula:
    return native(f"({'+'.join(['{}'] * len(parts_bp))})/10000", lambda *parts: sum(parts) / 1e4, *parts_bp)


def or_else(formula: Formula, otherwise: object = NO_FIGURE) -> Formula:
    """In place of an error."""

    def shown(value: object, otherwise: object) -> object:
        return otherwise if str(value).startswith("#") else value

    return native("IFERROR({0},{1})", shown, formula, otherwise)


def remarks(*texts: Text | Formula) -> Formula:
    """Sentences one after another, less the blank ones."""
    template = "TRIM(" + '&" "&'.join(["{}"] * len(texts)) + ")"
    return native(template, lambda *each: " ".join(" ".join(each).split()), *texts)


def in_column(book: Book, *columns: Sequence[object]) -> Area:
    """Cells on the hidden sheet, side by side."""
    sheet, left = book.hidden_columns(WORKINGS, len(columns))
    rows = [list(row) for row in zip(*columns, strict=True)]
    for down, row in enumerate(rows):
        for across, cell in enumerate(row):
            book.write(sheet, down, left + across, cell)
    return Area.of(WORKINGS, 0, left, rows)


def distinct(book: Book, names: Area, most: int) -> Area:
    """Each of a column's names once, for a list to pick from."""
    sheet, column = book.hidden_columns(WORKINGS, 1)
    seen = list(dict.fromkeys(filter(None, _flat(names.value))))
    # A running count of the names, which rises at each one's first row.
    counts = [book.put(sheet, 0, column, 0)]
    for row, name in enumerate(names.cells(), 1):
        count = native(
            f'{{0}}+IFERROR(({{1}}<>"")*(MATCH({{1}},{{2}},0)={row}),0)',
            lambda before, name, _: max(before, seen.index(name) + 1 if name else 0),
            *(counts[-1], name, names),
        )
        counts.append(book.put(sheet, row, column, count))
    ranks = Area.of(WORKINGS, 1, column, [[count] for count in counts[1:]])
    padded = [*seen, *[""] * most][:most]
    template = 'IFERROR(INDEX({0},MATCH({2},{1},0)),"")'
    cells = [native(template, lambda _, __, at: padded[at - 1], names, ranks, at + 1) for at in range(most)]
    return in_column(book, cells)
