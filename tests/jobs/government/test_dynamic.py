import datetime as dt
import math

import numpy as np
import pandas as pd
import pytest

from tests.made_up import TODAY
from tests.planted import bond_events, priced_on, real, svensson, worst_bp
from xlcurves import fit_curve, fit_dynamic_curve
from xlcurves.bonds.flows import CashFlows
from xlcurves.fitting.government.dynamic.model import KnotPosterior
from xlcurves.fitting.government.dynamic.settings import WindowSettings
from xlcurves.fitting.government.prices import Prices
from xlcurves.templates.government_market import simulate_government

CURVE = svensson(0.12, -0.03, 0.02)
LIVES = [0.5, 1, 2, 3, 5, 7, 10]
EVENTS = bond_events(LIVES, coupon=10)


def history(curve_on=lambda back: CURVE, backs=range(0, 120, 7)):
    return pd.concat(
        [priced_on(curve_on(back), EVENTS, TODAY - dt.timedelta(back)) for back in backs], ignore_index=True
    )


STEADY = history(backs=[0, 7]).assign(market="Secondary", volume=100.0, bid_ask=0.2, issue_date="2020-01-01")


def last(fit):
    return fit.table("curves", ",")


def test_it_follows_a_moving_curve_on_every_day_of_the_window():
    def moving(back):
        return svensson(0.12 - back * 1e-4, -0.03, 0.02 + back * 5e-5)

    fit = fit_dynamic_curve(history(moving, range(0, 140, 7)), EVENTS)
    assert fit.curves["period"].nunique() == 120
    assert (fit.knots["date"].dt.date - TODAY).map(lambda gap: gap.days).tolist() == [-126, -98, -70, -42, -14, 14]
    assert set(fit.parameters["l1"]) == {2}
    assert (fit.trades["reason"].str.contains("window")).sum() == 2 * 7
    # The default alpha takes part of any move for noise, so the curve lags, but by less than its band.
    exact = fit_dynamic_curve(history(moving, range(0, 140, 7)), EVENTS, alpha=-7)
    for back in (0, 45, 100):
        day = str(TODAY - dt.timedelta(back))
        assert worst_bp(exact.table("curves", day), moving(back)) < 0.1
        curve = fit.table("curves", day)
        assert curve["tenor"].map(moving(back)).between(curve["low"], curve["high"]).all()


def test_gradient_and_hessian_match_differences():
    random = np.random.default_rng(0)
    flows = CashFlows(np.array([0, 1, 3, 6]), np.array([0.5, 1, 2, 1, 4, 9]), np.array([100.0, 8, 108, 9, 9, 109]))
    prices = Prices(flows, np.array([0.05, 0.07, 0.09]), np.ones(3))
    posterior = KnotPosterior(prices, np.array([-100.0, -30, 0]), np.array([0.1, 0.2, 0.5]), WindowSettings(), 2)
    at, steps = random.normal(0.03, 0.02, 18), 1e-6 * np.eye(18)
    ups, downs = ([posterior.value_and_gradient(at + sign * step) for step in steps] for sign in (1, -1))
    for part, exact in enumerate([posterior.value_and_gradient(at)[1], posterior.hessian(at)]):
        differences = np.array([up[part] - down[part] for up, down in zip(ups, downs, strict=True)]) / 2e-6
        assert exact == pytest.approx(differences, rel=1e-6, abs=1e-2)


def pull(odd, life=5, **settings):
    """How far one more trade of the bond with this life, 100 bp cheap, raises the curve there."""
    at, cheap = LIVES.index(life), priced_on(lambda t: CURVE(t) + 0.01, EVENTS)["dirty_price"]
    extra = STEADY[at : at + 1].assign(dirty_price=cheap[at], **odd)
    fit = fit_dynamic_curve(pd.concat([STEADY, extra]), EVENTS, decay=2, **settings)
    return last(fit).set_index("tenor")["zero"][life] - CURVE(life)


@pytest.fixture(scope="module")
def usual_pull():
    return pull({})


