"""The buttons of the Curves tab, run in the interpreter against the real Python side."""

import datetime as dt
import math
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from pyopenvba.apps.excel import _model as model
from pyopenvba.interpreter import _values as values

from tests.calc import WORKBOOKS
from tests.hosts.excel.interpreted import ANY_KEY, INTERRUPT
from tests.hosts.excel.pressing import CANCEL, NO, YES, choosing_file, copying_results, press_every_button
from tests.hosts.excel.test_opening import LIVE
from xlcurves.errors import InputError
from xlcurves.hosts.excel import jobs, onedrive

OF_ANOTHER_JOB = [["model", "ns"], ["decay", 1.4]]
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
    return copying_results(excel, tmp_path)


def paste_market(excel, day_zero=DAY_ZERO, coupon=8.0):
    """Bonds at par, whose coupons are therefore their yields; and a holding of one of them."""
    today = float((dt.date(2025, 3, 3) - day_zero).days)
    excel.date1904 = day_zero.year == 1904
    trades = [[today, f"B{years}", "A", 100.0, coupon, today + 365 * years, 4.0] for years in (1, 2, 3, 5, 7, 10)]
    excel.paste("Operaciones", [["trade_date", "isin", "rating", "price", "coupon", "maturity", "frequency"], *trades])
    excel.paste("Settings", [["name", "value"], ["min_trades", 1.0], ["valuation_date", today], *OF_ANOTHER_JOB])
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


READS_THE_FIT = "='Fit1 Curves'!F21"


@pytest.fixture
def fitted(excel, results):
    """With the two sheets that stand for an earlier fit, and trades that now say 9%."""
    excel.paste("Fit1 Summary", [["Rating curves"], ["Made by xlcurves"]])
    excel.paste("Fit1 Curves", [[0.08] * 6] * 21)
    paste_market(excel, coupon=9.0)
    excel.run('Sheets("Sheet1").Activate')
    excel.app.answer_dialogs(YES)
    return excel


def test_formulas_follow_from_filtered_rows_arrays_and_names_but_not_from_inside_a_text(fitted):
    fitted.paste("Sheet1", [["kept"], ["yes"], ["no"]])
    fitted.run(
        f'Range("B3").Formula = "{READS_THE_FIT}"',
        f'Range("D5:D6").FormulaArray = "{READS_THE_FIT}"',
        f'ActiveWorkbook.Names.Add "Five_years", "{READS_THE_FIT.replace("F21", "$F$21")}"',
        'Range("E5").Formula = "=Five_years"',
        f'''Range("F5").Formula = "{READS_THE_FIT}+0*LEN(""'Fit1 Curves'!"")"''',
        'Range("A1:B3").AutoFilter 1, "yes"',
    )
    fitted.press("FitCurves")
    fitted.recalculate()
    assert (len(fitted.messages), "Fit2 Curves" in fitted.sheet_names) == (1, False)
    shown = fitted.cells("Sheet1")
    assert [shown[place] for place in [(2, 1), (5, 3), (4, 4), (4, 5)]] == pytest.approx([0.09] * 4, abs=2e-4)
    assert fitted.run(result='Sheets("Sheet1").Range("F5").Formula').endswith("""("'Fit1 Curves'!")""")


@pytest.mark.parametrize(
    ("statements", "said"),
    [
        ([f'Range("A1").Formula = "{READS_THE_FIT}"', "ActiveSheet.Protect"], "can't be changed: Sheet1"),
        (['Range("A2").Formula = "=1"', 'Range("A2").FormulaHidden = True', "ActiveSheet.Protect"], "changed: Sheet1"),
        (
            ['Sheets.Add.Name = "Fit1 Issuers"', """Sheets("Sheet1").Range("B1").Formula = "='Fit1 Issuers'!A1" """],
            "have",
        ),
    ],
)
def test_no_sheet_goes_that_a_formula_may_still_read(fitted, statements, said):
    fitted.run(*statements)
    sheets, entered = fitted.sheet_names, len(fitted.entered)
    fitted.press("FitCurves")
    assert ("the earlier ones were kept" in fitted.messages[-1], said in fitted.messages[-1]) == (True, True)
    assert (set(fitted.sheet_names) > {*sheets, "Fit2 Curves"}, len(fitted.entered)) == (True, entered)


