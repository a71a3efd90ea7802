"""Variances that are learnt from the data, by raising the marginal likelihood under weak priors.

The log of each variance is a sum of named traits, such as "issuer" or "per rating step", each times a number to be
learnt. A factor of its own, with a prior that makes the effect a Student's t, lets a few effects be far larger.
"""

import functools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from xlcurves.arrays import Floats

Traits = Mapping[str, ArrayLike]

TAILS = 4.0  # degrees of freedom
_LARGEST_STEP = 1.5  # in a log variance
_STRIDES = (1.5, 1.5, 1, 1, 0.5)  # the longest of each step, in prior deviations
_NUDGE = 1e-3


def trait_table(traits: Traits, names: Sequence[str], shape: tuple[int, ...]) -> Floats:
    table = np.zeros((*shape, len(names)))
    for name, values in traits.items():
        table[..., names.index(name)] = values
    return table


@dataclass(frozen=True)
class Variances:
    traits: Floats  # effects by traits
    prior_mean: Floats  # by trait
    prior_deviation: Floats
    learnt: Floats  # by trait
    own: Floats  # each effect's factor

    @functools.cached_property
    def typical(self) -> Floats:
        return np.exp(self.traits @ self.learnt)

    @property
    def values(self) -> Floats:
        return self.typical * self.own

    def improved(self, means: Floats, left: Floats) -> "Variances":
        """One step, from each effect's posterior mean and variance (MacKay's update, on the log scale)."""
        typical = self.typical
        determined = np.clip(1 - left / (typical * self.own), 0, 1)
        own = (TAILS + means**2 / typical) / (TAILS + determined)
        size = means**2 / (typical * own)
        firmness = self.prior_deviation**-2.0
        slope = self.traits.T @ (size - determined) / 2 - firmness * (self.learnt - self.prior_mean)
        weighted = self.traits * np.sqrt(size + determined)[:, None]
        curvature = weighted.T @ weighted / 4 + np.diag(firmness)
        step = np.linalg.solve(curvature, slope)
        step /= max(np.abs(self.traits @ step).max() / _LARGEST_STEP, 1)
        return replace(self, learnt=self.learnt + step, own=own)


def likeliest(
    densities: Callable[[Mapping[str, Floats]], Floats], priors: Mapping[str, tuple[float, float]]
) -> dict[str, Floats]:
    """Find the traits under which some forecasts did best, by scoring (Berndt, Hall, Hall and Hausman).

    `densities` takes candidates for each trait, and gives the log density of each outcome under each candidate.
    """
    mean, deviation = np.transpose(list(priors.values()))
    learnt = mean
    for stride in _STRIDES:
        candidates = learnt[:, None] + _NUDGE * np.eye(len(mean), len(mean) + 1, 1)
        found = densities(dict(zip(priors, candidates, strict=True)))
        scores = (found[:, 1:] - found[:, :1]) / _NUDGE
        slope = scores.sum(axis=0) - (learnt - mean) / deviation**2
        step = np.linalg.solve(scores.T @ scores + np.diag(deviation**-2.0), slope)
        learnt = learnt + step / max(np.abs(step / deviation).max() / stride, 1)
    return dict(zip(priors, learnt[:, None], strict=True))
