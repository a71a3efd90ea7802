"""A made-up treasury of 40 real bonds, closed month after month in LibreOffice Calc, and checked from outside.

The prices, ratings and payments are real. The deals, the exchange rates, a call, a downgrade and a default are made up.
XLCURVES_KEEP names a folder to keep the workbooks and their closed months in.
"""

import contextlib
import os
import shutil
import tempfile
import time
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd

import xlcurves
from benchmarks import plain_sheet
from benchmarks.dealing import made_up_treasury
from benchmarks.markets import real_market
from tests.calc import WORKBOOKS, Calc
from xlcurves.verification.verify import verify

DAY_ZERO = pd.Timestamp("1899-12-30")
EMPTIED = ["Holdings", "Trades", "Events", "Bonds", "Indexes", "Liabilities", "Deals", "Ratings", "Default rates"]
DATED_BY = {"Trades": "trade_date", "Deals": "trade_date", "Ratings": "date", "Exchange rates by date": "date"}
BALANCES = ["investment", "allowance", "payable", "oci"]


def as_cells(table):
    days = {name: (table[name] - DAY_ZERO).dt.days for name in table.select_dtypes("datetime")}
    return table.assign(**days).astype(object).where(table.notna(), "").to_numpy().tolist()


def close_each_month(calc, path, treasury):
    """Do as its user would: add the month's rows below the last, change the date, press the button, and save."""
    shutil.copy(WORKBOOKS / "treasury-pricing.xlsx", path)
    with calc.open(path, recalculate=False) as book:
        for title in EMPTIED:
            book.clear(f"'{title}'!A1:Z20000")
        book["Reporting_currency"] = treasury.settings["reporting_currency"]
        names = [row[0] for row in book.rows("Settings!")]
        book[f"Settings!B{names.index('yield_compounding') + 1}"] = treasury.settings.get("yield_compounding", "")
        for title, table in treasury.sheets.items():
            book[f"'{title}'!A1"] = [list(table), *([] if title in DATED_BY else as_cells(table))]
        book.save(path)
    for since, date in pairwise([pd.Timestamp.min, *treasury.month_ends]):
        with calc.open(path, recalculate=False) as book:
            for title, name in DATED_BY.items():
                days = treasury.sheets[title][name]
                if rows := as_cells(treasury.sheets[title][(days > since) & (days <= date)]):
                    book[f"'{title}'!A{2 + (days <= since).sum()}"] = rows
            book["Valuation_date"] = (date - DAY_ZERO).days
            shown = next(row for row in book.rows("Result!") if row[1] == "Total")
            started, said = time.perf_counter(), book.close_month()
            print(f"  {said.splitlines()[0]} ({time.perf_counter() - started:.1f} s)", flush=True)
            assert all(f"{figure:,.2f}" in said for figure in shown[7:9]), (said, shown)
            book.save(path)
            if date == treasury.month_ends[-1]:
                book.export(path.with_suffix(".pdf"))


def net(journal, keys):
    return (journal["debit"] - journal["credit"]).groupby([journal[key] for key in keys]).sum()


def largest_gap(one, other):
    return one.sub(other, fill_value=0).abs().max()


def check(folder, treasury):
    packs = sorted(folder.glob("*/* pack.xlsx"))
    journals = [pd.read_csv(path) for path in sorted(folder.glob("*/* journal.csv"))]
    closings = [pd.read_excel(path, "Balances", engine="calamine") for path in packs]
    verified = sum(verify(path).agrees for path in packs)
    print(f"  {verified} of {len(packs)} packs verify. The journals have {sum(map(len, journals)):,} lines.")

    keys, gaps = ["isin", "lot", "account"], []
    for months, closing in enumerate(closings, 1):
        posted = pd.concat(journals[:months]).query("account in @BALANCES")
        signed = closing.melt(["isin", "lot"], BALANCES, "account").astype({"lot": str}).groupby(keys)["value"].sum()
        gaps.append(largest_gap(net(posted, keys), signed))
    every = pd.concat(journals)
    print(f"  Each closing balance is the last one plus the month's entries, within {max(gaps):.2f}.")
    print(f"  Lines that correct an opening: {(every['entry'] == 'correction').sum()}.")

    tables = {title.lower().removesuffix(" by date").replace(" ", "_"): own for title, own in treasury.sheets.items()}
    whole = xlcurves.fair_value(
        valuation_date=treasury.month_ends[-1],
        opening_date=treasury.month_ends[0].replace(day=1) - pd.Timedelta(days=1),
        **tables | treasury.settings,
    )
    gap = largest_gap(net(every, keys), net(whole.journal, keys))
    print(f"  The months add up to the whole period in one run, by lot and account, within {gap:.2f}.")
    print("   ", net(every, ["account"]).round(2).to_dict())
    return every, closings[-1]


def main():
    kept = os.environ.get("XLCURVES_KEEP")
    with contextlib.nullcontext(kept) if kept else tempfile.TemporaryDirectory() as folder, Calc(folder) as calc:
        for name in ("russia_rated_2026", "india_corporates_2025"):
            if (market := real_market(name)) is None:
                continue
            treasury = made_up_treasury(*market, np.random.default_rng(1))
            deals = treasury.sheets["Deals"]
            print(f"{name}: {deals['isin'].nunique()} bonds, deals by side {deals['side'].value_counts().to_dict()}")
            close_each_month(calc, Path(folder, f"{name}.xlsx"), treasury)
            journal, balances = check(Path(folder, f"{name} closes"), treasury)
            if market[1] is not None:
                plain_sheet.compare(calc, Path(folder, "five lots.xlsx"), treasury, journal, balances)
