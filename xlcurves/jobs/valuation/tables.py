"""A valuation's figures for each holding, laid out as tables."""

import functools

import numpy as np
import pandas as pd

from xlcurves.accounting.values import Exposures, Values, rate_columns
from xlcurves.arrays import BP, Floats, Objects, mapped, only_where
from xlcurves.audit.comparison import Comparison
from xlcurves.bonds.calendars import NO_DATE
from xlcurves.bonds.yields import compounded
from xlcurves.book.book import Book
from xlcurves.market.curves import NO_CURVE, rating_of
from xlcurves.market.names import UNRATED
from xlcurves.market.trades import of_days
from xlcurves.messages.valuation import Comparing
from xlcurves.remarks import all_remarks, remark
from xlcurves.risk.measures import Risk
from xlcurves.risk.options import option_figures
from xlcurves.valuation.appraisal import Appraisal
from xlcurves.valuation.comparables import Comparables
from xlcurves.valuation.settings import LevelSettings


def frame(**columns: object) -> pd.DataFrame:
    """Make a table of some arrays."""
    dates = {name: own.astype("datetime64[s]") for name, own in columns.items() if np.asarray(own).dtype.kind == "M"}  # type: ignore[attr-defined]
    return pd.DataFrame(columns | dates, copy=False)


def identity(book: Book) -> dict[str, np.ndarray]:
    """Give the columns that tell a reader which lot a row is about."""
    names = book.names
    return {
        "row": book.row,
        "isin": names.isin,
        "currency": names.currency,
        "issuer": names.issuer,
        "maturity": book.positions.last_payment,
    }


def values_table(
    appraisal: Appraisal, values: Values, risk: Risk, comparison: Comparison, messages: Objects
) -> pd.DataFrame:
    book, prices, curve = appraisal.book, appraisal.prices, appraisal.evidence.curve
    return frame(
        **_priced(appraisal, risk) | _levels(appraisal) | values.columns(),
        message=messages,
        face=book.face,
        lot=book.lots.name,
        valuation_date=np.full(len(book), book.date),
        index_ratio=only_where(book.names.real, book.index_ratio),
        accrued=prices.accrued,
        dirty_price=prices.dirty_price,
        low_price=prices.low_price,
        high_price=prices.high_price,
        range_basis=prices.range_basis,
        model_price=prices.model_price,
        discount_margin=appraisal.positions.margin(prices.spreads.outlook(appraisal.market), prices.dirty_price),
        curve_as_of=curve.as_of,
        **estimate_columns(appraisal),
        difference_price=comparison.difference,
        tolerance=comparison.tolerance,
        outside_tolerance=_flags(only_where(~np.isnan(comparison.difference), comparison.is_outside.astype(float))),
    )


def estimate_columns(appraisal: Appraisal) -> dict[str, Floats]:
    price = appraisal.prices.estimate_price
    return {
        "estimate_price": price,
        "estimate_yield": appraisal.yields_at(price),
        "government_spread_bp": appraisal.government_spreads() / BP,
    }


def weights_table(appraisal: Appraisal) -> pd.DataFrame:
    """List the parts of each estimate: days of trades, quotes, and the model's spread."""
    weights, days = appraisal.weights.take(appraisal.prices.is_valued[appraisal.weights.bond]), appraisal.evidence.days
    column = functools.partial(of_days, days, weights.entry)
    source = column("source", "")
    kind = np.select([weights.entry < 0, source == ""], [weights.of_model, "trades"], "quote")
    rate, has_yield = column("rate"), column("has_yield", False)
    return frame(
        **{name: own[weights.bond] for name, own in identity(appraisal.book).items()},
        evidence=kind,
        quoted_by=source,
        date=column("date", NO_DATE),
        weight=weights.weight,
        spread_bp=weights.spread / BP,
        move_bp=weights.move / BP,
        clean_price=column("clean_price"),
        effective_yield=only_where(has_yield, compounded(rate, 1)),
        trades=only_where(kind == "trades", column("trades")),
        volume=column("volume"),
    )


def evidence_table(appraisal: Appraisal) -> pd.DataFrame:
    evidence = appraisal.evidence
    counts = {name: _whole(column) for name, column in evidence.activity.columns().items()}
    return frame(
        **_levels(appraisal), **counts, last_trade_age=_whole(evidence.last.age), curve_age=_whole(evidence.curve.age)
    )


def risk_table(appraisal: Appraisal, risk: Risk, comparison: Comparison, messages: Objects) -> pd.DataFrame:
    money = appraisal.book.money
    return frame(
        **_priced(appraisal, risk) | risk.at_yield.columns() | Exposures.of(risk, money).columns(),
        **rate_columns(risk.rates, money),
        effective_duration=risk.effective_duration,
        spread_duration=risk.spread_duration,
        book_spread_bp=comparison.book_spread / BP,
        cheap_bp=comparison.cheap_by / BP,
        verdict=comparison.verdict,
        message=messages,
    )


