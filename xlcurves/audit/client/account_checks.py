"""The client's accrued interest, amortised cost, income and allowance, against ours."""

from collections.abc import Iterator

import numpy as np

from xlcurves.arrays import Bools, Floats
from xlcurves.audit.client import causes
from xlcurves.audit.client.causes import Mistake, likeliest, unless_in_default
from xlcurves.audit.client.lines import Lines, OurWork
from xlcurves.audit.client.misstatement import DISCLOSURE, JUDGEMENTAL, PROFIT, Misstatements, misstated
from xlcurves.audit.client.readings import Client
from xlcurves.messages.book.client import Causes, ClientFindings, Misstated
from xlcurves.remarks import all_remarks, remark


def of_interest(client: Client, lines: Lines, work: OurWork) -> Iterator[Misstatements]:
    """Wrong accrued interest may be in the amortised cost too, and either may be in the income."""
    book, ours, slack, is_at_profit = client.figures, lines.ours, client.slack, lines.classification == "FVTPL"
    is_off = client.differs(book.accrued, ours.accrued)
    cause = likeliest(is_off, book.accrued, ours.accrued, causes.of_accrued(lines, work, slack), slack)
    yield misstated(
        lines,
        is_off,
        ClientFindings.WRONG_ACCRUED,
        "accrued",
        book=book.accrued,
        ours=ours.accrued,
        effect=PROFIT,
        words=remark(is_off, Misstated.ACCRUED_IS_NOT_OURS, book=book.accrued, ours=ours.accrued),
        cause=unless_in_default(cause, is_off & (book.accrued > 0), lines, work),
    )

    in_accrued, by_coupon = np.where(is_off, book.accrued - ours.accrued, 0), np.full(len(lines), np.nan)
    if (~np.isnan(book.income) & ~(np.abs(book.income - ours.income) <= slack)).any():
        by_coupon = causes.coupon_income(lines, work)
    our_income = np.where(_go_by_coupon(is_at_profit, book.income, ours.income, by_coupon), by_coupon, ours.income)
    cost, income = (
        _without(in_accrued, book.amortised_cost, ours.amortised_cost),
        _without(in_accrued, book.income, our_income),
    )
    is_off = client.differs(cost, ours.amortised_cost) & ~is_at_profit
    share = (income - our_income) / (cost - ours.amortised_cost)
    is_shared = is_off & client.differs(income, our_income) & (share > 0) & (share < 1.02)
    cause = likeliest(is_off, cost, ours.amortised_cost, causes.of_amortised_cost(lines, work), slack)
    yield misstated(
        lines,
        is_off,
        ClientFindings.WRONG_AMORTISED_COST,
        "amortised_cost",
        book=cost,
        ours=ours.amortised_cost,
        effect=PROFIT,
        words=all_remarks(
            remark(is_off, Misstated.AMORTISED_COST_DIFFERS, book=cost, ours=ours.amortised_cost),
            remark(is_shared, Misstated.INCOME_SHARES_IT, amount=income - our_income),
        ),
        cause=unless_in_default(cause, is_off & (cause == ""), lines, work),
    )

    is_off = client.differs(income, our_income) & ~is_shared
    mistakes = [*causes.slips(our_income), Mistake(by_coupon, Causes.CAUSE_COUPON_AS_INCOME)]
    cause = likeliest(is_off, income, our_income, mistakes, slack)
    yield misstated(
        lines,
        is_off,
        ClientFindings.WRONG_INCOME,
        "income",
        book=income,
        ours=our_income,
        effect=np.where(is_at_profit, DISCLOSURE, PROFIT),
        words=remark(is_off, Misstated.INCOME_DIFFERS, book=income, ours=our_income),
        cause=unless_in_default(cause, is_off & (income > our_income), lines, work),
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
