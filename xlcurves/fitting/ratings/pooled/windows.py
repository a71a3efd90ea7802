"""The observations behind one period's curves: its own, and those of the periods before it. Never a later one."""

import hashlib
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd

from xlcurves.arrays import Ints
from xlcurves.fitting.ratings.pooled.columns import days_before_last
from xlcurves.fitting.ratings.pooled.observations import Observations, merged

# Time is told finely near the curve's date, and coarsely long before it. Each span starts at one of these.
_DAYS_BACK = (0, 1, 4, 10, 20, 45, 100, 250)  # in the latest period
_PERIODS_BACK = (1, 2, 3, 5, 10)


@dataclass(frozen=True)
class Window:
    period: str
    currency: str
    rows: Ints  # among all the observations
    periods_back: Ints

    def by_period(self, observations: Observations) -> Observations:
        """With the column `age`, which counts periods back from the latest."""
        table, flows = observations.take(self.rows)
        return Observations(table | {"age": self.periods_back}, flows)

    def by_span(self, daily: Observations) -> Observations:
        """With the columns `age`, which counts spans back from the last day, and `days_back`."""
        recent = np.searchsorted(_DAYS_BACK, days_before_last(daily.table["trade_date"][self.rows]), side="right")
        earlier = len(_DAYS_BACK) + np.searchsorted(_PERIODS_BACK, self.periods_back, side="right")
        spans = np.where(self.periods_back == 0, recent, earlier)
        return merged(daily, self.rows, np.unique(spans, return_inverse=True)[1])

    def fingerprint(self, observations: Observations, observed: Observations) -> bytes:
        """Of all that its model is fitted to."""
        flows = observed.flows
        arrays = (observations.table["digest"][self.rows], self.periods_back, flows.starts, flows.times, flows.amounts)
        return hashlib.sha256(b"".join(array.tobytes() for array in arrays)).digest()


def windows(observations: Observations, periods: Collection[str], history: int) -> list[Window]:
    found = []
    for currency in set(observations.table["currency"]):
        rows = np.flatnonzero(observations.table["currency"] == currency)
        place, names = pd.factorize(observations.table["period"][rows], sort=True)
        for latest, period in enumerate(names):
            if period in periods:
                inside = (place <= latest) & (place >= latest - history)
                found.append(Window(period, currency, rows[inside], latest - place[inside]))
    return sorted(found, key=lambda window: (window.period, window.currency))
