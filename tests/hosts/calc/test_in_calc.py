"""The extension, in a real LibreOffice Calc."""

import datetime as dt
import math
import os
import shutil
import signal
import subprocess
import sys
import time
import zipfile

import openpyxl
import pytest
import xlsxwriter

from tests.calc import WORKBOOKS, Calc, require_calc
from xlcurves.hosts.calc.build import build_extension, engine_command
from xlcurves.hosts.calc.checkup import calc_findings
from xlcurves.hosts.calc.install import install, uninstall
from xlcurves.udfs.registry import FUNCTIONS

FLAT = [0.05, 0, 0, 2]  # Nelson-Siegel parameters of a flat 5% curve, in A1:D1


@pytest.fixture
def workbook(tmp_path):
    def write(cells, **options):
        path = tmp_path / "año 1.xlsx"
        with xlsxwriter.Workbook(path, options) as book:
            sheet = book.add_worksheet("S")
            sheet.write_row("A1", FLAT)
            for place, value in cells.items():
                if ":" in place:
                    sheet.write_array_formula(place, value)
                else:
                    (sheet.write_column if isinstance(value, list) else sheet.write)(place, value)
        return path

    return write


def test_a_file_from_excel_calculates_and_follows_its_inputs(calc, workbook):
    with calc.open(workbook({"A2": "=CURVE_DISCOUNT(2,A1:D1)"}), recalculate=False) as book:
        assert book["S!A2"] == pytest.approx(math.exp(-0.1))
        assert not book.ask("is_modified")
        book["S!A1"] = 0.07
        assert book["S!A2"] == pytest.approx(math.exp(-0.14))


def test_a_read_only_file_calculates(calc, workbook):
    with calc.open(workbook({"A2": "=CURVE_DISCOUNT(2,A1:D1)"}), read_only=True) as book:
        assert book["S!A2"] == pytest.approx(math.exp(-0.1))


def test_a_typed_formula_sees_a_blank_cell_as_left_out(calc, workbook):
    with calc.open(workbook({})) as book:
        book.type("S!A2", "=nss_zero(1;A1:D1;Z9)")
        assert book["S!A2"] == pytest.approx(0.05)


def test_a_link_to_the_add_in_on_a_windows_pc_calculates(calc, workbook):
    formula = r"='C:\Users\ana\AppData\Roaming\Microsoft\Excel\XLSTART\xlcurves.xlam'!CURVE_DISCOUNT(2,A1:D1)"
    with calc.open(workbook({"A2": formula})) as book:
        assert book["S!A2"] == pytest.approx(math.exp(-0.1))


def test_errors_are_real_and_a_bad_row_spoils_only_its_own_cell(calc, workbook):
    cells = {
        "F1": [1, "=1/0", "soon", "6M"],
        "G1:G4": "{=CURVE_DISCOUNT(F1:F4,A1:D1)}",
        "H1": "=SUMPRODUCT(--ISERROR(G1:G4))",
        "H2": "=CURVE_FORWARD(2,1,A1:D1)",
    }
    with calc.open(workbook(cells)) as book:
        answers = [cell for (cell,) in book.rows("S!G1:G4")]
        assert answers == [pytest.approx(math.exp(-0.05)), "#VALUE!", "#VALUE!", pytest.approx(math.exp(-0.025))]
        assert book.rows("S!H1:H2") == [[2], ["#NUM!"]]


def test_a_tables_text_serves_calcs_own_functions(calc, workbook):
    table = "CURVE_TABLE(F1:G3,F1:G1,2)"
    formulas = [
        '=SUMIFS(J1:J2,I1:I2,"BBB")',
        "=SUMPRODUCT((I1:I2=I2)*J1:J2)",
        f'=VLOOKUP("BBB",{table},2,FALSE)',
        f'=SUMPRODUCT((INDEX({table},0,1)="BBB")*INDEX({table},0,2))',
    ]
    cells = {"F1": ["rating", "AA", "BBB"], "G1": ["size", 1, 2], "I1:J2": f"{{={table}}}", "A2": formulas}
    with calc.open(workbook(cells)) as book:
        assert book.rows("S!A2:A5") == [[2]] * 4


