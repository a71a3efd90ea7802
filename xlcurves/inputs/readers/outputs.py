"""Our own output tables, when they come back as inputs."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from xlcurves.errors import InputError
from xlcurves.inputs.loading.fields import Field, first_faults, refuse
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.loading.table import Table
from xlcurves.inputs.readers.which import period_of_cell
from xlcurves.inputs.schema.columns import Column, TableKind
from xlcurves.inputs.schema.layout import columns_on
from xlcurves.inputs.sheets.sheet import Sheet, SheetPage
from xlcurves.inputs.values.raw import is_error
from xlcurves.messages import Text
from xlcurves.messages.curves import GivenCurves

_AS_WE_WRITE_IT = re.compile(r"(\d{4}-(0[1-9]|1[0-2]|Q[1-4]|W\d\d))?")


def read_output(
    sheet: Sheet,
    source: Text,
    needed: Sequence[str],
    text: Sequence[str],
    numbers: Sequence[str],
    dates: Sequence[str] = (),
) -> pd.DataFrame:
    """These columns, blank where the sheet lacks them. `source` says where such a table comes from."""
    columns = [Column(name, "text") for name in text]
    columns += [Column(name, "number") for name in numbers]
    columns += [Column(name, "date") for name in dates]
    kind = TableKind("output", tuple(columns), tuple((name,) for name in needed))
    sheet = as_returned(sheet)
    if missing := kind.lacks(columns_on(sheet.pages[0], kind)):
        raise InputError(GivenCurves.NOT_OUR_OUTPUT(table=sheet.name, column=missing[0][0], source=source))
    table = Table(sheet, kind, ReadingSettings())
    fields = {name: table.numbers.read(name, "point") for name in numbers}
    fields |= {name: periods_in(table) if name == "period" else table[name] for name in (*text, *dates)}
    refuse(first_faults(*(field.faults for field in fields.values())))
    return pd.DataFrame({name: field.text if field.labels else field.values for name, field in fields.items()})


def periods_in(table: Table) -> Field:
    """The period column, in the spelling that sorts in order of time."""
    written = table["period"]
    if all(map(_AS_WE_WRITE_IT.fullmatch, written.labels)):
        return written
    days = table.dates.read("period").values
    names = np.full(len(written.labels), "", dtype=object)
    for label, row in zip(*np.unique(written.values, return_index=True), strict=True):
        names[label] = period_of_cell(written.labels[label], 1900) if np.isnat(days[row]) else str(days[row])
    return replace(written, labels=tuple(names))


def as_returned(sheet: Sheet) -> Sheet:
    """A formula's result, less the #N/A with which an array formula fills the rows that it doesn't reach."""
    pages = tuple(map(_without_padding, sheet.pages))
    if is_error(first := pages[0].top[0]):
        raise InputError(GivenCurves.FORMULA_FAILED(table=sheet.name, error=first))
    return replace(sheet, pages=pages)


def _without_padding(page: SheetPage) -> SheetPage:
    if len(page.top) < 2 or not any(isinstance(cell, str) and cell == "#N/A" for cell in page.below[0]):
        return page
    rows = [[] if all(cell == "#N/A" for cell in row) else row for row in page.rows()]
    return replace(SheetPage.of_rows(page.name, rows, page.date_system), dialect=page.dialect)
