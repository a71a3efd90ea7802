import csv
import errno
import io
import zipfile
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from tests.made_up import quoted_yields
from xlcurves import InputError, fit_rating_curves
from xlcurves.reports.csv_files import csv_text, write_csv_folder
from xlcurves.reports.ratings import RATING_REPORT
from xlcurves.xlsx.book import new_book

TEXTS = [
    '=HYPERLINK("http://example.com","x")',
    "+1",
    "-1+A1",
    "@SUM(A1)",
    "{=1}",
    "http://example.com",
    "<r>x</r>",
    "007",
]
TABLE = pd.DataFrame({"isin": TEXTS, "zero": -0.01})


def test_text_stays_text_in_a_workbook(tmp_path):
    with new_book(tmp_path / "out.xlsx") as book:
        book.add_table("Table", TABLE)
    written = openpyxl.load_workbook(tmp_path / "out.xlsx")["Table"]["A"][1:]
    assert [(cell.value, cell.data_type, cell.hyperlink) for cell in written] == [(text, "s", None) for text in TEXTS]


def test_text_stays_text_in_a_csv():
    rows = list(csv.reader(io.StringIO(csv_text(TABLE))))[1:]
    assert [row[0] for row in rows] == [*(f"'{text}" for text in TEXTS[:4]), *TEXTS[4:]]
    assert rows[0][1] == "-0.01"


def test_no_name_becomes_a_formula_in_a_report_or_its_charts(tmp_path):
    trades = quoted_yields({"A": {1: 0.05, 2: 0.054, 3: 0.057, 5: 0.06}}).assign(currency="=Evil!A1", issuer=TEXTS)
    RATING_REPORT.write(tmp_path / "out.xlsx", fit_rating_curves(trades), {})
    with zipfile.ZipFile(tmp_path / "out.xlsx") as package:
        parts = {name: package.read(name).decode().lower() for name in package.namelist()}
    assert "=evil!a1" in parts["xl/sharedStrings.xml"]
    assert not any("<f>" in part or "<c:f>evil" in part for part in parts.values())


@pytest.mark.parametrize(
    ("error", "message"),
    [(OSError(errno.ENOSPC, "No space"), "the disk is full"), (PermissionError(), "open in Excel")],
)
def test_a_failed_write_leaves_the_old_file_whole(tmp_path, monkeypatch, error, message):
    def fail(*_, **__):
        raise error

    (tmp_path / "out.xlsx").write_text("old")
    monkeypatch.setattr("xlcurves.xlsx.package.rows_xml", fail)
    with pytest.raises(InputError, match=message), new_book(tmp_path / "out.xlsx") as book:
        book.add_table("Table", TABLE)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"out.xlsx": "old"}


def test_a_folder_is_replaced_whole_or_not_at_all(tmp_path, monkeypatch):
    def replace(path, target, real=Path.replace):
        if target == tmp_path / "last.csv":
            raise PermissionError
        return real(path, target)

    write_csv_folder(
        tmp_path, {"first": TABLE[:0], "last": TABLE[:0], "notes": pd.DataFrame(columns=["table", "message"])}
    )
    old = {path.name: path.read_text() for path in tmp_path.iterdir()}
    monkeypatch.setattr(Path, "replace", replace)
    with pytest.raises(InputError, match="unchanged"):
        write_csv_folder(tmp_path, {"first": TABLE, "new": TABLE, "last": TABLE})
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == old


@pytest.mark.parametrize("lock", ["~$out.xlsx", ".~lock.out.xlsx#"])
def test_a_workbook_that_is_open_is_not_replaced(tmp_path, lock):
    (tmp_path / "out.xlsx").write_text("old")
    (tmp_path / lock).touch()
    with pytest.raises(InputError, match="open in a spreadsheet"), new_book(tmp_path / "out.xlsx"):
        pass
    assert (tmp_path / "out.xlsx").read_text() == "old"
