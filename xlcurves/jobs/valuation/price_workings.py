"""Each price from its evidence, step by step: a trade's price gives a spread, which is moved, and then weighed."""

import functools
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from xlcurves.arrays import BP, DAYS_A_YEAR, Bools, Dates, Floats, Ints, alike, first_known, only_where, placed
from xlcurves.bonds.calendars import NO_DATE
from xlcurves.bonds.flows import CashFlows
from xlcurves.bonds.yields import compounded, continuous_yield_from_dirty_price, dirty_price_from_continuous_yield
from xlcurves.jobs.valuation.tables import frame
from xlcurves.jobs.valuation.workings import discounted, payments_table
from xlcurves.market.trades import Days, of_days
from xlcurves.valuation.appraisal import Appraisal
from xlcurves.valuation.prices import Weights

_LEAST_WEIGHT, _MOST_PAYMENTS = 0.01, 50_000  # lighter days are listed without their payments


@dataclass(frozen=True)
class _Seen:
    """The payments that some days' buyers saw, and the spreads over today's curves that their prices give."""

    steps: Ints
    flows: CashFlows
    settlement: Dates
    accrued: Floats  # blank for a day that is worked from its yield
    dirty_price: Floats
    spread: Floats


def tables_of(appraisal: Appraisal) -> dict[str, pd.DataFrame]:
    """Lots of one bond at one price share a working."""
    book, prices = appraisal.book, appraisal.prices
    valued, working = np.flatnonzero(~np.isnan(appraisal.fair_value)), np.zeros(len(book), dtype=np.int64)
    valued = valued[np.lexsort((prices.clean_price[valued], book.names.key[valued]))]
    number, first = alike(
        book.names.key[valued], prices.clean_price[valued], prices.accrued[valued], prices.spreads.curves[valued]
    )
    working[valued] = number + 1
    steps = _steps(appraisal, valued[first])
    steps = steps.take(np.argsort(working[steps.bond], kind="stable"))
    seen = _seen(appraisal, steps)
    names = {"step": seen.steps + 1, "settlement_date": seen.settlement}
    return {
        "payments": payments_table(appraisal, working),
        "price_workings": _table(appraisal, steps, seen).assign(working=working[steps.bond]),
        "evidence_payments": discounted(
            appraisal, steps.bond[seen.steps], seen.flows, seen.settlement, seen.spread, **names
        ),
    }


def _steps(appraisal: Appraisal, lots: Ints) -> Weights:
    """A price that stands as it was given has one step. A bond's options add one to the weighing of its evidence."""
    prices, weights, evidence = appraisal.prices, appraisal.weights, appraisal.evidence
    given, weighed = lots[prices.is_given[lots]], lots[~prices.is_given[lots]]
    entry = np.select(
        [prices.source == "quote", prices.source == "recovery"], [evidence.last.entry, -1], evidence.latest.entry
    )
    entry = np.where(prices.source == "official", -1, entry)
    is_typed = (prices.spread_source == "holdings")[weights.bond] & (weights.entry < 0)
    weights = replace(weights, of_model=np.where(is_typed, "holdings", weights.of_model))
    for_options = appraisal.ends.figure - np.bincount(weights.bond, weights.weight * weights.spread, len(prices))
    with_options = weighed[(appraisal.positions.has_options & (np.abs(for_options) > 1e-12))[weighed]]

    def whole(own: Ints, entry: Ints, kind: np.ndarray, spread: Floats) -> Weights:
        return Weights(own, entry[own], kind[own], np.ones(len(own)), spread[own], np.full(len(own), np.nan))

    blank = np.full(len(prices), np.nan)
    standing = whole(given, entry, np.where(entry < 0, prices.source, ""), blank)
    options = whole(with_options, np.full(len(prices), -1), np.full(len(prices), "options", dtype=object), for_options)
    return weights.take(np.isin(weights.bond, weighed)).followed_by(standing).followed_by(options)


