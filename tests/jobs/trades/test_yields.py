import numpy as np
import pandas as pd
import pytest
import QuantLib as ql
from hypothesis import given
from hypothesis import strategies as st

import xlcurves
from tests.markets import priced, rows
from xlcurves.simulation import Scenario, simulate

EVENTS = """
    isin | date       | interest | amortization
    A    | 2025-01-01 | 10       | 0
    A    | 2026-01-01 | 10       | 50
    A    | 2027-01-01 | 5        | 50
"""


def quantlib_yield(settlement, dirty_price, payments):
    def day(date):
        return ql.Date(date.day, date.month, date.year)

    owed = payments["amortization"].sum()
    amounts = (payments["interest"] + payments["amortization"]) * 100 / owed
    leg = [ql.SimpleCashFlow(amount, day(date)) for amount, date in zip(amounts, payments["date"], strict=True)]
    conventions = ql.Actual365Fixed(), ql.Compounded, ql.Annual, False, day(settlement), day(settlement)
    return ql.CashFlows.yieldRate(leg, dirty_price, *conventions, 1e-13, 200, 0.08)


def test_yields_agree_with_quantlib():
    market = simulate(Scenario(seed=3, months=6, trades=400, bonds=120, issuers=20))
    ours = xlcurves.trade_yields(market.trades, market.events)
    schedules = dict(list(market.events.groupby("isin")))
    expected = []
    for trade in market.trades.itertuples():
        events = schedules[trade.isin]
        ahead, previous = events[events["date"] > trade.trade_date], events["date"][events["date"] <= trade.trade_date]
        elapsed = (trade.trade_date - previous.max()) / (ahead["date"].iloc[0] - previous.max())
        accrued = ahead["interest"].iloc[0] * elapsed * 100 / ahead["amortization"].sum()
        expected.append(quantlib_yield(trade.trade_date, trade.clean_price + accrued, ahead))
    np.testing.assert_allclose(ours["effective_yield"], expected, rtol=0, atol=1e-9)


def test_russian_yields_are_the_publishers(reference_data):
    folder = reference_data / "russia_rated_2026"
    trades = xlcurves.trade_yields(folder / "trades.csv", folder / "events.csv").query("currency == 'RUB'")
    assert ((trades["effective_yield"] - trades["published_yield"]).abs() <= 2e-4).sum() >= 4_900


def test_gilts_accrued_and_yields_are_the_publishers(reference_data):
    given = pd.read_csv(reference_data / "uk_gilts_2023/trades.csv").query("isin != 'GB00BPSNB460'")
    conventions = {"settlement_days": 1, "holidays": "GB", "ex_days": 7, "frequency": 2}
    trades = priced(given.drop(columns=["accrued", "dirty_price"]), **conventions)
    # The one miss settles after its maturity.
    assert (np.abs(trades["accrued"].to_numpy() - given["accrued"]) < 1e-6).sum() == given["accrued"].count() - 1
    longer = trades.query("tenor > 1")
    assert len(longer) >= 62
    np.testing.assert_allclose(longer["street_yield"], longer["published_yield"], rtol=0, atol=1e-7)


def test_brazilian_bills_are_the_publishers(reference_data):
    trades = priced(reference_data / "brazil_government_2025/trades.csv", day_count="bus/252")
    bills = trades.query("instrument == 'LTN'").dropna(subset=["dirty_price"])
    assert len(bills) == 274
    np.testing.assert_allclose(bills["street_yield"], bills["published_yield"], rtol=0, atol=1e-6)


@given(rate=st.floats(-0.5, 9), day=st.integers(0, 700))
def test_yield_to_price_and_back(rate, day):
    date = np.datetime64("2025-01-01") + day * np.timedelta64(1, "D")
    given = {"yield_unit": "decimal", "yield_compounding": "effective", "price_per": 100}
    price = priced([["date", "isin", "yield"], [date, "A", rate]], EVENTS, **given)["dirty_price"][0]
    back = priced([["date", "isin", "dirty_price"], [date, "A", price]], EVENTS, **given)
    assert back["effective_yield"][0] == pytest.approx(rate, abs=1e-10)


@pytest.mark.parametrize(("price", "expected"), [(50, 2**0.5 - 1), (100 / 0.99**2, -0.01), (4, 4)])
def test_yields_near_40_percent_negative_and_distressed(price, expected):
    trades = priced(f"date|isin|coupon|maturity|price\n2025-01-01|Z|0|2027-01-01|{price}")
    assert trades["effective_yield"][0] == pytest.approx(expected, abs=1e-12)


