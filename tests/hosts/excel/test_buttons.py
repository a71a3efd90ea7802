"""The buttons of the Curves tab, run in the interpreter against the real Python side."""

import datetime as dt
import math
import shutil
from pathlib import Path

import openpyxl
import pytest
from pyopenvba.apps.excel import _model as model

YES, NO, CANCEL = 6, 7, 2
DAY_ZERO = dt.date(1899, 12, 30)


def test_explain_error_gives_the_messages_of_the_selected_cell(excel):
    def calculate(cells):
        excel.caller = cells.vba_get("Address")
        excel.run('x = CURVE_DISCOUNT(Range("F1"), Range("A1:D1"))', result='CURVE_DISCOUNT(1, Range("A1:D1"))')

    excel.add(model.Range, "Calculate", calculate)
    excel.run('Range("A1:F1").Value = Array(0.05, 0, 0, 2, 0, "soon")', 'Range("H5").Select')
    excel.press("ExplainError")
    excel.run('Range("F1").Value = 1')
    excel.press("ExplainError")
    assert excel.messages[0].startswith("CURVE_DISCOUNT: tenor is 'soon'")
    assert excel.messages[1] == "This cell has no error."


@pytest.fixture
def results(excel, tmp_path):
    """The files whose sheets were copied in. The interpreter can't copy sheets together, so their values are."""
    files = []

    def copy(sheets, After):
        files.append(shutil.copy(sheets.book.vba_get("FullName"), tmp_path / f"{len(files)}.xlsx"))
        for sheet in list(sheets.book.sheets_):
            added = excel.book.vba_get("Sheets").vba_get("Add", [], {"After": excel.book.sheets_[-1]})
            added.vba_set("Name", sheet.vba_get("Name"), [], {})
            for (row, column), cell in sheet.cells_.items():
                added.cell(row, column, create=True).value = cell.value

    def open_book(books, Filename):  # the interpreter's own forgets which sheets are hidden
        book = books.Open(Filename)
        for sheet, saved in zip(book.sheets_, openpyxl.load_workbook(Filename), strict=True):
            sheet.vba_set("Visible", saved.sheet_state == "visible", [], {})
        return book

    excel.add(model.Workbooks, "Open", open_book, "Filename")
    excel.add(model.Sheets, "Copy", copy, "After")
    return files


def paste_market(excel, day_zero=DAY_ZERO, coupon=8.0):
    """Bonds at par, whose coupons are therefore their yields; and a holding of one of them."""
    today = float((dt.date(2025, 3, 3) - day_zero).days)
    excel.date1904 = day_zero.year == 1904
    trades = [[today, f"B{years}", "A", 100.0, coupon, today + 365 * years, 4.0] for years in (1, 2, 3, 5, 7, 10)]
    excel.paste("Operaciones", [["trade_date", "isin", "rating", "price", "coupon", "maturity", "frequency"], *trades])
    excel.paste("Settings", [["name", "value"], ["min_trades", 1.0], ["valuation_date", today]])
    return today


def paste_holding(excel, today):
    excel.paste("Cartera", [["isin", "face", "coupon", "maturity", "rating"], ["Z", 1000.0, 0.0, today + 730, "A"]])
    excel.paste("Curve", [["tenor", "zero"], [1.0, 0.05], [5.0, 0.05]])


@pytest.mark.parametrize("day_zero", [DAY_ZERO, dt.date(1904, 1, 1)])
def test_fit_curves_adds_sheets_of_its_own_and_changes_no_cell(excel, results, day_zero):
    paste_market(excel, day_zero)
    excel.paste("Fit1 Summary", [["The user's own"], ["though it has our name"]])
    before = {name: excel.cells(name) for name in excel.sheet_names}

    excel.press("FitCurves")

    assert excel.messages == []
    assert {name: excel.cells(name) for name in before} == before
    assert {"Fit2 Summary", "Fit2 Charts", "Fit2 Curves", "Fit2 Trades"} <= set(excel.sheet_names)
    shown = 'ActiveSheet.Name & Workbooks.Count & Sheets("Fit2 Chart data").Visible'
    assert excel.run(result=shown) == "Fit2 Summary10"
    result = openpyxl.load_workbook(results[0])
    header, *rows = result["Curves"].values
    assert rows[19][header.index("par")] == pytest.approx(0.08, abs=2e-4)
    assert (rows[0][header.index("as_of")].date(), result.epoch.date()) == (dt.date(2025, 3, 3), day_zero)
    assert result["Charts"]._charts


