"""Reads the ranges that XLREF is given, and keeps the large ones until they change.

XLREF gives a ticket, which the function around it exchanges for the cells. A ticket never reaches a cell.
"""

from __future__ import annotations

import itertools
import uuid
from collections import OrderedDict
from typing import Any

import uno
import unohelper
from com.sun.star.sheet import XVolatileResult
from com.sun.star.util import XModifyListener

from .cells import TALL, error_text, from_calc, single_or_rows
from .connection import Kept

LARGE = 2_000  # cells; a smaller range is read each time
RANGES_KEPT = 16
TICKETS_KEPT = 1_000  # Calc gives up on a call, and its tickets, when another argument is an error
LONG_GAP = 2_000  # empty rows
FORMULA_CELLS = 16
ANY_CONTENT = 1 | 2 | 4 | FORMULA_CELLS  # numbers, dates, text and formulas
_TICKET = f"xlcurves {uuid.uuid4().hex} "  # no user's text starts like this


def filled_rows(cells: Any) -> list[list[Any]]:
    """A whole column costs what its filled cells do, whatever else is on the sheet. A long gap isn't read."""
    address = cells.RangeAddress
    if address.EndRow - address.StartRow < TALL:
        return _read(cells)
    blocks = cells.queryContentCells(ANY_CONTENT).RangeAddresses
    last_column = max([block.EndColumn - address.StartColumn for block in blocks], default=0)
    spans = [[0, 1]]  # still a range, not one value
    for top, bottom in sorted((block.StartRow - address.StartRow, block.EndRow - address.StartRow) for block in blocks):
        if top > spans[-1][1] + LONG_GAP:
            spans.append([top, bottom])
        spans[-1][1] = max(spans[-1][1], bottom)
    rows: list[list[Any]] = []
    for top, bottom in spans:
        rows += [[]] * (top - len(rows)) + _read(cells.getCellRangeByPosition(0, top, last_column, bottom))
    return rows


def _read(cells: Any) -> list[list[Any]]:
    return [
        [
            error_text(cells.getCellByPosition(across, down).getError())
            if value is None
            else None
            if value == ""
            else value
            for across, value in enumerate(row)
        ]
        for down, row in enumerate(cells.getDataArray())
    ]


class Edits(unohelper.Base, XVolatileResult):
    """Calc may calculate a cell after an edit but before it reports the edit, and we then give it the old contents.

    So formulas listen to this, and each report has them calculated again. A new listener is told nothing: that would
    repaint the sheet in the middle of a calculation, and leave Err:522 in the cells on show.
    """

    def __init__(self) -> None:
        self._listeners: list[Any] = []

    def addResultListener(self, listener: Any) -> None:
        self._listeners.append(listener)

    def removeResultListener(self, listener: Any) -> None:
        self._listeners.remove(listener)

    def announce(self) -> None:
        for listener in list(self._listeners):
            listener.modified(uno.createUnoStruct("com.sun.star.sheet.ResultEvent", self, 0.0))


class Watch(unohelper.Base, XModifyListener):
    """A large range of constants, as it was when read, for as long as Calc reports no change to it."""

    def __init__(self, cells: Any, kept: Kept, edits: Edits) -> None:
        self.kept: Kept | None = kept
        self._cells, self._edits = cells, edits
        cells.addModifyListener(self)

    def modified(self, event: Any) -> None:
        if self.kept is not None:
            self.kept = None
            self._cells.removeModifyListener(self)
            self._edits.announce()

    def disposing(self, event: Any) -> None:
        self.kept = None


class Ranges:
    def __init__(self) -> None:
        self.edits = Edits()
        self._numbers = itertools.count()
        self._tickets: OrderedDict[str, Any] = OrderedDict()
        self._watches: dict[tuple[str, str], Watch] = {}

    def ticket(self, document: Any, cells: Any, listening: Any = None) -> str:
        """Only a formula that is listening to the edits may be given a kept range."""
        if listening is None:
            return self.ticket_for(single_or_rows(filled_rows(cells)))
        place = (document.RuntimeUID, cells.AbsoluteName)
        watch = self._watches.get(place)
        if watch is not None and watch.kept is not None:
            return self.ticket_for(watch.kept)
        rows = filled_rows(cells)
        # A formula's value can change with no report, as in a what-if table.
        if len(rows) * len(rows[0]) < LARGE or cells.queryContentCells(FORMULA_CELLS).Count:
            return self.ticket_for(single_or_rows(rows))
        self._watches = {at: watch for at, watch in self._watches.items() if watch.kept is not None}
        if len(self._watches) >= RANGES_KEPT:
            return self.ticket_for(rows)
        watch = self._watches[place] = Watch(cells, Kept(next(self._numbers), rows), self.edits)
        return self.ticket_for(watch.kept)

    def ticket_for(self, cells: Any) -> str:
        ticket = f"{_TICKET}{next(self._numbers)}"
        self._tickets[ticket] = cells
        if len(self._tickets) > TICKETS_KEPT:
            self._tickets.popitem(last=False)
        return ticket

    def redeem(self, arguments: tuple[Any, ...]) -> list[Any]:
        """A function's arguments as the engine takes them."""
        values = [from_calc(argument) for argument in arguments]
        tickets = {value for value in values if isinstance(value, str) and value.startswith(_TICKET)}
        cells = {ticket: self._tickets.pop(ticket) for ticket in tickets}
        return [cells.get(value, value) if isinstance(value, str) else value for value in values]
