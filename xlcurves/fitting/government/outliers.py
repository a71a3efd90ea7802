"""Which bonds are too far from a curve to be believed."""

import numpy as np

from xlcurves.arrays import Bools, Floats, Ints

_NEIGHBOURS = 5
_FAR = 6  # times the median surprise: four standard deviations, were errors normal


def surprises(errors: Floats, expected: Floats | float, leverage: Floats) -> Floats:
    """Each error over its own deviation, as in a studentised residual: |e| / (σ · √(1 − h)).

    A bond that bends the curve toward itself has a high leverage h, and is further off than it looks.
    """
    return np.abs(errors) / expected / np.sqrt(np.maximum(1 - leverage, 1e-3))


def worst_beyond(errors: Floats, surprise: Floats, limit: float) -> int | None:
    """The most surprising of the bonds that miss by more than the limit."""
    beyond = np.abs(errors) > limit
    return int(np.argmax(surprise * beyond)) if beyond.any() else None


def outliers(errors: Floats, surprise: Floats, limit: float) -> Ints:
    """The bonds that miss by more than the limit, and by far more than the others do; the worst first."""
    far = np.flatnonzero((np.abs(errors) > limit) & (surprise > _FAR * np.median(surprise)))
    return far[np.argsort(-surprise[far])]


def distressed(lives: Floats, rates: Floats, limit: float) -> Bools:
    """The bonds whose yields are further than the limit from their neighbours', and far further than is usual.

    One price of a bond in default can outweigh hundreds of others in a sum of squares, so it is found before any fit.
    """
    if len(lives) < _NEIGHBOURS:
        return np.zeros(len(lives), dtype=bool)
    order = np.lexsort((rates, lives))
    first = np.clip(np.arange(len(order)) - _NEIGHBOURS // 2, 0, len(order) - _NEIGHBOURS)
    gaps = np.empty(len(order))
    gaps[order] = np.abs(rates[order] - np.median(rates[order][first[:, None] + np.arange(_NEIGHBOURS)], axis=1))
    return np.asarray(gaps > max(limit, 2 * _FAR * np.median(gaps)))
