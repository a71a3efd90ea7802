"""The IFRS 13 level that the evidence suggests. The judgement stays the user's."""

from dataclasses import dataclass

import numpy as np

from xlcurves.arrays import BP, Bools, Floats, Objects, Record, first_known, only_where
from xlcurves.book.lots import Judgements
from xlcurves.messages.kinds import KindRemarks
from xlcurves.messages.valuation import LevelReasons
from xlcurves.remarks import all_remarks, first_remark, has_remark, only_for, remark
from xlcurves.valuation.comparables import Activity
from xlcurves.valuation.curve_choice import CurveFacts
from xlcurves.valuation.evidence import Evidence
from xlcurves.valuation.prices import Prices
from xlcurves.valuation.settings import LevelSettings


@dataclass(frozen=True)
class Levels(Record):
    """They are blank for a bond with no value."""

    level: Floats
    suggested: Floats
    reason: Objects


def is_active(activity: Activity, last_trade_age: Floats, rules: LevelSettings) -> Bools:
    """Say which bonds trade often enough, and lately enough, for Level 1."""
    return (activity.active_days >= rules.active_days) & (last_trade_age <= rules.quote_age_days)


def levels_of(
    prices: Prices, evidence: Evidence, judgements: Judgements, has_caution: Bools, rules: LevelSettings
) -> Levels:
    """Suggest each bond's level, with the reason, and take the user's own where there is one."""
    curve, activity, age, latest = evidence.curve, evidence.activity, evidence.last.age, evidence.latest
    is_official, is_quote = prices.source == "official", prices.source == "quote"
    active = is_active(activity, age, rules) & ~is_official
    # Others' prices are never Level 1, and are no better than the level that their source gave them.
    is_quoted = is_official | ((prices.source == "indicative") & (latest.age <= rules.evidence_days))
    quoted = evidence.last_quote.replaced(np.flatnonzero(is_official), evidence.official.take(is_official))
    is_old = ~prices.rests_on_curve & ~is_quoted & (np.where(is_quote, age, latest.age) > rules.evidence_days)
    traded = {"days": activity.active_days, "window": rules.evidence_days, "price": prices.last_price}
    unobservable = first_remark(
        remark(prices.source == "recovery", LevelReasons.LEVEL_RECOVERY),
        remark(is_quoted & (quoted.level == 3), LevelReasons.LEVEL_OF_ITS_SOURCE),
        remark(is_old, LevelReasons.LEVEL_OLD_TRADE, count=latest.age),
        only_for(prices.rests_on_curve, _weaknesses(curve, activity, judgements.spread, has_caution, rules)),
    )
    why = first_remark(
        remark(active & is_quote, LevelReasons.QUOTE_TAKEN, **traded),
        remark(active & ~is_quote, LevelReasons.ACTIVELY_TRADED, **traded),
        remark(has_remark(unobservable), LevelReasons.UNOBSERVABLE_INPUT, cause=unobservable),
        remark(is_quoted, LevelReasons.OBSERVABLE_QUOTE, source=quoted.source, date=quoted.date),
        _observable(activity, age),
    )
    suggested = only_where(prices.is_valued, np.select([active, has_remark(unobservable)], [1.0, 3.0], 2.0))
    level = only_where(prices.is_valued, first_known(judgements.level, suggested))
    is_overruled = prices.is_valued & (level != suggested)
    overruled = remark(is_overruled, LevelReasons.OVERRULED_REASON, chosen=level, level=suggested, why=why)
    return Levels(level, suggested, first_remark(overruled, only_for(prices.is_valued, why)))


def _weaknesses(
    curve: CurveFacts, activity: Activity, typed_spread: Floats, has_caution: Bools, rules: LevelSettings
) -> Objects:
    """List what is unobservable in a price that rests on its curve."""
    extrapolated, floored, borrowed = (flag == 1 for flag in (curve.extrapolated, curve.floored, curve.borrowed))
    only_warned = has_remark(curve.warning) & ~(extrapolated | floored | borrowed)
    is_alone = (activity.own_days == 0) & (activity.near_bonds < rules.near_bonds)
    typed_bp = typed_spread / BP
    return all_remarks(
        remark(has_caution, KindRemarks.LEVEL_TERMS_LACKING),
        remark(extrapolated & rules.extrapolated_is_level_3, LevelReasons.LEVEL_EXTRAPOLATED),
        remark(floored & rules.floored_is_level_3, LevelReasons.LEVEL_FLOORED),
        remark(borrowed & rules.borrowed_is_level_3, LevelReasons.LEVEL_BORROWED),
        remark(only_warned & rules.warned_is_level_3, LevelReasons.LEVEL_WARNED),
        remark(curve.age > rules.curve_age_days, LevelReasons.LEVEL_OLD_CURVE, count=curve.age),
        remark(np.abs(typed_bp) > rules.given_spread_bp + 1e-9, LevelReasons.LEVEL_TYPED_SPREAD, spread=typed_bp),
        remark(is_alone, LevelReasons.LEVEL_FEW_COMPARABLES, count=activity.near_bonds),
        remark(np.isnan(activity.own_days) & np.isnan(curve.extrapolated), LevelReasons.LEVEL_NO_EVIDENCE),
        separator="; ",
    )


def _observable(activity: Activity, age: Floats) -> Objects:
    """Say what each bond's Level 2 would rest on."""
    has_trades, traded = ~np.isnan(activity.own_days), activity.own_days > 0
    near = remark(has_trades, LevelReasons.COMPARABLES_TRADED, count=activity.near_bonds)
    return first_remark(
        remark(~has_trades, LevelReasons.FITTED_CURVE_PASSES),
        remark(traded & (age == 0), LevelReasons.OBSERVABLE_TRADED_THAT_DAY, comparables=near),
        remark(traded, LevelReasons.OBSERVABLE_WITH_OWN_TRADE, count=age, comparables=near),
        remark(has_trades, LevelReasons.OBSERVABLE_INPUTS, comparables=near),
    )
