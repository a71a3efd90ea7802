"""Fits each date, currency and group alone, so that a bad one never stops the others, and gathers the tables."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from xlcurves.arrays import BP, Bools, Floats, Ints
from xlcurves.bonds.yields import compounded
from xlcurves.curves.curve import QUARTER, TableCurve, par_yield
from xlcurves.fitting.government.diagnostics import errors_by_band, root_mean_square
from xlcurves.fitting.government.outliers import distressed, surprises, worst_beyond
from xlcurves.fitting.government.prices import FitError, Prices
from xlcurves.fitting.ratings.model import RATINGS
from xlcurves.jobs.curve_tables import curve_columns, stack
from xlcurves.jobs.government.sample import CurveSample
from xlcurves.jobs.government.settings import ErrorSettings, GroupSettings
from xlcurves.jobs.government.warnings import TOPICS, about_curve, about_distress, about_errors
from xlcurves.jobs.result import Result, notes_table
from xlcurves.messages import Message, Text, joined, listed
from xlcurves.messages.government import Government
from xlcurves.runtime import Runtime
from xlcurves.settings import Settings

Columns: TypeAlias = dict[str, Any]

_HIGHEST_RATE = 20  # continuous; beyond it a discount factor is no number
_CURVE_HEADERS = ["tenor", "zero", "par", "discount", "forward", "extrapolated", "as_of"]
_SHOWN = ["row", "isin", "tenor", "accrued", "dirty_price", "effective_yield", "nominal_yield"]
_TIES = ["continuous_yield", "volume", "settlement_date", "trade_date", "market", "bid_ask"]
_CONTEXT = ["trade_date", "settlement_date", "clean_price", "volume"]


class SegmentQuotes(NamedTuple):
    """What one fit is given. The table has the sample's columns, and its index is the place among its rows."""

    table: pd.DataFrame
    prices: Prices

    def take(self, places: Ints) -> "SegmentQuotes":
        is_run = len(places) and (np.diff(places) == 1).all()  # pandas is far quicker to take a slice
        table = self.table.iloc[places[0] : places[-1] + 1] if is_run else self.table.iloc[places]
        return SegmentQuotes(table, self.prices.take(places))

    def require(self, count: int, method: Text, advice: Text = "") -> None:
        if (bonds := len(set(self.table["isin"].to_numpy()))) < count:
            raise FitError(Government.TOO_FEW_BONDS(method=method, needed=count, count=bonds, advice=advice))


@dataclass(frozen=True)
class Fitted:
    """Curves and parameters may each have labels of their own, which then replace those of the segment."""

    curves: Sequence[Columns]  # the last is the one that warnings are about
    parameters: Sequence[Columns]
    yields: Floats  # the curve's, for each quote
    leverage: Floats
    warnings: Sequence[Message] = ()
    expected: Floats | float = 1.0  # the relative size of each quote's error
    by_quote: Mapping[str, Any] = field(default_factory=dict)  # more columns for the trades table
    tables: Mapping[str, Sequence[Columns]] = field(default_factory=dict)  # rows of the job's own tables


class GovernmentCurves(Result):
    """What the results of these jobs share."""

    def headline(self) -> str:
        status, used = self._tables["status"], self._tables["trades"]["used"]
        fitted = status["fitted"]
        wary = (fitted & (status["code"] != Government.CURVE_FITTED.code)).sum()
        rows = Government.ROWS_USED(used=used.sum(), count=len(used))
        return str(Government.FITS_HEADLINE(count=fitted.sum(), rows=rows, wary=wary, failed=(~fitted).sum()))


def published(tenors: Floats, zero: Floats, half_band: Floats, extrapolated: Bools, par_frequency: int) -> Columns:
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
    """The published tenors that are a quarter or more outside the bonds' lives."""
    return np.asarray((tenors <= lives.min() - QUARTER) | (tenors >= lives.max() + QUARTER))


def in_order(table: pd.DataFrame, keys: Sequence[str]) -> pd.DataFrame:
    """Ratings go from the best down."""
    places = {rating: str(at) for at, rating in enumerate(RATINGS)}
    order = table.sort_values(
        list(keys), kind="stable", key=lambda names: names.replace(places) if names.name == "rating" else names
    )
    return order.reset_index(drop=True)