def test_each_bad_trade_has_its_own_reason_and_spoils_no_other():
    trades = priced(
        """
        date       | isin | price
        2025-01-01 | A    | 100
        2025-01-01 | B    | 100
        2027-01-01 | A    | 100
        2025-01-01 | A    | 0
        2025-01-01 | A    | -5
        2025-01-01 | A    | abc
        2025-01-01 | A    | #REF!
        2025-01-01 | A    | N/A
        2025-02-30 | A    | 100
        2025-01-01 |      | 100
        """,
        EVENTS,
    )
    assert trades["problem"].tolist() == [
        "",
        "Trades row 3: B has no payment events, and no maturity to make them from",
        "Trades row 4: A has matured: it settles on 2027-01-01, and its last payment is on 2027-01-01",
        "Trades row 5: price is '0', but a price must be more than zero",
        "Trades row 6: price is '-5', but a price must be more than zero",
        "Trades row 7: price is 'abc', but must be a number",
        "Trades row 8: price is the error '#REF!', but must be a number",
        "Trades row 9: price is 'N/A', so the trade has no price or yield",
        "Trades row 10: date is '2025-02-30', but must be a date",
        "Trades row 11: isin is blank, so the bond is unknown",
    ]
    np.testing.assert_allclose(trades["effective_yield"], [0.1, *[np.nan] * 9])


@pytest.mark.parametrize(
    ("trades", "settings", "message"),
    [
        ("date|isin|cost\n2025-01-01|A|100", {}, "Trades has no clean_price column.*date, isin and cost"),
        ("date|price\n2025-01-01|100", {}, "Trades has no isin column"),
        ("isin|price\nA|100", {}, "Trades has no trade_date column"),
        ("date|isin|price", {}, "Trades has headers but no rows"),
        ("|", {}, "Trades is empty"),
        ("date|isin|price\n2025-01-01|A|100", {"setlement_days": 1}, "Did you mean settlement_days"),
        ("date|isin|price\n2025-01-01|A|100", {"column.volume": "Size"}, "Trades has no such header"),
        ("date|isin|price\n2025-01-01|A|100", {"holidays": "Atlantis"}, "holidays has 'Atlantis'"),
    ],
)
def test_bad_tables_get_one_clear_line(trades, settings, message):
    with pytest.raises(xlcurves.InputError, match=message) as error:
        xlcurves.trade_yields(rows(trades), rows(EVENTS), **settings)
    assert "\n" not in str(error.value)


def test_what_an_amortizing_quote_is_per():
    events = [["isin", "date", "interest", "amortization"], ["A", "2020-07-24", None, None]]
    events += [["A", f"{2021 + n}-07-24", (100 - 25 * n) * 0.065 * (365 + (n == 3)) / 365, 25] for n in range(4)]
    trade = "date|isin|price\n2022-12-08|A|45.83"
    by_default = priced(trade, events)
    assert by_default["effective_yield"][0] == pytest.approx(1.25035, abs=1e-5)
    assert "price_basis = original" in by_default.attrs["notes"]
    assert priced(trade, events, price_basis="original")["effective_yield"][0] == pytest.approx(0.151146, abs=1e-6)


def test_given_accrued_and_dirty_prices_stand_in_for_ours():
    trades = priced(
        """
        date       | isin | clean_price | dirty_price | accrued | yield
        2025-03-15 | A    | 99          |             |         | 1
        2025-03-15 | A    | 99          |             | 2.25    |
        2025-03-15 | A    |             | 101.5       |         |
        2025-03-15 | A    | 99          | 0           |         |
        2025-01-01 | A    |             |             |         | 10
        """,
        EVENTS,
    )
    np.testing.assert_allclose(trades["dirty_price"], [101, 101.25, 101.5, 101, 100])


@pytest.mark.parametrize("accrued", [0, 20, 20_000])
def test_accrued_that_is_not_per_100_is_worked_out_instead(accrued):
    trades = priced("date|isin|price|accrued" + f"\n2025-03-15|A|99|{accrued}" * 5, EVENTS)
    np.testing.assert_allclose(trades["accrued"], 2)
    assert "it is not per 100" in trades.attrs["notes"]


def test_accrued_that_shows_a_settlement_lag_is_noted():
    trades = "date|isin|price|coupon|accrued" + f"\n2025-03-11|A|99|10|{10 * 71 / 365}" * 5
    assert "about 2 days past" in priced(trades, EVENTS).attrs["notes"]
    assert "days past" not in priced(trades, EVENTS, settlement_days=2).attrs["notes"]


def test_settlement_skips_weekends_and_holidays():
    trades = "date|isin|price\n2025-04-16|A|100"
    lagged = [priced(trades, EVENTS, settlement_days=2, holidays=days) for days in ("", "2025-04-17", "GB")]
    assert [each["settlement_date"][0].day for each in lagged] == [18, 21, 22]


def test_an_ex_dividend_buyer_goes_without_the_coupon_but_gets_the_principal():
    trade = priced("date|isin|price\n2025-12-30|A|100", EVENTS, ex_days=5).iloc[0]
    assert trade["accrued"] == pytest.approx(-10 * 2 / 365)
    growth = 1 + trade["effective_yield"]
    assert 50 / growth ** (2 / 365) + 55 / growth ** (367 / 365) == pytest.approx(100 - 10 * 2 / 365)
