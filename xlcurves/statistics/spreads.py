"""The averages of an issuer's spread curves over time."""

import numpy as np
import pandas as pd

from xlcurves.arrays import BP
from xlcurves.fitting.government.models import nelson_siegel_loadings
from xlcurves.fitting.government.segments import beyond
from xlcurves.statistics.moments import conditional_means

_AVERAGED_TENORS = np.array([2.0, 5, 10, 15])


def average_spreads(parameters: pd.DataFrame, keys: list[str], decay: float) -> pd.DataFrame:
    """Give the mean spread at a few tenors: in all, and when the 2-year spread is low or high."""
    if parameters.empty:
        return pd.DataFrame(columns=[*keys, "tenor"])
    tables = []
    for names, own in parameters.groupby(keys) if keys else [((), parameters)]:
        spreads = own[["b0", "b1", "b2"]].to_numpy() @ nelson_siegel_loadings(_AVERAGED_TENORS, decay) / BP
        lives = own[["shortest_tenor", "longest_tenor"]].to_numpy()
        frame = pd.DataFrame(spreads)
        columns = {"tenor": _AVERAGED_TENORS, "periods": len(own), "mean_bp": frame.mean(), "sd_bp": frame.std()}
        columns |= {f"{name}_bp": means for name, means in conditional_means(spreads, spreads[:, 0]).items()}
        columns["extrapolated_share"] = np.mean([beyond(_AVERAGED_TENORS, each) for each in lives], axis=0)
        tables.append(pd.DataFrame(dict(zip(keys, names, strict=True)) | columns))
    return pd.concat(tables)
