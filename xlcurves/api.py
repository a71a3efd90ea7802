"""The jobs, for Python. Each gives a result whose tables are DataFrames, and which can save its own workbook."""

import datetime as dt
import functools
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from pkgutil import resolve_name
from typing import Any, TypeAlias, Unpack

import numpy as np
import pandas as pd

from xlcurves import keywords
from xlcurves.inputs.loading.files import input_files
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.jobs.government.curve import DAILY_CURVES, DailyCurves
from xlcurves.jobs.government.dynamic import DYNAMIC_CURVES, DynamicCurves
from xlcurves.jobs.government.spread import SPREAD_CURVES, SpreadCurves
from xlcurves.jobs.ratings.job import RATING_CURVES, RatingCurves
from xlcurves.jobs.ratings.validation import VALIDATION, Validation
from xlcurves.jobs.result import Job, Outcome, Result
from xlcurves.jobs.statistics.curves import CURVE_STATISTICS, CurveStatistics
from xlcurves.jobs.statistics.market import MARKET_STATISTICS, MarketStatistics
from xlcurves.jobs.trades.yields import yields_table
from xlcurves.jobs.valuation.job import VALUATION
from xlcurves.jobs.valuation.outputs import Valuation
from xlcurves.jobs.valuation.saved_fit import tables_beside
from xlcurves.jobs.vector.job import PRICE_VECTOR, PriceVector
from xlcurves.messages.language import language_of_environment
from xlcurves.xlsx.saving import check_targets

# A DataFrame; rows, with the header first or as dicts; or the path of a file, a folder or a pattern.
TableLike: TypeAlias = pd.DataFrame | Sequence[Any] | np.ndarray | str | os.PathLike[str]
DateLike: TypeAlias = dt.date | np.datetime64 | str


def _run(job: Job[Outcome], report: str, tables: Mapping[str, object], settings: Mapping[str, object]) -> Outcome:
    """`report` is imported only if the result is saved."""
    # Copies keep the pack true to this run, whatever the caller does to its tables afterwards.
    copies = {name: table.copy() if isinstance(table, pd.DataFrame) else table for name, table in tables.items()}
    settings = {"language": language_of_environment(), **settings}
    sheets, _ = job.prepare(copies, settings)
    paths = [table for table in tables.values() if isinstance(table, str | os.PathLike)]
    files = [file.resolve() for path in paths for file in input_files(path)]
    return job.run(sheets, settings)._saved_by(functools.partial(_save, report, sheets, files))


def _save(report: str, sheets: Mapping[str, Sheet], files: Sequence[Path], result: Result, path: Path) -> None:
    writer = resolve_name(f"xlcurves.reports.{report}")
    check_targets(writer.files(path), filter(Path.exists, files))
    writer.write(path, result, sheets)


def fit_rating_curves(
    trades: TableLike,
    events: TableLike | None = None,
    bonds: TableLike | None = None,
    *,
    risk_free: TableLike | None = None,
    indexes: TableLike | None = None,
    **settings: Unpack[keywords.FitKeywords],
) -> RatingCurves:
    """Fit a curve for each period, currency and credit rating.

    Parameters
    ----------
    trades : table
        The trades: trade_date, isin, and clean_price, dirty_price or yield. Each needs a rating, here or in
        `bonds`.
    events : table, optional
        Each bond's payments: isin, date, interest, amortization. Not needed if the bonds' terms are given.
    bonds : table, optional
        By isin: ratings, terms, or other columns that the first table lacks.
    risk_free : table, optional
        The government's curves, trades or yields. The pooled method fits each rating as a spread over them.
    indexes : table, optional
        Fixings and price indexes: name, date and value; or a publisher's single series.
    **settings
        Such as `method="pooled"`, `period="week"` or `min_spread={"AA": 25}`. docs/settings.md lists them all.

    Returns
    -------
    RatingCurves
        `curves` is the main table. If valid input gives no curve, it is empty and `failure` says why.

    Raises
    ------
    InputError
        For input that can't be used. The message names the place and the cause.

    Examples
    --------
    >>> import xlcurves
    >>> from xlcurves.simulation import EXAMPLE, simulate
    >>> market = simulate(EXAMPLE)
    >>> fit = xlcurves.fit_rating_curves(market.trades, market.events, method="anchors")
    >>> list(fit.table("par", "2023-04 PYG").columns[:3])
    ['tenor', 'AAA', 'AA']

    References
    ----------
    Ruiz (2026), on Paraguay's corporate bond market, for the anchors method. docs/rating-curves.md has both methods.
    """
    return _run(
        RATING_CURVES,
        "ratings:RATING_REPORT",
        {"trades": trades, "events": events, "bonds": bonds, "risk_free": risk_free, "indexes": indexes},
        settings,
    )


