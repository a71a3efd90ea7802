"""The client's listing, examined: its misstatements, and the exceptions that stand for them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from xlcurves.arrays import Bools, Ints, Objects, alike, first_known
from xlcurves.audit.client import questions
from xlcurves.audit.client.checks import check
from xlcurves.audit.client.coverage import coverage_of
from xlcurves.audit.client.lines import Lines, OurWork, lines_of
from xlcurves.audit.client.listing import Listing
from xlcurves.audit.client.misstatement import Misstatements
from xlcurves.audit.client.readings import as_meant
from xlcurves.audit.client.schedule import UNLIKELY, bias_of
from xlcurves.audit.client.sums import Sums
from xlcurves.audit.exceptions import Findings
from xlcurves.columns.common import ALL
from xlcurves.messages import Text, joined
from xlcurves.messages.book.client import ClientFindings, Misstated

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
    client, unclear = questions.set_aside(listing, client, lines, work)
    found, lean = check(client, lines, work, is_in_money=listing.is_in_money)
    sums = Sums(listing, client, lines, work)
    found = sums.added_to(found)
    found = found.take(np.isfinite(found.amount))  # such as from a face that is beyond all arithmetic
    size = np.abs(found.amount) * first_known(work.rates.of(found.currency), 1)
    found = found.take(np.lexsort((found.row, found.item, found.isin, -size)))
    is_listed = np.abs(found.amount) >= work.trivial(found.currency)
    finding, findings = _one_for_each_cause(found, is_listed | np.isin(found.item, _OF_ANY_SIZE), lines, work)
    bias = bias_of(lean, lines, work)
    reasons = [*((why, lines.is_held) for why in (*listing.unread, *client.untested)), *sums.unchecked]
    asked = questions.of_lines(unclear, lines).followed_by(questions.of_listing(reasons, lines, work))
    asked = asked.followed_by(Findings.of(list(_of_bias(bias, work))))
    coverage = coverage_of(listing, client, lines, work)
    return Examination(listing, lines, found, is_listed, finding, findings, asked, bias, coverage, client.notes)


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


def _of_bias(bias: pd.DataFrame, work: OurWork) -> Iterator[tuple[object, ...]]:
    for row in bias.to_dict("records"):
        currency: Objects = np.array([row["currency"]], dtype=object)
        if row["chance"] < UNLIKELY and abs(row["net"]) >= work.trivial(currency)[0]:
            yield -1, 0, ALL, row["currency"], ClientFindings.POSSIBLE_BIAS(why=row["message"]), abs(row["net"])
