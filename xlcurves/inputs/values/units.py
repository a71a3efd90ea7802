"""Whether rates are in percent, and what prices are per. A whole column settles it, never one cell."""

import re

import numpy as np
import pandas as pd

from xlcurves.arrays import BP, Floats
from xlcurves.names.words import fold, words_of

RATE_UNITS = {"percent": 100.0, "decimal": 1.0}  # what a rate of 100% is written as

_PERCENT = re.compile(r"%|pct|percent|porcent|por ?ciento|por cento")
_HIGH_DECIMAL = 0.25  # from here on, a typical rate may as well be a fraction of one percent


_HIGHEST_COUPON = 0.625  # as a decimal; from here on it is a fraction of one percent


def stated_unit(header: str) -> float | None:
    """What the header says that 100% is written as."""
    if {"decimal", "decimals", "decimales"} & set(words_of(header)):
        return 1
    if {"bp", "bps", "pb", "pbs"} & set(words_of(header)):
        return 1 / BP
    return 100 if _PERCENT.search(fold(header)) else None


def surely_percent(rates: Floats) -> bool:
    """No market pays over 100% on a quarter of its bonds, or under -10% on a quarter."""
    rates = rates[np.abs(rates) > 0]
    return bool(rates.size and np.mean((rates >= 1) | (rates < -0.1)) >= 0.25)


def rate_unit(rates: Floats, header: str, *, of_coupons: bool, beside: float | None = None) -> float | None:
    """What 100% is written as; None where 0.4 may as well be 40% as 0.4%.

    `beside` is the table's typical yield when these are coupons, and the reverse, if its unit is beyond doubt.
    """
    rates, stated = rates[np.abs(rates) > 0], stated_unit(header)
    if not rates.size:
        return 1
    if surely_percent(rates) or stated == 1:
        return stated or 100
    typical = np.median(np.abs(rates))
    # Distressed bonds give any column of yields a long tail, which coupons don't have.
    high = np.mean(rates >= 0.4) > (0.1 if of_coupons else 0.3)
    unlike_decimals = typical >= _HIGH_DECIMAL or high or np.mean(rates < -0.03) >= 0.2
    if beside is not None:
        unlike_decimals = typical > 4 * max(beside, 0) + 0.06 or np.mean(rates < -0.03) >= 0.2
    if not unlike_decimals:
        return 1
    return stated or (100 if of_coupons and (beside is not None or rates.min() >= _HIGHEST_COUPON) else None)


def contested_unit(rates: Floats, *, typed: bool, of_coupons: bool, beside: float | None) -> float:
    """For rates that would pass for decimals, under a header that says percent.

    The header wins, unless the table's other rates gainsay it, or the cells are numbers that a spreadsheet may be
    showing as percentages: one that shows 5% holds 0.05.
    """
    rates = rates[np.abs(rates) > 0]
    typical = float(np.median(rates))
    if beside is not None:
        return 100 if abs(typical / 100 - beside) < abs(typical - beside) else 1
    if of_coupons:
        return 100 if not typed or are_eighths(rates) else 1
    return 100 if not typed or rates.min() < -0.015 or (rates.max() > 0.1 and rates.max() > 4 * rates.min()) else 1


def are_eighths(coupons: Floats) -> bool:
    """Coupons under 1% come in eighths, so 0.125 is as likely 1/8% as 12.5%."""
    coupons = coupons[coupons > 0]
    return bool(coupons.size and not (coupons * 8 % 1).any())


def rises_like_percent(tenors: Floats, rates: Floats) -> bool:
    """No curve climbs from 3% to 45%, but many have from 0.03% to 0.45%."""
    known = ~np.isnan(tenors + rates)
    if not known.any():
        return False
    by_tenor = pd.Series(rates[known]).groupby(tenors[known]).median().to_numpy()
    # Of many tenors the last but one speaks for the long end, so that one slip doesn't.
    short, long = by_tenor[0], by_tenor[-2:].min() if len(by_tenor) > 3 else by_tenor[-1]
    return bool(long > 0.15 and long > 4 * short)


def price_unit(prices: Floats) -> float | None:
    """The face value that the prices are per; None unless they are plainly per 1, 100 or 1,000."""
    prices = prices[prices > 0]
    typical = np.median(prices) if prices.size else 100
    return 1 if typical < 1.35 else 100 if 2 <= typical < 300 else 1000 if 350 < typical < 1500 else None
