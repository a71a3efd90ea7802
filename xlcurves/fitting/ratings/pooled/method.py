"""From trades to published curves and spreads, with one model for each period and currency."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from xlcurves.arrays import Floats
from xlcurves.curves.curve import quarterly_tenors
from xlcurves.fitting.ratings.anchors.buckets import find_anchors
from xlcurves.fitting.ratings.anchors.settings import BucketSettings
from xlcurves.fitting.ratings.credit_order import CreditOrder
from xlcurves.fitting.ratings.model import (
    CurveSettings,
    FloorSettings,
    RatingCurve,
    RatingFit,
    Sample,
    Segment,
    WarningSettings,
)
from xlcurves.fitting.ratings.pooled.columns import Columns, take
from xlcurves.fitting.ratings.pooled.model import Model
from xlcurves.fitting.ratings.pooled.observations import Observations, observe
from xlcurves.fitting.ratings.pooled.publishing import published_curves
from xlcurves.fitting.ratings.pooled.settings import PooledSettings
from xlcurves.fitting.ratings.pooled.spreads import bond_effects, effects, issuer_spreads, rich_cheap
from xlcurves.fitting.ratings.pooled.windows import Window, windows
from xlcurves.messages import Text
from xlcurves.messages.ratings import RatingFits, RatingProgress, Unfitted
from xlcurves.runtime import Runtime
from xlcurves.settings import Settings

_LONGEST_TENOR = 50


class _Outcome(NamedTuple):
    curves: dict[int, RatingCurve]
    tables: dict[str, Columns]


class Pool:
    """A sample as the observations and windows that its models are fitted to."""

    def __init__(self, sample: Sample, periods: Collection[str], settings: Settings) -> None:
        self.settings, self._risk_free = settings, sample.risk_free
        self._is_daily = settings[PooledSettings].is_daily
        rules = settings[BucketSettings]
        buckets = find_anchors(sample.trades, rules, settings[CurveSettings])[0]
        self.anchors = buckets[buckets["trades"] >= rules.min_trades].reset_index(drop=True)
        self.observations, self.place = observe(sample, "trade_date" if self._is_daily else "period")
        self.windows = windows(self.observations, periods, settings[PooledSettings].history)

    def observed(self, window: Window) -> Observations:
        return window.by_span(self.observations) if self._is_daily else window.by_period(self.observations)

    def grid(self, observed: Observations) -> tuple[Floats, Floats]:
        """The tenors to publish, and the zero rates there of the last day's risk-free curve, if there is one."""
        trades, longest = observed.table, self.settings[CurveSettings].max_tenor
        if self._is_daily and "max_tenor" not in self.settings.given:
            longest = np.clip(np.ceil(trades["tenor"].max()), longest, _LONGEST_TENOR)
        tenors = quarterly_tenors(longest)
        place = trades["risk_free"][trades["as_of"].argmax()]
        return tenors, self._risk_free[place].zero(tenors) if place >= 0 else np.zeros(len(tenors))

    def refusal(self, observed: Observations) -> Text:
        bonds, least = len(np.unique(observed.table["isin_rank"])), self.settings[PooledSettings].min_bonds
        if bonds < least:
            return RatingFits.TOO_FEW_TO_POOL(found=bonds, needed=least)
        if not abs(rate := np.median(observed.table["continuous_yield"])) < 3:
            return RatingFits.EXTREME_MEDIAN(rate=rate)
        return ""

    def order(self, window: Window) -> CreditOrder:
        return CreditOrder(window.period, window.currency, self.anchors, self.settings)

    def fit(self, window: Window, observed: Observations) -> tuple[Model, dict[int, RatingCurve]]:
        tenors, base = self.grid(observed)
        model = Model(observed, tenors[-1])
        return model, published_curves(model, tenors, base, self.order(window), self.settings)


def fit_pooled(sample: Sample, periods: Collection[str], settings: Settings, runtime: Runtime) -> RatingFit:
    """Fit these periods of the sample."""
    pool = Pool(sample, periods, settings)
    curves: dict[Segment, RatingCurve] = {}
    refusals: dict[Segment, Text] = {}
    parts: dict[tuple[str, str], dict[str, Columns]] = {}
    used = np.zeros(len(pool.observations.flows), dtype=bool)
    for window in runtime.progress(pool.windows, str(RatingProgress.FITTING_RATING_CURVES())):
        observed = pool.observed(window)
        labels = (window.period, window.currency)
        if refusal := pool.refusal(observed):
            ratings = observed.table["rating"][observed.table["period"] == window.period]
            refusals |= {Segment(*labels, rating): refusal for rating in ratings.tolist()}
            continue
        base = pool.grid(observed)[1]
        floors = pool.order(window).over_aaa.tobytes(), settings[FloorSettings].min_step
        key = (
            window.fingerprint(pool.observations, observed),
            settings[CurveSettings],
            settings[WarningSettings],
            floors,
            base.tobytes(),
        )
        outcome = runtime.cache.recall(key) or _outcome(*pool.fit(window, observed), base)
        runtime.cache.keep(key, outcome)
        curves |= {Segment(*labels, rating): curve for rating, curve in outcome.curves.items()}
        parts[labels] = outcome.tables
        used[window.rows] = True
    names = next(iter(parts.values()), ())
    tables = {name: _stacked({labels: part[name] for labels, part in parts.items()}) for name in names}
    unused = np.full(len(used), "", dtype=object)
    unused[~used] = Unfitted.CURRENCY_NOT_FITTED()
    return RatingFit(curves, refusals, pool.anchors.assign(used=pool.anchors["raw"]), unused[pool.place], tables)


def _stacked(tables: Mapping[tuple[str, str], Columns]) -> pd.DataFrame:
    """One table from that of each period and currency."""
    parts = list(tables.values())
    sizes = [len(next(iter(part.values()))) for part in parts]
    periods, currencies = np.repeat(np.array(list(tables), dtype=object), sizes, axis=0).T
    columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    return pd.DataFrame({"period": periods, "currency": currencies, **columns})


def _outcome(model: Model, curves: dict[int, RatingCurve], base: Floats) -> _Outcome:
    issuers = issuer_spreads(model)
    tables = {
        "issuers": take(issuers, issuers["issuer"] != ""),
        "effects": effects(model),
        "segment_sectors": {name: issuers[name] for name in ("rating", "sector")},
        "rich_cheap": rich_cheap(model),
    }
    if model.design.is_daily:
        tables["bond_effects"] = bond_effects(model, curves, base)
    return _Outcome(curves, tables)