def _seen(appraisal: Appraisal, steps: Weights) -> _Seen:
    days, flows = appraisal.evidence.days, appraisal.to_end.flows
    is_worth_it = (
        of_days(days, steps.entry, "has_yield", False) & (steps.weight >= _LEAST_WEIGHT) & ~np.isnan(steps.spread)
    )
    rows = np.flatnonzero(is_worth_it)
    rows = rows[np.argsort(-steps.weight[rows], kind="stable")]
    rows = np.sort(rows[np.cumsum(flows.counts[steps.bond[rows]]) <= _MOST_PAYMENTS])
    if days is None or not rows.size:
        return _Seen(rows, flows.take(rows), np.full(0, NO_DATE), *np.zeros((3, 0)))
    lots, days = steps.bond[rows], days.take(steps.entry[rows])
    flows = flows.take(lots)
    flows = replace(flows, times=flows.times + flows.each(days.age / DAYS_A_YEAR))
    dirty_price = dirty_price_from_continuous_yield(flows, days.rate)
    by_price, as_bought, accrued = _as_bought(appraisal, lots, days)
    flows = flows.replaced(np.flatnonzero(by_price), as_bought.take(np.flatnonzero(by_price)))
    dirty_price = np.where(by_price, days.clean_price + accrued, dirty_price)
    zeros = appraisal.prices.spreads.take(lots).zeros(appraisal.market, flows.buyer, flows.times)
    spread = continuous_yield_from_dirty_price(flows.discounted(zeros), dirty_price)
    return _Seen(
        rows, flows, np.where(by_price, days.settlement, days.date), only_where(by_price, accrued), dirty_price, spread
    )


def _as_bought(appraisal: Appraisal, lots: Ints, days: Days) -> tuple[Bools, CashFlows, Floats]:
    """Settle each bond on its day. Its price serves if it then gives that day's yield, as one to a call doesn't."""
    then = appraisal.book.bonds.take(lots).since(days.settlement).settle(days.settlement, days_tried=0)
    rate = continuous_yield_from_dirty_price(then.flows, days.clean_price + then.accrued)
    return (np.abs(rate - days.rate) < BP) & ~then.projected & ~then.has_options, then.flows, then.accrued


def _table(appraisal: Appraisal, steps: Weights, seen: _Seen) -> pd.DataFrame:
    prices, lot, blank = appraisal.prices, steps.bond, np.full(len(steps), np.nan)
    column = functools.partial(of_days, appraisal.evidence.days, steps.entry)
    is_given, is_official = prices.is_given[lot], prices.source[lot] == "official"
    source = np.where(is_official, appraisal.evidence.official.source[lot], column("source", ""))
    kind = np.select([steps.entry < 0, source == ""], [steps.of_model, "trades"], "quote")
    dirty_price, accrued, spread = (
        placed(blank, seen.steps, own) for own in (seen.dirty_price, seen.accrued, seen.spread)
    )
    traded = first_known(spread, only_where(steps.entry >= 0, steps.spread - steps.move))
    return frame(
        isin=appraisal.book.names.isin[lot],
        evidence=kind,
        quoted_by=source,
        date=np.where(is_official, appraisal.evidence.official.date[lot], column("date", NO_DATE)),
        trade_row=column("row"),
        trades=only_where(kind == "trades", column("trades")),
        volume=column("volume"),
        effective_yield=only_where(column("has_yield", False), compounded(column("rate"), 1)),
        clean_price=np.where(is_given, prices.clean_price[lot], column("clean_price")),
        accrued=np.where(is_given, prices.accrued[lot], accrued),
        dirty_price=np.where(is_given, prices.dirty_price[lot], dirty_price),
        traded_spread_bp=traded / BP,
        price_at_spread=dirty_price,
        move_bp=steps.move / BP,
        ageing_bp=(steps.spread - steps.move - spread) / BP,
        spread_bp=steps.spread / BP,
        weight=steps.weight,
    )
