"""A workbook that checks an installation: every function beside its known answer."""

from pathlib import Path
from typing import Any

from xlcurves.messages import Text, translated
from xlcurves.messages.pages.self_check import SelfCheck as Words
from xlcurves.templates import rehearsal
from xlcurves.templates.checks import GROUPS, Case
from xlcurves.templates.tables import functions_in
from xlcurves.templates.workbook import ready_workbook
from xlcurves.xlsx.formulas import Area, Formula
from xlcurves.xlsx.page import Page
from xlcurves.xlsx.styles import DATE, STYLES

SHEETS = {"Check": Words.CHECK_PURPOSE(), **rehearsal.SHEETS, "Inputs": Words.CHECK_INPUTS_PURPOSE()}
PASS, FAIL, NOT_RUN = Words.CHECK_PASSED(), Words.CHECK_FAILED(), Words.CHECK_NOT_RUN()
_COLUMNS = {
    Words.CHECKED_FUNCTION(): 22,
    Words.CHECKED_WHAT(): 48,
    Words.CHECKED_ANSWER(): 17,
    Words.CHECKED_AGAINST(): 17,
    Words.CHECKED_WITHIN(): 11,
    Words.CHECKED_RESULT(): 13,
    Words.CHECKED_SOURCE(): 34,
}


def write(path: Path) -> None:
    with ready_workbook(path, SHEETS) as book:
        book.book.workbook.calc_on_load = True
        inputs = book.page("Inputs", [14] * 10)
        cases = [case for group in GROUPS for case in group(lambda label, rows: _block(inputs, label, rows))]
        page = book.page("Check", list(_COLUMNS.values()), Words.CHECK_TITLE())
        top, count = page.row, len(cases)
        results = f"F{top + 5}:F{top + 4 + count}"
        passed = f'COUNTIF({results},"{PASS}")'
        look = page.book.workbook.add_format({"bold": True, "font_size": 24, "align": "center", "border": 1})
        verdict = page.book.put(page.sheet, top, 0, _unsaved(f'IF({passed}={count},"{PASS}","{FAIL}")'), look)
        page.name("Verdict", verdict)
        counted = Words.CHECK_TALLY(passed=f'"&{passed}&"', total=count)
        tally = _unsaved(f'"{counted}"', Words.NOTHING_CALCULATED())
        page.paragraph(tally, "indented", first=1)
        page.sheet.set_row(top, 36)
        page.book.put(page.sheet, top + 1, 0, _unsaved("NOW()", ""), page.book.style("muted", number=f"{DATE} hh:mm"))
        page.row += 2
        for column, header in enumerate(_COLUMNS):
            align = "right" if 2 <= column <= 4 else "indented"
            page.book.write(page.sheet, page.row, column, header, page.book.style("header", align))
        page.row += 1
        for case in cases:
            _check(page, case)
        _colour(page, f"A{top + 1}")
        _colour(page, results)
        page.sheet.fit_to_pages(1, 0)
        rehearsal.add_rehearsal(book)


def _unsaved(text: str, shown: Text = NOT_RUN) -> Formula:
    """A formula that is saved without its answer, so that a PASS can come only from calculating it."""
    return Formula(text, str(shown))


def _block(page: Page, label: str, rows: list[list[Any]]) -> Area:
    page.heading(translated(label))
    top = page.row
    for down, row in enumerate(rows):
        for across, value in enumerate(row):
            number = DATE if hasattr(value, "year") else "General"
            page.book.write(page.sheet, top + down, across, value, page.book.style("right", number=number))
    page.advance(top + len(rows))
    return Area.of(page.sheet.name, top, 0, rows)


def _check(page: Page, case: Case) -> None:
    row, is_text = page.row + 1, isinstance(case.expected, str)
    agrees = f"EXACT(C{row},D{row})" if is_text else f"AND(ISNUMBER(C{row}),ABS(C{row}-D{row})<=E{row})"
    cells = [
        (functions_in(case.formula)[0], "indented", "General"),
        (translated(case.what), "indented", "General"),
        # NOW() has the cell calculated on every opening, so a PASS that was saved on another PC doesn't stand.
        (_unsaved(f"IF(NOW()>0,{case.formula.text})", ""), "right", "0.0#######"),
        (case.expected, "right", "0.0#######"),
        (None if is_text else case.tolerance, "right", "0E+00"),
        (_unsaved(f'IF(IFERROR({agrees},FALSE),"{PASS}","{FAIL}")'), "indented", "General"),
        (translated(case.source), "indented", "General"),
    ]
    for column, (content, align, number) in enumerate(cells):
        page.book.put(page.sheet, page.row, column, content, page.book.style(align, "ruled", number=number))
    page.advance(row)


def _colour(page: Page, cells: str) -> None:
    good = {"font_color": "#05603A", "bg_color": "#D1FADF"}
    for word, look in {PASS: good, FAIL: {**STYLES["alert"], "bg_color": "#FEE4E2"}}.items():
        rule = {"type": "cell", "criteria": "==", "value": f'"{word}"', "format": page.book.workbook.add_format(look)}
        page.sheet.conditional_format(cells, rule)
