import numpy as np
import openpyxl
import pandas as pd
import pytest

import xlcurves
from tests.made_up import cells, frame, quoted_yields
from xlcurves.reports.validation import VALIDATION_REPORT
from xlcurves.udfs import VALIDATE_CURVES

PREDICTED = ["anchors_yield", "pooled_yield", "low", "high", "curve_only_yield", "median_yield"]
QUICK = {"folds": 3, "tested_periods": 2}
SMALL = {"folds": 2, "tested_periods": 2, "tested_days": 0, "min_trades": 1}


@pytest.fixture(scope="module")
def trades(example):
    return example.trades.query("currency == 'PYG' and trade_date < '2023-04-01'").reset_index(drop=True)


@pytest.fixture(scope="module")
def result(trades, example):
    return xlcurves.validate_curves(trades, example.events, **QUICK)


def test_the_errors_are_those_of_the_predictions(result):
    predictions = result.predictions.query("test == 'held-out bonds'")
    misses = 1e4 * (predictions["anchors_yield"] - predictions["traded_yield"]).abs()
    row = result.errors.set_index(["test", "method"]).loc["held-out bonds", "anchors"]
    expected = [misses.notna().mean(), misses.median(), misses.mean(), np.sqrt((misses**2).mean())]
    assert list(row[["priced_share", "median_bp", "mean_bp", "rmse_bp"]]) == pytest.approx(expected)
    assert result.by_rating["trades"].sum() == result.by_tenor["trades"].sum() == result.errors["trades"].sum()


def test_pooled_wins_on_the_example_and_its_intervals_cover(result, tmp_path):
    assert result.verdict["verdict"][0].startswith("Trust pooled")
    assert result.errors.query("method == 'pooled'")["coverage"].between(0.8, 0.98).all()
    VALIDATION_REPORT.write(tmp_path / "out.xlsx", result, {})
    assert len(openpyxl.load_workbook(tmp_path / "out.xlsx")["Charts"]._charts) == 4


def test_fair_values_are_tested_with_trades_hidden(result):
    table = result.fair_values.query("bonds == 'all'")
    assert list(table["months_hidden"]) == [1, 3]
    assert table["coverage"].between(0.75, 1).all()
    # The simulated noise of one trade is 15 bp, so a smaller error would show a leak.
    assert table["median_bp"].between(5, 40).all()


@pytest.fixture(scope="module")
def small(trades, example):
    """Two ratings' trades, and their validation."""
    few = trades[trades["rating"].str.strip("+-").isin(["AA", "A"])].iloc[::3].reset_index(drop=True)
    return few, xlcurves.validate_curves(few, example.events, **SMALL)


def test_nothing_leaks(small, example):
    trades, before = small[0], small[1].predictions

    def after(cheaper):
        moved = trades.assign(clean_price=trades["clean_price"] - 3 * cheaper)
        return xlcurves.validate_curves(moved, example.events, **SMALL).predictions[PREDICTED]

    in_february = before.eval("period == '2023-02' and test == 'held-out bonds'")
    bond, in_march = before[in_february].dropna(subset=PREDICTED)["isin"].mode()[0], trades["trade_date"].dt.month == 3
    own, again = in_february & (before["isin"] == bond), after((trades["isin"] == bond) | in_march)
    pd.testing.assert_frame_equal(before[own][PREDICTED], again[own], check_exact=True)
    assert not before[PREDICTED].equals(again)

    safe = before.eval("test == 'next period' or period == '2023-02'")
    pd.testing.assert_frame_equal(before[safe][PREDICTED], after(in_march)[safe], check_exact=True)


@pytest.mark.parametrize("with_risk_free", [False, True])
def test_a_move_within_the_period_is_not_counted_as_pooleds_error(trades, example, with_risk_free):
    def rise(days):
        return 0.001 * (days - pd.Timestamp("2023-03-01")).dt.days.clip(lower=0)  # 300 bp through March

    days = pd.Series(trades["trade_date"].unique())
    flat = pd.concat(pd.DataFrame({"date": days, "tenor": tenor, "zero": 0.05 + rise(days)}) for tenor in (1, 5, 10))
    yields = xlcurves.trade_yields(trades, example.events)["effective_yield"] + rise(trades["trade_date"])
    moved = trades.drop(columns="clean_price").assign(**{"yield": yields})
    settings = {"folds": 3, "tested_periods": 1, "tested_days": 0, "yield_compounding": "effective"}
    settings["min_anchors"] = 99  # which spares the other method's fits
    found = xlcurves.validate_curves(moved, example.events, risk_free=flat if with_risk_free else None, **settings)
    held_out = found.predictions.query("test == 'held-out bonds'")
    # The last day's curve alone would be a median 150 bp too high.
    assert abs((held_out["pooled_yield"] - held_out["traded_yield"]).median()) < 0.002


def test_cells_in_any_order_give_the_same_errors(small, example):
    trades, result = small
    shuffled = cells(trades.sample(frac=1, random_state=2))
    errors = frame(VALIDATE_CURVES(shuffled, cells(example.events), list(SMALL.items())))
    assert list(errors["rmse_bp"]) == list(result.errors["rmse_bp"])


def test_too_little_data_gives_no_verdict():
    few = quoted_yields({"A": {1: 0.05, 2: 0.055, 3: 0.058, 5: 0.06}})
    assert xlcurves.validate_curves(few, folds=2).headline().startswith("Trust neither method yet")
    assert "Nothing could be tested" in VALIDATE_CURVES(cells(few[:2]))[0][1]
    assert "Nothing could be tested" in xlcurves.validate_curves(few.assign(rating="NR")).failure


@pytest.mark.slow
@pytest.mark.parametrize(
    ("market", "rows", "most_bp", "most_ratio"),
    [
        ("euro_corporates_2005", "tenor <= 10", 8, 1),
        ("russia_rated_2026", "currency == 'RUB' and tenor > 0.25", np.inf, 0.8),
    ],
)
def test_real_markets(reference_data, market, rows, most_bp, most_ratio):
    files = reference_data / market / "trades.csv", reference_data / market / "events.csv"
    found = xlcurves.validate_curves(*files, tested_periods=1, tested_days=0).predictions.query(
        f"test == 'held-out bonds' and {rows}"
    )
    pooled, anchors = 1e4 * found[["pooled_yield", "anchors_yield"]].sub(found["traded_yield"], axis=0).abs().median()
    assert pooled <= min(most_bp, most_ratio * anchors)


def test_errors_by_rating_and_tenor_show_which_way_a_method_misses(result):
    found = result.predictions.query(
        "test == 'held-out bonds' and currency == 'PYG' and rating == 'A' and 2 < tenor <= 5"
    )
    gaps = 1e4 * (found["traded_yield"] - found["pooled_yield"])
    table = result.by_rating_and_tenor.set_index(["test", "currency", "rating", "tenor_band", "method"])
    row = table.loc["held-out bonds", "PYG", "A", "2Y to 5Y", "pooled"]
    assert list(row[["trades", "median_bp", "distance_bp"]]) == pytest.approx(
        [len(gaps), gaps.abs().median(), gaps.median()]
    )
