"""Fixings and price indexes: under name, date and value; a column for each; or a publisher's single series."""

import re
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from xlcurves.arrays import Floats
from xlcurves.bonds.indexes import Indexes, Series, index_key
from xlcurves.errors import InputError
from xlcurves.inputs.loading.fields import first_faults, refuse
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.loading.table import Table
from xlcurves.inputs.readers.which import period_of_cell
from xlcurves.inputs.schema.columns import Column, TableKind
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values import dates, numbers
from xlcurves.inputs.values.notes import Note
from xlcurves.inputs.values.raw import is_blank, is_missing, text_of
from xlcurves.inputs.values.units import stated_unit
from xlcurves.messages.kinds import Kinds
from xlcurves.messages.tables import Loading

_INDEXES = TableKind(
    "indexes",
    (
        Column("name", "text", "index name, index, series, rate type, nombre, nome, indice, serie, indexador"),
        Column(
            "date",
            "date",
            "fixing date, effective date, observation date, time period, period, month, day, fecha, data, mes, periodo",
        ),
        Column("value", "number", "fixing, rate, level, obs value, index value, valor, tasa, taxa, nivel"),
    ),
    needs=(("date",), ("value",)),
)
_YEAR_OR_QUARTER = re.compile(r"\d{4}(?:[ -]?[QT][1-4])?", re.IGNORECASE)
_YEAR_FIRST = re.compile(r"(\d{4})[ -]?(?:M(\d\d)|([^\W\d]{3,10}))\.?")
_Row = tuple[int, dict[str, object]]


def read_indexes(
    sheet: Sheet | None, settings: ReadingSettings, known_on: np.datetime64 | None = None
) -> tuple[Indexes, list[Note]]:
    """Values from after `known_on` have no say in the unit of the others."""
    if sheet is None or sheet.is_empty:
        return Indexes(), []
    rows = [row for page in sheet.pages for row in _rows(page.rows(), page.date_system)]
    if not rows and all(page.height < 2 for page in sheet.pages) and any(map(_INDEXES.recognise, sheet.pages[0].top)):
        return Indexes(), []
    if not rows:
        raise InputError(Kinds.INDEX_LAYOUT(table=sheet.name))
    headers = {(number, text_of(cells["name"])): str(cells.pop("header")) for number, cells in rows}
    is_named = np.array([bool(cells.pop("is_named")) for _, cells in rows])
    styles = {name: getattr(settings, name) for name in ("date_order", "date_system", "decimal_mark")}
    table = Table.of_rows(sheet, _INDEXES, type(settings)(**styles), rows)
    days, values = table["date"], table["value"]
    refuse(first_faults(days.faults, table.faults("date", ~days.known, Loading.CELL_UNREADABLE()), values.faults))
    listed = pd.DataFrame({"name": table["name"].text, "date": days.values, "value": values.values})
    listed["has_sign"] = table.numbers.readings("value").percent
    listed["header"] = [headers.get(key, "") for key in zip(table.rows.tolist(), listed["name"], strict=True)]
    series = {}
    for key, own in listed.groupby(listed["name"].map(index_key)):
        name, by_day = own["name"].min(), own.groupby("date")["value"]
        if (twice := by_day.nunique() > 1).any():
            raise InputError(
                Kinds.INDEX_DATE_TWICE(table=sheet.name, name=name or Kinds.THE_INDEX(), date=str(twice.idxmax())[:10])
            )
        is_later = own["date"] > (own["date"].max() if known_on is None else max(known_on, own["date"].min()))
        unit = _unit(own["value"][~own["has_sign"] & ~is_later].to_numpy(), own["header"].min())
        written = (own["value"] * np.where(own["has_sign"], np.nan_to_num(unit, nan=1), 1)).groupby(own["date"]).first()
        series[str(key)] = Series(name, written.index.to_numpy().astype("datetime64[D]"), written.to_numpy(), unit)
    return Indexes(series, len(series) == 1 and not is_named.any()), table.notes


def _unit(values: Floats, header: str) -> float:
    """What 100% is written as, should these be rates. A cell that shows 5% holds 0.05, whatever its header says."""
    largest = np.abs(values).max(initial=0)
    if largest >= 1 or (values < -0.03).any():
        return stated_unit(header) or 100
    return 1 if largest < 0.3 else stated_unit(header) or np.nan


def _rows(rows: Sequence[Sequence[object]], date_system: int) -> Iterator[_Row]:
    """Titles, footnotes, blank values, and the averages of years and quarters are passed over."""
    first, date_at, name_at, columns = _layout(rows, date_system)
    for number, row in enumerate(rows[first:], start=first + 1):
        day = row[date_at]
        if _YEAR_OR_QUARTER.fullmatch(text_of(day)):
            continue
        for at, (name, header) in columns.items():
            is_absent = is_missing(row[at]) or text_of(row[at]) in (".", "ND")
            if not is_absent and (_is_number(row[at]) or _is_day(day, date_system)):
                cells = {
                    "name": name if name_at is None else row[name_at],
                    "date": _day(day, date_system),
                    "value": row[at],
                }
                yield number, cells | {"header": header, "is_named": name_at is not None}


def _layout(
    rows: Sequence[Sequence[object]], date_system: int
) -> tuple[int, int, int | None, dict[int, tuple[str, str]]]:
    """The rows above the first value; the columns of dates and names; and each column of values' name and header."""
    for number, row in enumerate(rows):
        found = {name: places[0] for name, places in _INDEXES.match(row, {}).items()}
        days = [at for at, cell in enumerate(row[:-1]) if _is_day(cell, date_system) and _is_number(row[at + 1])]
        others = {at: text_of(cell) for at, cell in enumerate(row) if not is_blank(cell) and at != found.get("date")}
        if "date" in found and "value" in found:
            return number + 1, found["date"], found.get("name"), {found["value"]: ("", others[found["value"]])}
        if days:
            return number, days[0], None, {days[0] + 1: ("", "")}
        if "date" in found and others:
            names = {at: (re.sub(r"\s*\(.*\)", "", header), header) for at, header in others.items()}
            return number + 1, found["date"], None, names
    return len(rows), 0, None, {}


def _is_number(cell: object) -> bool:
    return not np.isnan(numbers.reading(cell)[:2]).all()


def _is_day(cell: object, date_system: int) -> bool:
    return (
        not _YEAR_OR_QUARTER.fullmatch(text_of(cell))
        and not np.isnan(dates.reading(_day(cell, date_system), date_system)[:2]).all()
    )


def _day(cell: object, date_system: int) -> object:
    """A month, such as 2023 SEP or 2023-09, stands as its first day."""
    if not isinstance(cell, str) or not np.isnan(dates.reading(cell, date_system)[:2]).all():
        return cell
    parts = _YEAR_FIRST.fullmatch(cell.strip())
    month = period_of_cell(
        f"{parts[2]}/{parts[1]}" if parts and parts[2] else f"{parts[3]} {parts[1]}" if parts else cell, date_system
    )
    return f"{month}-01" if re.fullmatch(r"\d{4}-\d\d", month) else cell
