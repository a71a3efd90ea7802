"""An auditor's workbook: fair values and exceptions, the accounts of IFRS 9, and the tables of IFRS 13."""

import datetime as dt
import operator
from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from xlcurves.columns.lookup import heading_of
from xlcurves.columns.valuation import MOVEMENT, WHERE_RECOGNISED
from xlcurves.messages.book.client import ClientNotes
from xlcurves.messages.kinds import Kinds
from xlcurves.messages.pages.headings import CODED, word_for
from xlcurves.messages.pages.holdings_workbooks import Audit, BookOfBonds
from xlcurves.messages.pages.memo import Memo
from xlcurves.messages.pages.month_end_pages import BridgePages, Disclosures, FirstPage
from xlcurves.messages.pages.packs import Summary
from xlcurves.messages.pages.rating_pages import ValuationPages
from xlcurves.messages.pages.workbooks import Ready, SharedSheets, Tables
from xlcurves.reports.month_end import ACCOUNT_TOTALS
from xlcurves.templates.client_book import MATERIALITY, client_book
from xlcurves.templates.month_end import (
    BOND,
    BOOK_SHEETS,
    CLEARED,
    CURVE_SHEETS,
    DATED_TABLES,
    MOST_CURRENCIES,
    MOST_LOTS,
    PASTED,
    SAVED_ROWS,
    Answers,
    MonthEnd,
    colour_exceptions,
    input_sheets,
)
from xlcurves.templates.parts import MARKET_SHEETS, listing, notes_sheet
from xlcurves.templates.picking import beside, differ, equal, figure, in_column, is_number, or_else, remarks
from xlcurves.templates.tables import answer, call, function_table, hidden_table, input_table, working
from xlcurves.templates.workbook import ready_workbook
from xlcurves.xlsx.charts import Plot, Series
from xlcurves.xlsx.formulas import Area, Formula, as_formula, either, fixed, lookup, native
from xlcurves.xlsx.page import LINE, Page, Tile
from xlcurves.xlsx.styles import COUNT, DATE, MONEY, PALETTE, PERCENT, SCALED, WHOLE_MONEY

SHEETS = {
    "Start": Audit.AUDIT_START(),
    "Overview": Audit.AUDIT_OVERVIEW(),
    "Exceptions": Audit.AUDIT_EXCEPTIONS(),
    CLEARED: Audit.ABOUT_CLEARED(),
    "Misstatements": Memo.SCHEDULE_EXPLAINED(),
    "Totals": Audit.ABOUT_TOTALS(),
    "Coverage": Audit.ABOUT_COVERAGE(),
    "Values": Audit.ABOUT_VALUES(),
    "Differences": Audit.ABOUT_DIFFERENCES(),
    "Evidence": Audit.ABOUT_EVIDENCE(),
    "Comparables": Audit.AUDIT_COMPARABLES(),
    "Diagnostics": FirstPage.THE_CURVES_EXPLAINED(),
    "Bridge": BookOfBonds.ABOUT_BRIDGE(),
    "Accounts": Audit.ABOUT_ACCOUNTS(),
    "IFRS 13": Disclosures.DISCLOSURES_EXPLAINED(),
    "Amortised cost": Audit.ABOUT_AMORTISED_COST(),
    "Notes": SharedSheets.ABOUT_NOTES(),
    "Exchange rates": BookOfBonds.ABOUT_EXCHANGE_RATES(),
    "Holdings": Audit.ABOUT_THE_LISTING(),
    **MARKET_SHEETS,
    **{name: BOOK_SHEETS[name] for name in DATED_TABLES},
    "Indexes": Kinds.ABOUT_INDEXES(),
    **CURVE_SHEETS,
    "Held out errors": Audit.ABOUT_HELD_OUT_ERRORS(),
    "Opening": BookOfBonds.ABOUT_OPENING(),
    "Settings": SharedSheets.ABOUT_SETTINGS(),
}
STEPS = (
    Audit.TYPE_THE_ENGAGEMENT(),
    Audit.CHOOSE_THE_METHOD(),
    Audit.ANSWER_THE_EXCEPTIONS(),
    Audit.JUDGE_THE_LEVELS(),
    Audit.SAVE_THE_PACK(),
)
_VALUES = f"{BOND} currency rating clean_price accrued dirty_price fair_value level source model_price curve spread_bp"
_DIFFERENCES = (
    f"{BOND} currency book_price clean_price low_price high_price difference_price difference_value tolerance "
    "outside_tolerance range_basis"
)
_EVIDENCE = f"{BOND} level own_days last_trade_age near_bonds curve_age extrapolated floored borrowed level_reason"
_COMPARABLES = "isin traded_isin issuer rating maturity trade_date volume clean_price effective_yield trade_row message"
_MISSTATEMENTS = "isin issuer item kind effect book ours amount currency status message"
_TOTALS = "currency effect misstatements gross net factual judgemental open_net materiality trivial trivial_net message"
_COVERAGE = "currency item holdings tested tested_value untested_value tested_share message"
_DIAGNOSTICS = "curve as_of trades bonds longest_tenor holdings resting extrapolated fair_value message"
_ON_FIRST_PAGE, _EFFECTS = 6, 4  # exceptions and curves; and rows of totals


