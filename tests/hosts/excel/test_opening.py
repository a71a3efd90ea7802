"""Workbooks are opened in the interpreter's Excel, and calculated by its rules through the add-in's own VBA.

Unlike Calc's, those rules keep logicals apart from numbers, and text apart from both, and cut a range down to one cell
where a formula wants one value.
"""

import re
import zipfile
from pathlib import Path

import pytest
import xlsxwriter
from pyopenvba.apps.excel import _model as model
from pyopenvba.interpreter._values import MISSING

from tests.calc import WORKBOOKS
from tests.hosts.excel.interpreted import ADD_IN, to_com
from tests.hosts.excel.pressing import NO
from tests.templates.saved import saved_values
from tests.tiers import but_long
from xlcurves.templates import TEMPLATES
from xlcurves.udfs.registry import FUNCTIONS

RELEASED = Path(__file__).parents[2] / "released" / "workbooks"
LIVE = [name for name in TEMPLATES if name != "self-check"]


def assert_shows(excel, expected):
    for sheet, cells in expected.items():
        shown = excel.cells(sheet)
        assert not sorted(shown.keys() ^ cells.keys())[:5], sheet
        for place, value in shown.items():
            saved = cells[place]
            if isinstance(saved, str):
                is_cut = len(saved) > 255 and value == saved[:252] + "..."  # as Excel's tables need it
                assert value == saved or is_cut, (sheet, place)
            else:
                assert value == saved or value == pytest.approx(saved, rel=1e-5, abs=1e-7), (sheet, place)


def test_the_add_in_describes_every_function(excel):
    described = {}

    def describe(_, Macro, Category, Description, ArgumentDescriptions):
        helps = () if ArgumentDescriptions is MISSING else to_com(ArgumentDescriptions)
        described[Macro.partition("!")[2]] = (Description, helps)

    excel.add(model.Application, "MacroOptions", describe, "Macro", "Category", "Description", "ArgumentDescriptions")
    excel.run("Workbook_Open")
    assert described == {
        name: (function.help, tuple(each.help for each in function.arguments)) for name, function in FUNCTIONS.items()
    }


@pytest.mark.parametrize("on_opening", [True, False])
def test_links_to_the_add_in_on_another_pc_are_changed(excel, on_opening):
    changed = []
    foreign = ["C:\\Users\\luis\\XLSTART\\XLCurves.xlam", "xlcurves.xlam"]
    excel.links = [*foreign, "C:\\prices.xlsx", "C:\\not xlcurves.xlam", ADD_IN.upper()]
    excel.add(model.Workbook, "ChangeLink", lambda _, *given: changed.append(given[:2]), "Name", "New", "Type")
    excel.run("mExcel_WorkbookOpen ActiveWorkbook") if on_opening else excel.press("RepairLinks")
    excel.wait()
    assert changed == [(link, ADD_IN) for link in foreign]


CALL = "NSS_ZERO(1,$A$1:$D$1)"
STATE = "Array(ActiveWorkbook.Saved, Application.EnableEvents, Application.Calculation = xlCalculationAutomatic)"


@pytest.fixture
def small(tmp_path):
    """With bare calls, as earlier releases and Calc save them."""
    with xlsxwriter.Workbook(tmp_path / "small.xlsx") as book:
        for name in ("Shown", "Hidden", "Locked"):
            book.add_worksheet(name).write_row("A1", [0.05, 0, 0, 2, f"={CALL}", "=A1*2"])
        shown, hidden, locked = book.worksheets()
        shown.write_string("A2", f"={CALL}")
        shown.write_formula("A3", f"=_xludf.{CALL}", book.add_format({"num_format": "@"}))
        shown.write_array_formula("H1:I2", f"{{={CALL}}}")
        shown.write_array_formula("K1:K2", f"{{={CALL}{'+0' * 130}}}")
        hidden.hide()
        locked.protect()
    return tmp_path / "small.xlsx"


@pytest.mark.parametrize("event", ["mExcel_WorkbookOpen ActiveWorkbook", "Workbook_Open"])
def test_bare_calls_are_entered_again_once_and_nothing_else_is(excel, small, event):
    excel.open(small, with_events=False)
    excel.run(event)
    excel.recalculate()
    assert excel.cells("Shown")[0, 4] == "#NAME?"
    excel.wait()
    excel.recalculate()
    assert [excel.cells(name)[0, 4] for name in excel.sheet_names] == [0.05, 0.05, "#NAME?"]
    assert [excel.cells("Shown")[place] for place in [(1, 0), (2, 0), (1, 8), (1, 10)]] == [f"={CALL}", *[0.05] * 3]
    entered = [("Shown", 1, 5), ("Shown", 3, 1), ("Shown", 1, 8), ("Shown", 1, 11), ("Hidden", 1, 5)]
    assert sorted(excel.entered) == sorted(entered)
    assert excel.run(result=STATE) == (False, True, True)  # saving it keeps the link

    excel.run(event)
    excel.wait()
    assert (len(excel.entered), len(excel.messages), "Link them now?" in excel.messages[0]) == (len(entered), 1, True)
    excel.press("RepairLinks")
    assert excel.messages[1].endswith("press Repair links again: Locked")


def test_they_keep_their_saved_values_if_the_user_says_no(excel, small):
    excel.app.answer_dialogs(NO)
    excel.open(small)
    assert (excel.entered, excel.windows.requests) == ([], [])


