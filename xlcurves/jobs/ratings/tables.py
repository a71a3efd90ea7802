"""A rating fit as the tables that users see."""

from collections.abc import Mapping
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from xlcurves.arrays import BP, Objects
from xlcurves.curves.curve import curve_columns
from xlcurves.fitting.ratings.diagnostics import (
    anchor_rmse,
    band_of,
    fitted_anchors,
    floor_corrections,
    reconciled_rates,
    status_and_warnings,
)
from xlcurves.fitting.ratings.model import (
    RATINGS,
    CurveSettings,
    CurveWarning,
    RatingCurve,
    RatingFit,
    Segment,
)
from xlcurves.fitting.ratings.pooled.sectors import sector_curves
from xlcurves.fitting.ratings.warnings import rank_of
from xlcurves.jobs.curve_tables import stack
from xlcurves.messages import joined
from xlcurves.settings import Settings


def with_rating_names(table: pd.DataFrame) -> pd.DataFrame:
    names = np.array(RATINGS, dtype=object)
    return table.assign(**{key: names[table[key].to_numpy(dtype=int)] for key in ("rating", "base") if key in table})


def rating_tables(fit: RatingFit, trades: pd.DataFrame, settings: Settings) -> dict[str, pd.DataFrame]:
    """Lay out a fit, with its ratings by name."""
    rules = settings[CurveSettings]
    frequency = rules.par_frequency
    anchors = fitted_anchors(fit, frequency)
    rmse = anchor_rmse(anchors)
    status, warnings = status_and_warnings(fit, rmse, trades, settings)
    curves = fit.curves.items()
    reconciled = [segment._asdict() | reconciled_rates(curve.published, frequency) for segment, curve in curves]
    tables = {
        **fit.tables,
        "curves": stack([_curve(segment, curve, warnings[segment]) for segment, curve in curves]).assign(
            par_frequency=frequency
        ),
        "parameters": pd.DataFrame(
            [_parameters(segment, curve, rmse.get(segment, np.nan)) for segment, curve in curves]
        ),
        "anchors": anchors,
        "corrections": floor_corrections(fit),
        "reconciliation": stack(reconciled).assign(par_frequency=frequency),
        "sector_curves": stack(sector_curves(fit, rules) if fit.tables else []),
        "status": status,
        "warnings": _warnings(warnings),
    }
    return {name: with_rating_names(table) for name, table in tables.items()}


def _curve(segment: Segment, curve: RatingCurve, warnings: list[CurveWarning]) -> dict[str, Any]:
    published = curve.published
    return {
        **segment._asdict(),
        **curve_columns(published.tenors, published.zero, published.par),
        **band_of(curve),
        "floored": published.floored,
        "extrapolated": curve.extrapolated,
        "as_of": curve.as_of,
        "lift_bp": published.lift / BP,
        "bond_range_bp": np.broadcast_to(curve.bond_range / BP, published.tenors.shape),
        "issuer_range_bp": curve.issuer_range / BP,
        "message": _by_tenor(warnings, len(published.tenors)),
    }


def _parameters(segment: Segment, curve: RatingCurve, rmse: float) -> dict[str, Any]:
    return {
        **segment._asdict(),
        **curve.parameters._asdict(),
        "model": "nss",
        "objective": curve.objective,
        "rmse_bp": rmse / BP,
        "floored": bool(curve.published.floored.any()) or curve.reshaped,
    }


def _by_tenor(warnings: list[CurveWarning], count: int) -> Objects:
    """Join the warnings that concern each tenor. They stand in the curves table, so as to go wherever it goes."""
    messages = np.full(count, "", dtype=object)
    serious = [warning for warning in warnings if not warning.minor]
    if serious:
        holds = np.array([np.ones(count, dtype=bool) if each.where is None else each.where for each in serious]).T
        for chosen in np.unique(holds, axis=0):
            messages[(holds == chosen).all(axis=1)] = joined(warning.message for warning in compress(serious, chosen))
    return messages


def _warnings(warnings: Mapping[Segment, list[CurveWarning]]) -> pd.DataFrame:
    """List the serious warnings by rank, and within one the latest first."""
    rows = [
        (*segment, warning.topic, warning.message, rank_of(warning.topic))
        for segment, found in warnings.items()
        for warning in found
        if not warning.minor
    ]
    table = pd.DataFrame(rows, columns=[*Segment._fields, "topic", "message", "rank"])
    return table.sort_values(["rank", "period"], ascending=[True, False], kind="stable", ignore_index=True)