def write(path: Path) -> None:
    lots, answers = client_book()
    with ready_workbook(path, SHEETS) as book:
        sheets = input_sheets(book, lots, "Held out errors")
        sheets |= {name: book.data(name, pd.DataFrame(columns=headers)) for name, headers in DATED_TABLES.items()}
        sheets[CLEARED] = book.data(CLEARED, answers, {"amount": MONEY}, goes_with="Holdings", keeps_headers=True)
        book.start(Ready.AUDIT_WORKBOOK(), PASTED, STEPS)
        page = book.front_page("Overview", [17, 16, 26, 16, 16, 16, 18, 14, 14], Ready.AUDIT_WORKBOOK())
        answers_at = page.leave_room(4)
        least = book.while_example("Holdings", MATERIALITY)
        typed = {
            "client": page.input(FirstPage.CLIENT_LABEL(), None, number="@"),
            "materiality": page.input(
                FirstPage.MATERIALITY_LABEL(), least, Audit.ASK_MATERIALITY_HELP(), number=WHOLE_MONEY
            ),
        }
        month = MonthEnd(book, page, sheets, typed)
        _overview(page, month, answers_at)
        month.listing("Values", "values", f"{_VALUES} message")
        month.listing("Differences", "values", _DIFFERENCES)
        month.listing("Evidence", "evidence", _EVIDENCE, sentences=90)
        listing(book, "Comparables", month.value("comparables"), 3 * SAVED_ROWS, _COMPARABLES, most=MOST_LOTS)
        _disclosures(month)
        _amortised_cost(month, _accounts(month))
        notes_sheet(book, month.value)


def _first_rows(
    page: Page,
    table: Area,
    columns: Mapping[str, Sequence[Formula]],
    wide: Mapping[str, int],
    count: int = _ON_FIRST_PAGE,
) -> Area:
    """The start of another sheet's table, and how many more rows it has there."""
    top, shown = page.row, {name: [or_else(cell, "") for cell in cells[:count]] for name, cells in columns.items()}
    marks = {name: [("ruled", "wrapped")] * count for name in columns}
    first = page.cells(shown, top, 0, marks, wide=wide, money=SCALED)
    page.advance(top + 1 + count)
    names = table.part(slice(1, None), slice(0, 1))
    more = native(
        f"(ROWS({{0}})-COUNTBLANK({{0}})-{count})",
        lambda rows: sum(row != [""] for row in rows) - count,
        names,
    )
    words = Tables.MORE_ROWS_ON(rows=more, sheet=table.sheet)
    page.paragraph(either(native("{0}>0", lambda count: count > 0, more), words, ""), "muted")
    return first


def _overview(page: Page, month: MonthEnd, answers_at: int) -> None:
    notes = hidden_table(page.book, month.value("notes"), 100, ["table", "message", "code"])
    exceptions, by_effect = month.exceptions_sheet(), _misstatements(page, month, notes)
    _offer_answers(month, exceptions)
    page.heading(ValuationPages.EXCEPTIONS_HEADING())
    page.paragraph(FirstPage.EXCEPTION_COLOURS(), "muted")
    page.paragraph(beside(notes, "message", "table", "cleared"), "alert")
    columns: dict[str, Sequence[Formula]] = {
        name: exceptions.column(name).part(slice(_ON_FIRST_PAGE)).cells() for name in exceptions.rows[0]
    }
    columns["isin"] = list(map(remarks, columns["isin"], columns["issuer"]))
    shown = {name: columns[name] for name in ("code", "status", "isin", "amount", "currency", "message")}
    first = _first_rows(page, exceptions, shown, {"message": 4})
    colour_exceptions(page.book, first.column("code"))
    for row in range(first.top + 1, first.top + 1 + _ON_FIRST_PAGE):
        page.sheet.set_row(row, 3 * LINE)

    page.heading(Summary.SIGN_OFF())
    for label, lines in {Summary.CONCLUSION: 3, Summary.PREPARED_BY: 1, Summary.REVIEWED_BY: 1}.items():
        page.blank(label(), lines)

    curves = listing(month.book, "Diagnostics", month.value("diagnostics"), 60, _DIAGNOSTICS, sentences=90)
    page.heading(FirstPage.THE_CURVES_HEADING())
    columns = {name: curves.column(name).cells() for name in _DIAGNOSTICS.split()[:-2]}
    _first_rows(page, curves, columns, {"curve": 2})
    first_warning = native(
        'IFERROR(INDEX({0},MATCH("?*",{1},0))&": "&INDEX({1},MATCH("?*",{1},0)),"")',
        lambda names, words: next((f"{name}: {text}" for [name], [text] in zip(names, words, strict=True) if text), ""),
        *map(curves.column, ("curve", "message")),
    )
    page.paragraph(first_warning, "alert", least_lines=2)

    page.heading(FirstPage.TOTALS_BY_LEVEL())
    headers = ["currency", "level", "holdings", "fair_value", "low_value", "high_value", "difference_value", "missing"]
    levels = function_table(page, month.value("levels"), 5 * MOST_CURRENCIES, headers, numbers={"level": "General"})
    bridge, chart_at, totals = month.bridge_sheet(with_chart=True)
    answers = Answers(month, levels, "level", totals)
    answers.offer_currencies(page)
    bridge.charts(answers.waterfall(), at=chart_at)
    with page.back_at(answers_at):
        currency = working(
            page.book, either(is_number(answers.reported_value), month.reporting_currency, answers.currency)
        )
        on_profit = figure(by_effect, "net", currency=currency, effect=str(word_for("profit")))
        unit = as_formula(Memo.NET_OF_LISTED(currency=currency))
        page.tiles(
            answers.tile("fair_value"), Tile(Memo.NET_ON_PROFIT(), on_profit, unit, SCALED), _open(answers, exceptions)
        )
        page.paragraph(answers.warnings(with_bridge=False), "alert", least_lines=2)


