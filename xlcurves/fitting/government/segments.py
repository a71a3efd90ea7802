"""Fits each date, currency and group alone, so that a bad one never stops the others."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from xlcurves.arrays import BP, Bools, Floats, Ints
from xlcurves.bonds.flows import CashFlows
from xlcurves.bonds.yields import compounded
from xlcurves.curves.curve import QUARTER, TableCurve, curve_columns, par_yield
from xlcurves.fitting.government.diagnostics import errors_by_band, root_mean_square
from xlcurves.fitting.government.outliers import distressed, surprises, worst_beyond
from xlcurves.fitting.government.prices import FitError, Prices
from xlcurves.fitting.government.settings import ErrorSettings, GroupSettings
from xlcurves.fitting.government.warnings import TOPICS, about_curve, about_distress, about_errors
from xlcurves.messages import Message, Text, joined, listed
from xlcurves.messages.government import Government
from xlcurves.runtime import Runtime
from xlcurves.settings import Settings

Record: TypeAlias = dict[str, Any]  # by column: one value, or for a curve one for each tenor

_HIGHEST_RATE = 20  # continuous; beyond it a discount factor is no number
_TIES = ["continuous_yield", "volume", "settlement_date", "trade_date", "market", "bid_ask"]


class SegmentQuotes(NamedTuple):
    """What one fit is given. The table has the sample's columns, and its index is the place among its rows."""

    table: pd.DataFrame
    prices: Prices

    def take(self, places: Ints) -> "SegmentQuotes":
        is_run = len(places) and (np.diff(places) == 1).all()  # pandas is far quicker to take a slice
        table = self.table.iloc[places[0] : places[-1] + 1] if is_run else self.table.iloc[places]
        return SegmentQuotes(table, self.prices.take(places))

    def require(self, count: int, method: Text, advice: Text = "") -> None:
        """Refuse a fit to fewer bonds than its method needs."""
        if (bonds := len(set(self.table["isin"].to_numpy()))) < count:
            raise FitError(Government.TOO_FEW_BONDS(method=method, needed=count, count=bonds, advice=advice))


@dataclass(frozen=True)
class Fitted:
    """Curves and parameters may each have labels of their own, which then replace those of the segment."""

    curves: Sequence[Record]  # the last is the one that warnings are about
    parameters: Sequence[Record]
    yields: Floats  # the curve's, for each quote
    leverage: Floats
    warnings: Sequence[Message] = ()
    expected: Floats | float = 1.0  # the relative size of each quote's error
    by_quote: Mapping[str, Any] = field(default_factory=dict)  # more columns for the trades table
    tables: Mapping[str, Sequence[Record]] = field(default_factory=dict)  # rows of the job's own tables


def published(tenors: Floats, zero: Floats, half_band: Floats, extrapolated: Bools, par_frequency: int) -> Record:
    """Give the columns of a published curve, and refuse one whose rates are absurd."""
    if not (np.abs(zero) < _HIGHEST_RATE).all() or not (np.abs(zero * tenors) < 600).all():
        raise FitError(Government.ABSURD_RATES())
    par = par_yield(TableCurve(tenors, zero), tenors, par_frequency)
    return {
        **curve_columns(tenors, zero, par),
        "floored": False,
        "extrapolated": extrapolated,
        "as_of": None,
        "low": zero - half_band,
        "high": zero + half_band,
        "par_frequency": par_frequency,
    }


def beyond(tenors: Floats, lives: Floats) -> Bools:
    """Tell which published tenors are a quarter or more outside the bonds' lives."""
    return np.asarray((tenors <= lives.min() - QUARTER) | (tenors >= lives.max() + QUARTER))


