import datetime as dt

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import least_squares

import xlcurves
from tests import plain
from tests.made_up import quoted_yields
from xlcurves.fitting.ratings import challengers
from xlcurves.fitting.ratings.challengers import CHALLENGERS, huber_regression

TENORS = np.arange(1, 21) / 2
QUICK = {"challengers": True, "tested_periods": 1, "tested_days": 0, "min_trades": 1, "folds": 3}


def ranks(trades, **settings):
    ranking = xlcurves.validate_curves(trades, **QUICK, **settings).ranking
    return ranking[ranking["test"] == "held-out bonds"].set_index("method")


def test_the_robust_regression_is_hubers():
    random = np.random.default_rng(1)
    design = np.column_stack([np.ones(60), random.normal(size=(60, 2))])
    observed = design @ [0.05, 0.01, -0.02] + 0.002 * random.standard_t(2, 60)
    betas = huber_regression(design[None], observed)[0]
    k = 1.345 * np.median(np.abs(design @ betas - observed)) / 0.6745
    peer = least_squares(lambda at: design @ at - observed, np.zeros(3), loss="huber", f_scale=k, ftol=1e-14).x
    assert betas == pytest.approx(peer, abs=1e-7)


@pytest.mark.setting("validate", "challengers")
def test_validation_finds_a_planted_decay_rate_and_the_cost_of_one_curve_for_two_ratings():
    planted = plain.zero([0.09, -0.04, 0.06, 0, 1 / 0.45, 1], TENORS - 3 / 365)
    curves = {"AAA": planted, "BBB": planted + 0.03}
    trades = quoted_yields(
        {name: dict(zip(TENORS, 4 * np.expm1(rates / 4), strict=True)) for name, rates in curves.items()}
    )
    found = ranks(trades)
    assert set(CHALLENGERS) < set(found.index)
    assert found["median_bp"][challengers.CHOSEN_DECAY] < 0.1 < found["median_bp"][challengers.FIXED_DECAY]
    assert found["median_bp"][challengers.ONE_CURVE] > 30
    assert found["rank"][challengers.CHOSEN_DECAY] == 1


def test_a_window_lags_a_market_that_has_moved():
    months = [dt.date(2025, month, 16) for month in range(1, 7)]
    levels = [0.02, 0.02, 0.02, 0.05, 0.05, 0.06]
    trades = pd.concat(
        quoted_yields({"A": dict.fromkeys(TENORS, level)}, 1, day).assign(isin=lambda t, day=day: t["isin"] + str(day))
        for day, level in zip(months, levels, strict=True)
    )
    misses = ranks(trades)["median_bp"]
    # The median of the last three months is 5%, and so is that of all six once the old ones weigh less.
    effective_gap = (1.015**4 - 1.0125**4) * 1e4
    assert misses["anchors"] < 1
    assert misses[[challengers.SHORT_WINDOW, challengers.LONG_WINDOW]].tolist() == pytest.approx(
        [effective_gap] * 2, abs=2
    )


def test_challengers_run_only_on_request():
    trades = quoted_yields({"A": dict.fromkeys(TENORS, 0.05)})
    assert set(xlcurves.validate_curves(trades, tested_days=0).errors["method"]).isdisjoint(CHALLENGERS)
