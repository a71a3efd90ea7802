import datetime as dt
import random
import re
import zipfile

import openpyxl
import pytest

from tests.cli.test_fit import run
from tests.verification.editing import assert_each_is_named, delete, put, rename_and_alter, under, verified
from xlcurves.compat import corrections
from xlcurves.compat.corrections import Correction
from xlcurves.messages.pages.packs import Change
from xlcurves.verification import sealed, verify
from xlcurves.verification.saved_pack import SavedPack
from xlcurves.xlsx.book import Book


@pytest.fixture(params=["this build", "another build"])
def pack(request, made, monkeypatch):
    if request.param == "another build":
        monkeypatch.setattr(verify, "build", lambda: "later")
    return made[0]


def test_a_pack_agrees_with_its_fingerprint_even_once_saved_by_openpyxl(pack, made, tmp_path):
    done = verified(pack, tmp_path, lambda book: None, "--fingerprint", made[1].upper())
    assert (done.exit_code, done.stdout[:10]) == (0, "All agrees"), done.stdout
    assert "Not compared: number formats" in done.stdout


@pytest.fixture(scope="module")
def saved_by_calc(made, bare_calc, tmp_path_factory):
    path = tmp_path_factory.mktemp("saved") / "saved.xlsx"
    with bare_calc.open(made[0]) as book:
        book.save(path)
    return path


def test_and_once_calculated_and_saved_by_calc(pack, made, saved_by_calc):
    done = run("verify", saved_by_calc, "--fingerprint", made[1][:16])
    assert (done.exit_code, done.stdout[:10]) == (0, "All agrees"), done.stdout


def test_and_once_its_formulas_are_shared_as_excel_saves_them(made, tmp_path):
    def share(xml):
        xml = xml.replace(b"<f>G2*O2</f>", b'<f t="shared" ref="P2:P3" si="0">G2*O2</f>')
        return xml.replace(b"<f>G3*O3</f>", b'<f t="shared" si="0"/>')

    assert run("verify", rewritten(made[0], tmp_path, share)).exit_code == 0


def test_and_once_its_ranges_of_one_cell_are_saved_as_that_cell(made, tmp_path):
    assert run("verify", rewritten(made[0], tmp_path, lambda xml: re.sub(rb"(P\d+):\1\)", rb"\1)", xml))).exit_code == 0
    assert run("verify", rewritten(made[0], tmp_path, lambda xml: re.sub(rb"(!P2):P\d+", rb"\1", xml))).exit_code == 1


def rewritten(pack, folder, change):
    with zipfile.ZipFile(pack) as source, zipfile.ZipFile(folder / "xml.xlsx", "w") as target:
        parts = {name: source.read(name) for name in source.namelist()}
        assert any(change(part) != part for part in parts.values())
        for name, part in parts.items():
            target.writestr(name, change(part))
    return folder / "xml.xlsx"


def test_a_formulas_saved_value_must_be_true_too(pack, tmp_path):
    done = run("verify", rewritten(pack, tmp_path, lambda xml: xml.replace(b"<f>G2*O2</f><v>", b"<f>G2*O2</f><v>9")))
    assert (done.exit_code, "Payments!P2" in done.stdout) == (1, True)


@pytest.mark.parametrize(
    "edits",
    [
        {
            "Values!E2 has changed": put("Values", "fair_value", "=999999"),
            "Re-performance!E2 has changed": put("Re-performance", "reperformed_value", "=D2"),
            "Input holdings!D4 has changed": put("Input holdings", "face", "1", down=3),
            "Settings!B3 has changed": put("Settings", "value", 7, down=2),
            "Risk has been renamed Riesgo": lambda book: setattr(book["Risk"], "title", "Riesgo"),
        },
        {
            "Values has lost 1 row at row 4": lambda book: book["Values"].delete_rows(4),
            "Totals!A1000000 has been filled in": lambda book: book["Totals"].cell(1_000_000, 1, "x"),
            "The sheet Risk is missing": rename_and_alter,
        },
        {"The sheet Audit pack has changed": put("Audit pack", "value", "0.0.1", down=3)},
        {"The sheet Levels is missing": delete("Seal", "Levels")},
    ],
)
def test_any_build_names_what_has_changed(made, tmp_path, monkeypatch, edits):
    monkeypatch.setattr(verify, "build", lambda: "later")
    said = assert_each_is_named(made[0], tmp_path, edits).partition("2. Do")[0]
    assert [words for words in ("as it was made? No", *edits) if words not in said] == []


