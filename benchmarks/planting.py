"""Errors to plant in a client's row. Each gives the figures that it changes, and what an auditor should find."""

import datetime as dt
from typing import NamedTuple


class Row(NamedTuple):
    """A sound row, and what is known of its bond."""

    cells: dict
    bond: object
    day: dt.date
    old_price: float | None
    low: float  # our range of prices, which a wrong price must lie outside
    high: float
    size: float  # of an error that has no size of its own, in money

    @property
    def money(self):
        return self.cells["face"] * self.bond.owed(self.day) / 1e4

    @property
    def carried(self):
        return self.cells["book_amortised_cost" if self.cells["classification"] == "AC" else "book_value"]


class Error(NamedTuple):
    cells: dict
    item: str
    amount: float
    is_factual: bool = True
    cause: str = ""


def _at_price(row, price, cause=""):
    value = round(price * row.money + row.cells["book_accrued"], 2)
    beyond = price - min(max(price, row.low), row.high)
    return Error({"book_price": price, "book_value": value}, "price", beyond * row.money, False, cause)


def _with_accrued(row, accrued, cause):
    error = round(accrued - row.cells["book_accrued"], 2)
    names = ("book_accrued", "book_value", "book_amortised_cost", "book_income")
    return Error({name: round(row.cells[name] + error, 2) for name in names}, "accrued", error, cause=cause)


def _scaled(row, factor, cause=""):
    names = ("book_value", "book_accrued", "book_amortised_cost", "book_allowance")
    cells = {name: round(row.cells[name] * factor, 2) for name in names}
    return Error(cells, "face", row._replace(cells=row.cells | cells).carried - row.carried, cause=cause)


def _more(row, item, error, *names, is_factual=True):
    return Error({name: round(row.cells[name] + error, 2) for name in names}, item, round(error, 2), is_factual)


def price_too_high(row):
    return _at_price(row, round(row.high + row.size / row.money, 3))


def price_too_low(row):
    return _at_price(row, round(max(row.low - row.size / row.money, 1), 3))


def last_months_price(row):
    return row.old_price and _at_price(row, row.old_price, "old_price")


def dirty_price_as_clean(row):
    dirty = round(row.cells["book_price"] + row.cells["book_accrued"] / row.money, 4)
    return dirty > row.high and _at_price(row, dirty, "dirty_price")


def decimal_point_in_price(row):
    wrong = _at_price(row, round(10 * row.cells["book_price"], 8))
    return wrong._replace(
        amount=wrong.cells["book_value"] - row.cells["book_value"], is_factual=True, cause="decimal_point"
    )


def decimal_point_in_value(row):
    value = row.cells["book_value"]
    return Error({"book_value": round(10 * value, 2)}, "value", 9 * value, cause="decimal_point")


def another_day_count(row):
    start, end, interest = row.bond.period(row.day)
    yearly = interest * round(365 / (end - start).days) * row.cells["face"] / 100
    return _with_accrued(row, yearly * (row.day - start).days / 360, "day_count")


def no_accrued_interest(row):
    return _with_accrued(row, 0, "not_booked")


def coupon_left_in_accrued(row):
    start = row.bond.period(row.day)[0]
    coupon = next(interest for date, interest, _ in row.bond.payments if date == start) * row.cells["face"] / 100
    return _with_accrued(row, row.cells["book_accrued"] + coupon, "coupon_not_cleared")


def never_amortised(row):
    error = row.cells["purchase_price"] * row.money + row.cells["book_accrued"] - row.cells["book_amortised_cost"]
    found = _more(row, "amortised_cost", error, "book_amortised_cost", "book_income")._replace(cause="at_cost")
    return row.cells["classification"] != "FVTPL" and found


def wrong_amortised_cost(row):
    return row.cells["classification"] != "FVTPL" and _more(row, "amortised_cost", -row.size, "book_amortised_cost")


def wrong_income(row):
    return _more(row, "income", row.size, "book_income")


def wrong_allowance(row):
    return _more(row, "allowance", row.size, "book_allowance", is_factual=False)._replace(amount=-row.size)


def wrong_level(row):
    return Error({"book_level": 1}, "level", row.cells["book_value"], False)


def wrong_face(row):
    return _scaled(row, 1.5)


def missed_repayment(row):
    repaid = [principal for date, _, principal in row.bond.payments if principal and date <= row.day]
    return repaid and _scaled(row, 1 + repaid[-1] / row.bond.owed(row.day), "missed_repayment")


def matured(row):
    cells = {"isin": "MATURED", "coupon": "5%", "frequency": 1, "maturity": row.day - dt.timedelta(20)}
    return Error(cells, "holding", row.carried)


def listed_twice(row):
    """The row is added again."""
    return Error({}, "holding", row.carried)


# Those that suit few rows come first.
ERRORS = (
    missed_repayment,
    another_day_count,
    last_months_price,
    never_amortised,
    dirty_price_as_clean,
    no_accrued_interest,
    coupon_left_in_accrued,
    price_too_high,
    price_too_low,
    decimal_point_in_price,
    decimal_point_in_value,
    wrong_amortised_cost,
    wrong_income,
    wrong_allowance,
    wrong_level,
    wrong_face,
    matured,
    listed_twice,
)
