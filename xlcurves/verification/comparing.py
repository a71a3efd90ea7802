"""Whether a saved cell agrees with a new run's. Each has its own slack, in its own unit."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, repeat, zip_longest
from typing import Any

import numpy as np

from xlcurves.columns.declaring import Column, Columns
from xlcurves.columns.lookup import column_named
from xlcurves.columns.units import BP, MONEY, PRICE, RATE
from xlcurves.curves.nss import Nss
from xlcurves.inputs.values.raw import UNSAVED_FORMULA, quoted, text_of
from xlcurves.messages import Message
from xlcurves.messages.pages.packs import Difference, Scope
from xlcurves.reports.seal import meaning
from xlcurves.verification.saved_pack import place
from xlcurves.xlsx.reading import Rows

HALF_A_CENT = 0.005
RATE_SLACK, PRICE_SLACK = 1e-6, 1e-3  # 0.01 bp, and per 100
_NUMBER = re.compile(r"(\d[\d,]*(?:\.\d+)?)")


@dataclass(frozen=True)
class Slack:
    """A search for a curve may stop a hair away on another computer or under other code. Nothing else may."""

    searched: bool

    def in_words(self) -> Message:
        return Scope.TO_SEARCH_SLACK() if self.searched else Scope.TO_ROUNDING()

    def of(self, column: Column, value: float, money: float) -> float:
        """Give a cell's slack. `money` is the largest amount in its own row."""
        if column.unit == MONEY:
            return max(HALF_A_CENT * 1.001, money * (PRICE_SLACK / 100 if self.searched else 1e-13))
        rounding = column.rounding * max(1, abs(value))
        if not self.searched:
            return rounding
        if column.ill_determined:
            return 1e-3 * max(0.01, abs(value))
        # A bond in default, days from maturity, has a yield so large that its last digit is more than 0.01 bp.
        if column.unit == BP:
            return max(RATE_SLACK * 1e4, rounding)
        if column.unit == PRICE:
            return PRICE_SLACK
        return max(RATE_SLACK, rounding) if column.unit == RATE else 1e-5 * max(1, abs(value))

    def agrees(self, column: Column, saved: object, fresh: object, money: float = 0) -> bool:
        if isinstance(saved, int | float) and isinstance(fresh, int | float):
            return abs(saved - fresh) <= self.of(column, fresh, money)
        if saved == UNSAVED_FORMULA or meaning(saved) == meaning(fresh):  # the first has no value to be wrong
            return True
        return self.searched and isinstance(saved, str) and isinstance(fresh, str) and _same_words(saved, fresh)


def _same_words(saved: str, fresh: str) -> bool:
    """A figure within a sentence may round the other way."""
    old, new = _NUMBER.split(text_of(saved)), _NUMBER.split(text_of(fresh))
    if old[::2] != new[::2] or len(saved.split()) < 4:
        return False
    pairs = zip(old[1::2], new[1::2], strict=True)
    return all(is_rounding_of(figure, float(other.replace(",", "")), steps=1) for figure, other in pairs)


def is_rounding_of(figure: str, values: Any, steps: float = 0.5) -> bool:
    """Whether any of the values is within so many steps of a printed figure's last digit."""
    printed, step = float(figure.replace(",", "")), 10.0 ** -len(figure.partition(".")[2])
    return bool(np.any(np.abs(np.abs(values) - printed) <= steps * step * 1.001 + printed * PRICE_SLACK / 100))


def row_differences(
    title: str,
    at: int,
    columns: Sequence[Column | None],
    saved: Sequence[object],
    fresh: Sequence[object],
    slack: Slack,
) -> Iterator[Message]:
    """Name each cell that differs by more than its slack. One whose column is None is passed over."""
    headed = chain(columns, repeat(column_named("figure")))
    cells = [(column, old, new) for column, (old, new) in zip(headed, zip_longest(saved, fresh), strict=False)]
    amounts = [new for column, _, new in cells if isinstance(new, float) and column and column.unit == MONEY]
    same_curve = slack.searched and _same_curve({column.name: (old, new) for column, old, new in cells if column})
    for across, (column, old, new) in enumerate(cells):
        if column is None or old == new or (same_curve and column.name in Nss._fields):
            continue
        if not slack.agrees(column, old, new, max(map(abs, amounts), default=0)):
            yield Difference.CELL_DIFFERS(place=place(title, at, across), saved=quoted(old), fresh=quoted(new))


def _same_curve(cells: dict[str, tuple[Any, Any]]) -> bool:
    pairs = [cells.get(name, (None, None)) for name in Nss._fields]
    if not all(isinstance(value, int | float) for pair in pairs for value in pair) or min(*pairs[4], *pairs[5]) <= 0:
        return False
    saved, fresh = (Nss(*parameters).zero(np.arange(0.25, 10.1, 0.25)) for parameters in zip(*pairs, strict=True))
    return bool(np.abs(saved - fresh).max() <= 10 * RATE_SLACK)


def table_differences(
    title: str,
    saved: Rows,
    fresh: Rows,
    slack: Slack,
    passed_over: Sequence[str] = (),
    top: int = 0,
    declared: Columns | None = None,
) -> Iterator[Message]:
    """Column by column, under the saved headers, since later builds add columns. `top` is the header's row."""
    places = {header: at for at, header in enumerate(fresh[0])}
    headers = ["" if header is None else str(header) for header in saved[0]]
    for column, header in enumerate(headers):
        if header not in (*places, *passed_over) and any(row[column : column + 1] not in ([], [None]) for row in saved):
            yield Difference.UNKNOWN_COLUMN(place=place(title, top, column), name=quoted(header))
    if len(saved) != len(fresh):
        yield Difference.ROWS_DIFFER(place=place(title, top, 0), count=len(saved) - 1, fresh=len(fresh) - 1)
    names = [header if header in places and header not in passed_over else "" for header in headers]
    columns = [column_named(name, declared) if name else None for name in names]
    for at, (old, new) in enumerate(zip(saved[1:], fresh[1:], strict=False), top + 1):
        expected = [new[places[name]] if name else None for name in names]
        if any(name and a != b and (a, b) != (None, "") for name, a, b in zip(names, old, expected, strict=False)):
            yield from row_differences(title, at, columns, old, expected, slack)
