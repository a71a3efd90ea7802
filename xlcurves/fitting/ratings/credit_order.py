"""From a fitted curve to a published one: no rating yields less than a better one."""

import numpy as np
import pandas as pd
from scipy.optimize import isotonic_regression

from xlcurves.arrays import BP, Floats
from xlcurves.curves.curve import TableCurve, par_yield
from xlcurves.fitting.ratings.model import RATINGS, CurveSettings, FloorSettings, Published
from xlcurves.fitting.ratings.past_spreads import spreads_from_history
from xlcurves.settings import Settings

NO_RISE = 1e-10  # a smaller rise is rounding, and no floor binds


class CreditOrder:
    """Publishes the curves of one period and currency, which must come from the best rating down."""

    def __init__(self, period: str, currency: str, anchors: pd.DataFrame, settings: Settings) -> None:
        self._settings, floors = settings[CurveSettings], settings[FloorSettings]
        self._min_step = floors.min_step * BP
        if floors.min_spread_scale == "history":
            self.over_aaa = spreads_from_history(anchors, period, currency, floors)
        else:
            self.over_aaa = BP * np.array([0, *(floors.min_spread[rating] for rating in RATINGS[1:])])
        self.curves: dict[int, Published] = {}

    @property
    def base(self) -> int:
        return min(self.curves)

    def min_spread(self, rating: int) -> float:
        """The rating's least spread over the base."""
        return max(float(self.over_aaa[rating] - self.over_aaa[self.base]), 0.0)

    def publish(self, rating: int, tenors: Floats, fitted_zero: Floats) -> Published:
        zero_floor = par_floor = np.full(len(tenors), -np.inf)
        if self.curves:
            base, previous = self.curves[self.base], self.curves[max(self.curves)]
            zero_floor = np.maximum(base.zero + self.min_spread(rating), previous.zero + self._min_step)
            par_floor = np.maximum(base.par + self.min_spread(rating), previous.par + self._min_step)
        zero = np.maximum(fitted_zero, zero_floor)
        par = par_yield(TableCurve(tenors, zero), tenors, self._settings.par_frequency)
        if self._settings.monotonic:
            par = isotonic_regression(par).x
        floored = (zero_floor > fitted_zero + NO_RISE) | (par_floor > par + NO_RISE)
        base_rating, spread = (self.base, self.min_spread(rating)) if self.curves else (rating, 0.0)
        self.curves[rating] = Published(
            tenors, zero, np.maximum(par, par_floor), floored, zero - fitted_zero, base_rating, spread
        )
        return self.curves[rating]
