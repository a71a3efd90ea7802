from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import xlcurves
from tests import plain
from tests.made_up import cells, quoted_yields
from tests.tiers import but_slow
from xlcurves.fitting.ratings.pooled.nested import Posterior, Rows, with_effects
from xlcurves.simulation import EXAMPLE, simulate
from xlcurves.udfs import CURVE_ZERO, FIT_RATING_CURVES

POINT = ["period", "currency", "rating", "tenor"]
TABLES = ["curves", "parameters", "issuers", "effects", "sector_curves", "rich_cheap"]
RISING = {1: 0.050, 2: 0.054, 3: 0.057, 5: 0.061, 7: 0.063, 10: 0.064}


def pooled(trades, events=None, **settings):
    return xlcurves.fit_rating_curves(trades, events, method="pooled", **settings)


def from_truth(result, market):
    return (result.curves.set_index(POINT)["zero"] - market.true_curves.set_index(POINT)["zero"]).dropna()


def width(curves):
    return (curves["high"] - curves["low"]).mean()


@pytest.fixture(scope="module")
def fit(example):
    return pooled(example.trades, example.events)


@pytest.fixture(scope="module")
def guaranies(example):
    return example.trades[example.trades["currency"] == "PYG"]


@pytest.mark.parametrize("issuers", [1, 4])
def test_the_nested_solver_matches_plain_algebra(issuers):
    random = np.random.default_rng(2)
    bond = random.integers(12, size=60)
    groups, sizes = (bond, bond % issuers, bond * 0), [(12, 2), (issuers, 2), (1, 3)]
    rows = Rows(groups, tuple(random.normal(size=(60, size)) for _, size in sizes))
    priors, noise, observed = (
        [random.uniform(0.5, 2, size) for size in sizes],
        random.uniform(0.1, 1, 60),
        random.normal(size=60),
    )
    dense = np.hstack(
        [
            (np.eye(count)[group][:, :, None] * loadings[:, None]).reshape(60, -1)
            for group, loadings, (count, _) in zip(groups, rows.loadings, sizes, strict=True)
        ]
    )
    covariance = np.linalg.inv(
        dense.T / noise @ dense + np.diag(1 / np.concatenate([prior.ravel() for prior in priors]))
    )
    means, roots = Posterior.of(rows, observed, noise, priors).of_rows(rows)
    np.testing.assert_allclose(means, dense @ covariance @ dense.T @ (observed / noise))
    np.testing.assert_allclose((roots**2).sum(axis=1), np.diag(dense @ covariance @ dense.T))
    effects = with_effects(rows, observed, noise, priors)[1]
    coefficients = covariance @ dense.T @ (observed / noise)
    np.testing.assert_allclose(effects.means, np.append(coefficients, observed - means))
    np.testing.assert_allclose(effects.variances, np.append(np.diag(covariance), (roots**2).sum(axis=1)))


@pytest.mark.parametrize("change", but_slow([{}, {"inverted": True}, {"issuer_bp": 0, "jump_bp": 150}], {}))
def test_it_is_nearer_the_true_curves_than_anchors(change):
    market = simulate(replace(EXAMPLE, seed=31, **change))
    ours = pooled(market.trades, market.events)
    theirs = from_truth(xlcurves.fit_rating_curves(market.trades, market.events, monotonic="no"), market)
    assert np.linalg.norm(from_truth(ours, market)[theirs.index]) < 0.6 * np.linalg.norm(theirs)
    both = ours.curves.merge(market.true_curves, on=POINT)
    assert both["zero_y"].between(both["low"], both["high"]).mean() > 0.8


def test_planted_spreads_are_recovered(example, fit):
    issuers = fit.table("issuers", "PYG").merge(example.true_issuers, on="issuer", suffixes=("", "_true"))
    assert np.corrcoef(issuers["spread_bp"], issuers["spread_bp_true"])[0, 1] > 0.8
    assert issuers["spread_bp_true"].between(issuers["low_bp"], issuers["high_bp"]).mean() > 0.75
    premium = fit.table("effects", "PYG").set_index("effect").loc["primary market"]
    assert premium["low_bp"] < EXAMPLE.primary_bp < premium["high_bp"]


def test_a_notch_that_pays_more_is_found():
    curves = {
        rating: {tenor: rate + add for tenor, rate in RISING.items()}
        for rating, add in [("A+", 0), ("A", 0.003), ("A-", 0.006)]
    }
    effects = pooled(quoted_yields(curves)).effects.set_index("name")["spread_bp"]
    assert effects.to_dict() == pytest.approx({"A+": -30, "A": 0, "A-": 30}, abs=2)


def test_a_sector_curve_is_its_ratings_plus_its_spread(fit):
    spread = fit.table("effects", "PYG").set_index("name")["spread_bp"]["Retail"]
    sector = CURVE_ZERO(5, cells(fit.sector_curves), None, "PYG A retail")
    assert sector - CURVE_ZERO(5, cells(fit.curves), None, "PYG A") == pytest.approx(spread / 1e4)


