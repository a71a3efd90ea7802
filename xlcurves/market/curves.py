"""A market's curves, and which of them a bond takes.

An array of curves has one for each bond, or None where the bond has none.
"""

import contextlib
import datetime as dt
import functools
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from xlcurves.arrays import Bools, Floats, Ints, Objects, mapped
from xlcurves.bonds.flows import runs
from xlcurves.curves.given import GivenCurve
from xlcurves.errors import NotFoundError
from xlcurves.fitting.ratings.model import RATINGS
from xlcurves.market.names import APART, GOVERNMENT, UNRATED, Names, standing
from xlcurves.messages import listed
from xlcurves.messages.valuation import Unvalued
from xlcurves.names.keys import currency_key, period_label, same_name
from xlcurves.names.notches import notch_of

UNNAMED, NO_CURVE = "as given", "none"  # what a table shows for a curve with no labels, and for none at all
_LABELS = ("currency", "rating", "issuer", "sector", "method")


def no_curves(size: int) -> Objects:
    return np.full(size, None, dtype=object)


def has_curve(curves: Objects) -> Bools:
    return curves.astype(bool)


def by_curve(curves: Objects) -> Iterator[tuple[Any, Ints]]:
    """Give each distinct curve, with the bonds that take it."""
    number, distinct = pd.factorize(curves)
    order = np.argsort(number, kind="stable")
    return zip(distinct, np.split(order, np.searchsorted(number[order], np.arange(len(distinct))))[1:], strict=True)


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


def zeros_at(curves: Objects, tenors: Floats) -> Floats:
    """Read each curve at the tenor beside it."""
    return read_off(curves, np.arange(len(curves)), tenors)


class Wanted(NamedTuple):
    """The names of the curve that a bond asks for."""

    currency: str
    rating: str
    rating_text: str
    issuer: str = ""
    sector: str = ""
    paper: str = ""


@dataclass(frozen=True)
class CurveSet:
    """Curves of any periods, as they can be used on one date."""

    date: np.datetime64
    warnings: Mapping[GivenCurve, Objects | None] = field(default_factory=dict)  # each curve, with its fit's by tenor
    real: frozenset[str] = frozenset()  # the currencies, such as BRL-IPCA, whose curves are real
    fitted_here: bool = False
    is_all_real: bool = False  # every bond that traded is indexed
    apart: "CurveSet | None" = None  # those fitted to the classes that stand outside the credit order
    governments: tuple[GivenCurve, ...] = ()  # of any days, the oldest first

    def __iter__(self) -> Iterator[GivenCurve]:
        return iter(self.warnings)

    @functools.cached_property
    def labels(self) -> list[str]:
        """Those that tell the curves apart."""
        return [label for label in _LABELS if any(curve.labels.get(label) for curve in self)]

    def pick(self, wanted: Wanted) -> GivenCurve:
        """Find the latest curve of these names that is not from after the date, or raise NotFoundError.

        A table with no ratings serves any bond. Otherwise, paper that shapes no rating's curve never takes one.
        """
        own_class = standing(wanted.paper, wanted.rating, wanted.rating_text)
        if own_class == GOVERNMENT and (government := self.latest_government(wanted.currency)):
            return government
        for curves in (self, self.apart) if own_class in APART else ():
            with contextlib.suppress(NotFoundError):
                if curves and "rating" in curves.labels:
                    return curves._named(wanted._replace(rating=own_class, rating_text=""))
        if not wanted.paper:
            return self._named(wanted) if own_class != UNRATED else self._for_unrated(wanted)
        with contextlib.suppress(NotFoundError):
            if not (curve := self._named(wanted._replace(rating="", rating_text=""))).labels.get("rating"):
                return curve
        is_government = wanted.paper == GOVERNMENT
        raise NotFoundError(Unvalued.NO_GOVERNMENT_CURVE() if is_government else Unvalued.NO_CURVE_OF_ITS_KIND())

    def _for_unrated(self, wanted: Wanted) -> GivenCurve:
        try:
            return self._named(wanted)
        except NotFoundError as error:
            raise NotFoundError(
                Unvalued.TOO_FEW_UNRATED(cause=error.message) if self.apart else error.message
            ) from None

    def _named(self, wanted: Wanted) -> GivenCurve:
        if not self.warnings:
            raise NotFoundError(Unvalued.HOLDING_WITHOUT_EVIDENCE())
        names = (wanted._asdict().get(label, "") for label in self.labels)
        return self._picked(notch_of(wanted.rating_text), *names)

    def government(self, currency: str) -> list[GivenCurve]:
        """List a currency's government curves up to the date. Those that name no currency serve any nominal one."""
        return self._governments(currency)

    def latest_government(self, currency: str) -> GivenCurve | None:
        return next(reversed(self.government(currency)), None)

    @functools.cached_property
    def _governments(self) -> Callable[[str], list[GivenCurve]]:
        return functools.cache(self._search_governments)

    def _search_governments(self, currency: str) -> list[GivenCurve]:
        known = list(filter(self.is_known, self.governments))
        if own := [curve for curve in known if currency_key(currency_of(curve)) == currency_key(currency)]:
            return own
        if not currency and len(set(map(currency_of, known))) == 1:
            return known
        return [curve for curve in known if not currency_of(curve) and (self.is_all_real or "-" not in currency)]

    def holds(self, curve: GivenCurve) -> bool:
        return curve in self.warnings or (self.apart is not None and self.apart.holds(curve))

    def warnings_of(self, curve: GivenCurve) -> Objects | None:
        return self.warnings.get(curve, self.apart.warnings_of(curve) if self.apart else None)

    def pick_all(self, names: Names) -> Objects:
        """Find each bond's curve, or None."""

        def found(*wanted: str) -> GivenCurve | None:
            try:
                return self.pick(Wanted(*wanted))
            except NotFoundError:
                return None

        columns = (names.curve_currency, names.rating, names.rating_text, names.issuer, names.sector, names.paper)
        return mapped(found, *columns)

    def best_rated(self, currency: str) -> GivenCurve:
        """Find the curve of a currency's best rating, or raise NotFoundError."""
        for rating in RATINGS:
            try:
                return self.pick(Wanted(currency, rating, rating))
            except NotFoundError:
                continue
        return self._named(Wanted(currency, "", ""))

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


def rating_of(curve: GivenCurve | None) -> str:
    return curve.labels.get("rating", "") if curve else ""


def _period(curve: GivenCurve) -> str:
    return curve.labels.get("period", "")


def _notch(curve: GivenCurve) -> int:
    return notch_of(rating_of(curve))


def _key(curve: GivenCurve, **changed: str) -> tuple[str, ...]:
    return tuple(same_name(label, name) for label, name in {**curve.labels, **changed}.items())


def _of_nearest_notch(curves: list[GivenCurve], notch: int) -> GivenCurve:
    """Choose among a rating's curves, since a user's own table may have one for each notch."""
    exact = [curve for curve in curves if _notch(curve) == notch]
    found = exact or [curve for curve in curves if not _notch(curve)] or curves
    if len(found) > 1:
        raise NotFoundError(Unvalued.SEVERAL_CURVES_FIT(names=listed(curve.name for curve in found)))
    return found[0]
