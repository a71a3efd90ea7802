"""Which curve, spread and range each holding gets."""

import functools
import math
from collections.abc import Hashable, Mapping

import numpy as np
import pandas as pd

from xlcurves.arrays import BP, Floats
from xlcurves.curves.curve import or_par_bonds
from xlcurves.curves.given import GivenCurve
from xlcurves.errors import InputError, NotFoundError
from xlcurves.fitting.ratings.model import RATINGS
from xlcurves.fitting.ratings.pooled.issuer_shapes import IssuerShape, issuer_shapes
from xlcurves.fitting.ratings.pooled.prediction import CURVE_ONLY
from xlcurves.fitting.ratings.prediction import ninety_percent, yields_at
from xlcurves.fitting.ratings.validation import HELD_OUT
from xlcurves.inputs.readers.which import KEYS
from xlcurves.jobs.valuation.sources import Sources
from xlcurves.messages import listed
from xlcurves.messages.valuation import Unvalued, Valuations
from xlcurves.names.keys import period_label, same_name
from xlcurves.names.notches import notch_of
from xlcurves.valuation.matches import Match, by_payment, places_on

_SCATTER_DAYS = 90
_ISSUER_KEYS = ["period", "currency", "rating", "issuer"]


class Matcher:
    def __init__(self, sources: Sources, date: np.datetime64, min_held_out: int) -> None:
        self._sources = sources
        self._min_held_out = min_held_out
        self._date = date
        self._all = list(sources.curves)
        self.keys = [key for key in KEYS[1:] if any(curve.labels.get(key) for curve in self._all)]
        self._pick = functools.cache(self._picked)
        self._spreads = _lookup(sources.issuers, _ISSUER_KEYS)
        self._effects = _lookup(sources.bond_effects, ["period", "currency", "rating", "isin"])
        self._shapes = _shapes_of(sources.bond_effects)
        self._scatter = functools.cache(self._scatter_about)
        errors = sources.errors
        if errors is not None:
            errors = errors[(errors["test"] == HELD_OUT) & ~(errors["bonds"] < min_held_out)]
        self._errors = _lookup(errors, ["currency", "rating", "method"])

    def match(self, names: Mapping[str, str]) -> Match:
        """From a holding's currency, rating, rating_text, issuer and sector, and its issuer as the trades spell it.

        Raises NotFoundError if there is no curve for it.
        """
        if not self._all:
            raise NotFoundError(Unvalued.HOLDING_WITHOUT_EVIDENCE())
        curve = self._pick(notch_of(names["rating_text"]), *(names.get(key, "") for key in self.keys))
        labels = [
            same_name(key, curve.labels.get(key) or names.get(key, "")) for key in ("period", "currency", "rating")
        ]
        # A user's own list of spreads may name only the issuer.
        places = [labels, [*labels[:2], ""], ["", *labels[1:]], ["", labels[1], ""], ["", "", labels[2]], ["", "", ""]]
        issuers = [same_name("issuer", name) for name in (names["issuer"], names["traded_issuer"]) if name]
        keys = ((*place, issuer) for issuer in issuers for place in places)
        key = next(filter(self._spreads.__contains__, keys), ())
        row = self._spreads.get(key, {})
        half_width = np.nan_to_num(row.get("high_bp", 0) - row.get("low_bp", 0)) / 2 * BP
        methods = ("pooled", CURVE_ONLY) if "low" in curve.columns else ("anchors", "anchors")
        errors = (self._errors.get((*labels[1:], method), {}).get("p90_bp", np.nan) * BP for method in methods)
        spread = row.get("spread_bp", np.nan) * BP
        return Match(
            curve,
            self._one_step_down(curve),
            spread,
            half_width,
            (next(errors), next(errors)),
            self._sources.curves[curve],
            issuer_shape=self._shapes.get(key),
        )

    def with_own_evidence(self, match: Match, isin: str, last_trade: pd.Timestamp) -> Match:
        """With what the sources have for this very bond, and for the range of its price."""
        curve = match.curve
        if curve is None:
            return match
        if "bond_range_bp" not in curve.columns and not math.isnan(scatter := self._scatter(curve)):
            match = match._replace(scatter=scatter)
        if pd.isna(last_trade):
            return match
        labels = {key: curve.labels.get(key, "") for key in ("period", "currency", "rating")}
        own = self._effects.get(_spelt({**labels, "isin": isin}))
        if own is None:
            return match._replace(earlier=self._on_day(curve, last_trade))
        # The fit's own move brings a trade that it saw to its date. One that is later needs none.
        return match._replace(
            own_spread=own["spread_bp"] * BP,
            own_half_width=(own["high_bp"] - own["low_bp"]) / 2 * BP,
            own_move=own["move_bp"] * BP if curve.as_of is None or last_trade <= curve.as_of else 0.0,
        )

    def _on_day(self, curve: GivenCurve, day: pd.Timestamp) -> GivenCurve:
        """The same curve in the period that holds the day; else the latest before it; else the first."""
        history = self._histories.get(_spelt({**curve.labels, "period": ""}), [curve])
        periods = {period_label(day.date(), span) for span in ("quarter", "month", "week", "day")}
        known = [each for each in history if _period(each) in periods] or [
            each for each in history if each.as_of is not None and day >= each.as_of
        ]
        return known[-1] if known else history[0]

    @functools.cached_property
    def _histories(self) -> dict[tuple[str, ...], list[GivenCurve]]:
        histories: dict[tuple[str, ...], list[GivenCurve]] = {}
        for curve in sorted(self._all, key=lambda curve: (_period(curve), not _notch(curve))):
            if curve.as_of is not None and curve.as_of <= self._date:
                histories.setdefault(_spelt({**curve.labels, "period": ""}), []).append(curve)
        return histories

    def _scatter_about(self, curve: GivenCurve) -> float:
        """Nine in ten of the bonds that take this curve last traded within this of it; NaN if they are few."""
        misses = self._misses.get(curve, np.zeros(0))
        return ninety_percent(misses) if len(misses) >= self._min_held_out else np.nan

    @functools.cached_property
    def _misses(self) -> dict[GivenCurve, Floats]:
        trades, rated = self._sources.trades, self._sources.rated
        if trades is None or rated is None:
            return {}
        last = trades[trades["age_days"] <= _SCATTER_DAYS].drop_duplicates("key", keep="last")
        matches = []
        named = last[["rating", "rating_text", "issuer", "sector"]].assign(currency=last["curve_currency"])
        for names in named.to_dict("records"):
            try:
                matches.append(self.match({"traded_issuer": "", **{str(key): name for key, name in names.items()}}))
            except NotFoundError:
                matches.append(Match(None))
        rates = last["continuous_yield"].to_numpy()
        flows = or_par_bonds(rated.flows.take(last["place"].to_numpy()), last["tenor"].to_numpy(), rates, 1)
        curves = [match.curve for match in matches]
        spreads = np.nan_to_num([match.issuer_spread for match in matches])
        with np.errstate(all="ignore"):
            misses = rates - yields_at(flows, by_payment(flows, curves) + flows.each(spreads))
        return {curve: misses[rows] for curve, rows in places_on(curves).items()}

    def _picked(self, notch: int, *names: str) -> GivenCurve:
        curves = self._all
        sought: list[str] = []
        for key, name in zip(self.keys, names, strict=True):
            known = [curve.labels[key] for curve in curves]
            fitting = [curve for curve in curves if same_name(key, curve.labels[key]) == same_name(key, name)]
            # One issuer's curve, a government's say, serves others too. A rating's or a currency's does not.
            only_one = len({curve.labels[key] for curve in self._all}) == 1
            if not fitting and only_one and (not name or key not in ("currency", "rating")):
                continue
            if not fitting and not name:
                raise NotFoundError(Unvalued.HOLDING_LACKS_LABEL(key=key, known=listed(known, 6)))
            curves = fitting
            sought.append(name)
            if not curves:
                raise NotFoundError(Unvalued.NO_CURVE_FOR_HOLDING(sought=" ".join(sought), known=listed(known, 6)))
        in_time = [curve for curve in curves if curve.as_of is None or curve.as_of <= self._date]
        if not in_time:
            first = min(curves, key=_period)
            raise NotFoundError(
                Unvalued.ONLY_LATER_CURVES(date=self._date, name=first.name or "as given", as_of=first.as_of)
            )
        return _of_nearest_notch([curve for curve in in_time if _period(curve) == max(map(_period, in_time))], notch)

    def _one_step_down(self, curve: GivenCurve) -> GivenCurve | None:
        """The next rating's curve of the same period: one of another would mix in the market's move."""
        grade = same_name("rating", curve.labels.get("rating", ""))
        if grade not in RATINGS[:-1]:
            return None
        return self._by_labels.get(_spelt({**curve.labels, "rating": RATINGS[RATINGS.index(grade) + 1]}))

    @functools.cached_property
    def _by_labels(self) -> dict[tuple[str, ...], GivenCurve]:
        plain_last = sorted(self._all, key=lambda curve: (not _notch(curve), _notch(curve)))
        return {_spelt(curve.labels): curve for curve in plain_last if curve.as_of is None or curve.as_of <= self._date}


