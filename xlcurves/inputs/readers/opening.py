"""The opening side of a month end, from last period's signed values."""

import numpy as np

from xlcurves.accounting.opening import Signed
from xlcurves.arrays import mapped
from xlcurves.curves.curve import TableCurve
from xlcurves.curves.given import GivenCurve
from xlcurves.curves.nss import Nss
from xlcurves.inputs.readers.outputs import read_output
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.market.curves import NO_CURVE
from xlcurves.messages.month_end import MonthEnds
from xlcurves.names.keys import id_key


def read_opening(sheet: Sheet) -> Signed:
    """Read the rows of a `values` table that have a value."""
    text, numbers = ["isin", "currency", "issuer", "curve"], ["fair_value", "dirty_price", "face", "level"]
    table = read_output(sheet, MonthEnds.SOURCE_OF_OPENING(), ["isin", "fair_value", "dirty_price"], text, numbers)
    table = table.dropna(subset="fair_value").sort_values(["isin", "fair_value", "level"])
    names = {name: table[name].to_numpy(dtype=object) for name in text}
    return Signed(**names, **{name: table[name].to_numpy() for name in numbers}, key=mapped(id_key, names["isin"]))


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
