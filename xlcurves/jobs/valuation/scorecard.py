"""The price vendors' own test: each night's price against the next day's trade, for us and for each rival."""

import itertools
from collections.abc import Mapping

import numpy as np
import pandas as pd

from xlcurves.arrays import BP, Floats
from xlcurves.bonds.positions import Positions
from xlcurves.bonds.yields import compounded
from xlcurves.book.book import Book
from xlcurves.curves.curve import or_par_bonds
from xlcurves.fitting.ratings.validation import ValidationSettings
from xlcurves.inputs.samples.evidence import trades_until
from xlcurves.inputs.samples.filters import FilterSettings
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.jobs.valuation.market import market_from
from xlcurves.jobs.valuation.observed import Observed
from xlcurves.market.trades import Days, Trades
from xlcurves.messages.valuation import Vectors
from xlcurves.runtime import Runtime
from xlcurves.settings import Settings
from xlcurves.valuation.appraisal import appraise
from xlcurves.valuation.last_trades import last_of
from xlcurves.valuation.settings import LevelSettings

OURS, LAST_TRADE = "ours", "last_trade"
_MOST_NIGHTS, _ENOUGH = 20, 500  # the latest nights are tested, until they have this many trades


def scorecard(observed: Observed, settings: Settings, runtime: Runtime) -> pd.DataFrame:
    """Give each source's errors by currency, beside ours on the same trades."""
    if observed.trades is None or not settings[ValidationSettings].tested_days:
        return pd.DataFrame()
    trades = trades_until(observed.trades, observed.trades.last_day, settings[FilterSettings])
    trades = trades.take(trades.has_yield & ~trades.is_small & (trades.names.rating != "D"))
    days, counts = np.unique(Days.of(trades).date, return_counts=True)
    wanted = min(int(np.searchsorted(np.cumsum(counts[::-1]), _ENOUGH)) + 1, _MOST_NIGHTS)
    nights = list(itertools.pairwise(days))[-wanted:]
    misses = [
        misses_of({}, observed, night, trades.take(trades.date == day), settings)
        for night, day in runtime.progress(nights, str(Vectors.TESTING_NIGHTS()))
    ]
    table = pd.concat(misses).dropna(subset=["miss", "ours"]) if misses else pd.DataFrame()
    if table.empty:
        return table
    grouped = table.groupby(["currency", "order", "source"])
    scores = grouped.agg(
        trades=("miss", "size"),
        median_bp=("miss", "median"),
        mean_bp=("miss", "mean"),
        our_median_bp=("ours", "median"),
        our_mean_bp=("ours", "mean"),
        coverage=("inside", "mean"),
    )
    return scores.reset_index()


def misses_of(
    sheets: Mapping[str, Sheet], observed: Observed, night: np.datetime64, tomorrow: Trades, settings: Settings
) -> pd.DataFrame:
    """Price the bonds that trade next, from what was known that night."""
    traded = Days.of(tomorrow)
    flows = tomorrow.input_flows.take(tomorrow.place[np.cumsum(traded.trades) - 1])
    flows = or_par_bonds(flows, traded.tenor, compounded(traded.rate, 1), 1)
    book = Book.of(traded.names, Positions.of(flows, np.full(len(flows), night)), night)
    appraisal = appraise(book, market_from(sheets, observed, night, settings, Runtime())[0], settings)
    prices, evidence, truth = appraisal.prices, appraisal.evidence, compounded(traded.rate, 1)
    ours, recent = appraisal.yields_at(prices.estimate_price), settings[LevelSettings]

    def of(order: int, source: str, yields: Floats, inside: Floats | float = np.nan) -> pd.DataFrame:
        errors = {"miss": np.abs(yields - truth) / BP, "ours": np.abs(ours - truth) / BP, "inside": inside}
        return pd.DataFrame(errors).assign(currency=traded.names.curve_currency, order=order, source=source)

    is_inside = (appraisal.yields_at(prices.high_price) <= truth) & (truth <= appraisal.yields_at(prices.low_price))
    found = [of(0, OURS, ours, is_inside.astype(float)), of(2, LAST_TRADE, compounded(evidence.last.rate, 1))]
    if quotes := appraisal.market.quotes:
        quoted = Days.of(quotes.take(quotes.has_yield & (quotes.age <= recent.quote_age_days)))
        for source in set(quoted.source):
            found.append(of(1, source, compounded(last_of(book, quoted, 0, quoted.source == source).rate, 1)))
    return pd.concat(found)
