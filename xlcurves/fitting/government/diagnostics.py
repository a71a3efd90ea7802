"""How well a curve fits, by the measures of Botkuljak (2024)."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from xlcurves.arrays import BP, Floats

TENOR_BANDS = {"0 to 2Y": 2, "2Y to 5Y": 5, "5Y to 7Y": 7, "7Y to 10Y": 10, "over 10Y": np.inf}


def root_mean_square(errors: Floats) -> float:
    return float(np.sqrt(np.mean(errors**2)))


def information_criteria(rmse: float, count: int, parameters: int) -> dict[str, float]:
    """Akaike's n · ln(RMSE²) + 2k, and Schwarz's n · ln(RMSE²) + k · ln n, for normal errors."""
    misfit = 2 * count * np.log(rmse) if rmse and count > parameters else np.nan
    return {"aic": misfit + 2 * parameters, "bic": misfit + np.log(count) * parameters}


def errors_by_band(lives: Floats, errors: Floats, hit: float) -> Iterator[dict[str, Any]]:
    """For all bonds and for each band of tenor. The hit rate is the share of errors that are at most `hit`."""
    band = np.searchsorted(list(TENOR_BANDS.values()), lives)
    for name, own in [("all", errors), *((name, errors[band == at]) for at, name in enumerate(TENOR_BANDS))]:
        if own.size:
            yield {
                "tenor_band": name,
                "quotes": own.size,
                "rmse_bp": root_mean_square(own) / BP,
                "mae_bp": np.abs(own).mean() / BP,
                "max_bp": np.abs(own).max() / BP,
                "hit_rate": (np.abs(own) <= hit).mean(),
            }
