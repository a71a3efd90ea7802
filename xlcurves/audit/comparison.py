"""The book's own prices beside ours."""

from dataclasses import dataclass

import numpy as np

from xlcurves.arrays import BP, Bools, Floats, Objects, Record, first_known, only_where
from xlcurves.pricing.repricer import implied
from xlcurves.risk.measures import Risk
from xlcurves.settings import Settings
from xlcurves.valuation.appraisal import Appraisal
from xlcurves.valuation.settings import ExceptionSettings, ValuationSettings


@dataclass(frozen=True)
class Comparison(Record):
    """Prices are per 100."""

    difference: Floats  # ours less the book's
    tolerance: Floats
    book_spread: Floats  # on the payments to the bond's likelier end
    cheap_by: Floats  # the spread that the book's price implies, less ours
    verdict: Objects

    @property
    def is_outside(self) -> Bools:
        return np.abs(self.difference) > self.tolerance


def compare(appraisal: Appraisal, risk: Risk, settings: Settings) -> Comparison:
    """Compare each book price with ours, in price and in spread."""
    prices, market, limits = appraisal.prices, appraisal.market, settings[ExceptionSettings]
    difference = prices.clean_price - appraisal.book.book_price
    dirty_price = only_where(~prices.has_no_spread, appraisal.book.book_price + prices.accrued)
    cheap_by = implied(appraisal.positions, market, prices.spreads, dirty_price).values - prices.spreads.values
    book_spread = implied(appraisal.to_end, market, prices.spreads, dirty_price).values

    tolerance = tolerance_of(appraisal, risk.spread_duration, settings)
    is_off = np.abs(difference) > tolerance
    if limits.tolerance_bp:  # the verdict is read from the spread beside it, where there is one
        is_off = np.where(np.isnan(cheap_by), is_off, np.abs(cheap_by) / BP > limits.tolerance_bp)
    cases = [is_off & (difference > 0), is_off & (difference < 0), ~np.isnan(difference)]
    verdict = np.select(cases, ["cheap", "rich", "fair"], "").astype(object)
    return Comparison(difference, tolerance, book_spread, cheap_by, verdict)


def tolerance_of(appraisal: Appraisal, spread_duration: Floats, settings: Settings) -> Floats:
    """Give how far another's price may lie from ours: more for a long bond, and least for one with no payments."""
    prices, limits = appraisal.prices, settings[ExceptionSettings]
    flat = only_where(prices.is_valued, np.full(len(prices), float(settings[ValuationSettings].price_tolerance)))
    if not limits.tolerance_bp:
        return flat
    in_yield = limits.tolerance_bp * BP * spread_duration * prices.dirty_price
    in_yield[appraisal.to_end.flows.counts == 0] = 0
    return first_known(np.maximum(in_yield, limits.min_tolerance), flat)
