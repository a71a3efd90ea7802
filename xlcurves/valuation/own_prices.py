"""A holding whose payments can't be known is worth its own last price, or has no value."""

from dataclasses import replace

import numpy as np

from xlcurves.bonds.flows import CashFlows
from xlcurves.messages.kinds import KindRemarks
from xlcurves.settings import Settings
from xlcurves.valuation.levels import is_active
from xlcurves.valuation.portfolio import NO_CURVE, Portfolio, put
from xlcurves.valuation.settings import LevelSettings


def at_own_prices(portfolio: Portfolio, settings: Settings) -> Portfolio:
    """Its one payment is that price, on the day, so that the re-performance still adds up."""
    table = portfolio.table.copy()
    own = table[table["own_price_serves"] & (table["absent"] == "") & table["last_price"].notna()]
    if own.empty:
        return portfolio
    rows, clean, money = own.index.to_numpy(), own["last_price"], own["outstanding_face"] / 100
    accrued = own["last_accrued"].fillna(0)
    quoted = is_active(own["own_days"], own["last_trade_age"], settings[LevelSettings]) | (own["chosen_level"] == 1)
    figures = {
        **dict.fromkeys(["clean_price", "low_price", "high_price"], clean),
        **dict.fromkeys(["fair_value", "low_value", "high_value"], (clean + accrued) * money),
        **dict.fromkeys(["source", "spread_source", "range_basis"], np.where(quoted, "quote", "own_trade")),
        "accrued": accrued,
        "dirty_price": clean + accrued,
        "clean_value": clean * money,
        "difference_price": clean - own["book_price"],
        "difference_value": (clean - own["book_price"]) * money,
        "carried_price": clean,
        "curve": NO_CURVE,
        "rests_on_curve": False,
        "caution": [
            KindRemarks.VALUED_AT_OWN_PRICE(date=day.date(), why=why)
            for day, why in zip(own["last_trade"], own["problem"], strict=True)
        ],
    }
    put(table, rows, figures)
    now = CashFlows(np.arange(len(rows) + 1), np.zeros(len(rows)), (clean + accrued).to_numpy())
    zero = replace(portfolio.flows, amounts=portfolio.zero).replaced(rows, replace(now, amounts=now.times)).amounts
    return Portfolio(table, portfolio.curves, portfolio.flows.replaced(rows, now), zero)
