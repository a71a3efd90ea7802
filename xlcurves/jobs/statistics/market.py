"""Who trades what: the statistics of a table of trades."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from xlcurves.columns.common import NOTES
from xlcurves.columns.fits import PRICED_TRADES
from xlcurves.columns.statistics import ACTIVITY
from xlcurves.fitting.ratings.model import PERIODS, CurveSettings
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.readers.market import read_market
from xlcurves.inputs.samples.activity import counted_trades, gap_notes
from xlcurves.inputs.samples.filters import OutrightSettings
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.notes import doubts_among
from xlcurves.jobs.result import Job, Output, Result, notes_table
from xlcurves.jobs.trades.yields import priced_for_curves, trades_table
from xlcurves.messages.statistics import Statistics
from xlcurves.runtime import Runtime
from xlcurves.settings import Number, Settings, same_setting, setting
from xlcurves.statistics.activity import (
    TENOR_BANDS,
    UNKNOWN,
    activity_by,
    averages_by_period,
    by_rating_and_tenor,
    issuer_ranking,
    issuer_shares,
    market_overview,
)

_ACTIVITY = "trades bonds volume trade_share volume_share median_tenor median_yield"
_BY_BAND = ACTIVITY.pick("currency rating", *TENOR_BANDS, f"{UNKNOWN}?")
_THROUGH_TIME = ("periods", "averages", "issuer_shares")


@dataclass(frozen=True)
class ActivitySettings:
    period: str = setting("month", PERIODS, "Trades are counted by each such span.")
    top_issuers: int = setting(10, Number(1, whole=True), "How many of the largest issuers count as the top.")
    par_frequency: int = same_setting(CurveSettings, "par_frequency")


class MarketStatistics(Result):
    """Each currency stands alone, since volumes in two can't be added. Yields are effective."""

    overview = Output(
        "For each currency: its dates, trades, bonds, issuers, and the top issuers' and primary shares.",
        ACTIVITY.pick(
            "currency trades bonds volume median_tenor median_yield issuers top_share primary_share shares_by "
            "first_date last_date trading_days"
        ),
    )
    issuers = Output(
        "Each issuer's activity, the largest first, with the running share.",
        ACTIVITY.pick(f"currency issuer {_ACTIVITY} rank cumulative_share"),
    )
    markets = Output("Primary against secondary.", ACTIVITY.pick(f"currency market {_ACTIVITY}"))
    tenors = Output("Activity by band of remaining life.", ACTIVITY.pick(f"currency tenor_band {_ACTIVITY}"))
    heat_map = Output("The number of trades, with ratings down and bands of remaining life across.", _BY_BAND)
    yield_map = Output("The median yield, laid out alike.", _BY_BAND)
    frequencies = Output("The mix of coupon frequencies.", ACTIVITY.pick(f"currency frequency {_ACTIVITY}"))
    sectors = Output("Activity and the median yield, by sector.", ACTIVITY.pick(f"currency sector {_ACTIVITY}"))
    instruments = Output(
        "Activity and the median yield, by instrument.", ACTIVITY.pick(f"currency instrument {_ACTIVITY}")
    )
    periods = Output("Activity by period.", ACTIVITY.pick(f"currency period {_ACTIVITY}"))
    trades = Output("Every input row: counted, or left out with the reason.", PRICED_TRADES)
    notes = Output("All that was assumed or guessed in reading the input.", NOTES)
    segments = Output(
        "Activity and the median yield, by rating, sector and instrument together.",
        ACTIVITY.pick(f"currency rating sector instrument {_ACTIVITY}"),
    )
    averages = Output(
        "For each period and rating: the mean yield, plain and weighted by volume, and the mean life.",
        ACTIVITY.pick("period currency rating trades mean_volume mean_tenor mean_yield weighted_yield"),
    )
    issuer_shares = Output(
        "Each issuer's share of each period's trades and volume, the largest first.",
        ACTIVITY.pick(f"period currency issuer {_ACTIVITY}"),
    )

    def headline(self) -> str:
        used = self._tables["trades"]["used"]
        return str(Statistics.MARKET_HEADLINE(used=used.sum(), count=len(used)))

    def table(self, output: str | None = None, which: str | None = None) -> pd.DataFrame:
        is_history = self.output_named(output) in _THROUGH_TIME and which and not any(map(str.isdigit, which))
        return super().table(output, f"{which} all" if is_history else which)


def _count(sheets: Mapping[str, Sheet], settings: Settings, runtime: Runtime) -> MarketStatistics:
    chosen, filters = settings[ActivitySettings], settings[OutrightSettings]
    inputs = sheets["trades"], sheets.get("events"), sheets.get("bonds")
    market = read_market(*inputs, settings[ReadingSettings], rated=False)
    priced = priced_for_curves(market, chosen.period, chosen.par_frequency)
    rows = priced.trades
    trades, reasons = counted_trades(rows, filters)

    notes = [*priced.notes, *gap_notes(trades, market.columns)]
    tables = {"trades": trades_table(rows, reasons), "notes": notes_table(notes)}
    if trades.empty:
        failure = Statistics.NO_OUTRIGHT_TRADES(row=rows["row"].iloc[0], reason=reasons[0])
        return MarketStatistics(tables, settings, failure)
    issuers = issuer_ranking(trades)
    tables |= {
        "overview": market_overview(trades, issuers, chosen.top_issuers),
        "issuers": issuers,
        "heat_map": by_rating_and_tenor(trades, "isin", "size", 0),
        "yield_map": by_rating_and_tenor(trades, "fixed_yield", "median", np.nan),
        "markets": activity_by(trades, "market"),
        "tenors": activity_by(trades, "tenor_band"),
        "frequencies": activity_by(trades, "frequency"),
        "sectors": activity_by(trades, "sector"),
        "instruments": activity_by(trades, "instrument"),
        "periods": activity_by(trades, "period"),
        "segments": activity_by(trades, "rating", "sector", "instrument"),
        "averages": averages_by_period(trades),
        "issuer_shares": issuer_shares(trades),
    }
    return MarketStatistics(tables, settings, doubts=doubts_among(notes))


_check_settings = partial(Settings.check, (ActivitySettings, OutrightSettings, ReadingSettings))
MARKET_STATISTICS = Job("market", ("trades",), ("events", "bonds"), MarketStatistics, _check_settings, _count)
