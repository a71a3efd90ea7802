"""A linear model whose coefficients are normal a priori, and nest: those of a bond, of its issuer, of the market.

The outermost layer has one group. Each layer is eliminated in turn, one small system for each group,
so the cost grows in step with the rows.
"""

import functools
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.linalg.blas import dtrmm
from scipy.linalg.lapack import dtrtri
from scipy.sparse import csr_array

from xlcurves.arrays import Floats, Ints

_ROWS_AT_ONCE = 8_192


@dataclass(frozen=True)
class Rows:
    """Linear combinations of the coefficients. For each layer: each row's group, and its loadings on that group's."""

    groups: tuple[Ints, ...]
    loadings: tuple[Floats, ...]

    @functools.cached_property
    def by_coefficient(self) -> list[csr_array]:
        """For each inner layer: the coefficients of all its groups, by the rows."""
        pairs = zip(self.loadings[:-1], self.groups, strict=False)
        return [csr_array(_spread_out(loadings, group, int(group.max()) + 1).T) for loadings, group in pairs]

    def take(self, rows: Ints) -> "Rows":
        return Rows(tuple(each[rows] for each in self.groups), tuple(each[rows] for each in self.loadings))

    def less(self, other: "Rows") -> "Rows":
        """In each layer, the other rows must be in these groups or have no loadings."""
        return replace(self, loadings=tuple(a - b for a, b in zip(self.loadings, other.loadings, strict=True)))

    def without(self, layer: int) -> "Rows":
        return replace(self, loadings=tuple(each * (at != layer) for at, each in enumerate(self.loadings)))


@dataclass(frozen=True)
class _Layer:
    """Given the outer layers' coefficients c, a group's are `root` · (`pull` · (−c, 1) + a standard normal)."""

    pull: Floats  # groups by coefficients by (outer coefficients + 1)
    root: Floats  # groups by coefficients by coefficients; upper triangles

    def whitened(self, loadings: Floats, group: Ints) -> Floats:
        """The loadings on that standard normal."""
        if len(self.root) == 1:
            return np.asarray(dtrmm(1, self.root[0], loadings.T, trans_a=1).T)
        return np.asarray(np.einsum("ij,ijk->ik", loadings, self.root[group]))

    def pulled(self, whitened: Floats, group: Ints) -> Floats:
        count, size, _ = self.root.shape
        return np.asarray(_spread_out(whitened, group, count) @ self.pull.reshape(count * size, -1))


class Effects(NamedTuple):
    """The posterior of every coefficient, in the order of the flattened priors, and then of every row's noise."""

    means: Floats
    variances: Floats


class Posterior:
    def __init__(self, layers: Sequence[_Layer]) -> None:
        self._layers = layers

    @classmethod
    def of(cls, rows: Rows, observed: Floats, noise: Floats, priors: Sequence[Floats]) -> "Posterior":
        """`noise` is each row's variance, and `priors` each layer's variances, groups by coefficients."""
        return cls(_eliminate(rows, observed, noise, priors)[0])

    def means(self, rows: Rows) -> Floats:
        """Each row's mean."""
        outer = np.full((len(rows.groups[0]), 1), -1.0)
        for group, layer in zip(reversed(rows.groups), reversed(self._layers), strict=True):
            groups, one_row, place = np.unique(group, return_index=True, return_inverse=True)
            own = -(layer.root[groups] @ (layer.pull[groups] @ outer[one_row][:, :, None]))[:, :, 0]
            outer = np.hstack([own[place], outer])
        return np.asarray(np.einsum("ij,ij->i", np.hstack(rows.loadings), outer[:, :-1]))

    def of_rows(self, rows: Rows) -> tuple[Floats, Floats]:
        """Each row's mean, and a vector whose square is its variance.

        The product of two such vectors is their rows' covariance, if the rows share all their groups.
        """
        columns = np.column_stack([*rows.loadings, np.zeros(len(rows.groups[0]))])
        roots = []
        for group, layer in zip(rows.groups, self._layers, strict=True):
            size = layer.root.shape[1]
            loadings, columns = columns[:, :size], columns[:, size:]
            if loadings.any():
                loadings = layer.whitened(loadings, group)
                columns = columns - layer.pulled(loadings, group)
            roots.append(loadings)
        return -columns[:, 0], np.hstack(roots)

    def moved(self, shift: Floats) -> "Posterior":
        """With the outermost layer's mean moved by `shift` along its root; the inner layers follow."""
        outer = self._layers[-1]
        return Posterior([*self._layers[:-1], replace(outer, pull=outer.pull + shift[:, None])])


