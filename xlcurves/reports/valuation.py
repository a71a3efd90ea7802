"""The front pages of a valuation workbook."""

from collections.abc import Iterable, Mapping, Sequence

import pandas as pd

from xlcurves.audit.clearing import CLEARED
from xlcurves.columns.common import ALL
from xlcurves.columns.lookup import heading_of
from xlcurves.columns.valuation import KEY_RATES, SHIFTS
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.raw import objects, text_of
from xlcurves.jobs.result import Job
from xlcurves.jobs.valuation.job import VALUATION, valuation_date
from xlcurves.jobs.valuation.outputs import Valuation
from xlcurves.messages import Text, joined, listed
from xlcurves.messages.pages.memo import Memo
from xlcurves.messages.pages.month_end_pages import BridgePages, FirstPage
from xlcurves.messages.pages.rating_pages import ValuationPages
from xlcurves.reports.accounts_check import ACCOUNTS_CHECK_SHEET, add_accounts_check
from xlcurves.reports.audit import schedule
from xlcurves.reports.audit.memo import MEMO_SHEET, add_memo
from xlcurves.reports.board import BOARD_SHEET, add_board_page
from xlcurves.reports.month_end import (
    DISCLOSURES_SHEET,
    MONTH_END_SHEET,
    add_disclosures,
    add_month_end,
    add_remarks,
    shifts_of,
)
from xlcurves.reports.rating_plots import COLOURS
from xlcurves.reports.reperformance import CHECK_SHEET, STEPS_SHEET, add_reperformance
from xlcurves.reports.report import Report, add_sign_off
from xlcurves.valuation.settings import Amounts, ExceptionSettings, MonthEndSettings, ValuationSettings
from xlcurves.xlsx.book import Book
from xlcurves.xlsx.chart_sheet import ChartSheet
from xlcurves.xlsx.charts import Plot, Series
from xlcurves.xlsx.page import Page, Tile
from xlcurves.xlsx.styles import COUNT, GRAVE, INK, PALETTE, SCALED, WHOLE_MONEY

_MOST_LISTED = 10
_SOURCES = {
    "official": ValuationPages.FROM_OFFICIAL,
    "quote": ValuationPages.FROM_QUOTE,
    "own_trade": ValuationPages.FROM_OWN_TRADE,
    "indicative": ValuationPages.FROM_INDICATIVE,
    "issuer": ValuationPages.FROM_ISSUER,
    "curve": ValuationPages.FROM_CURVE,
    "government": ValuationPages.FROM_GOVERNMENT,
    "recovery": ValuationPages.FROM_RECOVERY,
}


