"""The Curves menu. The engine does the work, and this reads and writes the document."""

from __future__ import annotations

from typing import Any, Callable  # noqa: UP035 (Python 3.8)
from urllib.parse import unquote

import uno

from .cells import to_calc
from .ranges import filled_rows

_CONTENTS = 1 | 2 | 4 | 16  # numbers, dates, text and formulas
_DATE_FORMAT, _YES_OR_NO, _DEFAULT_NO, _OK, _YES = 2, 3, 0x60000, 1, 2
_FILE_DIALOG, _OPEN, _SAVE_WITH_EXTENSION = "com.sun.star.ui.dialogs.FilePicker", 0, 10

Ask = Callable[..., Any]  # a command of the engine, with its arguments


class RefusedError(Exception):
    """Its argument is for the user to read."""


def _sheets(document: Any, ask: Ask, command: str) -> tuple[list[str], list[Any]]:
    """Give every title, and the cells of the sheets that the engine wants."""
    if not document.isAutomaticCalculationEnabled():
        document.calculateAll()
    titles = list(document.Sheets.ElementNames)
    return titles, [filled_rows(document.Sheets.getByName(title)) for title in ask(command, titles)]


def _name(document: Any) -> str:
    return unquote(document.URL.rpartition("/")[2]) or str(document.Title)


def pack_name(document: Any, ask: Ask) -> str:
    return str(ask("pack_name", list(document.Sheets.ElementNames), _name(document)))


def save_pack(document: Any, ask: Ask, path: str) -> str:
    titles, ranges = _sheets(document, ask, "sheets_to_pack")
    return str(ask("save_pack", path, _name(document), titles, *ranges))


def chosen_file(context: Any, document: Any, name: str = "") -> str:
    """Ask for a workbook to open; or given a name, for where to save one. Gives "" if the user cancels."""
    kind = (_SAVE_WITH_EXTENSION if name else _OPEN,)
    dialog = context.ServiceManager.createInstanceWithArgumentsAndContext(_FILE_DIALOG, kind, context)
    dialog.appendFilter("Excel (*.xlsx)", "*.xlsx")
    dialog.setDefaultName(name)
    if document.URL.startswith("file:"):
        dialog.setDisplayDirectory(document.URL.rpartition("/")[0])
    return str(uno.fileUrlToSystemPath(dialog.getSelectedFiles()[0])) if dialog.execute() else ""


def close_month(document: Any, ask: Ask) -> str:
    titles, ranges = _sheets(document, ask, "sheets_to_close")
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
