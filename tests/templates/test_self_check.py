import pytest

from tests.calc import WORKBOOKS
from tests.templates.saved import saved_values
from xlcurves.templates.checks import GROUPS
from xlcurves.templates.tables import functions_in
from xlcurves.udfs.registry import FUNCTIONS
from xlcurves.xlsx.formulas import Area

SHIPPED = WORKBOOKS / "self-check.xlsx"


@pytest.fixture(scope="module")
def cases():
    return [case for group in GROUPS for case in group(lambda label, rows: Area.of("Inputs", 0, 0, rows))]


def test_every_function_has_a_case(cases):
    assert {name for case in cases for name in functions_in(case.formula)} == set(FUNCTIONS)


def test_python_gives_the_expected_values(cases):
    for case in cases:
        assert case.formula.value == pytest.approx(case.expected, abs=case.tolerance), case.what


def test_the_file_holds_no_pass():
    cells = list(saved_values(SHIPPED)["Check"].values())
    assert "NOT RUN" in cells
    assert "PASS" not in cells


@pytest.mark.slow
def test_it_passes_on_opening_and_fails_on_a_wrong_answer(calc):
    with calc.open(SHIPPED, recalculate=False) as book:
        assert [row for row in book.rows("Check!") if "FAIL" in row] == []
        assert book["Verdict"] == "PASS"
        book["Inputs!A5"] = 0.060001
        assert book["Verdict"] == "FAIL"


@pytest.mark.slow
def test_a_pass_that_was_saved_fails_where_there_is_no_add_in(calc, bare_calc, tmp_path):
    with calc.open(SHIPPED) as book:
        book.save(tmp_path / "passed.xlsx")
    assert "PASS" in saved_values(tmp_path / "passed.xlsx")["Check"].values()
    with bare_calc.open(tmp_path / "passed.xlsx", recalculate=False) as book:
        assert book["Verdict"] == "FAIL"
