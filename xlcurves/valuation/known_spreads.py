"""What the market says of each bond's spread over its curve, before the bond's last trade is weighed."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from xlcurves.arrays import Bools, Floats, Objects, Record, alike, first_known, mapped, only_where
from xlcurves.curves.curve import or_par_bonds
from xlcurves.fitting.ratings.prediction import ninety_percent, yields_at
from xlcurves.market.curves import by_curve, has_curve, no_curves, read_off, zeros_at
from xlcurves.market.fitted import FittedSpreads
from xlcurves.market.market import Market
from xlcurves.market.names import Names
from xlcurves.valuation.last_trades import LastTrades

_SCATTER_DAYS = 90


@dataclass(frozen=True)
class ModelSpreads(Record):
    """The spread of a bond that has not traded. Each width is half of a 90% interval, in yield."""

    spread: Floats
    source: Objects  # holdings, issuer, margins or none
    issuer_half_width: Floats  # 0 unless the spread is its issuer's
    held_out: Floats  # the error that nine in ten stay within, in a validation
    scatter: Floats  # of the market's bonds about its curve

    @property
    def by_issuer(self) -> Bools:
        return np.asarray(self.source == "issuer")


@dataclass(frozen=True)
class OwnSpreads(Record):
    """What is known of the spread of a bond that has traded."""

    fitted: Floats  # by a pooled fit, for this very bond
    half_width: Floats
    move: Floats  # since its latest day: its issuer's in that fit, or else its curve's; NaN if neither is known
    is_over_government: Bools  # that move leaves out the government's
    at_traded_margin: Floats  # the spread that keeps the margin of its last trade, for a bond that is quoted so


def model_spreads(
    names: Names, traded_issuer: Objects, typed: Floats, lives: Floats, curves: Objects, market: Market
) -> ModelSpreads:
    """Take each bond's typed spread; or else its issuer's at the bond's life; or else none."""
    issuer, half_width = _issuer_spreads(names, traded_issuer, lives, curves, market.fitted)
    by_issuer, rows = np.isnan(typed) & ~np.isnan(issuer), has_curve(curves)
    held_out = np.full(len(names), np.nan)
    held_out[rows] = mapped(
        market.fitted.held_out_error, curves[rows], names.curve_currency[rows], names.rating[rows], by_issuer[rows]
    )
    return ModelSpreads(
        spread=np.where(by_issuer, issuer, np.nan_to_num(typed)),
        source=np.select([by_issuer, ~np.isnan(typed)], ["issuer", "holdings"], "none").astype(object),
        issuer_half_width=np.where(by_issuer, half_width, 0),
        held_out=held_out,
        scatter=np.full(len(names), np.nan),
    )


def _issuer_spreads(
    names: Names, other_spelling: Objects, lives: Floats, curves: Objects, fitted: FittedSpreads
) -> tuple[Floats, Floats]:
    """Give each issuer's spread and half-width. A life of NaN gives its mean over the tenors."""
    spread, half_width = np.full((2, len(names)), np.nan)
    if not fitted.issuers:
        return spread, half_width
    columns = (curves, names.curve_currency, names.rating, names.issuer, other_spelling)
    group, examples = alike(*columns)
    for number, at in enumerate(examples.tolist()):
        if curves[at] is not None:
            rows = np.flatnonzero(group == number)
            effect, shape = fitted.of_issuer(*(column[at] for column in columns))
            spread[rows] = effect.spread + (np.where(lives[rows] > 0, shape.at(lives[rows]), 0) if shape else 0)
            half_width[rows] = np.nan_to_num(effect.half_width)
    return spread, half_width


def own_spreads(
    isin: Objects, typed: Floats, latest: LastTrades, lives: Floats, curves: Objects, market: Market
) -> OwnSpreads:
    """Look up each traded bond in a pooled fit; or else see how its curve has moved since its latest day."""
    size = len(isin)
    fitted, half_width, move, at_traded_margin = np.full((4, size), np.nan)
    earlier, (number, examples) = no_curves(size), alike(curves, isin, latest.date)
    for at in examples[has_curve(curves[examples]) & ~np.isnat(latest.date[examples])].tolist():
        curve, day = curves[at], latest.date[at]
        if (effect := market.fitted.of_bond(curve, isin[at])) is None:
            then = market.curves.on_day(curve, day)
            earlier[at] = None if then is curve else then
        else:
            fitted[at], half_width[at] = effect.spread, effect.half_width
            # The fit's own move brings a trade that it saw to its date. It saw no quote, and no later trade.
            if not latest.source[at] and (curve.as_of is None or day <= curve.as_of):
                move[at] = effect.move
    fitted, half_width, move = (each[examples[number]] for each in (fitted, half_width, move))
    return OwnSpreads(
        fitted=only_where(np.isnan(typed), fitted),  # a typed spread comes first
        half_width=half_width,
        move=first_known(move, zeros_at(curves, lives) - zeros_at(earlier[examples[number]], lives)),
        is_over_government=~np.isnan(move) & mapped(market.is_fitted_over_government, curves).astype(bool),
        at_traded_margin=at_traded_margin,
    )


def scatter_about(curves: Objects, market: Market, fewest: int) -> Floats:
    """Find the distance from each curve within which nine in ten of its bonds last traded.

    It is NaN if they are few, or if the curve's own fit gives a range.
    """
    scatter = np.full(len(curves), np.nan)
    wanted = {curve: rows for curve, rows in by_curve(curves) if "bond_range_bp" not in curve.columns}
    if market.trades is None or not wanted:
        return scatter
    recent = market.trades.take(market.trades.has_yield & (market.trades.age <= _SCATTER_DAYS))
    last = recent.take(~pd.Index(recent.names.key).duplicated(keep="last"))
    their_curves, no_lives = market.curves.pick_all(last.names), np.full(len(last), np.nan)
    spreads = np.nan_to_num(_issuer_spreads(last.names, last.names.issuer, no_lives, their_curves, market.fitted)[0])
    flows = or_par_bonds(last.input_flows.take(last.place), last.tenor, last.rate, 1)
    misses = last.rate - yields_at(flows, read_off(their_curves, flows.buyer, flows.times) + flows.each(spreads))
    for curve, theirs in by_curve(their_curves):
        if curve in wanted and len(theirs) >= fewest:
            scatter[wanted[curve]] = ninety_percent(misses[theirs])
    return scatter
