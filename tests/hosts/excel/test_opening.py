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
from tests.hosts.excel.interpreted import to_com
from tests.templates.saved import saved_values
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


def test_links_to_the_add_in_on_another_pc_are_changed(excel):
    changed = []
    excel.links = [
        "C:\\Users\\luis\\XLSTART\\XLCurves.xlam",
        "C:\\prices.xlsx",
        "C:\\not xlcurves.xlam",
        "xlcurves.xlam",
    ]
    excel.add(model.Workbook, "ChangeLink", lambda _, Name, New, Type: changed.append(Name), "Name", "New", "Type")
    excel.press("RepairLinks")
    assert changed == [excel.links[0], excel.links[3]]


@pytest.fixture
def small(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "small.xlsx") as book:
        for name in ("Shown", "Hidden", "Locked"):
            book.add_worksheet(name).write_row("A1", [0.05, 0, 0, 2, "=NSS_ZERO(1,A1:D1)"])
        shown, hidden, locked = book.worksheets()
        shown.write_string("A2", "=NSS_ZERO(1,A1:D1)")
        hidden.hide()
        locked.protect()
    return tmp_path / "small.xlsx"


@pytest.mark.parametrize("event", ["mExcel_WorkbookOpen ActiveWorkbook", "Workbook_Open"])
def test_formulas_are_entered_again_soon_after_opening_and_nothing_else_changes(excel, small, event):
    excel.open(small, with_events=False)
    excel.run("ActiveWorkbook.Saved = True", event)
    excel.recalculate()
    assert excel.cells("Shown")[0, 4] == "#NAME?"
    excel.wait()
    excel.recalculate()
    assert [excel.cells(name)[0, 4] for name in excel.sheet_names] == [0.05, 0.05, "#NAME?"]
    assert excel.run(result='Sheets("Shown").Range("A2").HasFormula') is False
    state = "Array(ActiveWorkbook.Saved, Application.EnableEvents, Application.Calculation = xlCalculationAutomatic)"
    assert excel.run(result=state) == (True, True, True)
    excel.press("RepairLinks")
    assert excel.messages[0].endswith("press Repair links again: Locked")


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
