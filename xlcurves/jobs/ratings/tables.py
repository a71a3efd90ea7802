"""A rating fit as the tables that users see."""

from collections.abc import Mapping
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from xlcurves.arrays import BP, Objects
from xlcurves.bonds.yields import compounded
from xlcurves.curves.curve import TableCurve, par_yield
from xlcurves.curves.nss import Nss
from xlcurves.fitting.ratings.anchors.settings import BucketSettings
from xlcurves.fitting.ratings.credit_order import NO_RISE
from xlcurves.fitting.ratings.model import (
    RATINGS,
    CurveSettings,
    CurveWarning,
    Published,
    RatingCurve,
    RatingFit,
    Segment,
    WarningSettings,
    rows_of,
)
from xlcurves.fitting.ratings.warnings import Support, rank_of, warnings_of
from xlcurves.jobs.curve_tables import curve_columns, stack
from xlcurves.jobs.ratings.pooled_tables import pooled_tables
from xlcurves.messages import joined
from xlcurves.messages.ratings import RatingFits
from xlcurves.settings import Settings

_KEYS = list(Segment._fields)
_RECONCILED_TENORS = (1, 2, 3, 5, 7, 10, 20, 30)
_NO_ROWS = np.array([], dtype=np.int64)


def with_rating_names(table: pd.DataFrame) -> pd.DataFrame:
    names = np.array(RATINGS, dtype=object)
    return table.assign(**{key: names[table[key].to_numpy(dtype=int)] for key in ("rating", "base") if key in table})


def rating_tables(fit: RatingFit, trades: pd.DataFrame, settings: Settings) -> dict[str, pd.DataFrame]:
    rows = rows_of(fit.anchors)
    anchors = _anchors(fit, rows, settings[CurveSettings])
    misses = (anchors["fitted"] - anchors["used"]).to_numpy()
    rmse = {segment: float(np.sqrt(np.mean(misses[own] ** 2))) for segment, own in rows.items()}
    status, warnings = _status_and_warnings(fit, rows, rmse, trades, settings)
    tables = {
        "curves": curves_table(fit.curves, warnings, settings[CurveSettings]),
        "parameters": _parameters(fit.curves, rmse),
        "anchors": anchors,
        "corrections": _corrections(fit, rows),
        "reconciliation": _reconciliation(fit.curves, settings[CurveSettings].par_frequency),
        "status": status,
        "warnings": _warnings(warnings),
        **pooled_tables(fit, settings[CurveSettings]),
    }
    return {name: with_rating_names(table) for name, table in tables.items()}


def curves_table(
    curves: Mapping[Segment, RatingCurve], warnings: Mapping[Segment, list[CurveWarning]], settings: CurveSettings
) -> pd.DataFrame:
    def columns(segment: Segment, curve: RatingCurve) -> dict[str, Any]:
        published = curve.published
        banded = {}
        if curve.half_band is not None:
            low, high = published.zero - published.lift - curve.half_band, published.zero + curve.half_band
            banded = {"low": low, "high": high, "borrowed": curve.borrowed}
        return {
            **segment._asdict(),
            **curve_columns(published.tenors, published.zero, published.par),
            "floored": published.floored,
            "extrapolated": curve.extrapolated,
            "as_of": curve.as_of,
            **banded,
            "lift_bp": published.lift / BP,
            "par_frequency": settings.par_frequency,
            "bond_range_bp": np.broadcast_to(curve.bond_range / BP, published.tenors.shape),
            "issuer_range_bp": curve.issuer_range / BP,
            "message": _by_tenor(warnings[segment], len(published.tenors)),
        }

    headers = [*_KEYS, "tenor", "zero", "par", "discount", "forward", "floored", "extrapolated", "as_of"]
    return stack([columns(*item) for item in curves.items()], headers)


def _by_tenor(warnings: list[CurveWarning], count: int) -> Objects:
    """The warnings that concern each tenor. They stand in the curves table, so that they go wherever it goes."""
    messages = np.full(count, "", dtype=object)
    serious = [warning for warning in warnings if not warning.minor]
    if serious:
        holds = np.array([np.ones(count, dtype=bool) if each.where is None else each.where for each in serious]).T
        for chosen in np.unique(holds, axis=0):
            messages[(holds == chosen).all(axis=1)] = joined(warning.message for warning in compress(serious, chosen))
    return messages


def _parameters(curves: Mapping[Segment, RatingCurve], rmse: Mapping[Segment, float]) -> pd.DataFrame:
    rows = []
    for segment, curve in curves.items():
        rmse_bp = rmse.get(segment, np.nan) / BP
        rows.append(
            (
                *segment,
                "nss",
                *curve.parameters,
                curve.objective,
                rmse_bp,
                bool(curve.published.floored.any()) or curve.reshaped,
            )
        )
    return pd.DataFrame(rows, columns=[*_KEYS, "model", *Nss._fields, "objective", "rmse_bp", "floored"])


