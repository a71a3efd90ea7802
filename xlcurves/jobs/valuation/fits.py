"""What a fit says beside its rates: each curve's ranges and warnings, and the other sheets of its workbook."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from xlcurves.arrays import Objects
from xlcurves.curves.given import GivenCurve
from xlcurves.inputs.loading.files import is_our_result
from xlcurves.inputs.readers.outputs import as_returned, read_output
from xlcurves.inputs.readers.which import KEYS
from xlcurves.inputs.schema.columns import Column, TableKind
from xlcurves.inputs.schema.layout import columns_on
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.sheets.workbooks import Workbook
from xlcurves.jobs.result import Job
from xlcurves.messages import joined
from xlcurves.messages.valuation import Valuations

_RANGES = ["bond_range_bp", "issuer_range_bp"]
_OF_A_FIT = TableKind("curve", tuple(Column(name, "number") for name in ("tenor", *_RANGES)), (("tenor",),))


def tables_beside(curve: object) -> dict[str, Sheet]:
    """If the curve is the path of a fit's workbook, its other tables that a valuation reads."""
    path = Path(curve).expanduser() if isinstance(curve, str | os.PathLike) else Path()
    if path.suffix.lower() != ".xlsx" or not path.is_file() or not is_our_result(path):
        return {}
    book = Workbook(path.read_bytes(), str(curve))
    titles = {name: Job.title_of(name) for name in ("issuers", "bond_effects", "warnings")}
    if Job.title_of("values") in book.titles:
        return {}
    return {name: Sheet(title, (book.page(title),)) for name, title in titles.items() if title in book.titles}


def with_fit(curves: Sequence[GivenCurve], sheet: Sheet, warnings: Sheet | None) -> dict[GivenCurve, Objects | None]:
    """Each curve, with any ranges among its columns; and its warnings by tenor.

    The curves table of a fit by rating has both. Any other fit's warnings come from its warnings table.
    """
    source = Valuations.SOURCE_OF_WARNINGS()
    if _RANGES[0] in columns_on(as_returned(sheet).pages[0], _OF_A_FIT):
        table = read_output(sheet, source, ["tenor"], [*KEYS, "message"], ["tenor", *_RANGES])
        tables = _by_name(table.sort_values("tenor", kind="stable").drop_duplicates([*KEYS, "tenor"]))
        found: dict[GivenCurve, Objects | None] = {}
        for curve in curves:
            own = tables.get(_name(curve), table[:0])
            if len(own) and len(own) == len(curve.columns.get("tenor", ())):
                ranges = {name: own[name].to_numpy() for name in _RANGES}
                found[replace(curve, columns={**curve.columns, **ranges})] = own["message"].to_numpy()
            else:
                found[curve] = None
        return found
    listed = {} if warnings is None else _by_name(read_output(warnings, source, ["message"], [*KEYS, "message"], []))
    return {
        curve: np.full(len(curve.columns.get("tenor", ())), joined(listed[_name(curve)]["message"]), dtype=object)
        if _name(curve) in listed
        else None
        for curve in curves
    }


def _name(curve: GivenCurve) -> tuple[str, ...]:
    return tuple(curve.labels.get(key, "") for key in KEYS)


def _by_name(table: pd.DataFrame) -> dict[tuple[object, ...], pd.DataFrame]:
    # A spreadsheet that opens a CSV turns a month into its first day.
    months = table.assign(period=table["period"].map(lambda period: period[:7] if period[7:] == "-01" else period))
    return dict(iter(months.groupby(list(KEYS)))) | dict(iter(table.groupby(list(KEYS))))
