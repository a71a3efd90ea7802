"""Indexed bonds. Their payments and prices are real, as a fixed bond's are; money is real times the index ratio."""

from dataclasses import dataclass

import numpy as np

from xlcurves.arrays import Bools, Dates, Floats, Ints, Objects
from xlcurves.bonds.indexes import USUAL_LAG, Indexes, Series, index_key
from xlcurves.errors import InputError
from xlcurves.messages import Text
from xlcurves.messages.kinds import Kinds

LAG_QUOTED_IN_MONEY = 8  # months: the older gilts


def index_ratio(series: Series, date: np.datetime64, base: float, lag: int) -> float:
    """With a lag, it is rounded to five places, as the British and American treasuries publish it."""
    reference = series.reference(date, lag)
    if reference <= 0:
        raise InputError(Kinds.INDEX_NOT_ABOVE_ZERO())
    return round(round(reference, 5) / base, 5) if lag else reference / base


def indexed_currency(currency: str, index: str) -> str:
    """Each index of a currency has curves of its own, under a name such as BRL-IPCA."""
    name = index_key(index) or "INDEXED"
    return currency if index_key(currency) == name else "-".join(filter(None, (currency, name)))


@dataclass(frozen=True)
class Indexation:
    """One entry for each bond."""

    applies: Bools
    index: Objects
    base: Floats
    lag: Floats  # months; NaN if it is not stated

    def ratios(self, bonds: Ints, dates: Dates, indexes: Indexes) -> tuple[Floats, dict[int, Text]]:
        """1 for a bond that is not indexed; and why any other has none, by its place in the list."""
        ratios = np.ones(len(bonds))
        gaps: dict[int, Text] = {}
        for at in np.flatnonzero(self.applies[bonds]).tolist():
            bond, series = bonds[at], indexes.levels(self.index[bonds[at]])
            lag = np.nan_to_num(self.lag[bond], nan=0 if series.is_daily else USUAL_LAG)
            try:
                if np.isnan(self.base[bond]):
                    raise InputError(Kinds.NO_BASE_INDEX())
                ratios[at] = index_ratio(series, dates[at], self.base[bond], int(lag))
            except InputError as error:
                ratios[at], gaps[at] = np.nan, Kinds.RATIO_UNKNOWN(cause=error.message)
        return ratios, gaps
