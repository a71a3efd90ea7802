"""Calls and puts: against QuantLib's tree and its yields, and by what must hold of any option."""

import datetime as dt
import math

import numpy as np
import pytest
import QuantLib as ql

import xlcurves
from tests import quantlib_bonds as peer
from tests.kinds.test_fixed import CASES, FLAT
from tests.made_up import column
from tests.quantlib_bonds import CURVE, TODAY, as_table, day
from xlcurves.udfs import CURVE_OAS, CURVE_PRICE, CURVE_RISK, CURVE_YTM, CURVE_YTW

BONDS = peer.with_options(24)
TERMS, IDS = as_table([each.terms for each in BONDS]), [[each.terms["isin"]] for each in BONDS]
CALLABLE = {
    "isin": "C",
    "coupon": 8,
    "frequency": 1,
    "maturity": "2033-03-14",
    "call_date": "2027-03-14",
    "call_price": 101,
}
TO_CALL = 8 * math.exp(-0.05) + 109 * math.exp(-0.1)


def prices(volatility, spread=None, mean_reversion=None):
    return np.array(column(CURVE_PRICE(TODAY, TERMS, CURVE, IDS, spread, None, volatility, mean_reversion)))


def until(bond, date, price):
    """QuantLib's payments to a call."""
    paid = [each for each in bond.cashflows() if each.date() <= day(date)]
    return [*paid, ql.SimpleCashFlow(price, day(date))]


def ends_of(each):
    dates = map(dt.date.fromisoformat, each.terms["call_date"].split(";"))
    return [each.bond.cashflows(), *(until(each.bond, date, each.terms["call_price"]) for date in dates)]


@pytest.mark.parametrize(("some", "volatility", "mean_reversion"), [(slice(6), 0.01, 0.03), (slice(6, 12), 0.02, 0.1)])
def test_prices_match_a_fine_tree(some, volatility, mean_reversion):
    tree = peer.tree_prices(BONDS[some], volatility, mean_reversion, 800)
    assert prices(volatility, None, mean_reversion)[some] == pytest.approx(tree, abs=0.03)


def test_yield_to_worst_and_the_best_exercise_match_quantlib():
    curve, today = peer.curve(), day(TODAY)
    for each, at_none in zip(BONDS[::3], prices(0)[::3], strict=True):
        accrued, conventions = (
            each.bond.accruedAmount(today),
            (peer.YEAR, ql.Compounded, ql.Annual, False, today, today, 1e-13),
        )
        yields = [ql.CashFlows.yieldRate(leg, 104 + accrued, *conventions) for leg in ends_of(each)]
        assert CURVE_YTW(TODAY, 104, TERMS, each.terms["isin"], 1) == pytest.approx(min(yields), abs=1e-8)
        assert CURVE_YTM(TODAY, 104, TERMS, each.terms["isin"], 1) == pytest.approx(yields[0], abs=1e-8)
        assert at_none + accrued == pytest.approx(
            min(ql.CashFlows.npv(leg, curve, False, today) for leg in ends_of(each))
        )


@pytest.mark.parametrize("spread", [-0.02, 0, 0.05])
def test_a_call_never_adds_value_and_a_put_never_takes_it_away(spread):
    steps = np.diff([prices(volatility, spread) for volatility in (None, 0, 0.001, 0.01, 0.03)], axis=0)
    assert (steps[:, 0::3] <= 1e-4).all() and (steps[:2, 0::3] <= 0).all()
    assert (steps[:, 1::3] >= -1e-4).all() and (steps[:2, 1::3] >= 0).all()


@pytest.mark.parametrize("volatility", [0, 0.015])
def test_the_oas_gives_the_price_back(volatility):
    found = CURVE_OAS(TODAY, prices(volatility, 0.0123)[:, None], TERMS, CURVE, IDS, volatility)
    assert column(found) == pytest.approx([0.0123] * len(IDS), abs=1e-9)


def test_effective_duration_matches_a_shifted_price():
    risk = dict(CURVE_RISK(TODAY, TERMS, CURVE, "B0", None, None, 0.01))
    down, now, up = (prices(0.01, shift)[0] for shift in (-0.001, 0, 0.001))
    assert risk["dv01"] == pytest.approx((down - up) / 20, rel=0.01)
    assert risk["effective_duration"] == pytest.approx(
        risk["dv01"] * 1e4 / (now + BONDS[0].bond.accruedAmount(day(TODAY)))
    )


