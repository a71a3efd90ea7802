"""A table's own figures show its conventions. Prices and yields here are QuantLib's."""

import numpy as np
import pandas as pd
import pytest
import QuantLib as ql

from tests.markets import priced

TODAY = ql.Date(12, 3, 2025)
ISMA = ql.ActualActual(ql.ActualActual.ISMA)


def quoted(day, maturity, coupon, rate, frequency=2, day_count=ISMA, lag=0):
    schedule = ql.MakeSchedule(maturity - ql.Period(15, ql.Years), maturity, ql.Period(frequency), backwards=True)
    bond, settles = (
        ql.FixedRateBond(0, 100, schedule, [coupon], day_count),
        ql.WeekendsOnly().advance(day, lag, ql.Days),
    )
    rate = ql.InterestRate(rate, day_count, ql.Compounded, frequency)
    return {
        "date": day.ISO(),
        "isin": f"B{maturity.ISO()}",
        "coupon": 100 * coupon,
        "maturity": maturity.ISO(),
        "price": ql.BondFunctions.cleanPrice(bond, rate, settles),
        "accrued": bond.accruedAmount(settles),
        "yield": 100 * rate.rate(),
        "mod duration": ql.BondFunctions.duration(bond, rate, ql.Duration.Modified, settles),
    }


def market(count=12, noise=0.0, seed=1, **conventions):
    random = np.random.default_rng(seed)
    lives = random.choice(np.arange(400, 3500), count, replace=False)
    rates = 0.08 + 0.004 * np.log(lives / 365) + random.normal(0, noise, count)
    rows = [
        quoted(TODAY, TODAY + int(life), 0.09, rate, **conventions) for life, rate in zip(lives, rates, strict=True)
    ]
    return pd.DataFrame(rows)


def notes(table, **settings):
    return priced(table, **settings).attrs["notes"]


def dirty(table):
    return table.assign(price=table["price"] + table["accrued"])


@pytest.mark.parametrize("figure", ["yield", "accrued"])
def test_the_conventions_that_give_a_tables_own_figures_are_named(figure):
    table = market(frequency=1, day_count=ql.Thirty360(ql.Thirty360.BondBasis), lag=2)
    table = table[["date", "isin", "coupon", "maturity", "price", figure]].round(6)
    assert "set settlement_days = 2; day_count = 30/360" in notes(table)
    assert "reproduces its own" in notes(table, settlement_days=2, day_count="30/360", frequency=1)


def test_durations_show_a_frequency():
    assert "frequency = annual" in notes(market(frequency=1).drop(columns=["yield", "accrued"]))


def test_figures_that_no_convention_gives_are_said_to_be_so():
    table = market().drop(columns=["accrued", "mod duration"])
    assert "No usual convention" in notes(table.assign(**{"yield": table["yield"] + 3}))


def test_amounts_paid_show_what_a_price_holds():
    table = market(4)
    bare = table[["date", "isin", "coupon", "maturity"]].assign(nominal=5000, consideration=50 * dirty(table)["price"])
    assert "amounts paid" in notes(bare.assign(price=dirty(table)["price"]))
    assert "dirty" not in notes(bare.assign(price=table["price"]))


def test_one_bonds_sawtooth_through_time():
    random = np.random.default_rng(3)
    rates = 0.1 + np.cumsum(random.normal(0, 0.0004, 24))
    table = pd.DataFrame(quoted(TODAY + 21 * at, ql.Date(20, 6, 2029), 0.11, rate, 4) for at, rate in enumerate(rates))
    columns = ["date", "isin", "coupon", "maturity", "price"]
    np.testing.assert_allclose(priced(dirty(table)[columns], frequency=4)["street_yield"], rates, atol=1e-8)
    assert "dirty" not in notes(table[columns], frequency=4)


def test_weak_evidence_warns_and_clean_prices_are_left_alone():
    columns = ["date", "isin", "coupon", "maturity", "price"]
    tables = [market(25, 0.004, seed) for seed in range(8)]
    assert not any("dirty" in notes(table[columns]) for table in tables)
    assert any("may include accrued interest" in notes(dirty(table)[columns]) for table in tables)


def test_a_header_that_says_clean_is_believed_and_gainsaid():
    table = dirty(market()).drop(columns="accrued").rename(columns={"price": "clean_price"})
    trades = priced(table)
    np.testing.assert_allclose(trades["clean_price"], table["clean_price"])
    assert "set price_type = dirty" in trades.attrs["notes"]
    np.testing.assert_allclose(priced(table, price_type="dirty")["street_yield"], table["yield"] / 100)


def test_the_advice_on_original_face_mends_a_table_that_is_so():
    events = "isin|date|interest|amortization\nA|2024-03-12|10|0\nA|2025-03-12|10|40\nA|2026-03-12|6|60"
    trades = "date|isin|clean_price\n2025-03-12|A|60"
    assert "price_basis = original" in priced(trades, events).attrs["notes"]
    assert priced(trades, events, price_basis="original")["effective_yield"][0] == pytest.approx(0.1)
