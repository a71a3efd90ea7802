"""What holds for every ready workbook."""

import re
import zipfile

import openpyxl
import pytest
from python_calamine import CalamineWorkbook

from tests.calc import WORKBOOKS
from tests.templates.saved import saved_values
from xlcurves.messages.workbooks import Tabs
from xlcurves.templates import TEMPLATES, write_template
from xlcurves.templates.tables import WORKINGS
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