def test_a_protected_sheet_that_reads_no_result_is_no_obstacle(fitted):
    fitted.run('Range("A2").Formula = "=1+1"', "ActiveSheet.Protect")
    fitted.press("FitCurves")
    assert (len(fitted.messages), "Fit2 Curves" in fitted.sheet_names) == (1, False)


def test_esc_is_off_while_calculation_is_on_manual_and_a_fault_leaves_it_as_it_was(fitted, monkeypatch):
    keys = []

    def refuse(cells, text):
        keys.append(fitted.keys["EnableCancelKey"])
        raise values.error(1004)

    fitted.run(f'Range("A1").Formula = "{READS_THE_FIT}"')
    fitted.keys["EnableCancelKey"] = INTERRUPT
    for member in ("formula", "formula2"):
        monkeypatch.setattr(model.Range._vba_members[member], "setter", refuse)
    fitted.press("FitCurves")
    assert (keys, "Fit1 Curves" in fitted.sheet_names, len(fitted.messages)) == ([0], True, 2)
    assert fitted.run(result="Application.Calculation = xlCalculationAutomatic") is True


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


def test_value_holdings_and_save_and_verify_a_pack_with_no_terminal(excel, results, tmp_path):
    """In the 1904 system, which asks more of each step than the usual one does."""
    paste_holding(excel, paste_market(excel, dt.date(1904, 1, 1)))
    excel.press("ValueHoldings")
    assert excel.messages == []
    assert excel.cells("Value1 Values")[1, 4] == pytest.approx(1000 * math.exp(-0.1))

    pack = tmp_path / "año.xlsx"
    offered = choosing_file(excel, pack)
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


def test_publishing_saves_the_bulletin_and_its_csv(excel, tmp_path):
    paste_market(excel)
    offered = choosing_file(excel, tmp_path / "boletín.xlsx")
    excel.press("PublishBulletin")
    excel.press("VerifyPack")
    saved, verified = excel.messages[-2:]
    assert (offered[0], "boletín.csv" in saved, verified[:10]) == ("Book1.vector.xlsx", True, "All agrees")
    assert pd.read_csv(tmp_path / "boletín.csv")["effective_yield"].notna().all()


def saved_value(pack):
    return pd.read_excel(pack, "Values", engine="openpyxl")["fair_value"].item()


def test_with_calculation_on_manual_a_pack_has_the_present_values(excel, tmp_path):
    paste_holding(excel, paste_market(excel))
    excel.run('Sheets("Sheet1").Range("A1").Value = 1000', 'Sheets("Cartera").Range("B2").Formula = "=Sheet1!A1"')
    excel.run('x = Sheets("Cartera").Range("B2").Value', "Application.Calculation = xlCalculationManual")
    excel.run('Sheets("Sheet1").Range("A1").Value = 2000')
    choosing_file(excel, tmp_path / "pack.xlsx")
    excel.press("SavePack")
    assert saved_value(tmp_path / "pack.xlsx") == pytest.approx(2000 * math.exp(-0.1))
    assert excel.keys["CalculationInterruptKey"] == ANY_KEY


@pytest.mark.parametrize(
    ("root", "address"),
    [
        ("https://d.docs.live.net", "https://d.docs.live.net/0a1b2c3d4e5f6a7b/Cierre anual/pack.xlsx"),
        ("https://b.sharepoint.com/sites/T/Docs/", "https://b.sharepoint.com/sites/T/Docs/Cierre%20anual/pack.xlsx"),
    ],
)
def test_a_web_address_stands_for_the_folder_that_onedrive_keeps(root, address, tmp_path, monkeypatch):
    monkeypatch.setattr(onedrive, "_synced_folders", lambda: {"https://other.example/": "/", root: str(tmp_path)})
    with pytest.raises(InputError, match="Choose a folder on this PC"):
        jobs.pack_place(address, "book.xlsx")
    (tmp_path / "Cierre anual").mkdir()
    assert jobs.pack_place(address, "book.xlsx") == str(tmp_path / "Cierre anual" / "pack.xlsx")
    for place in (address, str(tmp_path / "pack.xlsx")):
        with pytest.raises(InputError, match="another name"):
            jobs.pack_place(place, "PACK.xlsx")


