"""The curves that a valuation fits to the classes outside the credit order, each from its own trades."""

import functools
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from xlcurves.curves.given import GivenCurve
from xlcurves.fitting.ratings.model import RatingFit, Sample
from xlcurves.inputs.loading.sources import as_sheet
from xlcurves.inputs.readers.curves import read_curves
from xlcurves.inputs.readers.fits import read_fitted_spreads, with_fit
from xlcurves.inputs.samples.evidence import names_of, outright
from xlcurves.inputs.samples.filters import FilterSettings
from xlcurves.inputs.samples.rated import RatedTrades, has_yield, over_risk_free
from xlcurves.jobs.ratings.apart import FEWEST_BONDS, apart_settings, daily_curves, fit_latest, sample_apart
from xlcurves.jobs.ratings.tables import rating_tables
from xlcurves.jobs.result import Job, in_words
from xlcurves.market.curves import CurveSet, currency_of, rating_of
from xlcurves.market.fitted import FittedSpreads
from xlcurves.market.names import APART, GOVERNMENT
from xlcurves.runtime import Runtime
from xlcurves.settings import Settings

_TABLES = ("curves", "issuers", "bond_effects")
_LATEST_DAYS = 20


class Classes:
    def __init__(self, rated: RatedTrades, date: np.datetime64, settings: Settings, runtime: Runtime) -> None:
        self._rated, self._date, self._settings, self._runtime = rated, date, apart_settings(settings), runtime
        filters = settings[FilterSettings]
        is_left_out = (rated.reasons != "") & has_yield(rated.trades) & outright(rated.trades, date, filters)
        self._rows = np.flatnonzero(is_left_out)
        self._standing = names_of(rated.trades.iloc[self._rows], filters).standing

    def _fit(self, standing: str, bases: Sequence[GivenCurve]) -> tuple[RatingFit, Sample] | None:
        if len(rows := self._rows[self._standing == standing]) < FEWEST_BONDS:
            return None
        sample = sample_apart(self._rated, rows, standing, self._settings)
        if bases:
            sample = over_risk_free(replace(self._rated, sample=sample), list(bases)).sample
        fit = fit_latest(sample, self._settings, self._runtime)
        return (fit, sample) if fit.curves else None

    @functools.cached_property
    def _government(self) -> tuple[RatingFit, Sample] | None:
        return self._fit(GOVERNMENT, ())

    @functools.cached_property
    def busy_governments(self) -> tuple[GivenCurve, ...]:
        """The daily curves of each government that has enough bonds trading, most days, to be the others' base."""
        if self._government is None:
            return ()
        bonds = self._government[1].trades.groupby(["currency", "trade_date"])["isin"].nunique()
        days = self._rated.trades[["currency", "trade_date"]].drop_duplicates().sort_values("trade_date")
        latest = days[days["trade_date"] <= self._date].groupby("currency").tail(_LATEST_DAYS)
        usual = bonds.reindex(pd.MultiIndex.from_frame(latest), fill_value=0).groupby("currency").median()
        return tuple(curve for curve in daily_curves(*self._government) if usual[currency_of(curve)] >= FEWEST_BONDS)

    def fitted(self, bases: Sequence[GivenCurve]) -> tuple[CurveSet, FittedSpreads, list[GivenCurve]]:
        """Fit each class that has the trades for it. List the government's curves, with a busy one's earlier days."""
        parts: dict[str, list[pd.DataFrame]] = {name: [] for name in _TABLES}
        for standing in APART:
            if found := self._government if standing == GOVERNMENT else self._fit(standing, bases):
                tables = rating_tables(found[0], found[1].trades, self._settings)
                for name, own in parts.items():
                    own.append(tables[name].assign(rating=standing))
        if not parts["curves"]:
            return CurveSet(self._date), FittedSpreads(), []
        sheets = {name: as_sheet(in_words(pd.concat(own)), Job.title_of(name)) for name, own in parts.items()}
        warnings = with_fit(read_curves(sheets["curves"]).all, sheets["curves"], None)
        last = {currency_of(curve): curve for curve in warnings if rating_of(curve) == GOVERNMENT}
        earlier = [curve for curve in self.busy_governments if curve.as_of != last[currency_of(curve)].as_of]
        return (
            CurveSet(self._date, warnings, fitted_here=True),
            read_fitted_spreads({name: sheet for name, sheet in sheets.items() if not sheet.is_empty}, 1),
            [*earlier, *last.values()],
        )
