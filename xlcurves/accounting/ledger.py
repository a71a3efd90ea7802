"""The book at each month end of a period, and the stretches between them."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from xlcurves.accounting.amortised import Life
from xlcurves.accounting.balances import Balances, Movement
from xlcurves.accounting.default_rates import DefaultRates
from xlcurves.accounting.impairment import CREDIT_IMPAIRED, Impairment, impairment_of
from xlcurves.accounting.period import forgone
from xlcurves.arrays import Bools, Dates, Floats, first_known, only_where
from xlcurves.bonds.calendars import A_DAY
from xlcurves.book.book import Book
from xlcurves.book.cash import Cash
from xlcurves.valuation.settings import AccountSettings

_SAME_MONTH_END = 7 * A_DAY  # a month that was closed on its last business day is not closed again


def month_ends(opening: np.datetime64, closing: np.datetime64) -> Dates:
    """List the month ends between two dates."""
    months = np.arange(opening.astype("datetime64[M]"), closing.astype("datetime64[M]"))
    ends = (months + np.timedelta64(1, "M")).astype("datetime64[D]") - A_DAY
    return np.asarray(ends[ends > opening + _SAME_MONTH_END])


@dataclass(frozen=True)
class State:
    """The accounts of every lot, from what was known on one date."""

    life: Life
    impairment: Impairment
    balances: Balances

    @classmethod
    def of(cls, book: Book, dirty_price: Floats, rates: DefaultRates | None, rules: AccountSettings) -> "State":
        life, fair_value = Life.of(book), dirty_price * book.money - forgone(book, book.date)
        impairment = impairment_of(life, fair_value, rates, rules)
        return cls(life, impairment, Balances.of(life, fair_value, impairment))

    @property
    def book(self) -> Book:
        return self.life.book

    def following(self, earlier: "State", *, was_signed: bool) -> "State":
        """Carry on, at a month end within the period, a typed allowance and any figure that is lacking.

        After a signed opening, a typed recovery is of the closing date too.
        """
        book, now, then, since = self.book, self.balances, earlier.balances, earlier.book.date
        growth = self.life.growth(since, np.full(len(book), book.date))
        is_typed = ~np.isnan(book.lots.loss_allowance) | (book.in_default & book.is_recovery_typed & was_signed)
        is_typed &= (book.in_default == earlier.book.in_default) & now.is_held & then.is_held
        received = self.life.cash[1].between(since, book.date).by_lot(len(book)) + now.due - then.due
        gross = first_known(now.gross, np.where(then.is_held, then.gross * growth, now.cost) - received)
        allowance = then.allowance * np.where(then.stage >= CREDIT_IMPAIRED, growth, 1)
        at_same_gain = first_known(gross + np.nan_to_num(then.fair_value - then.amortised_cost), then.fair_value)
        return self.with_balances(
            gross=gross,
            allowance=only_where(is_typed | np.isnan(now.allowance), allowance),
            fair_value=first_known(now.fair_value, at_same_gain),
        )

    def with_balances(self, **figures: Floats) -> "State":
        """Put in other balances, where they are known."""
        known: dict[str, Any] = {name: first_known(own, getattr(self.balances, name)) for name, own in figures.items()}
        return replace(self, balances=replace(self.balances, **known))


@dataclass(frozen=True)
class Stretch:
    """From one month end to the next. With no opening date there is one, from each lot's purchase."""

    opening: np.datetime64 | None
    closing: np.datetime64
    before: Balances
    after: Balances
    movement: Movement
    paid: Cash
    received: Cash
    proceeds: Cash

    @classmethod
    def between(cls, earlier: State | None, later: State) -> "Stretch":
        opening, closing = None if earlier is None else earlier.book.date, later.book.date
        before = Balances.nothing(len(later.book)) if earlier is None else earlier.balances
        movement = Movement.between(before, later.balances, later.life, opening)
        cash = (each.between(opening, closing) for each in later.life.cash)
        return cls(opening, closing, before, later.balances, movement, *cash)

    @property
    def is_active(self) -> Bools:
        """Whether each lot has a balance at either end, or was both bought and paid off between them."""
        then, now = (each.is_held | (each.payable != 0) for each in (self.before, self.after))
        return np.asarray(then | now | (self.after.is_bought & ~self.before.is_bought))