def _front(book: Book, summary: Page, result: Valuation) -> None:
    values, settings, levels = result.values, result.settings[ValuationSettings], result.levels
    summary.heading(ValuationPages.FAIR_VALUE_HEADING(date=valuation_date(result.settings)))
    _engagement(summary, result)
    (schedule.add_tiles if result.is_an_audit else _answers)(summary, result)
    summary.paragraph(joined([ValuationPages.VALUES_EXPLAINED(headline=result.headline()), _sources(values)]))
    if book.workbook.get_worksheet_by_name(MEMO_SHEET):
        summary.item(MEMO_SHEET, Memo.MEMO_SHEET_HOLDS())
    if schedule.is_wanted(result):
        summary.item(schedule.SCHEDULE_SHEET, Memo.SCHEDULE_SHEET_HOLDS())
        schedule.add_schedule(book, result)
    _exceptions(summary, result.exceptions.loc[lambda rows: rows["status"] != CLEARED])
    add_sign_off(summary)
    summary.heading(FirstPage.TOTALS_BY_LEVEL())
    money = ["fair_value", "low_value", "high_value", "difference_value"]
    summary.table(levels[["currency", "level", *money]], wide=money, money=WHOLE_MONEY)
    add_remarks(summary, levels)
    if settings.price_source == "curve":
        quoted = levels[levels["level"] == 1].dropna(subset="quoted_value")
        for currency, worth in quoted[["currency", "quoted_value"]].itertuples(index=False):
            summary.paragraph(ValuationPages.LEVEL_1_AT_QUOTES(worth=worth, currency=currency))
    if len(reported := result.reporting):
        summary.heading(FirstPage.TOTALS_REPORTED(currency=reported["reporting_currency"].iloc[0]))
        shown = reported[["currency", "fx", "holdings", "missing", *money[::3]]]
        summary.table(shown, wide=money[::3], money=WHOLE_MONEY)
        add_remarks(summary, reported.tail(1))
    _curves(summary, result.diagnostics)
    warned = values[
        values["fair_value"].notna() & (values["message"] != "") & ~values["row"].isin(result.exceptions["row"])
    ]
    _listed(summary, ValuationPages.HOLDING_WARNINGS_HEADING(), warned["isin"], warned["message"], "values")
    if result.failure:
        return
    summary.heading(ValuationPages.REPERFORMANCE_HEADING())
    summary.item(CHECK_SHEET, ValuationPages.REPERFORMANCE_EXPLAINED())
    summary.item(STEPS_SHEET, ValuationPages.WORKINGS_EXPLAINED())
    if len(result.lot_payments):
        summary.item(ACCOUNTS_CHECK_SHEET, BridgePages.ACCOUNTS_REPERFORMED())
    add_board_page(book, result)
    add_month_end(book, result)
    add_disclosures(book, result)
    charts = ChartSheet(book)
    for currency, holdings in result.risk.join(values["level"]).dropna(subset="fair_value").groupby("currency"):
        charts.add(
            joined([ValuationPages.HOLDINGS_CHARTS_HEADING(), str(currency)]),
            ValuationPages.HOLDINGS_CHARTS_CAPTION(),
            _plots(holdings, shifts_of(result)),
        )
    book.add_table(Job.title_of("values"), values)
    book.add_table(Job.title_of("exceptions"), result.exceptions)
    add_reperformance(book, result)
    add_accounts_check(book, result)


def _memo(book: Book, result: Valuation, inputs: Mapping[str, Sheet]) -> None:
    if schedule.is_wanted(result):
        add_memo(book, result, inputs, _sources(result.values))


def _engagement(summary: Page, result: Valuation) -> None:
    rules, least = result.settings[MonthEndSettings], result.settings[ExceptionSettings].materiality
    if rules.client:
        summary.item(FirstPage.CLIENT_LABEL(), text_of(rules.client))
    kind = FirstPage.MATERIALITY_IN if rules.reporting_currency else FirstPage.MATERIALITY_IN_EACH
    amounts = (f"{name} {amount:,.0f}".strip() for name, amount in Amounts.by_currency(least).items())
    words = kind(amount="; ".join(amounts), currency=rules.reporting_currency) if least else FirstPage.NO_MATERIALITY()
    summary.item(FirstPage.MATERIALITY_LABEL(), words)
    summary.row += 1


def _answers(summary: Page, result: Valuation) -> None:
    """Of the whole book if it has a total, or else of the currency with most holdings."""
    totals = result.levels.loc[lambda rows: rows["level"] == ALL]
    counts = {name: totals[name].sum() for name in ("holdings", "missing")}
    reported = result.reporting.tail(1).assign(currency=lambda rows: rows["reporting_currency"])
    choices = [row for table in (totals, reported) for row in table.dropna(subset="fair_value").to_dict("records")]
    if not choices:
        return
    whole = max(reversed(choices), key=lambda row: row["holdings"])
    kind = FirstPage.IN_CURRENCY if whole["holdings"] == counts["holdings"] else FirstPage.IN_ONE_OF_SEVERAL
    unit = kind(currency=whole["currency"]) if whole["currency"] else ""
    summary.tiles(
        *(
            Tile(heading_of(name), "-" if pd.isna(whole[name]) else whole[name], unit, SCALED)
            for name in ("fair_value", "difference_value")
        ),
        Tile(FirstPage.EXCEPTIONS_TILE(), len(result.exceptions), FirstPage.OF_SO_MANY_HOLDINGS(**counts), COUNT),
    )


def _sources(values: pd.DataFrame) -> Text:
    counts = values["source"].value_counts()
    taken = [kind(count=counts[source]) for source, kind in _SOURCES.items() if source in counts]
    return ValuationPages.PRICES_TAKEN_FROM(sources=listed(taken, len(taken))) if taken else ""


