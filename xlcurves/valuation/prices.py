"""Each bond's price per 100, from the spread of the source that it takes."""

from dataclasses import dataclass

import numpy as np

from xlcurves.arrays import Bools, Floats, Objects, Record, only_where
from xlcurves.bonds.positions import Positions
from xlcurves.market.market import Market
from xlcurves.pricing.repricer import price
from xlcurves.pricing.spreads import Spreads
from xlcurves.remarks import only_for
from xlcurves.valuation.ranges import Ranges

_ROUNDING = 1e-9  # of a price that has been turned into a spread and back


@dataclass(frozen=True)
class Estimates(Record):
    """What the evidence says of each bond."""

    spreads: Spreads
    source: Objects
    spread_source: Objects
    ranges: Ranges
    rests_on_curve: Bools
    accrued: Floats
    given_price: Floats  # the clean price of a source that stands as it is
    last_price: Floats  # of its last trade, from its yield if it had no price
    carried_price: Floats  # that price, as the curve has since moved it


@dataclass(frozen=True)
class Prices(Record):
    """Each figure is blank for a bond that can't be valued."""

    clean_price: Floats
    accrued: Floats
    low_price: Floats
    high_price: Floats
    range_basis: Objects
    spreads: Spreads  # at which the repricer gives the price; blank if the payments are not known
    source: Objects
    spread_source: Objects
    rests_on_curve: Bools
    model_price: Floats  # from the curve and the issuer's or the typed spread alone
    last_price: Floats
    carried_price: Floats

    @property
    def dirty_price(self) -> Floats:
        return self.clean_price + self.accrued

    @property
    def is_valued(self) -> Bools:
        return ~np.isnan(self.clean_price)

    @property
    def has_no_spread(self) -> Bools:
        """Whether each bond has a price but no yield, range or risk: its payments are unknown, or it is worthless."""
        return self.is_valued & np.isnan(self.spreads.values)


def prices_of(positions: Positions, market: Market, estimates: Estimates, model: Spreads) -> Prices:
    """Price each bond at its spread and at the ends of its range. One with no spread has its given price, if any."""
    spreads, ranges, given = estimates.spreads, estimates.ranges, estimates.given_price

    def clean_at(spreads: Spreads) -> Floats:
        return price(positions, market, spreads) - estimates.accrued

    clean = clean_at(spreads)
    has_spread = ~np.isnan(clean)
    clean = np.where(has_spread & ~(np.abs(clean - given) < _ROUNDING), clean, given)
    low, high = (clean_at(spreads.at(spreads.values + move)) for move in (ranges.wider, -ranges.tighter))
    is_valued = ~np.isnan(clean)
    return Prices(
        clean_price=clean,
        accrued=only_where(is_valued, estimates.accrued),
        low_price=np.where(has_spread, np.minimum(low, clean), clean),
        high_price=np.where(has_spread, np.maximum(high, clean), clean),
        range_basis=np.where(has_spread, ranges.basis, only_for(is_valued, estimates.source)),
        spreads=spreads.at(only_where(has_spread, spreads.values)),
        source=only_for(is_valued, estimates.source),
        spread_source=only_for(is_valued, estimates.spread_source),
        rests_on_curve=estimates.rests_on_curve,
        model_price=price(positions, market, model) - positions.accrued,
        last_price=estimates.last_price,
        carried_price=estimates.carried_price,
    )
