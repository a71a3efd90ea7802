"""Which curve projects each floater's coupons, and what sets its discount margin."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from xlcurves.arrays import Bools, Floats, Ints
from xlcurves.bonds.indexes import index_key
from xlcurves.bonds.kinds.floating import Floaters
from xlcurves.bonds.settlement import Positions
from xlcurves.curves.curve import TableCurve
from xlcurves.curves.given import GivenCurve
from xlcurves.fitting.margins import MarginCurve
from xlcurves.inputs.readers.holdings import Holdings
from xlcurves.inputs.samples.filters import FilterSettings
from xlcurves.inputs.values.bond_words import is_index_name
from xlcurves.jobs.index_tables import floaters_to_fit
from xlcurves.jobs.valuation.sources import Sources
from xlcurves.messages import Text, joined
from xlcurves.messages.kinds import KindRemarks
from xlcurves.names.keys import same_name
from xlcurves.valuation.floaters import Projection, zeros_for
from xlcurves.valuation.hull_white import OptionBonds
from xlcurves.valuation.matches import Match
from xlcurves.valuation.pricing import z_spread

_MARGIN_DAYS = (30, 90)  # margins are fitted to the latest trades that are enough


@dataclass(frozen=True)
class Floated:
    """All the holdings, with those that float projected."""

    table: pd.DataFrame
    positions: Positions
    matches: list[Match]
    projection: Projection


def floated(
    table: pd.DataFrame,
    book: Holdings,
    matches: Sequence[Match],
    sources: Sources,
    date: np.datetime64,
    filters: FilterSettings,
) -> Floated | None:
    """A typed or fitted margin is over the index. With neither, the rating's curve discounts the projected coupons."""
    rows = np.flatnonzero(table["floating"] & (table["problem"] == "") & ~table["in_default"])
    if not rows.size:
        return None
    own, rated = table.iloc[rows], [matches[at] for at in rows.tolist()]
    rating_curves = [match.curve for match in rated]
    floaters = book.schedules.floaters(rows, np.full(len(rows), date), book.indexes)
    index_curve = functools.cache(functools.partial(_index_curve, sources, date))
    curves = list(map(index_curve, own["index"], own["currency"], rating_curves))
    fitted = _margin_curves(own, sources, filters)
    margins = own["spread"].to_numpy(copy=True)
    for at, curve in enumerate(fitted):
        margins[at] = curve.margin(own["tenor"].iloc[at]) if curve else margins[at]

    # A bond's own trade says more than a rating's curve that is only assumed to move as the index does.
    follows_rating = ~_exist(curves) & _exist(rating_curves) & np.isnan(margins) & own["last_price"].isna().to_numpy()
    on_rating = follows_rating | (_exist(curves) & np.isnan(margins))
    forwards = _forwards(floaters, curves, rating_curves, follows_rating)
    positions = floaters.among(book.positions, rows, forwards)
    bases = _bases(own["index"], floaters, curves)
    found = [
        rated[at]
        if on_rating[at]
        else Match(None if np.isnan(margin) else bases[at], scatter=curve.scatter if curve else np.nan)
        for at, (margin, curve) in enumerate(zip(margins, fitted, strict=True))
    ]

    none = np.zeros(len(rows))
    paid, exercises = floaters.flows(forwards), positions.exercises.of_buyers(rows)
    bonds = OptionBonds.on_curves(paid, exercises, [match.curve for match in found], none, none).at_flat_rates(none)
    model = z_spread(paid, bonds.zero, floaters.dirty_price(forwards, margins))
    traded = _traded_margins(own, book, rows, floaters, curves, forwards, date)
    carried = bonds.spread_at(floaters.dirty_price(forwards, traded))

    matches = list(matches)
    remarks, cautions, causes = (
        table[name].to_numpy(dtype=object, copy=True) for name in ("remark", "caution", "no_curve")
    )
    for at, (row, curve) in enumerate(zip(rows.tolist(), fitted, strict=True)):
        matches[row] = found[at]._replace(margin_spread=model[at], carried_spread=carried[at], own_spread=np.nan)
        percent = 100 * floaters.latest[at]
        if follows_rating[at]:
            cautions[row] = joined([cautions[row], KindRemarks.INDEX_FOLLOWS_RATING(percent=percent)])
        else:
            by_margin = KindRemarks.AT_FITTED_MARGIN(count=curve.bonds) if curve else ""
            remarks[row] = joined([_projected_on(curves[at], percent), by_margin])
        if positions.fault[row]:
            matches[row], causes[row] = Match(None), positions.explain(row)
        elif found[at].curve is None:
            causes[row] = KindRemarks.FLOATER_WITHOUT_EVIDENCE()
    table = table.assign(remark=remarks, caution=cautions, no_curve=causes)
    return Floated(table, positions, matches, Projection(rows, floaters, forwards))