def test_the_list_of_errors_keeps_up(calc, workbook):
    with calc.open(workbook({"F1": 1, "F2": "=NSS_ZERO(F1,A1:D1)", "A5:C6": "{=CURVE_ERRORS()}"})) as book:
        book.type("S!F1", "whenever")
        book.type("S!Z1", "1")
        assert "whenever" in book["S!C6"]


def test_a_large_range_is_read_again_after_each_kind_of_edit(calc, workbook):
    tenors = [(at + 1) / 100 for at in range(1500)]
    cells = {"F1": ["tenor", *tenors], "G1": ["zero", *[0.05] * 1500], "A1": "=CURVE_ZERO(99,F:G)"}
    with calc.open(workbook(cells)) as book:
        assert book["S!A1"] == pytest.approx(0.05)
        book.type("S!G1501", "0.06")
        assert book["S!A1"] == pytest.approx(0.06)
        book["S!F1502"] = [[20, 0.07]]
        assert book["S!A1"] == pytest.approx(0.07)
        book.command("S!A1502", "DeleteRows")
        assert book["S!A1"] == pytest.approx(0.06)
        book.command("S!A1", "Undo")
        assert book["S!A1"] == pytest.approx(0.07)
        book.clear("S!F1501:G1502")
        assert book["S!A1"] == pytest.approx(0.05)


@pytest.mark.slow
def test_a_macros_whole_columns_are_bound_at_the_next_edit_and_a_far_row_is_still_read(calc, workbook):
    with calc.open(
        workbook({"F1": ["tenor", 1], "G1": ["zero", 0.05], "F9000": 5, "G9000": 0.06, "H9000": "x"})
    ) as book:
        book.ask("enter", "S!A2", "=CURVE_ZERO(5;F:H)")
        assert book["S!A2"] == pytest.approx(0.06)
        book["S!F2"] = 2
        assert ("XLREF(F:H" in book.formula("S!A2"), book["S!A2"]) == (True, pytest.approx(0.06))


@pytest.mark.parametrize("day_zero", [dt.date(1899, 12, 30), dt.date(1904, 1, 1)])
def test_dates_follow_the_documents_system(calc, workbook, day_zero):
    november = (dt.date(2025, 11, 1) - day_zero).days
    cells = {
        "F1": ["period", "2025-11", "2025-12"],
        "G1": ["tenor", 1, 1],
        "H1": ["zero", 0.04, 0.06],
        "A2": f"=CURVE_ZERO(1,F1:H3,,{november})",
    }
    with calc.open(workbook(cells, date_1904=day_zero.year == 1904)) as book:
        assert book["S!A2"] == pytest.approx(0.04)


def test_a_saved_file_holds_the_formulas_that_excel_reads(calc, workbook, tmp_path):
    formulas = {
        "A2": '=IF(1,CURVE_ZERO("6M",A1:D1,,""),"XLREF(x)")',
        "A3": '=ROWS(CURVE_TABLE(CURVE_ERRORS(),"cell",2))',
    }
    with calc.open(workbook(formulas | {"F1:F2": "{=NSS_ZERO({1;2},A1:D1)}"})) as book:
        book.save(tmp_path / "saved.xlsx")
        book.type("S!A4", "=PAR_YIELD(1;A1:D1)")
        book.save(tmp_path / "saved.xlsx")
    with zipfile.ZipFile(tmp_path / "saved.xlsx") as package:
        assert b"definedName" not in package.read("xl/workbook.xml")
    sheet = openpyxl.load_workbook(tmp_path / "saved.xlsx")["S"]
    assert {place: sheet[place].value for place in formulas} == formulas
    assert (sheet["A4"].value, sheet["F1"].value.text) == ("=PAR_YIELD(1,A1:D1)", "=NSS_ZERO({1;2},A1:D1)")


