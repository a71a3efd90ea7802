import numpy as np
import pandas as pd
import pytest

import xlcurves
from tests.made_up import quoted_yields

RISING = {1: 0.050, 2: 0.054, 3: 0.057, 5: 0.061}
PROMISED_COLUMNS = {
    "curves": "period currency rating tenor zero par discount forward floored extrapolated as_of",
    "parameters": "period currency rating model b0 b1 b2 b3 l1 l2 objective rmse_bp floored",
    "anchors": "period currency rating tenor trades bonds raw used fitted",
    "corrections": "period currency base rating min_spread_bp anchors corrected share median_bp",
    "trades": "row isin rating tenor accrued dirty_price effective_yield nominal_yield used reason",
    "status": "period currency rating trades anchors fitted message",
}


@pytest.mark.parametrize("output", PROMISED_COLUMNS)
def test_each_table_starts_with_its_promised_columns(example_fit, output):
    promised = PROMISED_COLUMNS[output].split()
    assert list(getattr(example_fit, output).columns[: len(promised)]) == promised


def test_every_row_is_used_or_has_a_reason(example, example_fit):
    trades = example_fit.trades
    assert list(trades["row"]) == list(range(2, len(example.trades) + 2))
    assert (trades["used"] == (trades["reason"] == "")).all()
    assert trades["used"].sum() == example_fit.anchors.dropna(subset="used")["trades"].sum()
    repos = trades[example.trades["market"] == "Repo"]
    assert repos["reason"].str.contains("Repo").all()
    assert repos["effective_yield"].notna().all()


def test_the_curves_are_near_the_true_ones(example, example_fit):
    both = example_fit.curves.merge(example.true_curves, on=["period", "currency", "rating", "tenor"])
    held = both[~both["extrapolated"]]
    assert (held["zero_x"] - held["zero_y"]).abs().median() < 25e-4


def test_a_result_cannot_be_changed(example_fit):
    with pytest.raises(AttributeError):
        example_fit.curves = None
    table = example_fit.curves
    table.loc[:, "zero"] = 0
    assert (example_fit.curves["zero"] > 0).all()


@pytest.mark.parametrize(
    ("column", "word", "kept"),
    [
        ("instrument", "Bono Subordinado", True),
        ("instrument", "ACCIONES", False),
        ("instrument", "Bonos del Tesoro", False),
        ("market", "Reporto", False),
        ("sector", "Administración Pública", False),
        ("sector", "Non-government", True),
        ("issuer", "Municipalidad de Asunción", False),
        ("rating", "NR", False),
        ("rating", "CCC+", False),
    ],
)
def test_filters(column, word, kept):
    trades = quoted_yields({"A": RISING}, copies=3)
    trades.loc[0, column] = word
    first = xlcurves.trade_yields(trades).iloc[0]
    assert first["used"] == kept
    assert first["nominal_yield"] == pytest.approx(0.05)


def test_an_instrument_on_neither_list_is_kept_with_a_note():
    result = xlcurves.fit_rating_curves(quoted_yields({"A": RISING}).assign(instrument="Sukuk"))
    assert result.trades["used"].all()
    assert result.notes["message"].str.contains("'Sukuk' is in neither").any()


@pytest.mark.parametrize("method", ["anchors", "pooled"])
def test_nothing_to_fit_says_why(method):
    result = xlcurves.fit_rating_curves(quoted_yields({"A": {1: 0.05}}), method=method)
    assert result.curves.empty
    assert result.zero.empty
    assert "Too few" in result.failure
    unrated = xlcurves.fit_rating_curves(quoted_yields({"NR": RISING}), method=method)
    assert "unrated: 'NR'" in unrated.failure


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"min_trade": 3}, "no setting called 'min_trade'. Did you mean min_trades?"),
        ({"winsorize": 10}, "winsorize is '10', but must be a number from 0 to 0.5"),
        ({"period": "year"}, "must be month, week, day, all or quarter"),
        ({"l1_min": 9}, "l1_min is 9, which is above l1_max"),
    ],
)
def test_bad_settings(settings, message):
    with pytest.raises(xlcurves.InputError, match=message):
        xlcurves.fit_rating_curves(quoted_yields({"A": RISING}), **settings)


@pytest.mark.parametrize("method", ["anchors", "pooled"])
def test_bad_trades_never_stop_a_fit(example, method):
    trades = example.trades[example.trades["trade_date"].dt.month == 1]
    bad = trades.iloc[[0] * 5].astype({"clean_price": object}).reset_index(drop=True)
    bad.loc[0, "isin"], bad.loc[1, "trade_date"] = "UNKNOWN", pd.Timestamp("2060-01-01")
    bad.loc[2:, "clean_price"] = [0, -5, "soon"]
    result = xlcurves.fit_rating_curves(pd.concat([bad, trades]), example.events, method=method)
    assert [f"row {row}" in reason for row, reason in enumerate(result.trades["reason"][:5], 2)] == [True] * 5
    pd.testing.assert_frame_equal(
        result.curves, xlcurves.fit_rating_curves(trades, example.events, method=method).curves
    )


@pytest.mark.parametrize(("market", "least"), [("euro_corporates_2005", 4), ("russia_rated_2026", 18)])
def test_real_markets(reference_data, market, least):
    result = xlcurves.fit_rating_curves(reference_data / market / "trades.csv", reference_data / market / "events.csv")
    assert result.status["fitted"].sum() >= least
    assert result.status["message"].str.contains("The floor, not the market").any()
    steps = result.curves.groupby(["period", "currency", "tenor"])[["zero", "par"]].diff().dropna()
    assert np.min(steps.to_numpy()) >= 0.005 - 1e-12


def test_a_mistyped_year_is_doubted(example):
    trades = example.trades.copy()
    assert not any("long after" in note for note in xlcurves.trade_yields(trades, example.events).attrs["notes"])
    longest = trades["isin"].map(example.events.groupby("isin")["date"].max()).idxmax()
    trades.loc[longest, "trade_date"] += pd.DateOffset(years=2)
    trades = trades.drop(columns="settlement_date", errors="ignore")
    assert any("long after" in note for note in xlcurves.trade_yields(trades, example.events).attrs["notes"])
