import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import approx_fprime

import xlcurves
from tests import plain
from tests.made_up import TODAY, quoted_yields
from xlcurves.fitting.ratings.anchors.objective import Anchors, Grid, Objective
from xlcurves.fitting.ratings.anchors.settings import ObjectiveSettings
from xlcurves.fitting.ratings.model import CurveSettings

KEYS = ["period", "currency", "rating"]
PARAMETERS = ["b0", "b1", "b2", "b3", "l1", "l2"]
RISING = {1: 0.050, 2: 0.054, 3: 0.057, 5: 0.061, 7: 0.063, 10: 0.064}


def fit(curves, **settings):
    return xlcurves.fit_rating_curves(quoted_yields(curves), yield_unit="decimal", **settings)


def shifted(curve, by):
    return {tenor: rate + by for tenor, rate in curve.items()}


def segments(result):
    anchors = result.anchors.groupby(KEYS)
    for row in result.parameters.to_dict("records"):
        own = anchors.get_group(tuple(row[key] for key in KEYS))
        yield own["tenor"].to_numpy(), own["used"].to_numpy(), row


def test_anchors_floors_and_par_yields_match_a_plain_reading(example, example_fit):
    parameters = example_fit.parameters.set_index(KEYS)[PARAMETERS]
    expected = plain.rating_curves(example.trades, example.events, lambda segment, *_: parameters.loc[segment])
    curves, anchors = example_fit.curves.groupby(KEYS), example_fit.anchors.groupby(KEYS)
    assert set(expected) == set(parameters.index)
    assert example_fit.curves["floored"].any()
    for segment, (used, zero, par) in expected.items():
        np.testing.assert_allclose(anchors.get_group(segment)["used"], used, atol=1e-10)
        np.testing.assert_allclose(curves.get_group(segment)[["zero", "par"]].T, [zero, par], atol=1e-10)


def test_the_objective_is_the_published_one_and_no_default_run_beats_it(example_fit):
    for tenors, yields, row in segments(example_fit):
        parameters = [row[name] for name in PARAMETERS]
        assert plain.objective_of(tenors, yields)(parameters) == pytest.approx(row["objective"], rel=1e-7)
        assert row["objective"] <= plain.one_run(tenors, yields).fun
        for value, (low, high) in zip(parameters, plain.bounds_of(yields), strict=True):
            assert low - 1e-12 <= value <= high + 1e-12


@pytest.mark.long
def test_a_patient_multi_start_does_no_better(example_fit):
    for tenors, yields, row in list(segments(example_fit))[::8]:
        assert row["objective"] <= 1.02 * plain.patient_minimum(tenors, yields, starts=4)


def test_the_gradient_matches_finite_differences():
    curve, rules = CurveSettings(), ObjectiveSettings()
    anchors = Anchors(np.array([1, 2.5, 5, 8]), np.array([0.05, 0.07, 0.06, 0.09]))
    objective = Objective([anchors], Grid.of(anchors.tenors, curve, rules), curve, rules)
    for point in np.random.default_rng(1).normal([0.07, 0, 0, 0, 0.5, 1.5], [0.01, 0.03, 0.05, 0.03, 0.5, 0.5], (5, 6)):
        slopes = approx_fprime(point, lambda at: objective(at[None], np.array([0]))[0][0], 1e-9)
        np.testing.assert_allclose(objective(point[None], np.array([0]))[1][0], slopes, rtol=1e-4, atol=1e-4)


def test_shuffled_rows_give_the_same_tables(example, example_fit):
    trades, events = (table.sample(frac=1, random_state=3) for table in (example.trades, example.events))
    shuffled = xlcurves.fit_rating_curves(trades, events)
    for name in ("curves", "parameters", "anchors", "corrections", "status", "notes"):
        pd.testing.assert_frame_equal(shuffled.table(name), example_fit.table(name), check_exact=True)


def test_a_month_alone_gives_the_curves_that_it_has_in_the_history(example, example_fit):
    alone = xlcurves.fit_rating_curves(example.trades[example.trades["trade_date"].dt.month == 2], example.events)
    pd.testing.assert_frame_equal(alone.curves, example_fit.table("curves", "2023-02"), check_exact=True)


