"""The valuation put to the test: bonds are valued with their recent trades hidden, and compared with those trades."""

from dataclasses import replace

import numpy as np
import pandas as pd

from xlcurves.arrays import BP, only_where
from xlcurves.bonds.positions import Positions
from xlcurves.bonds.yields import compounded, continuous_yield_from_dirty_price, dirty_price_from_continuous_yield
from xlcurves.book.book import Book
from xlcurves.fitting.ratings.validation import ValidationSettings, fold_of
from xlcurves.inputs.samples.evidence import names_of
from xlcurves.inputs.samples.filters import FilterSettings
from xlcurves.inputs.samples.rated import RatedTrades
from xlcurves.jobs.ratings.risk_free import RiskFree
from xlcurves.jobs.valuation.job import VALUATION_GROUPS, valuation_settings
from xlcurves.jobs.valuation.market import market_from
from xlcurves.jobs.valuation.observed import Observed
from xlcurves.messages.ratings import RatingProgress
from xlcurves.runtime import Runtime
from xlcurves.settings import Settings
from xlcurves.valuation.appraisal import appraise
from xlcurves.valuation.settings import LevelSettings

MONTHS_HIDDEN = (1, 3)
_KEYS = ["currency", "months_hidden", "bonds"]
_SCORES = ["prices", "priced_share", "median_bp", "p90_bp", "coverage"]


def as_valuation(settings: Settings) -> Settings:
    """Give the settings with which a valuation would run, beside those of a validation."""
    return valuation_settings(replace(settings, groups=(*VALUATION_GROUPS, *settings.groups)))


def hidden_prices(rated: RatedTrades, risk_free: RiskFree, settings: Settings, runtime: Runtime) -> pd.DataFrame:
    """Give the errors by currency and months hidden: of all bonds, of those from each source, and of the long ones."""
    rules = settings[ValidationSettings]
    trades = rated.sample.trades
    last_days = trades.groupby(["currency", "period"])["trade_date"].max().groupby("currency").tail(rules.tested_days)
    trials = [
        (rated, risk_free, currency, day, months, fold, settings)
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
    rated: RatedTrades,
    risk_free: RiskFree,
    currency: str,
    day: pd.Timestamp,
    months: int,
    fold: int,
    settings: Settings,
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
    left = rated.only((known & ~hidden).to_numpy())
    if tested.empty or left.sample.trades.empty:
        return pd.DataFrame()

    date = day.to_datetime64().astype("datetime64[D]")
    flows = rated.sample.flows.take(tested.index.to_numpy())
    # With no accrued interest, prices are dirty.
    book = Book.of(names_of(tested, settings[FilterSettings]), Positions.of(flows, np.full(len(flows), date)), date)
    prices = appraise(
        book, market_from({}, Observed(left, risk_free=risk_free), date, settings, Runtime())[0], settings
    ).prices
    rate = tested["continuous_yield"].to_numpy()
    traded = dirty_price_from_continuous_yield(flows, rate)
    ours = continuous_yield_from_dirty_price(flows, prices.dirty_price)
    scored = {
        "source": prices.source,
        "tenor": tested["tenor"].to_numpy(),
        "miss": np.abs(compounded(ours, 1) - compounded(rate, 1)) / BP,
        "inside": only_where(
            prices.is_valued, ((prices.low_price <= traded) & (traded <= prices.high_price)).astype(float)
        ),
    }
    return pd.DataFrame(scored).assign(currency=currency, months_hidden=months)
