"""The main job: bond trades in, a curve for each period, currency and rating out."""

from collections.abc import Callable, Collection, Mapping, Sequence

import pandas as pd

from xlcurves.columns.common import NOTES
from xlcurves.columns.fits import BREAKEVEN, CURVE_RATES, PRICED_TRADE
from xlcurves.columns.ratings import ANCHORS, FLOORS, POOLED, RATING_FITS, RECONCILIATION
from xlcurves.fitting.ratings.anchors.method import fit_anchors
from xlcurves.fitting.ratings.anchors.settings import BucketSettings, ObjectiveSettings
from xlcurves.fitting.ratings.distances import distances_from_curves
from xlcurves.fitting.ratings.model import (
    RATINGS,
    AllFloors,
    CurveSettings,
    FloorSettings,
    RatingFit,
    Sample,
    ScreenSettings,
    WarningSettings,
)
from xlcurves.fitting.ratings.pooled.method import fit_pooled
from xlcurves.fitting.ratings.pooled.settings import LONG_HISTORY, PooledSettings
from xlcurves.fitting.ratings.validation import ValidationSettings
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.samples.filters import FilterSettings, of_kind
from xlcurves.inputs.samples.rated import RatedTrades
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.notes import Note
from xlcurves.jobs.curve_tables import across
from xlcurves.jobs.index_tables import breakeven_table, margins_table
from xlcurves.jobs.ratings.risk_free import read_risk_free
from xlcurves.jobs.ratings.sample import over_given_risk_free, read_sample
from xlcurves.jobs.ratings.tables import rating_tables
from xlcurves.jobs.result import Job, Output, Result, notes_table
from xlcurves.jobs.trades.yields import trades_table
from xlcurves.messages import Text, joined, listed
from xlcurves.messages.ratings import RatingFits, RatingTopics
from xlcurves.runtime import Runtime
from xlcurves.settings import Given, Settings, declarations

METHODS: dict[str, Callable[[Sample, Collection[str], Settings, Runtime], RatingFit]] = {
    "anchors": fit_anchors,
    "pooled": fit_pooled,
}
SETTING_GROUPS = (
    CurveSettings,
    AllFloors,
    FloorSettings,
    BucketSettings,
    ObjectiveSettings,
    PooledSettings,
    ValidationSettings,
    FilterSettings,
    WarningSettings,
    ScreenSettings,
    ReadingSettings,
)

_OTHER_METHODS_SETTINGS: dict[str, list[type]] = {
    "anchors": [PooledSettings],
    "pooled": [BucketSettings, ObjectiveSettings],
}
_FAR_FROM_ANCHORS = RatingTopics.TOPIC_OFF_ANCHORS, RatingTopics.TOPIC_LOOSE_FIT
_POOLED_ONLY = ("issuers", "effects", "sector_curves", "rich_cheap", "bond_effects")
_CURVE = "period currency rating"
_ACROSS = RATING_FITS.pick(f"tenor {' '.join(f'{rating}?' for rating in RATINGS)} period? currency?")


