"""Each lot's balances on a date, and how they moved from an earlier one. All is in the lot's own currency."""

from dataclasses import dataclass, replace

import numpy as np

from xlcurves.accounting.amortised import Life
from xlcurves.accounting.impairment import CREDIT_IMPAIRED, Impairment
from xlcurves.arrays import Bools, Floats, Objects, Record, first_known, only_where


@dataclass(frozen=True)
class Balances(Record):
    """All are 0 for a lot that has yet to be bought."""

    is_bought: Bools
    is_held: Bools
    is_sold: Bools
    cost: Floats
    outlay: Floats  # with any fees that are not part of the cost
    proceeds: Floats
    gross: Floats  # the amortised cost before any allowance; once it is sold, as it then was
    allowance: Floats
    stage: Floats
    fair_value: Floats
    owed: Floats  # for a purchase that has yet to settle
    due: Floats  # the payments that are the lot's, but have yet to come
    unpaid_proceeds: Floats

    @classmethod
    def of(cls, life: Life, fair_value: Floats, impairment: Impairment) -> "Balances":
        book, is_bought = life.book, life.book.is_bought
        paid, due, proceeds = (each.take(each.date > book.date).by_lot(len(book)) for each in life.cash)
        cost, outlay, gross = (np.where(is_bought, each, 0) for each in (life.cost, life.outlay, life.gross))
        return cls(
            is_bought=is_bought,
            is_held=life.is_held,
            is_sold=life.period.sold,
            cost=cost,
            outlay=outlay,
            proceeds=life.proceeds,
            gross=gross,
            allowance=impairment.allowance,
            stage=impairment.stage,
            fair_value=np.where(life.is_held, fair_value, 0),
            owed=0 - paid,
            due=due,
            unpaid_proceeds=proceeds,
        )

    @classmethod
    def nothing(cls, size: int) -> "Balances":
        never, zero = np.zeros(size, dtype=bool), np.zeros(size)
        return replace(cls(never, never, never, *[zero] * 10), stage=zero + 1)

    @property
    def amortised_cost(self) -> Floats:
        return np.where(self.is_held, self.gross, 0)

    def carrying_amount(self, classification: Objects) -> Floats:
        net = self.amortised_cost - self.allowance
        return np.select([classification == "AC", classification != ""], [net, self.fair_value], np.nan)

    @property
    def payable(self) -> Floats:
        """What is owed for deals, less what is due from them."""
        return self.owed - self.due - self.unpaid_proceeds


@dataclass(frozen=True)
class Movement(Record):
    """What each lot did between two dates. Gains are positive, and so are charges."""

    purchases: Floats
    fees: Floats  # that are expensed
    received: Floats  # the payments that became its own, whether or not they have come
    proceeds: Floats
    interest: Floats  # for a lot that was credit-impaired at the start, on the net amount (5.4.1(b))
    unwinding: Floats  # the interest on its allowance, which is no income
    fair_value_gain: Floats
    realised_gain: Floats
    released: Floats  # the allowance that left with a sale
    charge: Floats  # the rest of the change in the allowance
    written_off: Floats

    @classmethod
    def between(cls, before: Balances, after: Balances, life: Life, opening: np.datetime64 | None) -> "Movement":
        book, size = life.book, len(life.book)
        is_at_profit, is_ending = book.lots.classification == "FVTPL", after.is_sold & ~before.is_sold
        # A lot whose cost is not known bought nothing, if it was held already.
        purchases, outlay = (
            np.where(np.isnan(old) & np.isnan(new), 0, new - old)
            for old, new in ((before.cost, after.cost), (before.outlay, after.outlay))
        )
        received = life.cash[1].between(opening, book.date).by_lot(size) + after.due - before.due
        written_off = life.written_off.between(opening, book.date).by_lot(size)
        # A lot that was sold ex-dividend may yet lose that coupon.
        written_off -= np.where(before.is_sold & book.in_default, np.fmin(received, 0), 0)
        proceeds, unwinding = after.proceeds - before.proceeds, _unwinding(before, after, life, opening)
        interest = after.gross + received + written_off - before.gross - purchases - unwinding

        gain = after.fair_value + received + proceeds - before.fair_value - purchases - np.nan_to_num(interest)
        # A write-off is a credit loss, so all of it goes through the allowance (5.4.4).
        provided = np.where(book.lots.is_written_off, after.gross, before.allowance + unwinding)
        released = np.where(is_ending & ~is_at_profit, provided, 0)
        over_cost = proceeds - np.where(after.is_sold, after.gross, 0) + np.where(before.is_sold, before.gross, 0)
        unwinding = np.where(is_at_profit, 0, unwinding)
        return cls(
            purchases=purchases,
            fees=outlay - purchases,
            received=received,
            proceeds=proceeds,
            interest=interest,
            unwinding=unwinding,
            fair_value_gain=np.where(is_at_profit & ~after.is_sold, gain, 0),
            realised_gain=np.where(after.is_sold, np.where(is_at_profit, gain, over_cost + released), 0),
            released=released,
            charge=after.allowance - before.allowance - unwinding + released,
            written_off=np.where(is_at_profit, 0, written_off),
        )

    def plus(self, other: "Movement") -> "Movement":
        return Movement(**{name: own + getattr(other, name) for name, own in self.columns().items()})


def _unwinding(before: Balances, after: Balances, life: Life, opening: np.datetime64 | None) -> Floats:
    """Give the interest on what is not expected back. With no opening date, it was lost at the default."""
    book, until = life.book, life.period.end.dates
    start = before if opening is not None else after
    shortfall = np.maximum(first_known(start.amortised_cost - start.fair_value, 0), 0)
    lost = np.where(book.lots.classification == "FVTPL", shortfall, start.allowance)
    if opening is None:
        share = 1 - 1 / life.growth(np.fmax(book.credit.paid_until, book.purchase_days), until)
        share = only_where(book.in_default & ~life.is_bought_in_default, share)
    else:
        share = life.growth(opening, until) - 1
    return np.where(start.is_held & (start.stage >= CREDIT_IMPAIRED), np.nan_to_num(lost * share), 0)
