"""The settings of the daily, dynamic and spread curves, on bonds that are priced on a known curve."""

import datetime as dt
import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.special import eval_laguerre

from tests.made_up import TODAY
from tests.planted import LIVES, bond_events, priced_on, svensson, worst_bp
from xlcurves import fit_curve, fit_dynamic_curve, fit_spread_curve

CURVE = svensson(0.06, -0.02, 0.015)
EVENTS = bond_events(coupon=0)
EXACT = priced_on(CURVE, EVENTS)
MARKETS = {
    "primary": "Primary",
    "secondary": "Secondary",
    "overnight_index": "Overnight index",
    "interbank_repo": "Interbank repo",
    "central_bank_repo": "Central bank repo",
    "deposit_auction": "Deposit auction",
    "quote": "Quote",
    "judgement": "Judgement",
}
shows = pytest.mark.setting


def rates(zero, tenors=LIVES):
    return pd.DataFrame({"tenor": tenors, "zero": map(zero, tenors)})


def daily(trades=EXACT, events=EVENTS, **settings):
    return fit_curve(trades, events, **{"model": "ns", "decay": 2, **settings})


def dynamic(trades=EXACT, events=EVENTS, **settings):
    return fit_dynamic_curve(trades, events, **{"decay": 2, "window": 10, **settings})


def left_out(fit):
    return fit.trades["isin"][~fit.trades["used"]].tolist()


def warns(topic, fit):
    return topic in set(fit.warnings["topic"])


# The shape of a curve


def laguerre(terms):
    """The mean of a forward rate of so many terms, at a decay of 3 years."""

    def forward(t):
        return 0.05 + math.exp(-t / 3) * sum(0.01 * eval_laguerre(degree, 2 * t / 3) for degree in range(terms - 1))

    return lambda t: quad(forward, 0, t)[0] / t


@shows("curve", "model")
@pytest.mark.parametrize(
    ("model", "smaller", "truth"),
    [
        ("nss", "ns", svensson(0.06, -0.02, 0.02, 0.05, 3, 6)),
        ("olp4", "olp3", laguerre(4)),
        ("olp5", "olp4", laguerre(5)),
        ("olp6", "olp5", laguerre(6)),
        ("bootstrap", "olp6", lambda t: 0.05 + 0.002 * math.sin(3 * t)),
    ],
)
def test_each_model_follows_a_shape_that_the_one_before_cannot(model, smaller, truth):
    exact, rough = (fit_curve(rates(truth), model=name, decay=3, hold_short_end=False) for name in (model, smaller))
    assert exact.trades["error_bp"].abs().max() < 1e-3 < 0.5 < rough.trades["error_bp"].abs().max()


@shows("curve", "decay_min", "decay_max", "lower.*", "upper.*")
@pytest.mark.parametrize(
    ("settings", "bounds"),
    [
        ({"decay": "free", "decay_min": 2.2}, {"l1": 2.2}),
        ({"decay": "grid", "decay_min": 2.2, "decay_max": 3.4}, {"l1": 2.5}),
        ({"decay": "free", "decay_max": 1.8}, {"l1": 1.8}),
        ({"lower": {"b0": 0.065, "b2": 0.07}}, {"b0": 0.065, "b2": 0.07}),
        ({"upper": {"b1": -0.03}}, {"b1": -0.03}),
        ({"model": "nss", "lower": {"b3": 0.01}}, {"b3": 0.01}),
    ],
)
def test_a_parameter_stops_at_a_bound_that_keeps_it_from_the_planted_curve(settings, bounds):
    found = daily(rates(svensson(0.06, -0.02, 0.06)), None, **settings).parameters.iloc[0]
    assert found[list(bounds)].to_dict() == approx(bounds)


# Which bonds


@shows("curve", "min_life", "max_life")
def test_bonds_are_left_out_below_min_life_and_above_max_life():
    assert left_out(daily(min_life=1.49, max_life=12.01)) == ["B0", "B1", "B10", "B11"]
    assert left_out(daily(min_life=1.51, max_life=11.99)) == ["B0", "B1", "B2", "B9", "B10", "B11"]


@shows("curve", "stale_after")
def test_stale_after_is_on_how_many_dates_a_quote_may_be_the_same():
    days = pd.concat([EXACT.assign(trade_date=TODAY + dt.timedelta(day)) for day in range(3)])
    assert daily(days, stale_after=2).trades["used"].tolist() == [True] * 24 + [False] * 12


@shows("curve", "exclude_instruments", "exclude_markets")
@pytest.mark.parametrize("column", ["instrument", "market"])
def test_a_list_of_words_to_leave_out_takes_the_place_of_the_usual_one(column):
    trades = EXACT.assign(**{column: ["Repo", "Blue", "Bluebell", *[None] * 9]})
    assert left_out(daily(trades, **{f"exclude_{column}s": "blue"})) == ["B1"]


