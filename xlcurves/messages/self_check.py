"""The self-check's page. Its cases are described where they are declared, and translated as help is."""

from xlcurves.messages.message import Catalogue


class SelfCheck(Catalogue):
    CHECK_TITLE = "xlcurves self-check"
    CHECK_PURPOSE = (
        "Every xlcurves function, beside an answer that is known without it. It is calculated on each opening; "
        "if it isn't, enable editing and press Ctrl+Alt+F9 (in Calc, Ctrl+Shift+F9)."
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
