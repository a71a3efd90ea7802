"""The main workbook, used as a person would use it."""

import io

import pandas as pd
import pytest
from click.testing import CliRunner

import xlcurves
from tests.calc import WORKBOOKS
from xlcurves.cli import main
from xlcurves.simulation import Scenario, simulate

SHIPPED = WORKBOOKS / "rating-curves.xlsx"


def cells(table):
    dates = {
        name: (column - pd.Timestamp("1899-12-30")).dt.days for name, column in table.select_dtypes("datetime").items()
    }
    return [list(table.columns), *table.assign(**dates).to_numpy().tolist()]


def paste(book, sheet, table):
    book.clear(f"{sheet}!")
    book[f"{sheet}!A1"] = cells(table)


def shown(book):
    header, *rows = book.rows("Curves")
    return pd.DataFrame([row for row in rows if row[0] != ""], columns=header)


def assert_shows(book, fit):
    curves, expected = shown(book), fit.table("curves", book["Showing"])
    assert len(curves) == len(expected) > 0
    for column in ("tenor", "zero", "par", "floored", "extrapolated"):
        assert curves[column].tolist() == pytest.approx(expected[column].astype(float).tolist(), abs=1e-9), column


def text_on(book, sheet):
    return " ".join(cell for row in book.rows(f"{sheet}!A1:O30") for cell in row if isinstance(cell, str))


@pytest.mark.long
def test_prices_settings_and_choices_move_the_curves(calc, example):
    with calc.open(SHIPPED, recalculate=False) as book:
        before = shown(book)
        trades = example.trades.copy()
        cheaper = (trades["rating"].str.strip("+-") == "A") & (trades["trade_date"] >= "2023-04-01")
        trades.loc[cheaper, "clean_price"] -= 0.5
        book["Trades!I2"] = trades[["clean_price"]].to_numpy().tolist()
        rise = (shown(book)["par"] - before["par"])[before["rating"] == "A"]
        assert 0.0005 < rise.mean() < 0.005
        assert_shows(book, xlcurves.fit_rating_curves(trades, example.events))

        names = [name for (name,) in book.rows("Settings!A1:A200")]
        book.type(f"Settings!B{names.index('max_tenor') + 1}", "15")
        book.type("Currency", "USD")
        book.type("Period", "2023-02")
        assert book["Showing"] == "USD 2023-02"
        assert_shows(book, xlcurves.fit_rating_curves(trades, example.events, max_tenor=15))

        book.type("Currency", "EUR")
        assert "the table has no 'EUR'" in text_on(book, "Overview")
        book.type("Currency", "USD")
        book.type("Bond_id", "NO SUCH BOND")
        assert "NO SUCH BOND" in book["Calculator!D9"]


@pytest.mark.long
def test_longer_and_shorter_markets_can_be_pasted(calc):
    longer = simulate(Scenario(seed=3, months=2, trades=3_300, bonds=400, issuers=48))
    shorter = simulate(Scenario(seed=4, months=1, trades=500, bonds=90, issuers=12))
    with calc.open(SHIPPED, recalculate=False) as book:
        for market, columns in (
            (longer, longer.trades.columns[::-1]),
            (shorter, ["isin", "rating", "clean_price", "trade_date"]),
        ):
            trades = market.trades[columns]
            paste(book, "Trades", trades)
            paste(book, "Events", market.events)
            assert_shows(book, xlcurves.fit_rating_curves(trades, market.events))
            if market is longer:
                book["Listed"] = "all"
                assert "Cut short: there are 3,300 rows" in text_on(book, "Yields")

        book["Trades!C1"] = "something else"
        assert "has no clean_price column" in text_on(book, "Overview")


def test_the_command_line_fits_the_same_file(example_fit):
    run = CliRunner().invoke(main, ["fit", str(SHIPPED), "--print", "curves"])
    assert run.exit_code == 0, run.output
    assert pd.read_csv(io.StringIO(run.stdout))["zero"].tolist() == pytest.approx(example_fit.curves["zero"].tolist())
