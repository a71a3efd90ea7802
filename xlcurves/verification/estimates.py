"""A pack whose estimator has changed since it was made.

The job runs with the pack's own curves and spreads in place of today's, and all else must follow from them.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from xlcurves.arrays import BP, Floats, first_known
from xlcurves.bonds.yields import continuous
from xlcurves.book.book import Book
from xlcurves.compat.classes import before_classes
from xlcurves.curves.curve import TableCurve, par_yield
from xlcurves.fitting.ratings.model import RATINGS, CurveSettings, RatingCurve, RatingFit, Segment
from xlcurves.fitting.ratings.pooled.prediction import CURVE_ONLY
from xlcurves.fitting.ratings.pooled.settings import PooledSettings
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.jobs.result import Job, Result
from xlcurves.market.market import Market
from xlcurves.messages import Message
from xlcurves.messages.pages.packs import Estimate
from xlcurves.risk.measures import Risk
from xlcurves.settings import Settings
from xlcurves.valuation.appraisal import Appraisal
from xlcurves.verification.saved_pack import SavedPack

_INTERVAL = "spread_bp low_bp high_bp"
_WHOLE = ""
# By job and table: the columns that are estimates themselves, or that rest on one that a pack doesn't store.
_ESTIMATED = {
    "fit": {
        "curves": "floored low high lift_bp bond_range_bp issuer_range_bp",
        "parameters": "b0 b1 b2 b3 l1 l2 rmse_bp floored",
        "anchors": "fitted",
        "issuers": _INTERVAL,
        "effects": _INTERVAL,
        "sector_curves": "floored",
        "rich_cheap": "model_yield difference_bp verdict fair_within_bp",
        "status": "lift_bp",
        "bond_effects": f"{_INTERVAL} own_bp move_bp",
    },
    "validate": {"fair_values": _WHOLE, "scorecard": _WHOLE},
    "value": {
        "values": "estimate_price estimate_yield",
        "exceptions": _WHOLE,
        **dict.fromkeys(["misstatements", "misstatement_totals", "bias"], _WHOLE),
        "gap": _WHOLE,
        **dict.fromkeys(["weights", "price_workings", "evidence_payments"], _WHOLE),
        "diagnostics": "resting extrapolated",
        # The accounts value each earlier month end again, even a signed one.
        **dict.fromkeys(["journal", "postings", "result", "allowance_movement", "history", "corrections"], _WHOLE),
        **dict.fromkeys(["accounts", "account_totals"], "realised_gain"),
    },
}
_ON_OPENING_CURVES = dict.fromkeys(["bridge", "bridge_totals"], "carry curve spread")
_ON_OPENING_VALUES = dict.fromkeys(["bridge", "bridge_totals"], "opening carry curve spread exchange")
_ON_OPENING_VALUES["bridge_totals"] += " exchange_in_profit exchange_in_oci"
_ON_OPENING_VALUES |= dict.fromkeys(["transfers", "level3_movement"], _WHOLE)
_NOT_ESTIMATED_SPREADS = ("none", "holdings", "quote", "recovery", "official")


class StoredEstimates:
    """Called with an estimate's name and today's, as `Runtime.revise` is, it gives the pack's."""

    def __init__(self, pack: SavedPack, inputs: Mapping[str, Sheet], settings: Settings) -> None:
        self._pack, self._command, self._settings = pack, pack.facts["command"], settings
        self._given = {name for name, sheet in inputs.items() if not sheet.is_empty}

    @property
    def _has_pooled_curves(self) -> bool:
        """Those of the anchors method, and of the pooled method's version 1, stay as they were released."""
        is_pooled = self._command == "validate" or self._settings[CurveSettings].method == "pooled"
        return is_pooled and self._settings[PooledSettings].is_daily and "curve" not in self._given

    @property
    def _has_classes(self) -> bool:
        """From then on too, a holding with no terms took those of its trades, whatever other tables had."""
        return self._pack.count_of("estimator", 1) >= 3

    def __bool__(self) -> bool:
        if self._command not in _ESTIMATED or "trades" not in self._given:
            return False
        return self._command != "fit" or self._has_pooled_curves

    def passed_over(self) -> dict[str, list[str]]:
        """By table, the columns that can't be compared. None are listed for a table that can't be at all."""
        tables = _ESTIMATED[self._command]
        if self._command == "value":
            tables = tables | (_ON_OPENING_CURVES if "opening" in self._given else _ON_OPENING_VALUES)
        return {name: columns.split() for name, columns in tables.items()}

    def __call__(self, name: str, today: Any) -> Any:
        if name in ("fit", "predictions") and not self._has_pooled_curves:
            return today
        revisers: dict[str, Callable[[Any], Any]] = {
            "fit": self._fit,
            "predictions": self._predictions,
            "terms": lambda terms: terms if self._has_classes else (),
            "classes": self._classes,
            "spreads": self._spreads,
            "judgements": self._judgements,
            "risk": self._risk,
        }
        return revisers[name](today)

    def _table(self, name: str) -> pd.DataFrame:
        headers, *rows = self._pack.values(Job.title_of(name)) or [[]]
        return pd.DataFrame(rows, columns=pd.Index(headers), dtype=object)

    def _column(self, table: str, column: str, count: int) -> "pd.Series[Any]":
        """Blank wherever the pack lacks it, which the comparison of its tables then reports."""
        return self._table(table).reindex(index=range(count), columns=[column])[column]

    def _fit(self, today: RatingFit) -> RatingFit:
        stored = dict(iter(_named(self._table("curves")).groupby("curve")))
        curves = {
            segment: self._curve(curve, stored[name]) if (name := _name(segment)) in stored else curve
            for segment, curve in today.curves.items()
        }
        tables = dict(today.tables)
        if self._command == "fit" and tables:
            effects = tables["effects"]
            tables["effects"] = effects.assign(spread_bp=_numbers(self._column("effects", "spread_bp", len(effects))))
        return replace(today, curves=curves, tables=tables)

    def _curve(self, today: RatingCurve, stored: pd.DataFrame) -> RatingCurve:
        tenors, rules = today.published.tenors, self._settings[CurveSettings]
        if len(stored) != len(tenors) or not np.isfinite(zero := _numbers(stored["zero"])).all():
            return today
        par = par_yield(TableCurve(tenors, zero), tenors, rules.par_frequency)
        if {"par", "floored"} <= set(stored):  # a par yield that was floored, or kept from falling, is an estimate too
            par = np.where(stored["floored"].astype(bool) | rules.monotonic, _numbers(stored["par"]), par)
        return replace(today, published=replace(today.published, zero=zero, par=par))

    def _predictions(self, today: pd.DataFrame) -> pd.DataFrame:
        """The stored table has a row for each test and trade, in that order."""
        today = today.copy()
        for method, column in (("pooled", "pooled_yield"), (CURVE_ONLY, "curve_only_yield")):
            rows = today[today["method"] == method].sort_values(["test", "input_place"]).index
            predicted = continuous(_numbers(self._column("predictions", column, len(rows))), 1)
            today.loc[rows, "predicted"] = predicted
            if method == "pooled":
                high = continuous(_numbers(self._column("predictions", "high", len(rows))), 1)
                today.loc[rows, "half_width"] = high - predicted
        return today

    def _classes(self, today: tuple[Book, Market]) -> tuple[Book, Market]:
        book, market = today
        if self._has_classes:
            return today
        from_curve = self._column("values", "source", len(book)).isin(["curve", "issuer"]).to_numpy()
        return before_classes(book, market, from_curve)

    def _spreads(self, lots: Floats) -> Floats:
        """Give the stored spreads that were estimates. That of a bond with options is its option-adjusted spread."""
        values = self._table("values").reindex(range(len(lots)), columns=["row", "isin", "spread_bp", "spread_source"])
        options = self._table("options").reindex(columns=["row", "isin", "oas_bp"]).drop_duplicates(["row", "isin"])
        values = values.astype(object).merge(options.astype(object), how="left")
        adjusted, spread = _numbers(values["oas_bp"]), _numbers(values["spread_bp"])
        is_estimate = ~values["spread_source"].isin(_NOT_ESTIMATED_SPREADS)
        return np.where(is_estimate, first_known(adjusted, spread) * BP, np.nan)

    def _judgements(self, today: Appraisal) -> Appraisal:
        """Put in the stored ranges, levels and flags, which a valuation judges from the trades."""

        def stored(*names: str) -> dict[str, Any]:
            return {name: _numbers(self._column("values", name, len(today.book))) for name in names}

        basis = self._column("values", "range_basis", len(today.book)).to_numpy()
        prices = replace(today.prices, **stored("low_price", "high_price", "model_price"), range_basis=basis)
        level, suggested = stored("level", "suggested_level").values()
        levels = replace(today.levels, level=level, suggested=suggested)
        curve = replace(today.evidence.curve, **stored("extrapolated", "floored", "borrowed"))
        return replace(today, prices=prices, levels=levels, evidence=replace(today.evidence, curve=curve))

    def _risk(self, today: Risk) -> Risk:
        """Put in the stored downgrade, since a pack has no curve that no holding took."""
        value, face = (
            _numbers(self._column("risk", name, len(today))) for name in ("downgrade_value", "outstanding_face")
        )
        return replace(today, shocks=replace(today.shocks, downgrade=100 * value / np.where(face == 0, 1, face)))

    def distances(self, today: Result) -> Iterator[Message]:
        """How far today's estimates lie from the pack's."""
        if self._command == "validate":
            fresh = today.table("predictions")
            stored = _numbers(self._column("predictions", "pooled_yield", len(fresh)))
            yield from _distance(Estimate.PREDICTIONS_LIE, (fresh["pooled_yield"] - stored) / BP, fresh["isin"])
            return
        fresh, saved = _named(today.table("curves")), _named(self._table("curves"))
        if self._has_pooled_curves:
            both = fresh.merge(saved.assign(tenor=_numbers(saved["tenor"])), on=["curve", "tenor"])
            yield from _distance(Estimate.CURVES_LIE, (both["zero_x"] - _numbers(both["zero_y"])) / BP, both["curve"])
        if self._command == "value":
            fresh = today.table("values")
            stored = _numbers(self._column("values", "clean_price", len(fresh)))
            yield from _distance(Estimate.PRICES_LIE, fresh["clean_price"] - stored, fresh["isin"])
            levels = _numbers(self._column("values", "suggested_level", len(fresh)))
            if moved := int((np.abs(fresh["suggested_level"] - levels) > 0).sum()):
                yield Estimate.LEVELS_DIFFER(count=moved)


def _distance(kind: Estimate, gaps: "pd.Series[float]", names: "pd.Series[str]") -> Iterator[Message]:
    if len(sizes := gaps.abs().dropna()):
        yield kind(median=sizes.median(), most=sizes.max(), name=names[sizes.index].iloc[sizes.argmax()])


def _numbers(column: "pd.Series[Any]") -> Floats:
    return pd.to_numeric(column, errors="coerce").to_numpy(dtype=float)


def _name(segment: Segment) -> str:
    return " ".join(filter(None, [segment.period, segment.currency, RATINGS[segment.rating]]))


def _named(curves: pd.DataFrame) -> pd.DataFrame:
    """A fit's curves, with their names as a valuation gives them."""
    if "curve" not in curves:
        labels = curves.reindex(columns=list(Segment._fields)).astype(object).to_numpy().tolist()
        curves = curves.assign(
            curve=[" ".join(label for label in row if isinstance(label, str) and label) for row in labels]
        )
    return curves.reindex(columns=list(dict.fromkeys([*curves, "tenor", "zero"])))
