"""Cell values, between Calc's form and the engine's."""

from __future__ import annotations

import math
import struct
from typing import Any

TALL = 65_535  # a range of more rows than this stands for "down to the end of the data"
# Calc keeps an error as a NaN that has the error's number in its low bits.
ERROR_NUMBERS = {
    "#NUM!": 503,
    "#VALUE!": 519,
    "#NULL!": 521,
    "#REF!": 524,
    "#NAME?": 525,
    "#DIV/0!": 532,
    "#N/A": 32767,
}
_ERROR_TEXTS = {number: text for text, number in ERROR_NUMBERS.items()}
_NAN_BITS = 0x7FF8 << 48


def error_text(number: int) -> str:
    """Excel's name for one of Calc's errors."""
    return _ERROR_TEXTS.get(number, "#VALUE!")


def to_calc(value: Any) -> Any:
    if isinstance(value, str) and value in ERROR_NUMBERS:
        return struct.unpack("<d", struct.pack("<Q", _NAN_BITS | ERROR_NUMBERS[value]))[0]
    # Calc can't read a boolean in an add-in's array, and silently repeats the number before it.
    return float(value) if isinstance(value, bool) else value


def from_calc(value: Any) -> Any:
    """An argument that Calc passed by value: a number, text, or rows of them."""
    if isinstance(value, tuple):
        height, blank = len(value), ("",) * len(value[0])
        while len(value) > TALL and height > 2 and value[height - 1] == blank:
            height -= 1
        rows = [[from_calc(cell) for cell in row] for row in value[:height]]
        return single_or_rows(rows)
    if isinstance(value, float) and math.isnan(value):
        return error_text(struct.unpack("<Q", struct.pack("<d", value))[0] & 0xFFFF)
    return None if value == "" else value


def single_or_rows(rows: list[list[Any]]) -> Any:
    return rows[0][0] if len(rows) == 1 and len(rows[0]) == 1 else rows
