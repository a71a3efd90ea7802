"""The holdings that have calls or puts: their likelier ends, their option-adjusted spreads and their risk."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from xlcurves.arrays import BP, Bools, Floats, Ints
from xlcurves.bonds.options import MATURITY, Ends, yield_to_worst
from xlcurves.bonds.settlement import Positions
from xlcurves.bonds.yields import compounded, continuous_yield_from_dirty_price
from xlcurves.curves.given import GivenCurve
from xlcurves.valuation.hull_white import OptionBonds
from xlcurves.valuation.pricing import discounted, total
from xlcurves.valuation.repricing import Shift, effective_risk
from xlcurves.valuation.settings import OptionSettings

_MORE_VOLATILITY = 100 * BP
OPTION_COLUMNS = [
    *("end", "end_date", "yield_to_maturity", "yield_to_call", "yield_to_put", "yield_to_worst", "oas_bp"),
    *("volatility_bp", "straight_price", "option_price", "no_volatility_price", "more_volatility_price"),
]


@dataclass(frozen=True)
class Callables:
    rows: Ints  # their places among the holdings
    positions: Positions  # of all the holdings, to maturity
    bonds: OptionBonds
    floating: Bools

    @classmethod
    def among(
        cls, positions: Positions, curves: Sequence[GivenCurve | None], floating: Bools, rules: OptionSettings
    ) -> "Callables":
        """A floater's options follow its spread and not the rates, so they get no volatility."""
        rows = np.unique(positions.exercises.buyer)
        flows, exercises = positions.flows.take(rows), positions.exercises.of_buyers(rows)
        volatility, reversion = np.where(floating[rows], 0, rules.volatility), np.full(len(rows), rules.mean_reversion)
        bonds = OptionBonds.on_curves(flows, exercises, [curves[at] for at in rows], volatility, reversion)
        return cls(rows, positions, bonds.at_flat_rates(np.zeros(len(rows))), floating[rows])

    def on(self, curves: Sequence[GivenCurve | None]) -> OptionBonds:
        """On other curves, one for each holding."""
        bonds, own = self.bonds, [curves[at] for at in self.rows]
        return OptionBonds.on_curves(bonds.flows, bonds.exercises, own, bonds.volatility, bonds.mean_reversion)

    def first_guess(self, model_spread: Floats, last_yield: Floats) -> Positions:
        """All holdings to their likelier ends: at the yield of the last trade, or else on the curve."""
        bonds, rate = self.bonds, last_yield[self.rows]
        traded = Ends.at_rates(bonds.flows, bonds.exercises, bonds.flows.each(rate), rate[bonds.exercises.buyer])
        on_curve = bonds.ends(model_spread[self.rows])
        exercise, is_put = (
            np.where(np.isnan(rate), getattr(on_curve, name), getattr(traded, name)) for name in ("exercise", "is_put")
        )
        return self._ended(Ends(exercise, is_put, rate))

    def at_spread(self, spread: Floats) -> Positions:
        return self._ended(self.bonds.ends(spread))

    def _ended(self, ends: Ends) -> Positions:
        count = len(self.positions.flows)
        every = Ends(np.full(count, MATURITY), np.zeros(count, dtype=bool), np.zeros(count))
        every.exercise[self.rows], every.is_put[self.rows] = ends.exercise, ends.is_put
        return self.positions.ended(every)

    def risk(self, spread: Floats, shifts: Mapping[str, Shift]) -> dict[str, Floats]:
        return effective_risk(lambda shift: self.bonds.shifted(shift).dirty_price(spread), shifts)

    def facts(self, spread: Floats) -> pd.DataFrame:
        """The columns of the options table. Yields are effective, and to the next call or put."""
        bonds, accrued = self.bonds, self.positions.accrued[self.rows]
        flows, exercises, ends, dirty = bonds.flows, bonds.exercises, bonds.ends(spread), bonds.dirty_price(spread)
        to_call, to_put = (
            pd.Series(rates).groupby(exercises.buyer).first().to_numpy() for rates in exercises.yields(flows, dirty)
        )
        yields: dict[str, np.ndarray] = {
            "yield_to_maturity": continuous_yield_from_dirty_price(flows, dirty),
            "yield_to_call": to_call,
            "yield_to_put": to_put,
            "yield_to_worst": yield_to_worst(flows, exercises, dirty),
        }
        straight = total(discounted(flows, bonds.zero + flows.each(spread)))
        more = replace(bonds, volatility=np.where(self.floating, 0, bonds.volatility + _MORE_VOLATILITY))
        columns = {
            "end": np.select([ends.exercise == MATURITY, ends.is_put], ["maturity", "put"], "call").astype(object),
            "end_date": self._ended(ends).last_payment[self.rows].astype("datetime64[s]"),
            **{name: compounded(rate, 1) for name, rate in yields.items()},
            "oas_bp": spread / BP,
            "volatility_bp": bonds.volatility / BP,
            "straight_price": straight - accrued,
            "option_price": dirty - straight,
            "no_volatility_price": ends.figure - accrued,
            "more_volatility_price": more.dirty_price(spread) - accrued,
        }
        return pd.DataFrame(columns, index=self.rows)
