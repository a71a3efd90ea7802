"""Each bond's own trades and quotes, carried to the valuation date and weighed by the pooled model's daily layer."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from xlcurves.arrays import DAYS_A_YEAR, Bools, Dates, Floats, Ints, Record, alike, mapped, only_where
from xlcurves.bonds.flows import runs
from xlcurves.curves.given import GivenCurve
from xlcurves.fitting.ratings.model import RATINGS
from xlcurves.fitting.ratings.pooled.columns import last_rows
from xlcurves.fitting.ratings.pooled.days import Sightings, TradedBonds, business_days, relative_volumes
from xlcurves.fitting.ratings.pooled.weighing import Weighed, weigh
from xlcurves.market.curves import CurveSet, zeros_at
from xlcurves.market.names import GOVERNMENT
from xlcurves.market.trades import NO_PEERS, Days
from xlcurves.names.ratings import GRADES
from xlcurves.valuation.known_spreads import OwnSpreads
from xlcurves.valuation.last_trades import LastTrades
from xlcurves.valuation.settings import ValuationSettings

_DAYS_FOLLOWED = 130  # on which anything traded. Of those before, only a bond's last counts


@dataclass(frozen=True)
class Followed(Weighed):
    """One entry for each day of a bond. Its spread is over today's curve, near enough to compare with its others."""

    spread: Floats
    government_since: Floats
    drift: Floats  # half the width of the 90% interval of its bond's spread
    noise: Floats  # the same, of its bond's next trade about that spread


@dataclass(frozen=True)
class Pieces(Record):
    """The days that have a weight in each bond's estimate, bond by bond."""

    bond: Ints
    entry: Ints  # among the days
    weight: Floats
    move: Floats  # of its market and its issuer, since that day
    above_latest: Floats  # its spread with that move, less that of the bond's latest day without one


@dataclass(frozen=True)
class OwnEvidence(Record):
    """What each bond's pieces come to. With none, its drift and noise are blank."""

    above_latest: Floats
    drift: Floats
    noise: Floats
    quoted_share: Floats  # of the weight
    is_news: Bools  # its latest day is a trade that broke with those before it
    odd_quote: Ints  # among the days: a source's latest, which was left out; or -1


def own_evidence(
    days: Days | None, latest: LastTrades, own: OwnSpreads, curves: CurveSet, range_bp: float
) -> tuple[OwnEvidence, Pieces]:
    """Weigh each bond's days. A fit's slower move stands in for the share that the trades were too few to measure."""
    size, held = len(latest), np.flatnonzero(latest.entry >= 0)
    if days is None or not held.size:
        no_rows, nothing = np.zeros(0, dtype=np.int64), np.zeros(size)
        blank, no_pieces = nothing + np.nan, Pieces(no_rows, no_rows, *np.zeros((3, 0)))
        return OwnEvidence(nothing, blank, blank, nothing, nothing > 0, np.full(size, -1)), no_pieces
    series, followed = _follow(
        days, np.unique(latest.entry[held]), curves, max(range_bp, 1) / ValuationSettings.range_bp
    )
    last, has_days = followed.take(latest.entry), latest.entry >= 0
    slow_move = own.move + own.is_over_government * last.government_since
    unmeasured = np.nan_to_num((1 - last.measured_share) * (slow_move - last.government)) * (latest.age > 0)

    weighty = np.flatnonzero(followed.weight > 0)
    weighty = weighty[np.lexsort((days.age[weighty], series[weighty]))]
    first, end = np.searchsorted(series[weighty], series[latest.entry[held]] + np.array([[0], [1]]))
    bond, entry = np.repeat(held, end - first), weighty[runs(first, end - first)]
    carried = followed.carried[entry] + unmeasured[bond]
    pieces = Pieces(bond, entry, followed.weight[entry], carried - followed.spread[entry], carried - last.spread[bond])
    of_market = (followed.carried - followed.spread - followed.government)[entry]
    moved = np.bincount(bond, pieces.weight * of_market, size)
    return OwnEvidence(
        above_latest=np.bincount(bond, pieces.weight * pieces.above_latest, size).astype(float),
        drift=only_where(has_days, np.hypot(last.drift, moved)),  # a bond may not have followed its market
        noise=only_where(has_days, last.noise),
        quoted_share=np.bincount(bond, pieces.weight * (days.source[entry] != ""), size).astype(float),
        is_news=has_days & last.is_news & (latest.source == ""),
        odd_quote=np.where(has_days, _odd_quotes(days, series, followed)[series[latest.entry]], -1),
    ), pieces


