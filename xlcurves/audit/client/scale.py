"""A wrong face, unit or rate moves all of a line's figures in one proportion. It is one misstatement."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xlcurves.arrays import Bools, Dates, Floats, Objects, Record, first_known, only_where
from xlcurves.audit.client.lines import Figures, Lines, OurWork
from xlcurves.audit.client.readings import Client
from xlcurves.bonds.calendars import NO_DATE
from xlcurves.bonds.flows import entries_of
from xlcurves.messages.book.client import Causes
from xlcurves.remarks import no_remarks, remark

TENS = tuple(10.0**power for power in (1, -1, 2, -2, 3, -3))
_FURTHEST_RATE = 0.25  # in logarithms: beyond it, converted figures are likelier to be for another face


@dataclass(frozen=True)
class Scales(Record):
    factor: Floats  # 1 for a line with no such error
    item: Objects
    cause: Objects
    restored: Figures  # the client's, without that error


class _Guess(NamedTuple):
    factor: Floats
    item: str
    cause: Causes | None = None
    date: Dates | None = None


@dataclass(frozen=True)
class _Witnesses:
    """The client's figures, each beside what it should be."""

    lines: Lines
    book: Figures
    at_price: Floats  # its value at its own price
    slack: Floats  # of that
    least: float  # a figure under this shows no proportion

    def _fit(self, name: str, factor: Floats) -> tuple[Bools, Bools]:
        """Say where a figure bears a factor out, and where it tells against it."""
        theirs, ours = getattr(self.book, name), getattr(self.lines.ours, name)
        tells = (np.abs(ours) > self.least) & ~np.isnan(theirs)
        fits = tells & (np.abs(np.log(theirs / ours / factor)) < np.minimum(0.2 * np.abs(np.log(factor)), 0.05))
        return fits, tells & ~fits

    def value_without(self, factor: Floats) -> Floats:
        """The factor may have left the accrued interest alone."""
        value, ours = self.book.value, self.lines.ours
        whole, clean = value / factor, (value - ours.accrued) / factor + ours.accrued
        aim = first_known(self.at_price, ours.value)
        is_whole, is_far_nearer = (np.abs(whole - aim) <= share * np.abs(clean - aim) for share in (1, 0.1))
        # With no price to go by, the right one gives a value of whole cents; or better, a price of few decimals.
        has_cents = (np.abs(whole - whole.round(2)) < 1e-4) | (np.abs(value - value.round(2)) > 1e-4)
        by_digits = np.where(np.isin(factor, TENS) & (factor > 1), has_cents | is_far_nearer, is_whole)
        for decimals in (4, 3, 2):
            is_round, other = (self.lines.gives_round_price(each - ours.accrued, decimals) for each in (whole, clean))
            by_digits = np.select([is_round & other, is_round | other], [is_whole, is_round], by_digits)
        is_whole = np.where(np.isnan(self.at_price), by_digits, is_whole)
        return np.where(is_whole | self._fit("accrued", factor)[0], whole, clean)

    def bear_out(self, guess: _Guess) -> Bools:
        lines, value, factor = self.lines, self.book.value, guess.factor
        fit, against = np.sum([self._fit(name, factor) for name in ("accrued", "amortised_cost")], axis=0)
        size, restored = np.abs(np.log(factor)), self.value_without(factor)
        ties = (np.abs(restored - self.at_price) <= self.slack) & (np.abs(value - self.at_price) > self.slack)
        now, then = (np.abs(lines.beyond_range(each - lines.ours.accrued)) for each in (value, restored))
        is_near = then <= 0.1 * size * np.abs(restored) + self.slack
        # A value alone shows a factor only if that is far more than a price could be off by.
        is_clear = is_near & (now > self.slack) & (size > np.fmax(0.02, (lines.high - lines.low) / np.abs(restored)))
        agree = (fit > 0) & (against == 0)
        if guess.cause is None:  # one of the figures gave the factor, and so proves nothing
            shown = agree & (ties | (np.isnan(self.at_price) & np.where(fit > 1, then <= now + self.slack, is_clear)))
            shown |= (fit > 1) & np.isnan(self.at_price) & is_near
        else:
            is_sure = (guess.cause is Causes.CAUSE_DECIMAL_POINT) | (fit >= against)
            shown = np.where(np.isnan(self.at_price), (is_clear & is_sure) | (agree & (is_near | (then < now))), ties)
        return np.asarray(np.where(np.isnan(value + lines.ours.value), fit > 1, shown) & (size > 1e-4) & lines.is_held)

    def without(self, factor: Floats) -> Figures:
        book, ours = self.book, self.lines.ours

        def exact(name: str) -> Floats:
            return np.asarray(np.where(self._fit(name, factor)[0], getattr(ours, name), getattr(book, name)))

        def partly(name: str) -> Floats:
            """Income and the allowance may bear any share of the error."""
            theirs, own = getattr(book, name), getattr(ours, name)
            share = (theirs - own) / (own * (factor - 1))
            return np.asarray(np.where((share > 0) & (share < 1.2), own, theirs))

        value = np.where(factor == 1, book.value, self.value_without(factor))
        return Figures(value, exact("accrued"), exact("amortised_cost"), partly("income"), partly("allowance"))


