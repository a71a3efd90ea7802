"""The settings of the statistics of curves and of markets."""

import math

import pandas as pd
import pytest
from pytest import approx

from xlcurves import curve_stats, market_stats

shows = pytest.mark.setting


def flat(rate, **columns):
    return pd.DataFrame({"period": "2025-06", "tenor": [0.5, 10], "zero": rate, **columns})


@shows("stats", "tenors")
def test_tenors_are_those_that_are_followed():
    """Between two tenors, zero × tenor is straight."""
    found = curve_stats(flat([0.02, 0.04]), tenors="6M, 5.25").statistics
    assert found.set_index("tenor")["latest_rate"].to_dict() == approx({0.5: 0.02, 5.25: (0.01 + 0.4) / 2 / 5.25})


@shows("stats", "rate", "par_frequency")
@pytest.mark.parametrize(
    ("settings", "rate"),
    [
        ({"rate": "zero"}, 0.08),
        ({"rate": "par"}, 4 * math.expm1(0.02)),
        ({"rate": "par", "par_frequency": 1}, math.expm1(0.08)),
        ({"rate": "spread"}, 0.03),
    ],
)
def test_rate_follows_zero_rates_par_yields_of_a_frequency_or_spreads(settings, rate):
    assert curve_stats(flat(0.08, spread=0.03), tenors="5", **settings).statistics["latest_rate"].item() == approx(rate)


@shows("stats", "reference_which")
@pytest.mark.parametrize(("which", "spread_bp"), [("North", 300), ("South", 100)])
def test_reference_which_picks_the_curve_that_spreads_are_over(which, spread_bp):
    reference = pd.concat([flat(0.05, issuer="North"), flat(0.07, issuer="South")])
    spreads = curve_stats(flat(0.08), reference, tenors="5", reference_which=which).spreads
    assert spreads["spread_bp"].tolist() == approx([spread_bp])


TRADES = pd.DataFrame(
    {"trade_date": ["2025-03-31", "2025-04-01", "2025-06-30"], "isin": "A", "maturity": "2030-01-01", "yield": 0.08}
)


@shows("market", "period")
def test_period_is_the_span_that_trades_are_counted_by():
    periods = market_stats(TRADES, period="quarter").periods
    assert periods.set_index("period")["trades"].to_dict() == {"2025-Q1": 1, "2025-Q2": 2}


@shows("market", "par_frequency")
@pytest.mark.parametrize("frequency", [1, 12])
def test_par_frequency_compounds_the_yield_of_a_bond_with_no_terms(frequency):
    """A market's statistics publish no par yields, so this is all that the setting does for them."""
    found = market_stats(TRADES, par_frequency=frequency).averages["mean_yield"]
    assert found.tolist() == approx([(1 + 0.08 / frequency) ** frequency - 1] * 3)
