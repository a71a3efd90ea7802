"""Examples from IFRS 9 and from teaching texts, and figures worked out by hand."""

import math

import pytest

import xlcurves
from tests.accounts.small_books import BONDS, booked, dealt

FLAT = [["tenor", "zero"], [1, 0.08], [5, 0.08]]
EVENTS = ["isin", "date", "interest", "amortization"]


def lot(**more):
    return [{"isin": "X", "currency": "USD", "rating": "BB", "classification": "AC", "purchase_price": 100} | more]


@pytest.mark.setting("value", "lgd")
def test_a_years_loss_on_a_loan():
    """IFRS 9, Illustrative Example 8."""
    loan = lot(face=1_000_000, coupon=0, maturity="2030-12-31", purchase_date="2025-12-31")
    rates = [["rating", "years", "cumulative_pd"], ["BB", 1, 0.005]]
    (row,) = xlcurves.fair_value(loan, None, FLAT, "2025-12-31", default_rates=rates, lgd=0.25).impairment.itertuples()
    assert (row.stage, row.pd, row.allowance) == pytest.approx((1, 0.005, 1250))


@pytest.mark.parametrize(("stage", "loss"), [(1, 2224), (2, 6722)])
def test_the_twelve_month_and_the_lifetime_loss_on_a_loan_that_is_repaid_in_parts(stage, loss):
    """IFRScommunity's example: 100,000 lent against five yearly payments of 25,000."""
    events = [EVENTS, ["X", "2001-12-31", 0, 0], *(["X", f"{year}-12-31", 5, 20] for year in range(2002, 2007))]
    rates = [["rating", 1, 2, 3, 4, 5], ["BB", "3%", "6%", "9%", "13%", "17%"]]
    loan = lot(face=100_000, purchase_date="2001-12-31", stage=stage, lgd="80%")
    result = xlcurves.fair_value(loan, events, FLAT, "2001-12-31", default_rates=rates)
    assert result.accounts["effective_rate"].item() == pytest.approx(0.07926, abs=5e-6)
    assert result.impairment["allowance"].item() == pytest.approx(loss, abs=0.5)


def test_a_foreign_bond_at_fvoci():
    """IFRS 9, Implementation Guidance E.3.2. It rounds the amortised cost to 1,041 before it translates it."""
    events = [
        EVENTS,
        ["X", "2020-12-31", 0, 0],
        *(["X", f"{y}-12-31", 4.72, 100 * (y == 2025)] for y in range(2021, 2026)),
    ]
    result = xlcurves.fair_value(
        lot(face=1250, classification="FVOCI", purchase_date="2020-12-31", purchase_price=80),
        events,
        valuation_date="2021-12-31",
        opening_date="2020-12-31",
        quotes=[
            ["date", "isin", "clean_price", "source"],
            ["2020-12-31", "X", 80, "V"],
            ["2021-12-31", "X", 84.8, "V"],
        ],
        official_source="V",
        exchange_rates=[["date", "currency", "rate"], ["2020-12-31", "USD", 1.5], ["2021-12-31", "USD", 2]],
        reporting_currency="LC",
    )
    accounts = ("interest_income", "cash", "exchange_gain", "oci")
    assert [booked(result.journal, name) for name in accounts] == pytest.approx([-175, 118, -525, -38], abs=0.3)
    assert result.balances["investment"].item() == 2120


@pytest.mark.parametrize("typed", [{"lgd": 0.6}, {"loss_allowance": 60_000}])
def test_interest_on_a_credit_impaired_bond_is_on_its_net_amount(typed):
    held = lot(face=100_000, coupon="10%", frequency=1, maturity="2026-12-31", purchase_date="2024-12-31", rating="D")
    dates = {"valuation_date": "2025-12-31", "opening_date": "2024-12-31"}
    result = xlcurves.fair_value([held[0] | {"recovery": 40} | typed], curve=FLAT, **dates)
    (row,) = result.accounts.itertuples()
    assert (row.interest_income, row.amortised_cost) == pytest.approx((4000, 110_000))
    assert result.allowance_movement["unwinding"].iloc[-1] == pytest.approx(6000)
    assert row.carrying_amount == pytest.approx(44_000 if "lgd" in typed else 50_000)


