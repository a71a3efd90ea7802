"""The yields that published curves give to trades that they haven't seen."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from xlcurves.arrays import Floats, Objects
from xlcurves.bonds.flows import CashFlows, runs
from xlcurves.bonds.yields import continuous_yield_from_dirty_price
from xlcurves.curves.curve import TableCurve
from xlcurves.fitting.ratings.model import RatingCurve, Sample, Segment, rows_of


class Prediction(NamedTuple):
    yields: Floats  # continuous; NaN for a trade that gets no price
    half_width: Floats | None = None  # of a 90% interval


def yields_at(flows: CashFlows, zero: Floats) -> Floats:
    """Each buyer's continuous yield, when each payment is discounted at the zero rate beside it."""
    return continuous_yield_from_dirty_price(flows, flows.total(flows.amounts * np.exp(-zero * flows.times)))


def ninety_percent(misses: Floats) -> float:
    """The size that one more miss stays within, nine times in ten. Few misses give a wider one."""
    sizes = np.abs(misses[np.isfinite(misses)])
    if len(sizes) < 2:
        return np.nan
    if len(sizes) >= 9:
        return float(np.quantile(sizes, 0.9, method="weibull"))
    return float(stdtrit(len(sizes) - 1, 0.95) * np.sqrt((sizes**2).sum() / (len(sizes) - 1)))


def yields_on_curves(
    curves: Mapping[Segment, RatingCurve],
    unseen: Sample,
    periods: Objects,
    spreads: Floats | None = None,
) -> Floats:
    """Discount each trade's payments on its rating's curve of the period beside it, plus its spread."""
    flows, zero = unseen.flows, np.full(len(unseen.flows.times), np.nan)
    counts = flows.counts
    for segment, rows in rows_of(unseen.trades[["currency", "rating"]].assign(period=periods)).items():
        if segment in curves:
            payments, published = runs(flows.starts[rows], counts[rows]), curves[segment].published
            zero[payments] = TableCurve(published.tenors, published.zero).zero(flows.times[payments])
    return yields_at(flows, zero if spreads is None else zero + flows.each(spreads))
