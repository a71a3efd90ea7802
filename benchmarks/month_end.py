"""A month end of 10,000 lots, beside a valuation of the same book on one date."""

import numpy as np

import xlcurves
from benchmarks.timing import timed
from xlcurves.simulation import EXAMPLE, simulate

LOTS = 10_000


def main():
    market = simulate(EXAMPLE)
    bought = market.trades.query("market != 'Repo'").sample(LOTS, replace=True, random_state=0)
    held = bought[["isin", "issuer", "currency", "rating"]].assign(face=1e6)
    lots = held.assign(
        purchase_date=bought["trade_date"],
        purchase_price=bought["clean_price"],
        classification=np.resize(["AC", "FVOCI", "FVTPL"], LOTS),
    )
    fit = xlcurves.fit_rating_curves(market.trades, market.events, method="pooled")
    for name, sources in {
        "on given curves": {"curve": fit.curves, "issuers": fit.issuers},
        "from trades, with both dates' pooled fits": {"trades": market.trades},
    }.items():

        def value(holdings, sources=sources, **more):
            return xlcurves.fair_value(holdings, market.events, valuation_date="2023-04-28", **sources, **more)

        plain, _ = timed(lambda: value(held))
        whole, result = timed(lambda: value(lots, opening_date="2023-03-31"))
        print(
            f"A month end of {len(result.bridge):,} lots, {name}: {whole:.1f} s, "
            f"which is {whole / plain:.1f} times a valuation on one date ({plain:.1f} s)",
            flush=True,
        )
