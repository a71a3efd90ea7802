import contextlib
import io
import os
import subprocess
import sys

import openpyxl
import pandas as pd
import pytest
from click.testing import CliRunner

import xlcurves
from tests.made_up import quoted_yields
from xlcurves.cli import main
from xlcurves.simulation import Scenario, simulate

RISING = {1: 0.050, 2: 0.054, 3: 0.057, 5: 0.061}


def run(*words):
    return CliRunner().invoke(main, list(map(str, words)), catch_exceptions=False)


@pytest.fixture
def trades(tmp_path):
    quoted_yields({"AA": RISING, "B": {1: 0.2}}).to_csv(tmp_path / "trades.csv", index=False)
    return tmp_path / "trades.csv"


def test_a_workbook_in_and_a_workbook_out(tmp_path):
    market = simulate(Scenario(seed=7, months=2, trades=300, bonds=40, issuers=8))
    fit = xlcurves.fit_rating_curves(market.trades, market.events)
    with pd.ExcelWriter(tmp_path / "book.xlsx") as book:
        market.trades.to_excel(book, sheet_name="Trades", index=False)
        market.events.to_excel(book, sheet_name="Events", index=False)
    assert run("fit", tmp_path / "book.xlsx").exit_code == 0
    written = openpyxl.load_workbook(tmp_path / "book.curves.xlsx")
    assert written.sheetnames[:2] == ["Summary", "Charts"]
    latest = fit.table("parameters", "2023-02")
    assert len(written["Charts"]._charts) >= 4 * latest["currency"].nunique() + len(latest) > 4
    curves = pd.read_excel(tmp_path / "book.curves.xlsx", "Curves", engine="openpyxl")
    assert list(curves["zero"]) == pytest.approx(list(fit.curves["zero"]), abs=1e-8)


def test_print_writes_one_table_and_no_file(trades):
    done = run("fit", trades, "--print", "curves", "--set", "max_tenor=5")
    assert list(pd.read_csv(io.StringIO(done.stdout))["tenor"]) == [quarter / 4 for quarter in range(1, 21)]
    assert "Fitted 1 curve" in done.stderr
    assert list(trades.parent.iterdir()) == [trades]


def test_a_folder_gets_each_table(trades, tmp_path):
    assert run("fit", trades, "--out", tmp_path / "out").exit_code == 0
    assert {"curves", "zero", "status", "trades", "notes"} <= {path.stem for path in (tmp_path / "out").glob("*.csv")}


def test_set_beats_the_settings_file(trades, tmp_path):
    (tmp_path / "settings.csv").write_text("name,value\nperiod,day\nmax_tenor,6\n")
    done = run("fit", trades, "--settings", tmp_path / "settings.csv", "--set", "period=all", "--print", "curves")
    assert done.stdout.splitlines()[-1].startswith("all,,AA,6.0,")


def test_nothing_to_fit_exits_1_and_still_says_why_in_the_workbook(trades):
    done = run("fit", trades, "--set", "min_anchors=9")
    assert (done.exit_code, "Too few anchors" in done.stderr) == (1, True)
    assert (
        "Nothing could be fitted" in openpyxl.load_workbook(trades.with_suffix(".curves.xlsx"))["Summary"]["A3"].value
    )


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--set", "winsorise=0.2"], "Did you mean winsorize?"),
        (["--set", "period"], "NAME=VALUE"),
        (["--print", "everything"], "There is no output 'everything'"),
        (["--bonds", "missing.csv"], "missing.csv"),
        (["--out", "curves.csv"], "must end in .xlsx"),
    ],
)
def test_bad_input_exits_2_with_one_line(trades, words, message):
    done = run("fit", trades, *words)
    assert (done.exit_code, done.stderr.count("\n")) == (2, 1)
    assert message in done.stderr
    assert list(trades.parent.iterdir()) == [trades]


def test_an_input_is_never_written_to(trades):
    before = trades.read_bytes()
    done = run("fit", trades, "--out", trades.parent)
    assert (done.exit_code, "one of the inputs" in done.stderr, trades.read_bytes()) == (2, True, before)


def test_a_folder_of_ours_is_written_again_but_a_users_own_file_is_not(trades, tmp_path):
    assert [
        run("fit", trades, "--out", tmp_path / "out", *more).exit_code for more in ([], ["--set", "method=pooled"])
    ] == [0, 0]
    (tmp_path / "out" / "trades.csv").write_bytes(trades.read_bytes())
    before = {path: path.read_bytes() for path in (tmp_path / "out").iterdir()}
    done = run("fit", trades, "--out", tmp_path / "out")
    assert (done.exit_code, "xlcurves didn't write it" in done.stderr) == (2, True)
    assert {path: path.read_bytes() for path in (tmp_path / "out").iterdir()} == before


@pytest.mark.parametrize("cell", ["J1048576", "BD1048576", "XFD3"])
def test_a_stray_cell_is_named_and_swells_nothing(trades, tmp_path, cell):
    with pd.ExcelWriter(tmp_path / "stray.xlsx", engine="xlsxwriter") as book:
        pd.read_csv(trades).to_excel(book, sheet_name="Trades", index=False)
        book.sheets["Trades"].write(cell, "x")
    assert run("fit", tmp_path / "stray.xlsx").exit_code == 0
    with contextlib.closing(openpyxl.load_workbook(tmp_path / "stray.curves.xlsx", read_only=True)) as pack:
        assert pack["Input trades"].max_row * pack["Input trades"].max_column < 200
        assert f"the cell {cell} lies far" in pack["Notes"]["B2"].value
    if cell == "BD1048576":  # it is far both ways
        assert run("verify", tmp_path / "stray.curves.xlsx").exit_code == 0


def test_a_stray_cell_in_a_text_file_is_named_too_but_a_far_trade_is_read(trades):
    header, *rows = trades.read_text().splitlines()
    trades.write_text("\n".join([header, *rows[1:], *[","] * 3000, rows[0], *[","] * 3000, ",x"]))
    done = run("fit", trades, "--print", "notes")
    assert (f"of {len(rows)} trades" in done.stderr, f"B{len(rows) + 6002} lies far" in done.stdout) == (True, True)


@pytest.mark.parametrize("into", ["a closed pipe", "a full disk"])
def test_output_that_cannot_be_written_gets_one_line(trades, into):
    if into == "a full disk" and sys.platform != "linux":
        pytest.skip("tests/windows fills a real disk")
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer if into == "a closed pipe" else "/dev/full", "wb") as output:  # noqa: PTH123
        command = [sys.executable, "-m", "xlcurves", "fit", trades, "--print", "curves"]
        done = subprocess.run(command, stdout=output, stderr=subprocess.PIPE, text=True)
    (line,) = done.stderr.splitlines()
    assert (done.returncode, "has stopped" in line, "disk is full" in line) == (2, "pipe" in into, "disk" in into)
