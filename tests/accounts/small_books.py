"""Small made-up tables. ALFA and BETA are 6% yearly bonds that are due on 2030-06-15, and the curves are flat."""

import pandas as pd

import xlcurves

DEAL = ["trade_date", "isin", "face", "clean_price", "classification"]
BONDS = [
    ["isin", "currency", "rating", "coupon", "frequency", "maturity", "day_count"],
    ["ALFA", "USD", "A", "6%", 1, "2030-06-15", "act/365"],
    ["BETA", "EUR", "A", "6%", 1, "2030-06-15", "act/365"],
]


def flat(**zero_by_rating):
    rows = [
        (day, currency, rating, tenor, zero)
        for day in pd.date_range("2024-12-31", "2025-12-31", freq="ME")
        for currency in ("USD", "EUR")
        for rating, zero in zero_by_rating.items()
        for tenor in (1, 10)
    ]
    return pd.DataFrame(rows, columns=["date", "currency", "rating", "tenor", "zero"])


def dealt(*deals, columns=(), opening="2025-02-28", closing="2025-03-31", **more):
    header = [*DEAL, *columns]
    rows = [[*row, *[None] * (len(header) - len(row))] for row in deals]
    given = {"deals": [header, *rows], "bonds": BONDS, "curve": flat(A=0.06, BB=0.11), "opening_date": opening}
    return xlcurves.fair_value(valuation_date=closing, **given | more)


def booked(journal, account, **where):
    """An account's debits less its credits."""
    rows = journal[journal["account"] == account]
    for name, value in where.items():
        rows = rows[rows[name] == value]
    return round(rows["debit"].sum() - rows["credit"].sum(), 2)
