"""The auditor's tables: the exceptions with their answers, and the schedule of misstatements."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from xlcurves.arrays import Objects, only_where
from xlcurves.audit.clearing import CLEARED, Answer, Clearance, clear, question
from xlcurves.audit.client.examination import Examination, examine
from xlcurves.audit.client.lines import OurWork
from xlcurves.audit.client.listing import Listing
from xlcurves.audit.client.schedule import totals_of
from xlcurves.audit.exceptions import Findings
from xlcurves.bonds.calendars import NO_DATE
from xlcurves.book.book import Book
from xlcurves.inputs.values.notes import Doubt, Note
from xlcurves.jobs.valuation.tables import frame
from xlcurves.messages import listed
from xlcurves.messages.book.client import Answering
from xlcurves.remarks import all_remarks


def audit_tables(
    findings: Findings, listing: Listing | None, answers: Sequence[Answer], work: OurWork
) -> tuple[dict[str, pd.DataFrame], list[Note]]:
    """`findings` are the valuation's own. A listing in money puts its findings in place of those about prices."""
    if listing is None:
        return {"exceptions": _exceptions_table(findings, findings, answers, work)}, _of_answers(answers, findings)
    examined = examine(listing, work)
    if listing.is_in_money:
        findings = findings.take(~examined.supersedes(findings)).followed_by(examined.findings)
        findings = findings.followed_by(examined.questions)
    # With prices alone, a misstatement need not be an exception, and its amount is not the exception's.
    asked = findings if listing.is_in_money else findings.followed_by(examined.findings)
    tables = {
        "exceptions": _exceptions_table(findings, asked, answers, work),
        **_schedule(examined, asked, answers, work),
    }
    return tables, [*(Doubt("holdings", note) for note in examined.notes), *_of_answers(answers, asked)]


def _clearance(some: Findings, asked: Findings, answers: Sequence[Answer]) -> Clearance:
    """Clear some findings, beside all the others that an answer may be for."""
    both = some.followed_by(asked)
    return Clearance(*(own[: len(some)] for own in clear(both.isin, both.codes, both.amount, answers)))


def _about(book: Book, holding: np.ndarray, row: np.ndarray) -> dict[str, np.ndarray]:
    return {
        "row": row if row.all() else only_where(row > 0, row.astype(float)),
        "issuer": np.append(book.names.issuer, "")[holding],
        "maturity": np.append(book.positions.last_payment, NO_DATE)[holding],
    }


def _exceptions_table(findings: Findings, asked: Findings, answers: Sequence[Answer], work: OurWork) -> pd.DataFrame:
    findings = findings.take(findings.largest_first(work.rates.of(findings.currency)))
    status, note, remark = _clearance(findings, asked, answers)
    return frame(
        **findings.columns()
        | _about(work.book, findings.holding, findings.row)
        | {"message": all_remarks(findings.message, remark)},
        code=findings.codes,
        status=status,
        note=note,
    )


def _schedule(
    examined: Examination, asked: Findings, answers: Sequence[Answer], work: OurWork
) -> dict[str, pd.DataFrame]:
    found, findings, lines = examined.misstatements, examined.findings, examined.lines
    status, note, remark, code = (
        np.append(own, "")[examined.finding] for own in (*_clearance(findings, asked, answers), findings.codes)
    )
    classes: Objects = np.append(lines.classification, "")[found.line]
    table = frame(
        **found.columns() | _about(work.book, np.append(lines.lot, -1)[found.line], found.row),
        reporting_amount=found.amount * work.rates.of(found.currency),
        classification=classes,
        message=all_remarks(found.words, remark),
        code=code,
        status=status,
        note=note,
    )
    return {
        "misstatements": table[examined.is_listed],
        "misstatement_totals": totals_of(found, classes, examined.is_listed, status != CLEARED, work),
        "bias": examined.bias,
        "coverage": examined.coverage,
    }


def _of_answers(answers: Sequence[Answer], findings: Findings) -> list[Note]:
    asked = set(map(question, findings.isin, findings.codes)) if answers else set()
    kinds = {
        Answering.ANSWERS_WITHOUT_EXCEPTION: [each.place for each in answers if each.question not in asked],
        Answering.ANSWERS_WITHOUT_AMOUNT: [
            each.place for each in answers if each.question in asked and not each.amounts
        ],
    }
    return [
        Doubt("cleared", kind(count=len(places), places=listed(places))) for kind, places in kinds.items() if places
    ]
