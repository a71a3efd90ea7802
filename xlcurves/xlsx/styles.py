"""How things look: colours, named cell styles, and number formats."""

import datetime as dt
from collections.abc import Iterable, Sequence
from typing import Any

from xlcurves.columns import units
from xlcurves.columns.declaring import Column
from xlcurves.messages.book.client import ClientFindings
from xlcurves.messages.pages.headings import Shifts
from xlcurves.xlsx.formulas import value_of

INK, MUTED, RULE, NAVY = "#1F2933", "#6B7580", "#D5DAE0", "#1F3A5F"
# Told apart with any common colour blindness. Ratings take them in order, from AAA.
PALETTE = ("#0072B2", "#009E73", "#E69F00", "#D55E00", "#CC79A7", "#56B4E9", "#333333", "#8C6D31")

STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 18, "font_color": NAVY},
    "heading": {"bold": True, "font_size": 13, "font_color": NAVY, "bottom": 1, "bottom_color": NAVY},
    "header": {"bold": True, "font_color": "#FFFFFF", "bg_color": NAVY, "valign": "vcenter"},
    "strong": {"bold": True},
    "muted": {"font_color": MUTED},
    "wrapped": {"text_wrap": True, "valign": "vcenter"},
    "left": {"align": "left"},
    "right": {"align": "right"},
    "middle": {"valign": "vcenter"},
    "clear of filter": {"align": "right", "indent": 2},
    "indented": {"align": "left", "indent": 1},
    "ruled": {"bottom": 1, "bottom_color": RULE},
    "extrapolated": {"italic": True, "font_color": "#8A949E"},
    "floored": {"bg_color": "#FDEBD0"},
    "borrowed": {"bg_color": "#E8F0F8"},
    "dated": {"num_format": "yyyy-mm-dd"},
    "count": {"num_format": "#,##0"},
    "input": {"font_color": "#0B3FBF", "bg_color": "#FFF9DB", "border": 1, "border_color": RULE, "valign": "vcenter"},
    "link": {"font_color": "#0B3FBF", "underline": 1, "valign": "vcenter"},
    "tile": {"bg_color": "#EEF3F8", "align": "center", "left": 5, "right": 5, "border_color": "#FFFFFF"},
    "large": {"bold": True, "font_size": 22, "font_color": NAVY, "valign": "vcenter", "shrink": True},
    "total": {"bold": True, "bg_color": "#EEF3F8"},
    "grave": {"bg_color": "#FAD7D3"},
    "doubtful": {"bg_color": "#FDEBD0"},
    "alert": {"bold": True, "font_color": "#B42318"},
}

DATE, PERCENT, MONEY = (unit.number_format for unit in (units.DATE, units.RATE, units.MONEY))
COUNT = "#,##0"

WHOLE_MONEY = "#,##0;-#,##0"
# In place of a number format: millions for a large amount. A format's own conditions would lose the minus in Calc.
SCALED, MILLIONS_FROM = "scaled", 1_000_000
GAIN, LOSS = "#009E73", "#D55E00"
# The exceptions that question a figure itself. The others question what it rests on.
GRAVE = (
    *("outside_tolerance", "not_valued", "in_default", "suspect_input"),
    *(finding.code for finding in ClientFindings if finding is not ClientFindings.POSSIBLE_BIAS),
)


def in_millions() -> str:
    return f'#,##0.0,," {Shifts.IN_MILLIONS()}"'


def scaled(amounts: Iterable[object]) -> str:
    """The number format for some saved amounts: millions if any of them is that large."""
    is_large = any(isinstance(amount, int | float) and abs(amount) >= MILLIONS_FROM for amount in amounts)
    return in_millions() if is_large else WHOLE_MONEY


def column_look(column: Column, cells: Sequence[object]) -> tuple[str, str]:
    """Choose a column's alignment style and number format, from its declaration and its values."""
    filled = [value for value in map(value_of, cells) if value not in ("", None)]
    if any(isinstance(value, str) for value in filled):
        return "indented", "General"
    if any(isinstance(value, dt.date) for value in filled):
        return "right", DATE
    if any(isinstance(value, bool) for value in filled):
        # A formula's flag is shown as 1 or 0.
        return "right", "General" if isinstance(cells[0], bool | str) else '"yes";;"no"'
    if filled and all(isinstance(value, int) for value in filled):
        return "right", "0" if column.unit == units.ROW else COUNT
    number = "General" if column.unit == units.DATE else column.number_format
    return ("right" if filled or number != "General" else "indented"), number
