"""The one way in for a table, whatever holds it."""

import os
from collections.abc import Mapping

import numpy as np
import pandas as pd

from xlcurves.inputs.loading.files import SheetChoice, read_table
from xlcurves.inputs.sheets.sheet import Sheet, SheetPage
from xlcurves.settings import Settings


def as_sheet(source: object, name: str, date_system: int = 1900, choice: SheetChoice | None = None) -> Sheet:
    """A DataFrame, a list of rows, a path or a Sheet, as a Sheet.

    Text is a path, so a sheet function passes a lone cell as [[cell]]. A DataFrame's header is row 1.
    """
    if isinstance(source, Sheet):
        return source
    if isinstance(source, str | os.PathLike):
        return read_table(source, name.lower(), choice)
    if isinstance(source, pd.DataFrame):
        return Sheet(name, (SheetPage.of_frame(name, source, date_system),))
    rows = source.tolist() if isinstance(source, np.ndarray) else source
    rows = rows if isinstance(rows, list | tuple) else [rows]
    if rows and isinstance(rows[0], dict) and all(isinstance(row, dict) for row in rows):
        return as_sheet(pd.DataFrame(rows), name, date_system)
    if not set(map(type, rows)) <= {list, tuple}:
        rows = [row if isinstance(row, list | tuple) else [row] for row in rows]
    return Sheet.of_rows(name, rows, date_system)


def as_sheets(sources: Mapping[str, object], settings: Settings, date_system: int = 1900) -> dict[str, Sheet]:
    """A job's tables by name, less those that weren't given. The settings may say which of a file's sheets to read."""
    choice = SheetChoice.of(settings)
    given = {name: source for name, source in sources.items() if source is not None}
    sheets = {
        name: as_sheet(source, name.replace("_", " ").capitalize(), date_system, choice)
        for name, source in given.items()
    }
    choice.check_was_found()
    return sheets
