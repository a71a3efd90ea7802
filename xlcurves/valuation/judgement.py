"""Each valued holding's level and flags, and what to be wary of in it."""

import functools
import math
import re
from collections import namedtuple
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from xlcurves.arrays import BP
from xlcurves.messages import Message, Text
from xlcurves.messages.kinds import KindRemarks
from xlcurves.messages.valuation import HoldingWarnings, LevelReasons
from xlcurves.settings import Settings
from xlcurves.valuation.levels import Evidence, suggest_level
from xlcurves.valuation.portfolio import NO_CURVE
from xlcurves.valuation.settings import ExceptionSettings, LevelSettings, ValuationSettings

_WORDED = (
    "absent bare_call bare_put book_price borrowed carried_price caution cheap_bp chosen_level clean_price currency "
    "currency_key curve curve_age curve_warning cut_short difference_value dirty_price end end_date ends_at_option "
    "extrapolated face fair_value floating floored given_spread_bp has_issuers has_options high_value in_default "
    "index_ratio isin last_price last_trade last_trade_age level level_text low_value maturity message no_curve "
    "outside_tolerance outstanding_face owes_more_than_face own_days own_price_serves past_unlisted price_per_bp "
    "problem rating rating_conflict real remark rests_on_curve row sheet skips_coupon slip source spike_date "
    "spike_tenor spread_source stated_rating suggested_level tolerance traded_rating unnamed volatility_bp "
)


def holdings_of(table: pd.DataFrame) -> Iterator[Any]:
    """The judged table's rows, with only the columns that messages and exceptions read: all would be slow."""
    names = [name for name in _WORDED.split() if name in table]
    row = namedtuple("row", names)  # type: ignore[misc]
    columns = (
        table[name].to_numpy().astype("datetime64[D]") if table[name].dtype.kind == "M" else table[name]
        for name in names
    )
    return map(row._make, zip(*(column.tolist() for column in columns), strict=True))


