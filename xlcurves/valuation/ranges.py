"""A 90% interval for the price at which each bond would trade, as a move of its spread either way."""

from dataclasses import dataclass

import numpy as np

from xlcurves.arrays import BP, Bools, Floats, Objects, Record, first_known
from xlcurves.bonds.positions import Positions
from xlcurves.bonds.yields import continuous_yield_from_dirty_price
from xlcurves.market.curves import has_curve, read_off
from xlcurves.market.market import Market
from xlcurves.messages.valuation import RangeBasis
from xlcurves.pricing.repricer import present_values
from xlcurves.pricing.spreads import Spreads
from xlcurves.remarks import first_remark, remark
from xlcurves.valuation.curve_choice import CurveFacts, half_band
from xlcurves.valuation.hierarchy import Fading, Sources
from xlcurves.valuation.known_spreads import ModelSpreads
from xlcurves.valuation.last_trades import LastTrades

_DAYS_TO_RANGE_BP = 90  # a curve this old may have moved by range_bp


@dataclass(frozen=True)
class Ranges(Record):
    wider: Floats  # what the spread gains at the low price
    tighter: Floats  # and loses at the high one
    basis: Objects


def model_ranges(model: ModelSpreads, curve: CurveFacts, range_bp: float) -> Ranges:
    """Give the range of a bond that has not traded, from the best measure that there is of it."""
    issuer = np.where(model.by_issuer, model.issuer_half_width, np.nan_to_num(curve.issuer_range))
    one_bond, band = np.hypot(curve.bond_range, issuer), np.hypot(np.nan_to_num(curve.band), issuer)
    measured = first_known(model.held_out, first_known(one_bond, model.scatter))
    basis = first_remark(
        remark(~np.isnan(model.held_out), RangeBasis.RANGE_OF_HELD_OUT),
        remark(~np.isnan(one_bond), RangeBasis.RANGE_OF_ONE_BOND),
        remark(~np.isnan(model.scatter), RangeBasis.RANGE_OF_SCATTER),
        remark(band > 0, RangeBasis.RANGE_ASSUMED_AND_BAND, bp=range_bp),
        remark(np.isnan(measured), RangeBasis.RANGE_ASSUMED, bp=range_bp),
    )
    half_width = first_known(measured, np.hypot(range_bp * BP, band))
    return Ranges(half_width, half_width, basis)


def best_ranges(
    untraded: Ranges,
    model: ModelSpreads,
    curve: CurveFacts,
    sources: Sources,
    fading: Fading,
    latest: LastTrades,
    range_bp: float,
) -> Ranges:
    """Give each bond the range of our estimate. A recovery has none."""
    # An old curve misses the market's move since its date, or since the bond's own trade.
    unseen_days = np.fmin(np.nan_to_num(curve.age), latest.age)
    ages = np.where(
        sources.own,
        1 - fading.weight,
        np.isnan(model.held_out) & ~np.isnan(first_known(curve.bond_range, model.scatter)),
    )
    unseen = range_bp * BP * np.sqrt(ages * unseen_days / _DAYS_TO_RANGE_BP)
    half_width = np.where(
        sources.recovery, 0, np.hypot(np.where(sources.own, fading.half_width, untraded.wider), unseen)
    )
    basis = first_remark(remark(sources.own, RangeBasis.RANGE_OF_OWN_TRADES), untraded.basis)
    return Ranges(half_width, half_width, np.where(sources.recovery, "recovery", basis))


def curve_ranges(
    to_end: Positions, has_options: Bools, market: Market, spreads: Spreads, model: ModelSpreads, range_bp: float
) -> Ranges:
    """Give the ranges of `price_source = curve`, in which the curve's band moves each payment by its own width."""
    flows, values = to_end.flows, present_values(to_end, market, spreads).payments
    band = np.hypot(read_off(spreads.curves, flows.buyer, flows.times, half_band), flows.each(model.issuer_half_width))
    widths = first_known(flows.each(model.held_out), first_known(band, range_bp * BP))

    def as_one_spread(sign: int) -> Floats:
        exact = sign * continuous_yield_from_dirty_price(values, values.discounted(sign * widths).worth())
        return np.where(has_options, flows.total(widths) / flows.counts, exact)

    basis = first_remark(
        remark(~np.isnan(model.held_out), RangeBasis.RANGE_OF_HELD_OUT),
        remark(~np.isnan(flows.total(band)), RangeBasis.RANGE_OF_CURVE),
        remark(has_curve(spreads.curves), RangeBasis.RANGE_ASSUMED, bp=range_bp),
    )
    return Ranges(as_one_spread(1), as_one_spread(-1), basis)
