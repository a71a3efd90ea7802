"""What to be wary of in each valued holding, and why any other has no value."""

import numpy as np
import pandas as pd

from xlcurves.arrays import BP, Bools, Floats, Objects, first_known, mapped
from xlcurves.bonds.calendars import days_between
from xlcurves.bonds.yields import dirty_price_from_continuous_yield
from xlcurves.market.curves import has_curve
from xlcurves.market.names import GOVERNMENT
from xlcurves.messages.kinds import KindRemarks
from xlcurves.messages.valuation import HoldingWarnings
from xlcurves.pricing.repricer import option_model
from xlcurves.remarks import all_remarks, first_remark, has_remark, no_remarks, only_for, remark
from xlcurves.settings import Settings
from xlcurves.valuation.appraisal import Appraisal
from xlcurves.valuation.prices import Prices
from xlcurves.valuation.reasons import of_default, why_unvalued
from xlcurves.valuation.settings import ExceptionSettings, LevelSettings, ValuationSettings
from xlcurves.valuation.spikes import coupon_spikes

_FIRM = ("quote", "official")


def messages_of(appraisal: Appraisal, tolerance: Floats, settings: Settings) -> Objects:
    """Give each holding its warnings; or say why it is not held, or has no value."""
    is_valued = ~np.isnan(appraisal.fair_value)
    warnings = all_remarks(
        suspect_inputs(appraisal, settings[ExceptionSettings]),
        _of_its_kind(appraisal),
        of_default(appraisal),
        of_rating_conflict(appraisal),
        _of_its_curve(appraisal, settings[LevelSettings]),
        of_news(appraisal),
        _of_its_trades(appraisal, tolerance),
        _of_its_quotes(appraisal, tolerance, settings[LevelSettings]),
        of_official_prices(appraisal, tolerance, settings[ValuationSettings]),
        of_level_1(appraisal, settings[ValuationSettings]),
        appraisal.book.doubts.remarks,
        _of_judgements(appraisal, settings[ValuationSettings]),
    )
    return first_remark(appraisal.book.absent, np.where(is_valued, warnings, why_unvalued(appraisal, ~is_valued)))


def suspect_inputs(appraisal: Appraisal, rules: ExceptionSettings) -> Objects:
    """Name the inputs of each holding that look mistyped, or that leave its payments in doubt."""
    book, curve, slips = appraisal.book, appraisal.evidence.curve, appraisal.market.slips
    reads_curve = ~np.isin(appraisal.prices.source, _FIRM) & (appraisal.evidence.latest.age != 0)
    reads_spike = reads_curve & ~np.isnan(curve.spike_tenor)
    spike_date = coupon_spikes(book.bonds.schedules, book.bonds.schedule, book.date, rules.spike_ratio)
    return all_remarks(
        remark(reads_spike, HoldingWarnings.SPIKE_IN_CURVE, curve=curve.name, tenor=curve.spike_tenor),
        remark(~np.isnat(spike_date), HoldingWarnings.SPIKE_IN_SCHEDULE, date=spike_date),
        mapped(lambda key: slips.get(key, ""), book.names.key),
        _of_odd_quotes(appraisal),
        of_other_terms(appraisal),
        only_for(appraisal.prices.is_valued, appraisal.caution),
    )


def of_other_terms(appraisal: Appraisal) -> Objects:
    """Name a plain bond whose own coupon or maturity is not that of its latest trade, whose yield then misprices it."""
    book, trades = appraisal.book, appraisal.evidence.trades
    if not trades or book.bonds.coupon is None:
        return no_remarks(len(book))
    keys = pd.Index(trades.names.key)
    latest = np.flatnonzero(~keys.duplicated(keep="last"))
    at = keys[latest].get_indexer(pd.Index(book.names.key))
    coupon, maturity = trades.coupon[latest][at], trades.maturity[latest][at]
    is_plain = book.doubts.is_plain & book.bonds.is_by_terms
    counts, due = is_plain & book.can_be_priced & (at >= 0) & ~np.isnan(coupon), book.positions.last_payment
    other_coupon = counts & (np.abs(coupon - book.bonds.coupon) > 0.6 * BP)
    return first_remark(
        remark(other_coupon, HoldingWarnings.TRADED_AT_OTHER_COUPON, own=book.bonds.coupon, traded=coupon),
        remark(
            counts & (np.abs(days_between(due, maturity)) > 7),
            HoldingWarnings.TRADED_TO_OTHER_DATE,
            own=due,
            traded=maturity,
        ),
    )


