"""One window's curves, as a segment's method: a curve and parameters for each day, the knots, and the warnings."""

from collections.abc import Iterator, Mapping

import numpy as np

from xlcurves.arrays import BP, Floats
from xlcurves.bonds.calendars import A_DAY
from xlcurves.curves.curve import quarterly_tenors
from xlcurves.fitting.government.dynamic.model import DynamicFit, fit_window, knot_days
from xlcurves.fitting.government.dynamic.noise import error_factors
from xlcurves.fitting.government.dynamic.settings import NoiseSettings, WindowSettings
from xlcurves.fitting.government.models import nelson_siegel_loadings
from xlcurves.fitting.government.segments import Fitted, SegmentQuotes, beyond, published
from xlcurves.fitting.government.settings import GroupSettings
from xlcurves.messages import Message
from xlcurves.messages.government import Government
from xlcurves.settings import Settings

_NOISY, _LOPSIDED = 3, 100  # times what is expected


def fit_one_window(quotes: SegmentQuotes, settings: Settings) -> Fitted:
    """Fit one window, with each quote weighted by the error that is expected of it."""
    window, noise = settings[WindowSettings], settings[NoiseSettings]
    table, prices = quotes
    quotes.require(3, Government.A_DYNAMIC_CURVE(), Government.TRY_LONGER_WINDOW())
    factors = error_factors(table, noise)
    sigma = np.exp(noise.alpha) * np.prod(list(factors.values()), axis=0)
    fit = fit_window(prices, table["day"].to_numpy(), sigma, window)

    last, days = np.datetime64(table["period"].iloc[0]), np.arange(1.0 - window.window, 1)
    tenors = quarterly_tenors(prices.lives.max())
    betas = fit.betas(days)
    periods = (last + days.astype(int) * A_DAY).astype(str)
    zeros, bands = betas @ nelson_siegel_loadings(tenors, fit.decay), fit.half_bands(days, tenors)
    outside, frequency = beyond(tenors, prices.lives), settings[GroupSettings].par_frequency
    curves = [
        {"period": str(period), **published(tenors, zero, band, outside | (day < table["day"].min()), frequency)}
        for period, day, zero, band in zip(periods, days, zeros, bands, strict=True)
    ]
    constant = {"b3": 0.0, "l1": fit.decay, "l2": np.nan, "objective": fit.objective, "rmse_bp": 0, "floored": False}
    parameters = [
        {"period": str(period), "model": "ns", **_named(own), **constant}
        for period, own in zip(periods, betas, strict=True)
    ]
    by_quote = {"price_error": fit.errors * sigma, "sigma": sigma, "weight": sigma**-2, **factors}
    expected = sigma / prices.durations
    warnings = list(_warnings(fit, factors))
    return Fitted(
        curves, parameters, fit.yields, fit.leverage, warnings, expected, by_quote, {"knots": _knots(fit, last)}
    )


def _named(betas: Floats, pattern: str = "b{}") -> dict[str, float]:
    return {pattern.format(at): beta for at, beta in enumerate(betas)}


def _knots(fit: DynamicFit, last: np.datetime64) -> list[dict[str, object]]:
    deviations = np.sqrt(np.diag(fit.covariance)).reshape(fit.knots.shape) / BP
    return [
        {"date": last + int(day) * A_DAY, **_named(betas), **_named(deviation, "b{}_sd_bp")}
        for day, betas, deviation in zip(knot_days(fit.settings), fit.knots, deviations, strict=True)
    ]


def _warnings(fit: DynamicFit, factors: Mapping[str, Floats]) -> Iterator[Message]:
    if fit.scatter > _NOISY:
        yield Government.ERRORS_EXCEED_ALPHA(scatter=fit.scatter)
    if (ratio := factors["spread_factor"].max() / factors["spread_factor"].min()) > _LOPSIDED:
        yield Government.WEIGHTS_LOPSIDED(ratio=ratio)
