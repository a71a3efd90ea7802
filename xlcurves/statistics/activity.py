"""Who trades what: counts, volumes, shares and median yields. Each currency stands alone."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

UNKNOWN, UNRATED = "(unknown)", "unrated"
TENOR_BANDS = {
    "0 to 1Y": 1, "1Y to 2Y": 2, "2Y to 3Y": 3, "3Y to 5Y": 5, "5Y to 7Y": 7, "7Y to 10Y": 10, "over 10Y": np.inf,
}  # fmt: skip


def _activity(trades: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    grouped = trades.groupby(keys, observed=True)
    table = grouped.agg(
        trades=("isin", "size"),
        bonds=("isin", "nunique"),
        median_tenor=("tenor", "median"),
        median_yield=("fixed_yield", "median"),
    )
    table.insert(2, "volume", grouped["volume"].sum(min_count=1))
    return table.reset_index().astype(dict.fromkeys(keys, str))


def activity_by(trades: pd.DataFrame, *keys: str, within: Sequence[str] = ("currency",)) -> pd.DataFrame:
    """Shares are of all the trades with the same `within`."""
    table = _activity(trades, [*within, *keys])
    totals = table.groupby(list(within))[["trades", "volume"]].transform("sum")
    after_volume = len(within) + len(keys) + 3
    table.insert(after_volume, "trade_share", table["trades"] / totals["trades"])
    table.insert(after_volume + 1, "volume_share", table["volume"] / totals["volume"])
    return table


def averages_by_period(trades: pd.DataFrame) -> pd.DataFrame:
    keys = ["period", "currency", "rating"]
    weight = trades["volume"].where(trades["fixed_yield"].notna())
    grouped = trades.assign(weight=weight, weighted=weight * trades["fixed_yield"]).groupby(keys, observed=True)
    table = grouped.agg(
        trades=("isin", "size"),
        mean_volume=("volume", "mean"),
        mean_tenor=("tenor", "mean"),
        mean_yield=("fixed_yield", "mean"),
    )
    table["weighted_yield"] = grouped["weighted"].sum() / grouped["weight"].sum().where(lambda total: total > 0)
    return table.reset_index().astype(dict.fromkeys(keys, str))


def issuer_shares(trades: pd.DataFrame) -> pd.DataFrame:
    table = activity_by(trades, "issuer", within=("period", "currency"))
    order = {"period": True, "currency": True, "volume_share": False, "trade_share": False, "issuer": True}
    return table.sort_values(list(order), ascending=list(order.values()), ignore_index=True)


def _shares(table: pd.DataFrame) -> "pd.Series[float]":
    """By volume, or by trades in a currency that has no volumes."""
    has_volume = table["volume_share"].notna().groupby(table["currency"]).transform("any")
    return table["volume_share"].fillna(0).where(has_volume, table["trade_share"])


def issuer_ranking(trades: pd.DataFrame) -> pd.DataFrame:
    table = activity_by(trades, "issuer")
    table = table.assign(share=_shares(table), unnamed=table["issuer"] == UNKNOWN)
    table = table.sort_values(["currency", "unnamed", "share", "issuer"], ascending=[True, True, False, True])
    shares = table.groupby("currency")["share"]
    table = table.assign(rank=shares.cumcount() + 1, cumulative_share=shares.cumsum())
    return table.drop(columns=["share", "unnamed"]).reset_index(drop=True)


def market_overview(trades: pd.DataFrame, issuers: pd.DataFrame, top: int) -> pd.DataFrame:
    named, markets = issuers[issuers["issuer"] != UNKNOWN], activity_by(trades, "market")
    primary = _shares(markets).where(markets["market"] == "primary", 0)[markets["market"] != UNKNOWN]
    dates = trades.groupby("currency")["trade_date"]
    table = _activity(trades, ["currency"]).set_index("currency")
    return table.assign(
        issuers=named.groupby("currency").size().reindex(table.index, fill_value=0),
        top_share=named[named["rank"] <= top].groupby("currency")["cumulative_share"].max(),
        primary_share=primary.groupby(markets["currency"]).sum(),
        shares_by=np.where(table["volume"] > 0, "volume", "trades"),
        first_date=dates.min(),
        last_date=dates.max(),
        trading_days=dates.nunique(),
    ).reset_index()


def by_rating_and_tenor(trades: pd.DataFrame, column: str, how: str, empty: float) -> pd.DataFrame:
    cells = trades.groupby(["currency", "rating", "tenor_band"], observed=True)[column].agg(how)
    bands = [*TENOR_BANDS, UNKNOWN] if (trades["tenor_band"] == UNKNOWN).any() else list(TENOR_BANDS)
    wide = cells.unstack(fill_value=empty).rename(columns=str).reindex(columns=bands, fill_value=empty)  # type: ignore[arg-type]
    return pd.DataFrame(wide).rename_axis(columns=None).reset_index().astype({"rating": str})
