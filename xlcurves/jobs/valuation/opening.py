"""The opening side of a month end, from last period's signed values."""

import numpy as np
import pandas as pd

from xlcurves.curves.curve import TableCurve
from xlcurves.curves.given import GivenCurve
from xlcurves.curves.nss import Nss
from xlcurves.inputs.readers.outputs import read_output
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.messages.month_end import MonthEnds
from xlcurves.names.keys import id_key
from xlcurves.valuation.portfolio import NO_CURVE


def read_opening(sheet: Sheet) -> pd.DataFrame:
    """The rows of a `values` table that have a value."""
    text, numbers = ["isin", "currency", "issuer", "curve"], ["fair_value", "dirty_price", "face", "level"]
    table = read_output(sheet, MonthEnds.SOURCE_OF_OPENING(), ["isin", "fair_value", "dirty_price"], text, numbers)
    table = table.dropna(subset="fair_value").sort_values(["isin", "fair_value", "level"])
    return table.assign(key=table["isin"].map(id_key).astype(object))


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


def signed_rows(lots: pd.DataFrame, signed: pd.DataFrame) -> pd.DataFrame:
    """For each lot, the signed row of its bond and face; or else of its bond. It is blank if there is neither."""
    columns = ["dirty_price", "level", "curve"]
    exact, loose = (
        lots[keys].merge(signed.drop_duplicates(keys)[[*keys, *columns]], how="left")[columns]
        for keys in (["key", "face"], ["key"])
    )
    return exact.where(exact["dirty_price"].notna(), loose, axis=0)
