"""The rows of a long table as a worksheet's own XML, which XlsxWriter takes several times as long to write."""

import datetime as dt
import math
import re
from collections.abc import Callable, Iterable, Sequence
from itertools import chain, repeat
from xml.sax.saxutils import escape

from xlsxwriter.utility import xl_col_to_name

from xlcurves.xlsx.formulas import Formula

DAY_ZERO = {1900: dt.datetime(1899, 12, 30), 1904: dt.datetime(1904, 1, 1)}
_KEYS = {str, float, int, bool, dt.date, type(None)}  # kinds of cell that may be looked up by value
_LONGEST_TEXT = 32_767
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9a-fA-F]{4}_)")


def _content(cell: object, day_zero: dt.datetime) -> str:
    """What follows a cell's place and style."""
    if isinstance(cell, float):
        # A spreadsheet may cut a longer number, and its seal would then break.
        return f"><v>{cell:.15g}</v></c>" if math.isfinite(cell) else "/>"
    if isinstance(cell, str) and cell:
        text = _UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", escape(cell[:_LONGEST_TEXT]))
        return f' t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'
    if isinstance(cell, bool):
        return f' t="b"><v>{cell:d}</v></c>'
    if isinstance(cell, int):
        return f"><v>{cell:d}</v></c>"
    if isinstance(cell, Formula):
        return f"><f>{escape(cell.text)}</f><v>{cell.value:.15g}</v></c>"
    if isinstance(cell, dt.date):
        moment = cell if isinstance(cell, dt.datetime) else dt.datetime.combine(cell, dt.time())
        if moment.year <= day_zero.year + 1:  # spreadsheets disagree on their first days
            return _content(str(cell), day_zero)
        return _content((moment - day_zero) / dt.timedelta(1), day_zero)
    return "/>"


def as_texts(cells: Sequence[object], text_of: Callable[[object], str], number: str) -> list[str]:
    """`text_of` each cell, worked out once for each value. `number` is the % pattern that it has for a finite float."""
    kinds = set(map(type, cells))
    # True, 1 and 1.0 would be one key.
    if not kinds <= _KEYS or len(kinds & {bool, int, float}) > 1:
        return list(map(text_of, cells))
    distinct = dict.fromkeys(cells)
    numbers = [cell + 0.0 for cell in distinct if type(cell) is float and cell - cell == 0] if float in kinds else []
    texts: dict[object, str] = dict(
        zip(numbers, (f"{number}\0" * len(numbers) % tuple(numbers)).split("\0"), strict=False)
    )
    texts |= {cell: text_of(cell) for cell in distinct.keys() - texts.keys()}
    return list(map(texts.__getitem__, cells))


def rows_xml(first: int, columns: Sequence[Sequence[object]], styles: Sequence[Iterable[str]], date_system: int) -> str:
    """Rows from `first`, counted from 0. `styles` has, for each column, each cell's number in the file's styles."""
    numbers = list(map(str, range(first + 1, first + len(columns[0]) + 1)))
    day_zero = DAY_ZERO[date_system]
    pieces: list[Iterable[str]] = [repeat('<row r="'), numbers, repeat('">')]
    for at, (cells, own_styles) in enumerate(zip(columns, styles, strict=True)):
        pieces += [repeat(f'<c r="{xl_col_to_name(at)}'), numbers, repeat('" s="'), own_styles]
        pieces.append(as_texts(cells, lambda cell: '"' + _content(cell, day_zero), '"><v>%.15g</v></c>'))
    return "".join(chain.from_iterable(zip(*pieces, repeat("</row>"), strict=False)))
