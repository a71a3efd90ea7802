"""Gathering what the market says of each bond of a book."""

import functools
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np
import pandas as pd

from xlcurves.arrays import Record, only_where
from xlcurves.bonds.positions import Positions
from xlcurves.book.book import Book
from xlcurves.fitting.ratings.model import ScreenSettings
from xlcurves.fitting.ratings.validation import ValidationSettings
from xlcurves.market.curves import has_curve
from xlcurves.market.market import Market
from xlcurves.market.trades import Days, Trades
from xlcurves.pricing.spreads import Spreads
from xlcurves.settings import Settings
from xlcurves.valuation.comparables import Activity, activity_of
from xlcurves.valuation.credit import Credit, completed
from xlcurves.valuation.curve_choice import CurveChoice, CurveFacts, choose_curves, curve_facts, one_spelling
from xlcurves.valuation.following import OwnEvidence, Pieces, own_evidence
from xlcurves.valuation.hierarchy import to_first_guess
from xlcurves.valuation.known_spreads import ModelSpreads, OwnSpreads, model_spreads, own_spreads, scatter_about
from xlcurves.valuation.last_trades import LastTrades, bearing_on, last_of
from xlcurves.valuation.margins import with_margins
from xlcurves.valuation.settings import LevelSettings, ValuationSettings

Entries = TypeVar("Entries", bound=Record)


@dataclass(frozen=True)
class Evidence:
    """All that the market says of each bond."""

    trades: Trades | None  # those that bear on the book
    days: Days | None  # of those trades, and of the quotes
    credit: Credit
    last: LastTrades
    latest: LastTrades  # the same, or a quote that is later
    last_quote: LastTrades
    official: LastTrades
    activity: Activity
    choice: CurveChoice
    curve: CurveFacts
    model: ModelSpreads
    own: OwnSpreads
    weighed: OwnEvidence
    pieces: Pieces
    first_guess: Positions  # its payments, projected, to the end that the evidence suggests

    @property
    def model_spreads(self) -> Spreads:
        """The spreads of the model's prices. A bond with no curve has none."""
        return self.choice.spreads(only_where(has_curve(self.choice.curve), self.model.spread))


def gather(book: Book, market: Market, settings: Settings) -> tuple[Book, Positions, Evidence]:
    """Find each bond's trades, quotes, curve and known spreads. The book comes back with its blank names filled."""
    rules, typed, recent_days = (
        settings[ValuationSettings],
        book.judgements.spread,
        settings[LevelSettings].evidence_days,
    )
    is_best = rules.price_source == "best"
    trades, quotes, official = (bearing_on(book, each) for each in (market.trades, market.quotes, market.official))
    trades = _with_more_bonds(trades, market.government_trades)
    see_defaults = is_best or settings[ScreenSettings].screen_inputs
    every = _in_turn([each for each in (official, quotes, trades) if each is not None])
    named = None if every is None else every.names.take(np.argsort(-every.age, kind="stable"))
    names, credit = completed(book.names, named, book.credit, take_lower=is_best, see_defaults=see_defaults)
    book = book.with_defaults(credit.in_default)
    # Nobody calls a bond in default, honours its put or resets its coupon; and no curve prices it.
    is_sound = book.can_be_priced & ~credit.in_default
    positions, choice = (
        book.positions.unconditional(~is_sound),
        choose_curves(names, is_sound, ~np.isnan(typed), market.curves),
    )
    model = model_spreads(names, credit.traded_issuer, typed, positions.remaining_life, choice.curve, market)
    if is_best:
        model = replace(model, scatter=scatter_about(choice.curve, market, settings[ValidationSettings].min_held_out))
    book = replace(book, names=replace(names, currency=one_spelling(names, choice.curve)))

    days = _in_turn([Days.of(each.take(~each.is_stale)) for each in (trades, quotes) if each is not None and len(each)])
    last = latest = last_of(book, days, recent_days, days.source == "" if days else None)
    last_quote = last_of(book, days if quotes else None, recent_days, days.source != "" if days else None)
    if quotes:
        latest = last_of(book, days, recent_days)
    own = own_spreads(names.isin, typed, latest, positions.remaining_life, choice.curve, market)
    choice, model, own = with_margins(book, positions, market, latest, choice, model, own)
    weighed, pieces = own_evidence(days if is_best else None, latest, own, market.curves, rules.range_bp)
    first_guess = to_first_guess(positions, market, choice.spreads(model.spread), latest)
    evidence = Evidence(
        trades=trades,
        days=days,
        credit=credit,
        last=last,
        latest=latest,
        last_quote=last_quote,
        official=last_of(book, Days.of(official) if official else None, recent_days),
        activity=activity_of(book, trades, settings[LevelSettings]),
        choice=choice,
        curve=curve_facts(choice.curve, first_guess, market.curves, settings),
        model=model,
        own=own,
        weighed=weighed,
        pieces=pieces,
        first_guess=first_guess,
    )
    return book, positions, evidence


def _with_more_bonds(trades: Trades | None, others: Trades | None) -> Trades | None:
    if trades is None or others is None:
        return others if trades is None else trades
    return trades.followed_by(others.take(~pd.Index(others.names.key).isin(trades.names.key)))


def _in_turn(records: list[Entries]) -> Entries | None:
    return functools.reduce(lambda first, second: first.followed_by(second), records) if records else None
