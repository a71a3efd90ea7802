"""A rating's curve runs through its own bonds, or says that it doesn't."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest

import xlcurves
from tests.made_up import TODAY
from xlcurves.udfs import NSS_ZERO

BANDS = [0, 2, 5, 10, 15, 99]
# An agency's matrix: straight between its tenors, with kinks that no Svensson curve follows.
MATRIX = {0.25: 0.020, 1: 0.022, 3: 0.025, 5: 0.0255, 7: 0.029, 10: 0.0305, 15: 0.039, 20: 0.041}


def serial_bonds(long_issuers_pay=0.0, currency="MYR"):
    """Twelve issuers a rating, each with a ladder of par bonds. Four of the AA's reach 19 years, and the rest 12."""
    random, rows = np.random.default_rng(1), []
    for rating, step in {"AAA": 0, "AA": 0.007}.items():
        for issuer in range(12):
            is_long = issuer < 4
            spread = step + random.normal(0, 0.001) + long_issuers_pay * (is_long and rating == "AA")
            for life in np.arange(random.uniform(0.3, 1), 19 if is_long else 12, 1.1):
                maturity, rate = (
                    TODAY + dt.timedelta(round(life * 365)),
                    np.interp(life, *zip(*MATRIX.items(), strict=True)),
                )
                rows.append((f"{currency}{len(rows)}", f"{rating} {issuer}", rating, maturity, rate + spread))
    bonds = pd.DataFrame(rows, columns=["isin", "issuer", "rating", "maturity", "yield"])
    return bonds.assign(trade_date=TODAY, currency=currency)


def distances(fit, keys=("currency", "rating")):
    grouped = fit.trades.groupby([*keys, pd.cut(fit.trades["tenor"], BANDS)], observed=True)["distance_bp"]
    return grouped.median()[grouped.size() >= 5]


def missed(fit):
    return fit.warnings[fit.warnings["code"] == "misses_its_bonds"]


def test_the_curve_has_the_kinks_that_all_its_bonds_have():
    fit = xlcurves.fit_rating_curves(serial_bonds(), method="pooled")
    spreads = fit.trades.merge(fit.issuers[["issuer", "spread_bp"]])
    assert (spreads["distance_bp"] - spreads["spread_bp"]).abs().quantile(0.9) < 4
    assert distances(fit).abs().max() < 10
    assert missed(fit).empty


def test_what_its_long_bonds_share_is_in_the_curve_and_no_longer_in_their_spreads():
    trades = pd.concat([serial_bonds(0.006), serial_bonds(currency="USD")])
    fit = xlcurves.fit_rating_curves(trades, method="pooled")
    assert distances(fit).abs().max() < 25
    assert missed(fit).empty
    own = fit.trades.merge(fit.bond_effects[["isin", "spread_bp"]])
    assert (own["distance_bp"] - own["spread_bp"]).abs().quantile(0.95) < 4
    left = fit.trades.merge(fit.issuers, on=["currency", "issuer"]).eval("distance_bp - spread_bp")
    assert left.abs().median() < 4
    shuffled = xlcurves.fit_rating_curves(trades.sample(frac=1, random_state=1), method="pooled")
    pd.testing.assert_frame_equal(shuffled.curves, fit.curves)


