"""A Nelson-Siegel spread over risk-free rates. Both compound once a year."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from xlcurves.arrays import Floats
from xlcurves.bonds.flows import CashFlows
from xlcurves.fitting.government.models import nelson_siegel_loadings
from xlcurves.fitting.government.prices import FitError, Prices
from xlcurves.fitting.government.regression import SINGULAR, Regression, condition_number
from xlcurves.messages.government import Government

BETAS = 3


class SpreadFit(NamedTuple):
    betas: Floats
    yields: Floats
    regression: Regression


def nelson_siegel_betas(tenors: Floats, yields: Floats, decay: float) -> Floats:
    """By ordinary least squares."""
    loadings = nelson_siegel_loadings(tenors, decay)
    if condition_number(loadings) > SINGULAR:
        raise FitError(Government.TOO_FEW_TENORS(betas=BETAS))
    return np.linalg.lstsq(loadings.T, yields, rcond=None)[0].astype(float)


def fit_spread(prices: Prices, risk_free: Floats, guaranteed: Floats, decay: float) -> SpreadFit:
    """`risk_free` is the rate for each payment, and `guaranteed` the amount of it that bears no spread."""
    flows = prices.flows
    # Each payment becomes two: the part at risk, then the guaranteed part.
    amounts = np.column_stack([flows.amounts - guaranteed, guaranteed]).ravel()
    parts = Prices(CashFlows(2 * flows.starts, flows.times.repeat(2), amounts), prices.rates, prices.compounding)
    loadings = nelson_siegel_loadings(parts.flows.times, decay) * np.tile([1, 0], len(guaranteed))
    growth = 1 + risk_free.repeat(2)

    def errors(betas: Floats) -> Floats:
        return parts.yields_at(np.log(growth + betas @ loadings))[0] - prices.yields

    def jacobian(betas: Floats) -> Floats:
        grown = growth + betas @ loadings
        return parts.total(loadings * parts.yields_at(np.log(grown))[1] / grown).T

    start = np.zeros(BETAS)
    by_life = nelson_siegel_loadings(np.unique(prices.lives), decay)
    if max(condition_number(by_life), condition_number(jacobian(start).T)) > SINGULAR:
        raise FitError(Government.MATURITIES_AT_RISK_TOO_ALIKE())
    found = least_squares(errors, start, jacobian, xtol=1e-13, ftol=1e-13, gtol=1e-15, max_nfev=200)
    if not found.success:
        raise FitError(Government.NO_CONVERGENCE())
    return SpreadFit(found.x, prices.yields + found.fun, Regression.of(jacobian(found.x).T, found.fun, BETAS))
