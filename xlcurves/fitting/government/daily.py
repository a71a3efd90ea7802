"""One date's curve, as a segment's method: the model that its quotes can bear, its parameters and its warnings."""

import hashlib
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from xlcurves.arrays import BP
from xlcurves.curves.curve import TableCurve, quarterly_tenors
from xlcurves.curves.nss import Nss
from xlcurves.fitting.government.decays import errors_by_decay
from xlcurves.fitting.government.diagnostics import information_criteria, root_mean_square
from xlcurves.fitting.government.method import CurveFit, bonds_needed, fit_one_curve, solved_together
from xlcurves.fitting.government.models import MODELS
from xlcurves.fitting.government.prices import Prices
from xlcurves.fitting.government.search import Solution
from xlcurves.fitting.government.segments import Fitted, Record, SegmentQuotes, beyond, published
from xlcurves.fitting.government.settings import ModelSettings
from xlcurves.messages import Message, listed
from xlcurves.messages.government import Government
from xlcurves.runtime import Runtime

_DAYS_TOGETHER = 200
_SHAPE = 3  # the parts of a fit's key that days must share to be searched together


def fit_one_date(
    quotes: SegmentQuotes, asked: ModelSettings, of_yields: bool, frequency: int, fits: "DailyFits"
) -> Fitted:
    """Fit one date. `of_yields` is for a plain table of yields, which may get a smaller model than was asked for."""
    prices = quotes.prices
    settings = _small_enough(asked, len(prices)) if of_yields else asked
    advice = Government.TRY_BOOTSTRAP() if of_yields else Government.TRY_SMALLER_MODEL()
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
    """Choose the richest model that a table of yields can bear, since it has no more points to give."""
    if points >= bonds_needed(asked):
        return asked
    bounds = {side: {**getattr(asked, side), "b3": None} for side in ("lower", "upper")}
    ns = replace(asked, model="ns", second_decay=None, **bounds)  # type: ignore[arg-type]
    return ns if points >= bonds_needed(ns) or ns.decay not in ("free", "grid") else replace(ns, decay="fixed")


class DailyFits:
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
        """Give one day's fit."""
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


def _parameters(fit: CurveFit, asked: ModelSettings, count: int, rmse: float) -> Record:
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
