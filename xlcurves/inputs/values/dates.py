"""Dates as people write them. Whether the day or the month comes first is settled by a column, not by a cell."""

import datetime as dt
import math
import re
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

import numpy as np
import pandas as pd

from xlcurves.arrays import Bools, Dates, Floats
from xlcurves.inputs.values.numbers import reading as number_reading
from xlcurves.inputs.values.raw import Raw, distinct, is_blank, is_missing
from xlcurves.names.words import fold

_EPOCH = dt.date(1970, 1, 1).toordinal()
_EARLIEST, _LATEST = (dt.date(*day).toordinal() - _EPOCH for day in ((1900, 1, 1), (9999, 12, 31)))
_SERIAL_OF_EPOCH = {1900: 25569, 1904: 24107}
_LEAST_SERIAL = 10_000  # in 1927: anything less is a year, a count or a price in the wrong place
_CENTURY_TURNS = 80

_MONTH_NAMES = (
    "january enero janeiro",
    "february febrero fevereiro",
    "march marzo marco",
    "april abril",
    "may mayo maio",
    "june junio junho",
    "july julio julho",
    "august agosto",
    "september septiembre setiembre setembro",
    "october octubre outubro",
    "november noviembre novembro",
    "december diciembre dezembro",
)
_MONTHS = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES, start=1)
    for name in names.split()
    for length in (3, 4, len(name))
}
_TIME = re.compile(
    r"(?:t|,? )\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]\.? ?m\.?)? ?(?:z|utc|gmt|hs?)? ?(?:[-+][\d:]+)?$"
)
_WEEKDAY = re.compile(
    r"(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?|lunes|martes|miercoles|jueves|viernes"
    r"|sabado|domingo|(?:segunda|terca|quarta|quinta|sexta)(?:-feira)?)\b[., ]*"
)
_FILLER = re.compile(r"\b(?:de|del|of)\b|(?<=\d)(?:st|nd|rd|th|o|°)\b")
_ISO = re.compile(r"([0-9]{4})-([0-9]{2})-([0-9]{2})")
_FIGURES = re.compile(r"([0-9]{1,4}) ?([-/. ]) ?([0-9]{1,2}) ?\2 ?([0-9]{1,4})\.?")


class DateReading(NamedTuple):
    """A cell's day, counted from 1970, in each order of writing; NaN where it can't be read so."""

    dmy: float
    mdy: float
    ymd: float
    form: int = 0


TYPED, SERIAL, SPELLED, FIGURES, SHORT_YEAR = 1, 2, 4, 8, 16  # FIGURES: the order matters, as in 03/04/2025
_UNREADABLE = DateReading(math.nan, math.nan, math.nan)


def _certain(day: float, form: int) -> DateReading:
    return DateReading(day, day, day, form) if _EARLIEST <= day <= _LATEST else _UNREADABLE


def _day(year: str, month: int | str, day: str) -> float:
    if len(year) not in (2, 4) or len(day) > 2:
        return math.nan
    century = 0 if len(year) == 4 else 2000 if int(year) < _CENTURY_TURNS else 1900
    try:
        days = dt.date(century + int(year), int(month), int(day)).toordinal() - _EPOCH
    except ValueError:
        return math.nan
    return days if days >= _EARLIEST else math.nan


def reading(cell: object, date_system: int) -> DateReading:
    if isinstance(cell, dt.date) and not pd.isna(cell):
        return _certain(cell.toordinal() - _EPOCH, TYPED)
    if is_blank(cell):
        return _UNREADABLE
    if isinstance(cell, str) and (iso := _ISO.fullmatch(cell)):  # the commonest, so it has a short way
        return _certain(_day(*iso.groups()), SPELLED)
    if isinstance(cell, np.datetime64):
        return _certain(float(cell.astype("datetime64[D]").astype(np.int64)), TYPED)
    if isinstance(cell, str) and not re.fullmatch(r"[0-9]+(?:[.,][0-9]+)?", fold(cell)):
        return _text_reading(fold(cell)) if len(cell) < 80 else _UNREADABLE
    number = float(fold(cell).replace(",", ".")) if isinstance(cell, str) else number_reading(cell).with_point
    if 19000101 <= number <= 99991231 and number.is_integer():
        digits = f"{number:.0f}"
        day = _day(digits[:4], digits[4:6], digits[6:])
        return _certain(day, SPELLED) if digits < "23" or digits == "99991231" else _UNREADABLE
    # Six digits would be a day after the year 2173, and are more likely ddmmyy.
    if _LEAST_SERIAL <= number < 100_000 or number == _LATEST + _SERIAL_OF_EPOCH[date_system]:
        return _certain(math.floor(number) - _SERIAL_OF_EPOCH[date_system], SERIAL)
    return _UNREADABLE


