"""One curve a date, from bond prices or from a plain table of yields."""

import hashlib
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np
import pandas as pd

from xlcurves.arrays import BP
from xlcurves.columns.common import NOTES
from xlcurves.columns.fits import BREAKEVEN
from xlcurves.columns.government import (
    CURVE,
    ERRORS_BY_BAND,
    GOVERNMENT,
    GROUP,
    QUOTE,
    QUOTE_CONTEXT,
    STATUS,
    WARNING,
)
from xlcurves.curves.curve import TableCurve, quarterly_tenors
from xlcurves.curves.nss import Nss
from xlcurves.fitting.government.decays import decays_over_history, errors_by_decay
from xlcurves.fitting.government.diagnostics import information_criteria, root_mean_square
from xlcurves.fitting.government.method import CurveFit, bonds_needed, fit_one_curve, solved_together
from xlcurves.fitting.government.models import MODELS
from xlcurves.fitting.government.prices import Prices
from xlcurves.fitting.government.search import Solution
from xlcurves.fitting.government.settings import ModelSettings
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.readers.yields import holds_yields
from xlcurves.inputs.schema.vocabulary import TRADES
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.jobs.government.sample import daily_sample, read_bonds, yield_sample
from xlcurves.jobs.government.segments import (
    Columns,
    Fitted,
    GovernmentCurves,
    SegmentQuotes,
    Segments,
    beyond,
    published,
    why_nothing,
)
from xlcurves.jobs.government.settings import ErrorSettings, GroupSettings, SampleSettings
from xlcurves.jobs.index_tables import breakeven_table
from xlcurves.jobs.result import Job, Output
from xlcurves.jobs.trades.filters import OutrightSettings, of_kind
from xlcurves.messages import Message, listed
from xlcurves.messages.government import Government
from xlcurves.runtime import Runtime
from xlcurves.settings import Given, Settings
from xlcurves.statistics.moments import moments

_SETTING_GROUPS = (ModelSettings, GroupSettings, SampleSettings, ErrorSettings, OutrightSettings, ReadingSettings)
_DAYS_TOGETHER = 200
_SHAPE = 3  # the parts of a fit's key that days must share to be searched together


class DailyCurves(GovernmentCurves):
    """A curve for each date and currency. Errors are the observed yield less the curve's."""

    curves = Output(
        "Every curve, a row for each quarter of tenor out to the longest bond, with its 90% band.",
        GOVERNMENT.pick(CURVE),
    )
    parameters = Output(
        "Each curve's parameters, objective, RMSE, AIC, BIC and condition number.",
        GOVERNMENT.pick(
            f"period currency {GROUP} model b0 b1 b2 b3 l1 l2 c0? c1? c2? c3? c4? c5? objective rmse_bp floored aic "
            "bic condition as_of"
        ),
    )
    diagnostics = Output(
        "Each curve's RMSE, mean and largest error and hit rate: in all, and by band of tenor.",
        GOVERNMENT.pick(f"period currency {GROUP} {ERRORS_BY_BAND}"),
    )
    stability = Output(
        "Over the dates: each parameter's mean, deviation, volatility of changes and autocorrelation.",
        GOVERNMENT.pick(f"currency {GROUP} parameter periods latest mean min max sd volatility autocorrelation"),
    )
    status = Output(
        "Whether each date got a curve, why not, and what to be wary of.",
        GOVERNMENT.pick(f"period currency {GROUP} {STATUS}"),
    )
    warnings = Output(
        "The status table's warnings, one to a row, by topic.", GOVERNMENT.pick(f"period currency {GROUP} {WARNING}")
    )
    trades = Output(
        "Every input row with its yield, the curve's, and its leverage; or why it was left out.",
        GOVERNMENT.pick(f"{QUOTE} {QUOTE_CONTEXT}"),
    )
    notes = Output("All that was assumed or guessed in reading the input.", NOTES)
    decays = Output(
        "With compare_decays: the error at each fixed decay over all the dates, and which suits them best.",
        GOVERNMENT.pick(f"currency {GROUP} decay dates mean_rmse_bp worst_rmse_bp dates_best best"),
    )
    breakeven = Output(
        "Break-even inflation, where a currency has both a real curve and a nominal one.",
        GOVERNMENT.pick(f"period currency {GROUP} {BREAKEVEN}"),
    )

    def why_empty(self, output: str) -> str:
        is_unasked = output == "decays" and self._tables[output].empty and not self.failure
        return str(Government.DECAYS_NEED()) if is_unasked else super().why_empty(output)


def _fit(sheets: Mapping[str, Sheet], settings: Settings, runtime: Runtime) -> DailyCurves:
    described = any(name in sheets and not sheets[name].is_empty for name in ("events", "bonds"))
    plain = holds_yields(sheets["trades"], settings[ReadingSettings], with_events=described)
    model = settings[ModelSettings]
    if plain:
        sample, settings = yield_sample(sheets["trades"], model.yield_kind, settings)
    else:
        sample = daily_sample(*read_bonds(sheets, settings, TRADES), settings)
    segments = Segments(sample, settings)
    fits = _Fits(segments.prices() if plain else (), model, runtime)
    method = partial(_one_date, asked=model, plain=plain, frequency=settings[GroupSettings].par_frequency, fits=fits)
    tables = segments.fit(method, runtime)
    tables["breakeven"] = breakeven_table(tables["curves"], sample.rows)
    tables["stability"] = _stability(tables["parameters"], segments.keys[1:])
    by_decay = tables.get("decays", pd.DataFrame())
    tables["decays"] = by_decay if by_decay.empty else decays_over_history(by_decay, segments.keys[1:])
    warnings = tables["warnings"]["message"]
    smaller = warnings[of_kind(warnings, Government.FEWER_PARAMETERS)].drop_duplicates()
    tables["notes"] = pd.concat([tables["notes"], smaller.to_frame().assign(table="yields")], ignore_index=True)
    return DailyCurves(tables, settings, why_nothing(tables), sample.doubts)


