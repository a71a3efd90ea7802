"""Each trade's yield, by the conventions that its table shows, with warnings of any that it gainsays."""

from dataclasses import replace

import numpy as np

from xlcurves.inputs.readers.market import TradeBook
from xlcurves.inputs.values.notes import Doubt
from xlcurves.jobs.trades.clean_or_dirty import judge_prices
from xlcurves.jobs.trades.conventions import Trials
from xlcurves.jobs.trades.pricing import PricedTrades, Pricing
from xlcurves.jobs.trades.yield_checks import yield_warnings

__all__ = ["PricedTrades", "price_trades"]


def price_trades(market: TradeBook) -> PricedTrades:
    # An absurd price or yield overflows on its way to being reported as that trade's problem.
    with np.errstate(over="ignore", invalid="ignore", divide="ignore"):
        trials = Trials.of(market)
        is_dirty, notes = judge_prices(market, trials)
        if is_dirty:
            market = market.with_dirty_prices()
            trials = Trials.of(market)
        found = trials.explanation() if trials else None
        pricing = Pricing(market)
        priced = pricing.priced()
        notes += [found] if found else []
        notes += yield_warnings(
            market, priced.trades, pricing.positions, pricing.given_accrued, explained=isinstance(found, Doubt)
        )
    return replace(priced, notes=(*priced.notes, *notes))
