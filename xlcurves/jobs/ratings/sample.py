"""The trades as the methods take them: less slips of the decimal point, and over any risk-free curve."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from xlcurves.curves.given import GivenCurve
from xlcurves.errors import InputError
from xlcurves.fitting.ratings.model import CurveSettings, Sample, ScreenSettings
from xlcurves.fitting.ratings.pooled.settings import PooledSettings
from xlcurves.fitting.ratings.prediction import yields_at
from xlcurves.fitting.ratings.slips import slips
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.readers.curves import read_curves
from xlcurves.inputs.readers.cutoff import without_later_curves
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.notes import Note
from xlcurves.jobs.trades.rated import RatedTrades, read_rated_trades
from xlcurves.messages import listed
from xlcurves.messages.ratings import RatingFits
from xlcurves.settings import Settings

_SLIPS_NAMED = 5


def read_sample(
    sheets: Mapping[str, Sheet], settings: Settings, *, rated: bool = True, until: np.datetime64 | None = None
) -> RatedTrades:
    """Its trades also have the column `slip`, which says why a row is one."""
    read = read_rated_trades(sheets, settings, rated=rated, until=until)
    read = replace(read, trades=read.trades.assign(slip=np.full(len(read.trades), "", dtype=object)))
    if settings[ScreenSettings].screen_inputs:
        read = _without_slips(read, settings[ScreenSettings].slip_margin)
    if "risk_free" in sheets and not sheets["risk_free"].is_empty:
        if "curve" in sheets or settings[CurveSettings].method != "pooled" or not settings[PooledSettings].is_daily:
            unused = Note("risk_free", RatingFits.RISK_FREE_UNUSED())
            return replace(read, notes=(unused, *read.notes), doubts=(unused, *read.doubts))
        sheet, reading = sheets["risk_free"], settings[ReadingSettings]
        sheet = sheet if until is None else without_later_curves(sheet, until, reading)
        given = read_curves(sheet, reading, beside_trades=True).all
        read = _over(read, [curve for curve in given if until is None or curve.as_of is None or curve.as_of <= until])
    return read


def _without_slips(read: RatedTrades, margin: float) -> RatedTrades:
    trades = read.trades
    priced = np.flatnonzero((trades["problem"] == "") & (trades["excluded"] == ""))
    meant = (
        slips(trades.iloc[priced].reset_index(drop=True), read.flows.take(priced), margin) if priced.size else priced
    )
    rows = priced[~np.isnan(meant)]
    if not rows.size:
        return read
    causes = trades["slip"].to_numpy(copy=True)
    doubts = []
    for at, trade, figure in zip(rows, trades.iloc[rows].itertuples(), meant[~np.isnan(meant)], strict=True):
        if pd.isna(trade.given_yield):
            causes[at] = RatingFits.PRICE_SLIP(given=trade.clean_price, meant=figure)
        else:
            causes[at] = RatingFits.YIELD_SLIP(given=trade.nominal_yield, meant=figure)
        doubts.append(RatingFits.SLIP_LEFT_OUT(sheet=trade.sheet, row=trade.row, isin=trade.isin, cause=causes[at]))
    if len(others := trades["row"].iloc[rows[_SLIPS_NAMED:]]):
        doubts[_SLIPS_NAMED:] = [RatingFits.MORE_SLIPS(count=len(others), rows=listed(others, 50))]
    notes = tuple(Note("trades", doubt) for doubt in doubts)
    return replace(
        read,
        trades=trades.assign(slip=causes),
        reasons=np.where((read.reasons == "") & (causes != ""), causes, read.reasons),
        sample=read.sample.take(np.flatnonzero(causes[read.sampled] == "")),
        notes=(*notes, *read.notes),
        doubts=(*notes, *read.doubts),
    )


def _over(read: RatedTrades, curves: list[GivenCurve]) -> RatedTrades:
    """Each trade takes the latest risk-free curve of its currency that is not from after it; or else the first."""
    trades, flows = read.sample.trades, read.sample.flows
    never = np.datetime64("0001-01-01")
    curves = sorted(curves, key=lambda curve: never if curve.as_of is None else curve.as_of)
    dates = np.array([never if curve.as_of is None else curve.as_of for curve in curves], dtype="datetime64[D]")
    place = np.full(len(trades), -1)
    early = 0
    for currency, rows in trades.groupby("currency").indices.items():
        own = np.flatnonzero([curve.labels.get("currency", "") in ("", currency) or not currency for curve in curves])
        if len(set(dates[own])) < len(own):
            raise InputError(RatingFits.RISK_FREE_SEVERAL(names=listed(curves[at].name for at in own)))
        if own.size:
            latest = np.searchsorted(dates[own], trades["trade_date"].to_numpy()[rows].astype("datetime64[D]"), "right")
            place[rows] = own[np.maximum(latest - 1, 0)]
            early += int((latest == 0).sum())
    base = np.zeros(len(trades))
    for at in np.unique(place[place >= 0]):
        paid = flows.take(np.flatnonzero(place == at))
        base[place == at] = yields_at(paid, curves[at].curve.zero(paid.times))
    notes = [Note("risk_free", RatingFits.RISK_FREE_STARTS_LATE(count=early))] if early else []
    lacking = sorted(set(trades["currency"][place < 0]))
    doubts = [Note("risk_free", RatingFits.RISK_FREE_LACKS_CURRENCY(currencies=listed(lacking)))] if lacking else []
    sample = Sample(trades.assign(risk_free=place, base_yield=base), flows, tuple(curve.curve for curve in curves))
    return replace(read, sample=sample, notes=(*doubts, *read.notes, *notes), doubts=(*doubts, *read.doubts))
