"""Damped Newton descent within bounds, for many small curve fits at once.

With its decays fixed, a curve fit is almost convex in its betas. With them free, its minimum lies along a narrow,
bent valley that straight steps keep leaving. So after each step the betas are fitted again, which puts the point back
on the valley's floor, and only then is the step judged.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xlcurves.arrays import Floats, Ints

_BLOCK = 128  # points whose working arrays fit in the processor's cache
_SETTLING_STEPS = 3
_BETA_DAMPING, _DECAY_DAMPING = 1e-3, 1e-5  # at the start, for an objective in squared decimal rates
_ROUNDING = 1e-14


class Points(NamedTuple):
    """Points, the problem that each belongs to, and that problem's value and derivatives there."""

    at: Floats
    problem: Ints
    value: Floats  # infinite where it can't be computed
    gradient: Floats
    hessian: Floats

    def take(self, which: Ints) -> "Points":
        return Points._make(array.take(which, axis=0) for array in self)

    def best(self, count: int, together: int = 1) -> "Points":
        """The lowest few points of each problem, or of each run of so many `together`, in order and then by value."""
        group = self.problem // together
        order = np.lexsort((self.value, group))
        return self.take(order[np.arange(len(order)) - np.searchsorted(group[order], group[order]) < count])


@dataclass(frozen=True)
class Problems:
    """A point's first `betas` coordinates are betas, and the rest are logs of decays.

    `function(at, problem)` gives values, gradients, and Hessians that are never indefinite.
    """

    function: Callable[[Floats, Ints], tuple[Floats, Floats, Floats]]
    lower: Floats  # problems by coordinates
    upper: Floats
    betas: int

    def evaluate(self, at: Floats, problem: Ints) -> Points:
        at = np.minimum(np.maximum(at, self.lower.take(problem, axis=0)), self.upper.take(problem, axis=0))
        with np.errstate(all="ignore"):
            blocks = [self.function(at[i : i + _BLOCK], problem[i : i + _BLOCK]) for i in range(0, len(at), _BLOCK)]
        value, gradient, hessian = map(np.concatenate, zip(*blocks, strict=True))
        usable = np.isfinite(value) & (np.abs(hessian) < 1e100).all(axis=(1, 2))
        return Points(at, problem, np.where(usable, value, np.inf), gradient, hessian)

    def fit_betas(self, points: Points, steps: int, tolerance: float) -> Points:
        """Descend with the decays fixed, until a step promises less than `tolerance` of the value."""
        return self._descend(points, np.full(self.betas, _BETA_DAMPING), self.evaluate, steps, tolerance)

    def fit_all(self, points: Points, steps: int, tolerance: float) -> Points:
        def settled(at: Floats, problem: Ints) -> Points:
            return self.fit_betas(self.evaluate(at, problem), _SETTLING_STEPS, tolerance)

        damping = np.where(np.arange(points.at.shape[1]) < self.betas, _BETA_DAMPING, _DECAY_DAMPING)
        return self._descend(points, damping, settled, steps, tolerance)

    def _descend(
        self, points: Points, damping: Floats, visit: Callable[[Floats, Ints], Points], steps: int, tolerance: float
    ) -> Points:
        """Move the first coordinates, as many as `damping` has."""
        points = Points._make(array.copy() for array in points)
        free = len(damping)
        damping_factor = np.ones(len(points.at))
        going = np.flatnonzero(np.isfinite(points.value))
        for _ in range(steps):
            at, problem, value, gradient, hessian = points.take(going)
            gradient, hessian = gradient[:, :free], hessian[:, :free, :free]
            added = np.maximum(damping_factor[going, None] * damping, _ROUNDING * 100 * hessian.diagonal(0, 1, 2))
            room = ((bound.take(problem, axis=0) - at)[:, :free] for bound in (self.lower, self.upper))
            step = bounded_step(gradient, hessian + added[:, None] * np.eye(free), *room)
            promised = -((gradient + times_vector(hessian, step) / 2) * step).sum(axis=1)
            at[:, :free] += step
            worthwhile = promised > tolerance * value + 1e-22
            going, step, promised = going[worthwhile], step[worthwhile], promised[worthwhile]
            if not going.size:
                break
            trial = visit(at[worthwhile], problem[worthwhile])
            gain = value[worthwhile] - trial.value
            better = np.flatnonzero(gain > 0)
            for kept, new in zip(points, trial.take(better), strict=True):
                kept[going[better]] = new
            # After a refusal, add enough damping to cut that same step to a fraction.
            factor = damping_factor[going]
            cutting = 4 * np.maximum(factor, promised / (step**2 * damping).sum(axis=1))
            bolder = np.maximum(factor / 4, 1e-6)
            damping_factor[going] = np.where(gain > promised / 2, bolder, np.where(gain > 0, factor, cutting))
        return points


def times_vector(matrices: Floats, vectors: Floats) -> Floats:
    return (matrices @ vectors[:, :, None])[:, :, 0]


def bounded_step(gradient: Floats, hessian: Floats, least: Floats, most: Floats) -> Floats:
    """Newton's step, holding each coordinate that meets its bound there and going on with the rest."""
    at_bound = ((least >= -_ROUNDING) & (gradient > 0)) | ((most <= _ROUNDING) & (gradient < 0)) | (least >= most)
    step = np.zeros_like(gradient)
    going, slope = np.arange(len(step)), gradient
    identity = np.eye(gradient.shape[1])
    while True:
        free = ~at_bound
        system = np.where(free[:, :, None] & free[:, None], hessian, identity)
        move = np.linalg.solve(system, (-slope * free)[:, :, None])[:, :, 0] * free
        room = np.where(move > 0, most, least) - step[going]
        too_far = np.abs(move) > np.abs(room)
        share = np.where(too_far, room, 1) / np.where(too_far, move, 1)
        stopper = np.arange(len(going)), share.argmin(axis=1)
        step[going] += share[stopper][:, None] * move
        at_bound[stopper] = True
        if not (stopped := np.flatnonzero(share[stopper] < 1)).size:
            return step
        going, at_bound = going[stopped], at_bound.take(stopped, axis=0)
        hessian, least, most = (each.take(stopped, axis=0) for each in (hessian, least, most))
        slope = gradient[going] + times_vector(hessian, step[going])