def of_rating_conflict(appraisal: Appraisal) -> Objects:
    credit, used = appraisal.evidence.credit, appraisal.book.names.rating
    other = appraisal.book.credit.overruled
    return all_remarks(
        remark(credit.conflict, HoldingWarnings.RATINGS_DIFFER, stated=credit.stated, traded=credit.traded, used=used),
        remark(other != "", HoldingWarnings.DATED_RATING_DIFFERS, other=other, used=used),
    )


def _of_its_kind(appraisal: Appraisal) -> Objects:
    book, ends, clean = appraisal.book, appraisal.ends, appraisal.prices.clean_price
    has_options, ratio = appraisal.positions.has_options, book.index_ratio
    volatility = option_model(appraisal.positions, appraisal.market).volatility
    end = {"date": appraisal.to_end.last_payment, "bp": volatility / BP}
    remarks = all_remarks(
        appraisal.evidence.choice.remark,
        remark(book.names.real & (ratio != 1), KindRemarks.MONEY_IS_INDEXED, ratio=ratio),
        remark(book.positions.ends_at_option, KindRemarks.COUPONS_END_AT_OPTION, date=book.positions.last_payment),
        remark(ends.early & ~ends.is_put, KindRemarks.RUNS_TO_CALL, **end),
        remark(ends.early & ends.is_put, KindRemarks.RUNS_TO_PUT, **end),
        remark(has_options & ~ends.early, KindRemarks.RUNS_TO_MATURITY, **end),
        remark(book.doubts.unpriced_call & (clean > 100), KindRemarks.CALLABLE_ABOVE_PAR),
        remark(book.doubts.unpriced_put & (clean < 100), KindRemarks.PUTTABLE_BELOW_PAR),
    )
    return only_for(book.can_be_priced & ~appraisal.evidence.credit.in_default, remarks)


def _of_its_curve(appraisal: Appraisal, rules: LevelSettings) -> Objects:
    evidence, curve, prices = appraisal.evidence, appraisal.evidence.curve, appraisal.prices
    lacks_spread = (prices.spread_source == "none") & appraisal.market.fitted.has_rated_issuers
    lacks_spread &= appraisal.book.names.paper != GOVERNMENT
    if_it_rests = all_remarks(
        remark(curve.age > rules.curve_age_days, HoldingWarnings.OLD_CURVE_USED, count=curve.age),
        evidence.choice.unnamed,
        remark(lacks_spread, HoldingWarnings.NO_ISSUER_SPREAD),
        remark(curve.extrapolated == 1, HoldingWarnings.EXTRAPOLATED_AT_MATURITY),
    )
    is_warned = (
        has_remark(curve.warning) & ~np.isin(prices.source, _FIRM) & (prices.rests_on_curve | (evidence.latest.age > 0))
    )
    return all_remarks(
        only_for(prices.rests_on_curve, if_it_rests),
        remark(is_warned, HoldingWarnings.CURVE_WAS_WARNED_OF, curve=curve.name, warning=curve.warning),
    )


def _of_its_trades(appraisal: Appraisal, tolerance: Floats) -> Objects:
    book, evidence, prices, age = appraisal.book, appraisal.evidence, appraisal.prices, appraisal.evidence.last.age
    keeps_yield = book.can_be_priced & ~evidence.credit.in_default & ~appraisal.positions.projected
    is_carried = (prices.source == "own_trade") & (age > 0) & ~has_curve(evidence.choice.curve)
    traded_away = (evidence.activity.own_days > 0) & (np.abs(prices.last_price - prices.clean_price) > tolerance)
    is_challenged = (prices.source == "quote") & _is_far_from_ours(prices, tolerance)
    return all_remarks(
        remark(is_challenged, HoldingWarnings.LEVEL_1_CHALLENGED, bp=_apart_bp(appraisal, prices.estimate_price)),
        remark(is_carried & keeps_yield, HoldingWarnings.HELD_AT_LAST_YIELD),
        remark(traded_away, HoldingWarnings.TRADED_AWAY, price=prices.last_price, count=age),
    )


