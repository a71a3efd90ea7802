"""The rows of a long table as a worksheet's own XML, which XlsxWriter takes several times as long to write."""

import datetime as dt
import math
import re
from collections.abc import Sequence
from itertools import count, repeat
from xml.sax.saxutils import escape

from xlsxwriter.utility import xl_col_to_name

from xlcurves.xlsx.columns import Column
from xlcurves.xlsx.formulas import Formula

DAY_ZERO = {1900: dt.datetime(1899, 12, 30), 1904: dt.datetime(1904, 1, 1)}
_LONGEST_TEXT = 32_767
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9a-fA-F]{4}_)")


def _content(cell: object, day_zero: dt.datetime) -> str:
    """What follows a cell's place and style."""
    if isinstance(cell, float):
        # A spreadsheet may cut a longer number, and its seal would then break.
        return f"><v>{cell:.15g}</v></c>" if math.isfinite(cell) else "/>"
    if isinstance(cell, str) and cell:
        text = _UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", escape(cell[:_LONGEST_TEXT]))
        spaces = "" if cell == " ".join(cell.split()) else ' xml:space="preserve"'
        return f' t="inlineStr"><is><t{spaces}>{text}</t></is></c>'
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


def rows_xml(first: int, columns: Sequence[Column], styles: Sequence[str | list[str]], date_system: int) -> str:
    """Rows from `first`, counted from 0. A column has one number in the file's styles, or a list with each cell's.

    A row is cut into pieces wherever its own number goes, so that like cells in any row share a piece.
    """
    endings = [*(f'<c r="{xl_col_to_name(at)}' for at in range(1, len(columns))), "</row>"]
    pieces = [_pieces(*each, DAY_ZERO[date_system]) for each in zip(columns, styles, endings, strict=True)]
    rows = zip(repeat('<row r="'), repeat('"><c r="A'), *pieces, strict=False)
    return "".join(map(str.join, map(str, count(first + 1)), rows))


def _pieces(column: Column, style: str | list[str], ending: str, day_zero: dt.datetime) -> list[str]:
    """Each cell, from after its row's number up to the next cell's."""
    opening = f'" s="{style}"' if isinstance(style, str) else ""
    texts = column.texts(
        lambda cell: opening + _content(cell, day_zero) + ending, f"{opening}><v>", f"</v></c>{ending}"
    )
    return texts if isinstance(style, str) else [f'" s="{own}"{text}' for own, text in zip(style, texts, strict=True)]
