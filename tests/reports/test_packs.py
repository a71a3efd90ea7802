import datetime as dt

import openpyxl
import pandas as pd
import pytest

from tests.cli.test_fit import run
from tests.made_up import TODAY, quoted_yields

RISING = {1: 0.050, 2: 0.054, 3: 0.057, 5: 0.061}


@pytest.fixture(scope="module")
def folder(tmp_path_factory, example, example_fit):
    folder = tmp_path_factory.mktemp("packs")
    held = example.trades.drop_duplicates("isin", keep="last")
    held = held[held["isin"].map(example.events["isin"].value_counts()) <= 14].iloc[::12].head(7)
    holdings = held[["isin", "currency", "rating"]].assign(face=5e9, book_price=held["clean_price"], spread=0.001)
    with pd.ExcelWriter(folder / "book.xlsx") as book:
        holdings.to_excel(book, sheet_name="Holdings", index=False)
        example.events[example.events["isin"].isin(held["isin"])].to_excel(book, sheet_name="Events", index=False)
        curves = example_fit.table("curves", "2023-04")[["period", "currency", "rating", "tenor", "zero", "as_of"]]
        curves.to_excel(book, sheet_name="Curve", index=False)
    return folder


def edit(path, title, change):
    book = openpyxl.load_workbook(path)
    change(book[title])
    book.save(path)


def test_a_fits_own_spreads_come_with_its_curves(tmp_path):
    trades = quoted_yields({"A": RISING}).assign(issuer=["North", "South"] * 4)
    trades.to_csv(tmp_path / "trades.csv", index=False)
    trades[:1].drop(columns=["trade_date", "yield"]).assign(face=100).to_csv(tmp_path / "holdings.csv", index=False)
    fit, values = tmp_path / "fit.xlsx", tmp_path / "values.xlsx"
    assert run("fit", tmp_path / "trades.csv", "--set", "method=pooled", "--out", fit).exit_code == 0
    assert run("value", tmp_path / "holdings.csv", "--curve", fit, "--date", TODAY, "--out", values).exit_code == 0
    assert "low_bp" in pd.read_excel(values, "Input issuers", header=None, engine="openpyxl").to_numpy()
    assert pd.read_excel(values, "Values", engine="openpyxl")["source"].tolist() == ["issuer"]


def test_a_fit_of_daily_files_in_a_windows_code_page_verifies(tmp_path):
    (tmp_path / "daily").mkdir()
    for day in (16, 17):
        table = quoted_yields({"A": RISING}, day=dt.date(2025, 6, day)).assign(issuer="Compañía _x0041_\x02 <&>")
        table.to_csv(tmp_path / f"daily/{day}.csv", index=False, sep=";", decimal=",", encoding="cp1252")
    assert run("fit", tmp_path / "daily", "--set", "monotonic=no").exit_code == 0
    assert run("verify", tmp_path / "daily.curves.xlsx").exit_code == 0
    edit(tmp_path / "daily.curves.xlsx", "Input trades", lambda sheet: sheet.cell(3, 7, "0,07"))
    assert "Trades!G2" in run("verify", tmp_path / "daily.curves.xlsx").stdout


@pytest.mark.parametrize(
    "curve",
    [
        "as fitted",
        pytest.param([[0.08, -0.02, 0.01, 0.02, 1.5, 6]], marks=pytest.mark.slow),
        pytest.param([["tenor", "zero"], [1, 0.05], [2, 0.07]], marks=pytest.mark.slow),
        pytest.param([["tenor", "zero"], [1, 0.05]], marks=pytest.mark.slow),
    ],
)
def test_calc_reperforms_each_value_to_a_cent_with_no_add_in(folder, bare_calc, tmp_path, curve):
    words = []
    if curve != "as fitted":
        pd.DataFrame(curve).to_csv(tmp_path / "curve.csv", index=False, header=False)
        words = ["--curve", tmp_path / "curve.csv"]
    run("value", folder / "book.xlsx", "--date", "2023-04-30", "--out", tmp_path / "out.xlsx", *words)
    with bare_calc.open(tmp_path / "out.xlsx") as book:
        rows = book.rows("Re-performance!")[1:]
        assert len(rows) > 5
        assert [row[4] for row in rows] == pytest.approx([row[3] for row in rows], abs=0.005, rel=0)
        book.save(tmp_path / "saved by calc.xlsx")
        book["Payments!N2"] = 0.5
        assert book["Re-performance!F2"] < -1
    done = run("verify", tmp_path / "saved by calc.xlsx")
    assert done.exit_code == 0, done.output
