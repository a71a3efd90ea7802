"""Reads the trades that a method for rating curves is fitted to."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from xlcurves.fitting.ratings.model import CurveSettings
from xlcurves.fitting.ratings.pooled.settings import PooledSettings
from xlcurves.inputs.samples.rated import RatedTrades, over_risk_free, rated_trades
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.notes import Note, doubts_among
from xlcurves.jobs.ratings.risk_free import RiskFree
from xlcurves.jobs.trades.yields import read_priced
from xlcurves.messages.ratings import RatingFits
from xlcurves.runtime import Runtime
from xlcurves.settings import Settings


def read_sample(
    sheets: Mapping[str, Sheet], settings: Settings, *, rated: bool = True, until: np.datetime64 | None = None
) -> RatedTrades:
    """Read, price and sample the trades. `rated` requires a rating column, and trades after `until` are left out."""
    return rated_trades(read_priced(sheets, settings, rated=rated), settings, until)


def takes_risk_free(settings: Settings) -> bool:
    return settings[CurveSettings].method == "pooled" and settings[PooledSettings].is_daily


def over_given_risk_free(trades: RatedTrades, risk_free: RiskFree, settings: Settings, runtime: Runtime) -> RatedTrades:
    """Put the sample over the risk-free curves of all its days, if any were given and the method can use them."""
    if not risk_free:
        return trades
    if not takes_risk_free(settings):
        unused = Note("risk_free", RatingFits.RISK_FREE_UNUSED())
        return replace(trades, notes=(unused, *trades.notes), doubts=(unused, *trades.doubts))
    trades = replace(
        trades, notes=(*trades.notes, *risk_free.notes), doubts=(*trades.doubts, *doubts_among(risk_free.notes))
    )
    return over_risk_free(trades, risk_free.curves(None, settings, runtime))
