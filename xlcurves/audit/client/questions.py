"""What could not be tested, and why. Each is an exception, so that nothing passes for sound in silence."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from xlcurves.arrays import Bools, Floats, Objects, first_known, only_where
from xlcurves.audit.client.lines import Lines, OurWork
from xlcurves.audit.client.listing import FIGURES, Listing
from xlcurves.audit.client.readings import Client
from xlcurves.audit.client.schedule import total_of, units_of
from xlcurves.audit.exceptions import Findings
from xlcurves.bonds.calendars import is_month_end, month_and_day
from xlcurves.columns.common import ALL
from xlcurves.messages import Text
from xlcurves.messages.book.client import ClientFindings, ClientNotes
from xlcurves.remarks import all_remarks, has_remark, no_remarks, remark


class Unclear(NamedTuple):
    """Why some lines can't be tested in full, and the money that is in question."""

    why: Objects
    amount: Floats


def set_aside(listing: Listing, client: Client, lines: Lines, work: OurWork) -> tuple[Client, list[Unclear]]:
    """Take out of the client's figures those that we have no sure figure for."""
    book, ours = client.figures, lines.ours
    is_dealt = _shares_deals(listing, lines, work) & ~np.isnan(first_known(book.value, book.amortised_cost))
    day, may_be_paid = _coupon_may_be_paid(lines, work)
    may_be_paid &= ~np.isnan(book.accrued)
    interest = np.where(may_be_paid, ours.accrued - book.accrued, 0)
    figures = replace(
        book,
        value=book.value + interest,
        accrued=only_where(~may_be_paid, book.accrued),
        amortised_cost=book.amortised_cost + interest,
    )
    client = replace(
        client,
        figures=figures.changed(lambda own: only_where(~is_dealt, own)),
        added_to_value=client.added_to_value + interest,
        added_to_cost=client.added_to_cost + interest,
    )
    return client, [
        Unclear(remark(is_dealt, ClientNotes.DEALS_HAVE_NO_ROW), ours.value),
        Unclear(remark(may_be_paid, ClientNotes.COUPON_DAY_UNKNOWN, day=day), ours.accrued),
        *_unread_cells(listing, client, lines, work),
    ]


def _shares_deals(listing: Listing, lines: Lines, work: OurWork) -> Bools:
    """Find the client's rows of which any may hold what a deal bought."""
    is_unlisted = pd.Series((np.arange(len(lines)) >= listing.size) & lines.is_held)
    if not is_unlisted.any():
        return is_unlisted.to_numpy()
    of_bond = is_unlisted.groupby([work.book.names.key[lines.lot], lines.classification]).transform("any")
    return np.asarray(of_bond & (np.arange(len(lines)) < listing.size))


def _coupon_may_be_paid(lines: Lines, work: OurWork) -> tuple[np.ndarray, Bools]:
    """A bond that is due on 30 April is taken to pay on 31 October. On the 30th, nothing shows that it hasn't paid."""
    book, positions, terms = work.book, work.book.positions, work.book.bonds.terms
    day, today = month_and_day(positions.last_payment)[1], month_and_day(np.array([book.date]))[1]
    has_no_start = True if terms is None else ~terms.has_start
    is_due = positions.next_payment.date.astype("datetime64[M]") == book.date.astype("datetime64[M]")
    is_unclear = book.bonds.is_by_terms & has_no_start & is_month_end(positions.last_payment) & is_due & (day <= today)
    return day[lines.lot], is_unclear[lines.lot] & lines.is_held


def _unread_cells(listing: Listing, client: Client, lines: Lines, work: OurWork) -> Iterator[Unclear]:
    """A dash may mean nothing, and is named only where we have something."""
    ours = {f"book_{name}": own for name, own in lines.ours.columns().items()}
    ours["book_amortised_cost"] = lines.ours.amortised_cost * (lines.classification != "FVTPL")
    least, unlisted = np.maximum(work.trivial(lines.currency), client.slack), len(lines) - listing.size
    for name in filter(listing.columns.__contains__, FIGURES):
        column, amount = listing.columns[name], ours.get(name, lines.ours.value)
        cells, is_dash = np.append(column.unread, no_remarks(unlisted)), np.pad(column.is_placeholder, (0, unlisted))
        is_named = has_remark(cells) & (~is_dash | (np.abs(amount) >= least))
        yield Unclear(remark(is_named, ClientNotes.FIGURE_NOT_READ, cell=cells), amount)


def of_lines(unclear: list[Unclear], lines: Lines) -> Findings:
    why = all_remarks(*(each.why for each in unclear))
    amount = np.max([np.nan_to_num(np.abs(each.amount)) * has_remark(each.why) for each in unclear], axis=0)
    messages = remark(has_remark(why), ClientFindings.NOT_TESTED, why=why)
    return Findings(lines.lot, lines.row, lines.isin, lines.currency, messages, amount).take(has_remark(why))


def of_listing(reasons: list[tuple[Text, Bools]], lines: Lines, work: OurWork) -> Findings:
    """Each is of no single line, and puts the value of some in question."""
    found = []
    for why, rows in reasons:
        currency, own, rates = max(units_of(lines.currency, work), key=lambda unit: (unit[1] & rows).sum())
        worth = total_of(np.nan_to_num(np.abs(lines.ours.value * rates))[own & rows])
        found.append((-1, 0, ALL, currency, ClientFindings.NOT_TESTED(why=why), worth))
    return Findings.of(found)
