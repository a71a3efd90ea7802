"""What the client's columns mean. Clients differ, so each column is read as most of its own figures bear out."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from xlcurves.arrays import Bools, Floats, first_known, only_where
from xlcurves.audit.client.lines import Figures, Lines, OurWork
from xlcurves.audit.client.listing import MONEY, Listing
from xlcurves.messages import Catalogue, Text
from xlcurves.messages.book.client import ClientNotes
from xlcurves.names.keys import currency_key
from xlcurves.names.words import phrase

_ENOUGH = 3  # rows that agree, to show a rule and not a slip
_SAYS_CLEAN = re.compile(r"\b(?:clean|limpio|limpo|ex|excl\w*|sin|sem|without)\b")
_SAYS_DIRTY = re.compile(r"\b(?:dirty|sucio|sujo|incl\w*|con|com|with|plus)\b")
_SAYS_MULTIPLES = re.compile(r"000|\b(?:thousands?|millions?|miles|millones|mil|milhares|milhoes|k|m|mm|mn)\b")


@dataclass(frozen=True)
class Client:
    """The client's figures for each line, on the footing of ours."""

    figures: Figures
    price: Floats  # clean, per 100
    level: Floats
    rate: Floats  # of exchange, where its figures show it
    is_converted: Bools  # its figures are in the reporting currency, and the bond is not
    unit: float  # what 1 stood for, as it was written
    slack: float  # what rounding can explain, in money
    price_slack: float  # and per 100
    notes: list[Text]
    untested: list[Text]  # columns that seem to hold something else

    def differs(self, theirs: Floats, ours: Floats) -> Bools:
        return np.abs(theirs - ours) > self.slack + 1e-12 * np.abs(ours)


class _Reader:
    def __init__(self, listing: Listing, lines: Lines) -> None:
        self.listing, self.lines = listing, lines
        self.notes, self.untested = list[Text](), list[Text]()

    def written(self, name: str) -> Floats:
        return self.listing.of(name, len(self.lines))

    def header(self, name: str) -> str:
        return self.listing.columns[name].header if name in self.listing.columns else ""

    def has_our_name(self, name: str) -> bool:
        return name not in self.listing.columns or self.listing.columns[name].has_our_name

    def choose(
        self, name: str, plain: Floats, expected: Floats, others: Mapping[Catalogue, Floats], within: float = 0.25
    ) -> Floats:
        """Take another reading of a column if, in most rows, it leaves under this share of the difference."""
        miss, best, most = np.abs(plain - expected), None, 0
        for note, other in others.items():
            tells = self.lines.is_held & (np.abs(other - plain) > 1e-6 * np.abs(expected)) & ~np.isnan(miss)
            votes = int((tells & (np.abs(other - expected) < within * miss)).sum())
            if 2 * votes > tells.sum() and votes > most and (votes >= _ENOUGH or not self.has_our_name(name)):
                best, most = note, votes
        if best is None:
            return plain
        self.notes.append(best(header=self.header(name)))
        return others[best]

    def unless_unlike(self, name: str, theirs: Floats, ours: Floats, why: Text) -> Floats:
        """Leave out a column that is far from ours in most rows: that is one question, and not one for each row."""
        tells = self.lines.is_held & (np.abs(theirs) > 0) & (np.abs(ours) > 0)
        far = int((tells & (np.abs(theirs - ours) > 0.4 * np.abs(ours))).sum())
        if far < _ENOUGH or 3 * far <= 2 * tells.sum():
            return theirs
        self.untested.append(ClientNotes.COLUMN_NOT_TESTED(header=self.header(name), why=why))
        return theirs * np.nan


