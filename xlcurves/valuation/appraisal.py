"""From a book and a market to each bond's price and level, one step after another."""

import functools
from dataclasses import dataclass, replace

import numpy as np

from xlcurves.arrays import Floats, Objects, first_known, mapped, only_where
from xlcurves.bonds.options import Ends
from xlcurves.bonds.positions import Positions
from xlcurves.bonds.yields import compounded, continuous_yield_from_dirty_price
from xlcurves.book.book import Book
from xlcurves.market.curves import has_curve, read_off
from xlcurves.market.market import Market
from xlcurves.messages.kinds import KindRemarks
from xlcurves.pricing.repricer import likelier_ends
from xlcurves.remarks import all_remarks, first_remark, has_remark, remark
from xlcurves.settings import Settings
from xlcurves.valuation.estimates import from_best_sources, from_curves
from xlcurves.valuation.evidence import Evidence, gather
from xlcurves.valuation.levels import Levels, levels_of
from xlcurves.valuation.prices import Prices, Weights, prices_of
from xlcurves.valuation.settings import LevelSettings, ValuationSettings


@dataclass(frozen=True)
class Appraisal:
    """A book, priced. `price(positions, market, prices.spreads)` gives its dirty prices again."""

    book: Book  # with the names that the trades and the curves supplied
    market: Market
    positions: Positions
    evidence: Evidence
    prices: Prices
    weights: Weights
    levels: Levels
    caution: Objects  # how a bond's payments are not known in full

    @property
    def fair_value(self) -> Floats:
        return self.prices.dirty_price * self.book.money

    @functools.cached_property
    def ends(self) -> Ends:
        """Each bond's likelier end at its price, with the spread that gives that price on the payments until then."""
        return likelier_ends(self.positions, self.market, self.prices.spreads, self.prices.dirty_price)

    def yields_at(self, clean_price: Floats) -> Floats:
        """Give each bond's effective yield at a price, on its payments to that end."""
        return compounded(continuous_yield_from_dirty_price(self.to_end.flows, clean_price + self.prices.accrued), 1)

    def government_spreads(self) -> Floats:
        """Find the spread over the government's zero rates that gives each price, on those payments."""
        curves = mapped(self.market.curves.latest_government, self.book.names.curve_currency)
        dirty_price = only_where(has_curve(curves) & ~self.prices.has_no_spread, self.prices.dirty_price)
        flows = self.to_end.flows
        on_curves = flows.discounted(np.nan_to_num(read_off(curves, flows.buyer, flows.times)))
        return continuous_yield_from_dirty_price(on_curves, only_where(~self.evidence.credit.in_default, dirty_price))

    @functools.cached_property
    def to_end(self) -> Positions:
        """Those payments, as they are projected."""
        return self.positions.expected(self.prices.spreads.outlook(self.market)).ended(self.ends)


@np.errstate(all="ignore")
def appraise(book: Book, market: Market, settings: Settings, stored_spreads: Floats | None = None) -> Appraisal:
    """Price a book in a market. Any stored spread is taken in place of the one that the evidence gives."""
    book, positions, evidence = gather(book, market, settings)
    estimate = from_best_sources if settings[ValuationSettings].price_source == "best" else from_curves
    estimates = estimate(book, positions, market, evidence, settings)
    if stored_spreads is not None:
        spreads = estimates.spreads.at(first_known(stored_spreads, estimates.spreads.values))
        estimates = replace(estimates, spreads=spreads)
    prices = prices_of(positions, market, estimates, evidence.model_spreads)
    caution = _cautions(book, evidence, prices)
    levels = levels_of(prices, evidence, book.judgements, has_remark(caution), settings[LevelSettings])
    return Appraisal(book, market, positions, evidence, prices, estimates.weights, levels, caution)


def _cautions(book: Book, evidence: Evidence, prices: Prices) -> Objects:
    """Say of any bond how its payments are not known in full."""
    why, last_trade = (
        book.doubts.problem,
        np.where(prices.source == "official", evidence.official.date, evidence.latest.date),
    )
    return first_remark(
        remark(
            prices.is_valued & book.doubts.own_price_serves, KindRemarks.VALUED_AT_OWN_PRICE, date=last_trade, why=why
        ),
        all_remarks(book.doubts.caution, evidence.choice.caution),
    )
