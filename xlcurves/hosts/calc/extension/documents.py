"""Binds a document's formulas to the add-in: all of them on opening, and then each one that is typed."""

from __future__ import annotations

import contextlib
import functools
import itertools
import re
from collections.abc import Iterator, Mapping
from typing import Any

import unohelper
from com.sun.star.util import XChangesListener, XModifyListener

from . import SERVICE
from .formulas import for_calc, is_address

FORMULA_CELLS = 16
# Calc doesn't report a formula that a macro enters. These documents have been seen to have a slow one.
UNBOUND: set[str] = set()
_OURS = f"{SERVICE.upper()}."  # how Calc shows a function that it has recognised
_GIVES_REFERENCE = re.compile(r"(?:OFFSET|INDIRECT)\([^()]*(?:\([^()]*\)[^()]*)*\)|[^()]*:INDEX\(.*\)")


def _arrays(block: Any, across: int, run: list[tuple[int, str]]) -> Iterator[tuple[Any, str]]:
    """Each array formula that some cells down one of a block's columns belong to."""
    top, below = block.RangeAddress.StartRow, 0
    for down, formula in run:
        if down >= below:
            array = block.Spreadsheet.createCursorByRange(block.getCellByPosition(across, down))
            array.collapseToCurrentArray()
            below = array.RangeAddress.EndRow + 1 - top
            yield array, formula


class Binder(unohelper.Base, XChangesListener, XModifyListener):
    def __init__(self, document: Any, functions: Mapping[str, Any]) -> None:
        self._document = document
        self._functions = functions
        self._mention = re.compile(rf"(?:{'|'.join(functions)})\(", re.IGNORECASE)
        self._has_calls = False

    def bind_all(self) -> None:
        """Calc does not recognise an add-in's functions in an .xlsx file until they are entered again."""
        document = self._document
        was_modified = document.isModified()
        open_sheets = [sheet for sheet in document.Sheets if not sheet.isProtected()]
        changes = [change for sheet in open_sheets for change in self._changes(sheet)]
        names = [
            name
            for owner in (document, *document.Sheets)
            for name in owner.NamedRanges
            if self._mention.search(name.Content)
        ]
        if changes or names:
            with self._quietly():
                for name in names:
                    name.Content = self._bound(name.Content, document)
                self._enter(changes)
        # An array may have read a cell that was still waiting for its own turn, and would keep that answer. And a
        # formula that was saved bound hears of no edit until it has been calculated.
        if (self._has_calls or names) and document.isAutomaticCalculationEnabled():
            document.calculateAll()
        if not was_modified and document.isModified():
            document.setModified(False)

    def changesOccurred(self, event: Any) -> None:
        ranges = [change.ReplacedElement for change in event.Changes if change.Accessor == "cell-change"]
        changes = [change for cells in ranges for change in self._changes(cells)]
        if changes:
            with self._quietly():
                self._enter(changes)

    def modified(self, event: Any) -> None:
        if UNBOUND and self._document.RuntimeUID in UNBOUND:
            UNBOUND.remove(self._document.RuntimeUID)
            self.bind_all()

    def disposing(self, event: Any) -> None:
        self._document = None

    def _changes(self, cells: Any) -> Iterator[tuple[Any, list[str]]]:
        """The formulas that are not yet bound. Those down a column go together: one by one, they take minutes."""
        sheet, arrays = cells.Spreadsheet, set()
        needed = functools.lru_cache(None)(lambda formula: self._needed(formula, sheet))  # an array's cells share one
        for block in cells.queryContentCells(FORMULA_CELLS):
            for across, column in enumerate(zip(*block.getFormulaArray())):  # noqa: B905 (Python 3.8)
                wanted = list(enumerate(map(needed, column)))
                for kind, group in itertools.groupby(wanted, key=lambda pair: pair[1][:1]):
                    run = list(group)
                    if kind == "=":
                        yield block.getCellRangeByPosition(across, run[0][0], across, run[-1][0]), [f for _, f in run]
                    elif kind == "{":
                        for array, formula in _arrays(block, across, run):
                            if array.AbsoluteName not in arrays:
                                arrays.add(array.AbsoluteName)
                                yield array, [formula]

    def _needed(self, formula: str, sheet: Any) -> str:
        """What a formula should be; empty if it is right as it is."""
        if not self._mention.search(formula):
            return ""
        self._has_calls = True
        bound = self._bound(formula, sheet)
        return "" if _OURS in formula and bound == formula.replace(_OURS, "") else bound

    def _bound(self, formula: str, sheet: Any) -> str:
        def is_reference(text: str) -> bool:
            for names in (sheet.NamedRanges, self._document.NamedRanges):
                if names.hasByName(text):
                    text = names.getByName(text).Content
                    break
            return is_address(text) or _GIVES_REFERENCE.fullmatch(text) is not None

        return for_calc(formula, self._functions, is_reference)

    def _enter(self, changes: list[tuple[Any, list[str]]]) -> None:
        for target, formulas in changes:
            if formulas[0].startswith("{"):
                target.setArrayFormula(formulas[0][1:-1])
            else:
                target.setFormulaArray(tuple(zip(formulas)))

    @contextlib.contextmanager
    def _quietly(self) -> Iterator[None]:
        """Calculate once at the end, leave nothing to undo, and work in a read-only document too."""
        document = self._document
        automatic, changeable = document.isAutomaticCalculationEnabled(), document.IsChangeReadOnlyEnabled
        document.IsChangeReadOnlyEnabled = True
        document.UndoManager.lock()
        document.addActionLock()
        document.enableAutomaticCalculation(False)
        try:
            yield
        finally:
            document.enableAutomaticCalculation(automatic)
            document.removeActionLock()
            document.UndoManager.unlock()
            document.IsChangeReadOnlyEnabled = changeable
