"""Curves as rates at a few tenors through time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from xlcurves.arrays import Floats
from xlcurves.curves.given import GivenCurve
from xlcurves.errors import InputError
from xlcurves.fitting.ratings.model import RATINGS, CurveSettings
from xlcurves.messages.government import Government
from xlcurves.messages.statistics import Statistics
from xlcurves.names.ratings import letter_grade
from xlcurves.settings import AsGiven, Choice, Words, same_setting, setting

REFERENCE = "reference"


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

    def rates_of(self, given: GivenCurve, tenors: Floats) -> Floats:
        """Give the rates that are followed, which are NaN past the end of the curve's table."""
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

    def at(self, tenors: Floats, settings: HistorySettings) -> "RateHistory":
        """Read its curves at some tenors."""
        rates = np.array([settings.rates_of(given, tenors) if given else tenors * np.nan for given in self.curves])
        flags = np.array([given.extrapolated(tenors) if given else tenors * 0 for given in self.curves], dtype=float)
        return RateHistory(self.labels, self.periods, tenors, rates, flags)


class RateHistory(NamedTuple):
    labels: dict[str, str]
    periods: list[str]
    tenors: Floats
    rates: Floats  # by period and tenor; NaN where there is none
    extrapolated: Floats  # alike, as 0 and 1


class Pair(NamedTuple):
    """A history, and the one that its spread is measured over."""

    history: History
    over: str  # a rating, or REFERENCE
    under: History

    def at(self, tenors: Floats, settings: HistorySettings) -> RateHistory:
        """Read the spread at some tenors. It is extrapolated where either curve is."""
        upper, lower = self.history.at(tenors, settings), self.under.at(tenors, settings)
        labels, flags = upper.labels | {"over": self.over}, np.maximum(upper.extrapolated, lower.extrapolated)
        return RateHistory(labels, upper.periods, tenors, upper.rates - lower.rates, flags)


def histories(curves: Sequence[GivenCurve]) -> list[History]:
    """Gather curves that differ only in their period, by currency and from the best rating down."""
    by_name: dict[tuple[tuple[str, str], ...], dict[str, GivenCurve]] = {}
    periods: dict[str, set[str]] = {}
    for given in curves:
        labels, period = dict(given.labels), given.labels.get("period", "all")
        labels.pop("period", None)
        by_name.setdefault(tuple(({"currency": ""} | labels).items()), {})[period] = given
        periods.setdefault(labels.get("currency", ""), set()).add(period)
    found = []
    for names, own in by_name.items():
        ordered = sorted(periods[dict(names)["currency"]])
        found.append(History(dict(names), ordered, [own.get(period) for period in ordered]))
    return sorted(found, key=lambda each: (each.labels["currency"], each.grade, each.name))


def neighbours(followed: Sequence[History]) -> list[Pair]:
    """Pair each rating with the next better one that has curves, and is otherwise alike."""
    ladders: dict[tuple[str, ...], list[History]] = {}
    for each in followed:
        if each.grade < len(RATINGS):
            ladders.setdefault(tuple(name for key, name in each.labels.items() if key != "rating"), []).append(each)
    return [
        Pair(worse, better.labels["rating"], better) for each in ladders.values() for better, worse in pairwise(each)
    ]


def reference_histories(pairs: Sequence[Pair]) -> Iterator[History]:
    """Make the reference of these pairs one more history for each currency."""
    for currency in dict.fromkeys(pair.under.labels["currency"] for pair in pairs):
        own = [pair.under for pair in pairs if pair.under.labels["currency"] == currency]
        curves = [next(filter(None, options), None) for options in zip(*(each.curves for each in own), strict=True)]
        yield History({"currency": currency, "name": REFERENCE}, own[0].periods, curves)
