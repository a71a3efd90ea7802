"""The auditor's answers to exceptions. Each holds while the amount that it was given for does."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlcurves.arrays import Floats, Objects
from xlcurves.messages import Text
from xlcurves.messages.book.client import Answering
from xlcurves.names.keys import id_key
from xlcurves.remarks import no_remarks

OPEN, CLEARED, REOPENED = "open", "cleared", "reopened"
# A book of prices alone has the first as its exception, where one in money has the second.
_SAME_QUESTION = {"outside_tolerance": "wrong_price"}


class Answer(NamedTuple):
    isin: str
    code: str
    amounts: tuple[float, ...]  # with either decimal mark; none if it gives no amount
    note: str
    place: Text

    @property
    def question(self) -> tuple[str, str]:
        return question(self.isin, self.code)

    def is_for(self, amount: float) -> bool:
        """An amount may have been copied from a page that shows no cents."""
        return any(abs(abs(own) - amount) <= (0.01 if own % 1 else 1) for own in self.amounts)


class Clearance(NamedTuple):
    status: Objects
    note: Objects
    remark: Objects


def question(isin: str, code: str) -> tuple[str, str]:
    return id_key(isin), _SAME_QUESTION.get(code, code)


def clear(isin: Objects, codes: Objects, amounts: Floats, answers: Sequence[Answer]) -> Clearance:
    """Give each exception its answer: one for its amount, or else one with none, or else one that no longer holds."""
    status, notes, remarks = np.full(len(isin), OPEN, dtype=object), no_remarks(len(isin)), no_remarks(len(isin))
    given: dict[tuple[str, str], list[Answer]] = {}
    for answer in sorted(answers, key=lambda each: (each.note, each.amounts)):
        given.setdefault(answer.question, []).append(answer)
    asked: dict[tuple[str, str], list[int]] = {}
    for at, own in enumerate(map(question, isin, codes) if given else ()):
        asked.setdefault(own, []).append(at)
    for own in given.keys() & asked.keys():
        outdated = [each for each in given[own] if each.amounts and not any(map(each.is_for, amounts[asked[own]]))]
        for at in asked[own]:
            holding = [each for each in given[own] if each.is_for(amounts[at])]
            # An answer with no amount doesn't outlast one that shows the figures to have changed.
            holding = holding or [each for each in given[own] if not each.amounts and not outdated]
            if holding:
                status[at], notes[at] = CLEARED, " / ".join(dict.fromkeys(each.note for each in holding))
            elif outdated:
                nearest = min(outdated, key=lambda each: abs(abs(each.amounts[0]) - amounts[at]))
                status[at], notes[at] = REOPENED, nearest.note
                remarks[at] = Answering.ANSWERED_AT_ANOTHER_AMOUNT(amount=abs(nearest.amounts[0]))
    return Clearance(status, notes, remarks)