@pytest.mark.parametrize(("estimate", "carried", "gain"), [(42.5, 3681, 217), (35, 3031, -433)])
def test_a_bond_that_was_bought_in_default_keeps_its_rate_when_the_estimate_changes(estimate, carried, gain, tmp_path):
    held = lot(
        face=10_000, coupon="8%", frequency=1, maturity="2026-12-31", purchase_date="2024-12-31", purchase_price=30
    )
    ratings = [["date", "isin", "rating", "recovery"], ["2024-06-30", "X", "D", 40], ["2025-12-31", "X", "D", estimate]]
    dated = xlcurves.fair_value(held, None, FLAT, "2025-12-31", opening_date="2024-12-31", ratings=ratings)
    typed = [held[0] | {"rating": "D", "recovery": 40}]
    pack = xlcurves.fair_value(typed, None, FLAT, "2024-12-31").save(tmp_path / "2024.xlsx")
    signed = xlcurves.fair_value([typed[0] | {"recovery": estimate}], None, FLAT, "2025-12-31", since=pack)
    for result in (dated, signed):
        (row,) = result.accounts.itertuples()
        assert row.effective_rate == pytest.approx(0.1547, abs=5e-5)
        assert (row.interest_income, row.carrying_amount) == pytest.approx((464, carried), abs=0.5)
        assert result.result["impairment"].iloc[-1] == pytest.approx(gain, abs=0.7)


def accrued(days):
    return 6 * days / 365


TWO_LOTS = (["2025-01-10", "ALFA", 1000, 90, "AC", "old"], ["2025-02-10", "ALFA", 3000, 110, "AC", "new"])


@pytest.mark.parametrize(
    ("method", "named", "left"),
    [
        ("fifo", None, {"new": 2000}),
        ("average", None, {"old": 500, "new": 1500}),
        ("lot", "new", {"old": 1000, "new": 1000}),
    ],
)
@pytest.mark.setting("value", "cost_method")
def test_what_a_sale_closes(method, named, left):
    result = dealt(*TWO_LOTS, ["2025-03-14", "ALFA", -2000, 100, None, named], columns=["lot"], cost_method=method)
    assert dict(zip(result.values["lot"], result.values["face"], strict=True)) == left
    assert booked(result.journal, "cash") == pytest.approx(20 * (100 + accrued(272)), abs=0.01)


def test_fees_are_in_the_cost_unless_the_lot_is_at_fvtpl_and_come_off_the_proceeds():
    deals = [["2025-03-03", "ALFA", 1000, 100, kind, 5] for kind in ("AC", "FVTPL")]
    result = dealt(*deals, ["2025-03-03", "ALFA", -1000, 100, "AC", 3], columns=["fees"])
    assert result.result.set_index("classification")["realised_gain"]["AC"] == -8
    assert booked(result.journal, "fair_value_gain", entry="purchase") == 5


def test_a_deal_is_owed_until_it_settles_and_a_coupon_before_then_is_the_sellers():
    deals = (
        ["2025-01-10", "ALFA", 1000, 100, "AC", "2025-01-10"],
        ["2025-06-12", "ALFA", -1000, 100, "AC", "2025-06-17"],
        ["2025-06-12", "BETA", 1000, 99, "FVTPL", "2025-06-17"],
    )
    before = dealt(*deals, columns=["settlement_date"], opening="2025-05-31", closing="2025-06-13")
    sale, purchase = 10 * (100 + accrued(2)), 10 * (99 + accrued(2))
    assert booked(before.journal, "cash") == 0
    assert booked(before.journal, "payable", isin="ALFA") == pytest.approx(sale + 60, abs=0.01)
    assert booked(before.journal, "payable", isin="BETA") == pytest.approx(-purchase, abs=0.01)
    assert booked(before.journal, "investment", isin="BETA") == pytest.approx(
        before.values["fair_value"].item() - 60, abs=0.01
    )
    after = dealt(*deals, columns=["settlement_date"], opening="2025-06-13", closing="2025-06-30")
    assert booked(after.journal, "cash", isin="ALFA") == pytest.approx(sale + 60, abs=0.01)
    assert booked(after.journal, "cash", isin="BETA") == pytest.approx(-purchase, abs=0.01)
    assert after.result.query("currency == 'USD'")["profit"].iloc[-1] == 0


def test_a_sale_at_fvoci_recycles_its_whole_reserve():
    bought = ["2025-01-10", "ALFA", 1_000_000, 90, "FVOCI"]
    reserve = dealt(bought, opening=None, closing="2025-02-28").accounts["fvoci_reserve"].item()
    result = dealt(bought, ["2025-03-14", "ALFA", -1_000_000, 99.5])
    assert booked(result.journal, "oci") == pytest.approx(reserve, abs=0.01)
    assert -booked(result.journal, "realised_gain", entry="recycling") == pytest.approx(
        result.accounts["realised_gain"].item(), abs=0.01
    )


