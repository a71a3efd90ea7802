"""The terms of the anchors objective, each with its first and second derivatives in its argument."""

from typing import NamedTuple

import numpy as np

from xlcurves.arrays import Floats


class Loss(NamedTuple):
    value: Floats
    slope: Floats
    curvature: Floats


def huber_loss(error: Floats, k: Floats, weight: Floats) -> Loss:
    """weight × (e² / 2 if |e| ≤ k, else k × (|e| − k / 2)). Ruiz (2026), eq. 19.

    The tails are straight. They are lent some curvature, which keeps Newton's steps in bounds.
    """
    clipped = np.minimum(np.maximum(error, -k), k)
    slope = weight * clipped
    curvature = weight * np.where(error == clipped, 1, k / np.maximum(np.abs(error), k) / 2)
    return Loss(slope * (error - clipped / 2), slope, curvature)


def level_penalty(par: Floats, level: Floats, weight: float) -> Loss:
    """weight × (par − level)²: it pins the curve to its anchors' median at one tenor. Ruiz (2026)."""
    miss = par - level
    return Loss(weight * miss**2, 2 * weight * miss, np.full_like(miss, 2 * weight))


def band_penalty(par: Floats, low: Floats, high: Floats, weight: float) -> Loss:
    """weight × (max(0, par − high)² + max(0, low − par)²). Ruiz (2026)."""
    outside = par - np.minimum(np.maximum(par, low), high)
    return Loss(weight * outside**2, 2 * weight * outside, 2 * weight * (outside != 0).astype(float))


def monotonic_penalty(rise: Floats, weight: float) -> Loss:
    """weight × max(0, −rise)², for the rise in par yield from one tenor to the next. Ruiz (2026)."""
    fall = np.minimum(rise, 0)
    return Loss(weight * fall**2, 2 * weight * fall, 2 * weight * (fall < 0).astype(float))


def roughness(steps: Floats, tenors: Floats, bend_weight: float, slope_weight: float) -> Floats:
    """R, such that z · R · z = bend_weight × Σ (Δ²z)² + slope_weight × Σ t × (Δz)². This term is not the source's.

    `steps` · z gives the steps Δz in the zero rates, which end at `tenors`.
    """
    bends = np.diff(steps, axis=0)
    return bend_weight * bends.T @ bends + slope_weight * steps.T * tenors @ steps
