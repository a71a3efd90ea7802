"""A rate or a coupon that stands out from its neighbours, as a mistyped one does."""

import numpy as np

from xlcurves.arrays import BP, Bools, Dates, Floats, Ints
from xlcurves.bonds.calendars import NO_DATE, days_between
from xlcurves.bonds.schedules import Schedules
from xlcurves.valuation.settings import ExceptionSettings


def curve_spikes(zeros: Floats, rules: ExceptionSettings) -> Bools:
    spikes = np.zeros(len(zeros), dtype=bool)
    if len(zeros) < 2:
        return spikes
    nearer = np.clip(zeros[1:-1], np.minimum(zeros[:-2], zeros[2:]), np.maximum(zeros[:-2], zeros[2:]))
    spikes[1:-1] = np.abs(zeros[1:-1] - nearer) > np.maximum(rules.spike_bp * BP, rules.spike_share * np.abs(nearer))
    for end, inner in [(0, 1), (-1, -2)]:
        low, high = sorted(np.abs(zeros[[end, inner]]))
        # Rates near zero differ manyfold in earnest, so an end must also jump by more than the rest of the curve.
        jump = high - low > max(rules.spike_bp * BP, np.ptp(np.delete(zeros, end)))
        spikes[end] = jump and high > rules.spike_ratio * low
    return spikes


def coupon_spikes(schedules: Schedules, bond: Ints, date: np.datetime64, ratio: float) -> Dates:
    """For each bond, the date of a coupon still to come that is a spike; NaT if it has none.

    It is judged both in money and as a rate, so that a long period or a large repayment is no spike.
    A step up or down is none either: the coupon after it is like it.
    """
    rows = np.flatnonzero(schedules.interest > 0)
    owner, dates, amounts = schedules.bond[rows], schedules.dates[rows], schedules.interest[rows]
    found = np.full(len(schedules) + 1, NO_DATE)
    if len(rows) < 2:
        return found[bond]
    first = np.diff(owner, prepend=-1) != 0
    last = np.roll(first, -1)
    days = days_between(np.roll(dates, 1), dates)
    days = np.where(first, np.roll(days, -1), days)
    spike = (dates > date) & ~(first & last)
    with np.errstate(all="ignore"):
        for size in (amounts, amounts / schedules.principal[rows] / days):
            before = np.where(first, np.roll(size, -1), np.roll(size, 1))
            after = np.where(last, before, np.roll(size, -1))
            # A first or last period may be a short one.
            small = (size * ratio < np.minimum(before, after)) & ~first
            spike &= (size > ratio * np.maximum(before, after)) | small
    found[owner[spike][::-1]] = dates[spike][::-1]
    return found[bond]
