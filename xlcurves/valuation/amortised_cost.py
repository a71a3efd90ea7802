"""Amortised cost by the effective interest method of IFRS 9."""

import numpy as np
import pandas as pd

from xlcurves.arrays import DAYS_A_YEAR, Dates
from xlcurves.bonds.flows import CashFlows
from xlcurves.bonds.yields import continuous_yield_from_dirty_price


def amortised_cost(flows: CashFlows, settlement: np.datetime64, cost: float, report_dates: Dates) -> pd.DataFrame:
    """One bond's schedule, from what it cost in all. A carrying amount is after that day's payment."""
    rate = continuous_yield_from_dirty_price(flows, np.array([cost]))[0]
    paid = np.round(flows.times * DAYS_A_YEAR).astype(np.int64)
    reported = (report_dates - settlement).astype(np.int64)
    days = np.unique([0, *paid, *reported[(reported >= 0) & (reported <= paid[-1])]])
    payment = np.bincount(np.searchsorted(days, paid), flows.amounts, len(days))
    # Rolled back from the end, it ends at exactly zero and no rounding grows.
    carrying = np.zeros(len(days))
    for at in range(len(days) - 1, 0, -1):
        carrying[at - 1] = (carrying[at] + payment[at]) * np.exp(-rate * (days[at] - days[at - 1]) / DAYS_A_YEAR)
    carrying[0] = cost
    opening = np.append(cost, carrying[:-1])
    kinds = {"recognition": days == 0, "payment": np.isin(days, paid), "report date": np.isin(days, reported)}
    income = carrying + payment - opening
    closes = kinds["report date"] | (days == days[-1])
    period_income = np.full(len(days), np.nan)
    period_income[closes] = np.diff(income.cumsum()[closes], prepend=0)
    return pd.DataFrame(
        {
            "date": settlement + days.astype("timedelta64[D]"),
            "event": [", ".join(kind for kind in kinds if kinds[kind][at]) for at in range(len(days))],
            "effective_rate": np.expm1(rate),
            "opening": opening,
            "interest_income": income,
            "payment": payment,
            "carrying_amount": carrying,
            "period_income": period_income,
        }
    )
