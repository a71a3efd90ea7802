"""The chance that a bond of some rating has defaulted by a time ahead."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from xlcurves.arrays import Floats
from xlcurves.names.notches import notch_of
from xlcurves.names.ratings import letter_grade

_LOWEST = ("CCC", "CC", "C")  # which tables put in one row


@dataclass(frozen=True, eq=False)
class DefaultCurve:
    """Between its years the hazard is constant, and after the last it stays as it was. It is never negative."""

    years: Floats
    cumulative: Floats

    def by(self, years: Floats) -> Floats:
        knots = np.append(0, self.years)
        hazard = -np.log1p(-np.minimum(np.maximum.accumulate(np.append(0, self.cumulative)), 1 - 1e-15))
        beyond = np.maximum(years - knots[-1], 0) * (hazard[-1] - hazard[-2]) / (knots[-1] - knots[-2])
        return np.asarray(-np.expm1(-np.interp(years, knots, hazard) - beyond))


@dataclass(frozen=True)
class DefaultRates:
    name: str  # of their table
    curves: Mapping[tuple[str, int], DefaultCurve]  # by letter grade and notch; the unrated have no grade

    def of(self, rating: str) -> DefaultCurve | None:
        """Find a rating's own row; else its grade's; else that of the nearest notch, the lower of two."""
        grade, notch = letter_grade(rating), notch_of(rating)
        rows = [row for row in self.curves if row[0] == grade]
        rows = rows or [row for row in self.curves if grade in _LOWEST and row[0] in _LOWEST]
        best = min(rows, key=lambda row: (row[1] != notch, abs(row[1] - notch), row[1], row[0]), default=None)
        return None if best is None else self.curves[best]
