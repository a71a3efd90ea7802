"""The market of a valuation: its curves are read, or else fitted to the trades up to its date."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from xlcurves.curves.given import GivenCurve
from xlcurves.errors import InputError
from xlcurves.fitting.ratings.model import CurveSettings, ScreenSettings
from xlcurves.fitting.ratings.validation import ValidationSettings
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.loading.sources import as_sheet
from xlcurves.inputs.readers.curves import read_curves
from xlcurves.inputs.readers.cutoff import without_later_curves
from xlcurves.inputs.readers.fits import read_fitted_spreads, with_fit
from xlcurves.inputs.readers.vendors import is_our_vector
from xlcurves.inputs.readers.which import Curves
from xlcurves.inputs.samples.evidence import notes_on_use, recent_slips, trades_until
from xlcurves.inputs.samples.filters import FilterSettings
from xlcurves.inputs.samples.rated import RatedTrades, over_risk_free
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.bond_words import is_index_name
from xlcurves.inputs.values.conventions import unfixed_kind
from xlcurves.inputs.values.notes import Note, doubts_among
from xlcurves.jobs.ratings.apart import (
    latest_periods,
)
from xlcurves.jobs.ratings.job import fit_periods
from xlcurves.jobs.ratings.sample import takes_risk_free
from xlcurves.jobs.result import Job
from xlcurves.jobs.valuation.classes import Classes
from xlcurves.jobs.valuation.observed import Observed
from xlcurves.jobs.valuation.quotes import quotes_until
from xlcurves.market.curves import CurveSet, currency_of, name_of, rating_of
from xlcurves.market.market import Market
from xlcurves.market.names import GOVERNMENT
from xlcurves.market.trades import Trades
from xlcurves.messages import Text, listed
from xlcurves.messages.valuation import Valuations
from xlcurves.names.keys import currency_key
from xlcurves.runtime import Runtime
from xlcurves.settings import Settings
from xlcurves.valuation.settings import LevelSettings, OptionSettings, ValuationSettings

_PERIODS_FITTED = 3  # a rating with no curve in the latest falls back on an earlier one


@dataclass
class InputNotes:
    """What a job has to say of its inputs. Doubts are the notes that suggest that they were misread."""

    notes: list[Note] = field(default_factory=list)
    doubts: list[Note] = field(default_factory=list)
    no_curves: Text = ""  # why none could be fitted


def with_vector_as_quotes(sheets: Mapping[str, Sheet]) -> Mapping[str, Sheet]:
    """A price vector's own prices, given as the curve, serve as quotes."""
    curve, quotes = sheets.get("curve"), sheets.get("quotes")
    if curve is None or not is_our_vector(curve):
        return sheets
    if quotes is not None and not quotes.is_empty:
        raise InputError(Valuations.BULLETIN_AND_QUOTES(table=curve.name))
    return {name: sheet for name, sheet in sheets.items() if name != "curve"} | {"quotes": curve}


def market_sheets(sheets: Mapping[str, Sheet]) -> dict[str, Sheet]:
    """Keep the tables that have rows."""
    given = {name: sheet for name, sheet in sheets.items() if not sheet.is_empty}
    if not given.keys() & {"curve", "trades", "quotes", "risk_free"}:
        raise InputError(Valuations.NOTHING_TO_VALUE_FROM())
    return given


def market_from(
    sheets: Mapping[str, Sheet], observed: Observed, date: np.datetime64, settings: Settings, runtime: Runtime
) -> tuple[Market, InputNotes]:
    """Make the market of a date, from what was observed up to it and from any tables of a fit."""
    market, input_notes = _as_observed(observed, date, settings, runtime)
    rated, fitted_here = observed.trades and observed.trades.until(date), "curve" not in sheets
    if observed.trades and rated and rated.trades.empty:
        rated, later = None, Valuations.LATER_TRADES(count=len(observed.trades.trades))
        input_notes.no_curves = Valuations.NO_CURVE_FROM_TRADES(date=date, cause=later) if fitted_here else ""
    is_best, bases = settings[ValuationSettings].price_source == "best", market.risk_free or market.index_curves
    classes = Classes(rated, date, settings, runtime) if rated and is_best else None
    if rated and fitted_here:
        if bases and takes_risk_free(settings):
            rated = over_risk_free(replace(rated, notes=(), doubts=()), list(bases))
            input_notes.notes += rated.notes
            input_notes.doubts += rated.doubts
        elif classes and takes_risk_free(settings) and (bases := classes.busy_governments):
            rated = over_risk_free(rated, list(bases))
        sheets = {**_fitted(rated, date, settings, runtime, input_notes), **sheets}
    elif not fitted_here and settings[ScreenSettings].screen_inputs:
        sheets = {**sheets, "curve": without_later_curves(sheets["curve"], date, settings[ReadingSettings])}
    curves = CurveSet(date, fitted_here=fitted_here)
    if sheet := sheets.get("curve"):
        read = read_curves(sheet, None if fitted_here else settings[ReadingSettings], beside_trades=rated is not None)
        input_notes.doubts += [*read.doubts, *_stray(read)]
        input_notes.notes += () if fitted_here else read.notes
        curves = replace(curves, warnings=with_fit(read.all, sheet, sheets.get("warnings")))
    fitted = read_fitted_spreads(sheets, settings[ValidationSettings].min_held_out)
    governments = [market.risk_free, [curve for curve in curves if rating_of(curve) == GOVERNMENT]]
    # A table of curves with no ratings serves every bond, so no class needs a curve of its own.
    if classes and (fitted_here or "rating" in curves.labels):
        apart, spreads, history = classes.fitted(bases)
        curves, fitted, governments = replace(curves, apart=apart), fitted.with_more(spreads), [*governments, history]
        if names := list(map(name_of, apart)):
            input_notes.notes.append(Note("curve", Valuations.FITTED_APART(names=listed(names, 12))))
    curves = replace(
        curves,
        real=_real_currencies(curves, market),
        is_all_real=bool(market.trades and market.trades.names.real.all()),
        governments=_first_of_each_currency(governments),
    )
    return replace(market, curves=curves, fitted=fitted, bases=bases), input_notes