def with_effects(rows: Rows, observed: Floats, noise: Floats, priors: Sequence[Floats]) -> tuple[Posterior, Effects]:
    """With V the covariance of the rows, an effect of variance p and loadings x has the mean p xᵀV⁻¹y.

    Each layer takes some T Tᵀ off V⁻¹, and so adds p² |xᵀT|² to the variance of each effect inside it.
    """
    layers, taken, weighted = _eliminate(rows, observed, noise, priors)
    outermost, weighted_observed = layers[-1], weighted[:, -1]
    taken.append(outermost.whitened(weighted[:, :-1], rows.groups[-1]))
    weighted_observed = weighted_observed - outermost.pulled(taken[-1], rows.groups[-1])[:, 0]
    means, variances = [], []
    for at, own in enumerate(rows.by_coefficient):
        prior = priors[at].ravel()
        added = sum(_squared_product(own, outer) for outer in taken[at + 1 :])
        means.append(prior * (own @ weighted_observed))
        variances.append((layers[at].root ** 2).sum(axis=2).ravel() + prior**2 * added)
    means += [(outermost.root @ outermost.pull).ravel(), noise * weighted_observed]
    variances += [_squared(outermost.root[0]), noise**2 * sum(map(_squared, taken))]
    return Posterior(layers), Effects(np.concatenate(means), np.concatenate(variances))


def _eliminate(
    rows: Rows, observed: Floats, noise: Floats, priors: Sequence[Floats]
) -> tuple[list[_Layer], list[Floats], Floats]:
    """The layers; each inner one's T; and the outermost loadings and y, times the inner layers' V⁻¹."""
    columns = np.column_stack([*rows.loadings, observed])
    weighted = columns / noise[:, None]
    layers, taken = [], []
    for group, prior, own in zip(rows.groups, priors, rows.by_coefficient, strict=False):
        count, size = prior.shape
        root = _inverse_root((own @ weighted[:, :size]).reshape(count, size, size), prior)
        taken.append(np.einsum("ij,ijk->ik", weighted[:, :size], root[group]))
        spread_out, columns = _spread_out(taken[-1], group, count), np.ascontiguousarray(columns[:, size:])
        pull = spread_out.T @ columns
        layers.append(_Layer(pull.reshape(count, size, -1), root))
        explained = spread_out @ pull
        weighted = np.subtract(weighted[:, size:], explained, out=explained)
    products = columns.T @ weighted
    root = _inverse_root(products[None, :-1, :-1], priors[-1])
    layers.append(_Layer(root.transpose(0, 2, 1) @ products[:-1, -1:], root))
    return layers, taken, weighted


def _squared(vectors: Floats) -> Floats:
    return np.asarray(np.einsum("ij,ij->i", vectors, vectors))


def _squared_product(sparse: csr_array, dense: Floats) -> Floats:
    """A few rows at a time, since the whole product can be larger than all else in the model."""
    starts = range(0, sparse.shape[0], _ROWS_AT_ONCE)
    return np.concatenate([_squared(sparse[start : start + _ROWS_AT_ONCE] @ dense) for start in starts])


def _spread_out(loadings: Floats, group: Ints, count: int) -> "Floats | csr_array":
    """The loadings as a matrix with columns of their own for each group."""
    if count == 1:
        return loadings
    rows, size = loadings.shape
    places = (group[:, None] * size + np.arange(size)).ravel()
    return csr_array((loadings.ravel(), places, np.arange(rows + 1) * size), shape=(rows, count * size))


def _inverse_root(information: Floats, prior: Floats) -> Floats:
    """R with R · Rᵀ = (information + 1 / prior)⁻¹. In units of the prior the system is never near singular."""
    deviation = np.sqrt(prior)
    scaled = information * deviation[:, :, None] * deviation[:, None] + np.eye(prior.shape[1])
    return np.asarray(deviation[:, :, None] * _lower_inverse(np.asarray(np.linalg.cholesky(scaled))).transpose(0, 2, 1))


def _lower_inverse(lower: Floats) -> Floats:
    """Of each lower triangle: one large one by LAPACK, and many small ones together, a row at a time."""
    if len(lower) == 1:
        return np.asarray(dtrtri(lower[0], lower=1)[0])[None]
    inverse = np.zeros_like(lower)
    for row, unit in enumerate(np.eye(lower.shape[1])):
        inverse[:, row] = (unit - np.einsum("gk,gkj->gj", lower[:, row], inverse)) / lower[:, row, row, None]
    return inverse
