"""The repricer beside its quicker twins, and a kind of bond that the product does not have."""

from dataclasses import dataclass, replace

import numpy as np
import pytest

from xlcurves.arrays import Floats
from xlcurves.bonds.bonds import Kind, term
from xlcurves.bonds.flows import CashFlows, starts_of
from xlcurves.bonds.positions import Positions
from xlcurves.curves.curve import TableCurve
from xlcurves.curves.given import GivenCurve
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.loading.sources import as_sheet
from xlcurves.inputs.readers.book.tables import BookTables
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
class Bonus(Kind):
    bonus: Floats = term("number", "loyalty bonus", 0)

    def settled(self, bonds, positions):
        amounts = positions.flows.amounts.copy()
        amounts[positions.flows.starts[1:] - 1] += self.bonus
        return replace(positions, flows=replace(positions.flows, amounts=amounts))


def test_a_new_kind_is_priced_with_no_other_code_even_where_its_bonds_float():
    terms = [{"isin": "FIXED", "coupon": 5}, {"isin": "FLOATS", "index": "TERM3M", "margin_bp": 100}]
    holdings = [{"face": 100, "frequency": 1, "maturity": "2026-03-31", "day_count": "act/365"} | own for own in terms]
    bonds = BookTables.read({"holdings": as_sheet(holdings, "Holdings")}, ReadingSettings(), TODAY).on(TODAY).bonds
    bonds = replace(bonds, kinds=(*bonds.kinds, Bonus(np.ones(2, dtype=bool), np.full(2, 3.0))))
    positions, curves = bonds.settle(np.full(2, TODAY)), np.array([CURVE] * 2)
    spreads = replace(Spreads.over(curves), index_curves=curves)
    floating = 100 * (np.exp(0.04) + 0.01) + 3
    assert list(Bonus.terms()) == ["bonus"]
    assert price(positions, Market(), spreads) == pytest.approx(np.exp(-0.04) * np.array([108, floating]))
    at_its_margin = positions.dirty_price_at_margin(spreads.outlook(Market()), np.full(2, 0.01))
    assert at_its_margin[1] == pytest.approx(floating / (np.exp(0.04) + 0.01))
