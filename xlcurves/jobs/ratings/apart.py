"""Curves for the classes that stand outside the credit order: unrated bonds, deposits and the government's.

Each is the pooled model of its own trades alone. The government's comes with a curve for each earlier day too.
"""

from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pandas as pd

from xlcurves.arrays import Ints
from xlcurves.curves.curve import TableCurve
from xlcurves.curves.given import GivenCurve
from xlcurves.fitting.ratings.model import RATINGS, RatingFit, Sample
from xlcurves.fitting.ratings.pooled.columns import last_rows
from xlcurves.fitting.ratings.pooled.days import (
    Sightings,
    Track,
    TradedBonds,
    business_days,
    relative_volumes,
    shape_loadings,
)
from xlcurves.fitting.ratings.pooled.method import fit_pooled
from xlcurves.fitting.ratings.pooled.settings import LONG_HISTORY
from xlcurves.fitting.ratings.pooled.weighing import learnt_traits
from xlcurves.inputs.samples.rated import RatedTrades, sample_of
from xlcurves.market.names import GOVERNMENT
from xlcurves.runtime import Runtime
from xlcurves.settings import Settings

FEWEST_BONDS = 3  # for a curve of a class


def apart_settings(settings: Settings) -> Settings:
    """Give the settings of the pooled method, whatever the ratings are fitted by."""
    kept = {name: value for name, value in settings.given.items() if name not in ("method", "pooled_version")}
    own = {"method": "pooled", "pooled_version": 2, "min_bonds": FEWEST_BONDS, "few_bonds": 1, "monotonic": False}
    return replace(settings, given=kept).with_defaults(own | {"history": LONG_HISTORY})


def sample_apart(rated: RatedTrades, rows: Ints, standing: str, settings: Settings) -> Sample:
    """Sample some rows as one class. The government is no issuer among others: its curve runs through its bonds."""
    sample = sample_of(rated.trades, rated.flows, rows, settings)
    if standing == GOVERNMENT:
        return replace(sample, trades=sample.trades.assign(rating=RATINGS.index("AAA"), notch=0, issuer="", sector=""))
    return replace(sample, trades=sample.trades.assign(rating=RATINGS.index("A"), notch=0))


def fit_latest(sample: Sample, settings: Settings, runtime: Runtime) -> RatingFit:
    return fit_pooled(sample, latest_periods(sample, 1), settings, runtime)


def latest_periods(sample: Sample, count: int) -> Collection[str]:
    """Find the last few periods in which each currency traded."""
    periods = sample.trades[["currency", "period"]].drop_duplicates().sort_values("period")
    return set(periods.groupby("currency").tail(count)["period"])


def daily_curves(fit: RatingFit, sample: Sample) -> list[GivenCurve]:
    """Give a curve for each day of a government's trades: the next one fitted, less the market's moves until it."""
    curves = []
    for currency, trades in sample.trades.groupby("currency"):
        if not (fitted := [curve for segment, curve in sorted(fit.curves.items()) if segment.currency == currency]):
            continue
        as_of, market = np.array([curve.as_of for curve in fitted], dtype="datetime64[D]"), _market_by_day(trades)
        loadings = [shape_loadings(curve.published.tenors) for curve in fitted]
        for day, shapes in market.items():
            at = min(int(np.searchsorted(as_of, day)), len(fitted) - 1)
            tenors, extrapolated = fitted[at].published.tenors, fitted[at].extrapolated.astype(float)
            zero = fitted[at].published.zero + loadings[at] @ (shapes - market[as_of[at]])
            columns = {"tenor": tenors, "zero": zero, "extrapolated": extrapolated}
            curves.append(
                GivenCurve(TableCurve(tenors, zero), {"period": str(day), "currency": str(currency)}, day, columns)
            )
    return curves


def _market_by_day(trades: pd.DataFrame) -> dict[np.datetime64, np.ndarray]:
    """Follow how much of each shape the market's curve had gained by each day."""
    days = trades.groupby(["trade_date", "isin"], as_index=False).agg(
        rate=("continuous_yield", "median"), tenor=("tenor", "median"), volume=("volume", "sum")
    )
    dates, bond = days["trade_date"].to_numpy().astype("datetime64[D]"), pd.factorize(days["isin"], sort=True)[0]
    last, nothing = last_rows(bond), np.zeros(len(days))
    bonds = TradedBonds(np.arange(len(last)), np.zeros(len(last), dtype=np.int64), days["tenor"].to_numpy()[last])
    seen = Sightings(
        bond=bond,
        source=np.zeros(len(days), dtype=np.int64),
        day=business_days(dates, dates.max()),
        spread=days["rate"].to_numpy(),
        volume=relative_volumes(days["volume"].to_numpy()),
        is_small=nothing > 0,
        half_spread=nothing,
        government_since=nothing,
        government_that_day=nothing,
    )
    moved = Track(bonds, seen, learnt_traits(bonds, seen)).market_by_day
    unmoved = 0 * moved[0]
    return {date: moved.get(day, unmoved)[:, 0] for date, day in zip(dates, seen.day.tolist(), strict=True)}
