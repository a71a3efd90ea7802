"""Sheets that several workbooks share."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import TypeAlias

import pandas as pd

from xlcurves.columns.declaring import Columns
from xlcurves.columns.lookup import column_named
from xlcurves.columns.units import MONEY
from xlcurves.jobs.ratings.job import RATING_CURVES
from xlcurves.messages import Text
from xlcurves.messages.pages.workbooks import SharedSheets
from xlcurves.simulation import SimulatedMarket
from xlcurves.templates.picking import distinct, typed_or_largest
from xlcurves.templates.tables import answer, call, function_table
from xlcurves.templates.workbook import ReadyWorkbook
from xlcurves.xlsx.charts import Series
from xlcurves.xlsx.formulas import Area, Formula, lookup, native, spaced
from xlcurves.xlsx.page import Page
from xlcurves.xlsx.styles import COUNT

Fit: TypeAlias = Callable[..., Formula]
MARKET_SHEETS = {
    "Trades": SharedSheets.ABOUT_TRADES(),
    "Events": SharedSheets.ABOUT_EVENTS(),
    "Bonds": SharedSheets.ABOUT_BONDS(),
}
_LONGEST_MESSAGE = 255  # that Excel shows in a function's table
_SENTENCES = ("message", "reason", "level_reason")
_WIDTHS = {
    "account": 25,
    "debit": 20,
    "credit": 20,
    "entry": 17,
    "isin": 16,
    "traded_isin": 16,
    "issuer": 30,
    "curve": 20,
    "code": 24,
    "range_basis": 32,
    "currency": 11,
    "note": 36,
    "item": 19,
    "kind": 15,
    "effect": 18,
}


def market_sheets(
    book: ReadyWorkbook, market: SimulatedMarket, terms: pd.DataFrame | None = None
) -> tuple[Formula, Formula, Formula]:
    """Fill Trades, Events and Bonds."""
    trades = book.data("Trades", market.trades, {"clean_price": "0.000", "volume": COUNT})
    bonds = pd.DataFrame(columns=["isin", "rating"]) if terms is None else terms
    return trades, book.data("Events", market.events), book.data("Bonds", bonds, goes_with="Trades")


def fitted_market(
    book: ReadyWorkbook, market: SimulatedMarket, given: Mapping[str, object] | None = None
) -> tuple[Fit, Formula]:
    """Fill Settings too. Gives the fit, as a function of `output` and `which`, and the events."""
    trades, events, bonds = market_sheets(book, market)
    settings = book.settings(RATING_CURVES, given)

    def fit(output: str, which: object = None) -> Formula:
        return call("FIT_RATING_CURVES", trades, events, settings, output, which, bonds)

    return fit, events


def status_sheet(book: ReadyWorkbook, fit: Fit) -> Area:
    headers = "period currency rating trades bonds anchors fitted message"
    return listing(book, "Status", fit("status"), 600, headers, sentences=130)


def notes_sheet(book: ReadyWorkbook, fit: Fit) -> None:
    listing(book, "Notes", fit("notes"), 100, "table message", sentences=130)


def widths_of(headers: Sequence[str]) -> list[float]:
    return [
        _WIDTHS.get(name, 17 if column_named(name).unit == MONEY else 13) for name in headers if name not in _SENTENCES
    ]


def listing(
    book: ReadyWorkbook,
    name: str,
    source: Formula,
    rows: int,
    headers: str,
    *,
    sentences: int = 0,
    labels: Mapping[str, Text | Formula] | None = None,
    in_words: bool = True,
    declared: Columns | None = None,
    most: int = 0,
) -> Area:
    """A sheet of one table. A last column of sentences is wrapped to that width, or else runs on unprinted."""
    names = headers.split()
    page = book.page(name, [*widths_of(names), *([sentences] if sentences else [])])
    lines = math.ceil(_LONGEST_MESSAGE / sentences) if sentences else 1
    table = function_table(
        page, source, rows, names, labels=labels, in_words=in_words, lines=lines, declared=declared, most=most
    )
    page.freeze_at(table)
    return table


def choice_of_curves(page: Page, fit: Fit, status: Area, help: Text) -> Area:
    """The words that pick the curves on show. Blank inputs suit any market that is pasted in."""
    currency = page.input(SharedSheets.ASK_CURRENCY(), None, SharedSheets.ASK_CURRENCY_HELP(), number="@")
    period = page.input(SharedSheets.ASK_PERIOD(), None, SharedSheets.ASK_PERIOD_HELP(), number="@")
    page.offer(currency, distinct(page.book, status.column("currency"), 12))
    page.offer(period, distinct(page.book, status.column("period"), 120))
    chosen = typed_or_largest(currency, status.column("currency"), status.column("trades"))
    # A lone comma names nothing, and so asks for the latest period.
    latest = lookup(fit("curves", spaced(chosen, ",")), "period")
    words = spaced(chosen, native('IF({0}="",IFERROR({1},""),{0})', lambda _, found: found, period, latest))
    return page.name("Showing", answer(page, SharedSheets.SHOWING_LABEL(), words, help))


def tag(name: Text, tenors: Area, rates: Area, colour: str) -> Series:
    """A line's name at its end, in place of a legend, which would list the lines that a market lacks too."""

    def last(cells: list[list[object]], rates: list[list[object]]) -> object:
        count = sum(not isinstance(rate, str) for (rate,) in rates)
        return cells[count - 1][0] if count else ""

    template = 'IF(COUNT({1})=0,"",INDEX({0},MATCH(9E+99,{1},1)))'
    x, y = (native(template, last, cells, rates) for cells in (tenors, rates))
    return Series(name, [x], [y], colour, "tag", False)
