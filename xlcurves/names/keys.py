"""Keys by which names are compared, so that a spelling never hides a match."""

import datetime as dt
import functools
import re
from collections.abc import Callable

from xlcurves.names.currencies import currency_code
from xlcurves.names.ratings import letter_grade
from xlcurves.names.words import fold, phrase

EVERY_PERIOD = "all"


@functools.lru_cache(maxsize=1 << 16)
def id_key(text: str) -> str:
    """Give what two spellings of one id have in common. A number's leading zeros don't survive a spreadsheet."""
    key = fold(text).replace(" ", "").strip("'\"=")
    digits = re.fullmatch(r"0*([0-9]+?)(?:\.0)?", key)
    return digits[1] if digits else key


_READERS: dict[str, Callable[[str], str | None]] = {"currency": currency_code, "rating": letter_grade, "isin": id_key}


@functools.lru_cache(20_000)
def same_name(column: str, name: str) -> str:
    """Give what two spellings of one currency, rating, id or issuer have in common."""
    key = _READERS.get(column, phrase)(name) if name else ""
    return key or phrase(name)


def currency_key(name: str) -> str:
    return same_name("currency", name)


def period_label(day: dt.date, span: str) -> str:
    """Name the quarter, month, week or day that holds a date."""
    if span == "quarter":
        return f"{day.year}-Q{(day.month + 2) // 3}"
    if span == "week":
        return f"{day.isocalendar().year}-W{day.isocalendar().week:02}"
    if span == "month":
        return day.isoformat()[:7]
    return day.isoformat() if span == "day" else EVERY_PERIOD
