"""What the anchors method minimises (Ruiz, 2026), with its derivatives, for many curves at once.

With c the curve's par yields, y the anchors and z the zero rates, it is the sum of these, which are in `losses`:

    Σ (1 + 2t / max_tenor) × huber_loss(c(t) − y)       over the anchors
    level_penalty(c(5) − the anchors' median near 5)
    Σ band_penalty(c(t))                                over the quarters from 0.5 years
    Σ monotonic_penalty(c(t + 0.25) − c(t))             over the same
    smoothing × z · roughness · z                       our own addition

A point is (b0, b1, b2, b3, ln l1, ln l2). Every product is taken curve by curve, so that a curve's figures don't
depend, even in their last digit, on which others share its batch.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xlcurves.arrays import BP, Floats, Ints
from xlcurves.curves.curve import annuities
from xlcurves.fitting.descent import times_vector
from xlcurves.fitting.ratings.anchors.losses import (
    Loss,
    band_penalty,
    huber_loss,
    level_penalty,
    monotonic_penalty,
    roughness,
)
from xlcurves.fitting.ratings.anchors.settings import ObjectiveSettings
from xlcurves.fitting.ratings.model import CurveSettings


class Anchors(NamedTuple):
    tenors: Floats
    yields: Floats


@dataclass(frozen=True)
class Grid:
    """The tenors at which par yields are needed, and the payment times behind them."""

    tenors: Floats
    times: Floats
    maturity: Ints | slice  # each tenor's place among the times
    annuity: Floats  # times by tenors: the coupons of a rate of 1
    watched: Ints | slice  # the places of the tenors that the monotonic and band penalties watch
    level: int
    roughness: Floats  # the roughness term is z · roughness · z, for the zero rates z at the times

    @classmethod
    def of(cls, buckets: Floats, curve: CurveSettings, settings: ObjectiveSettings) -> "Grid":
        quarters = curve.tenors
        tenors = np.unique(np.round([*quarters, *buckets, settings.level_tenor], 9))
        coupons = annuities(tenors, curve.par_frequency)
        times, time = np.unique(np.round(coupons.times, 9), return_inverse=True)
        annuity = np.zeros((len(times), len(tenors)))
        annuity[time, np.repeat(np.arange(len(tenors)), coupons.counts)] = coupons.amounts
        steps = np.diff(np.eye(len(times))[np.searchsorted(times, quarters)], axis=0)
        return cls(
            tenors=tenors,
            times=times,
            maturity=_sliced(time[coupons.starts[1:] - 1]),
            annuity=annuity,
            watched=_sliced(np.searchsorted(tenors, quarters[1:])),
            level=int(np.searchsorted(tenors, round(settings.level_tenor, 9))),
            roughness=settings.smoothing * roughness(steps, quarters[1:], settings.bend_weight, settings.slope_weight),
        )


def _sliced(places: Ints) -> Ints | slice:
    """Consecutive places, as they usually are, can be read without a copy."""
    return slice(places[0], places[-1] + 1) if len(places) and (np.diff(places) == 1).all() else places


class Objective:
    """The objective of each of several segments."""

    def __init__(self, segments: Sequence[Anchors], grid: Grid, curve: CurveSettings, settings: ObjectiveSettings):
        self.grid, self._settings = grid, settings
        self._monotonic_weight = settings.monotonic_weight if curve.monotonic else 0.0
        self._yields, self._weights = np.zeros((2, len(segments), len(grid.tenors)))
        for at, (tenors, yields) in enumerate(segments):
            places = np.searchsorted(grid.tenors, tenors)
            self._yields[at, places] = yields
            self._weights[at, places] = 1 + settings.tenor_weight * tenors / curve.max_tenor

        lowest, low, middle, high, highest = np.transpose(
            [np.quantile(y, [0, settings.band_percentile, 0.5, 1 - settings.band_percentile, 1]) for _, y in segments]
        )
        deviation = np.array([np.median(np.abs(y - m)) for (_, y), m in zip(segments, middle, strict=True)])
        self._huber = np.maximum(settings.huber_factor * deviation, settings.huber_min_bp * BP)
        self._band = np.stack([low - settings.band_margin_bp * BP, high + settings.band_margin_bp * BP], axis=1)
        self.level = np.array([self._level(anchors) for anchors in segments])

        betas = [settings.b1_bound, settings.b2_bound, settings.b3_bound]
        self.lower = np.tile([0, *np.negative(betas), *np.log([settings.l1_min, settings.l2_min])], (len(segments), 1))
        self.upper = np.tile([0, *betas, *np.log([settings.l1_max, settings.l2_max])], (len(segments), 1))
        self.lower[:, 0] = lowest - settings.b0_margin * np.abs(lowest)
        self.upper[:, 0] = highest + settings.b0_margin * np.abs(highest)

    def _level(self, anchors: Anchors) -> float:
        distance = np.round(np.abs(anchors.tenors - self._settings.level_tenor), 9)
        return float(np.median(anchors.yields[distance <= max(self._settings.level_window, distance.min())]))

    def __call__(self, points: Floats, segment: Ints) -> tuple[Floats, Floats, Floats]:
        """The value, gradient and Gauss-Newton Hessian at each point, for the segment beside it."""
        grid, settings = self.grid, self._settings
        zero, zero_slopes = _zero_rates(points, grid.times)
        par, par_slopes = _par_yields(zero, zero_slopes, grid)
        watched = _at(par, grid.watched)

        fit = huber_loss(par - self._yields[segment], self._huber[segment, None], self._weights[segment])
        level = level_penalty(par[:, grid.level], self.level[segment], settings.level_weight)
        band = band_penalty(watched, self._band[segment, :1], self._band[segment, 1:], settings.band_weight)
        falls = monotonic_penalty(np.diff(watched), self._monotonic_weight)
        value = fit.value.sum(axis=1) + level.value + band.value.sum(axis=1) + falls.value.sum(axis=1)

        # The chain rule: from each term's derivatives in the par yields, to those in the point.
        fit.slope[:, grid.level] += level.slope
        fit.slope[:, grid.watched] += band.slope
        fit.curvature[:, grid.level] += level.curvature
        fit.curvature[:, grid.watched] += band.curvature
        gradient, hessian = _chained(fit, par_slopes)
        if (falling := np.flatnonzero(falls.curvature.any(axis=1))).size:
            own = Loss._make(each[falling] for each in falls)
            fall_gradient, fall_hessian = _chained(own, np.diff(_at(par_slopes[falling], grid.watched)))
            gradient[falling] += fall_gradient
            hessian[falling] += fall_hessian

        # The zero rates are linear in the betas, and the level b0 adds no roughness.
        rough = (zero_slopes @ grid.roughness) @ zero_slopes.transpose(0, 2, 1)
        rough_pull = times_vector(rough[:, :, 1:4], points[:, 1:4])
        value += (rough_pull[:, 1:4] * points[:, 1:4]).sum(axis=1)
        return value, gradient + 2 * rough_pull, hessian + 2 * rough


def _at(values: Floats, places: Ints | slice) -> Floats:
    return values[..., places] if isinstance(places, slice) else values.take(places, axis=-1)


def _chained(loss: Loss, slopes: Floats) -> tuple[Floats, Floats]:
    """A loss's gradient and Gauss-Newton Hessian, given the derivatives of its arguments."""
    return times_vector(slopes, loss.slope), (slopes * loss.curvature[:, None]) @ slopes.transpose(0, 2, 1)