def _reconciliation(curves: Mapping[Segment, RatingCurve], frequency: int) -> pd.DataFrame:
    """The published par yield differs from the implied one only where it was kept from falling, or floored."""

    def columns(segment: Segment, published: Published) -> dict[str, Any]:
        shown = np.isin(published.tenors, _RECONCILED_TENORS)
        tenors, zero, par = published.tenors[shown], published.zero[shown], published.par[shown]
        implied = par_yield(TableCurve(published.tenors, published.zero), tenors, frequency)
        rates = [zero, compounded(zero, frequency), compounded(zero, 1), implied, par, (par - implied) / BP]
        return dict(zip(headers, [*segment, tenors, *rates, frequency], strict=True))

    headers = [*_KEYS, "tenor", "continuous_zero", "nominal_zero", "effective_zero", "implied_par", "published_par"]
    headers += ["difference_bp", "par_frequency"]
    return stack([columns(segment, curve.published) for segment, curve in curves.items()], headers)


def _anchors(fit: RatingFit, rows: Mapping[Segment, np.ndarray], settings: CurveSettings) -> pd.DataFrame:
    tenors, fitted = fit.anchors["tenor"].to_numpy(), np.full(len(fit.anchors), np.nan)
    for segment in fit.curves.keys() & rows.keys():
        fitted[rows[segment]] = par_yield(fit.curves[segment].parameters, tenors[rows[segment]], settings.par_frequency)
    return fit.anchors[[*_KEYS, "tenor", "trades", "bonds", "raw", "used"]].assign(fitted=fitted)


def _corrections(fit: RatingFit, rows: Mapping[Segment, np.ndarray]) -> pd.DataFrame:
    all_rises = (fit.anchors["used"] - fit.anchors["raw"]).to_numpy()
    table = []
    for segment, curve in fit.curves.items():
        rises = all_rises[rows.get(segment, _NO_ROWS)]
        raised = rises[rises > NO_RISE]
        labels = segment.period, segment.currency, curve.published.base, segment.rating
        min_spread_bp = round(curve.published.min_spread / BP, 9)
        median_bp = float(np.median(raised)) / BP if raised.size else 0.0
        table.append((*labels, min_spread_bp, len(rises), len(raised), len(raised) / max(len(rises), 1), median_bp))
    headers = ["period", "currency", "base", "rating", "min_spread_bp", "anchors", "corrected", "share", "median_bp"]
    return pd.DataFrame(table, columns=headers)


def _status_and_warnings(
    fit: RatingFit,
    rows: Mapping[Segment, np.ndarray],
    rmse: Mapping[Segment, float],
    trades: pd.DataFrame,
    settings: Settings,
) -> tuple[pd.DataFrame, dict[Segment, list[CurveWarning]]]:
    curve_settings, limits = settings[CurveSettings], settings[WarningSettings]
    moved = trades["tenor"] > curve_settings.max_tenor + settings[BucketSettings].moved_warning
    counts = (
        trades.assign(beyond=moved & (curve_settings.method == "anchors"))
        .groupby(_KEYS)
        .agg(trades=("isin", "size"), bonds=("isin", "nunique"), beyond=("beyond", "sum"))
    )
    counted = dict(zip(counts.index, counts.to_numpy().tolist(), strict=True))
    tenors, raw = fit.anchors["tenor"].to_numpy(), fit.anchors["raw"].to_numpy()
    status, warnings = [], {}
    for segment in sorted([*fit.curves, *fit.refusals]):
        anchors = rows.get(segment, _NO_ROWS)
        count, bonds, beyond = counted.get(segment, (0, 0, 0))
        curve = fit.curves.get(segment)
        lift_bp = np.nan
        if curve is None:
            message = fit.refusals[segment]
        else:
            seen = Support(bonds, beyond, tenors[anchors], raw[anchors], rmse.get(segment, np.nan))
            found = warnings[segment] = warnings_of(curve, seen, curve_settings, limits)
            opening = RatingFits.RATING_FITTED() if all(warning.minor for warning in found) else ""
            message = joined([opening, *(warning.message for warning in found)])
            lift_bp = curve.published.lift.mean() / BP
        status.append((*segment, count, len(anchors), curve is not None, message, bonds, lift_bp))
    headers = [*_KEYS, "trades", "anchors", "fitted", "message", "bonds", "lift_bp"]
    return pd.DataFrame(status, columns=headers), warnings


def _warnings(warnings: Mapping[Segment, list[CurveWarning]]) -> pd.DataFrame:
    """By rank, and within one the latest first."""
    rows = [
        (*segment, warning.topic, warning.message, rank_of(warning.topic))
        for segment, found in warnings.items()
        for warning in found
        if not warning.minor
    ]
    table = pd.DataFrame(rows, columns=[*_KEYS, "topic", "message", "rank"])
    return table.sort_values(["rank", "period"], ascending=[True, False], kind="stable", ignore_index=True)
