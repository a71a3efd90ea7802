"""One curve from one day's prices."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from xlcurves.arrays import BP, Floats
from xlcurves.curves.curve import QUARTER
from xlcurves.fitting.government.diagnostics import root_mean_square
from xlcurves.fitting.government.models import MODELS, CurveModel, bootstrap
from xlcurves.fitting.government.objectives import Corridor, CurveObjective
from xlcurves.fitting.government.prices import FitError, Prices
from xlcurves.fitting.government.regression import SINGULAR, Regression, condition_number
from xlcurves.fitting.government.search import Search, Solution
from xlcurves.fitting.government.settings import ModelSettings
from xlcurves.messages.government import Government

_MOST_MATURITIES = 500  # of a bootstrap
_GIVE = 10 * BP  # an excess of the 3-month rate that costs as much as one typical error
_NEARLY = 1.1  # the ratio of errors at which two fits are about as close
_THREE_MONTHS = np.array([QUARTER])


@dataclass(frozen=True)
class CurveFit:
    model: CurveModel
    betas: Floats
    decays: Floats
    parameters: int  # how many were estimated
    objective: float  # the sum of squares, in the objective's own units
    regression: Regression
    on_bounds: tuple[str, ...]
    typical_error: float  # about that in yield
    short_end_held: bool = False

    def zero(self, tenors: Floats) -> Floats:
        return self.betas @ self.model.loadings(tenors, self.decays)[0]

    def half_band(self, tenors: Floats) -> Floats:
        return self.regression.half_band(self.model.loadings(tenors, self.decays)[0])


def bonds_needed(settings: ModelSettings) -> int:
    """One more than the parameters that are estimated; a bootstrap needs only one."""
    if settings.model not in MODELS:
        return 1
    model = MODELS[settings.model]
    return len(model.betas) + len(model.usual_decays) * (settings.decay in ("free", "grid")) + 1


def solved_together(days: Sequence[Prices], settings: ModelSettings) -> list[Solution | None]:
    """A head start for `fit_one_curve`, on days whose payments fall at the same times. It changes no result."""
    if settings.model in MODELS and settings.decay == "free" and settings.objective == "yield":
        model = MODELS[settings.model]
        searches = [
            Search(model, CurveObjective("yield", prices, Corridor()), *_bounds(model, prices, settings))
            for prices in days
        ]
        with suppress(FitError, np.linalg.LinAlgError):  # each day alone will show whose fault it is
            return Search.together(searches, settings.decay_min, settings.decay_max)
    return [None] * len(days)


def fit_one_curve(prices: Prices, settings: ModelSettings, solved: Solution | None = None) -> CurveFit:
    """With no short bond, the least gain in fit can buy a wild 3-month rate. Such a fit is made again, held.

    The hold is as firm as the first fit's errors are large, so prices that really show such a rate keep it.
    """
    fit, corridor = _fit(prices, settings, Corridor(), solved), Corridor.around_shortest(prices)
    if not settings.hold_short_end or settings.model not in MODELS or not corridor.excess(fit.zero(_THREE_MONTHS)):
        return fit
    held = _held(prices, settings, corridor._replace(weight=min(fit.typical_error / _GIVE, 1)))
    return replace(held, short_end_held=abs(held.zero(_THREE_MONTHS) - fit.zero(_THREE_MONTHS))[0] > _GIVE)


def _held(prices: Prices, settings: ModelSettings, corridor: Corridor) -> CurveFit:
    """A decay shorter than any bond can dodge the hold with a hook. It stays only if the prices clearly need it."""
    fit, shortest = _fit(prices, settings, corridor), min(float(prices.lives.min()), settings.decay_max / 3)
    if settings.decay != "free" or fit.decays.min() >= shortest:
        return fit
    with suppress(FitError):
        smooth = _fit(prices, replace(settings, decay_min=shortest), corridor)
        if smooth.typical_error <= _NEARLY * fit.typical_error:
            return smooth
    return fit


def _fit(prices: Prices, settings: ModelSettings, corridor: Corridor, solved: Solution | None = None) -> CurveFit:
    model = MODELS.get(settings.model) or _bootstrap(prices)
    parameters = bonds_needed(settings) - 1 if settings.model in MODELS else len(model.betas)
    objective = CurveObjective(settings.objective, prices, corridor)
    held = _held_decays(model, settings)
    _check_identified(model, held, prices)
    lower, upper = _bounds(model, prices, settings)
    search = Search(model, objective, lower, upper)
    if solved:
        betas, decays = solved
    elif parameters == len(model.betas):
        betas, decays = search.among(held, np.arange(len(held))[None])
    else:
        find = search.on_grid if settings.decay == "grid" else search.freely
        betas, decays = find(settings.decay_min, settings.decay_max)

    loadings = model.loadings(objective.times, decays)[0]
    errors, slopes = objective.errors(betas @ loadings)
    design, misses = objective.total(loadings * slopes)[:, :-1], errors[:-1]
    if settings.objective == "iterated":
        design = loadings[:, prices.last]
    on_bounds = np.isclose(betas, lower, 0, 1e-10) | np.isclose(betas, upper, 0, 1e-10)
    return CurveFit(
        model,
        betas,
        decays,
        parameters,
        objective=float(misses @ misses) * objective.unit**2,
        regression=Regression.of(design, misses, parameters, prices.beta_range),
        on_bounds=tuple(np.array(model.betas)[on_bounds].tolist()),
        typical_error=root_mean_square(misses),
    )


def _bootstrap(prices: Prices) -> CurveModel:
    maturities = np.unique(prices.lives)
    if len(maturities) > _MOST_MATURITIES:
        raise FitError(Government.BOOTSTRAP_TOO_LARGE(most_maturities=_MOST_MATURITIES, number=len(maturities)))
    return bootstrap(maturities)


def _held_decays(model: CurveModel, settings: ModelSettings) -> Floats:
    if isinstance(settings.decay, str):
        return np.array(model.usual_decays, dtype=float)
    return np.array([settings.decay, settings.second_decay or 2 * settings.decay][: len(model.usual_decays)])


def _check_identified(model: CurveModel, decays: Floats, prices: Prices) -> None:
    """Bonds of one maturity differ by their coupons, but too little to give a curve its shape."""
    if condition_number(model.loadings(np.unique(prices.lives), decays)[0]) > SINGULAR:
        raise FitError(Government.BETAS_NOT_IDENTIFIED(number=len(model.betas), model=model.name))


def _bounds(model: CurveModel, prices: Prices, settings: ModelSettings) -> tuple[Floats, Floats]:
    wide = prices.beta_range if model.name in MODELS else 100.0
    low, high = (
        np.array([given.get(beta) for beta in model.betas], dtype=float) for given in (settings.lower, settings.upper)
    )
    return np.where(np.isnan(low), np.fmin(-wide, high), low), np.where(np.isnan(high), np.fmax(wide, low), high)