def _par_yields(zero: Floats, zero_slopes: Floats, grid: Grid) -> tuple[Floats, Floats]:
    """par = (1 − the last discount factor) / the annuity, at the grid's tenors; and its derivatives."""
    discount = np.exp(-zero * grid.times)
    # The discount factors and their derivatives travel together, through one product.
    factors = np.empty((len(zero), 7, len(grid.times)))
    factors[:, 6] = discount
    np.multiply(zero_slopes, (discount * grid.times)[:, None], out=factors[:, :6])
    annuity = factors @ grid.annuity
    final = _at(factors, grid.maturity)
    par = (1 - final[:, 6]) / annuity[:, 6]
    slopes = par[:, None] * annuity[:, :6]
    slopes += final[:, :6]
    slopes /= annuity[:, 6:]
    return par, slopes


def _zero_rates(points: Floats, times: Floats) -> tuple[Floats, Floats]:
    """Each point's Nelson-Siegel-Svensson zero rates at the times, and their derivatives in its six coordinates."""
    scaled = times * np.exp(-points[:, 4:, None])
    decayed = np.exp(-scaled)
    slope = (1 - decayed) / scaled
    hump = slope - decayed
    hump_shift = hump - scaled * decayed
    slopes = np.empty((len(points), 6, len(times)))
    slopes[:, 0] = 1
    slopes[:, 1] = slope[:, 0]
    slopes[:, 2:4] = hump
    slopes[:, 4:] = points[:, 2:4, None] * hump_shift
    slopes[:, 4] += points[:, 1:2] * hump[:, 0]
    return (points[:, None, :4] @ slopes[:, :4])[:, 0], slopes
