import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.any_cells import spoiled
from tests.made_up import TODAY, cells, frame
from tests.planted import LIVES, bond_events, priced_on, svensson
from tests.tiers import but_slow
from tests.udfs.test_any_cells import fits_a_cell
from xlcurves.udfs import (
    CURVE_PRICE,
    CURVE_STATS,
    CURVE_ZERO,
    FAIR_VALUE,
    FIT_CURVE,
    FIT_DYNAMIC_CURVE,
    FIT_SPREAD_CURVE,
    MARKET_STATS,
)

TRUTH = svensson(0.06, -0.02, 0.01, l1=1.4)
BONDS = bond_events(LIVES[:9])
PRICES = priced_on(TRUTH, BONDS, issuer="Ruritania", currency="USD", volume=5)
TRADES, EVENTS, FLAT = cells(PRICES), cells(BONDS), [["tenor", "zero"], [1, 0.03], [20, 0.03]]
YIELDS = [["date", "tenor", "yield"], *([TODAY, t, TRUTH(t)] for t in LIVES)]
FITS = {
    "nss": lambda trades=TRADES, output=None: FIT_CURVE(trades, EVENTS, None, output),
    "olp5": lambda trades=TRADES, output=None: FIT_CURVE(
        trades, EVENTS, [["model", "olp5"], ["objective", "iterated"]], output
    ),
    "bootstrap": lambda trades=TRADES, output=None: FIT_CURVE(trades, EVENTS, [["model", "bootstrap"]], output),
    "yields": lambda trades=YIELDS, output=None: FIT_CURVE(trades, None, None, output),
    "dynamic": lambda trades=TRADES, output=None: FIT_DYNAMIC_CURVE(
        trades, EVENTS, [["window", 3], ["decay", 1.4]], output
    ),
    "spread": lambda trades=TRADES, output=None: FIT_SPREAD_CURVE(trades, EVENTS, FLAT, None, output),
}


@pytest.mark.parametrize("name", FITS)
def test_every_fit_is_a_curve_everywhere(name):
    curves, dirty = FITS[name](), PRICES["dirty_price"][4]
    assert CURVE_ZERO(3, curves) == pytest.approx(TRUTH(3), abs=1e-4)
    assert CURVE_PRICE(TODAY, EVENTS, curves, "B4") == pytest.approx(dirty, abs=0.02)
    values = frame(FAIR_VALUE([["isin", "face"], ["B4", 100]], EVENTS, curves, TODAY))
    assert values["fair_value"][0] == pytest.approx(dirty, abs=0.02)
    assert all(math.isfinite(cell) for cell in values.iloc[0] if isinstance(cell, float))
    assert frame(CURVE_STATS(curves))["latest_rate"][2] == pytest.approx(TRUTH(3), abs=1e-4)
    assert frame(FIT_SPREAD_CURVE(TRADES, EVENTS, curves))["spread"][4:].abs().max() < 3e-4


def test_parameters_are_a_curve_unless_they_are_only_a_spread():
    assert CURVE_ZERO(3, FITS["nss"](output="parameters")) == pytest.approx(TRUTH(3), abs=1e-6)
    assert CURVE_ZERO(3, FITS["spread"](output="parameters")) == "#VALUE!"


def test_a_failure_has_its_cause_beside_it():
    [[error, message]] = FIT_CURVE(TRADES[:4], EVENTS)
    assert (error, "needs 7" in message) == ("#N/A", True)
    assert FIT_CURVE(TRADES[:4], EVENTS, None, "status")[1][4] is False
    assert "reference curve" in CURVE_STATS(FLAT, "spreads")[0][1]


@pytest.mark.parametrize("name", but_slow([*FITS, "market"], "nss", "yields"))
@settings(max_examples=15)
@given(data=st.data())
def test_a_market_that_can_be_fitted_may_hold_any_cells(name, data):
    fit = FITS.get(name, lambda trades, output: MARKET_STATS(trades, EVENTS, output))
    trades = data.draw(spoiled(YIELDS if name == "yields" else TRADES))
    for output in (None, "trades", "parameters"):
        assert all(fits_a_cell(value) for row in fit(trades, output) for value in row)