def _text_reading(text: str) -> DateReading:
    text = _TIME.sub("", text).strip()
    if figures := _FIGURES.fullmatch(text):
        first, _, middle, last = figures.groups()
        if len(first) == 4:
            return _certain(_day(first, middle, last), SPELLED)
        dmy, mdy = _day(last, middle, first), _day(last, first, middle)
        if len(last) == 4:
            return DateReading(dmy, mdy, math.nan, FIGURES)
        return DateReading(dmy, mdy, _day(first, middle, last), FIGURES | SHORT_YEAR)
    if re.fullmatch(r"[0-9]{8}", text):
        return reading(text, 1900)
    if weekday := _WEEKDAY.match(text):
        return _text_reading(text[weekday.end() :])
    parts = re.findall(r"[0-9]+|[^\s0-9.,/'-]+", _FILLER.sub(" ", text))
    months = [_MONTHS[part] for part in parts if part in _MONTHS]
    numbers = [part for part in parts if part.isascii() and part.isdigit()]
    if (len(parts), len(months), len(numbers)) != (3, 1, 2):
        return _UNREADABLE
    day, year = sorted(numbers, key=len)
    return _certain(_day(year, months[0], day), SPELLED | (SHORT_YEAR if len(year) == 2 else 0))


_DATE_IN_TEXT = re.compile(
    r"(?<![0-9])(?:[0-9]{4}[-/._]?[0-9]{2}[-/._]?[0-9]{2}|[0-9]{1,2}[-/._][0-9]{1,2}[-/._][0-9]{4}"
    r"|[0-9]{1,2}(?: de |[ -])[a-z]{3,10}\.?(?: del? |[ -])[0-9]{4}|[a-z]{3,9}\.? [0-9]{1,2},? [0-9]{4})(?![0-9])"
)


def month_end(text: str) -> dt.date | None:
    """The last day of a month that is written as 2025-03, 2025M03, 03/2025 or Mar 2025."""
    if figures := re.fullmatch(r"([12]\d{3})[-/m](\d\d)|(\d\d?)[-/]([12]\d{3})", fold(text)):
        month, year = sorted(filter(None, figures.groups()), key=len)
        first = _day(year, month, "1")
    else:
        first = reading(f"1 {text}", 1900).dmy if re.fullmatch(r"[^\d]+\d{4}", text) else math.nan
    return None if math.isnan(first) else pd.Timestamp(int(first), unit="D").to_period("M").end_time.date()


def is_date(cell: object) -> bool:
    return not all(map(math.isnan, reading(cell, 1900)[:3]))


def dates_within(cell: object) -> list[object]:
    """The dates in a title or in a file's name, each as a cell."""
    if not isinstance(cell, str):
        return [cell] if reading(cell, 1900).form == TYPED else []
    found = [text.replace("_", "-") for text in _DATE_IN_TEXT.findall(fold(cell))]
    return [text for text in found if is_date(text)]


@dataclass(frozen=True)
class DateReadings:
    """The readings of a column's cells."""

    by_order: dict[str, Floats]
    form: np.ndarray
    missing: Bools

    @classmethod
    def of(cls, column: Raw) -> "DateReadings":
        """Serial numbers are counted from 1900."""
        if column.dtype.kind == "M":
            days = column.astype("datetime64[D]").astype(np.int64).astype(float)
            days[(days < _EARLIEST) | (days > _LATEST)] = np.nan
            return cls(dict.fromkeys(("dmy", "mdy", "ymd"), days), np.full(len(days), TYPED), np.isnat(column))
        codes, cells = distinct(column)
        dmy, mdy, ymd, form = (
            np.fromiter(chain.from_iterable(reading(cell, 1900) for cell in cells), float).reshape(-1, 4).T
        )
        missing = form == 0
        missing[missing] = [is_missing(cells[at]) for at in np.flatnonzero(missing)]
        by_order = {"dmy": dmy[codes], "mdy": mdy[codes], "ymd": ymd[codes]}
        return cls(by_order, form.astype(np.int64)[codes], missing[codes])

    @property
    def ambiguous(self) -> Bools:
        return np.asarray(np.abs(self.by_order["dmy"] - self.by_order["mdy"]) > 0)

    def only(self, order: str) -> Bools:
        """The cells that can be read day first and not month first, or the reverse."""
        other = self.by_order["mdy" if order == "dmy" else "dmy"]
        return ~np.isnan(self.by_order[order]) & np.isnan(other)

    def written(self, form: int) -> Bools:
        return np.asarray(self.form & form > 0)

    def dates(self, order: str) -> Dates:
        dates = self.by_order[order].astype("datetime64[D]")
        if order == "ymd":  # a year of four digits at the end shows that this cell isn't so written
            return np.where(np.isnat(dates) & ~self.written(SHORT_YEAR), self.dates_in_any_order(), dates)
        return dates

    def dates_in_any_order(self) -> Dates:
        """The dates of the cells that have only one."""
        days = np.where(self.ambiguous, np.nan, np.fmax(self.by_order["dmy"], self.by_order["mdy"]))
        return days.astype("datetime64[D]")
