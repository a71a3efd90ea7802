"""The command line on ten times the source's trades, and how soon it gives help. It needs Linux or macOS."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from xlcurves.simulation import Scenario, simulate


def run(*words, checkout=None):
    """The seconds and the gigabytes that one run of Python takes."""
    start = time.perf_counter()
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    child = subprocess.Popen([sys.executable, *map(str, words)], cwd=checkout, **quiet)
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise SystemExit(f"{words} failed")
    return time.perf_counter() - start, usage.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6)


def write_market(folder, trades):
    market = simulate(Scenario(trades=trades))
    market.trades.to_csv(Path(folder, "trades.csv"), index=False)
    market.events.to_csv(Path(folder, "events.csv"), index=False)


def fit(trades, *options, checkout=None):
    with tempfile.TemporaryDirectory() as folder:
        # A child starts with its parent's memory on its account, so the market is made elsewhere.
        run("-c", f"from benchmarks.scale import write_market; write_market({folder!r}, {trades})")
        files = Path(folder, "trades.csv"), Path(folder, "events.csv")
        return run("-m", "xlcurves", "fit", *files, *options, checkout=checkout)


def main():
    ours, bare = (
        min(run(*words)[0] for _ in range(5)) for words in (["-m", "xlcurves", "--help"], ["-c", "import pandas"])
    )
    print(f"xlcurves --help: {ours:.2f} s, which is {ours / bare:.2f} of the time to import pandas", flush=True)
    (small, _), (large, memory) = fit(61_557), fit(615_570)
    print(
        f"xlcurves fit, to a workbook: 615,570 trades in {large:.0f} s and {memory:.2f} GB, "
        f"{large / small:.1f} times the {small:.1f} s of 61,557"
    )
    if earlier := os.environ.get("XLCURVES_EARLIER"):
        before = fit(615_570, checkout=earlier)[0]
        print(f"    which is {large / before:.2f} of the {before:.0f} s of the earlier checkout")
    print(
        "xlcurves fit, pooled, to a workbook: 61,557 trades in {:.0f} s and {:.2f} GB".format(
            *fit(61_557, "--set", "method=pooled")
        )
    )
    seconds, memory = fit(61_557, "--set", "method=pooled", "--set", "period=day", "--print", "status")
    print(f"xlcurves fit, pooled by day, printing one table: 61,557 trades in {seconds:.0f} s and {memory:.2f} GB")


if __name__ == "__main__":
    main()
