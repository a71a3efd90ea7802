"""A new bond's payments, and the coupon at which it sells for a given price."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from xlcurves.arrays import Floats
from xlcurves.bonds.terms import Repayment
from xlcurves.curves.curve import Curve, annuities
from xlcurves.errors import InputError
from xlcurves.messages.new_issues import IssueTerms

_A_DAY = 1 / 365


@dataclass(frozen=True)
class Plan:
    """Payments fall every 1 / frequency years back from the tenor. No principal is repaid in the years of grace."""

    tenor: float
    frequency: float
    repayment: Repayment = Repayment.BULLET
    grace: float = 0.0
    custom: Floats | None = None  # rows of years and a share of the principal, in place of repayment and grace

    @property
    def times(self) -> Floats:
        return annuities(np.array([self.tenor]), self.frequency).times

    def payments(self, coupon: float) -> tuple[Floats, Floats]:
        """Interest and principal, for a loan of 1."""
        periods = np.diff(self.times, prepend=0)
        repaid = self._repaid(coupon * periods)
        return repaid[::-1].cumsum()[::-1] * coupon * periods, repaid

    def _repaid(self, rates: Floats) -> Floats:
        times = self.times
        if self.custom is not None:
            return _on_payment_dates(self.custom, times)
        if not 0 <= self.grace < self.tenor - _A_DAY / 2 and self.grace:
            raise InputError(IssueTerms.GRACE_OUT_OF_RANGE(tenor=self.tenor))
        repays = times > (self.grace and self.grace + _A_DAY / 2)
        if self.repayment == Repayment.EQUAL:
            return np.asarray(repays / repays.sum())
        if self.repayment == Repayment.BULLET:
            return np.append(np.zeros(len(times) - 1), 1.0)
        # What is owed after each level payment is the present value of the rest.
        discount = np.exp(-np.log1p(rates * repays).cumsum())
        rest = (discount * repays)[::-1].cumsum()[::-1]
        return np.asarray(-np.diff(np.append(rest[1:], 0) / discount / rest[0], prepend=1))


def _on_payment_dates(custom: Floats, times: Floats) -> Floats:
    years, shares = custom.T
    nearest = np.abs(times - years[:, None]).argmin(axis=1)
    if (off := np.abs(times[nearest] - years) > 7 * _A_DAY).any():
        raise InputError(IssueTerms.REPAYMENT_OFF_DATE(years=years[off][0]))
    if (shares < 0).any() or not np.isclose(shares.sum(), [1, 100], rtol=1e-3).any():
        raise InputError(IssueTerms.SHARES_DO_NOT_ADD_UP(total=shares.sum()))
    repaid = np.bincount(nearest, shares, len(times)) / shares.sum()
    if not repaid[-1]:
        raise InputError(IssueTerms.NOTHING_AT_MATURITY(tenor=times[-1]))
    return np.asarray(repaid)


def issue_coupon(curve: Curve, plan: Plan, price: float, spread: float) -> float:
    """NaN if no coupon gives that price."""
    times = plan.times
    discount = np.exp(-(curve.zero(times) + spread) * times)
    if plan.repayment != Repayment.ANNUITY or plan.custom is not None:
        interest, repaid = plan.payments(1.0)
        return float((price / 100 - repaid @ discount) / (interest @ discount))

    def excess(coupon: float) -> float:
        return float(np.add(*plan.payments(coupon)) @ discount - price / 100)

    low, high = -0.5 * min(plan.frequency, 1), 5.0
    return float(brentq(excess, low, high, xtol=1e-15)) if excess(low) < 0 < excess(high) else np.nan
