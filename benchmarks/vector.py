"""The price vendors' own test, on Brazilian debentures: each night's vector against the next day's trades."""

import argparse

import numpy as np
import pandas as pd

import xlcurves
from benchmarks.markets import REFERENCE_DATA, real_market

MARKET = "brazil_debentures_2026"
CASES = {
    "trades alone": (),
    "and government.csv": ("risk_free",),
    "and vendor.csv as quotes": ("risk_free", "quotes"),
    "vendor.csv, with no government.csv": ("quotes",),
}


def tested_trades(trades, vendor):
    """The trades that follow a day on which the vendor priced their bond, with that price and the last trade."""
    days = sorted(set(trades["trade_date"]))
    trades = trades.sort_values("trade_date").assign(
        night=trades["trade_date"].map(dict(zip(days[1:], days, strict=False))),
        last_trade=lambda rows: rows.groupby("isin")["yield"].shift(),
        earlier_trades=lambda rows: rows.groupby("isin").cumcount(),
    )
    return trades.merge(vendor.rename(columns={"date": "night", "yield": "vendor"}))


def nightly(trades, tested, **tables):
    """Each tested trade beside its bond's row in the vector of the night before. Later rows are not even given."""
    found = []
    for night, rows in tested.groupby("night"):
        known = {name: table[table.iloc[:, 0] <= night] for name, table in {"trades": trades, **tables}.items()}
        prices = xlcurves.price_vector(**known, valuation_date=night, yield_compounding="effective").prices
        found.append(rows.merge(prices.drop(columns=["issuer", "currency", "rating", "maturity", "last_trade"])))
    found = pd.concat(found, ignore_index=True)
    traded = found["yield"] / 100
    return found.assign(
        miss=1e4 * (found["estimate_yield"] - traded), inside=traded.between(found["low_yield"], found["high_yield"])
    )


def errors(misses):
    return f"median {np.median(np.abs(misses)):.2f} bp, mean {np.mean(np.abs(misses)):.2f}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--unrated", action="store_true", help="also run with every second issuer's rating taken away")
    asked = parser.parse_args()
    if not (market := real_market(MARKET)):
        return
    trades = market[0]
    tables = {"risk_free": "government", "quotes": "vendor"}
    tables = {name: pd.read_csv(REFERENCE_DATA / MARKET / f"{file}.csv") for name, file in tables.items()}
    tested = tested_trades(trades, tables["quotes"])
    for rival in ("last_trade", "vendor"):
        print(f"{rival}, on {len(tested)} trades: {errors(100 * (tested[rival] - tested['yield']))}")
    runs = {case: (trades, names) for case, names in CASES.items()}
    if asked.unrated:
        is_rated = pd.factorize(trades["issuer"], sort=True)[0] % 2 == 0
        runs["trades alone, half of them unrated"] = (trades.assign(rating=trades["rating"].where(is_rated)), ())
    for case, (given, names) in runs.items():
        found = nightly(given, tested, **{name: tables[name] for name in names})
        least = found[found["earlier_trades"] <= found["earlier_trades"].quantile(0.25)]
        print(
            f"{case}: {errors(found['miss'])}; {found['inside'].mean():.1%} inside their range, "
            f"and {least['inside'].mean():.1%} of the quarter whose bonds had traded least."
        )
        for by in (pd.cut(found["tenor"], [0, 2, 5, 10, 50]), found["rating"]):
            medians = found["miss"].abs().groupby(by, observed=True).median().round(1)
            print("   ", {str(group): median for group, median in medians.items()}, flush=True)


if __name__ == "__main__":
    main()
