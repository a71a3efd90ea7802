"""The best betas and decays, with no starting guess.

Near a good curve every error is almost linear in the zero rates, so a whole grid of decays costs one small linear
solve each. The grid's lowest hollows are then followed down on the exact objective.
"""

from collections.abc import Sequence
from contextlib import suppress
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.ndimage import minimum_filter

from xlcurves.arrays import Floats, Ints
from xlcurves.fitting.descent import Problems, bounded_step, times_vector
from xlcurves.fitting.government.models import MODELS, CurveModel
from xlcurves.fitting.government.objectives import Corridor, CurveObjective
from xlcurves.fitting.government.prices import FitError, Prices
from xlcurves.messages.government import Government

LEAST_RATIO = 1.1  # of two free decays
_GRID_POINTS, _STARTS, _FINALISTS = 36, 12, 3
_SCALE = 1e4  # makes the descent's first damping slight
_TIE_BREAK = 1e-13  # among equal fits, the smallest betas; a beta of 0.3 costs as much as an error of 0.001 bp
_TOLERANCE, _SETTLED, _NOTHING = 1e-10, 1e-3, 1e-13
_ON_BOUND = 1e-10
_NO_CONVERGENCE = Government.NO_CONVERGENCE_OF_DECAYS()


class Solution(NamedTuple):
    betas: Floats
    decays: Floats


