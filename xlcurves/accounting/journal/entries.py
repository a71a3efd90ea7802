"""Double entry, by lot, in whole cents of the reporting currency.

Each deal and payment is entered at its day's rate, and interest at the period's average (IAS 21.21 and 22). What then
stands between the entries and a closing balance is its exchange difference, or else a rounding.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from xlcurves.accounting.balances import Balances
from xlcurves.accounting.ledger import Stretch
from xlcurves.arrays import Bools, Dates, Floats, Ints, Objects, Record, alike, mapped
from xlcurves.bonds.calendars import A_DAY, NO_DATE
from xlcurves.book.book import Book
from xlcurves.book.cash import Cash
from xlcurves.columns.accounts import ENTRIES
from xlcurves.errors import InputError
from xlcurves.market.exchange_rates import FRESH_FOR, ExchangeRates
from xlcurves.messages.book.accounts import Exchanging
from xlcurves.names.keys import currency_key
from xlcurves.names.words import fold

# A FVOCI lot's allowance is kept apart from the rest of its reserve until the end, when it joins it (IFRS 9.5.5.2).
INVESTMENT, ALLOWANCE, CASH, PAYABLE, INTEREST, FAIR_VALUE, REALISED, IMPAIRMENT, EXCHANGE, OCI = range(10)
_NOTHING = 1e-7  # of money


def cents(money: Floats) -> Floats:
    """Round half away from zero, whatever noise an amount has in its last digits."""
    return np.asarray(np.trunc(np.round(money * 100, 4) + np.copysign(0.5, money)) + 0.0)


@dataclass(frozen=True)
class Posted(Record):
    """Each lot's balances as the journal has them, with credits negative."""

    investment: Floats
    allowance: Floats
    payable: Floats
    reserve: Floats


@dataclass(frozen=True)
class Lines(Record):
    """Each is a debit to one account and an equal credit to another."""

    lot: Ints
    date: Dates
    entry: Ints
    debited: Ints
    credited: Ints
    amount: Floats

    def balance(self, account: int, lots: int) -> Floats:
        signs = (self.debited == account).astype(float) - (self.credited == account)
        return np.bincount(self.lot, np.where(signs == 0, 0, signs * self.amount), lots).astype(float)


