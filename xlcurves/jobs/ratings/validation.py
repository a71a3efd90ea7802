"""Which method to trust: each one's errors on trades that it was not given."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import pandas as pd

from xlcurves.columns.common import NOTES
from xlcurves.columns.fits import PRICED_TRADES
from xlcurves.columns.ratings import HIDDEN_PRICES, PREDICTIONS, SCORECARD, SCORES
from xlcurves.fitting.ratings.anchors.method import predict_anchors
from xlcurves.fitting.ratings.challengers import predict_challengers
from xlcurves.fitting.ratings.pooled.prediction import CURVE_ONLY, predict_pooled
from xlcurves.fitting.ratings.scores import PUBLISHED, error_scores, ranking, scored_predictions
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
from xlcurves.inputs.values.notes import Note
from xlcurves.jobs.ratings.job import SETTING_GROUPS, with_method_defaults
from xlcurves.jobs.ratings.risk_free import read_risk_free
from xlcurves.jobs.ratings.sample import over_given_risk_free, read_sample
from xlcurves.jobs.result import Job, Output, Result, notes_table
from xlcurves.jobs.trades.yields import trades_table
from xlcurves.jobs.valuation.backtest import as_valuation, hidden_prices
from xlcurves.jobs.valuation.observed import Observed
from xlcurves.jobs.valuation.quotes import read_quotes
from xlcurves.jobs.valuation.scorecard import OURS, scorecard
from xlcurves.messages import joined, listed
from xlcurves.messages.ratings import Verdicts
from xlcurves.messages.valuation import Valuations, Vectors
from xlcurves.runtime import Runtime
from xlcurves.settings import Settings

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
    scorecard = Output(
        "Each night's price against the next day's trade: ours, each source of quotes, and the bond's last trade.",
        SCORECARD.pick("currency source trades median_bp mean_bp our_median_bp our_mean_bp coverage"),
    )

    def headline(self) -> str:
        """Give the verdict; or where no rating's curve could be tested, how the prices did."""
        if len(verdicts := self._tables["verdict"]):
            return str(verdicts["verdict"].iloc[0])
        ours = self._tables["scorecard"].loc[lambda rows: rows["source"] == OURS].sort_values("trades").iloc[-1]
        return str(joined([Verdicts.NOTHING_TESTED(), Vectors.SCORED(ours=ours["median_bp"], count=ours["trades"])]))

    def why_empty(self, output: str) -> str:
        is_untested = self._tables["verdict"].empty and self._tables[output].empty and output != "notes"
        return str(Verdicts.NOTHING_TESTED()) if is_untested else super().why_empty(output)


def _validate(sheets: Mapping[str, Sheet], settings: Settings, runtime: Runtime) -> Validation:
    as_anchors, as_pooled = (
        with_method_defaults(replace(settings, given={**settings.given, "method": method}))
        for method in ("anchors", "pooled")
    )
    risk_free = read_risk_free(sheets, as_pooled)
    rated = over_given_risk_free(read_sample(sheets, as_pooled, rated=False), risk_free, as_pooled, runtime)
    sheets, valuing = {name: sheet for name, sheet in sheets.items() if not sheet.is_empty}, as_valuation(settings)
    quotes = read_quotes(sheets, rated, rated.last_day, valuing)
    predictors: list[Predictor] = [
        partial(predict_anchors, settings=as_anchors),
        partial(predict_pooled, settings=as_pooled),
        rating_median,
    ]
    if settings[ValidationSettings].challengers:
        predictors.append(partial(predict_challengers, settings=as_anchors))
    found = predictions(rated.sample, predictors, settings[ValidationSettings], runtime)
    doubts = [*rated.doubts, *(quotes.doubts if quotes else ())]
    if (rated.trades["rating_text"] == "").all():
        doubts.append(Note("trades", Vectors.NO_RATINGS()))
    scores = scorecard(Observed(rated, quotes, risk_free), valuing, runtime)
    if quotes and len(scores) and (unscored := sorted(set(quotes.trades["source"]) - set(scores["source"]))):
        doubts.append(Note("quotes", Valuations.SOURCE_NOT_SCORED(names=listed(unscored))))
    tables = {
        "trades": trades_table(rated.trades, rated.reasons),
        "notes": notes_table(list(dict.fromkeys([*rated.notes, *(quotes.notes if quotes else ()), *doubts]))),
        "scorecard": scores,
    }
    if found.empty or found["predicted"][found["method"].isin(PUBLISHED)].isna().all():
        return Validation(tables, settings, "" if len(tables["scorecard"]) else Verdicts.NOTHING_TESTED(), doubts)
    found = runtime.revise("predictions", found.assign(input_place=rated.sampled[found["place"]]))
    scored = scored_predictions(found, rated.trades)
    tables |= {
        "errors": error_scores(scored),
        "verdict": pd.DataFrame(
            {"verdict": [verdict(scored[scored["test"] == HELD_OUT], settings[ValidationSettings])]}
        ),
        "by_currency": error_scores(scored, "currency"),
        "by_rating": error_scores(scored, "currency", "rating"),
        "by_tenor": error_scores(scored, "currency", "tenor_band"),
        "by_rating_and_tenor": error_scores(
            scored.assign(tenor_band=scored["curve_band"]), "currency", "rating", "tenor_band"
        ),
        "predictions": _side_by_side(scored),
        "ranking": ranking(scored),
        "fair_values": hidden_prices(rated, risk_free, valuing, runtime),
    }
    return Validation(tables, settings, doubts=doubts)


def _side_by_side(scored: pd.DataFrame) -> pd.DataFrame:
    """Lay out each tested trade beside each method's prediction, and the pooled method's interval."""
    by_method = {name: rows.set_index(["test", "place"]) for name, rows in scored.groupby("method", observed=True)}
    pooled = by_method["pooled"].sort_index()
    table = pooled.assign(
        anchors_yield=by_method["anchors"]["predicted"],
        pooled_yield=pooled["predicted"],
        curve_only_yield=by_method[CURVE_ONLY]["predicted"],
        median_yield=by_method[BASELINE]["predicted"],
    )
    return table.droplevel("place").reset_index().astype({"rating": str})


_check_settings = partial(Settings.check, SETTING_GROUPS)
VALIDATION = Job(
    "validate", ("trades",), ("events", "bonds", "risk_free", "quotes"), Validation, _check_settings, _validate
)
