"""The error at each fixed decay, and the one decay that suits a whole history (Botkuljak, 2024)."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from xlcurves.arrays import BP
from xlcurves.fitting.government.diagnostics import root_mean_square
from xlcurves.fitting.government.method import fit_one_curve
from xlcurves.fitting.government.prices import FitError, Prices
from xlcurves.fitting.government.settings import ModelSettings

DECAYS = (0.25, 0.5, 0.75, 1, 1.5, 2, 2.5, 3, 4, 5, 7, 10, 15, 20)


def errors_by_decay(prices: Prices, settings: ModelSettings) -> Iterator[dict[str, float]]:
    """One day's RMSE in yield at each decay, as the setting `decay` would give it. A fit that fails is passed over."""
    for decay in DECAYS:
        with suppress(FitError, np.linalg.LinAlgError):
            fit = fit_one_curve(prices, replace(settings, decay=decay, second_decay=None))
            errors = prices.yields - prices.yields_at(fit.zero(prices.flows.times))[0]
            yield {"decay": float(decay), "rmse_bp": root_mean_square(errors) / BP}


def decays_over_history(errors: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """The best decay has the least mean error, among those that fit the most dates."""
    lowest = errors.groupby(["period", *keys])["rmse_bp"].transform("min")
    table = (
        errors.assign(is_lowest=errors["rmse_bp"] == lowest)
        .groupby([*keys, "decay"], as_index=False)
        .agg(
            dates=("rmse_bp", "count"),
            mean_rmse_bp=("rmse_bp", "mean"),
            worst_rmse_bp=("rmse_bp", "max"),
            dates_best=("is_lowest", "sum"),
        )
    )
    best = table.sort_values(["dates", "mean_rmse_bp"], ascending=[False, True], kind="stable").drop_duplicates(keys)
    return table.assign(best=table.index.isin(best.index))
