"""The schedule of misstatements, to print."""

import pandas as pd

from xlcurves.audit.clearing import CLEARED
from xlcurves.audit.client.misstatement import OCI, PROFIT
from xlcurves.columns.audit import MISSTATEMENT_TOTALS, MISSTATEMENTS
from xlcurves.inputs.values.raw import objects, text_of
from xlcurves.jobs.result import Job
from xlcurves.jobs.valuation.job import opening_date, valuation_date
from xlcurves.jobs.valuation.outputs import Valuation
from xlcurves.messages import Text, joined
from xlcurves.messages.book.client import Schedule
from xlcurves.messages.pages.memo import Memo
from xlcurves.messages.pages.month_end_pages import FirstPage
from xlcurves.messages.pages.rating_pages import ValuationPages
from xlcurves.valuation.settings import ExceptionSettings, MonthEndSettings
from xlcurves.xlsx.book import Book
from xlcurves.xlsx.page import Page, Tile
from xlcurves.xlsx.styles import COUNT, SCALED, WHOLE_MONEY

SCHEDULE_SHEET = "Schedule"
_MOST_PRINTED = 300


def is_wanted(result: Valuation) -> bool:
    """A desk that only compares its prices with ours sets no materiality, and needs no audit's pages."""
    return result.is_an_audit or bool(len(result.coverage) and result.settings[ExceptionSettings].materiality)


def engagement(result: Valuation) -> Text:
    date, client = valuation_date(result.settings), text_of(result.settings[MonthEndSettings].client)
    opening = opening_date(result.settings, date)
    when = Memo.MEMO_OF_DATE(date=date) if opening is None else Memo.MEMO_OF_PERIOD(date=date, opening=opening)
    return joined([client.rstrip("."), when], ". ")


def main_currency(result: Valuation) -> str:
    """Name the currency of the totals; or of several, that of the most holdings."""
    by_size = result.coverage.sort_values("holdings", ascending=False, kind="stable")
    return str([*by_size["currency"], *result.misstatement_totals["currency"]][0])


def add_tiles(page: Page, result: Valuation) -> None:
    totals, currency, status = result.misstatement_totals, main_currency(result), result.exceptions["status"]
    own = totals[totals["currency"] == currency].set_index("effect")
    unit = (Memo.NET_OF_LISTED if len(own) == len(totals) else Memo.NET_OF_ONE_CURRENCY)(currency=currency or "-")
    materiality, share = own["materiality"][PROFIT], result.settings[ExceptionSettings].trivial_share
    page.tiles(
        Tile(Memo.NET_ON_PROFIT(), own["net"][PROFIT], unit, SCALED),
        Tile(Memo.NET_ON_OCI(), own["net"][OCI], unit, SCALED),
        Tile(FirstPage.MATERIALITY_LABEL(), materiality, Memo.TRIVIAL_UNDER(amount=share * materiality), SCALED)
        if materiality > 0
        else Tile(FirstPage.MATERIALITY_LABEL(), "-", Schedule.NO_MATERIALITY_SET()),
        Tile(
            Memo.OPEN_EXCEPTIONS_TILE(),
            int((status != CLEARED).sum()),
            Memo.SO_MANY_CLEARED(cleared=int((status == CLEARED).sum())),
            COUNT,
        ),
    )


def add_totals(page: Page, totals: pd.DataFrame, columns: str, sentence: int) -> None:
    is_material = totals["gross"] >= totals["materiality"]
    marks = {"message": [("alert",) if own else () for own in is_material]}
    shown = totals[["currency", "effect", *columns.split(), "message"]]
    page.table(shown, marks, {"message": sentence}, money=WHOLE_MONEY, declared=MISSTATEMENT_TOTALS)


def add_misstatements(page: Page, found: pd.DataFrame, columns: str, sentence: int, most: int) -> None:
    if found.empty:
        return
    top = found.head(most)
    words = [
        joined([message, Memo.YOUR_ANSWER_WAS(note=note) if note else ""])
        for message, note in top[["message", "note"]].to_numpy()
    ]
    bonds = [joined([isin, issuer], ", ") for isin, issuer in top[["isin", "issuer"]].to_numpy()]
    shown = top.assign(isin=objects(bonds), message=objects(words))[[*columns.split(), "message"]]
    page.table(shown, wide={"message": sentence}, money=WHOLE_MONEY, declared=MISSTATEMENTS)
    if len(found) > most:
        page.paragraph(
            ValuationPages.MORE_ON_SHEET(sheet=Job.title_of("misstatements"), count=len(found) - most), "muted"
        )


def add_schedule(book: Book, result: Valuation) -> None:
    found = result.misstatements
    is_converted = (found["reporting_amount"].notna() & (found["reporting_amount"] != found["amount"])).any()
    widths = (26, 17, 15, 15, 16, 16, 16, 16, 16, 14, 14, 22, 22)
    page = Page(book, SCHEDULE_SHEET, Memo.SCHEDULE_TITLE(), engagement(result), widths)
    page.sheet.set_landscape()
    page.heading(Memo.AGAINST_MATERIALITY())
    columns = "misstatements factual judgemental net gross open_net materiality trivial trivial_net"
    add_totals(page, result.misstatement_totals, columns, 2)
    page.heading(Memo.FINDINGS_HEADING())
    page.paragraph(Memo.SCHEDULE_EXPLAINED() if len(found) else Memo.NONE_IS_LISTED(), "muted")
    columns = f"isin item kind effect book ours amount currency {'reporting_amount' * bool(is_converted)} status"
    add_misstatements(page, found, columns, len(widths) - len(columns.split()), _MOST_PRINTED)
