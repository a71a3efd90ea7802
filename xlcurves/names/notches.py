"""Where a rating stands within its letter grade."""

import math
import re

from xlcurves.names.ratings import GRADES, letter_grade


def notch_of(text: str) -> int:
    """1 for A+ or A1, -1 for A- or A3, and otherwise 0. A split rating takes the lowest."""
    grade = letter_grade(text)
    parts = re.split(r"[/;,]", re.sub(r"\([^)]*\)?|\[[^]]*\]|\*[-+−]?", " ", text))
    notches = (
        bool(re.search(r"\+|[a-z]1\b", part, re.IGNORECASE))
        - bool(re.search(r"[-−–](?!\w)|[a-z]3\b", part, re.IGNORECASE))
        for part in parts
        if letter_grade(part) == grade
    )
    return min(notches, default=0)


def notches_below_best(text: str) -> float:
    """0 for AAA, 1 for AA+, 2 for AA, and so on down; NaN for no rating."""
    grade = letter_grade(text)
    return max(3 * GRADES.index(grade) - 1 - notch_of(text), 0) if grade else math.nan
