"""The market of a valuation: its curves are read, or else fitted to the trades up to its date."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from xlcurves.errors import InputError
from xlcurves.fitting.ratings.model import CurveSettings, ScreenSettings
from xlcurves.fitting.ratings.pooled.settings import PooledSettings
from xlcurves.fitting.ratings.validation import ValidationSettings
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.loading.sources import as_sheet
from xlcurves.inputs.readers.curves import read_curves
from xlcurves.inputs.readers.cutoff import without_later_curves
from xlcurves.inputs.readers.fits import read_fitted_spreads, with_fit
from xlcurves.inputs.readers.which import Curves
from xlcurves.inputs.samples.evidence import notes_on_use, recent_slips, trades_until
from xlcurves.inputs.samples.filters import FilterSettings
from xlcurves.inputs.samples.rated import RatedTrades
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.bond_words import is_index_name
from xlcurves.inputs.values.conventions import unfixed_kind
from xlcurves.inputs.values.notes import Note
from xlcurves.jobs.ratings.job import fit_periods
from xlcurves.jobs.result import Job
from xlcurves.jobs.valuation.quotes import read_evidence
from xlcurves.market.curves import CurveSet, currency_of
from xlcurves.market.market import Market
from xlcurves.messages import Text, code_of, listed
from xlcurves.messages.ratings import RatingFits
from xlcurves.messages.valuation import Valuations
from xlcurves.runtime import Runtime
from xlcurves.settings import Settings
from xlcurves.valuation.settings import LevelSettings, OptionSettings

_PERIODS_FITTED = 3  # a rating with no curve in the latest falls back on an earlier one


@dataclass
class InputNotes:
    """What a job has to say of its inputs. Doubts are the notes that suggest that they were misread."""

    notes: list[Note] = field(default_factory=list)
    doubts: list[Note] = field(default_factory=list)
    no_curves: Text = ""  # why none could be fitted


def read_market(
    sheets: Mapping[str, Sheet], date: np.datetime64, settings: Settings, runtime: Runtime, *, projects: bool
) -> tuple[Market, InputNotes]:
    """Read all that is known on a date. `projects` says that some payments follow an index, and need its curve."""
    if "curve" not in sheets and "trades" not in sheets:
        raise InputError(Valuations.NOTHING_TO_VALUE_FROM())
    rated = read_evidence(sheets, date, settings) if "trades" in sheets else None
    market, input_notes = market_from(sheets, rated, date, settings, runtime)
    if not projects or "risk_free" not in sheets:
        return market, input_notes
    given = read_curves(sheets["risk_free"], settings[ReadingSettings], beside_trades=True).all
    # Under a name of their own, since another curve may have the same labels.
    curves = [replace(curve, labels={**curve.labels, "method": "risk_free"}) for curve in given]
    of_indexes = tuple(curve for curve in curves if is_index_name(curve.labels.get("issuer", "")))
    for notes in (input_notes.notes, input_notes.doubts):
        notes[:] = [note for note in notes if code_of(note.message) != RatingFits.RISK_FREE_UNUSED.code]
    risk_free = tuple(curve for curve in curves if curve not in of_indexes)
    return replace(market, index_curves=of_indexes, risk_free=risk_free), input_notes


def market_from(
    sheets: Mapping[str, Sheet], rated: RatedTrades | None, date: np.datetime64, settings: Settings, runtime: Runtime
) -> tuple[Market, InputNotes]:
    """Make a market from priced trades and from any tables of a fit."""
    options, input_notes, fitted_here = settings[OptionSettings], InputNotes(), "curve" not in sheets
    market = Market(CurveSet(date), volatility=options.volatility, mean_reversion=options.mean_reversion)
    if rated:
        trades = trades_until(rated, date, settings[FilterSettings])
        market = replace(market, trades=trades, slips=recent_slips(rated, date, settings[LevelSettings].evidence_days))
        input_notes = InputNotes([*rated.notes, *notes_on_use(rated, trades)], list(rated.doubts))
    if rated and fitted_here:
        sheets = {**_fitted(rated, date, settings, runtime, input_notes), **sheets}
    elif settings[ScreenSettings].screen_inputs:
        sheets = {**sheets, "curve": without_later_curves(sheets["curve"], date, settings[ReadingSettings])}
    if sheet := sheets.get("curve"):
        read = read_curves(sheet, None if fitted_here else settings[ReadingSettings], beside_trades=rated is not None)
        input_notes.doubts += [*read.doubts, *_stray(read)]
        input_notes.notes += () if fitted_here else read.notes
        warnings = with_fit(read.all, sheet, sheets.get("warnings"))
        market = replace(market, curves=CurveSet(date, warnings, _real_currencies(read, market), fitted_here))
    return replace(market, fitted=read_fitted_spreads(sheets, settings[ValidationSettings].min_held_out)), input_notes


def _fitted(
    rated: RatedTrades, date: np.datetime64, settings: Settings, runtime: Runtime, input_notes: InputNotes
) -> dict[str, Sheet]:
    """Fit the latest periods, and give the tables as a user would. The pooled model remembers earlier ones itself."""
    method = settings[CurveSettings].method
    remembers = method == "pooled" and settings[PooledSettings].is_daily
    periods = rated.sample.trades[["currency", "period"]].drop_duplicates().sort_values("period")
    latest = set(periods.groupby("currency").tail(1 if remembers else _PERIODS_FITTED)["period"])
    fit = fit_periods(rated, latest, settings, runtime)
    if fit.failure:
        input_notes.no_curves = Valuations.NO_CURVE_FROM_TRADES(date=date, cause=fit.failure)
        input_notes.notes.append(Note("curve", input_notes.no_curves))
        return {}
    input_notes.notes.append(Note("curve", Valuations.CURVES_WERE_FITTED(method=method, date=date)))
    tables = {"curve": fit.curves, "issuers": fit.issuers, "bond_effects": fit.bond_effects}
    return {name: as_sheet(table, Job.title_of(name)) for name, table in tables.items()}


def _real_currencies(curves: Curves, market: Market) -> frozenset[str]:
    """Find the names of real curves: those that the trades of indexed bonds have, and any such as BRL-IPCA."""
    named = {name for name in map(currency_of, curves.all) if "-" in name and unfixed_kind(name) == "indexed"}
    if market.trades is None:
        return frozenset(named)
    return frozenset(
        [*named, *market.trades.names.take(market.trades.names.real & market.trades.has_yield).curve_currency]
    )


def _stray(curves: Curves) -> list[Note]:
    """Warn of a curve of one point, as a mistyped name makes when it takes a row from its own curve."""
    sizes = {curve.name: len(curve.columns.get("tenor", ())) for curve in curves.all}
    if (lone := sorted(name for name, size in sizes.items() if size == 1)) and max(sizes.values()) > 1:
        return [Note("curve", Valuations.LONE_TENOR(names=listed(lone)))]
    return []
