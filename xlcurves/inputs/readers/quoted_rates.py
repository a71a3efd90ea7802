"""Rates that stand for prices by a rule of their own: bills' discount rates, and yields on business days."""

import re
from dataclasses import replace

import numpy as np

from xlcurves.arrays import Bools, Dates, Floats
from xlcurves.bonds.calendars import days_between
from xlcurves.bonds.day_counts import DayCount, counted_days
from xlcurves.inputs.loading.table import Table
from xlcurves.inputs.readers.bonds.facts import BondFacts
from xlcurves.inputs.readers.quotes import Quotes, quotes_discount
from xlcurves.inputs.values import conventions
from xlcurves.messages import listed
from xlcurves.messages.trades import Trading
from xlcurves.names.words import fold

_LONGEST_BILL = 371  # days: 53 weeks


def with_bills_priced(facts: BondFacts, quotes: Quotes, settlement: Dates) -> Quotes:
    """A discount rate d for n days gives the price 100 × (1 − d × n / 360), or / 365 on that day count.

    A valuer's yields are also called discount rates, so the words count only in a table of nothing but bills.
    """
    table = facts.table
    if "yield" not in table.columns or not quotes_discount(table):
        return quotes
    days = days_between(settlement, facts["maturity"].values)
    is_bill = (days <= _LONGEST_BILL) & ~(facts["coupon"].values > 0)
    if table.settings.yield_compounding != "discount" and not is_bill[~np.isnan(days)].all():
        if (used := ~np.isnan(quotes.given_yield)).any():
            table.doubt(Trading.DISCOUNT_READ_AS_YIELD(header=table.header("yield"), count=int(used.sum())))
        return quotes
    year = np.where(_day_counts(facts) == DayCount.ACTUAL_365, 365, 360)
    rows = is_bill & ~np.isnan(quotes.given_yield)
    if rows.any():
        facts.assume("coupon", np.where(rows, 0, np.nan))
        table.note(
            Trading.DISCOUNT_RATES(
                header=table.header("yield"), count=int(rows.sum()), days=listed(np.unique(year[rows]))
            )
        )
    return replace(
        quotes,
        clean_price=np.where(rows, 100 * (1 - quotes.given_yield * days / year), quotes.clean_price),
        given_yield=np.where(rows, np.nan, quotes.given_yield),
        published_yield=np.where(is_bill, np.nan, quotes.published_yield),
    )


def by_yield_without_coupon(table: Table, quotes: Quotes, bare: Bools) -> Quotes:
    """A price gives no yield without the bond's coupon, so the table's own yield stands for it."""
    rows = bare & ~np.isnan(quotes.published_yield) & np.isnan(quotes.given_yield)
    if not rows.any() or not table.settings.detect_conventions:
        return quotes
    table.note(Trading.YIELD_FOR_LACK_OF_COUPON(count=int(rows.sum())))
    blanked = {
        name: np.where(rows, np.nan, getattr(quotes, name))
        for name in ("clean_price", "dirty_price", "published_yield")
    }
    return replace(quotes, given_yield=np.where(rows, quotes.published_yield, quotes.given_yield), **blanked)  # type: ignore[arg-type]


def business_years(
    facts: BondFacts, quotes: Quotes, bare: Bools, settlement: Dates, holidays: tuple[str, ...]
) -> Floats:
    """The time to maturity of each bond of which only an effective yield on business days is known; otherwise NaN."""
    table, years = facts.table, np.full(len(bare), np.nan)
    rows = bare & ~np.isnan(quotes.given_yield)
    if not rows.any() or not table.settings.detect_conventions or table.settings.yield_compounding != "auto":
        return years
    header = table.header("yield")
    by_business_days = rows & ((_day_counts(facts) == DayCount.BUSINESS_252) | ("252" in header))
    if by_business_days.any():
        maturity, day_count = (
            facts["maturity"].values[by_business_days],
            np.full(by_business_days.sum(), DayCount.BUSINESS_252),
        )
        years[by_business_days] = counted_days(settlement[by_business_days], maturity, day_count, holidays) / 252
        table.note(Trading.YIELDS_ON_BUSINESS_DAYS(header=header))
    elif re.match(r"(?:taxa|tx)\b", fold(header)):
        table.doubt(Trading.YIELDS_MAY_BE_ON_BUSINESS_DAYS(header=header))
    return years


def _day_counts(facts: BondFacts) -> Floats:
    usual = conventions.day_count(facts.table.settings.day_count) or 0
    return np.asarray(np.nan_to_num(facts["day_count"].values, nan=usual))
