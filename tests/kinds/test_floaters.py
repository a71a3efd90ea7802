"""Floaters: against QuantLib's coupons, and in a valuation, a fit and the accounts."""

import datetime as dt
import math
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
import QuantLib as ql
from click.testing import CliRunner

import xlcurves
from tests import quantlib_bonds as peer
from tests.made_up import cells, column, quoted_yields
from tests.quantlib_bonds import CURVE, TODAY, as_table, day
from xlcurves.cli import main
from xlcurves.udfs import CURVE_ACCRUED, CURVE_ERRORS, CURVE_RISK, FIT_RATING_CURVES, FLOATER_MARGIN, FLOATER_PRICE

NOTE = {
    "isin": "F",
    "maturity": "2029-01-20",
    "frequency": 4,
    "day_count": "act/360",
    "index": "BANK 3M",
    "margin": 0.01,
}
FLAT = [["tenor", "zero"], [1, 0.05]]
WEEKDAYS = [each.date() for each in pd.bdate_range("2024-01-01", TODAY)]
FIXINGS = {date: round(0.04 + 0.01 * math.sin(at / 40), 5) for at, date in enumerate(WEEKDAYS)}
SERIES = [["date", "value"], *map(list, FIXINGS.items())]


def at_margin(leg, forwards, day_count, margin):
    """The clean price of QuantLib's coupons, each period discounted at its forward rate and the margin."""
    price, discount = -ql.CashFlows.accruedAmount(leg, False, day(TODAY)), 1.0
    for coupon in map(ql.as_coupon, leg):
        if coupon.date() > day(TODAY):
            start, end = max(coupon.accrualStartDate(), day(TODAY)), coupon.accrualEndDate()
            forward = forwards.forwardRate(start, end, day_count, ql.Simple).rate()
            discount /= 1 + (forward + margin) * day_count.yearFraction(start, end)
            price += coupon.amount() * discount
    return price + 100 * discount


