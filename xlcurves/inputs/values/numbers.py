"""Numbers as people write them. Which mark is the decimal one is settled by a column, not by a cell."""

import contextlib
import decimal
import functools
import math
import numbers
import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

import numpy as np
import pandas as pd

from xlcurves.arrays import Bools, Floats
from xlcurves.inputs.values.raw import Raw, distinct, is_missing
from xlcurves.names.currencies import is_currency
from xlcurves.names.words import fold

_UNIT = r"[^\d\s.,+()%-]+\.?"
_NUMBER = re.compile(
    rf"(?P<lead>[-+(]?) ?(?P<before>{_UNIT})? ?(?P<sign>[-+(]?) ?"
    r"(?P<digits>[.,]?[0-9][0-9.,'’ ]*?)(?P<exponent>e[-+]?[0-9]{1,3})?"
    rf" ?(?P<percent>%?) ?(?P<after>{_UNIT})? ?(?P<trail>[-)]?)(?P<late_percent>%?)"
)
_PLAIN = re.compile(r"-?[0-9]+(?:(?P<mark>[.,])[0-9]*)?")
_ONE_GROUP = re.compile(r"-?[1-9][0-9]{0,2}[.,][0-9]{3}")


def _pattern(point: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<mark>[{thousands}'’ ])(?:\d{{3}}(?P=mark))*\d{{3}}"
    lakhs = r"[1-9]\d?,(?:\d\d,)+\d{3}"
    return re.compile(rf"(?P<whole>\d*|{grouped}|{lakhs})(?:[{point}](?P<fraction>\d*))?")


_WITH_POINT, _WITH_COMMA = _pattern(".", ","), _pattern(",", ".")


class NumberReading(NamedTuple):
    """A cell's value if the point marks decimals, and if the comma does; NaN where it can't be read so."""

    with_point: float
    with_comma: float
    percent: bool = False  # it had a percent sign, and was divided by 100


_UNREADABLE = NumberReading(math.nan, math.nan)


def reading(cell: object) -> NumberReading:
    if isinstance(cell, str):
        return _text_reading(cell)
    if isinstance(cell, numbers.Real | decimal.Decimal) and not isinstance(cell, bool | np.timedelta64):
        with contextlib.suppress(OverflowError, ValueError):
            return NumberReading(float(cell), float(cell)) if math.isfinite(cell) else _UNREADABLE
    return _UNREADABLE


def _text_reading(text: str) -> NumberReading:
    if len(text) > 60:
        return _UNREADABLE
    if plain := _PLAIN.fullmatch(text):  # by far the commonest, so it has a short way
        if not plain["mark"]:
            return NumberReading(float(text), float(text))
        decimals = float(text.replace(",", "."))
        thousands = float(text.replace(plain["mark"], "")) if _ONE_GROUP.fullmatch(text) else math.nan
        return NumberReading(decimals, thousands) if plain["mark"] == "." else NumberReading(thousands, decimals)
    if any(unicodedata.category(mark) == "No" for mark in text):  # 101¹ has a footnote, and is not 1011
        return _UNREADABLE
    parts = _NUMBER.fullmatch(fold(text))
    if not parts or not all(is_currency(unit) for unit in (parts["before"], parts["after"]) if unit):
        return _UNREADABLE
    signs = parts["lead"] + parts["sign"] + parts["trail"]
    if signs not in ("", "+", "-", "()"):
        return _UNREADABLE
    percent = bool(parts["percent"] or parts["late_percent"])
    power = int((parts["exponent"] or "e0")[1:]) - 2 * percent
    sign = "-" if signs in ("-", "()") else ""

    def value(style: re.Pattern[str]) -> float:
        digits = style.fullmatch(parts["digits"].strip())
        if not digits or (parts["exponent"] and digits["mark"]):
            return math.nan
        number = float(f"{sign}0{re.sub(r'[^0-9]', '', digits['whole'])}.{digits['fraction'] or 0}e{power}")
        return number if math.isfinite(number) else math.nan

    return NumberReading(value(_WITH_POINT), value(_WITH_COMMA), percent)


@dataclass(frozen=True)
class NumberReadings:
    """The readings of a column's cells."""

    with_point: Floats
    with_comma: Floats
    percent: Bools
    missing: Bools

    @classmethod
    def of(cls, column: Raw, jargon: Callable[[str], NumberReading] | None = None) -> "NumberReadings":
        """`jargon` is tried on any text that is no ordinary number."""
        if column.dtype == object and pd.api.types.infer_dtype(column) in (
            "floating",
            "integer",
            "mixed-integer-float",
        ):
            with contextlib.suppress(TypeError, OverflowError):
                column = column.astype(float)
        if column.dtype.kind in "fiu":
            values = np.where(np.isfinite(column), column, np.nan).astype(float)
            return cls(values, values, np.zeros(len(column), dtype=bool), np.isnan(column))
        codes, cells = distinct(column)
        found = np.fromiter(chain.from_iterable(map(reading, cells)), float).reshape(-1, 3)
        missing = np.zeros(len(cells), dtype=bool)
        for at in np.flatnonzero(np.isnan(found[:, :2]).all(axis=1)).tolist():
            missing[at] = is_missing(cell := cells[at])
            if jargon and isinstance(cell, str) and len(cell) < 60:
                found[at] = jargon(cell)
        with_point, with_comma, percent = found.T
        return cls(with_point[codes], with_comma[codes], percent[codes] > 0, missing[codes])

    @functools.cached_property
    def ambiguous(self) -> Bools:
        """Cells such as 1.250, which have two values."""
        return np.asarray(np.abs(self.with_point - self.with_comma) > 0)

    @functools.cached_property
    def votes(self) -> tuple[int, int]:
        """How many cells can only have a decimal point, and how many only a decimal comma."""
        point, comma = ~np.isnan(self.with_point), ~np.isnan(self.with_comma)
        return int((point & ~comma).sum()), int((comma & ~point).sum())

    def values(self, mark: str) -> Floats:
        """The values with this decimal mark. A cell that only makes sense with the other one is read with that."""
        first, second = (self.with_comma, self.with_point) if mark == "comma" else (self.with_point, self.with_comma)
        return np.where(np.isnan(first), second, first)


def winning_mark(votes: list[tuple[int, int]]) -> str | None:
    """The decimal mark, if nearly all the cells that show theirs agree."""
    point, comma = (sum(counts[side] for counts in votes) for side in (0, 1))
    return "point" if point > 9 * comma else "comma" if comma > 9 * point else None
