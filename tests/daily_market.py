"""A simulated market whose true yields are known on every day. Its bonds pay once, so a price is a closed form."""

import functools
from typing import NamedTuple

import numpy as np
import pandas as pd

DAYS = pd.bdate_range(end="2025-06-30", periods=40)
TODAY = DAYS[-1]
# Each class's labels, and its spread over the government.
CLASSES = {
    "GOV": ({"issuer": "Ministry of Finance", "sector": "Government"}, 0),
    "AA": ({"rating": "AA"}, 0.01),
    "BB": ({"rating": "BB"}, 0.04),
    "NR": ({}, 0.025),
    "DEP": ({"rating": "AA", "instrument": "CDA"}, -0.005),
}
NOISE = 0.0010


class DailyMarket(NamedTuple):
    truth: pd.DataFrame  # each bond on each day, with its continuous `rate`
    trades: pd.DataFrame

    def quotes(self, noise, source="Vendor", seed=0):
        errors = np.random.default_rng(seed).normal(0, noise, len(self.truth))
        found = priced(self.truth, errors)[["trade_date", "isin", "clean_price"]]
        return found.rename(columns={"trade_date": "date"}).assign(source=source)

    def misses_bp(self, prices, column="estimate_yield"):
        truth = self.truth[self.truth["trade_date"] == TODAY].set_index("isin")["rate"]
        return 1e4 * (np.log1p(prices.set_index("isin")[column]) - truth).dropna()


def priced(rows, errors=0):
    years = (rows["maturity"] - rows["trade_date"]).dt.days / 365
    return rows.assign(clean_price=100 * np.exp(-(rows["rate"] + errors) * years)).drop(columns="rate")


@functools.cache
def daily_market(classes=("AA", "BB"), bonds=12, chance=0.3, currency="USD", move=0.0004):
    """Each of a class's bonds trades on a day by `chance`. The whole market walks by `move` a day."""
    random = np.random.default_rng(len(classes) + bonds)
    level, rows = 0.05 + np.cumsum(random.normal(0, move, len(DAYS))), []
    for name in classes:
        labels, spread = CLASSES[name]
        for number in range(bonds):
            years, is_own = 2 + number * 8 / bonds, name != "GOV"
            own = is_own * (random.normal(0, 0.002) + np.cumsum(random.normal(0, 0.0002, len(DAYS))))
            terms = {"isin": f"{currency}{name}{number:02}", "issuer": f"Simulated {name} {number // 2}"}
            terms |= {"currency": currency, "coupon": 0, "maturity": TODAY + pd.Timedelta(days=round(365 * years))}
            rate = level + 0.001 * years + spread + own
            rows.append(pd.DataFrame({"trade_date": DAYS, **terms, **labels, "rate": rate}))
    truth = pd.concat(rows, ignore_index=True)
    is_government = truth["isin"].str.contains("GOV")
    errors = random.normal(0, np.where(is_government, NOISE / 10, NOISE))
    is_traded = (random.random(len(truth)) < np.where(is_government, 0.9, chance)) | (truth["trade_date"] == DAYS[0])
    return DailyMarket(truth, priced(truth, errors)[is_traded].assign(volume=1e6).reset_index(drop=True))
