"""Indexed bonds: the gilts' published figures, real curves, and values in money."""

import math

import pandas as pd
import pytest

import xlcurves
from tests.made_up import TODAY, cells, column, quoted_yields
from xlcurves.inputs.loading.sources import as_sheet
from xlcurves.udfs import BOND_YIELD, CURVE_ERRORS, CURVE_YTM, INDEX_RATIO

MONTHS = [
    ["date", "value"],
    *([f"{month}", 200 + at] for at, month in enumerate(pd.period_range("2024-01", "2025-04", freq="M"))),
]
LINKER = {
    "isin": "L",
    "coupon": 2,
    "frequency": 1,
    "maturity": "2027-06-01",
    "index": "CPI",
    "base_index": 100,
    "face": 1000,
}
REAL = [["tenor", "zero"], [1, 0.01]]


@pytest.fixture
def gilts(reference_data):
    folder = reference_data / "uk_linkers_2023"
    return pd.read_csv(folder / "trades.csv").query("index_lag == 3"), folder / "rpi.csv"


def test_the_gilts_published_dirty_prices_and_real_yields(gilts):
    listed, rpi = gilts
    ratios = INDEX_RATIO("2023-12-04", listed[["base_index"]].to_numpy(), as_sheet(rpi, "rpi").pages[0].rows())
    assert (listed["clean_price"] * column(ratios) + listed["published_accrued"]).tolist() == pytest.approx(
        listed["published_dirty"].tolist(), abs=1e-4
    )
    quotes = listed[["isin", "clean_price"]].assign(date="2023-12-04")
    values = xlcurves.fair_value(listed.assign(face=100), None, None, "2023-12-04", trades=quotes, indexes=rpi).values
    assert len(values) == 30
    assert values["fair_value"].tolist() == pytest.approx(listed["published_dirty"].tolist(), abs=1e-4)
    long = listed.query("maturity > '2024-12-04'")
    published, prices = (long["published_yield"] / 100).tolist(), long[["clean_price"]].to_numpy()
    street = BOND_YIELD(
        "2023-12-04",
        long[["maturity"]].to_numpy(),
        long[["coupon"]].to_numpy() / 100,
        prices,
        None,
        2,
        "ICMA",
        long[["issue_date"]].to_numpy(),
    )
    assert column(street) == pytest.approx(published, abs=0.5e-4)
    assert column(CURVE_YTM("2023-12-04", prices, cells(listed), long[["isin"]].to_numpy())) == pytest.approx(
        published, abs=0.5e-4
    )


def test_gilts_that_are_quoted_in_money_shape_no_real_curve(reference_data):
    bonds = xlcurves.fit_curve(reference_data / "uk_linkers_2023" / "trades.csv", max_life=60).trades
    assert (bonds["used"].sum(), bonds["reason"].str.contains("8 months").sum()) == (30, 3)


@pytest.mark.parametrize(
    "series",
    [
        MONTHS,
        [["Title", "Prices"], ["2025", 1], ["2025 Q1", 1], ["2025 FEB", 213], ["2025 MAR", "214"]],
        [["Fecha", "IPC"], ["28/02/2025", "213,0"], ["31/03/2025", "214,0"], ["Fuente: el banco", None]],
        [["name", "date", "value"], ["CPI", "2025M03", 214], ["CPI", "2025M02", 213]],
    ],
)
def test_a_series_as_its_publisher_lists_it(series):
    assert INDEX_RATIO("2025-05-11", 200, series) == round((213 + 10 / 31) / 200, 5)


def test_a_missing_value_is_named_and_a_unit_of_account_has_no_lag():
    assert INDEX_RATIO("2025-07-01", 100, MONTHS) == 2.15
    assert INDEX_RATIO("2025-07-02", 100, MONTHS) == "#N/A"
    assert any("2025-05" in row[-1] for row in CURVE_ERRORS())
    daily = [["date", "UF"], ["2025-06-02", 39190.5], ["2025-06-04", 39195.25]]
    assert column(INDEX_RATIO([["2025-06-04"], ["2025-06-03"]], 1, daily, 0)) == [39195.25, "#N/A"]
    unvalued = xlcurves.fair_value([LINKER], None, REAL, "2025-07-02", indexes=MONTHS).values
    assert "CPI for 2025-05" in unvalued["message"][0]


def test_values_accounts_and_the_bridge_are_in_money():
    price = 2 * math.exp(-0.01) + 102 * math.exp(-0.02)
    cost = 2 * math.exp(-0.01) + price * math.exp(-0.01)
    lot = LINKER | {"purchase_date": "2024-06-01", "purchase_price": cost, "classification": "AC"}
    result = xlcurves.fair_value([lot], None, REAL, "2025-07-01", indexes=MONTHS, opening_date="2025-05-01")
    (row,), (books,), (moved,) = result.values.itertuples(), result.accounts.itertuples(), result.bridge.itertuples()
    closing, opening = (
        10 * 2.15 * price * math.exp(0.01 * 30 / 365),
        10 * 2.13 * (price + 2) * math.exp(-0.01 * 31 / 365),
    )
    assert (row.fair_value, books.amortised_cost, result.payments["present_value"].sum()) == pytest.approx(
        [closing] * 3
    )
    assert (moved.opening, moved.received, moved.spread) == pytest.approx((opening, -20 * 2.14, 0), abs=1e-8)
    assert (books.interest_income, moved.carry) == pytest.approx([closing + 20 * 2.14 - opening] * 2)


def test_real_curves_stand_beside_nominal_ones_and_never_mix():
    nominal = quoted_yields({"A": dict.fromkeys([1, 2, 3, 5, 7], 0.08)}).assign(currency="BRL")
    real = quoted_yields({"A": dict.fromkeys([1, 2, 3, 5, 7], 0.03)}).assign(currency="BRL", index="IPCA")
    trades = pd.concat([nominal, real.assign(isin="R" + real["isin"])])
    fit = xlcurves.fit_rating_curves(trades)
    assert set(fit.curves["currency"]) == {"BRL", "BRL-IPCA"}
    assert fit.breakeven.set_index("tenor")["breakeven_rate"][3] == pytest.approx((1.02 / 1.0075) ** 4 - 1, abs=1e-4)
    assert xlcurves.fit_curve(trades).breakeven["breakeven_rate"].median() == pytest.approx(
        (1.02 / 1.0075) ** 4 - 1, abs=1e-4
    )
    both = [LINKER | {"index": "IPCA"}, LINKER | {"isin": "N", "index": None, "base_index": None}]
    held = pd.DataFrame(both).assign(currency="BRL", rating="A")
    result = xlcurves.fair_value(held, None, None, TODAY, trades=trades, indexes=MONTHS)
    assert result.values["effective_yield"].tolist() == pytest.approx([1.0075**4 - 1, 1.02**4 - 1], abs=5e-4)
    assert set(result.totals["currency"]) == {"BRL"}
    on_one_curve = xlcurves.fair_value(both, None, REAL, TODAY, indexes=MONTHS).values
    assert on_one_curve["fair_value"].isna().tolist() == [True, False]
