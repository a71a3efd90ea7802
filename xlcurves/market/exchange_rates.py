"""Exchange rates through time. A day's rate is the latest that was known on it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from xlcurves.arrays import Dates, Floats, Ints, Objects
from xlcurves.bonds.calendars import A_DAY, NO_DATE
from xlcurves.bonds.indexes import Series
from xlcurves.names.keys import currency_key

FRESH_FOR = 7 * A_DAY  # a rate serves over a weekend and a holiday


@dataclass(frozen=True)
class ExchangeRates:
    """Units of the reporting currency for one of each other. With no reporting currency, each stays in its own."""

    reporting: str = ""
    series: Mapping[str, Series] = field(default_factory=dict)  # by the currency's key
    are_dated: bool = False  # a table gives them, and not only the settings of the two ends

    def fresh(self, date: np.datetime64) -> dict[str, float]:
        """Give each currency's rate, if it has one of that day or shortly before."""
        days = np.array([date])
        latest = {key: float(own.latest(days - FRESH_FOR, days)[0]) for key, own in self.series.items()}
        return {key: rate for key, rate in latest.items() if not np.isnan(rate)}

    def on(self, currency: Objects, dates: Dates) -> tuple[Floats, Dates]:
        """Give each currency's rate on its day, and the day that it is of; or NaN and NaT."""
        rates, since = np.ones(len(currency)), dates.copy()
        for own, rows in self._foreign(currency):
            at = np.searchsorted(own.dates, dates[rows], side="right") - 1
            rates[rows], since[rows] = np.append(own.values, np.nan)[at], np.append(own.dates, NO_DATE)[at]
        return rates, since

    def average(self, currency: Objects, first_days: Dates, last: np.datetime64) -> Floats:
        """Give the mean rate from each day to the last, taking it to move evenly between the days that have one."""
        means = np.ones(len(currency))
        for own, rows in self._foreign(currency):
            days, is_known = np.arange(np.fmin(first_days[rows].min(), last), last + A_DAY), own.dates <= last
            if not is_known.any():
                means[rows] = np.nan
                continue
            daily = np.interp(days.astype(float), own.dates[is_known].astype(float), own.values[is_known])
            from_day = np.append(np.cumsum((daily[1:] + daily[:-1])[::-1] / 2)[::-1], daily[-1])
            at = np.minimum(np.searchsorted(days, first_days[rows]), len(days) - 1)
            means[rows] = from_day[at] / np.maximum(len(days) - 1 - at, 1)
        return means

    def _foreign(self, currency: Objects) -> Iterator[tuple[Series, Ints]]:
        places, names = pd.factorize(currency)
        for at, key in enumerate(map(currency_key, names) if self.reporting else ()):
            if key != currency_key(self.reporting):
                yield self.series.get(key, Series(key)), np.flatnonzero(places == at)
