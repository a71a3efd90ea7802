"""Seeded deals in every kind of bond over half a year, with sales, calls, defaults and two currencies. Made up."""

import datetime as dt
import functools

import numpy as np
import pandas as pd

import xlcurves
from tests import mixed_books

MONTH_ENDS = [day.date() for day in pd.date_range("2024-09-30", mixed_books.CLOSING, freq="ME")]
FIRST, LAST = MONTH_ENDS[0], MONTH_ENDS[-1]
BALANCE_SHEET = ["investment", "allowance", "payable", "oci"]
PROFIT = ["interest_income", "fair_value_gain", "realised_gain", "impairment", "exchange_gain"]
_OF_A_LOT = "face book_price purchase_date purchase_price fees classification sale_date sale_price rating recovery"


def _day(random, first, last):
    return first + dt.timedelta(int(random.integers((last - first).days + 1)))


def _ratings(random, bonds):
    """Each bond has its rating. Five are downgraded, and six default, of which two come out of it again."""
    rows = [(dt.date(2024, 1, 1), isin, random.choice(["AA", "A"]), None) for isin in bonds["isin"]]
    chosen = random.permutation(bonds["isin"])
    rows += [(_day(random, FIRST, LAST), isin, "BB", None) for isin in chosen[:5]]
    failed = {isin: _day(random, FIRST, dt.date(2025, 1, 20)) for isin in chosen[5:11]}
    rows += [(day, isin, "D", 40) for isin, day in failed.items()]
    rows += [
        (failed[isin] + dt.timedelta(50), isin, "BB", None)
        for isin in chosen[5:7]
        if "repaid" not in isin and isin != "maturing"
    ]
    rows += [(failed[isin] + dt.timedelta(35), isin, "D", 30) for isin in chosen[7:9]]
    return pd.DataFrame(rows, columns=["date", "isin", "rating", "recovery"]), failed


def _deals(random, bonds, failed, sell_all):
    rows = []
    for isin in bonds["isin"]:
        held, days = 0, sorted({_day(random, FIRST + dt.timedelta(1), dt.date(2025, 3, 5)) for _ in range(5)})
        # Some are dealt on a month's last day, and so are unsettled at its end.
        days = sorted({*days, random.choice(MONTH_ENDS[1:-1])})
        for day in days:
            price = random.uniform(25, 45) if day >= failed.get(isin, LAST) else random.uniform(95, 105)
            deal = {"trade_date": day, "settlement_date": day + dt.timedelta(3), "isin": isin, "fees": 150.0}
            if held and random.random() < 0.4:
                face, side = round(held * random.choice([0.25, 0.6, 1]), 2), random.choice(["sell", "sell", "call"])
                held -= face
            else:
                face, side = random.choice([1e6, 2.5e5]), "buy"
                held, deal["classification"] = held + face, random.choice(["AC", "FVOCI", "FVTPL"])
            rows.append(deal | {"side": side, "face": face, "clean_price": round(price, 3)})
        if isin in failed:
            rows.append(
                {"trade_date": failed[isin] + dt.timedelta(20), "isin": isin, "side": "receipt", "amount": 9000}
            )
        if sell_all and held > 0.005:
            rows.append({"trade_date": dt.date(2025, 3, 14), "isin": isin, "side": "call", "clean_price": 77})
    return pd.DataFrame(rows)


def _market():
    rows = [
        (day, currency, rating, tenor, 0.045 + 0.002 * np.sin(month) + step + 0.003 * np.sqrt(tenor))
        for month, day in enumerate(MONTH_ENDS)
        for currency in ("USD", "EUR", "USD-CPI", "USD-IPCA")
        for rating, step in (("AA", 0), ("A", 0.008), ("BB", 0.04))
        for tenor in (0.25, 1, 3, 10, 30)
    ]
    days = pd.bdate_range(FIRST, LAST)
    return {
        "curve": pd.DataFrame(rows, columns=["period", "currency", "rating", "tenor", "zero"]),
        "indexes": mixed_books.market()["indexes"],
        "exchange_rates": pd.DataFrame(
            {"date": days, "currency": "EUR", "rate": 1.08 + 0.03 * np.sin(np.arange(len(days)) / 15)}
        ),
        "default_rates": [
            ["rating", 1, 3, 10],
            ["AA", 0.0002, 0.001, 0.008],
            ["A", 0.0006, 0.003, 0.016],
            ["BB", 0.007, 0.04, 0.13],
        ],
    }


@functools.cache
def tables(seed, sell_all=False):
    """From seed 4 there are bonds of local conventions too."""
    random, bonds = np.random.default_rng(seed), mixed_books.holdings(seed)
    bonds = bonds.drop(columns=[*_OF_A_LOT.split(), "spread_bp"], errors="ignore")
    bonds = bonds[~bonds["isin"].str.contains("default|startless")]
    ratings, failed = _ratings(random, bonds)
    return {"bonds": bonds, "ratings": ratings, "deals": _deals(random, bonds, failed, sell_all), **_market()}


def valued(given, opening, closing, **more):
    return xlcurves.fair_value(
        **given | {"valuation_date": closing, "opening_date": opening, "reporting_currency": "USD"} | more
    )


def net(journal, *by):
    """Debits less credits, by account."""
    return (journal["debit"] - journal["credit"]).groupby([journal[name] for name in (*by, "account")]).sum().round(2)
