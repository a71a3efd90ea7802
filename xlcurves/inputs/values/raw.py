"""Cells before they mean anything: blanks, errors, text, and the distinct values of a column."""

import datetime as dt
import math
import re
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from xlcurves.arrays import Ints, Objects
from xlcurves.messages import Text
from xlcurves.messages.values import Values
from xlcurves.names.words import fold, stands_for_blank, tidy

Raw: TypeAlias = NDArray[Any]  # one column: objects, or a DataFrame's own numbers or dates

# The file readers put these where a file has a fault that no cell shows.
UNSAVED_FORMULA = "#FORMULA WITH NO SAVED VALUE!"
TOO_MANY_FIELDS = "#MORE FIELDS THAN HEADERS!"

_USUALLY_DISTINCT = 4096

_ERROR = re.compile(
    r"#[¡¿]?[^\W\d][\w/ ]*[!?]|#n/[adv]\b(?! n/a$| field not applicable$).*|#nv|#н/д|#getting_data|#{3,}|err:\d{3}"
)


def is_blank(cell: object) -> bool:
    if isinstance(cell, str):
        return not cell or not tidy(cell)
    if isinstance(cell, float | np.floating):
        return math.isnan(cell)
    return cell is None or cell is pd.NaT or cell is pd.NA or (isinstance(cell, np.datetime64) and bool(np.isnat(cell)))


def is_missing(cell: object) -> bool:
    """Blank, or a mark that people write for a blank, such as N/A or a dash."""
    return stands_for_blank(cell) if isinstance(cell, str) else is_blank(cell)


def is_error(cell: object) -> bool:
    """A spreadsheet's error value, in any of its languages."""
    return isinstance(cell, str) and _ERROR.fullmatch(fold(cell)) is not None


def text_of(cell: object) -> str:
    """The cell as the user sees it, on one line."""
    if isinstance(cell, str):
        return tidy(cell)
    if is_blank(cell):
        return ""
    if isinstance(cell, bool | np.bool_):
        return str(cell).upper()
    if isinstance(cell, float | np.floating):
        return f"{cell:.0f}" if float(cell).is_integer() and abs(float(cell)) < 1e16 else f"{cell:.15g}"
    if isinstance(cell, dt.date | np.datetime64):
        return str(cell)[:10]
    return tidy(str(cell))


def quoted(cell: object) -> Text:
    """The cell, for a message."""
    text = text_of(cell)
    return f"'{text if len(text) <= 60 else text[:57] + '...'}'" if text else Values.BLANK()


def objects(cells: list[Any] | tuple[Any, ...]) -> Objects:
    return np.fromiter(cells, dtype=object, count=len(cells))


def distinct(column: Raw) -> tuple[Ints, list[object]]:
    """Each cell's place in a list of the column's distinct values. The list ends with None, for the blanks."""
    if column.dtype != object:
        return _by_value(column)
    # A long column is often the same few objects, whose addresses are far quicker to compare than their text.
    addresses = np.frombuffer(column.tobytes(), dtype=np.intp)
    if len(column) < _USUALLY_DISTINCT or len(pd.unique(addresses[:_USUALLY_DISTINCT])) > _USUALLY_DISTINCT / 3:
        return _by_value(column)
    alike, examples = alike_rows(addresses)
    codes, values = _by_value(column[examples])
    return codes[alike], values


def alike_rows(keys: NDArray[np.integer]) -> tuple[Ints, Ints]:
    """A number for each row's key, in order of first appearance; and for each number, a row that has it."""
    alike, found = pd.factorize(keys, size_hint=_USUALLY_DISTINCT)
    examples = np.empty(len(found), dtype=np.int64)
    examples[alike] = np.arange(len(keys))
    return alike.astype(np.int64, copy=False), examples


def _by_value(column: Raw) -> tuple[Ints, list[object]]:
    try:
        codes, values = pd.factorize(column)
        # True and 1 hash alike, and must not be read alike.
        mistakable = column.dtype == object and any(type(value) is not str and value in (0, 1) for value in values)
        mistakable = mistakable and not {bool, np.bool_}.isdisjoint(map(type, column))
    except (TypeError, ValueError, ArithmeticError):  # a cell that can't be hashed or compared
        mistakable = True
    if mistakable:
        plain = (str, int, float, dt.date)
        codes, values = pd.factorize(
            objects([cell if type(cell) in plain else None if is_blank(cell) else _plain(cell) for cell in column])
        )
    return np.where(codes < 0, len(values), codes).astype(np.int64), [*values, None]


def _plain(cell: object) -> object:
    is_typed = isinstance(cell, np.integer | np.floating | np.datetime64 | dt.date)
    return cell if is_typed and not isinstance(cell, np.timedelta64) else text_of(cell)