class Segments:
    """The fits of a sample, whose `rows` say why each is left out. `fit` fills in the public attributes.

    `shared` makes one fit serve all currencies. `merged` makes a bond's trades of one day count as one quote.
    """

    def __init__(
        self,
        rows: pd.DataFrame,
        flows: CashFlows,
        settings: Settings,
        *,
        input_in_doubt: bool,
        merged: bool = True,
        shared: bool = False,
    ) -> None:
        self.rows, self._flows, self._limits = rows, flows, settings[ErrorSettings]
        self._input_in_doubt, self._merged = input_in_doubt, merged
        self.group = [by for by in [settings[GroupSettings].group_by] if by != "none"]
        self.keys = ["period", *(() if shared else ["currency"]), *self.group]
        self.reasons = rows["reason"].to_numpy(dtype=object, copy=True)
        self.by_row = {name: np.full(len(rows), np.nan) for name in ("fitted_yield", "leverage")}
        self.curves: list[Record] = []
        self.records: dict[str, list[Record]] = {
            name: [] for name in ("parameters", "diagnostics", "status", "warnings")
        }

    def errors(self) -> dict[str, Floats]:
        """Give each row's yield, compounded as its error is measured, and that error."""
        observed = compounded(self.rows["continuous_yield"].to_numpy(), self.rows["compounding"].to_numpy())
        return {"observed_yield": observed, "error_bp": (observed - self.by_row["fitted_yield"]) / BP}

    def prices(self) -> Iterator[Prices]:
        """Give each segment's prices, before any bond is left out."""
        quotes = self._quotes[0]
        places: dict[Any, Any] = quotes.table.groupby(self.keys).indices
        return map(quotes.prices.take, places.values())

    def fit(self, method: Callable[[SegmentQuotes], Fitted], runtime: Runtime) -> None:
        """Fit each segment that was asked for, and record why any fails."""
        rows = self.rows
        quotes, quote_of = self._quotes
        ids = quotes.table["isin"].to_numpy()
        wanted = rows[rows["chosen"] & (rows["period"] != "")]
        places: dict[Any, Any] = wanted.groupby(self.keys).indices
        for names, own in runtime.progress(list(places.items()), str(Government.FITTING_CURVES())):
            labels = dict(zip(self.keys, names if isinstance(names, tuple) else [names], strict=True))
            members = wanted.index.to_numpy()[own]
            used = members[quote_of[members] >= 0]
            status = labels | {"trades": len(used), "bonds": len(set(ids[quote_of[used]]))}
            try:
                if not used.size:
                    raise FitError(Government.EVERY_ROW_LEFT_OUT(reason=min(self.reasons[members])))
                with np.errstate(all="ignore"):
                    status |= self._fit_one(method, labels, quotes, used, quote_of[used])
            except (FitError, np.linalg.LinAlgError) as error:
                message = error.message if isinstance(error, FitError) else Government.SINGULAR_SYSTEM()
                status |= {"fitted": False, "message": message, "rmse_bp": np.nan}
                self.reasons[used] = Government.ITS_FIT_FAILED()
            self.records["status"].append(status)

    @cached_property
    def _quotes(self) -> tuple[SegmentQuotes, Ints]:
        """Give all the quotes, in an order that the input's doesn't touch; and each row's place among them, or -1."""
        rows = self.rows
        same = [*self.keys, *({"currency"} - set(self.keys)), "tenor", "isin"]
        ties = [name for name in _TIES if name in rows]
        used = rows[self.reasons == ""].sort_values([*same, *ties])
        starts = ~used.duplicated(same).to_numpy() if self._merged else np.ones(len(used), dtype=bool)
        quote = np.cumsum(starts) - 1
        volume = used["volume"].to_numpy()
        sized = np.bincount(quote, ~((volume > 0) & (volume < 1e30))) == 0
        weights = np.where(sized[quote], volume, 1)
        rates = np.bincount(quote, weights * used["continuous_yield"]) / np.bincount(quote, weights)
        table, quote_of = used[starts], np.full(len(rows), -1)
        quote_of[used.index] = quote
        prices = Prices(self._flows.take(table.index.to_numpy()), rates, table["compounding"].to_numpy())
        return SegmentQuotes(table, prices), quote_of

    def _fit_one(
        self,
        method: Callable[[SegmentQuotes], Fitted],
        labels: Record,
        quotes: SegmentQuotes,
        rows: Ints,
        quote_of: Ints,
    ) -> Record:
        """Fit one segment, leaving out its bonds in distress and then its outliers, and give its status."""
        kept = np.unique(quote_of)
        dropped: list[str] = []
        own, in_distress = quotes.take(kept), []
        if (distress := self._distressed(own)).any():
            in_distress = own.table["isin"][distress].tolist()
            reason = Government.IN_DISTRESS(limit=self._limits.distress_bp)
            self.reasons[rows[np.isin(quote_of, kept[distress])]] = reason
            kept = kept[~distress]
            own = quotes.take(kept)
        while True:
            fitted = method(own)
            errors = own.prices.yields - fitted.yields
            if not np.isfinite(errors**2).all():
                raise FitError(Government.BOND_GETS_NO_YIELD())
            surprise = surprises(errors, fitted.expected, fitted.leverage)
            worst = worst_beyond(errors, surprise, (self._limits.max_error_bp or np.inf) * BP)
            if worst is None:
                break
            dropped.append(own.table["isin"].iloc[worst])
            self.reasons[rows[quote_of == kept[worst]]] = Government.MISSED_THE_CURVE(error=errors[worst] / BP)
            kept = np.delete(kept, worst)
            own = quotes.take(kept)

        stayed = np.isin(quote_of, kept)
        for name, values in {"fitted_yield": fitted.yields, "leverage": fitted.leverage, **fitted.by_quote}.items():
            if name not in self.by_row:
                self.by_row[name] = np.full(len(self.reasons), np.nan)
            self.by_row[name][rows[stayed]] = values[np.searchsorted(kept, quote_of[stayed])]
        dated, rmse = {"as_of": own.table["trade_date"].max()}, {"rmse_bp": root_mean_square(errors) / BP}
        self.curves += [labels | curve | dated for curve in fitted.curves]
        self.records["parameters"] += [labels | row | rmse | dated for row in fitted.parameters]
        self.records["diagnostics"] += [
            labels | row for row in errors_by_band(own.prices.lives, errors, self._limits.hit_bp * BP)
        ]
        for name, more in fitted.tables.items():
            self.records.setdefault(name, []).extend(labels | row for row in more)
        ids = own.table["isin"].to_numpy()
        warnings = [
            *about_distress(in_distress),
            *fitted.warnings,
            *about_errors(ids, errors, surprise, dropped, self._limits),
            *about_curve(fitted.curves[-1], self._limits),
            *self._about_input(own.table),
        ]
        self.records["warnings"] += [
            labels | {"topic": TOPICS[each.kind], "message": each, "minor": False} for each in warnings
        ]
        message = joined(warnings) or Government.CURVE_FITTED()
        counts = {"trades": int(stayed.sum()), "bonds": len(set(ids))}
        return counts | {"fitted": True, "message": message} | rmse

    def _distressed(self, quotes: SegmentQuotes) -> Bools:
        """Find the bonds in distress. A table of yields has none, and each currency has its own level of yields."""
        found, limit = np.zeros(len(quotes.table), dtype=bool), self._limits.distress_bp * BP
        if limit and "bond" in quotes.table:
            currencies = quotes.table["currency"].to_numpy()
            for own in (currencies == currency for currency in set(currencies)):
                found[own] = distressed(quotes.prices.lives[own], quotes.prices.rates[own], limit)
        return found

    def _about_input(self, quotes: pd.DataFrame) -> Iterator[Message]:
        if not self.group and len(issuers := sorted(set(quotes["issuer"].to_numpy()) - {""})) > 1:
            yield Government.SEVERAL_ISSUERS(issuers=listed(issuers, 3))
        if self._input_in_doubt:
            yield Government.INPUT_IN_DOUBT()