def test_a_timer_that_excel_refused_is_set_when_the_workbook_comes_to_the_front(excel, small):
    excel.open(small, with_events=False)
    excel.run("mExcel_WorkbookOpen ActiveWorkbook")
    excel.timers.clear()
    excel.run("mExcel_WorkbookActivate ActiveWorkbook")
    excel.wait()
    assert {sheet for sheet, *_ in excel.unbound} == {"Locked"}


@pytest.mark.parametrize(
    ("formula", "setup"),
    [
        ("=MY_CURVE_PRICE(1)+STDEV_P(1)", ""),
        ('="FAIR_VALUE("&A2', ""),
        ("=FAIR_VALUE(1)", "fair_value"),
        ("=FAIR_VALUE(1)", "Sheet1!fair_value"),
        ("=FAIR_VALUE(1)", "its own macros"),
        ("=FAIR_VALUE(1)", "another add-in"),
    ],
)
def test_a_workbook_that_does_not_use_us_is_not_touched(excel, tmp_path, formula, setup):
    with xlsxwriter.Workbook(tmp_path / "other.xlsx") as book:
        book.add_worksheet().write_row("A1", [formula, "FAIR_VALUE(x)"])
        if setup.endswith("fair_value"):
            book.define_name(setup, "=1")
    excel.open(tmp_path / "other.xlsx", with_events=False)
    excel.has_macros, excel.links = setup == "its own macros", ["C:\\bank.xlam"] * (setup == "another add-in")
    excel.run("ActiveWorkbook.Saved = True", "mExcel_WorkbookOpen ActiveWorkbook")
    excel.wait()
    assert (excel.entered, excel.run(result=STATE), excel.windows.requests) == ([], (True, True, True), [])
    assert (excel.messages, excel.app.application.find_state.what) == ([], MISSING)


@pytest.mark.slow
@pytest.mark.parametrize("name", but_long(LIVE, "government-curve"))
def test_opening_a_ready_workbook_calculates_nothing(excel, name):
    excel.open(WORKBOOKS / f"{name}.xlsx")
    excel.run("Application.Calculate")
    assert (excel.unbound, excel.entered, excel.windows.requests) == (set(), [], [])


def test_so_are_they_on_leaving_protected_view(excel, small):
    excel.open(small, with_events=False)
    excel.app.add_module("Public Workbook As Object", name="ProtectedViewWindow", kind="class")
    excel.run(
        "Dim w As New ProtectedViewWindow",
        "Set w.Workbook = ActiveWorkbook",
        "mExcel_ProtectedViewWindowBeforeEdit w, False",
    )
    excel.wait()
    assert {sheet for sheet, *_ in excel.unbound} == {"Locked"}


@pytest.mark.long
@pytest.mark.parametrize("folder", [WORKBOOKS, RELEASED], ids=["shipped", "released"])
def test_the_self_check_passes(excel, folder):
    excel.open(folder / "self-check.xlsx")
    excel.recalculate()
    cells = excel.cells("Check")
    assert [cells[row, 1] for (row, column), value in cells.items() if column == 5 and value == "FAIL"] == []
    assert excel.run(result='Range("Verdict").Value') == "PASS"


@pytest.mark.long
@pytest.mark.parametrize("name", LIVE)
def test_by_excels_rules_a_ready_workbook_comes_to_its_saved_values(excel, name):
    excel.open(WORKBOOKS / f"{name}.xlsx")
    excel.recalculate()
    assert_shows(excel, saved_values(WORKBOOKS / f"{name}.xlsx"))


@pytest.mark.slow
def test_a_workbook_of_the_last_release_comes_alive(excel):
    path = RELEASED / "treasury-pricing.xlsx"
    excel.open(path)
    excel.recalculate()
    assert_shows(excel, {"Calculator": saved_values(path)["Calculator"]})
    assert not [value for value in excel.cells("Prices").values() if str(value).startswith("#")]


@pytest.mark.long
@pytest.mark.parametrize("name", LIVE)
def test_each_saved_value_follows_from_the_saved_values_that_it_reads(excel, name):
    """After a small change, Excel calculates some cells from the saved values of the others."""
    excel.open(WORKBOOKS / f"{name}.xlsx")
    for sheet in excel.book.sheets_:
        for (row, column), cell in sheet.cells_.items():
            if cell.formula and (row, column) not in sheet.array_formulas:
                saved, again = cell.value, excel.book.calculator.value_of(sheet.name, row, column, force=True)
                is_number = isinstance(saved, float) and isinstance(again, float)
                assert again == (pytest.approx(saved, rel=1e-5, abs=1e-7) if is_number else saved), (
                    sheet.name,
                    row,
                    column,
                )
                cell.value = saved


@pytest.mark.slow
def test_saved_flags_count_before_any_refit(excel):
    def extrapolated():
        row = next(row for (row, _), value in excel.cells("Issue").items() if value == "Extrapolated")
        return excel.run(result=f'Sheets("Issue").Cells({row + 1}, 3).Value')

    excel.open(WORKBOOKS / "new-issue.xlsx", with_events=False)
    assert extrapolated() == "no"
    excel.run('Range("Tenor").Value = 10', 'Range("Rating").Value = "BB"')
    assert extrapolated() == "yes"


@pytest.mark.parametrize("name", TEMPLATES)
def test_scatter_charts_declare_numbers_and_only_the_self_check_calculates_on_loading(name):
    with zipfile.ZipFile(WORKBOOKS / f"{name}.xlsx") as package:
        charts = "".join(package.read(part).decode() for part in package.namelist() if "/charts/" in part)
        assert (b'fullCalcOnLoad="1"' in package.read("xl/workbook.xml")) == (name == "self-check")
    assert set(re.findall(r"<c:[xy]Val><c:(\w+)>", charts)) <= {"numRef"}
