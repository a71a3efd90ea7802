"""Sheet functions that price from a curve."""

from typing import Annotated, TypeAlias

import numpy as np

from xlcurves.accounting.values import rate_columns
from xlcurves.arrays import DAYS_A_YEAR, Floats
from xlcurves.bonds.calendars import days_between
from xlcurves.errors import InputError, speaking_throughout
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.values.cells import date_from, number_from
from xlcurves.inputs.values.raw import is_error, text_of
from xlcurves.jobs.valuation.job import VALUATION
from xlcurves.jobs.vector.job import PRICE_VECTOR as VECTOR
from xlcurves.messages.valuation import PricingCells
from xlcurves.pricing.repricer import implied, option_model, present_values, price
from xlcurves.risk.sensitivities import fixed_rate_risk, repriced_rate_risk, yield_risk
from xlcurves.settings import Given, language_given, overridden
from xlcurves.udfs.arguments import CurveRange, Spread, Which, by_curve, spreads_of
from xlcurves.udfs.bonds import (
    BondEvents,
    CleanPrice,
    Isin,
    Settlement,
    dates_of,
    fail_where,
    prices_of,
    settled_of,
)
from xlcurves.udfs.fits import (
    Bonds,
    Events,
    IndexTable,
    Quotes,
    RiskFree,
    SettingsRange,
    Trades,
    in_cells,
    outputs_of,
    settings_of,
)
from xlcurves.udfs.on_curves import MeanReversion, OnCurves, Volatility, on_curves
from xlcurves.udfs.registry import Answer, Cells, Value, caller, sheet_function, table_function
from xlcurves.udfs.spill import Spill, grid, is_blank, single

ValuationDate: TypeAlias = Annotated[Cells, "The day to value on. No curve from after it is picked."]


@sheet_function
@np.errstate(all="ignore")
def CURVE_PRICE(
    settlement: Settlement,
    events: BondEvents,
    curve: CurveRange,
    isin: Isin = None,
    spread: Spread = None,
    which: Which = None,
    volatility: Volatility = None,
    mean_reversion: MeanReversion = None,
) -> Answer:
    """A bond's clean price per 100 still owed, from discounting on a curve. With a volatility, calls and puts count."""
    spill = Spill(
        settlement=settlement,
        isin=isin,
        spread=spread,
        which=which,
        volatility=volatility,
        mean_reversion=mean_reversion,
    )
    spreads = spreads_of(spill)
    bonds = on_curves(spill, settled_of(spill, events), curve, spreads)
    return spill.answer(price(*bonds) - bonds.positions.accrued)


@sheet_function
@np.errstate(all="ignore")
def CURVE_ZSPREAD(
    settlement: Settlement,
    clean_price: CleanPrice,
    events: BondEvents,
    curve: CurveRange,
    isin: Isin = None,
    which: Which = None,
) -> Answer:
    """The spread over the continuous zero rates at which CURVE_PRICE gives this price."""
    spill = Spill(settlement=settlement, clean_price=clean_price, isin=isin, which=which)
    return _spreads(spill, events, curve, np.nan)


@sheet_function
@np.errstate(all="ignore")
def CURVE_OAS(
    settlement: Settlement,
    clean_price: CleanPrice,
    events: BondEvents,
    curve: CurveRange,
    isin: Isin = None,
    volatility: Volatility = None,
    mean_reversion: MeanReversion = None,
    which: Which = None,
) -> Answer:
    """The option-adjusted spread: that at which CURVE_PRICE gives this price. The volatility is 0 if left out."""
    spill = Spill(
        settlement=settlement,
        clean_price=clean_price,
        isin=isin,
        which=which,
        volatility=volatility,
        mean_reversion=mean_reversion,
    )
    return _spreads(spill, events, curve, 0)


def _spreads(spill: Spill, events: Cells, curve: Cells, usual_volatility: float) -> Answer:
    prices = prices_of(spill, "clean_price")
    bonds = on_curves(spill, settled_of(spill, events), curve, usual_volatility=usual_volatility)
    dirty_price = prices + bonds.positions.accrued
    fail_where(spill, dirty_price <= 0, PricingCells.NO_SPREAD_AT_PRICE())
    return spill.answer(implied(*bonds, dirty_price).values)


