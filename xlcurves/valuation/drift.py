"""How far one bond's yield wanders from the market's as time passes, measured on bonds that traded twice."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from xlcurves.arrays import Floats, Ints, Objects, Record
from xlcurves.fitting.ratings.model import RATINGS
from xlcurves.fitting.ratings.prediction import ninety_percent
from xlcurves.market.trades import Trades

_LAGS = (1, 5, 20, 60, 180)  # days: each trade is paired with its bond's first that is at least this much later
_LONGEST_AGE = 400  # days
_FEWEST_FOR_A_MOVE = 5  # bonds
_PRIOR_BONDS = 10  # the weight of what is assumed of a market, against what is seen of it
_BY_RATING = 1.35  # each step down wanders this much more


@dataclass(frozen=True)
class _DailyYields(Record):
    """An entry for each bond and day on which it traded, in that order."""

    bond: Ints
    day: Ints
    rate: Floats  # the median, less the market's level
    riskiness: Floats


def riskiness(rating: Objects, tenor: Floats) -> Floats:
    """Say how widely a yield wanders beside that of a long A bond. Near maturity, a tick of price is a large yield."""
    usual = RATINGS.index("A")
    places = {name: place for place, name in enumerate(RATINGS)} | {"": usual}
    steps = np.array([places.get(name, len(RATINGS)) for name in rating.tolist()]) - usual
    return np.asarray(_BY_RATING**steps / np.sqrt(np.clip(tenor, 0.05, 1)))


def drift(trades: Trades, ages: Floats, assumed: float) -> Floats:
    """Find the change that nine in ten stay within over each of these ages in days, at a riskiness of 1.

    The trades are one currency's. With none to measure, it is `assumed` at a month and a half.
    """
    daily = _net_of_the_market(trades.take(trades.age <= _LONGEST_AGE))
    bond, day, rate = daily.bond, daily.day, daily.rate
    keys = bond * 10_000 + day
    widths = []
    relative, weight = 1.0, _PRIOR_BONDS
    for lag in _LAGS:
        later = np.minimum(np.searchsorted(keys, keys + lag), len(keys) - 1)
        days = day[later] - day
        paired = (bond[later] == bond) & (days >= lag) & (days <= 3 * lag + 2)
        changes = ((rate[later] - rate) / daily.riskiness)[paired] / _walk(days[paired])
        bonds = len(np.unique(bond[paired]))
        # Each lag starts from what the shorter ones showed.
        if bonds > 1 and (seen := ninety_percent(changes)) > 0:
            share = bonds / (bonds + weight)
            relative, weight = relative ** (1 - share) * (seen / assumed) ** share, 2
        widths.append(relative)
    middles = 1.5 * np.array(_LAGS)
    walked = np.maximum.accumulate(np.array(widths) * _walk(middles))
    beyond = _walk(ages) / _walk(np.clip(ages, middles[0], middles[-1]))
    return np.asarray(assumed * np.interp(np.sqrt(ages), np.sqrt(middles), walked) * beyond)


def _walk(days: Floats) -> Floats:
    """Give the width of a random walk, as it is seen through the noise of two trades."""
    return np.sqrt((days + 3) / 48)


def _net_of_the_market(trades: Trades) -> _DailyYields:
    """Take the market's level out of the yields. It is the chained median change of the bonds that trade again."""
    bonds, days = pd.factorize(trades.names.key, sort=True)[0].astype(np.int64), _LONGEST_AGE - trades.age
    by_day = bonds * 10_000 + days
    last = pd.Series(np.arange(len(trades))).groupby(by_day).last().to_numpy()
    bond, day, rate = bonds[last], days[last], pd.Series(trades.rate).groupby(by_day).median().to_numpy()
    level = np.zeros(_LONGEST_AGE + 1)
    again = np.flatnonzero(bond[1:] == bond[:-1]) + 1
    for today in np.unique(day[again]).tolist():
        if len(rows := again[day[again] == today]) >= _FEWEST_FOR_A_MOVE:
            level[today:] = np.median(level[day[rows - 1]] + (rate[rows] - rate[rows - 1]))
    return _DailyYields(bond, day, rate - level[day], riskiness(trades.names.rating[last], trades.tenor[last]))
