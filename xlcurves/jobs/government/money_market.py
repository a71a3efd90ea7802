"""Which market each row of a dynamic curve belongs to, and money-market rates as bonds with one payment."""

from dataclasses import replace

import numpy as np
import pandas as pd

from xlcurves.arrays import DAYS_A_YEAR, Objects
from xlcurves.bonds.calendars import days_between
from xlcurves.bonds.flows import CashFlows, starts_of
from xlcurves.bonds.yields import compounded
from xlcurves.fitting.government.dynamic.settings import MONEY_MARKETS, WindowSettings
from xlcurves.inputs.readers.market import TradeBook
from xlcurves.inputs.values.notes import Note
from xlcurves.jobs.government.sample import faults_of
from xlcurves.jobs.trades.filters import REPOS, OutrightSettings, names_any, of_kind
from xlcurves.jobs.trades.yields import PricedTrades
from xlcurves.messages import listed
from xlcurves.messages.government import Government
from xlcurves.messages.trades import Trading
from xlcurves.settings import Settings

# The first that fits.
_WORDS = {
    "central_bank_repo": "Central bank repo, CB repo, CBU repo, Repo auction, Repo banco central",
    "interbank_repo": REPOS,
    "deposit_auction": "Deposit auction, Subasta de depósito, Leilão de depósito",
    "overnight_index": "Overnight, Money market, UZONIA, Mercado monetario",
    "quote": "Quote, Quotation, Indicative, Cotización, Cotação",
    "judgement": "Judgement, Judgment, Expert, Juicio, Julgamento",
}


def _markets(trades: pd.DataFrame, primary: tuple[str, ...]) -> tuple[Objects, list[Note]]:
    """By the words in the market and instrument columns."""
    words = (trades["market"] + " | " + trades["instrument"]).str.replace("_", " ")
    lists = {kind: tuple(text.split(", ")) for kind, text in _WORDS.items()} | {"primary": primary}
    kinds = np.select([names_any(words, listed) for listed in lists.values()], list(lists), "secondary")
    unknown = trades["market"][(kinds == "secondary") & ~names_any(words, ("Secondary", "Secundario"))]
    names = [f"'{name}'" for name in sorted(set(unknown) - {""})]
    notes = [Note("trades", Government.MARKET_TAKEN_AS_SECONDARY(names=listed(names)))] if names else []
    return kinds.astype(object), notes


def with_money_market(
    market: TradeBook, priced: PricedTrades, settings: Settings
) -> tuple[TradeBook, PricedTrades, Objects]:
    """Adds the columns market_kind and is_rate, and gives each row's reason to be left out.

    A repo's price and maturity may be those of its collateral. So a rate must come with no price, and takes its term
    from `days`, or from a maturity that is no coupon bond's and at most a year away.
    """
    trades, flows = priced.trades, priced.flows
    kinds, notes = _markets(trades, settings[OutrightSettings].primary_markets)
    settlement, maturity = (trades[name].to_numpy().astype("datetime64[D]") for name in ("settlement_date", "maturity"))
    is_repo = np.isin(kinds, ["interbank_repo", "central_bank_repo"])
    of_collateral = (trades["coupon"] > 0).to_numpy() | (is_repo & (flows.counts > 0))
    days = trades["days"].fillna(pd.Series(np.where(of_collateral, np.nan, days_between(settlement, maturity))))
    years = days.mask(days.isna() & (kinds == "overnight_index"), 1).to_numpy() / DAYS_A_YEAR
    growth = trades["given_yield"].to_numpy() * years
    money = np.isin(kinds, MONEY_MARKETS) & ~of_kind(trades["excluded"], Trading.TRADE_UNDONE)
    has_term = (
        (years >= 1 / DAYS_A_YEAR)
        & (years <= settings[WindowSettings].money_market_days / DAYS_A_YEAR)
        & ~np.isnat(settlement)
    )
    is_rate = money & has_term & (np.abs(growth) < np.minimum(20 * years, 0.99))

    reasons = faults_of(trades, settings)
    reasons[money] = Government.MONEY_MARKET_ROW_INCOMPLETE()
    reasons[is_rate] = ""
    rate = np.log1p(np.where(is_rate, growth, 0)) / np.where(is_rate, years, 1)
    as_bond = {
        "tenor": years,
        "continuous_yield": rate,
        "effective_yield": compounded(rate, 1),
        "nominal_yield": trades["given_yield"],
        "accrued": 0.0,
        **dict.fromkeys(["clean_price", "dirty_price"], 100 / (1 + np.where(is_rate, growth, 0))),
    }
    trades = trades.assign(
        **{name: trades[name].mask(is_rate, values) for name, values in as_bond.items()},
        market_kind=kinds,
        is_rate=is_rate,
    )
    counts = np.where(is_rate, 1, flows.counts)
    starts, kept = starts_of(counts), ~np.repeat(is_rate, counts)
    times, amounts = np.repeat(years, counts), np.full(starts[-1], 100.0)
    others = ~np.repeat(is_rate, flows.counts)
    times[kept], amounts[kept] = flows.times[others], flows.amounts[others]
    if is_rate.any():
        notes.append(Note("trades", Government.MONEY_MARKET_INTEREST(count=is_rate.sum())))
    return (
        replace(market, notes=(*market.notes, *notes)),
        replace(priced, trades=trades, flows=CashFlows(starts, times, amounts)),
        reasons,
    )
