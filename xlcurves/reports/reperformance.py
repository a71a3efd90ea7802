"""A valuation done again in plain spreadsheet formulas, with no add-in."""

import math
from collections.abc import Callable

import numpy as np
import pandas as pd
from xlsxwriter.utility import quote_sheetname

from xlcurves.arrays import BP, Floats, Objects
from xlcurves.inputs.values.raw import objects
from xlcurves.jobs.valuation.job import valuation_date
from xlcurves.jobs.valuation.outputs import Valuation
from xlcurves.xlsx.book import Book
from xlcurves.xlsx.formulas import Formula

PAYMENTS_SHEET, CHECK_SHEET = "Payments", "Re-performance"
STEPS_SHEET, SEEN_SHEET = "Price workings", "Evidence payments"
# The columns of both sheets of payments: A to D names, E the day of discounting, F date, G amount, H tenor,
# I and J the listed tenors on each side, K and L their zero rates, M zero, N spread, O discount, P present_value.
# Of the price workings: I effective_yield, J clean_price, K accrued, L dirty_price, M traded_spread_bp,
# N price_at_spread, O move_bp, P ageing_bp, Q spread_bp, R weight.
_HELD = "MIN(MAX(H{0},I{0}),J{0})"
_BETWEEN = (
    f"IF(I{{0}}=J{{0}},K{{0}},(K{{0}}*I{{0}}+(L{{0}}*J{{0}}-K{{0}}*I{{0}})*({_HELD}-I{{0}})/(J{{0}}-I{{0}}))/{_HELD})"
)


def add_reperformance(book: Book, result: Valuation) -> None:
    """Each value rests on the evidence alone: our own figure is only what it is compared with."""
    payments, steps, seen = result.payments, result.price_workings, result.evidence_payments
    holding = np.cumsum(payments["number"].to_numpy() == 1) + 1  # its row of the check
    is_weighed = payments["working"].isin(steps["working"][steps["spread_bp"].notna()])
    spreads = [
        Formula(f"'{CHECK_SHEET}'!G{row}", spread) if weighed else spread
        for row, spread, weighed in zip(holding.tolist(), payments["spread"], is_weighed, strict=True)
    ]
    day = valuation_date(result.settings).astype("datetime64[s]")
    book.add_table(CHECK_SHEET, _checks(result.values.dropna(subset="fair_value"), payments, steps))
    book.add_table(STEPS_SHEET, _steps(steps, seen), None, result.columns_of("price_workings"))
    book.add_table(PAYMENTS_SHEET, _discounted(payments.assign(valuation_date=day), spreads, result.curves))
    if len(seen):
        spreads = [
            Formula(f"'{STEPS_SHEET}'!M{step + 1}/10000", own)
            for step, own in seen[["step", "spread"]].itertuples(index=False)
        ]
        book.add_table(SEEN_SHEET, _discounted(seen, spreads, result.curves))


def _discounted(payments: pd.DataFrame, spreads: list[object], curves: pd.DataFrame) -> pd.DataFrame:
    def formulas(template: str, name: str) -> Objects:
        return objects([Formula(template.format(row), value) for row, value in enumerate(payments[name].tolist(), 2)])

    day = "settlement_date" if "settlement_date" in payments else "valuation_date"
    return payments[[*payments.columns[:4], day, "date", "amount"]].assign(
        tenor=formulas("(F{0}-E{0})/365", "tenor"),
        **_zero_rates(payments, curves),
        spread=objects(spreads),
        discount=formulas("EXP(-(M{0}+N{0})*H{0})", "discount"),
        present_value=formulas("G{0}*O{0}", "present_value"),
    )


def _spans(sheet: str, owner: "pd.Series[int]") -> dict[int, Callable[[str], str]]:
    """For each owner of a run of a sheet's rows, give the range of any column."""
    owners, first, count = np.unique(owner.to_numpy(dtype=np.int64), return_index=True, return_counts=True)
    return {
        own: f"{quote_sheetname(sheet)}!{{0}}{top + 2}:{{0}}{top + rows + 1}".format
        for own, top, rows in zip(owners.tolist(), first.tolist(), count.tolist(), strict=True)
    }


def _checks(values: pd.DataFrame, payments: pd.DataFrame, steps: pd.DataFrame) -> pd.DataFrame:
    """The payments are in the order of the holdings. A price that stands as it was given needs none."""
    is_first = payments["number"] == 1
    holding = is_first.astype(int).cumsum()
    of_payments, of_steps = _spans(PAYMENTS_SHEET, holding), _spans(STEPS_SHEET, steps["working"])
    weighed = (steps["weight"] * steps["spread_bp"] * BP).groupby(steps["working"]).sum(min_count=1).to_dict()
    given = dict(zip(steps["working"], enumerate(steps["dirty_price"], 2), strict=True))
    spread = payments["working"].map(weighed).to_numpy(dtype=float)
    worth = payments["amount"] * np.exp(-(payments["zero"] + spread) * payments["tenor"])
    holdings = zip(payments["working"][is_first], worth.groupby(holding).sum(), values["outstanding_face"], strict=True)
    totals, spreads = list[Formula](), list[Formula | None]()
    for row, (working, total, face) in enumerate(holdings, 2):
        if math.isnan(weighed[working]):
            at, price = given[working]
            totals.append(Formula(f"'{STEPS_SHEET}'!L{at}*H{row}/100", price * face / 100))
            spreads.append(None)
        else:
            totals.append(Formula(f"SUM({of_payments[row - 1]('P')})", total))
            spreads.append(
                Formula(f"SUMPRODUCT({of_steps[working]('Q')},{of_steps[working]('R')})/10000", weighed[working])
            )
    differences = [
        Formula(f"ROUND(E{row}-D{row},2)", round(total.value - ours, 2) + 0.0)
        for row, (total, ours) in enumerate(zip(totals, values["fair_value"], strict=True), 2)
    ]
    return values[["row", "isin", "currency", "fair_value"]].assign(
        reperformed_value=objects(totals),
        difference_value=objects(differences),
        spread=objects(spreads),
        outstanding_face=values["outstanding_face"],
        source=values["source"],
        working=payments["working"][is_first].to_numpy(),
        clean_price=values["clean_price"],
    )


def _steps(steps: pd.DataFrame, seen: pd.DataFrame) -> pd.DataFrame:
    """No formula solves for a spread. So ours is corrected by what it misses of the price, over its duration."""
    of_payments = _spans(SEEN_SHEET, seen["step"])
    cells = {name: steps[name].tolist() for name in ("dirty_price", "price_at_spread", "spread_bp")}

    def put(name: str, formula: str) -> None:
        cells[name][row - 2] = Formula(formula, cells[name][row - 2])

    for row, (accrued, traded) in enumerate(steps[["accrued", "traded_spread_bp"]].to_numpy(dtype=float).tolist(), 2):
        if not math.isnan(accrued):
            put("dirty_price", f"J{row}+K{row}")
        if own := of_payments.get(row - 1):
            if math.isnan(accrued):
                put("dirty_price", f"SUMPRODUCT({own('G')}/(1+I{row})^{own('H')})")
            put("price_at_spread", f"SUM({own('P')})")
            put("spread_bp", f"M{row}+10000*(N{row}-L{row})/SUMPRODUCT({own('H')},{own('P')})+O{row}+P{row}")
        elif not math.isnan(traded):
            put("spread_bp", f"M{row}+O{row}")
    return steps.assign(**{name: objects(own) for name, own in cells.items()})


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
