"""The ready workbooks, built by code. This list imports none of them, so that the command line starts at once."""

from pathlib import Path
from pkgutil import resolve_name
from typing import NamedTuple

from xlcurves.messages.pages.workbooks import Ready


class Template(NamedTuple):
    title: Ready
    purpose: Ready


# Each is built by `write(path)` in the module of its name.
TEMPLATES = {
    "rating-curves": Template(Ready.RATING_CURVES_WORKBOOK, Ready.RATING_CURVES_PURPOSE),
    "treasury-pricing": Template(Ready.TREASURY_WORKBOOK, Ready.TREASURY_PURPOSE),
    "fair-value-audit": Template(Ready.AUDIT_WORKBOOK, Ready.AUDIT_PURPOSE),
    "new-issue": Template(Ready.NEW_ISSUE_WORKBOOK, Ready.NEW_ISSUE_PURPOSE),
    "government-curve": Template(Ready.GOVERNMENT_WORKBOOK, Ready.GOVERNMENT_PURPOSE),
    "self-check": Template(Ready.SELF_CHECK_WORKBOOK, Ready.SELF_CHECK_PURPOSE),
}


def write_template(name: str, path: Path) -> None:
    resolve_name(f"{__name__}.{name.replace('-', '_')}:write")(path)
