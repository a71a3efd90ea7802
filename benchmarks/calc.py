"""In LibreOffice Calc: 5,000 separate CURVE_YTM cells over 25,000 rows of events, beside one call for them all."""

import tempfile
import time
from pathlib import Path

import numpy as np
import xlsxwriter

from tests.calc import Calc
from xlcurves.jobs.result import cell_columns
from xlcurves.simulation import Scenario, simulate

CELLS, EVENT_ROWS, ROUNDS = 5_000, 25_000, 3


def write_book(path, market, separate, whole_columns=False):
    # Whole bonds only, so that every yield exists.
    kept = market.events.groupby("isin").size().cumsum().loc[lambda rows: rows <= EVENT_ROWS].index
    events = market.events[market.events["isin"].isin(kept)]
    trades = market.trades[market.trades["isin"].isin(kept)].head(CELLS)[["trade_date", "clean_price", "isin"]]
    with xlsxwriter.Workbook(path) as book:
        for name, table in {"Trades": trades, "Events": events}.items():
            sheet = book.add_worksheet(name)
            for column, (header, cells) in enumerate(zip(table, cell_columns(table), strict=True)):
                sheet.write_column(0, column, [header, *cells])
        sheet, last, payments = book.worksheets()[0], CELLS + 1, f"Events!$A$1:$D${len(events) + 1}"
        payments = "Events!$A:$D" if whole_columns else payments
        if separate:
            sheet.write_column("D2", [f"=CURVE_YTM(A{row},B{row},{payments},C{row})" for row in range(2, last + 1)])
        else:
            sheet.write_array_formula(f"D2:D{last}", f"=CURVE_YTM(A2:A{last},B2:B{last},{payments},C2:C{last})")


def measure(calc, path):
    """The least time from changing an event to having every yield, and the yields."""
    seconds = []
    with calc.open(path, recalculate=False) as book:
        book.rows(f"Trades!D2:D{CELLS + 1}")
        for round in range(ROUNDS):
            start = time.perf_counter()
            book["Events!C3"] = 1 + round / 10
            yields = np.array(book.rows(f"Trades!D2:D{CELLS + 1}"), dtype=float)
            seconds.append(time.perf_counter() - start)
    return min(seconds), yields


def main():
    market = simulate(Scenario(trades=12_000, bonds=1_300))
    with tempfile.TemporaryDirectory() as folder, Calc(folder) as calc:
        for separate in (False, True):
            write_book(Path(folder, f"{separate}.xlsx"), market, separate)
        (one, expected), (many, yields) = (measure(calc, Path(folder, f"{each}.xlsx")) for each in (False, True))
        write_book(Path(folder, "columns.xlsx"), market, separate=False, whole_columns=True)
        columns, _ = measure(calc, Path(folder, "columns.xlsx"))
    np.testing.assert_allclose(yields, expected, rtol=1e-9)
    print(f"One call: {one:.2f} s. {CELLS:,} cells: {many:.2f} s, or {many / CELLS * 1e3:.2f} ms each.")
    print(f"Ratio: {many / one:.1f}. Their yields agree.")
    print(f"One call on whole columns: {columns:.2f} s, or {columns / one:.1f} times that on a bounded range.")


if __name__ == "__main__":
    main()
