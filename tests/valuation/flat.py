"""Small books on a curve that is flat at 6%."""

import datetime as dt
import math

from xlcurves.jobs.valuation.job import VALUATION

OPENING, TODAY = dt.date(2025, 2, 28), dt.date(2025, 3, 31)
FLAT = [["tenor", "zero"], [1, 0.06], [10, 0.06]]
BOND = {"isin": "B", "currency": "USD", "face": 1e6, "coupon (%)": 6, "frequency": 1, "maturity": "2030-06-15"}
ZERO = BOND | {"coupon (%)": 0, "maturity": "2027-03-31"}
ZERO_PRICE = 100 * math.exp(-0.12)
FLOATER = BOND | {"coupon (%)": 7.5, "frequency": 4, "index": "TERM3M", "margin_bp": 150, "spread_bp": 150}


def valued(*lots, tables=None, **settings):
    return VALUATION.run(
        {"holdings": list(lots), "curve": FLAT, **(tables or {})}, {"valuation_date": TODAY, **settings}
    )


def traded(ages, price=99, **more):
    return {
        "trades": [{"isin": "B", "trade_date": TODAY - dt.timedelta(age), "clean_price": price, **more} for age in ages]
    }


def codes(result, row=0):
    return result.values["code"][row].split()
