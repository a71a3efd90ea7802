"""How much each bond has traded of late, and the other bonds of its rating that traded near its tenor."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from xlcurves.arrays import Bools, Floats, Ints, Record, alike, only_where
from xlcurves.bonds.flows import runs
from xlcurves.book.book import Book
from xlcurves.market.trades import Trades
from xlcurves.valuation.settings import LevelSettings

_LISTED = 3  # of each kind, for one bond
_PAIRS_AT_ONCE = 500_000


@dataclass(frozen=True)
class Activity(Record):
    """Counts of recent trades. They are blank if no trades were given."""

    own_trades: Floats
    own_days: Floats
    active_days: Floats  # with a trade that was large enough to matter
    near_trades: Floats
    near_bonds: Floats


@dataclass(frozen=True)
class Comparables(Record):
    """Each bond's latest own trades, and then the latest trades of the nearest others."""

    bond: Ints
    is_own: Bools
    trades: Trades


def activity_of(book: Book, trades: Trades | None, rules: LevelSettings) -> Activity:
    """Count each bond's recent trades, and those of the bonds near it."""
    if trades is None:
        return Activity(*np.full((5, len(book)), np.nan))
    recent = trades.take(trades.age <= rules.evidence_days)
    days = pd.DataFrame({"any": recent.age, "active": only_where(~recent.is_small, recent.age.astype(float))})
    counts = days.groupby(recent.names.key).agg({"any": ["size", "nunique"], "active": "nunique"})
    own_trades, own_days, active_days = counts.reindex(book.names.key, fill_value=0).to_numpy(dtype=float).T
    near_trades, near_bonds = np.zeros((2, len(book)))
    for bonds, _, sizes, distances in _neighbours(book, recent, rules.near_years):
        is_near = np.isfinite(distances)
        near_trades[bonds], near_bonds[bonds] = is_near @ sizes, is_near.sum(axis=1)
    return Activity(own_trades, own_days, active_days, near_trades, near_bonds)


def comparables_of(book: Book, trades: Trades, rules: LevelSettings) -> Comparables:
    """List the trades that a reviewer would compare each bond with."""
    bond, trade = _own_trades(book, trades)
    own_count, recent = len(bond), np.flatnonzero(trades.age <= rules.evidence_days)
    for bonds, latest, _, distances in _neighbours(book, trades.take(recent), rules.near_years):
        nearest = np.argsort(distances, axis=1, kind="stable")[:, :_LISTED]
        ours, rank = np.nonzero(np.isfinite(np.take_along_axis(distances, nearest, axis=1)))
        bond, trade = np.append(bond, bonds[ours]), np.append(trade, recent[latest[nearest[ours, rank]]])
    order = np.argsort(bond, kind="stable")
    return Comparables(bond[order], order < own_count, trades.take(trade[order]))


def _own_trades(book: Book, trades: Trades) -> tuple[Ints, Ints]:
    """Pair each bond with its last few trades, the latest first."""
    number, keys = pd.factorize(trades.names.key)
    latest_first = np.lexsort((-np.arange(len(number)), number))
    wanted = pd.Index(keys).get_indexer(pd.Index(book.names.key))
    first, end = np.searchsorted(number[latest_first], [wanted, wanted + 1])
    counts = np.minimum(end - first, _LISTED)
    return np.repeat(np.arange(len(book)), counts), latest_first[runs(first, counts)]


def _neighbours(book: Book, recent: Trades, within: float) -> Iterator[tuple[Ints, Ints, Ints, Floats]]:
    """For each market and rating, give our bonds, and each traded bond's latest trade and count of trades.

    The last result has the years between each of ours and each of those, and is infinite where they are not near.
    """
    by_bond = [recent.peers, recent.names.standing, recent.names.key]
    places = pd.Series(np.arange(len(recent))).groupby(by_bond)
    latest, counts = places.last().to_numpy(), places.size().to_numpy()
    traded, tenors = recent.take(latest), pd.Series(recent.tenor).groupby(by_bond).last().to_numpy()
    names, peers, lives = book.names, book.names.peers, book.positions.remaining_life
    numbers = pd.factorize(np.append(names.key, traded.names.key))[0]
    our_bond, their_bond = numbers[: len(book)], numbers[len(book) :]
    our_class, their_class = names.standing, traded.names.standing
    group, examples = alike(peers, our_class)
    for number, at in enumerate(examples.tolist()):
        theirs = ((traded.peers == peers[at]) | (traded.peers == "")) & (their_class == our_class[at])
        alike_bonds = np.flatnonzero(group == number)
        for ours in np.array_split(alike_bonds, len(alike_bonds) * theirs.sum() // _PAIRS_AT_ONCE + 1):
            distances = np.abs(lives[ours, None] - tenors[theirs])
            distances[~(distances <= within) | (our_bond[ours, None] == their_bond[theirs])] = np.inf
            yield ours, latest[theirs], counts[theirs], distances
