import datetime as dt

import numpy as np
import pandas as pd
import pytest

import xlcurves
from tests import plain
from tests.made_up import cells, quoted_yields
from xlcurves.udfs import CURVE_ZERO

FLAT = dict.fromkeys((1, 2, 3, 5, 7, 10), 0.08)


def test_a_quarter_holds_three_months_and_is_picked_by_its_name_or_a_date():
    days = {dt.date(2025, 1, 2): 0.05, dt.date(2025, 3, 31): 0.05, dt.date(2025, 4, 1): 0.08}
    trades = pd.concat(
        quoted_yields({"A": dict.fromkeys(FLAT, rate)}, day=day).assign(isin=lambda t, day=day: t["isin"] + str(day))
        for day, rate in days.items()
    )
    fit = xlcurves.fit_rating_curves(trades, period="trimestre")
    assert fit.status[["period", "trades"]].to_numpy().tolist() == [["2025-Q1", 24], ["2025-Q2", 12]]
    for which, rate in [("2025-Q1", 0.05), ("2025-02-14", 0.05), (None, 0.08)]:
        assert CURVE_ZERO(5, cells(fit.curves), 4, which) == pytest.approx(rate, abs=1e-5)
    assert list(xlcurves.curve_stats(fit.curves).history["period"]) == ["2025-Q1", "2025-Q2"]


@pytest.mark.parametrize(("method", "idle"), [("anchors", "history"), ("pooled", "smoothing")])
def test_the_other_methods_setting_gets_a_note(method, idle):
    notes = xlcurves.fit_rating_curves(quoted_yields({"A": FLAT}), method=method, history=3, smoothing=0).notes
    assert list(notes["message"][notes["code"] == "idle_settings"]) == [
        f"The setting {idle} has no effect on the curves of the {method} method."
    ]


@pytest.mark.parametrize("method", ["anchors", "pooled"])
def test_an_off_market_trade_shows_its_distance_from_the_curve(method):
    trades = quoted_yields({"A": FLAT}, copies=5)
    trades.loc[12, "yield"] = 0.09
    found = xlcurves.fit_rating_curves(trades, method=method).trades
    expected = np.where(trades.index == 12, 1.0225**4 - 1.02**4, 0) * 1e4
    assert list(found["distance_bp"]) == pytest.approx(expected, abs=1)
    assert list(found["curve_yield"]) == pytest.approx([1.02**4 - 1] * len(trades), abs=1e-4)


def test_the_reconciliation_converts_between_compoundings():
    row = xlcurves.fit_rating_curves(quoted_yields({"A": FLAT})).reconciliation.set_index("tenor").loc[5]
    rates = ["continuous_zero", "nominal_zero", "effective_zero", "implied_par", "published_par"]
    assert list(row[rates]) == pytest.approx([4 * np.log(1.02), 0.08, 1.02**4 - 1, 0.08, 0.08], abs=1e-6)


def test_with_no_smoothing_the_objective_is_the_published_one(example):
    month = example.trades[example.trades["trade_date"] >= "2023-04"]
    fit = xlcurves.fit_rating_curves(month, example.events, smoothing=0)
    anchors = fit.anchors.groupby(["currency", "rating"])
    assert len(fit.parameters) > 5
    for curve in fit.parameters.itertuples():
        tenors, yields = anchors.get_group((curve.currency, curve.rating))[["tenor", "used"]].to_numpy().T
        published = plain.objective_of(tenors, yields, smoothing=0)
        assert published([curve.b0, curve.b1, curve.b2, curve.b3, curve.l1, curve.l2]) == pytest.approx(curve.objective)
        assert curve.objective <= plain.one_run(tenors, yields, smoothing=0).fun * (1 + 1e-6)
