import doctest
import re
import runpy
import shlex
from pathlib import Path

import numpy as np
import pytest
import xlsxwriter
from xlsxwriter.utility import xl_range_abs

from tests.cli.test_fit import run
from tests.verification.editing import verified
from xlcurves.inputs.loading.files import is_our_result
from xlcurves.udfs.registry import FUNCTIONS

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
NOT_RUN = ("xlcurves addin install", "xlcurves addin uninstall", "xlcurves doctor")  # they act on the user's own setup


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


def commands(page):
    lines = (line for block in blocks(page, "sh") for line in block.splitlines())
    return [
        shlex.split(line, comments=True)[1:]
        for line in lines
        if line.startswith("xlcurves ") and not line.startswith(NOT_RUN)
    ]


def test_the_reference_pages_are_current():
    for name, text in runpy.run_path(ROOT / "docs/generate.py")["PAGES"].items():
        assert (ROOT / "docs" / name).read_text(encoding="utf-8") == text, "run python docs/generate.py"


@pytest.mark.slow
@pytest.mark.parametrize(
    "page", [page for page in PAGES if commands(page) or blocks(page, "pycon")], ids=lambda page: page.name
)
def test_the_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for words in commands(page):
        done = run(*words)
        assert done.exit_code == 0, done.output
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "pycon")), {}, page.name, None, 0)
    assert not doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(examples).failed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_function_names_are_real(page):
    text = page.read_text(encoding="utf-8")
    for file, _, anchor in (link.partition("#") for link in re.findall(r"\]\((?!https?:)([^)]+)\)", text)):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
    assert set(re.findall(r"`=?((?:CURVE|FIT|BOND|NEW)_[A-Z_]*[A-Z])[`(]", text)) <= set(FUNCTIONS)


@pytest.mark.long
@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)], ids=lambda page: page.name)
def test_every_examples_pack_verifies_once_saved_by_calc_and_by_openpyxl(page, tmp_path, monkeypatch, bare_calc):
    monkeypatch.chdir(tmp_path)
    for words in commands(page):
        run(*words)
    for pack in [path for path in tmp_path.glob("*.xlsx") if is_our_result(path)]:
        with bare_calc.open(pack) as book:
            book.export(tmp_path / "by calc.xlsx")
        for done in (run("verify", "by calc.xlsx"), verified(pack, tmp_path)):
            assert (done.exit_code, done.stdout[:10]) == (0, "All agrees"), (pack.name, done.stdout)


WORKED = runpy.run_path(ROOT / "docs/examples.py")


def test_every_function_has_a_worked_example_that_gives_no_error():
    assert set(WORKED["EXAMPLES"]) == set(FUNCTIONS)
    for name, (_, formula) in WORKED["EXAMPLES"].items():
        assert formula.startswith(name)
        assert not str(np.ravel(np.array(WORKED["calculate"](formula), dtype=object))[0]).startswith("#"), formula


@pytest.mark.slow
def test_the_worked_examples_give_the_same_in_calc(calc, tmp_path):
    formulas = [formula for name, (_, formula) in WORKED["EXAMPLES"].items() if name != "CURVE_ERRORS"]
    answers = [np.atleast_2d(np.array(WORKED["calculate"](formula), dtype=object)) for formula in formulas]
    with xlsxwriter.Workbook(tmp_path / "examples.xlsx", {"default_date_format": "yyyy-mm-dd"}) as book:
        page = book.add_worksheet("Examples")
        for name, (_, rows) in WORKED["TABLES"].items():
            sheet = book.add_worksheet(name)
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
            book.define_name(name, f"={name}!{xl_range_abs(0, 0, len(rows) - 1, len(rows[0]) - 1)}")
        expected = []
        for at, (formula, answer) in enumerate(zip(formulas, answers, strict=True)):
            # Of a table, the last number or else the first cell.
            numbers = [place for place, cell in np.ndenumerate(answer) if isinstance(cell, float)]
            row, column = numbers[-1] if numbers else (0, 0)
            cell = f"INDEX({formula},{row + 1},{column + 1})" if answer.size > 1 else formula
            page.write_array_formula(at, 0, at, 0, f"{{={cell}}}")
            expected.append(answer[row, column])
    with calc.open(tmp_path / "examples.xlsx") as opened:
        assert [cell for (cell,) in opened.rows("Examples!")] == pytest.approx(expected)
