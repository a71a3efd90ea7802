"""Floaters whose payments can be worked out by hand."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest

from tests.valuation.flat import FLOATER, TODAY, valued

NO_CURVE = {"curve": [["currency", "tenor", "zero"], ["EUR", 1, 0.06]]}
# It resets today, to 6% + 1.5%, and each period is a whole year.
YEARLY = FLOATER | {"frequency": 1, "maturity": "2027-03-31", "day_count": "30/360"}


def with_no_curve(*lots, **tables):
    return valued(*lots, tables=NO_CURVE | tables)


def test_with_no_curve_the_index_stays_where_it_is():
    row = with_no_curve(YEARLY | {"spread_bp": 250}).values.iloc[0]
    assert row["clean_price"] == pytest.approx(7.5 / 1.085 + 107.5 / 1.085**2)
    assert "held at 6%" in row["message"]


def test_a_premium_is_paid_on_the_last_instalment_alone():
    lot = YEARLY | {"repayment": "equal", "issue_date": "2025-03-31", "redemption": 104}
    price = with_no_curve(lot).values["clean_price"][0]
    assert price == pytest.approx(57.5 / 1.075 + (3.75 + 52) / 1.075**2)


def test_a_call_in_the_last_period_pays_that_periods_interest_so_far():
    lot = YEARLY | {"spread_bp": 0, "call_date": "2026-09-30", "call_price": 100}
    passed = 183 / 365
    price = with_no_curve(lot).values["clean_price"][0]
    assert price == pytest.approx(7.5 / 1.06 + (100 + 7.5 * passed) / 1.06 ** (1 + passed))


@pytest.mark.parametrize(
    ("index", "day_count", "accrued"),
    [
        ("SOFR", "act/360", (1 + 0.1 / 360) * (1 + 0.3 / 360) - 1),
        ("SONIA", "act/365", (1 + 0.1 / 365) * (1 + 0.3 / 365) - 1),
        ("CDI", "bus/252", 1.1 ** (2 / 252) - 1),
    ],
)
def test_an_overnight_index_compounds_from_thursday_over_the_weekend(index, day_count, accrued):
    lot = FLOATER | {
        "coupon (%)": None,
        "margin_bp": 0,
        "index": index,
        "day_count": day_count,
        "maturity": "2027-03-27",
    }
    fixings = pd.DataFrame({"date": pd.bdate_range("2025-03-27", TODAY), index: "10%"})
    assert with_no_curve(lot, indexes=fixings).values["accrued"][0] == pytest.approx(100 * accrued)


@pytest.mark.parametrize(
    ("ages", "margin_bp"),
    [
        ([30, 30, 31, 31], 100),
        ([30, 30, 31, 31, 31], 200),  # the recent ones are under half
        ([90, 90], 100),
        ([90, 91], np.nan),
    ],
)
def test_a_margin_is_fitted_to_the_latest_trades_that_are_enough(ages, margin_bp):
    """Each is a trade at par on the day of a reset, so its margin is the quoted one."""
    trades = [
        {"isin": f"T{at}", "currency": "USD", "index": "TERM3M", "margin_bp": 100 if at < 2 else 200, "frequency": 4}
        | {"trade_date": (day := TODAY - dt.timedelta(age)), "maturity": day.replace(year=day.year + 3)}
        | {"coupon (%)": 7, "clean_price": 100, "rating": "A"}
        for at, age in enumerate(ages)
    ]
    row = with_no_curve(FLOATER | {"spread_bp": None, "rating": "A"}, trades=trades).values.iloc[0]
    assert 1e4 * row["discount_margin"] == pytest.approx(margin_bp, nan_ok=True)
