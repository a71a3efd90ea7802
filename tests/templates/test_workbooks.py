"""What holds for every ready workbook."""

import re
import zipfile

import openpyxl
import pytest
from python_calamine import CalamineWorkbook

from tests.calc import WORKBOOKS
from tests.released.surface import JOBS
from tests.templates.saved import saved_values
from tests.tiers import but_long
from xlcurves.hosts.excel.commands import COMMANDS
from xlcurves.jobs.result import Job
from xlcurves.messages import speaking
from xlcurves.messages.language import LANGUAGES
from xlcurves.messages.pages.workbooks import Tabs
from xlcurves.templates import TEMPLATES, write_template
from xlcurves.templates.tables import WORKINGS
from xlcurves.udfs.registry import FUNCTIONS
from xlcurves.xlsx.charts import CHART_DATA

LIVE = [name for name in TEMPLATES if name != "self-check"]  # the self-check is saved without its answers
NUMBER = re.compile(r"(?<=<v>)-?[\d.]+(?:[eE][-+]?\d+)?(?=</v>)|(?<=<c:v>)-?[\d.]+(?:[eE][-+]?\d+)?(?=</c:v>)")


def parts(path):
    with zipfile.ZipFile(path) as package:
        return {name: package.read(name).decode() for name in package.namelist() if name.startswith("xl/")}


def test_every_template_is_shipped():
    assert {path.stem for path in WORKBOOKS.glob("[!~]*.xlsx") if path.suffixes == [".xlsx"]} == set(TEMPLATES)


@pytest.mark.slow
@pytest.mark.parametrize("name", TEMPLATES)
def test_the_shipped_file_is_current(name, tmp_path):
    write_template(name, tmp_path / "new.xlsx")
    new, shipped = parts(tmp_path / "new.xlsx"), parts(WORKBOOKS / f"{name}.xlsx")
    mend = f"Run: python -m xlcurves.templates workbooks {name}"
    assert new.keys() == shipped.keys(), mend
    for part, xml in new.items():
        same_but_for_numbers = NUMBER.sub("", xml) == NUMBER.sub("", shipped[part])
        assert same_but_for_numbers, f"{part} differs. {mend}"
        # The last digits of a fit depend on the processor.
        numbers = [list(map(float, NUMBER.findall(text))) for text in (xml, shipped[part])]
        # A sum of money may be the small difference of two large ones.
        in_money = 1e-8 * max(numbers[0], default=0)
        close = all(
            abs(ours - theirs) <= max(1e-5 * max(abs(ours), 0.1), in_money if abs(ours) > 200 else 0)
            for ours, theirs in zip(*numbers, strict=True)
        )
        assert close, f"{part} has other numbers. {mend}"


@pytest.mark.parametrize("name", TEMPLATES)
def test_formulas_suit_excel_2016(name):
    formulas = [text for xml in parts(WORKBOOKS / f"{name}.xlsx").values() for text in re.findall("<f[ >].*?</f>", xml)]
    assert formulas
    assert not [text for text in formulas if re.search(r"_xlfn|\bLET\(|LAMBDA\(|\d#|ANCHORARRAY", text)]
    assert not [text for text in formulas if any(len(words) > 255 for words in text.split('"')[1::2])]


@pytest.mark.parametrize("name", TEMPLATES)
def test_calls_are_linked_to_the_add_in_in_xlstart(name):
    path = WORKBOOKS / f"{name}.xlsx"
    formulas = " ".join(text for xml in parts(path).values() for text in re.findall("<f[ >][^<]*", xml))
    calls = [
        (link, function) for link, function in re.findall(r"(\[1\]!|\b)(\w+)\(", formulas) if function in FUNCTIONS
    ]
    assert [function for link, function in calls if not link] == ["CURVE_DISCOUNT"] * 2 * (name == "self-check")

    book = openpyxl.load_workbook(path, read_only=True)
    (link,) = book._external_links
    assert {each.name for each in link.externalBook.definedNames} == {function for _, function in calls}
    assert (link.file_link.Target, link.file_link.Type.endswith("/xlStartup")) == ("xlcurves.xlam", True)
    assert not {each.upper() for each in book.defined_names} & FUNCTIONS.keys()  # a name would beat the function
    book.close()
    if name in LIVE:  # Excel calculates these on each opening, and all that reads them
        assert not re.search(r"\b(OFFSET|INDIRECT|NOW|TODAY|RAND|CELL|INFO)\(", formulas)


@pytest.mark.parametrize("language", LANGUAGES)
def test_no_sheet_has_the_name_that_excel_keeps_for_itself(language):
    with speaking(language):
        titles = [str(tab()) for tab in Tabs]
    titles += [Job.title_of(output) for job in JOBS.values() for output in job.result.outputs()]
    assert not {"history", "historial"} & {title.lower() for title in titles}


