"""The simulated portfolio of the workbooks that value holdings."""

import datetime as dt
import functools

import numpy as np
import pandas as pd

from xlcurves.simulation import EXAMPLE, SimulatedMarket, simulate
from xlcurves.simulation.kinds import OtherKinds, other_kinds

DAY = dt.date(2023, 4, 28)


@functools.cache
def market() -> SimulatedMarket:
    return simulate(EXAMPLE)


@functools.cache
def kinds() -> OtherKinds:
    return other_kinds(market())


def all_trades() -> pd.DataFrame:
    both = pd.concat([market().trades, kinds().trades])
    return both.sort_values(["trade_date", "isin"], kind="stable", ignore_index=True)


def sample_holdings() -> pd.DataFrame:
    """Some bonds of each currency and rating, and then one of each other kind, each booked at its last traded price."""
    last = market().trades.query("market != 'Repo'").drop_duplicates("isin", keep="last")
    alive = last["isin"].map(market().events.groupby("isin")["date"].max()) > "2023-07-01"
    holdings = last[alive & (last["trade_date"] > "2023-03-15")].iloc[::7]
    holdings = pd.concat([holdings, last[alive & last["rating"].str.fullmatch("BB?[+-]?")].head(4)])
    holdings = holdings.drop_duplicates("isin").sort_values(["currency", "isin"])
    others = kinds().trades.drop_duplicates("isin", keep="last").sort_values("isin")
    holdings = pd.concat([holdings, others.drop_duplicates("instrument")], ignore_index=True)
    face = np.where(holdings["currency"] == "PYG", 5e8, 1e5) * (1 + np.arange(len(holdings)) % 5)
    return holdings[["isin", "issuer", "currency", "rating"]].assign(
        face=face, book_price=holdings["clean_price"].round(2)
    )
