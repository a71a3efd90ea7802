"""What a valuation reads of the market. Its trades may be an exchange's whole file, or a user's bare list."""

import contextlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from xlcurves.arrays import Dates
from xlcurves.errors import InputError
from xlcurves.fitting.ratings.model import ScreenSettings
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.loading.table import Table
from xlcurves.inputs.readers.cutoff import without_rows
from xlcurves.inputs.readers.trade_dates import trade_dates
from xlcurves.inputs.samples.evidence import outright
from xlcurves.inputs.samples.filters import FilterSettings
from xlcurves.inputs.samples.rated import RatedTrades
from xlcurves.inputs.schema.vocabulary import TRADES
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.notes import Note
from xlcurves.jobs.ratings.risk_free import RiskFree, read_risk_free
from xlcurves.jobs.ratings.sample import read_sample
from xlcurves.jobs.valuation.quotes import read_quotes
from xlcurves.messages.valuation import Valuations
from xlcurves.settings import Settings
from xlcurves.valuation.settings import ValuationSettings


@dataclass(frozen=True)
class Observed:
    """The priced trades and quotes, and the risk-free table. The market of any day up to theirs follows from them."""

    trades: RatedTrades | None = None
    quotes: RatedTrades | None = None
    risk_free: RiskFree = field(default_factory=RiskFree)

    def outright(self, until: np.datetime64, filters: FilterSettings) -> list[pd.DataFrame]:
        """Give the trades and the quotes that count up to a day."""
        return [rated.trades[outright(rated.trades, until, filters)] for rated in (self.trades, self.quotes) if rated]

    def days(self, until: np.datetime64, filters: FilterSettings) -> Dates:
        """List the days on which anything traded or was quoted."""
        dates = [table["trade_date"] for table in self.outright(until, filters)]
        return np.unique(np.concatenate(dates)).astype("datetime64[D]")


def read_observed(sheets: Mapping[str, Sheet], date: np.datetime64, settings: Settings) -> Observed:
    trades = read_evidence(sheets, date, settings) if "trades" in sheets else None
    return Observed(trades, read_quotes(sheets, trades, date, settings), read_risk_free(sheets, settings, date))


def read_evidence(sheets: Mapping[str, Sheet], date: np.datetime64, settings: Settings) -> RatedTrades:
    is_best = settings[ValuationSettings].price_source == "best"
    table = Table(sheets["trades"], TRADES, settings[ReadingSettings])
    doubts = []
    try:
        later = trade_dates(table).values > date
    except InputError:
        if not is_best or table.columns & {"trade_date", "settlement_date"} or table.settings.trade_date:
            raise
        later = np.zeros(len(table), dtype=bool)
        settings = settings.with_defaults({"trade_date": settings[ValuationSettings].valuation_date or date.item()})
        doubts.append(Note("trades", Valuations.QUOTES_WITHOUT_DATES()))
    notes = [Note("trades", Valuations.LATER_TRADES(count=int(later.sum())))] if later.any() else []
    if later.any() and not later.all() and settings[ScreenSettings].screen_inputs:
        sheets = {**sheets, "trades": without_rows(sheets["trades"], table, later)}
    if "rating" in table.columns:
        sheets = {name: sheet for name, sheet in sheets.items() if name != "ratings"}
    if is_best:
        read = _completed(sheets, table, date, settings)
    else:
        read = _sample(sheets, settings, rated="curve" not in sheets, until=date)
    return replace(read, notes=(*doubts, *read.notes, *notes), doubts=(*doubts, *read.doubts))


def _completed(sheets: Mapping[str, Sheet], table: Table, date: np.datetime64, settings: Settings) -> RatedTrades:
    """A list of quotes needs no ratings or terms: the holdings then serve as its table of bonds."""
    read = None
    with contextlib.suppress(InputError):
        read = _sample(sheets, settings, rated="curve" not in sheets, until=date)
    lacks_terms = read is None or ("maturity" not in table.columns and (read.trades["bond"] < 0).any())
    if lacks_terms and "bonds" not in sheets and "holdings" in sheets:
        with contextlib.suppress(InputError):
            completed = _sample({**sheets, "bonds": sheets["holdings"]}, settings, rated=False, until=date)
            if read is None or (completed.trades["problem"] == "").sum() > (read.trades["problem"] == "").sum():
                own = (note for note in completed.notes if note.table != "bonds")
                return replace(completed, notes=(*own, Note("trades", Valuations.TERMS_FROM_HOLDINGS())))
    return read or _sample(sheets, settings, rated=False, until=date)


def _sample(sheets: Mapping[str, Sheet], settings: Settings, *, rated: bool, until: np.datetime64) -> RatedTrades:
    """Read the trades, with any dated ratings as more rows of their table of bonds."""
    if ratings := sheets.get("ratings"):
        bonds = sheets.get("bonds", replace(ratings, pages=()))
        sheets = {**sheets, "bonds": replace(bonds, pages=(*bonds.pages, *ratings.pages))}
    return read_sample(sheets, settings, rated=rated, until=until)
