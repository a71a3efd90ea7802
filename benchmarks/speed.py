"""Yields, fits and valuations at the size of the source's market, each beside a peer."""

import datetime as dt

import numpy as np
import pyxirr

import xlcurves
from benchmarks import peers
from benchmarks.timing import show, timed
from tests import plain
from tests.made_up import cells
from xlcurves.simulation import Scenario, simulate
from xlcurves.udfs import CURVE_YTM, FIT_RATING_CURVES


def yields(trades, events):
    ours, table = timed(lambda: xlcurves.trade_yields(trades, events), 5)
    for name, peer in [("a QuantLib loop", peers.quantlib_yields), ("a pyxirr loop", peers.pyxirr_yields)]:
        theirs, found = timed(lambda peer=peer: peer(trades, events))
        show(f"Yields of {len(trades):,} trades", ours, name, theirs)
        print(f"    the yields differ by at most {np.nanmax(np.abs(found - table['effective_yield'])):.0e}")
    arguments = peers.quantlib_arguments(trades, events)
    alone = timed(lambda: peers.quantlib_solver(arguments))[0]
    show(f"Yields of {len(trades):,} trades", ours, "QuantLib's solver alone, on legs laid out beforehand", alone)
    ready = peers.pyxirr_payments(trades, events)
    alone = timed(lambda: [pyxirr.xirr(*each) for each in ready])[0]
    show(f"Yields of {len(trades):,} trades", ours, "pyxirr's solver alone, on payments laid out beforehand", alone)


def fits(trades, events):
    peer, history = "a plain reading of anchors", timed(lambda: plain.rating_curves(trades, events), 1)[0]
    show("36 months", timed(lambda: xlcurves.fit_rating_curves(trades, events), 2)[0], peer, history)
    show(
        "36 months, pooled",
        timed(lambda: xlcurves.fit_rating_curves(trades, events, method="pooled"), 1)[0],
        peer,
        history,
    )

    month, recent = (trades[trades["trade_date"] >= first] for first in ("2025-12", "2025-06"))
    plainly, ranges = timed(lambda: plain.rating_curves(month, events))[0], (cells(month), cells(events))
    show("One month, from cells", timed(lambda: FIT_RATING_CURVES(*ranges), 1)[0], peer, plainly)
    pooled = timed(lambda: xlcurves.fit_rating_curves(recent, events, method="pooled"), 1)[0]
    show(
        "One month and the six before it, all pooled",
        pooled,
        peer,
        timed(lambda: plain.rating_curves(recent, events), 1)[0],
    )


def as_a_sheet_feels_it(trades, events):
    rows, payments = cells(trades), cells(events)
    for method in ("anchors", "pooled"):
        settings = [["method", method], ["max_tenor", 10.25]]  # unlike any fit that is remembered
        first = timed(lambda settings=settings: FIT_RATING_CURVES(rows, payments, settings), 1)[0]
        for row in rows[-40:]:
            row[8] -= 1 if row[1] == rows[-1][1] else 0
        again = timed(lambda settings=settings: FIT_RATING_CURVES(rows, payments, settings), 1)[0]
        show(f"36 months of cells after one bond's price changes, {method}", again, "the first fit", first)

    payments = payments[: 1 + events["isin"].searchsorted(events["isin"][min(25_000, len(events) - 1)])]
    asked = (
        trades[trades["isin"] <= payments[-1][0]].head(5_000)[["trade_date", "clean_price", "isin"]].to_numpy().tolist()
    )
    reading = timed(lambda: CURVE_YTM(*asked[0][:2], payments, asked[0][2]), 1)[0]
    separate = timed(lambda: [CURVE_YTM(day, price, payments, isin) for day, price, isin in asked], 1)[0]
    show(
        f"{len(asked):,} CURVE_YTM calls on {len(payments):,} rows",
        separate,
        "reading them each time",
        reading * len(asked),
    )


def valuation(trades, events):
    date, month = dt.date(2025, 12, 31), trades[trades["trade_date"] >= "2025-12"]
    curves = xlcurves.fit_rating_curves(month, events, method="pooled").curves
    alive = events.groupby("isin")["date"].max().loc[lambda last: last > str(date)].index
    holdings = month[month["isin"].isin(alive)].sample(10_000, replace=True, random_state=1)[
        ["isin", "currency", "rating"]
    ]
    holdings = holdings.assign(face=1e6, rating=holdings["rating"].str.strip("+-"))
    theirs = timed(lambda: peers.quantlib_values(holdings, events, curves, date))[0]
    for name, evidence in [("", None), (f", with {len(trades):,} trades as evidence", trades)]:
        ours, _ = timed(lambda evidence=evidence: xlcurves.fair_value(holdings, events, curves, date, trades=evidence))
        show(f"10,000 holdings in full{name}", ours, "a QuantLib loop for value and duration alone", theirs)


def main():
    market = simulate(Scenario())
    for benchmark in (yields, fits, as_a_sheet_feels_it, valuation):
        benchmark(market.trades, market.events)


if __name__ == "__main__":
    main()
