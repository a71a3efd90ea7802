"""A table without its rows from after a date, so that they can't sway even the guess of its units."""

from dataclasses import replace

import numpy as np

from xlcurves.arrays import Bools
from xlcurves.errors import InputError
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.loading.table import Table
from xlcurves.inputs.readers.curves import labels_of
from xlcurves.inputs.readers.outputs import as_returned
from xlcurves.inputs.readers.trade_dates import trade_dates
from xlcurves.inputs.schema.columns import TableKind
from xlcurves.inputs.schema.vocabulary import CURVES
from xlcurves.inputs.sheets.sheet import Sheet, SheetPage
from xlcurves.inputs.values.raw import Raw


def without_rows(sheet: Sheet, table: Table, dropped: Bools) -> Sheet:
    """The sheet that the table was read from, with those rows blank. The others keep their numbers."""
    pages = []
    for page in sheet.pages:
        on_page = np.array([block.page is page for block in table.blocks], dtype=bool)[table.block]
        if not (dropped & on_page).any():
            pages.append(page)
        elif not dropped[on_page].all():
            pages.append(_blanked(page, table.rows[dropped & on_page] - 2))
    return replace(sheet, pages=tuple(pages))


def without_later_rows(
    sheet: Sheet, kind: TableKind, settings: ReadingSettings, date: np.datetime64
) -> tuple[Sheet, int]:
    """Give a table of trades without those after a date, unless they all are; and their count."""
    table = Table(sheet, kind, settings)
    later = trade_dates(table).values > date
    return without_rows(sheet, table, later) if later.any() and not later.all() else sheet, int(later.sum())


def without_later_curves(sheet: Sheet, date: np.datetime64, settings: ReadingSettings) -> Sheet:
    """If all are later, or the sheet is in another form, it is left for the reader of curves to judge."""
    try:
        sheet = as_returned(sheet)
        table = Table(sheet, CURVES, settings)
        labels, as_of = labels_of(table)
        # A curve goes whole or not at all.
        later = labels.assign(all="", later=as_of > date).groupby([*labels, "all"])["later"].transform("any").to_numpy()
    except InputError:
        return sheet
    return without_rows(sheet, table, later) if later.any() and not later.all() else sheet


def _blanked(page: SheetPage, rows: np.ndarray) -> SheetPage:
    def blank(column: Raw) -> Raw:
        cells = column.astype(object) if column.dtype.kind in "iu" else column.copy()
        cells[rows] = None
        return cells

    return replace(page, below=tuple(map(blank, page.below)))
