"""How each rating curve stands against its anchors, its floors and its trades."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from xlcurves.arrays import BP, Floats
from xlcurves.bonds.yields import compounded
from xlcurves.curves.curve import TableCurve, par_yield
from xlcurves.fitting.ratings.anchors.settings import BucketSettings
from xlcurves.fitting.ratings.credit_order import NO_RISE
from xlcurves.fitting.ratings.model import (
    CurveSettings,
    CurveWarning,
    Published,
    RatingCurve,
    RatingFit,
    Segment,
    WarningSettings,
    rows_of,
)
from xlcurves.fitting.ratings.warnings import Support, warnings_of
from xlcurves.messages import joined
from xlcurves.messages.ratings import RatingFits
from xlcurves.settings import Settings

_KEYS = list(Segment._fields)
_RECONCILED_TENORS = (1, 2, 3, 5, 7, 10, 20, 30)
_NO_ROWS = np.array([], dtype=np.int64)


def fitted_anchors(fit: RatingFit, par_frequency: int) -> pd.DataFrame:
    """Put the fitted curve's par yield beside each anchor."""
    rows, tenors, fitted = rows_of(fit.anchors), fit.anchors["tenor"].to_numpy(), np.full(len(fit.anchors), np.nan)
    for segment in fit.curves.keys() & rows.keys():
        fitted[rows[segment]] = par_yield(fit.curves[segment].parameters, tenors[rows[segment]], par_frequency)
    return fit.anchors.assign(fitted=fitted)


def anchor_rmse(anchors: pd.DataFrame) -> dict[Segment, float]:
    """Measure how far each curve misses its fitted anchors."""
    misses = (anchors["fitted"] - anchors["used"]).to_numpy()
    return {segment: float(np.sqrt(np.mean(misses[own] ** 2))) for segment, own in rows_of(anchors).items()}


def reconciled_rates(published: Published, frequency: int) -> dict[str, Floats]:
    """Restate a curve at a few tenors. The two par yields differ only where one was floored, or kept from falling."""
    shown = np.isin(published.tenors, _RECONCILED_TENORS)
    tenors, zero, par = published.tenors[shown], published.zero[shown], published.par[shown]
    implied = par_yield(TableCurve(published.tenors, published.zero), tenors, frequency)
    return {
        "tenor": tenors,
        "continuous_zero": zero,
        "nominal_zero": compounded(zero, frequency),
        "effective_zero": compounded(zero, 1),
        "implied_par": implied,
        "published_par": par,
        "difference_bp": (par - implied) / BP,
    }


def band_of(curve: RatingCurve) -> dict[str, Any]:
    """Give a curve's 90% band, if it has one. What a floor added is no evidence, so the band reaches below it."""
    if curve.half_band is None:
        return {}
    zero, lift = curve.published.zero, curve.published.lift
    return {"low": zero - lift - curve.half_band, "high": zero + curve.half_band, "borrowed": curve.borrowed}


def floor_corrections(fit: RatingFit) -> pd.DataFrame:
    """Count the anchors that each minimum spread raised, and give the median rise."""
    rows, all_rises = rows_of(fit.anchors), (fit.anchors["used"] - fit.anchors["raw"]).to_numpy()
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


def status_and_warnings(
    fit: RatingFit, rmse: Mapping[Segment, float], trades: pd.DataFrame, settings: Settings
) -> tuple[pd.DataFrame, dict[Segment, list[CurveWarning]]]:
    """Say whether each segment got a curve and what it rests on, and find each curve's warnings."""
    curve_settings, limits = settings[CurveSettings], settings[WarningSettings]
    moved = trades["tenor"] > curve_settings.max_tenor + settings[BucketSettings].moved_warning
    counts = (
        trades.assign(beyond=moved & (curve_settings.method == "anchors"))
        .groupby(_KEYS)
        .agg(trades=("isin", "size"), bonds=("isin", "nunique"), beyond=("beyond", "sum"))
    )
    counted = dict(zip(counts.index, counts.to_numpy().tolist(), strict=True))
    tenors, raw = fit.anchors["tenor"].to_numpy(), fit.anchors["raw"].to_numpy()
    rows, status, warnings = rows_of(fit.anchors), [], {}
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
