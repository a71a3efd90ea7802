"""The price follows the evidence: a quote, the bond's own trades, its issuer, its rating (IFRS 13.64 and 77 to 80).

Whichever is taken, it ends as a spread over the bond's curve, so that risk and re-performance agree with it.
"""

from dataclasses import dataclass, replace

import numpy as np

from xlcurves.arrays import DAYS_A_YEAR, Bools, Floats, Objects, Record, first_known
from xlcurves.bonds.flows import CashFlows
from xlcurves.bonds.options import Ends
from xlcurves.bonds.positions import Positions
from xlcurves.bonds.yields import compounded, dirty_price_from_continuous_yield
from xlcurves.book.book import Book
from xlcurves.curves.curve import or_par_bonds
from xlcurves.fitting.ratings.model import CurveSettings
from xlcurves.market.market import Market
from xlcurves.pricing.repricer import best_ends, implied
from xlcurves.pricing.spreads import Spreads
from xlcurves.settings import Settings
from xlcurves.valuation.credit import Credit
from xlcurves.valuation.following import OwnEvidence
from xlcurves.valuation.known_spreads import OwnSpreads
from xlcurves.valuation.last_trades import LastTrades
from xlcurves.valuation.settings import LevelSettings, ValuationSettings

_DISTRESS = 0.05  # of the price: a gap well beyond this is no noise, however wild the market
_LONGEST_DURATION = 7  # years


@dataclass(frozen=True)
class Sources(Record):
    """What gives each bond its price, and what gives our own estimate of it. With none of these, the model does."""

    official: Bools
    quote: Bools  # of Level 1
    # Of our estimate, and so of any price that is neither of those.
    recovery: Bools
    own: Bools  # its trades and quotes

    @property
    def is_firm(self) -> Bools:
        return self.official | self.quote

    def names(self, is_quoted: Bools, otherwise: Objects) -> Objects:
        cases = [self.official, self.quote, self.recovery, self.own & is_quoted, self.own]
        return np.select(cases, ["official", "quote", "recovery", "indicative", "own_trade"], otherwise)


def choose_sources(
    book: Book,
    credit: Credit,
    last: LastTrades,
    latest: LastTrades,
    official: LastTrades,
    is_active: Bools,
    settings: Settings,
) -> Sources:
    """Choose each bond's source. In default, a price counts only if it can be taken as from after the default."""
    levels, in_default = settings[LevelSettings], credit.in_default & ~book.doubts.own_price_serves

    def counts(own: LastTrades) -> Bools:
        is_fresh = own.age <= np.where(credit.traded == "D", levels.evidence_days, levels.quote_age_days)
        is_distressed = own.clean_price < settings[ValuationSettings].distressed_price
        is_distressed &= (credit.traded == "") | (credit.traded == "D")
        return np.where(in_default, is_fresh | is_distressed, ~np.isnan(own.age))

    is_official = official.age <= levels.quote_age_days
    quote = counts(last) & (is_active | (book.judgements.level == 1))
    is_recent = counts(latest) & (latest.age <= levels.evidence_days)
    recovery = in_default & ~np.isnan(book.judgements.recovery) & ~quote & ~is_recent
    return Sources(is_official, quote & ~is_official, recovery, counts(latest) & ~recovery)


def to_first_guess(positions: Positions, market: Market, spreads: Spreads, last: LastTrades) -> Positions:
    """Project the payments, and end them where the yield of the last trade would, or else the model's spread."""
    expected = positions.expected(spreads.outlook(market))
    if not len(expected.exercises):
        return expected
    traded = np.flatnonzero(~np.isnan(last.rate))
    at_last_yield = Ends.at_yield(expected.flows, expected.exercises, last.rate)
    return expected.ended(best_ends(expected, market, spreads).replaced(traded, at_last_yield.take(traded)))


@dataclass(frozen=True)
class Fading(Record):
    """The spread that a bond's own evidence gives, which fades toward the spread that lasts."""

    latest: Floats  # that of its latest day, over today's curve
    carried: Floats  # the weighted mean of its days', each with the moves since
    lasting: Floats  # the bond's own in a pooled fit, or else the model's
    is_fitted: Bools
    weight: Floats  # the share of their gap that is still there
    half_width: Floats  # of the 90% interval of the result

    @property
    def spread(self) -> Floats:
        return np.where(self.weight == 1, self.carried, self.lasting + self.weight * (self.carried - self.lasting))


