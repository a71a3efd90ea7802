"""The treasury's pages of accounts, and the sheets that they are kept from."""

import pandas as pd

from xlcurves.columns.accounts import (
    ACCOUNT_NAMES,
    ALLOWANCE,
    ALLOWANCE_STEPS,
    CORRECTIONS,
    GAINS,
    IMPAIRMENT,
    JOURNAL,
    RESULT,
)
from xlcurves.columns.lookup import heading_of
from xlcurves.messages.pages.holdings_workbooks import BookOfBonds, Treasury
from xlcurves.messages.pages.month_end_pages import BoardPage, BridgePages, FirstPage
from xlcurves.templates.holdings import DAY, market
from xlcurves.templates.month_end import (
    CLOSED_MONTHS,
    DATED_TABLES,
    MOST_CURRENCIES,
    MOST_LOTS,
    SAVED_ROWS,
    Answers,
    MonthEnd,
    sample_lots,
)
from xlcurves.templates.picking import beside, equal, figure, in_column, remarks
from xlcurves.templates.tables import TOTAL, answer, function_table, has_no_row, trouble_with, working
from xlcurves.templates.workbook import ReadyWorkbook
from xlcurves.xlsx.charts import Plot, Series
from xlcurves.xlsx.formulas import Area, Formula, as_formula, either, native
from xlcurves.xlsx.live_scale import in_a_unit
from xlcurves.xlsx.page import Tile
from xlcurves.xlsx.styles import DATE, MONEY, PALETTE, SCALED, WHOLE_MONEY

PAGES = {
    "Result": Treasury.ABOUT_RESULT(),
    "Journal": Treasury.ABOUT_JOURNAL(),
    "Corrections": Treasury.ABOUT_CORRECTIONS(),
    "Credit losses": Treasury.ABOUT_CREDIT_LOSSES(),
    "Month by month": Treasury.ABOUT_MONTHS(),
}
_MONTHS_LISTED, _MONTHS_DRAWN = 120, 13


def _sample_deals() -> pd.DataFrame:
    """A purchase, a sale of part of a holding, and a purchase that has yet to settle; each at a trade's price."""
    held = sample_lots().query("currency == 'PYG' and sale_date.isna()").set_index("isin")
    trades = market().trades.query("market != 'Repo' and isin in @held.index and trade_date > '2023-04-03'")
    trades = trades[trades["trade_date"] > trades["isin"].map(held["purchase_date"])].drop_duplicates(
        "isin", keep="last"
    )
    deals = trades.iloc[[0, 1, -1]][["trade_date", "isin", "clean_price"]]
    deals = deals.assign(trade_date=[*deals["trade_date"][:2], pd.Timestamp(DAY)], face=[3e8, -2e8, 4e8], fees=1.5e5)
    deals = deals.assign(settlement_date=deals["trade_date"].map(lambda day: day + pd.offsets.BDay(2)), lot="")
    columns = ["trade_date", "settlement_date", "isin", "face", "clean_price", "fees", "classification", "lot"]
    return deals.assign(classification=["FVOCI", "", "AC"])[columns]


def input_sheets(book: ReadyWorkbook) -> dict[str, Formula]:
    tables = {
        **{name: pd.DataFrame(columns=headers) for name, headers in DATED_TABLES.items()},
        "Chart of accounts": pd.DataFrame(
            {"account": ACCOUNT_NAMES, "number": "", "classification": "", "currency": ""}
        ),
        CLOSED_MONTHS: pd.DataFrame(columns=["date", "folder", "fingerprint"]),
    }
    numbers = {"face": WHOLE_MONEY, "fees": WHOLE_MONEY, "settlement_date": DATE}
    deals = book.data("Deals", _sample_deals(), numbers, goes_with="Holdings", keeps_headers=True)
    return {"Deals": deals} | {name: book.data(name, table) for name, table in tables.items()}


def add_pages(month: MonthEnd, answers: Answers) -> Formula:
    """Fill the pages. Gives any warning about the accounts."""
    currency = answers.journal_currency
    warning = _result(month, currency)
    month.listing(
        "Journal",
        "journal",
        "date isin lot classification entry account number currency debit credit",
        declared=JOURNAL,
    )
    page = month.book.page("Credit losses", [16, 17, *[14] * 9, 95])
    page.heading(BoardPage.ALLOWANCE_HEADING())
    function_table(
        page, month.value("allowance_movement"), 15, ["currency", "stage", *ALLOWANCE_STEPS], declared=ALLOWANCE
    )
    page.heading(BridgePages.BY_LOT_HEADING())
    headers = "isin lot classification currency rating stage amortised_cost pd lgd allowance our_allowance reason"
    labels = {"reason": heading_of("level_reason")}
    function_table(
        page, month.value("impairment"), SAVED_ROWS, headers.split(), labels=labels, declared=IMPAIRMENT, most=MOST_LOTS
    )
    _history(month, currency)
    return warning


