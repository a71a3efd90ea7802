"""IFRS 9 for each lot, in money: its amortised cost and income from its purchase, and its carrying amount."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlcurves.accounting.amortised import Life
from xlcurves.accounting.balances import Balances, Movement
from xlcurves.accounting.effective_rate import EffectiveRate
from xlcurves.accounting.ledger import State, Stretch
from xlcurves.accounting.period import Period
from xlcurves.arrays import DAYS_A_YEAR, Bools, Dates, Floats, Ints, Objects, Record
from xlcurves.bonds.calendars import days_between
from xlcurves.bonds.flows import runs
from xlcurves.messages.book.month_end import LotNotes
from xlcurves.messages.kinds import KindRemarks
from xlcurves.remarks import all_remarks, first_remark, only_for, remark

_HALF_A_CENT = 0.005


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
    is_listed: Bools  # that, or it has had some result in it
    cost: Floats
    effective_rate: Floats  # yearly
    amounts: Amounts
    profit: Floats  # what is in profit or loss, unless it is FVTPL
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


def accounts_of(state: State, stretches: Sequence[Stretch], messages: Objects) -> tuple[Accounts, LotPayments]:
    """Keep each lot's accounts. `messages` are those of the valuation, which explain a missing fair value."""
    life, now, first, kind = state.life, state.balances, stretches[0].before, state.book.lots.classification
    moved = functools.reduce(Movement.plus, (stretch.movement for stretch in stretches))
    amortised, allowance = now.amortised_cost, now.allowance
    amounts = Amounts(
        amortised_cost=amortised,
        fair_value=now.fair_value,
        carrying_amount=now.carrying_amount(kind),
        interest_income=moved.interest,
        unrealised_gain=now.fair_value - amortised,
        loss_allowance=allowance,
        # The allowance on a FVOCI lot leaves its carrying amount alone, and is part of the reserve (IFRS 9.5.5.2).
        fvoci_reserve=np.where(kind == "FVOCI", now.fair_value - amortised + allowance, 0),
        realised_gain=np.where(now.is_sold, moved.realised_gain + moved.fair_value_gain, 0),
    )
    in_period = first.is_held | (now.is_bought & ~first.is_bought)
    message = all_remarks(_remarks(life, first, moved), only_for(~now.is_held | np.isnan(now.fair_value), messages))
    profit = moved.interest + moved.realised_gain - moved.charge - moved.written_off
    is_listed = in_period | (np.fmax(np.abs(moved.interest), np.abs(profit)) > _HALF_A_CENT)
    accounts = Accounts(in_period, is_listed, life.cost, np.expm1(life.rate), amounts, profit, message)
    # The others' accounts don't follow from their payments alone.
    is_plain = np.isnat(state.book.credit.paid_until) & (moved.unwinding == 0) & (now.owed == 0)
    still_held = np.flatnonzero(now.is_held & is_plain & ~np.isnan(amortised))
    return accounts, _payments(life.effective, life.period, still_held)


def problems_of(life: Life) -> Objects:
    """Give each lot the first thing that its accounts lack."""
    book, lots = life.book, life.book.lots
    return first_remark(
        lots.problem,
        remark(book.doubts.own_price_serves, KindRemarks.LOT_PAYMENTS_UNKNOWN),
        remark(~lots.has_purchase, LotNotes.LOT_LACKS_PURCHASE),
        life.gaps,
        remark(np.isnan(life.rate), LotNotes.LOT_HAS_NO_RATE),
        remark(life.period.sold & np.isnan(lots.sale_price), LotNotes.LOT_LACKS_SALE_PRICE),
    )


def _remarks(life: Life, first: Balances, moved: Movement) -> Objects:
    """Say what each lot lacks, and how its figures are to be read."""
    book, lots, has_purchase = life.book, life.book.lots, life.book.lots.has_purchase
    is_cured = life.written_off.between(book.opening, book.date).by_lot(len(book)) > _HALF_A_CENT
    has_recovery, sold_from_value = ~np.isnan(book.credit.recovery_at_purchase), life.period.sold & first.is_held
    return all_remarks(
        problems_of(life),
        first_remark(lots.class_problem, remark(lots.classification == "", LotNotes.LOT_LACKS_CLASS)),
        remark(has_purchase & life.effective.base.positions.resets, LotNotes.RATE_RESETS_WITH_COUPON),
        remark(has_purchase & book.names.real, KindRemarks.RATE_IS_REAL),
        remark(has_purchase & book.positions.has_options, KindRemarks.RATE_IS_TO_MATURITY),
        remark(life.is_held & (lots.purchase_date > book.date), LotNotes.LOT_NOT_SETTLED, date=lots.purchase_date),
        remark(sold_from_value & (lots.classification == "FVTPL"), LotNotes.GAIN_FROM_OPENING_VALUE),
        remark(np.abs(moved.released) > 0, LotNotes.GAIN_OVER_NET_AMOUNT),
        first_remark(
            remark(life.is_bought_in_default & has_recovery, LotNotes.RATE_ON_RECOVERY),
            remark(life.is_bought_in_default, LotNotes.NO_RATE_WITHOUT_RECOVERY),
            remark(book.in_default, LotNotes.INTEREST_ON_NET_AMOUNT, date=book.credit.paid_until),
        ),
        remark(is_cured, LotNotes.ARREARS_WRITTEN_OFF, date=book.credit.cured_on),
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
