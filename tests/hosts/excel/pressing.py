"""What the buttons need of Excel and the interpreter lacks; and a round of them all."""

import shutil

from pyopenvba.apps.excel import _model as model
from python_calamine import CalamineWorkbook, SheetVisibleEnum

from xlcurves.hosts.excel.ribbon import BUTTONS

YES, NO, CANCEL = 6, 7, 2
_LONGEST_TITLE = 31


def copying_results(excel, folder):
    """Gives the files whose sheets were copied in. The interpreter can't copy sheets together, so their values are."""
    files = []

    def copy(sheets, After):
        files.append(shutil.copy(sheets.book.vba_get("FullName"), folder / f"{len(files)}.xlsx"))
        for sheet in list(sheets.book.sheets_):
            added = excel.book.vba_get("Sheets").vba_get("Add", [], {"After": excel.book.sheets_[-1]})
            added.vba_set("Name", sheet.vba_get("Name"), [], {})
            for (row, column), cell in sheet.cells_.items():
                added.cell(row, column, create=True).value = cell.value

    def open_book(books, Filename):  # the interpreter's own forgets which sheets are hidden
        book = books.Open(Filename)
        with CalamineWorkbook.from_path(Filename) as file:
            for sheet, saved in zip(book.sheets_, file.sheets_metadata, strict=True):
                sheet.vba_set("Visible", saved.visible == SheetVisibleEnum.Visible, [], {})
        return book

    excel.add(model.Workbooks, "Open", open_book, "Filename")
    excel.add(model.Sheets, "Copy", copy, "After")
    return files


def choosing_file(excel, path):
    """The user picks this file in any dialog. Gives the names that were offered."""
    offered = []
    excel.add(model.Application, "GetSaveAsFilename", lambda _, name, __: offered.append(name) or str(path), "a", "b")
    excel.add(model.Application, "GetOpenFilename", lambda _, kinds: str(path), "kinds")
    return offered


def press_every_button(excel, path, folder):
    excel.open(path, with_events=False)
    copying_results(excel, folder)
    choosing_file(excel, folder / "pack.xlsx")
    opened = []
    excel.add(model.Workbooks, "Add", lambda _, Template: opened.append(Template) or excel.book, "Template")
    excel.add(model.Workbook, "FollowHyperlink", lambda _, Address: opened.append(Address), "Address")
    has_holdings = "Holdings" in excel.sheet_names
    said = {}
    for action in (button.action for group in BUTTONS.values() for button in group):
        before = len(excel.messages)
        excel.press(f"{action} self-check")
        said[action] = " ".join(excel.messages[before:])
        if action == "FitCurves":
            fitted = excel.cells("Fit1 Summary")[0, 0], excel.cells("Fit1 Curves")

    assert (said["FitCurves"], said["NewFromTemplate"], said["ShowHelp"], len(opened)) == ("", "", "", 3)
    assert ("rating" in fitted[0].lower(), len(fitted[1]) > 100) == ("government" not in path.name, True)
    assert ("Value1 Values" in excel.sheet_names, "no sheet called Holdings" in said["ValueHoldings"]) == (
        has_holdings,
        not has_holdings,
    )
    assert max(map(len, excel.sheet_names)) < _LONGEST_TITLE
    assert ("The audit pack is" in said["SavePack"], said["VerifyPack"][:10]) == (True, "All agrees"), said
    assert said["CloseMonth"].startswith("Close the month that ends")
    assert said["ExplainError"] == "This cell has no error."
    assert said["RepairLinks"].startswith("This workbook's formulas now use")
    assert said["CheckInstallation"].endswith("tries every function?")
    assert "== Libraries" in said["CopyReport"] or "clipboard" in said["CopyReport"]