def trade_yields(
    trades: TableLike,
    events: TableLike | None = None,
    bonds: TableLike | None = None,
    **settings: Unpack[keywords.FitKeywords],
) -> pd.DataFrame:
    """Give each trade's accrued interest and yields, or the reason that it has none, with no fit.

    Parameters
    ----------
    trades : table
        The trades: trade_date, isin, and clean_price, dirty_price or yield.
    events : table, optional
        Each bond's payments: isin, date, interest, amortization. Not needed if the bonds' terms are given.
    bonds : table, optional
        By isin: ratings, terms, or other columns that the first table lacks.
    **settings
        Such as `settlement_days=2`. docs/settings.md lists them all.

    Returns
    -------
    DataFrame
        A fit's `trades` table. `used` says whether the row passes the filters, and `attrs["notes"]` has what was
        assumed in reading.

    Raises
    ------
    InputError
        For input that can't be used. The message names the place and the cause.

    Examples
    --------
    >>> import xlcurves
    >>> from xlcurves.simulation import EXAMPLE, simulate
    >>> market = simulate(EXAMPLE)
    >>> len(xlcurves.trade_yields(market.trades, market.events)) == len(market.trades)
    True

    References
    ----------
    docs/bonds.md defines each yield.
    """
    return yields_table(*RATING_CURVES.prepare({"trades": trades, "events": events, "bonds": bonds}, settings))


def validate_curves(
    trades: TableLike,
    events: TableLike | None = None,
    bonds: TableLike | None = None,
    *,
    risk_free: TableLike | None = None,
    quotes: TableLike | None = None,
    **settings: Unpack[keywords.ValidateKeywords],
) -> Validation:
    """Test each method on trades that it was not given.

    Parameters
    ----------
    trades : table
        The trades: trade_date, isin, and clean_price, dirty_price or yield. Each needs a rating, here or in
        `bonds`.
    events : table, optional
        Each bond's payments: isin, date, interest, amortization. Not needed if the bonds' terms are given.
    bonds : table, optional
        By isin: ratings, terms, or other columns that the first table lacks.
    risk_free : table, optional
        The government's curves, trades or yields. The pooled method fits each rating as a spread over them.
    quotes : table, optional
        A vendor's or dealers' prices, to be scored beside ours.
    **settings
        Such as `folds=5`. Those of a fit apply to both methods. docs/settings.md lists them all.

    Returns
    -------
    Validation
        `errors` is the main table, and `verdict` says which method to trust.

    Raises
    ------
    InputError
        For input that can't be used. The message names the place and the cause.

    Examples
    --------
    >>> import xlcurves
    >>> from xlcurves.simulation import EXAMPLE, simulate
    >>> market = simulate(EXAMPLE)
    >>> xlcurves.validate_curves(market.trades, market.events).headline()  # doctest: +SKIP
    'Trust pooled: ...'

    References
    ----------
    docs/rating-curves.md describes the tests.
    """
    return _run(
        VALIDATION,
        "validation:VALIDATION_REPORT",
        {"trades": trades, "events": events, "bonds": bonds, "risk_free": risk_free, "quotes": quotes},
        settings,
    )


