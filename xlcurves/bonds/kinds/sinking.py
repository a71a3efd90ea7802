"""Bonds with a fixed coupon that repay listed amounts on listed dates."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlcurves.arrays import Dates, Floats, Ints
from xlcurves.bonds.calendars import A_DAY, days_between
from xlcurves.bonds.kinds.fixed import fixed_schedules
from xlcurves.bonds.schedules import A_WEEK, Schedules
from xlcurves.bonds.terms import Terms

_LISTED_FROM = np.timedelta64(50 * 365, "D")  # before maturity, for a bond with no issue date


def sinking_schedules(terms: Terms, repayments: Sequence[tuple[Dates, Floats]]) -> Schedules:
    """Each coupon is paid on the principal still owed, day by day through its period."""
    bullets = fixed_schedules(replace(terms, repayment=np.zeros_like(terms.repayment)), terms.maturity - _LISTED_FROM)
    rows: list[tuple[Ints, Dates, Floats, Floats]] = []
    for bond, (dates, amounts) in enumerate(repayments):
        own = slice(*bullets.starts[bond : bond + 2])
        ends, issue = bullets.dates[own], terms.issue_date[bond : bond + 1]
        # A date that was moved for a holiday is that coupon's.
        apart = np.abs(days_between(ends[:, None], dates))
        dates = np.where(apart.min(axis=0) <= A_WEEK, ends[apart.argmin(axis=0)], dates)
        starts = np.append(np.fmin(issue, ends[0] - A_DAY), ends[:-1])[:, None]
        owed = np.clip(days_between(starts, dates) / days_between(starts, ends[:, None]), 0, 1) @ amounts
        days = np.concatenate([issue, ends, dates])
        interest = np.concatenate([[0], bullets.interest[own] * owed / 100, np.zeros(len(dates))])
        repaid = np.append(np.zeros(1 + len(ends)), amounts)
        kept = ~np.isnat(days)
        rows.append((np.full(kept.sum(), bond), days[kept], interest[kept], repaid[kept]))
    bonds, days, interest, repaid = map(np.concatenate, zip(*rows, strict=True))
    made = Schedules.from_rows(bonds, days, interest, repaid, len(terms))
    each, is_last = terms.take(made.bond), np.diff(made.bond, append=-1) != 0
    premium = is_last * made.amortization * (each.redemption / 100 - 1)
    return replace(made, dates=each.paid_on(made.dates, terms.maturity.min() - _LISTED_FROM), premium=premium)