@pytest.mark.slow
@pytest.mark.parametrize("name", but_long(LIVE, "treasury-pricing"))
def test_the_readmes_first_formula_works_in_it(name, calc):
    formula = re.search(r"(?m)^=(.*)", (WORKBOOKS.parent / "README.md").read_text(encoding="utf-8"))[1]
    with calc.open(WORKBOOKS / f"{name}.xlsx", recalculate=False) as book:
        book.type("Start!H1", f'=HLOOKUP("zero"; {formula.replace(",", ";")}; 21; 0)')
        assert 0.02 < book["Start!H1"] < 0.2


@pytest.mark.long
@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("name", LIVE)
def test_the_buttons_jobs_run_on_its_sheets_as_calc_has_them(name, language, calc, tmp_path):
    """Calc has no Curves tab, so this stands where the add-in's VBA would."""
    with speaking(language):
        write_template(name, tmp_path / "book.xlsx")
    with calc.open(tmp_path / "book.xlsx", recalculate=False) as book:
        contents = "\n".join(book.sheets())
        for word in {"Fit", COMMANDS["job_for"](contents)}:
            ranges = [book.rows(f"'{title}'!") for title in COMMANDS["input_sheets"](word, contents).split("\n")]
            with calc.open(COMMANDS["run"](word, contents, 1900, None, *ranges)) as result:
                assert len(result.rows("Curves!")) > 40
                assert not [cell for row in result.rows("Summary!") for cell in row if str(cell).startswith("#")]
            COMMANDS["run"](word, contents, 1900, str(tmp_path / "pack.xlsx"), *ranges)
            assert str(COMMANDS["verify"](str(tmp_path / "pack.xlsx"))).startswith("All agrees")
    COMMANDS["discard"]()


@pytest.mark.slow
def test_once_saved_by_calc_its_calls_are_bare_and_it_has_no_link(calc, tmp_path):
    """The add-in takes a link as the sign that a workbook's calls are bound."""
    with calc.open(WORKBOOKS / "self-check.xlsx", recalculate=False) as book:
        book.save(tmp_path / "saved.xlsx")
    saved = parts(tmp_path / "saved.xlsx")
    assert [name for name, xml in saved.items() if "external" in name.lower() or "[1]!" in xml] == []
    assert "NSS_ZERO(" in saved["xl/worksheets/sheet1.xml"]


def assert_calc_shows(book, expected):
    for sheet, rows in expected.items():
        shown = book.rows(f"'{sheet}'!")
        cells = {(row, column): cell for row, line in enumerate(shown) for column, cell in enumerate(line)}
        cells = {place: cell for place, cell in cells.items() if str(cell).strip()}
        assert not sorted(cells.keys() ^ rows.keys())[:5], sheet
        different = {place: (cell, rows[place]) for place, cell in cells.items() if cell != rows[place]}
        for place, (cell, saved) in different.items():
            assert not isinstance(saved, str), (sheet, place, cell, saved)
            assert cell == pytest.approx(saved, rel=1e-5, abs=1e-7), (sheet, place)


@pytest.mark.slow
@pytest.mark.parametrize("name", LIVE)
def test_calc_recalculates_it_from_scratch_to_pythons_values(name, calc):
    path = WORKBOOKS / f"{name}.xlsx"
    expected = saved_values(path)
    with calc.open(path, recalculate=False) as book:  # the extension calculates all of it on opening
        assert_calc_shows(book, expected)
    errors = [cell for sheet, cells in expected.items() if sheet != CHART_DATA for cell in cells.values()]
    assert not [cell for cell in errors if str(cell).startswith("#")]


@pytest.mark.long
@pytest.mark.parametrize("name", LIVE)
def test_it_reads_well_with_no_add_in(name, bare_calc):
    path = WORKBOOKS / f"{name}.xlsx"
    with bare_calc.open(path, recalculate=False) as book:
        assert_calc_shows(book, {sheet: cells for sheet, cells in saved_values(path).items() if sheet != WORKINGS})
    assert "fullCalcOnLoad" not in parts(path)["xl/workbook.xml"]
    assert CalamineWorkbook.from_path(path).sheet_names[0] == "Start"


@pytest.mark.long
@pytest.mark.parametrize("name", LIVE)
def test_it_opens_on_its_answer_and_pages_show_no_machine_names(name):
    book = openpyxl.load_workbook(WORKBOOKS / f"{name}.xlsx", data_only=True)
    large = [cell.value for row in book.active["A1:L7"] for cell in row if cell.value and cell.font.size > 20]
    assert isinstance(large[0], float)
    for sheet in (book[title] for title in book.sheetnames if f"TAB_{title.upper()}" in Tabs.__members__):
        shown = (row for row in sheet["A1:N60"] if not sheet.row_dimensions[row[0].row].hidden)
        headings = [str(cell.value) for row in shown for cell in row if cell.font.bold and cell.value]
        assert not [text for text in headings if re.search(r"[a-z]_[a-z]|^From =", text)], sheet.title
