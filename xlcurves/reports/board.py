"""The board's page: what the book is worth, what it earned, and how both have gone."""

from pathlib import Path
from typing import Any

import pandas as pd

from xlcurves.columns.accounts import ALLOWANCE, ALLOWANCE_STEPS, GAINS, RESULT
from xlcurves.columns.common import ALL
from xlcurves.columns.lookup import heading_of
from xlcurves.inputs.values.raw import text_of
from xlcurves.jobs.valuation.job import opening_date, valuation_date
from xlcurves.jobs.valuation.outputs import Valuation
from xlcurves.messages import joined, listed, speaking
from xlcurves.messages.pages.month_end_pages import BoardPage, BridgePages, FirstPage
from xlcurves.reports.month_end import add_remarks
from xlcurves.valuation.settings import MonthEndSettings
from xlcurves.xlsx.book import Book, new_book
from xlcurves.xlsx.charts import Plot, Series
from xlcurves.xlsx.page import Page, Tile
from xlcurves.xlsx.styles import PALETTE, SCALED, WHOLE_MONEY

BOARD_SHEET = "Board"
_MONTHS_SHOWN = 13
_OF_HISTORY = [
    "date",
    "fair_value",
    "carrying_amount",
    "loss_allowance",
    "profit",
    "oci",
    "effective_yield",
    "modified",
    "dv01",
]


def write_board_page(path: Path, result: Valuation, fingerprint: str) -> None:
    with speaking(result.settings.language), new_book(path) as book:
        if page := add_board_page(book, result):
            page.row += 1
            page.paragraph(BoardPage.FROM_THE_PACK(fingerprint=fingerprint), "muted")


def add_board_page(book: Book, result: Valuation) -> Page | None:
    """The large figures and the charts are of the currency with most lots, if there is no reporting one."""
    if (gains := result.result).empty:
        return None
    date = valuation_date(result.settings)
    opening, client = opening_date(result.settings, date), text_of(result.settings[MonthEndSettings].client)
    when = (BridgePages.ON_ONE_DATE if opening is None else BridgePages.FROM_DATE_TO_DATE)(opening=opening, date=date)
    page = Page(book, BOARD_SHEET, joined([client, BoardPage.BOND_BOOK_TITLE()], ": "), when, (13, 17, *[15] * 8))
    page.sheet.fit_to_pages(1, 1)
    totals = gains[gains["classification"] == ALL]
    whole = totals.sort_values("lots", kind="stable").iloc[-1]
    history = result.history.loc[result.history["currency"] == whole["currency"]].tail(_MONTHS_SHOWN)
    _answers(page, result, whole, is_all=len(totals) == 1)
    if len(history):
        page.charts(*_plots(history, whole["currency"]))

    page.heading(BoardPage.RESULT_HEADING())
    page.paragraph(BoardPage.RESULT_EXPLAINED(), "muted")
    page.table(gains[["currency", "classification", *GAINS]], money=WHOLE_MONEY, declared=RESULT)
    add_remarks(page, totals)
    if len(moved := result.allowance_movement):
        page.heading(BoardPage.ALLOWANCE_HEADING())
        own = moved[moved["currency"] == whole["currency"]]
        page.table(own[["stage", *ALLOWANCE_STEPS]], money=WHOLE_MONEY, declared=ALLOWANCE)
    if len(history):
        page.heading(BoardPage.HISTORY_HEADING())
        page.table(history[_OF_HISTORY], money=WHOLE_MONEY, declared=RESULT)
        if days := history["date"][history["message"] != ""].dt.strftime("%Y-%m").tolist():
            page.paragraph(BoardPage.MONTHS_IN_DOUBT(months=listed(days, _MONTHS_SHOWN)), "muted")
    return page


def _answers(page: Page, result: Valuation, whole: "pd.Series[Any]", *, is_all: bool) -> None:
    currency, balances, impairment = whole["currency"], result.balances, result.impairment
    held = balances[balances["unit"] == currency]
    unit = (FirstPage.IN_CURRENCY if is_all else FirstPage.IN_ONE_OF_SEVERAL)(currency=currency) if currency else ""
    figures = {
        "fair_value": (held["fair_value"] * held["fx"]).sum(),
        "carrying_amount": (held["investment"] + held["allowance"]).sum(),
        **{name: "-" if pd.isna(whole[name]) else whole[name] for name in ("profit", "oci")},
    }
    page.tiles(*(Tile(heading_of(name), figure, unit, SCALED) for name, figure in figures.items()))
    if len(changed := result.corrections):
        names = listed(sorted(set(changed["isin"])))
        page.paragraph(BoardPage.CLOSED_MONTHS_CORRECTED(names=names, amount=whole["corrections"] or 0), "alert")
    if in_default := sorted(set(result.values.query("rating == 'D'").dropna(subset="fair_value")["isin"])):
        page.paragraph(BoardPage.BONDS_IN_DEFAULT(names=listed(in_default)), "strong")
    if watched := sorted(set(impairment["isin"][impairment["stage"] == 2])):
        page.paragraph(BoardPage.BONDS_IN_STAGE_2(names=listed(watched)), "strong")
    if impairment["our_allowance"].isna().all() and not impairment["allowance"].any() and len(impairment):
        page.paragraph(BoardPage.NO_LOSSES_ESTIMATED(), "muted")
    page.paragraph(result.headline(), "muted")


def _plots(history: pd.DataFrame, currency: str) -> list[Plot]:
    def series(rows: pd.DataFrame, names: tuple[str, str]) -> list[Series]:
        months = rows["date"].dt.strftime("%Y-%m").tolist()
        return [
            Series(heading_of(name), months, rows[name].tolist(), PALETTE[2 * at], "bars")
            for at, name in enumerate(names)
        ]

    return [
        Plot(BoardPage.VALUE_BY_MONTH(), series(history, ("fair_value", "carrying_amount")), "", currency, SCALED),
        Plot(
            BoardPage.RESULT_BY_MONTH(),
            series(history.dropna(subset="profit"), ("profit", "oci")),
            "",
            currency,
            SCALED,
        ),
    ]
