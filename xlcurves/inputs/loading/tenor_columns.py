"""A table's column of tenors, as years: from words, from dates, or from numbers in the unit that the column shows."""

import numpy as np

from xlcurves.arrays import DAYS_A_YEAR, Dates, Floats
from xlcurves.bonds.calendars import days_between
from xlcurves.errors import InputError
from xlcurves.inputs.loading.fields import Field
from xlcurves.inputs.loading.table import Table
from xlcurves.inputs.values.dates import is_date
from xlcurves.inputs.values.raw import distinct, is_missing
from xlcurves.inputs.values.tenors import LONGEST, TENOR_UNITS, likely_tenor_unit, stated_tenor_unit, tenor_within
from xlcurves.messages.tables import Loading
from xlcurves.names.words import phrase


def read_tenors(table: Table, start: Dates) -> tuple[Field, str]:
    """The years, and the unit of any bare numbers. Dates count from each row's `start`."""
    codes, cells = distinct(table.raw("tenor"))
    worded = [tenor_within(cell) if isinstance(cell, str) and not is_date(cell) else None for cell in cells]
    years = np.array([each[0] if each else np.nan for each in worded])[codes]
    are_words = all(tenor or is_missing(cell) for tenor, cell in zip(worded, cells, strict=True))
    bare = np.full(len(table), np.nan) if are_words else table.numbers.read("tenor", "point").values
    unit = "years"
    if sum(map(is_date, cells)) > 0.8 * (len(cells) - 1):
        if np.isnat(start).all():
            raise InputError(Loading.TENORS_NEED_START(table=table.name))
        years, unit = days_between(start, table.dates.read("tenor").values) / DAYS_A_YEAR, "dates"
    elif not np.isnan(bare).all():
        unit = _unit(table, bare)
        years = np.where(np.isnan(years), bare / TENOR_UNITS[unit], years)
    sound = (years >= 0) & (years <= LONGEST)
    filled = np.array([not is_missing(cell) for cell in cells])[codes]
    faults = table.faults("tenor", filled & ~sound, Loading.CELL_NOT_ALLOWED(expected=Loading.ANY_TENOR()))
    return Field(np.where(sound, years, np.nan), faults), unit


def _unit(table: Table, tenors: Floats) -> str:
    header = table.header("tenor")
    if table.settings.tenor_unit != "auto":
        return table.settings.tenor_unit
    stated, likely = stated_tenor_unit(header), likely_tenor_unit(tenors)
    # A vertex is in business days in Brazil, where the word is used, unless it is plainly in years.
    if stated and not (phrase(header).startswith("vertice") and np.nanmax(tenors) <= 50):
        table.note(Loading.TENOR_UNIT_USED(header=header, unit=stated))
        return stated
    if likely == "years" or not table.settings.detect_conventions:
        return "years"
    table.guess(Loading.TENOR_UNIT_GUESSED(header=header, longest=np.nanmax(tenors), unit=likely))
    return likely