def scales_of(client: Client, lines: Lines, work: OurWork) -> Scales:
    """Find the first factor that each line's figures bear out."""
    book = client.figures
    at_price, size = client.price * lines.money + lines.ours.accrued, len(lines)
    slack = client.slack + client.price_slack * np.abs(lines.money) + 1e-3 * np.abs(np.nan_to_num(lines.ours.accrued))
    witnesses = _Witnesses(lines, book, at_price, slack, 20 * client.slack)
    factor, item, cause = np.ones(size), no_remarks(size), no_remarks(size)
    for guess in _guesses(client, witnesses, work):
        if (rows := (factor == 1) & ~np.isnan(guess.factor)).any():
            rows &= witnesses.bear_out(guess)
            factor[rows], item[rows] = guess.factor[rows], guess.item
            if guess.cause:
                cause[rows] = remark(rows, guess.cause, date=guess.date)[rows]
    restored = witnesses.without(factor)
    moved_others = (restored.accrued != book.accrued) & ~np.isnan(book.accrued)
    moved_others |= (restored.amortised_cost != book.amortised_cost) & ~np.isnan(book.amortised_cost)
    return Scales(factor, np.where((item == "value") & moved_others, "face", item), cause, restored)


def _guesses(client: Client, witnesses: _Witnesses, work: OurWork) -> Iterator[_Guess]:
    lines, book = witnesses.lines, work.book
    for factor, date in _before_repayments(lines, work):
        yield _Guess(factor, "face", Causes.CAUSE_MISSED_REPAYMENT, date)
    yield _Guess(only_where(book.names.real, 1 / book.index_ratio)[lines.lot], "face", Causes.CAUSE_NOT_INDEXED)
    for ten in TENS:
        yield _Guess(np.full(len(lines), ten), "value", Causes.CAUSE_DECIMAL_POINT)

    is_open = client.is_converted & np.isnan(client.rate)
    if is_open.any() and book.opening is not None:
        currency = book.names.currency[lines.lot]
        then, days = work.past_rates.on(currency, np.full(len(lines), book.opening))
        yield _Guess(
            only_where(is_open, then / work.rates.of(currency)), "exchange_rate", Causes.CAUSE_OLD_EXCHANGE_RATE, days
        )
    factor, error = _own_factor(witnesses, client.slack)
    yield _Guess(only_where(is_open & (np.abs(np.log(factor)) < _FURTHEST_RATE), factor), "exchange_rate")
    face = lines.total(book.face * book.is_held)
    round_face = np.round(factor * face / 100) * 100 / face
    yield _Guess(np.where(np.abs(round_face - factor) <= error, round_face, factor), "face")


def _own_factor(witnesses: _Witnesses, slack: float) -> tuple[Floats, Floats]:
    """Give the factor that the most exact of the figures shows, and how far its rounding may have moved that."""
    book, ours = witnesses.book, witnesses.lines.ours
    factor, error = np.full(len(book), np.nan), np.full(len(book), np.inf)
    for theirs, own, rounding in (
        (book.accrued, ours.accrued, slack),
        (book.amortised_cost, ours.amortised_cost, slack),
        (book.value, witnesses.at_price, witnesses.slack),
    ):
        is_better = (theirs / own > 0) & (np.abs(rounding / own) < error)
        factor, error = np.where(is_better, theirs / own, factor), np.where(is_better, np.abs(rounding / own), error)
    return factor, error


def _before_repayments(lines: Lines, work: OurWork) -> Iterator[tuple[Floats, Dates]]:
    """Give what each bond owed before each of its repayments, the latest first, over what it owes now."""
    bonds, date = work.book.bonds, work.book.date
    schedules, schedule = bonds.schedules, bonds.schedule[lines.lot]
    past = np.flatnonzero((schedules.amortization > 0) & (schedules.dates <= date))
    line, entry = entries_of(schedules.bond[past], schedule)
    owed = bonds.owed(np.full(len(bonds), date))[lines.lot]
    from_last = np.searchsorted(line, line, side="right") - np.arange(len(line))
    # The last three, and then the first: that is the face with nothing taken off it.
    for chosen in (*(from_last == count for count in (1, 2, 3)), np.diff(line, prepend=-1) > 0):
        before, days = np.full(len(lines), np.nan), np.full(len(lines), NO_DATE)
        payments = past[entry[chosen]]
        before[line[chosen]], days[line[chosen]] = schedules.principal[payments], schedules.dates[payments]
        yield before / owed, days
