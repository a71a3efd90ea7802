"""How near the pooled and anchors methods come to true curves, and to the yields of held-out bonds."""

import argparse
from dataclasses import replace

import numpy as np
import pandas as pd

import xlcurves
from benchmarks.markets import real_market
from xlcurves.fitting.ratings.bands import BAND_NAMES, EDGES, FEWEST_BONDS
from xlcurves.fitting.ratings.model import RATINGS
from xlcurves.simulation import EXAMPLE, Scenario, simulate

POINT = ["period", "currency", "rating", "tenor"]
YEAR = Scenario(months=12, trades=20_500, bonds=750)
SCENARIOS = {
    "normal": YEAR,
    "inverted": replace(YEAR, inverted=True),
    "no issuer effects": replace(YEAR, issuer_bp=0),
    "150 bp jump": replace(YEAR, jump_bp=150),
    "a tenth the size": replace(YEAR, trades=2_000, bonds=150, issuers=30),
}


def true_zeros(market, curves):
    """On the day of each curve's last trade, which is the day that a pooled curve stands for."""
    currency, rating = (curves["currency"] == "USD").astype(int), curves["rating"].map(RATINGS.index)
    days = curves["as_of"].to_numpy().astype("datetime64[D]")
    return market.truth.zero(days, currency.to_numpy(), rating.to_numpy(), curves["tenor"].to_numpy())


def from_truth(scenario):
    """Each method's RMS distance in bp on the curves that both give, and the share of true rates inside the bands."""
    market = simulate(scenario)
    # An inverted market gets the setting that the status table asks for.
    anchors = xlcurves.fit_rating_curves(market.trades, market.events, monotonic=not scenario.inverted).curves
    pooled = xlcurves.fit_rating_curves(market.trades, market.events, method="pooled", max_tenor=10).curves
    pooled = pooled.assign(true=true_zeros(market, pooled))
    anchors = anchors.merge(market.true_curves.rename(columns={"zero": "true"}), on=POINT)  # the month's mean
    shared = pooled.merge(anchors[POINT])
    distances = [1e4 * np.sqrt(((curves["zero"] - curves["true"]) ** 2).mean()) for curves in (shared, anchors)]
    return *distances, pooled["true"].between(pooled["low"], pooled["high"]).mean()


def held_out(name, rows, **settings):
    if tables := real_market(name):
        found, unfloored = (
            xlcurves.validate_curves(*tables, tested_days=0, **settings, **floors).predictions.query(
                f"test == 'held-out bonds' and {rows}"
            )
            for floors in ({}, {"min_spread": 0, "monotonic": False})
        )
        yields = found[["pooled_yield", "curve_only_yield", "anchors_yield", "median_yield"]]
        errors = yields.assign(unfloored=unfloored["anchors_yield"]).sub(found["traded_yield"], axis=0).dropna()
        pooled, bare, anchors, median, free = 1e4 * errors.abs().median()
        scored = found.assign(
            pooled=1e4 * (found["pooled_yield"] - found["traded_yield"]).abs(),
            anchors=1e4 * (found["anchors_yield"] - found["traded_yield"]).abs(),
            covered=found["traded_yield"]
            .between(found["low"], found["high"])
            .where(found["low"].notna())
            .astype(float),
        )
        print(
            f"{name}, {rows}: pooled {pooled:.1f} bp ({pooled / anchors:.2f} of anchors; "
            f"{scored['covered'].mean():.0%} covered), its curve alone {bare:.1f}, anchors {anchors:.1f} "
            f"({free:.1f} with no floors), rating median {median:.1f}"
        )
        figures = {"bonds": ("isin", "nunique"), "covered": ("covered", "mean")}
        figures |= {method: (method, "median") for method in ("pooled", "anchors")}
        past_ten = pd.cut(scored["tenor"], [10, np.inf], labels=["over 10Y"])
        groups = [scored.groupby(by, observed=True).agg(**figures) for by in (band_of(scored), past_ten, "rating")]
        print(pd.concat(groups).round(2).T.to_string(), flush=True)


def band_of(trades):
    return pd.cut(trades["tenor"], EDGES, labels=BAND_NAMES)


def from_own_bonds(name, rows, picture=None, **settings):
    """The median distance of each rating's bonds from its pooled curve, in each band that has enough of them."""
    if tables := real_market(name):
        fit = xlcurves.fit_rating_curves(*tables, method="pooled", **settings)
        used = fit.trades.query(f"used and {rows}")
        # A pooled curve stands for its period's last day.
        used = used[used["trade_date"] == used.groupby("period")["trade_date"].transform("max")]
        grouped = used.groupby(["period", "rating", band_of(used)], observed=True)
        medians = grouped["distance_bp"].median()[grouped["isin"].nunique() >= FEWEST_BONDS]
        latest = used["period"].max()
        print(f"{name}, {rows}: the worst median distance is {medians.abs().max():.1f} bp. In {latest}:")
        print(medians[latest].unstack().round().to_string(), flush=True)
        if picture:
            draw(fit.table("curves", latest), used[used["period"] == latest], picture)


def draw(curves, bonds, path):
    from matplotlib import pyplot

    _, axes = pyplot.subplots(figsize=(11, 7))
    for rating, curve in curves.groupby("rating", sort=False):
        effective = (1 + curve["par"] / curve["par_frequency"]) ** curve["par_frequency"] - 1
        (line,) = axes.plot(curve["tenor"], 100 * effective, label=rating)
        own = bonds[bonds["rating"] == rating]
        axes.scatter(own["tenor"], 100 * own["effective_yield"], s=6, color=line.get_color())
    axes.set(xlabel="years", ylabel="effective yield, %")
    axes.legend()
    pyplot.savefig(path)


def without_smoothing():
    market = simulate(EXAMPLE)
    ours, published = (
        xlcurves.fit_rating_curves(market.trades, market.events, smoothing=each).curves for each in (1, 0)
    )
    moves = 1e4 * (ours["zero"] - published["zero"]).abs()
    print(f"smoothing = 0 moves the example by a median {moves.median():.1f} bp, at most {moves.max():.0f}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seeds", nargs="*", type=int, default=[101, 102, 103, 104])
    parser.add_argument("--picture", help="draw Malaysia's curves over their bonds in this file; it needs matplotlib")
    asked = parser.parse_args()
    seeds = asked.seeds
    for name, scenario in SCENARIOS.items():
        pooled, anchors, covered = np.transpose([from_truth(replace(scenario, seed=seed)) for seed in seeds])
        ratio = np.sqrt((pooled**2).sum() / (anchors**2).sum())
        print(
            f"Simulated, {name}: pooled {pooled.mean():.1f} bp from the truth, anchors {anchors.mean():.1f}; "
            f"ratio {ratio:.2f} (by seed {np.round(pooled / anchors, 2)}); "
            f"{covered.mean():.0%} inside the bands (by seed {np.round(covered, 2)})",
            flush=True,
        )
    without_smoothing()
    held_out("euro_corporates_2005", "tenor <= 10")
    held_out("russia_rated_2026", "currency == 'RUB' and tenor > 0.25")
    held_out("russia_rated_2026", "currency == 'USD' and tenor > 0.25")
    held_out("india_corporates_2025", "tenor > 0", tested_periods=3, yield_compounding="effective")
    held_out("malaysia_corporates_2020", "tenor > 0", tested_periods=1)
    from_own_bonds("malaysia_corporates_2020", "tenor > 0", asked.picture)
    from_own_bonds("euro_corporates_2005", "tenor > 0")
    from_own_bonds("india_corporates_2025", "tenor > 0", yield_compounding="effective")


if __name__ == "__main__":
    main()
