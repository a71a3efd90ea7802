"""How the dynamic curve's defaults were chosen: python -m benchmarks.dynamic_defaults

Two real markets are thinned to two bonds a day; two simulated ones have four noisy trades a week and an overnight rate.
Each is fitted up to a dozen end dates, and the last day's curve prices that day's quotes that it was not given. One
setting moves at a time, and the rest keep their defaults.
"""

import numpy as np
import pandas as pd

import xlcurves
from benchmarks.markets import brazilian_trades, real_market
from xlcurves.curves.curve import TableCurve
from xlcurves.fitting.government.prices import Prices
from xlcurves.inputs.schema.vocabulary import TRADES
from xlcurves.jobs.government.dynamic import DYNAMIC_CURVES
from xlcurves.jobs.government.tables import read_bonds
from xlcurves.templates.government_market import simulate_government

DRAWS = 12
TRIED = {
    "decay": [1.4, 3],
    "alpha": [-3, -1.6],
    "walk_bp.b0": [20, 80],
    "walk_bp.b1": [30, 120],
    "walk_bp.b2": [30, 120],
    "life_factor": ["no"],
    "alpha_life": [-0.05, 0.05],
    "alpha_off_run": [0.4],
    "alpha_volume.secondary": [0, 0.5],
    "alpha_market.overnight_index": [-4.4, -3, 0],
}


def markets():
    """Each one's trials, events and settings. A trial is a thin sample, and other prices of its last day."""
    if german := real_market("german_daily_2009"):
        yield "German", thinned(german[0]), german[1], {"settlement_days": 2}
        yield "Brazilian", thinned(brazilian_trades()), None, {"day_count": "act/act ICMA"}
    for noise in (8, 25):
        market = simulate_government(seed=noise, trade_bp=noise)
        trades, quotes = market.thin_trades, market.quotes
        trials = [(trades[trades["trade_date"] <= end], quotes[quotes["trade_date"] == end]) for end in ends(quotes)]
        yield f"simulated, {noise} bp", trials, market.events, {}


def ends(trades):
    days = np.sort(trades["trade_date"].unique())
    return days[np.linspace(len(days) // 2, len(days) - 1, DRAWS).astype(int)]


def thinned(trades):
    for draw, end in enumerate(ends(trades)):
        thin = trades[trades["trade_date"] <= end].groupby("trade_date").sample(2, random_state=draw)
        yield thin, trades[trades["trade_date"] == end].drop(thin.index, errors="ignore")


def prices_of(trades, events, settings):
    priced = read_bonds(*DYNAMIC_CURVES.prepare({"trades": trades, "events": events}, settings), TRADES)
    sound = np.flatnonzero((priced.trades["tenor"] > 0.25) & (priced.trades["problem"] == ""))
    return Prices(priced.flows.take(sound), priced.trades["continuous_yield"].to_numpy()[sound], np.ones(len(sound)))


def error_bp(tests, events, settings):
    errors = []
    for thin, unseen in tests:
        curve = xlcurves.fit_dynamic_curve(thin, events, **settings).table("curves", ",")
        zeros = TableCurve(curve["tenor"].to_numpy(), curve["zero"].to_numpy()).zero(unseen.flows.times)
        errors.append(unseen.yields_at(zeros)[0] - unseen.yields)
    return 1e4 * np.sqrt(np.mean(np.concatenate(errors) ** 2))


def main():
    table = {}
    changes = {"the defaults": {}} | {f"{key} = {value}": {key: value} for key in TRIED for value in TRIED[key]}
    for name, trials, events, fixed in markets():
        tests = [(thin, prices_of(unseen, events, fixed)) for thin, unseen in trials]
        table[name] = {label: error_bp(tests, events, fixed | change) for label, change in changes.items()}
    table = pd.DataFrame(table)
    print("RMSE on unseen bonds, in bp of yield; and its geometric mean ratio to that of the defaults")
    print(table.assign(ratio=np.exp(np.log(table / table.iloc[0]).mean(axis=1))).round(2).to_string())


if __name__ == "__main__":
    main()
