"""The client's listing, examined: its misstatements, and the exceptions that stand for them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from xlcurves.arrays import Bools, Floats, Ints, Objects, alike, first_known
from xlcurves.audit.client.checks import check
from xlcurves.audit.client.lines import Lines, OurWork, lines_of
from xlcurves.audit.client.listing import Listing
from xlcurves.audit.client.misstatement import Misstatements
from xlcurves.audit.client.readings import Client, as_meant
from xlcurves.audit.client.schedule import UNLIKELY, bias_of, coverage_of, units_of
from xlcurves.audit.client.sums import Sums
from xlcurves.audit.exceptions import Findings
from xlcurves.columns.common import ALL
from xlcurves.messages import Text, joined
from xlcurves.messages.book.client import ClientFindings, ClientNotes, Misstated
from xlcurves.remarks import has_remark

_OF_CREDIT = ("old_rating", "default_ignored")
_OF_ANY_SIZE = ("holding", "total")


@dataclass(frozen=True)
class Examination:
    listing: Listing
    lines: Lines
    misstatements: Misstatements  # of every size
    is_listed: Bools
    finding: Ints  # each one's place among the findings, or -1
    findings: Findings  # one for each cause
    questions: Findings  # what could not be tested, and any sign of bias
    bias: pd.DataFrame
    coverage: pd.DataFrame
    notes: list[Text]

    def supersedes(self, others: Findings) -> Bools:
        """Say which of a valuation's own exceptions these findings answer better."""
        lines, found = self.lines, self.misstatements.take(self.finding >= 0)
        of_credit, every = found.line[np.isin(found.cause, _OF_CREDIT)], np.arange(self.listing.size)
        better = {
            "outside_tolerance": every,
            "far_from_last_trade": every,
            "rating_conflict": of_credit,
            "in_default": of_credit,
            "level_unsupported": found.line[found.item == "level"],
        }
        line, codes = lines.line[others.holding], others.codes
        is_no_holding = np.isin(line, [*found.line[found.item == "holding"], *np.flatnonzero(self.listing.is_total)])
        is_answered = [(codes == code) & np.isin(line, own) for code, own in better.items()]
        return np.asarray(np.any([is_no_holding, *is_answered], axis=0))


@np.errstate(all="ignore")
def examine(listing: Listing, work: OurWork) -> Examination:
    client, lines = as_meant(listing, lines_of(listing, work), work)
    found, lean = check(client, lines, work, is_in_money=listing.is_in_money)
    sums = Sums(listing, client, lines, work)
    found = sums.added_to(found)
    found = found.take(np.isfinite(found.amount))  # such as from a face that is beyond all arithmetic
    size = np.abs(found.amount) * first_known(work.rates.of(found.currency), 1)
    found = found.take(np.lexsort((found.row, found.item, found.isin, -size)))
    is_listed = np.abs(found.amount) >= work.trivial(found.currency)
    finding, findings = _one_for_each_cause(found, is_listed | np.isin(found.item, _OF_ANY_SIZE), lines, work)
    bias = bias_of(lean, lines, work)
    questions = Findings.of([*_untested(listing, client, lines, work, sums.unchecked), *_of_bias(bias, work)])
    coverage = coverage_of(listing, client, lines, work)
    return Examination(listing, lines, found, is_listed, finding, findings, questions, bias, coverage, client.notes)


def _one_for_each_cause(found: Misstatements, is_named: Bools, lines: Lines, work: OurWork) -> tuple[Ints, Findings]:
    """Join what one rating did to a line, and what one rate did to a currency. The largest speaks for them."""
    lot = np.append(lines.lot, -1)[found.line]
    is_rate, is_credit = found.item == "exchange_rate", np.isin(found.cause, _OF_CREDIT)
    apart = np.select([is_rate, is_credit], [-1, found.line], len(lines) + np.arange(len(found)))
    rate = np.where(is_rate, np.round(found.book / found.ours, 5), 0)
    cause, lead = alike(apart, rate, np.where(is_rate, work.book.names.currency[lot], ""))
    amounts = np.bincount(cause, np.abs(found.amount) * (is_named | is_rate), len(lead)).astype(float)
    # Small differences that one rate explains are not trivial together.
    is_kept = is_named[lead] | (is_rate[lead] & (amounts >= work.trivial(found.currency[lead])))
    others = np.bincount(cause, is_named | is_rate, len(lead)).astype(np.int64) - 1
    messages = [
        found.finding[at](why=joined([found.words[at], Misstated.SAME_CAUSE_ELSEWHERE(count=count) if count else ""]))
        for at, count in zip(lead[is_kept].tolist(), others[is_kept].tolist(), strict=True)
    ]
    lead = lead[is_kept]
    findings = Findings(
        lot[lead],
        found.row[lead],
        found.isin[lead],
        found.currency[lead],
        np.array(messages, dtype=object),
        amounts[is_kept],
    )
    return np.where(is_kept, np.cumsum(is_kept) - 1, -1)[cause], findings


_Row = tuple[int, int, str, str, Text, float]


def _untested(listing: Listing, client: Client, lines: Lines, work: OurWork, totals: list[Text]) -> Iterator[_Row]:
    """Name each cell that can't be read. A dash may mean nothing, and is named only where we have something."""
    ours = {f"book_{name}": own for name, own in lines.ours.columns().items()}
    trivial, reasons = np.maximum(work.trivial(lines.currency), client.slack), dict[int, list[tuple[Text, float]]]()
    for name, column in listing.columns.items():
        amounts: Floats = np.nan_to_num(np.abs(ours.get(name, lines.ours.value)))
        is_moot = column.is_placeholder & (amounts < trivial)[: listing.size]
        is_moot |= (
            column.is_placeholder & (lines.classification == "FVTPL")[: listing.size] & (name == "book_amortised_cost")
        )
        for at in np.flatnonzero(
            has_remark(column.unread) & ~is_moot & name.startswith("book_") & (name != "book_price")
        ).tolist():
            reasons.setdefault(at, []).append((ClientNotes.FIGURE_NOT_READ(cell=column.unread[at]), amounts[at]))
    for at, own in reasons.items():
        message = ClientFindings.NOT_TESTED(why=joined(words for words, _ in own))
        yield (
            lines.lot[at],
            lines.row[at],
            lines.isin[at],
            lines.currency[at],
            message,
            max(amount for _, amount in own),
        )
    if whole := [*listing.unread, *client.untested, *totals]:
        currency, rows, rates = next(units_of(lines.currency, work))
        worth = float(np.nansum(np.sort(np.abs(lines.ours.value * rates)[rows])))
        yield from ((-1, 0, ALL, currency, ClientFindings.NOT_TESTED(why=why), worth) for why in whole)


def _of_bias(bias: pd.DataFrame, work: OurWork) -> Iterator[_Row]:
    for row in bias.to_dict("records"):
        currency: Objects = np.array([row["currency"]], dtype=object)
        if row["chance"] < UNLIKELY and abs(row["net"]) >= work.trivial(currency)[0]:
            yield -1, 0, ALL, row["currency"], ClientFindings.POSSIBLE_BIAS(why=row["message"]), abs(row["net"])
