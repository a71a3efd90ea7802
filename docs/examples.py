"""A worked example of every sheet function, on a few made-up tables. docs/generate.py calculates them."""

import datetime as dt
import re

from xlcurves.udfs.registry import FUNCTIONS

DAY = dt.date
_YIELDS = {
    "AA": {1: 0.060, 2: 0.063, 3: 0.065, 5: 0.068, 7: 0.070, 10: 0.071},
    "A": {1: 0.072, 2: 0.076, 3: 0.079, 5: 0.083, 7: 0.086, 10: 0.088},
}

# Each table's name, what it is, and its rows.
TABLES = {
    "Zeros": ("a zero curve", [["tenor", "zero"], [1, 0.04], [3, 0.05], [10, 0.06]]),
    "Svensson": ("the parameters b0, b1, b2, b3, l1 and l2, in a row", [[0.06, -0.02, 0.01, 0.005, 2, 4]]),
    "Events": (
        "a bond that pays 8% a year and is repaid in two halves; its issuer may call it at 100 after a year",
        [
            ["isin", "date", "interest", "amortization", "call"],
            ["ACME27", DAY(2025, 1, 1), 0, 0, None],
            ["ACME27", DAY(2026, 1, 1), 8, 50, 100],
            ["ACME27", DAY(2027, 1, 1), 4, 50, None],
        ],
    ),
    "Holdings": ("what you hold of it", [["isin", "face", "book_price"], ["ACME27", 1_000_000, 101]]),
    "Floater": (
        "a bond that pays an index plus 1%",
        [["maturity", "frequency", "day_count", "index", "margin"], [DAY(2028, 1, 1), 4, "act/360", "SOFR", 0.01]],
    ),
    "Prices": ("a price index", [["date", "value"], [DAY(2025, 1, 1), 120], [DAY(2025, 2, 1), 123.1]]),
    "Owed": ("two payments", [[DAY(2026, 1, 1), 500], [DAY(2028, 1, 1), 500]]),
    "Trades": (
        "one day's trades of twelve bonds, all at par",
        [
            ["trade_date", "isin", "rating", "clean_price", "coupon", "maturity", "frequency"],
            *(
                [DAY(2025, 1, 1), f"{rating}{25 + years}", rating, 100, rate, DAY(2025 + years, 1, 1), 4]
                for rating, curve in _YIELDS.items()
                for years, rate in curve.items()
            ),
        ],
    ),
    "Settings": ("so that one trade is enough at each tenor", [["name", "value"], ["min_trades", 1]]),
}
_NEW_YEAR, _MID_YEAR = "DATE(2025,1,1)", "DATE(2025,7,1)"

