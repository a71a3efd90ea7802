"""The outright trades, and the quotes, that are known on a date."""

from dataclasses import dataclass, replace

import numpy as np

from xlcurves.arrays import Bools, Dates, Floats, Ints, Objects, Record
from xlcurves.bonds.flows import CashFlows
from xlcurves.market.names import Names

NO_PEERS = "-"  # of trades whose yields mean nothing
_TIE = 1e-9


@dataclass(frozen=True)
class Trades(Record):
    """One entry for each that has a price or a yield, by date, bond and source. Prices are per 100 outstanding."""

    row: Ints
    names: Names
    peers: Objects  # as in `Names`, or NO_PEERS
    date: Dates
    settlement: Dates
    maturity: Dates
    coupon: Floats  # as the trades state it
    age: Ints  # days
    tenor: Floats
    clean_price: Floats
    dirty_price: Floats
    flat_price: Floats  # the one that was given, whether clean or dirty
    accrued: Floats
    volume: Floats
    weight: Floats  # among its day's: its volume, or else its bond's usual one
    is_small: Bools  # too small to matter
    effective_yield: Floats
    has_yield: Bools  # that a curve could use
    rate: Floats  # that yield, continuous; or else the margin over its index
    shapes_margins: Bools  # it is quoted by its margin
    source: Objects  # who gave a quote; "" for a trade
    bid_ask: Floats  # a quote's, in yield
    level: Floats  # that a quote's source gave it
    is_stale: Bools  # a quote that has long stood unchanged
    place: Ints  # among the buyers of `input_flows`
    input_flows: CashFlows  # of every row of the input

    def of_one_size(self) -> "Trades":
        return replace(self, weight=np.ones(len(self)), is_small=np.zeros(len(self), dtype=bool))


@dataclass(frozen=True)
class Days(Record):
    """One entry for each day, bond and source. Prices and rates are medians, weighted by volume."""

    names: Names
    peers: Objects
    source: Objects
    row: Ints  # its first in the input
    date: Dates
    settlement: Dates
    age: Ints
    tenor: Floats
    has_yield: Bools
    bid_ask: Floats
    level: Floats
    is_stale: Bools
    clean_price: Floats
    dirty_price: Floats
    flat_price: Floats
    accrued: Floats
    rate: Floats
    trades: Ints
    volume: Floats  # of them all
    is_small: Bools  # each of them

    @classmethod
    def of(cls, trades: Trades) -> "Days":
        """Sum up each day. Trades that are too small to matter count only on a day that has no other."""
        is_first = np.ones(len(trades), dtype=bool)
        is_first[1:] = np.any([each[1:] != each[:-1] for each in (trades.age, trades.names.key, trades.source)], axis=0)
        day, first = np.cumsum(is_first) - 1, np.flatnonzero(is_first)
        is_small = np.bincount(day, ~trades.is_small) == 0
        weight, one = trades.weight * (is_small[day] | ~trades.is_small), trades.take(first)
        shared = (
            "names",
            "peers",
            "source",
            "date",
            "settlement",
            "age",
            "tenor",
            "has_yield",
            "bid_ask",
            "level",
            "is_stale",
        )
        figures = ("clean_price", "dirty_price", "flat_price", "accrued", "rate")
        has_volume = np.bincount(day, ~np.isnan(trades.volume)) > 0
        columns = {name: getattr(one, name) for name in shared}
        columns |= {name: weighted_medians(getattr(trades, name), weight, day) for name in figures}
        return cls(
            **columns,
            row=np.minimum.reduceat(trades.row, first) if len(trades) else trades.row,
            trades=np.bincount(day),
            volume=np.where(has_volume, np.bincount(day, np.nan_to_num(trades.volume)), np.nan),
            is_small=is_small,
        )


def of_days(days: Days | None, entry: Ints, name: str, blank: object = np.nan) -> np.ndarray:
    """Read one column at some entries. An entry of -1 gives the blank."""
    blanks = np.array([blank], dtype=object if blank == "" else None)
    return np.asarray((blanks if days is None else np.append(getattr(days, name), blanks))[entry])


def weighted_medians(values: Floats, weights: Floats, group: Ints) -> Floats:
    """Give each group's value that has half the weight on either side, or the mean of two that tie. Blanks are out."""
    medians, rows = np.full(group.max(initial=-1) + 1, np.nan), np.flatnonzero(~np.isnan(values) & (weights > 0))
    rows = rows[np.lexsort((values[rows], group[rows]))]
    groups, place = np.unique(group[rows], return_inverse=True)
    running = np.cumsum(weights[rows] / np.bincount(place, weights[rows])[place])
    lower, upper = (np.searchsorted(running, np.arange(len(groups)) + 0.5 + side) for side in (-_TIE, _TIE))
    medians[groups] = (values[rows[lower]] + values[rows[upper]]) / 2
    return medians
