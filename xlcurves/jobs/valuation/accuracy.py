"""How well a valuation's method does on its own market. It takes further fits, so only the memo asks for it."""

import contextlib
import itertools
from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from xlcurves.arrays import on_one_thread
from xlcurves.errors import InputError
from xlcurves.fitting.ratings.validation import ValidationSettings, fold_of
from xlcurves.inputs.samples.evidence import trades_until
from xlcurves.inputs.samples.filters import FilterSettings
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.jobs.valuation.job import market_tables, valuation_date
from xlcurves.jobs.valuation.scorecard import OURS, misses_of
from xlcurves.settings import Settings
from xlcurves.valuation.settings import LevelSettings

HIDDEN_DAYS = 30
_ENOUGH, _MOST_FITS = 100, 10


@np.errstate(all="ignore")
def hidden_misses(sheets: Mapping[str, Sheet], settings: Settings, currencies: Collection[str]) -> pd.DataFrame:
    """Hide the last month of some bonds, value them, and compare that with their latest trades. Give a row for each."""
    given, observed = market_tables(sheets, settings)
    found, filters, folds = (
        [pd.DataFrame(columns=["miss", "inside"], dtype=float)],
        settings[FilterSettings],
        settings[ValidationSettings].folds,
    )
    if (rated := observed.trades) is None:
        return found[0]
    every = trades_until(rated, valuation_date(settings), filters)
    counts = every.has_yield & ~every.is_small & (every.names.rating != "D")
    every = every.take(counts & (np.isin(every.names.currency, list(currencies)) | (every.names.currency == "")))
    last_days = (
        pd.Series(every.date).groupby(every.date.astype("datetime64[M]")).max().to_numpy().astype("datetime64[D]")
    )
    fold_of_row = np.asarray(fold_of(rated.trades["isin"], folds))
    for day, fold in itertools.islice(itertools.product(last_days[::-1], range(folds)), _MOST_FITS):
        days_before = (day - every.date).astype(np.int64)
        is_tested = (fold_of_row[every.place] == fold) & (days_before >= 0)
        tested = every.take(is_tested & (days_before <= settings[LevelSettings].quote_age_days))
        last_traded = pd.Series(tested.date).groupby(tested.names.key).transform("max").to_numpy()
        is_hidden = (fold_of_row == fold) & (rated.trades["trade_date"] > day - np.timedelta64(HIDDEN_DAYS, "D"))
        if len(tested) and sum(map(len, found)) < _ENOUGH:
            left = replace(observed, trades=rated.only(~is_hidden.to_numpy()))
            with contextlib.suppress(InputError), on_one_thread():  # such as no curve by then
                misses = misses_of(given, left, day, tested.take(tested.date == last_traded), settings)
                found.append(misses.loc[misses["source"] == OURS, ["miss", "inside"]].dropna())
    return pd.concat(found)