@table_function
@np.errstate(all="ignore")
def CURVE_RISK(
    settlement: Settlement,
    events: BondEvents,
    curve: CurveRange,
    isin: Isin = None,
    spread: Spread = None,
    which: Which = None,
    volatility: Volatility = None,
    mean_reversion: MeanReversion = None,
) -> Answer:
    """A bond's durations and convexity at its own yield, and its DV01 per 100 with the key rates that add up to it."""
    spill = Spill(
        settlement=settlement,
        isin=isin,
        spread=spread,
        which=which,
        volatility=volatility,
        mean_reversion=mean_reversion,
    )
    spreads = spreads_of(spill)
    bonds = on_curves(spill, settled_of(spill, events), curve, spreads)
    if spill.size == 1 and spill.errors:
        raise spill.errors[0]
    figures = _risk(bonds, bool(bonds.positions.projections) or not all(map(is_blank, spill.cells["volatility"])))
    headers: list[Value] = [text_of(cell) or "value" for cell in spill.cells["isin"]] if spill.size > 1 else ["value"]
    return [["name", *headers], *([name, *spill.flat_answer(each)] for name, each in figures.items())]


def _risk(bonds: OnCurves, by_repricing: bool) -> dict[str, Floats]:
    """Measure the payments to maturity as if they were fixed; and, if asked, the bonds as they are."""
    positions, market, spreads = bonds
    projected, values = positions.expected(spreads.outlook(market)), present_values(*bonds).payments
    at_yield = yield_risk(projected.flows, values.worth(), positions.frequency)
    figures = {"macaulay": at_yield.macaulay, "modified": at_yield.modified, "convexity": at_yield.convexity}
    if not by_repricing:
        return figures | rate_columns(fixed_rate_risk(values))
    (rates, convexity), dirty_price = repriced_rate_risk(*bonds), price(*bonds)
    # A spread moves a price as the rates do, but for leaving the index alone.
    by_spread = (
        repriced_rate_risk(projected, market.at_volatility(option_model(positions, market).volatility), spreads)[0]
        if positions.projections
        else rates
    )
    return (
        figures
        | rate_columns(rates)
        | {
            "effective_duration": rates.duration(dirty_price),
            "effective_convexity": convexity,
            "spread_duration": by_spread.duration(dirty_price),
        }
    )


@sheet_function
@np.errstate(all="ignore")
def CURVE_PV(
    valuation_date: ValuationDate,
    dates: Annotated[Cells, "The dates of the payments. Those on or before the valuation date don't count."],
    amounts: Annotated[Cells, "Their amounts, of either sign. A header, and blank rows, are skipped."],
    curve: CurveRange,
    spread: Spread = None,
    which: Which = None,
) -> Answer:
    """The present value of any list of payments, such as liabilities."""
    days, money = _payments(dates, amounts)
    spill = Spill(valuation_date=valuation_date, spread=spread, which=which)
    today = dates_of(spill, "valuation_date")
    spreads = spreads_of(spill)
    values = np.full(spill.size, np.nan)
    for given, places in by_curve(spill, curve, today):
        for at in places:
            times = np.maximum(days_between(today[at], days) / DAYS_A_YEAR, 0)
            values[at] = (money * np.exp(-(given.curve.zero(times) + spreads[at]) * times))[times > 0].sum()
    return spill.answer(values)


def _payments(dates: Cells, amounts: Cells) -> tuple[np.ndarray, Floats]:
    listed = [grid(cells).ravel().tolist() for cells in (dates, amounts)]
    for cells in listed:
        while cells and is_blank(cells[-1]):
            cells.pop()
    if len(listed[0]) != len(listed[1]):
        raise InputError(PricingCells.DATES_AND_AMOUNTS_UNPAIRED(count=len(listed[0]), amounts=len(listed[1])))
    has_header = bool(listed[0]) and all(
        isinstance(cells[0], str) and not any(map(str.isdigit, cells[0])) and not is_error(cells[0]) for cells in listed
    )
    rows = sorted(
        (
            date_from(day, str(PricingCells.NUMBERED_CELL(name="dates", number=at)), caller().date_system),
            number_from(amount, str(PricingCells.NUMBERED_CELL(name="amounts", number=at))),
        )
        for at, (day, amount) in enumerate(zip(*listed, strict=True), 1)
        if at > has_header and not (is_blank(day) and is_blank(amount))
    )
    return np.array([day for day, _ in rows], dtype="datetime64[D]"), np.array([amount for _, amount in rows])


