"""The IFRS 13 level that the evidence suggests. The judgement stays the user's."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from xlcurves.messages import Message, Text, joined
from xlcurves.messages.kinds import KindRemarks
from xlcurves.messages.valuation import LevelReasons
from xlcurves.valuation.settings import LevelSettings


class Evidence(NamedTuple):
    """What is known of one holding. A count or age is NaN, and a flag is None, where nothing was given to tell."""

    own_days: float  # on which the bond itself has recent trades
    last_trade_age: float
    last_price: float
    near_bonds: float
    curve_age: float
    extrapolated: bool | None
    floored: bool | None
    borrowed: bool | None
    given_spread_bp: float
    curve_warning: Text
    source: str
    rests_on_curve: bool
    caution: Text = ""  # how its payments are not known in full


def is_active(own_days: Any, last_trade_age: Any, rules: LevelSettings) -> Any:
    """The rule for Level 1, for one holding or a column of them."""
    return (own_days >= rules.active_days) & (last_trade_age <= rules.quote_age_days)


def suggest_level(seen: Evidence, rules: LevelSettings) -> tuple[int, Message]:
    if is_active(seen.own_days, seen.last_trade_age, rules):
        kind = LevelReasons.QUOTE_TAKEN if seen.source == "quote" else LevelReasons.ACTIVELY_TRADED
        return 1, kind(days=seen.own_days, window=rules.evidence_days, price=seen.last_price)
    if seen.source == "recovery":
        return 3, LevelReasons.UNOBSERVABLE_INPUT(cause=LevelReasons.LEVEL_RECOVERY())
    if not seen.rests_on_curve and not seen.own_days:
        return 3, LevelReasons.UNOBSERVABLE_INPUT(cause=LevelReasons.LEVEL_OLD_TRADE(count=seen.last_trade_age))
    if seen.rests_on_curve and (unobservable := joined(_unobservable(seen, rules), "; ")):
        return 3, LevelReasons.UNOBSERVABLE_INPUT(cause=unobservable)
    if math.isnan(seen.own_days):
        return 2, LevelReasons.FITTED_CURVE_PASSES()
    comparables = LevelReasons.COMPARABLES_TRADED(count=seen.near_bonds)
    if seen.own_days and seen.last_trade_age == 0:
        return 2, LevelReasons.OBSERVABLE_TRADED_THAT_DAY(comparables=comparables)
    if seen.own_days:
        return 2, LevelReasons.OBSERVABLE_WITH_OWN_TRADE(count=seen.last_trade_age, comparables=comparables)
    return 2, LevelReasons.OBSERVABLE_INPUTS(comparables=comparables)


def _unobservable(seen: Evidence, rules: LevelSettings) -> Iterator[Message]:
    if seen.caution:
        yield KindRemarks.LEVEL_TERMS_LACKING()
    if seen.extrapolated and rules.extrapolated_is_level_3:
        yield LevelReasons.LEVEL_EXTRAPOLATED()
    if seen.floored and rules.floored_is_level_3:
        yield LevelReasons.LEVEL_FLOORED()
    if seen.borrowed and rules.borrowed_is_level_3:
        yield LevelReasons.LEVEL_BORROWED()
    if seen.curve_warning and rules.warned_is_level_3 and not (seen.extrapolated or seen.floored or seen.borrowed):
        yield LevelReasons.LEVEL_WARNED()
    if seen.curve_age > rules.curve_age_days:
        yield LevelReasons.LEVEL_OLD_CURVE(count=seen.curve_age)
    if abs(seen.given_spread_bp) > rules.given_spread_bp + 1e-9:
        yield LevelReasons.LEVEL_TYPED_SPREAD(spread=seen.given_spread_bp)
    if seen.own_days == 0 and seen.near_bonds < rules.near_bonds:
        yield LevelReasons.LEVEL_FEW_COMPARABLES(count=seen.near_bonds)
    if math.isnan(seen.own_days) and seen.extrapolated is None:
        yield LevelReasons.LEVEL_NO_EVIDENCE()
