"""A misstatement: how much, of which kind, and what it changes in the financial statements."""

import functools
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from xlcurves.arrays import Bools, Floats, Ints, Objects, Record
from xlcurves.audit.client.lines import Lines
from xlcurves.messages import Catalogue, code_of
from xlcurves.messages.book.client import Misstated
from xlcurves.remarks import all_remarks, no_remarks, remark

PROFIT, OCI, DISCLOSURE, NO_EFFECT = "profit", "oci", "disclosure", "none"
FACTUAL, JUDGEMENTAL = "factual", "judgemental"


@dataclass(frozen=True)
class Misstatements(Record):
    line: Ints  # -1 for one that is of no single line
    row: Ints
    isin: Objects
    currency: Objects
    item: Objects
    kind: Objects
    book: Floats
    ours: Floats
    amount: Floats  # positive where the client's assets or income are too high
    effect: Objects
    cause: Objects
    finding: Objects  # its kind of exception
    words: Objects

    @staticmethod
    def joined(parts: Iterable["Misstatements"]) -> "Misstatements":
        return functools.reduce(Misstatements.followed_by, parts)


def misstated(
    lines: Lines,
    rows: Bools,
    finding: Catalogue,
    item: Objects | str,
    *,
    book: Floats,
    ours: Floats,
    effect: Objects | str,
    words: Objects,
    cause: Objects | None = None,
    kind: Objects | str = FACTUAL,
    amount: Floats | None = None,
) -> Misstatements:
    """List some lines' misstatements of one figure. Each array has an entry for every line."""
    size, cause = len(lines), no_remarks(len(lines)) if cause is None else cause
    item, kind, effect = (np.broadcast_to(np.asarray(each, dtype=object), size)[rows] for each in (item, kind, effect))
    is_assumed = (lines.classification[rows] == "") & np.isin(item, ("price", "value", "face", "holding"))
    assumed = remark(is_assumed & (effect == PROFIT), Misstated.CLASS_NOT_GIVEN)
    return Misstatements(
        line=np.flatnonzero(rows),
        row=lines.row[rows],
        isin=lines.isin[rows],
        currency=lines.currency[rows],
        item=item,
        kind=kind,
        book=book[rows],
        ours=ours[rows],
        amount=(book - ours if amount is None else amount)[rows],
        effect=effect,
        cause=np.array([code_of(each).removeprefix("cause_") for each in cause[rows]], dtype=object),
        finding=np.full(rows.sum(), finding, dtype=object),
        words=all_remarks(words[rows], cause[rows], assumed),
    )


def effect_of_value(classification: Objects) -> Objects:
    return np.select([classification == "AC", classification == "FVOCI"], [DISCLOSURE, OCI], PROFIT).astype(object)


def carried(lines: Lines, value: Floats, amortised_cost: Floats) -> tuple[Bools, Floats, Objects]:
    """Say which lines go by their amortised cost; and give the figure that each goes by, with its effect."""
    at_cost = ~np.isnan(amortised_cost) & ((lines.classification == "AC") | np.isnan(value))
    effect = np.where(at_cost, PROFIT, effect_of_value(lines.classification))
    return at_cost, np.where(at_cost, amortised_cost, value), effect
