"""What the workbooks that value holdings share: their inputs, their large figures and the bridge."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from xlcurves.columns.common import ALL
from xlcurves.columns.lookup import heading_of
from xlcurves.columns.valuation import BRIDGE, BRIDGE_PARTS
from xlcurves.jobs.valuation.job import VALUATION
from xlcurves.messages import Text
from xlcurves.messages.book.month_end import MonthEnds
from xlcurves.messages.pages.headings import CODED, shift_headings, word_for
from xlcurves.messages.pages.holdings_workbooks import BookOfBonds
from xlcurves.messages.pages.month_end_pages import BridgePages, FirstPage
from xlcurves.reports.month_end import STEPS
from xlcurves.templates.holdings import DAY, all_trades, kinds, market, sample_holdings
from xlcurves.templates.parts import listing, market_sheets
from xlcurves.templates.picking import NO_FIGURE, beside, distinct, equal, figure, is_number, remarks, typed_or_largest
from xlcurves.templates.tables import (
    TOTAL,
    Switch,
    call,
    function_table,
    hidden_table,
    input_table,
    trouble_with,
    working,
)
from xlcurves.templates.workbook import ReadyWorkbook
from xlcurves.xlsx.book import Book
from xlcurves.xlsx.charts import Plot
from xlcurves.xlsx.formulas import Area, Formula, as_formula, either, native
from xlcurves.xlsx.live_scale import in_a_unit
from xlcurves.xlsx.page import Page, Tile
from xlcurves.xlsx.styles import COUNT, DATE, GRAVE, SCALED, STYLES, WHOLE_MONEY
from xlcurves.xlsx.waterfall import waterfall

SAVED_ROWS, MOST_LOTS = 500, 5_000  # that a sheet lists with no add-in, and with it; totals cover any number
MOST_CURRENCIES = 8
BOND = "isin issuer maturity"
PASTED = ("Holdings", "Trades", "Events")
CURVE_SHEETS = {
    "Curve": BookOfBonds.ABOUT_CURVE(),
    "Issuer spreads": BookOfBonds.ABOUT_ISSUER_SPREADS(),
    "Quotes": BookOfBonds.ABOUT_QUOTES(),
    "Risk free": BookOfBonds.ABOUT_GOVERNMENT_RATES(),
}
BOOK_SHEETS = {
    "Deals": BookOfBonds.ABOUT_DEALS(),
    "Ratings": BookOfBonds.ABOUT_DATED_RATINGS(),
    "Exchange rates by date": BookOfBonds.ABOUT_DATED_RATES(),
    "Default rates": BookOfBonds.ABOUT_DEFAULT_RATES(),
    "Chart of accounts": BookOfBonds.ABOUT_CHART_OF_ACCOUNTS(),
}
CLOSED_MONTHS, CLEARED = "Closed months", "Cleared"
DATED_TABLES = {
    "Ratings": ["date", "isin", "issuer", "rating", "recovery"],
    "Exchange rates by date": ["date", "currency", "rate"],
    "Default rates": ["rating", "years", "cumulative_pd"],
}
_TERM_SHEETS = ("Holdings", "Bonds", "Trades", "Deals")
_TERM_SETTINGS = ("convention", "frequency", "day_count", "repayment", "ex_days", "coupon_unit", "frequency_unit")
_EXAMPLE_RATES = ("USD", 7250, 7180)


def sample_lots() -> pd.DataFrame:
    """The sample holdings, each bought at its bond's first trade. One was sold at its last."""
    lots, trades = sample_holdings().reset_index(drop=True), all_trades().query("market != 'Repo'")
    first, last = (trades.drop_duplicates("isin", keep=end).set_index("isin") for end in ("first", "last"))
    bought, sold = (rows.reindex(lots["isin"]).reset_index() for rows in (first, last))
    is_sold = lots.index == lots.index[(bought["trade_date"] < "2023-03-01") & (sold["trade_date"] > "2023-04-10")][1]
    return lots.assign(
        purchase_date=bought["trade_date"],
        purchase_price=bought["clean_price"],
        sale_date=sold["trade_date"].where(is_sold),
        sale_price=sold["clean_price"].where(is_sold),
        classification=np.resize(["AC", "FVOCI", "FVTPL"], len(lots)),
    )


