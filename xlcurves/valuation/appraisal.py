"""From a book and a market to each bond's price and level, one step after another."""

import functools
from dataclasses import dataclass, replace

import numpy as np

from xlcurves.arrays import BP, Floats, Objects, first_known, only_where
from xlcurves.bonds.options import Ends
from xlcurves.bonds.positions import Positions
from xlcurves.bonds.yields import dirty_price_from_continuous_yield
from xlcurves.book.book import Book
from xlcurves.fitting.ratings.model import CurveSettings, ScreenSettings
from xlcurves.fitting.ratings.validation import ValidationSettings
from xlcurves.market.curves import has_curve
from xlcurves.market.market import Market
from xlcurves.market.trades import Trades
from xlcurves.messages.kinds import KindRemarks
from xlcurves.pricing.repricer import best_ends, implied, likelier_ends, price
from xlcurves.pricing.spreads import Spreads
from xlcurves.remarks import all_remarks, first_remark, has_remark, remark
from xlcurves.settings import Settings
from xlcurves.valuation.comparables import Activity, activity_of
from xlcurves.valuation.credit import Credit, completed
from xlcurves.valuation.curve_choice import CurveChoice, CurveFacts, choose_curves, curve_facts, one_spelling
from xlcurves.valuation.evidence import LastTrades, bearing_on, last_trades
from xlcurves.valuation.hierarchy import choose_sources, fade, rests_on_own_evidence, stands_as_it_is, to_first_guess
from xlcurves.valuation.known_spreads import ModelSpreads, OwnSpreads, model_spreads, own_spreads, scatter_about
from xlcurves.valuation.levels import Levels, is_active, levels_of
from xlcurves.valuation.margins import with_margins
from xlcurves.valuation.prices import Estimates, Prices, prices_of
from xlcurves.valuation.ranges import best_ranges, curve_ranges, model_ranges
from xlcurves.valuation.settings import LevelSettings, ValuationSettings


@dataclass(frozen=True)
class Evidence:
    """All that the market says of each bond."""

    trades: Trades | None  # those that bear on the book
    credit: Credit
    last: LastTrades
    activity: Activity
    choice: CurveChoice
    curve: CurveFacts
    model: ModelSpreads
    own: OwnSpreads
    first_guess: Positions  # its payments, projected, to the end that the evidence suggests

    @property
    def model_spreads(self) -> Spreads:
        """The spreads of the model's prices. A bond with no curve has none."""
        return self.choice.spreads(only_where(has_curve(self.choice.curve), self.model.spread))


@dataclass(frozen=True)
class Appraisal:
    """A book, priced. `price(positions, market, prices.spreads)` gives its dirty prices again."""

    book: Book  # with the names that the trades and the curves supplied
    market: Market
    positions: Positions
    evidence: Evidence
    prices: Prices
    levels: Levels
    caution: Objects  # how a bond's payments are not known in full

    @property
    def fair_value(self) -> Floats:
        return self.prices.dirty_price * self.book.money

    @functools.cached_property
    def ends(self) -> Ends:
        """Each bond's likelier end at its price, with the spread that gives that price on the payments until then."""
        return likelier_ends(self.positions, self.market, self.prices.spreads, self.prices.dirty_price)

    @functools.cached_property
    def to_end(self) -> Positions:
        """Those payments, as they are projected."""
        return self.positions.expected(self.prices.spreads.outlook(self.market)).ended(self.ends)


@np.errstate(all="ignore")
def appraise(book: Book, market: Market, settings: Settings, stored_spreads: Floats | None = None) -> Appraisal:
    """Price a book in a market. Any stored spread is taken in place of the one that the evidence gives."""
    book, positions, evidence = _gather(book, market, settings)
    estimate = _from_evidence if settings[ValuationSettings].price_source == "best" else _from_curves
    estimates = estimate(book, positions, market, evidence, settings)
    if stored_spreads is not None:
        estimates = replace(
            estimates, spreads=estimates.spreads.at(first_known(stored_spreads, estimates.spreads.values))
        )
    prices = prices_of(positions, market, estimates, evidence.model_spreads)
    caution = first_remark(
        remark(
            prices.without_payments, KindRemarks.VALUED_AT_OWN_PRICE, date=evidence.last.date, why=book.doubts.problem
        ),
        all_remarks(book.doubts.caution, evidence.choice.caution),
    )
    levels = levels_of(
        prices,
        evidence.curve,
        evidence.activity,
        evidence.last.age,
        book.judgements,
        has_remark(caution),
        settings[LevelSettings],
    )
    return Appraisal(book, market, positions, evidence, prices, levels, caution)


