"""The trades that bear on each holding: its own, and those of its rating and currency near its tenor."""

from typing import Any

import numpy as np
import pandas as pd

from xlcurves.valuation.drift import drift, riskiness
from xlcurves.valuation.settings import LevelSettings

_LISTED = 3  # of each kind, for one holding
_SHOWN = {"isin": "traded_isin", "issuer": "issuer", "trade_date": "trade_date", "tenor": "tenor"} | {
    name: name for name in ("clean_price", "effective_yield", "volume")
}
COUNTS = ["own_trades", "own_days", "near_trades", "near_bonds"]
COMPARABLES = ["row", "isin", "relation", *_SHOWN.values(), "age_days", "trade_row"]


def with_facts_from_trades(holdings: pd.DataFrame, trades: pd.DataFrame | None) -> pd.DataFrame:
    """A blank currency, rating, issuer or sector is taken from the bond's latest trade that has one."""
    filled: dict[str, Any] = {}
    keys = holdings["key"].tolist()
    for name in ("currency", "rating", "issuer", "sector"):
        latest = {} if trades is None else trades[trades[name] != ""].groupby("key")[name].last().to_dict()
        stated = holdings["rating_text" if name == "rating" else name] != ""
        filled[f"traded_{name}"] = traded = [latest.get(key, "") for key in keys]
        either = np.where(stated, holdings[name].to_numpy(dtype=object), np.array(traded, dtype=object))
        filled[name] = pd.Series(either, holdings.index, object)
    return holdings.assign(**filled)


def last_trades(holdings: pd.DataFrame, trades: pd.DataFrame | None, assumed_drift: float) -> pd.DataFrame:
    """With each bond's last day of trading, that day's median price and yield, and its drift since."""
    if trades is None:
        unknown = dict.fromkeys(
            ["last_trade_age", "last_price", "last_yield", "last_dirty", "last_accrued", "drift"], np.nan
        )
        return holdings.assign(last_trade=pd.Series(pd.NaT, holdings.index, dtype="datetime64[s]"), **unknown)
    on_last_day = trades[trades["age_days"] == trades.groupby("key")["age_days"].transform("min")]
    last = on_last_day.groupby("key").agg(
        last_trade=("trade_date", "last"),
        last_trade_age=("age_days", "last"),
        last_price=("clean_price", "median"),
        last_yield=("continuous_yield", "median"),
        last_dirty=("dirty_price", "median"),
        last_accrued=("accrued", "median"),
        market=("currency_key", "last"),
    )
    table = holdings.join(last, on="key")
    drifts = np.full(len(table), np.nan)
    for currency, rows in table.groupby("market").indices.items():
        ages = table["last_trade_age"].to_numpy(dtype=float)[rows]
        drifts[rows] = drift(
            trades[trades["currency_key"] == currency].dropna(subset="continuous_yield"), ages, assumed_drift
        )
    return table.assign(drift=drifts * riskiness(table["rating"], table["tenor"]))


def gather(
    holdings: pd.DataFrame, trades: pd.DataFrame | None, rules: LevelSettings
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each holding's counts, which are blank with no trades; and a list of the latest own and the nearest trades."""
    if trades is None:
        return pd.DataFrame(np.nan, holdings.index, COUNTS), pd.DataFrame(columns=COMPARABLES)
    trades = trades.assign(trade_row=trades["row"])
    recent = trades[trades["age_days"] <= rules.evidence_days]
    own = recent.groupby("key").agg(own_trades=("key", "size"), own_days=("trade_date", "nunique"))
    counts = holdings[["key"]].join(own.reindex(holdings["key"].unique(), fill_value=0), on="key")
    near = _near(holdings, recent, rules.near_years)
    sums = near.groupby("holding").agg(near_trades=("count", "sum"), near_bonds=("count", "size"))
    counts = counts.join(sums.reindex(holdings.index, fill_value=0))

    owned = holdings[["key"]].rename_axis("holding").reset_index().merge(trades.groupby("key").tail(_LISTED)[::-1])
    nearest = near.sort_values(["holding", "distance"], kind="stable").groupby("holding").head(_LISTED)
    listed = pd.concat([owned.assign(relation="own"), nearest.join(recent, on="latest").assign(relation="near")])
    listed = listed.sort_values("holding", kind="stable").drop(columns="row").rename(columns=_SHOWN)
    return counts[COUNTS], listed.join(holdings[["row", "isin"]], on="holding")[COMPARABLES]


def _near(holdings: pd.DataFrame, recent: pd.DataFrame, within: float) -> pd.DataFrame:
    """A row for each holding and other bond near it: that bond's count of trades, and its latest."""
    bonds = recent.reset_index(names="latest").groupby(["currency_key", "rating", "key"])
    traded = bonds.agg(count=("key", "size"), latest=("latest", "last"), tenor=("tenor", "last")).reset_index()
    pairs = [pd.DataFrame({"holding": 0, "count": 0, "latest": 0, "distance": 0.0}, index=[])]
    for (currency, rating), held in holdings.groupby(["currency_key", "rating"]):
        others = traded[traded["currency_key"].isin([currency, ""]) & (traded["rating"] == rating)]
        distance = np.abs(held["tenor"].to_numpy()[:, None] - others["tenor"].to_numpy())
        ours, theirs = np.nonzero(distance <= within)
        apart = held["key"].to_numpy()[ours] != others["key"].to_numpy()[theirs]
        found = (
            others[["count", "latest"]].iloc[theirs].assign(holding=held.index[ours], distance=distance[ours, theirs])
        )
        pairs.append(found[apart])
    return pd.concat(pairs, ignore_index=True)
