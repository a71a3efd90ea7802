"""Each method's errors on the trades that it was not given, summed up and ranked."""

import numpy as np
import pandas as pd

from xlcurves.arrays import BP
from xlcurves.bonds.yields import compounded
from xlcurves.fitting.ratings.bands import BAND_NAMES, EDGES
from xlcurves.fitting.ratings.challengers import CHALLENGERS
from xlcurves.fitting.ratings.model import RATINGS
from xlcurves.fitting.ratings.pooled.prediction import CURVE_ONLY
from xlcurves.fitting.ratings.validation import (
    BASELINE,
)

METHODS = ("anchors", "pooled", CURVE_ONLY, BASELINE)
PUBLISHED = ["anchors", "pooled"]
TENOR_BANDS = {"to 3M": 0.25, "3M to 1Y": 1, "1Y to 3Y": 3, "3Y to 5Y": 5, "5Y to 10Y": 10, "over 10Y": np.inf}


def scored_predictions(found: pd.DataFrame, trades: pd.DataFrame) -> pd.DataFrame:
    """Put each prediction beside its trade, as an effective yield, with its miss in bp."""
    place = found["input_place"].to_numpy()
    trades = trades.iloc[place].reset_index(drop=True)
    predicted, half = found["predicted"].to_numpy(), found["half_width"].to_numpy()
    scored = trades[["row", "period", "currency", "isin", "tenor"]].assign(
        place=place,
        test=found["test"],
        method=pd.Categorical(found["method"], [*METHODS, *CHALLENGERS]),
        rating=pd.Categorical(trades["rating"], RATINGS),
        tenor_band=pd.cut(trades["tenor"], [0, *TENOR_BANDS.values()], labels=list(TENOR_BANDS)),
        curve_band=pd.cut(trades["tenor"], EDGES, labels=BAND_NAMES),
        traded_yield=trades["effective_yield"],
        predicted=compounded(predicted, 1),
        low=compounded(predicted - half, 1),
        high=compounded(predicted + half, 1),
    )
    scored["gap"] = (scored["traded_yield"] - scored["predicted"]) / BP
    scored["miss"] = scored["gap"].abs()
    scored["covered"] = scored["traded_yield"].between(scored["low"], scored["high"]).where(scored["low"].notna())
    unpriced = scored["miss"].isna() & scored["method"].isin(PUBLISHED)
    scored["common_miss"] = scored["miss"].mask(unpriced.groupby([scored["test"], place]).transform("any"))
    # Sums are then taken in an order that doesn't depend on the input's.
    return scored.sort_values("miss", kind="stable")


def error_scores(scored: pd.DataFrame, *by: str) -> pd.DataFrame:
    """Sum up the misses of each test and method, within these further columns."""
    keys = ["test", *by, "method"]
    grouped = scored.assign(square=scored["miss"] ** 2, covered=scored["covered"].astype(float)).groupby(
        keys, observed=True
    )
    table = grouped.agg(
        trades=("isin", "size"),
        bonds=("isin", "nunique"),
        priced_share=("miss", "count"),
        median_bp=("miss", "median"),
        mean_bp=("miss", "mean"),
        rmse_bp=("square", "mean"),
        coverage=("covered", "mean"),
        common_median_bp=("common_miss", "median"),
    ).assign(p90_bp=grouped["miss"].quantile(0.9), distance_bp=grouped["gap"].median())
    table = table.assign(priced_share=table["priced_share"] / table["trades"], rmse_bp=table["rmse_bp"] ** 0.5)
    return table.reset_index().astype(dict.fromkeys(keys, str))


def ranking(scored: pd.DataFrame) -> pd.DataFrame:
    """Rank the methods. One that prices under a fifth of the trades has no rank, lest it empty the comparison."""
    tables = []
    for test, rows in scored.groupby("test"):
        misses = rows.astype({"method": str}).pivot(index="place", columns="method", values="miss")
        priced = misses.notna().mean()
        common = misses.loc[:, priced >= 0.2].dropna()
        table = pd.DataFrame({"median_bp": common.median(), "trades": len(common), "priced_share": priced})
        table = table.assign(test=str(test), rank=table["median_bp"].round(6).rank(method="min"))
        tables.append(table.rename_axis("method").reset_index().sort_values(["rank", "method"]))
    return pd.concat(tables, ignore_index=True)
