"""A pooled fit against an earlier checkout's, named by XLCURVES_EARLIER; and a large vector against its own fit."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.markets import REFERENCE_DATA
from benchmarks.scale import run
from xlcurves.simulation import Scenario, simulate

THREADS = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS")
TIMED = """
import sys, timeit, pandas, xlcurves
tables = [pandas.read_csv(path) for path in sys.argv[1:]]
print(min(timeit.repeat(lambda: xlcurves.{call}, number=1, repeat=3)))
"""
FIT, VECTOR = "fit_rating_curves(*tables, method='pooled')", "price_vector(*tables)"
# Simulated markets that end with over 10,000 bonds outstanding: the months, the trades and all the bonds.
MARKETS = ((12, 100_000, 13_000), (3, 60_000, 10_800))


def seconds(call, *files, checkout=None, **variables):
    """The least time on the clock, in a Python of its own with the threads that a user's would have."""
    variables |= {name: value for name, value in os.environ.items() if name not in THREADS}
    words = [sys.executable, "-c", TIMED.format(call=call), *map(str, files)]
    return float(subprocess.run(words, cwd=checkout, env=variables, capture_output=True, check=True).stdout)


def write_market(folder, months, trades, bonds):
    market = simulate(Scenario(months=months, trades=trades, bonds=bonds, issuers=1000))
    market.trades.to_csv(Path(folder, "trades.csv"), index=False)
    market.events.to_csv(Path(folder, "events.csv"), index=False)


def main():
    trades = REFERENCE_DATA.resolve() / "malaysia_corporates_2020/trades.csv"
    if (earlier := os.environ.get("XLCURVES_EARLIER")) and trades.exists():
        for label, variables in (("as installed", {}), ("held to one thread", dict.fromkeys(THREADS, "1"))):
            ours, theirs = (seconds(FIT, trades, checkout=each, **variables) for each in (None, earlier))
            print(f"Malaysia, pooled, {label}: {ours:.2f} s, {theirs / ours:.1f} times as fast as {theirs:.2f} s")
    for market in MARKETS:
        with tempfile.TemporaryDirectory() as folder:
            run("-c", f"from benchmarks.vector_speed import write_market; write_market({folder!r}, *{market})")
            files = Path(folder, "trades.csv"), Path(folder, "events.csv")
            vector, fit = (seconds(call, *files) for call in (VECTOR, FIT))
            memory = run("-m", "xlcurves", "vector", *files)[1]
        print(
            f"A vector on {market[0]} months of trades: {vector:.1f} s, {vector / fit:.1f} times its fit's "
            f"{fit:.1f} s. The command, with its bulletin, takes {memory:.2f} GB.",
            flush=True,
        )


if __name__ == "__main__":
    main()
