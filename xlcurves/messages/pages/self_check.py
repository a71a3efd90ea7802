"""The self-check's page. Its cases are described where they are declared, and translated as help is."""

from xlcurves.messages.message import Catalogue


class SelfCheck(Catalogue):
    CHECK_TITLE = "xlcurves self-check"
    CHECK_PURPOSE = (
        "Every xlcurves function, beside an answer that is known without it. It is calculated on each opening; "
        "if it isn't, enable editing and press Ctrl+Alt+F9 (in Calc, Ctrl+Shift+F9). In Excel, go on to Steps."
    )
    CHECK_INPUTS_PURPOSE = "The made-up ranges that the checks read."
    CHECK_PASSED = "PASS"
    CHECK_FAILED = "FAIL"
    CHECK_NOT_RUN = "NOT RUN"
    CHECK_TALLY = (
        "{passed} of {total} checks passed. "
        "After a FAIL, press Check installation on Excel's Curves tab, or run xlcurves doctor."
    )
    NOTHING_CALCULATED = "Nothing has been calculated yet."
    CHECKED_FUNCTION = "Function"
    CHECKED_WHAT = "Check"
    CHECKED_ANSWER = "Answer"
    CHECKED_AGAINST = "Expected"
    CHECKED_WITHIN = "Within"
    CHECKED_RESULT = "Result"
    CHECKED_SOURCE = "Source"


class Rehearsal(Catalogue):
    """The steps by which a user tries what only Excel itself can show. Each is a pair: what to do, and what to see."""

    REHEARSAL_TITLE = "Ten minutes in Excel"
    REHEARSAL_PURPOSE = (
        "xlcurves was built without Excel, from what Microsoft and others have written of it. These steps try each "
        "thing that could only be read about. If one fails, press Copy report, and send that with the step's number."
    )
    REHEARSAL_STEP = "Step"
    REHEARSAL_ACTION = "Do this"
    REHEARSAL_OUTCOME = "You should see"
    REHEARSAL_SEEN = "Did you?"

    DO_START = "Start Excel, with a blank workbook. On the Curves tab, press Check installation, and answer Yes."
    SEE_START = "The self-check, with a green PASS, and no question about links. The first call takes some seconds."
    DO_WIZARD = "On the Formulas tab, press Insert Function, and pick the category xlcurves."
    SEE_WIZARD = "The functions, each with a description."
    DO_FIT = "Press Fit curves. The sheet Locked is protected and hides its formula, on purpose."
    SEE_FIT = "New sheets, from Fit1 Summary on, with a chart of a flat curve."
    DO_REPLACE = (
        "Unprotect the sheet Locked, from the Review tab. On Practice, type ='Fit1 Curves'!D2 in B12, and hide that "
        "row with the filter above it. Press Fit curves, answer Yes, and press Esc a few times while it works."
    )
    SEE_REPLACE = (
        "One set of Fit1 sheets, and 0.25 in C8 of Practice. Under Formulas, Calculation Options is still Automatic."
    )
    DO_MANUAL = (
        "Set Calculation Options to Manual. On Practice, change the face to 2,000. Press Save audit pack, and choose a "
        "folder on OneDrive if you have one. Set Calculation Options back to Automatic."
    )
    SEE_MANUAL = "A message that names the pack. Open that file: its sheet Values has a fair value of 1,809.67."
    DO_SIGN = "On the pack's Summary, type a name under Sign-off. Save it, close it, and press Verify audit pack."
    SEE_SIGN = "All agrees, and the name that you typed."
    DO_LINKS = (
        "On Practice, type ='C:\\Other\\xlcurves.xlam'!CURVE_DISCOUNT(2,Curve) in C5, with your own separator for the "
        "comma. If Excel asks for the file, cancel. Save the self-check, close it, and mail it to yourself. Open it "
        "from the mail, press Enable Editing, and don't update any links."
    )
    SEE_LINKS = "0.9048 in C5, and no folder in its formula."
    DO_BARE = "Press Repair links, and then Ctrl+Alt+F9."
    SEE_BARE = "0.9048 in both C6 and C7 of Practice."
    DO_LONG = "On Practice, change the number of rows to 70,000."
    SEE_LONG = "70,000 beside it. An older Excel may stop at 65,536: then ask for long tables a period at a time."
    DO_REOPEN = "Press New from template, and pick Government curve. Save it, close Excel, and open it again."
    SEE_REOPEN = "Its figures as soon as it opens, each time, with no question about links or repairs."
    DO_CHANGE = "On its Settings, set model to ns."
    SEE_CHANGE = "The model ns on its Overview, and no #NAME?."
    DO_CLOSE = "Press New from template, and pick Treasury pricing. Save it, press Close the month, and answer Yes."
    SEE_CLOSE = "A message with the profit, a new folder beside the workbook, and a row on its sheet Closed months."

    PRACTICE_PURPOSE = "The cells that the steps ask for."
    LOCKED_PURPOSE = "A protected sheet that hides its formula. It has no password."
    FOR_THE_BUTTONS = "A made-up table, for the buttons to read."
    PRACTICE_FACE = "Face"
    PRACTICE_ROWS = "Number of rows"
    PRACTICE_OTHER_PC = "A call from another PC"
    PRACTICE_BARE = "A call saved with no link"
    PRACTICE_ARRAY = "The same, in a long array formula"
    PRACTICE_HIDDEN = "What B12 gives"
    PRACTICE_FILTER = "Filter"
    PRACTICE_KEEP = "Keep this row"
    PRACTICE_HIDE = "Hide this row"


STEPS = [
    (Rehearsal[name], Rehearsal[name.replace("DO_", "SEE_", 1)]) for name in Rehearsal.__members__ if name[:3] == "DO_"
]
