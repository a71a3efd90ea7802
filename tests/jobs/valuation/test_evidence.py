"""The price follows the evidence. The files in cases/ are made up."""

import datetime as dt
import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import xlcurves
from tests.cli.test_fit import run
from tests.jobs.valuation.test_valuation import CURVES, DAY, traded, value, zero_coupon
from tests.made_up import cells, frame, quoted_yields
from xlcurves.udfs import FAIR_VALUE

CASES = Path(__file__).with_name("cases")
ON_THE_CURVE = 100 * math.exp(-0.16)


def case(holdings, events=None, curve=None, trades=None, **settings):
    holdings, events, curve, trades = (name and CASES / f"{name}.csv" for name in (holdings, events, curve, trades))
    return xlcurves.fair_value(holdings, events, curve, "2025-03-31", trades=trades, **settings)


def codes(result):
    return list(result.exceptions["code"])


def test_each_holding_takes_the_first_source_that_it_has():
    holdings = [zero_coupon(name, issuer=issuer) for name, issuer in zip("QOIC", "AAAB", strict=True)]
    trades = traded("Q", 2, range(1, 13), 84) + [traded("O", 2, [0], price)[0] for price in (79, 80, 90)]
    result = value(holdings, trades=trades, issuers=[["issuer", "spread_bp"], ["A", 100]])
    values, by_issuer = result.values, 100 * math.exp(-0.18)
    assert list(values["source"]) == ["quote", "own_trade", "issuer", "curve"]
    assert list(values["clean_price"]) == pytest.approx([84, 80, by_issuer, ON_THE_CURVE])
    assert list(values["model_price"]) == pytest.approx([by_issuer] * 3 + [ON_THE_CURVE])
    assert list(values["level"][:2]) == [1, 2]
    # Risk and the payments agree with the price that was chosen.
    assert list(result.payments["present_value"]) == pytest.approx(list(values["fair_value"]))
    assert result.risk["rise_value"][0] == pytest.approx(840_000 * math.expm1(-0.02))


def test_a_quote_needs_no_rating_terms_or_curve_and_a_book_at_its_quotes_is_clean(tmp_path):
    holdings = pd.DataFrame([zero_coupon(rating=None, level=1, book_price=84.5)])
    result = xlcurves.fair_value(holdings, None, None, DAY, trades=[["isin", "price"], ["Z", 84.5]])
    assert list(result.values.loc[0, ["source", "clean_price", "level"]]) == ["quote", 84.5, 1]
    assert result.exceptions.empty
    assert run("verify", result.save(tmp_path / "pack.xlsx")).exit_code == 0
    assert (
        frame(FAIR_VALUE(cells(holdings), None, None, DAY, None, None, [["isin", "price"], ["Z", 84.5]]))["source"][0]
        == "quote"
    )


def test_a_trade_fades_with_age_and_the_curve_moves_it():
    def spread_bp(age, curves=CURVES):
        price = 100 * math.exp(-0.09 * (2 + age / 365))  # 100 bp over the curve
        return value([zero_coupon()], curves, trades=traded("Z", 2, [age], price)).values["spread_bp"][0]

    spreads = [spread_bp(age) for age in (0, 1, 20, 90, 300)]
    assert spreads == sorted(spreads, reverse=True)
    assert spreads[:2] == pytest.approx([100, 100], abs=5)
    assert spreads[-1] < 20
    days = [DAY - dt.timedelta(3), DAY]
    risen = pd.concat(
        CURVES.assign(period=day, as_of=day, zero=CURVES["zero"] + rise)
        for day, rise in zip(days, [0, 0.02], strict=True)
    )
    assert spread_bp(3, risen) == pytest.approx(spread_bp(3))


def test_a_difference_from_the_days_own_price_is_listed_once():
    result = value([zero_coupon(book_price=80)], trades=traded("Z", 2, [0], 84.5))
    assert result.values["clean_price"][0] == pytest.approx(84.5)
    assert "it traded on the valuation date" in result.values["level_reason"][0]
    assert list(codes(result)) == ["outside_tolerance"]