def as_meant(listing: Listing, lines: Lines, work: OurWork) -> tuple[Client, Lines]:
    """Read the client's figures. Our lines come back in the currency that they are in."""
    reader, reporting = _Reader(listing, lines), work.rates.reporting
    closing = work.rates.of(lines.currency)
    is_foreign = ~np.isnan(closing) & np.array([currency_key(own) != currency_key(reporting) for own in lines.currency])
    rate = reader.written("book_fx")
    rate = reader.choose(
        "book_fx", rate, only_where(is_foreign, closing), {ClientNotes.READ_UPSIDE_DOWN: 1 / rate}, 0.1
    )
    rate = only_where(
        is_foreign, first_known(reader.written("book_reporting_value") / reader.written("book_value"), rate)
    )

    unit, is_converted = _unit(reader, closing, is_foreign), is_foreign & False
    if _are_converted(reader, unit, only_where(is_foreign, closing), reporting):
        is_converted = is_foreign
        reader.notes.append(ClientNotes.READ_IN_REPORTING_CURRENCY(currency=reporting))
        reader.lines = lines = lines.converted(
            np.where(is_foreign, first_known(rate, closing), 1), np.where(is_foreign, reporting, lines.currency)
        )
    roundings = [column.rounding for name, column in listing.columns.items() if name in MONEY]
    figures, price = _figures(reader, unit, work)
    client = Client(
        figures=figures,
        price=price,
        level=reader.written("book_level"),
        rate=rate,
        is_converted=is_converted,
        unit=unit,
        slack=2.01 * unit * max(roundings, default=0.005),
        price_slack=_half_the_last_place(reader.written("book_price")),
        notes=reader.notes,
        untested=reader.untested,
    )
    return client, lines


def _log_ratios(reader: _Reader) -> Floats:
    """Give the client's main figures over ours, with a row for each kind."""
    ours = reader.lines.ours
    pairs = {"book_value": ours.value, "book_amortised_cost": ours.amortised_cost}
    ratios = np.log([reader.written(name) / own for name, own in pairs.items()])
    return np.where(np.isfinite(ratios), ratios, np.nan)


def _unit(reader: _Reader, closing: Floats, is_foreign: Bools) -> float:
    ratios = _log_ratios(reader)
    least = 1 if any(_SAYS_MULTIPLES.search(phrase(reader.header(name))) for name in MONEY) else _ENOUGH

    def fitting(unit: float) -> int:
        misses = ratios + np.log(unit), ratios + np.log(unit / only_where(is_foreign, closing))
        return int((np.abs(misses) < 0.3).any(axis=(0, 1)).sum())

    unit = max((1.0, 1e3, 1e6), key=fitting)
    if unit == 1 or fitting(unit) < least:
        return 1.0
    reader.notes.append(ClientNotes.READ_IN_MULTIPLES(unit=unit))
    return unit


def _are_converted(reader: _Reader, unit: float, closing: Floats, reporting: str) -> bool:
    """Near parity, a few wrong prices could pass for a conversion. It then takes more rows, or the header's word."""
    ratios, rate = _log_ratios(reader) + np.log(unit), np.log(closing)
    tells = ~np.isnan(ratios + rate)
    fits = np.abs(ratios - rate) < np.minimum(np.abs(rate) / 2, 0.3)
    is_said = reporting.lower() in phrase(reader.header("book_value")).split()
    is_sure = is_said or fits.sum() >= _ENOUGH or (fits & (np.abs(rate) > 0.2)).any()
    return bool(is_sure and 2 * fits.sum() > tells.sum())


