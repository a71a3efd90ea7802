"""The opening side of a month end, from last period's signed values."""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from xlcurves.accounting.opening import Signed
from xlcurves.arrays import DAYS_A_YEAR, mapped
from xlcurves.columns.declaring import Columns
from xlcurves.columns.units import DATE, TEXT
from xlcurves.curves.curve import TableCurve
from xlcurves.curves.given import GivenCurve
from xlcurves.curves.nss import Nss
from xlcurves.errors import InputError
from xlcurves.inputs.readers.outputs import read_output
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.notes import Doubt, Note
from xlcurves.market.curves import NO_CURVE
from xlcurves.messages import Text
from xlcurves.messages.book.month_end import MonthEnds
from xlcurves.names.keys import id_key
from xlcurves.names.words import fold

# The tables of a signed pack that the next period opens from, by their names as inputs.
SIGNED = {"opening": "values", "opening_curves": "curves", "opening_balances": "balances", "opening_history": "history"}
_NAMES, _FIGURES = (
    ["isin", "currency", "issuer", "curve", "rating", "spread_source"],
    ["fair_value", "dirty_price", "face", "level"],
)
OF_VALUES = [*_NAMES, *_FIGURES, "valuation_date"]


def page_name(date: object, table: str) -> str:
    """Name one of a closed month's tables, among the pages of a workbook's Opening sheet."""
    return f"{date} {SIGNED[table]}"


def with_closed_month(sheets: Mapping[str, Sheet], date: np.datetime64) -> tuple[dict[str, Sheet], list[Note]]:
    """Where the opening holds whole closed months, take the tables of the one that ends on this date."""
    pages = {page.name: page for page in sheets["opening"].pages} if "opening" in sheets else {}
    closed = sorted(name.split()[0] for name in pages if re.fullmatch(r"\d{4}-\d\d-\d\d values", name))
    if not closed:
        return dict(sheets), []
    name, others = sheets["opening"].name, {table: sheet for table, sheet in sheets.items() if table != "opening"}
    if str(date) < closed[0]:
        return others, [Note("opening", MonthEnds.OPENING_BEFORE_CLOSES(table=name))]
    if str(date) not in closed:
        raise InputError(MonthEnds.OPENING_OF_ANOTHER_DATE(table=name, found=np.datetime64(closed[-1]), opening=date))
    own = {table: pages[page_name(date, table)] for table in SIGNED if page_name(date, table) in pages}
    return others | {table: Sheet(f"{name} {page.name}", (page,)) for table, page in own.items()}, []


def read_opening(sheet: Sheet, date: np.datetime64) -> tuple[Signed, list[Note]]:
    """Read the rows of a `values` table that have a value. It must be of the opening date."""
    source, needed = MonthEnds.SOURCE_OF_OPENING(), ["isin", "fair_value", "dirty_price"]
    table = read_output(sheet, source, needed, _NAMES, [*_FIGURES, "tenor"], ["valuation_date", "maturity"])
    stated, notes = table["valuation_date"].dropna().to_numpy().astype("datetime64[D]"), list[Note]()
    if (stated != date).any():
        raise InputError(
            MonthEnds.OPENING_OF_ANOTHER_DATE(table=sheet.name, found=stated[stated != date][0], opening=date)
        )
    # An older table names no date, but a bond that runs to its maturity shows it.
    shown = (table["maturity"] - pd.to_timedelta((table["tenor"] * DAYS_A_YEAR).round(), "D")).dropna()
    if not len(stated) and len(shown) and not (shown == date).any():
        found = np.datetime64(shown.min(), "D")
        notes.append(
            Doubt("opening", MonthEnds.OPENING_MAY_BE_OF_ANOTHER_DATE(table=sheet.name, found=found, opening=date))
        )
    table = table.dropna(subset="fair_value").sort_values(["isin", "fair_value", "level"])
    names = {name: table[name].to_numpy(dtype=object) for name in _NAMES}
    return Signed(
        **names, **{name: table[name].to_numpy() for name in _FIGURES}, key=mapped(id_key, names["isin"])
    ), notes


def read_signed(sheet: Sheet, source: Text, columns: Columns) -> pd.DataFrame:
    """Read one of our tables whole, each column in its own unit."""
    text, dates = ([column.name for column in columns if column.unit == unit] for unit in (TEXT, DATE))
    numbers = [column.name for column in columns if column.name not in (*text, *dates)]
    table = read_output(sheet, source, ["date", "fair_value"], text, numbers, dates)
    return table.astype(dict.fromkeys(text, object) | dict.fromkeys(dates, "datetime64[s]"))


def read_opening_balances(sheet: Sheet, columns: Columns) -> pd.DataFrame:
    table = read_signed(sheet, MonthEnds.SOURCE_OF_OPENING_BALANCES(), columns)
    return table.assign(key=table["isin"].map(id_key).astype(object), lot_key=table["lot"].map(fold).astype(object))


def read_opening_curves(sheet: Sheet) -> dict[str, GivenCurve]:
    numbers = ["tenor", "zero", *Nss._fields]
    table = read_output(sheet, MonthEnds.SOURCE_OF_OPENING_CURVES(), ["curve"], ["curve"], numbers)
    curves = {}
    for name, rows in table[table["curve"] != NO_CURVE].groupby("curve"):
        parameters = Nss(*rows[list(Nss._fields)].iloc[0])
        listed = rows.sort_values("tenor")
        by_tenor = np.isnan(parameters.b0)
        curve = TableCurve(listed["tenor"].to_numpy(), listed["zero"].to_numpy()) if by_tenor else parameters
        curves[str(name)] = GivenCurve(curve, {"curve": str(name)})
    return curves
