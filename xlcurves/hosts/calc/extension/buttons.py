"""The button Close the month. The engine does the work, and this reads and writes the document."""

from __future__ import annotations

from typing import Any, Callable  # noqa: UP035 (Python 3.8)

import uno

from .cells import to_calc
from .ranges import filled_rows

_CONTENTS = 1 | 2 | 4 | 16  # numbers, dates, text and formulas
_DATE_FORMAT, _YES_OR_NO, _DEFAULT_NO, _OK, _YES = 2, 3, 0x60000, 1, 2

Ask = Callable[..., Any]  # a command of the engine, with its arguments


class RefusedError(Exception):
    """Its argument is for the user to read."""


def close_month(document: Any, ask: Ask) -> str:
    if not document.isAutomaticCalculationEnabled():
        document.calculateAll()
    titles = list(document.Sheets.ElementNames)
    ranges = [filled_rows(document.Sheets.getByName(title)) for title in ask("sheets_to_close", titles)]
    path = uno.fileUrlToSystemPath(document.URL) if document.URL.startswith("file:") else ""
    message, sheets, if_not_written = ask("close_month", path, titles, *ranges)
    if any(title in titles and document.Sheets.getByName(title).isProtected() for title in sheets):
        raise RefusedError(if_not_written)
    automatic = document.isAutomaticCalculationEnabled()
    document.enableAutomaticCalculation(False)
    try:
        for title, rows in sheets.items():
            _write_over(document, title, rows)
    finally:
        document.enableAutomaticCalculation(automatic)
    return str(message)


def _write_over(document: Any, title: str, rows: list[list[Any]]) -> None:
    if not document.Sheets.hasByName(title):
        document.Sheets.insertNewByName(title, document.Sheets.Count)
    sheet, width = document.Sheets.getByName(title), max(map(len, rows))
    sheet.clearContents(_CONTENTS)
    cells = tuple((*map(to_calc, row), *[""] * (width - len(row))) for row in rows)
    sheet.getCellRangeByPosition(0, 0, width - 1, len(rows) - 1).setDataArray(cells)
    if rows[0][0] == "date" and len(rows) > 1:
        dates = document.NumberFormats.getStandardFormat(_DATE_FORMAT, document.CharLocale)
        sheet.getCellRangeByPosition(0, 1, 0, len(rows) - 1).NumberFormat = dates


def confirm(document: Any, question: str) -> bool:
    return _shown(document, "QUERYBOX", _YES_OR_NO | _DEFAULT_NO, question) == _YES


def tell(document: Any, text: str, *, is_problem: bool = False) -> None:
    _shown(document, "WARNINGBOX" if is_problem else "INFOBOX", _OK, text)


def _shown(document: Any, kind: str, buttons: int, text: str) -> int:
    window, look = document.CurrentController.Frame.ContainerWindow, uno.Enum("com.sun.star.awt.MessageBoxType", kind)
    return int(window.Toolkit.createMessageBox(window, look, buttons, "xlcurves", text).execute())