def _result(month: MonthEnd, currency: Formula) -> Formula:
    page = month.book.page("Result", [13, 13, 25, 16, 20, 20, 16, 16, 16], tall=True)
    answers_at = page.leave_room(4)
    for label, day in ((BookOfBonds.ASK_OPENING_DATE, month.opening), (BookOfBonds.ASK_VALUATION_DATE, month.day)):
        answer(page, label(), either(equal(day, ""), "", day), number=DATE)
    page.heading(BoardPage.RESULT_HEADING())
    page.paragraph(BoardPage.RESULT_EXPLAINED(), "muted")
    gains = function_table(
        page,
        month.value("result"),
        2 * MOST_CURRENCIES,
        ["currency", "classification", *GAINS, "message"],
        declared=RESULT,
    )
    page.heading(Treasury.POSTINGS_HEADING())
    headers = ["date", "currency", "account", "number", "debit", "credit"]
    totals_at = page.leave_room(2)
    postings = function_table(page, month.value("postings"), 130, headers, declared=JOURNAL)
    with page.back_at(totals_at):
        for name in headers[-2:]:
            total = native('IFERROR(SUM({0}),"")', lambda rows: sum(own or 0 for (own,) in rows), postings.column(name))
            answer(page, heading_of(name), total, number=MONEY)

    changes = month.listing(
        "Corrections",
        "corrections",
        "isin lot currency signed_face face signed_value fair_value unit profit oci message",
        saved=40,
        declared=CORRECTIONS,
    )
    lacking = beside(gains, "message", "classification", TOTAL)
    warning = remarks(
        either(has_no_row(changes.cell(1)), "", Treasury.SEE_THE_CORRECTIONS()),
        either(equal(lacking, ""), "", remarks(lacking, Treasury.NOTES_SAY_WHY())),
    )
    with page.back_at(answers_at):
        unit = either(equal(currency, ""), "", as_formula(FirstPage.IN_CURRENCY(currency=currency)))
        page.tiles(
            *(
                Tile(heading_of(name), figure(gains, name, currency=currency, classification=TOTAL), unit, SCALED)
                for name in ("interest_income", "profit", "oci")
            )
        )
        page.paragraph(trouble_with(gains.part(slice(1, None)), warning), "alert", least_lines=3)
    return warning


def _history(month: MonthEnd, currency: Formula) -> None:
    page = month.book.page("Month by month", [13, 10, *[17] * 5, 11, 11, 13])
    charts_at = page.leave_room_for_charts()
    headers = "date currency fair_value carrying_amount loss_allowance profit oci effective_yield modified dv01 message"
    table = function_table(page, month.value("history"), _MONTHS_LISTED, headers.split(), declared=RESULT)
    days = _latest(month, table)
    names = [
        native('IF({0}="","",YEAR({0})&"-"&RIGHT("0"&MONTH({0}),2))', lambda day: day and f"{day:%Y-%m}", day)
        for day in days
    ]

    def bars(title: BoardPage, columns: tuple[str, str]) -> Plot:
        amounts = [figure(table, name, 0, date=day, currency=currency) for name in columns for day in days]
        unit, heights = in_a_unit(page.book, currency, amounts)
        series = [
            Series(
                remarks(heading_of(name), either(equal(unit, ""), "", native('"("&{0}&")"', "({})".format, unit))),
                names,
                heights[at * len(days) :][: len(days)],
                PALETTE[2 * at],
                "bars",
            )
            for at, name in enumerate(columns)
        ]
        return Plot(title(), series, x_title="", y_format="#,##0.0")

    plots = (
        bars(BoardPage.VALUE_BY_MONTH, ("fair_value", "carrying_amount")),
        bars(BoardPage.RESULT_BY_MONTH, ("profit", "oci")),
    )
    page.charts(*plots, at=charts_at)


def _latest(month: MonthEnd, history: Area) -> list[Area]:
    """List the last month ends of the history, the oldest first, and then blanks."""
    dates, book = history.column("date"), month.book.book
    days = [
        working(
            book,
            native('IFERROR(IF(COUNT({0})=0,"",MAX({0})),"")', lambda rows: max(day for (day,) in rows if day), dates),
        )
    ]
    for _ in range(_MONTHS_DRAWN - 1):
        before = native(
            'IFERROR(SMALL({0},COUNTIF({0},"<"&{1})),"")',
            lambda rows, later: max((day for (day,) in rows if day and later and day < later), default=""),
            *(dates, days[-1]),
        )
        days.append(working(book, either(equal(days[-1], ""), "", before)))
    found = in_column(book, days)
    ranked = (
        native(
            'IFERROR(SMALL({0},{1}),"")',
            lambda rows, at: [*sorted(day for (day,) in rows if day), *[""] * at][at - 1],
            found,
            at + 1,
        )
        for at in range(_MONTHS_DRAWN)
    )
    return in_column(book, list(ranked)).cells()