def of_news(appraisal: Appraisal) -> Objects:
    """Name a last trade that broke with those before it, which no later one has borne out."""
    evidence, prices = appraisal.evidence, appraisal.prices
    is_news = evidence.weighed.is_news & np.isin(prices.source, ("quote", "own_trade")) & ~evidence.credit.in_default
    return remark(is_news, HoldingWarnings.TRADE_IS_NEWS, date=evidence.latest.date)


def _of_odd_quotes(appraisal: Appraisal) -> Objects:
    days, entry = appraisal.evidence.days, appraisal.evidence.weighed.odd_quote
    if days is None:
        return no_remarks(len(entry))
    return remark(entry >= 0, HoldingWarnings.ODD_QUOTE, date=days.date[entry], source=days.source[entry])


def _of_its_quotes(appraisal: Appraisal, tolerance: Floats, rules: LevelSettings) -> Objects:
    quote, prices = appraisal.evidence.last_quote, appraisal.prices
    if not appraisal.market.quotes:
        return no_remarks(len(prices))
    is_current = quote.age <= rules.quote_age_days
    at_yield = dirty_price_from_continuous_yield(appraisal.evidence.first_guess.flows, quote.rate) - prices.accrued
    quoted = first_known(quote.clean_price, at_yield)
    is_outside = (quoted < prices.low_price) | (quoted > prices.high_price)
    is_far = is_current & is_outside & (appraisal.evidence.weighed.odd_quote < 0)
    is_far &= np.abs(quoted - prices.clean_price) > tolerance
    return all_remarks(
        remark(is_far, HoldingWarnings.QUOTED_AWAY, source=quote.source, bp=_apart_bp(appraisal, quoted)),
        remark(
            (prices.source == "indicative") & ~is_current,
            HoldingWarnings.OLD_QUOTE,
            source=quote.source,
            date=quote.date,
        ),
    )


def of_official_prices(appraisal: Appraisal, tolerance: Floats, rules: ValuationSettings) -> Objects:
    """Say which official prices our own evidence challenges, and which bonds have none."""
    official, prices = appraisal.evidence.official, appraisal.prices
    if appraisal.market.official is None:
        return no_remarks(len(prices))
    is_official = prices.source == "official"
    is_lacking = prices.is_valued & ~is_official
    is_far = is_official & _is_far_from_ours(prices, tolerance)
    source = str(rules.official_source)
    return all_remarks(
        remark(is_far, HoldingWarnings.OFFICIAL_CHALLENGED, bp=_apart_bp(appraisal, prices.estimate_price)),
        remark(is_official & official.is_stale, HoldingWarnings.OFFICIAL_UNCHANGED, source=source),
        remark(is_lacking & (official.entry < 0), HoldingWarnings.NO_OFFICIAL_PRICE, source=source),
        remark(is_lacking & (official.entry >= 0), HoldingWarnings.OFFICIAL_STOPPED, source=source, date=official.date),
    )


def _is_far_from_ours(prices: Prices, tolerance: Floats) -> Bools:
    return prices.is_out_of_range & (np.abs(prices.estimate_price - prices.clean_price) > tolerance)


def _apart_bp(appraisal: Appraisal, clean_price: Floats) -> Floats:
    """Give how far in yield some prices are from those that are used."""
    return np.abs(appraisal.yields_at(clean_price) - appraisal.yields_at(appraisal.prices.clean_price)) / BP


def of_level_1(appraisal: Appraisal, rules: ValuationSettings) -> Objects:
    prices = appraisal.prices
    lacks_quote = prices.is_valued & (appraisal.book.judgements.level == 1) & (prices.source != "quote")
    return remark(lacks_quote & (rules.price_source == "best"), HoldingWarnings.LEVEL_1_WITHOUT_QUOTE)


def _of_judgements(appraisal: Appraisal, rules: ValuationSettings) -> Objects:
    typed, levels, widest = appraisal.book.judgements, appraisal.levels, rules.spread_warning_bp
    is_overruled = appraisal.prices.is_valued & (levels.level != levels.suggested)
    return all_remarks(
        remark(np.abs(typed.spread / BP) > widest, HoldingWarnings.WIDE_TYPED_SPREAD, most=widest),
        remark((typed.level_text != "") & np.isnan(typed.level), HoldingWarnings.UNKNOWN_LEVEL, level=typed.level_text),
        remark(is_overruled, HoldingWarnings.LEVEL_OVERRULED, level=levels.suggested),
    )
