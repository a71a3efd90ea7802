"""Weighing the evidence: each bond's source, and the spread and the range that follow from it."""

import numpy as np

from xlcurves.arrays import Bools, Floats, Objects, first_known, mapped, only_where
from xlcurves.bonds.positions import Positions
from xlcurves.bonds.yields import dirty_price_from_continuous_yield
from xlcurves.book.book import Book
from xlcurves.market.curves import has_curve
from xlcurves.market.market import Market
from xlcurves.market.names import GOVERNMENT
from xlcurves.pricing.repricer import best_ends, implied, price
from xlcurves.pricing.spreads import Spreads
from xlcurves.remarks import no_remarks
from xlcurves.settings import Settings
from xlcurves.valuation.evidence import Evidence
from xlcurves.valuation.hierarchy import Fading, Sources, choose_sources, fade, rests_on_own_evidence
from xlcurves.valuation.last_trades import LastTrades
from xlcurves.valuation.levels import is_active
from xlcurves.valuation.prices import Estimates, Weights
from xlcurves.valuation.ranges import best_ranges, curve_ranges, model_ranges
from xlcurves.valuation.settings import LevelSettings, ValuationSettings

_NO_MOVE = 1e-12  # in a spread


def from_best_sources(
    book: Book, positions: Positions, market: Market, evidence: Evidence, settings: Settings
) -> Estimates:
    """Give each bond our estimate with its range, and the spread of the best source that it has."""
    rules, levels = settings[ValuationSettings], settings[LevelSettings]
    last, latest, model, guess = evidence.last, evidence.latest, evidence.model_spreads, evidence.first_guess
    active = is_active(evidence.activity, last.age, levels)
    sources = choose_sources(book, evidence.credit, last, latest, evidence.official, active, settings)
    untraded = model_ranges(evidence.model, evidence.curve, rules.range_bp)
    fading = fade(positions, guess, market, model, untraded.wider, evidence.own, latest, evidence.weighed, settings)

    accrued = _accrued(book, evidence)
    last_price, latest_price, official_price = (
        _clean_price(evidence, own, accrued) for own in (last, latest, evidence.official)
    )
    # Where the latest price is all the evidence there is, it stands as it was given.
    is_whole = (latest.age == 0) & (np.abs(evidence.weighed.above_latest) < _NO_MOVE)
    stands = sources.own & (is_whole | evidence.credit.in_default | book.doubts.own_price_serves)
    our_price = np.select([sources.recovery, stands], [book.recovery, latest_price], np.nan)
    firm_price = np.select([sources.official, sources.quote], [official_price, last_price], np.nan)
    can_have_price = book.can_be_priced | (book.is_held & book.doubts.own_price_serves)

    faded = model.at(only_where(book.can_be_priced, np.where(sources.own, fading.spread, model.values)))
    ours = _at_prices(
        positions,
        market,
        faded,
        first_known(our_price + accrued, _with_options(positions, market, faded, sources)),
        book,
    )
    is_quoted, of_model = evidence.weighed.quoted_share > 0.5, _model_source(book, evidence, market)
    return Estimates(
        spreads=_at_prices(positions, market, ours, firm_price + accrued, book),
        ours=ours,
        source=sources.names(is_quoted, of_model),
        spread_source=sources.names(is_quoted, evidence.model.source),
        ranges=best_ranges(untraded, evidence.model, evidence.curve, sources, fading, latest, rules.range_bp),
        rests_on_curve=has_curve(model.curves) & ~rests_on_own_evidence(sources, fading, latest, levels),
        accrued=accrued,
        given_price=only_where(can_have_price, first_known(firm_price, our_price)),
        our_given_price=only_where(can_have_price, our_price),
        last_price=last_price,
        todays_price=only_where(sources.own & (last.age == 0), last_price),
        carried_price=np.where(
            book.can_be_priced, _carried_price(positions, market, evidence, fading) - accrued, last_price
        ),
        weights=_weights(evidence, sources, fading, np.where(fading.is_fitted & sources.own, "fit", of_model), stands),
    )


def _accrued(book: Book, evidence: Evidence) -> Floats:
    """A bond in default trades flat: its price, or its recovery, is all that its holder can count on."""
    given = np.nan_to_num(first_known(evidence.official.accrued, evidence.latest.accrued))
    cases = [evidence.credit.in_default, book.is_held & book.doubts.own_price_serves]
    return np.select(cases, [0, given], book.positions.accrued)


