"""Zero rates from par yields."""

from itertools import pairwise

import numpy as np

from xlcurves.arrays import Floats
from xlcurves.bonds.yields import continuous
from xlcurves.curves.curve import TableCurve, annuities


def zeros_from_par(tenors: Floats, par: Floats, frequency: float) -> Floats:
    """The zero rates of the table curve on which each par bond is worth its face; NaN where there is none.

    `par` has a row for each curve. Newton's method solves coupon · Σ Δ·D(t) + D(T) = 1 at all the tenors at once.
    """
    coupons = annuities(tenors, frequency)
    exposure = np.array([TableCurve(tenors, unit).zero(coupons.times) for unit in np.eye(len(tenors))]) * coupons.times
    payments = par[:, np.repeat(np.arange(len(tenors)), coupons.counts)] * coupons.amounts
    payments[:, coupons.starts[1:] - 1] += 1
    with np.errstate(all="ignore"):
        zeros = np.nan_to_num(continuous(par, frequency))
        for _ in range(30):
            values = payments * np.exp(-np.clip(zeros @ exposure, -50, 50))
            misses = np.add.reduceat(values, coupons.starts[:-1], axis=1) - 1
            if np.abs(misses).max() < 1e-13:
                break
            slopes = np.stack(
                [values[:, first:end] @ exposure[:, first:end].T for first, end in pairwise(coupons.starts)], axis=1
            )
            zeros += np.clip(np.linalg.pinv(slopes) @ misses[..., None], -0.5, 0.5)[..., 0]
    return np.where(np.abs(misses).max(axis=1, keepdims=True) < 1e-9, zeros, np.nan)