_valuation = in_cells(VALUATION)


@table_function
def FAIR_VALUE(
    holdings: Annotated[
        Cells, "isin and face (original); and any of rating, currency, issuer, book_price, spread, level, recovery."
    ],
    events: Events,
    curve: Annotated[Cells, "A fit's curves table, or any curve. Leave it out to fit curves to the trades."],
    valuation_date: ValuationDate,
    settings: SettingsRange = None,
    output: Annotated[
        Cells,
        "values (the default), exceptions, misstatements, risk, accounts, journal, or another output in the manual.",
    ] = None,
    trades: Annotated[
        Cells, "The market's trades, or your own quotes. A bond's own price comes before any curve's."
    ] = None,
    issuers: Annotated[
        Cells, "Issuers' spreads: the issuers table of a pooled fit, or columns issuer and spread_bp."
    ] = None,
    errors: Annotated[Cells, "The by_rating table of VALIDATE_CURVES, for ranges from held-out errors."] = None,
    bonds: Bonds = None,
    bond_effects: Annotated[Cells, "With a pooled fit's curves and the trades: that fit's bond_effects table."] = None,
    risk_free: RiskFree = None,
    opening: Annotated[Cells, "Last period's values table, for the opening values and levels."] = None,
    liabilities: Annotated[Cells, "Payments that you owe: date, amount, and any of currency and rating."] = None,
    indexes: IndexTable = None,
    quotes: Quotes = None,
    deals: Annotated[
        Cells, "trade_date, isin, face (negative for a sale), clean_price. Holdings may then be left out."
    ] = None,
    ratings: Annotated[Cells, "date, isin or issuer, and rating; and for a default, any recovery."] = None,
    exchange_rates: Annotated[Cells, "date, currency, and what one unit is worth in the reporting currency."] = None,
    default_rates: Annotated[Cells, "rating, years and cumulative_pd; or a matrix with the years across."] = None,
    chart_of_accounts: Annotated[Cells, "account and number: your own number for each account of the journal."] = None,
    cleared: Annotated[Cells, "Your answers to exceptions: isin, code, amount and note."] = None,
) -> Answer:
    """Values holdings from quotes, their own trades or a curve, with ranges, IFRS 13 levels and exceptions."""
    written = _dated(settings, valuation_date)
    tables = {"events": events, "curve": curve, "trades": trades, "issuers": issuers, "errors": errors, "bonds": bonds}
    tables |= {"opening": opening, "liabilities": liabilities, "indexes": indexes, "quotes": quotes}
    tables |= {"deals": deals, "ratings": ratings, "exchange_rates": exchange_rates, "default_rates": default_rates}
    tables |= {"chart_of_accounts": chart_of_accounts, "cleared": cleared}
    return _valuation(
        written, output, None, holdings=holdings, bond_effects=bond_effects, risk_free=risk_free, **tables
    )


_vector = in_cells(VECTOR)


@table_function
def PRICE_VECTOR(
    trades: Trades,
    events: Events = None,
    valuation_date: Annotated[Cells, "Nothing from after it is used. By default, the day of the last trade."] = None,
    settings: SettingsRange = None,
    output: Annotated[Cells, outputs_of(VECTOR)] = None,
    quotes: Quotes = None,
    bonds: Bonds = None,
    risk_free: RiskFree = None,
    indexes: IndexTable = None,
) -> Answer:
    """Prices every outstanding bond on a date, from its trades, its quotes, its issuer and its curve."""
    tables = {"events": events, "quotes": quotes, "bonds": bonds, "risk_free": risk_free, "indexes": indexes}
    return _vector(_dated(settings, valuation_date), output, None, trades=trades, **tables)


def _dated(settings: Cells, valuation_date: Cells) -> list[Given]:
    """Read the settings, with any date in place of theirs."""
    written = settings_of(settings)
    if (day := single(valuation_date, "valuation_date")) is None:
        return written
    with speaking_throughout(language_given(written)):
        system = VALUATION.check_settings(written)[ReadingSettings].serials_count_from(caller().date_system)
    return overridden(written, [Given("valuation_date", date_from(day, "valuation_date", system).item())])
