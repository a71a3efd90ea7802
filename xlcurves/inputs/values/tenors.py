"""Tenors as people write them: years as a number, or text such as 6M."""

import functools
import re

import numpy as np

from xlcurves.arrays import DAYS_A_YEAR, Floats
from xlcurves.errors import InputError, OutOfRangeError
from xlcurves.inputs.values.cells import number_from
from xlcurves.inputs.values.raw import quoted
from xlcurves.messages import Message, Text
from xlcurves.messages.values import Values
from xlcurves.names.words import fold, phrase, words_of

LONGEST = 200  # years; more is likely to be a date, or a count of days

TENOR_UNITS = {"years": 1.0, "months": 12.0, "days": DAYS_A_YEAR, "business_days": 252.0}  # in a year
_UNITS_A_YEAR = {
    word: count
    for words, count in [
        ("y yr yrs year years a ano anos an ans jahr jahre год года лет 年", 1),
        ("m mo mos mth mths month months mes meses mois monat monate мес", 12),
        ("w wk wks week weeks semana semanas", DAYS_A_YEAR / 7),
        ("d day days dia dias", DAYS_A_YEAR),
        ("bd du", 252),
    ]
    for word in words.split()
}
_PART = re.compile(r"(\d+(?:[.,]\d{1,2})?|\d+\.\d+)[ -]?([^\W\d_]+) ?")


_UNIT = "|".join(sorted(_UNITS_A_YEAR, key=len, reverse=True))
# A unit of one letter must touch its number, or "2 a 5" would be two years.
_WITHIN = re.compile(rf"(?:\d+(?:[.,]\d+)?(?:[ -](?=[^\W\d]{{2}}))?(?:{_UNIT})(?![^\W\d_]) ?)+")
_RANGE = re.compile(r"\d ?(?:-|to|a|y|and) ?$")
_CODE = re.compile(r"([a-z]+)[ _]?(\d{1,2})")
_UNIT_WORDS = {
    "business_days": r"(?:business|working) days|dias (?:uteis|habiles)|vertices?|du|bd|252",
    "days": r"days?|dias?|dc",
    "months": r"months?|mes(?:es)?",
    "years": r"years?|yrs?|anos?",
}


def _years_of(text: str) -> float | None:
    if text in ("on", "o/n", "overnight"):
        return 1 / DAYS_A_YEAR
    parts = _PART.findall(text)
    if not parts or _PART.sub("", text) or any(unit not in _UNITS_A_YEAR for _, unit in parts):
        return None
    return sum(float(number.replace(",", ".")) / _UNITS_A_YEAR[unit] for number, unit in parts)


def tenor_from(cell: object, name: Text = "tenor") -> float:
    years = _years_of(fold(cell)) if isinstance(cell, str) else None
    if years is None:
        try:
            years = number_from(cell, name)
        except InputError:
            raise InputError(Values.TENOR_EXPECTED(name=name, cell=quoted(cell))) from None
    if not 0 <= years <= LONGEST:
        raise OutOfRangeError(Values.TENOR_OUT_OF_RANGE(name=name, cell=quoted(cell), longest=LONGEST))
    return years


@functools.lru_cache(maxsize=1 << 12)
def tenor_within(text: str, *, coded: bool = False) -> tuple[float, str] | None:
    """The tenor in a label such as "SR_3M" or "Bonos a 5 años", and its other words. `coded` takes DGS10 as years."""
    text = fold(text).replace("_", " ")
    if (years := _years_of(text)) is not None:
        return years, ""
    found = [part for part in _WITHIN.finditer(text) if not _RANGE.search(text[: part.start()])]
    if found and (years := _years_of(found[-1][0])) is not None:
        rest = f"{text[: found[-1].start()]} {text[found[-1].end() :]}"
        return years, " ".join(word for word in words_of(rest) if not word.isdigit())
    if coded and (code := _CODE.fullmatch(text)) and int(code[2]):
        return (int(code[2]) / _UNITS_A_YEAR[code[1]], "") if code[1] in _UNITS_A_YEAR else (float(code[2]), code[1])
    return None


def stated_tenor_unit(header: str) -> str | None:
    return next((unit for unit, words in _UNIT_WORDS.items() if re.search(rf"\b(?:{words})\b", phrase(header))), None)


def likely_tenor_unit(tenors: Floats) -> str:
    """What bare numbers count. Markets quote whole years, or the round numbers of months or of days."""
    tenors = np.unique(tenors[tenors > 0])
    if len(tenors) < 3 or (tenors % 1).any() or tenors[-1] < 24:
        return "years"
    long = tenors[tenors > 12]
    if not (long % 6).any() and {12, 24, 36} & set(tenors) and (tenors[-1] >= 60 or len(long) > 1):
        return "months"
    if len(tenors) >= 120 and np.median(np.diff(tenors)) == 1:  # every year, month or day
        return "years" if tenors[-1] <= LONGEST else "months" if tenors[-1] <= 1200 and tenors[-1] % 60 == 0 else "days"
    if (tenors > LONGEST).sum() > 1 or ({90, 91, 180, 182} & set(tenors) and tenors[-1] > 10 * len(tenors)):
        return "business_days" if np.mean(long % 21 == 0) > 0.8 else "days"
    return "years"


def in_years(tenor: float) -> Message:
    """A plural goes by a whole number, and any fraction of years is many."""
    return Values.YEARS(years=tenor, count=tenor if tenor % 1 == 0 else 2)
