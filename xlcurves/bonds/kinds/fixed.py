"""Bonds with a fixed or stepped coupon, or none, that repay at maturity or by instalments."""

import numpy as np

from xlcurves.arrays import Dates
from xlcurves.bonds.flows import runs, starts_of
from xlcurves.bonds.schedules import Schedules
from xlcurves.bonds.terms import Terms, principal_by_payment


def fixed_schedules(terms: Terms, since: Dates) -> Schedules:
    """Schedules per 100 of face. A bond with no issue date or first coupon is listed from `since`."""
    first = np.where(terms.has_start, terms.first_period, np.minimum(terms.period_of(since), terms.last_period))
    counts = terms.last_period - first + 1
    bond, period = np.repeat(np.arange(len(terms)), counts), runs(first, counts)
    each = terms.take(bond)
    owed, repaid = principal_by_payment(terms, counts)
    interest = owed * each.interest_of(period)
    pays = (interest != 0) | (repaid != 0)
    starts = starts_of(np.bincount(bond[pays], minlength=len(terms)))
    premium = np.where(period == each.last_period, repaid * (each.redemption / 100 - 1), 0)
    dates = each.end_of(period)
    return Schedules(starts, dates[pays], interest[pays], repaid[pays], terms.issue_date, terms, premium[pays])
