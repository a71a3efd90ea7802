"""The client's accrued interest, amortised cost, income and allowance, against ours."""

import numpy as np

from xlcurves.arrays import Bools, Floats, only_where, placed
from xlcurves.audit.client import causes
from xlcurves.audit.client.causes import Mistake, likeliest, unless_in_default
from xlcurves.audit.client.lines import Lines, OurWork
from xlcurves.audit.client.misstatement import (
    DISCLOSURE,
    JUDGEMENTAL,
    PROFIT,
    Misstatements,
    effect_of_value,
    misstated,
)
from xlcurves.audit.client.readings import Client
from xlcurves.messages.book.client import Causes, ClientFindings, Misstated
from xlcurves.remarks import all_remarks, remark


def of_interest(client: Client, lines: Lines, work: OurWork) -> list[Misstatements]:
    """Wrong accrued interest may be in the amortised cost too, and either may be in the income."""
    book, ours = client.figures, lines.ours
    of_accrued, by_coupon = _of_accrued(client, lines, work), np.full(len(lines), np.nan)
    in_accrued = placed(np.zeros(len(lines)), of_accrued.line, of_accrued.amount)
    if (~np.isnan(book.income) & ~(np.abs(book.income - ours.income) <= client.slack)).any():
        by_coupon = causes.coupon_income(lines, work)
    is_at_profit = lines.classification == "FVTPL"
    our_income = np.where(_go_by_coupon(is_at_profit, book.income, ours.income, by_coupon), by_coupon, ours.income)
    cost = only_where(~is_at_profit, _without(in_accrued, book.amortised_cost, ours.amortised_cost))
    income = _without(in_accrued, book.income, our_income)

    # Interest on the gross amount of a bond in default is part of what its allowance lacks.
    is_provided = work.book.in_default[lines.lot] & (ours.allowance - book.allowance >= income - our_income)
    in_cost = np.where(client.differs(cost, ours.amortised_cost), cost - ours.amortised_cost, 0)
    shared = np.nan_to_num(in_cost * np.clip((income - our_income) / in_cost, 0, 1))
    income = np.where(is_provided & (income > our_income), our_income, income - shared)
    return [
        of_accrued,
        _of_amortised_cost(cost, shared, client, lines, work),
        _of_income(income, our_income, by_coupon, client, lines, work),
    ]


def _of_accrued(client: Client, lines: Lines, work: OurWork) -> Misstatements:
    theirs, ours = client.figures.accrued, lines.ours.accrued
    is_off = client.differs(theirs, ours)
    cause = likeliest(is_off, theirs, ours, causes.of_accrued(lines, work, client.slack), client.slack)
    # In default it is still part of the amortised cost, which the allowance covers. Only the value must lose it.
    is_covered = work.book.in_default[lines.lot] & ~np.isnan(client.figures.allowance + lines.ours.allowance)
    return misstated(
        lines,
        is_off,
        ClientFindings.WRONG_ACCRUED,
        "accrued",
        book=theirs,
        ours=ours,
        effect=np.where(is_covered, effect_of_value(lines.classification), PROFIT),
        words=remark(is_off, Misstated.ACCRUED_IS_NOT_OURS, book=theirs, ours=ours),
        cause=unless_in_default(cause, is_off & (theirs > 0), lines, work),
    )


def _of_amortised_cost(cost: Floats, in_income: Floats, client: Client, lines: Lines, work: OurWork) -> Misstatements:
    """`cost` is the client's, less any wrong accrued interest."""
    ours, written = lines.ours.amortised_cost, client.figures.amortised_cost - client.added_to_cost
    is_off, shown = client.differs(cost, ours), np.where(client.added_to_cost == 0, ours, written - cost + ours)
    cause = likeliest(is_off, cost, ours, causes.of_amortised_cost(lines, work), client.slack)
    return misstated(
        lines,
        is_off,
        ClientFindings.WRONG_AMORTISED_COST,
        "amortised_cost",
        book=written,
        ours=shown,
        amount=cost - ours,
        effect=PROFIT,
        words=all_remarks(
            remark(is_off, Misstated.AMORTISED_COST_DIFFERS, book=written, ours=shown),
            remark(is_off & client.differs(written - shown, cost - ours), Misstated.REST_IS_ELSEWHERE),
            remark(is_off & (np.abs(in_income) > client.slack), Misstated.INCOME_SHARES_IT, amount=in_income),
        ),
        cause=unless_in_default(cause, is_off & (cause == ""), lines, work),
    )


def _of_income(
    income: Floats, ours: Floats, by_coupon: Floats, client: Client, lines: Lines, work: OurWork
) -> Misstatements:
    """`income` is the client's, less what its other errors put there."""
    is_off, written = client.differs(income, ours), client.figures.income
    mistakes = [*causes.slips(ours), Mistake(by_coupon, Causes.CAUSE_COUPON_AS_INCOME)]
    cause = likeliest(is_off, income, ours, mistakes, client.slack)
    return misstated(
        lines,
        is_off,
        ClientFindings.WRONG_INCOME,
        "income",
        book=written,
        ours=ours,
        amount=income - ours,
        effect=np.where(lines.classification == "FVTPL", DISCLOSURE, PROFIT),
        words=all_remarks(
            remark(is_off, Misstated.INCOME_DIFFERS, book=written, ours=ours),
            remark(is_off & client.differs(written, income), Misstated.REST_IS_ELSEWHERE),
        ),
        cause=unless_in_default(cause, is_off & (income > ours), lines, work),
    )


def of_allowances(client: Client, lines: Lines, work: OurWork) -> Misstatements:
    theirs, ours = client.figures.allowance, lines.ours.allowance
    is_off = client.differs(theirs, ours)
    is_listed = is_off & (np.abs(theirs - ours) >= work.trivial(lines.currency))
    cause = likeliest(is_listed, theirs, ours, causes.of_allowance(lines, work), client.slack)
    return misstated(
        lines,
        is_off,
        ClientFindings.WRONG_ALLOWANCE,
        "allowance",
        book=theirs,
        ours=ours,
        amount=ours - theirs,
        effect=PROFIT,
        kind=JUDGEMENTAL,
        words=remark(is_off, Misstated.ALLOWANCE_DIFFERS, book=theirs, ours=ours),
        cause=unless_in_default(cause, is_off & (theirs < ours / 2), lines, work),
    )


def _go_by_coupon(is_at_profit: Bools, theirs: Floats, effective: Floats, by_coupon: Floats) -> Bools:
    """At FVTPL, IFRS 9 lets the holder part interest from the gain. Follow what the line does, or what most do."""
    fits_coupon = is_at_profit & (np.abs(theirs - by_coupon) < 0.1 * np.abs(theirs - effective))
    fits_rate = is_at_profit & (np.abs(theirs - effective) < 0.1 * np.abs(theirs - by_coupon))
    by_default = np.isnan(effective) | (fits_coupon.sum() > fits_rate.sum())
    return np.asarray(fits_coupon | (is_at_profit & ~fits_rate & by_default))


def _without(error: Floats, theirs: Floats, ours: Floats) -> Floats:
    """Take an error that has been found out of another figure, if that figure seems to have it."""
    return np.where(np.abs(theirs - error - ours) < np.abs(theirs - ours), theirs - error, theirs)
