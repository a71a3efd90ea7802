"""Floaters' discount margins by tenor, for one rating and index. Medians throughout, since a few bonds set them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from xlcurves.arrays import Floats, Objects
from xlcurves.fitting.ratings.prediction import ninety_percent

FEWEST_BONDS = 2
_FEWEST_FOR_A_SLOPE, _FEWEST_FOR_A_RANGE = 4, 10
_LEAST_APART = 0.1  # in root years: nearer bonds say nothing of the slope


@dataclass(frozen=True)
class MarginCurve:
    """A line in the root of the tenor, by Theil and Sen, and flat outside the tenors that traded."""

    level: float
    slope: float
    shortest: float
    longest: float
    bonds: int
    scatter: float  # nine bonds in ten are within this; NaN if they are few

    @classmethod
    def fit(cls, isin: Objects, tenor: Floats, margin: Floats) -> "MarginCurve | None":
        """Fit the margins of some trades. Each bond counts once, however often it traded."""
        bonds = pd.DataFrame(np.column_stack([tenor, margin])).groupby(isin).median()
        if len(bonds) < FEWEST_BONDS:
            return None
        tenors, margins = bonds.to_numpy().T
        roots = np.sqrt(tenors)
        run, rise = roots[:, None] - roots, margins[:, None] - margins
        apart = run > _LEAST_APART
        slope = float(np.median(rise[apart] / run[apart])) if len(bonds) >= _FEWEST_FOR_A_SLOPE and apart.any() else 0.0
        level = float(np.median(margins - slope * roots))
        scatter = ninety_percent(margins - level - slope * roots) if len(bonds) >= _FEWEST_FOR_A_RANGE else np.nan
        return cls(level, slope, tenors.min(), tenors.max(), len(bonds), scatter)

    def margin(self, tenors: Floats) -> Floats:
        return np.asarray(self.level + self.slope * np.sqrt(np.clip(tenors, self.shortest, self.longest)))
