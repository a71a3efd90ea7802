"""A column's declaration and heading, found by its name, for pages that mix the columns of several tables."""

import functools
from typing import Any

from xlcurves.columns import accounts, audit, common, government, ratings, statistics, valuation, workbooks
from xlcurves.columns.declaring import Column, Columns
from xlcurves.columns.units import NUMBER
from xlcurves.messages import Catalogue, Text
from xlcurves.messages.language import spoken_code

_AREAS = (common, valuation, ratings, government, statistics, workbooks, accounts, audit)
DECLARED = list(
    dict.fromkeys(
        column for area in _AREAS for each in vars(area).values() if isinstance(each, Columns) for column in each
    )
)
# A name's first declaration gives its usual meaning. A bare * says nothing of a name outside its own table.
_USUAL = Columns(*(column for column in reversed(DECLARED) if column.name != "*"))
_LABELS = {column.name: column.label for column in DECLARED if column.label}
# The labels are messages like any others, and so have a place in each language's catalogue.
_Headings: Any = Catalogue("Headings", {f"HEADING_FOR_{name}": label for name, label in _LABELS.items()})  # type: ignore[arg-type]


def column_named(name: str, within: Columns | None = None) -> Column:
    """Find what a name means in a table, or else what it usually means. An unknown one is a plain number."""
    own = within.find(name) if within else None
    return own if own and not own.is_family else _USUAL.find(name) or Column(name, NUMBER, "", "")


def heading_of(name: str) -> Text:
    """Give a column's heading for pages. One with no label, such as a rating, keeps its name."""
    return _Headings[f"HEADING_FOR_{name}"]() if name in _LABELS else name.replace("_", " ")


def column_headed(heading: str) -> str:
    """Find the name behind a heading, in the language being spoken."""
    return _names_by_heading(spoken_code()).get(heading, heading.replace(" ", "_"))


@functools.cache
def _names_by_heading(language: str) -> dict[str, str]:
    return {str(heading_of(name)): name for name in _LABELS}
