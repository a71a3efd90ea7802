"""The mistakes that give a wrong price. Prices are clean, per 100."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from xlcurves.arrays import Bools, Dates, Floats, Ints, Objects, first_known, mapped, only_where
from xlcurves.audit.client.causes import Mistake, is_downgraded, last_month, likeliest, old_ratings, unless_in_default
from xlcurves.audit.client.lines import Lines, OurWork
from xlcurves.bonds.calendars import A_DAY, NO_DATE
from xlcurves.bonds.yields import dirty_price_from_continuous_yield
from xlcurves.market.curves import has_curve
from xlcurves.messages.book.client import Causes
from xlcurves.pricing.repricer import price
from xlcurves.remarks import first_remark, remark

_SAME = 0.0051  # of two prices that have two decimals
_NEAR_MONTH_END = 10 * A_DAY


def causes_of_prices(rows: Bools, theirs: Floats, lines: Lines, work: OurWork) -> Objects:
    ours, lot = work.appraisal.prices.clean_price[lines.lot], lines.lot
    causes = likeliest(rows, theirs, ours, _mistakes(rows, theirs, lines, work), 1e-9)
    if (is_stale := rows & (theirs > ours) & is_downgraded(lines, work)).any():
        ratings = {"old": old_ratings(work)[lot], "new": work.book.names.rating[lot]}
        causes = first_remark(remark(is_stale, Causes.CAUSE_OLD_RATING, **ratings), causes)
    return unless_in_default(causes, rows & (theirs > 1.25 * ours), lines, work)


def _mistakes(rows: Bools, theirs: Floats, lines: Lines, work: OurWork) -> Iterator[Mistake]:
    """Those that copy a figure must give it exactly. Those that start from a sound price may be off as that may."""
    book, prices, lot = work.book, work.appraisal.prices.take(lines.lot), lines.lot
    yield Mistake(np.full(len(lines), 100.0), Causes.CAUSE_AT_PAR, within=_SAME)
    yield Mistake(book.lots.purchase_price[lot], Causes.CAUSE_AT_COST, within=_SAME)
    yield Mistake(lines.ours.amortised_cost / lines.money - prices.accrued, Causes.CAUSE_AT_AMORTISED_COST, within=0.02)
    nearest, day, at_month_end = _earlier_days(rows, theirs, lines, work)
    yield Mistake(nearest, Causes.CAUSE_OLD_PRICE, {"date": day}, _SAME)

    noise = np.maximum((prices.high_price - prices.low_price) / 2, _SAME)
    yield Mistake(prices.dirty_price, Causes.CAUSE_DIRTY_PRICE, within=noise)
    no_accrued = only_where(np.isnan(book.book_price[lot]), prices.clean_price - prices.accrued)
    yield Mistake(no_accrued, Causes.CAUSE_NO_ACCRUED, within=np.minimum(noise, np.abs(prices.accrued) / 10))
    then = {"date": last_month(book)}
    yield Mistake(at_month_end, Causes.CAUSE_OLD_PRICE, then, noise)
    yield Mistake(_last_months(rows, lines, work), Causes.CAUSE_OLD_PRICE, then, noise)

    old, names = old_ratings(work), book.names
    if (is_rerated := rows & (old[lot] != "")).any():
        curves = work.appraisal.market.curves.pick_all(replace(names, rating=old, rating_text=old))
        ratings = {"old": old[lot], "new": names.rating[lot]}
        for keeps_spread in (True, False):
            at_old = _on_curves(is_rerated, lines, work, curves, keeps_spread=keeps_spread)
            yield Mistake(at_old, Causes.CAUSE_OLD_RATING, ratings, 2 * noise)


def _earlier_days(rows: Bools, theirs: Floats, lines: Lines, work: OurWork) -> tuple[Floats, Dates, Floats]:
    """Give each bond's earlier price that is nearest to the client's, its day, and its price of last month's end."""
    appraisal, days, month_end = work.appraisal, work.appraisal.evidence.days, last_month(work.book)
    nearest, at_month_end, rate = np.full((3, len(lines)), np.nan)
    day = np.full(len(lines), NO_DATE)
    if days is None:
        return nearest, day, at_month_end
    wanted = pd.DataFrame({"line": np.flatnonzero(rows), "key": work.book.names.key[lines.lot[rows]]})
    earlier = pd.DataFrame({"entry": np.flatnonzero(days.age > 0), "key": days.names.key[days.age > 0]})
    line, entry = wanted.merge(earlier)[["line", "entry"]].to_numpy(dtype=np.int64).T

    best = _first_of_each(line, np.abs(days.clean_price[entry] - theirs[line]), days.age[entry])
    nearest[line[best]], day[line[best]] = days.clean_price[entry[best]], days.date[entry[best]]
    is_then = (days.date[entry] <= month_end) & (days.date[entry] > month_end - _NEAR_MONTH_END)
    line, entry = line[is_then], entry[is_then]
    last = _first_of_each(line, days.age[entry])
    at_month_end[line[last]], rate[line[last]] = (
        days.clean_price[entry[last]],
        only_where(days.has_yield, days.rate)[entry[last]],
    )
    at_yield = dirty_price_from_continuous_yield(appraisal.to_end.flows.take(lines.lot), rate)
    return nearest, day, first_known(at_month_end, at_yield - appraisal.prices.accrued[lines.lot])


def _first_of_each(group: Ints, *orders: np.ndarray) -> Ints:
    order = np.lexsort((*orders[::-1], group))
    return order[np.diff(group[order], prepend=-1) > 0]


def _last_months(rows: Bools, lines: Lines, work: OurWork) -> Floats:
    """Give our own price of the opening date; or with none, today's spread over last month's curve."""
    if then := work.opening:
        return (then.balances.fair_value / then.book.money - then.book.positions.accrued)[lines.lot]
    curves, day = work.appraisal.market.curves, last_month(work.book)
    earlier = mapped(lambda curve: curve and curves.on_day(curve, day), work.appraisal.prices.spreads.curves)
    return _on_curves(rows, lines, work, earlier, keeps_spread=True)


def _on_curves(rows: Bools, lines: Lines, work: OurWork, curves: Objects, *, keeps_spread: bool) -> Floats:
    appraisal, prices = work.appraisal, np.full(len(work.book), np.nan)
    lots = np.unique(lines.lot[rows & has_curve(curves)[lines.lot]])
    if lots.size:
        spreads = appraisal.prices.spreads.on(curves).take(lots)
        dirty = price(appraisal.positions.take(lots), appraisal.market, spreads if keeps_spread else spreads.at(0))
        prices[lots] = dirty - appraisal.prices.accrued[lots]
    return prices[lines.lot]
