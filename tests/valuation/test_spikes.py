"""Rates and coupons that stand out as mistyped ones do, and those that don't."""

import numpy as np
import pytest

from xlcurves.bonds.schedules import Schedules
from xlcurves.valuation.settings import ExceptionSettings
from xlcurves.valuation.spikes import coupon_spikes, curve_spikes

TODAY = np.datetime64("2025-03-31")


@pytest.mark.parametrize(
    ("percents", "spikes"),
    [
        ([5], []),
        ([5, 5, 6.6, 5, 5], [2]),
        ([5, 5, 6.4, 5, 5], []),  # beyond its neighbours by 100 bp, but not by 30%
        ([1, 1, 1.9, 1, 1], []),  # and the other way
        ([5, 5, 3.4, 5, 5], [2]),
        ([5, 5, 9, 9, 9], []),  # a step
        ([50, 5, 5.1, 5.2], [0]),
        ([0.5, 5, 5.1, 5.2], [0]),
        ([5, 5.1, 5.2, 52], [3]),
        ([5, 5.1, 5.2, 0.5], [3]),
        ([19, 5, 5.1, 5.2], []),  # under four times its neighbour
        ([5, 5.1, 5.2, 20], []),
        ([0.02, 0.9, 1, 1.1], []),  # many times, but under 100 bp
        ([0.3, 1.5, 3, 4.5], []),  # many times, but no steeper than the rest
    ],
)
def test_spikes_in_a_curve(percents, spikes):
    assert np.flatnonzero(curve_spikes(np.array(percents) / 100, ExceptionSettings())).tolist() == spikes


@pytest.mark.parametrize(
    ("days", "coupons", "repaid", "spike"),
    [
        ([90, 180, 270, 360], [2, 9, 2, 2], [0, 0, 0, 100], 180),
        ([90, 180, 270, 360], [2, 7, 2, 2], [0, 0, 0, 100], None),
        ([90, 180, 270, 360], [2, 2, 0.4, 2], [0, 0, 0, 100], 270),
        ([90, 180, 270, 360], [9, 2, 2, 2], [0, 0, 0, 100], 90),
        ([90, 180, 270, 360], [2, 2, 2, 9], [0, 0, 0, 100], 360),
        ([90, 180, 270, 360, 450], [2, 9, 2, 9, 2], [0, 0, 0, 0, 100], 180),  # the first of several
        ([90, 180, 270, 360], [0.1, 2, 2, 2], [0, 0, 0, 100], None),  # a short first period
        ([90, 180, 270, 360], [2, 2, 9, 9], [0, 0, 0, 100], None),  # a step up
        ([90, 180, 630, 720], [2, 2, 10, 2], [0, 0, 0, 100], None),  # a long period
        ([90, 180, 270], [10, 1, 1], [90, 0, 10], None),  # a large repayment
        ([-90, 0, 90, 180], [2, 9, 2, 2], [0, 0, 0, 100], None),  # paid already
        ([90], [50], [100], None),
    ],
)
def test_spikes_among_coupons_whatever_bonds_stand_beside_them(days, coupons, repaid, spike):
    others = [(bond, day, 30, 100 * (day == 200)) for bond in (0, 2) for day in (100, 200)]
    rows = np.array([*others, *zip([1] * len(days), days, coupons, repaid, strict=True)])
    dates = TODAY + rows[:, 1].astype("timedelta64[D]")
    schedules = Schedules.from_rows(rows[:, 0].astype(int), dates, rows[:, 2], rows[:, 3], 3)
    found = coupon_spikes(schedules, np.array([0, 1, 2, -1]), TODAY, 4) - TODAY
    assert [day and day.days for day in found.tolist()] == [None, spike, None, None]
