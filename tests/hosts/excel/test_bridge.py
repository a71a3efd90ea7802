"""Every function, through xlwings' real CallUDF and converters."""

import datetime as dt
import math

import pytest

from tests.tiers import but_long
from xlcurves.templates import tables
from xlcurves.templates.checks import GROUPS, rating_curves
from xlcurves.udfs.registry import FUNCTIONS
from xlcurves.xlsx import formulas
from xlcurves.xlsx.add_in_link import linked
from xlcurves.xlsx.formulas import Area

BRIDGE = "xlcurves.hosts.excel.bridge"
# As COM gives them.
OMITTED, DIV0, NA, SPILL, UNHEARD_OF = -2147352572, -2146826281, -2146826246, -2146826243, -2146826228
FLAT = ((0.05, 0.0, 0.0, 2.0),)
ERRORS = ("#VALUE!", "#NUM!", "#N/A")


def as_value2(value):
    if isinstance(value, list):
        return tuple(map(as_value2, value))
    if isinstance(value, dt.date):
        return float((value - dt.date(1899, 12, 30)).days)
    return float(value) if type(value) is int else value


def flat(answer):
    return [cell for part in answer for cell in flat(part)] if isinstance(answer, list | tuple) else [answer]


@pytest.fixture(scope="module")
def calculate(call_udf):
    def call(name, *arguments, date_system=1900, height=1):
        arguments += (OMITTED,) * (len(FUNCTIONS[name].arguments) - len(arguments))
        return call_udf(BRIDGE, "calculate", (name, "[Book1]Sheet1!A1", date_system, height, *arguments))

    call.last_message = lambda: call("CURVE_ERRORS")[1][2]
    return call


@pytest.fixture(scope="module")
def sound_call():
    """Gives a function's first call in the self-check: its arguments, and its answer in Python."""
    calls, native = {}, formulas.native
    groups = sorted(GROUPS, key=lambda group: group is rating_curves)  # last, as its validation takes seconds
    cases = (case for group in groups for case in group(lambda label, rows: Area.of("Inputs", 0, 0, rows)))

    def watched(template, compute, *arguments):
        formula = native(template, compute, *arguments)
        if (name := template.partition("(")[0].removeprefix(linked(""))) in FUNCTIONS:
            calls.setdefault(name, ([formulas.as_formula(each).value for each in arguments], formula.value))
        return formula

    def first_call(name):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(tables, "native", watched)
            while name not in calls:
                assert next(cases, None), "It needs a case in xlcurves/templates/checks.py."
        return calls[name]

    return first_call


USUAL = ("CURVE_YTM", "CURVE_PRICE", "BOND_YIELD", "PAR_YIELD", "CURVE_TABLE", "FLOATER_PRICE", "MARKET_STATS")
STEADY = [name for name, function in FUNCTIONS.items() if not function.volatile]


@pytest.mark.parametrize("name", but_long(STEADY, *USUAL))
def test_each_function_with_sound_blank_omitted_and_bad_arguments(name, calculate, sound_call):
    arguments, in_python = sound_call(name)
    arguments = list(map(as_value2, arguments))
    answer = calculate(name, *(OMITTED if each is None else each for each in arguments))
    expected = [cell[:252] + "..." if len(str(cell)) > 255 else cell for cell in flat(as_value2(in_python))]
    assert flat(answer) == [pytest.approx(cell, rel=1e-9) if type(cell) is float else cell for cell in expected]
    assert not isinstance(answer, tuple)  # pywin32 would take one for several results
    blanks = [None] * (len(FUNCTIONS[name].arguments) - len(arguments))
    assert calculate(name, *arguments, *blanks) == answer

    for at in range(len(FUNCTIONS[name].arguments)):
        for bad in (DIV0, SPILL, None, OMITTED, ((NA, None),), ((None,), ("x",)), ("a", 1.0), True):
            given = [*arguments, *blanks]
            given[at] = bad
            cells = flat(calculate(name, *given))
            assert all(type(cell) in (float, str, bool) for cell in cells)
            if cells[0] in ERRORS:
                assert "has a fault" not in calculate.last_message(), (at, bad)
            elif bad in (DIV0, SPILL) and cells[0] not in ("#DIV/0!", "#SPILL!"):
                pytest.fail(f"An error as {FUNCTIONS[name].arguments[at].name} gave {cells[:3]}")


def test_single_cells_rows_and_columns_keep_their_shape(calculate):
    one, two = (pytest.approx(math.exp(-0.05 * years)) for years in (1, 2))
    column_of_parameters = tuple(zip(*FLAT, strict=True))
    assert calculate("CURVE_DISCOUNT", 1.0, column_of_parameters) == one
    assert calculate("CURVE_DISCOUNT", ((1.0, 2.0),), FLAT) == [one, two]
    assert calculate("CURVE_DISCOUNT", (1.0, 2.0), FLAT[0]) == [one, two]  # Excel's form for {1,2}
    assert calculate("CURVE_DISCOUNT", ((1.0,), (NA,), (2.0,)), FLAT) == [[one], ["#VALUE!"], [two]]


@pytest.mark.parametrize(("code", "text"), [(DIV0, "#DIV/0!"), (SPILL, "#SPILL!"), (UNHEARD_OF, "#VALUE!")])
def test_an_error_cell_is_named_and_never_taken_for_a_number(calculate, code, text):
    assert calculate("CURVE_DISCOUNT", ((code,),), FLAT) == "#VALUE!"
    assert text in calculate.last_message()


def test_dates_go_both_ways_in_the_1904_system(calculate):
    issued, due = (float((dt.date(year, 1, 1) - dt.date(1904, 1, 1)).days) for year in (2024, 2025))
    header, *rows = calculate("BOND_EVENTS", issued, due, 0.1, 2.0, date_system=1904)
    assert [row[header.index("date")] - issued for row in rows] == [0, 182, 366]


def test_a_failed_table_has_a_short_message_that_is_not_repeated_down_an_array(calculate):
    headers = (tuple(f"a long and unknown header {number}" for number in range(15)),)
    (error, message), blanks = calculate("FIT_RATING_CURVES", headers, height=9)
    assert (error, len(message), blanks) == ("#VALUE!", 255, ["", ""])
