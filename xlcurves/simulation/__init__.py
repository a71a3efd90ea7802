"""A made-up market, whose true curves are known."""

from xlcurves.simulation.market import EXAMPLE, Scenario, SimulatedMarket, simulate

__all__ = ["EXAMPLE", "Scenario", "SimulatedMarket", "simulate"]
