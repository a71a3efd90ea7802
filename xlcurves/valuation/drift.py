"""How far one bond's yield wanders from the market's as time passes, measured on bonds that traded twice."""

import numpy as np
import pandas as pd

from xlcurves.arrays import Floats
from xlcurves.fitting.ratings.model import RATINGS
from xlcurves.fitting.ratings.prediction import ninety_percent

_LAGS = (1, 5, 20, 60, 180)  # days: each trade is paired with its bond's first that is at least this much later
_LONGEST_AGE = 400  # days
_FEWEST_FOR_A_MOVE = 5  # bonds
_PRIOR_BONDS = 10  # the weight of what is assumed of a market, against what is seen of it
_BY_RATING = 1.35  # each step down wanders this much more


def riskiness(rating: "pd.Series[str]", tenor: "pd.Series[float]") -> Floats:
    """How widely a yield wanders beside that of a long A bond. Near maturity, a tick of price is a large yield."""
    places = {name: place for place, name in enumerate(RATINGS)} | {"": RATINGS.index("A")}
    steps = rating.map(places).astype(float).fillna(len(RATINGS)) - places[""]
    return np.asarray(_BY_RATING**steps / np.sqrt(tenor.clip(0.05, 1)))


def drift(trades: pd.DataFrame, ages: Floats, assumed: float) -> Floats:
    """Nine changes in ten stay within this over each of these ages in days, at a riskiness of 1.

    `trades` are one currency's, in order of date. With none to measure, it is `assumed` at a month and a half.
    """
    daily = _net_of_the_market(trades[trades["age_days"] <= _LONGEST_AGE])
    keys, day = daily["bond"].to_numpy() * 10_000 + daily["day"].to_numpy(), daily["day"].to_numpy()
    bond, rate, scale = (daily[name].to_numpy() for name in ("bond", "rate", "scale"))
    widths = []
    relative, weight = 1.0, _PRIOR_BONDS
    for lag in _LAGS:
        later = np.minimum(np.searchsorted(keys, keys + lag), len(keys) - 1)
        days = day[later] - day
        paired = (bond[later] == bond) & (days >= lag) & (days <= 3 * lag + 2)
        changes = ((rate[later] - rate) / scale)[paired] / _walk(days[paired])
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
    """A random walk, seen through the noise of two trades."""
    return np.sqrt((days + 3) / 48)


def _net_of_the_market(trades: pd.DataFrame) -> pd.DataFrame:
    """Each bond's daily median yield, less the market's level: the chained median change of bonds that trade again."""
    table = trades.assign(
        bond=pd.factorize(trades["key"], sort=True)[0].astype(np.int64), day=_LONGEST_AGE - trades["age_days"]
    )
    facts = {"rate": ("continuous_yield", "median"), "rating": ("rating", "last"), "tenor": ("tenor", "last")}
    daily = table.groupby(["bond", "day"], as_index=False).agg(**facts)
    day = daily["day"].to_numpy(dtype=np.int64)
    change = daily.groupby("bond")["rate"].diff().to_numpy()
    level = np.zeros(_LONGEST_AGE + 1)
    again = np.flatnonzero(~np.isnan(change))
    for today, places in pd.Series(again).groupby(day[again]).indices.items():
        if len(rows := again[places]) >= _FEWEST_FOR_A_MOVE:
            level[today:] = np.median(level[day[rows - 1]] + change[rows])
    return daily.assign(rate=daily["rate"] - level[day], scale=riskiness(daily["rating"], daily["tenor"]))
