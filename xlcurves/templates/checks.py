"""The self-check's cases. No expected value comes from xlcurves: each is a closed form or another tool's answer."""

import datetime as dt
import math
from collections.abc import Callable, Iterator
from statistics import NormalDist
from typing import Any, NamedTuple

from xlcurves.templates.tables import call
from xlcurves.xlsx.formulas import Formula, lookup, native

# Puts rows on the Inputs sheet, under a label, and gives the range.
Put = Callable[[str, list[list[Any]]], Formula]
CLOSED_FORM = "Closed form"


class Case(NamedTuple):
    what: str
    formula: Formula  # it gives one value
    expected: float | str
    source: str = CLOSED_FORM
    tolerance: float = 1e-9


def _error_type(formula: Formula) -> Formula:
    return native("ERROR.TYPE({0})", {"#VALUE!": 3, "#NUM!": 6, "#N/A": 7}.get, formula)


def _row(formula: Formula, row: int) -> Formula:
    return native("INDEX({0},{1},1)", lambda rows, _: rows[row - 1][0], formula, row)


def _year(formula: Formula) -> Formula:
    return native("YEAR({0})", lambda day: day.year, formula)


def curves(put: Put) -> Iterator[Case]:
    nss = put("NSS parameters", [[0.06, -0.02, 0.01, 0.005, 2, 4]])
    table = put("Zero rates", [["tenor", "zero"], [1, 0.04], [3, 0.05]])
    flat = put("A flat curve", [["tenor", "zero"], [1, 0.05], [10, 0.05]])
    slope, far_slope = 1 - math.exp(-1), 2 * (1 - math.exp(-0.5))
    at_two = 0.06 - 0.02 * slope + 0.01 * (slope - math.exp(-1)) + 0.005 * (far_slope - math.exp(-0.5))
    yield Case("Svensson's formula at 2 years", call("NSS_ZERO", 2, nss), at_two)
    yield Case("At tenor zero, b0 + b1", call("NSS_ZERO", 0, nss), 0.04)
    yield Case("Between two tenors", call("CURVE_ZERO", 2, table), (0.04 + 0.15) / 2 / 2)
    yield Case("A tenor as text; yearly compounding", call("CURVE_ZERO", "12M", table, 1), math.expm1(0.04))
    yield Case("A discount factor", call("CURVE_DISCOUNT", 3, table), math.exp(-0.15))
    yield Case("A forward rate", call("CURVE_FORWARD", 1, 3, table), (0.15 - 0.04) / 2)
    yield Case("The par yield of a flat curve", call("PAR_YIELD", 5, flat, 2), 2 * math.expm1(0.025))


def bonds(put: Put) -> Iterator[Case]:
    day = dt.date
    payments = [[day(2021, 1, 1), 0, 0], [day(2022, 1, 1), 10, 0], [day(2023, 1, 1), 10, 100]]
    events = put("A bond's events", [["date", "interest", "amortization"], *payments])
    yield Case("At 12%, yearly", call("CURVE_YTM", day(2021, 1, 1), 10 / 1.12 + 110 / 1.12**2, events), 0.12)
    yield Case("73 days of a 10% coupon", call("CURVE_ACCRUED", day(2021, 3, 15), events), 2)
    price = call("BOND_PRICE", day(2008, 2, 15), day(2017, 11, 15), 0.0575, 0.065)
    yield Case("A price from a yield", price, 94.63436, "Microsoft's example for PRICE", 1e-5)
    rate = call("BOND_YIELD", day(2008, 2, 15), day(2016, 11, 15), 0.0575, 95.04287)
    yield Case("A yield from a price", rate, 0.065, "Microsoft's example for YIELD", 1e-7)
    accrued = call("BOND_ACCRUED", day(2024, 8, 29), day(2031, 6, 30), 0.0425, 2, 1)
    yield Case("60 days of 184", accrued, 2.125 * 60 / 184)
    made = call("BOND_EVENTS", day(2021, 1, 1), day(2023, 1, 1), 0.1, 2)
    yield Case("A half-yearly coupon", lookup(made, "interest", 2), 5)
    yield Case("A date comes out as a date", _year(lookup(made, "date", 5)), 2023)


