"""The memo: two pages for the auditor to sign. It gives the facts for a conclusion, and draws none."""

import textwrap
from collections.abc import Iterator, Mapping

from xlcurves import __version__
from xlcurves.audit.clearing import CLEARED
from xlcurves.audit.client.misstatement import FACTUAL
from xlcurves.audit.client.schedule import TOGETHER
from xlcurves.columns.audit import COVERAGE
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.jobs.result import Job
from xlcurves.jobs.valuation.accuracy import HIDDEN_DAYS, hidden_misses
from xlcurves.jobs.valuation.outputs import Valuation
from xlcurves.messages import Text, joined, listed
from xlcurves.messages.book.accounts import Journals
from xlcurves.messages.pages.headings import word_for
from xlcurves.messages.pages.memo import Memo
from xlcurves.messages.pages.packs import Summary
from xlcurves.messages.pages.rating_pages import ValuationPages
from xlcurves.reports.audit.schedule import add_misstatements, add_tiles, add_totals, engagement, main_currency
from xlcurves.reports.pack import FINGERPRINT_CELL, sha256_of
from xlcurves.reports.report import add_sign_off
from xlcurves.xlsx.book import Book
from xlcurves.xlsx.page import VALUE, Page
from xlcurves.xlsx.styles import WHOLE_MONEY

MEMO_SHEET = "Memo"
_WIDTHS = (19, 16, 13, 17, 17, 17, 13, 12, 12, 12)
_MOST_MISSTATEMENTS, _MOST_ROWS, _DIGITS = 8, 7, 16
_MOST_WARNINGS, _LONGEST_WARNING, _LONGEST_NOTE = 3, 250, 80
_FEWEST_TO_JUDGE, _SOUND_COVERAGE = 20, (0.8, 0.97)


def add_memo(book: Book, result: Valuation, inputs: Mapping[str, Sheet], sources: Text) -> None:
    """`sources` says where the prices came from."""
    page = Page(book, MEMO_SHEET, Memo.MEMO_TITLE(), engagement(result), _WIDTHS)
    add_tiles(page, result)
    _findings(page, result)

    page.heading(Memo.SCOPE_HEADING(), new_page=True)
    coverage = result.coverage.sort_values("item", key=lambda items: items != "price", kind="stable")
    shown = coverage.head(_MOST_ROWS).sort_index()[
        ["currency", "item", "tested", "tested_value", "untested_value", "tested_share", "message"]
    ]
    page.table(shown, wide={"message": 4}, money=WHOLE_MONEY, declared=COVERAGE)
    _more(page, len(coverage), "coverage")
    _data(page, result, inputs)
    page.heading(Memo.MEMO_METHOD_HEADING())
    page.paragraph(Memo.METHOD_OF_PRICES(version=__version__, sources=sources))
    page.paragraph(Memo.METHOD_OF_MISSTATEMENTS())
    page.paragraph(_accuracy(result, inputs))
    page.heading(Memo.LIMITS_HEADING())
    for limit in _limits(result):
        page.paragraph(limit)
    add_sign_off(page, Memo.OPINION_IS_YOURS())


def _findings(page: Page, result: Valuation) -> None:
    found, totals, coverage, exceptions = (
        result.misstatements,
        result.misstatement_totals,
        result.coverage,
        result.exceptions,
    )
    factual, trivial = int((found["kind"] == FACTUAL).sum()), int(totals["trivial"][totals["effect"] != TOGETHER].sum())
    counts = {"count": len(found), "factual": factual, "judgemental": len(found) - factual}
    shares = coverage["tested_share"][coverage["item"] == "price"].dropna()
    page.heading(Memo.FINDINGS_HEADING())
    sentences = [
        Memo.FOUND_OF_EACH_KIND(**counts) if len(found) else Memo.NONE_IS_LISTED(),
        Memo.LEFT_OFF_AS_TRIVIAL(count=trivial) if trivial else "",
        Memo.PRICES_WERE_TESTED(share=shares.iloc[0]) if len(shares) == 1 else "",
        Memo.CLEARED_STILL_COUNT() if (found["status"] == CLEARED).any() else "",
    ]
    page.paragraph(joined(sentences))
    if totals["currency"].nunique() > 1:
        totals = totals[totals["misstatements"] > 0].sort_values("of_materiality", ascending=False, kind="stable")
    if len(totals):
        add_totals(page, totals.head(_MOST_ROWS).sort_index(), "misstatements gross net open_net of_materiality", 3)
        _more(page, len(totals), "misstatement_totals")
    for row in result.bias.sort_values("chance", kind="stable").head(2).to_dict("records"):
        page.paragraph(joined([row["message"], Memo.LEAN_COMES_TO(amount=row["net"], currency=row["currency"])]))
    is_listed = exceptions.set_index(["isin", "code"]).index.isin(found.set_index(["isin", "code"]).index)
    others = exceptions["code"][~is_listed & (exceptions["status"] != CLEARED)].value_counts(sort=False)
    if len(others):
        kinds = (Memo.SO_MANY_OF_A_KIND(kind=word_for(str(code)), number=count) for code, count in others.items())
        page.paragraph(Memo.OTHERS_ARE_OPEN(kinds=listed(kinds, len(others))), "strong")
    if len(found):
        page.heading(Memo.LARGEST_HEADING())
        in_money = found.sort_values("item", key=lambda items: items == "level", kind="stable")
        in_money["note"] = [
            note if len(note) <= _LONGEST_NOTE else f"{note[:_LONGEST_NOTE]}..." for note in in_money["note"]
        ]
        add_misstatements(page, in_money, "isin item effect amount currency status", 4, _MOST_MISSTATEMENTS)


