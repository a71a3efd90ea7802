"""Floaters: which curve projects each one's coupons, and which discount margin prices it.

    has a margin   has an index curve   has traded   is discounted on    and projected on
    yes            yes                               the index curve     the index curve
    yes            no                                its index's level   that level
    no             yes                               its rating's curve  the index curve
    no             no                   yes          its own yield       its index's level
    no             no                   no           its rating's curve  that curve's moves, from the level

The margin is a typed one, or else that of the floaters like it.
"""

import functools
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from xlcurves.arrays import Bools, Floats, Ints, Objects, Record, alike, first_known, mapped, placed
from xlcurves.bonds.bonds import Bonds
from xlcurves.bonds.indexes import index_key
from xlcurves.bonds.kinds.floating import Floaters
from xlcurves.bonds.positions import Outlook, Positions
from xlcurves.book.book import Book
from xlcurves.curves.curve import TableCurve
from xlcurves.curves.given import GivenCurve
from xlcurves.fitting.margins import MarginCurve
from xlcurves.market.curves import currency_of, has_curve, no_curves
from xlcurves.market.market import Market
from xlcurves.market.names import Names
from xlcurves.market.trades import Trades
from xlcurves.messages.kinds import KindRemarks
from xlcurves.names.keys import currency_key
from xlcurves.pricing.repricer import implied, straight_spreads
from xlcurves.remarks import all_remarks, first_remark, remark
from xlcurves.valuation.curve_choice import CurveChoice
from xlcurves.valuation.known_spreads import ModelSpreads, OwnSpreads
from xlcurves.valuation.last_trades import LastTrades

_MARGIN_DAYS = (30, 90)  # margins are fitted to the latest trades that are enough


@dataclass(frozen=True)
class _Margins(Record):
    """Each floater's discount margin in the model: the typed one, or that of the traded floaters like it."""

    margin: Floats
    fitted_bonds: Ints  # 0 unless it was fitted
    scatter: Floats


def with_margins(
    book: Book,
    positions: Positions,
    market: Market,
    last: LastTrades,
    choice: CurveChoice,
    model: ModelSpreads,
    own: OwnSpreads,
) -> tuple[CurveChoice, ModelSpreads, OwnSpreads]:
    """Give the floaters their own curves, and turn their margins into spreads over those."""
    if (floaters := Floaters.among(positions)) is None:
        return choice, model, own
    rows = floaters.buyers
    names, floating, typed = book.names.take(rows), positions.take(rows), book.judgements.spread[rows]
    margins = _model_margins(names, typed, floating.remaining_life, market)
    chosen, on_rating = _curves(names, floaters, choice.take(rows), market, margins, ~np.isnan(last.clean_price[rows]))
    over = chosen.spreads(np.nan)
    outlook = over.outlook(market)
    choice = choice.replaced(rows, _without_unprojected(chosen, floating.expected(outlook)))

    spread = straight_spreads(floating, market, over, floating.dirty_price_at_margin(outlook, margins.margin)).values
    source = np.select([~np.isnan(typed), ~np.isnan(spread)], ["holdings", "margins"], "none")
    by_margin = ModelSpreads(spread, source, np.zeros(len(rows)), np.full(len(rows), np.nan), margins.scatter)
    model = model.replaced(rows[~on_rating], by_margin.take(~on_rating))

    traded = _traded_margins(book.bonds.take(rows), floating, last.take(rows), outlook)
    carried = implied(floating, market, over, floating.dirty_price_at_margin(outlook, traded)).values
    own = replace(
        own,
        fitted=placed(own.fitted, rows, np.nan),
        move=placed(own.move, rows, np.nan),
        at_traded_margin=placed(own.at_traded_margin, rows, carried),
    )
    return choice, model, own


def _index_curve(market: Market, index: str, currency: str, own: GivenCurve | None) -> GivenCurve | None:
    """Find a curve that is named after the index; or the currency's risk-free one; or its own, if of no rating."""

    def latest(curves: Iterable[GivenCurve]) -> GivenCurve | None:
        known = filter(market.curves.is_known, curves)
        return max(known, key=lambda curve: (curve.labels.get("period", ""), curve.name), default=None)

    every = (*market.curves, *market.index_curves, *market.risk_free)
    named = (curve for curve in every if index and index_key(curve.labels.get("issuer", "")) == index_key(index))
    key = currency_key(currency)
    risk_free = (curve for curve in market.risk_free if currency_key(currency_of(curve) or currency) == key)
    return latest(named) or latest(risk_free) or (own if own and not own.labels.get("rating") else None)


