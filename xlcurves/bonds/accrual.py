"""Accrued interest from a schedule alone: the next coupon, in proportion to the days that have passed."""

from dataclasses import dataclass

import numpy as np

from xlcurves.arrays import DAYS_A_YEAR, Bools, Dates, Floats, Ints
from xlcurves.bonds.calendars import add_months, day_numbers, is_month_end
from xlcurves.bonds.faults import Fault
from xlcurves.bonds.schedules import A_WEEK, Coupons, day_keys, frequency_from_gap


@dataclass(frozen=True)
class Accrual:
    accrued: Floats
    frequency: Floats
    stepped_back: Bools
    fault: Ints


def accrue(
    coupons: Coupons, bond: Ints, settlement: Dates, issue_date: Dates, stated: Floats, coupon_rate: Floats
) -> Accrual:
    """Each buyer's accrued interest, in the schedule's units. `stated` is the frequency, where one was given."""
    today = day_numbers(settlement)
    begin, end = coupons.starts[bond], coupons.starts[bond + 1]
    following = np.searchsorted(coupons.keys, day_keys(bond, settlement), side="right")
    accruing = following < end

    usual = coupons.usual_frequency[bond]
    # People write "bianual" for twice a year as well as for every two years.
    frequency = np.where(np.isnan(stated) | ((stated == 0.5) & (usual == 2)), usual, stated)
    if (lone := (end - begin == 1) & np.isnan(stated) & (coupon_rate > 0)).any():
        years_paid = coupons.amounts[begin[lone]] / coupons.principal[begin[lone]] / coupon_rate[lone]
        frequency[lone] = frequency_from_gap(years_paid * DAYS_A_YEAR)

    previous = coupons.days[following - 1]
    stepped_back, fault = np.zeros(len(bond), dtype=bool), np.zeros(len(bond), dtype=np.int64)
    if (early := np.flatnonzero(accruing & (following == begin))).size:
        listed_issue = coupons.issue_days[bond[early]]
        issue = day_numbers(issue_date[early])
        previous[early], stepped_back[early], fault[early] = _first_period(
            coupons,
            first=begin[early],
            count=(end - begin)[early],
            today=today[early],
            issue=np.where(np.isnan(issue), listed_issue, issue),
            whole=~np.isnan(listed_issue) | (stated[early] == 0),
            frequency=np.where(usual > 0, usual, frequency)[early],
        )
    elapsed = np.maximum(today - previous, 0) / np.where(accruing, coupons.days[following] - previous, 1)
    accrued = np.where(accruing, coupons.amounts[following] * elapsed, 0.0)
    return Accrual(np.where(fault == Fault.NONE, accrued, np.nan), frequency, stepped_back, fault)


def _first_period(
    coupons: Coupons, *, first: Ints, count: Ints, today: Floats, issue: Floats, whole: Bools, frequency: Floats
) -> tuple[Floats, Bools, Ints]:
    """When the first listed coupon began to accrue, whether that was assumed, and any fault.

    A `whole` schedule is known to have no coupon missing before its first.
    """
    due = coupons.days[first]
    second = np.where(count > 1, coupons.days[first + 1], np.nan)
    regular_start = _one_period_before(due, second, frequency)
    period = due - regular_start
    age = np.where(issue < due, due - issue, np.nan)

    rates = coupons.amounts / coupons.principal
    size = np.where(count > 1, rates[first] / rates[first + 1], np.nan)  # in regular coupons
    long_first = (np.abs(size - age / period) < 0.15 * size) & (np.abs(size - age / period) < size - 1)
    # With one coupon and no frequency, only a year or less, or a wait of over a year, rules out earlier ones.
    lone = np.isnan(period) & (whole | (age <= DAYS_A_YEAR + A_WEEK) | (due - today > DAYS_A_YEAR + A_WEEK))
    from_issue = ~np.isnan(age) & ((age <= period + A_WEEK) | long_first | lone)

    too_early = ~from_issue & (today < regular_start - A_WEEK)
    # A large first coupon shows how much earlier than usual its period began.
    start = np.where(too_early & (size > 1), due - np.round(size * period), regular_start)
    start = np.where(from_issue, issue, start)
    fault = np.select(
        [np.isnan(start), too_early & ~whole & (today < start - A_WEEK)],
        [Fault.NO_ACCRUAL_START, Fault.MISSING_COUPONS],
        Fault.NONE,
    )
    return start, ~from_issue & (fault == Fault.NONE), fault


def _one_period_before(due: Floats, second: Floats, frequency: Floats) -> Floats:
    """Step back by calendar months, unless the coupons are a fixed number of days apart or irregular."""
    regular = (frequency > 0) & (frequency <= 12)
    months = np.round(12 / np.where(regular, frequency, 1)).astype(np.int64)
    date = due.astype("datetime64[D]")
    later = np.where(np.isnan(second), due, second).astype("datetime64[D]")
    month_end = is_month_end(date) & is_month_end(later)
    by_months = day_numbers(add_months(date, -months, month_end))
    gap = second - due
    fixed_days = np.isin(gap, [28, 30, 90, 91, 180, 182, 360, 364]) & (add_months(date, months, month_end) != later)
    return np.where(regular & ~(fixed_days & (frequency_from_gap(gap) == frequency)), by_months, due - gap)
