"""Totals of a valuation. Each total says what it lacks."""

import numpy as np
import pandas as pd

from xlcurves.accounting.accounts import Accounts
from xlcurves.accounting.groups import Groups
from xlcurves.accounting.values import Exposures, Values, rate_columns
from xlcurves.arrays import Bools, Floats, Objects, mapped, only_where
from xlcurves.messages import Catalogue, listed
from xlcurves.messages.book.month_end import LotNotes
from xlcurves.messages.valuation import Valuations
from xlcurves.names.ratings import GRADES
from xlcurves.remarks import all_remarks, remark
from xlcurves.risk.measures import Risk
from xlcurves.valuation.appraisal import Appraisal

_NOT_VALUED = "not valued"
CLASSES = ("", "AC", "FVOCI", "FVTPL")


def counted(groups: Groups, rows: Bools, kind: Catalogue) -> Objects:
    """Say of each group how many of these rows it has, if it has any."""
    count = groups.count(rows)
    return remark(count > 0, kind, count=count)


def of_holdings(groups: Groups, fair_value: Floats) -> dict[str, np.ndarray]:
    """Give the columns that count each group's holdings, and those of them that have no value."""
    missing = np.isnan(fair_value)
    message = counted(groups, missing, Valuations.MISSING_FROM_TOTAL)
    return {"currency": groups.currency, "holdings": groups.sizes, "missing": groups.count(missing), "message": message}


def of_lots(groups: Groups, missing: Bools) -> dict[str, np.ndarray]:
    """Give the columns that count each group's lots, and those of them that lack a figure."""
    message = counted(groups, missing, LotNotes.LOTS_LEFT_OUT)
    return {"currency": groups.currency, "lots": groups.sizes, "missing": groups.count(missing), "message": message}


def without_risk(groups: Groups, appraisal: Appraisal) -> Objects:
    """Name the bonds of each group that have a value, but no yield or risk to add to its own."""
    lacks_risk = appraisal.prices.is_valued & appraisal.book.doubts.own_price_serves
    isins = [sorted(set(appraisal.book.names.isin[rows])) for rows in groups.among(lacks_risk).rows]
    messages = [Valuations.WITHOUT_RISK(bonds=listed(own)) if own else "" for own in isins]
    return np.array(messages, dtype=object)


def value_with_risk(groups: Groups, appraisal: Appraisal) -> Floats:
    """Add up the value of the holdings that have a duration, which is what an average of durations is over."""
    return groups.sum(only_where(~appraisal.prices.has_no_spread, appraisal.fair_value))


def average_yield(groups: Groups, appraisal: Appraisal, risk: Risk, value: Floats) -> Floats:
    """Weigh the holdings' yields by value. A bond in default has none, since it won't pay what it promised."""
    groups = groups.among(~appraisal.evidence.credit.in_default & ~appraisal.prices.has_no_spread)
    return groups.sum(np.expm1(risk.at_yield.continuous_yield) * value) / groups.sum(value)


def by_rating(appraisal: Appraisal, values: Values, risk: Risk) -> pd.DataFrame:
    """Add up value and risk by currency and rating."""
    book, value, exposures = appraisal.book, values.fair_value, Exposures.of(risk, appraisal.book.money)
    groups = Groups.of(book.is_held, book.names.currency, book.names.rating, (*GRADES, ""))
    # Long and short holdings together have no average: their net value may be near nothing.
    is_one_sided = (groups.count(value > 0) > 0) != (groups.count(value < 0) > 0)
    weights = only_where(is_one_sided, value_with_risk(groups, appraisal))
    in_default = appraisal.evidence.credit.in_default
    message = all_remarks(
        counted(groups, np.isnan(value), Valuations.MISSING_FROM_TOTAL),
        counted(groups, ~np.isnan(value) & np.isnan(exposures.downgrade_value), Valuations.MISSING_FROM_DOWNGRADE),
        without_risk(groups, appraisal),
        counted(groups, in_default & ~np.isnan(value), Valuations.DEFAULTS_HAVE_NO_YIELD),
    )
    sums = groups.sums(values.columns() | exposures.columns() | rate_columns(risk.rates, book.money))
    return pd.DataFrame(of_holdings(groups, value) | sums).assign(
        rating=groups.name,
        effective_yield=only_where(is_one_sided, average_yield(groups, appraisal, risk, value)),
        modified=groups.sum(risk.at_yield.modified * value) / weights,
        message=message,
    )


def by_level(appraisal: Appraisal, values: Values) -> pd.DataFrame:
    """Add up values by currency and level. A total of quoted values is given only where every holding has one."""
    book = appraisal.book
    levels = mapped(lambda level: int(level) or _NOT_VALUED, np.nan_to_num(appraisal.levels.level))
    groups = Groups.of(book.is_held, book.names.currency, levels, (1, 2, 3, _NOT_VALUED))
    quoted = only_where(groups.count(np.isnan(values.quoted_value)) == 0, groups.sum(values.quoted_value))
    table = pd.DataFrame(of_holdings(groups, values.fair_value) | groups.sums(values.columns()))
    return table.assign(level=pd.Series(groups.name, dtype=object), quoted_value=quoted)


def by_classification(accounts: Accounts, currency: Objects, classification: Objects) -> pd.DataFrame:
    """Add up the accounts by currency and class. Each sum takes the figures that there are."""
    groups = Groups.of(accounts.is_listed, currency, classification, CLASSES)
    amounts = accounts.amounts.columns()
    missing = np.isnan(sum(amounts.values()))
    # So that amortised cost less the allowance is the carrying amount.
    has_nothing_to_reduce = (classification == "AC") & np.isnan(amounts["amortised_cost"])
    amounts["loss_allowance"] = np.where(has_nothing_to_reduce, 0, amounts["loss_allowance"])
    return pd.DataFrame(of_lots(groups, missing) | groups.sums(amounts)).assign(classification=groups.name)
