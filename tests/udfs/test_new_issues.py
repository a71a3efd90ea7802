"""Grace periods and custom schedules, against closed forms."""

import datetime as dt
import math

import pytest

from xlcurves.bonds.terms import Repayment
from xlcurves.udfs import NEAREST_TRADES, NEW_ISSUE_COUPON, NEW_ISSUE_SCHEDULE
from xlcurves.valuation.new_issues import Plan

DAY = dt.date(2025, 1, 15)
RISING = [["tenor", "zero"], [1, 0.04], [2, 0.05], [3, 0.06]]
ONE, TWO, THREE = (math.exp(-tenor * zero) for tenor, zero in RISING[1:])


def test_a_year_of_grace_and_the_same_as_a_custom_schedule():
    coupon = (1 - TWO / 2 - THREE / 2) / (ONE + TWO + THREE / 2)
    halves = [["years", "share"], [2, 50], [3, 50], [None, None]]
    assert NEW_ISSUE_COUPON(3, RISING, 1, repayment="equal", grace=1) == pytest.approx(coupon)
    assert NEW_ISSUE_COUPON(3, RISING, 1, repayment="custom", schedule=halves) == pytest.approx(coupon)
    assert NEW_ISSUE_SCHEDULE(DAY, 3, coupon, 1, "equal", 1, output="life")[1] == [2.5, dt.date(2028, 1, 15)]


def test_an_annuity_is_level_after_its_grace():
    years = NEW_ISSUE_SCHEDULE(DAY, 3, 0.1, 1, "annuity", 1, amount=1000, output="years")
    level = 1000 * 0.1 / (1 - 1.1**-2)
    assert [row[0] for row in years[1:]] == [2026, 2027, 2028]
    assert [row[3] for row in years[1:]] == pytest.approx([100, level, level])
    coupon = NEW_ISSUE_COUPON(3, RISING, 1, repayment="annuity", grace=1)
    assert coupon * ONE + coupon / (1 - (1 + coupon) ** -2) * (TWO + THREE) == pytest.approx(1)


@pytest.mark.parametrize(
    ("schedule", "words"),
    [([[2, 50], [3, 40]], "add up to 90"), ([[2.5, 50], [3, 50]], "2.5 years"), ([[2, 100]], "Shorten"), (None, "two")],
)
def test_a_schedule_that_cannot_be_is_refused(schedule, words):
    ((error, message),) = NEW_ISSUE_SCHEDULE(DAY, 3, 0.1, 1, "custom", schedule=schedule)
    assert error == "#VALUE!"
    assert words in message


def test_comparables_are_nearest_by_average_life():
    trades = [
        ["isin", "trade_date", "tenor", "nominal_yield", "reason"],
        ["S", DAY, 3, 0.1, ""],
        ["B", DAY, 2.5, 0.1, ""],
    ]
    events = [
        ["isin", "date", "interest", "amortization"],
        *(["S", DAY + dt.timedelta(365 * n), 5, 50] for n in (1, 3)),
    ]
    _, first, second = NEAREST_TRADES(2, trades, events=events)
    assert (first[0], first[-1], second[-1]) == ("S", 2, 2.5)


@pytest.mark.parametrize(
    ("schedule", "is_taken"),
    [
        ([[2, 0.5], [3, 0.5]], True),
        ([[2, 50], [3, 50.05]], True),
        ([[2, 50], [3, 51]], False),
        ([[1, 0], [3, 100]], True),
        ([[2, -0.5], [3, 1.5]], False),
        ([[2.015, 50], [3, 50]], True),
        ([[2.025, 50], [3, 50]], False),
    ],
)
def test_a_custom_schedule_adds_up_to_the_whole_within_a_week_of_coupon_dates(schedule, is_taken):
    coupon = NEW_ISSUE_COUPON(3, RISING, 1, repayment="custom", schedule=[["years", "share"], *schedule])
    assert isinstance(coupon, float) == is_taken


@pytest.mark.parametrize(("grace", "first_repayment"), [(0, 0.5), (0.5, 1), (0.999, 1.5), (0.998, 1), (2.99, 3)])
def test_the_first_repayment_is_more_than_half_a_day_after_the_grace(grace, first_repayment):
    plan = Plan(3, 2, Repayment.EQUAL, grace)
    _, repaid = plan.payments(0.05)
    assert plan.times[repaid > 0][0] == pytest.approx(first_repayment)
