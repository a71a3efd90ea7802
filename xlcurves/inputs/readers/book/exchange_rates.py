"""Exchange rates by date: under date, currency and rate; or with a column for each currency."""

from collections.abc import Collection, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from xlcurves.arrays import DAYS_A_YEAR
from xlcurves.bonds.calendars import A_DAY
from xlcurves.bonds.indexes import Series
from xlcurves.errors import InputError
from xlcurves.inputs.loading.fields import Field, first_faults, only, refuse
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.loading.table import Table
from xlcurves.inputs.schema.columns import Column, TableKind
from xlcurves.inputs.schema.layout import columns_on
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.notes import Note
from xlcurves.inputs.values.raw import text_of
from xlcurves.messages import Message, Text
from xlcurves.messages.book.accounts import Exchanging
from xlcurves.messages.tables import Loading
from xlcurves.names.keys import currency_key
from xlcurves.names.words import words_of

_DATE = Column("date", "date", "rate date, value date, as of, time period, day, fecha, data, dia")
_RATES = TableKind(
    "exchange_rates",
    (
        _DATE,
        Column("currency", "currency", "ccy, currency code, pair, currency pair, moneda, divisa, moeda"),
        Column(
            "rate",
            "number",
            "exchange rate, fx, fx rate, spot, spot rate, closing rate, mid, close, tipo cambio, tasa cambio, "
            "taxa cambio, cambio, cotizacion, cotacao, tasa, taxa, value, valor",
        ),
    ),
    needs=(("date",), ("rate",), ("currency",)),
)
# One of the first has been worth well over one of the second for decades.
_DEAR = ("USD", "EUR", "GBP", "CHF")
_CHEAP = (
    "PYG COP CLP ARS MXN BRL PEN UYU BOB CRC DOP GTQ HNL INR RUB JPY KRW IDR MYR THB ZAR TRY NGN KES KZT UZS UAH CNY"
)
_FAR_OFF, _A_SLIP_IF_ALONE, _SURELY_A_SLIP = np.log([1.6, 8, 50])


class Rate(NamedTuple):
    date: np.datetime64
    rate: float
    place: Text


def is_typed_page(sheet: Sheet) -> bool:
    """Tell the ready workbooks' page of two rates for each currency, which their Settings repeat."""
    return any(
        text_of(cell) == "opening_fx" for page in sheet.pages for row in page.top_rows(20).rows() for cell in row
    )


def read_exchange_rates(
    sheet: Sheet, settings: ReadingSettings, currencies: Collection[str], reporting: str, date: np.datetime64
) -> tuple[dict[str, list[Rate]], list[Note]]:
    """List these currencies' rates up to a date, in order. A blank is a day with no rate."""
    wanted = {currency_key(name): name for name in currencies if name and currency_key(name) != currency_key(reporting)}
    kind = _RATES if "currency" in columns_on(sheet.pages[0], _RATES) else _side_by_side(sheet, wanted)
    table, found = Table(sheet, kind, settings), {}
    days = table["date"]
    refuse(
        first_faults(
            table.slid,
            days.faults,
            table.faults("date", ~days.filled, Loading.CELL_NOT_ALLOWED(expected=Loading.A_DATE())),
        )
    )
    for key, name, rows in _columns(table, wanted):
        rates, rows = table[name], rows & (days.values <= date)
        refuse(only(rates.faults | table.faults(name, rates.values <= 0, Exchanging.RATE_NOT_ABOVE_ZERO()), rows))
        found[wanted[key]] = _in_order(table, days, rates, np.flatnonzero(rows & rates.known), wanted[key])
    return found, table.notes


def _named(text: str, wanted: Collection[str]) -> str:
    """Find the one currency that a cell or a header names, as in USD, USD/PYG or USDPYG."""
    words = [part for word in words_of(text) for part in (word, *((word[:3], word[3:]) if len(word) == 6 else ()))]
    keys = {key for key in map(currency_key, [text, *words]) if key in wanted}
    return keys.pop() if len(keys) == 1 else ""