def test_a_distressed_price_stands_and_its_rating_is_questioned():
    trades = [{**trade, "rating": "CCC"} for trade in traded("Z", 2, [6], 61.4)]
    result = value([zero_coupon(book_price=85)], trades=trades)
    assert result.values["clean_price"][0] == pytest.approx(61.4, abs=0.5)
    assert set(codes(result)) == {"rating_conflict", "outside_tolerance", "far_from_last_trade"}
    assert result.exceptions["amount"].is_monotonic_decreasing


def test_the_tolerance_suits_the_tenor_and_materiality_is_money():
    holdings = [
        zero_coupon(name, years, book_price=100 * math.exp(-0.08 * years) - 0.5)
        for name, years in [("S", 0.2), ("L", 5)]
    ]
    result = value(holdings)
    assert list(result.exceptions[["isin", "amount"]].iloc[0]) == ["S", pytest.approx(5000)]
    assert list(result.risk["verdict"]) == ["cheap", "fair"]
    assert list(result.risk["cheap_bp"] > 25) == [True, False]
    for materiality, found in [(6000, 0), (4000, 1), ({"PYG": 6000}, 0), ({"USD": 6000}, 1), ("Gs 6000; USD 1", 0)]:
        assert len(value(holdings, materiality=materiality).exceptions) == found
    assert value(holdings, price_tolerance=1).exceptions.empty


def test_a_weak_or_old_curve_is_an_exception_only_for_prices_that_rest_on_it():
    later = DAY + dt.timedelta(60)
    trades = [{**trade, "trade_date": later} for trade in traded("Y", 7, [0], 57)]
    found = value([zero_coupon(years=7), zero_coupon("Y", 7)], day=later, trades=trades).exceptions
    assert set(zip(found["isin"], found["code"], strict=True)) == {("Z", "weak_curve"), ("Z", "stale_curve")}


@pytest.mark.parametrize("method", ["anchors", "pooled"])
@pytest.mark.parametrize(("trades", "row"), [("thin_typo_x10", 4), ("thin_typo_div10", 29)])
def test_a_slip_of_the_decimal_point_is_named_and_left_out(trades, row, method):
    result = case("untraded", trades=trades, method=method)
    control = case("untraded", trades="thin", method=method)
    assert result.values["clean_price"][0] == pytest.approx(control.values["clean_price"][0], abs=0.5)
    assert f"row {row} " in result.doubts[0]
    assert "looks like 98.8" in result.doubts[0]
    assert not control.doubts


def test_a_collapse_is_no_slip_but_a_mistyped_yield_is():
    trades = quoted_yields({"A": {1: 0.05, 2: 0.054, 3: 0.057, 5: 0.061}})
    trades.loc[2, "yield"] = 0.54
    assert list(xlcurves.fit_rating_curves(trades).trades.query("code == 'yield_slip'")["row"]) == [4]
    fallen = value([zero_coupon()], trades=traded("Z", 2, [9], 85) + traded("Z", 2, [0, 1], 8.6))
    assert fallen.values["clean_price"][0] == 8.6


def test_later_rows_decide_nothing():
    ours, control = (case("untraded", trades=name) for name in ("later_per1000", "trades"))
    pd.testing.assert_frame_equal(ours.values, control.values)
    later = CURVES.assign(period="2025-07", as_of=dt.date(2025, 7, 30), zero=8.0)
    assert value([zero_coupon()], pd.concat([CURVES, later])).values["clean_price"][0] == pytest.approx(ON_THE_CURVE)


@pytest.mark.parametrize(("events", "curve"), [("events", "curve_typo"), ("events_typo", "curve")])
def test_a_spike_is_a_suspect_input(events, curve):
    control, result = case("holdings", "events", "curve"), case("holdings", events, curve)
    moved = (result.values["clean_price"] - control.values["clean_price"]).abs() > 1e-9
    assert set(result.exceptions.query("code == 'suspect_input'")["isin"]) == set(result.values["isin"][moved])
    assert moved.any()
    assert "suspect_input" not in codes(control)


