"""Slips of the decimal point: a price or a yield that is ten, a hundred or a thousand times what was meant."""

import numpy as np
import pandas as pd

from xlcurves.arrays import Bools, Floats
from xlcurves.bonds.flows import CashFlows
from xlcurves.bonds.yields import dirty_price_from_continuous_yield
from xlcurves.fitting.ratings.model import RATINGS

_FAR = 3  # times the expected figure, or a third of it: nearer than this is no slip, whatever else it is
_ALIKE = 2  # the same, for a neighbouring trade that bears a figure out
_LEAST_YIELD_GAP = 0.03  # low yields differ tenfold in earnest
_FEWEST_PEERS = 3


def slips(trades: pd.DataFrame, flows: CashFlows, margin: float) -> Floats:
    """The figure that each trade's stands for, or NaN where it is no slip. Every trade must have a yield.

    A slip is far from what its peers imply, and a power of ten from that or from its own bond's other trades.
    A fall to a tenth is believed if the bond is rated below B, or if its trade before or after is like it.
    No trade is judged by one of a later period.
    """
    by_yield = trades["given_yield"].notna().to_numpy()
    figure = np.where(by_yield, trades["nominal_yield"], trades["clean_price"])
    peers = _of_peers(trades, "continuous_yield")
    with np.errstate(all="ignore"):
        price = dirty_price_from_continuous_yield(flows, peers) - trades["accrued"].to_numpy()
        expected = np.where(by_yield, _of_peers(trades, "nominal_yield"), price)
        ratio = figure / expected
    far = (ratio > _FAR) | ((ratio > 0) & (ratio < 1 / _FAR))
    far &= ~by_yield | (np.abs(figure - expected) > _LEAST_YIELD_GAP)
    far &= ~(by_yield & _shared(trades, far))
    like_distress = (ratio > 1) == by_yield
    far &= ~like_distress | trades["rating"].isin(["", *RATINGS]).to_numpy()

    meant = np.full(len(trades), np.nan)
    if not far.any():
        return meant
    suspects = trades["isin"].isin(trades["isin"][far]).to_numpy()
    table = trades[["isin", "period", "trade_date"]].assign(figure=figure, by_yield=by_yield, place=np.arange(len(far)))
    for _, own in table[suspects].groupby(["isin", "by_yield"]):
        daily = own.groupby(["trade_date", "period"])["figure"].median().reset_index()
        for at, day, period in own[far[own["place"]]][["place", "trade_date", "period"]].itertuples(index=False):
            before = daily["figure"][daily["trade_date"] < day].tail(1)
            after = daily["figure"][(daily["trade_date"] > day) & (daily["period"] == period)].head(1)
            neighbours = np.array([*before, *after])
            alike = (neighbours > figure[at] / _ALIKE) & (neighbours < figure[at] * _ALIKE)
            if not (like_distress[at] and alike.any()):
                meant[at] = _restated(figure[at], np.append(neighbours, expected[at]), margin)
    return meant


def _shared(trades: pd.DataFrame, among: Bools) -> Bools:
    """Whether another bond of its rating has the same yield that day, to a tenth of a point: it was then meant."""
    alike = trades[among].assign(level=lambda rows: rows["nominal_yield"].round(3))
    shared = np.zeros(len(trades), dtype=bool)
    shared[among] = alike.groupby(["currency", "rating", "trade_date", "level"])["isin"].transform("nunique") > 1
    return shared


def _of_peers(trades: pd.DataFrame, column: str) -> Floats:
    """The median over bonds, of those of its rating in the period; or if they are few, of its currency."""
    keys = ["currency", "period", "rating"]
    bonds = trades.groupby([*keys, "isin"])[column].median()
    found = np.full(len(trades), np.nan)
    for shared in (keys[:2], keys):
        peers = bonds.groupby(shared).agg(["median", "size"])
        median = trades[shared].join(peers[peers["size"] >= _FEWEST_PEERS], on=shared)["median"].to_numpy()
        found = np.where(np.isnan(median), found, median)
    # With no peers, a price is held against par.
    return np.where(np.isnan(found) & trades["given_yield"].isna(), trades["coupon"].fillna(0.05), found)


def _restated(figure: float, references: Floats, margin: float) -> float:
    for reference in references[references * figure > 0]:
        power = round(np.log10(figure / reference))
        if 1 <= abs(power) <= 3 and abs(figure / 10.0**power / reference - 1) <= margin:
            return float(figure / 10.0**power)
    return np.nan