def _notch(curve: GivenCurve) -> int:
    return notch_of(curve.labels.get("rating", ""))


def _of_nearest_notch(curves: list[GivenCurve], notch: int) -> GivenCurve:
    """A user's own table may have a curve for each notch."""
    found = (
        [curve for curve in curves if _notch(curve) == notch]
        or [curve for curve in curves if not _notch(curve)]
        or curves
    )
    if len(found) > 1:
        raise NotFoundError(Unvalued.SEVERAL_CURVES_FIT(names=listed(curve.name for curve in found)))
    return found[0]


def _spelt(labels: Mapping[str, str]) -> tuple[str, ...]:
    return tuple(same_name(key, name) for key, name in labels.items())


def _period(curve: GivenCurve) -> str:
    return curve.labels.get("period", "")


def _shapes_of(bond_effects: pd.DataFrame | None) -> dict[Hashable, IssuerShape]:
    """Under the keys of a fit's own issuers, so that a spread from a user's list stands as it was typed."""
    if bond_effects is None:
        return {}
    spelt = {key: [same_name(key, name) for name in bond_effects[key]] for key in _ISSUER_KEYS}
    return issuer_shapes(bond_effects.assign(**spelt), _ISSUER_KEYS)


def _lookup(table: pd.DataFrame | None, keys: list[str]) -> dict[tuple[str, ...], dict[str, float]]:
    if table is None:
        return {}
    found: dict[tuple[str, ...], dict[str, float]] = {}
    numbers = [name for name in table if str(name).endswith("_bp")]
    for names, values in zip(table[keys].to_numpy().tolist(), table[numbers].to_numpy().tolist(), strict=True):
        row = dict(zip(map(str, numbers), values, strict=True))
        first = found.setdefault(_spelt(dict(zip(keys, names, strict=True))), row)
        if not np.array_equal(list(first.values()), values, equal_nan=True):
            raise InputError(Valuations.TWO_ROWS_DISAGREE(names=" ".join(filter(None, names))))
    return found
