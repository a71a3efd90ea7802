"""Each rule of a valuation, on both sides of its edge. The curve is flat at 6%."""

import math

import numpy as np
import pandas as pd
import pytest

from tests.valuation.flat import BOND, FLOATER, OPENING, TODAY, ZERO, ZERO_PRICE, codes, traded, valued


@pytest.mark.parametrize(
    ("ages", "source"),
    [
        (range(3, 13), "quote"),
        (range(4, 14), "own_trade"),
        (range(9), "own_trade"),
        ([0, *range(22, 31)], "quote"),
        ([0, *range(23, 32)], "own_trade"),
    ],
)
def test_a_quote_needs_ten_days_of_the_last_thirty_and_one_of_the_last_three(ages, source):
    assert valued(BOND, tables=traded(ages)).values["source"][0] == source


@pytest.mark.parametrize(
    ("age", "price", "rating", "recovery", "source"),
    [
        (3, 95, "A", None, "own_trade"),
        (4, 50, "A", None, ""),
        (30, 95, "D", None, "own_trade"),
        (31, 95, "D", None, ""),
        (60, 79, "D", None, "own_trade"),
        (60, 80, "D", None, ""),
        (30, 50, "D", 40, "own_trade"),
        (31, 50, "D", 40, "recovery"),
    ],
)
def test_which_trades_can_price_a_bond_in_default(age, price, rating, recovery, source):
    trades = traded([age], price, rating=rating)
    row = valued(BOND | {"rating": "D", "recovery": recovery}, tables=trades).values.iloc[0]
    assert row["source"] == source
    assert row["clean_price"] == pytest.approx({"own_trade": price, "recovery": 40, "": np.nan}[source], nan_ok=True)


def test_so_can_an_old_distressed_trade_that_has_no_rating():
    terms = {name: BOND[name] for name in ("coupon (%)", "frequency", "maturity")}
    assert valued(BOND | {"rating": "D"}, tables=traded([60], 50, **terms)).values["clean_price"][0] == 50


def test_a_quote_comes_back_from_its_spread_to_the_last_digit():
    prices = [97.13, 98.27, 99.41, 100.59, 101.73, 102.87]
    lots = [BOND | {"isin": str(price)} for price in prices]
    trades = [{"isin": str(price), "clean_price": price} for price in prices]
    assert valued(*lots, tables={"trades": trades}).values["clean_price"].tolist() == prices


@pytest.mark.parametrize(("gap", "verdict"), [(-0.5, "cheap"), (-0.4, "fair"), (0.4, "fair"), (0.5, "rich")])
def test_a_book_price_is_rich_or_cheap_from_25_bp(gap, verdict):
    result = valued(ZERO | {"book_price": ZERO_PRICE + gap})
    assert result.risk["verdict"][0] == verdict
    assert result.risk["cheap_bp"][0] == pytest.approx(1e4 * math.log(ZERO_PRICE / (ZERO_PRICE + gap)) / 2)


def test_level_3_is_shocked_either_way_and_averaged_by_value_however_small():
    short = ZERO | {"isin": "S", "maturity": "2026-03-31", "spread_bp": 100, "face": 0.1}
    row = valued(ZERO | {"face": 0.3}, short).level3.iloc[1]
    values, years = np.array([0.3 * math.exp(-0.12), 0.1 * math.exp(-0.07)]), np.array([2, 1])
    expected = [
        0,
        0.01,
        0.01 * values[1] / values.sum(),
        values @ np.expm1(-0.01 * years),
        values @ np.expm1(0.01 * years),
    ]
    assert row[["low", "high", "weighted_average", "rise_value", "fall_value"]].tolist() == pytest.approx(expected)


def test_a_spike_is_suspect_only_for_a_bond_that_reads_it():
    curve = [["tenor", "zero"], [1, 0.06], [3, 0.06], [5, 0.09], [7, 0.06], [10, 0.06]]
    result = valued(BOND, ZERO, tables={"curve": curve})
    assert ["spike_in_curve" in codes(result, row) for row in (0, 1)] == [True, False]


@pytest.mark.parametrize(
    ("terms", "fault"),
    [
        ({"index_share": "500%"}, ""),
        ({"index_share": "501%"}, "formula_out_of_range"),
        ({"index_share": "0%"}, "formula_out_of_range"),
        ({"margin_bp": 5000}, ""),
        ({"margin_bp": -5001}, "formula_out_of_range"),
        ({"floor": "7%", "cap": "7%"}, ""),
        ({"floor": "7.1%", "cap": "7%"}, "floor_above_cap"),
        ({"index_lag": 25}, "lag_out_of_range"),
        ({"index": "CPI", "margin_bp": None, "base_index": 0}, "base_not_above_zero"),
        ({"index": None, "margin_bp": None, "frequency": 0}, "lump_needs_issue_date"),
        ({"index": None, "margin_bp": None, "frequency": 0, "coupon (%)": 0}, ""),
    ],
)
def test_terms_that_are_out_of_range(terms, fault):
    row = valued(FLOATER | terms).values.iloc[0]
    assert (row["code"].split()[0] if np.isnan(row["fair_value"]) else "") == fault


