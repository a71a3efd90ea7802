"""What the client's columns mean, and so its figures on the footing of ours."""

from dataclasses import dataclass

import numpy as np

from xlcurves.arrays import Bools, Floats, first_known, only_where
from xlcurves.audit.client.lines import Figures, Lines, OurWork
from xlcurves.audit.client.listing import MONEY, Listing
from xlcurves.audit.client.reader import ENOUGH, Reader
from xlcurves.audit.client.units import are_converted, rates_of, unit_of
from xlcurves.messages import Catalogue, Text
from xlcurves.messages.book.client import ClientNotes
from xlcurves.names.keys import currency_key

_CLEAN = "clean limpio limpo ex excl excluding sin sem without"
_DIRTY = "dirty sucio sujo incl including con com with plus"


@dataclass(frozen=True)
class Client:
    """The client's figures for each line, on the footing of ours."""

    figures: Figures
    added_to_value: Floats  # to put it on that footing. A message quotes it without
    added_to_cost: Floats
    price: Floats  # clean, per 100
    level: Floats
    rate: Floats  # of exchange, where its figures show it
    is_converted: Bools  # its figures are in the reporting currency, and the bond is not
    unit: float  # what 1 stood for, as it was written
    slack: float  # what rounding can explain, in money
    price_slack: Floats  # and per 100
    notes: list[Text]
    untested: list[Text]  # columns that seem to hold something else

    def differs(self, theirs: Floats, ours: Floats) -> Bools:
        return np.abs(theirs - ours) > self.slack + 1e-12 * np.abs(ours)


