"""Curves as rates at a few tenors through time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from xlcurves.arrays import Floats
from xlcurves.curves.given import GivenCurve
from xlcurves.errors import InputError
from xlcurves.fitting.ratings.model import RATINGS, CurveSettings
from xlcurves.inputs.readers.which import period_end
from xlcurves.inputs.values.tenors import tenor_from
from xlcurves.messages import Text, listed
from xlcurves.messages.government import Government
from xlcurves.messages.statistics import Statistics
from xlcurves.names.ratings import letter_grade
from xlcurves.settings import AsGiven, Choice, Words, same_setting, setting

_USUAL_TENORS = np.array([1.0, 2, 3, 5, 7, 10, 20, 30])


@dataclass(frozen=True)
class HistorySettings:
    tenors: tuple[str, ...] = setting(
        (), Words(), "The tenors to follow, such as 6M, 2, 10. Blank is 1, 2, 3, 5, 7, 10, 20 and 30 years."
    )
    rate: str = setting(
        "zero", Choice("zero", "par", "spread"), "Follow zero rates, par yields, or a spread curve's spread."
    )
    par_frequency: int = same_setting(CurveSettings, "par_frequency")
    reference_which: object = setting(
        None, AsGiven(Government.ANY_WHICH()), "Picks the reference curve from a table of several issuers or ratings."
    )

    def tenors_for(self, curves: Sequence[GivenCurve]) -> Floats:
        if self.tenors:
            return np.unique([tenor_from(word, Statistics.TENOR_IN_SETTING()) for word in self.tenors])
        longest = max(curve.columns.get("tenor", _USUAL_TENORS)[-1] for curve in curves)
        return _USUAL_TENORS[max(longest, 1) >= _USUAL_TENORS]

    def rates_of(self, given: GivenCurve, tenors: Floats) -> Floats:
        """NaN past the end of the curve's table."""
        if self.rate == "spread" and "spread" not in given.columns:
            raise InputError(Statistics.NO_SPREAD_COLUMN())
        with np.errstate(all="ignore"):
            if self.rate == "spread":
                rates = np.interp(tenors, given.columns["tenor"], given.columns["spread"])
            elif self.rate == "par":
                rates = given.par_yield(tenors, np.full(len(tenors), float(self.par_frequency)))
            else:
                rates = given.curve.zero(tenors)
        listed = tenors <= given.columns.get("tenor", [np.inf])[-1]
        return np.where(listed & (np.abs(rates) < 1e6), rates, np.nan)


def tenor_name(tenor: float) -> str:
    return f"{tenor:.4g} year{'' if tenor == 1 else 's'}"


def day_of(given: GivenCurve) -> np.datetime64 | None:
    """The day that a curve speaks for: that of its last trade, but within its period."""
    return min(
        (day for day in (given.as_of, period_end(given.labels.get("period", ""))) if day is not None), default=None
    )


@dataclass(frozen=True)
class History:
    """One rating's or issuer's curves, for every period of its currency. None is a period in which it has none."""

    labels: dict[str, str]
    periods: list[str]
    curves: list[GivenCurve | None]

    @property
    def name(self) -> str:
        return " ".join(filter(None, self.labels.values()))

    @property
    def grade(self) -> int:
        grade = letter_grade(self.labels.get("rating", ""))
        return RATINGS.index(grade) if grade in RATINGS else len(RATINGS)

    def rates(self, tenors: Floats, settings: HistorySettings) -> Floats:
        """By period and tenor."""
        return np.array([settings.rates_of(given, tenors) if given else tenors * np.nan for given in self.curves])

    def extrapolated(self, tenors: Floats) -> Floats:
        return np.array([given.extrapolated(tenors) if given else tenors * 0 for given in self.curves], dtype=float)


def histories(curves: Sequence[GivenCurve]) -> Iterator[History]:
    by_name: dict[tuple[tuple[str, str], ...], dict[str, GivenCurve]] = {}
    periods: dict[str, set[str]] = {}
    for given in curves:
        labels, period = dict(given.labels), given.labels.get("period", "all")
        labels.pop("period", None)
        by_name.setdefault(tuple(({"currency": ""} | labels).items()), {})[period] = given
        periods.setdefault(labels.get("currency", ""), set()).add(period)
    for names, own in by_name.items():
        ordered = sorted(periods[dict(names)["currency"]])
        yield History(dict(names), ordered, [own.get(period) for period in ordered])


def in_time(curves: Sequence[GivenCurve]) -> tuple[list[GivenCurve], Text]:
    """Without the curves that have no place among the dated ones; and a doubt of the order of time."""
    periods = {given.labels.get("period", "") for given in curves}
    undated = {period for period in periods if period_end(period) is None}
    named = listed(f"'{period}'" for period in sorted(undated))
    if undated and undated != periods:
        dated = [given for given in curves if given.labels["period"] not in undated]
        return dated, Statistics.UNDATED_CURVES_PASSED_OVER(named=named)
    is_plain = len(undated) < 2 or all(len(period) == 4 and period.isdigit() for period in undated)
    return list(curves), "" if is_plain else Statistics.PERIODS_ARE_NOT_DATES(named=named)


def held_somewhere(curves: Sequence[GivenCurve]) -> tuple[list[GivenCurve], Text]:
    """Without the curves that no trade holds at any tenor; and a note of them."""
    held = [given for given in curves if not np.all(given.columns.get("extrapolated", 0) == 1)] or list(curves)
    passed = len(curves) - len(held)
    return held, Statistics.UNHELD_CURVES_PASSED_OVER(count=passed) if passed else ""
