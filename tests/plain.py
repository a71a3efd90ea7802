"""The published method read plainly, one trade and one curve at a time. It shares no code with the package."""

import math

import numpy as np
from scipy.optimize import brentq, isotonic_regression, minimize

RATINGS = ["AAA", "AA", "A", "BBB", "BB", "B"]
QUARTERS = np.arange(1, 41) / 4


def schedules(events):
    return {
        isin: (rows["date"].to_numpy("datetime64[D]").astype(int), *rows[["interest", "amortization"]].to_numpy().T)
        for isin, rows in events.sort_values("date").groupby("isin")
    }


def priced(schedule, day, clean_price):
    """The remaining life and the nominal yield, for a schedule that starts with its issue date."""
    days, interest, principal = schedule
    left = days > day
    first = left.argmax()
    accrued = interest[first] * (day - days[first - 1]) / (days[first] - days[first - 1])
    dirty_price = clean_price * principal[left].sum() / 100 + accrued
    times, payments = (days[left] - day) / 365, (interest + principal)[left]
    effective = brentq(lambda rate: (payments / (1 + rate) ** times).sum() - dirty_price, -0.99, 99, xtol=1e-12)
    frequency = round(365 / np.diff(days).mean()) if interest.any() else 4
    return times[-1], frequency * ((1 + effective) ** (1 / frequency) - 1)


def anchor(lives, yields, volumes):
    clipped = np.clip(yields, *np.percentile(yields, [10, 90]))
    weights = np.log1p(volumes) * np.clip(lives, 0.5, 1)
    order = np.argsort(clipped)
    return clipped[order][np.argmax(np.cumsum(weights[order]) >= weights.sum() / 2 - 1e-9)]


def anchors_of(trades):
    """From one segment's life, nominal and volume columns."""
    buckets = trades.groupby(trades["life"].map(lambda life: min(max(math.ceil(life * 2) / 2, 0.5), 10)))
    found = {
        tenor: anchor(*rows[["life", "nominal", "volume"]].to_numpy().T) for tenor, rows in buckets if len(rows) > 1
    }
    return np.array(list(found)), np.array(list(found.values()))


def zero(parameters, tenors=QUARTERS):
    b0, b1, b2, b3, l1, l2 = parameters
    first, second = (1 - np.exp(-tenors / l1)) / (tenors / l1), (1 - np.exp(-tenors / l2)) / (tenors / l2)
    return b0 + b1 * first + b2 * (first - np.exp(-tenors / l1)) + b3 * (second - np.exp(-tenors / l2))


def par(zeros):
    discount = np.exp(-zeros * QUARTERS)
    return 4 * (1 - discount) / np.cumsum(discount)


def objective_of(
    tenors,
    yields,
    smoothing=1,
    *,
    tenor_weight=2,
    huber_factor=1.345,
    huber_min_bp=1,
    monotonic_weight=1000,
    level_weight=5000,
    level_tenor=5,
    level_window=1,
    band_weight=1000,
    band_percentile=0.1,
    band_margin_bp=100,
    bend_weight=10,
    slope_weight=0.5,
):
    places = np.searchsorted(QUARTERS, tenors)
    k = max(huber_factor * np.median(np.abs(yields - np.median(yields))), huber_min_bp / 1e4)
    low, high = np.quantile(yields, [band_percentile, 1 - band_percentile]) + np.array([-1, 1]) * band_margin_bp / 1e4
    distance = np.abs(tenors - level_tenor)
    level = np.median(yields[distance <= max(level_window, distance.min())])

    def objective(parameters):
        zeros = zero(parameters)
        curve = par(zeros)
        error, grid = np.abs(yields - curve[places]), curve[1:]
        bends, slopes = (np.diff(zeros, 2) ** 2).sum(), (QUARTERS[1:] * np.diff(zeros) ** 2).sum()
        return (
            ((1 + tenor_weight * tenors / 10) * np.where(error <= k, error**2 / 2, k * (error - k / 2))).sum()
            + monotonic_weight * (np.minimum(np.diff(grid), 0) ** 2).sum()
            + level_weight * (curve[4 * level_tenor - 1] - level) ** 2
            + band_weight * (np.maximum(grid - high, 0) ** 2 + np.maximum(low - grid, 0) ** 2).sum()
            + smoothing * (bend_weight * bends + slope_weight * slopes)
        )

    return objective


def bounds_of(yields):
    b0 = yields.min() - 0.1 * abs(yields.min()), yields.max() + 0.1 * abs(yields.max())
    return [b0, (-0.1, 0.1), (-0.1, 0.1), (-0.05, 0.05), (0.5, 8), (1, 15)]


def one_run(tenors, yields, smoothing=1):
    start = [yields[-1], np.clip(yields[0] - yields[-1], -0.1, 0.1), 0, 0, 2, 5]
    return minimize(objective_of(tenors, yields, smoothing), start, method="L-BFGS-B", bounds=bounds_of(yields))


def patient_minimum(tenors, yields, starts, smoothing=1):
    """The least of many long runs from random starts, with every coordinate scaled to its bounds."""
    objective, (low, high) = objective_of(tenors, yields, smoothing), np.transpose(bounds_of(yields))

    def scaled(shares):
        return np.log(objective(low + shares * (high - low)) + 1e-30)

    points = np.random.default_rng(0).random((starts, 6))
    runs = [
        minimize(scaled, point, method="SLSQP", bounds=[(0, 1)] * 6, tol=1e-9, options={"maxiter": 300})
        for point in points
    ]
    return np.exp(min(run.fun for run in runs))


def priced_trades(trades, events):
    bonds = schedules(events)
    trades = trades[trades["market"] != "Repo"]
    days = trades["trade_date"].to_numpy("datetime64[D]").astype(int)
    rows = [priced(bonds[isin], *rest) for isin, *rest in zip(trades["isin"], days, trades["clean_price"], strict=True)]
    life, nominal = np.transpose(rows)
    period = trades["trade_date"].dt.strftime("%Y-%m")
    return trades.assign(life=life, nominal=nominal, period=period, rating=trades["rating"].str.strip("+-"))


def rating_curves(trades, events, solve=lambda segment, tenors, yields: one_run(tenors, yields).x):
    """By period, currency and rating: the floored anchors, and the published zero rates and par yields."""
    curves = {}
    for (period, currency), market in priced_trades(trades, events).groupby(["period", "currency"]):
        better = []
        for place, rating in enumerate(RATINGS):
            tenors, yields = anchors_of(market[market["rating"] == rating])
            if len(tenors) < 4:
                continue
            floors = np.full((2, 40), -np.inf)
            if better:
                over_base = better[0][1] + 0.005 * (place - better[0][0])
                yields = np.maximum(yields, np.interp(tenors, QUARTERS, over_base[1]))
                floors = np.maximum(over_base, better[-1][1] + 0.005)
            zeros = np.maximum(zero(solve((period, currency, rating), tenors, yields)), floors[0])
            better.append((place, np.array([zeros, np.maximum(isotonic_regression(par(zeros)).x, floors[1])])))
            curves[period, currency, rating] = yields, *better[-1][1]
    return curves
