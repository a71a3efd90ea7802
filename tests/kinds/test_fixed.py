"""Fixed bonds in full, against QuantLib; and those whose descriptions say more than their terms."""

import datetime as dt
from pathlib import Path

import numpy as np
import pytest
import QuantLib as ql

import xlcurves
from tests import quantlib_bonds as peer
from tests.made_up import column
from tests.quantlib_bonds import TODAY, as_table, day, in_a_cell, months_on
from xlcurves.udfs import AMORTISED_COST, CURVE_ACCRUED, CURVE_ERRORS, CURVE_YTM

CASES = Path(__file__).parents[1] / "inputs" / "cases"
FLAT = CASES / "flat5.csv"
HEADERS = ["date", "interest", "amortization"]


def fuller_bond(random, number):
    terms = peer.random_terms(random, number)
    issued, frequency, last_coupon, redemption, roll = terms["issue_date"], terms["frequency"], None, 100, ql.Unadjusted
    if number % 6 == 0:
        redemption = terms["redemption"] = round(random.uniform(90, 115), 2)
    if number % 6 == 1:
        last_coupon = terms["last_coupon"] = months_on(terms["maturity"], -12 // frequency)
        terms["maturity"] += dt.timedelta(int(random.integers(10, 70)))
    dates = peer.schedule(issued, terms["maturity"], frequency, last_coupon)
    count = len(dates) - 1
    coupons, owed = [terms["coupon"]] * count, [100.0] * count
    if number % 6 == 2:
        steps = {count // 2: 0.09, count - 1: 0.115}
        terms |= {"step_dates": in_a_cell(dates[at].ISO() for at in steps), "step_coupons": "9;11.5"}
        coupons = [max([terms["coupon"], *(rate for at, rate in steps.items() if at <= k)]) for k in range(count)]
    if number % 6 == 3:
        terms |= {"first_repayment": dates[count - 3].to_date(), "repayment": "equal"}
        owed[-3:] = 75, 50, 25
    if number % 6 == 4:
        terms |= {
            "amortization_dates": in_a_cell([dates[count - 2].ISO()]),
            "amortizations": 30,
            "day_count": "act/365",
        }
        owed[-2:] = 70, 70
    if number % 6 == 5:
        terms["payment_roll"], roll = [("following", ql.Following), ("modified following", ql.ModifiedFollowing)][
            number % 4 // 2
        ]
    leg = ql.FixedRateLeg(
        dates, peer.DAY_COUNTS[terms["day_count"]], owed, coupons, roll, paymentCalendar=ql.WeekendsOnly()
    )
    repaid = np.subtract(owed, [*owed[1:], 0]) * redemption / 100
    payments = [ql.SimpleCashFlow(each.amount() + part, each.date()) for each, part in zip(leg, repaid, strict=True)]
    accrued = ql.CashFlows.accruedAmount(leg, False, day(TODAY))
    conventions = peer.YEAR, ql.Compounded, ql.Annual, False, day(TODAY), day(TODAY), 1e-13
    return terms, accrued, ql.CashFlows.yieldRate(payments, 97 + accrued, *conventions)


def test_redemptions_odd_last_coupons_steps_grace_sinking_and_rolls_match_quantlib():
    random = np.random.default_rng(3)
    terms, accrued, yields = zip(*(fuller_bond(random, number) for number in range(120)), strict=True)
    ids, table = [[each["isin"]] for each in terms], as_table(terms)
    assert column(CURVE_ACCRUED(TODAY, table, ids)) == pytest.approx(accrued, abs=1e-9)
    assert column(CURVE_YTM(TODAY, 97, table, ids, 1)) == pytest.approx(yields, abs=1e-8)
    traded = xlcurves.trade_yields([{**each, "trade_date": TODAY, "clean_price": 97} for each in terms])
    assert traded["effective_yield"].tolist() == pytest.approx(yields, abs=1e-8)


@pytest.mark.parametrize(
    "bond",
    [
        [HEADERS, ["2025-01-01", None, None], ["2026-01-01", 60, 0], ["2027-01-01", 60, 0], ["2028-01-01", 60, 1080]],
        [[*HEADERS, "premium"], ["2025-01-01"], ["2026-01-01", 6, 0], ["2027-01-01", 6, 0], ["2028-01-01", 6, 100, 8]],
        [["coupon", "maturity", "frequency", "redemption"], [6, "2028-01-01", 1, 108]],
        [["coupon", "maturity", "redemption", "frequency"], [0.06, "2028-01-01", 1.08, 1]],
    ],
)
def test_a_bond_redeemed_at_108(bond):
    assert CURVE_YTM("2025-01-01", 100, bond) == pytest.approx(0.084534, abs=1e-6)
    assert AMORTISED_COST("2025-01-01", 100, bond)[1][2] == pytest.approx(0.084534, abs=1e-6)
    assert CURVE_ACCRUED("2027-03-15", bond) == pytest.approx(6 * 73 / 365)


@pytest.mark.parametrize("face", [1200, 1250, 80])
def test_an_uneven_face_is_no_premium(face):
    bond = [HEADERS, ["2025-01-01", None, None], ["2026-01-01", face / 20, 0], ["2027-01-01", face / 20, face]]
    assert CURVE_YTM("2025-01-01", 100, bond) == pytest.approx(0.05)


def test_a_long_last_coupon():
    (row,) = xlcurves.fair_value(CASES / "11-long-last.csv", None, FLAT, "2026-03-15").values.itertuples()
    assert (row.accrued, row.dirty_price) == pytest.approx((7, 108.5 * np.exp(-0.05 * 92 / 365)))


def test_a_last_coupon_that_was_only_the_latest_paid_is_named_and_not_used():
    held = [
        {"isin": "A", "face": 100, "coupon": 6, "frequency": 1, "maturity": "2031-01-15", "last_coupon": "2025-01-15"}
    ]
    result = xlcurves.fair_value(held, None, FLAT, TODAY)
    assert len(result.payments) == 6
    assert "two periods or more" in result.doubts[0]


def test_bonds_that_are_described_as_more_than_their_terms():
    result = xlcurves.fair_value(CASES / "12-kinds.csv", None, FLAT, TODAY)
    values = result.values.set_index("isin")
    assert all(
        word in values["message"][isin]
        for isin, word in {"ZS1": "Stepping", "ZK1": "SINKABLE", "ZA1": "Amortising"}.items()
    )
    assert values.index[values["fair_value"].isna()].tolist() == ["ZP1"]
    assert dict(result.exceptions[["isin", "code"]].to_numpy()) == dict.fromkeys(values.index, "suspect_input") | {
        "ZP1": "not_valued"
    }
    assert CURVE_YTM(TODAY, 90, [["coupon", "maturity", "type"], [2, "2040-06-15", "Step-up"]]) == "#VALUE!"
    assert any("step_dates" in row[-1] for row in CURVE_ERRORS())


@pytest.mark.parametrize("words", ["PIK toggle", "Perpetual", "Floating", "Convertible"])
def test_a_bond_that_cannot_be_modelled_takes_its_own_price(words):
    held = [{"isin": "A", "face": 2000, "coupon": 6, "maturity": "2030-03-14", "type": words, "book_price": 80}]
    result = xlcurves.fair_value(held, None, FLAT, TODAY, trades=[{"isin": "A", "price": 91.5, "date": TODAY}])
    (row,) = result.values.itertuples()
    assert (row.fair_value, row.source) == (pytest.approx(1830), "own_trade")
    assert result.payments["present_value"].sum() == pytest.approx(1830)
    assert {"suspect_input", "outside_tolerance"} <= set(result.exceptions["code"])
    assert "nan" not in " ".join(result.exceptions["message"])


def test_such_bonds_shape_no_curve_and_plain_words_raise_no_alarm():
    kinds = ["Step-up", "Sinkable", "Convertible", "Non-convertible debenture", "Bond at amortised cost"]
    rows = [
        {"isin": kind, "date": TODAY, "price": 99, "coupon": 5, "maturity": "2030-01-01", "type": kind}
        for kind in kinds
    ]
    assert xlcurves.trade_yields(rows)["used"].tolist() == [False, False, False, True, True]


def test_holdings_with_no_terms_take_those_of_the_trades():
    trades = [
        {"isin": "A", "date": date, "price": 99, "coupon": 6, "maturity": "2030-03-14"}
        for date in ("2025-03-03", TODAY)
    ]
    result = xlcurves.fair_value(
        [{"isin": "A", "face": 100}, {"isin": "B", "face": 100}], None, FLAT, TODAY, trades=trades
    )
    assert result.values["fair_value"].tolist() == pytest.approx([99, np.nan], abs=0.01, nan_ok=True)
    assert "terms_from_trades" in set(result.notes["code"])
