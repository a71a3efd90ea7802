"""A bond's own trades: which of them count, and what its last day of trading says."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from xlcurves.arrays import Dates, Floats, Objects, Record, first_known, only_where
from xlcurves.bonds.calendars import NO_DATE, years_after
from xlcurves.bonds.options import Ends
from xlcurves.bonds.positions import Outlook
from xlcurves.book.book import Book
from xlcurves.market.trades import Trades
from xlcurves.valuation.drift import drift, riskiness


@dataclass(frozen=True)
class LastTrades(Record):
    """The medians of each bond's last day of trading. They are blank for a bond that has not traded."""

    date: Dates
    age: Floats  # days
    clean_price: Floats
    dirty_price: Floats
    accrued: Floats
    rate: Floats  # the continuous yield
    drift: Floats  # nine yields in ten have wandered less than this from the market since then


def bearing_on(book: Book, trades: Trades | None) -> Trades | None:
    """Keep the trades that have a yield or a margin, and the bare prices of any holding that is not plain."""
    if trades is None or trades.has_yield.all():
        return trades
    unusual = book.names.key[~book.doubts.is_plain | book.doubts.own_price_serves]
    return trades.take(~np.isnan(trades.rate) | pd.Index(trades.names.key).isin(unusual))


def last_trades(book: Book, trades: Trades | None, assumed_drift: float) -> LastTrades:
    """Find each bond's last day of trading."""
    if trades is None:
        blank = np.full(len(book), np.nan)
        return LastTrades(np.full(len(book), NO_DATE), blank, blank, blank, blank, blank, blank)
    least_age = pd.Series(trades.age).groupby(trades.names.key).transform("min").to_numpy()
    day = trades.take(trades.age == least_age)

    def median(values: np.ndarray) -> Floats:
        return pd.Series(values, dtype=float).groupby(day.names.key).median().reindex(book.names.key).to_numpy()

    age = median(day.age)
    date = np.where(np.isnan(age), NO_DATE, book.date - np.nan_to_num(age).astype("timedelta64[D]"))
    peers = pd.Series(day.peers, dtype=object).groupby(day.names.key).last().reindex(book.names.key).to_numpy()
    drifts = _drifts(trades, peers, age, assumed_drift) * riskiness(book.names.rating, book.positions.remaining_life)
    prices = median(day.clean_price), median(day.dirty_price), median(day.accrued)
    return _on_own_terms(LastTrades(date, age, *prices, median(day.rate), drifts), book)


def _drifts(trades: Trades, peers: Objects, age: Floats, assumed: float) -> Floats:
    drifts = np.full(len(age), np.nan)
    for market in set(peers[~np.isnan(age)]):
        rows = peers == market
        drifts[rows] = drift(trades.take((trades.peers == market) & ~np.isnan(trades.rate)), age[rows], assumed)
    return drifts


def _on_own_terms(last: LastTrades, book: Book) -> LastTrades:
    """Work out the yields of bonds that are not plain, since the trades may have lacked some of their terms."""
    doubts = book.doubts
    is_priced = ~np.isnan(last.clean_price) | (~np.isnan(last.dirty_price) & ~book.names.real)
    rows = ~doubts.is_plain & book.can_be_priced & is_priced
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