def as_meant(listing: Listing, lines: Lines, work: OurWork) -> tuple[Client, Lines]:
    """Read the client's figures. Our lines come back in the currency that they are in."""
    reader, reporting, closing = Reader(listing, lines), work.rates.reporting, work.rates.of(lines.currency)
    is_foreign = np.array([currency_key(own) != currency_key(reporting) for own in lines.currency])
    price = only_where(~np.isnan(reader.written("book_price")), work.book.book_price[lines.lot])
    unit = unit_of(reader, only_where(is_foreign, closing))
    rate, is_converted = rates_of(reader, unit, price, closing, is_foreign), np.zeros(len(lines), dtype=bool)
    if are_converted(reader, unit, price, only_where(is_foreign, closing), reporting):
        is_converted = is_foreign & ~np.isnan(closing)
        reader.notes.append(ClientNotes.READ_IN_REPORTING_CURRENCY(currency=reporting))
        reader.lines = lines = lines.converted(
            np.where(is_converted, first_known(rate, closing), 1), np.where(is_converted, reporting, lines.currency)
        )
    roundings = [column.rounding for name, column in listing.columns.items() if name in MONEY]
    figures, price = _figures(reader, unit, price, work.book.opening)
    client = Client(
        figures=figures,
        added_to_value=np.nan_to_num(figures.value - unit * reader.written("book_value")),
        added_to_cost=np.nan_to_num(figures.amortised_cost - unit * reader.written("book_amortised_cost")),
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


def _figures(reader: Reader, unit: float, price: Floats, opening: np.datetime64 | None) -> tuple[Figures, Floats]:
    lines, ours, notes = reader.lines, reader.lines.ours, ClientNotes
    value, accrued, cost, income, allowance = (unit * reader.written(name) for name in MONEY[:5])
    accrued = reader.choose("book_accrued", accrued, ours.accrued, {notes.READ_PER_100: accrued / unit * lines.money})
    income = reader.choose("book_income", income, ours.income, {notes.READ_AS_CREDITS: -income}, 0.9)
    if (allowance < 0).any() and not (allowance > 0).any():
        reader.note(notes.READ_AS_CREDITS, "book_allowance")
        allowance = 0 - allowance

    added, provided = first_known(accrued, ours.accrued), np.nan_to_num(allowance)
    other_costs: dict[Catalogue, Floats] = {
        notes.READ_AS_CLEAN: cost + added,
        notes.READ_AS_NET: cost + provided,
        notes.READ_AS_CLEAN_AND_NET: cost + added + provided,
    }
    cost = reader.choose("book_amortised_cost", cost, ours.amortised_cost, other_costs)
    if _price_is_dirty(reader, value, price):
        reader.note(notes.READ_AS_DIRTY, "book_price")
        price = price - added / lines.money
    if _value_is_clean(reader, value, price, added):
        reader.note(notes.READ_AS_CLEAN, "book_value")
        value = value + added
    elif not reader.has_our_name("book_value") and np.isnan(price).all() and not reader.says("book_value", _DIRTY):
        reader.note(notes.READ_AS_DIRTY, "book_value")

    since = notes.EACH_PURCHASE() if opening is None else opening
    income = reader.unless_unlike("book_income", income, ours.income, notes.OF_ANOTHER_PERIOD(since=since))
    value, accrued, cost = (
        theirs if reader.has_our_name(name) else reader.unless_unlike(name, theirs, own, notes.UNLIKE_OURS())
        for name, theirs, own in zip(MONEY, (value, accrued, cost), ours.columns().values(), strict=False)
    )
    return Figures(value, accrued, cost, income, allowance), price


def _is_flat(reader: Reader, value: Floats, price: Floats) -> bool:
    """Say whether the value is price times face: then the price has the accrued interest, or the value lacks it."""
    accrued, gap = np.abs(reader.lines.ours.accrued), np.abs(value - price * reader.lines.money)
    return reader.is_usual("book_value", gap < 0.1 * accrued, (accrued > 1e-3 * np.abs(value)) & ~np.isnan(gap))


def _price_is_dirty(reader: Reader, value: Floats, price: Floats) -> bool:
    """A price that is merely high must not pass for a dirty one, so each must be high by its own interest."""
    if reader.has_our_name("book_price") or reader.says("book_price", _CLEAN) or reader.says("book_value", _CLEAN):
        return False
    lines = reader.lines
    fits = np.abs(price * lines.money - lines.ours.value) < 0.25 * np.abs(lines.ours.accrued)
    is_shown = _is_flat(reader, value, price) and fits.sum() >= ENOUGH
    return reader.says("book_price", _DIRTY) or (is_shown and reader.is_usual("book_price", fits, ~np.isnan(price)))


def _value_is_clean(reader: Reader, value: Floats, price: Floats, accrued: Floats) -> bool:
    """Go by its header; or else by its own price; or else by which reading gives a round price; or else by ours."""
    lines, has_our_name = reader.lines, reader.has_our_name("book_value")
    # Under our own name, a value that has no interest in it or beside it is misstated.
    if reader.says("book_value", _DIRTY) or (has_our_name and not reader.header("book_accrued")):
        return False
    if reader.says("book_value", _CLEAN) or not np.isnan(price).all():
        return reader.says("book_value", _CLEAN) or _is_flat(reader, value, price)
    tells = (np.abs(accrued) > 1e-3 * np.abs(value)) & ~np.isnan(lines.ours.value)
    is_round, is_round_without = (lines.gives_round_price(each) for each in (value, value - accrued))
    if 2 * (tells & (is_round != is_round_without)).sum() > tells.sum():
        return reader.is_usual("book_value", is_round, tells & (is_round != is_round_without))
    miss = np.abs(value - lines.ours.value) * (0.25 if has_our_name else 1)
    return reader.is_usual("book_value", np.abs(value - lines.clean_value) < miss, tells)


def _half_the_last_place(prices: Floats) -> Floats:
    """Give what each price may have been rounded by. One of fewer than two decimals is taken to have two."""
    places = np.arange(2, 8)
    is_exact = [np.abs(prices - prices.round(each)) < 1e-9 for each in places]
    return np.select(is_exact, list(0.501 * 10.0**-places), 0)