def fair_value(
    holdings: TableLike | None = None,
    events: TableLike | None = None,
    curve: TableLike | None = None,
    valuation_date: DateLike | None = None,
    *,
    trades: TableLike | None = None,
    issuers: TableLike | None = None,
    errors: TableLike | None = None,
    bonds: TableLike | None = None,
    bond_effects: TableLike | None = None,
    risk_free: TableLike | None = None,
    since: str | os.PathLike[str] | None = None,
    liabilities: TableLike | None = None,
    indexes: TableLike | None = None,
    quotes: TableLike | None = None,
    deals: TableLike | None = None,
    ratings: TableLike | None = None,
    exchange_rates: TableLike | None = None,
    default_rates: TableLike | None = None,
    chart_of_accounts: TableLike | None = None,
    cleared: TableLike | None = None,
    **settings: Unpack[keywords.ValueKeywords],
) -> Valuation:
    """Value holdings, each with a range, its evidence and a suggested IFRS 13 level.

    Parameters
    ----------
    holdings : table, optional
        isin and face; and any of rating, currency, issuer, book_price, spread, level and recovery. With `deals` they
        are the opening position, and may be left out. A client's figures to check go in book_value, book_accrued,
        book_amortised_cost, book_income, book_allowance and book_level.
    events : table, optional
        Each bond's payments: isin, date, interest, amortization. Not needed if the bonds' terms are given.
    curve : table, optional
        A fit's `curves` or its saved workbook, or any curve. Without one, curves are fitted to `trades`.
    valuation_date : date
        No curve or trade from after it is used.
    trades : table, optional
        The market's trades, or your own quotes.
    issuers : table, optional
        A pooled fit's `issuers`, or the columns issuer and spread_bp.
    errors : table, optional
        A validation's `by_rating`, for ranges from held-out errors.
    bonds : table, optional
        By isin: ratings, terms, or other columns that the first table lacks.
    bond_effects : table, optional
        A pooled fit's `bond_effects`, to go with its curves and the trades.
    risk_free : table, optional
        The government's curves, trades or yields. The pooled method fits each rating as a spread over them.
    since : path, optional
        Last period's audit pack, for the opening date, values, levels and exchange rates.
    liabilities : table, optional
        Payments that you owe: date, amount, and any of currency and rating.
    indexes : table, optional
        Fixings and price indexes: name, date and value; or a publisher's single series.
    quotes : table, optional
        A vendor's or dealers' prices: date, isin, and a price or a yield; and any of source, bid and ask.
    deals : table, optional
        trade_date, isin, face (negative for a sale) and clean_price; and any of settlement_date, side, fees,
        classification and lot.
    ratings : table, optional
        date, isin or issuer, and rating; and for a default, any recovery.
    exchange_rates : table, optional
        date, currency and rate: what one unit is worth in the reporting currency.
    default_rates : table, optional
        rating, years and cumulative_pd, or a matrix with the years across; for expected credit losses.
    chart_of_accounts : table, optional
        account and number: your own number for each account of the journal.
    cleared : table, optional
        Your answers to exceptions: isin, code and note. With its amount too, an answer lapses when that changes.
    **settings
        Such as `shift_bp=50`. docs/settings.md lists them all.

    Returns
    -------
    Valuation
        `values` is the main table. A holding that can't be valued keeps its row, with the reason.

    Raises
    ------
    InputError
        For input that can't be used. The message names the place and the cause.

    Examples
    --------
    >>> import xlcurves
    >>> held = [{"isin": "Z", "face": 1000, "coupon": 0, "maturity": "2026-06-30"}]
    >>> flat = [["tenor", "zero"], [1, 0.05], [5, 0.05]]
    >>> xlcurves.fair_value(held, None, flat, "2025-06-30").values["fair_value"].round(2).tolist()
    [951.23]

    References
    ----------
    IFRS 13, Fair Value Measurement. docs/valuation.md has the rules.
    """
    tables: dict[str, object] = {"holdings": holdings, "events": events, "curve": curve, "trades": trades}
    tables |= {
        "issuers": issuers,
        "errors": errors,
        "bonds": bonds,
        "bond_effects": bond_effects,
        "risk_free": risk_free,
        "liabilities": liabilities,
        "quotes": quotes,
        "indexes": indexes,
        "deals": deals,
        "ratings": ratings,
        "exchange_rates": exchange_rates,
        "default_rates": default_rates,
        "chart_of_accounts": chart_of_accounts,
        "cleared": cleared,
    }
    given: dict[str, object] = {**settings, "valuation_date": valuation_date}
    if since is not None:
        opening = resolve_name("xlcurves.reports.closing.since:opening_of")(since)
        opening.check_date(settings.get("opening_date"))
        tables |= opening.tables
        given = opening.settings | given | {"opening_date": opening.settings["opening_date"]}
    if settings.get("price_source") != "curve":
        beside = tables_beside(curve, has_quotes=quotes is not None)
        tables |= {name: sheet for name, sheet in beside.items() if tables.get(name) is None}
    return _run(VALUATION, "valuation:VALUATION_REPORT", tables, given)