class RatingCurves(Result):
    """Curves by period, currency and rating."""

    curves = Output(
        "Every curve, a row for each quarter of tenor. This is what prices are taken from.",
        RATING_FITS.pick(
            f"{_CURVE} {CURVE_RATES} low? high? borrowed? lift_bp par_frequency bond_range_bp issuer_range_bp "
            "message code"
        ),
    )
    zero = Output("Zero rates of one period and currency, with tenors down and ratings across.", _ACROSS, stored=False)
    par = Output("Par yields of one period and currency, with tenors down and ratings across.", _ACROSS, stored=False)
    parameters = Output(
        "Each fitted curve's six parameters, before any floor.",
        RATING_FITS.pick(f"{_CURVE} model b0 b1 b2 b3 l1 l2 objective rmse_bp floored"),
    )
    anchors = Output(
        "The weighted median yield of each bucket of remaining life, beside the fitted par yield.",
        ANCHORS.pick(f"{_CURVE} tenor trades bonds raw used fitted"),
    )
    corrections = Output(
        "How many anchors each minimum spread raised, and by how much.",
        FLOORS.pick("period currency base rating min_spread_bp anchors corrected share median_bp"),
    )
    issuers = Output(
        "Pooled: each issuer's spread over its rating's zero curve, with a 90% interval.",
        POOLED.pick("period currency issuer rating spread_bp low_bp high_bp sector bonds trades last_trade"),
    )
    effects = Output(
        "Pooled: what each sector, each notch and the primary market add to a curve, with intervals.",
        POOLED.pick("period currency effect name spread_bp low_bp high_bp issuers"),
    )
    sector_curves = Output(
        "Pooled: each rating's curve plus the spread of each sector that has such an issuer.",
        POOLED.pick(f"{_CURVE} sector {CURVE_RATES} borrowed par_frequency"),
    )
    rich_cheap = Output(
        "Pooled: each bond's effective yield as traded, and as the model gives it without that bond.",
        POOLED.pick(f"{_CURVE} isin issuer tenor trades traded_yield model_yield difference_bp verdict fair_within_bp"),
    )
    status = Output(
        "Whether each rating got a curve, why not, and what to be wary of.",
        RATING_FITS.pick(f"{_CURVE} trades anchors fitted message bonds lift_bp code"),
    )
    warnings = Output(
        "The warnings that could change a decision, one to a row, the gravest first.",
        RATING_FITS.pick(f"{_CURVE} topic message rank code"),
    )
    trades = Output(
        "Every input row with its yield: used, or left out with the reason.",
        RATING_FITS.pick(f"{PRICED_TRADE} curve_yield distance_bp code market_yield?"),
    )
    notes = Output("All that was assumed or guessed in reading the input.", NOTES)
    bond_effects = Output(
        "Pooled: each traded bond's whole spread over its rating's zero curve, with a 90% interval.",
        POOLED.pick(f"{_CURVE} isin issuer spread_bp low_bp high_bp own_bp last_trade move_bp tenor"),
    )
    reconciliation = Output(
        "Zero rates under three compoundings, and the par yield that they give, at a few tenors.",
        RECONCILIATION.pick(
            f"{_CURVE} tenor continuous_zero nominal_zero effective_zero implied_par published_par difference_bp "
            "par_frequency"
        ),
    )
    margins = Output(
        "Floaters' discount margins by index, rating and tenor, fitted apart from the fixed curves.",
        RATING_FITS.pick("period currency index rating tenor discount_margin bonds extrapolated"),
    )
    breakeven = Output(
        "Break-even inflation, where a rating has both a real curve and a nominal one.",
        RATING_FITS.pick(f"{_CURVE} {BREAKEVEN}"),
    )

    def headline(self) -> str:
        status, used = self._tables["status"], self._tables["trades"]["used"]
        wary = len(self._tables["warnings"].drop_duplicates(["period", "currency", "rating"]))
        fitted = status["fitted"].sum()
        trades = RatingFits.SO_MANY_RATED_TRADES(count=len(used))
        counts = {"count": fitted, "used": used.sum(), "wary": wary, "refused": len(status) - fitted}
        return str(joined([RatingFits.RATING_CURVES_FITTED(trades=trades, **counts), self.advice()]))

    def advice(self) -> Text:
        """Suggest the other method, where a latest curve of the anchors method is far from its own anchors."""
        warnings, status = self._tables["warnings"], self._tables["status"]
        latest = warnings["currency"].map(status[status["fitted"].astype(bool)].groupby("currency")["period"].max())
        far = warnings[(warnings["period"] == latest) & of_kind(warnings["topic"], *_FAR_FROM_ANCHORS)]
        names = sorted({" ".join(filter(None, labels)) for labels in far[["currency", "rating"]].to_numpy()})
        return RatingFits.TRY_POOLED(count=len(names), names=listed(names)) if names else ""

    def failure_of(self, output: str | None) -> Text:
        """Give the failure, unless margins were asked for: floaters alone give margins, but no curve."""
        return "" if output == "margins" and len(self._tables["margins"]) else self.failure

    def why_empty(self, output: str) -> str:
        if output in _POOLED_ONLY and self.settings[CurveSettings].method != "pooled":
            return str(RatingFits.NEEDS_POOLED(output=output))
        return super().why_empty(output)

    def table(self, output: str | None = None, which: str | None = None) -> pd.DataFrame:
        name = self.output_named(output)
        if name not in ("zero", "par"):
            return super().table(name, which)
        curves = super().table("curves", which)
        if curves.empty:
            return curves[["tenor"]]
        # Where the words leave a choice, take the currency with most trades and its latest period, and say so.
        status = self.status
        trades = status[status["currency"].isin(curves["currency"])].groupby("currency")["trades"].sum()
        chosen = curves[curves["currency"] == trades.idxmax()]
        chosen = chosen[chosen["period"] == chosen["period"].max()]
        wide = across(chosen, "rating", name)
        return wide.assign(**chosen.iloc[0][["period", "currency"]]) if len(trades) > 1 else wide


