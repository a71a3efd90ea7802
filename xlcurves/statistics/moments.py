"""What is said of any series through time. A missing value is NaN, and no change is taken across one."""

import numpy as np
import pandas as pd

from xlcurves.arrays import Floats

_NO_SPREAD = 1e-12  # less is rounding


def _deviation(values: Floats) -> float:
    values = values[~np.isnan(values)]
    return float(values.std(ddof=1)) if len(values) > 1 else np.nan


def correlation(first: Floats, second: Floats) -> float:
    both = ~np.isnan(first + second)
    if both.sum() < 3 or min(np.ptp(first[both]), np.ptp(second[both])) < _NO_SPREAD:
        return np.nan
    return float(np.corrcoef(first[both], second[both])[0, 1])


def autocorrelation(values: Floats, lag: int) -> float:
    return correlation(values[:-lag], values[lag:])


def moments(values: Floats) -> dict[str, float]:
    """The volatility is the standard deviation of the changes from one period to the next."""
    known = values[~np.isnan(values)]
    some = known if known.size else np.array([np.nan])
    return {
        "periods": len(known),
        "latest": some[-1],
        "mean": some.mean(),
        "min": some.min(),
        "max": some.max(),
        "sd": _deviation(values),
        "volatility": _deviation(np.diff(values)),
        "autocorrelation": autocorrelation(values, 1),
    }


def conditional_means(values: Floats, condition: Floats) -> dict[str, "pd.Series[float]"]:
    """Each column's mean over the periods in which the condition is below, or above, some of its percentiles."""
    table = pd.DataFrame(values)
    below = {f"below_p{at}": table[condition < np.percentile(condition, at)].mean() for at in (10, 25, 50)}
    above = {f"above_p{at}": table[condition > np.percentile(condition, at)].mean() for at in (50, 75, 90)}
    return below | above


def parameter_stability(parameters: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """Give the moments over time of each parameter that a curve uses. `keys` tell the curves apart."""
    names = [name for name in parameters.filter(regex=r"^[bcl]\d$") if parameters[name].fillna(0).any()]
    rows = [
        {**dict(zip(keys, labels, strict=True)), "parameter": name, **moments(own[name].to_numpy())}
        for labels, own in parameters.groupby(keys, sort=False)
        for name in names
    ]
    return pd.DataFrame(rows or dict.fromkeys(keys, ()))
