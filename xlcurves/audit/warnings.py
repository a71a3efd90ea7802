"""What to be wary of in each valued holding, and why any other has no value."""

import numpy as np

from xlcurves.arrays import BP, Floats, Objects, mapped
from xlcurves.market.curves import has_curve
from xlcurves.messages.kinds import KindRemarks
from xlcurves.messages.valuation import HoldingWarnings
from xlcurves.pricing.repricer import option_model
from xlcurves.remarks import all_remarks, first_remark, has_remark, only_for, remark
from xlcurves.settings import Settings
from xlcurves.valuation.appraisal import Appraisal
from xlcurves.valuation.reasons import of_default, why_unvalued
from xlcurves.valuation.settings import ExceptionSettings, LevelSettings, ValuationSettings
from xlcurves.valuation.spikes import coupon_spikes


def messages_of(appraisal: Appraisal, tolerance: Floats, settings: Settings) -> Objects:
    """Give each holding its warnings; or say why it is not held, or has no value."""
    is_valued = ~np.isnan(appraisal.fair_value)
    warnings = all_remarks(
        suspect_inputs(appraisal, settings[ExceptionSettings]),
        _of_its_kind(appraisal),
        of_default(appraisal),
        of_rating_conflict(appraisal),
        _of_its_curve(appraisal, settings[LevelSettings]),
        _of_its_trades(appraisal, tolerance, settings[ValuationSettings]),
        appraisal.book.doubts.remarks,
        _of_judgements(appraisal, settings[ValuationSettings]),
    )
    return first_remark(appraisal.book.absent, np.where(is_valued, warnings, why_unvalued(appraisal, ~is_valued)))


def suspect_inputs(appraisal: Appraisal, rules: ExceptionSettings) -> Objects:
    """Name the inputs of each holding that look mistyped, or that leave its payments in doubt."""
    book, curve, slips = appraisal.book, appraisal.evidence.curve, appraisal.market.slips
    reads_curve = (appraisal.prices.source != "quote") & (appraisal.evidence.last.age != 0)
    reads_spike = reads_curve & ~np.isnan(curve.spike_tenor)
    spike_date = coupon_spikes(book.bonds.schedules, book.bonds.schedule, book.date, rules.spike_ratio)
    return all_remarks(
        remark(reads_spike, HoldingWarnings.SPIKE_IN_CURVE, curve=curve.name, tenor=curve.spike_tenor),
        remark(~np.isnat(spike_date), HoldingWarnings.SPIKE_IN_SCHEDULE, date=spike_date),
        mapped(lambda key: slips.get(key, ""), book.names.key),
        only_for(appraisal.prices.is_valued, appraisal.caution),
    )


def of_rating_conflict(appraisal: Appraisal) -> Objects:
    credit, used = appraisal.evidence.credit, appraisal.book.names.rating
    return remark(
        credit.conflict, HoldingWarnings.RATINGS_DIFFER, stated=credit.stated, traded=credit.traded, used=used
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
    lacks_spread = (prices.spread_source == "none") & bool(appraisal.market.fitted.issuers)
    if_it_rests = all_remarks(
        remark(curve.age > rules.curve_age_days, HoldingWarnings.OLD_CURVE_USED, count=curve.age),
        evidence.choice.unnamed,
        remark(lacks_spread, HoldingWarnings.NO_ISSUER_SPREAD),
        remark(curve.extrapolated == 1, HoldingWarnings.EXTRAPOLATED_AT_MATURITY),
    )
    is_warned = (
        has_remark(curve.warning) & (prices.source != "quote") & (prices.rests_on_curve | (evidence.last.age > 0))
    )
    return all_remarks(
        only_for(prices.rests_on_curve, if_it_rests),
        remark(is_warned, HoldingWarnings.CURVE_WAS_WARNED_OF, curve=curve.name, warning=curve.warning),
    )


def _of_its_trades(appraisal: Appraisal, tolerance: Floats, rules: ValuationSettings) -> Objects:
    book, evidence, prices, age = appraisal.book, appraisal.evidence, appraisal.prices, appraisal.evidence.last.age
    keeps_yield = book.can_be_priced & ~evidence.credit.in_default & ~appraisal.positions.projected
    is_carried = (prices.source == "own_trade") & (age > 0) & ~has_curve(evidence.choice.curve)
    lacks_quote = (book.judgements.level == 1) & (prices.source != "quote") & (rules.price_source == "best")
    traded_away = (evidence.activity.own_days > 0) & (np.abs(prices.last_price - prices.clean_price) > tolerance)
    return all_remarks(
        remark(is_carried & keeps_yield, HoldingWarnings.HELD_AT_LAST_YIELD),
        remark(lacks_quote, HoldingWarnings.LEVEL_1_WITHOUT_QUOTE),
        remark(traded_away, HoldingWarnings.TRADED_AWAY, price=prices.last_price, count=age),
    )


def _of_judgements(appraisal: Appraisal, rules: ValuationSettings) -> Objects:
    typed, levels, widest = appraisal.book.judgements, appraisal.levels, rules.spread_warning_bp
    is_overruled = appraisal.prices.is_valued & (levels.level != levels.suggested)
    return all_remarks(
        remark(np.abs(typed.spread / BP) > widest, HoldingWarnings.WIDE_TYPED_SPREAD, most=widest),
        remark((typed.level_text != "") & np.isnan(typed.level), HoldingWarnings.UNKNOWN_LEVEL, level=typed.level_text),
        remark(is_overruled, HoldingWarnings.LEVEL_OVERRULED, level=levels.suggested),
    )
