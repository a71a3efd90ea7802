"""The treasury's Calculator: one bond of any kind, and the liabilities, on a curve of the user's choice."""

import operator
from collections.abc import Mapping

from xlcurves.columns.lookup import heading_of
from xlcurves.messages.pages.holdings_workbooks import BookOfBonds, Treasury
from xlcurves.messages.pages.workbooks import SharedSheets
from xlcurves.templates.by_convention import price_by_convention
from xlcurves.templates.month_end import MonthEnd
from xlcurves.templates.picking import beside, in_column, is_number, or_else, run_of
from xlcurves.templates.tables import Switch, answer, call, hidden_table, language_setting, working
from xlcurves.xlsx.formulas import Area, Formula, either, lookup, native, spaced
from xlcurves.xlsx.page import Page
from xlcurves.xlsx.styles import WHOLE_MONEY

_CURVE_ROWS, _TENORS = 3_000, 240
_OF_A_BOND = ("holidays", "date_order", "decimal_mark", "volatility", "mean_reversion")


def add_calculator(month: MonthEnd, sheets: Mapping[str, Formula], prices: Area) -> None:
    page = month.book.page("Calculator", [14, 18, 18, *[13] * 7], tall=True)
    curves = _Curves(page, month, sheets["Curve"])
    which = _one_bond(page, month, sheets, prices, curves)
    _liabilities(page, month, sheets["Liabilities"], curves, which)
    price_by_convention(page)


class _Curves:
    """The pasted curves, or else the fitted ones that the holdings took."""

    def __init__(self, page: Page, month: MonthEnd, pasted: Formula) -> None:
        self._book, self._pasted = page.book, pasted
        self._used = hidden_table(page.book, month.value("curves"), _CURVE_ROWS, ["curve", "tenor", "zero"])

    def named(self, which: Formula) -> tuple[Switch, Switch]:
        """Give the arguments `curve` and `which`. A fitted curve is the one whose name ends so."""
        first = native(
            'MATCH("* "&TRIM({0}),{1},0)',
            lambda words, names: next(at for at, (name,) in enumerate(names, 1) if name.endswith(words)),
            *(which, self._used.column("curve")),
        )
        row = working(self._book, first)
        columns = [[name, *run_of(self._used, name, "curve", row, _TENORS)] for name in ("tenor", "zero")]
        is_pasted = native("COUNT({0})>0", lambda _: False, self._pasted)
        return Switch(is_pasted, self._pasted, in_column(self._book, *columns)), Switch(is_pasted, which, None)