def judged(table: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    rules = settings[LevelSettings]
    table = table.assign(given_spread_bp=table["spread"] / BP)
    valued = table["fair_value"].notna()
    seen = table[list(Evidence._fields)]
    # Many holdings have the same evidence, and so share one reason.
    identities = {name: np.fromiter(map(id, seen[name].to_numpy()), np.uint64) for name in ("curve_warning", "caution")}
    by_identity = seen.assign(**identities)
    alike = by_identity.groupby(list(Evidence._fields), dropna=False, sort=False).ngroup().where(valued, -1)
    firsts = alike[valued].drop_duplicates()
    rows = seen.loc[firsts.index].to_numpy(dtype=object).tolist()
    by_group = {group: suggest_level(Evidence(*row), rules) for group, row in zip(firsts, rows, strict=True)}
    suggested = [by_group.get(group, (np.nan, "")) for group in alike.tolist()]
    levels, reasons = zip(*suggested, strict=True)
    level = table["chosen_level"].fillna(pd.Series(levels)).where(valued)
    gap = table["difference_price"]
    tolerance = _tolerances(table, settings)
    outside = gap.abs() > tolerance
    # The verdict is read from the basis points beside it.
    in_bp = settings[ExceptionSettings].tolerance_bp
    off_market = (table["cheap_bp"].abs() > in_bp) | (table["price_per_bp"].isna() & outside) if in_bp else outside
    return table.assign(
        suggested_level=levels,
        level_reason=pd.Series(map(_reason, level.tolist(), levels, reasons), table.index, dtype=object),
        level_text=table["level"],
        level=level,
        quoted_value=((table["last_price"] + table["accrued"]) * table["outstanding_face"] / 100).where(level == 1),
        outside_tolerance=outside.astype(object).where(gap.notna(), None),
        tolerance=tolerance,
        verdict=np.select([off_market & (gap > 0), off_market & (gap < 0), gap.notna()], ["cheap", "rich", "fair"], ""),
    )


def _reason(chosen: float, suggested: float, why: Text) -> Text:
    return (
        LevelReasons.OVERRULED_REASON(chosen=chosen, level=suggested, why=why) if why and chosen != suggested else why
    )


def _tolerances(table: pd.DataFrame, settings: Settings) -> "pd.Series[float]":
    """Per 100. One in yield allows a long bond more than a short one."""
    limits = settings[ExceptionSettings]
    flat = pd.Series(float(settings[ValuationSettings].price_tolerance), table.index).where(table["fair_value"].notna())
    if limits.tolerance_bp:
        return (limits.tolerance_bp * table["price_per_bp"]).clip(lower=limits.min_tolerance).fillna(flat)
    return flat


@functools.lru_cache(maxsize=100)
def level_in(text: str) -> float:
    found = re.fullmatch(r"(?:l|n|level|n[ií]vel)? ?([123])", text, re.IGNORECASE)
    return int(found[1]) if found else np.nan


def warnings_of(held: Any, settings: ValuationSettings, rules: LevelSettings) -> Iterator[Message]:
    """For one row of the judged table."""
    yield from suspect_inputs(held)
    yield from _about_its_kind(held)
    if held.in_default:
        yield default_of(held)
    if held.rating_conflict:
        yield conflict_of(held)
    if held.rests_on_curve:
        yield from _about_its_curve(held, rules)
    if held.curve_warning and held.source != "quote" and (held.rests_on_curve or held.last_trade_age > 0):
        yield HoldingWarnings.CURVE_WAS_WARNED_OF(curve=held.curve, warning=held.curve_warning)
    if (
        held.curve == NO_CURVE
        and held.source == "own_trade"
        and held.last_trade_age > 0
        and not (held.in_default or held.problem or held.floating)
    ):
        yield HoldingWarnings.HELD_AT_LAST_YIELD()
    if held.chosen_level == 1 and held.source != "quote" and settings.price_source == "best":
        yield HoldingWarnings.LEVEL_1_WITHOUT_QUOTE()
    if held.own_days > 0 and abs(held.last_price - held.clean_price) > held.tolerance:
        yield HoldingWarnings.TRADED_AWAY(price=held.last_price, count=held.last_trade_age)
    if held.past_unlisted:
        yield HoldingWarnings.PAST_REPAYMENTS_UNLISTED()
    if held.skips_coupon:
        yield HoldingWarnings.HOLDING_SKIPS_COUPON()
    if held.cut_short:
        yield HoldingWarnings.HOLDING_CUT_SHORT()
    if held.owes_more_than_face:
        yield HoldingWarnings.OWES_MORE_THAN_FACE()
    if abs(held.given_spread_bp) > settings.spread_warning_bp:
        yield HoldingWarnings.WIDE_TYPED_SPREAD(most=settings.spread_warning_bp)
    if held.level_text and np.isnan(level_in(held.level_text)):
        yield HoldingWarnings.UNKNOWN_LEVEL(level=held.level_text)
    if held.level != held.suggested_level:
        yield HoldingWarnings.LEVEL_OVERRULED(level=held.suggested_level)


def _about_its_kind(held: Any) -> Iterator[Message]:
    if held.problem or held.in_default:
        return
    if held.remark:
        yield held.remark
    if held.real and held.index_ratio != 1:
        yield KindRemarks.MONEY_IS_INDEXED(ratio=held.index_ratio)
    if held.ends_at_option:
        yield KindRemarks.COUPONS_END_AT_OPTION(date=held.maturity)
    if held.has_options:
        kinds = {"call": KindRemarks.RUNS_TO_CALL, "put": KindRemarks.RUNS_TO_PUT}
        yield kinds.get(held.end, KindRemarks.RUNS_TO_MATURITY)(date=held.end_date, bp=held.volatility_bp)
    if held.bare_call and held.clean_price > 100:
        yield KindRemarks.CALLABLE_ABOVE_PAR()
    if held.bare_put and held.clean_price < 100:
        yield KindRemarks.PUTTABLE_BELOW_PAR()


def _about_its_curve(held: Any, rules: LevelSettings) -> Iterator[Message]:
    if held.curve_age > rules.curve_age_days:
        yield HoldingWarnings.OLD_CURVE_USED(count=held.curve_age)
    for key in held.unnamed:
        yield HoldingWarnings.TOOK_THE_ONLY_CURVE(key=key)
    if held.spread_source == "none" and held.has_issuers:
        yield HoldingWarnings.NO_ISSUER_SPREAD()
    if held.extrapolated:
        yield HoldingWarnings.EXTRAPOLATED_AT_MATURITY()


def suspect_inputs(held: Any) -> Iterator[Message]:
    if not math.isnan(held.spike_tenor) and held.source != "quote" and held.last_trade_age != 0:
        yield HoldingWarnings.SPIKE_IN_CURVE(curve=held.curve, tenor=held.spike_tenor)
    if held.spike_date:
        yield HoldingWarnings.SPIKE_IN_SCHEDULE(date=held.spike_date)
    if held.slip:
        yield held.slip
    if held.caution and not math.isnan(held.fair_value):
        yield held.caution


def default_of(held: Any) -> Message:
    kinds = {"": HoldingWarnings.DEFAULT_UNPRICED, "recovery": HoldingWarnings.DEFAULT_AT_RECOVERY}
    return kinds.get(held.source, HoldingWarnings.DEFAULT_AT_OWN_PRICE)(count=held.last_trade_age)


def conflict_of(held: Any) -> Message:
    return HoldingWarnings.RATINGS_DIFFER(stated=held.stated_rating, traded=held.traded_rating, used=held.rating)
