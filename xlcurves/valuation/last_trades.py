"""A bond's own trades and quotes: which of them count, and what its last day says."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from xlcurves.arrays import Bools, Dates, Floats, Ints, Objects, Record, first_known, only_where
from xlcurves.bonds.calendars import NO_DATE, years_after
from xlcurves.bonds.options import Ends
from xlcurves.bonds.positions import Outlook
from xlcurves.book.book import Book
from xlcurves.market.trades import Days, Trades, of_days


@dataclass(frozen=True)
class LastTrades(Record):
    """One day's figures for each bond. They are blank for a bond that has none."""

    entry: Ints  # among the days, or -1
    source: Objects  # of a quote
    date: Dates
    age: Floats  # days
    clean_price: Floats
    dirty_price: Floats
    flat_price: Floats
    accrued: Floats
    rate: Floats  # the continuous yield
    level: Floats
    is_stale: Bools


def bearing_on(book: Book, trades: Trades | None) -> Trades | None:
    """Keep the trades that have a yield or a margin; and the bare prices of quotes and of unusual holdings."""
    if trades is None or trades.has_yield.all():
        return trades
    unusual = book.names.key[~book.doubts.is_plain | book.doubts.own_price_serves]
    return trades.take(~np.isnan(trades.rate) | (trades.source != "") | pd.Index(trades.names.key).isin(unusual))


def last_of(book: Book, days: Days | None, recent_days: int, among: Bools | None = None) -> LastTrades:
    """Find each bond's last day, and on it a trade before a quote. A small one gives way to any that is recent."""
    entry = np.full(len(book), -1)
    if days is not None:
        rows = np.arange(len(days)) if among is None else np.flatnonzero(among)
        age = days.age[rows] + np.where(days.is_small[rows], recent_days + 0.5, 0)
        rows = rows[np.lexsort((days.source[rows] != "", age))]
        keys = pd.Index(days.names.key[rows])
        is_last = ~keys.duplicated()
        entry = np.append(rows[is_last], -1)[keys[is_last].get_indexer(pd.Index(book.names.key))]
    blanks = {"source": "", "date": NO_DATE, "is_stale": False}
    figures = ("age", "clean_price", "dirty_price", "flat_price", "accrued", "rate", "level")
    blanks |= dict.fromkeys(figures, np.nan)
    found = {name: of_days(days, entry, name, blank) for name, blank in blanks.items()}
    return _on_own_terms(LastTrades(entry, **found), book)


def _on_own_terms(last: LastTrades, book: Book) -> LastTrades:
    """Work out the yields of bonds that are not plain, since the trades may have lacked some of their terms."""
    doubts = book.doubts
    is_priced = ~np.isnan(last.clean_price) | (~np.isnan(last.dirty_price) & ~book.names.real)
    rows = (~doubts.is_plain | np.isnan(last.rate)) & book.can_be_priced & is_priced
    # With no payments to tell the accrued interest from, a dirty price stands for the clean one.
    clean = first_known(last.clean_price, only_where(doubts.own_price_serves, last.dirty_price))
    if not rows.any():
        return replace(last, clean_price=clean)
    days = np.where(rows, last.date, book.date)
    then = book.bonds.since(days).settle(days).expected(Outlook())
    clean = first_known(clean, only_where(rows, last.dirty_price - then.accrued))
    # The yield is carried on today's payments, so it must not be to an option that has since lapsed.
    live = then.exercises.take(years_after(days[then.exercises.buyer], then.exercises.times) > book.date)
    rate = Ends.at_price(then.flows, live, only_where(rows, clean + then.accrued)).figure
    return replace(last, clean_price=clean, rate=first_known(rate, last.rate))
