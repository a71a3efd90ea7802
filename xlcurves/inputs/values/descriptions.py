"""A bond's coupon and maturity, from a description such as ACME 7 1/4 06/15/27."""

import functools
import re
import unicodedata
from typing import NamedTuple

from xlcurves.inputs.values.dates import is_date
from xlcurves.inputs.values.dealer_notation import rate_reading
from xlcurves.names.words import fold

# India's depositories write a month in two letters.
_SHORT_MONTHS = ("jn", "fb", "mr", "ap", "my", "ju", "jl", "ag", "sp", "ot", "nv", "dc")
_DATE = re.compile(
    r"(?<![\d/])(?:\d{4}-\d\d-\d\d|\d{1,2}(?P<mark>[/.-])\d{1,2}(?P=mark)(?:\d{4}|\d\d)"
    r"|(?P<day>\d{1,2})[ -]?(?P<month>[a-z]{2,9})[ -]?(?P<year>20\d\d|\d\d)|[a-z]{3,9} \d{1,2},? \d{4})(?![\d/]|[.,]\d)"
)
_RATE = r"(?<![\w./,-])(\d{1,2} \d{1,2}/\d{1,2}|\d{1,2}/\d{1,2}|\d{1,2}(?:[.,]\d+)?)"
_WITH_PERCENT = re.compile(rf"{_RATE} ?%")
_BEFORE_DATE = re.compile(
    rf"(?<!\bsr )(?<!series )(?<!serie )(?<!class )(?<!\btr )(?<!\bop ){_RATE} ?(?:[a-z]{{2,5}}\.? ?)?$"
)


class Described(NamedTuple):
    coupon: float | None  # in percent
    maturity: str | None  # as written, since only a whole column shows whether the day comes first


@functools.lru_cache(maxsize=1 << 14)
def terms_in(description: str) -> Described:
    spaced = "".join(f" {mark}" if unicodedata.category(mark) == "No" else mark for mark in description[:200])
    text = fold(spaced).replace("⁄", "/")
    found = [(at, date) for at in range(len(text)) if (date := _date_at(text, at))]
    # The first date that follows a number is the maturity. Any later one is a call, or a note.
    at, maturity = next(
        ((at, date) for at, date in found if _BEFORE_DATE.search(text[:at])), found[0] if found else (0, None)
    )
    rate = _WITH_PERCENT.search(text) or _BEFORE_DATE.search(text[:at])
    return Described(_percent(rate[1]) if rate else None, maturity)


def _date_at(text: str, at: int) -> str | None:
    if not (parts := _DATE.match(text, at)):
        return None
    date = parts[0]
    if parts["month"] in _SHORT_MONTHS:
        date = f"20{parts['year'][-2:]}-{_SHORT_MONTHS.index(parts['month']) + 1:02}-{int(parts['day']):02}"
    return date if is_date(date) else None


def _percent(text: str) -> float | None:
    rate = rate_reading(text).with_point if "/" in text else float(text.replace(",", "."))
    return rate if rate <= 60 else None