@pytest.mark.parametrize(
    ("odd", "settings"),
    [
        ({"market": "Quote"}, {}),
        ({"market": "Primary"}, {"alpha_market": {"primary": 1}}),
        ({"issue_date": "2019-01-01"}, {"alpha_off_run": 1}),
        ({"bid_ask": 1.2}, {}),
        ({"volume": 0.1}, {}),
    ],
    ids=["market", "market's own", "off the run", "spread", "volume"],
)
def test_each_factor_weakens_a_trades_pull(odd, settings, usual_pull):
    assert 0 < pull(odd, **settings) < 0.9 * usual_pull


def test_the_opposite_strengthens_it(usual_pull):
    assert min(pull({"volume": 1e5}), pull({"bid_ask": 0})) > 1.1 * usual_pull


def test_the_life_factor_moves_the_curve_toward_the_short_bonds():
    rising = [{"life_factor": False}, {}, {"alpha_life": 0.3}]
    short, long = ([pull({}, life, **each) for each in rising] for life in (0.5, 10))
    assert 0 < short[0] < short[1] < short[2]
    assert long[0] > long[1] > long[2] > 0


@pytest.mark.setting("dynamic", "alpha", "alpha_life", "alpha_off_run")
def test_sigma_is_the_product_of_the_factors():
    settings = {
        "alpha": -2, "alpha_life": 0.1, "alpha_off_run": 0.3, "off_run_margin": 2.1, "alpha_market.secondary": 0.2,
        "alpha_spread.secondary": 50, "typical_spread.secondary": 0.1,
        "alpha_volume.secondary": 0.5, "typical_volume.secondary": 400,
    }  # fmt: skip
    trades = STEADY.assign(issue_date=np.where(STEADY["isin"] == "B5", "2024-01-01", "2020-01-01"))
    table = fit_dynamic_curve(trades, EVENTS, **settings).trades
    life = (math.exp(-20) / 4 + 5) * math.exp(0.5)
    assert table["sigma"][4] == pytest.approx(math.exp(-2 + 0.2 + 0.3 + 0.05) * life * 2)
    assert table["weight"][4] == pytest.approx(table["sigma"][4] ** -2)
    assert (table["off_run_factor"][:7] > 1).tolist() == [False] * 4 + [True, False, True]


def test_money_market_rates_are_bonds_but_a_repos_price_is_not():
    week = math.expm1(CURVE(7 / 365) * 7 / 365) * 365 / 7
    rows = [
        {"market": "Interbank repo", "isin": "B6", "yield": week, "days": 7},
        {"market": "deposit_auction", "isin": "D", "yield": week, "maturity": TODAY + dt.timedelta(7)},
        {"market": "Overnight index", "isin": "ON", "yield": 0.09},
        {"market": "Repo", "isin": "B6", "dirty_price": 80.0, "days": 7},
        {"market": "Repo", "isin": "B0", "yield": 0.3, "maturity": TODAY + dt.timedelta(182)},
    ]
    fit = fit_dynamic_curve(pd.concat([pd.DataFrame(rows).assign(trade_date=TODAY), STEADY]), EVENTS)
    table = fit.trades[:5]
    assert table["used"].tolist() == [True, True, True, False, False]
    assert table["market_kind"][:3].tolist() == ["interbank_repo", "deposit_auction", "overnight_index"]
    assert table["effective_yield"][2] == pytest.approx((1 + 0.09 / 365) ** 365 - 1)
    assert table["error_bp"][:2].abs().max() < 0.1
    assert worst_bp(last(fit), CURVE) < 0.1


def test_money_market_rates_move_the_short_end():
    rates = pd.DataFrame(
        {"trade_date": [TODAY] * 5, "isin": "R", "market": "Central bank repo", "yield": 0.13, "days": 60}
    )
    assert last(fit_dynamic_curve(pd.concat([STEADY, rates]), EVENTS))["zero"][0] > CURVE(0.25) + 0.005


def test_overnight_rates_count_by_default():
    rates = pd.DataFrame({"trade_date": [TODAY] * 10, "isin": "ON", "market": "Overnight", "yield": 0.10})
    assert last(fit_dynamic_curve(pd.concat([STEADY, rates]), EVENTS, decay=2))["zero"][0] > CURVE(0.25) + 0.001


