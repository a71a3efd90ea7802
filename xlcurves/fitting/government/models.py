"""The shapes that a curve may take. Each is linear in its betas once its decays are chosen."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TypeAlias

import numpy as np

from xlcurves.arrays import Floats
from xlcurves.curves.curve import TableCurve
from xlcurves.curves.laguerre import laguerre_loadings
from xlcurves.curves.nss import slope_and_hump

# From tenors and decays: each term's zero loadings, and their derivatives by the log of the decay.
Terms: TypeAlias = Callable[[Floats, Floats], tuple[list[Floats], list[Floats]]]


@dataclass(frozen=True)
class CurveModel:
    name: str
    terms: Terms
    betas: tuple[str, ...]
    term_of: tuple[int, ...]  # for each beta
    decay_of: tuple[int, ...]
    usual_decays: tuple[float, ...]  # good fixed values
    grid_top: float = 20

    def all_terms(self, tenors: Floats, decays: Floats) -> tuple[Floats, Floats]:
        """Loadings and their derivatives, with the axes of `decays`, then terms, then tenors."""
        loadings, bends = self.terms(tenors, decays[..., None])
        return np.stack(loadings, axis=-2), np.stack(bends, axis=-2)

    def loadings(self, tenors: Floats, decays: Floats) -> tuple[Floats, Floats]:
        """The same for each beta, where the last axis of `decays` holds one curve's."""
        terms, term_bends = self.terms(tenors, decays[..., None])
        loadings, bends = np.empty((2, *decays.shape[:-1], len(self.betas), len(tenors)))
        for beta, (term, decay) in enumerate(zip(self.term_of, self.decay_of, strict=True)):
            loadings[..., beta, :], bends[..., beta, :] = terms[term][..., decay, :], term_bends[term][..., decay, :]
        return loadings, bends


def _nelson_siegel(tenors: Floats, decays: Floats) -> tuple[list[Floats], list[Floats]]:
    scaled = tenors / decays
    slope, hump = slope_and_hump(scaled)
    return [np.ones_like(slope), slope, hump], [np.zeros_like(slope), hump, hump - scaled * (slope - hump)]


def _laguerre(count: int, tenors: Floats, decays: Floats) -> tuple[list[Floats], list[Floats]]:
    zero, forward = laguerre_loadings(tenors / decays, count - 1)
    return [np.ones_like(zero[0]), *zero], [np.zeros_like(zero[0]), *map(np.subtract, zero, forward)]


def _of_one_decay(name: str, terms: Terms, letter: str, count: int, usual: float, grid_top: float = 20) -> CurveModel:
    betas = tuple(f"{letter}{at}" for at in range(count))
    return CurveModel(name, terms, betas, tuple(range(count)), (0,) * count, (usual,), grid_top)


def bootstrap(maturities: Floats) -> CurveModel:
    """A zero rate for each maturity, joined as in a published table. Its decay plays no part."""

    def terms(tenors: Floats, decays: Floats) -> tuple[list[Floats], list[Floats]]:
        ones = np.ones_like(decays)
        loadings = [ones * TableCurve(maturities, unit).zero(tenors) for unit in np.eye(len(maturities))]
        return loadings, [np.zeros_like(loadings[0])] * len(loadings)

    return _of_one_decay("bootstrap", terms, "z", len(maturities), 1)


MODELS = {
    "ns": _of_one_decay("ns", _nelson_siegel, "b", 3, 1.4),
    "nss": CurveModel("nss", _nelson_siegel, ("b0", "b1", "b2", "b3"), (0, 1, 2, 2), (0, 0, 0, 1), (1, 2)),
    **{
        f"olp{count}": _of_one_decay(f"olp{count}", partial(_laguerre, count), "c", count, usual, top)
        for count, usual, top in [(3, 1.4, 20), (4, 1.5, 20), (5, 3, 10), (6, 3, 10)]
    },
}


def nelson_siegel_loadings(tenors: Floats, decay: float) -> Floats:
    """Level, slope and hump, by tenor."""
    return MODELS["ns"].loadings(tenors, np.array([decay]))[0]