def test_a_bond_is_judged_without_its_own_trades():
    trades = quoted_yields({"A": RISING}, copies=4)
    judged = []
    for extra in (0.01, 0.03):
        trades.loc[9, "yield"] = 0.057 + extra
        judged.append(pooled(trades).rich_cheap.set_index("isin").loc[trades["isin"][9]])
    assert [each["verdict"] for each in judged] == ["cheap", "cheap"]
    assert [each["model_yield"] for each in judged] == pytest.approx([(1 + 0.057 / 4) ** 4 - 1] * 2, abs=2e-4)


def test_later_trades_and_row_order_change_nothing(example, fit):
    earlier = example.trades[example.trades["trade_date"].dt.month <= 2].sample(frac=1, random_state=1)
    again = pooled(earlier, example.events.sample(frac=1, random_state=1))
    for name in TABLES:
        pd.testing.assert_frame_equal(again.table(name), fit.table(name, "2023-01 2023-02"), check_exact=True)


def test_a_rating_with_no_trades_is_borrowed_with_a_wider_band(example, guaranies, fit):
    rated_a = guaranies["rating"].str.strip("+-") == "A"
    widths = [width(fit.table("curves", "PYG A"))]
    for gone in (rated_a & (guaranies["trade_date"].dt.month == 4), rated_a):
        result = pooled(guaranies[~gone], example.events)
        assert result.table("curves", "A")["borrowed"].all()
        assert "borrowed" in result.table("status", "A")["message"][0]
        widths.append(width(result.table("curves", "A")))
    assert widths == sorted(widths)


def test_outliers_and_one_busy_bond_barely_move_it(example, guaranies, fit):
    wild = guaranies.assign(clean_price=guaranies["clean_price"].mask(np.arange(len(guaranies)) % 40 == 0, 55))
    busy = guaranies.iloc[[-1] * 2000].assign(clean_price=lambda table: table["clean_price"] - 4)
    moved = (
        pooled(pd.concat([wild, busy]), example.events).table("curves", "PYG")["zero"]
        - fit.table("curves", "PYG")["zero"]
    )
    assert moved.abs().mean() < 5e-4


def test_a_yield_comes_from_the_bonds_own_payments():
    """High coupons on a steep curve: a bond's yield is far below the zero rate at its maturity."""
    truth, day = (0.2, -0.15, 0, 0, 1.4, 5), pd.Timestamp("2025-01-01")
    events = pd.DataFrame(
        [
            (f"B{last}", day + pd.Timedelta(days=365 * year), 15.0 * (year > 0), 100.0 * (year == last))
            for last in range(1, 11)
            for year in range(last + 1)
        ],
        columns=["isin", "date", "interest", "amortization"],
    )
    years = np.arange(1.0, 11)
    discounts = np.exp(-plain.zero(truth, years) * years)
    prices = 15 * discounts.cumsum() + 100 * discounts
    trades = pd.DataFrame({"trade_date": day, "isin": events["isin"].unique(), "rating": "A", "clean_price": prices})
    np.testing.assert_allclose(pooled(trades, events).curves["zero"][3::4], plain.zero(truth, years), atol=5e-4)


@pytest.mark.parametrize("rate", [-0.005, 0.0, 0.4])
def test_identical_yields_give_a_flat_curve_at_any_level(rate):
    np.testing.assert_allclose(
        pooled(quoted_yields({"AA": dict.fromkeys(RISING, rate)}), yield_unit="decimal").curves["par"], rate, atol=1e-4
    )


def test_little_data_gives_wide_bands():
    curves = pooled(quoted_yields({"A": {1: 0.05, 1.5: 0.06, 2: 0.052}}).assign(issuer="Only one")).curves
    assert width(curves[curves["tenor"] == 1]) > 0.005
    assert width(curves[curves["tenor"] == 10]) > 0.02


any_curve = st.dictionaries(st.floats(0.02, 30), st.floats(-0.05, 0.9), min_size=3, max_size=5)


@pytest.mark.slow
@settings(max_examples=25)
@given(st.dictionaries(st.sampled_from(plain.RATINGS), any_curve, min_size=2), st.sampled_from([None, 50]))
def test_curves_never_cross_on_any_input(curves, floor):
    result = pooled(quoted_yields(curves), min_spread=floor, yield_unit="decimal")
    for table in (result.zero, result.par):
        assert (np.diff(table.drop(columns="tenor")) >= (floor or 1) * 1e-4 - 1e-12).all()
    assert result.curves.eval("low < zero < high").all()


def test_a_pooled_table_under_anchors_names_the_setting():
    assert "Set method to pooled" in FIT_RATING_CURVES(cells(quoted_yields({"A": RISING})), None, None, "issuers")[0][1]