def _exist(curves: Sequence[GivenCurve | None]) -> Bools:
    return np.array([curve is not None for curve in curves])


def _bases(indexes: "pd.Series[str]", floaters: Floaters, curves: Sequence[GivenCurve | None]) -> list[GivenCurve]:
    """The curve that each margin is over: the index's, or else a flat one at its level."""
    flat, levels = functools.cache(_flat), floaters.zero_rate(floaters.latest).round(4)
    return [curve or flat(index_key(name), level) for curve, name, level in zip(curves, indexes, levels, strict=True)]


def _index_curve(
    sources: Sources, date: np.datetime64, index: str, currency: str, own: GivenCurve | None
) -> GivenCurve | None:
    """One that is named after the index; or the currency's risk-free one; or its own, if that is of no rating."""

    def latest(curves: Sequence[GivenCurve]) -> GivenCurve | None:
        known = [curve for curve in curves if curve.as_of is None or curve.as_of <= date]
        return max(known, key=lambda curve: (curve.labels.get("period", ""), curve.name), default=None)

    def is_named(curve: GivenCurve) -> bool:
        return bool(index) and index_key(curve.labels.get("issuer", "")) == index_key(index)

    def is_of_currency(curve: GivenCurve) -> bool:
        return same_name("currency", curve.labels.get("currency") or currency) == same_name("currency", currency)

    named = latest([curve for curve in (*sources.curves, *sources.risk_free) if is_named(curve)])
    risk_free = latest(
        [
            curve
            for curve in sources.risk_free
            if is_of_currency(curve) and not is_index_name(curve.labels.get("issuer", ""))
        ]
    )
    return named or risk_free or (own if own and not own.labels.get("rating") else None)


def _margin_curves(own: pd.DataFrame, sources: Sources, filters: FilterSettings) -> list[MarginCurve | None]:
    """None for a floater with a typed margin, or too few like it."""
    if sources.own_prices is None:
        return [None] * len(own)
    trades = floaters_to_fit(sources.own_prices, filters)
    fitted: dict[object, MarginCurve] = {}
    for days in reversed(_MARGIN_DAYS):
        groups = trades[trades["age_days"] <= days].groupby(["currency_key", "index", "rating"])
        curves = {names: MarginCurve.fit(group) for names, group in groups}
        # The older trades count too where the recent ones are under half of the bonds.
        fitted |= {
            names: new
            for names, new in curves.items()
            if new and (names not in fitted or 2 * new.bonds >= fitted[names].bonds)
        }
    keys = zip(own["currency_key"], own["index"].map(index_key), own["rating"], strict=True)
    return [fitted.get(names) if np.isnan(typed) else None for names, typed in zip(keys, own["spread"], strict=True)]


def _forwards(
    floaters: Floaters, curves: Sequence[GivenCurve | None], rated: Sequence[GivenCurve | None], follows_rating: Bools
) -> Floats:
    on_curve, on_rating = (floaters.forwards(zeros_for(floaters, each)) for each in (curves, rated))
    soon = np.minimum(floaters.counts - 1, 1)  # the first whole period
    from_level = on_rating + (floaters.latest - on_rating[np.arange(len(floaters)), soon])[:, None]
    return np.select([_exist(curves)[:, None], follows_rating[:, None]], [on_curve, from_level], floaters.held_flat())


def _traded_margins(
    own: pd.DataFrame,
    book: Holdings,
    rows: Ints,
    floaters: Floaters,
    curves: Sequence[GivenCurve | None],
    forwards: Floats,
    date: np.datetime64,
) -> Floats:
    """The discount margin of each last trade. A clean price says much the same whatever the index then was."""
    days = np.fmin(own["last_trade"].to_numpy().astype("datetime64[D]"), date)
    then = book.schedules.floaters(rows, days, book.indexes)
    if then.gaps:  # its running coupon then is taken to be as today's first
        level = np.where(np.isnan(floaters.latest), forwards[:, 0], floaters.latest)
        then = then.with_level(level)
    on_curve = then.forwards(zeros_for(then, curves))
    projected = np.where(np.isnan(on_curve[:, :1]), then.held_flat(), on_curve)
    return then.discount_margin(projected, own["last_price"].to_numpy() + then.accrued)


def _flat(index: str, rate: float) -> GivenCurve:
    """Floaters that reset on other days have other levels, so it is named by its own."""
    name = f"{index or 'INDEX'} {100 * rate:.2f}%"
    return GivenCurve(TableCurve(np.array([1.0, 100.0]), np.full(2, rate)), {"issuer": name})


def _projected_on(curve: GivenCurve | None, percent: float) -> Text:
    if curve is None:
        return KindRemarks.INDEX_HELD_FLAT(percent=percent)
    return KindRemarks.PROJECTED_ON_CURVE(name=curve.name) if curve.name else KindRemarks.PROJECTED_ON_OWN_CURVE()
