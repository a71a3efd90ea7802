"""Seeded inputs that are as awkward as real ones. All is made up, and none has a figure that was since corrected."""

import datetime as dt
import random

import numpy as np
import pandas as pd

from tests.mixed_books import CLOSING, EXCHANGE, OPENING, market


def _ago(days):
    return CLOSING - dt.timedelta(days)


def _bond(number, pick):
    year = pick([2026, 2027, 2029, 2031, 2038])
    maturity = pick([dt.date(year, pick([3, 9]), pick([5, 15, 28]))] * 6 + [_ago(pick([-40, 12, 31, 60]))])
    bond = {
        "isin": f"B{number}",
        "issuer": pick(["North", "South", "East", "West"]),
        "currency": pick(["USD", "USD", "EUR"]),
        "rating": pick(["A", "A", "A", "AA", "AA", "BBB", "D", ""]),
        "coupon (%)": pick([3, 5.5, 7, 9]),
        "frequency": pick([1, 2, 4]),
        "day_count": "act/365",
        "issue_date": maturity.replace(year=2021),
        "maturity": maturity,
    }
    if maturity < dt.date(2027, 1, 1):
        return bond
    floating = {"coupon (%)": None, "frequency": 4, "index": "TERM3M", "margin_bp": pick([100, 150])}
    kinds = [
        {"call_date": maturity.replace(year=2026), "call_price": 100},
        {"put_date": maturity.replace(year=2026), "put_price": 100},
        {"type": pick(["Step-up", "Callable", "Puttable"])},
        {"index": "CPI", "base_index": 95, "currency": "USD"},
        {"repayment": "equal"},
        floating,
        floating,
    ]
    return bond | pick([{}] * 6 + kinds)


def _trades_of(bond, pick, noise):
    level = 35 if bond["rating"] == "D" else 99 + 3 * noise(0, 1)
    ages = pick(
        [[], [], [0], [3], [4], [30], [31], [2, 9, 35, 70], [12, 40, 41, 150], range(0, 48, 3), range(1, 28, 3)]
    )
    for age in (age for age in ages if (bond["maturity"] - _ago(age)).days > 60):
        rating = pick([bond["rating"]] * 12 + ["BBB", "AA"])
        yield bond | {"trade_date": _ago(age), "clean_price": round(level + noise(0, 0.3), 3), "rating": rating}


def _lot_of(bond, pick):
    lot = bond | {
        "face": pick([1e6, 1e6, 2.5e5, -3e5]),
        "book_price": pick([None, 96, 98.9, 99.3, 103]),
        "spread_bp": pick([None] * 5 + [25, 150, 1200]),
        "level": pick([None] * 9 + [1, 3, "x"]),
        "outstanding_face": None,
        "recovery": pick([None, 40, 40]),
        "currency": pick([bond["currency"]] * 9 + [""]),
        "purchase_date": _ago(pick([400, 200, 200, 70, 31, 10, -3])),
        "purchase_price": pick([97, 98.5, 101, 102, None]),
        "classification": pick(["AC", "AC", "FVOCI", "FVOCI", "FVTPL", ""]),
        "fees": pick([None, 500]),
        "loss_allowance": pick([None, 1000]),
    }
    sale = {"sale_date": _ago(pick([5, 0, 31, 45, -10])), "sale_price": pick([100.5, 100.5, None])}
    return lot | pick([{}] * 6 + [sale, sale, {"outstanding_face": lot["face"] * pick([0.5, 1.2])}])


def _fitted(curves, pick):
    """The curves as a fit gives them, with bands and flags; and its issuers, bonds and errors."""
    years = curves["tenor"]
    curves = curves.assign(
        low=curves["zero"] - 0.001 * years**0.5, high=curves["zero"] + 0.002, extrapolated=years > 10
    )
    curves = curves.assign(floored=(years == 1) & (curves["rating"] == "A"), borrowed=curves["currency"] == "EUR")
    curves = curves.assign(
        as_of=[day - dt.timedelta(50 * (name == "EUR")) for day, name in curves[["period", "currency"]].to_numpy()]
    )
    ranges = {"bond_range_bp": 20 + years, "issuer_range_bp": 35 - years, "message": np.where(years == 3, "Weak.", "")}
    interval = {"spread_bp": [30, -12], "low_bp": [10, -30], "high_bp": [55, 5]}
    effects = [
        {"period": CLOSING, "currency": "USD", "rating": "A", "isin": f"B{number}", "spread_bp": pick([-20, 45])}
        | {"low_bp": -60, "high_bp": 70, "move_bp": 6}
        for number in range(0, 40, 2)
    ]
    errors = {"test": "held-out bonds", "currency": "USD", "rating": "AA", "bonds": 50}
    return {
        "curve": curves.assign(**ranges),
        "issuers": pd.DataFrame({"issuer": ["North", "South"], **interval}),
        "bond_effects": pd.DataFrame(effects),
        "errors": pd.DataFrame([{"method": "pooled", "p90_bp": 33, **errors}]),
    }