def test_pressed_again_it_offers_to_replace_its_own_sheets_and_formulas_follow(excel, results):
    paste_market(excel)
    excel.press("FitCurves")
    excel.paste("Fit1 my notes", [["mine"]])
    excel.run("""Sheets("Sheet1").Range("A1").Formula = "='Fit1 Curves'!F21" """)
    sheets = set(excel.sheet_names)
    paste_market(excel, coupon=9.0)

    excel.app.answer_dialogs(CANCEL, YES, NO)
    excel.press("FitCurves")
    assert (set(excel.sheet_names), len(results)) == (sheets, 1)
    assert ("Fit1 Curves" in excel.messages[0], "my notes" in excel.messages[0]) == (True, False)

    excel.press("FitCurves")
    excel.recalculate()
    assert set(excel.sheet_names) == sheets
    assert excel.run(result='Sheets("Sheet1").Range("A1").Formula') == "='Fit1 Curves'!F21"
    assert excel.cells("Sheet1")[0, 0] == pytest.approx(0.09, abs=2e-4)

    excel.press("FitCurves")
    assert set(excel.sheet_names) > {*sheets, "Fit2 Curves"}


def test_a_fit_that_fails_says_why_and_leaves_the_earlier_sheets(excel, results):
    excel.press("FitCurves")
    assert "no sheet called Trades" in excel.messages[0]
    paste_market(excel)
    excel.press("FitCurves")
    sheets = excel.sheet_names
    excel.run('Sheets("Operaciones").Cells.Clear')
    excel.app.answer_dialogs(YES)
    excel.press("FitCurves")
    assert "Operaciones is empty" in excel.messages[-1]
    assert excel.sheet_names == sheets


@pytest.mark.parametrize("day_zero", [DAY_ZERO, dt.date(1904, 1, 1)])
def test_value_holdings_and_save_and_verify_a_pack_with_no_terminal(excel, results, tmp_path, day_zero):
    paste_holding(excel, paste_market(excel, day_zero))
    excel.press("ValueHoldings")
    assert excel.messages == []
    assert excel.cells("Value1 Values")[1, 4] == pytest.approx(1000 * math.exp(-0.1))

    pack, offered = tmp_path / "año.xlsx", []
    excel.add(
        model.Application,
        "GetSaveAsFilename",
        lambda _, name, kinds: offered.append(name) or str(pack),
        "name",
        "kinds",
    )
    excel.add(model.Application, "GetOpenFilename", lambda _, kinds: str(pack), "kinds")
    pack.write_text("the user's own")
    excel.app.answer_dialogs(NO, YES)
    excel.press("SavePack")
    assert (offered, pack.read_text()) == (["Book1.values.xlsx"], "the user's own")
    excel.press("SavePack")
    excel.press("VerifyPack")
    saved, verified = excel.messages[-2:]
    assert verified.startswith("All agrees")
    assert saved.split()[-1] == verified.split()[-1]  # the fingerprint
    assert len(verified) < 1024  # all that a dialog shows


def test_check_installation_reports_and_then_opens_the_self_check(excel):
    opened = []

    def add(_, Template):
        opened.append(Path(Template))
        excel.open(Template, with_events=False)
        return excel.book

    excel.add(model.Workbooks, "Add", add, "Template")
    excel.app.answer_dialogs(YES)
    excel.press("CheckInstallation")
    assert "The Excel add-in is not at" in excel.messages[0]
    assert (excel.sheet_names[0], excel.unbound) == ("Check", set())
    assert not opened[0].parent.exists()


def test_help_opens_without_python(excel):
    followed = []
    excel.windows.failure = "Python process exited"
    excel.add(model.Workbook, "FollowHyperlink", lambda _, Address: followed.append(Address), "Address")
    excel.press("ShowHelp")
    assert followed == ["C:\\Users\\Ana\\.xlcurves\\help.html"]