@pytest.mark.slow
def test_one_random_edit_anywhere_is_always_caught_with_no_run_of_the_job(made, tmp_path):
    book, chance = openpyxl.load_workbook(made[0]), random.Random(14)
    sign_offs = SavedPack.open(made[0]).facts["sign_off"].split()
    for sheet in book.worksheets:
        cells = [cell for row in sheet.rows for cell in row if type(cell).__name__ == "Cell"]
        filled = [cell for cell in cells if str(cell.value or "").strip() or cell.value == 0]
        cell = chance.choice(
            [cell for cell in chance.choice([cells, filled, filled]) if cell.coordinate not in sign_offs]
        )
        was, edits = cell.value, ["=1+1", "other", 12345.678, *[None] * (cell in filled)]
        if isinstance(was, float):
            edits = [was * (1 + 1e-12) or 1, f"{was}", -was or 1, *edits]
        cell.value = was + dt.timedelta(1) if isinstance(was, dt.date) else chance.choice(edits)
        book.save(tmp_path / "edited.xlsx")
        cell.value, edited = was, (sheet.title, cell.coordinate, was, cell.value)
        if edited[:2] != ("Audit pack", "B2"):  # which would make it no pack
            assert sheet.title in " ".join(map(str, sealed.changes(SavedPack.open(tmp_path / "edited.xlsx")))), edited


def test_what_a_reviewer_adds_is_listed_and_is_no_failure(pack, made, tmp_path):
    def review(book):
        under(book["Summary"], "Conclusion", 0).offset(column=2).value = "No exceptions of note"
        book.create_sheet("Fair values (final)", 0)["A1"] = 1
        book["Values"].row_dimensions[3].hidden = True

    done = verified(pack, tmp_path, review, "--fingerprint", made[1])
    assert (done.exit_code, "All agrees" in done.stdout) == (0, False), done.stdout
    for words in ("No exceptions of note", "Fair values (final), which stands in front", "Values has hidden"):
        assert words in done.stdout


@pytest.fixture(scope="module")
def forged(made, tmp_path_factory):
    """A pack with a sound seal, over a dollar value that is too high by a hundredth."""
    add_table, path = Book.add_table, tmp_path_factory.mktemp("forged") / "forged.xlsx"

    def raised(book, name, table, *marks):
        if name == "Values":
            table = table.assign(
                fair_value=table["fair_value"].where(table["currency"] != "USD", lambda own: own * 1.01)
            )
        return add_table(book, name, table, *marks)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Book, "add_table", raised)
        files = [made[0].with_name(name) for name in ("holdings.csv", "events.csv", "curve.xlsx")]
        run("value", *files, "--date", "2023-04-30", "--set", "shift_bp=40", "--out", path)
    return path


def test_a_pack_sealed_again_fails_the_second_question(pack, forged):
    said = run("verify", forged).stdout
    assert ("as it was made? Yes" in said, "from the inputs? No" in said, "Values!E" in said) == (True, True, True)


def test_a_pack_sealed_again_has_another_fingerprint(made, forged):
    assert "that you gave" in run("verify", forged, "--fingerprint", made[1]).stdout.partition("2. Do")[0]


def test_a_later_correction_is_named(forged, monkeypatch):
    monkeypatch.setattr(verify, "build", lambda: "later")
    monkeypatch.setattr(Correction, "bears_on", lambda *_: True)
    later = [*corrections.CORRECTIONS, Correction(lambda: "the newest one", (Change,))]
    monkeypatch.setattr(corrections, "CORRECTIONS", later)
    said = run("verify", forged).stdout
    assert (said.count("corrected a wrong result"), "the newest one" in said) == (1, True)


def test_what_is_no_pack_exits_2(made, tmp_path):
    for path in ("curve.xlsx", "holdings.csv", "absent.xlsx"):
        assert run("verify", made[0].with_name(path)).exit_code == 2
    assert "format '99'" in verified(made[0], tmp_path, put("Audit pack", "value", 99)).stderr
    assert run("verify", made[0], "--fingerprint", "abc").exit_code == 2