def test_a_bond_in_default_never_takes_a_performing_curve():
    unpriced = case("default_holdings", "default_events", "one_curve")
    assert (unpriced.values["fair_value"].isna().all(), set(codes(unpriced))) == (True, {"in_default", "not_valued"})
    stale = case("default_holdings_stale", "default_events", trades="default_trades")
    assert (stale.values["clean_price"][0], "in_default" in codes(stale)) == (30, True)
    before_it = traded("Z", 2, [20])
    row = value([zero_coupon(rating="D", recovery=40)], trades=before_it).values.iloc[0]
    assert list(row[["source", "fair_value", "level"]]) == ["recovery", pytest.approx(400_000), 3]
    assert value([zero_coupon(rating="D")], trades=before_it).failure


def test_a_fits_warnings_reach_the_price_however_its_curve_comes(tmp_path):
    rising = {1: 0.050, 2: 0.054, 3: 0.057, 5: 0.061}
    trades = quoted_yields({"AA": rising, "A": rising})
    fit = xlcurves.fit_rating_curves(trades)
    holdings = [zero_coupon(rating="A", currency=None)]
    for curve, more in [
        (fit.curves, {}),
        (fit.save(tmp_path / "fit.xlsx"), {}),
        (None, {"trades": trades, "method": "anchors"}),
    ]:
        result = value(holdings, curve, **more)
        for table in (result.values, result.exceptions, result.warnings):
            assert "The floor, not the market" in table["message"][0]
        assert result.values["level"][0] == 3


def test_the_warnings_of_a_fit_saved_by_an_earlier_release_come_too():
    saved = Path(__file__).parents[2] / "released/packs/fit-pooled.xlsx"
    warned = pd.read_excel(saved, "Warnings", engine="openpyxl").query("period == '2023-02'").iloc[0]
    holding = zero_coupon(currency=warned["currency"], rating=warned["rating"])
    assert warned["message"] in value([holding], saved).values["message"][0]


def test_the_curve_source_gives_the_released_figures():
    pack = Path(__file__).parents[2] / "released/packs/value-trades-pooled.xlsx"
    names = ["Input holdings", "Input events", "Input trades"]
    holdings, events, trades = pd.read_excel(pack, names, header=None, engine="openpyxl").values()
    tables = [
        table.astype(object).where(table.notna(), None).to_numpy().tolist() for table in (holdings, events, trades)
    ]
    values = xlcurves.fair_value(*tables[:2], None, "2023-02-28", trades=tables[2], price_source="curve").values
    columns = ["clean_price", "low_price", "level"]
    np.testing.assert_allclose(values[columns], pd.read_excel(pack, "Values", engine="openpyxl")[columns], rtol=1e-7)


def test_a_real_book_at_its_quotes_is_clean_and_a_wrong_rating_is_caught(reference_data):
    trades, events = (pd.read_csv(reference_data / f"russia_rated_2026/{name}.csv") for name in ("trades", "events"))
    july = trades[trades["trade_date"].str.startswith("2026-07") & (trades["currency"] == "RUB")]
    daily = july.groupby("isin").filter(lambda rows: len(rows) >= 20).query("trade_date == trade_date.max()")
    held = daily[["isin"]].assign(face=1e6, book_price=daily["clean_price"], rating=None)
    held.loc[held["isin"] == "RU000A108FS8", "rating"] = "AAA"
    result = xlcurves.fair_value(held, events, None, "2026-07-31", trades=trades)
    values = result.values.dropna(subset="fair_value").set_index("isin")
    assert (len(values) > 100, set(values["source"]), values["difference_value"].abs().max()) == (True, {"quote"}, 0)
    assert "RU000A102BK7" in values.index
    found = result.exceptions.query("code not in ['not_valued', 'in_default']")
    assert found[["isin", "code"]].to_numpy().tolist() == [["RU000A108FS8", "rating_conflict"]]


def test_a_gap_of_many_points_stands_however_wild_the_market():
    trades = traded("Z", 2, [45], 55) + traded("Z", 2, [44], 60) + traded("Z", 2, [43], 54)
    values = value([zero_coupon()], trades=trades, range_bp=2000).values
    assert values["clean_price"][0] == pytest.approx(57, abs=4)
