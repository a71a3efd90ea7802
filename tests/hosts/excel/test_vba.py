"""The built add-in's VBA, run in an interpreter against the real Python side."""

import datetime as dt
import math

import pytest

from tests.hosts.excel.interpreted import ERROR_BASE
from tests.hosts.excel.pretended import EXCELS_FILTER
from xlcurves.udfs.registry import FUNCTIONS

VALUE, NUM = ERROR_BASE + 2015, ERROR_BASE + 2036
DISCOUNT = 'CURVE_DISCOUNT(2, Range("A1:D1"))'


@pytest.fixture
def excel(excel):
    excel.run('Range("A1:D1").Value = Array(0.05, 0, 0, 2)')
    return excel


def test_every_wrapper_reaches_its_function_with_all_its_arguments(excel):
    for name, function in FUNCTIONS.items():
        given = [f"argument {number}" for number in range(len(function.arguments))]
        excel.run(result=f"{name}({', '.join(f'{chr(34)}{text}{chr(34)}' for text in given)})")
        assert excel.windows.requests[-1] == (name, "[Book1]Sheet1!Z1", 1900, 1, *given)


def test_a_cell_formatted_as_currency_keeps_all_its_decimals(excel):
    excel.run('Range("A1").Value = 0.0512345678', 'Range("A1").NumberFormat = "$0.00"')
    assert excel.run(result=DISCOUNT) == pytest.approx(math.exp(-2 * 0.0512345678), rel=1e-12)


def test_errors_are_real_alone_in_a_row_and_in_a_grid(excel):
    excel.run('Range("F1:G2").Value = 0', 'Range("G1").Value = CVErr(2007)')
    assert excel.run(result='CURVE_FORWARD(2, 1, Range("A1:D1"))') == NUM
    assert excel.run(result='CURVE_DISCOUNT(Range("F1:G1"), Range("A1:D1"))') == (1, VALUE)
    assert excel.run(result='CURVE_DISCOUNT(Range("F1:G2"), Range("A1:D1"))') == ((1, VALUE), (1, 1))
    assert excel.run(result='CURVE_DISCOUNT(Range("F1,F2"), Range("A1:D1"))') == VALUE  # not just its first area


def test_whole_columns_are_cut_to_the_data(excel):
    excel.run('Range("F1:G1").Value = Array("tenor", "zero")', 'Range("F2:G2").Value = Array(1, 0.04)')
    assert excel.run(result='CURVE_ZERO(1, Range("F:CZ"), , "")') == pytest.approx(0.04)
    assert excel.windows.requests[-1][5] == (("tenor", "zero"), (1, 0.04))


def test_the_calling_workbooks_date_system_is_used(excel):
    excel.date1904 = True
    settlement, maturity = ((dt.date(*day) - dt.date(1904, 1, 1)).days for day in [(2024, 8, 29), (2031, 6, 30)])
    assert excel.run(result=f"BOND_ACCRUED({settlement}, {maturity}, 0.0425, 2, 1)") == pytest.approx(2.125 * 60 / 184)


def test_a_used_range_that_is_only_formatted_is_not_sent_but_filtered_rows_are(excel):
    excel.paste("Rates", [["tenor", "zero"], [1, 0.04], [2, 0.05], [3, 0.06]])
    excel.run('Range("K900000").Font.Bold = True', 'Range("A1:B4").AutoFilter 1, "1"')
    assert excel.run(result='CURVE_ZERO(3, Range("A:CZ"))') == pytest.approx(0.06)
    assert excel.windows.requests[-1][5] == (("tenor", "zero"), (1, 0.04), (2, 0.05), (3, 0.06))


def test_any_argument_may_be_left_out_and_python_says_which_is_missing(excel):
    for name, function in FUNCTIONS.items():
        if function.needs_arguments:
            answer = excel.run(result=f"{name}()")
            assert (answer[0] if function.gives_table else answer) == VALUE
            assert excel.run(result="CURVE_ERRORS()")[1][::2] == (name, f"{function.arguments[0].name} is missing.")


def test_a_later_success_clears_the_error_of_a_call_with_uncalculated_inputs(excel):
    def errors_here():
        return [row for row in excel.run(result="CURVE_ERRORS()") if row[1] == "[Book1]Sheet1!Y7"]

    excel.caller = "Y7"
    excel.run(result='CURVE_DISCOUNT(Range("F1"), Range("A1:D1"))')
    excel.run(result="CURVE_FORWARD(2, 1, 0)")
    assert len(errors_here()) == 2
    excel.run('Range("F1").Value = 2', result='CURVE_DISCOUNT(Range("F1"), Range("A1:D1"))')
    assert [row[0] for row in errors_here()] == ["CURVE_FORWARD"]


@pytest.mark.parametrize(("deaths", "answer"), [(0, math.exp(-0.1)), (1, math.exp(-0.1)), (2, VALUE)])
def test_a_dead_python_is_replaced_once_and_excels_message_filter_is_off_only_meanwhile(excel, deaths, answer):
    excel.windows.deaths = deaths
    assert excel.run(result=DISCOUNT) == pytest.approx(answer)
    assert len(set(excel.windows.commands)) == min(deaths, 1) + 1
    assert (set(excel.windows.filters), excel.windows.message_filter) == ({0}, EXCELS_FILTER)


def test_all_workbooks_share_one_command_that_none_of_them_can_change(excel):
    excel.book = excel.app.add_workbook()
    excel.run('ActiveSheet.Name = "xlcurves.conf"', 'Range("A1:B1").Value = Array("INTERPRETER_WIN", "C:\\other.exe")')
    excel.run(result=DISCOUNT)
    excel.book = excel.app.add_workbook()
    excel.run("XlcEngine.TryAgain", result=DISCOUNT)
    command = '"C:\\José Núñez\\env\\Scripts\\pythonw.exe" -E -P -s -m xlcurves.hosts.excel.server $(CLSID)'
    assert [line.rpartition(" ")[0] for line in excel.windows.commands] == [command]


@pytest.mark.parametrize(
    ("fault", "said"),
    [
        ({"failure": "Python process exited"}, "Python process exited"),
        ({"failure": "Could not create Python process. Acceso denegado."}, "Microsoft Defender"),
        ({"configuration": None}, "Report.cmd"),
        ({"dll_folder": "C:\\elsewhere"}, "The DLL of xlwings"),
        ({"configuration": '"INTERPRETER_WIN","pythonw.exe"'}, "full path"),
        ({"configuration": ""}, "full path"),
    ],
)
def test_a_python_that_cannot_start_is_reported_once_and_tried_again_later(excel, fault, said):
    sound = dict(vars(excel.windows))
    vars(excel.windows).update(fault)
    excel.app.freeze_clock(dt.datetime(2025, 1, 1, 9, 0))
    assert [excel.run(result=DISCOUNT) for _ in range(3)] == [VALUE] * 3
    assert len(excel.windows.commands) <= 1
    (message,) = excel.messages
    assert said in message
    vars(excel.windows).update(sound)
    excel.app.freeze_clock(dt.datetime(2025, 1, 1, 9, 2))
    assert excel.run(result=DISCOUNT) == pytest.approx(math.exp(-0.1))