def with_method_defaults(settings: Settings) -> Settings:
    """Fill in the defaults that follow from other settings."""
    defaults: dict[str, object] = {}
    floors, every_floor = settings[FloorSettings], settings[AllFloors].min_spread
    if settings[CurveSettings].method == "pooled":
        steps = {f"min_spread.{rating}": place for place, rating in enumerate(RATINGS) if place}
        defaults |= {"monotonic": False, "min_step": 1, **steps}
        if settings[PooledSettings].is_daily:
            defaults["history"] = LONG_HISTORY
    elif floors.min_spread_scale == "history":
        defaults["min_step"] = floors.spread_step
    if every_floor is not None:
        defaults |= dict.fromkeys(["min_step", *(f"min_spread.{rating}" for rating in floors.min_spread)], every_floor)
    return settings.with_defaults(defaults)


def _check_settings(written: Sequence[Given]) -> Settings:
    return with_method_defaults(Settings.check(SETTING_GROUPS, written))


def _fit(sheets: Mapping[str, Sheet], settings: Settings, runtime: Runtime) -> RatingCurves:
    rated = over_given_risk_free(read_sample(sheets, settings), read_risk_free(sheets, settings), settings, runtime)
    return fit_periods(rated, set(rated.sample.trades["period"].unique()), settings, runtime)


def fit_periods(rated: RatedTrades, periods: Collection[str], settings: Settings, runtime: Runtime) -> RatingCurves:
    """Fit these periods of the sample, and lay out the result."""
    sample = rated.sample
    fit = runtime.revise("fit", METHODS[settings[CurveSettings].method](sample, periods, settings, runtime))
    reasons = rated.reasons.copy()
    reasons[rated.sampled] = fit.unused
    distances = distances_from_curves(fit, rated.trades, rated.flows, sample, rated.sampled)
    tables = rating_tables(fit, sample.trades, settings)
    tables["trades"] = trades_table(rated.trades, reasons).assign(**distances)
    tables["notes"] = notes_table([*_idle_settings(settings), *rated.notes])
    tables["margins"] = margins_table(rated.trades, settings[FilterSettings])
    tables["breakeven"] = breakeven_table(tables["curves"], rated.trades)
    return RatingCurves(tables, settings, "" if fit.curves else _why_nothing(tables), rated.doubts)


def _idle_settings(settings: Settings) -> list[Note]:
    """Note the settings that were changed, but are the other method's."""
    method = settings[CurveSettings].method
    others = declarations(*_OTHER_METHODS_SETTINGS[method])
    idle = [item.name for item in others if settings.values[item.name] not in (item.default, item.before)]
    idle = [name for name in idle if name in settings.given]
    if not idle:
        return []
    return [Note("settings", RatingFits.IDLE_SETTINGS(count=len(idle), names=listed(idle, 30), method=method))]


def _why_nothing(tables: Mapping[str, pd.DataFrame]) -> Text:
    status, trades = tables["status"], tables["trades"]
    if status.empty:
        first = trades.iloc[0]
        return RatingFits.ALL_RATED_TRADES_LEFT_OUT(row=first["row"], reason=first["reason"])
    fullest = status.sort_values(["anchors", "trades"], kind="stable").iloc[-1]
    name = " ".join(filter(None, fullest[["period", "currency", "rating"]]))
    return RatingFits.NEAREST_TO_A_FIT(name=name, cause=fullest["message"])


RATING_CURVES = Job(
    "fit", ("trades",), ("events", "bonds", "risk_free", "indexes"), RatingCurves, _check_settings, _fit
)