class Search:
    def __init__(self, model: CurveModel, objective: CurveObjective, lower: Floats, upper: Floats) -> None:
        self._model, self._objective, self._lower, self._upper = model, objective, lower, upper
        self._size = len(model.betas)
        self._ridge = _TIE_BREAK * np.eye(self._size)

    def among(self, decays: Floats, choices: Ints) -> Solution:
        """The best fit among these choices, each a row of places in `decays`."""
        betas, values = self._approximately(decays, choices)
        best = np.argsort(values, kind="stable")[:_STARTS]
        held = decays[choices[best]]
        lower, upper = (np.tile(bound, (len(best), 1)) for bound in (self._lower, self._upper))
        problems = Problems(lambda at, which: self._with_decays_held(at, held[which]), lower, upper, self._size)
        points = problems.fit_betas(problems.evaluate(betas[best], np.arange(len(best))), 100, _TOLERANCE)
        _check_settled(points.value, problems.fit_betas(points, 3, _TOLERANCE).value)
        return self._best(points.at, held, points.value)

    def on_grid(self, low: float, high: float) -> Solution:
        decays = np.arange(0.5, min(self._model.grid_top, high) + 0.01, 0.5)
        decays = decays[decays >= low]
        choices = np.array(list(combinations(range(len(decays)), len(self._model.usual_decays))))
        if not len(choices):
            raise FitError(Government.GRID_TOO_SMALL())
        return self.among(decays, choices)

    def freely(self, low: float, high: float) -> Solution:
        (found,) = Search.together([self], low, high)
        if found is None:
            raise FitError(_NO_CONVERGENCE)
        return found

    @staticmethod
    def together(days: Sequence["Search"], low: float, high: float) -> list[Solution | None]:
        """Each day's best fit with free decays, just as it would be alone; None if there is none.

        Several days must measure errors in yield, with one model and corridor, and have payments at the same times.
        """
        model, first, size = days[0]._model, days[0]._objective, days[0]._size
        space = _DecaySpace(np.log(low), np.log(high), len(model.usual_decays))
        prices = Prices.stacked([day._objective.prices for day in days])

        # A day has two problems, one for each order of its decays.
        def function(at: Floats, problem: Ints) -> tuple[Floats, Floats, Floats]:
            day, order = np.divmod(problem, 2)
            objective = CurveObjective("yield", prices.on_days(day), first.corridor) if len(days) > 1 else first
            return _with_decays_free(model, objective, at[:, :size], *space.decays(at[:, size:], order))

        lower = np.repeat([np.append(day._lower, space.lower) for day in days], 2, axis=0)
        upper = np.repeat([np.append(day._upper, space.upper) for day in days], 2, axis=0)
        problems = Problems(function, lower, upper, size)
        betas, decays = zip(*(day._hollows(low, high) for day in days), strict=True)
        places, order = space.places(np.concatenate(decays))
        problem = 2 * np.repeat(np.arange(len(days)), [len(own) for own in betas]) + order
        points = problems.fit_all(problems.evaluate(np.hstack([np.concatenate(betas), places]), problem), 5, 1e-4)
        points = problems.fit_all(points.best(_FINALISTS, together=2), 15, 1e-6)
        points = problems.fit_all(points.best(1, together=2), 200, _TOLERANCE)
        further = problems.fit_all(points, 2, _SETTLED / 10)
        found = space.decays(points.at[:, size:], points.problem % 2)[0]
        solutions: list[Solution | None] = [None] * len(days)
        for at, day in enumerate(points.problem // 2):
            own = slice(at, at + 1)
            with suppress(FitError):
                _check_settled(points.value[own], further.value[own])
                solutions[day] = days[day]._best(points.at[own, :size], found[own], points.value[own])
        return solutions

    def _hollows(self, low: float, high: float) -> tuple[Floats, Floats]:
        """The betas and decays of the grid's lowest hollows."""
        count = len(self._model.usual_decays)
        decays = np.geomspace(low, high, _GRID_POINTS)
        choices = np.indices((_GRID_POINTS,) * count).reshape(count, -1).T
        betas, values = self._approximately(decays, choices)
        if count == 2:
            values[choices[:, 0] == choices[:, 1]] = np.inf
        surface = _between_points(values.reshape((_GRID_POINTS,) * count))
        hollows = np.flatnonzero(surface == minimum_filter(surface, 3, mode="nearest"))
        starts = hollows[np.argsort(surface.ravel()[hollows], kind="stable")[:_STARTS]]
        return betas[starts], decays[choices[starts]]

    def _approximately(self, decays: Floats, choices: Ints) -> tuple[Floats, Floats]:
        """Each choice's betas and sum of squares, with the errors taken as linear about the rough curve."""
        model, objective, corridor = self._model, self._objective, self._objective.corridor
        reference = _rough_zeros(objective)
        errors, slopes = objective.errors(reference)
        slopes[-1] = 1
        target = (objective.total(slopes * reference) - errors)[:-1]
        if not np.isfinite(target).all():
            raise FitError(_NO_CONVERGENCE)
        terms = objective.total(model.all_terms(objective.times, decays)[0] * slopes)
        # The choices share their terms, so each product of two is taken only once.
        chosen = choices[:, model.decay_of] * terms.shape[1] + model.term_of
        terms = terms.reshape(-1, terms.shape[-1])
        design, short = terms[:, :-1], terms[chosen, -1]
        gram = (design @ design.T).take(chosen[:, :, None] * len(terms) + chosen[:, None]) + self._ridge
        moments = (design @ target)[chosen]
        betas = self._within_bounds(gram, moments)
        rate = (short * betas).sum(axis=1)
        if (out := np.flatnonzero(excess := corridor.excess(rate))).size:
            pull, edge = corridor.weight * short[out], corridor.weight * (rate - excess)[out, None]
            betas[out] = self._within_bounds(gram[out] + pull[:, :, None] * pull[:, None], moments[out] + pull * edge)
        misses = (betas[:, None] @ design.take(chosen, axis=0))[:, 0] - target
        return betas, (misses**2).sum(axis=1) + (corridor.weight * corridor.excess((short * betas).sum(axis=1))) ** 2

    def _within_bounds(self, gram: Floats, moments: Floats) -> Floats:
        betas = np.tile(np.clip(0, self._lower, self._upper), (len(gram), 1))

        def step(rows: Ints | slice) -> Floats:
            at = betas[rows]
            slope = times_vector(gram[rows], at) - moments[rows]
            return bounded_step(slope, gram[rows], self._lower - at, self._upper - at)

        betas += step(slice(None))
        # A second pass frees a beta that the first held too soon.
        held = (np.minimum(betas - self._lower, self._upper - betas) < _ON_BOUND).any(axis=1)
        betas[held] += step(np.flatnonzero(held))
        return betas

    def _with_decays_held(self, betas: Floats, decays: Floats) -> tuple[Floats, Floats, Floats]:
        loadings = self._model.loadings(self._objective.times, decays)[0]
        return _squares(self._objective, betas, loadings, loadings)

    def _best(self, betas: Floats, decays: Floats, values: Floats) -> Solution:
        if self._objective.kind == "iterated":
            betas, values = self._fixed_points(betas, decays)
        if not np.isfinite(values.min()):
            raise FitError(_NO_CONVERGENCE)
        return Solution(betas[values.argmin()], decays[values.argmin()])

    def _fixed_points(self, betas: Floats, decays: Floats) -> tuple[Floats, Floats]:
        """Where regressing the stripped rates gives the same betas back.

        Newton's method finds that point even for long bonds with high coupons, on which plain repetition diverges.
        """
        objective = self._objective
        loadings = self._model.loadings(objective.times, decays)[0]
        for _ in range(30):
            errors, slopes = objective.errors((betas[:, None] @ loadings)[:, 0])
            regressors = loadings[..., objective.maturities] * slopes[:, None, objective.maturities]
            system = regressors @ objective.total(loadings * slopes[:, None]).swapaxes(1, 2) + self._ridge
            imbalance = times_vector(regressors, errors) + _TIE_BREAK * betas
            step = bounded_step(imbalance, system, self._lower - betas, self._upper - betas)
            betas = betas + step
            moved = np.abs(step[:, None] @ regressors).max(axis=(1, 2))
            if not (moved > 1e-11).any():
                break
        return betas, np.where(moved < 1e-8, (errors**2).sum(axis=1), np.inf)


def _with_decays_free(
    model: CurveModel, objective: CurveObjective, betas: Floats, decays: Floats, chain: Floats
) -> tuple[Floats, Floats, Floats]:
    loadings, bends = model.loadings(objective.times, decays)
    by_place = (chain[:, :, model.decay_of] * betas[:, None]) @ bends
    return _squares(objective, betas, loadings, np.concatenate([loadings, by_place], axis=1))


def _squares(
    objective: CurveObjective, betas: Floats, loadings: Floats, derivatives: Floats
) -> tuple[Floats, Floats, Floats]:
    size = betas.shape[1]
    errors, slopes = objective.errors((betas[:, None] @ loadings)[:, 0])
    jacobian = objective.total(derivatives * slopes[:, None])
    gradient, hessian = times_vector(jacobian, errors), jacobian @ jacobian.swapaxes(1, 2)
    gradient[:, :size] += _TIE_BREAK * betas
    hessian[:, :size, :size] += _TIE_BREAK * np.eye(size)
    value = ((errors**2).sum(axis=1) + _TIE_BREAK * (betas**2).sum(axis=1)) / 2
    return _SCALE * value, _SCALE * gradient, _SCALE * hessian


def _between_points(surface: Floats) -> Floats:
    """The grid's values, lowered to a parabola's least wherever a narrow valley passes between points."""
    lowered = surface.copy()
    for axis in range(surface.ndim):
        along = np.moveaxis(surface, axis, 0)
        before, here, after = along[:-2], along[1:-1], along[2:]
        least = here - (after - before) ** 2 / (8 * (before - 2 * here + after))
        inner = np.moveaxis(lowered, axis, 0)[1:-1]
        np.copyto(inner, np.fmin(inner, np.maximum(least, here / 1000)), where=(here < before) & (here < after))
    return lowered


def _check_settled(values: Floats, further: Floats) -> None:
    if not values.min() - further.min() <= _SETTLED * values.min() + _SCALE * _NOTHING:
        raise FitError(_NO_CONVERGENCE)


def _rough_zeros(objective: CurveObjective) -> Floats:
    """A smooth curve near the bonds, at the objective's times."""
    prices, model = objective.prices, MODELS["olp5"]
    in_yield = CurveObjective("yield", prices, Corridor())
    loadings = model.loadings(objective.times, np.array(model.usual_decays))[0]
    level = float(np.median(prices.rates))
    zeros = np.append(prices.each(prices.rates), level)
    for _ in range(2):
        errors, slopes = in_yield.errors(zeros)
        design, target = in_yield.total(loadings * slopes), in_yield.total(slopes * (zeros - level)) - errors
        betas = np.linalg.solve(design @ design.T + 1e-7 * np.eye(len(design)), design @ target)
        zeros = level + betas @ loadings
    return zeros


class _DecaySpace:
    """Coordinates in which decays that stay apart fill a box.

    They are the log of the shorter decay, and the share of the room above it that the longer takes. `order` is 1
    where l1 is the longer.
    """

    def __init__(self, low: float, high: float, count: int) -> None:
        self._count, self._gap = count, np.log(LEAST_RATIO) * (count - 1)
        self._top = high - self._gap
        self.lower, self.upper = [low, 0][:count], [self._top, 1][:count]

    def places(self, decays: Floats) -> tuple[Floats, Ints]:
        shorter, longer = np.log(decays.min(axis=1)), np.log(decays.max(axis=1))
        share = (longer - shorter - self._gap) / np.maximum(self._top - shorter, 1e-9)
        return np.column_stack([shorter, share][: self._count]), decays.argmin(axis=1)

    def decays(self, places: Floats, order: Ints) -> tuple[Floats, Floats]:
        """The decays, and the derivatives of their logs: by point, coordinate and decay."""
        if self._count == 1:
            return np.exp(places), np.ones((len(places), 1, 1))
        shorter, share = places.T
        room = self._top - shorter
        logs = np.column_stack([shorter, shorter + self._gap + share * room])
        chain = np.zeros((len(places), 2, 2))
        chain[:, 0, 0], chain[:, 0, 1], chain[:, 1, 1] = 1, 1 - share, room
        swapped = order == 1
        logs[swapped], chain[swapped] = logs[swapped, ::-1], chain[swapped, :, ::-1]
        return np.exp(logs), chain