def _model_margins(names: Names, typed: Floats, lives: Floats, market: Market) -> _Margins:
    found = _Margins(typed.copy(), np.zeros(len(names), dtype=np.int64), np.full(len(names), np.nan))
    if market.trades is None:
        return found
    trades = market.trades.take(market.trades.shapes_margins)
    segment, _ = alike(*_segments(names.followed_by(trades.names)))
    ours, theirs = segment[: len(names)], segment[len(names) :]
    for number in np.unique(ours[np.isnan(typed)]):
        if curve := _margin_curve(trades.take(theirs == number)):
            rows = (ours == number) & np.isnan(typed)
            found.margin[rows] = curve.margin(lives[rows])
            found.fitted_bonds[rows], found.scatter[rows] = curve.bonds, curve.scatter
    return found


def _segments(names: Names) -> tuple[Objects, Objects, Objects]:
    return names.currency_key, mapped(index_key, names.index), names.standing


def _margin_curve(trades: Trades) -> MarginCurve | None:
    """Fit the recent trades, and the older ones too where the recent ones are of under half the bonds."""
    windows = (trades.take(trades.age <= days) for days in _MARGIN_DAYS)
    recent, longer = (MarginCurve.fit(own.names.isin, own.tenor, own.rate) for own in windows)
    return recent if recent and longer and 2 * recent.bonds >= longer.bonds else longer


def _curves(
    names: Names, floaters: Floaters, rated: CurveChoice, market: Market, margins: _Margins, has_traded: Bools
) -> tuple[CurveChoice, Bools]:
    """Choose each floater's curves, and say which floaters stay on their rating's."""
    index_curves = mapped(functools.partial(_index_curve, market), names.index, names.currency, rated.curve)
    has_index_curve, has_margin, fitted_bonds = has_curve(index_curves), ~np.isnan(margins.margin), margins.fitted_bonds
    # A bond's own trade says more than a rating's curve that is only assumed to move as the index does.
    follows_rating = ~has_index_curve & has_curve(rated.curve) & ~has_margin & ~has_traded
    on_rating = follows_rating | (has_index_curve & ~has_margin)
    flat = mapped(_flat, mapped(index_key, names.index), floaters.zero_rate(floaters.index.latest).round(4))
    under_margin = np.where(has_margin, np.where(has_index_curve, index_curves, flat), no_curves(len(names)))
    curve = np.where(on_rating, rated.curve, under_margin)

    percent, name = 100 * floaters.index.latest, mapped(lambda curve: curve.name if curve else "", index_curves)
    projection = first_remark(
        remark(name != "", KindRemarks.PROJECTED_ON_CURVE, name=name),
        remark(has_index_curve, KindRemarks.PROJECTED_ON_OWN_CURVE),
        remark(~follows_rating, KindRemarks.INDEX_HELD_FLAT, percent=percent),
    )
    choice = replace(
        rated,
        curve=curve,
        downgraded=np.where(on_rating, rated.downgraded, no_curves(len(names))),
        index_curve=np.where(follows_rating, rated.curve, index_curves),
        from_level=follows_rating,
        no_curve=remark(~has_curve(curve), KindRemarks.FLOATER_WITHOUT_EVIDENCE),
        remark=all_remarks(projection, remark(fitted_bonds > 0, KindRemarks.AT_FITTED_MARGIN, count=fitted_bonds)),
        caution=remark(follows_rating, KindRemarks.INDEX_FOLLOWS_RATING, percent=percent),
    )
    return choice, on_rating


def _flat(index: str, rate: float) -> GivenCurve:
    """Make a curve at an index's level. Floaters that reset on other days have other levels, so it is named by it."""
    name = f"{index or 'INDEX'} {100 * rate:.2f}%"
    return GivenCurve(TableCurve(np.array([1.0, 100.0]), np.full(2, rate)), {"issuer": name})


def _without_unprojected(choice: CurveChoice, expected: Positions) -> CurveChoice:
    """Take the curves from the floaters that still lack a fixing."""
    rows = np.flatnonzero(expected.fault)
    causes = [expected.explain(at) for at in rows.tolist()]
    return replace(choice, curve=placed(choice.curve, rows, None), no_curve=placed(choice.no_curve, rows, causes))


def _traded_margins(bonds: Bonds, today: Positions, last: LastTrades, outlook: Outlook) -> Floats:
    """Find the margin of each floater's last trade. A clean price says much the same whatever the index was."""
    if np.isnan(last.clean_price).all():
        return last.clean_price
    days = np.fmin(last.date, today.settlement)
    positions = bonds.since(days).settle(days)
    then, now = Floaters.among(positions), Floaters.among(today)
    assert then is not None and now is not None
    # With no fixing for that day, its running coupon then is taken to be as today's first.
    then = then.with_level(first_known(now.index.latest, now.forwards(outlook)[:, 0]))
    return replace(positions, projections=(then,)).margin(outlook, last.clean_price + then.accrued)
