"""The market on one date."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from xlcurves.arrays import Floats, Ints
from xlcurves.bonds.calendars import NO_DATE
from xlcurves.bonds.positions import Shift
from xlcurves.curves.given import GivenCurve
from xlcurves.market.curves import CurveSet, currency_of, rating_of
from xlcurves.market.fitted import FittedSpreads
from xlcurves.market.names import GOVERNMENT
from xlcurves.market.trades import Trades
from xlcurves.messages import Text

MEAN_REVERSION, MOST_VOLATILITY = 0.03, 0.1


@dataclass(frozen=True)
class Market:
    """All that is known on one date. Nothing in it is from a later one."""

    curves: CurveSet = field(default_factory=lambda: CurveSet(NO_DATE))
    index_curves: tuple[GivenCurve, ...] = ()  # risk-free ones that are named after an index
    risk_free: tuple[GivenCurve, ...] = ()  # the others
    bases: tuple[GivenCurve, ...] = ()  # the government curves that any pooled ones were fitted over
    fitted: FittedSpreads = field(default_factory=FittedSpreads)
    trades: Trades | None = None
    government_trades: Trades | None = None  # those that the risk-free curves were fitted to
    quotes: Trades | None = None
    official: Trades | None = None  # the quotes of the source that must be used
    slips: Mapping[str, Text] = field(default_factory=dict)  # by a bond's key: a recent trade that was mistyped
    volatility: Floats | float = 0.0  # the short rate's: 0.01 is 100 bp a year. It may be given for each bond
    mean_reversion: Floats | float = MEAN_REVERSION
    shift: Shift | None = None  # of the zero rates of every curve

    @property
    def date(self) -> np.datetime64:
        return self.curves.date

    def is_fitted_over_government(self, curve: GivenCurve | None) -> bool:
        """Tell whether a pooled fit made this curve as a spread over the government's."""
        if curve is None or rating_of(curve) == GOVERNMENT:
            return False
        return any(currency_of(base) in ("", currency_of(curve)) for base in self.bases)

    def shifted(self, shift: Shift) -> "Market":
        """Move every curve, on top of any earlier move."""
        earlier = self.shift
        return replace(self, shift=(lambda times: earlier(times) + shift(times)) if earlier else shift)

    def at_volatility(self, volatility: Floats | float) -> "Market":
        return replace(self, volatility=volatility)

    def of_bonds(self, rows: Ints) -> "Market":
        """Keep some bonds' entries of whatever was given for each."""
        volatility, reversion = (
            own[rows] if isinstance(own, np.ndarray) else own for own in (self.volatility, self.mean_reversion)
        )
        return replace(self, volatility=volatility, mean_reversion=reversion)
