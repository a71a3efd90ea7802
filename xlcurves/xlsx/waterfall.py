"""A waterfall chart of saved values or live formulas. It is of stacked columns, which every spreadsheet draws."""

import functools
import itertools
import operator
from collections.abc import Callable, Sequence
from dataclasses import replace

from xlcurves.messages import Text
from xlcurves.messages.pages.headings import Shifts
from xlcurves.xlsx.charts import Plot, Series
from xlcurves.xlsx.formulas import Formula, as_formula, fixed, native, value_of
from xlcurves.xlsx.styles import GAIN, LOSS, MILLIONS_FROM, NAVY

# Columns stack away from zero on either side. So a step from {0} to {1} is a clear base, and a part on each side.
_BASE = "MAX(0,MIN({0},{1}))+MIN(0,MAX({0},{1}))", lambda a, b: max(0, min(a, b)) + min(0, max(a, b))
_PARTS: list[tuple[str, str, Callable[[float, float], float]]] = [
    ("", *_BASE),
    (GAIN, "MAX(0,{1}-MAX(0,{0}))", lambda a, b: max(0, b - max(0, a))),
    (GAIN, "MIN(0,{0}-MIN(0,{1}))", lambda a, b: min(0, a - min(0, b))),
    (LOSS, "MAX(0,{0}-MAX(0,{1}))", lambda a, b: max(0, a - max(0, b))),
    (LOSS, "MIN(0,{1}-MIN(0,{0}))", lambda a, b: min(0, b - min(0, a))),
]


def waterfall(title: Text, unit: Text | Formula, names: Sequence[Text], steps: Sequence[Formula]) -> Plot:
    """Each step starts where the last one ended. The last name is that of their sum, which is drawn from zero."""
    ends = list(itertools.accumulate(steps, functools.partial(native, "{0}+{1}", operator.add), initial=as_formula(0)))
    labels = [
        native("{0}&CHAR(10)&{1}", "{}\n{}".format, name, fixed(amount, 2))
        for name, amount in zip(names, [*steps, ends[-1]], strict=True)
    ]
    parts = [
        Series(
            title,
            labels,
            [*(native(text, twin, *pair) for pair in itertools.pairwise(ends)), ends[0]],
            colour,
            "stacked",
            False,
        )
        for colour, text, twin in _PARTS
    ]
    total = Series(unit, labels, [*[ends[0]] * len(steps), ends[-1]], NAVY, "stacked")
    return Plot(title, [*parts, total], "", "", "#,##0.0")


def saved_waterfall(title: Text, currency: str, names: Sequence[Text], steps: Sequence[float]) -> Plot:
    is_large = max(map(abs, steps)) >= MILLIONS_FROM
    unit = Shifts.MILLIONS_OF(currency=currency) if is_large else currency
    plot = waterfall(title, unit, names, [as_formula(step / 1e6 if is_large else step) for step in steps])
    saved = [replace(own, x=list(map(value_of, own.x)), y=list(map(value_of, own.y))) for own in plot.series]
    return replace(plot, series=saved)
