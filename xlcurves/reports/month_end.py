"""The pages of a valuation workbook that compare two dates, or keep the accounts."""

import numpy as np
import pandas as pd

from xlcurves.columns.common import ALL
from xlcurves.columns.lookup import heading_of
from xlcurves.columns.valuation import BRIDGE, BRIDGE_GAINS, BRIDGE_PARTS, MOVEMENT, WHERE_RECOGNISED
from xlcurves.jobs.valuation.job import opening_date, valuation_date
from xlcurves.jobs.valuation.outputs import Valuation
from xlcurves.messages import Text, joined
from xlcurves.messages.pages.headings import shift_headings
from xlcurves.messages.pages.month_end_pages import BridgePages, Disclosures, FirstPage
from xlcurves.messages.pages.rating_pages import ValuationPages
from xlcurves.valuation.settings import ValuationSettings
from xlcurves.xlsx.book import Book
from xlcurves.xlsx.page import Page, Tile
from xlcurves.xlsx.styles import SCALED, WHOLE_MONEY
from xlcurves.xlsx.waterfall import saved_waterfall

MONTH_END_SHEET, DISCLOSURES_SHEET = "Month end", "IFRS 13"
STEPS = [*BRIDGE_PARTS[1:], "exchange"]
ACCOUNT_TOTALS = [
    *("currency", "classification", "lots", "amortised_cost", "fair_value", "carrying_amount"),
    *("interest_income", "unrealised_gain", "fvoci_reserve", "realised_gain"),
]
_WIDTHS = (12, *[16] * 9)
_MOST_TRANSFERS = 25


def shifts_of(result: Valuation) -> dict[str, Text]:
    settings = result.settings[ValuationSettings]
    return shift_headings(f"{settings.shift_bp:g}", f"{settings.steepening_bp:g}")


def add_remarks(page: Page, table: pd.DataFrame, style: str = "alert") -> None:
    """What a table's totals lack."""
    for currency, own in table[table["message"] != ""].groupby("currency", sort=False):
        page.paragraph(joined(["" if currency == ALL else str(currency), own["message"].iloc[-1]], ": "), style)


def _page(book: Book, name: str, title: Text, result: Valuation) -> Page:
    date = valuation_date(result.settings)
    opening = opening_date(result.settings, date)
    when = BridgePages.ON_ONE_DATE if opening is None else BridgePages.FROM_DATE_TO_DATE
    page = Page(book, name, title, when(opening=opening, date=date), _WIDTHS)
    page.sheet.fit_to_pages(1, 1)
    return page


def add_month_end(book: Book, result: Valuation) -> None:
    bridge, accounts, gap = result.bridge_totals, result.account_totals, result.gap
    if bridge.empty and accounts.empty and gap.empty:
        return
    page = _page(book, MONTH_END_SHEET, BridgePages.MONTH_END_TITLE(), result)
    if len(bridge):
        _bridge(page, bridge)
    if len(accounts):
        page.heading(BridgePages.ACCOUNTS_HEADING())
        page.paragraph(BridgePages.ACCOUNTS_EXPLAINED(), "muted")
        page.table(accounts[ACCOUNT_TOTALS], money=WHOLE_MONEY)
        add_remarks(page, accounts)
    if len(gap):
        page.heading(BridgePages.GAP_HEADING())
        page.paragraph(BridgePages.GAP_EXPLAINED(), "muted")
        page.table(gap[["currency", "side", "present_value", "duration", "dv01"]], money=WHOLE_MONEY)
        add_remarks(page, gap, "muted")