def _more(page: Page, rows: int, output: str) -> None:
    if rows > _MOST_ROWS:
        page.paragraph(ValuationPages.MORE_ON_SHEET(sheet=Job.title_of(output), count=rows - _MOST_ROWS), "muted")


def _data(page: Page, result: Valuation, inputs: Mapping[str, Sheet]) -> None:
    page.heading(Memo.DATA_HEADING())
    for table, sheet in inputs.items():
        if rows := sum(max(each.height - 1, 0) for each in sheet.pages):
            page.item(
                Job.title_of(table), Memo.DATA_SOURCE(name=sheet.name, count=rows, digest=sha256_of(sheet)[:_DIGITS])
            )
    page.span(page.row, 0, VALUE - 1, Memo.THIS_PACK(), "wrapped", "strong", "left", "ruled")
    page.paragraph(FINGERPRINT_CELL, "ruled", first=VALUE)
    notes = result.notes[result.notes["code"] != Journals.JOURNAL_LEAVES_OUT.code]  # no check rests on the journal
    of_listing = set(notes["message"][notes["table"].isin(["holdings", "cleared"])])
    warnings = [warning for warning in result.doubts if warning in of_listing][:_MOST_WARNINGS]
    for warning in warnings:
        page.paragraph(
            Summary.CHECK_THE_INPUT(warning=textwrap.shorten(warning, _LONGEST_WARNING, placeholder="...")), "floored"
        )
    if (more := len(result.doubts) - len(warnings)) > 0:
        page.paragraph(Memo.INPUT_WARNINGS(count=more), "floored")


def _accuracy(result: Valuation, inputs: Mapping[str, Sheet]) -> Text:
    misses = hidden_misses(inputs, result.settings, set(result.values["currency"]))
    if misses.empty:
        return Memo.METHOD_NOT_TESTED()
    inside, (least, most) = misses["inside"].mean(), _SOUND_COVERAGE
    tested = Memo.METHOD_WAS_TESTED(days=HIDDEN_DAYS, count=len(misses), median=misses["miss"].median(), inside=inside)
    verdicts = {
        Memo.TOO_FEW_PRICES_TESTED: len(misses) < _FEWEST_TO_JUDGE,
        Memo.RANGES_SEEM_NARROW: inside < least,
        Memo.RANGES_SEEM_WIDE: inside > most,
    }
    has_curve = "curve" in inputs and not inputs["curve"].is_empty
    verdict = next((kind() for kind, holds in verdicts.items() if holds), "")
    return joined([tested, verdict, Memo.CURVE_MAY_HAVE_SEEN() if has_curve else ""])


def _limits(result: Valuation) -> Iterator[Text]:
    yield Memo.LIMIT_OF_EXISTENCE()
    currency, totals, values = main_currency(result), result.misstatement_totals, result.values
    rates = result.reporting.set_index("currency")["fx"].to_dict() if totals["currency"].nunique() == 1 else {}
    rate = values["currency"].map({**rates, currency: 1})
    low, high = ((values[name] * rate).sum() for name in ("low_value", "high_value"))
    is_wide = (high - low > totals["materiality"][totals["currency"] == currency]).any()
    yield joined(
        [Memo.LIMIT_OF_RANGES(low=low, high=high, currency=currency), Memo.RANGE_IS_WIDER() if is_wide else ""]
    )
    coverage = result.coverage
    has_allowances = coverage["tested"][coverage["item"] == "allowance"].any()
    yield joined([Memo.LIMIT_OF_CAUSES(), Memo.LIMIT_OF_ALLOWANCES() if has_allowances else ""])
