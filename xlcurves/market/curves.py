"""A market's curves, and which of them a bond takes.

An array of curves has one for each bond, or None where the bond has none.
"""

import datetime as dt
import functools
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from xlcurves.arrays import Bools, Floats, Ints, Objects, mapped
from xlcurves.bonds.flows import runs
from xlcurves.curves.given import GivenCurve
from xlcurves.errors import NotFoundError
from xlcurves.fitting.ratings.model import RATINGS
from xlcurves.market.names import Names
from xlcurves.messages import listed
from xlcurves.messages.valuation import Unvalued
from xlcurves.names.keys import period_label, same_name
from xlcurves.names.notches import notch_of

UNNAMED, NO_CURVE = "as given", "none"  # what a table shows for a curve with no labels, and for none at all
_LABELS = ("currency", "rating", "issuer", "sector", "method")


def no_curves(size: int) -> Objects:
    return np.full(size, None, dtype=object)


def has_curve(curves: Objects) -> Bools:
    return curves.astype(bool)


def by_curve(curves: Objects) -> Iterator[tuple[GivenCurve, Ints]]:
    """Give each distinct curve, with the bonds that take it."""
    number, distinct = pd.factorize(curves)
    return ((curve, np.flatnonzero(number == at)) for at, curve in enumerate(distinct))


def _zero(given: GivenCurve, times: Floats) -> Floats:
    return given.curve.zero(times)


def read_off(
    curves: Objects, bond: Ints, times: Floats, read: Callable[[GivenCurve, Floats], Floats] = _zero
) -> Floats:
    """Read each bond's curve at its times, by default for the zero rate. `bond` is in order. No curve gives NaN."""
    values, starts = np.full(len(times), np.nan), np.searchsorted(bond, np.arange(len(curves) + 1))
    for curve, rows in by_curve(curves):
        points = runs(starts[rows], starts[rows + 1] - starts[rows])
        values[points] = read(curve, times[points])
    return values


class Wanted(NamedTuple):
    """The names of the curve that a bond asks for."""

    currency: str
    rating: str
    rating_text: str
    issuer: str = ""
    sector: str = ""