def _one_date(quotes: SegmentQuotes, asked: ModelSettings, plain: bool, frequency: int, fits: "_Fits") -> Fitted:
    prices = quotes.prices
    settings = _small_enough(asked, len(prices)) if plain else asked
    advice = Government.TRY_BOOTSTRAP() if plain else Government.TRY_SMALLER_MODEL()
    quotes.require(bonds_needed(settings), settings.model, advice)
    fit = fits.of(prices, settings)
    tenors = quarterly_tenors(prices.lives.max())
    curve = published(tenors, fit.zero(tenors), fit.half_band(tenors), beyond(tenors, prices.lives), frequency)
    yields = prices.yields_at(fit.zero(prices.flows.times))[0]
    warnings = list(_warnings(fit, prices, TableCurve(tenors, curve["zero"])))
    if settings is not asked:
        used = settings.model if settings.decay == asked.decay else Government.WITH_FIXED_DECAY(model=settings.model)
        warnings.insert(0, Government.FEWER_PARAMETERS(number=len(prices), model=asked.model, used=used))
    rmse = root_mean_square(prices.yields - yields)
    parameters = _parameters(fit, asked, len(prices), rmse)
    is_compared = settings.compare_decays and settings.model in MODELS
    tables = {"decays": list(errors_by_decay(prices, settings))} if is_compared else {}
    return Fitted([curve], [parameters], yields, fit.regression.leverage, warnings, tables=tables)


def _small_enough(asked: ModelSettings, points: int) -> ModelSettings:
    """A table of yields has no more to give, so it gets the richest model that it can bear."""
    if points >= bonds_needed(asked):
        return asked
    bounds = {side: {**getattr(asked, side), "b3": None} for side in ("lower", "upper")}
    ns = replace(asked, model="ns", second_decay=None, **bounds)  # type: ignore[arg-type]
    return ns if points >= bonds_needed(ns) or ns.decay not in ("free", "grid") else replace(ns, decay="fixed")


class _Fits:
    """Each day's fit: recalled; or made, with a search for all the days `ahead` that have the same tenors."""

    def __init__(self, ahead: Iterable[Prices], asked: ModelSettings, runtime: Runtime) -> None:
        self._cache = runtime.cache
        self._solved: dict[Hashable, Solution | None] = {}
        self._alike: dict[Hashable, dict[Hashable, Prices]] = defaultdict(dict)
        for prices in ahead:
            settings = _small_enough(asked, len(prices))
            if len(prices) >= bonds_needed(settings) and not self._cache.recall(key := _key(prices, settings)):
                self._alike[key[:_SHAPE]][key] = prices

    def of(self, prices: Prices, settings: ModelSettings) -> CurveFit:
        key = _key(prices, settings)
        if key in (waiting := self._alike[key[:_SHAPE]]):
            keys = list(islice(waiting, _DAYS_TOGETHER))
            self._solved |= zip(keys, solved_together([waiting.pop(each) for each in keys], settings), strict=True)
        fit: CurveFit = self._cache.recall(key) or fit_one_curve(prices, settings, self._solved.get(key))
        self._cache.keep(key, fit)
        return fit


def _key(prices: Prices, settings: ModelSettings) -> tuple[str | bytes, ...]:
    arrays = (prices.flows.starts, prices.flows.times, prices.flows.amounts, prices.rates, prices.compounding)
    return repr(settings), *(hashlib.sha256(array.tobytes()).digest() for array in arrays)


def _warnings(fit: CurveFit, prices: Prices, table: TableCurve) -> Iterator[Message]:
    if fit.on_bounds:
        yield Government.STOPPED_AT_BOUND(on_bounds=listed(fit.on_bounds))
    if fit.short_end_held:
        yield Government.SHORT_END_HELD()
    long = prices.lives >= table.tenors[0]
    exact, tabled = (prices.yields_at(curve.zero(prices.flows.times))[0][long] for curve in (fit, table))
    if (gap := np.abs(exact - tabled).max(initial=0) / BP) > 5:
        yield Government.CURVE_IS_ROUGH(gap=gap)


def _parameters(fit: CurveFit, asked: ModelSettings, count: int, rmse: float) -> Columns:
    values = dict.fromkeys([*Nss._fields, *(MODELS[asked.model].betas if asked.model in MODELS else ())], np.nan)
    if fit.model.name in MODELS:
        values |= {"b3": 0.0} if fit.model.name == "ns" else {}
        values |= dict(zip((*fit.model.betas, "l1", "l2"), (*fit.betas, *fit.decays), strict=False))
    return {
        "model": fit.model.name,
        **values,
        "objective": fit.objective,
        "rmse_bp": rmse / BP,
        "floored": False,
        **information_criteria(rmse, count, fit.parameters),
        "condition": fit.regression.condition,
    }


def _stability(parameters: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    names = [name for name in parameters.filter(regex=r"^[bcl]\d$") if parameters[name].fillna(0).any()]
    rows = [
        {**dict(zip(keys, labels, strict=True)), "parameter": name, **moments(own[name].to_numpy())}
        for labels, own in parameters.groupby(keys, sort=False)
        for name in names
    ]
    return pd.DataFrame(rows, columns=[*keys, "parameter", *moments(np.zeros(1))])


def _check_settings(written: Sequence[Given]) -> Settings:
    return Settings.check(_SETTING_GROUPS, written)


DAILY_CURVES = Job("curve", ("trades",), ("events", "bonds"), DailyCurves, _check_settings, _fit)
