"""Reads the trades that a method for rating curves is fitted to."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from xlcurves.fitting.ratings.model import CurveSettings
from xlcurves.fitting.ratings.pooled.settings import PooledSettings
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.readers.curves import read_curves
from xlcurves.inputs.readers.cutoff import without_later_curves
from xlcurves.inputs.samples.rated import RatedTrades, over_risk_free, rated_trades
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.notes import Note
from xlcurves.jobs.trades.yields import read_priced
from xlcurves.messages.ratings import RatingFits
from xlcurves.settings import Settings


def read_sample(
    sheets: Mapping[str, Sheet], settings: Settings, *, rated: bool = True, until: np.datetime64 | None = None
) -> RatedTrades:
    """Read, price and sample the trades. `rated` requires a rating column, and trades after `until` are left out."""
    trades = rated_trades(read_priced(sheets, settings, rated=rated), settings, until)
    if "risk_free" not in sheets or sheets["risk_free"].is_empty:
        return trades
    if "curve" in sheets or settings[CurveSettings].method != "pooled" or not settings[PooledSettings].is_daily:
        unused = Note("risk_free", RatingFits.RISK_FREE_UNUSED())
        return replace(trades, notes=(unused, *trades.notes), doubts=(unused, *trades.doubts))
    sheet, reading = sheets["risk_free"], settings[ReadingSettings]
    sheet = sheet if until is None else without_later_curves(sheet, until, reading)
    given = read_curves(sheet, reading, beside_trades=True).all
    known = [curve for curve in given if until is None or curve.as_of is None or curve.as_of <= until]
    return over_risk_free(trades, known)