def _figures(reader: _Reader, unit: float, work: OurWork) -> tuple[Figures, Floats]:
    lines, ours, notes = reader.lines, reader.lines.ours, ClientNotes
    value, accrued, cost, income, allowance = (unit * reader.written(name) for name in MONEY[:5])
    accrued = reader.choose("book_accrued", accrued, ours.accrued, {notes.READ_PER_100: accrued / unit * lines.money})
    income = reader.choose("book_income", income, ours.income, {notes.READ_AS_CREDITS: -income}, 0.9)
    if (allowance < 0).any() and not (allowance > 0).any():
        reader.notes.append(notes.READ_AS_CREDITS(header=reader.header("book_allowance")))
        allowance = 0 - allowance

    added, provided = first_known(accrued, ours.accrued), np.nan_to_num(allowance)
    other_costs: dict[Catalogue, Floats] = {
        notes.READ_AS_CLEAN: cost + added,
        notes.READ_AS_NET: cost + provided,
        notes.READ_AS_CLEAN_AND_NET: cost + added + provided,
    }
    cost = _best_of(reader, "book_amortised_cost", cost, ours.amortised_cost, other_costs)
    value, price = _value_and_price(reader, value, work.book.book_price[lines.lot], added)

    since = notes.EACH_PURCHASE() if work.book.opening is None else work.book.opening
    income = reader.unless_unlike("book_income", income, ours.income, notes.OF_ANOTHER_PERIOD(since=since))
    value, accrued, cost = (
        theirs if reader.has_our_name(name) else reader.unless_unlike(name, theirs, own, notes.UNLIKE_OURS())
        for name, theirs, own in zip(MONEY, (value, accrued, cost), ours.columns().values(), strict=False)
    )
    return Figures(value, accrued, cost, income, allowance), price


def _best_of(reader: _Reader, name: str, plain: Floats, ours: Floats, others: Mapping[Catalogue, Floats]) -> Floats:
    """Of readings that are nearly alike, put forward the one that is nearest in the most rows."""
    misses = np.abs(np.array(list(others.values())) - ours)
    nearest = (misses == np.fmin.reduce(misses)).sum(axis=1)
    note = list(others)[int(nearest.argmax())]
    return reader.choose(name, plain, ours, {note: others[note]})


def _value_and_price(reader: _Reader, value: Floats, price: Floats, accrued: Floats) -> tuple[Floats, Floats]:
    """Where price times face is the value, either the price has the accrued interest or the value lacks it."""
    lines, says = reader.lines, phrase(reader.header("book_value"))
    price = only_where(~np.isnan(reader.written("book_price")), price)
    at_price, dirty = price * lines.money, price - accrued / lines.money
    has_interest = np.abs(accrued) > 1e-4 * np.abs(value + 0 * price)
    is_flat = 2 * (has_interest & (np.abs(value - at_price) < 0.1 * np.abs(accrued))).sum() > has_interest.sum()
    if _SAYS_DIRTY.search(phrase(reader.header("book_price"))):
        reader.notes.append(ClientNotes.READ_AS_DIRTY(header=reader.header("book_price")))
        price = dirty
    elif is_flat:
        price = reader.choose(
            "book_price", price, lines.clean_value / lines.money, {ClientNotes.READ_AS_DIRTY: dirty}, 1
        )

    clean: dict[Catalogue, Floats] = {ClientNotes.READ_AS_CLEAN: value + accrued}
    if _SAYS_CLEAN.search(says):
        reader.notes.append(ClientNotes.READ_AS_CLEAN(header=reader.header("book_value")))
        return value + accrued, price
    # Under our own name, a value that has no interest in it or beside it is misstated.
    if _SAYS_DIRTY.search(says) or (reader.has_our_name("book_value") and not reader.header("book_accrued")):
        return value, price
    if has_interest.any() or reader.has_our_name("book_value"):
        return reader.choose("book_value", value, price * lines.money + accrued, clean), price
    if (chosen := reader.choose("book_value", value, lines.ours.value, clean, 1)) is value:
        reader.notes.append(ClientNotes.READ_AS_DIRTY(header=reader.header("book_value")))
    return chosen, price


def _half_the_last_place(prices: Floats) -> float:
    known = prices[~np.isnan(prices)]
    places = next((each for each in range(2, 7) if np.allclose(known, known.round(each), rtol=0, atol=1e-9)), 7)
    return 0.501 * 10.0**-places if known.size else 0.0
