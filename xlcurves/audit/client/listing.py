"""The client's listing, as it was written."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xlcurves.arrays import Bools, Floats, Ints, Objects
from xlcurves.messages import Text

MONEY = ("book_value", "book_accrued", "book_amortised_cost", "book_income", "book_allowance", "book_reporting_value")
FIGURES = (*MONEY, "book_level", "book_fx")
FACES = ("face", "outstanding_face")


class Listed(NamedTuple):
    """One of its columns."""

    header: str
    has_our_name: bool  # so it means what the manual says, unless its figures prove otherwise
    values: Floats
    unread: Objects  # why a cell has no value, unless it is blank
    is_placeholder: Bools  # such as a dash

    @property
    def rounding(self) -> float:
        """Half the last place that it shows, as money."""
        return 0.5 if (np.nan_to_num(self.values) % 1 == 0).all() else 0.005


class Total(NamedTuple):
    """A row of its totals."""

    label: str
    place: Text
    row: int
    rows_above: int
    section: int  # the rows above its heading
    is_grand: bool
    currency: str  # that its label names
    classification: str
    cells: Mapping[str, tuple[float, float]]  # by column, with either decimal mark


@dataclass(frozen=True)
class Listing:
    size: int
    source: Ints  # each lot's place among its rows, or -1
    is_total: Bools  # a row of totals with no label, which the valuation took for a holding
    columns: Mapping[str, Listed]
    totals: Sequence[Total] = ()
    unread: Sequence[Text] = ()  # whole columns, and totals
    judged_by_client: frozenset[str] = frozenset()  # the columns that are otherwise the user's own judgement

    @property
    def is_in_money(self) -> bool:
        """Whether it has more than the prices that any book may have."""
        return bool(self.unread) or not self.columns.keys().isdisjoint(FIGURES)

    def of(self, name: str, size: int) -> Floats:
        """Give a column's values, and blanks after them up to this size."""
        values = np.full(size, np.nan)
        if name in self.columns:
            values[: self.size] = np.where(self.is_total, np.nan, self.columns[name].values)
        return values
