"""The likely cause of a wrong figure: of the usual mistakes, the one that would give most nearly that figure."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlcurves.arrays import DAYS_A_YEAR, Bools, Dates, Floats, Objects, only_where
from xlcurves.audit.client.lines import Lines, OurWork
from xlcurves.audit.client.scale import TENS
from xlcurves.bonds.calendars import A_DAY, NO_DATE, days_between
from xlcurves.bonds.day_counts import DayCount, year_fraction
from xlcurves.bonds.steps import day_keys
from xlcurves.book.book import Book
from xlcurves.book.ratings import grades_of, is_below
from xlcurves.messages.book.client import Causes
from xlcurves.names.keys import currency_key
from xlcurves.remarks import first_remark, no_remarks, only_for, remark

_DAY_COUNTS = {
    DayCount.ACTUAL_365: "act/365",
    DayCount.ACTUAL_360: "act/360",
    DayCount.US_30_360: "30/360",
    DayCount.EUROPEAN_30_360: "30E/360",
}


class Mistake(NamedTuple):
    gives: Floats
    cause: Causes
    values: Mapping[str, object] = {}
    within: Floats | float | None = None  # by default, a fiftieth of the difference


def likeliest(rows: Bools, book: Floats, ours: Floats, mistakes: Iterable[Mistake], slack: float) -> Objects:
    """Name the mistake that comes nearest to each of these rows' figures, if any comes near. The first wins a tie."""
    causes, gap = no_remarks(len(rows)), np.abs(book - ours)
    least = gap / 2
    for mistake in mistakes if rows.any() else ():
        miss = np.abs(book - mistake.gives)
        within = np.maximum(gap / 50, slack) if mistake.within is None else mistake.within
        if (is_nearer := rows & (miss <= within) & (miss < least)).any():
            causes = first_remark(remark(is_nearer, mistake.cause, **mistake.values), causes)
            least = np.where(is_nearer, miss - slack, least)
    return causes


def unless_in_default(causes: Objects, is_too_good: Bools, lines: Lines, work: OurWork) -> Objects:
    """A default that was not heeded spoils every figure, whatever else each may look like."""
    is_ignored = is_too_good & work.book.in_default[lines.lot]
    return first_remark(remark(is_ignored, Causes.CAUSE_DEFAULT_IGNORED), causes)


def slips(ours: Floats) -> Iterator[Mistake]:
    yield Mistake(0 * ours, Causes.CAUSE_NOT_BOOKED, within=0)
    for factor in TENS:
        yield Mistake(factor * ours, Causes.CAUSE_DECIMAL_POINT, within=np.abs(0.02 * factor * ours))


def of_accrued(lines: Lines, work: OurWork, slack: float) -> Iterator[Mistake]:
    book, ours = work.book, lines.ours.accrued
    yield from slips(ours)
    start, paid = _last_coupons(book)
    start, today = start[lines.lot], np.full(len(lines), book.date)
    since, stated = np.where(np.isnat(start), today, start), book.bonds.coupon
    years = {name: year_fraction(since, today, np.full(len(lines), count)) for count, name in _DAY_COUNTS.items()}
    # Payments may be given with no rate, or with no day count, so try each rate that ours could have come from.
    coupon = 100 * paid[lines.lot] * lines.money
    yearly = [coupon * book.positions.frequency[lines.lot], *(ours / own for own in years.values())]
    yearly += [] if stated is None else [100 * stated[lines.lot] * lines.money]
    for name, own in years.items():
        for amount in yearly:
            yield Mistake(amount * own, Causes.CAUSE_DAY_COUNT, {"name": name}, slack)
    daily = ours / days_between(start, today)
    for days in (-1, 1, -2, 2, -3, 3, -4, 4):
        yield Mistake(ours + days * daily, Causes.CAUSE_OTHER_DAY, {"date": book.date + days * A_DAY})
    day = last_month(book)
    then = book.on(np.full(len(book), day))
    yield Mistake(
        lines.total(then.positions.accrued * then.money * book.is_held), Causes.CAUSE_OTHER_DAY, {"date": day}
    )
    yield Mistake(ours + coupon, Causes.CAUSE_COUPON_NOT_CLEARED, {"date": start})


def last_month(book: Book) -> np.datetime64:
    """Give the opening date, or else the month end before."""
    return book.date.astype("datetime64[M]") - A_DAY if book.opening is None else book.opening


def _last_coupons(book: Book) -> tuple[Dates, Floats]:
    """Give the day from which each bond accrues, and any coupon of that day as a share of what it owes."""
    today = np.full(len(book), book.date)
    bonds = book.bonds.since(today - round(DAYS_A_YEAR + 1) * A_DAY)
    coupons, schedule = bonds.schedules.coupons, np.maximum(bonds.schedule, 0)
    if not len(bonds.schedules):
        return np.full(len(book), NO_DATE), np.full(len(book), np.nan)
    last = np.searchsorted(coupons.keys, day_keys(schedule, today), side="right") - 1
    has_paid = (last >= coupons.starts[schedule]) & (bonds.schedule >= 0)
    # With no coupon listed yet, the interest accrued is the next one's share of its period.
    share = book.positions.accrued / (100 * coupons.amounts[last + 1] / coupons.principal[last + 1])
    elapsed = np.round((coupons.days[last + 1] - today.astype(float)) * share / (1 - share))
    days = np.where(has_paid, coupons.days[last], only_where(np.abs(elapsed) < 1e4, today.astype(float) - elapsed))
    return days.astype("datetime64[D]"), only_where(has_paid, coupons.amounts[last] / bonds.owed(today))