def _side_by_side(sheet: Sheet, wanted: Collection[str]) -> TableKind:
    for row in sheet.pages[0].top_rows(40).rows():
        if "date" in _RATES.match(row, {}):
            headers = {_named(text_of(cell), wanted): text_of(cell) for cell in reversed(row) if isinstance(cell, str)}
            columns = [Column(key, "number", header.replace(",", " ")) for key, header in headers.items() if key]
            if columns or "rate" not in _RATES.match(row, {}):
                return TableKind(_RATES.name, (_DATE, *columns), (("date",),))
            if len(wanted) == 1:
                only = Column(min(wanted), "number", f"rate, {_RATES['rate'].headers}")
                return TableKind(_RATES.name, (_DATE, only), (("date",),))
    return _RATES


def _columns(table: Table, wanted: Collection[str]) -> Iterator[tuple[str, str, np.ndarray]]:
    """Give each currency's key, its column and its rows."""
    if table.kind is not _RATES:
        yield from ((key, key, np.ones(len(table), dtype=bool)) for key in wanted if key in table.columns)
        return
    written = table["currency"]
    refuse(written.faults | table.faults("currency", ~written.filled, Loading.CELL_UNREADABLE()))
    keys = written.map(lambda text: _named(text, wanted))
    yield from ((key, "rate", keys == key) for key in wanted)


def _in_order(table: Table, days: Field, rates: Field, rows: np.ndarray, currency: str) -> list[Rate]:
    listed = [
        Rate(days.values[at], float(rates.values[at]), table.place(at))
        for at in rows[np.argsort(days.values[rows], kind="stable")]
    ]
    for first, second in pairwise(listed):
        if first.date == second.date and first.rate != second.rate:
            raise InputError(Exchanging.TWO_RATES_FOR_A_DAY(**second._asdict(), other=first.rate, currency=currency))
    return list({each.date: each for each in listed}.values())


def as_series(currency: str, rates: list[Rate]) -> Series:
    return Series(
        currency,
        np.array([each.date for each in rates], dtype="datetime64[D]"),
        np.array([each.rate for each in rates]),
    )


def slips_among(currency: str, reporting: str, rates: list[Rate]) -> tuple[list[Message], list[Message]]:
    """Find the rates that can't be right, and those that only jump far, as they do in a devaluation."""
    wrong, doubtful = [], []

    def upside_down(own: Rate) -> Message:
        return Exchanging.RATE_IS_UPSIDE_DOWN(
            **own._asdict(), currency=currency, reporting=reporting, turned=1 / own.rate
        )

    own_key, other_key, cheap = currency_key(currency), currency_key(reporting), _CHEAP.split()
    rises = (own_key in _DEAR and other_key in cheap) - (own_key in cheap and other_key in _DEAR)
    wrong += [upside_down(own) for own in rates if rises * np.log(own.rate) < 0]
    levels = np.log([own.rate for own in rates])
    for at, (first, second) in enumerate(pairwise(rates)):
        jump, years = abs(levels[at + 1] - levels[at]), (second.date - first.date) / A_DAY / DAYS_A_YEAR
        if jump < 0.05 + 0.2 * np.sqrt(years):
            continue
        is_first_odd = abs(levels[at] - np.median(levels)) > abs(levels[at + 1] - np.median(levels)) + 1e-9
        odd, other = (first, second) if is_first_odd else (second, first)
        far_off = Exchanging.RATE_IS_FAR_OFF(
            place=odd.place, rate=odd.rate, currency=currency, other=other.rate, date=other.date
        )
        is_alone = (np.abs(levels - np.log(odd.rate)) < _FAR_OFF).sum() == 1 and years < 0.5
        if abs(levels[at + 1] + levels[at]) < jump / 4:
            wrong.append(upside_down(odd))
        elif jump > (_A_SLIP_IF_ALONE if is_alone else _SURELY_A_SLIP):
            wrong.append(far_off)
        elif jump > _FAR_OFF:
            doubtful.append(far_off)
    return wrong, doubtful
