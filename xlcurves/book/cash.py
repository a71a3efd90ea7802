"""Money that changes hands, by lot and date."""

from dataclasses import dataclass, field

import numpy as np

from xlcurves.arrays import Bools, Dates, Floats, Ints, Objects, Record
from xlcurves.bonds.calendars import NO_DATE
from xlcurves.book.lots import Lots


@dataclass(frozen=True)
class Cash(Record):
    lot: Ints
    date: Dates
    amount: Floats

    @classmethod
    def of_lots(cls, rows: Bools, dates: Dates, amounts: Floats) -> "Cash":
        """List one amount for each of some lots."""
        return cls(np.flatnonzero(rows), dates[rows], amounts[rows])

    def by_lot(self, lots: int) -> Floats:
        return np.bincount(self.lot, self.amount, lots).astype(float)

    def between(self, opening: np.datetime64 | None, closing: np.datetime64) -> "Cash":
        is_due = self.date <= closing
        return self.take(is_due if opening is None else is_due & (self.date > opening))


@dataclass(frozen=True)
class Receipts(Record):
    """What the holder records as received from each bond. It counts only in a default, or after a write-off."""

    key: Objects = field(default_factory=lambda: np.zeros(0, dtype=object))
    date: Dates = field(default_factory=lambda: np.full(0, NO_DATE))
    amount: Floats = field(default_factory=lambda: np.zeros(0))

    def shared(self, keys: Objects, faces: Floats, lots: Lots, counts: Bools, date: np.datetime64) -> Cash:
        """Give each lot that counts what its face would have had of each receipt up to a date."""
        found = Cash.of_lots(np.zeros(len(keys), dtype=bool), lots.sale_date, faces)
        for at in np.flatnonzero(np.isin(self.key, keys[counts]) & (self.date <= date)):
            days, own = np.full(len(keys), self.date[at]), keys == self.key[at]
            held = faces[own & lots.is_paid_on(days)].sum() or faces[own & lots.is_written_off].sum()
            found = found.followed_by(Cash.of_lots(own & counts & (held != 0), days, self.amount[at] * faces / held))
        return found
