"""Nelson-Siegel betas that walk at random from knot to knot, and their most likely values.

The model is that of the Central Bank of Uzbekistan's yield curve methodology.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize
from scipy.special import ndtri

from xlcurves.arrays import BP, Floats
from xlcurves.fitting.government.dynamic.settings import WindowSettings
from xlcurves.fitting.government.models import nelson_siegel_loadings
from xlcurves.fitting.government.prices import FitError, Prices
from xlcurves.fitting.government.regression import BAND_TOP, SINGULAR, condition_number, deviations
from xlcurves.messages.government import Government

_BETAS = 3
_DECAY_GRID, _USUAL_DECAY = [half / 2 for half in range(1, 11)], 3


def knot_days(settings: WindowSettings) -> Floats:
    """Days count from the last settlement date, so the window's run from 1 − window to 0."""
    last = settings.frame / 2
    frames = int(np.ceil((last + settings.window - 1) / settings.frame))
    return last - settings.frame * np.arange(frames, -1.0, -1)


def _shares(days: Floats, knots: Floats) -> Floats:
    """Each day's weight on each knot."""
    return np.maximum(1 - np.abs(days[:, None] - knots) / float(knots[1] - knots[0]), 0)


def random_walk_precision(knots: int, deviations: Floats) -> Floats:
    """The matrix P for which βᵀPβ is Σ (a beta's change from knot to knot / that beta's deviation)²."""
    changes = np.diff(np.eye(knots), axis=0)
    return np.kron(changes.T @ changes, np.diag(deviations**-2)).astype(float)


class KnotPosterior:
    """Minus the log of the posterior, as a function of all the knots' betas laid end to end."""

    def __init__(self, prices: Prices, days: Floats, sigma: Floats, settings: WindowSettings, decay: float) -> None:
        knots = knot_days(settings)
        self._prices, self._sigma, self._shares = prices, sigma, _shares(days, knots)
        self._loadings = nelson_siegel_loadings(prices.flows.times, decay)
        self._timed = self._loadings * prices.flows.times
        self.prior = random_walk_precision(len(knots), BP * np.array(list(settings.walk_bp.values())))

    def zeros(self, at: Floats) -> Floats:
        """The rate for each payment, on its observation's day."""
        return np.asarray((self._prices.each((self._shares @ at.reshape(-1, _BETAS)).T) * self._loadings).sum(axis=0))

    def errors(self, at: Floats) -> tuple[Floats, Floats]:
        """The errors in units of sigma, and their derivatives."""
        errors, mean, _ = self._moments(at)
        by_knot = self._shares[:, :, None] * (100 * mean / self._sigma).T[:, None]
        return errors, by_knot.reshape(len(errors), -1)

    def value_and_gradient(self, at: Floats) -> tuple[float, Floats]:
        errors, jacobian = self.errors(at)
        value = float(errors @ errors + at @ self.prior @ at) / 2
        return (value, errors @ jacobian + self.prior @ at) if np.isfinite(value) else (np.inf, np.zeros(len(at)))

    def hessian(self, at: Floats) -> Floats:
        errors, mean, weights = self._moments(at)
        # The log of a price bends by the covariance, over its payments, of time × loading.
        second = self._prices.total(self._timed[:, None] * self._timed * weights)
        outer, scale = mean[:, None] * mean, 100 / self._sigma
        each = scale**2 * outer - errors * scale * (second - outer)
        blocks = np.array([[(self._shares.T * part) @ self._shares for part in row] for row in each])
        return np.asarray(np.nan_to_num(blocks.transpose(2, 0, 3, 1).reshape(len(at), -1)) + self.prior)

    def _moments(self, at: Floats) -> tuple[Floats, Floats, Floats]:
        prices = self._prices
        values = prices.present_values(self.zeros(at))
        worth = prices.total(values)
        weights = values / prices.each(worth)
        return 100 * np.log(prices.dirty / worth) / self._sigma, prices.total(self._timed * weights), weights