def rating_curves(put: Put) -> Iterator[Case]:
    """Bonds at par, whose coupons are therefore their yields: 6% for AAA and 8% for A, at every tenor."""
    today = dt.date(2025, 3, 3)
    rows = [
        [today, f"{rating}{years}", rating, 100, coupon, today.replace(year=2025 + years), 4]
        for rating, coupon in (("AAA", 6), ("A", 8))
        for years in (1, 2, 3, 5, 7, 10)
    ]
    trades = put("Trades", [["trade_date", "isin", "rating", "clean_price", "coupon", "maturity", "frequency"], *rows])
    settings = put("Settings", [["name", "value"], ["min_trades", 1], ["max_tenor", None]])
    par = call("FIT_RATING_CURVES", trades, None, settings, "par")
    yield Case("A flat market gives a flat curve", lookup(par, "A", 20), 0.08, tolerance=2e-4)
    fitted = call("FIT_RATING_CURVES", trades, None, settings)
    one = call("FIT_RATING_CURVES", trades, None, settings, "curves", "A")
    no = native("IF({0},1,0)", int, lookup(one, "floored", 20))
    yield Case("A flag that is off reads as false", no, 0, "The manual")
    tested = call("VALIDATE_CURVES", trades, None, settings, "trades")
    yield Case("A par bond yields its coupon", lookup(tested, "nominal_yield", 1), 0.06, tolerance=2e-4)
    nearest = call("NEAREST_TRADES", 4.9, call("FIT_RATING_CURVES", trades, None, settings, "trades"), "AAA", 1)
    yield Case("The bond nearest to 4.9 years", lookup(nearest, "isin"), "AAA5")
    vector = call("PRICE_VECTOR", trades, None, today)
    yield Case("A bond that traded at par today", lookup(vector, "clean_price"), 100)
    yield Case("A fit's table is a curve", call("PAR_YIELD", 5, fitted, 4, "AAA"), 0.06, tolerance=2e-4)


def valuation(put: Put) -> Iterator[Case]:
    """A two-year bond that pays 10 a year, on a flat curve of 5%."""
    today, first, last = (dt.date(year, 1, 1) for year in (2021, 2022, 2023))
    payments = [["X", today, 0, 0], ["X", first, 10, 0], ["X", last, 10, 100]]
    events = put("Events to value", [["isin", "date", "interest", "amortization"], *payments])
    flat = put("A flat curve of 5%", [["tenor", "zero"], [1, 0.05], [10, 0.05]])
    holdings = put("Holdings", [["isin", "face"], ["X", 1000]])

    def worth(rate: float) -> float:
        return 10 * math.exp(-rate) + 110 * math.exp(-2 * rate)

    yield Case("With a spread of 1%", call("CURVE_PRICE", today, events, flat, None, 0.01), worth(0.06))
    yield Case("The spread in a price at 7%", call("CURVE_ZSPREAD", today, worth(0.07), events, flat), 0.02)
    duration = 2 - 10 * math.exp(-0.05) / worth(0.05)
    yield Case("Macaulay duration", lookup(call("CURVE_RISK", today, events, flat), "value"), duration)
    dates, amounts = put("Dates of payments", [[first, last]]), put("Their amounts", [[10, 110]])
    yield Case("Two payments", call("CURVE_PV", today, dates, amounts, flat), worth(0.05))
    schedule = call("AMORTISED_COST", today, 10 / 1.12 + 110 / 1.12**2, events)
    yield Case("Bought at 12%, a year on", lookup(schedule, "carrying_amount", 2), 110 / 1.12)
    values = call("FAIR_VALUE", holdings, events, flat, today)
    yield Case("A holding of 1,000", lookup(values, "fair_value"), 10 * worth(0.05))
    yield Case("A yearly coupon at par", call("NEW_ISSUE_COUPON", 3, flat, 1), math.expm1(0.05))
    halves = call("NEW_ISSUE_SCHEDULE", today, 2, 0.1, 1, "equal")
    yield Case("Half the principal, and 10%", lookup(halves, "payment", 2), 60)