def _bridge(page: Page, totals: pd.DataFrame) -> None:
    """The chart is of the whole book if it has a total, or else of the currency with most lots."""
    whole = totals.dropna(subset=["opening", "closing"]).sort_values("lots", kind="stable").tail(1)
    for row in whole.to_dict("records"):
        unit = FirstPage.IN_CURRENCY(currency=row["unit"]) if row["unit"] else ""
        page.tiles(
            Tile(heading_of("opening"), row["opening"], unit, SCALED),
            Tile(heading_of("closing"), row["closing"], unit, SCALED),
            Tile(
                BridgePages.EARNED_TILE(),
                sum(row[name] for name in BRIDGE_GAINS),
                BridgePages.EARNED_EXPLAINED(),
                SCALED,
            ),
        )
        steps = [name for name in STEPS if name != "exchange" or row[name]]
        names = [*map(heading_of, steps), BridgePages.CHANGE_IN_VALUE()]
        page.charts(saved_waterfall(BridgePages.WHY_IT_CHANGED(), row["unit"], names, [row[name] for name in steps]))
    page.heading(BridgePages.BY_CURRENCY_HEADING())
    page.paragraph(BridgePages.BRIDGE_EXPLAINED(), "muted")
    marks = {column: [("total",) * (name == ALL) for name in totals["currency"]] for column in totals.columns}
    pairs = totals[["currency", "unit"]].to_numpy()
    named = totals.assign(
        currency=[str(BridgePages.TOTAL_IN(currency=unit)) if name == ALL else name for name, unit in pairs]
    )
    page.table(named[["currency", "opening", *STEPS, "closing"]], marks, money=WHOLE_MONEY, declared=BRIDGE)
    add_remarks(page, totals)


def add_disclosures(book: Book, result: Valuation) -> None:
    page = _page(book, DISCLOSURES_SHEET, Disclosures.DISCLOSURES_TITLE(), result)
    page.paragraph(Disclosures.DISCLOSURES_EXPLAINED(), "muted")
    page.heading(Disclosures.LEVELS_DISCLOSED())
    page.table(result.levels[["currency", "level", "holdings", "fair_value"]], money=WHOLE_MONEY)
    add_remarks(page, result.levels)
    if result.bridge.empty:
        page.paragraph(Disclosures.NEEDS_OPENING_DATE(), "muted")
    else:
        _transfers(page, result)
        _movement(page, result.level3_movement)
    page.heading(Disclosures.INPUTS_DISCLOSED())
    if (inputs := result.level3).empty:
        page.paragraph(Disclosures.NOTHING_IN_LEVEL_3())
        return
    page.paragraph(ValuationPages.LEVEL_3_EXPLAINED(shift=result.settings[ValuationSettings].shift_bp), "muted")
    page.table(inputs.drop(columns="shift_bp"), money=WHOLE_MONEY, labels=shifts_of(result))


def _transfers(page: Page, result: Valuation) -> None:
    page.heading(Disclosures.TRANSFERS_DISCLOSED())
    if (moved := result.transfers).empty:
        page.paragraph(Disclosures.NO_TRANSFERS())
        return
    amounts = ["opening_value", "fair_value"]
    grouped = moved.groupby(["currency", "from_level", "to_level"])
    page.table(grouped[amounts].sum().assign(lots=grouped.size()).reset_index(), money=WHOLE_MONEY)
    shown = moved[["currency", "isin", "issuer", "from_level", "to_level", "fair_value", "level_reason"]]
    page.row += 1
    page.table(shown.head(_MOST_TRANSFERS), wide={"issuer": 2, "level_reason": 3}, money=WHOLE_MONEY)
    if len(moved) > _MOST_TRANSFERS:
        page.paragraph(ValuationPages.MORE_ON_SHEET(sheet="Transfers", count=len(moved) - _MOST_TRANSFERS), "muted")


def _movement(page: Page, movement: pd.DataFrame) -> None:
    page.heading(Disclosures.MOVEMENT_DISCLOSED())
    if movement.empty:
        page.paragraph(Disclosures.NOTHING_IN_LEVEL_3())
        return
    page.table(movement[["currency", *MOVEMENT]], money=WHOLE_MONEY)
    add_remarks(page, movement)
    page.heading(Disclosures.GAINS_DISCLOSED())
    page.table(movement[["currency", "gains", *np.roll(WHERE_RECOGNISED, -1)]], money=WHOLE_MONEY)