def _as_observed(
    observed: Observed, date: np.datetime64, settings: Settings, runtime: Runtime
) -> tuple[Market, InputNotes]:
    """Make a market of the trades, the quotes and the risk-free curves, which has no other curve yet."""
    options, recent_days = settings[OptionSettings], settings[LevelSettings].evidence_days
    from_curves = settings[ValuationSettings].price_source == "curve"
    # Under a name of their own, since another curve may have the same labels.
    given = observed.risk_free.curves(date, settings, runtime)
    curves = [replace(curve, labels={**curve.labels, "method": "risk_free"}) for curve in given]
    of_indexes = tuple(curve for curve in curves if is_index_name(curve.labels.get("issuer", "")))
    market = Market(
        CurveSet(date),
        index_curves=of_indexes,
        risk_free=tuple(curve for curve in curves if curve not in of_indexes),
        volatility=options.volatility,
        mean_reversion=options.mean_reversion,
    )
    notes, doubts = list(observed.risk_free.notes), list(doubts_among(observed.risk_free.notes))
    if rated := observed.trades:
        trades = trades_until(rated, date, settings[FilterSettings])
        trades = trades.of_one_size() if from_curves else trades
        market = replace(market, trades=trades, slips=recent_slips(rated, date, recent_days))
        notes, doubts = [*rated.notes, *notes_on_use(rated, trades), *notes], [*rated.doubts, *doubts]
    if (rated := observed.risk_free.trades) and not from_curves:
        market = replace(market, government_trades=_as_governments(trades_until(rated, date, settings[FilterSettings])))
    if (
        market.trades
        and not all(map(currency_of, market.risk_free))
        and len(money := set(market.trades.names.currency) - {""}) > 1
    ):
        doubts.append(Note("risk_free", Valuations.GOVERNMENT_WITHOUT_CURRENCY(currencies=listed(sorted(money)))))
    if observed.quotes and from_curves:
        doubts.append(Note("quotes", Valuations.QUOTES_NEED_BEST()))
    elif rated := observed.quotes:
        quotes, official, of_sources = quotes_until(rated, date, settings)
        slips = {**recent_slips(rated, date, settings[LevelSettings].quote_age_days), **market.slips}
        market = replace(market, quotes=quotes, official=official, slips=slips)
        notes, doubts = [*notes, *rated.notes, *of_sources], [*doubts, *rated.doubts, *doubts_among(of_sources)]
    return market, InputNotes(notes, doubts)


def _as_governments(trades: Trades) -> Trades:
    return replace(trades, names=replace(trades.names, paper=np.full(len(trades), GOVERNMENT, dtype=object)))


def _fitted(
    rated: RatedTrades, date: np.datetime64, settings: Settings, runtime: Runtime, input_notes: InputNotes
) -> dict[str, Sheet]:
    """Fit the latest periods, and give the tables as a user would. The pooled model remembers earlier ones itself."""
    periods = latest_periods(rated.sample, 1 if takes_risk_free(settings) else _PERIODS_FITTED)
    fit = fit_periods(rated, periods, settings, runtime)
    if fit.failure:
        input_notes.no_curves = Valuations.NO_CURVE_FROM_TRADES(date=date, cause=fit.failure)
        input_notes.notes.append(Note("curve", input_notes.no_curves))
        return {}
    input_notes.notes.append(
        Note("curve", Valuations.CURVES_WERE_FITTED(method=settings[CurveSettings].method, date=date))
    )
    tables = {"curve": fit.curves, "issuers": fit.issuers, "bond_effects": fit.bond_effects}
    return {name: as_sheet(table, Job.title_of(name)) for name, table in tables.items()}


def _first_of_each_currency(choices: Sequence[Sequence[GivenCurve]]) -> tuple[GivenCurve, ...]:
    """Take each currency's curves from the first list that has any, the oldest first."""
    taken: list[GivenCurve] = []
    for curves in choices:
        known = {currency_key(currency_of(curve)) for curve in taken}
        taken += [curve for curve in curves if known.isdisjoint({"", currency_key(currency_of(curve))})]
    return tuple(sorted(taken, key=lambda curve: (str(curve.as_of or ""), curve.name)))


def _real_currencies(curves: CurveSet, market: Market) -> frozenset[str]:
    """Find the names of real curves: those that the trades of indexed bonds have, and any such as BRL-IPCA."""
    named = {name for name in map(currency_of, curves) if "-" in name and unfixed_kind(name) == "indexed"}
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
