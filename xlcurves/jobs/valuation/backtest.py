"""The valuation put to the test: bonds are valued with their recent trades hidden, and compared with those trades."""

from dataclasses import replace

import numpy as np
import pandas as pd

from xlcurves.arrays import BP, DAYS_A_YEAR, Bools
from xlcurves.bonds.flows import CashFlows
from xlcurves.bonds.settlement import Positions
from xlcurves.bonds.yields import compounded, dirty_price_from_continuous_yield
from xlcurves.fitting.ratings.validation import ValidationSettings, fold_of
from xlcurves.inputs.samples.rated import RatedTrades
from xlcurves.jobs.valuation.appraisal import appraise
from xlcurves.jobs.valuation.job import VALUATION_GROUPS, valuation_settings
from xlcurves.jobs.valuation.sources import sources_from
from xlcurves.messages.ratings import RatingProgress
from xlcurves.runtime import Runtime
from xlcurves.settings import Settings
from xlcurves.valuation.settings import LevelSettings

MONTHS_HIDDEN = (1, 3)
_KEYS = ["currency", "months_hidden", "bonds"]
_SCORES = ["prices", "priced_share", "median_bp", "p90_bp", "coverage"]
_NAMES = ["row", "isin", "currency", "rating", "rating_text", "issuer", "sector", "tenor"]


def hidden_prices(rated: RatedTrades, settings: Settings, runtime: Runtime) -> pd.DataFrame:
    """The errors by currency and months hidden: of all bonds, of those from each source, and of the long ones."""
    rules = settings[ValidationSettings]
    settings = valuation_settings(replace(settings, groups=(*VALUATION_GROUPS, *settings.groups)))
    trades = rated.sample.trades
    last_days = trades.groupby(["currency", "period"])["trade_date"].max().groupby("currency").tail(rules.tested_days)
    trials = [
        (rated, currency, day, months, fold, settings)
        for (currency, _), day in zip(last_days.index, last_days, strict=True)
        for months in MONTHS_HIDDEN
        for fold in range(rules.folds)
    ]
    found = [_trial(*trial) for trial in runtime.progress(trials, str(RatingProgress.TESTING_VALUES()))]
    if not (found := [each for each in found if len(each)]):
        return pd.DataFrame(columns=[*_KEYS, *_SCORES])
    table = pd.concat(found).sort_values("miss", kind="stable")
    groups = [table.assign(bonds="all"), table[table["source"] != ""].assign(bonds=lambda rows: rows["source"])]
    groups.append(table[table["tenor"] > 10].assign(bonds="over 10Y"))
    grouped = pd.concat(groups).groupby(_KEYS)
    scores = grouped.agg(prices=("miss", "size"), median_bp=("miss", "median"), coverage=("inside", "mean"))
    scores = scores.assign(
        priced_share=grouped["miss"].count() / scores["prices"], p90_bp=grouped["miss"].quantile(0.9)
    )
    return scores[_SCORES].reset_index()


def _trial(
    rated: RatedTrades, currency: str, day: pd.Timestamp, months: int, fold: int, settings: Settings
) -> pd.DataFrame:
    trades = rated.trades
    known = (trades["currency"] == currency) & (trades["trade_date"] <= day)
    start = day - (pd.offsets.MonthEnd(months) if day.is_month_end else pd.DateOffset(months=months))
    in_fold = fold_of(trades["isin"], settings[ValidationSettings].folds) == fold
    hidden = known & in_fold & (trades["trade_date"] > start)
    fresh = (day - trades["trade_date"]).dt.days <= settings[LevelSettings].quote_age_days
    sampled = trades.iloc[rated.sampled].reset_index(drop=True)
    tested = sampled[(hidden & fresh).to_numpy()[rated.sampled]]
    tested = tested.sort_values(["isin", "trade_date", "continuous_yield"]).drop_duplicates("isin", keep="last")
    left = _only(rated, (known & ~hidden).to_numpy())
    if tested.empty or left.sample.trades.empty:
        return pd.DataFrame()

    date = day.to_datetime64().astype("datetime64[D]")
    flows = rated.sample.flows.take(tested.index.to_numpy())
    unknown = dict.fromkeys(["book_price", "spread", "recovery"], np.nan)
    holdings = tested[_NAMES].reset_index(drop=True).assign(level="", problem="", outstanding_face=100.0, **unknown)
    holdings = holdings.assign(index="", real=False, floating=False)
    sources = sources_from({}, left, date, settings, Runtime())
    ours = appraise(holdings, _positions(flows, date), sources, date, settings)[0].table
    rate = tested["continuous_yield"].to_numpy()
    inside = pd.Series(dirty_price_from_continuous_yield(flows, rate)).between(ours["low_price"], ours["high_price"])
    miss = (ours["effective_yield"] - compounded(rate, 1)).abs() / BP
    scored = ours[["source", "tenor"]].assign(currency=currency, months_hidden=months, miss=miss)
    return scored.assign(inside=inside.astype(float).where(miss.notna()))


def _only(rated: RatedTrades, kept: Bools) -> RatedTrades:
    rows = np.flatnonzero(kept)
    return replace(
        rated,
        trades=rated.trades.iloc[rows].reset_index(drop=True),
        reasons=rated.reasons[rows],
        sample=rated.sample.take(np.flatnonzero(kept[rated.sampled])),
        flows=rated.flows.take(rows),
    )


def _positions(flows: CashFlows, date: np.datetime64) -> Positions:
    """A buyer of each trade's own payments. With no accrued interest, prices are dirty."""
    count = len(flows)
    days = np.round(flows.times[flows.starts[1:] - 1] * DAYS_A_YEAR).astype("timedelta64[D]")
    nothing, whole, never = np.zeros(count), np.full(count, 100.0), np.zeros(count, dtype=bool)
    return Positions(
        np.full(count, date), flows, nothing, whole, whole, date + days, nothing, never, never, never.astype(np.int64)
    )