def with_unpriced(option, isin, coupon):
    return [
        {
            "isin": isin,
            "date": f"{year}-06-15",
            "interest": coupon,
            "amortization": 100 * (year == 2028),
            "option": option * (year == 2026),
        }
        for year in range(2024, 2029)
    ]


@pytest.mark.parametrize(
    ("option", "coupon", "warning"), [("call", 9, "callable_above_par"), ("put", 3, "puttable_below_par")]
)
def test_an_option_with_a_date_and_no_price_is_warned_of_where_it_would_matter(option, coupon, warning):
    events = with_unpriced(option, "B", coupon) + with_unpriced(option, "OTHER", 12 - coupon)
    result = valued(*({"isin": isin, "face": 100} for isin in ("B", "OTHER")), tables={"events": events})
    assert [codes(result, row) for row in (0, 1)] == [[warning], []]


@pytest.mark.parametrize(("missing", "warned"), [(2027, True), (2023, False)])
def test_a_missing_coupon_is_warned_of_while_it_is_still_to_come(missing, warned):
    years = [year for year in range(2020, 2031) if year != missing]
    events = [{"date": f"{year}-06-15", "interest": 6, "amortization": 100 * (year == 2030)} for year in years]
    assert ("holding_skips_coupon" in codes(valued({"isin": "B", "face": 100}, tables={"events": events}))) == warned


def test_a_schedule_in_units_of_one_has_accounts_too():
    events = [{"date": f"{year}-03-31", "interest": 0.05, "amortization": year == 2027} for year in range(2024, 2028)]
    events = pd.DataFrame(events).astype({"amortization": float})
    lot = {"isin": "B", "face": 1e6, "purchase_date": "2024-03-31", "purchase_price": 100, "classification": "AC"}
    accounts = valued(lot, tables={"events": events}).accounts.iloc[0]
    assert accounts[["amortised_cost", "interest_income"]].tolist() == pytest.approx([1e6, 5e4])


def test_a_lot_that_was_repaid_in_the_period_is_sized_by_what_it_owed_before():
    lot = BOND | {"maturity": "2025-03-15", "outstanding_face": 4e5}
    assert valued(lot, opening_date=OPENING).bridge["received"][0] == pytest.approx(-4.24e5)


def test_a_series_with_no_name_serves_one_index_and_not_two():
    fixings = {"indexes": [["date", "value"], ["2025-03-14", "6%"]]}
    one, other = FLOATER | {"coupon (%)": None}, FLOATER | {"coupon (%)": None, "isin": "C", "index": "EURIBOR"}
    assert [valued(*lots, tables=fixings).values["fair_value"].count() for lots in ([one], [one, other])] == [1, 0]


def test_a_curve_with_no_currency_is_real_only_for_a_book_on_one_index():
    levels = {"indexes": pd.DataFrame({"date": pd.date_range("2024-01-01", TODAY, freq="MS"), "CPI": 110, "RPI": 120})}
    linker = ZERO | {"index": "CPI", "base_index": 100}
    assert valued(linker, tables=levels).values["fair_value"][0] == pytest.approx(1.1e4 * ZERO_PRICE)
    for other in (ZERO, linker | {"index": "RPI"}):
        assert codes(valued(linker, other | {"isin": "C"}, tables=levels)) == ["no_real_curve"]


def signed_bridge(*rows, lots=(ZERO,)):
    opening = [{"currency": "USD", "face": 1e6, "dirty_price": 88, "level": 2, **row} for row in rows]
    curves = [["curve", "tenor", "zero"], ["as given", 1, 0.06]]
    return valued(*lots, tables={"opening": opening, "opening_curves": curves}, opening_date=OPENING).bridge


@pytest.mark.parametrize(
    ("more", "purchases", "sales"),
    [(0.004, [0], [0]), (-0.004, [0], [0]), (-0.01, [0.01], [0]), (0.01, [0, 0], [0, -0.01])],
)
def test_the_opening_is_tied_to_the_signed_one_to_the_cent(more, purchases, sales):
    bridge = signed_bridge({"isin": "B", "fair_value": 88e4 + more})
    assert (bridge["purchases"].tolist(), bridge["sales"].tolist()) == (
        pytest.approx(purchases, abs=1e-6),
        pytest.approx(sales, abs=1e-6),
    )


def test_a_bond_that_was_not_signed_is_bought_on_the_opening_date_at_its_value_then():
    signed = [{"isin": "B", "fair_value": 88e4}, {"isin": "Z", "fair_value": 5e5, "dirty_price": 50}]
    bridge = signed_bridge(*signed, lots=[ZERO, ZERO | {"isin": "NEW"}]).set_index("isin")
    assert bridge["opening"].to_dict() == {"B": 88e4, "NEW": 0, "Z": 5e5}
    assert bridge["purchases"]["NEW"] == pytest.approx(1e6 * math.exp(-0.06 * 761 / 365))
    assert bridge["row"].tolist() == pytest.approx([2, 3, np.nan], nan_ok=True)