@dataclass(frozen=True)
class CurveSet:
    """Curves of any periods, as they can be used on one date."""

    date: np.datetime64
    warnings: Mapping[GivenCurve, Objects | None] = field(default_factory=dict)  # each curve, with its fit's by tenor
    real: frozenset[str] = frozenset()  # the currencies, such as BRL-IPCA, whose curves are real
    fitted_here: bool = False

    def __iter__(self) -> Iterator[GivenCurve]:
        return iter(self.warnings)

    @functools.cached_property
    def labels(self) -> list[str]:
        """Those that tell the curves apart."""
        return [label for label in _LABELS if any(curve.labels.get(label) for curve in self)]

    def pick(self, wanted: Wanted) -> GivenCurve:
        """Find the latest curve of these names that is not from after the date, or raise NotFoundError."""
        if not self.warnings:
            raise NotFoundError(Unvalued.HOLDING_WITHOUT_EVIDENCE())
        names = (wanted._asdict().get(label, "") for label in self.labels)
        return self._picked(notch_of(wanted.rating_text), *names)

    def pick_all(self, names: Names) -> Objects:
        """Find each bond's curve, or None."""

        def found(*wanted: str) -> GivenCurve | None:
            try:
                return self.pick(Wanted(*wanted))
            except NotFoundError:
                return None

        return mapped(found, names.curve_currency, names.rating, names.rating_text, names.issuer, names.sector)

    def best_rated(self, currency: str) -> GivenCurve:
        """Find the curve of a currency's best rating, or raise NotFoundError."""
        for rating in RATINGS:
            try:
                return self.pick(Wanted(currency, rating, rating))
            except NotFoundError:
                continue
        return self.pick(Wanted(currency, "", ""))

    def one_step_down(self, curve: GivenCurve | None) -> GivenCurve | None:
        """Find the next rating's curve of the same period. One of another would mix in the market's move."""
        if curve is None or (grade := same_name("rating", curve.labels.get("rating", ""))) not in RATINGS[:-1]:
            return None
        return self._by_labels.get(_key(curve, rating=RATINGS[RATINGS.index(grade) + 1]))

    def on_day(self, curve: GivenCurve, day: np.datetime64) -> GivenCurve:
        """Find the same curve in the period that holds a day; else the latest before it; else the first."""
        history = self._histories.get(_key(curve, period=""), [curve])
        periods = {period_label(day.astype(dt.date), span) for span in ("quarter", "month", "week", "day")}
        holding = [each for each in history if _period(each) in periods]
        before = [each for each in history if each.as_of is not None and each.as_of <= day]
        return (holding or before or history[:1])[-1]

    def is_known(self, curve: GivenCurve) -> bool:
        return curve.as_of is None or bool(curve.as_of <= self.date)

    @functools.cached_property
    def _picked(self) -> Callable[..., GivenCurve]:
        return functools.cache(self._search)

    def _search(self, notch: int, *names: str) -> GivenCurve:
        curves = list(self)
        sought: list[str] = []
        for label, name in zip(self.labels, names, strict=True):
            known = [curve.labels[label] for curve in curves]
            fitting = [curve for curve in curves if same_name(label, curve.labels[label]) == same_name(label, name)]
            # One issuer's curve, a government's say, serves others too. A rating's or a currency's does not.
            only_one = len({curve.labels[label] for curve in self}) == 1
            if not fitting and only_one and (not name or label not in ("currency", "rating")):
                continue
            if not fitting and not name:
                raise NotFoundError(Unvalued.HOLDING_LACKS_LABEL(key=label, known=listed(known, 6)))
            curves = fitting
            sought.append(name)
            if not curves:
                raise NotFoundError(Unvalued.NO_CURVE_FOR_HOLDING(sought=" ".join(sought), known=listed(known, 6)))
        in_time = list(filter(self.is_known, curves))
        if not in_time:
            first = min(curves, key=_period)
            raise NotFoundError(Unvalued.ONLY_LATER_CURVES(date=self.date, name=name_of(first), as_of=first.as_of))
        latest = max(map(_period, in_time))
        return _of_nearest_notch([curve for curve in in_time if _period(curve) == latest], notch)

    @functools.cached_property
    def _by_labels(self) -> dict[tuple[str, ...], GivenCurve]:
        plain_last = sorted(self, key=lambda curve: (not _notch(curve), _notch(curve)))
        return {_key(curve): curve for curve in plain_last if self.is_known(curve)}

    @functools.cached_property
    def _histories(self) -> dict[tuple[str, ...], list[GivenCurve]]:
        histories: dict[tuple[str, ...], list[GivenCurve]] = {}
        for curve in sorted(self, key=lambda curve: (_period(curve), not _notch(curve))):
            if curve.as_of is not None and self.is_known(curve):
                histories.setdefault(_key(curve, period=""), []).append(curve)
        return histories


def name_of(curve: GivenCurve) -> str:
    return curve.name or UNNAMED


def currency_of(curve: GivenCurve | None) -> str:
    return curve.labels.get("currency", "") if curve else ""


def _period(curve: GivenCurve) -> str:
    return curve.labels.get("period", "")


def _notch(curve: GivenCurve) -> int:
    return notch_of(curve.labels.get("rating", ""))


def _key(curve: GivenCurve, **changed: str) -> tuple[str, ...]:
    return tuple(same_name(label, name) for label, name in {**curve.labels, **changed}.items())


def _of_nearest_notch(curves: list[GivenCurve], notch: int) -> GivenCurve:
    """Choose among a rating's curves, since a user's own table may have one for each notch."""
    exact = [curve for curve in curves if _notch(curve) == notch]
    found = exact or [curve for curve in curves if not _notch(curve)] or curves
    if len(found) > 1:
        raise NotFoundError(Unvalued.SEVERAL_CURVES_FIT(names=listed(curve.name for curve in found)))
    return found[0]