def price_vector(
    trades: TableLike,
    events: TableLike | None = None,
    valuation_date: DateLike | None = None,
    *,
    quotes: TableLike | None = None,
    bonds: TableLike | None = None,
    risk_free: TableLike | None = None,
    indexes: TableLike | None = None,
    **settings: Unpack[keywords.VectorKeywords],
) -> PriceVector:
    """Price every outstanding bond on a date, as `fair_value` would price a holding of it.

    Parameters
    ----------
    trades : table
        The trades: trade_date, isin, and clean_price, dirty_price or yield.
    events : table, optional
        Each bond's payments: isin, date, interest, amortization. Not needed if the bonds' terms are given.
    valuation_date : date, optional
        Nothing from after it is used. By default, the day of the last trade.
    quotes : table, optional
        A vendor's or dealers' prices: date, isin, and a price or a yield; and any of source, bid and ask.
    bonds : table, optional
        By isin: ratings, terms, or other columns that the first table lacks. Its bonds are priced too.
    risk_free : table, optional
        The government's curves, trades or yields. By default, its trades among `trades`.
    indexes : table, optional
        Fixings and price indexes: name, date and value; or a publisher's single series.
    **settings
        Such as `official_source="PiP"`, or `opening_date` for the changes over a month. docs/settings.md lists them.

    Returns
    -------
    PriceVector
        `prices` is the main table, and `weights` has the evidence. `save` writes the bulletin, and its CSV beside it.

    Raises
    ------
    InputError
        For input that can't be used. The message names the place and the cause.

    Examples
    --------
    >>> import xlcurves
    >>> from xlcurves.simulation import EXAMPLE, simulate
    >>> market = simulate(EXAMPLE)
    >>> vector = xlcurves.price_vector(market.trades, market.events, "2023-04-28")
    >>> bool(vector.prices["clean_price"].between(50, 150).any())
    True

    References
    ----------
    docs/price-vector.md has the method.
    """
    tables = {"trades": trades, "events": events, "bonds": bonds, "quotes": quotes}
    tables |= {"risk_free": risk_free, "indexes": indexes}
    return _run(PRICE_VECTOR, "bulletin:BULLETIN", tables, {**settings, "valuation_date": valuation_date})


def fit_curve(
    trades: TableLike,
    events: TableLike | None = None,
    bonds: TableLike | None = None,
    **settings: Unpack[keywords.CurveKeywords],
) -> DailyCurves:
    """Fit one curve a date, to bond prices or to a plain table of tenors and yields.

    Parameters
    ----------
    trades : table
        The trades: trade_date, isin, and clean_price, dirty_price or yield. Or just tenors and yields.
    events : table, optional
        Each bond's payments: isin, date, interest, amortization. Not needed if the bonds' terms are given.
    bonds : table, optional
        By isin: ratings, terms, or other columns that the first table lacks.
    **settings
        Such as `model="ns"`. docs/settings.md lists them all.

    Returns
    -------
    DailyCurves
        `curves` is the main table.

    Raises
    ------
    InputError
        For input that can't be used. The message names the place and the cause.

    Examples
    --------
    >>> import xlcurves
    >>> yields = [["tenor", "yield"], [1, 0.04], [2, 0.044], [3, 0.046], [5, 0.049], [7, 0.05], [10, 0.051]]
    >>> float(xlcurves.fit_curve(yields, model="ns").curves["tenor"].max())
    10.0

    References
    ----------
    Botkuljak (2024), on German government bonds; Rivadeneyra (Bank of Canada). See docs/government-curves.md.
    """
    return _run(DAILY_CURVES, "government:CURVE_REPORT", {"trades": trades, "events": events, "bonds": bonds}, settings)


def fit_dynamic_curve(
    trades: TableLike,
    events: TableLike | None = None,
    bonds: TableLike | None = None,
    **settings: Unpack[keywords.DynamicKeywords],
) -> DynamicCurves:
    """Fit a government curve for each day of a window, from a few trades a week.

    Parameters
    ----------
    trades : table
        The trades: trade_date, isin, and clean_price, dirty_price or yield. Money-market rates may be among them.
    events : table, optional
        Each bond's payments: isin, date, interest, amortization. Not needed if the bonds' terms are given.
    bonds : table, optional
        By isin: ratings, terms, or other columns that the first table lacks.
    **settings
        Such as `window=60`. docs/settings.md lists them all.

    Returns
    -------
    DynamicCurves
        `curves` is the main table, with a band for each rate.

    Raises
    ------
    InputError
        For input that can't be used. The message names the place and the cause.

    Examples
    --------
    >>> import xlcurves
    >>> xlcurves.fit_dynamic_curve("trades.csv", "events.csv", window=60).curves  # doctest: +SKIP

    References
    ----------
    The Central Bank of Uzbekistan's yield curve methodology. See docs/government-curves.md.
    """
    return _run(
        DYNAMIC_CURVES, "government:DYNAMIC_REPORT", {"trades": trades, "events": events, "bonds": bonds}, settings
    )