@pytest.mark.parametrize("name", ["copy.ods", "copy.xlsx"])
def test_a_copy_calculates_when_it_is_opened_again(calc, workbook, tmp_path, name):
    with calc.open(workbook({"A2": "=CURVE_DISCOUNT(2,A1:D1)"})) as book:
        book.export(tmp_path / name)
    with calc.open(tmp_path / name) as book:
        book["S!A1"] = 0.07
        assert book["S!A2"] == pytest.approx(math.exp(-0.14))


def test_the_wizard_has_help_for_every_function_and_argument(calc):
    for name, function in FUNCTIONS.items():
        description, arguments = calc.ask("wizard", name)
        assert description == function.help
        assert arguments[: len(function.arguments)] == [[each.name, each.help] for each in function.arguments]


@pytest.mark.slow
def test_a_dead_engine_restarts_and_one_that_cannot_start_says_so(workbook, tmp_path):
    require_calc()
    launcher, pid = tmp_path / "launcher.py", tmp_path / "pid"
    launcher.write_text(f"import os\nopen({str(pid)!r}, 'w').write(str(os.getpid()))\nos.execv(*{_execv()!r})")
    cells = {"A2": "=CURVE_DISCOUNT(2,A1:D1)", "A3:B3": "{=CURVE_TABLE(A1:D2,A1:B1,1)}"}
    with Calc(tmp_path, engine_command=[sys.executable, str(launcher)]) as calc, calc.open(workbook(cells)) as book:
        os.kill(int(pid.read_text()), signal.SIGKILL)
        book["S!A1"] = 0.07
        assert book["S!A2"] == pytest.approx(math.exp(-0.14))

        launcher.write_text("raise SystemExit(1)")
        os.kill(int(pid.read_text()), signal.SIGKILL)
        book["S!A1"] = 0.08
        assert book["S!A2"] == "#VALUE!"
        assert "xlcurves doctor" in book["S!B3"]


def _execv():
    return sys.executable, engine_command()


@pytest.mark.long
def test_install_upgrade_and_uninstall(tmp_path):
    require_calc()
    profile = tmp_path / "José Núñez"

    def problems():
        return [str(finding.fact) for finding in calc_findings(True, profile) if finding.remedy]

    assert "not installed" in problems()[0]
    install(profile, build_extension(["an/older/python"]))
    assert "another" in problems()[0]
    install(profile)
    assert problems() == []
    assert uninstall(profile)
    assert not uninstall(profile)


@pytest.fixture
def windowed_calc(tmp_path, monkeypatch):
    """Only a Calc with a window paints its cells, and so calculates them in another order."""
    require_calc()
    if not shutil.which("Xvfb") and os.environ.get("XLCURVES_REQUIRE_CALC") != "1":
        pytest.skip("Xvfb is not installed")
    with subprocess.Popen(["Xvfb", "-displayfd", "1", "-nolisten", "tcp"], stdout=subprocess.PIPE, text=True) as screen:
        try:
            monkeypatch.setenv("DISPLAY", f":{screen.stdout.readline().strip()}")
            monkeypatch.setenv("SAL_USE_VCLPLUGIN", "gen")
            with Calc(tmp_path, headless=False) as calc:
                yield calc
        finally:
            screen.terminate()


@pytest.mark.long
def test_cells_on_show_survive_the_first_reading_of_a_large_range(windowed_calc):
    with windowed_calc.open(WORKBOOKS / "rating-curves.xlsx", recalculate=False) as book:
        book.command("Overview!A30", "Deselect")
        time.sleep(1)  # so that painting, and not our reading, starts the calculation
        assert book.rows("Overview!A32:A35") == [[0.25], [0.5], [0.75], [1]]


def test_a_protected_sheet_does_not_keep_the_others_from_calculating(calc, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "locked.xlsx") as written:
        for name in ("Locked", "Open"):
            written.add_worksheet(name).write_row("A1", [*FLAT, "=CURVE_DISCOUNT(2,A1:D1)"])
        written.worksheets()[0].protect()
    with calc.open(tmp_path / "locked.xlsx") as book:
        assert (book["Locked!E1"], book["Open!E1"]) == ("#NAME?", pytest.approx(math.exp(-0.1)))