any_curve = st.dictionaries(st.sampled_from(plain.QUARTERS[1::2]), st.floats(-0.02, 0.6), min_size=4, max_size=7)


@settings(max_examples=20)
@given(st.dictionaries(st.sampled_from(plain.RATINGS), any_curve, min_size=2), st.booleans())
@pytest.mark.slow
def test_the_credit_order_holds_at_every_tenor_on_any_input(curves, monotonic):
    result = fit(curves, monotonic=monotonic)
    places = np.array([plain.RATINGS.index(rating) for rating in result.zero.columns[1:]])
    assert len(places) == len(curves)
    for table in (result.zero, result.par):
        rates = table.drop(columns="tenor").to_numpy()
        assert (np.diff(rates) >= 0.005 - 1e-12).all()
        assert (rates - rates[:, :1] >= 0.005 * (places - places[0]) - 1e-12).all()
    assert not monotonic or (np.diff(result.par.to_numpy(), axis=0) >= -1e-12).all()


@pytest.mark.parametrize("rate", [0.06, 0.0, -0.005, 0.40])
def test_identical_anchors_give_a_flat_curve(rate):
    np.testing.assert_allclose(fit({"AA": dict.fromkeys(RISING, rate)}).curves["par"], rate, atol=1e-6)


@pytest.mark.parametrize("shift", [-0.07, 0, 0.34])
def test_the_curve_follows_its_anchors_at_any_level(shift):
    anchors = fit({"A": shifted(RISING, shift)}).anchors
    np.testing.assert_allclose(anchors["fitted"], np.array(list(RISING.values())) + shift, atol=15e-4)


@pytest.mark.setting("fit", "monotonic")
def test_an_inverted_market_names_the_setting_that_lets_it_fall():
    falling = {"A": {tenor: 0.15 - rate for tenor, rate in RISING.items()}}
    assert "set monotonic to no" in fit(falling).status["message"][0]
    free = fit(falling, monotonic="no")
    assert "monotonic" not in free.status["message"][0]
    np.testing.assert_allclose(free.anchors["fitted"], free.anchors["raw"], atol=15e-4)


def test_a_floor_that_sets_a_curve_is_reported():
    result = fit({"AA": RISING, "BBB": shifted(RISING, 0.002)})
    correction = result.corrections.iloc[1]
    assert list(correction[["base", "rating", "min_spread_bp", "corrected", "share"]]) == ["AA", "BBB", 100, 6, 1]
    assert correction["median_bp"] == pytest.approx(80, abs=5)
    assert "The floor, not the market" in result.status["message"][1]
    unfloored = fit({"AA": RISING, "BBB": shifted(RISING, 0.002)}, min_spread=0)
    np.testing.assert_allclose(unfloored.par["BBB"] - unfloored.par["AA"], 0.002, atol=1e-4)


@pytest.mark.setting("fit", "min_spread_scale")
def test_history_sets_the_floor_at_half_the_past_spread():
    may = quoted_yields({"AAA": RISING, "A": shifted(RISING, 0.03)}, day=TODAY.replace(month=5))
    june = quoted_yields({"AAA": RISING, "A": RISING}).assign(isin=lambda table: table["isin"] + "J")
    result = xlcurves.fit_rating_curves(pd.concat([may, june]), min_spread_scale="history")
    assert list(result.corrections.query("rating == 'A'")["min_spread_bp"]) == pytest.approx([20, 150])


def test_tenors_outside_the_anchors_are_flagged():
    curves = fit({"A": {2: 0.05, 3: 0.055, 4: 0.058, 5: 0.06}}).curves
    assert list(curves["extrapolated"]) == [not 2 <= tenor <= 5 for tenor in plain.QUARTERS]


def test_a_curve_held_off_its_anchors_says_so():
    result = fit({"A": {1: 0.13, 2: 0.135, 3: 0.14, 3.5: 0.14, 5: 0.12}})
    assert "Off its anchors" in set(result.warnings["topic"])