def _misstatements(page: Page, month: MonthEnd, notes: Area) -> Area:
    """Fill their three sheets, and put the totals on the first page."""
    book = month.book
    month.listing("Misstatements", "misstatements", _MISSTATEMENTS, sentences=90)
    coverage = listing(book, "Coverage", month.value("coverage"), 7 * MOST_CURRENCIES, _COVERAGE, sentences=90)
    totals = listing(book, "Totals", month.value("misstatement_totals"), 5 * MOST_CURRENCIES, _TOTALS, sentences=90)
    page.heading(Audit.MISSTATEMENTS_HEADING())
    names = ("currency", "effect", "misstatements", "gross", "net", "open_net", "message")
    first = _first_rows(page, totals, {name: totals.column(name).cells() for name in names}, {"message": 3}, _EFFECTS)
    for row in range(first.top + 1, first.top + 1 + _EFFECTS):
        page.sheet.set_row(row, 2 * LINE)
    bias = hidden_table(page.book, month.value("bias"), MOST_CURRENCIES, ["message", "currency"])
    no_figures = either(equal(totals.column("effect").cell(0), ""), Audit.NO_CLIENT_FIGURES(), bias.cell(1))
    page.paragraph(or_else(no_figures, ""), least_lines=2)
    lacking = native('COUNTIF({0},"?*")', lambda rows: sum(row != [""] for row in rows), coverage.column("message"))
    untested = either(equal(lacking, 0), "", Audit.SOME_WAS_NOT_TESTED(sheet=coverage.sheet))
    readings = (kind.code for kind in ClientNotes if kind.name.startswith(("READ_", "TAKEN_")))
    page.paragraph(
        remarks(untested, *(beside(notes, "message", "code", code) for code in readings)), "strong", least_lines=5
    )
    return totals


def _offer_answers(month: MonthEnd, exceptions: Area) -> None:
    """Give Cleared its lists to pick from. Whatever is typed as an answer stays text."""
    book = month.book.book
    sheet, kinds = book.sheet(CLEARED), in_column(book, [word_for(code) for code in CODED["code"]])
    for column, choices in enumerate((exceptions.column("isin"), kinds)):
        rule = {"validate": "list", "source": f"={choices.text}", "show_error": False}
        sheet.data_validation(1, column, MOST_LOTS, column, rule)
    for column, width in {0: 20, 1: 26, 3: 90}.items():
        sheet.set_column(column, column, width, book.style("indented", number="@"))
    sheet.set_column(2, 2, 20, book.style(number=MONEY))


def _open(answers: Answers, exceptions: Area) -> Tile:
    every, status = answers.exceptions_tile(exceptions), exceptions.column("status")
    cleared = native("COUNTIF({0},{1})", lambda rows, word: rows.count([word]), status, word_for("cleared"))
    still_open = native("IFERROR({0}-{1},{0})", operator.sub, every.value, cleared)
    return Tile(
        Memo.OPEN_EXCEPTIONS_TILE(), still_open, remarks(Memo.SO_MANY_CLEARED(cleared=cleared), every.remark), COUNT
    )