@pytest.mark.long
@pytest.mark.parametrize(
    "folder", [WORKBOOKS, WORKBOOKS.parent / "tests/released/0.2.0/workbooks"], ids=["", "released"]
)
@pytest.mark.parametrize("name", LIVE)
def test_every_button_works_in_every_ready_workbook(excel, name, folder, tmp_path):
    press_every_button(excel, folder / f"{name}.xlsx", tmp_path)


@pytest.mark.long
def test_the_self_checks_steps_give_what_they_say(excel, results, tmp_path):
    excel.open(WORKBOOKS / "self-check.xlsx")
    excel.press("FitCurves")
    excel.run(
        'Sheets("Locked").Unprotect',
        'Sheets("Practice").Activate',
        """Range("B12").Formula = "='Fit1 Curves'!D2" """,
        'Range("A10:A12").AutoFilter 1, Range("A11").Value',
    )
    excel.app.answer_dialogs(YES)
    excel.press("FitCurves")
    assert (len(excel.messages), "Fit2 Curves" in excel.sheet_names) == (1, False)
    excel.run('Sheets("Practice").Activate', 'Range("C3").Value = 2000', 'Range("C4").Value = 70000')
    choosing_file(excel, tmp_path / "pack.xlsx")
    excel.press("SavePack")
    assert saved_value(tmp_path / "pack.xlsx") == pytest.approx(1809.67, abs=0.005)
    assert excel.unbound == {("Practice", 6, 3), ("Practice", 7, 3)}
    excel.press("RepairLinks")
    excel.recalculate()
    shown = [excel.run(result=f'Range("{cell}").Value') for cell in ("C6", "C7", "C8", "D4")]
    assert shown == pytest.approx([0.9048, 0.9048, 0.25, 70_000], abs=5e-5)


@pytest.mark.slow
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
    assert excel.sheet_names[0] == "Check"
    assert not opened[0].parent.exists()


def test_help_opens_without_python(excel):
    followed = []
    excel.windows.failure = "Python process exited"
    excel.add(model.Workbook, "FollowHyperlink", lambda _, Address: followed.append(Address), "Address")
    excel.press("ShowHelp")
    assert followed == ["C:\\Users\\Ana\\.xlcurves\\help.html"]


@pytest.mark.parametrize("day_zero", [DAY_ZERO, dt.date(1904, 1, 1)])
def test_close_the_month_asks_first_and_writes_back_the_next_opening(excel, tmp_path, day_zero):
    openpyxl.Workbook().save(tmp_path / "book.xlsx")
    excel.book = excel.app.open_workbook(tmp_path / "book.xlsx")
    excel.date1904 = day_zero.year == 1904
    january, february = (float((dt.date(2025, *day) - day_zero).days) for day in ((1, 31), (2, 28)))
    header = ["trade_date", "isin", "face", "clean_price", "classification", "coupon", "maturity", "rating"]
    excel.paste("Deals", [header, [january - 5, "Z", 1000.0, 90.0, "AC", 0.0, january + 730, "A"]])
    excel.paste("Curve", [["tenor", "zero"], [1.0, 0.05], [5.0, 0.05]])
    for date, answer in ((january, NO), (january, YES), (february, YES)):
        excel.paste("Settings", [["name", "value"], ["valuation_date", date]])
        excel.app.answer_dialogs(answer)
        excel.press("CloseMonth")
        assert (tmp_path / "book closes").exists() == (answer == YES), excel.messages

    interest = 900 * ((100 / 90) ** (33 / 735) - (100 / 90) ** (5 / 735))
    assert excel.messages[-1].startswith(f"The month to 2025-02-28 is closed. Profit  {interest:.2f}")
    assert [excel.cells("Closed months")[row, 1] for row in (1, 2)] == ["book closes"] * 2
    assert "2025-02-28 balances" in excel.cells("Opening").values()
    assert excel.run(result="ActiveWorkbook.Name") == "book.xlsx"