def _exceptions(summary: Page, found: pd.DataFrame) -> None:
    if found.empty:
        summary.paragraph(ValuationPages.NO_EXCEPTIONS(), "strong")
        return
    summary.heading(ValuationPages.EXCEPTIONS_HEADING())
    summary.paragraph(FirstPage.EXCEPTION_COLOURS(), "muted")
    top = found.head(_MOST_LISTED)
    bonds = [
        joined([isin, issuer, "" if pd.isna(day) else str(day.date())], ", ")
        for isin, issuer, day in top[["isin", "issuer", "maturity"]].to_numpy()
    ]
    colours = [("grave" if code in GRAVE else "doubtful",) for code in top["code"]]
    shown = top.assign(isin=objects(bonds))[["isin", "code", "amount", "currency", "message"]]
    wide = {"isin": 2, "message": 5}
    summary.table(shown, dict.fromkeys(["code", "amount", "currency"], colours), wide, money=SCALED)
    _more(summary, len(found), "exceptions")


def _curves(summary: Page, curves: pd.DataFrame) -> None:
    if curves.empty:
        return
    summary.heading(FirstPage.THE_CURVES_HEADING())
    summary.paragraph(FirstPage.THE_CURVES_EXPLAINED(), "muted")
    top = curves.sort_values("holdings", ascending=False, kind="stable").head(_MOST_LISTED).sort_index()
    summary.table(top.drop(columns=["currency", "message", "code"]), wide=["curve"], money=SCALED)
    for name, message in top[top["message"] != ""][["curve", "message"]].to_numpy():
        summary.item(name, message)
    _more(summary, len(curves), "diagnostics")


def _listed(summary: Page, heading: Text, names: "pd.Series[str]", texts: Iterable[Text], output: str) -> None:
    if len(names):
        summary.heading(heading)
    for name, text in zip(names.head(_MOST_LISTED), texts, strict=False):
        summary.item(name, text)
    _more(summary, len(names), output)


def _more(summary: Page, rows: int, output: str) -> None:
    if rows > _MOST_LISTED:
        summary.paragraph(ValuationPages.MORE_ON_SHEET(sheet=Job.title_of(output), count=rows - _MOST_LISTED), "muted")


def _plots(holdings: pd.DataFrame, shifts: Mapping[str, Text]) -> list[Plot]:
    def bars(title: Text, names: Sequence[Text], heights: "pd.Series[float]") -> Plot:
        return Plot(title, [Series(title, names, heights.tolist(), PALETTE[0], "bars", False)], "", "", SCALED)

    levels = holdings.groupby("level")["fair_value"].sum().reindex([1, 2, 3], fill_value=0)
    ratings = holdings["rating"].where(holdings["rating"].isin(COLOURS), "")
    yields = [
        Series(
            rating or ValuationPages.OTHER_RATINGS_SERIES(),
            holdings["tenor"][own].tolist(),
            holdings["effective_yield"][own].tolist(),
            colour,
            "dots",
        )
        for rating, colour in {**COLOURS, "": INK}.items()
        if (own := ratings == rating).any()
    ]
    return [
        bars(
            ValuationPages.VALUE_BY_LEVEL_TITLE(),
            [ValuationPages.LEVEL_BAR(level=level) for level in levels.index],
            levels,
        ),
        Plot(ValuationPages.HOLDINGS_YIELDS_TITLE(), yields, y_title=ValuationPages.HOLDINGS_YIELD_AXIS()),
        bars(
            ValuationPages.KEY_RATES_TITLE(),
            list(map(heading_of, KEY_RATES)),
            holdings[KEY_RATES].sum(),
        ),
        bars(
            ValuationPages.SHIFTS_TITLE(),
            [shifts.get(name) or heading_of(name) for name in SHIFTS],
            holdings[SHIFTS].sum(),
        ),
    ]


VALUATION_REPORT = Report(
    VALUATION,
    ValuationPages.VALUATION_TITLE(),
    _front,
    (CHECK_SHEET, ACCOUNTS_CHECK_SHEET, BOARD_SHEET, MONTH_END_SHEET, DISCLOSURES_SHEET, schedule.SCHEDULE_SHEET),
    memo=_memo,
)
