"""How each lot was bought and sold, and what its holder says of it."""

from dataclasses import dataclass

import numpy as np

from xlcurves.arrays import Bools, Dates, Floats, Ints, Objects, Record
from xlcurves.bonds.calendars import NO_DATE
from xlcurves.remarks import no_remarks


@dataclass(frozen=True)
class Judgements(Record):
    """What the holder says of each bond."""

    spread: Floats
    recovery: Floats  # per 100 outstanding
    level: Floats
    level_text: Objects


@dataclass(frozen=True)
class Lots(Record):
    """Prices are as written, and the rest is money. A purchase that is sold in parts has an entry for each part."""

    name: Objects  # which its parts share
    trade_date: Dates  # a deal counts from this day, and is paid for on its settlement
    purchase_date: Dates
    purchase_price: Floats
    is_purchase_dirty: Bools  # that price includes accrued interest
    fees: Floats
    sale_trade_date: Dates
    sale_date: Dates
    sale_price: Floats
    is_sale_dirty: Bools
    sale_fees: Floats
    loss_allowance: Floats
    stage: Floats
    lgd: Floats
    classification: Objects  # AC, FVOCI or FVTPL
    class_problem: Objects
    problem: Objects  # what spoils the bridge and the accounts, but not the value
    from_deals: Bools  # it has no row of its own among the holdings

    @classmethod
    def unknown(cls, size: int) -> "Lots":
        dates = dict.fromkeys(["trade_date", "purchase_date", "sale_trade_date", "sale_date"], np.full(size, NO_DATE))
        words = dict.fromkeys(["name", "classification", "class_problem", "problem"], no_remarks(size))
        figures = dict.fromkeys(cls.__dataclass_fields__, np.full(size, np.nan))
        flags = dict.fromkeys(["is_purchase_dirty", "is_sale_dirty", "from_deals"], np.zeros(size, dtype=bool))
        return cls(**figures | dates | words | flags)  # type: ignore[arg-type]

    @property
    def has_purchase(self) -> Bools:
        return ~np.isnat(self.purchase_date) & ~np.isnan(self.purchase_price)

    @property
    def is_written_off(self) -> Bools:
        """Whether each lot's end, once it comes, brings nothing."""
        return np.asarray(self.sale_price == 0)

    def is_paid_on(self, dates: Dates, lots: Ints | slice = slice(None)) -> Bools:
        """Say whether a payment on a day is each lot's."""
        return ~(self.purchase_date[lots] >= dates) & ~(self.sale_date[lots] < dates)
