"""What holdings are valued from: curves, issuers' spreads, held-out errors and trades."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from xlcurves.arrays import Objects
from xlcurves.curves.given import GivenCurve
from xlcurves.errors import InputError
from xlcurves.fitting.ratings.model import CurveSettings, ScreenSettings
from xlcurves.fitting.ratings.pooled.settings import PooledSettings
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.loading.sources import as_sheet
from xlcurves.inputs.readers.curves import read_curves
from xlcurves.inputs.readers.cutoff import without_later_curves
from xlcurves.inputs.readers.outputs import read_output
from xlcurves.inputs.readers.traded_kinds import OWN_PRICE_ONLY
from xlcurves.inputs.readers.which import Curves
from xlcurves.inputs.samples.filters import FilterSettings, names_any, of_kind
from xlcurves.inputs.samples.rated import RatedTrades
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.notes import Note
from xlcurves.jobs.ratings.job import fit_periods
from xlcurves.jobs.result import Job
from xlcurves.jobs.valuation.fits import with_fit
from xlcurves.jobs.valuation.quotes import read_evidence
from xlcurves.messages import Text, code_of, listed
from xlcurves.messages.ratings import RatingFits
from xlcurves.messages.valuation import Valuations
from xlcurves.names.keys import id_key, same_name
from xlcurves.runtime import Runtime
from xlcurves.settings import Settings

_PERIODS_FITTED = 3  # a rating with no curve in the latest falls back on an earlier one


@dataclass(frozen=True)
class Sources:
    curves: Mapping[GivenCurve, Objects | None]  # each with its fit's warnings, by tenor
    issuers: pd.DataFrame | None
    errors: pd.DataFrame | None
    bond_effects: pd.DataFrame | None
    # Outright and priced, up to the valuation date, oldest first; with key, currency_key, age_days, and `place`
    # among the rows of `rated`.
    trades: pd.DataFrame | None
    rated: RatedTrades | None
    failure: Text  # why no curve could be fitted
    notes: tuple[Note, ...]
    doubts: tuple[Note, ...]
    # Like `trades`: those that have a price, but no yield that a curve could use.
    own_prices: pd.DataFrame | None = None
    risk_free: Sequence[GivenCurve] = ()
    fitted_here: bool = False


def read_sources(
    sheets: Mapping[str, Sheet], date: np.datetime64, settings: Settings, runtime: Runtime, *, floats: bool = False
) -> Sources:
    """`floats` says that some holdings do, and may be projected on a risk-free curve."""
    given = {name: sheet for name, sheet in sheets.items() if not sheet.is_empty}
    if "curve" not in given and "trades" not in given:
        raise InputError(Valuations.NOTHING_TO_VALUE_FROM())
    rated = read_evidence(given, date, settings) if "trades" in given else None
    return sources_from(given, rated, date, settings, runtime, floats=floats)


def sources_from(
    given: Mapping[str, Sheet],
    rated: RatedTrades | None,
    date: np.datetime64,
    settings: Settings,
    runtime: Runtime,
    *,
    floats: bool = False,
) -> Sources:
    """With no curve, curves are fitted to the trades up to the valuation date."""
    trades, own_prices = _evidence(rated, date, settings[FilterSettings]) if rated else (None, None)
    used = 0 if trades is None or own_prices is None else len(trades) + int(own_prices["discount_margin"].count())
    notes = [*rated.notes, *_unused(rated.trades, used)] if rated else []
    doubts = list(rated.doubts if rated else ())
    failure: Text = ""
    fitted_here = "curve" not in given
    if rated and fitted_here:
        fit = fit_periods(rated, _periods_to_fit(rated, settings), settings, runtime)
        if fit.failure:
            failure = Valuations.NO_CURVE_FROM_TRADES(date=date, cause=fit.failure)
            notes.append(Note("curve", failure))
        else:
            tables = {"curve": fit.curves, "issuers": fit.issuers, "bond_effects": fit.bond_effects}
            given = {name: as_sheet(table, Job.title_of(name)) for name, table in tables.items()} | dict(given)
            notes.append(Note("curve", Valuations.CURVES_WERE_FITTED(method=settings[CurveSettings].method, date=date)))
    elif settings[ScreenSettings].screen_inputs:
        given = {**given, "curve": without_later_curves(given["curve"], date, settings[ReadingSettings])}
    curves: Mapping[GivenCurve, Objects | None] = {}
    if "curve" in given:
        read = read_curves(
            given["curve"], None if fitted_here else settings[ReadingSettings], beside_trades=rated is not None
        )
        curves = with_fit(read.all, given["curve"], given.get("warnings"))
        doubts += [*read.doubts, *_stray(read)]
        notes += () if fitted_here else read.notes
    issuers, errors, effects = (
        read_table(given[name]) if name in given else None for name, read_table in _READERS.items()
    )
    risk_free = []
    if floats and "risk_free" in given:
        listed_curves = read_curves(given["risk_free"], settings[ReadingSettings], beside_trades=True).all
        # Under a name of their own, since another curve may have the same labels.
        risk_free = [replace(curve, labels={**curve.labels, "method": "risk_free"}) for curve in listed_curves]
        notes, doubts = (
            [note for note in each if code_of(note.message) != RatingFits.RISK_FREE_UNUSED.code]
            for each in (notes, doubts)
        )
    return Sources(
        curves,
        issuers,
        errors,
        effects,
        trades,
        rated,
        failure,
        tuple(notes),
        tuple(doubts),
        own_prices,
        risk_free,
        fitted_here,
    )


def _periods_to_fit(rated: RatedTrades, settings: Settings) -> set[str]:
    """The pooled model remembers its earlier periods by itself."""
    remembers = settings[CurveSettings].method == "pooled" and settings[PooledSettings].pooled_version > 1
    recent = rated.sample.trades[["currency", "period"]].drop_duplicates().sort_values("period")
    return set(recent.groupby("currency").tail(1 if remembers else _PERIODS_FITTED)["period"])


def _stray(curves: Curves) -> list[Note]:
    """A mistyped name takes a row from its curve, and makes a curve of one point."""
    sizes = {curve.name: len(curve.columns.get("tenor", ())) for curve in curves.all}
    if (lone := sorted(name for name, size in sizes.items() if size == 1)) and max(sizes.values()) > 1:
        return [Note("curve", Valuations.LONE_TENOR(names=listed(lone)))]
    return []


def _issuers(sheet: Sheet) -> pd.DataFrame:
    text, numbers = ["period", "currency", "rating", "issuer"], ["spread_bp", "low_bp", "high_bp"]
    source = Valuations.SOURCE_OF_ISSUERS()
    table = read_output(sheet, source, ["issuer", "spread_bp"], text, numbers)
    if (table["issuer"] == "").any():
        raise InputError(Valuations.SPREAD_WITHOUT_ISSUER(table=sheet.name))
    return table


def _errors(sheet: Sheet) -> pd.DataFrame:
    text = ["test", "currency", "rating", "method"]
    return read_output(sheet, Valuations.SOURCE_OF_ERRORS(), [*text, "p90_bp"], text, ["p90_bp", "bonds"])


def _bond_effects(sheet: Sheet) -> pd.DataFrame:
    text, numbers = ["period", "currency", "rating", "isin"], ["spread_bp", "low_bp", "high_bp", "move_bp"]
    source, needed = Valuations.SOURCE_OF_BOND_EFFECTS(), [*text, *numbers]
    return read_output(sheet, source, needed, [*text, "issuer"], [*numbers, "own_bp", "tenor"], ["last_trade"])


_READERS = {"issuers": _issuers, "errors": _errors, "bond_effects": _bond_effects}


def _evidence(rated: RatedTrades, date: np.datetime64, filters: FilterSettings) -> tuple[pd.DataFrame, pd.DataFrame]:
    trades = rated.trades.assign(place=np.arange(len(rated.trades)))
    repo = names_any(trades["market"], filters.exclude_markets) | names_any(
        trades["instrument"], filters.exclude_markets
    )
    trades = trades[(trades["slip"] == "") & ~repo & (trades["trade_date"] <= date)]
    trades = trades.assign(
        key=trades["isin"].map({isin: id_key(isin) for isin in trades["isin"].unique()}).astype(object),
        currency_key=currency_keys(trades),
        curve_currency=trades["currency"],
        currency=trades["money"],
        age_days=(date - trades["trade_date"]).dt.days,
    )
    trades = trades.sort_values(["trade_date", "key", "continuous_yield", "clean_price"], ignore_index=True)
    sound = (trades["problem"] == "") & (trades["excluded"] == "")
    others = trades[~sound & ((trades["clean_price"] > 0) | (trades["dirty_price"] > 0))]
    others = others[(others["excluded"] == "") | of_kind(others["excluded"], *OWN_PRICE_ONLY)]
    return trades[sound].reset_index(drop=True), others


def _unused(trades: pd.DataFrame, used: int) -> list[Note]:
    notes = []
    if len(unpriced := trades["problem"][(trades["problem"] != "") & trades["discount_margin"].isna()]):
        notes.append(Valuations.UNPRICED_EVIDENCE(count=len(unpriced), first=unpriced.iloc[0]))
    notes.append(Valuations.EVIDENCE_COUNT(used=used, count=len(trades)))
    return [Note("trades", note) for note in notes]


def currency_keys(table: pd.DataFrame) -> "pd.Series[str]":
    return table["currency"].map({name: same_name("currency", name) for name in table["currency"].unique()})
