"""Each bond's price per 100, from the spread of the source that it takes."""

from dataclasses import dataclass

import numpy as np

from xlcurves.arrays import Bools, Floats, Ints, Objects, Record, only_where
from xlcurves.bonds.positions import Positions
from xlcurves.market.market import Market
from xlcurves.pricing.repricer import price
from xlcurves.pricing.spreads import Spreads
from xlcurves.remarks import only_for
from xlcurves.valuation.ranges import Ranges

_ROUNDING = 1e-9  # of a price that has been turned into a spread and back


@dataclass(frozen=True)
class Weights(Record):
    """The parts of each bond's estimate, bond by bond. Its spread is their weighted sum."""

    bond: Ints
    entry: Ints  # among the days of its trades and quotes; -1 for the model's part
    of_model: Objects  # what gives that part
    weight: Floats
    spread: Floats  # over today's curve, with the move
    move: Floats  # of its market and its issuer, since that day


@dataclass(frozen=True)
class Estimates:
    """What the evidence says of each bond."""

    spreads: Spreads  # of the price that is used
    ours: Spreads  # of our own estimate, which differs for a Level 1 quote or an official price
    source: Objects
    spread_source: Objects
    ranges: Ranges  # about ours
    rests_on_curve: Bools
    accrued: Floats
    given_price: Floats  # the clean price of a source that stands as it is
    our_given_price: Floats
    last_price: Floats  # of its last trade, from its yield if it had no price
    todays_price: Floats  # the same, if that is of the valuation date
    carried_price: Floats  # from its own evidence alone, as the market has since moved it
    weights: Weights


@dataclass(frozen=True)
class Prices(Record):
    """Each figure is blank for a bond that can't be valued."""

    clean_price: Floats
    accrued: Floats
    estimate_price: Floats  # our own, also where another is used
    low_price: Floats  # the range of our estimate, stretched to hold the price that is used, and the day's trade
    high_price: Floats
    is_given: Bools  # it is the price of its source, as that stands
    is_out_of_range: Bools  # the price that is used lay outside it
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
    spreads, ours, ranges = estimates.spreads, estimates.ours, estimates.ranges

    def clean_at(spreads: Spreads) -> Floats:
        return price(positions, market, spreads) - estimates.accrued

    def unless_given(clean: Floats, given: Floats) -> Floats:
        return np.where(np.isnan(clean) | (np.abs(clean - given) < _ROUNDING), given, clean)

    at_spread = clean_at(spreads)
    at_ours = at_spread if np.array_equal(ours.values, spreads.values, equal_nan=True) else clean_at(ours)
    clean, estimate = unless_given(at_spread, estimates.given_price), unless_given(at_ours, estimates.our_given_price)
    low, high = (clean_at(ours.at(ours.values + move)) for move in (ranges.wider, -ranges.tighter))
    has_spread, is_valued = ~np.isnan(at_spread), ~np.isnan(clean)
    return Prices(
        clean_price=clean,
        accrued=only_where(is_valued, estimates.accrued),
        estimate_price=estimate,
        low_price=only_where(is_valued, np.fmin.reduce([low, clean, estimates.todays_price])),
        high_price=only_where(is_valued, np.fmax.reduce([high, clean, estimates.todays_price])),
        is_given=~np.isnan(estimates.given_price),
        is_out_of_range=(clean < low - _ROUNDING) | (clean > high + _ROUNDING),
        range_basis=only_for(is_valued, np.where(np.isnan(low), estimates.source, ranges.basis)),
        spreads=spreads.at(only_where(has_spread, spreads.values)),
        source=only_for(is_valued, estimates.source),
        spread_source=only_for(is_valued, estimates.spread_source),
        rests_on_curve=estimates.rests_on_curve,
        model_price=price(positions, market, model) - positions.accrued,
        last_price=estimates.last_price,
        carried_price=estimates.carried_price,
    )
