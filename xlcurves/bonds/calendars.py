"""Months, and the days on which a market is open."""

import contextlib
import datetime as dt
import functools
import re
import warnings
from collections.abc import Collection
from typing import NamedTuple

import numpy as np
import pandas as pd

from xlcurves.arrays import DAYS_A_YEAR, Bools, Dates, Floats, Ints
from xlcurves.errors import InputError
from xlcurves.messages.bonds import Payments

NO_DATE: np.datetime64 = np.datetime64("NaT", "D")
A_DAY: np.timedelta64 = np.timedelta64(1, "D")
BRAZIL = ("BR",)  # the home of business days/252

# Looking a month up is many times quicker than numpy's own conversions. These run from 1870 to beyond 9999.
_MONTHS = range(-1_200, 97_000)
_FIRST_DAYS = np.arange(_MONTHS.start, _MONTHS.stop).astype("datetime64[M]").astype("datetime64[D]").view(np.int64)
_YEARS = range(1980, 2101)
NATIONAL = ":NATIONAL"  # after a country's code: its national holidays alone, and Saturday and Sunday
_WEEKEND = frozenset({5, 6})


class _Banks(NamedTuple):
    """Where a country's banks close on other days than the library's public and bank holidays."""

    place: str = ""  # the financial centre, or the exchange
    categories: tuple[str, ...] = ("public", "bank")
    days: tuple[str, ...] = ()  # each year, as month and day
    from_easter: tuple[int, ...] = ()
    open_from_easter: tuple[int, ...] = ()


# Each is checked against QuantLib's settlement calendar.
_BANKS = {
    "AU": _Banks("AU-NSW"),
    "BR": _Banks("BVMF"),
    "CA": _Banks("CA-ON", ("public", "government", "optional"), open_from_easter=(1,)),
    "CH": _Banks("CH-ZH", days=("01-02",)),
    "DE": _Banks(days=("12-24",), from_easter=(60,)),
    "DK": _Banks(days=("06-05", "12-24", "12-31"), from_easter=(40,)),
    "GB": _Banks("GB-ENG"),
    "HK": _Banks(categories=("public", "optional")),
    "ID": _Banks(categories=("public", "government")),
    "IN": _Banks("IN-MH", days=("04-01",)),
    "MX": _Banks(days=("11-02", "12-12"), from_easter=(-3, -2)),
    "NO": _Banks(days=("12-24",)),
    "NZ": _Banks("NZ-WGN"),
    "SE": _Banks(categories=("public", "de_facto"), days=("12-24", "12-31")),
    "UK": _Banks("GB-ENG"),
}


def day_numbers(dates: Dates) -> Floats:
    """Days since 1970, with NaN for a missing date."""
    return (dates - np.datetime64(0, "D")) / A_DAY


def years_after(dates: Dates | np.datetime64, years: Floats) -> Dates:
    """Give the days that are so many years of 365 days later."""
    return np.asarray(dates + np.round(years * DAYS_A_YEAR).astype(np.int64).astype("timedelta64[D]"))


def days_between(start: Dates | np.datetime64, end: Dates) -> Floats:
    return (end - start) / A_DAY


def _first_day(month: Ints) -> Ints:
    return _FIRST_DAYS.take(month - _MONTHS.start, mode="clip")


def month_and_day(dates: Dates) -> tuple[Ints, Ints]:
    """Months since January 1970, and the day of the month."""
    days = dates.astype("datetime64[D]", copy=False).view(np.int64)
    month = (days - 3) * 4_800 // 146_097  # by the mean month of 400 years: this one, or the one before
    month += days >= _first_day(month + 1)
    return month, days - _first_day(month) + 1


def month_numbers(dates: Dates) -> Ints:
    return month_and_day(dates)[0]


def is_month_end(dates: Dates) -> Bools:
    return np.asarray(month_and_day(dates + A_DAY)[1] == 1)


def day_in_month(month: Ints, day: Ints) -> Dates:
    """That day of the month, or its last if it is too short."""
    return np.asarray((np.minimum(_first_day(month) + day, _first_day(month + 1)) - 1).view("datetime64[D]"))


