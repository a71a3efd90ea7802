"""How near the pooled and anchors methods come to true curves, and to the yields of held-out bonds."""

import argparse
from dataclasses import replace

import numpy as np

import xlcurves
from benchmarks.markets import real_market
from xlcurves.fitting.ratings.model import RATINGS
from xlcurves.simulation import EXAMPLE, Scenario, _TrueCurves, simulate

POINT = ["period", "currency", "rating", "tenor"]
YEAR = Scenario(months=12, trades=20_500, bonds=750)
SCENARIOS = {
    "normal": YEAR,
    "inverted": replace(YEAR, inverted=True),
    "no issuer effects": replace(YEAR, issuer_bp=0),
    "150 bp jump": replace(YEAR, jump_bp=150),
    "a tenth the size": replace(YEAR, trades=2_000, bonds=150, issuers=30),
}


def true_zeros(scenario, curves):
    """On the day of each curve's last trade, which is the day that a pooled curve stands for."""
    truth = _TrueCurves(scenario, np.random.default_rng(scenario.seed))
    currency, rating = (curves["currency"] == "USD").astype(int), curves["rating"].map(RATINGS.index)
    days = curves["as_of"].to_numpy().astype("datetime64[D]")
    return truth.zero(days, currency.to_numpy(), rating.to_numpy(), curves["tenor"].to_numpy())


def from_truth(scenario):
    """Each method's RMS distance in bp on the curves that both give, and the share of true rates inside the bands."""
    market = simulate(scenario)
    # An inverted market gets the setting that the status table asks for.
    anchors = xlcurves.fit_rating_curves(market.trades, market.events, monotonic=not scenario.inverted).curves
    pooled = xlcurves.fit_rating_curves(market.trades, market.events, method="pooled", max_tenor=10).curves
    pooled = pooled.assign(true=true_zeros(scenario, pooled))
    anchors = anchors.merge(market.true_curves.rename(columns={"zero": "true"}), on=POINT)  # the month's mean
    shared = pooled.merge(anchors[POINT])
    distances = [1e4 * np.sqrt(((curves["zero"] - curves["true"]) ** 2).mean()) for curves in (shared, anchors)]
    return *distances, pooled["true"].between(pooled["low"], pooled["high"]).mean()


def held_out(name, rows):
    if tables := real_market(name):
        found, unfloored = (
            xlcurves.validate_curves(*tables, tested_days=0, **settings).predictions.query(
                f"test == 'held-out bonds' and {rows}"
            )
            for settings in ({}, {"min_spread": 0, "monotonic": False})
        )
        yields = found[["pooled_yield", "curve_only_yield", "anchors_yield", "median_yield"]]
        errors = yields.assign(unfloored=unfloored["anchors_yield"]).sub(found["traded_yield"], axis=0).dropna()
        pooled, bare, anchors, median, free = 1e4 * errors.abs().median()
        covered = found["traded_yield"].between(found["low"], found["high"]).sum() / found["low"].count()
        print(
            f"{name}, {rows}: pooled {pooled:.1f} bp ({pooled / anchors:.2f} of anchors; {covered:.0%} covered), its "
            f"curve alone {bare:.1f}, anchors {anchors:.1f} ({free:.1f} with no floors), rating median {median:.1f}"
        )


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
    seeds = parser.parse_args().seeds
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


if __name__ == "__main__":
    main()