def input_sheets(book: ReadyWorkbook, lots: pd.DataFrame, *empty: str) -> dict[str, Formula]:
    formats = {"face": WHOLE_MONEY, "sale_date": DATE}
    sheets = {"Holdings": book.data("Holdings", lots, formats)}
    traded = market_sheets(book, replace(market(), trades=all_trades()), kinds().bonds)
    sheets |= dict(zip(("Trades", "Events", "Bonds"), traded, strict=True))
    sheets["Indexes"] = book.data("Indexes", kinds().indexes, goes_with="Trades")
    return sheets | {name: book.data(name, pd.DataFrame()) for name in (*CURVE_SHEETS, "Opening", *empty)}


def _repeated(cell: Formula) -> Formula:
    return native('IF({0}="","",{0})', lambda value: "" if value is None else value, cell)


class MonthEnd:
    """The dates and currencies are typed on pages. Settings repeats them, so that an audit pack has them too."""

    def __init__(
        self, book: ReadyWorkbook, page: Page, sheets: Mapping[str, Formula], typed: Mapping[str, Formula]
    ) -> None:
        self.book, self._sheets, self.indexes = book, sheets, sheets["Indexes"]
        ask = BookOfBonds
        self.day = page.input(ask.ASK_VALUATION_DATE(), DAY, ask.ASK_VALUATION_DATE_HELP(), number=DATE)
        month_before = native("{0}-DAY({0})", lambda day: day - dt.timedelta(day.day), self.day)
        if CLOSED_MONTHS in sheets:
            earlier, closed = 'COUNTIF({0},"<"&{1})', Formula(f"'{CLOSED_MONTHS}'!$A:$A", [])
            template = f"IF({earlier}>0,SMALL({{0}},{earlier}),{{2}})"
            month_before = native(template, lambda *days: days[-1], closed, self.day, month_before)
        self.opening = page.input(ask.ASK_OPENING_DATE(), month_before, ask.ASK_OPENING_DATE_HELP(), number=DATE)
        own = book.while_example("Holdings", "PYG")
        self.reporting_currency = page.input(ask.ASK_REPORTING_CURRENCY(), own, ask.ASK_REPORTING_CURRENCY_HELP())
        self.chart_currency = page.input(ask.ASK_CHART_CURRENCY(), None, ask.ASK_CHART_CURRENCY_HELP(), number="@")

        rates_page = book.page("Exchange rates", [14, 14, 14, 12, 20, 20, 18, 18])
        cells = {
            "valuation_date": self.day,
            "opening_date": self.opening,
            "reporting_currency": self.reporting_currency,
        }
        given = {name: _repeated(cell) for name, cell in {**cells, **typed}.items()}
        self.settings = book.settings(VALUATION, {"method": "pooled", **given}, self._rates(rates_page))
        headers = ["currency", "fx", "holdings", "missing", "fair_value", "difference_value", "dv01", "message"]
        self.reported = function_table(rates_page, self.value("reporting"), MOST_CURRENCIES + 1, headers)

    def _rates(self, page: Page) -> list[list[Formula]]:
        """The rows of Settings that repeat them."""
        page.paragraph(BookOfBonds.RATES_EXPLAINED())
        columns = {
            name: [self.book.while_example("Holdings", first), *[None] * (MOST_CURRENCIES - 1)]
            for name, first in zip(("currency", "fx", "opening_fx"), _EXAMPLE_RATES, strict=True)
        }
        table = input_table(page, columns)
        template = 'IF({1}="","",{0}&TRIM({2}))'
        return [
            [native(template, lambda a, rate, b: a + b if rate else "", f"{name}.", rate, currency), _repeated(rate)]
            for name in ("fx", "opening_fx")
            for currency, rate in zip(table.column("currency").cells(), table.column(name).cells(), strict=True)
        ]

    def value(self, output: str) -> Formula:
        first, later = ("Holdings", "Events", "Curve"), ("Trades", "Issuer spreads", "Held out errors", "Bonds")
        arguments = [*map(self._sheets.get, first), self.day, self.settings, output, *map(self._sheets.get, later)]
        last = map(self._sheets.get, ("Risk free", "Opening", "Liabilities", "Indexes", "Quotes"))
        of_the_book = [self._sheets.get(name) for name in (*BOOK_SHEETS, CLEARED)]
        return call(
            "FAIR_VALUE", *arguments, None, *last, *(of_the_book if CLEARED in self._sheets else of_the_book[:-1])
        )

    def listing(self, name: str, output: str, headers: str, saved: int = SAVED_ROWS, **look: Any) -> Area:
        """A sheet that lists an output, with room for a row for each lot."""
        return listing(self.book, name, self.value(output), saved, headers, most=MOST_LOTS, **look)

    def of_bond(self, output: str, column: str, isin: Formula) -> Formula:
        """A figure of a bond's first lot, which no page shows; or else blank."""
        table = call("CURVE_TABLE", self.value(output), [["isin", column]], MOST_LOTS)
        found = native(
            'IFERROR(VLOOKUP({1},{0},2,FALSE),"")',
            lambda rows, name: next(own for bond, own in rows if bond == name),
            table,
            isin,
        )
        return working(self.book.book, found)

    def payments_of(self, isin: Formula) -> object:
        """Give the argument that holds a bond's payments: Events, or else the first sheet that gives its terms.

        The functions of one bond take no settings, so terms that a setting would change are not used.
        """
        events, others = self._sheets["Events"], [self._sheets[name] for name in _TERM_SHEETS if name in self._sheets]
        place = as_formula(0)
        for at, table in reversed(list(enumerate(others, 1))):
            place = either(is_number(call("CURVE_ACCRUED", self.day, table, isin, None, self.indexes)), at, place)
        typed = remarks(*(_repeated(self.settings.cell(self.row_of(name), 1)) for name in _TERM_SETTINGS))
        is_listed = native("COUNTIF({0},{1})>0", lambda rows, name: any(name in row for row in rows), events, isin)
        chosen = working(self.book.book, either(is_listed, 0, either(equal(typed, ""), place, 0)))
        payments: object = events
        for at, table in enumerate(others, 1):
            payments = Switch(equal(chosen, at), table, payments)
        return payments

    def as_typed(self, *names: str) -> list[list[object]]:
        """Repeat some settings, for another valuation of the same bonds."""
        return [[name, _repeated(self.settings.cell(self.row_of(name), 1))] for name in names]

    def row_of(self, setting: str) -> int:
        return [name for name, _ in self.settings.rows].index(setting)

    def shifts(self) -> dict[str, Formula]:
        """The headings of the shifts, which say their sizes."""
        defaults = VALUATION.check_settings([]).values
        sizes = (
            native('IF({0}="",{1},{0})', lambda _, size: size, self.settings.cell(self.row_of(name), 1), defaults[name])
            for name in ("shift_bp", "steepening_bp")
        )
        return {name: as_formula(heading) for name, heading in shift_headings(*sizes).items()}

    def bridge_sheet(self, *, with_chart: bool) -> tuple[Page, int, Area]:
        """With the row that is left for its chart, and its totals."""
        page = self.book.page("Bridge", [14, 24, *[16] * 10], tall=True)
        chart_at = page.leave_room_for_charts() if with_chart else 0
        page.heading(BridgePages.BY_CURRENCY_HEADING())
        page.paragraph(BridgePages.BRIDGE_EXPLAINED(), "muted")
        headers = ["currency", "unit", "opening", *STEPS, "closing", "missing", "message"]
        totals = function_table(page, self.value("bridge_totals"), MOST_CURRENCIES + 1, headers, declared=BRIDGE)
        page.heading(BridgePages.BY_LOT_HEADING())
        headers = [*BOND.split(), "currency", *BRIDGE_PARTS, "closing", "message"]
        function_table(page, self.value("bridge"), SAVED_ROWS, headers, declared=BRIDGE, most=MOST_LOTS)
        return page, chart_at, totals

    def exceptions_sheet(self) -> Area:
        headers = f"{BOND} code amount currency {'status note' * (CLEARED in self._sheets)} message"
        table = self.listing("Exceptions", "exceptions", headers, sentences=90)
        colour_exceptions(self.book.book, table.column("code"))
        return table


