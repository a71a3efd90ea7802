"""The lowest point of each segment's objective, found with no randomness."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlcurves.bonds.yields import continuous
from xlcurves.curves.nss import Nss
from xlcurves.fitting.descent import Problems
from xlcurves.fitting.ratings.anchors.objective import Anchors, Grid, Objective
from xlcurves.fitting.ratings.anchors.settings import ObjectiveSettings
from xlcurves.fitting.ratings.model import CurveSettings
from xlcurves.messages.ratings import RatingProgress
from xlcurves.runtime import Runtime

_DECAYS_TRIED = 5  # of each, evenly spaced in logs between its bounds
# Starts kept, steps and tolerance. With fewer, two computers' rounding can lead them to different near-equal minima.
_ROUNDS = ((25, 6, 1e-4), (8, 20, 1e-7), (1, 300, 1e-14))
_BATCH = 300  # segments


class Minimum(NamedTuple):
    parameters: Nss
    objective: float  # infinite if the anchors are too extreme for any curve
    on_bounds: tuple[str, ...]  # the betas that ended on a bound


def find_minima(
    segments: Sequence[Anchors], grid: Grid, curve: CurveSettings, settings: ObjectiveSettings, runtime: Runtime
) -> list[Minimum]:
    keys = [(curve, settings, grid.tenors.tobytes(), *(array.tobytes() for array in each)) for each in segments]
    minima = [runtime.cache.recall(key) for key in keys]
    new = [at for at, minimum in enumerate(minima) if minimum is None]
    batches = [new[at : at + _BATCH] for at in range(0, len(new), _BATCH)]
    for batch in runtime.progress(batches, str(RatingProgress.FITTING_RATING_CURVES())):
        objective = Objective([segments[at] for at in batch], grid, curve, settings)
        for at, minimum in zip(batch, _search(objective, curve.par_frequency), strict=True):
            minima[at] = minimum
            runtime.cache.keep(keys[at], minimum)
    return minima


def _search(objective: Objective, par_frequency: int) -> list[Minimum]:
    """Fit the betas on a grid of decays, then free the decays of fewer and fewer of the best starts."""
    lower, upper = objective.lower, objective.upper
    problems = Problems(objective, lower, upper, betas=4)
    shares = np.indices((_DECAYS_TRIED, _DECAYS_TRIED)).reshape(2, -1).T / (_DECAYS_TRIED - 1)
    starts = np.zeros((len(lower), len(shares), 6))
    starts[..., 0] = np.nan_to_num(continuous(objective.level, par_frequency))[:, None]
    starts[..., 4:] = lower[:, None, 4:] + shares * (upper - lower)[:, None, 4:]
    points = problems.evaluate(starts.reshape(-1, 6), np.repeat(np.arange(len(lower)), len(shares)))
    points = problems.fit_betas(points, steps=12, tolerance=1e-3)
    for kept, steps, tolerance in _ROUNDS:
        points = problems.fit_all(points.best(kept), steps, tolerance)
    best = points.best(1)
    on_bound = (np.minimum(best.at - lower, upper - best.at) < 1e-9) & (lower < upper)
    parameters = np.hstack([best.at[:, :4], np.exp(best.at[:, 4:]).round(12)]).tolist()
    return [
        Minimum(Nss(*values), value, tuple(Nss._fields[beta] for beta in np.flatnonzero(bounded[:4])))
        for values, value, bounded in zip(parameters, best.value.tolist(), on_bound, strict=True)
    ]