@shows("dynamic", "primary_markets")
def test_primary_markets_names_the_trades_that_count_as_primary():
    kinds = dynamic(EXACT.assign(market=["Launch", "Primary"] * 6), primary_markets="Launch").trades["market_kind"]
    assert kinds.tolist() == ["primary", "secondary"] * 6


# Outliers and errors of fit

NOISY = rates(CURVE, np.arange(1, 21) / 2).eval("zero = zero + 0.003 * (tenor == 5)")


def misses_bp(table=NOISY):
    """Of ordinary least squares on Nelson and Siegel's terms."""
    design = np.array([[svensson(*unit)(tenor) for unit in np.eye(3)] for tenor in table["tenor"]])
    return 1e4 * np.abs(table["zero"] - design @ np.linalg.lstsq(design, table["zero"], rcond=None)[0])


@shows("curve", "outlier_warning_bp", "rmse_warning_bp")
@pytest.mark.parametrize(
    ("name", "topic", "figure"),
    [
        ("outlier_warning_bp", "Outliers", misses_bp().max()),
        ("rmse_warning_bp", "Scatter", np.sqrt((misses_bp() ** 2).mean())),
    ],
)
def test_a_miss_is_warned_of_only_beyond_its_limit(name, topic, figure):
    assert [warns(topic, daily(NOISY, None, **{name: figure * share})) for share in (0.99, 1.01)] == [True, False]


@shows("curve", "max_error_bp")
def test_max_error_bp_leaves_out_a_worse_miss_and_fits_again():
    strict, lenient = (daily(NOISY, None, max_error_bp=misses_bp().max() * share) for share in (0.99, 1.01))
    assert strict.trades["tenor"][~strict.trades["used"]].tolist() == [5]
    assert worst_bp(strict.curves, CURVE) < 1e-3
    assert lenient.trades["used"].all()


@shows("curve", "hit_bp")
def test_hit_bp_is_the_largest_miss_that_counts_as_a_hit():
    assert daily(NOISY, None, hit_bp=1.5).diagnostics["hit_rate"][0] == approx((misses_bp() <= 1.5).mean())
    assert (misses_bp() <= 1.5).mean() < (misses_bp() <= 5).mean()


@shows("curve", "band_warning_bp")
def test_band_warning_bp_is_how_far_the_band_may_reach_where_bonds_hold_the_curve():
    reach = 1e4 * daily(NOISY, None).curves.query("not extrapolated").eval("high - zero").max()
    fits = [daily(NOISY, None, band_warning_bp=reach * share) for share in (0.99, 1.01)]
    assert [warns("Wide band", fit) for fit in fits] == [True, False]


@shows("curve", "extrapolation_warning_bp")
def test_extrapolation_warning_bp_is_how_far_a_curve_may_move_before_its_first_bond():
    table, move = rates(CURVE, range(2, 9)), 1e4 * (CURVE(2) - CURVE(0.25))
    fits = [daily(table, None, extrapolation_warning_bp=move * share) for share in (0.99, 1.01)]
    assert [warns("Extrapolation", fit) for fit in fits] == [True, False]


@shows("curve", "distress_bp")
@pytest.mark.parametrize(("limit", "gone"), [(500, ["B8"]), (0, [])])
def test_distress_bp_leaves_out_a_bond_that_is_further_from_its_neighbours(limit, gone):
    trades = priced_on(lambda t: 0.01, EVENTS, off_bp=[0, 0, 470, 0, 0, 0, 0, 0, 510])
    assert left_out(daily(trades, distress_bp=limit)) == gone


# The dynamic curve


def days_from_today(dates):
    return [(day.date() - TODAY).days for day in pd.to_datetime(dates)]


@shows("dynamic", "window", "frame")
def test_window_is_the_days_that_are_fitted_and_frame_the_days_between_knots():
    trades = pd.concat([priced_on(CURVE, EVENTS, TODAY - dt.timedelta(back)) for back in (0, 13, 14)])
    fit = dynamic(trades, window=14, frame=6)
    assert days_from_today(fit.curves["period"].unique()) == list(range(-13, 1))
    assert fit.trades["used"].tolist() == [True] * 24 + [False] * 12
    assert days_from_today(fit.knots["date"]) == [-15, -9, -3, 3]


@shows("dynamic", "decay")
@pytest.mark.parametrize(("decay", "taken"), [("grid", 2), (3.3, 3.3)])
def test_the_dynamic_decay_is_as_given_or_the_best_half_year(decay, taken):
    assert set(dynamic(decay=decay).parameters["l1"]) == {taken}