def book(seed):
    """The tables and the settings of a month end. Seeds differ in their curves and their source of prices."""
    chance = random.Random(seed)
    pick, bonds = chance.choice, [_bond(number, chance.choice) for number in range(40)]
    trades = [trade for bond in bonds for trade in _trades_of(bond, pick, chance.gauss)]
    tables = market() | {"holdings": pd.DataFrame([_lot_of(bond, pick) for bond in bonds + bonds[:4]])}
    tables |= _fitted(tables["curve"], pick) if seed % 2 else {"risk_free": None}
    settings = {"valuation_date": CLOSING, "opening_date": OPENING, "min_held_out": 3, "materiality": 2e7, **EXCHANGE}
    settings |= {"price_source": "curve", "price_basis": "original"} if seed == 3 else {}
    return tables | {"trades": pd.DataFrame(trades)}, settings


def signed(seed):
    """Opening values that the holdings no longer match in full."""
    chance, lots = random.Random(seed), book(seed)[0]["holdings"]
    rows = [
        {
            "isin": isin,
            "currency": currency or "USD",
            "face": face,
            "dirty_price": 100 + at % 5,
            "level": chance.choice([1, 2, 3]),
        }
        for at, (isin, currency, face) in enumerate(lots[["isin", "currency", "face"]].to_numpy()[3:])
    ]
    values = pd.DataFrame([*rows, {"isin": "GONE", "currency": "usd", "face": 7e5, "dirty_price": 99, "level": 3}])
    values = values.assign(fair_value=values["face"] * values["dirty_price"] / 100, curve="Signed")
    return {
        "opening": values,
        "opening_curves": pd.DataFrame({"curve": "Signed", "tenor": [1, 9], "zero": [0.05, 0.06]}),
    }


def by_events(count=500):
    """Trades, and events that are irregular, begin late, or lack a row or an amount."""
    pick, trades, events = random.Random(1).choice, [], []
    for number in range(count):
        first = pd.Timestamp(pick(["2025-01-31", "2025-04-30", "2025-06-15", "2025-08-30", "2026-03-31", "2026-04-08"]))
        step = pick(
            [pd.DateOffset(months=pick([1, 3, 4, 6, 12, 24])), pd.DateOffset(days=pick([28, 91, 180, 182, 130]))]
        )
        dates = [first + step * period for period in range(pick([1, 1, 2, 3, 6]))]
        dates = [day + pd.offsets.MonthEnd(0) for day in dates] if pick([first.is_month_end, False]) else dates
        interest = [pick([2, 2, 2, 1, 2.5, 3, 4])] + [pick([2] * 14 + [None]) for _ in dates[1:]]
        repaid = [pick([0] * 5 + [10]) for _ in dates[1:]]
        rows = [list(row) for row in zip(dates, interest, [*repaid, pick([100 - sum(repaid)] * 20 + [0])], strict=True)]
        days_before = pick([-1, 0, 30, 91, 95, 135, 182, 189, 190, 270, 365, 372, 373, 700])
        issue = first - pd.Timedelta(days=days_before)
        rows += pick(
            [[], [], [[issue, 0, 0]], [[dates[-1] - pd.Timedelta(days=pick([6, 10, 45])), None, pick([None, 0])]]]
        )
        events += [[f"E{number}", *row] for row in rows]
        stated = {"issue_date": pick([None, issue]), "frequency": pick([None, None, None, 0, 0.5, 2, 4])}
        stated |= {"coupon (%)": pick([None, 4, 8]), "ex_days": pick([0, 0, 7])}
        trades.append(
            {"isin": f"E{number}", "trade_date": pick([CLOSING, dt.date(2025, 4, 25)]), "clean_price": 99.5, **stated}
        )
    return pd.DataFrame(trades), pd.DataFrame(events, columns=["isin", "date", "interest", "amortization"])


def by_terms(count=500):
    """Trades of bonds with every day count, with dates at months' ends and in leap years, and with odd periods."""
    pick, trades = random.Random(2).choice, []
    day_counts = ["act/act", "act/365", "act/360", "30/360", "30e/360", "act/365l", "bus/252"]
    for number in range(count):
        maturity = pd.Timestamp(
            pick(["2028-02-29", "2027-02-28", "2028-08-31", "2028-08-30", "2029-04-30", "2024-12-15"])
        )
        issue = pd.Timestamp(pick(["2023-02-28", "2023-08-28", "2023-08-31", "2023-12-15", "2024-01-10"]))
        unusual = [
            {"first_coupon": issue + pd.DateOffset(months=pick([0, 4, 6, 9]))},
            {"last_coupon": maturity - pd.DateOffset(months=pick([2, 8]))},
            {"repayment": pick(["equal", "annuity"]), "first_repayment": pick([None, pd.Timestamp("2026-03-03")])},
            {"step_dates": pick(["2024-03-03", "2026-01-01"]), "step_coupons": "9%"},
            {"amortization_dates": pick(["2024-06-03", "2024-09-03", "2026-05-20"]), "amortizations": "30"},
            {"call_date": pick(["2024-08-31", "2024-11-11", "2026-09-05"]), "call_price": 99},
        ]
        terms = {"maturity": maturity, "issue_date": pick([issue, issue, None]), "day_count": pick(day_counts)}
        terms |= {"coupon (%)": 6, "frequency": pick([0, 1, 2, 2, 4, 12]), "redemption": pick([100, 100, 103])}
        terms |= {"payment_roll": pick(["none", "following", "modified following"]), "ex_days": pick([0, 0, 7])}
        day = pick(["2024-01-31", "2024-02-23", "2024-02-29", "2024-03-31", "2024-08-30"])
        trades.append({"isin": f"T{number}", "trade_date": day, "clean_price": 101, **terms, **pick([{}, *unusual])})
    return pd.DataFrame(trades)
