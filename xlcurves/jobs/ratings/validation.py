"""Which method to trust: each one's errors on trades that it was not given."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from xlcurves.arrays import BP
from xlcurves.bonds.yields import compounded
from xlcurves.columns.common import NOTES
from xlcurves.columns.fits import PRICED_TRADES
from xlcurves.columns.ratings import HIDDEN_PRICES, PREDICTIONS, SCORES
from xlcurves.fitting.ratings.anchors.method import predict_anchors
from xlcurves.fitting.ratings.bands import BAND_NAMES, EDGES
from xlcurves.fitting.ratings.challengers import CHALLENGERS, predict_challengers
from xlcurves.fitting.ratings.model import RATINGS
from xlcurves.fitting.ratings.pooled.prediction import CURVE_ONLY, predict_pooled
from xlcurves.fitting.ratings.validation import (
    BASELINE,
    HELD_OUT,
    Predictor,
    ValidationSettings,
    predictions,
    rating_median,
)
from xlcurves.fitting.ratings.verdict import verdict
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.jobs.ratings.job import SETTING_GROUPS, with_method_defaults
from xlcurves.jobs.ratings.sample import read_sample
from xlcurves.jobs.result import Job, Output, Result, notes_table
from xlcurves.jobs.trades.rated import RatedTrades, trades_table
from xlcurves.jobs.valuation.backtest import hidden_prices
from xlcurves.messages.ratings import Verdicts
from xlcurves.runtime import Runtime
from xlcurves.settings import Given, Settings

METHODS = ("anchors", "pooled", CURVE_ONLY, BASELINE)
PUBLISHED = ["anchors", "pooled"]
TENOR_BANDS = {"to 3M": 0.25, "3M to 1Y": 1, "1Y to 3Y": 3, "3Y to 5Y": 5, "5Y to 10Y": 10, "over 10Y": np.inf}
_SCORES = "method trades bonds priced_share median_bp mean_bp rmse_bp coverage common_median_bp p90_bp distance_bp"


class Validation(Result):
    """Errors are in effective yield. `common_median_bp` is on the trades that both methods priced."""

    errors = Output(
        "Each method's errors on held-out bonds, and on the next period's trades.", SCORES.pick(f"test {_SCORES}")
    )
    verdict = Output("Which method to trust on this data, in one sentence.", SCORES.pick("verdict"))
    by_currency = Output("The same errors, by currency.", SCORES.pick(f"test currency {_SCORES}"))
    by_rating = Output("The same errors, by currency and rating.", SCORES.pick(f"test currency rating {_SCORES}"))
    by_tenor = Output(
        "The same errors, by currency and remaining life.", SCORES.pick(f"test currency tenor_band {_SCORES}")
    )
    predictions = Output(
        "Each tested trade's yield, beside each method's prediction of it.",
        PREDICTIONS.pick(
            "test row period currency rating isin tenor traded_yield anchors_yield pooled_yield low high "
            "curve_only_yield median_yield"
        ),
    )
    trades = Output("Every input row with its yield: given to the methods, or left out with the reason.", PRICED_TRADES)
    notes = Output("All that was assumed or guessed in reading the input.", NOTES)
    fair_values = Output(
        "How near fair values come to real prices, with each bond's trades hidden for 1 and 3 months.",
        HIDDEN_PRICES.pick("currency months_hidden bonds prices priced_share median_bp p90_bp coverage"),
    )
    ranking = Output(
        "The methods, with any challengers, from the closest down, on the trades that they all priced.",
        SCORES.pick("test rank method median_bp trades priced_share"),
    )
    by_rating_and_tenor = Output(
        "The same errors, by currency, rating and band of remaining life.",
        SCORES.pick(f"test currency rating tenor_band {_SCORES}"),
    )

    def headline(self) -> str:
        return str(self._tables["verdict"]["verdict"].iloc[0])


def _validate(sheets: Mapping[str, Sheet], settings: Settings, runtime: Runtime) -> Validation:
    rated = read_sample(sheets, replace(settings, given={**settings.given, "method": "pooled"}))
    as_anchors, as_pooled = (
        with_method_defaults(replace(settings, given={**settings.given, "method": method}))
        for method in ("anchors", "pooled")
    )
    predictors: list[Predictor] = [
        partial(predict_anchors, settings=as_anchors),
        partial(predict_pooled, settings=as_pooled),
        rating_median,
    ]
    if settings[ValidationSettings].challengers:
        predictors.append(partial(predict_challengers, settings=as_anchors))
    found = predictions(rated.sample, predictors, settings[ValidationSettings], runtime)
    tables = {"trades": trades_table(rated.trades, rated.reasons), "notes": notes_table(rated.notes)}
    if found.empty or found["predicted"][found["method"].isin(PUBLISHED)].isna().all():
        failure = Verdicts.NOTHING_TESTED()
        return Validation(tables, settings, failure)
    found = runtime.revise("predictions", found.assign(input_place=rated.sampled[found["place"]]))
    scored = _scored(found, rated)
    tables |= {
        "errors": _scores(scored),
        "verdict": pd.DataFrame(
            {"verdict": [verdict(scored[scored["test"] == HELD_OUT], settings[ValidationSettings])]}
        ),
        "by_currency": _scores(scored, "currency"),
        "by_rating": _scores(scored, "currency", "rating"),
        "by_tenor": _scores(scored, "currency", "tenor_band"),
        "by_rating_and_tenor": _scores(
            scored.assign(tenor_band=scored["curve_band"]), "currency", "rating", "tenor_band"
        ),
        "predictions": _side_by_side(scored),
        "ranking": _ranking(scored),
        "fair_values": hidden_prices(rated, settings, runtime),
    }
    return Validation(tables, settings, doubts=rated.doubts)


def _scored(found: pd.DataFrame, rated: RatedTrades) -> pd.DataFrame:
    place = found["input_place"].to_numpy()
    trades = rated.trades.iloc[place].reset_index(drop=True)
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


def _scores(scored: pd.DataFrame, *by: str) -> pd.DataFrame:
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


def _ranking(scored: pd.DataFrame) -> pd.DataFrame:
    """A method that prices under a fifth of the trades has no rank, so that it doesn't empty the comparison."""
    tables = []
    for test, rows in scored.groupby("test"):
        misses = rows.astype({"method": str}).pivot(index="place", columns="method", values="miss")
        priced = misses.notna().mean()
        common = misses.loc[:, priced >= 0.2].dropna()
        table = pd.DataFrame({"median_bp": common.median(), "trades": len(common), "priced_share": priced})
        table = table.assign(test=str(test), rank=table["median_bp"].round(6).rank(method="min"))
        tables.append(table.rename_axis("method").reset_index().sort_values(["rank", "method"]))
    return pd.concat(tables, ignore_index=True)


def _side_by_side(scored: pd.DataFrame) -> pd.DataFrame:
    by_method = {name: rows.set_index(["test", "place"]) for name, rows in scored.groupby("method", observed=True)}
    pooled = by_method["pooled"].sort_index()
    table = pooled[["row", "period", "currency", "rating", "isin", "tenor", "traded_yield"]].assign(
        anchors_yield=by_method["anchors"]["predicted"],
        pooled_yield=pooled["predicted"],
        low=pooled["low"],
        high=pooled["high"],
        curve_only_yield=by_method[CURVE_ONLY]["predicted"],
        median_yield=by_method[BASELINE]["predicted"],
    )
    return table.droplevel("place").reset_index().astype({"rating": str})


def _check_settings(written: Sequence[Given]) -> Settings:
    return Settings.check(SETTING_GROUPS, written)


VALIDATION = Job("validate", ("trades",), ("events", "bonds", "risk_free"), Validation, _check_settings, _validate)