def _odd_quotes(days: Days, series: Ints, followed: Followed) -> Ints:
    """Find, in each series, any source's latest quote that was left out; or -1."""
    quotes, found = np.flatnonzero(days.source != ""), np.full(series.max() + 1, -1)
    latest = quotes[last_rows(alike(series[quotes], days.source[quotes])[0])] if quotes.size else quotes
    odd = latest[followed.is_news[latest]]
    found[series[odd]] = odd
    return found


def _follow(days: Days, wanted: Ints, curves: CurveSet, wideness: float) -> tuple[Ints, Followed]:
    """Follow each market that has a wanted day. Number each day's series: the days of one bond in one market.

    A day whose yield means nothing, as in a default, stands alone.
    """
    is_alone = (days.peers == NO_PEERS) | (days.names.rating == "D")
    market, _ = alike(np.where(is_alone, NO_PEERS, days.peers), np.where(is_alone, "", days.names.paper))
    series = alike(market, days.names.key, np.where(is_alone, np.arange(len(days)), -1))[0]
    days = replace(days, rate=np.where(is_alone, 0, days.rate))
    blank = np.zeros(len(days))
    followed = Followed(blank, blank, blank, blank, blank > 0, blank, blank, blank, blank)
    is_followed = ~is_alone | np.isin(np.arange(len(days)), wanted)
    for number in np.unique(market[wanted]):
        rows = np.flatnonzero((market == number) & is_followed)
        rows = rows[np.argsort(-days.age[rows], kind="stable")]
        followed = followed.replaced(rows, _follow_market(days.take(rows), curves, wideness))
    return series, followed


def _follow_market(days: Days, curves: CurveSet, wideness: float) -> Followed:
    """Follow the bonds of one currency, index and kind of paper. Their days are in order."""
    bond = pd.factorize(days.names.key, sort=True)[0]
    last = last_rows(bond)
    names, tenors = days.names.take(last), np.nan_to_num(days.tenor, nan=1)
    borrower = np.where((names.issuer != "") & (names.paper != GOVERNMENT), names.issuer, "\n" + names.key)
    lives = tenors[last] - days.age[last] / DAYS_A_YEAR
    bonds = TradedBonds(pd.factorize(borrower, sort=True)[0], mapped(_place, names.standing).astype(np.int64), lives)

    history = curves.government(names.curve_currency[0])
    since, that_day = (moves * days.has_yield for moves in _government_moves(history, days.date, tenors))
    spread = days.rate - days.has_yield * np.nan_to_num(zeros_at(curves.pick_all(names)[bond], tenors))
    seen = Sightings(
        bond=bond,
        source=np.unique(np.append("", days.source), return_inverse=True)[1][1:],
        day=business_days(days.date, curves.date),
        spread=spread,
        volume=relative_volumes(np.where(days.source == "", days.volume, np.nan)),
        is_small=days.is_small,
        half_spread=np.nan_to_num(days.bid_ask) / 2,
        government_since=since,
        government_that_day=that_day,
    )
    kept = seen.latest(_DAYS_FOLLOWED)
    weighed, drift, noise = weigh(bonds, seen.take(kept), wideness)
    unweighed = Weighed(0 * spread, spread, since, 0 * spread, np.zeros(len(days), dtype=bool))
    return Followed(
        **unweighed.replaced(kept, weighed).columns(),
        spread=spread,
        government_since=since,
        drift=drift[bond],
        noise=noise[bond],
    )


def _place(standing: str) -> int:
    """Place a class on the scale of ratings, for how widely its yields wander. Past B they wander alike."""
    return min(GRADES.index({GOVERNMENT: "AAA"}.get(standing, standing if standing in GRADES else "A")), len(RATINGS))


def _government_moves(history: list[GivenCurve], dates: Dates, tenors: Floats) -> tuple[Floats, Floats]:
    """Give how far the government's curve has risen since each day, at a tenor, and how far it rose on that day."""
    if len(dated := [curve for curve in history if curve.as_of is not None]) < 2:
        return np.zeros(len(dates)), np.zeros(len(dates))
    as_of = np.array([curve.as_of for curve in dated], dtype="datetime64[D]")
    curves = np.fromiter(dated, dtype=object)
    then, before = (
        zeros_at(curves[np.maximum(np.searchsorted(as_of, days, side="right") - 1, 0)], tenors)
        for days in (dates, dates - np.timedelta64(1, "D"))
    )
    return dated[-1].curve.zero(tenors) - then, then - before