def fade(
    positions: Positions,
    first_guess: Positions,
    market: Market,
    model: Spreads,
    model_half_width: Floats,
    own: OwnSpreads,
    latest: LastTrades,
    weighed: OwnEvidence,
    settings: Settings,
) -> Fading:
    """Weigh each bond's own evidence against its lasting spread. With none, the evidence is all there is."""
    traded, over_par_bond = _traded_spreads(first_guess, market, model, latest, settings[CurveSettings].par_frequency)
    traded = first_known(_to_end_on_curve(positions, first_guess, market, model, latest), traded)
    traded = first_known(own.at_traded_margin, traded)
    carried, drift, is_fitted = traded + weighed.above_latest, weighed.drift, ~np.isnan(own.fitted)
    lasting = np.where(is_fitted, own.fitted + over_par_bond, model.values)
    half_width = np.where(is_fitted, own.half_width, model_half_width)
    gap, can_fade = carried - lasting, ~np.isnan(lasting)
    of_price = np.abs(gap) * np.minimum(first_guess.remaining_life, _LONGEST_DURATION)
    least_weight = np.fmax(
        0.5 ** (latest.age / settings[ValuationSettings].own_trade_days), 1 - (_DISTRESS / of_price) ** 2
    )
    # Two unrelated days may lie the root of this apart. A gap far outside the range shows that it is more.
    reach = np.maximum(2 * half_width**2, gap**2)
    # The gap's correlation with itself, for a walk that is drawn back to its mean (Ornstein and Uhlenbeck).
    correlation = np.exp(-(drift**2) / reach)
    weight, wandered = np.where(can_fade, np.maximum(correlation, least_weight), 1), reach * (1 - correlation)
    width = np.sqrt(weight * (wandered + weighed.noise**2) + (1 - weight) * (half_width**2 + weight * gap**2))
    return Fading(
        traded, carried, lasting, is_fitted, weight, np.where(can_fade, width, np.hypot(drift, weighed.noise))
    )


def _traded_spreads(
    positions: Positions, market: Market, spreads: Spreads, last: LastTrades, frequency: int
) -> tuple[Floats, Floats]:
    """Find each last trade's spread, on today's payments as they were seen from its day.

    A fit takes a trade with only a yield for a par bond. The second result is what its real payments add to that.
    """
    traded, over_par_bond = np.full(len(last), np.nan), np.zeros(len(last))
    rows = np.flatnonzero(~np.isnan(last.rate))
    flows, rate, years = positions.flows.take(rows), last.rate[rows], last.age[rows] / DAYS_A_YEAR

    def spread_of(flows: CashFlows) -> Floats:
        dirty_price = dirty_price_from_continuous_yield(flows, rate)
        return implied(Positions.of(flows, last.date[rows]), market, spreads.take(rows), dirty_price).values

    traded[rows] = spread_of(replace(flows, times=flows.times + flows.each(years)))
    if (bare := ~np.isnan(traded[rows]) & np.isnan(last.clean_price[rows])).any():
        lives = np.where(bare, positions.remaining_life[rows] + years, 1)
        no_flows = flows.without(np.ones(len(rows), dtype=bool))
        par_bonds = or_par_bonds(no_flows, lives, compounded(rate, frequency), frequency)
        over_par_bond[rows] = np.where(bare, traded[rows] - spread_of(par_bonds), 0)
    return traded, over_par_bond


def _to_end_on_curve(
    positions: Positions, first_guess: Positions, market: Market, spreads: Spreads, last: LastTrades
) -> Floats:
    """Find the last trade's spread of each bond with options; NaN for the others.

    On a sloping curve, the end that is worst by spread need not be the one that is worst by yield.
    """
    traded = np.full(len(last), np.nan)
    if not (rows := np.flatnonzero(positions.has_options & ~positions.projected & ~np.isnan(last.rate))).size:
        return traded
    own, years = positions.take(rows), last.age[rows] / DAYS_A_YEAR
    flows, to_end = (
        replace(each, times=each.times + each.each(years)) for each in (own.flows, first_guess.flows.take(rows))
    )
    then = replace(
        own, flows=flows, exercises=replace(own.exercises, times=own.exercises.times + years[own.exercises.buyer])
    )
    dirty_price = dirty_price_from_continuous_yield(to_end, last.rate[rows])
    traded[rows] = implied(then, market.at_volatility(0), spreads.take(rows), dirty_price).values
    return traded


def rests_on_own_evidence(sources: Sources, fading: Fading, latest: LastTrades, rules: LevelSettings) -> Bools:
    """Say which prices owe little to the curve."""
    is_telling = (latest.age <= rules.evidence_days) & (fading.is_fitted | (fading.weight >= 0.5))
    return sources.is_firm | sources.recovery | (sources.own & is_telling)
