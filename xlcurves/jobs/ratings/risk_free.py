"""The table risk_free: curves, or the government's trades or yields to fit them to."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from xlcurves.curves.given import GivenCurve
from xlcurves.errors import InputError
from xlcurves.fitting.ratings.pooled.method import fit_pooled
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.readers.bonds.tables import for_other_tables
from xlcurves.inputs.readers.curves import read_curves
from xlcurves.inputs.readers.cutoff import without_later_curves, without_later_rows
from xlcurves.inputs.readers.market import read_market
from xlcurves.inputs.readers.yields import holds_yields
from xlcurves.inputs.samples.evidence import outright
from xlcurves.inputs.samples.filters import FilterSettings
from xlcurves.inputs.samples.rated import RatedTrades, has_yield, rated_trades
from xlcurves.inputs.schema.layout import columns_on
from xlcurves.inputs.schema.vocabulary import TRADES
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.notes import Doubt, Note
from xlcurves.jobs.ratings.apart import FEWEST_BONDS, apart_settings, daily_curves, latest_periods, sample_apart
from xlcurves.jobs.trades.yields import priced_by
from xlcurves.market.names import GOVERNMENT
from xlcurves.messages.bonds import Payments
from xlcurves.messages.valuation import Valuations
from xlcurves.runtime import Runtime
from xlcurves.settings import Settings

_EVER = np.datetime64("9999-12-31")


@dataclass(frozen=True, eq=False)
class RiskFree:
    given: tuple[GivenCurve, ...] = ()
    trades: RatedTrades | None = None
    notes: tuple[Note, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.given) or self.trades is not None

    def curves(self, until: np.datetime64 | None, settings: Settings, runtime: Runtime) -> list[GivenCurve]:
        """List the curves up to a date. Trades are fitted in their last period, or with no date in each."""
        if self.trades is None:
            return [curve for curve in self.given if until is None or curve.as_of is None or curve.as_of <= until]
        table, settings = self.trades.trades, apart_settings(settings)
        rows = np.flatnonzero(has_yield(table) & outright(table, until or _EVER, settings[FilterSettings]))
        if not rows.size:
            return []
        sample = sample_apart(self.trades, rows, GOVERNMENT, settings)
        periods = latest_periods(sample, len(rows) if until is None else 1)
        return daily_curves(fit_pooled(sample, periods, settings, runtime), sample)


def read_risk_free(sheets: Mapping[str, Sheet], settings: Settings, until: np.datetime64 | None = None) -> RiskFree:
    """Read the table. Rows after `until` can't sway even the guess of its units."""
    if (sheet := sheets.get("risk_free")) is None or sheet.is_empty:
        return RiskFree()
    reading = settings[ReadingSettings]
    if not _is_of_bonds(sheet, own := for_other_tables(reading, sheet), "events" in sheets):
        sheet = sheet if until is None else without_later_curves(sheet, until, reading)
        return RiskFree(tuple(read_curves(sheet, reading, beside_trades=True).all))
    columns = columns_on(sheet.pages[0], TRADES, own.named_headers)
    day = None if "trade_date" in columns else reading.trade_date or (until.item() if until else None)
    own = replace(own.for_another_file(), trade_date=day)
    sheet = sheet if until is None else without_later_rows(sheet, TRADES, own, until)[0]
    described = (None, None) if "maturity" in columns else (sheets.get("events"), sheets.get("bonds"))
    rated = rated_trades(priced_by(read_market(sheet, *described, own, rated=False), settings), settings, until)
    usable = rated.trades[has_yield(rated.trades)]
    if usable["isin"].nunique() < FEWEST_BONDS:
        raise InputError(Valuations.NO_GOVERNMENT_FIT(table=sheet.name, least=FEWEST_BONDS))
    notes = [Note("risk_free", Valuations.GOVERNMENT_FITTED(table=sheet.name))]
    notes += [note._replace(table="risk_free") for note in rated.notes if note.table == "trades"]
    if len(problems := rated.trades["problem"][rated.trades["problem"] != ""]):
        notes.append(Note("risk_free", Payments.UNUSABLE_ROWS(count=len(problems), fault=problems.iloc[0])))
    doubts = [Doubt("risk_free", note.message) for note in rated.doubts]
    return RiskFree(trades=rated, notes=(*doubts, *notes))


def _is_of_bonds(sheet: Sheet, reading: ReadingSettings, has_events: bool) -> bool:
    has_ids = "isin" in columns_on(sheet.pages[0], TRADES, reading.named_headers)
    return has_ids and not holds_yields(sheet, reading, with_events=has_events)
