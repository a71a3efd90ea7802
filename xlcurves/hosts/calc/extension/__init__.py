"""The part that runs inside LibreOffice, in its own Python (3.8 or later): only the standard library and uno."""

SERVICE = "xlcurves"  # Calc's own name for CURVE_YTM is XLCURVES.CURVE_YTM
EVENTS_SERVICE = "org.xlcurves.DocumentEvents"
BUTTONS_SERVICE = "org.xlcurves.Buttons"
INTERFACE = "org.xlcurves.XFunctions"
# The helpers that formulas.py adds to formulas.
REFERENCE, EDITS, SPAN, RESULT = "XLREF", "XLEDITS", "XLSPAN", "XLRESULT"