def _gather(book: Book, market: Market, settings: Settings) -> tuple[Book, Positions, Evidence]:
    """Find each bond's trades, curve and known spreads. The book comes back with its blank names filled."""
    rules, typed = settings[ValuationSettings], book.judgements.spread
    is_best, trades = rules.price_source == "best", bearing_on(book, market.trades)
    see_defaults = is_best or settings[ScreenSettings].screen_inputs
    names, credit = completed(book.names, trades, take_lower=is_best, see_defaults=see_defaults)
    # Nobody calls a bond in default, honours its put or resets its coupon; and no curve prices it.
    is_sound = book.can_be_priced & ~credit.in_default
    positions, choice = book.positions.unconditional(~is_sound), choose_curves(names, is_sound, market.curves)
    model = model_spreads(names, credit.traded_issuer, typed, positions.remaining_life, choice.curve, market)
    if is_best:
        model = replace(model, scatter=scatter_about(choice.curve, market, settings[ValidationSettings].min_held_out))

    book = replace(book, names=replace(names, currency=one_spelling(names, choice.curve)))
    last = last_trades(book, trades, max(rules.range_bp, 1) * BP)
    own = own_spreads(names.isin, typed, last.date, choice.curve, market)
    choice, model, own = with_margins(book, positions, market, last, choice, model, own)
    first_guess = to_first_guess(positions, market, choice.spreads(model.spread), last)
    curve = curve_facts(choice.curve, first_guess, market.curves, settings)
    activity = activity_of(book, trades, settings[LevelSettings])
    return book, positions, Evidence(trades, credit, last, activity, choice, curve, model, own, first_guess)


def _from_evidence(
    book: Book, positions: Positions, market: Market, evidence: Evidence, settings: Settings
) -> Estimates:
    """Give each bond the spread and the range of the best source that it has."""
    rules, levels = settings[ValuationSettings], settings[LevelSettings]
    credit, last, model, guess = evidence.credit, evidence.last, evidence.model_spreads, evidence.first_guess
    sources = choose_sources(book, credit, last, is_active(evidence.activity, last.age, levels), rules, levels)
    untraded = model_ranges(evidence.model, evidence.curve, rules.range_bp)
    frequency = settings[CurveSettings].par_frequency
    fading = fade(guess, market, model, untraded.wider, evidence.own, last, rules.own_trade_days, frequency)

    # A recovery is all that the holder will get, so no interest accrues on top of it.
    accrued = np.where(sources.recovery, 0, positions.accrued)
    last_price = first_known(last.clean_price, dirty_price_from_continuous_yield(guess.flows, last.rate) - accrued)
    unscheduled = book.is_held & book.doubts.own_price_serves
    stands = stands_as_it_is(sources, credit, last) & book.can_be_priced
    given = only_where(stands | unscheduled, np.where(sources.recovery, book.judgements.recovery, last_price))
    accrued = np.where(unscheduled, np.nan_to_num(last.accrued), accrued)

    spreads = model.at(np.where(sources.own_trade, fading.spread, model.values))
    # A bond's own price already has its options in it, where a curve's spread is taken to be adjusted for them.
    has_own_options = sources.own_trade & positions.has_options
    faded = price(positions, market.at_volatility(0), spreads) if has_own_options.any() else np.nan
    own_price = implied(
        positions, market, spreads, np.where(stands, given + accrued, np.where(has_own_options, faded, np.nan))
    )
    values = np.where(stands | has_own_options, own_price.values, spreads.values)
    return Estimates(
        spreads=spreads.at(only_where(book.can_be_priced, values)),
        source=sources.names(np.where(evidence.model.by_issuer, "issuer", "curve")).astype(object),
        spread_source=sources.names(evidence.model.source),
        ranges=best_ranges(untraded, evidence.model, evidence.curve, sources, fading, last, rules.range_bp),
        rests_on_curve=has_curve(model.curves) & ~rests_on_own_evidence(sources, fading, last, levels),
        accrued=accrued,
        given_price=given,
        last_price=last_price,
        carried_price=np.where(unscheduled, last_price, price(guess, market, model.at(fading.carried)) - accrued),
    )


def _from_curves(book: Book, positions: Positions, market: Market, evidence: Evidence, settings: Settings) -> Estimates:
    """Give each bond the model's spread, whatever its own trades say, as `price_source = curve` asks."""
    model, spreads = evidence.model, evidence.model_spreads
    to_end = positions.expected(spreads.outlook(market)).ended(best_ends(positions, market, spreads))
    return Estimates(
        spreads=spreads,
        source=np.where(model.by_issuer, "issuer", "curve").astype(object),
        spread_source=model.source,
        ranges=curve_ranges(
            to_end, positions.has_options, market, spreads, model, settings[ValuationSettings].range_bp
        ),
        rests_on_curve=np.ones(len(book), dtype=bool),
        accrued=positions.accrued,
        given_price=np.full(len(book), np.nan),
        last_price=evidence.last.clean_price,
        carried_price=evidence.last.clean_price,
    )