@pytest.mark.setting("dynamic", "end_date")
def test_the_past_is_not_dated_as_if_it_were_known_then():
    fit = fit_dynamic_curve(STEADY, EVENTS)
    assert set(fit.curves["as_of"].dt.date) == {TODAY}
    assert fit.curves.groupby("period")["extrapolated"].all().sum() == 112
    earlier = fit_dynamic_curve(STEADY, EVENTS, end_date=TODAY - dt.timedelta(1))
    assert earlier.curves.equals(fit_dynamic_curve(STEADY[7:], EVENTS).curves)


def test_a_thin_currency_does_not_stop_the_other():
    fit = fit_dynamic_curve(pd.concat([STEADY.assign(currency="UZS"), STEADY[:2].assign(currency="USD")]), EVENTS)
    assert dict(zip(fit.status["currency"], fit.status["fitted"], strict=True)) == {"USD": False, "UZS": True}
    alike = bond_events([5] * 4)
    assert "singular" in fit_dynamic_curve(priced_on(CURVE, alike), alike).failure


def test_the_band_of_one_exact_day_is_that_of_weighted_least_squares():
    lives, terms = np.array([1, 2, 3, 5, 10]), [svensson(*unit) for unit in np.eye(3)]
    events = bond_events(lives, coupon=0)
    curve = last(fit_dynamic_curve(priced_on(CURVE, events), events, decay=2, alpha_life=0)).set_index("tenor")
    sigma = math.exp(-2.3) * (np.exp(-4 * lives) / 4 + lives) / (100 * lives)
    design, at_four = (
        np.array([[term(t) for term in terms] for t in lives]) / sigma[:, None],
        [term(4) for term in terms],
    )
    variance = at_four @ np.linalg.inv(design.T @ design) @ at_four
    assert curve["high"][4] - curve["zero"][4] == pytest.approx(1.644854 * math.sqrt(variance), rel=1e-5)


def test_on_a_simulated_market_the_bands_hold_the_truth_in_any_row_order():
    market = simulate_government()
    fit = fit_dynamic_curve(market.thin_trades, market.events)
    both = fit.curves.merge(market.true_curves, on=["period", "tenor"], suffixes=("", "_true"))
    assert np.sqrt(((both["zero"] - both["zero_true"]) ** 2).mean()) < 10e-4
    assert both["zero_true"].between(both["low"], both["high"]).mean() > 0.85
    assert fit_dynamic_curve(market.thin_trades[::-1], market.events).curves.equals(fit.curves)


@pytest.mark.parametrize("seed", range(5))
def test_two_german_bonds_a_day_give_the_curve_of_all_fifteen(reference_data, seed):
    trades, events = real(reference_data, "german_daily_2009")
    thin = fit_dynamic_curve(trades.groupby("trade_date").sample(2, random_state=seed), events)
    # No bond has from 7 to 13 years to run, and there the two fits to all fifteen differ too.
    for model, most in [("nss", 15e-4), ("ns", 8e-4)]:
        full = fit_curve(trades[trades["trade_date"] == trades["trade_date"].max()], events, model=model)
        gap = (last(thin).set_index("tenor")["zero"] - full.curves.set_index("tenor")["zero"]).loc[1:10]
        assert np.sqrt((gap**2).mean()) < most


def test_brazilian_trades(reference_data):
    trades = pd.read_csv(reference_data / "brazil_government_2025/trades.csv")
    pays = trades["type"] == "NTN-F"
    fit = fit_dynamic_curve(trades.assign(coupon=pays * 9.76177, frequency=pays * 2), day_count="act/act ICMA")
    assert fit.trades["used"].sum() == trades["dirty_price"].notna().sum()
    bills = trades[(trades["trade_date"] == "2025-01-31") & ~pays].dropna(subset="published_yield")
    ours = np.interp(fit.trades["tenor"][bills.index], last(fit)["tenor"], np.expm1(last(fit)["zero"]))
    assert np.median(np.abs(ours - bills["published_yield"] / 100)) < 25e-4