# Each function's question, and the formula that answers it.
EXAMPLES = {
    "AMORTISED_COST": ("The bond, bought at 98", f"AMORTISED_COST({_NEW_YEAR}, 98, Events)"),
    "BOND_ACCRUED": ("Three months of a 6% coupon", "BOND_ACCRUED(DATE(2025,4,1), DATE(2030,1,1), 0.06)"),
    "BOND_EVENTS": ("A year's bond at 6%, paid half-yearly", f"BOND_EVENTS({_NEW_YEAR}, DATE(2026,1,1), 0.06, 2)"),
    "BOND_PRICE": ("A 6% bond at a yield of 7%", f"BOND_PRICE({_NEW_YEAR}, DATE(2030,1,1), 0.06, 0.07)"),
    "BOND_YIELD": ("A 6% bond at a price of 95", f"BOND_YIELD({_NEW_YEAR}, DATE(2030,1,1), 0.06, 95)"),
    "CURVE_ACCRUED": ("Half a year into the first coupon", f"CURVE_ACCRUED({_MID_YEAR}, Events)"),
    "CURVE_DISCOUNT": ("What 1 in 18 months is worth today", 'CURVE_DISCOUNT("18M", Zeros)'),
    "CURVE_ERRORS": ('Once a cell holds `=CURVE_ZERO("soon", Zeros)`', "CURVE_ERRORS()"),
    "CURVE_FORWARD": ("The rate from year 1 to year 3", "CURVE_FORWARD(1, 3, Zeros)"),
    "CURVE_INSPECT": ("How the trades are read", "CURVE_INSPECT(Trades)"),
    "CURVE_OAS": ("The bond's spread at 101, with its call", f"CURVE_OAS({_NEW_YEAR}, 101, Events, Zeros, , 0.01)"),
    "CURVE_PRICE": ("The bond at 150 bp over the curve", f"CURVE_PRICE({_NEW_YEAR}, Events, Zeros, , 0.015)"),
    "CURVE_PV": ("The two payments", f"CURVE_PV({_NEW_YEAR}, INDEX(Owed,0,1), INDEX(Owed,0,2), Zeros)"),
    "CURVE_RISK": ("The bond's durations", f"CURVE_RISK({_NEW_YEAR}, Events, Zeros)"),
    "CURVE_STATS": (
        "The fitted AA curve, by tenor",
        'CURVE_STATS(FIT_RATING_CURVES(Trades, , Settings), "history", "AA")',
    ),
    "CURVE_TABLE": ("One column of a table, in four rows", 'CURVE_TABLE(Zeros, "zero", 4)'),
    "CURVE_YTM": ("The bond's yield at 101", f"CURVE_YTM({_NEW_YEAR}, 101, Events)"),
    "CURVE_YTW": ("The same, if it may be called", f"CURVE_YTW({_NEW_YEAR}, 101, Events)"),
    "CURVE_ZERO": ("The two-year rate, compounded yearly", "CURVE_ZERO(2, Zeros, 1)"),
    "CURVE_ZSPREAD": ("The bond's spread at 101", f"CURVE_ZSPREAD({_NEW_YEAR}, 101, Events, Zeros)"),
    "FAIR_VALUE": ("The holding, on the curve", f"FAIR_VALUE(Holdings, Events, Zeros, {_MID_YEAR})"),
    "FIT_CURVE": ("One curve through all the trades", "FIT_CURVE(Trades)"),
    "FIT_DYNAMIC_CURVE": ("The same, by the method for few trades", "FIT_DYNAMIC_CURVE(Trades)"),
    "FIT_RATING_CURVES": ("Each rating's par yields", 'FIT_RATING_CURVES(Trades, , Settings, "par")'),
    "FIT_SPREAD_CURVE": ("The bonds' spread over the curve", 'FIT_SPREAD_CURVE(Trades, , Zeros, , "averages")'),
    "FLOATER_MARGIN": ("Its discount margin at 99", f"FLOATER_MARGIN({_NEW_YEAR}, 99, Floater, Zeros)"),
    "FLOATER_PRICE": ("Its price when buyers want 150 bp", f"FLOATER_PRICE({_NEW_YEAR}, Floater, Zeros, 0.015)"),
    "INDEX_RATIO": ("Halfway through April, three months on", "INDEX_RATIO(DATE(2025,4,16), 100, Prices)"),
    "MARKET_STATS": ("Trades by rating and remaining life", 'MARKET_STATS(Trades, , "heat_map")'),
    "NEAREST_TRADES": (
        "The two A bonds nearest to six years",
        'NEAREST_TRADES(6, FIT_RATING_CURVES(Trades, , Settings, "trades"), "A", 2)',
    ),
    "NEW_ISSUE_COUPON": ("Five years, quarterly, at par, 150 bp over", "NEW_ISSUE_COUPON(5, Zeros, 4, 100, 0.015)"),
    "NEW_ISSUE_SCHEDULE": ("Two years at 8%, in equal parts", f'NEW_ISSUE_SCHEDULE({_NEW_YEAR}, 2, 0.08, 1, "equal")'),
    "NSS_ZERO": ("The five-year zero rate", "NSS_ZERO(5, Svensson)"),
    "PAR_YIELD": ("The fitted five-year A yield", 'PAR_YIELD(5, FIT_RATING_CURVES(Trades, , Settings), 4, "A")'),
    "PRICE_VECTOR": ("A price for each bond, a week later", "PRICE_VECTOR(Trades, , DATE(2025,1,8))"),
    "VALIDATE_CURVES": ("Which method to trust", 'VALIDATE_CURVES(Trades, , Settings, "ranking")'),
}


def calculate(formula):
    """A formula's answer, by reading it as Python."""
    names = {name: function.call for name, function in FUNCTIONS.items()}
    names |= {name: rows for name, (_, rows) in TABLES.items()}
    names |= {"DATE": DAY, "INDEX": lambda rows, _, column: [[row[column - 1]] for row in rows]}
    if formula == "CURVE_ERRORS()":
        names["CURVE_ZERO"]("soon", names["Zeros"])
        return names["CURVE_ERRORS"]()[:2]
    return eval(re.sub(r", (?=,)", ", None", formula), names)