def other_kinds(put: Put) -> Iterator[Case]:
    """Each on a flat curve of 5%."""
    today, first, last = (dt.date(year, 1, 1) for year in (2021, 2022, 2023))
    flat = put("A flat curve for other kinds", [["tenor", "zero"], [1, 0.05], [10, 0.05]])
    terms = ["isin", "face", "coupon", "maturity", "frequency"]
    above_par = put("A bond redeemed at 110", [[*terms, "redemption"], ["R", 100, 0.1, first, 1, 110]])
    yield Case("A coupon of 10, and 110 back", call("CURVE_YTM", today, 100, above_par), 0.2)
    sinking = put("A sinking bond", [[*terms, "repayment"], ["S", 100, 0.1, last, 1, "equal"]])
    yield Case(
        "Half repaid each year", call("CURVE_PRICE", today, sinking, flat), 60 * math.exp(-0.05) + 55 * math.exp(-0.1)
    )
    called = put("A callable bond", [[*terms, "call_date", "call_price"], ["C", 100, 0.1, last, 1, first, 100]])
    yield Case("The yield to its call", call("CURVE_YTW", today, 110 / 1.04, called), 0.04)
    yield Case("Its spread at 7%", call("CURVE_OAS", today, 110 * math.exp(-0.07), called, flat), 0.02)
    # The call is an option on the last payment, whose price in a year is lognormal.
    deviation, last_payment, strike = 0.05, 110 * math.exp(-0.1), 100 * math.exp(-0.05)
    above = math.log(last_payment / strike) / deviation + deviation / 2
    option = last_payment * NormalDist().cdf(above) - strike * NormalDist().cdf(above - deviation)
    price = call("CURVE_PRICE", today, called, flat, None, None, None, 0.05, 0)
    yield Case("Its price at 500 bp of volatility", price, 10 * math.exp(-0.05) + last_payment - option, tolerance=1e-3)
    floater = put("A floater", [["maturity", "frequency", "index", "margin"], [last, 4, "BANK", 0.01]])
    yield Case("At its own margin, par", call("FLOATER_PRICE", today, floater, flat, 0.01), 100)
    yield Case("At par, its own margin", call("FLOATER_MARGIN", today, 100, floater, flat), 0.01)
    prices = put("A price index", [["date", "value"], [dt.date(2020, 10, 1), 120], [dt.date(2020, 11, 1), 123.1]])
    yield Case("Ten days of 31 to the next level", call("INDEX_RATIO", dt.date(2021, 1, 11), 100, prices), 1.21)
    indexed = put("An indexed holding", [[*terms, "base_index"], ["I", 100, 0.02, first, 1, 100]])
    values = call("FAIR_VALUE", indexed, None, flat, today, *[None] * 10, prices)
    yield Case("Its value in money", lookup(values, "fair_value"), 1.2 * 102 * math.exp(-0.05))


def government(put: Put) -> Iterator[Case]:
    """Bonds with one payment, priced at a continuous 6% on one day and 7% on the next."""
    days = {dt.date(2025, 3, 3): 0.06, dt.date(2025, 3, 4): 0.07}
    rows = [
        [day, f"Z{years}", 100 * math.exp(-rate * years), 0, day + dt.timedelta(365 * years)]
        for day, rate in days.items()
        for years in (1, 2, 3, 5, 7, 10, 15)
    ]
    headers = ["trade_date", "isin", "clean_price", "coupon", "maturity"]
    both, first = put("Two days of prices", [headers, *rows]), put("One day of prices", [headers, *rows[:7]])
    daily = call("FIT_CURVE", both)
    yield Case("The later day's curve", call("CURVE_ZERO", 4, daily), 0.07, tolerance=1e-6)
    yield Case(
        "A window of one flat day", call("CURVE_ZERO", 4, call("FIT_DYNAMIC_CURVE", first)), 0.06, tolerance=1e-6
    )
    risk_free = put("A risk-free curve of 5%", [["tenor", "zero"], [1, 0.05], [15, 0.05]])
    spread = lookup(call("FIT_SPREAD_CURVE", first, None, risk_free), "spread", 8)
    yield Case("The spread, compounded yearly", spread, math.exp(0.06) - math.exp(0.05), tolerance=1e-7)
    yield Case("The mean of two days", lookup(call("CURVE_STATS", daily), "mean_rate"), 0.065, tolerance=1e-6)
    yield Case("Seven bonds on two days", lookup(call("MARKET_STATS", both), "trades"), 14)


def plumbing(put: Put) -> Iterator[Case]:
    """What the add-in, rather than the mathematics, could get wrong."""
    tenors = put("Tenors", [[1], ["soon"], [2]])
    column = put("NS parameters, as a column", [[0.05], [0], [0], [2]])
    blank = put("A blank cell", [[None]])
    by_rule = "The manual"
    discounts = call("CURVE_DISCOUNT", tenors, column)
    yield Case("A range gives an answer for each cell", _row(discounts, 3), math.exp(-0.1))
    yield Case("A bad cell among them is #VALUE!", _error_type(_row(discounts, 2)), 3, by_rule)
    backwards = call("CURVE_FORWARD", [[2], [3]], 1, column)
    yield Case("An impossible input is #NUM!", _error_type(_row(backwards, 1)), 6, by_rule)
    yield Case("A blank cell is an argument left out", call("NSS_ZERO", 1, column, blank), 0.05)
    names = put("Text with accents", [["name", "town"], ["first", "Asunción"]])
    yield Case("Text comes back unchanged", _row(call("CURVE_TABLE", names, "town", 2), 1), "Asunción", by_rule)
    found = call("CURVE_INSPECT", put("A table to inspect", [["A title", None], ["tenor", "zero"], [1, 0.04]]))
    yield Case("The header is found under its title", lookup(found, "finding", 2), "2", by_rule)
    yield Case("The list of errors has its header", _row(call("CURVE_ERRORS"), 1), "function", by_rule)


GROUPS: list[Callable[[Put], Iterator[Case]]] = [
    curves,
    bonds,
    rating_curves,
    valuation,
    other_kinds,
    government,
    plumbing,
]