def _one_bond(page: Page, month: MonthEnd, sheets: Mapping[str, Formula], prices: Area, curves: _Curves) -> Area:
    """Value a holding of 100, so that calls, puts and indexes count as they do in Prices. Gives its curve's cell."""
    page.heading(Treasury.ONE_BOND_HEADING())
    isin = page.input(SharedSheets.ASK_BOND(), or_else(prices.cell(1), ""), BookOfBonds.ASK_HELD_BOND_HELP())
    page.offer(isin, prices.column("isin"))
    own = {name: beside(prices, name, "isin", isin) for name in ("currency", "rating", "book_price", "clean_price")}
    # An indexed bond's curve is a real one, whose name has the index after the currency.
    real = native(
        'IFERROR(MID({0},SEARCH({1}&"-",{0}),99),{2})',
        lambda name, currency, otherwise: name[name.index(f"{currency}-") :] if f"{currency}-" in name else otherwise,
        *(month.of_bond("values", "curve", isin), own["currency"], spaced(own["currency"], own["rating"])),
    )
    is_real = is_number(month.of_bond("values", "index_ratio", isin))
    which = page.input(
        Treasury.ASK_BOND_CURVE(),
        either(is_real, real, spaced(own["currency"], own["rating"])),
        Treasury.ASK_CURVE_HELP(),
    )
    in_bp = page.input(Treasury.ASK_SPREAD(), 0, Treasury.ASK_SPREAD_HELP(), number="0.0")
    quoted = either(is_number(own["book_price"]), own["book_price"], own["clean_price"])
    quote = page.input(Treasury.ASK_QUOTE(), quoted, SharedSheets.PER_100_OWED(), number="0.000")

    currency = native(
        'TRIM(LEFT(SUBSTITUTE(SUBSTITUTE(TRIM({0}),"-"," ")," ",REPT(" ",40)),40))',
        lambda words: words.split()[0],
        which,
    )
    rating = native('TRIM(RIGHT(SUBSTITUTE(TRIM({0})," ",REPT(" ",40)),40))', lambda words: words.split()[-1], which)
    held = {
        "isin": isin,
        "currency": currency,
        "rating": rating,
        "outstanding_face": 100,
        "spread_bp": native("N({0})", float, in_bp),
    }
    holding = in_column(page.book, *map(list, (held | {"book_price": quote}).items()))
    quotes = in_column(page.book, ["date", month.day], ["isin", isin], ["clean_price", quote])
    rows = [["name", "value"], *month.as_typed(*_OF_A_BOND), *map(list, language_setting().items())]
    settings, curve, events = (
        in_column(page.book, *zip(*rows, strict=True)),
        curves.named(which)[0],
        month.payments_of(isin),
    )

    def valued(output: str, quotes: Formula | None = None) -> Formula:
        later = sheets["Bonds"], None, sheets["Risk free"], None, None, month.indexes, quotes
        return call("FAIR_VALUE", holding, events, curve, month.day, settings, output, None, None, None, *later)

    names = ["clean_price", "book_spread_bp", "macaulay", "modified", "convexity", "dv01", "message"]
    risk = hidden_table(page.book, valued("risk"), 1, names)
    page.paragraph(
        either(
            native("ISERROR({0})", lambda _: False, risk.cell(1)),
            or_else(risk.cell(1, 1), ""),
            either(is_number(risk.cell(1)), "", risk.column("message")),
        ),
        "alert",
        least_lines=2,
    )
    answer(
        page,
        SharedSheets.ASK_CLEAN_PRICE(),
        or_else(risk.column("clean_price")),
        Treasury.FROM_THE_CURVE(),
        number="0.000",
    )
    floats = is_number(month.of_bond("values", "discount_margin", isin))
    margin = native("10000*{0}", lambda rate: rate and 1e4 * rate, lookup(valued("values", quotes), "discount_margin"))
    implied = either(floats, margin, either(is_number(risk.cell(1)), risk.column("book_spread_bp"), ""))
    answer(page, Treasury.Z_SPREAD_LABEL(), implied, Treasury.Z_SPREAD_HELP(), number="0.0")
    for name in names[2:-1]:
        shown = either(is_number(risk.cell(1)), risk.column(name), "")
        answer(page, heading_of(name), shown, SharedSheets.PER_100() if name == "dv01" else "", number="0.0000")
    return which


def _liabilities(page: Page, month: MonthEnd, owed: Formula, curves: _Curves, which: Area) -> None:
    page.heading(Treasury.THE_LIABILITIES())
    dates, amounts = (
        Formula(f"Liabilities!${name}:${name}", [[row[at]] for row in owed.value]) for at, name in enumerate("AB")
    )
    curve, words = curves.named(page.input(Treasury.ASK_LIABILITIES_CURVE(), which, Treasury.ASK_CURVE_HELP()))

    def worth(shift: float) -> Formula:
        value = call("CURVE_PV", month.day, dates, amounts, curve, shift, words)
        return either(native("COUNT({0})>0", bool, amounts), value, 0)

    present = answer(page, heading_of("present_value"), worth(0), Treasury.LIABILITIES_VALUE_HELP(), number=WHOLE_MONEY)
    dv01 = native("{0}-{1}", operator.sub, worth(-0.0001), present)
    answer(page, heading_of("dv01"), dv01, Treasury.DV01_TILE_REMARK(), number=WHOLE_MONEY)
