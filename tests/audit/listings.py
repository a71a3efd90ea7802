"""A made-up client's rows. Each is of a 6% yearly bond that is due on 2030-06-15, and its figures are closed forms."""

import datetime as dt
import math

import pandas as pd
from scipy.optimize import brentq

import xlcurves

DAY, OPENING, BOUGHT = dt.date(2025, 3, 31), dt.date(2025, 2, 28), dt.date(2024, 6, 15)
PAYMENTS = [(dt.date(year, 6, 15), 6 + 100 * (year == 2030)) for year in range(2025, 2031)]
TERMS = {
    "currency": "USD",
    "rating": "A",
    "coupon": "6%",
    "frequency": 1,
    "maturity": "2030-06-15",
    "day_count": "ICMA",
}
ZEROS = {"AA": 0.04, "A": 0.06, "BB": 0.11}


def worth(rate, day=DAY):
    """A million of it, at a continuous rate."""
    return 1e4 * sum(amount * math.exp(-rate * (date - day).days / 365) for date, amount in PAYMENTS)


RATE = brentq(lambda rate: worth(rate, BOUGHT) - 950_000, 0, 1, xtol=1e-15)
VALUE, LOW, HIGH = worth(0.06), worth(0.065), worth(0.055)
ACCRUED, COST = 60_000 * (DAY - BOUGHT).days / 365, worth(RATE)
PRICE, INCOME = (VALUE - ACCRUED) / 1e4, COST - 950_000
SOUND = {"book_value": VALUE, "book_accrued": ACCRUED, "book_amortised_cost": COST, "book_income": INCOME}


def row(isin="ALFA", kind="FVTPL", **changes):
    lot = {"face": 1e6, "purchase_date": BOUGHT, "purchase_price": 95, "classification": kind}
    return {"isin": isin, **TERMS, **lot, **SOUND, **changes}


def more(amount, *names):
    return {name: SOUND[name] + amount for name in names}


def at_price(price):
    return {"book_price": price, "book_value": 1e4 * price + ACCRUED}


def times(factor):
    return {name: factor * figure for name, figure in SOUND.items()}


def curves(at_opening=0.0):
    rows = [
        (day, currency, rating, tenor, zero + move)
        for day, move in ((OPENING, at_opening), (DAY, 0))
        for currency in ("USD", "EUR")
        for rating, zero in ZEROS.items()
        for tenor in (1, 10)
    ]
    return pd.DataFrame(rows, columns=["date", "currency", "rating", "tenor", "zero"])


def audit(*rows, **given):
    listing = pd.DataFrame(rows) if isinstance(rows[0], dict) else rows[0]
    return xlcurves.fair_value(listing, valuation_date=DAY, **{"curve": curves()} | given)


def found(result, columns="item kind effect amount"):
    """Each misstatement, with money to the cent."""
    return [tuple(own) for own in result.misstatements[columns.split()].round(2).to_numpy().tolist()]


def cents(amount):
    return round(amount, 2)


def bare(isin="ALFA", kind="FVTPL", **figures):
    """A row with no figures but these."""
    return {name: cell for name, cell in row(isin, kind).items() if name not in SOUND} | figures
