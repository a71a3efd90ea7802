"""The repricer beside its quicker twins, and a kind of bond that the product does not have."""

from dataclasses import dataclass, replace

import numpy as np
import pytest

from xlcurves.arrays import Floats
from xlcurves.bonds.bonds import Bonds, Kind, term
from xlcurves.bonds.flows import CashFlows, starts_of
from xlcurves.bonds.positions import Positions
from xlcurves.bonds.schedules import Schedules
from xlcurves.curves.curve import TableCurve
from xlcurves.curves.given import GivenCurve
from xlcurves.market.market import Market
from xlcurves.market.scenarios import parallel, steepening
from xlcurves.pricing.repricer import implied, present_values, price
from xlcurves.pricing.spreads import Spreads
from xlcurves.risk.sensitivities import fixed_rate_risk, repriced_rate_risk

TODAY = np.datetime64("2025-03-31")
CURVE = GivenCurve(TableCurve(np.array([1.0, 40.0]), np.array([0.04, 0.07])))


@pytest.fixture(scope="module")
def bonds():
    """Any payments at all, from a few days to past the last key tenor. The last bond has no curve."""
    random = np.random.default_rng(1)
    counts = random.integers(1, 12, 40)
    lives = np.geomspace(20, 15_000, len(counts))
    days = np.concatenate(
        [np.sort(random.uniform(1, life, count)).round() for life, count in zip(lives, counts, strict=True)]
    )
    flows = CashFlows(starts_of(counts), days / 365, random.uniform(1, 50, len(days)))
    curves = np.array([CURVE] * (len(counts) - 1) + [None])
    return Positions.of(flows, np.full(len(counts), TODAY)), Market(), Spreads.over(curves, random.normal(0, 0.01, 40))


def test_the_closed_forms_give_the_repricers_key_rates(bonds):
    closed, (repriced, convexity) = fixed_rate_risk(present_values(*bonds).payments), repriced_rate_risk(*bonds)
    assert closed.key_rates == pytest.approx(repriced.key_rates, rel=1e-4, abs=1e-12)
    assert closed.dv01 == pytest.approx(repriced.dv01, rel=1e-4)
    values = present_values(*bonds).payments
    assert convexity == pytest.approx(values.total(values.amounts * values.times**2) / values.worth(), rel=1e-3)


def test_a_spread_comes_back_from_its_price(bonds):
    positions, market, spreads = bonds
    assert implied(positions, market, spreads.at(0.5), price(*bonds)).values == pytest.approx(spreads.values)


def test_shifts_add_up_and_a_parallel_one_is_a_wider_spread(bonds):
    positions, market, spreads = bonds
    twice = market.shifted(steepening(0.01, 5)).shifted(parallel(0.02))
    wider = price(positions, market.shifted(steepening(0.01, 5)), spreads.at(spreads.values + 0.02))
    assert price(positions, twice, spreads) == pytest.approx(wider)


@dataclass(frozen=True)
class Taxed(Kind):
    withheld: Floats = term("rate", "withholding tax", 0)

    def settled(self, bonds, positions):
        flows = positions.flows
        return replace(positions, flows=replace(flows, amounts=flows.amounts * flows.each(1 - self.withheld)))


def test_a_new_kind_declares_its_columns_and_is_priced_with_no_other_code():
    due = np.full(2, TODAY + np.timedelta64(365, "D"))
    schedules = Schedules.from_rows(np.arange(2), due, np.full(2, 5.0), np.full(2, 100.0), 2)
    taxed = Taxed(np.array([True, False]), np.array([0.1, 0]))
    positions = Bonds(schedules, np.arange(2), frequency=np.ones(2), kinds=(taxed,)).settle(np.full(2, TODAY))
    assert list(Taxed.terms()) == ["withheld"]
    assert price(positions, Market(), Spreads.over(np.array([CURVE] * 2))) == pytest.approx(
        np.exp(-0.04) * np.array([94.5, 105])
    )
