"""A treasury desk's workbook: trades and holdings in; prices, risk and the month's change out."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from xlcurves.columns.common import ALL
from xlcurves.columns.lookup import heading_of
from xlcurves.columns.valuation import BRIDGE_GAINS, KEY_RATES, SHIFTS
from xlcurves.fitting.ratings.model import RATINGS
from xlcurves.fitting.ratings.scores import METHODS
from xlcurves.jobs.ratings.job import SETTING_GROUPS
from xlcurves.messages import Text
from xlcurves.messages.kinds import Kinds
from xlcurves.messages.pages.headings import Words, word_for
from xlcurves.messages.pages.holdings_workbooks import BookOfBonds, Treasury
from xlcurves.messages.pages.month_end_pages import BridgePages
from xlcurves.messages.pages.rating_pages import ValuationPages
from xlcurves.messages.pages.workbooks import Ready, SharedSheets
from xlcurves.reports.month_end import STEPS
from xlcurves.reports.validation import MEANINGS
from xlcurves.settings import declarations
from xlcurves.templates.month_end import (
    BOND,
    BOOK_SHEETS,
    CLOSED_MONTHS,
    CURVE_SHEETS,
    MOST_CURRENCIES,
    PASTED,
    Answers,
    MonthEnd,
    input_sheets,
    sample_lots,
)
from xlcurves.templates.parts import MARKET_SHEETS, notes_sheet
from xlcurves.templates.picking import (
    equal,
    figure,
    in_column,
    or_else,
    remarks,
)
from xlcurves.templates.tables import TOTAL, function_table, hidden_table
from xlcurves.templates.treasury import accounts
from xlcurves.templates.treasury.calculator import add_calculator
from xlcurves.templates.workbook import ready_workbook
from xlcurves.xlsx.add_in_link import linked
from xlcurves.xlsx.charts import Plot, Series
from xlcurves.xlsx.formulas import Formula, either, lookup, native
from xlcurves.xlsx.live_scale import in_a_unit
from xlcurves.xlsx.page import Page, Tile
from xlcurves.xlsx.styles import COUNT, PALETTE, SCALED, WHOLE_MONEY

SHEETS = {
    "Start": Treasury.TREASURY_START(),
    "Overview": Treasury.TREASURY_OVERVIEW(),
    **accounts.PAGES,
    "Bridge": BookOfBonds.ABOUT_BRIDGE(),
    "Prices": Treasury.ABOUT_PRICES(),
    "Exceptions": BookOfBonds.ABOUT_EXCEPTIONS(),
    "Risk": Treasury.ABOUT_RISK(),
    "Gap": Treasury.ABOUT_GAP(),
    "Methods": Treasury.ABOUT_METHODS(),
    "Calculator": Treasury.TREASURY_CALCULATOR(),
    "Notes": SharedSheets.ABOUT_NOTES(),
    "Exchange rates": BookOfBonds.ABOUT_EXCHANGE_RATES(),
    "Holdings": BookOfBonds.ABOUT_HOLDINGS(),
    "Deals": BOOK_SHEETS["Deals"],
    **MARKET_SHEETS,
    **BOOK_SHEETS,
    "Indexes": Kinds.ABOUT_INDEXES(),
    "Liabilities": Treasury.ABOUT_LIABILITIES(),
    **CURVE_SHEETS,
    "Opening": Treasury.ABOUT_SIGNED_OPENING(),
    CLOSED_MONTHS: Treasury.ABOUT_CLOSED_MONTHS(),
    "Settings": SharedSheets.ABOUT_SETTINGS(),
}
STEPS_TO_TAKE = (
    Treasury.ADD_THE_DEALS(),
    Treasury.TYPE_THE_DATE(),
    Treasury.READ_THE_BRIDGE(),
    Treasury.PRESS_CLOSE(),
    Treasury.THE_NEXT_MONTH(),
)


def write(path: Path) -> None:
    owed = pd.DataFrame({"date": pd.date_range("2023-12-31", periods=8, freq="YE"), "amount": 3e9, "currency": "PYG"})
    with ready_workbook(path, SHEETS) as book:
        sheets = input_sheets(book, sample_lots().rename(columns={"book_price": "quote"}))
        sheets |= accounts.input_sheets(book)
        sheets["Liabilities"] = book.data("Liabilities", owed, {"amount": WHOLE_MONEY}, goes_with="Holdings")
        book.start(Ready.TREASURY_WORKBOOK(), PASTED, STEPS_TO_TAKE)
        page = book.front_page("Overview", [12, 14, 15, 11, 14, 14, 14, 13, *[13] * 4], Ready.TREASURY_WORKBOOK())
        answers_at = page.leave_room(5)
        month = MonthEnd(book, page, sheets, {})
        answers = _overview(page, month, answers_at)

        headers = f"{BOND} currency rating outstanding_face clean_price fair_value nominal_yield spread_bp source"
        headers += " book_price cheap_bp verdict message"
        prices = month.listing("Prices", "risk", headers)
        headers = f"{BOND} currency macaulay modified convexity dv01 {' '.join(SHIFTS)}"
        month.listing("Risk", "risk", headers, labels=month.shifts())
        _gap(month, answers)
        _methods(month, sheets)
        add_calculator(month, sheets, prices)
        notes_sheet(book, month.value)


def _bars(answers: Answers, title: Text, names: Sequence[object], series: Mapping[Text, Sequence[Formula]]) -> Plot:
    amounts = [amount for heights in series.values() for amount in heights]
    unit, heights = in_a_unit(answers.month.book.book, answers.currency, amounts)
    bars = [
        Series(remarks(name, unit), names, heights[at * len(names) :][: len(names)], PALETTE[2 * at], "bars")
        for at, name in enumerate(series)
    ]
    return Plot(title, bars, x_title="", y_format="#,##0.0")


def _overview(page: Page, month: MonthEnd, answers_at: int) -> Answers:
    waterfall_at, scope_at, charts_at = page.leave_room_for_charts(), page.leave_room(1), page.leave_room_for_charts()
    page.heading(Treasury.BY_CURRENCY_AND_RATING())
    headers = ["currency", "rating", "holdings", "missing", "fair_value", "effective_yield", "modified", "dv01"]
    money, shifts = dict.fromkeys(["fair_value", "dv01", *SHIFTS], SCALED), month.shifts()
    totals = function_table(
        page, month.value("totals"), 80, [*headers, *SHIFTS, "message"], numbers=money, labels=shifts
    )
    answers = Answers(month, totals, "rating", month.bridge_sheet(with_chart=False)[2])
    answers.offer_currencies(page)
    exceptions = month.exceptions_sheet()
    with page.back_at(answers_at):
        page.tiles(
            answers.tile("fair_value"),
            Tile(BridgePages.CHANGE_IN_VALUE(), answers.step(*STEPS), Treasury.SINCE_THE_OPENING(), SCALED),
            Tile(BridgePages.EARNED_TILE(), answers.step(*BRIDGE_GAINS), BridgePages.EARNED_EXPLAINED(), SCALED),
            answers.tile("dv01", Treasury.DV01_TILE_REMARK()),
            answers.exceptions_tile(exceptions),
        )
        page.paragraph(answers.warnings(), "alert", least_lines=2)
        page.paragraph(accounts.add_pages(month, answers), "alert")
    page.charts(answers.waterfall(), at=waterfall_at)
    with page.back_at(scope_at):
        scope = Treasury.CHARTS_OF_ONE_CURRENCY(currency=answers.currency)
        page.paragraph(answers.if_several_currencies(scope), "strong")
    rated = [figure(totals, "fair_value", 0, currency=answers.currency, rating=name) for name in (TOTAL, *RATINGS)]
    whole, *parts = in_column(page.book, rated).cells()
    difference = "-".join(["{}"] * len(rated))
    rest = native(f"ROUND({difference},2)", lambda whole, *parts: round(whole - sum(parts), 2) + 0.0, whole, *parts)
    grades = [*RATINGS, ValuationPages.OTHER_RATINGS_SERIES()]
    names = [shifts.get(name) or heading_of(name) for name in SHIFTS]
    page.charts(
        _bars(answers, Treasury.VALUE_BY_RATING(), grades, {"": [*parts, rest]}),
        _bars(answers, Treasury.WHAT_SHIFTS_WOULD_DO(), names, {"": list(map(answers.of_currency, SHIFTS))}),
        at=charts_at,
    )
    return answers


def _gap(month: MonthEnd, answers: Answers) -> None:
    page = month.book.page("Gap", [10, 12, 17, 10, *[12] * (1 + len(KEY_RATES))])
    chart_at = page.leave_room_for_charts()
    page.paragraph(BridgePages.GAP_EXPLAINED(), "muted")
    headers = ["currency", "side", "present_value", "duration", "dv01", *KEY_RATES, "message"]
    gap = function_table(page, month.value("gap"), 3 * MOST_CURRENCIES, headers)
    asset_totals = hidden_table(page.book, month.value("totals"), 80, ["currency", "rating", *KEY_RATES])
    currency, owing = answers.currency, word_for("liabilities")
    sides = {
        word_for("assets"): [figure(asset_totals, name, currency=currency, rating=ALL) for name in KEY_RATES],
        owing: [figure(gap, name, currency=currency, side=owing) for name in KEY_RATES],
    }
    plot = _bars(answers, ValuationPages.KEY_RATES_TITLE(), list(map(heading_of, KEY_RATES)), sides)
    page.charts(plot, at=chart_at)


def _methods(month: MonthEnd, sheets: Mapping[str, Formula]) -> None:
    page, yes, no = month.book.page("Methods", [16, 20, *[14] * 7]), Words.WORD_FOR_YES(), Words.WORD_FOR_NO()
    wanted = equal(page.input(Treasury.ASK_COMPARE(), no, Treasury.ASK_COMPARE_HELP(), choices=[yes, no]), yes)
    # The fit's own settings are the last on their sheet, and a validation takes no others.
    settings = month.settings.part(slice(month.row_of(next(declarations(*SETTING_GROUPS)).name), None))

    def validation(output: str, headers: list[str]) -> Formula:
        """It is not run until it is asked for, so it has no saved rows."""
        arguments = sheets["Trades"], sheets["Events"], settings, output, sheets["Bonds"]
        return native(
            linked("VALIDATE_CURVES") + "({},{},{},{},{})", lambda *_: [headers, [""] * len(headers)], *arguments
        )

    verdict = either(wanted, or_else(lookup(validation("verdict", ["verdict"]), "verdict"), ""), "")
    page.paragraph(verdict, "strong", least_lines=4)
    headers = [
        "test",
        "method",
        "trades",
        "priced_share",
        "median_bp",
        "common_median_bp",
        "rmse_bp",
        "p90_bp",
        "coverage",
    ]
    function_table(page, validation("errors", headers), 8, numbers={"trades": COUNT}, only_if=wanted)
    page.row += 1
    for word, meaning in MEANINGS.items():
        page.item(word if word in METHODS else heading_of(word), meaning())
