"""A close of 10,000 lots beside an earlier checkout's month end, named by XLCURVES_EARLIER; a year; and more deals."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import xlcurves
from benchmarks.scale import run
from benchmarks.timing import timed
from xlcurves.simulation import Scenario, simulate

LOTS = 10_000
YEAR, MONTH, CLOSING = "2023-01-31", "2023-12-31", "2024-01-31"
DEFAULT_RATES = [
    ["rating", 1, 10],
    *([name, 0.001 * 2**at, 0.02 * 1.8**at] for at, name in enumerate(["AAA", "AA", "A", "BBB", "BB", "B", "NR"])),
]
TIMED = """
import pickle, sys, time, timeit, xlcurves
given = pickle.load(open(sys.argv[1], "rb"))
print(min(timeit.repeat(lambda: xlcurves.fair_value(**given), timer=time.process_time, number=1, repeat=3)))
"""


def market():
    return simulate(Scenario(months=13, trades=8_000))


def lots_in(market, count=LOTS):
    """Each is bought at a trade of its own day, and goes by its own name."""
    bought = market.trades.query("market != 'Repo'").sample(count, replace=True, random_state=0).reset_index(drop=True)
    return bought[["isin", "issuer", "currency", "rating"]].assign(
        face=1e6,
        purchase_date=bought["trade_date"],
        purchase_price=bought["clean_price"],
        classification=np.resize(["AC", "FVOCI", "FVTPL"], count),
        lot=bought.index,
    )


def deals_in(market, count):
    """Two in three are purchases. The others sell a part of an earlier one, at its bond's last trade."""
    lots = lots_in(market, 2 * count // 3).rename(
        columns={"purchase_date": "trade_date", "purchase_price": "clean_price"}
    )
    lots = lots.drop(columns="rating")
    last = market.trades.query("market != 'Repo'").drop_duplicates("isin", keep="last").set_index("isin")
    sales = lots.iloc[::2].assign(face=-4e5, lot=None, reference=lambda rows: rows.index)
    return pd.concat(
        [lots, sales.assign(**{name: sales["isin"].map(last[name]) for name in ("trade_date", "clean_price")})]
    )


def seconds(given, checkout=None):
    with tempfile.TemporaryDirectory() as folder:
        pd.to_pickle(given, path := Path(folder, "given.pickle"))
        environment = os.environ | ({"PYTHONPATH": checkout} if checkout else {})
        done = subprocess.run(
            [sys.executable, "-P", "-c", TIMED, path], env=environment, check=True, capture_output=True
        )
        return float(done.stdout)


def least(given, runs):
    return timed(lambda: xlcurves.fair_value(**given), runs)[0]


def a_year():
    simulated = market()
    given = {"trades": simulated.trades, "opening_date": YEAR, "default_rates": DEFAULT_RATES}
    xlcurves.fair_value(lots_in(simulated), simulated.events, valuation_date=CLOSING, **given)


def main():
    simulated = market()
    fit = xlcurves.fit_rating_curves(simulated.trades, simulated.events, method="pooled")
    book = {
        "holdings": lots_in(simulated),
        "events": simulated.events,
        "valuation_date": CLOSING,
        "opening_date": MONTH,
    }
    sources = {
        "on given curves": {"curve": fit.curves, "issuers": fit.issuers},
        "from trades": {"trades": simulated.trades},
    }
    for name, source in sources.items():
        close = seconds(book | source | {"default_rates": DEFAULT_RATES})
        year = least(book | source | {"opening_date": YEAR, "default_rates": DEFAULT_RATES}, 1)
        print(f"A close of {LOTS:,} lots, {name}: {close:.2f} s. Twelve months take {year / close:.1f} closes' time.")
        if earlier := os.environ.get("XLCURVES_EARLIER"):
            theirs = seconds(book | source, earlier)
            print(f"  It takes {close / theirs:.1f} times the earlier month end, which has no journal: {theirs:.2f} s")
    print(f"Twelve months from trades take {run('-c', 'from benchmarks.month_end import a_year; a_year()')[1]:.2f} GB.")
    for method in ("fifo", "average"):
        given = book | sources["from trades"] | {"holdings": None, "cost_method": method}
        few, many = (least(given | {"deals": deals_in(simulated, count)}, 2) for count in (1_500, 15_000))
        print(f"15,000 deals by {method} take {many:.1f} s, which is {many / few:.1f} times what 1,500 do.", flush=True)
