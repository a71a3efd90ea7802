"""A formula's text together with its value, so that a workbook reads well before anything calculates it."""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from xlsxwriter.utility import quote_sheetname, xl_range, xl_range_abs

from xlcurves.messages import Message

# XlsxWriter can write neither a formula's empty text nor the further cells of an array. These stand in for them.
EMPTY_TEXT, PART_OF_ARRAY = "\N{NO-BREAK SPACE}", "part_of_array"
REACHES = "_reaches_"  # before an array formula in one cell, with the last cell of its range: the others are not saved
_DAY_ZERO = dt.date(1899, 12, 30)
_LONGEST_TEXT = 250  # Excel refuses a formula with a text of over 255 characters


@dataclass(frozen=True)
class Formula:
    text: str  # without the equals sign
    value: Any  # one value, or a list of rows


@dataclass(frozen=True)
class Area(Formula):
    """Cells on a sheet. Rows and columns count from 0."""

    sheet: str
    top: int
    left: int

    @classmethod
    def of(cls, sheet: str, top: int, left: int, rows: list[list[Any]]) -> "Area":
        rows = [list(map(value_of, row)) for row in rows]
        address = xl_range_abs(top, left, top + len(rows) - 1, left + len(rows[0]) - 1)
        return cls(f"{quote_sheetname(sheet)}!{address}", rows if ":" in address else rows[0][0], sheet, top, left)

    @property
    def rows(self) -> list[list[Any]]:
        return self.value if isinstance(self.value, list) else [[self.value]]

    @property
    def address(self) -> str:
        return str(xl_range(self.top, self.left, self.top + len(self.rows) - 1, self.left + len(self.rows[0]) - 1))

    def part(self, rows: slice = slice(None), columns: slice = slice(None)) -> "Area":
        kept = [row[columns] for row in self.rows[rows]]
        return Area.of(self.sheet, self.top + (rows.start or 0), self.left + (columns.start or 0), kept)

    def cell(self, row: int, column: int = 0) -> "Area":
        return self.part(slice(row, row + 1), slice(column, column + 1))

    def column(self, header: str) -> "Area":
        """The cells under a header, if this is a table."""
        at = self.rows[0].index(header)
        return self.part(slice(1, None), slice(at, at + 1))

    def cells(self) -> list["Area"]:
        return [self.cell(down, across) for down, row in enumerate(self.rows) for across in range(len(row))]


def value_of(cell: object) -> Any:
    """What a cell shows."""
    if isinstance(cell, Formula):
        return cell.value
    return str(cell) if isinstance(cell, Message) else cell


def saved_value(value: object) -> object:
    """A formula's value, in the form that XlsxWriter takes."""
    if isinstance(value, dt.date):
        return value.toordinal() - _DAY_ZERO.toordinal()
    if isinstance(value, bool):  # Calc keeps a saved number, but not a saved logical
        return int(value)
    return EMPTY_TEXT if value is None or value == "" else value


def _text(value: object) -> str:
    if isinstance(value, list):
        rows = value if isinstance(value[0], list) else [value]
        return "{" + ";".join(",".join(map(_text, row)) for row in rows) + "}"
    if isinstance(value, str):
        pieces = (value[at : at + _LONGEST_TEXT] for at in range(0, len(value) or 1, _LONGEST_TEXT))
        return "&".join('"' + piece.replace('"', '""') + '"' for piece in pieces)
    if isinstance(value, dt.date):
        return f"DATE({value.year},{value.month},{value.day})"
    return "" if value is None else str(value).upper()


def as_formula(value: object) -> Formula:
    """A constant as a formula. None is an argument that is left out, and a flat list is a row."""
    if isinstance(value, Formula):
        return value
    if isinstance(value, Message) and any(isinstance(each, Formula) for each in value.values.values()):
        return _sentence(value)
    value = value_of(value)
    is_row = isinstance(value, list) and not isinstance(value[0], list)
    return Formula(_text(value), [value] if is_row else value)


def _sentence(message: Message) -> Formula:
    """A message whose values are formulas, in its own language's order of words."""
    marked = {name: f"\0{name}\0" if isinstance(each, Formula) else each for name, each in message.values.items()}
    pieces = str(message.kind(**marked)).split("\0")
    parts = [message.values[piece] if at % 2 else as_formula(piece) for at, piece in enumerate(pieces) if piece]
    words = (f"{part.value:.15g}" if isinstance(part.value, float) else str(part.value) for part in parts)
    return Formula("&".join(part.text for part in parts), "".join(words))


def fixed(number: Formula, places: int, times: int = 1) -> Formula:
    """A number as text, with the computer's own separators. TEXT's patterns differ from one language to another."""
    return native(
        f"FIXED(ROUND({times}*({{0}}),{places}),{places})",
        lambda value: f"{round(times * value, places) + 0:,.{places}f}",
        number,
    )


def native(template: str, compute: Callable[..., Any], *arguments: object) -> Formula:
    """The spreadsheet's own formula, with its twin in Python: `native("{0}*{1}", operator.mul, price, face)`."""
    parts = list(map(as_formula, arguments))
    return Formula(template.format(*(part.text for part in parts)), compute(*(part.value for part in parts)))


def spaced(*words: object) -> Formula:
    """Texts with spaces between them, as for a `which` argument."""
    template = '&" "&'.join(["{}"] * len(words))
    return native(template, lambda *texts: " ".join(text or "" for text in texts), *words)


def lookup(table: Formula, header: str, row: int = 1) -> Formula:
    """One cell of a table that a function gives. Row 1 is the first under the header."""
    return native(
        "HLOOKUP({1},{0},{2},FALSE)", lambda rows, *_: rows[row][rows[0].index(header)], table, header, row + 1
    )


def either(test: Formula, then: object, otherwise: object) -> Formula:
    return native("IF({0},{1},{2})", lambda holds, one, other: one if holds else other, test, then, otherwise)
