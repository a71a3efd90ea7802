"""One price for a bond of any kind, in any market, at any spread; and the spread that gives a price."""

from typing import NamedTuple

import numpy as np

from xlcurves.arrays import Floats, first_known, only_where
from xlcurves.bonds.flows import CashFlows
from xlcurves.bonds.options import Ends, Exercises
from xlcurves.bonds.positions import Positions
from xlcurves.bonds.yields import continuous_yield_from_dirty_price
from xlcurves.market.market import Market
from xlcurves.pricing.hull_white import HullWhite
from xlcurves.pricing.spreads import Spreads


class PresentValues(NamedTuple):
    payments: CashFlows
    exercises: Exercises


def price(positions: Positions, market: Market, spreads: Spreads) -> Floats:
    """Give each bond's dirty price per 100 outstanding; NaN if it has no spread, or its payments are unknown."""
    return option_model(positions, market).price(*present_values(positions, market, spreads))


def implied(positions: Positions, market: Market, spreads: Spreads, dirty_price: Floats) -> Spreads:
    """Find the spreads, over the same curves as these, at which `price` gives these prices."""
    on_curves = present_values(positions, market, spreads.at(0))
    return spreads.at(option_model(positions, market).spread(*on_curves, dirty_price))


def present_values(positions: Positions, market: Market, spreads: Spreads) -> PresentValues:
    """Project each payment and each exercise of an option, and discount it."""
    expected = positions.expected(spreads.outlook(market))
    flows, exercises = expected.flows, expected.exercises
    rates = spreads.zeros(market, flows.buyer, flows.times) + flows.each(spreads.values)
    at_exercise = spreads.zeros(market, exercises.buyer, exercises.times) + spreads.values[exercises.buyer]
    return PresentValues(flows.discounted(rates), exercises.discounted(at_exercise))


def option_model(positions: Positions, market: Market) -> HullWhite:
    """Give each bond its volatility. Where the coupons follow the rates, options follow the spread, and get none."""
    volatility = np.where(positions.has_options & ~positions.projected, market.volatility, 0.0)
    return HullWhite(volatility, np.zeros(len(positions)) + market.mean_reversion)


def best_ends(positions: Positions, market: Market, spreads: Spreads) -> Ends:
    """Find where each bond would end, and its price, if rates kept to the curve."""
    return Ends.at_values(*present_values(positions, market, spreads))


def likelier_ends(positions: Positions, market: Market, spreads: Spreads, dirty_price: Floats) -> Ends:
    """Find where each bond is worst for its holder at a price, and the spread that gives the price to that end."""
    on_curves = present_values(positions, market, spreads.at(0))
    ends = Ends.at_price(*on_curves, only_where(positions.has_options, dirty_price))
    return Ends(ends.exercise, ends.is_put, first_known(ends.figure, spreads.values))


def straight_spreads(positions: Positions, market: Market, spreads: Spreads, dirty_price: Floats) -> Spreads:
    """Find the spreads that give these prices if no option is used."""
    on_curves = present_values(positions, market, spreads.at(0))
    return spreads.at(continuous_yield_from_dirty_price(on_curves.payments, dirty_price))


def widened(positions: Positions, market: Market, spreads: Spreads, by: float) -> Spreads:
    """Widen each bond's spread as its market quotes it: over the zero rates, or as a margin over its index."""
    if not positions.projections:
        return spreads.at(spreads.values + by)
    outlook, straight = spreads.outlook(market), present_values(positions, market, spreads).payments.worth()
    at_wider_margin = positions.dirty_price_at_margin(outlook, positions.margin(outlook, straight) + by)
    wider = straight_spreads(positions, market, spreads, at_wider_margin)
    return spreads.at(first_known(wider.values, spreads.values + by))
