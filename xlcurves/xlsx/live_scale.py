"""A scale that follows a live chart's cells.

A spreadsheet's own starts at 0% for a curve near 10%, and its limits can't be formulas. So the chart plots steps
above a round low rate on a fixed axis, and each step's rate is the name of a series of one point.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from xlcurves.messages.pages.headings import Shifts
from xlcurves.xlsx.book import Book
from xlcurves.xlsx.charts import CHART_DATA, Plot, Series
from xlcurves.xlsx.formulas import Area, Formula, fixed, native
from xlcurves.xlsx.styles import MILLIONS_FROM, MUTED

_STEPS = 6
_SIZES = [0.001, 0.002, 0.0025, 0.005, 0.0075, 0.01, 0.015, 0.02, 0.025, 0.03, 0.04, 0.05, 0.075, 0.1, 0.2, 0.5, 1, 10]


def _numbers(*ranges: Any) -> list[float]:
    return [cell for rows in ranges for row in rows for cell in row if isinstance(cell, int | float)] or [0]


def filling_its_frame(book: Book, plot: Plot, *rates: Area) -> Plot:
    """The same chart of rates by tenor, on a scale that just covers these cells."""
    sheet, column = book.hidden_columns(CHART_DATA, 1)
    ranges = ",".join(["{}"] * len(rates))
    low, high = (
        book.put(sheet, row, column, native(f"{name}({ranges})", lambda *own, f=f: f(_numbers(*own)), *rates))
        for row, (name, f) in enumerate([("MIN", min), ("MAX", max)])
    )
    size = native(
        f"INDEX({{2}},MIN({len(_SIZES)},1+SUMPRODUCT(({{2}}<({{1}}-{{0}})/{_STEPS - 1})*1)))",
        lambda low, high, _: next((each for each in _SIZES if each >= (high - low) / (_STEPS - 1)), _SIZES[-1]),
        *(low, high, _SIZES),
    )
    step = book.put(sheet, 2, column, size)
    floor = book.put(sheet, 3, column, native("INT({0}/{1})", lambda low, step: math.floor(low / step), low, step))

    def in_steps(rate: Formula) -> Formula:
        return native(
            'IFERROR(({0})/{1}-{2},"")',
            lambda rate, step, floor: "" if isinstance(rate, str) else rate / step - floor,
            *(rate, step, floor),
        )

    def tick(at: int) -> Series:
        rate = native("({0}+{1})*{2}", lambda floor, at, step: (floor + at) * step, floor, at, step)
        return Series(native('{0}&"%"', "{}%".format, fixed(rate, 2, 100)), [0], [at], MUTED, "tick", False)

    moved = [replace(series, y=list(map(in_steps, series.y))) for series in plot.series]
    return replace(plot, series=[*moved, *map(tick, range(_STEPS + 1))], steps=_STEPS)


def in_a_unit(book: Book, currency: object, amounts: Sequence[Formula]) -> tuple[Formula, list[Formula]]:
    """The amounts in millions if any is that large, with the words for their unit."""
    sheet, column = book.hidden_columns(CHART_DATA, 1)
    cells = [book.put(sheet, row, column, amount) for row, amount in enumerate(amounts)]
    size = native(
        f"IF(MAX(MAX({{0}}),-MIN({{0}}))>={MILLIONS_FROM},1000000,1)",
        lambda rows: 1e6 if max(map(abs, _numbers(rows))) >= MILLIONS_FROM else 1,
        Area.of(CHART_DATA, 0, column, [[cell] for cell in cells]),
    )
    unit = book.put(sheet, len(cells), column, size)
    words = native(
        "IF({0}>1,{1},{2})",
        lambda size, many, one: many if size > 1 else one,
        *(unit, Shifts.MILLIONS_OF(currency=currency), currency),
    )
    divided = (native("N({0})/{1}", lambda a, b: 0 if isinstance(a, str) else a / b, cell, unit) for cell in cells)
    return words, list(divided)
