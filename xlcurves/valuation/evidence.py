"""Gathering what the market says of each bond of a book."""

from dataclasses import dataclass, replace

from xlcurves.arrays import BP, only_where
from xlcurves.bonds.positions import Positions
from xlcurves.book.book import Book
from xlcurves.fitting.ratings.model import ScreenSettings
from xlcurves.fitting.ratings.validation import ValidationSettings
from xlcurves.market.curves import has_curve
from xlcurves.market.market import Market
from xlcurves.market.trades import Trades
from xlcurves.pricing.spreads import Spreads
from xlcurves.settings import Settings
from xlcurves.valuation.comparables import Activity, activity_of
from xlcurves.valuation.credit import Credit, completed
from xlcurves.valuation.curve_choice import CurveChoice, CurveFacts, choose_curves, curve_facts, one_spelling
from xlcurves.valuation.hierarchy import to_first_guess
from xlcurves.valuation.known_spreads import ModelSpreads, OwnSpreads, model_spreads, own_spreads, scatter_about
from xlcurves.valuation.last_trades import LastTrades, bearing_on, last_trades
from xlcurves.valuation.margins import with_margins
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


def gather(book: Book, market: Market, settings: Settings) -> tuple[Book, Positions, Evidence]:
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
