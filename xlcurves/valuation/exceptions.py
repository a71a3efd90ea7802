"""What an auditor must look at, in one table, the largest first. A clean book gives none."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from xlcurves.messages import Message, joined
from xlcurves.messages.kinds import KindRemarks
from xlcurves.messages.valuation import Exceptions, HoldingWarnings, LevelReasons
from xlcurves.valuation.judgement import conflict_of, default_of, holdings_of, suspect_inputs
from xlcurves.valuation.settings import LevelSettings

_SAME_PRICE = 0.0005  # as messages round them


def exceptions(table: pd.DataFrame, materiality: Mapping[str, float], rules: LevelSettings) -> pd.DataFrame:
    """`materiality` is by currency_key, and "" is for all others. Each amount is money, and never negative."""
    rows = []
    # Whatever else can make an exception also leaves a message.
    signs = table[["message", "outside_tolerance", "floored", "borrowed", "curve_warning"]].to_numpy().astype(bool)
    for held in holdings_of(table[(table["own_days"] > 0) | np.asarray(signs.any(axis=1))]):
        least = materiality.get(str(held.currency_key), materiality.get("", 0))
        found = [*_of_any_size(held), *(each for each in _if_material(held, rules) if each[1] >= least)]
        rows += [(held.isin, message.code, message, amount, held.currency, held.row) for message, amount in found]
    listed = pd.DataFrame(rows, columns=["isin", "code", "message", "amount", "currency", "row"]).astype(
        {"amount": float}
    )
    return listed.sort_values(
        ["amount", "isin", "code"], ascending=[False, True, True], kind="stable", ignore_index=True
    )


def _of_any_size(held: Any) -> Iterator[tuple[Message, float]]:
    """These put the whole holding in question: its value, or else its book value, or else its face."""
    price = next((each for each in (held.dirty_price, held.book_price) if not np.isnan(each)), 100)
    face = held.face if np.isnan(held.outstanding_face) else held.outstanding_face
    whole = abs(price * face / 100)
    if np.isnan(held.fair_value):
        yield Exceptions.NOT_VALUED(why=held.message), whole
    if held.in_default:
        yield Exceptions.IN_DEFAULT(why=default_of(held)), whole
    if held.rating_conflict:
        yield Exceptions.RATING_CONFLICT(why=conflict_of(held)), whole
    if suspect := joined(suspect_inputs(held)):
        yield Exceptions.SUSPECT_INPUT(why=suspect), whole


def _if_material(held: Any, rules: LevelSettings) -> Iterator[tuple[Message, float]]:
    if np.isnan(held.fair_value):
        return
    if held.outside_tolerance:
        figures = {"book": held.book_price, "ours": held.clean_price, "tolerance": held.tolerance}
        message = Exceptions.OUTSIDE_TOLERANCE(bp=abs(held.cheap_bp), **figures)
        if np.isnan(held.price_per_bp):  # it has no yield to tell the difference in
            message = KindRemarks.BOOK_FAR_FROM_OWN_PRICE(cause=message, **figures)
        yield message, abs(held.difference_value)
    # A book that has followed the market since the trade is not far from it.
    gap = abs(held.book_price - held.last_price)
    is_far = held.own_days > 0 and min(gap, abs(held.book_price - held.carried_price)) > held.tolerance
    is_listed = held.outside_tolerance and abs(held.last_price - held.clean_price) < _SAME_PRICE
    if is_far and not is_listed:
        message = Exceptions.FAR_FROM_LAST_TRADE(book=held.book_price, price=held.last_price, date=held.last_trade)
        yield message, gap * abs(held.outstanding_face) / 100
    if not held.rests_on_curve:
        return
    uncertain = (held.high_value - held.low_value) / 2
    flags = {
        LevelReasons.LEVEL_EXTRAPOLATED: held.extrapolated,
        LevelReasons.LEVEL_FLOORED: held.floored,
        LevelReasons.LEVEL_BORROWED: held.borrowed,
    }
    weaknesses = joined((kind() for kind, holds in flags.items() if holds), "; ")
    if why := joined([weaknesses and Exceptions.WEAK_BECAUSE(why=weaknesses), held.curve_warning]):
        yield Exceptions.WEAK_CURVE(curve=held.curve, why=why), uncertain
    if held.curve_age > rules.curve_age_days:
        yield Exceptions.STALE_CURVE(why=HoldingWarnings.OLD_CURVE_USED(count=held.curve_age)), uncertain