def of_amortised_cost(lines: Lines, work: OurWork) -> Iterator[Mistake]:
    book, ours = work.book, lines.ours
    yield from slips(ours.amortised_cost)
    yield Mistake(ours.amortised_cost - ours.accrued, Causes.CAUSE_NO_ACCRUED)
    yield Mistake(100 * lines.money + ours.accrued, Causes.CAUSE_AT_PAR)
    if work.opening:
        then = lines.total(work.opening.balances.amortised_cost * book.is_held)
        yield Mistake(then, Causes.CAUSE_OTHER_DAY, {"date": book.opening})
    if work.closing:
        start, cost = work.closing.life.period.start, work.closing.life.cost
        price, end = cost / start.money - start.positions.accrued, book.positions.last_payment
        run = days_between(start.dates, np.full(len(book), book.date)) / days_between(start.dates, end)
        for cause, clean in ((Causes.CAUSE_AT_COST, price), (Causes.CAUSE_STRAIGHT_LINE, price + run * (100 - price))):
            yield Mistake(lines.total(np.where(book.is_held, clean * book.money, 0)) + ours.accrued, cause)
        yield Mistake(lines.total(cost * book.is_held), Causes.CAUSE_AT_COST)


def coupon_income(lines: Lines, work: OurWork) -> Floats:
    """Give the interest of the period as the coupons alone would make it."""
    if work.closing is None:
        return np.full(len(lines), np.nan)
    life, book = work.closing.life, work.closing.book
    first, last = book.on(book.first_days), life.period.last
    then, now = (np.where(each.repaid, 0, (100 + each.positions.accrued) * each.money) for each in (first, last))
    payments = life.period.payments
    received = payments.take(payments.date > book.first_days[payments.lot]).by_lot(len(book))
    return lines.total(np.where(book.first_days < book.last_days, received + now - then, 0))


def old_ratings(work: OurWork) -> Objects:
    """Give each lot's latest other grade: the client's own, or else that of the opening, or else of its purchase."""
    book, credit = work.book, work.appraisal.evidence.credit
    opening = work.opening.book.names.rating if work.opening else no_remarks(len(book))
    grades = (credit.stated, book.credit.overruled, opening, grades_of(book.credit.at_purchase))
    return first_remark(*(only_for(own != book.names.rating, own) for own in grades))


def is_downgraded(lines: Lines, work: OurWork) -> Bools:
    """Say where the client's own rating is better than the one that holds."""
    book, stated = work.book, work.appraisal.evidence.credit.stated
    return (is_below(book.names.rating, stated) | is_below(book.names.rating, book.credit.overruled))[lines.lot]


def of_allowance(lines: Lines, work: OurWork) -> Iterator[Mistake]:
    yield from slips(lines.ours.allowance)
    old, new = old_ratings(work), work.book.names.rating

    def total(by_lot: Floats) -> Floats:
        return lines.total(np.where(work.book.is_held, by_lot, 0))

    if (old != "").any():
        at_old = work.allowance_if(lambda book: replace(book, credit=replace(book.credit, rating=old)))
        yield Mistake(total(at_old), Causes.CAUSE_OLD_RATING, {"old": old[lines.lot], "new": new[lines.lot]})
    for stage in (1, 2):
        yield Mistake(total(_in_stage(work, stage)), Causes.CAUSE_OTHER_STAGE, {"stage": stage})


def _in_stage(work: OurWork, stage: float) -> Floats:
    return work.allowance_if(
        lambda book: replace(book, lots=replace(book.lots, stage=np.full(len(book), float(stage))))
    )


def of_exchange_rate(rate: Floats, currency: Objects, work: OurWork) -> Iterator[Mistake]:
    """Try each currency's earlier rates: the opening one first, and then whichever is nearest."""
    then, days = work.past_rates.on(currency, np.full(len(rate), last_month(work.book)))
    yield Mistake(then, Causes.CAUSE_OLD_EXCHANGE_RATE, {"date": days})
    for name in sorted(set(currency)):
        if (series := work.past_rates.series.get(currency_key(name))) and len(series.values):
            order = np.argsort(series.values, kind="stable")
            values = series.values[order]
            at = order[np.searchsorted((values[1:] + values[:-1]) / 2, rate)]
            gives = only_where(currency == name, series.values[at])
            yield Mistake(gives, Causes.CAUSE_OLD_EXCHANGE_RATE, {"date": series.dates[at]}, 1e-5 * rate)