def _clean_price(evidence: Evidence, own: LastTrades, accrued: Floats) -> Floats:
    """Give a day's clean price, from its yield if it had none."""
    at_yield = dirty_price_from_continuous_yield(evidence.first_guess.flows, own.rate) - accrued
    return first_known(only_where(evidence.credit.in_default, own.flat_price), first_known(own.clean_price, at_yield))


def _carried_price(positions: Positions, market: Market, evidence: Evidence, fading: Fading) -> Floats:
    spreads = evidence.model_spreads.at(fading.carried)
    carried = price(evidence.first_guess, market, spreads)
    if (has_options := positions.has_options & ~positions.projected).any():
        carried[has_options] = price(positions, market.at_volatility(0), spreads)[has_options]
    return carried


def _with_options(positions: Positions, market: Market, faded: Spreads, sources: Sources) -> Floats:
    """Price the traded bonds that have options. A traded spread has the options in it, and the repricer's must not."""
    if not (has_options := sources.own & positions.has_options).any():
        return np.full(len(positions), np.nan)
    return only_where(has_options, price(positions, market.at_volatility(0), faded))


def _at_prices(positions: Positions, market: Market, spreads: Spreads, dirty_price: Floats, book: Book) -> Spreads:
    """Change the spreads of the bonds that have these prices to those that give them."""
    if np.isnan(dirty_price := only_where(book.can_be_priced, dirty_price)).all():
        return spreads
    own = implied(positions, market, spreads, dirty_price)
    return spreads.at(np.where(np.isnan(dirty_price), spreads.values, own.values))


def _model_source(book: Book, evidence: Evidence, market: Market) -> Objects:
    is_government = mapped(set(market.curves.governments).__contains__, evidence.choice.curve).astype(bool)
    is_government &= book.names.paper == GOVERNMENT
    return np.select([is_government, evidence.model.by_issuer], ["government", "issuer"], "curve").astype(object)


def _weights(evidence: Evidence, sources: Sources, fading: Fading, of_model: Objects, stands: Bools) -> Weights:
    """Share each estimate among the bond's days and the spread that lasts. A price that stands has only its day."""
    pieces, every = evidence.pieces, np.arange(len(sources))
    pieces = pieces.take((sources.own & ~stands)[pieces.bond])
    own_share = np.where(sources.own, np.where(stands, 1, fading.weight), 0)
    nothing, no_kind = np.zeros(len(sources)), no_remarks(len(sources))
    of_days = Weights(
        pieces.bond,
        pieces.entry,
        no_kind[pieces.bond],
        pieces.weight * own_share[pieces.bond],
        fading.latest[pieces.bond] + pieces.above_latest,
        pieces.move,
    )
    standing = Weights(every, evidence.latest.entry, no_kind, stands.astype(float), fading.latest, nothing)
    lasting = np.where(sources.own, fading.lasting, evidence.model_spreads.values)
    of_models = Weights(every, every * 0 - 1, of_model, (1 - own_share) * ~sources.recovery, lasting, nothing + np.nan)
    found = of_days.followed_by(standing).followed_by(of_models.take(~np.isnan(lasting)))
    found = found.take(found.weight > 0)
    return found.take(np.argsort(found.bond, kind="stable"))


def from_curves(book: Book, positions: Positions, market: Market, evidence: Evidence, settings: Settings) -> Estimates:
    """Give each bond the model's spread, whatever its own trades say, as `price_source = curve` asks."""
    model, spreads, of_model = evidence.model, evidence.model_spreads, _model_source(book, evidence, market)
    every, blank = np.arange(len(book)), np.full(len(book), np.nan)
    to_end = positions.expected(spreads.outlook(market)).ended(best_ends(positions, market, spreads))
    return Estimates(
        spreads=spreads,
        ours=spreads,
        source=of_model,
        spread_source=model.source,
        ranges=curve_ranges(
            to_end, positions.has_options, market, spreads, model, settings[ValuationSettings].range_bp
        ),
        rests_on_curve=np.ones(len(book), dtype=bool),
        accrued=positions.accrued,
        given_price=blank,
        our_given_price=blank,
        last_price=evidence.last.clean_price,
        todays_price=blank,
        carried_price=evidence.last.clean_price,
        weights=Weights(every, every * 0 - 1, of_model, np.ones(len(book)), spreads.values, blank),
    )