def term_floater(random, number, forwards):
    terms = peer.random_terms(random, number) | {"day_count": ["act/360", "act/365"][number % 2], "index": "BANK"}
    share, margin = [1, 1.1, 0.8][number % 3], round(random.uniform(-0.005, 0.03), 4)
    bounds = {"floor": 0.045, "cap": 0.06} if number % 4 == 0 else {}
    dates, day_count = (
        peer.schedule(terms["issue_date"], terms["maturity"], terms["frequency"]),
        peer.DAY_COUNTS[terms["day_count"]],
    )
    conventions = (
        ql.Period(12 // terms["frequency"], ql.Months),
        0,
        ql.USDCurrency(),
        ql.NullCalendar(),
        ql.Unadjusted,
        False,
    )
    index = ql.IborIndex(f"bank{number}", *conventions, day_count, forwards)
    began = max(date for date in dates if date <= day(TODAY))
    index.addFixing(began, FIXINGS[max(date for date in WEEKDAYS if date <= began.to_date())])
    leg = ql.IborLeg(
        [100],
        dates,
        index,
        day_count,
        ql.Unadjusted,
        [0],
        [share],
        [margin],
        *([bounds[name]] if bounds else [] for name in ("cap", "floor")),
    )
    still = ql.ConstantOptionletVolatility(0, ql.NullCalendar(), ql.Unadjusted, 0.0, peer.YEAR)
    ql.setCouponPricer(leg, ql.BlackIborCouponPricer(ql.OptionletVolatilityStructureHandle(still)))
    return terms | {"coupon": None, "index_share": share, "margin": margin, **bounds}, at_margin(
        leg, forwards, day_count, 0.0137
    )


def test_term_floaters_match_quantlib():
    random, forwards = np.random.default_rng(5), peer.curve()
    terms, prices = zip(*(term_floater(random, number, forwards) for number in range(60)), strict=True)
    ids, table = [[each["isin"]] for each in terms], as_table(terms)
    assert column(FLOATER_PRICE(TODAY, table, CURVE, 0.0137, ids, SERIES)) == pytest.approx(prices, abs=1e-8)
    margins = FLOATER_MARGIN(TODAY, [[price] for price in prices], table, CURVE, ids, SERIES)
    assert column(margins) == pytest.approx([0.0137] * 60, abs=1e-10)


@pytest.mark.parametrize("issued", ["2024-01-10", "2024-02-21", "2024-03-06"])
def test_an_overnight_floater_matches_quantlib(issued):
    """Each running period begins on a weekday. Later ones keep their dates, as they do under a calendar of all days."""
    forwards, issued = peer.curve(), dt.date.fromisoformat(issued)
    maturity = peer.months_on(issued, 48)
    index = ql.OvernightIndex(f"night{issued}", 0, ql.USDCurrency(), ql.NullCalendar(), ql.Actual360(), forwards)
    on_weekdays = ql.OvernightIndex(f"week{issued}", 0, ql.USDCurrency(), ql.WeekendsOnly(), ql.Actual360(), forwards)
    for date in WEEKDAYS[:-1]:
        on_weekdays.addFixing(day(date), FIXINGS[date])
    dates = list(peer.schedule(issued, maturity, 4))
    leg = [
        ql.OvernightIndexedCoupon(end, 100, start, end, on_weekdays if start < day(TODAY) else index, 1, 0.008)
        for start, end in pairwise(dates)
        if end > day(TODAY)
    ]
    terms = as_table([NOTE | {"issue_date": issued, "maturity": maturity, "index": "Overnight", "margin": 0.008}])
    assert FLOATER_PRICE(TODAY, terms, CURVE, 0.011, None, SERIES) == pytest.approx(
        at_margin(leg, forwards, ql.Actual360(), 0.011), abs=1e-8
    )


@pytest.mark.parametrize("day_count", ["act/360", "30/360", "act/act ICMA", "bus/252"])
@pytest.mark.parametrize("more", [{}, {"index": "SOFR"}, {"repayment": "equal", "issue_date": "2024-01-20"}])
def test_at_its_own_margin_it_is_at_par_on_a_reset_date(day_count, more):
    terms = as_table([NOTE | more | {"day_count": day_count}])
    assert FLOATER_PRICE("2025-04-20", terms, CURVE, 0.01) == pytest.approx(100, abs=1e-10)


def test_a_share_of_the_cdi_compounds_each_days_interest():
    terms = [
        NOTE
        | {
            "index": "CDI",
            "index_share": 110,
            "margin": None,
            "day_count": "bus/252",
            "maturity": "2029-03-10",
            "face": 100,
        }
    ]
    fixings = [["data", "valor"], *([f"2025-03-{date}", 13.15] for date in (10, 11, 12, 13))]
    values = xlcurves.fair_value(terms, None, FLAT, TODAY, indexes=fixings).values
    assert values["accrued"][0] == pytest.approx(100 * ((1 + 1.1 * (1.1315 ** (1 / 252) - 1)) ** 4 - 1))


@pytest.mark.parametrize(
    "margin", [{"margin": 0.01}, {"margin": 1}, {"margin": "1%"}, {"margin": None, "margin_bp": 100}]
)
def test_a_margin_in_any_unit(margin):
    terms = {name: value for name, value in (NOTE | margin).items() if value}
    assert FLOATER_MARGIN("2025-04-20", 100, as_table([terms]), CURVE) == pytest.approx(0.01)


def test_a_missing_fixing_is_named_by_date():
    gappy = [row for row in SERIES if row[0] != dt.date(2025, 2, 5)]
    assert FLOATER_PRICE(TODAY, as_table([NOTE | {"index": "Overnight"}]), CURVE, 0.01, None, gappy) == "#N/A"
    assert any("2025-02-05" in row[-1] for row in CURVE_ERRORS())
    result = xlcurves.fair_value([NOTE | {"face": 100}], None, FLAT, TODAY)
    assert "BANK 3M for 2025-01-20" in result.values["message"][0]
    assert result.exceptions["code"].tolist() == ["not_valued"]


def test_rate_duration_is_to_the_next_reset_and_spread_duration_to_maturity():
    terms = NOTE | {"coupon": 0.06, "face": 1000, "spread": 0.01}
    result = xlcurves.fair_value([terms], None, FLAT, TODAY)
    (row,), in_a_cell = result.risk.itertuples(), dict(CURVE_RISK(TODAY, as_table([terms]), FLAT, None, 0.01))
    assert row.clean_price == pytest.approx(FLOATER_PRICE(TODAY, as_table([terms]), FLAT, 0.01))
    assert CURVE_ACCRUED(TODAY, as_table([terms])) == pytest.approx(6 * 53 / 360)
    for rate, spread in (
        (row.effective_duration, row.spread_duration),
        (in_a_cell["effective_duration"], in_a_cell["spread_duration"]),
    ):
        assert (rate, spread) == (pytest.approx(37 / 365, abs=0.01), pytest.approx(3.4, abs=0.1))
    assert result.payments["present_value"].sum() == pytest.approx(row.fair_value)


def floaters_at(margins):
    """On a reset date and at par, so that each one's margin is its discount margin."""
    return pd.DataFrame(
        NOTE
        | {"isin": f"F{years}", "maturity": f"{2025 + years}-06-16", "margin": margin, "coupon": 0.04 + margin}
        | {"rating": "A", "trade_date": dt.date(2025, 6, 16), "clean_price": 100}
        for years, margin in margins.items()
    )


def test_floaters_alone_give_their_margins_though_no_curve(tmp_path):
    trades = floaters_at(dict.fromkeys((1, 2, 3, 5, 6), 0.02))
    trades.to_csv(tmp_path / "trades.csv", index=False)
    headers, *rows = FIT_RATING_CURVES(cells(trades), None, None, "margins")
    assert [row[headers.index("discount_margin")] for row in rows] == pytest.approx([0.02] * len(rows), abs=1e-4)
    margins, curves = (
        CliRunner().invoke(main, ["fit", str(tmp_path / "trades.csv"), "--print", name])
        for name in ("margins", "curves")
    )
    assert (margins.exit_code, len(margins.stdout.splitlines()), curves.exit_code) == (0, 1 + len(rows), 1)


def test_margins_are_fitted_apart_and_price_a_floater_that_never_traded():
    fixed = quoted_yields({"A": dict.fromkeys([1, 2, 3, 5, 7], 0.09)})
    trades = pd.concat([fixed, floaters_at({years: 0.01 * math.sqrt(years) for years in (1, 2, 3, 5, 6)})])
    fit = xlcurves.fit_rating_curves(trades)
    assert fit.curves["zero"].tolist() == xlcurves.fit_rating_curves(fixed).curves["zero"].tolist()
    assert fit.margins.set_index("tenor")["discount_margin"][4] == pytest.approx(0.02, abs=2e-5)
    held = [NOTE | {"maturity": "2029-06-16", "margin": 0.02, "coupon": 0.06, "rating": "A", "face": 100}]
    (row,) = xlcurves.fair_value(held, None, None, "2025-06-16", trades=trades).values.itertuples()
    assert (row.clean_price, row.spread_source, row.level) == (pytest.approx(100, abs=0.01), "margins", 2)


def test_an_older_trade_keeps_its_discount_margin():
    held = [NOTE | {"coupon": 0.06, "face": 100}]
    trades = [{"isin": "F", "date": "2025-03-03", "price": 97}]
    (row,) = xlcurves.fair_value(held, None, None, TODAY, trades=trades).values.itertuples()
    flat = [["tenor", "zero"], [1, math.log(1 + 0.05 * 91.3 / 360) * 365 / 91.3]]
    assert row.discount_margin == pytest.approx(FLOATER_MARGIN("2025-03-03", 97, as_table(held), flat), abs=1e-5)


def test_a_callable_floater_stays_near_its_last_trade():
    held = [NOTE | {"coupon": 0.08, "margin": 0.03, "face": 100, "call_date": "2026-01-20", "call_price": 100}]
    result = xlcurves.fair_value(held, None, FLAT, TODAY, trades=[{"isin": "F", "date": "2025-03-13", "price": 101}])
    assert (result.values["clean_price"][0], result.options["end"][0]) == (pytest.approx(101, abs=0.1), "call")


def test_with_only_a_ratings_curve_the_assumption_is_an_exception():
    curve = [["rating", "tenor", "zero"], ["A", 1, 0.08], ["A", 10, 0.08]]
    held = [NOTE | {"coupon": 0.06, "face": 100, "rating": "A"}]
    alone, over = (xlcurves.fair_value(held, None, curve, TODAY, risk_free=each) for each in (None, FLAT))
    assert "no index curve" in alone.exceptions["message"][0]
    assert over.exceptions.empty
    assert alone.values["clean_price"][0] == pytest.approx(over.values["clean_price"][0], abs=0.2)


@pytest.mark.parametrize("index", ["BANK 3M", "Overnight"])
def test_bought_at_par_it_stays_near_par_and_earns_its_coupons(index):
    lot = NOTE | {"index": index, "maturity": "2029-02-14", "face": 1e6, "spread": 0.01, "classification": "AC"}
    lot |= {"purchase_date": "2024-05-14", "purchase_price": 100}
    curves = [["period", "tenor", "zero"], ["2024-06-28", 1, 0.045], [TODAY, 1, 0.05]]
    result = xlcurves.fair_value([lot], None, curves, TODAY, indexes=SERIES, opening_date="2024-06-28")
    (books,), (moved,), (now,) = result.accounts.itertuples(), result.bridge.itertuples(), result.values.itertuples()
    assert books.amortised_cost == pytest.approx(1e6 + now.accrued * 1e4, abs=150)
    resets = [dt.date(2024, 5, 14), dt.date(2024, 8, 14), dt.date(2024, 11, 14), dt.date(2025, 2, 14)]
    paid = 0.0
    for start, end in pairwise(resets):
        days = [date for date in WEEKDAYS if start <= date < end] if index == "Overnight" else [start]
        grown = math.prod(
            1 + FIXINGS[date] * (later - date).days / 360 for date, later in zip(days, [*days[1:], end], strict=True)
        )
        paid += 1e6 * (grown - 1 + 0.01 * (end - start).days / 360)
    assert -moved.received == pytest.approx(paid, abs=0.5)
    assert abs(moved.curve) + abs(moved.spread) < 1500
    lacking = xlcurves.fair_value([lot], None, curves, TODAY, indexes=[row for row in SERIES if row[0] != resets[1]])
    assert "2024-08-14" in lacking.accounts["message"][0]
