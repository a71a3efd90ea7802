"""The rows of a dynamic curve: each one's market and day in the window, and money-market rates as bills."""

from dataclasses import replace

import numpy as np
import pandas as pd

from xlcurves.arrays import DAYS_A_YEAR, Dates, Objects
from xlcurves.bonds.calendars import A_DAY, days_between
from xlcurves.bonds.flows import CashFlows, starts_of
from xlcurves.bonds.yields import compounded
from xlcurves.fitting.government.dynamic.noise import off_the_run
from xlcurves.fitting.government.dynamic.settings import MONEY_MARKETS, NoiseSettings, WindowSettings
from xlcurves.fitting.government.settings import GroupSettings
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.readers.market import TradeBook
from xlcurves.inputs.samples.filters import REPOS, OutrightSettings, names_any, of_kind
from xlcurves.inputs.samples.government import CurveSample, bond_sample, faults_of
from xlcurves.inputs.samples.priced import PricedMarket, periods_of
from xlcurves.inputs.values.cells import date_from
from xlcurves.inputs.values.notes import Note
from xlcurves.messages import listed
from xlcurves.messages.government import Government
from xlcurves.messages.settings import Options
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


def window_sample(priced: PricedMarket, settings: Settings, date_system: int) -> CurveSample:
    """Sample the trades and money-market rates that lie within each curve's window."""
    priced, reasons = _with_money_market(priced, settings)
    return _in_window(bond_sample(priced, reasons, settings), priced.market, settings, date_system)


def _markets(trades: pd.DataFrame, primary: tuple[str, ...]) -> tuple[Objects, list[Note]]:
    """Tell each row's kind of market from the words in its market and instrument columns."""
    words = (trades["market"] + " | " + trades["instrument"]).str.replace("_", " ")
    lists = {kind: tuple(text.split(", ")) for kind, text in _WORDS.items()} | {"primary": primary}
    kinds = np.select([names_any(words, listed) for listed in lists.values()], list(lists), "secondary")
    unknown = trades["market"][(kinds == "secondary") & ~names_any(words, ("Secondary", "Secundario"))]
    names = [f"'{name}'" for name in sorted(set(unknown) - {""})]
    notes = [Note("trades", Government.MARKET_TAKEN_AS_SECONDARY(names=listed(names)))] if names else []
    return kinds.astype(object), notes


def _with_money_market(priced: PricedMarket, settings: Settings) -> tuple[PricedMarket, Objects]:
    """Add the columns market_kind and is_rate, and give each row's reason to be left out.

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
    return replace(
        priced, trades=trades, flows=CashFlows(starts, times, amounts), notes=(*priced.notes, *notes)
    ), reasons


def _days(column: "pd.Series[pd.Timestamp]") -> Dates:
    return column.to_numpy().astype("datetime64[D]")


def _in_window(sample: CurveSample, market: TradeBook, settings: Settings, date_system: int) -> CurveSample:
    """Leave out the rows outside the window of their currency and group. A row's period is its window's last day."""
    window, by = settings[WindowSettings], settings[GroupSettings].group_by
    if window.end_date is not None:
        system = settings[ReadingSettings].serials_count_from(date_system)
        end = date_from(window.end_date, Options.THE_SETTING(name="end_date"), system)
        sample = sample.leaving_out(sample.rows["trade_date"] > end, Government.AFTER_END_DATE(end=end))
    rows, keys = sample.rows, ["currency", *([by] if by != "none" else [])]
    sound = rows["reason"] == ""
    last = rows["settlement_date"].where(sound).groupby([rows[key] for key in keys]).transform("max")
    day = days_between(_days(last), _days(rows["settlement_date"]))

    listed = np.append(market.schedules.issue_dates, np.datetime64("NaT", "D"))[rows["bond"]]
    issued = np.where(rows["issue_date"].isna(), listed, _days(rows["issue_date"]))
    days_left = (rows["tenor"].where(sound, 0) * DAYS_A_YEAR).round().to_numpy(dtype=int)
    maturity = _days(rows["settlement_date"]) + days_left * A_DAY
    off, margin = np.zeros(len(rows), dtype=bool), settings[NoiseSettings].off_run_margin
    papers = rows[sound & ~rows["is_rate"]]
    for own in papers.groupby(list(dict.fromkeys([*keys, "issuer"]))).groups.values():
        off[own] = off_the_run(_days(rows["trade_date"])[own], issued[own], maturity[own], margin)
    sample = replace(sample, rows=rows.assign(period=periods_of(last, "day"), day=day, off_the_run=off))
    return sample.leaving_out(day <= -window.window, Government.BEFORE_WINDOW(window=window.window))
