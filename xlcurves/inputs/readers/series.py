"""A user's own rates through time, such as a policy rate: a column of dates, and a column for each series."""

from dataclasses import replace

import pandas as pd

from xlcurves.errors import InputError
from xlcurves.inputs.loading.fields import first_faults, refuse
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.loading.table import Table
from xlcurves.inputs.schema.columns import Column, TableKind
from xlcurves.inputs.schema.vocabulary import TRADES, YIELDS
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.notes import Note
from xlcurves.inputs.values.raw import is_blank, text_of
from xlcurves.messages.curves import GivenCurves
from xlcurves.messages.tables import Loading


def read_series(sheet: Sheet, settings: ReadingSettings) -> tuple[pd.DataFrame, list[Note]]:
    """The rates as decimals, under their own headers, by date."""
    for row in sheet.pages[0].top_rows(40).rows():
        dates = [cell for cell in row if (YIELDS.recognise(cell) or [""])[0] == "trade_date"]
        others = [text_of(cell) for cell in row if not is_blank(cell) and cell not in dates]
        if dates and others:
            break
    else:
        raise InputError(GivenCurves.SERIES_LAYOUT(table=sheet.name))
    if len(set(others)) < len(others):
        raise InputError(GivenCurves.SERIES_HEADER_TWICE(table=sheet.name))
    columns = (TRADES["trade_date"], *(Column(header, "rate") for header in others))
    named = {header: header for header in others}
    table = Table(
        sheet, TableKind("series", columns, (("trade_date",), tuple(others))), replace(settings, column=named)
    )
    days = table["trade_date"]
    rates = {header: table[header] for header in others if header in table.columns and table[header].known.any()}
    if not rates:
        raise InputError(GivenCurves.SERIES_WITHOUT_RATES(table=sheet.name))
    undated = table.faults("trade_date", ~days.known, Loading.CELL_NOT_ALLOWED(expected=Loading.A_DATE()))
    refuse(first_faults(table.slid, days.faults, undated, *(field.faults for field in rates.values())))
    by_day = pd.DataFrame({header: field.values for header, field in rates.items()}).groupby(days.values)
    if (twice := (by_day.nunique() > 1).any(axis=1)).any():
        raise InputError(GivenCurves.SERIES_DATE_TWICE(table=sheet.name, date=str(twice.idxmax())[:10]))
    return by_day.first(), table.notes
