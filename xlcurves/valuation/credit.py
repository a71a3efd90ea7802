"""Each bond's names and rating, from the holdings and from its latest trades."""

from dataclasses import dataclass, replace

import numpy as np

from xlcurves.arrays import Bools, Objects, Record
from xlcurves.book.ratings import CreditHistory, is_below
from xlcurves.market.names import Names
from xlcurves.remarks import no_remarks, only_for


@dataclass(frozen=True)
class Credit(Record):
    stated: Objects  # the holdings' letter grade, or else the trades'
    traded: Objects
    traded_issuer: Objects  # as the trades spell it
    in_default: Bools

    @property
    def conflict(self) -> Bools:
        return np.asarray((self.stated != "") & (self.traded != "") & (self.stated != self.traded))


def completed(
    names: Names, others: Names | None, history: CreditHistory, *, take_lower: bool, see_defaults: bool
) -> tuple[Names, Credit]:
    """Fill blank names from those of the trades. Where two ratings differ the lower holds, as for a split rating."""
    currency = issuer = sector = traded = paper = no_remarks(len(names))
    if others is not None:
        columns = (others.currency, others.issuer, others.sector, others.rating, others.paper)
        currency, issuer, sector, traded, paper = (_latest(column, others.key, names.key) for column in columns)
    traded = only_for(~history.outranks_trades, traded)
    stated = np.where(names.rating_text != "", names.rating, traded)
    is_lower = is_below(traded, stated) & take_lower
    filled = replace(
        names,
        currency=np.where(names.currency != "", names.currency, currency),
        issuer=np.where(names.issuer != "", names.issuer, issuer),
        sector=np.where(names.sector != "", names.sector, sector),
        paper=np.where(names.paper != "", names.paper, paper),
        rating=np.where(is_lower, traded, stated),
        rating_text=np.where(is_lower, traded, names.rating_text),
    )
    return filled, Credit(stated, traded, issuer, ((stated == "D") | (traded == "D")) & see_defaults)


def _latest(column: Objects, keys: Objects, wanted: Objects) -> Objects:
    """Find each wanted bond's last cell that is not blank."""
    is_filled = column != ""
    latest = dict(zip(keys[is_filled].tolist(), column[is_filled].tolist(), strict=True))
    return np.array([latest.get(key, "") for key in wanted.tolist()], dtype=object)
