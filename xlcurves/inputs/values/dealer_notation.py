"""Numbers as dealers write them, which mean one thing in one kind of column and nothing in any other."""

import math
import re
import unicodedata

from xlcurves.inputs.values.numbers import NumberReading, reading
from xlcurves.names.words import fold

_FRACTION = re.compile(r"(?:([0-9]{1,3})[ -])?([0-9]{1,3})[/⁄](2|4|8|16|32|64|128|256) ?(%?)")
_TICKS = re.compile(r"([0-9]{2,3})-([0-2][0-9]|3[01])([0-7+]?)")
_A_YEAR = re.compile(r" ?(?:a\.? ?a\.?|p\.? ?a\.?|e\.? ?a\.?|anual|annual|fij[oa]|fix[oa]|fixed)$")
_MULTIPLE = re.compile(r"(.*?[0-9]) ?(k|mil|mm?|mn|mln|mio|bn?|mmm)?\+?")
_MULTIPLES = {None: 1, "k": 1e3, "mil": 1e3, "b": 1e9, "bn": 1e9, "mmm": 1e9}
_NONE = NumberReading(math.nan, math.nan)


def _fraction(text: str) -> NumberReading:
    """4 1/2 or 4½."""
    spaced = "".join(f" {mark}" if unicodedata.category(mark) == "No" else mark for mark in text)
    parts = _FRACTION.fullmatch(fold(spaced))
    if not parts or int(parts[2]) >= int(parts[3]):
        return _NONE
    value = (int(parts[1] or 0) + int(parts[2]) / int(parts[3])) / (100 if parts[4] else 1)
    return NumberReading(value, value, bool(parts[4]))


def price_reading(text: str) -> NumberReading:
    """In 32nds: 99-08 is 99.25, 99-08+ has half a 32nd more, and 99-082 two eighths of one."""
    if not (parts := _TICKS.fullmatch(fold(text))):
        return _fraction(text)
    value = int(parts[1]) + (int(parts[2]) + int(parts[3].replace("+", "4") or 0) / 8) / 32
    return NumberReading(value, value)


def rate_reading(text: str) -> NumberReading:
    """4 1/2, 12,5% a.a., or zero."""
    if re.fullmatch(r"(?:cupo[nm] )?[zc]ero(?:[ -]c(?:ou|u)po[nm])?", fold(text)):
        return NumberReading(0, 0)
    bare = _A_YEAR.sub("", fold(text))
    return _fraction(text) if bare == fold(text) else reading(bare)


def size_reading(text: str) -> NumberReading:
    """250K, 1.5M, or 5MM+ for a trade whose size is capped."""
    if not text.isascii() or not (parts := _MULTIPLE.fullmatch(fold(text))):
        return _NONE
    with_point, with_comma, _ = reading(parts[1])
    multiple = _MULTIPLES.get(parts[2], 1e6)
    return NumberReading(with_point * multiple, with_comma * multiple)