def fit_spread_curve(
    trades: TableLike,
    events: TableLike | None,
    risk_free: TableLike,
    bonds: TableLike | None = None,
    **settings: Unpack[keywords.SpreadKeywords],
) -> SpreadCurves:
    """Fit each issuer's spread over a risk-free curve.

    Parameters
    ----------
    trades : table
        The trades: trade_date, isin, and clean_price, dirty_price or yield.
    events : table or None
        Each bond's payments: isin, date, interest, amortization. Not needed if the bonds' terms are given.
    risk_free : table
        Any curve, or a table of tenors and yields.
    bonds : table, optional
        By isin: ratings, terms, or other columns that the first table lacks.
    **settings
        Such as `settlement_days=2`. docs/settings.md lists them all.

    Returns
    -------
    SpreadCurves
        `curves` is the main table.

    Raises
    ------
    InputError
        For input that can't be used. The message names the place and the cause.

    Examples
    --------
    >>> import xlcurves
    >>> xlcurves.fit_spread_curve("trades.csv", "events.csv", "treasuries.csv").curves  # doctest: +SKIP

    References
    ----------
    docs/government-curves.md has the method.
    """
    return _run(
        SPREAD_CURVES,
        "government:SPREAD_REPORT",
        {"trades": trades, "events": events, "risk_free": risk_free, "bonds": bonds},
        settings,
    )


def curve_stats(
    curve: TableLike,
    reference: TableLike | None = None,
    series: TableLike | None = None,
    **settings: Unpack[keywords.StatsKeywords],
) -> CurveStatistics:
    """Follow a history of curves: levels, spreads, volatility, correlations and principal components.

    Parameters
    ----------
    curve : table
        The history, such as a fit's `curves`.
    reference : table, optional
        The curves that spreads are measured over.
    series : table, optional
        Your own rates by date, to compare with.
    **settings
        docs/settings.md lists them.

    Returns
    -------
    CurveStatistics
        Its `outputs()` names each table.

    Raises
    ------
    InputError
        For input that can't be used. The message names the place and the cause.

    Examples
    --------
    >>> import xlcurves
    >>> from xlcurves.simulation import EXAMPLE, simulate
    >>> market = simulate(EXAMPLE)
    >>> curves = xlcurves.fit_rating_curves(market.trades, market.events).curves
    >>> xlcurves.curve_stats(curves).failure
    ''

    References
    ----------
    docs/statistics.md defines each figure.
    """
    return _run(
        CURVE_STATISTICS,
        "statistics:CURVE_STATISTICS_REPORT",
        {"curve": curve, "reference": reference, "series": series},
        settings,
    )


def market_stats(
    trades: TableLike,
    events: TableLike | None = None,
    bonds: TableLike | None = None,
    **settings: Unpack[keywords.MarketKeywords],
) -> MarketStatistics:
    """Count who trades what: by issuer, market, tenor, rating, coupon frequency, sector and instrument.

    Parameters
    ----------
    trades : table
        The trades: trade_date, isin, and clean_price, dirty_price or yield.
    events : table, optional
        Each bond's payments: isin, date, interest, amortization. Not needed if the bonds' terms are given.
    bonds : table, optional
        By isin: ratings, terms, or other columns that the first table lacks.
    **settings
        Such as `period="week"`. docs/settings.md lists them all.

    Returns
    -------
    MarketStatistics
        Its `outputs()` names each table.

    Raises
    ------
    InputError
        For input that can't be used. The message names the place and the cause.

    Examples
    --------
    >>> import xlcurves
    >>> from xlcurves.simulation import EXAMPLE, simulate
    >>> market = simulate(EXAMPLE)
    >>> xlcurves.market_stats(market.trades, market.events).failure
    ''

    References
    ----------
    docs/statistics.md defines each figure.
    """
    return _run(
        MARKET_STATISTICS,
        "statistics:MARKET_STATISTICS_REPORT",
        {"trades": trades, "events": events, "bonds": bonds},
        settings,
    )