@shows("dynamic", "walk_bp.*")
def test_walk_bp_is_the_deviation_that_each_beta_gains_from_one_knot_to_the_next():
    """Only the last two knots see any trade, so each earlier one is a step of the walk further from what is known."""
    knots = dynamic(window=30, frame=10, walk_bp={"b0": 10, "b1": 25, "b2": 90}).knots
    variances = knots.filter(like="sd") ** 2
    assert np.sqrt(variances.iloc[0] - variances.iloc[1]).tolist() == approx([10, 25, 90])


@shows("dynamic", "money_market_days")
def test_money_market_days_is_the_longest_term_of_a_rate():
    deposits = pd.DataFrame({"isin": ["D30", "D31"], "days": [30, 31], "yield": 0.04, "market": "Deposit auction"})
    assert left_out(dynamic(pd.concat([EXACT, deposits.assign(trade_date=TODAY)]), money_market_days=30)) == ["D31"]


@shows("dynamic", "life_factor")
@pytest.mark.parametrize("grows", [True, False])
def test_life_factor_says_whether_the_error_in_price_grows_with_life(grows):
    trades = dynamic(life_factor=grows).trades
    factors = [math.exp(-4 * life) / 4 + life if grows else 1 for life in trades["tenor"]]
    assert trades["sigma"].tolist() == approx([math.exp(-2.3) * factor for factor in factors])


@shows("dynamic", "off_run_margin")
@pytest.mark.parametrize(("margin", "factor"), [(1.09, 1), (1.11, math.e)])
def test_off_run_margin_is_how_much_later_a_newer_bond_may_mature(margin, factor):
    """B5 is the only newer bond, and matures 1.1 years after B4."""
    trades = EXACT.assign(issue_date=np.where(EXACT["isin"] == "B5", "2024-01-01", "2020-01-01"))
    assert dynamic(trades, alpha_off_run=1, off_run_margin=margin).trades["off_run_factor"][4] == approx(factor)


@shows("dynamic", "alpha_market.*", "alpha_spread.*", "typical_spread.*", "alpha_volume.*", "typical_volume.*")
def test_each_market_has_its_own_factors_of_error():
    money = list(MARKETS.values())[2:6]
    bonds = EXACT[2:6].assign(market=[name for name in MARKETS.values() if name not in money])
    deposits = pd.DataFrame({"isin": money, "market": money, "trade_date": TODAY, "days": 7, "yield": 0.04})
    own = {name: at + 1 for at, name in enumerate(MARKETS)}
    sizes = {"alpha_market": 0.1, "alpha_spread": 10, "typical_spread": 0.05, "alpha_volume": 0.03, "typical_volume": 7}
    settings = {name: {market: size * n for market, n in own.items()} for name, size in sizes.items()}
    trades = dynamic(pd.concat([bonds, deposits]).assign(bid_ask=0.5, volume=100), **settings).trades
    n = trades["market_kind"].map(own).to_numpy()
    assert sorted(n) == list(own.values())
    expected = [np.exp(0.1 * n), np.exp(10 * n * (0.5 - 0.05 * n) / 100), (7 * n / 100) ** (0.03 * n)]
    np.testing.assert_allclose(trades[["market_factor", "spread_factor", "volume_factor"]].T, expected)


# The spread curve


@shows("spread", "decay")
def test_the_spreads_decay_shapes_it_and_the_curve_through_the_risk_free_yields():
    safe, spread = svensson(0.04, -0.02, 0.02, l1=4), svensson(0.02, -0.01, 0.03, l1=4)
    trades = priced_on(lambda t: math.log1p(safe(t) + spread(t)), EVENTS)
    yields = rates(safe, (1, 2, 5, 10, 30)).rename(columns={"zero": "yield"})
    curves = fit_spread_curve(trades, EVENTS, yields, decay=4).curves
    assert max(worst_bp(curves, spread, "spread"), worst_bp(curves, safe, "risk_free")) < 1e-3


@shows("spread", "risk_free_which")
@pytest.mark.parametrize(("which", "spread"), [("North", 0.03), ("South", 0.01)])
def test_risk_free_which_picks_the_curve_under_the_spread(which, spread):
    rows = [(name, tenor, math.log1p(rate)) for name, rate in [("North", 0.02), ("South", 0.04)] for tenor in (1, 30)]
    trades = priced_on(lambda t: math.log(1.05), EVENTS)
    fit = fit_spread_curve(trades, EVENTS, [["issuer", "tenor", "zero"], *rows], risk_free_which=which)
    assert worst_bp(fit.curves, lambda t: spread, "spread") < 1e-3
