"""A valuation done again in plain spreadsheet formulas, with no add-in."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from xlcurves.arrays import Floats, Objects
from xlcurves.inputs.values.raw import objects
from xlcurves.jobs.valuation.job import valuation_date
from xlcurves.jobs.valuation.outputs import Valuation
from xlcurves.xlsx.book import Book
from xlcurves.xlsx.formulas import Formula

PAYMENTS_SHEET, CHECK_SHEET = "Payments", "Re-performance"
# The columns of the Payments sheet: A row, B isin, C currency, D curve, E valuation_date, F date, G amount, H tenor,
# I and J the listed tenors on each side, K and L their zero rates, M zero, N spread, O discount, P present_value.
_HELD = "MIN(MAX(H{0},I{0}),J{0})"
_BETWEEN = (
    f"IF(I{{0}}=J{{0}},K{{0}},(K{{0}}*I{{0}}+(L{{0}}*J{{0}}-K{{0}}*I{{0}})*({_HELD}-I{{0}})/(J{{0}}-I{{0}}))/{_HELD})"
)


def add_reperformance(book: Book, result: Valuation) -> None:
    payments = result.payments
    rows = np.arange(2, len(payments) + 2)

    def formulas(template: str, values: "pd.Series[float]") -> Objects:
        return objects([Formula(template.format(row), value) for row, value in zip(rows.tolist(), values, strict=True)])

    table = payments[["row", "isin", "currency", "curve"]].assign(
        valuation_date=valuation_date(result.settings).astype("datetime64[s]"),
        date=payments["date"],
        amount=payments["amount"],
        tenor=formulas("(F{0}-E{0})/365", payments["tenor"]),
        **_zero_rates(payments, result.curves),
        spread=payments["spread"],
        discount=formulas("EXP(-(M{0}+N{0})*H{0})", payments["discount"]),
        present_value=formulas("G{0}*O{0}", payments["present_value"]),
    )
    book.add_table(CHECK_SHEET, _checks(result.values.dropna(subset="fair_value"), payments))
    book.add_table(PAYMENTS_SHEET, table)


def _checks(values: pd.DataFrame, payments: pd.DataFrame) -> pd.DataFrame:
    """The payments are in the order of the holdings."""
    first = np.flatnonzero(payments["number"] == 1)
    last, sums = np.append(first, len(payments))[1:], np.add.reduceat(payments["present_value"].to_numpy(), first)
    return values[["row", "isin", "currency", "fair_value"]].assign(
        reperformed_value=objects(
            [
                Formula(f"SUM({PAYMENTS_SHEET}!P{start + 2}:P{end + 1})", value)
                for start, end, value in zip(first, last, sums, strict=True)
            ]
        ),
        difference_value=objects(
            [
                Formula(f"ROUND(E{row}-D{row},2)", round(value - ours, 2) + 0.0)
                for row, (value, ours) in enumerate(zip(sums, values["fair_value"], strict=True), 2)
            ]
        ),
    )


def _zero_rates(payments: pd.DataFrame, curves: pd.DataFrame) -> dict[str, Objects]:
    """Formulas that look each payment's rate up on the Curves sheet, whose columns are curve, tenor and zero."""
    columns: dict[str, list[object]] = {
        name: [] for name in ("lower_tenor", "upper_tenor", "lower_zero", "upper_zero", "zero")
    }
    readers = {name: _reader(rows) for name, rows in curves.groupby("curve")}
    for row, (name, tenor, zero) in enumerate(payments[["curve", "tenor", "zero"]].to_numpy().tolist(), 2):
        for cells, cell in zip(columns.values(), readers[name](row, tenor, zero), strict=True):
            cells.append(cell)
    return {name: objects(cells) for name, cells in columns.items()}


def _reader(curve: pd.DataFrame) -> Callable[[int, float, float], list[object]]:
    top, count = curve.index[0] + 2, len(curve)
    if "b0" in curve and curve["b0"].notna().all():
        b0, b1, b2, b3, l1, l2 = (f"Curves!${column}${top}" for column in ("DEFGHI" if "zero" in curve else "CDEFGH"))

        def svensson(row: int, tenor: float, zero: float) -> list[object]:
            if not tenor:  # a price that was taken as it stands
                return ["", "", "", "", 0.0]
            slope, other = (f"(1-EXP(-H{row}/{decay}))/(H{row}/{decay})" for decay in (l1, l2))
            humps = f"{b2}*({slope}-EXP(-H{row}/{l1}))+{b3}*({other}-EXP(-H{row}/{l2}))"
            return ["", "", "", "", Formula(f"{b0}+{b1}*{slope}+{humps}", zero)]

        return svensson
    tenors: Floats = curve["tenor"].to_numpy()
    listed = {
        f"Curves!${column}${top}:${column}${top + count - 1}": curve[name].tolist()
        for column, name in [("B", "tenor"), ("C", "zero")]
    }
    across = next(iter(listed))

    def table(row: int, tenor: float, zero: float) -> list[object]:
        lower = max(int(tenors.searchsorted(tenor, "right")) - 1, 0)
        found = f"IFERROR(MATCH(H{row},{across},1),1)"
        sides = {found: lower, f"MIN({found}+1,{count})": min(lower + 1, count - 1)}
        cells = [
            Formula(f"INDEX({cells},{place})", values[at])
            for cells, values in listed.items()
            for place, at in sides.items()
        ]
        return [*cells, Formula(_BETWEEN.format(row), zero)]

    return table
