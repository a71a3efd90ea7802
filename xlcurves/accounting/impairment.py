"""Stages and expected credit losses, for lots at amortised cost or FVOCI (IFRS 9 5.5)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from xlcurves.accounting.amortised import Life
from xlcurves.accounting.default_rates import DefaultRates
from xlcurves.arrays import DAYS_A_YEAR, Bools, Dates, Floats, Ints, Objects, Record, first_known, mapped, only_where
from xlcurves.bonds.calendars import A_DAY, days_between
from xlcurves.bonds.flows import runs
from xlcurves.book.holdings import Holdings
from xlcurves.errors import InputError
from xlcurves.market.curves import by_curve
from xlcurves.messages.book.accounts import Stages
from xlcurves.names.notches import notches_below_best
from xlcurves.remarks import all_remarks, first_remark, only_for, remark
from xlcurves.valuation.settings import AccountSettings

CREDIT_IMPAIRED = 3
BOUGHT_IMPAIRED = 4  # it is in stage 3, but has a row of its own in the movement (IFRS 7.35H(c))


@dataclass(frozen=True)
class Impairment(Record):
    """One entry for each lot. One that is not held, or is at FVTPL, has no allowance."""

    stage: Floats
    our_stage: Floats
    reason: Objects
    pd: Floats  # over 12 months in stage 1, and otherwise over its life
    lgd: Floats
    allowance: Floats
    our_allowance: Floats


def impairment_of(life: Life, fair_value: Floats, rates: DefaultRates | None, rules: AccountSettings) -> Impairment:
    """Stage each lot and measure its loss. A typed stage or allowance wins."""
    book, lots, gross = life.book, life.book.lots, life.gross
    counts = life.is_held & (lots.classification != "FVTPL")
    our_stage, reason = _stages(life, rules.stage2_notches)
    stage = np.where(life.is_bought_in_default, BOUGHT_IMPAIRED, first_known(lots.stage, our_stage))
    lgd, is_impaired = first_known(lots.lgd, rules.lgd), book.in_default | (stage == CREDIT_IMPAIRED)

    chance, loss = np.full(len(book), np.nan), np.zeros(len(book))
    is_sound = counts & ~is_impaired & (gross > 0)
    if rates is not None:
        curves = _default_curves(life, rates, is_sound & np.isnan(lots.loss_allowance) & (lots.classification != ""))
        rows = np.flatnonzero(is_sound & curves.astype(bool))
        chance[rows], loss[rows] = _expected_loss(life.period.last, life.rate, curves, rows, stage == 1, book.date)
    net, basis = _recoverable(life, fair_value, lgd)
    lost = np.where(life.is_bought_in_default, gross - net, np.maximum(gross - net, np.minimum(gross, 0)))
    ours = np.where(counts & ~(book.outstanding_face < 0), np.where(is_impaired, lost, lgd * loss), 0)

    reasons = all_remarks(
        reason,
        remark((stage != our_stage) & ~life.is_bought_in_default, Stages.STAGE_WAS_TYPED),
        only_for(is_impaired, basis),
        remark(is_sound & (rates is None) & np.isnan(lots.loss_allowance), Stages.NO_DEFAULT_RATES),
        remark(~np.isnan(lots.loss_allowance), Stages.ALLOWANCE_WAS_TYPED),
    )
    return Impairment(
        stage=np.where(counts | book.in_default, stage, 1),
        our_stage=our_stage,
        reason=reasons,
        pd=np.where(is_impaired, 1, chance),
        lgd=np.where(is_impaired, only_where((lost >= 0) & (gross > 0), lost / gross), lgd),
        allowance=np.where(counts, first_known(lots.loss_allowance, ours), 0),
        our_allowance=only_where(is_impaired | ~np.isnan(chance), ours),
    )


def _stages(life: Life, least_fall: int) -> tuple[Floats, Objects]:
    book = life.book
    now, then, credit = book.credit.rating, book.credit.at_purchase, book.credit
    fall = mapped(notches_below_best, now).astype(float) - mapped(notches_below_best, then).astype(float)
    reason = first_remark(
        remark(life.is_bought_in_default, Stages.BOUGHT_IN_DEFAULT),
        remark(book.in_default & credit.is_default_dated, Stages.IN_DEFAULT_SINCE, date=credit.paid_until + A_DAY),
        remark(book.in_default, Stages.IN_DEFAULT_UNDATED),
        remark(fall >= least_fall, Stages.RATING_HAS_FALLEN, count=np.nan_to_num(fall), then=then, now=now),
        remark(~np.isnan(fall), Stages.RATING_HAS_HELD, least=least_fall, then=then, now=now),
        remark(np.isnan(fall), Stages.NO_RATINGS_TO_COMPARE),
    )
    return np.select([book.in_default | life.is_bought_in_default, fall >= least_fall], [3.0, 2.0], 1.0), reason


def _recoverable(life: Life, fair_value: Floats, lgd: Floats) -> tuple[Floats, Objects]:
    """Give what is still expected of a lot that is credit-impaired, and say what that rests on."""
    book, end = life.book, life.book.positions.last_payment
    recovery = book.recovery * book.money
    # The rate of a lot that was bought in default takes its recovery to come at maturity.
    recovery = np.where(life.is_bought_in_default, recovery / life.growth(life.period.end.dates, end), recovery)
    is_open = book.in_default & (np.isnan(book.lots.lgd) | life.is_bought_in_default)
    cases = [is_open & ~np.isnan(recovery), is_open & ~np.isnan(fair_value), is_open & life.is_bought_in_default]
    basis = first_remark(
        remark(cases[0], Stages.LOSS_FROM_RECOVERY),
        remark(cases[1], Stages.LOSS_FROM_PRICE),
        remark(~cases[2], Stages.LOSS_FROM_LGD),
    )
    return np.maximum(np.select(cases, [recovery, fair_value, life.gross], (1 - lgd) * life.gross), 0), basis


def _default_curves(life: Life, rates: DefaultRates, needed: Bools) -> Objects:
    book = life.book
    curves = mapped(rates.of, book.credit.rating)
    for at in np.flatnonzero(needed & ~curves.astype(bool))[:1]:
        about = {"sheet": book.sheet[at], "row": book.row[at], "isin": book.names.isin[at], "date": book.date}
        rating = book.credit.rating[at] or "NR"
        raise InputError(Stages.RATING_LACKS_DEFAULT_RATES(**about, rating=rating, table=rates.name))
    return curves


def _expected_loss(
    held: Holdings, rate: Floats, curves: Objects, rows: Ints, is_for_a_year: Bools, date: np.datetime64
) -> tuple[Floats, Floats]:
    """Give some lots' chance of default, and their loss if nothing were recovered.

    A period ahead ends at each payment and at each anniversary of the date. It adds the chance of default in it, times
    the gross carrying amount at its start, discounted from its end.
    """
    if not len(rows):
        return np.zeros(0), np.zeros(0)
    positions = held.positions.take(rows)
    payments, today = positions.payments, np.full(len(rows), date)
    years = _anniversaries(date, payments.date.max())
    counts = np.searchsorted(years[1:], positions.last_payment)
    lot = np.concatenate([payments.buyer, np.repeat(np.arange(len(rows)), counts)])
    end = np.concatenate([payments.date, years[runs(np.ones(len(rows), dtype=np.int64), counts)]])
    order = np.lexsort((end, lot))
    lot, end, amount = lot[order], end[order], np.append(payments.amount, np.zeros(counts.sum()))[order]
    is_first = np.append(True, lot[1:] != lot[:-1])
    start, own_rate = np.where(is_first, today[lot], np.roll(end, 1)), rate[rows][lot]

    worth = pd.Series(amount * np.exp(-own_rate * days_between(today[lot], end) / DAYS_A_YEAR))
    still_due = worth[::-1].groupby(lot[::-1]).cumsum()[::-1].to_numpy() * held.money[rows][lot]
    ahead = [np.interp(day.astype(float), years.astype(float), np.arange(len(years))) for day in (start, end)]
    chance = np.zeros(len(lot))
    for curve, own in by_curve(curves[rows][lot]):
        chance[own] = curve.by(ahead[1][own]) - curve.by(ahead[0][own])
    chance *= ~is_for_a_year[rows][lot] | (end <= years[1])
    loss = chance * still_due * np.exp(-own_rate * days_between(start, end) / DAYS_A_YEAR)
    return np.bincount(lot, chance).astype(float), np.bincount(lot, loss).astype(float)


def _anniversaries(date: np.datetime64, until: np.datetime64) -> Dates:
    """List a date, and the same day of each later year until another is passed."""
    count = pd.Timestamp(until).year - pd.Timestamp(date).year + 2
    return np.array([pd.Timestamp(date) + pd.DateOffset(years=years) for years in range(count)], dtype="datetime64[D]")
