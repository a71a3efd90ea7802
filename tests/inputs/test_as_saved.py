"""Real files, as their publishers lay them out."""

import numpy as np
import pandas as pd
import pytest

import xlcurves
from tests.markets import days, priced
from xlcurves.udfs.curves import NSS_ZERO


def test_ecuadors_price_vector_gives_rating_curves(reference_data):
    path = reference_data / "as_saved/ecuador_price_vector.xlsx"
    for settings in ({}, {"column": {"yield": "TASA DE DESCUENTO"}, "yield_compounding": "effective"}):
        result = xlcurves.fit_rating_curves(path, **settings)
        assert {"AAA", "AA"} <= set(result.curves["rating"])
        assert result.curves.query("rating == 'AAA'")["par"].between(0.04, 0.11).all()


def test_ecuadors_amortizing_bonds_are_noticed(reference_data):
    trades = priced(reference_data / "as_saved/ecuador_price_vector.xlsx")
    assert set(days(trades["trade_date"])) == {"2026-04-02"}
    assert (len(trades), trades["isin"].str.len().min()) == (1088, 18)
    assert "over 25 bp from the table's own yield" in trades.attrs["notes"]


def test_brazilian_trades(reference_data):
    path = reference_data / "as_saved/brazil_trades.csv"
    with pytest.raises(xlcurves.InputError, match="Set price_per"):
        priced(path)
    trades = priced(path, price_per=1000, day_count="bus/252")
    bills = trades.query("instrument == 'LTN'").dropna(subset=["published_yield"])
    assert len(bills) > 200
    assert np.median(np.abs(bills["street_yield"] - bills["published_yield"])) < 1e-6
    assert (trades.query("instrument in ('LFT', 'NTN-B')")["excluded"] != "").all()


def test_uk_closing_prices(reference_data):
    trades = priced(reference_data / "as_saved/uk_close_prices.csv", settlement_days=1)
    gilts = trades.query("instrument == 'Conventional' and tenor > 1")
    # Two are in an odd first period, which the file doesn't show.
    assert ((gilts["street_yield"] - gilts["published_yield"]).abs() < 1e-7).sum() == len(gilts) - 2 == 57
    assert (trades.query("instrument == 'Index-linked'")["excluded"] != "").all()


def test_a_russian_screen(reference_data):
    trades = priced(reference_data / "as_saved/russia_screen.csv", keep_callable="no", settlement_days=1)
    plain = trades.query("currency == 'RUB' and excluded == '' and problem == ''")
    assert len(trades) == 1303
    assert np.nanmedian(np.abs(plain["effective_yield"] - plain["published_yield"])) < 0.0015
    assert trades["problem"][trades["problem"] != ""].str.contains("no maturity|has matured").all()


def test_the_bank_of_englands_spot_curve(reference_data):
    path = reference_data / "as_saved/bank_of_england_curves.xlsx"
    published = pd.read_excel(path, "4. spot curve", header=3, index_col=0, engine="openpyxl")[10].dropna()
    followed = xlcurves.curve_stats(path).history
    np.testing.assert_allclose(followed["10 years"], published.to_numpy(dtype=float) / 100)


def test_anbimas_zero_curve(reference_data):
    path = reference_data / "as_saved/anbima_zero_curve.csv"
    # Its own Svensson parameters, at the top of the file, give effective rates. Its lambdas multiply the tenor.
    line = path.read_text(encoding="cp1252").splitlines()[1]
    *betas, first, second = (float(cell.replace(",", ".")) for cell in line.split(";")[1:])
    followed = xlcurves.curve_stats(path, column={"zero": "ETTJ PREF"}).history
    for years in (2, 5, 7):
        published = NSS_ZERO(years, [[*betas, 1 / first, 1 / second]])
        assert np.expm1(followed[f"{years} years"][0]) == pytest.approx(published, abs=1e-6)


def test_the_us_treasurys_par_yields(reference_data):
    path = reference_data / "as_saved/us_treasury_par.csv"
    followed = xlcurves.curve_stats(path, rate="par", par_frequency=2).history
    np.testing.assert_allclose(followed["10 years"], pd.read_csv(path)["10 Yr"][::-1] / 100, atol=1e-9)


def test_anbimas_government_prices(reference_data):
    trades = priced(reference_data / "as_saved/anbima_government.txt", price_per=1000, day_count="bus/252")
    bills = trades.query("instrument == 'LTN'")
    assert len(bills) == 13
    np.testing.assert_allclose(bills["street_yield"], bills["published_yield"], atol=1e-6)
    assert set(trades.query("excluded == '' and problem == ''")["instrument"]) == {"LTN", "NTN-F"}


def test_an_indian_trade_summary(reference_data):
    trades = priced(reference_data / "as_saved/india_trade_summary.csv", trade_date="2025-09-02", frequency="annual")
    assert trades["effective_yield"].notna().sum() >= 88
    assert np.nanmedian(np.abs(trades["effective_yield"] - trades["published_yield"])) < 0.0006