@pytest.mark.setting("value", "stage2_notches")
def test_a_fall_of_enough_notches_since_the_purchase_is_stage_2():
    ratings = [
        ["date", "isin", "rating"],
        ["2024-01-01", "ALFA", "A+"],
        ["2025-02-01", "ALFA", "A-"],
        ["2025-03-20", "ALFA", "BB+"],
    ]
    rates = [["rating", 1, 10], ["A", 0.001, 0.02], ["BB", 0.01, 0.15]]
    deals = [[day, "ALFA", 1000, 100, "AC"] for day in ("2025-01-10", "2025-02-10", "2025-03-25")]
    result = dealt(*deals, ratings=ratings, default_rates=rates, stage2_notches=5)
    assert list(result.impairment["stage"]) == [2, 1, 1]
    assert result.impairment["pd"].iloc[1] == pytest.approx(0.01)
    years = 5 + 76 / 365
    assert result.impairment["pd"].iloc[0] == pytest.approx(1 - 0.99 * (0.85 / 0.99) ** ((years - 1) / 9))
    moved = result.allowance_movement.set_index("stage")["transfers"]
    assert moved[2] == -moved[1] > 0


def test_in_default_only_what_is_recorded_is_received_and_the_rest_is_written_off_when_it_ends():
    ratings = [["date", "isin", "rating", "recovery"], ["2025-06-15", "ALFA", "D", 40], ["2025-08-10", "ALFA", "BB"]]
    deals = ["2025-01-10", "ALFA", 1000, 100, "AC"], ["2025-07-01", "ALFA", None, None, None, "receipt", 25]
    result = dealt(*deals, columns=["side", "amount"], ratings=ratings, opening="2025-05-31", closing="2025-08-31")
    assert booked(result.journal, "cash") == 25
    rate = math.log1p(result.accounts["effective_rate"].item())
    arrears = 60 * math.exp(rate * 55 / 365) - 25 * math.exp(rate * 39 / 365)
    assert -booked(result.journal, "investment", entry="impairment") == pytest.approx(arrears, abs=0.02)
    assert "arrears_written_off" in result.accounts["code"].item()


def test_principal_that_a_default_left_unpaid_is_still_owed():
    events = [EVENTS, ["X", "2024-03-15", 0, 0], ["X", "2025-03-15", 10, 50], ["X", "2026-03-15", 5, 50]]
    held = lot(face=1000, purchase_date="2024-03-15", recovery=40)
    ratings = [["date", "isin", "rating"], ["2025-03-15", "X", "D"]]
    for day in ("2025-03-31", "2026-12-31"):
        assert xlcurves.fair_value(held, events, FLAT, day, ratings=ratings).values[
            "fair_value"
        ].item() == pytest.approx(400)


def test_the_users_own_numbers_go_by_account_and_class():
    chart = [
        ["account", "number", "classification"],
        ["investment", "01.10"],
        ["Investment", 1200, "FVTPL"],
        ["caja", "=1"],
    ]
    result = dealt(*(["2025-03-03", "ALFA", 1000, 100, kind] for kind in ("AC", "FVTPL")), chart_of_accounts=chart)
    assert list(result.postings["number"][:3]) == ["01.10", "1200", "=1"]
    assert any("fair_value_gain and interest_income" in doubt for doubt in result.doubts)


@pytest.mark.parametrize("typed", [None, "A"])
def test_a_bond_that_only_its_trades_rate_or_rate_lower_takes_their_rating_and_their_fall(typed):
    days = [("2025-01-09", "A+"), ("2025-03-20", "BB+")]
    trades = [["trade_date", "isin", "clean_price", "rating"], *([day, "ALFA", 100, rating] for day, rating in days)]
    bonds = [BONDS[0], ["ALFA", "USD", typed, *BONDS[1][3:]]]
    rates = [["rating", 1, 10], ["A", 0.001, 0.02], ["BB+", 0.01, 0.15], ["BB", 0.02, 0.2]]
    deals = [[day, "ALFA", 1000, 100, "AC"] for day in ("2025-01-10", "2025-03-25")]
    found = dealt(*deals, bonds=bonds, trades=trades, default_rates=rates).impairment
    assert list(found["stage"]) == [2, 1]
    assert found["pd"].iloc[1] == pytest.approx(0.01)