def test_an_issuers_new_bond_is_priced_among_its_own_bonds_however_the_curve_was_drawn(tmp_path):
    """The AA curve bends up to its long issuers, whose own yields have no such bend."""
    bonds = pd.concat([serial_bonds(0.008), serial_bonds(currency="USD")], ignore_index=True)
    is_long = (bonds["rating"] == "AA") & (bonds["maturity"] > TODAY.replace(year=TODAY.year + 16))
    hidden = bonds[is_long].groupby(["currency", "issuer"]).head(1)
    trades, settings = bonds.drop(hidden.index), {"yield_compounding": "effective"}
    holdings = hidden.drop(columns=["yield", "trade_date"]).assign(face=100, coupon=hidden["yield"], frequency=1)

    def valued(curve=None, **tables):
        return xlcurves.fair_value(holdings, None, curve, TODAY, **tables, **settings).values

    from_trades = valued(trades=trades)
    assert set(from_trades["source"]) == {"issuer"}
    assert list(from_trades["effective_yield"]) == pytest.approx(list(hidden["yield"]), abs=0.0005)

    fit = xlcurves.fit_rating_curves(trades, method="pooled", **settings)
    from_file = valued(fit.save(tmp_path / "fit.xlsx"))
    assert list(from_file["clean_price"]) == pytest.approx(list(from_trades["clean_price"]))
    typed = pd.DataFrame({"issuer": hidden["issuer"].unique(), "spread_bp": 40})
    assert list(valued(trades=trades, issuers=typed)["spread_bp"]) == pytest.approx([40] * len(hidden))

    held_out = xlcurves.validate_curves(trades, tested_days=0, min_anchors=99, **settings).by_rating_and_tenor
    long = held_out.query("method == 'pooled' and rating == 'AA' and tenor_band == 'over 15Y'")
    assert long["median_bp"].max() < 5


def test_a_smooth_market_keeps_parameters_that_are_its_curve():
    trades = serial_bonds().assign(**{"yield": lambda bonds: np.where(bonds["rating"] == "AA", 0.05, 0.04)})
    fit = xlcurves.fit_rating_curves(trades, method="pooled", max_tenor=10)
    row, curve = fit.table("parameters", "AA"), fit.table("curves", "AA")
    assert NSS_ZERO(7, [list(row), *row.to_numpy().tolist()]) == pytest.approx(curve["zero"][27], abs=1e-10)


@pytest.mark.parametrize("method", ["anchors", "pooled"])
def test_a_missed_band_is_warned_of_in_each_price_that_rests_on_it(method):
    """Cut off at ten years, a curve misses the longer bonds."""
    settings = {"method": method, "max_tenor": 10}
    fit = xlcurves.fit_rating_curves(serial_bonds(), **settings)
    gap = distances(fit, ["rating"])["AA"].iloc[-1]
    assert gap > 50
    said = missed(fit).set_index("rating")["message"]["AA"]
    assert f"of over 15 years yield a median {gap:.0f} bp more, so its prices there are too high" in said

    maturities = [TODAY.replace(year=TODAY.year + years) for years in (4, 18)]
    holdings = pd.DataFrame({"isin": ["SHORT", "LONG"], "maturity": maturities})
    holdings = holdings.assign(rating="AA", currency="MYR", face=100, coupon=0.04, frequency=2)
    for source in ({"curve": fit.curves}, {"curve": None, "trades": serial_bonds(), **settings}):
        valued = xlcurves.fair_value(holdings, None, valuation_date=TODAY, **source)
        assert [said in message for message in valued.values["message"]] == [False, True]
        assert list(valued.exceptions.query("code == 'weak_curve'")["isin"]) == ["LONG"]


def test_a_move_within_the_month_is_no_miss():
    """Most bonds last traded before rates jumped, and the curve stands for the day after."""
    bonds = serial_bonds()
    before, after = bonds.assign(trade_date=TODAY - dt.timedelta(6)), bonds[::5].copy()
    after["yield"] += 0.015
    fit = xlcurves.fit_rating_curves(pd.concat([before, after]), method="pooled")
    assert distances(fit).max() < -100
    assert missed(fit).empty


@pytest.mark.slow
@pytest.mark.parametrize("month", ["2020-07", "2020-10"])
def test_malaysia(reference_data, month):
    trades = pd.read_csv(reference_data / "malaysia_corporates_2020/trades.csv")
    trades = trades[trades["trade_date"].str[:7] <= month]
    assert distances(xlcurves.fit_rating_curves(trades, method="pooled"), ["period", "rating"]).abs().max() < 25
    result = xlcurves.validate_curves(trades, tested_periods=1, tested_days=0)
    held_out = "test == 'held-out bonds' and method == 'pooled'"
    long = result.by_tenor.query(held_out).iloc[-1]
    assert (result.errors.query(held_out)["median_bp"].item() < 3.5, long["median_bp"] < 6) == (True, True)
    assert 0.8 < long["coverage"] < 0.96
