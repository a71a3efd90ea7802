"""How far a yield wanders, on made-up trades whose wandering is known."""

import numpy as np
import pandas as pd
import pytest
from xlcurves.valuation.drift import riskiness

from xlcurves.arrays import BP
from xlcurves.jobs.valuation.job import VALUATION

TODAY = pd.Timestamp("2025-03-31")


def half_width(rows, age=45):
    """That of the yield of a long bond with no curve, which last traded so many days ago."""
    trades = pd.DataFrame([*rows, ("OURS", age, 0.06)], columns=["isin", "age", "yield"])
    terms = {"currency": "USD", "rating": "A", "coupon": 0, "maturity": "2030-03-30"}
    trades = trades.assign(trade_date=TODAY - pd.to_timedelta(trades.pop("age"), "D"), **terms)
    tables = {"holdings": [{"isin": "OURS", "face": 100, **terms}], "trades": trades}
    curve = [["currency", "tenor", "zero"], ["EUR", 1, 0.06]]
    row = VALUATION.run(tables | {"curve": curve}, {"valuation_date": TODAY}).values.iloc[0]
    unseen = 50 * BP * np.sqrt(age / 90)
    return np.sqrt((np.log(row["high_price"] / row["clean_price"]) / 5) ** 2 - unseen**2)


def pairs(days, change, bonds=4):
    """Too few on one day to show a move of the market."""
    return [
        row
        for bond in range(bonds)
        for row in ((f"B{bond}", 1 + days, 0.06), (f"B{bond}", 1, 1.06 * np.exp(change) - 1))
    ]


@pytest.mark.parametrize("age", [1, 45, 300])
def test_with_nothing_to_measure_it_is_a_random_walk_of_range_bp_in_45_days(age):
    assert half_width([], age) == pytest.approx(50 * BP * np.sqrt((age + 3) / 48), rel=0.02)


def test_a_move_of_the_whole_market_is_no_wandering():
    assert half_width(pairs(1, 0.02, bonds=5)) == pytest.approx(half_width([]))
    assert half_width(pairs(1, 0.02, bonds=4)) > 1.5 * half_width([])


@pytest.mark.parametrize(("days", "counts"), [(180, True), (182, True), (183, False), (399, False)])
def test_a_pair_of_trades_counts_for_a_lag_up_to_three_times_as_long(days, counts):
    """Only the lag of 60 days and the one before it bear on an age of 90."""
    assert (half_width(pairs(days, 0.1), 90) > 1.1 * half_width([], 90)) == counts


def test_what_is_seen_is_weighed_against_ten_bonds_of_what_is_assumed():
    student = 2.353363  # the 95th percentile of Student's t, with three degrees of freedom
    seen = student * np.sqrt(4 / 3) * 0.01 / np.sqrt(4 / 48)
    assert half_width(pairs(1, 0.01), 1) == pytest.approx((50 * BP) ** (10 / 14) * seen ** (4 / 14) * np.sqrt(4 / 48))


def test_lower_ratings_and_short_bonds_wander_more():
    ratings, tenors = (
        np.array(["AA", "A", "", "BB", "D", "A", "A"], dtype=object),
        np.array([5, 1, 5, 5, 5, 0.25, 0.01]),
    )
    assert riskiness(ratings, tenors) == pytest.approx([1 / 1.35, 1, 1, 1.35**2, 1.35**4, 2, np.sqrt(20)])
