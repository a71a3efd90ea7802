"""Where two features meet. The curves are flat at 6% on both dates, so each figure has a closed form."""

import math

import pandas as pd
import pytest

import xlcurves
from xlcurves.compat.corrections import CORRECTIONS

OPENING, CLOSING = "2025-02-28", "2025-03-31"
CURVES = pd.DataFrame(
    [
        (day, currency, tenor, 0.06)
        for day in (OPENING, CLOSING)
        for currency in ("USD", "USD-CPI")
        for tenor in (1, 10)
    ],
    columns=["period", "currency", "tenor", "zero"],
)
BOND = {"isin": "B", "currency": "USD", "face": 1e6, "coupon (%)": 9, "frequency": 1, "maturity": "2030-06-15"}
FLOATER = BOND | {"coupon (%)": None, "frequency": 4, "maturity": "2030-03-15", "day_count": "act/365"}
FLOATER |= {"index": "TERM3M", "margin_bp": 150, "spread_bp": 50}
FIXINGS = pd.DataFrame({"name": "TERM3M", "date": ["2024-12-13", "2025-03-14", CLOSING], "value": [6, 7.5, 7.5]})
LINKER = BOND | {"index": "CPI", "base_index": 100}
# The reference index is 111 on 1 March, and rises by 1 a month.
CPI = pd.DataFrame(
    {"name": "CPI", "date": pd.date_range("2024-01-01", periods=16, freq="MS"), "value": range(100, 116)}
)


def valued(lot, **more):
    return xlcurves.fair_value([lot], None, CURVES, CLOSING, **more)


@pytest.mark.parametrize(("option", "coupon", "traded"), [("call", 9, 100.5), ("put", 3, 99.5)])
def test_an_option_that_lapsed_since_the_last_trade_plays_no_part(option, coupon, traded):
    bond, trades = BOND | {"coupon (%)": coupon}, [{"isin": "B", "trade_date": "2025-03-25", "clean_price": traded}]
    lapsed = bond | {f"{option}_date": "2025-03-28", f"{option}_price": 100}
    with_it, without = (valued(each, trades=trades).values["clean_price"][0] for each in (lapsed, bond))
    assert with_it == pytest.approx(without)
    assert with_it == pytest.approx(traded, abs=0.2)


@pytest.mark.parametrize(("call_date", "days"), [("2025-05-15", 61), ("2025-06-15", 92)])
def test_a_floater_is_called_with_the_interest_of_its_own_coupon(call_date, days):
    result = valued(FLOATER | {"call_date": call_date, "call_price": 100}, indexes=FIXINGS)
    assert result.payments["amount"].tolist() == pytest.approx([1e6 * (1 + 0.09 * days / 365)])


def test_so_it_is_in_a_later_period_at_the_projected_coupon():
    result = valued(FLOATER | {"call_date": "2025-07-15", "call_price": 100}, indexes=FIXINGS)
    coupon = (math.exp(0.06 * 92 / 365) - 1) * 365 / 92 + 0.015
    assert result.payments["amount"].iloc[-1] == pytest.approx(1e6 * (1 + coupon * 30 / 365))


def test_a_floaters_typed_coupon_is_not_that_of_the_opening():
    blank, typed = (
        valued(FLOATER | {"coupon (%)": coupon}, indexes=FIXINGS, opening_date=OPENING).bridge.iloc[0]
        for coupon in (None, 9)
    )
    assert typed["opening"] == pytest.approx(blank["opening"])
    assert typed["received"] == pytest.approx(-1e6 * 0.075 * 90 / 365)


def test_an_indexed_bond_that_is_called_as_expected_has_only_carry():
    called = {"maturity": "2030-03-15", "call_date": "2025-03-15", "call_price": 100}
    row = valued(
        LINKER | called | {"sale_date": "2025-03-15", "sale_price": 100}, indexes=CPI, opening_date=OPENING
    ).bridge.iloc[0]
    opening = 1.09e6 * math.exp(-0.06 * 15 / 365) * 1.10964
    assert row[["opening", "carry", "curve", "spread"]].tolist() == pytest.approx(
        [opening, 1.09e6 * 1.11452 - opening, 0, 0], abs=0.01
    )


def test_an_indexed_bond_that_is_ex_dividend_has_received_its_coupon():
    row = valued(LINKER | {"maturity": "2030-04-03", "ex_days": 7}, indexes=CPI, opening_date=OPENING).bridge.iloc[0]
    assert row["received"] == pytest.approx(-90_000 * 1.11968)


def test_instalments_with_no_issue_date_have_one_face_in_the_accounts_and_the_values():
    lot = BOND | {"repayment": "equal", "purchase_date": "2023-06-15", "purchase_price": 100, "classification": "AC"}
    accounts = valued(lot).accounts.iloc[0]
    # Six of the seven instalments that were bought are still owed.
    assert accounts["cost"] == pytest.approx(1e6 * 7 / 6)
    assert accounts["amortised_cost"] == pytest.approx(1e6 * 1.09 ** (289 / 365), rel=2e-4)


def test_a_recovery_of_nothing_is_a_value_of_nothing():
    row = valued(BOND | {"rating": "D", "recovery": 0}).values.iloc[0]
    assert row[["fair_value", "level", "source", "code"]].tolist() == [0, 3, "recovery", "default_at_recovery"]


@pytest.mark.parametrize(("book_price", "verdict"), [(98, "cheap"), (99.05, "fair"), (100, "rich")])
def test_a_bond_at_its_own_price_is_rich_or_cheap_beyond_its_tolerance(book_price, verdict):
    lot, trades = BOND | {"coupon (%)": None, "book_price": book_price}, [{"isin": "B", "clean_price": 99}]
    assert valued(lot, trades=trades).risk["verdict"][0] == verdict


def test_a_holding_with_no_issuers_spread_takes_the_held_out_errors_of_the_curve_alone():
    errors = {"test": "held-out bonds", "currency": "USD", "rating": "", "bonds": 50}
    errors = pd.DataFrame({"method": ["pooled", "pooled, curve only"], "p90_bp": [30, 60], **errors})
    banded = CURVES.assign(low=0.059, high=0.061)
    zero_coupon = BOND | {"coupon (%)": 0, "maturity": "2026-03-31"}
    result = xlcurves.fair_value([zero_coupon], None, banded, CLOSING, errors=errors)
    assert result.values["low_price"][0] == pytest.approx(100 * math.exp(-0.066))
    assert [each.description.code for each in CORRECTIONS if each.bears_on(result)] == ["corrected_held_out"]


@pytest.mark.parametrize(
    ("more", "advice"),
    [({"type": "Inflation linked"}, "give_base_index"), ({"type": "PIK"}, "give_terms_or_price")],
)
def test_a_holding_with_no_value_is_told_what_would_give_it_one(more, advice):
    assert valued(BOND | more).values["code"][0].split()[1:] == [advice]
