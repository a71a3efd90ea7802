"""Time and memory of valuing books of each kind, beside the checkout that XLCURVES_EARLIER names.

Each book is valued in a process of its own, through the public function alone, so that any release can run this file.
"""

import json
import os
import subprocess
import sys
import time
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd

DATE, OPENING = "2025-03-31", "2025-02-28"
_ON_ITS_OWN = "import runpy, sys; runpy.run_path(sys.argv[1])['measure'](sys.argv[2])"


def _fixed(count, seed=1):
    random = np.random.default_rng(seed)
    return pd.DataFrame(
        {
            "isin": [f"B{seed}-{number}" for number in range(count)],
            "currency": "USD",
            "rating": random.choice(["AA", "A", "BBB"], count),
            "face": 1e6,
            "book_price": 100,
            "coupon": random.uniform(3, 9, count).round(2),
            "frequency": random.choice([1, 2, 4], count),
            "maturity": pd.Timestamp(DATE) + pd.to_timedelta(random.integers(400, 3650, count), "D"),
        }
    )


def _floaters(count):
    terms = {"index": "SOFR", "margin_bp": 120, "spread_bp": 150, "frequency": 4, "day_count": "act/360"}
    return _fixed(count, 2).assign(coupon=np.nan, **terms)


def _callables(count):
    bonds = _fixed(count, 3)
    return bonds.assign(call_date=bonds["maturity"] - pd.DateOffset(years=1), call_price=100)


def _linkers(count):
    return _fixed(count, 4).assign(index="CPI", base_index=95)


def _mixed(count):
    parts = _fixed(count * 7 // 10), _floaters(count // 10), _callables(count // 10), _linkers(count // 10)
    return pd.concat(parts, ignore_index=True)


def _lots(bonds):
    """Each was bought on a day of its own, in the last three years."""
    days = pd.Timestamp(OPENING) - pd.to_timedelta(np.random.default_rng(5).integers(0, 1095, len(bonds)), "D")
    return bonds.assign(purchase_date=days, purchase_price=99, classification="AC")


def _on_curves(holdings, **more):
    curves = [
        {"period": day, "currency": currency, "rating": rating, "tenor": tenor, "zero": level + step + 0.001 * tenor}
        for day, level in ((OPENING, 0.04), (DATE, 0.042))
        for currency in ("USD", "USD-CPI")
        for rating, step in (("AA", 0), ("A", 0.01), ("BBB", 0.02))
        for tenor in np.arange(0.25, 10.5, 0.25)
    ]
    days, months = pd.bdate_range("2021-01-01", DATE), pd.date_range("2021-01-01", DATE, freq="MS")
    rates = pd.DataFrame({"name": "SOFR", "date": days, "value": 4.3 + np.sin(np.arange(len(days))) / 20})
    levels = pd.DataFrame({"name": "CPI", "date": months, "value": 100 + np.arange(len(months)) / 4})
    tables = {"holdings": holdings, "curve": pd.DataFrame(curves), "indexes": pd.concat([rates, levels])}
    return {**tables, "valuation_date": DATE, **more}


def _from_trades(count):
    from xlcurves.simulation import Scenario, simulate

    market = simulate(Scenario(months=6, trades=10_000))
    holdings = market.trades[["isin"]].sample(count, replace=True, random_state=1).assign(face=1e6)
    return {"holdings": holdings, "events": market.events, "trades": market.trades, "valuation_date": "2023-06-30"}


BOOKS = {
    "20 fixed bonds": lambda: _on_curves(_fixed(20)),
    "20 lots of every kind, with a month end": lambda: _on_curves(_lots(_mixed(20)), opening_date=OPENING),
    "10,000 fixed bonds": lambda: _on_curves(_fixed(10_000)),
    "2,000 SOFR floaters": lambda: _on_curves(_floaters(2_000)),
    "2,000 SOFR lots, with a month end": lambda: _on_curves(_lots(_floaters(2_000)), opening_date=OPENING),
    "1,000 callable bonds": lambda: _on_curves(_callables(1_000), volatility=0.01),
    "2,000 indexed bonds": lambda: _on_curves(_linkers(2_000)),
    "10,000 fixed lots, with a month end": lambda: _on_curves(_lots(_fixed(10_000)), opening_date=OPENING),
    "2,000 lots of every kind, with a month end": lambda: _on_curves(_lots(_mixed(2_000)), opening_date=OPENING),
    "10,000 holdings, from 10,000 trades": lambda: _from_trades(10_000),
}


def measure(name):
    """Print the least processor time of a few runs, one run's peak memory, and the count of holdings valued."""
    import xlcurves

    arguments, times = BOOKS[name](), []
    while len(times) < 5 and sum(times) < 8:
        start = time.process_time()
        valued = int(xlcurves.fair_value(**arguments).values["fair_value"].count())
        times.append(time.process_time() - start)
    tracemalloc.start()
    xlcurves.fair_value(**arguments)
    print(json.dumps([min(times), tracemalloc.get_traced_memory()[1] / 1e6, valued]))


def measured_in(checkout, name):
    command = [sys.executable, "-c", _ON_ITS_OWN, str(Path(__file__).resolve()), name]
    return json.loads(subprocess.check_output(command, cwd=checkout, env=os.environ | {"PYTHONPATH": "."}))


def main():
    if not (earlier := os.environ.get("XLCURVES_EARLIER")):
        print("Books of each kind: skipped, as XLCURVES_EARLIER names no checkout.")
        return
    for name in BOOKS:
        (ours, memory, valued), (theirs, their_memory, _) = (measured_in(folder, name) for folder in (".", earlier))
        print(
            f"{name} ({valued:,} valued): {ours:.2f} s, which is {theirs / ours:.1f} times as fast as the earlier "
            f"checkout ({theirs:.2f} s), in {memory / their_memory:.0%} of its memory ({their_memory:.1f} MB)",
            flush=True,
        )


if __name__ == "__main__":
    main()
