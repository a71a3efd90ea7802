"""The terms that only some fixed bonds have: a redemption price, an odd last coupon, a grace period, steps, rolls."""

from dataclasses import replace

import numpy as np

from xlcurves.arrays import Bools
from xlcurves.bonds.calendars import NO_DATE, days_between
from xlcurves.bonds.steps import Steps
from xlcurves.bonds.terms import A_WEEK, Repayment, Terms
from xlcurves.inputs.loading.fields import Faults, first_faults, only
from xlcurves.inputs.readers.bonds.cell_lists import DatedLists, prices_in
from xlcurves.inputs.readers.bonds.facts import BondFacts
from xlcurves.inputs.values import conventions
from xlcurves.inputs.values.dates import is_date
from xlcurves.messages.kinds import Kinds
from xlcurves.messages.tables import Loading

_COLUMNS = ("redemption", "last_coupon", "first_repayment", "payment_roll", "step_dates", "step_coupons")


def with_fuller_terms(facts: BondFacts, terms: Terms, wanted: Bools) -> tuple[Terms, Faults]:
    if facts.columns.isdisjoint(_COLUMNS):
        return terms, {}
    table = facts.table
    redemption, last_coupon, first_repayment, roll = (facts[name] for name in _COLUMNS[:4])
    # Some tables give the date of redemption under that header, or its manner.
    is_price = redemption.map(
        lambda text: bool(text) and not is_date(text) and conventions.repayment(text) is None, bool
    )
    prices = np.where(is_price, prices_in(list(redemption.labels))[redemption.values], 100)
    unpriced: Faults = {
        at: Loading.OF_ROW(place=table.place(at), cause=Kinds.PRICE_OUT_OF_RANGE(name="redemption"))
        for at in np.flatnonzero(np.isnan(prices)).tolist()
    }
    # Others give the last coupon that was paid.
    period = 365 / np.fmax(np.nan_to_num(terms.frequency, nan=1), 0.5)
    is_far = days_between(last_coupon.values, terms.maturity) > 2 * period - A_WEEK
    if (is_far & wanted).any():
        table.doubt(Kinds.LAST_COUPON_TOO_EARLY(header=table.header("last_coupon"), count=int((is_far & wanted).sum())))
    lists = DatedLists.read(facts, "step_dates", "step_coupons", wanted, of_prices=False)
    has_grace = first_repayment.known & ~facts["repayment"].known & (terms.repayment == Repayment.BULLET)
    terms = replace(
        terms,
        redemption=np.nan_to_num(prices, nan=100),
        last_coupon=np.where(is_far | (last_coupon.values == terms.maturity), NO_DATE, last_coupon.values),
        first_repayment=first_repayment.values,
        repayment=np.where(has_grace, Repayment.EQUAL, terms.repayment),
        roll=np.nan_to_num(roll.values).astype(np.int64),
        step_list=lists.place,
        steps=_steps(lists),
    )
    used = (
        terms.redemption != 100,
        ~np.isnat(terms.last_coupon),
        first_repayment.known,
        terms.roll > 0,
        lists.place >= 0,
    )
    for name, rows in zip(_COLUMNS, used, strict=False):
        if (rows & wanted).any():
            table.note(Kinds.FULLER_TERMS_USED(name=name, count=int((rows & wanted).sum())))
    fields = (redemption, last_coupon, first_repayment, roll)
    return terms, only(first_faults(*(field.faults for field in fields), unpriced, lists.faults), wanted)


def _steps(lists: DatedLists) -> Steps:
    """A list is in percent, unless all its coupons are under 0.25."""
    owner, _ = lists.entries(np.arange(len(lists.starts) - 1))
    in_percent = np.bincount(owner, lists.numbers >= 0.25)[owner] > 0
    order = np.lexsort((lists.dates, owner))
    return Steps(owner[order], lists.dates[order], (np.abs(lists.numbers) / np.where(in_percent, 100, 1))[order])
