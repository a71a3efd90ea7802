"""The statistics of rates and spreads through time, each as the rows of a table."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from xlcurves.arrays import BP, Floats
from xlcurves.statistics.components import principal_components
from xlcurves.statistics.histories import RateHistory
from xlcurves.statistics.moments import autocorrelation, correlation, moments

Rows: TypeAlias = Iterator[dict[str, Any]]

SLOPE_TENORS = np.array([1.0, 10.0])
MOST_COMPARED = 60  # curves; the pairs of more would not fit on a sheet


def moments_by_tenor(history: RateHistory, in_bp: bool = False) -> Rows:
    """Describe each tenor that has any rate. Spreads are described `in_bp`."""
    suffix, unit = ("bp", BP) if in_bp else ("rate", 1)
    for tenor, own, flags in zip(history.tenors, history.rates.T, history.extrapolated.T, strict=True):
        if (found := moments(own))["periods"]:
            yield {
                **history.labels,
                "tenor": tenor,
                "periods": found["periods"],
                **{f"{name}_{suffix}": found[name] / unit for name in ("latest", "mean", "min", "max")},
                **{f"{name}_bp": found[name] / BP for name in ("sd", "volatility")},
                "autocorrelation": found["autocorrelation"],
                "extrapolated_share": flags[~np.isnan(own)].mean(),
                **{f"autocorrelation_{lag}": autocorrelation(own, lag) for lag in (6, 12)},
            }


def spreads_through_time(spreads: RateHistory) -> Rows:
    """List each known spread, by period and tenor."""
    for period, place in zip(*np.nonzero(~np.isnan(spreads.rates)), strict=True):
        yield {
            "period": spreads.periods[period],
            **spreads.labels,
            "tenor": spreads.tenors[place],
            "spread_bp": spreads.rates[period, place] / BP,
            "extrapolated": bool(spreads.extrapolated[period, place]),
        }


def slopes_through_time(ends: RateHistory) -> Rows:
    """List each known slope of a history at SLOPE_TENORS."""
    for period, slope, flags in zip(ends.periods, np.diff(ends.rates)[:, 0], ends.extrapolated, strict=True):
        if not np.isnan(slope):
            yield {
                "period": period,
                "over": "",
                **ends.labels,
                "slope_bp": slope / BP,
                "extrapolated": bool(flags.any()),
            }


def correlations_by_tenor(levels: Sequence[RateHistory]) -> Rows:
    """Correlate each pair of curves, in levels and in changes, over the periods that both have."""
    for one, other in combinations(levels if len(levels) <= MOST_COMPARED else [], 2):
        _, here, there = np.intersect1d(one.periods, other.periods, return_indices=True)
        for tenor, ours, theirs in zip(one.tenors, one.rates[here].T, other.rates[there].T, strict=True):
            if not np.isnan(of_levels := correlation(ours, theirs)):
                yield {
                    **one.labels,
                    "other": " ".join(filter(None, other.labels.values())),
                    "tenor": tenor,
                    "periods": int((~np.isnan(ours + theirs)).sum()),
                    "levels": of_levels,
                    "changes": correlation(np.diff(ours), np.diff(theirs)),
                }


def components_of(history: RateHistory) -> Rows:
    """Find the principal components of the covariance, at the tenors that the curve reaches in most periods."""
    rates, tenors = history.rates, history.tenors
    known = ~np.isnan(rates)
    usual = 2 * known.sum(axis=0) > known.any(axis=1).sum()
    for name, values in [("levels", rates[:, usual]), ("changes", np.diff(rates[:, usual], axis=0))]:
        values = values[~np.isnan(values).any(axis=1)]
        if len(values) < 3 or usual.sum() < 2:
            continue
        shares, axes = principal_components(values)
        for at, axis in enumerate(axes):
            loadings = np.full(len(tenors), np.nan)
            loadings[usual] = axis
            yield {
                **history.labels,
                "of": name,
                "component": at + 1,
                "periods": len(values),
                "variance_share": shares[at],
                "cumulative_share": shares[: at + 1].sum(),
                **{f"loading_{tenor:.4g}": loading for tenor, loading in zip(tenors, loadings, strict=True)},
            }


def rates_in_force(series: pd.DataFrame, dates: "pd.Series[pd.Timestamp]") -> Floats:
    """Give each series' rate on each date. A rate holds from its own date until the next."""
    places = np.searchsorted(series.index.to_numpy(), dates.to_numpy(), side="right")
    return np.vstack([np.full(series.shape[1], np.nan), series.ffill()])[np.where(dates.isna(), 0, places)]


def monthly_averages(history: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """Average the dated rows of a history by month. `keys` name its period and its curve."""
    dated = history.dropna(subset="date")
    if dated.empty:
        return pd.DataFrame()
    by_month = dated.assign(period=dated["date"].dt.strftime("%Y-%m")).drop(columns="date").groupby(keys, sort=False)
    return by_month.size().to_frame("curves").join(by_month.mean()).reset_index()
