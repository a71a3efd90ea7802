"""The trades that a method for rating curves may use: filtered, less slips, and over any risk-free curve."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from xlcurves.arrays import Bools, Ints, Objects
from xlcurves.bonds.flows import CashFlows
from xlcurves.curves.curve import or_par_bonds
from xlcurves.curves.given import GivenCurve
from xlcurves.errors import InputError
from xlcurves.fitting.ratings.model import RATINGS, CurveSettings, Sample, ScreenSettings
from xlcurves.fitting.ratings.prediction import yields_at
from xlcurves.fitting.ratings.slips import slips
from xlcurves.inputs.samples.filters import FilterSettings, names_any, reasons_left_out
from xlcurves.inputs.samples.priced import PricedMarket
from xlcurves.inputs.values.notes import Note, doubts_among
from xlcurves.inputs.values.raw import objects
from xlcurves.market.curves import read_off
from xlcurves.messages import listed
from xlcurves.messages.ratings import RatingFits
from xlcurves.messages.trades import Trading
from xlcurves.names.notches import notch_of
from xlcurves.settings import Settings

_SAMPLED = ["period", "currency", "isin", "issuer", "sector", "trade_date", "tenor", "volume", "frequency"]

_SLIPS_NAMED = 5


@dataclass(frozen=True)
class RatedTrades:
    trades: pd.DataFrame  # every input row, priced, with its period
    reasons: Objects  # why each is left out; "" for those in the sample
    sample: Sample
    notes: tuple[Note, ...]
    doubts: tuple[Note, ...]  # the first of the notes
    flows: CashFlows  # of every input row

    @property
    def sampled(self) -> Ints:
        """Give the sample's places among the input rows."""
        return np.flatnonzero(self.reasons == "")

    @property
    def last_day(self) -> np.datetime64:
        return np.datetime64(self.trades["trade_date"].max().to_datetime64(), "D")

    def only(self, kept: Bools) -> "RatedTrades":
        """Keep some of the input rows."""
        rows = np.flatnonzero(kept)
        return replace(
            self,
            trades=self.trades.iloc[rows].reset_index(drop=True),
            reasons=self.reasons[rows],
            sample=self.sample.take(np.flatnonzero(kept[self.sampled])),
            flows=self.flows.take(rows),
        )

    def until(self, date: np.datetime64) -> "RatedTrades":
        is_later = (self.trades["trade_date"] > date).to_numpy()
        return self.only(~is_later) if is_later.any() else self


def rated_trades(priced: PricedMarket, settings: Settings, until: np.datetime64 | None = None) -> RatedTrades:
    """Sample the trades that pass the filters and are not after `until`. The column `slip` says why a row is one."""
    trades, filters = priced.trades, settings[FilterSettings]
    reasons, notes = reasons_left_out(trades, filters)
    if until is not None:
        reasons[(trades["trade_date"] > until).to_numpy()] = Trading.AFTER_LAST_DATE(until=until)
    kept = np.flatnonzero(reasons == "")
    if "volume" in priced.market.columns and (blank := int(trades["volume"].iloc[kept].isna().sum())):
        notes.append(Note("trades", Trading.VOLUME_LACKING(count=blank)))
    doubts = doubts_among(priced.notes)
    rated = RatedTrades(
        trades.assign(slip=np.full(len(trades), "", dtype=object)),
        reasons,
        sample_of(trades, priced.flows, kept, settings),
        (*doubts, *priced.notes, *notes),
        doubts,
        priced.flows,
    )
    screen = settings[ScreenSettings]
    return _without_slips(rated, screen.slip_margin) if screen.screen_inputs else rated


def has_yield(trades: pd.DataFrame) -> Bools:
    """Say which priced rows have a yield that a curve could use."""
    return np.asarray((trades["problem"] == "") & (trades["excluded"] == ""))


def sample_of(trades: pd.DataFrame, flows: CashFlows, rows: Ints, settings: Settings) -> Sample:
    """Make a sample of these rows of the priced trades. A bare yield becomes a bond at par."""
    taken = trades.iloc[rows].reset_index(drop=True)
    sample = taken[[*_SAMPLED, "continuous_yield", "nominal_yield"]].assign(
        rating=pd.Index(RATINGS).get_indexer(pd.Index(taken["rating"])),
        notch=taken["rating_text"].map({text: notch_of(text) for text in taken["rating_text"].unique()}),
        primary=names_any(taken["market"], settings[FilterSettings].primary_markets),
    )
    lives, yields = sample["tenor"].to_numpy(), sample["nominal_yield"].to_numpy()
    return Sample(sample, or_par_bonds(flows.take(rows), lives, yields, settings[CurveSettings].par_frequency))


def _without_slips(rated: RatedTrades, margin: float) -> RatedTrades:
    """Leave out, and name, the trades whose decimal point seems to have slipped."""
    trades = rated.trades
    priced = np.flatnonzero(has_yield(trades))
    meant = (
        slips(trades.iloc[priced].reset_index(drop=True), rated.flows.take(priced), margin) if priced.size else priced
    )
    rows = priced[~np.isnan(meant)]
    if not rows.size:
        return rated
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
        rated,
        trades=trades.assign(slip=causes),
        reasons=np.where((rated.reasons == "") & (causes != ""), causes, rated.reasons),
        sample=rated.sample.take(np.flatnonzero(causes[rated.sampled] == "")),
        notes=(*notes, *rated.notes),
        doubts=(*notes, *rated.doubts),
    )


def over_risk_free(rated: RatedTrades, curves: list[GivenCurve]) -> RatedTrades:
    """Give each trade the latest risk-free curve of its currency that is not from after it, or else the first."""
    trades, flows = rated.sample.trades, rated.sample.flows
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
    if (rows := np.flatnonzero(place >= 0)).size:
        paid = flows.take(rows)
        base[rows] = yields_at(paid, read_off(objects(curves)[place[rows]], paid.buyer, paid.times))
    notes = [Note("risk_free", RatingFits.RISK_FREE_STARTS_LATE(count=early))] if early else []
    lacking = sorted(set(trades["currency"][place < 0]))
    doubts = [Note("risk_free", RatingFits.RISK_FREE_LACKS_CURRENCY(currencies=listed(lacking)))] if lacking else []
    sample = Sample(trades.assign(risk_free=place, base_yield=base), flows, tuple(curve.curve for curve in curves))
    return replace(rated, sample=sample, notes=(*doubts, *rated.notes, *notes), doubts=(*doubts, *rated.doubts))