@dataclass(frozen=True)
class DynamicFit:
    settings: WindowSettings
    decay: float
    knots: Floats  # the betas, by knot
    covariance: Floats
    objective: float
    yields: Floats
    errors: Floats  # in units of sigma
    leverage: Floats
    scatter: float  # the size of the errors, where 1 is what sigma expects
    misfit: float  # the root mean square error in yield, weighted as the fit weighs it

    def betas(self, days: Floats) -> Floats:
        return _shares(days, knot_days(self.settings)) @ self.knots

    def half_bands(self, days: Floats, tenors: Floats) -> Floats:
        """By day and tenor.

        The Hessian takes the model as true. The misfit stands for the shapes and daily moves that it can't follow.
        """
        shares = _shares(days, knot_days(self.settings))
        blocks = self.covariance.reshape(len(self.knots), _BETAS, len(self.knots), _BETAS)
        by_day = np.einsum("dk,kilj,dl->dij", shares, blocks, shares, optimize=True)
        loadings = nelson_siegel_loadings(tenors, self.decay)
        return float(ndtri(BAND_TOP)) * np.hypot(max(self.scatter, 1) * deviations(by_day, loadings), self.misfit)


def fit_window(prices: Prices, days: Floats, sigma: Floats, settings: WindowSettings) -> DynamicFit:
    """The most likely fit, of those whose decays are allowed."""
    fits, failures = [], []
    for decay in _DECAY_GRID if isinstance(settings.decay, str) else [settings.decay]:
        try:
            fits.append(_fit_at(prices, days, sigma, settings, decay))
        except FitError as error:
            failures.append(error)
    if not fits:
        raise failures[-1]
    # Three maturities fit every decay alike, and then the usual one wins.
    return min(fits, key=lambda fit: fit.objective + 1e-6 * abs(fit.decay - _USUAL_DECAY))


def _fit_at(prices: Prices, days: Floats, sigma: Floats, settings: WindowSettings, decay: float) -> DynamicFit:
    posterior = KnotPosterior(prices, days, sigma, settings, decay)
    start = np.tile([np.median(prices.rates), 0, 0], len(knot_days(settings)))
    jacobian = posterior.errors(start)[1]
    if condition_number(nelson_siegel_loadings(prices.lives, decay)) > SINGULAR:
        raise FitError(Government.MATURITIES_TOO_ALIKE())
    # In these coordinates the posterior is nearly round, and a unit is a standard deviation.
    axes = np.linalg.inv(np.linalg.cholesky(jacobian.T @ jacobian + posterior.prior)).T

    def function(place: Floats) -> tuple[float, Floats]:
        value, gradient = posterior.value_and_gradient(start + axes @ place)
        return value, gradient @ axes

    def hessian(place: Floats) -> Floats:
        return axes.T @ posterior.hessian(start + axes @ place) @ axes

    radius = 1 + float(np.linalg.norm(function(0 * start)[1]))
    options = {"gtol": 1e-8, "initial_trust_radius": radius, "max_trust_radius": 10 * radius, "maxiter": 100}
    found = minimize(function, 0 * start, jac=True, hess=hessian, method="trust-exact", options=options)  # type: ignore[call-overload]
    at, curvature = start + axes @ found.x, hessian(found.x)
    if not np.linalg.norm(found.jac) < 1e-3 * (1 + found.fun) ** 0.5 or np.linalg.eigvalsh(curvature)[0] <= 0:
        raise FitError(Government.NO_CONVERGENCE())

    errors, jacobian = posterior.errors(at)
    covariance = axes @ np.linalg.inv(curvature) @ axes.T
    leverage = ((jacobian @ np.linalg.inv(jacobian.T @ jacobian + posterior.prior)) * jacobian).sum(axis=1)
    scatter = float(np.sqrt(errors @ errors / max(len(errors) - leverage.sum(), 1)))
    yields = prices.yields_at(posterior.zeros(at))[0]
    misfit = float(np.linalg.norm(errors) / np.linalg.norm(100 * prices.durations / sigma))
    knots = at.reshape(-1, _BETAS)
    return DynamicFit(settings, decay, knots, covariance, float(found.fun), yields, errors, leverage, scatter, misfit)
