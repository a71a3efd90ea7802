"""Each trade's yield, by the conventions that its table shows, with warnings of any that it contradicts."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from xlcurves.arrays import Objects
from xlcurves.bonds.flows import CashFlows
from xlcurves.columns.fits import PRICED_TRADES
from xlcurves.fitting.ratings.model import CurveSettings
from xlcurves.inputs.guesses.clean_or_dirty import prices_are_dirty
from xlcurves.inputs.guesses.conventions import Trials
from xlcurves.inputs.guesses.yield_checks import yield_warnings
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.readers.market import TradeBook, read_market
from xlcurves.inputs.samples.filters import FilterSettings, reasons_left_out
from xlcurves.inputs.samples.priced import PricedMarket
from xlcurves.inputs.samples.pricing import PricedTrades, Pricing
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.notes import Doubt
from xlcurves.jobs.result import in_words, with_codes
from xlcurves.settings import Settings


def _as_read(market: TradeBook) -> tuple[pd.DataFrame, CashFlows]:
    priced = Pricing(market).priced()
    return priced.trades, priced.flows


def price_trades(market: TradeBook) -> PricedTrades:
    """Price each trade, with its prices read as dirty if the table shows that they are."""
    # An absurd price or yield overflows on its way to being reported as that trade's problem.
    with np.errstate(over="ignore", invalid="ignore", divide="ignore"):
        trials = Trials.of(market, _as_read)
        is_dirty, notes = prices_are_dirty(market, trials, _as_read)
        if is_dirty:
            market = market.with_dirty_prices()
            trials = Trials.of(market, _as_read)
        found = trials.explanation() if trials else None
        pricing = Pricing(market)
        priced = pricing.priced()
        notes += [found] if found else []
        notes += yield_warnings(
            market, priced.trades, pricing.positions, pricing.given_accrued, explained=isinstance(found, Doubt)
        )
    return replace(priced, notes=(*priced.notes, *notes))


def priced_for_curves(market: TradeBook, span: str, par_frequency: int) -> PricedMarket:
    """Price the trades, and put each in its period."""
    priced = price_trades(market)
    notes = (*priced.notes, *market.notes)
    return PricedMarket(market, priced.trades, priced.flows, notes).for_curves(span, par_frequency)


def read_priced(sheets: Mapping[str, Sheet], settings: Settings, *, rated: bool) -> PricedMarket:
    """Read and price the trades of a job on rating curves. `rated` requires a rating column."""
    tables = sheets["trades"], sheets.get("events"), sheets.get("bonds")
    indexes, holdings = sheets.get("indexes"), sheets.get("holdings")
    market = read_market(*tables, settings[ReadingSettings], rated=rated, indexes=indexes, holdings=holdings)
    return priced_by(market, settings)


def priced_by(market: TradeBook, settings: Settings) -> PricedMarket:
    return priced_for_curves(market, settings[CurveSettings].period, settings[CurveSettings].par_frequency)


def yields_table(sheets: Mapping[str, Sheet], settings: Settings) -> pd.DataFrame:
    """Make the `trades` output before any fit. It needs no ratings."""
    priced = read_priced(sheets, settings, rated=False)
    reasons, notes = reasons_left_out(priced.trades, settings[FilterSettings], rated="rating" in priced.market.columns)
    table = in_words(PRICED_TRADES.arrange(with_codes(trades_table(priced.trades, reasons))))
    table.attrs["notes"] = [str(note.message) for note in (*priced.notes, *notes)]
    return table


def trades_table(trades: pd.DataFrame, reasons: Objects) -> pd.DataFrame:
    """Lay out every input row, used or left out with its reason, without the columns that the input lacks."""
    lacking = [
        name for name in ("volume", "published_yield", "discount_margin", "market_yield") if trades[name].isna().all()
    ]
    lacking += ["sheet"] if len(set(trades["sheet"].to_numpy())) < 2 else []
    frequency = trades["frequency"].where(trades["frequency"] > 0)
    return trades.drop(columns=lacking).assign(used=~reasons.astype(bool), reason=reasons, frequency=frequency)