def colour_exceptions(book: Book, kinds: Area) -> None:
    first = kinds.cell(0).address
    # The others are fewer, and a rule's formula must be short.
    others = ",".join(f"{first}={as_formula(word_for(code)).text}" for code in CODED["code"] if code not in GRAVE)
    book.shade(book.sheet(kinds.sheet), kinds.address, f"OR({others})", STYLES["doubtful"])
    book.shade(book.sheet(kinds.sheet), kinds.address, f"AND(LEN({first})>1,NOT(OR({others})))", STYLES["grave"])


@dataclass
class Answers:
    """The large figures: of the whole book if it has a total, or else of one currency."""

    month: MonthEnd
    totals: Area  # by currency and by `key`
    key: str
    bridge: Area

    def __post_init__(self) -> None:
        book, typed, names = self.month.book.book, self.month.chart_currency, self.totals.column("currency")
        self.currency = working(book, typed_or_largest(typed, names, self.totals.column("holdings")))
        self.reported_value = figure(self.month.reported, "fair_value", currency=TOTAL)
        has_total = is_number(self.reported_value)
        self._whole = working(book, either(equal(typed, ""), either(has_total, 1, 0), 0))
        self._row = working(book, either(self._whole, TOTAL, self.currency))
        self._name = working(book, either(self._whole, self.month.reporting_currency, self.currency))
        self._currencies = distinct(book, names, MOST_CURRENCIES)

    def offer_currencies(self, page: Page) -> None:
        for cell in (self.month.chart_currency, self.month.reporting_currency):
            page.offer(cell, self._currencies)

    def if_several_currencies(self, text: Text) -> Formula:
        return either(equal(self._currencies.cell(1), ""), "", text)

    @property
    def journal_currency(self) -> Formula:
        """The currency of the journal's totals that are on show."""
        return working(
            self.month.book.book,
            either(equal(self.month.reporting_currency, ""), self.currency, self.month.reporting_currency),
        )

    @property
    def unit(self) -> Formula:
        is_all = either(self._whole, 1, equal(self._currencies.cell(1), ""))
        name = self._name
        unit = either(is_all, FirstPage.IN_CURRENCY(currency=name), FirstPage.IN_ONE_OF_SEVERAL(currency=name))
        return either(equal(name, ""), "", unit)

    def of_currency(self, column: str, name: object = TOTAL) -> Formula:
        return figure(self.totals, column, currency=self.currency, **{self.key: name})

    def tile(self, column: str, remark: Text = "") -> Tile:
        amount = either(self._whole, figure(self.month.reported, column, currency=TOTAL), self.of_currency(column))
        return Tile(heading_of(column), amount, remark or self.unit, SCALED)

    def step(self, *parts: str) -> Formula:
        """The sum of some parts of the bridge."""
        amounts = [figure(self.bridge, part, currency=self._row) for part in parts]
        template = f"IFERROR({'+'.join(['{}'] * len(parts))},{{}})"
        return native(template, lambda *cells: sum(cells[:-1]), *amounts, NO_FIGURE)

    def waterfall(self) -> Plot:
        names = [*map(heading_of, STEPS), BridgePages.CHANGE_IN_VALUE()]
        unit, steps = in_a_unit(self.month.book.book, self._name, list(map(self.step, STEPS)))
        return waterfall(BridgePages.WHY_IT_CHANGED(), unit, names, steps)

    def count_of(self, column: str) -> Formula:
        return figure(self.totals, column, 0, **{self.key: TOTAL})

    def exceptions_tile(self, exceptions: Area) -> Tile:
        amounts, bonds = exceptions.column("amount"), exceptions.column("isin")
        count = native(
            'IF(ISERROR({1}),{3},IF(ISERROR({2}),COUNT({0})&"+",COUNT({0})))',
            lambda rows, *_: sum(row != [""] for row in rows),
            *(amounts, bonds.cell(0), bonds.cell(len(bonds.rows) - 1), NO_FIGURE),
        )
        counts = {name: self.count_of(name) for name in ("holdings", "missing")}
        return Tile(FirstPage.EXCEPTIONS_TILE(), count, as_formula(FirstPage.OF_SO_MANY_HOLDINGS(**counts)), COUNT)

    def _lacks_a_rate(self) -> Formula:
        """Tell, by its codes, whether the total that is warned of lacks a rate of exchange."""
        book, rows = self.month.book.book, MOST_CURRENCIES + 1
        of_bridge, of_value = (
            beside(hidden_table(book, self.month.value(output), rows, ["currency", "code"]), "code", "currency", ALL)
            for output in ("bridge_totals", "reporting")
        )
        return native(
            "OR(ISNUMBER(FIND({1},{0})),ISNUMBER(FIND({2},{0})))",
            lambda codes, *wanted: any(code in codes for code in wanted),
            working(book, either(self._whole, of_bridge, of_value)),
            *(MonthEnds.NO_EXCHANGE_RATE.code, MonthEnds.NO_OPENING_RATE.code),
        )

    def warnings(self, *, with_bridge: bool = True) -> Formula:
        """Say why a large figure is missing, or what it lacks."""
        missing = self.count_of("missing")
        lacking = either(equal(missing, 0), "", BookOfBonds.SOME_ARE_MISSING(missing=missing))
        no_total = either(self._whole, "", beside(self.month.reported, "message", "currency", TOTAL))
        of_bridge = beside(self.bridge, "message", "currency", self._row)
        reasons = (
            no_total,
            either(equal(of_bridge, ""), "", BookOfBonds.OF_THE_BRIDGE(why=of_bridge)) if with_bridge else "",
            either(self._lacks_a_rate(), BookOfBonds.WHERE_RATES_GO(), ""),
        )
        return trouble_with(self.totals.part(slice(1, None)), remarks(lacking, *reasons))
