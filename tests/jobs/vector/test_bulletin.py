"""The published vector: a workbook and a CSV that another user values a book from."""

import io

import openpyxl
import pandas as pd
import pytest

import xlcurves
from tests.cli.test_fit import run
from tests.daily_market import TODAY, daily_market

MARKET = daily_market(("GOV", "AA", "BB", "NR", "DEP"))
DAY = str(TODAY.date())


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bulletin")
    trades = MARKET.trades.replace("Simulated AA 0", "=Simulated()")
    trades.to_csv(folder / "trades.csv", index=False)
    terms = trades.drop_duplicates("isin").drop(columns=["trade_date", "clean_price", "volume"])
    terms.assign(face=1e6).to_csv(folder / "holdings.csv", index=False)
    done = run("vector", folder / "trades.csv", "--date", DAY, "--out", folder / "bulletin.xlsx")
    assert done.exit_code == 0, done.output
    return folder


def test_it_verifies_and_only_its_pages_print(folder):
    assert run("verify", folder / "bulletin.xlsx").exit_code == 0
    book = openpyxl.load_workbook(folder / "bulletin.xlsx")
    printed = {sheet.title: sheet[sheet.print_area.split("!")[1].replace("$", "")] for sheet in book}
    assert [title for title, cells in printed.items() if isinstance(cells, tuple)] == ["Summary", "Vector"]
    assert [cell.data_type for row in book["Vector"] for cell in row if cell.value == "=Simulated()"] == ["s", "s"]


@pytest.mark.parametrize("file", ["bulletin.xlsx", "bulletin.csv"])
@pytest.mark.parametrize("flag", ["--curve", "--quotes"])
def test_another_user_gets_the_same_prices_from_it(folder, file, flag):
    done = run("value", folder / "holdings.csv", flag, folder / file, "--date", DAY, "--print", "values")
    assert done.exit_code == 0, done.output
    values, prices = (
        pd.read_csv(each).set_index("isin") for each in (io.StringIO(done.stdout), folder / "bulletin.csv")
    )
    assert list(values["clean_price"]) == pytest.approx(list(prices["clean_price"][values.index]), abs=1e-8)
    assert 1 not in set(values["level"])


def test_its_curves_price_a_bond_that_it_does_not_list_as_its_maker_would(folder):
    new = pd.read_csv(folder / "holdings.csv").groupby(lambda row: row // 12).head(1)
    new = new.assign(isin="NEW" + new["isin"], issuer=new["issuer"].where(new["sector"].notna(), "Simulated newcomer"))
    theirs = xlcurves.fair_value(new, None, folder / "bulletin.xlsx", DAY).values
    ours = xlcurves.fair_value(new, None, None, DAY, trades=folder / "trades.csv").values
    assert list(theirs["clean_price"]) == pytest.approx(list(ours["clean_price"]), abs=1e-6)


def test_its_csv_never_takes_the_place_of_another_file(folder):
    before = (folder / "holdings.csv").read_bytes()
    for name in ("holdings.xlsx", "trades.xlsx"):
        assert run("vector", folder / "trades.csv", "--out", folder / name).exit_code == 2
        assert not (folder / name).exists()
    assert (folder / "holdings.csv").read_bytes() == before


def test_in_spanish_its_pages_are_translated_and_its_data_keeps_its_names(folder, tmp_path):
    vector = xlcurves.price_vector(folder / "trades.csv", language="es")
    book = openpyxl.load_workbook(vector.save(tmp_path / "boletin.xlsx"))
    assert "Boletín de precios" in {cell.value for row in book["Summary"] for cell in row}
    assert list(pd.read_csv(tmp_path / "boletin.csv")) == list(pd.read_csv(folder / "bulletin.csv"))


def test_its_csv_gives_a_default_and_the_accrued_interest_to_holdings_with_no_terms(tmp_path):
    terms = {
        "date": DAY,
        "currency": "USD",
        "coupon": 6,
        "frequency": 1,
        "day_count": "30/360",
        "maturity": "2030-12-30",
    }
    trades = [{"isin": "B", "rating": "A", "price": 99, **terms}, {"isin": "F", "rating": "D", "price": 25, **terms}]
    xlcurves.price_vector(trades).save(tmp_path / "bulletin.xlsx")
    holdings = [{"isin": isin, "face": 1000} for isin in "BF"]
    values = xlcurves.fair_value(holdings, None, tmp_path / "bulletin.csv", DAY).values
    assert list(values["fair_value"]) == pytest.approx([1020, 250])


@pytest.mark.parametrize("file", ["bulletin.xlsx", "bulletin.csv"])
def test_as_the_curve_it_takes_no_other_quotes_in_place_of_its_prices(folder, file):
    with pytest.raises(xlcurves.InputError, match="no other quotes can go with it"):
        xlcurves.fair_value(folder / "holdings.csv", None, folder / file, DAY, quotes=MARKET.quotes(0))