def test_events_carry_calls_between_coupons_and_on_them():
    rows = [
        ["2025-03-14"],
        ["2026-03-14", 8, 0],
        ["2026-05-26", None, None, 101],
        ["2027-03-14", 8, 0, 100],
        ["2028-03-14", 8, 100],
    ]
    events = [["date", "interest", "amortization", "call"], *rows]
    at_four = 8 / 1.04 + (101 + 8 * 73 / 365) / 1.04 ** (438 / 365)
    assert CURVE_YTW(TODAY, at_four, events) == pytest.approx(0.04)
    assert CURVE_YTW(TODAY, 90, events) == CURVE_YTM(TODAY, 90, events)
    assert (
        CURVE_YTW(TODAY, 105, [events[0], *rows[:3], ["2027-03-14", 8, 100], ["2026-09-01", None, None, "yes"]])
        == "#VALUE!"
    )


def test_a_bond_whose_later_coupons_are_unknown_runs_to_its_put():
    (row,) = xlcurves.fair_value(CASES / "20-put.csv", CASES / "20-put-events.csv", FLAT, TODAY).values.itertuples()
    assert row.fair_value == pytest.approx(90 * math.exp(-0.05 * 92 / 365) + 1090 * math.exp(-0.05 * 275 / 365))
    assert "2025-12-14" in row.message


def test_fits_take_the_likelier_end():
    rows = [CALLABLE | {"date": TODAY, "price": TO_CALL}, CALLABLE | {"date": TODAY, "price": 90}]
    high, low = xlcurves.trade_yields(rows).itertuples()
    assert (high.effective_yield, high.tenor, round(low.tenor)) == pytest.approx((math.expm1(0.05), 2, 8))


def test_a_valuation_runs_to_the_call_and_shows_other_volatilities():
    held = [CALLABLE | {"face": 1000}]
    still, moving = (xlcurves.fair_value(held, None, FLAT, TODAY, volatility=each) for each in (0, 0.01))
    at_100_bp = CURVE_PRICE(TODAY, as_table(held), [["tenor", "zero"], [1, 0.05]], None, None, None, 0.01)
    (options,), (risk,) = still.options.itertuples(), still.risk.itertuples()
    assert (options.end, options.clean_price, options.more_volatility_price) == (
        "call",
        pytest.approx(TO_CALL),
        pytest.approx(at_100_bp),
    )
    assert risk.effective_duration == pytest.approx(2 - 8 * math.exp(-0.05) / TO_CALL, abs=1e-5)
    assert moving.values["fair_value"][0] == pytest.approx(10 * at_100_bp)
    assert moving.payments["present_value"].sum() == pytest.approx(10 * at_100_bp)
    assert "100 bp" in moving.values["message"][0]


@pytest.mark.parametrize("volatility", [0, 0.01])
def test_an_own_price_stands_though_its_trade_lacks_the_call(volatility):
    trades = [{"isin": "C", "date": TODAY, "price": 104, "coupon": 8, "frequency": 1, "maturity": "2033-03-14"}]
    result = xlcurves.fair_value([CALLABLE | {"face": 100}], None, FLAT, TODAY, trades=trades, volatility=volatility)
    oas = CURVE_OAS(TODAY, 104, as_table([CALLABLE]), [["tenor", "zero"], [1, 0.05]], None, volatility)
    assert (result.values["clean_price"][0], result.options["oas_bp"][0]) == pytest.approx((104, oas * 1e4))


@pytest.mark.parametrize(
    "more", [{"maturity": "Perpetual"}, {"type": "Fixed to floating", "index": "SOFR", "margin": 0.02}]
)
def test_perpetual_and_fixed_to_floating_bonds_run_to_their_call_and_are_flagged(more):
    result = xlcurves.fair_value([CALLABLE | more | {"face": 100}], None, FLAT, TODAY)
    assert result.values["fair_value"][0] == pytest.approx(TO_CALL)
    assert "may not be called" in result.exceptions["message"][0]


def test_a_bare_flag_runs_to_maturity_with_a_warning_above_par():
    held = [
        {"isin": coupon, "face": 100, "coupon": coupon, "maturity": "2033-03-14", "callable": "yes"}
        for coupon in (2, 8)
    ]
    values = xlcurves.fair_value(held, None, FLAT, TODAY).values
    assert values["code"].tolist() == ["", "callable_above_par"]
    assert CURVE_YTW(TODAY, 105, as_table([CALLABLE | {"call_price": None}])) == "#VALUE!"


def test_the_bridge_moves_a_called_bond_by_its_short_duration():
    curves = [["period", "tenor", "zero"], ["2025-02-14", 1, 0.04], ["2025-03-14", 1, 0.05]]
    (row,) = xlcurves.fair_value(
        [CALLABLE | {"face": 100}], None, curves, TODAY, opening_date="2025-02-14"
    ).bridge.itertuples()
    assert (row.curve, row.spread) == pytest.approx(
        (TO_CALL - 8 * math.exp(-0.04) - 109 * math.exp(-0.08), 0), abs=1e-8
    )
