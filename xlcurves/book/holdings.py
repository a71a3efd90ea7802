"""What each lot holds on a day of its own, in money."""

from dataclasses import dataclass

import numpy as np

from xlcurves.arrays import Bools, Dates, Floats, Objects
from xlcurves.bonds.faults import Fault
from xlcurves.bonds.kinds.indexed import shortfall
from xlcurves.bonds.positions import Payments, Positions
from xlcurves.market.market import Market
from xlcurves.messages.book.month_end import LotNotes
from xlcurves.pricing.repricer import implied, price
from xlcurves.pricing.spreads import Spreads
from xlcurves.remarks import has_remark, no_remarks, remark


@dataclass(frozen=True)
class Holdings:
    positions: Positions
    money: Floats  # for 1 of price
    price_unit: Floats  # a written price is per 100 of this share of what is outstanding
    index_ratio: Floats  # which `money` includes
    no_ratio: Objects  # why that is unknown

    @classmethod
    def of_100(cls, positions: Positions) -> "Holdings":
        """Hold 100 of each bond's outstanding principal, so that money is price."""
        ones = np.ones(len(positions))
        return cls(positions, ones, ones, ones, no_remarks(len(positions)))

    @property
    def dates(self) -> Dates:
        return self.positions.settlement

    @property
    def repaid(self) -> Bools:
        return self.positions.repaid

    def at_price(self, written: Floats, is_dirty: Bools) -> Floats:
        """Give the money that is paid at a written price, with accrued interest."""
        return (written * self.price_unit + np.where(is_dirty, 0, self.positions.accrued)) * self.money

    def in_money(self, payments: Payments, ratio: Floats) -> Floats:
        """Give the money that some of their payments come to, each at an index ratio of its own."""
        buyer, positions = payments.buyer, self.positions
        is_last = payments.time == positions.flows.times[positions.flows.starts[buyer + 1] - 1]
        floor = is_last * positions.floored[buyer] * (shortfall(ratio) - shortfall(self.index_ratio[buyer]))
        return np.asarray((payments.amount + floor) * ratio / self.index_ratio[buyer] * self.money[buyer])

    def value(self, market: Market, spreads: Spreads) -> Floats:
        """Value the lots. One that has been repaid is worth nothing."""
        return np.where(self.repaid, 0, price(self.positions, market, spreads) * self.money)

    def implied(self, market: Market, spreads: Spreads, value: Floats) -> Spreads:
        """Find the spreads at which the lots have these values."""
        return implied(self.positions, market, spreads, value / self.money)

    def faults(self) -> Objects:
        """Say why any lot's payments from its day are not known."""
        causes = self.no_ratio.copy()
        for at in np.flatnonzero((self.positions.fault != Fault.NONE) & ~has_remark(causes) & ~self.repaid).tolist():
            causes[at] = self.positions.explain(at)
        return remark(has_remark(causes) & ~self.repaid, LotNotes.LOT_LACKS_PAYMENTS, date=self.dates, cause=causes)