def add_months(dates: Dates, months: Ints, to_month_end: Bools) -> Dates:
    month, day = month_and_day(dates)
    later = day_in_month(month + months, np.where(to_month_end, 31, day))
    later[np.isnat(dates)] = NO_DATE
    return later


@functools.lru_cache(maxsize=16)
def business_days(holidays: tuple[str, ...]) -> np.busdaycalendar:
    """The days that are neither weekend nor holiday. Each entry is an ISO date, or a country's or exchange's code."""
    closed = [_closed(entry) for entry in holidays]
    weekend = {day for _, days in closed for day in days} or _WEEKEND
    dates = np.array([date for dates, _ in closed for date in dates], dtype="datetime64[D]")
    return np.busdaycalendar([day not in weekend for day in range(7)], dates)


def _closed(entry: str) -> tuple[list[dt.date], Collection[int]]:
    """The holidays, and the days of the weekend from Monday as 0."""
    with contextlib.suppress(ValueError):
        return [dt.date.fromisoformat(entry)], ()
    code = entry.upper().removesuffix(NATIONAL)
    is_national, banks = code != entry.upper(), _BANKS.get(code, _Banks())
    if is_national:
        banks = _Banks(banks.place if code in ("BR", "GB", "UK") else "", ("public",))
    place, _, region = (banks.place or code).partition("-")
    found = _from_library(place, region or None, banks.categories) if re.fullmatch("[A-Z0-9]{2,4}", place) else None
    if found is None:
        raise InputError(Payments.UNKNOWN_CALENDAR(code=entry.removesuffix(NATIONAL)))
    dates, weekend = found
    if code == "BR":  # its exchange closes on Christmas Eve and the year's last day, but its bonds count both
        dates = [date for date in dates if date.month < 12 or date.day not in (24, 29, 30, 31)]
    dates += [dt.date.fromisoformat(f"{year}-{day}") for year in _YEARS for day in banks.days]
    dates += _from_easter(banks.from_easter)
    dates = sorted(set(dates) - set(_from_easter(banks.open_from_easter)))
    # Where the law rests on Sunday alone, banks close on Saturday too.
    return dates, _WEEKEND if is_national or weekend == {6} else weekend


def _from_easter(offsets: tuple[int, ...]) -> list[dt.date]:
    return [
        (pd.Timestamp(year, 1, 1) + pd.offsets.Easter()).date() + dt.timedelta(days)
        for days in offsets
        for year in _YEARS
    ]


def _from_library(place: str, region: str | None, categories: tuple[str, ...]) -> tuple[list[dt.date], set[int]] | None:
    import holidays  # it is slow to load, and most runs do without it

    for calendar in (holidays.country_holidays, holidays.financial_holidays):
        # Some lunar calendars warn that they stop short of the last year.
        with contextlib.suppress(NotImplementedError, TypeError), warnings.catch_warnings(action="ignore"):
            today = calendar(place, subdiv=region)
            kept = [name for name in categories if name in today.supported_categories]
            return list(type(today)(subdiv=region, years=_YEARS, categories=kept)), set(today.weekend)
    return None


def add_business_days(dates: Dates, days: Ints | int, holidays: tuple[str, ...]) -> Dates:
    """The date so many business days later. No days later is the date itself, even on a holiday."""
    later = np.busday_offset(dates, days, roll="backward", busdaycal=business_days(holidays))
    return np.where(np.asarray(days) > 0, later, dates)


def ex_dividend_until(settlement: Dates, ex_days: Ints, holidays: tuple[str, ...]) -> Dates:
    """The last date on which a coupon would still go to the seller; NaT where the bond has no such period."""
    if not ex_days.any():
        return np.full(len(settlement), NO_DATE)
    last = np.busday_offset(settlement, ex_days - 1, roll="forward", busdaycal=business_days(holidays))
    return np.where(ex_days > 0, last, NO_DATE)