def curve_names(appraisal: Appraisal) -> Objects:
    name = appraisal.evidence.curve.name
    return np.where(appraisal.prices.is_valued & (name == ""), NO_CURVE, name)


def _priced(appraisal: Appraisal, risk: Risk) -> dict[str, np.ndarray]:
    book, prices = appraisal.book, appraisal.prices
    rate, frequency = risk.at_yield.continuous_yield, appraisal.positions.frequency
    return identity(book) | {
        "rating": np.where(mapped(rating_of, prices.spreads.curves) == UNRATED, UNRATED, book.names.rating),
        "outstanding_face": book.outstanding_face,
        "book_price": book.book_price,
        "clean_price": prices.clean_price,
        "fair_value": appraisal.fair_value,
        "source": prices.source,
        "spread_source": prices.spread_source,
        "spread_bp": appraisal.ends.figure / BP,
        "tenor": appraisal.to_end.remaining_life,
        "effective_yield": compounded(rate, 1),
        "nominal_yield": compounded(rate, np.where(frequency > 0, frequency, 1)),
    }


def _levels(appraisal: Appraisal) -> dict[str, np.ndarray]:
    levels, curve = appraisal.levels, appraisal.evidence.curve
    return identity(appraisal.book) | {
        "level": levels.level,
        "suggested_level": _whole(levels.suggested),
        "level_reason": levels.reason,
        "source": appraisal.prices.source,
        "tenor": appraisal.to_end.remaining_life,
        "last_trade": appraisal.evidence.last.date,
        "last_price": appraisal.prices.last_price,
        "curve": curve_names(appraisal),
        "extrapolated": _flags(curve.extrapolated),
        "floored": _flags(curve.floored),
        "borrowed": _flags(curve.borrowed),
    }


def _flags(flags: Floats) -> Objects:
    return np.where(np.isnan(flags), np.array(None), (flags == 1).astype(object))


def _whole(counts: Floats) -> np.ndarray:
    return counts if np.isnan(counts).any() else counts.astype(np.int64)


def comparables_table(book: Book, comparables: Comparables, rules: LevelSettings) -> pd.DataFrame:
    trades, is_own = comparables.trades, comparables.is_own
    is_latest = np.diff(comparables.bond, prepend=-1) > 0
    months = np.round(12 * np.abs(book.positions.remaining_life[comparables.bond] - trades.tenor))
    is_same_issuer = (book.names.issuer[comparables.bond] == trades.names.issuer) & (trades.names.issuer != "")
    why = all_remarks(
        remark(is_own & is_latest, Comparing.ITS_LATEST_TRADE),
        remark(is_own & ~is_latest, Comparing.ITS_EARLIER_TRADE),
        remark(~is_own, Comparing.NEAR_IN_LIFE, count=months, days=rules.evidence_days),
        remark(~is_own & is_same_issuer, Comparing.OF_THE_SAME_ISSUER),
        remark(trades.is_small, Comparing.TOO_SMALL_TO_MATTER),
    )
    return frame(
        row=book.row[comparables.bond],
        isin=book.names.isin[comparables.bond],
        relation=np.where(comparables.is_own, "own", "near"),
        traded_isin=trades.names.isin,
        issuer=trades.names.issuer,
        trade_date=trades.date,
        tenor=trades.tenor,
        clean_price=trades.clean_price,
        effective_yield=trades.effective_yield,
        volume=trades.volume,
        age_days=trades.age,
        trade_row=trades.row,
        maturity=trades.maturity,
        rating=trades.names.rating,
        message=why,
    )


def options_table(appraisal: Appraisal, risk: Risk) -> pd.DataFrame:
    options = option_figures(appraisal)
    prices, ends, risk = appraisal.prices.take(options.bond), appraisal.ends.take(options.bond), risk.take(options.bond)
    return frame(
        **{name: column[options.bond] for name, column in identity(appraisal.book).items()},
        clean_price=prices.clean_price,
        end=np.select([~ends.early, ends.is_put], ["maturity", "put"], "call"),
        end_date=appraisal.to_end.last_payment[options.bond],
        yield_to_maturity=compounded(options.to_maturity, 1),
        yield_to_call=compounded(options.to_next_call, 1),
        yield_to_put=compounded(options.to_next_put, 1),
        yield_to_worst=compounded(options.to_worst, 1),
        oas_bp=prices.spreads.values / BP,
        volatility_bp=options.volatility / BP,
        straight_price=options.straight_price - prices.accrued,
        option_price=prices.dirty_price - options.straight_price,
        no_volatility_price=options.no_volatility_price - prices.accrued,
        more_volatility_price=options.more_volatility_price - prices.accrued,
        effective_duration=risk.effective_duration,
        convexity=risk.at_yield.convexity,
    )