class Journal:
    """Enters a book's movements. The parts of one purchase are one lot here."""

    def __init__(self, book: Book, rates: ExchangeRates) -> None:
        self.book, self.rates = book, rates
        self.lot, self.first = alike(book.names.key, book.lots.classification, mapped(fold, book.lots.name))
        self.classification, self.currency = book.lots.classification[self.first], book.names.currency[self.first]
        self.old_rates: set[tuple[str, np.datetime64]] = set()  # the days that had to take one from long before

    def __len__(self) -> int:
        return len(self.first)

    def by_lot(self, amounts: Floats) -> Floats:
        return np.bincount(self.lot, amounts, len(self)).astype(float)

    def unit(self, currency: Objects) -> Objects:
        """Give the currency that each lot's entries are in."""
        return np.full(len(currency), self.rates.reporting, dtype=object) if self.rates.reporting else currency

    def closing_rates(self, date: np.datetime64, needed: Bools) -> Floats:
        """Give each part's rate at a month end. One that needs it must have a fresh one."""
        days = np.full(len(self.book), date)
        rates, since = self.rates.on(self.book.names.currency, days)
        lacks = needed & ~(since >= date - FRESH_FOR)
        self._refuse(np.flatnonzero(lacks), days[lacks])
        return np.nan_to_num(rates, nan=1)

    def posted(self, balances: Balances, date: np.datetime64) -> Posted:
        rate = self.closing_rates(date, balances.is_held | (np.abs(balances.payable) > 0))[self.first]
        own = balances.amortised_cost, balances.fair_value, balances.allowance, balances.payable
        gross, fair_value, allowance, payable = (cents(self.by_lot(amounts) * rate) for amounts in own)
        investment = np.where(self.classification == "AC", gross, fair_value)
        return Posted(investment, -allowance, -payable, np.where(self.classification == "FVOCI", gross - fair_value, 0))

    def lines(self, stretch: Stretch) -> pd.DataFrame:
        """Enter a stretch: a row for each lot, day, kind of entry and account, with credits negative."""
        lines = _joined(list(self._of_deals(stretch)) + list(self._of_the_period(stretch)))
        number, first = _groups(lines.lot, lines.date, lines.entry, lines.debited, lines.credited)
        lines = replace(lines.take(first), amount=cents(np.bincount(number, lines.amount, len(first)).astype(float)))
        lines = self._closed(lines, stretch)

        lot, date, entry = np.tile(lines.lot, 2), np.tile(lines.date, 2), np.tile(lines.entry, 2)
        account = np.concatenate([lines.debited, lines.credited])
        account[(account == ALLOWANCE) & (self.classification[lot] == "FVOCI")] = OCI
        number, first = _groups(lot, date, entry, account)
        amount = np.bincount(number, np.concatenate([lines.amount, -lines.amount]), len(first))
        first, amount = first[amount != 0], amount[amount != 0]
        table = {"number": lot[first], "date": date[first], "entry": entry[first], "account": account[first]}
        return pd.DataFrame(table | {"amount": amount, "month_end": np.full(len(first), stretch.closing)})

    def _of_deals(self, stretch: Stretch) -> Iterator[Lines]:
        lots, moved = self.book.lots, stretch.movement
        # A deal is entered on its trade date. What its settlement corrects is entered then.
        earliest = NO_DATE if stretch.opening is None else stretch.opening + A_DAY
        bought, sold = (
            np.fmin(np.fmax(np.where(traded < earliest, settled, traded), earliest), stretch.closing)
            for traded, settled in ((lots.trade_date, lots.purchase_date), (lots.sale_trade_date, lots.sale_date))
        )
        owes, is_owed = lots.trade_date < lots.purchase_date, lots.sale_trade_date < lots.sale_date
        paid_from, paid_to = np.where(owes, PAYABLE, CASH), np.where(is_owed, PAYABLE, CASH)
        yield self._on_days("purchase", INVESTMENT, paid_from, _each(bought, moved.purchases))
        yield self._on_days("purchase", FAIR_VALUE, paid_from, _each(bought, moved.fees))
        yield self._on_days("settlement", CASH, PAYABLE, stretch.paid.take(owes[stretch.paid.lot]))
        yield self._on_days("receipt", CASH, INVESTMENT, stretch.received)
        yield self._on_days("sale", paid_to, INVESTMENT, _each(sold, moved.proceeds))
        yield self._on_days("settlement", CASH, PAYABLE, stretch.proceeds.take(is_owed[stretch.proceeds.lot]))
        gain, recycles = moved.realised_gain - moved.released, lots.classification == "FVOCI"
        yield self._on_days("sale", INVESTMENT, REALISED, _each(sold, np.where(recycles, 0, gain)))
        yield self._on_days("sale", ALLOWANCE, REALISED, _each(sold, np.where(recycles, 0, moved.released)))
        yield self._on_days("recycling", OCI, REALISED, _each(sold, np.where(recycles, gain, 0)))
        yield self._on_days("recycling", ALLOWANCE, REALISED, _each(sold, np.where(recycles, moved.released, 0)))

    def _of_the_period(self, stretch: Stretch) -> Iterator[Lines]:
        moved, days = stretch.movement, np.full(len(self.book), stretch.closing)
        average = self.average_rates(stretch)
        # At FVTPL, a lot whose cost is not known has all its gain under fair value.
        interest = np.where(self.book.lots.classification == "FVTPL", np.nan_to_num(moved.interest), moved.interest)
        yield self._at_rates("interest", INVESTMENT, INTEREST, _each(days, interest), average)
        yield self._at_rates("interest", INVESTMENT, ALLOWANCE, _each(days, moved.unwinding), average)
        yield self._on_days("payment_due", PAYABLE, INVESTMENT, _each(days, stretch.after.due - stretch.before.due))
        yield self._on_days("impairment", IMPAIRMENT, ALLOWANCE, _each(days, moved.charge))
        yield self._on_days("impairment", IMPAIRMENT, INVESTMENT, _each(days, moved.written_off))
        yield self._on_days("fair_value", INVESTMENT, FAIR_VALUE, _each(days, moved.fair_value_gain))

    def average_rates(self, stretch: Stretch) -> Floats:
        first = self.book.purchase_days if stretch.opening is None else np.full(len(self.book), stretch.opening)
        return self.rates.average(self.book.names.currency, first, stretch.closing)

    def _closed(self, lines: Lines, stretch: Stretch) -> Lines:
        """Bring each balance to its closing figure."""
        after = self.posted(stretch.after, stretch.closing)
        before = self.posted(stretch.before, stretch.closing if stretch.opening is None else stretch.opening)
        is_foreign = mapped(currency_key, self.unit(self.currency)) != mapped(currency_key, self.currency)
        has_interest = ~np.isnan(self.by_lot(stretch.movement.interest))

        def closing(name: str, account: int, foreign: tuple[str, int], home: tuple[str, Ints | int]) -> Lines:
            change = getattr(after, name) - getattr(before, name)
            entry = np.where(is_foreign, ENTRIES.index(foreign[0]), ENTRIES.index(home[0]))
            other, every = np.where(is_foreign, foreign[1], home[1]), np.arange(len(self))
            days, amount = np.full(len(self), stretch.closing), change - lines.balance(account, len(self))
            return lines.followed_by(Lines(every, days, entry, every * 0 + account, other, amount))

        lines = closing("reserve", OCI, ("fair_value", INVESTMENT), ("fair_value", INVESTMENT))
        lines = closing("allowance", ALLOWANCE, ("exchange", EXCHANGE), ("impairment", IMPAIRMENT))
        lines = closing("payable", PAYABLE, ("exchange", EXCHANGE), ("interest", INVESTMENT))
        earned = np.where(has_interest, INTEREST, FAIR_VALUE)
        return closing("investment", INVESTMENT, ("exchange", EXCHANGE), ("interest", earned))

    def _on_days(self, entry: str, debited: Ints | int, credited: Ints | int, cash: Cash) -> Lines:
        currency = self.book.names.currency[cash.lot]
        rates, since = self.rates.on(currency, cash.date)
        counts = ~np.isnan(cash.amount) & (self.book.lots.classification[cash.lot] != "")
        self._refuse(cash.lot[counts & np.isnan(rates)], cash.date[counts & np.isnan(rates)])
        is_old = since < cash.date - FRESH_FOR
        self.old_rates |= set(zip(currency[is_old].tolist(), cash.date[is_old], strict=True))
        return self._lines(entry, debited, credited, cash, rates)

    def _at_rates(self, entry: str, debited: int, credited: int, cash: Cash, rates: Floats) -> Lines:
        return self._lines(entry, debited, credited, cash, rates[cash.lot])

    def _lines(self, entry: str, debited: Ints | int, credited: Ints | int, cash: Cash, rates: Floats) -> Lines:
        debits, credits = (np.broadcast_to(account, len(self.book))[cash.lot] for account in (debited, credited))
        entries = np.full(len(cash), ENTRIES.index(entry))
        return Lines(self.lot[cash.lot], cash.date, entries, debits, credits, cash.amount * rates)

    def _refuse(self, parts: Ints, days: Dates) -> None:
        if len(parts):
            book, at, date = self.book, parts[days.argmin()], days.min()
            place = {"sheet": book.sheet[at], "row": book.row[at], "isin": book.names.isin[at]}
            kind = Exchanging.RATE_IS_MISSING if book.names.currency[at] else Exchanging.LOT_LACKS_CURRENCY
            raise InputError(kind(**place, currency=book.names.currency[at], reporting=self.rates.reporting, date=date))


def _each(days: Dates, amounts: Floats) -> Cash:
    return Cash.of_lots(~(np.abs(amounts) < _NOTHING), days, amounts)


def _joined(parts: list[Lines]) -> Lines:
    return Lines(*(np.concatenate([getattr(part, name) for part in parts]) for name in parts[0].columns()))


def _groups(*keys: np.ndarray) -> tuple[Ints, Ints]:
    """Number the distinct rows of some columns, and give each number's first row."""
    number = pd.DataFrame(dict(enumerate(keys))).groupby(list(range(len(keys))), dropna=False).ngroup().to_numpy()
    return number, np.unique(number, return_index=True)[1]
