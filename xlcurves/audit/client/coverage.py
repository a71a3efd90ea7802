"""How much of the book each check tested, by value, and what it did not."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from xlcurves.arrays import Bools, Floats, first_known
from xlcurves.audit.client.lines import Lines, OurWork
from xlcurves.audit.client.listing import Listing
from xlcurves.audit.client.readings import Client
from xlcurves.audit.client.schedule import total_of, units_of
from xlcurves.messages import Catalogue, Text, joined, listed
from xlcurves.messages.book.client import Schedule


class _Check(NamedTuple):
    item: str
    column: str
    applies: Bools
    theirs: Floats
    ours: Floats
    remedy: Catalogue  # for a figure that we lack


def _checks(listing: Listing, client: Client, lines: Lines, work: OurWork) -> Iterator[_Check]:
    theirs, ours = client.figures, lines.ours
    every = lines.is_held & ~np.pad(listing.is_total, (0, len(lines) - listing.size))
    at_cost, closing = every & (lines.classification != "FVTPL"), work.rates.of(work.book.names.currency[lines.lot])
    its_exception, a_purchase = Schedule.REMEDY_FOR_VALUE, Schedule.REMEDY_FOR_PURCHASE
    yield _Check("price", "book_value", every, first_known(theirs.value, client.price), lines.low, its_exception)
    if not listing.is_in_money:
        return
    yield _Check("accrued", "book_accrued", every, theirs.accrued, ours.accrued, its_exception)
    yield _Check(
        "amortised_cost", "book_amortised_cost", at_cost, theirs.amortised_cost, ours.amortised_cost, a_purchase
    )
    yield _Check("income", "book_income", every, theirs.income, ours.income, a_purchase)
    yield _Check(
        "allowance", "book_allowance", at_cost, theirs.allowance, ours.allowance, Schedule.REMEDY_FOR_ALLOWANCE
    )
    yield _Check("level", "book_level", every, client.level, lines.level, its_exception)
    rate, is_foreign = np.where(client.is_converted, 1, client.rate), every & (closing != 1)
    if work.rates.reporting or len(set(lines.currency[every])) > 1:
        yield _Check("exchange_rate", "book_fx", is_foreign, rate, closing, Schedule.REMEDY_FOR_RATE)


def coverage_of(listing: Listing, client: Client, lines: Lines, work: OurWork) -> pd.DataFrame:
    """Weigh each holding by our value; or else by the client's; or else by its face."""
    face = first_known(100 * lines.money, work.book.face[lines.lot])
    size, rows = np.nan_to_num(np.abs(first_known(lines.ours.value, first_known(client.figures.value, face)))), []
    for currency, own, rates in units_of(lines.currency, work):
        for check in _checks(listing, client, lines, work):
            group = own & check.applies
            is_tested = group & ~np.isnan(check.theirs + check.ours)
            tested, untested = (total_of((size * rates)[each]) for each in (is_tested, group & ~is_tested))
            has_column = check.column in listing.columns or not np.isnan(check.theirs).all()
            row = {
                "currency": currency,
                "item": check.item,
                "holdings": int(group.sum()),
                "tested": int(is_tested.sum()),
                "tested_value": tested,
                "untested_value": untested,
                "tested_share": tested / (tested + untested) if tested + untested else np.nan,
                "message": _lacking(check, group, size * rates, lines)
                if has_column
                else Schedule.NO_SUCH_CLIENT_COLUMN(name=check.column),
            }
            rows += [row] if group.any() else []
    return pd.DataFrame(rows)


def _lacking(check: _Check, group: Bools, size: Floats, lines: Lines) -> Text:
    """Name the largest holdings that lack a figure."""
    lacks_theirs = group & np.isnan(check.theirs)
    kinds = {
        Schedule.LACK_THE_CLIENTS_FIGURE: lacks_theirs,
        Schedule.LACK_OUR_FIGURE: group & ~lacks_theirs & np.isnan(check.ours),
    }
    return joined(
        kind(names=listed(lines.isin[rows][np.lexsort((lines.isin[rows], -size[rows]))], 3), remedy=check.remedy())
        for kind, rows in kinds.items()
        if rows.any()
    )