class Segments:
    """`shared` makes one fit serve all currencies. `merged` makes a bond's trades of one day count as one quote."""

    def __init__(self, sample: CurveSample, settings: Settings, *, merged: bool = True, shared: bool = False) -> None:
        self._sample, self._limits, self._merged = sample, settings[ErrorSettings], merged
        self._group = [by for by in [settings[GroupSettings].group_by] if by != "none"]
        self.keys = ["period", *(() if shared else ["currency"]), *self._group]
        self._reasons = sample.rows["reason"].to_numpy(dtype=object, copy=True)
        self._by_row = {name: np.full(len(sample.rows), np.nan) for name in ("fitted_yield", "leverage")}
        self._curves: list[Columns] = []
        self._lists: dict[str, list[Columns]] = {
            name: [] for name in ("parameters", "diagnostics", "status", "warnings")
        }

    def prices(self) -> Iterator[Prices]:
        """Each segment's, before any bond is left out."""
        quotes = self._quotes[0]
        places: dict[Any, Any] = quotes.table.groupby(self.keys).indices
        return map(quotes.prices.take, places.values())

    def fit(self, method: Callable[[SegmentQuotes], Fitted], runtime: Runtime) -> dict[str, pd.DataFrame]:
        rows = self._sample.rows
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
                    raise FitError(Government.EVERY_ROW_LEFT_OUT(reason=min(self._reasons[members])))
                with np.errstate(all="ignore"):
                    status |= self._fit_one(method, labels, quotes, used, quote_of[used])
            except (FitError, np.linalg.LinAlgError) as error:
                message = error.message if isinstance(error, FitError) else Government.SINGULAR_SYSTEM()
                status |= {"fitted": False, "message": message}
                self._reasons[used] = Government.ITS_FIT_FAILED()
            self._lists["status"].append(status)
        return self._tables()

    @cached_property
    def _quotes(self) -> tuple[SegmentQuotes, Ints]:
        """All the quotes, in an order that the input's doesn't touch; and each row's place among them, or -1."""
        rows = self._sample.rows
        same = [*self.keys, *({"currency"} - set(self.keys)), "tenor", "isin"]
        ties = [name for name in _TIES if name in rows]
        used = rows[self._reasons == ""].sort_values([*same, *ties])
        starts = ~used.duplicated(same).to_numpy() if self._merged else np.ones(len(used), dtype=bool)
        quote = np.cumsum(starts) - 1
        volume = used["volume"].to_numpy()
        sized = np.bincount(quote, ~((volume > 0) & (volume < 1e30))) == 0
        weights = np.where(sized[quote], volume, 1)
        rates = np.bincount(quote, weights * used["continuous_yield"]) / np.bincount(quote, weights)
        table, quote_of = used[starts], np.full(len(rows), -1)
        quote_of[used.index] = quote
        prices = Prices(self._sample.flows.take(table.index.to_numpy()), rates, table["compounding"].to_numpy())
        return SegmentQuotes(table, prices), quote_of

    def _fit_one(
        self,
        method: Callable[[SegmentQuotes], Fitted],
        labels: Columns,
        quotes: SegmentQuotes,
        rows: Ints,
        quote_of: Ints,
    ) -> Columns:
        kept = np.unique(quote_of)
        dropped: list[str] = []
        own, stricken = quotes.take(kept), []
        if (distress := self._distressed(own)).any():
            stricken = own.table["isin"][distress].tolist()
            reason = Government.IN_DISTRESS(limit=self._limits.distress_bp)
            self._reasons[rows[np.isin(quote_of, kept[distress])]] = reason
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
            self._reasons[rows[quote_of == kept[worst]]] = Government.MISSED_THE_CURVE(error=errors[worst] / BP)
            kept = np.delete(kept, worst)
            own = quotes.take(kept)

        stayed = np.isin(quote_of, kept)
        for name, values in {"fitted_yield": fitted.yields, "leverage": fitted.leverage, **fitted.by_quote}.items():
            if name not in self._by_row:
                self._by_row[name] = np.full(len(self._reasons), np.nan)
            self._by_row[name][rows[stayed]] = values[np.searchsorted(kept, quote_of[stayed])]
        dated, rmse = {"as_of": own.table["trade_date"].max()}, {"rmse_bp": root_mean_square(errors) / BP}
        self._curves += [labels | curve | dated for curve in fitted.curves]
        self._lists["parameters"] += [labels | row | rmse | dated for row in fitted.parameters]
        self._lists["diagnostics"] += [
            labels | row for row in errors_by_band(own.prices.lives, errors, self._limits.hit_bp * BP)
        ]
        for name, more in fitted.tables.items():
            self._lists.setdefault(name, []).extend(labels | row for row in more)
        ids = own.table["isin"].to_numpy()
        warnings = [
            *about_distress(stricken),
            *fitted.warnings,
            *about_errors(ids, errors, surprise, dropped, self._limits),
            *about_curve(fitted.curves[-1], self._limits),
            *self._about_input(own.table),
        ]
        self._lists["warnings"] += [
            labels | {"topic": TOPICS[each.kind], "message": each, "minor": False} for each in warnings
        ]
        message = joined(warnings) or Government.CURVE_FITTED()
        counts = {"trades": int(stayed.sum()), "bonds": len(set(ids))}
        return counts | {"fitted": True, "message": message} | rmse

    def _distressed(self, quotes: SegmentQuotes) -> Bools:
        """A table of yields has no bonds, and each currency has its own level of yields."""
        found, limit = np.zeros(len(quotes.table), dtype=bool), self._limits.distress_bp * BP
        if limit and "bond" in quotes.table:
            currencies = quotes.table["currency"].to_numpy()
            for own in (currencies == currency for currency in set(currencies)):
                found[own] = distressed(quotes.prices.lives[own], quotes.prices.rates[own], limit)
        return found

    def _about_input(self, quotes: pd.DataFrame) -> Iterator[Message]:
        if not self._group and len(issuers := sorted(set(quotes["issuer"].to_numpy()) - {""})) > 1:
            yield Government.SEVERAL_ISSUERS(issuers=listed(issuers, 3))
        if self._sample.doubts:
            yield Government.INPUT_IN_DOUBT()

    def _tables(self) -> dict[str, pd.DataFrame]:
        keys = ["period", "currency", *self._group]
        headers = {
            "status": ["trades", "bonds", "fitted", "message", "rmse_bp"],
            "warnings": ["topic", "message", "minor"],
        }
        tables = {}
        for name, rows in self._lists.items():
            columns = [*self.keys, *headers.get(name, rows[0] if rows else [])]
            tables[name] = in_order(pd.DataFrame(rows, columns=list(dict.fromkeys(columns))), self.keys)
        curves = stack(self._curves, [*keys, *_CURVE_HEADERS])
        curves = in_order(curves[[*keys, *curves.columns.drop(keys)]], keys).astype({"as_of": "datetime64[s]"})
        tables["status"] = tables["status"].astype({"fitted": bool})
        return {"curves": curves, **tables, "trades": self._trades(keys), "notes": notes_table(self._sample.notes)}

    def _trades(self, keys: list[str]) -> pd.DataFrame:
        rows = self._sample.rows
        observed = compounded(rows["continuous_yield"].to_numpy(), rows["compounding"].to_numpy())
        fitted, by_row = self._by_row["fitted_yield"], self._by_row
        table = rows[[name for name in _SHOWN if name in rows]].assign(
            used=self._reasons == "",
            reason=self._reasons,
            observed_yield=observed,
            fitted_yield=fitted,
            error_bp=(observed - fitted) / BP,
            **{name: column for name, column in by_row.items() if name != "fitted_yield"},
        )
        context = [name for name in (*_CONTEXT, "market_kind") if name in rows and rows[name].notna().any()]
        table = table.join(rows[[*keys, *context, *(["sheet"] if rows["sheet"].nunique() > 1 else [])]])
        return table.replace([np.inf, -np.inf], np.nan)


def why_nothing(tables: Mapping[str, pd.DataFrame]) -> Text:
    """ "" if there is a curve."""
    status, trades = tables["status"], tables["trades"]
    if status["fitted"].any():
        return ""
    if status.empty:
        first = trades.iloc[0]
        return Government.NO_ROW_TO_FIT(row=first["row"], reason=first["reason"])
    fullest = status.sort_values("bonds", kind="stable").iloc[-1]
    name = " ".join(filter(None, fullest[: list(status).index("trades")]))
    return Government.NO_CURVE_FITTED(name=name, message=fullest["message"])