@pytest.mark.parametrize(
    ("option", "price", "warned"), [("call", 100.1, 1), ("call", 100, 0), ("put", 99.9, 1), ("put", 100, 0)]
)
def test_such_an_option_matters_from_par(option, price, warned):
    events = with_unpriced(option, "B", 6)
    result = valued({"isin": "B", "face": 100}, tables={"events": events, **traded([0], price)})
    assert sum(code.endswith("_par") for code in codes(result)) == warned


@pytest.mark.parametrize(("maturity", "extrapolated"), [("2035-04-04", False), ("2035-04-06", True)])
def test_a_curve_is_extrapolated_from_a_week_past_its_last_tenor(maturity, extrapolated):
    result = valued(BOND | {"maturity": maturity})
    assert ("extrapolated_at_maturity" in codes(result)) == extrapolated


@pytest.mark.parametrize(("maturity", "floored"), [("2025-05-01", True), ("2025-09-29", True), ("2025-10-01", False)])
def test_a_bond_under_half_a_year_has_the_flags_of_half_a_year(maturity, floored):
    curve = [["tenor", "zero", "floored"], [0.25, 0.06, False], [0.5, 0.06, True], [1, 0.06, False]]
    assert valued(ZERO | {"maturity": maturity}, tables={"curve": curve}).values["floored"][0] == floored


@pytest.mark.parametrize(("age", "old_trade"), [(30, False), (31, True)])
def test_with_no_curve_a_trade_is_observable_for_thirty_days(age, old_trade):
    elsewhere = [["currency", "tenor", "zero"], ["EUR", 1, 0.06]]
    result = valued(BOND, tables={"curve": elsewhere, **traded([age])})
    assert (result.values["level"][0], codes(result)) == (2 + old_trade, ["held_at_last_yield"])


def test_comparables_are_the_last_three_own_trades_and_the_three_nearest_bonds():
    terms = {"currency": "USD", "coupon (%)": 6, "frequency": 1, "clean_price": 99}
    others = [{"isin": f"N{month}", "maturity": f"2030-{month:02}-20", "trade_date": TODAY} for month in range(3, 10)]
    trades = [terms | other for other in others] + traded([1, 2, 3, 4], **terms, maturity=BOND["maturity"])["trades"]
    listed = valued(BOND, tables={"trades": trades}).comparables
    assert listed["traded_isin"].tolist() == ["B", "B", "B", "N6", "N5", "N7"]
    assert listed["trade_date"].dt.day.tolist() == [30, 29, 28, 31, 31, 31]


def test_liabilities_with_no_currency_are_the_assets_only_if_those_have_one():
    owed = {"liabilities": [{"date": "2027-03-31", "amount": 100}]}
    one, two = (valued(ZERO, ZERO | {"isin": "C", "currency": other}, tables=owed).gap for other in ("USD", "EUR"))
    assert one["present_value"][1] == pytest.approx(ZERO_PRICE)
    assert np.isnan(two["present_value"][1]) and "need a currency" in two["message"][1]


def test_a_lot_that_is_ex_dividend_at_the_close_has_received_that_coupon_once():
    lot = BOND | {"maturity": "2030-04-03", "frequency": 12, "ex_days": 7}
    bridge = valued(lot, opening_date="2025-02-14").bridge
    assert bridge["received"][0] == pytest.approx(-2 * 1e6 * 0.06 / 12)  # those of 3 March and 3 April


@pytest.mark.parametrize(("coupon_day", "accrued_days"), [("02", -2), ("03", 357)])
def test_a_bond_is_ex_dividend_once_its_coupon_is_under_so_many_business_days_away(coupon_day, accrued_days):
    lot = BOND | {"maturity": f"2030-04-{coupon_day}", "ex_days": 3, "day_count": "30E/360"}
    assert valued(lot).values["accrued"][0] == pytest.approx(6 * accrued_days / 360)


def test_an_annuity_with_no_coupon_is_repaid_in_equal_parts():
    lot = ZERO | {"repayment": "annuity", "issue_date": TODAY}
    assert valued(lot).values["clean_price"][0] == pytest.approx(50 * math.exp(-0.06) + ZERO_PRICE / 2)


def test_a_currency_with_liabilities_alone_has_no_assets():
    gap = valued(ZERO, tables={"liabilities": [{"currency": "EUR", "date": "2027-03-31", "amount": 100}]}).gap
    assert gap["present_value"][:3].tolist() == pytest.approx([0, ZERO_PRICE, -ZERO_PRICE])


def test_an_exception_gives_its_difference_in_yield_too():
    exceptions = valued(ZERO | {"book_price": ZERO_PRICE * math.exp(-0.02)}).exceptions
    assert " 100 bp" in exceptions["message"][0]
