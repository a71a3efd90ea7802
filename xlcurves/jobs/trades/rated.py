"""From input tables to the trades that a method for rating curves may use."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from xlcurves.arrays import Ints, Objects
from xlcurves.bonds.flows import CashFlows
from xlcurves.bonds.yields import compounded, continuous
from xlcurves.curves.curve import or_par_bonds
from xlcurves.fitting.ratings.model import RATINGS, CurveSettings, Sample
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.readers.market import TradeBook, read_market
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.notes import Note, doubts_among
from xlcurves.inputs.values.raw import alike_rows
from xlcurves.jobs.result import in_words, with_codes
from xlcurves.jobs.trades.filters import FilterSettings, names_any, reasons_left_out
from xlcurves.jobs.trades.yields import PricedTrades, price_trades
from xlcurves.messages.trades import Trading
from xlcurves.names.keys import period_label
from xlcurves.names.notches import notch_of
from xlcurves.settings import Settings

_SHOWN = ["row", "isin", "rating", "tenor", "accrued", "dirty_price", "effective_yield", "nominal_yield"]
_CONTEXT = ["period", "currency", "issuer", "trade_date", "settlement_date", "clean_price", "frequency"]
_SAMPLED = ["period", "currency", "isin", "issuer", "sector", "trade_date", "tenor", "volume", "frequency"]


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
        """The sample's places among the input rows."""
        return np.flatnonzero(self.reasons == "")


def periods_of(dates: "pd.Series[pd.Timestamp]", span: str) -> Objects:
    days = dates.to_numpy().astype("datetime64[D]")
    alike, examples = alike_rows(days.view(np.int64))
    return np.array([period_label(day, span) if day else "" for day in days[examples].tolist()], dtype=object)[alike]


def _priced(sheets: Mapping[str, Sheet], settings: Settings, *, rated: bool) -> tuple[TradeBook, PricedTrades]:
    tables = sheets["trades"], sheets.get("events"), sheets.get("bonds")
    market = read_market(*tables, settings[ReadingSettings], rated=rated, indexes=sheets.get("indexes"))
    curve = settings[CurveSettings]
    return market, priced_for_curves(market, curve.period, curve.par_frequency)


def priced_for_curves(market: TradeBook, span: str, par_frequency: int) -> PricedTrades:
    """The priced trades, each with its period."""
    priced = price_trades(market)
    trades = priced.trades
    # A bond with no regular frequency compounds as the curve does, and so does a bare yield that doesn't say.
    irregular, nominal = trades["frequency"].to_numpy() == 0, trades["nominal_yield"].to_numpy(copy=True)
    bare = (
        irregular
        & (priced.flows.counts == 0)
        & np.isnan(market.yield_compounding)
        & trades["business_years"].isna().to_numpy()
    )
    rate, effective = (trades[name].to_numpy(copy=True) for name in ("continuous_yield", "effective_yield"))
    rate[bare] = continuous(nominal[bare], par_frequency)
    effective[bare] = compounded(rate[bare], 1)
    nominal[irregular & ~bare] = compounded(rate[irregular & ~bare], par_frequency)
    trades = trades.assign(
        period=periods_of(trades["trade_date"], span),
        continuous_yield=rate,
        effective_yield=effective,
        nominal_yield=nominal,
    )
    return replace(priced, trades=trades)


def yields_table(sheets: Mapping[str, Sheet], settings: Settings) -> pd.DataFrame:
    """The `trades` output before any fit. It needs no ratings."""
    market, priced = _priced(sheets, settings, rated=False)
    reasons, notes = reasons_left_out(priced.trades, settings[FilterSettings], rated="rating" in market.columns)
    table = in_words(with_codes(trades_table(priced.trades, reasons)))
    table.attrs["notes"] = [str(note.message) for note in (*priced.notes, *market.notes, *notes)]
    return table


def read_rated_trades(
    sheets: Mapping[str, Sheet], settings: Settings, *, rated: bool = True, until: np.datetime64 | None = None
) -> RatedTrades:
    """`rated` requires a rating column, and trades after `until` are left out."""
    market, priced = _priced(sheets, settings, rated=rated)
    trades, filters = priced.trades, settings[FilterSettings]
    reasons, notes = reasons_left_out(trades, filters)
    if until is not None:
        reasons[(trades["trade_date"] > until).to_numpy()] = Trading.AFTER_LAST_DATE(until=until)
    kept = np.flatnonzero(reasons == "")
    sample = trades.iloc[kept].reset_index(drop=True)
    if "volume" in market.columns and (blank := int(sample["volume"].isna().sum())):
        notes.append(Note("trades", Trading.VOLUME_LACKING(count=blank)))
    sample = sample[[*_SAMPLED, "continuous_yield", "nominal_yield"]].assign(
        rating=pd.Index(RATINGS).get_indexer(pd.Index(sample["rating"])),
        notch=sample["rating_text"].map({text: notch_of(text) for text in sample["rating_text"].unique()}),
        primary=names_any(sample["market"], filters.primary_markets),
    )
    doubts = doubts_among((*priced.notes, *market.notes))
    lives, yields = sample["tenor"].to_numpy(), sample["nominal_yield"].to_numpy()
    flows = or_par_bonds(priced.flows.take(kept), lives, yields, settings[CurveSettings].par_frequency)
    return RatedTrades(
        trades, reasons, Sample(sample, flows), (*doubts, *priced.notes, *market.notes, *notes), doubts, priced.flows
    )


def trades_table(trades: pd.DataFrame, reasons: Objects) -> pd.DataFrame:
    """The `trades` output: every input row, in order, used or left out with its reason."""
    table = trades[_SHOWN].assign(used=~reasons.astype(bool), reason=reasons).join(trades[_CONTEXT])
    table["frequency"] = table["frequency"].where(table["frequency"] > 0)
    for extra in ("volume", "published_yield"):
        if trades[extra].notna().any():
            table[extra] = trades[extra]
    if len(set(trades["sheet"].to_numpy())) > 1:
        table["sheet"] = trades["sheet"]
    return table.assign(discount_margin=trades["discount_margin"]) if trades["discount_margin"].notna().any() else table
