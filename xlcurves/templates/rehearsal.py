"""The self-check's steps for Excel itself, and the sheets that those steps use."""

import datetime as dt
from dataclasses import replace

import pandas as pd

from xlcurves.jobs.valuation.job import VALUATION
from xlcurves.messages.pages.headings import Words as Answers
from xlcurves.messages.pages.self_check import STEPS
from xlcurves.messages.pages.self_check import Rehearsal as Words
from xlcurves.templates.tables import call
from xlcurves.templates.workbook import ReadyWorkbook
from xlcurves.xlsx.add_in_link import linked
from xlcurves.xlsx.formulas import Area, Formula, native
from xlcurves.xlsx.page import LINE, VALUE
from xlcurves.xlsx.styles import COUNT

SHEETS = {
    "Steps": Words.REHEARSAL_PURPOSE(),
    "Practice": Words.PRACTICE_PURPOSE(),
    "Locked": Words.LOCKED_PURPOSE(),
    **dict.fromkeys(["Trades", "Events", "Holdings", "Curve", "Settings"], Words.FOR_THE_BUTTONS()),
}
_DAY = dt.date(2025, 3, 3)
_WIDTHS = (6, 70, 58, 11)


def add_rehearsal(book: ReadyWorkbook) -> None:
    _steps(book)
    bonds = [(_DAY, f"A{years}", "A", 100, 0.08, _DAY.replace(year=_DAY.year + years), 4) for years in (1, 2, 3, 5, 10)]
    headers = ["trade_date", "isin", "rating", "clean_price", "coupon", "maturity", "frequency"]
    book.data("Trades", pd.DataFrame(bonds, columns=headers))
    book.data("Events", pd.DataFrame(columns=["isin", "date", "interest", "amortization"]))
    curve = book.data("Curve", pd.DataFrame({"tenor": [1, 10], "zero": 0.05}))
    holding = {"face": [1000], "isin": "ZERO", "rating": "A", "coupon": 0, "maturity": _DAY + dt.timedelta(730)}
    book.data("Holdings", pd.DataFrame(holding))
    book.settings(VALUATION, {"valuation_date": _DAY, "min_trades": 1})
    book.book.write(book.book.sheet("Holdings"), 1, 0, _practice(book, curve))
    _locked(book)


def _steps(book: ReadyWorkbook) -> None:
    page = book.page("Steps", _WIDTHS, Words.REHEARSAL_TITLE())
    sheet, style = page.sheet, page.book.style
    headers = Words.REHEARSAL_STEP(), Words.REHEARSAL_ACTION(), Words.REHEARSAL_OUTCOME(), Words.REHEARSAL_SEEN()
    for column, header in enumerate(headers):
        page.book.write(sheet, page.row, column, header, style("header", "left"))
    answers = {"validate": "list", "source": [str(Answers.WORD_FOR_YES()), str(Answers.WORD_FOR_NO())]}
    for number, (action, outcome) in enumerate(STEPS, 1):
        row = page.row + number
        for column, cell in enumerate([number, action(), outcome()]):
            page.book.write(sheet, row, column, cell, style("wrapped", "left", "ruled"))
        page.book.write(sheet, row, 3, None, style("input"))
        sheet.data_validation(row, 3, row, 3, answers)
        sheet.set_row(row, LINE * (1 + max(len(str(action())) // _WIDTHS[1], len(str(outcome())) // _WIDTHS[2])) + 6)
    page.advance(page.row + 1 + len(STEPS))


def _practice(book: ReadyWorkbook, curve: Formula) -> Area:
    """Gives the cell of the face. The steps name the others by their addresses."""
    page = book.page("Practice", [18, 18, 14, 14, 40])
    page.row -= 1
    face = page.input(Words.PRACTICE_FACE(), 1000, number=COUNT)
    rows = Area.of(page.sheet.name, page.row, VALUE, [[2]])
    table = call("CURVE_TABLE", [["tenor"], [1]], "tenor", rows)
    page.figure(Words.PRACTICE_ROWS(), rows.value, native("ROWS({0})", len, table), "input", number=COUNT)
    page.figure(Words.PRACTICE_OTHER_PC(), None, "", "input", number="0.0000")
    discount = call("CURVE_DISCOUNT", 2, curve)
    bare, number = replace(discount, text=discount.text.removeprefix(linked(""))), "0.0000"
    page.figure(Words.PRACTICE_BARE(), bare, "", number=number)
    row = page.figure(Words.PRACTICE_ARRAY(), None, "").top
    long, style = bare.text + "+0" * 130, page.book.style("right", number=number)  # too long for FormulaArray
    page.sheet.write_array_formula(row, VALUE, row, VALUE, long, style, bare.value)
    page.figure(Words.PRACTICE_HIDDEN(), Formula("B12", 0), "")
    top = page.row + 1
    for row, words in enumerate([Words.PRACTICE_FILTER(), Words.PRACTICE_KEEP(), Words.PRACTICE_HIDE()], top):
        page.book.write(page.sheet, row, 0, words, page.book.style("header" if row == top else "ruled", "left"))
    page.book.write(page.sheet, top + 2, 1, None, page.book.style("input"))
    page.sheet.autofilter(top, 0, top + 2, 0)
    page.advance(top + 3)
    return face


def _locked(book: ReadyWorkbook) -> None:
    """The buttons read A2 of every sheet."""
    sheet, words = book.book.sheet("Locked"), str(Words.LOCKED_PURPOSE())
    book.book.write(sheet, 1, 0, Formula(f'"{words}"', words), book.book.workbook.add_format({"hidden": True}))
    sheet.protect()
