"""IFRS 9 for each lot, in money: its amortised cost and income from its purchase, and its carrying amount."""

from dataclasses import dataclass

import numpy as np

from xlcurves.accounting.effective_rate import EffectiveRate
from xlcurves.accounting.period import Period
from xlcurves.arrays import DAYS_A_YEAR, Bools, Dates, Floats, Ints, Objects, Record, only_where
from xlcurves.bonds.calendars import days_between
from xlcurves.bonds.flows import runs
from xlcurves.book.book import Book
from xlcurves.messages.kinds import KindRemarks
from xlcurves.messages.month_end import LotNotes
from xlcurves.remarks import all_remarks, first_remark, has_remark, only_for, remark
from xlcurves.valuation.appraisal import Appraisal


@dataclass(frozen=True)
class Amounts(Record):
    """The figures of the accounts that add up over lots."""

    amortised_cost: Floats
    fair_value: Floats
    carrying_amount: Floats
    interest_income: Floats
    unrealised_gain: Floats
    loss_allowance: Floats
    fvoci_reserve: Floats
    realised_gain: Floats


@dataclass(frozen=True)
class Accounts(Record):
    """One entry for each lot. With no opening date, its period runs from its purchase."""

    in_period: Bools  # it was held for some of the period
    cost: Floats
    effective_rate: Floats  # yearly
    amounts: Amounts
    message: Objects


@dataclass(frozen=True)
class LotPayments(Record):
    """Each payment of a lot that is still held, since its rate was set."""

    lot: Ints
    rate_date: Dates
    base_value: Floats  # the lot's amortised cost on that date
    date: Dates
    amount: Floats
    cost_value: Floats  # discounted to the rate's date
    due_amount: Floats  # 0 once it has been paid
    present_value: Floats  # of that, on the valuation date


def accounts_of(appraisal: Appraisal, period: Period, messages: Objects) -> tuple[Accounts, LotPayments]:
    """Keep each lot's accounts. `messages` are those of the valuation, which explain a missing fair value."""
    book, lots, in_default = appraisal.book, appraisal.book.lots, appraisal.evidence.credit.in_default
    kind, start, end = lots.classification, period.start, period.end
    bought = book.on(np.where(np.isnat(lots.purchase_date), start.dates, lots.purchase_date))
    cost = bought.at_price(lots.purchase_price) + np.where(kind == "FVTPL", 0, np.nan_to_num(lots.fees))
    cost = only_where(_has_purchase(book) & ~has_remark(lots.problem) & ~book.doubts.own_price_serves, cost)
    opening_rate = EffectiveRate.at_cost(bought, cost).until(book, start.dates)
    closing_rate = opening_rate.until(book, end.dates)
    at_start, at_end = opening_rate.amortised_cost(start), closing_rate.amortised_cost(end)

    is_gone = period.sold | (end.repaid & ~in_default)
    amortised = np.where(is_gone, 0, only_where(~end.repaid, at_end))
    fair_value = np.where(is_gone, 0, appraisal.fair_value)
    allowance = np.where(is_gone | (kind == "FVTPL"), 0, np.nan_to_num(lots.loss_allowance))
    in_period = start.dates <= book.date
    if book.opening is not None:
        in_period &= (end.dates > book.opening) & ~(start.repaid & is_gone & (start.dates == book.opening))
    amounts = Amounts(
        amortised_cost=amortised,
        fair_value=fair_value,
        carrying_amount=np.select([kind == "AC", kind != ""], [amortised - allowance, fair_value], np.nan),
        interest_income=at_end + period.received - at_start,
        unrealised_gain=fair_value - amortised,
        loss_allowance=allowance,
        # The allowance on a FVOCI lot leaves its carrying amount alone, and is part of the reserve (IFRS 9.5.5.2).
        fvoci_reserve=np.where(kind == "FVOCI", fair_value - amortised + allowance, 0),
        realised_gain=np.where(period.sold, end.at_price(lots.sale_price) - at_end, 0),
    )
    message = all_remarks(_remarks(appraisal, period, closing_rate), only_for(is_gone | np.isnan(fair_value), messages))
    accounts = Accounts(in_period, cost, np.expm1(closing_rate.rate), amounts, message)
    still_held = np.flatnonzero(in_period & ~is_gone & ~np.isnan(amortised))
    return accounts, _payments(closing_rate, period, still_held)


def _has_purchase(book: Book) -> Bools:
    return ~np.isnat(book.lots.purchase_date) & ~np.isnan(book.lots.purchase_price)


def _remarks(appraisal: Appraisal, period: Period, effective: EffectiveRate) -> Objects:
    """Give each lot the first thing that it lacks, and say how its rate is to be read."""
    book, lots, has_purchase = appraisal.book, appraisal.book.lots, _has_purchase(appraisal.book)
    problem = first_remark(
        lots.problem,
        remark(book.doubts.own_price_serves, KindRemarks.LOT_PAYMENTS_UNKNOWN),
        remark(~has_purchase, LotNotes.LOT_LACKS_PURCHASE),
        effective.gaps,
        period.gaps,
        remark(np.isnan(effective.rate), LotNotes.LOT_HAS_NO_RATE),
        remark(period.sold & np.isnan(lots.sale_price), LotNotes.LOT_LACKS_SALE_PRICE),
    )
    return all_remarks(
        problem,
        first_remark(lots.class_problem, remark(lots.classification == "", LotNotes.LOT_LACKS_CLASS)),
        remark(has_purchase & effective.base.positions.resets, LotNotes.RATE_RESETS_WITH_COUPON),
        remark(has_purchase & book.names.real, KindRemarks.RATE_IS_REAL),
        remark(has_purchase & book.positions.has_options, KindRemarks.RATE_IS_TO_MATURITY),
        remark(appraisal.evidence.credit.in_default, LotNotes.DEFAULT_NEEDS_ALLOWANCE),
    )


def _payments(effective: EffectiveRate, period: Period, lots: Ints) -> LotPayments:
    """List these lots' payments as they were expected when the rate was set, beside those that are still due."""
    base, now = effective.base.positions.take(lots), period.end.positions.flows.take(lots)
    payments = base.payments
    lot = lots[payments.buyer]
    amount, due, rate = payments.amount * effective.base.money[lot], np.zeros(len(lot)), effective.rate[lot]
    due[runs(base.flows.starts[1:] - now.counts, now.counts)] = now.amounts * now.each(period.end.money[lots])
    return LotPayments(
        lot=lot,
        rate_date=effective.base.dates[lot],
        base_value=effective.base_value[lot],
        date=payments.date,
        amount=amount,
        cost_value=amount * np.exp(-rate * payments.time),
        due_amount=due,
        present_value=due * np.exp(-rate * days_between(period.end.dates[lot], payments.date) / DAYS_A_YEAR),
    )