def _accounts(month: MonthEnd) -> Area:
    page = month.book.page("Accounts", [14, 24, 12, *[16] * 9], tall=True)
    page.paragraph(BridgePages.ACCOUNTS_EXPLAINED(), "muted")
    function_table(page, month.value("account_totals"), 17, [*ACCOUNT_TOTALS, "loss_allowance", "missing"])
    page.heading(BridgePages.BY_LOT_HEADING())
    headers = f"{BOND} currency classification purchase_date effective_rate amortised_cost fair_value carrying_amount"
    headers += " interest_income unrealised_gain message"
    return function_table(page, month.value("accounts"), SAVED_ROWS, headers.split(), most=MOST_LOTS)


def _disclosures(month: MonthEnd) -> None:
    page = month.book.page("IFRS 13", [16, 26, *[17] * 7], Disclosures.DISCLOSURES_TITLE(), tall=True)
    inputs = "currency input holdings fair_value low high weighted_average rise_value fall_value"
    moved = "isin issuer currency from_level to_level opening_value fair_value"
    for heading, output, rows, headers in [
        (Disclosures.LEVELS_DISCLOSED, "levels", 17, ["currency", "level", "holdings", "missing", "fair_value"]),
        (Disclosures.MOVEMENT_DISCLOSED, "level3_movement", 5, ["currency", *MOVEMENT, "message"]),
        (Disclosures.GAINS_DISCLOSED, "level3_movement", 5, ["currency", "gains", *WHERE_RECOGNISED]),
        (Disclosures.INPUTS_DISCLOSED, "level3", 9, inputs.split()),
        (Disclosures.TRANSFERS_DISCLOSED, "transfers", SAVED_ROWS, moved.split()),
    ]:
        page.heading(heading())
        look = {"numbers": {"level": "General"}, "labels": month.shifts(), "most": MOST_LOTS * (output == "transfers")}
        function_table(page, month.value(output), rows, headers, **look)  # type: ignore[arg-type]


def _amortised_cost(month: MonthEnd, accounts: Area) -> None:
    page = month.book.page("Amortised cost", [12, 22, 14, 12, 16, 12, 16, 15, 3, 13], tall=True)
    isin = page.input(SharedSheets.ASK_BOND(), or_else(accounts.cell(1), ""), BookOfBonds.ASK_HELD_BOND_HELP())
    page.offer(isin, accounts.column("isin"))
    day = beside(accounts, "purchase_date", "isin", isin)
    bought = page.input(heading_of("purchase_date"), either(is_number(day), day, month.day), number=DATE)
    booked_price = month.of_bond("accounts", "purchase_price", isin)
    paid = either(is_number(booked_price), booked_price, 100)
    price = page.input(Audit.ASK_PRICE_PAID(), paid, SharedSheets.PER_100_OWED(), number="0.000")
    fees = page.input(SharedSheets.ASK_FEES(), 0, Audit.PURCHASE_FEES_HELP(), number="0.000")
    rate_at, charts_at = page.leave_room(2), page.leave_room_for_charts()
    top = page.row
    ends = [
        native("DATE(YEAR({0})+{1},12,31)", lambda day, years: dt.date(day.year + years, 12, 31), bought, years)
        for years in range(12)
    ]
    dates = input_table(page, {"report_dates": ends}, top=top + 2, left=9).column("report_dates")
    page.row = top
    schedule = call("AMORTISED_COST", bought, price, month.payments_of(isin), isin, fees, dates, month.indexes)
    per_100 = dict.fromkeys(["opening", "interest_income", "period_income", "carrying_amount"], "0.0000")
    table = function_table(page, schedule, 400, caption=Audit.CARRYING_EXPLAINED(), numbers=per_100)
    with page.back_at(rate_at):
        rate = lookup(schedule, "effective_rate")
        answer(page, Audit.EFFECTIVE_RATE_LABEL(), rate, SharedSheets.ONCE_A_YEAR(), number=PERCENT)
        booked = working(page.book, beside(accounts, "effective_rate", "isin", isin))
        in_force = native(  # a floater's has been reset since its purchase
            "LOOKUP({0},{1},{2})",
            lambda day, dates, rates: [own for (at,), (own,) in zip(dates, rates, strict=True) if at and at <= day][-1],
            *(month.day, table.column("date"), table.column("effective_rate")),
        )
        differs = differ(in_force, booked, 0.00001)
        page.paragraph(either(differs, Audit.ACCOUNTS_DIFFER(rate=fixed(booked, 3, 100)), ""), "alert")
    name, (days, amounts) = (
        heading_of("carrying_amount"),
        (table.column(n).cells() for n in ("date", "carrying_amount")),
    )
    page.charts(Plot(name, [Series(name, days, amounts, PALETTE[0], "trend", False)], "", "", "0"), at=charts_at)
