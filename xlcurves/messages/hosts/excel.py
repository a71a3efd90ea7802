"""The Excel add-in: its tab, its dialogs and its help page."""

from xlcurves.messages.message import Catalogue


class Vba(Catalogue):
    """These are written into the add-in's VBA, where {{NAME}} stands, and so take no values."""

    WORKING = "xlcurves is working..."
    OPEN_A_WORKBOOK = "Open a workbook first, and enable editing."
    SELECT_A_CELL = "Select a cell first."
    UNPROTECT_THE_WORKBOOK = "Unprotect the workbook, so that sheets can be added."
    SHEETS_NOT_ADDED = "The result's sheets could not be added. Save the workbook as .xlsx, open it again and retry."
    REPLACE_EARLIER_SHEETS = (
        "Replace these sheets, which xlcurves added earlier? Anything that you typed on them is lost. This "
        "workbook's formulas will read the new ones, but your own charts and lists of them, and other workbooks' "
        "formulas, must be pointed again. No keeps them, beside the new ones."
    )
    CLOSE_THE_MONTH = (
        "Close the month that ends on the valuation date? Its pack, journal and board's page are saved beside this "
        "workbook, and are never written again. The sheets Opening and Closed months are replaced."
    )
    OPENING_NOT_WRITTEN = (
        "The month is closed, but the sheets Opening and Closed months could not be written. Unprotect them, and press "
        "Close the month again."
    )
    REPLACE_THE_FILE = "This file is already there. Replace it?"
    EARLIER_SHEETS_KEPT = "The new sheets were added, and the earlier ones were kept beside them."
    PROTECTED_SHEETS_MAY_READ = "Formulas on these protected sheets may read the earlier ones, and can't be changed:"
    NEW_RESULT_LACKS = "Your formulas read a sheet that the new result doesn't have:"
    SOME_FORMULAS_NOT_MOVED = (
        "Some of your array formulas could not be changed, and still read the earlier sheets. Your other formulas "
        "now read the new ones."
    )
    LINK_THE_FORMULAS = (
        "This workbook has formulas with the names of xlcurves functions, which are not yet linked to the add-in. "
        "Link them now? They are then calculated afresh; save the workbook, and you won't be asked again. No keeps "
        "the saved values, and Repair links does this later."
    )
    LINK_NOT_CHANGED = "The link to the add-in could not be changed. Unprotect any protected sheets, and try again."
    LINKS_REPAIRED = "This workbook's formulas now use the add-in on this PC."
    PROTECTED_SHEETS_PASSED_OVER = "If these sheets show #NAME?, unprotect them and press Repair links again:"
    OPEN_THE_SELF_CHECK = "Open the self-check workbook, which tries every function?"
    PYTHON_WONT_START = (
        "xlcurves can't start its Python, so its functions give #VALUE!. To see why, double-click Report.cmd in the "
        "folder %LOCALAPPDATA%\\xlcurves, or close Excel and run the installer again."
    )
    PYTHON_MAY_BE_BLOCKED = (
        "Windows did not let Excel start the Python of xlcurves, so its functions give #VALUE!. The usual cause is "
        "Microsoft Defender's rule against Office child processes, which your IT department can lift for xlcurves. "
        "Report.cmd, in the folder %LOCALAPPDATA%\\xlcurves, says more, and the command line there still works."
    )
    PYTHON_STOPPED = "The Python of xlcurves stopped twice before it answered. It may have run out of memory."
    DLL_NOT_LOADED = "The DLL of xlwings could not be loaded from the folder of"
    NO_FULL_PATH = "xlcurves.conf does not give the full path of a Python."


class Ribbon(Catalogue):
    CURVES_TAB = "Curves"
    AUDIT_GROUP = "Audit"
    SUPPORT_GROUP = "Support"
    FIT_BUTTON = "Fit curves"
    FIT_TIP = "Fit the Trades, Events, Bonds and Settings sheets. The result is added as new sheets, with charts."
    VALUE_BUTTON = "Value holdings"
    VALUE_TIP = "Value the Holdings sheet, from the Curve sheet or the Trades. The result is added as new sheets."
    CLOSE_BUTTON = "Close the month"
    CLOSE_TIP = "Save the signed pack, the journal and the board's page, and make that pack the next opening."
    PUBLISH_BUTTON = "Publish bulletin"
    PUBLISH_TIP = "Price every bond of the Trades sheet, and save the bulletin: a workbook to print, and a CSV file."
    TEMPLATE_BUTTON = "New from template"
    TEMPLATE_TIP = "Start from a ready workbook."
    PACK_BUTTON = "Save audit pack"
    PACK_TIP = "Save this workbook's valuation, or its fit if it has no holdings, as a file that holds all its inputs."
    VERIFY_BUTTON = "Verify audit pack"
    VERIFY_TIP = "Check that a saved pack is as it was made, and that its results follow from its inputs."
    EXPLAIN_BUTTON = "Explain error"
    EXPLAIN_TIP = "Show the message behind the selected cell's error."
    REPAIR_BUTTON = "Repair links"
    REPAIR_TIP = "Mend formulas that give #NAME?, or that point at the add-in on another PC."
    CHECK_BUTTON = "Check installation"
    CHECK_TIP = "Check Python and the add-in."
    REPORT_BUTTON = "Copy report"
    REPORT_TIP = "Copy a full diagnostic report, to paste into a request for help."
    HELP_BUTTON = "Help"
    HELP_TIP = "List the functions and their arguments."


class Buttons(Catalogue):
    NO_SHEET_FOR_JOB = (
        "This workbook has no sheet called {needed}. Rename the sheet that holds them, or start from New from "
        "template. {others} are read too, if there are such sheets."
    )
    PACK_NEEDS_ITS_OWN_NAME = "The audit pack is a file of its own. Give it another name than this workbook's."
    NOT_ON_THIS_PC = (
        "{address} is on the web, and no folder that OneDrive keeps on this PC was found for it. Choose a folder on "
        "this PC."
    )
    PACK_SAVED = (
        "{headline}\n\nThe audit pack is {path}\n\n"
        "Note down its fingerprint, which is also on its sheet Audit pack: {fingerprint}"
    )
    MORE_ERRORS = "And {count} more, which =CURVE_ERRORS() lists.", "And {count} more, which =CURVE_ERRORS() lists."
    NO_ERROR_HERE = "This cell has no error."
    ERROR_FROM_ELSEWHERE = (
        "No xlcurves function failed in this cell, so the error comes from the rest of its formula or from a cell "
        "that it reads. In a ready workbook, read the line above the table."
    )
    NAME_ERROR = "Excel doesn't know a name in this formula. Check its spelling, or press Repair links."
    SPILL_ERROR = "The answer is a table, and other cells are in its way. Clear the cells below and to the right."
    INSTALLATION_IS_SOUND = "Python is running, and nothing is wrong with the installation."


class HelpPage(Catalogue):
    HELP_TITLE = "xlcurves help"
    THE_CURVES_TAB = "The Curves tab"
    FUNCTIONS_HEADING = "Functions"
    FUNCTION_BASICS = (
        "Rates are decimals, prices are per 100, and tenors are years or text such as 6M. Give a table with its header "
        "row. Give a range where one value is expected, and there is an answer for each cell: one such formula is much "
        "quicker than many. In Excel 2016 and 2019, select the cells for a table first, and press Ctrl+Shift+Enter."
    )
