import datetime as dt
import math

import pytest

from tests.markets import rows
from xlcurves.inputs.readers.bonds.register import BondBook
from xlcurves.udfs import CURVE_ACCRUED, CURVE_ERRORS, CURVE_YTM
from xlcurves.udfs.registry import Caller, call_from_host

# Each period of A has 365 days, so at par its yield is its coupon.
EVENTS = [
    ["isin", "date", "interest", "amortization"],
    ["A", dt.date(2025, 1, 1), 10, 0],
    ["A", dt.date(2026, 1, 1), 10, 50],
    ["A", dt.date(2027, 1, 1), 5, 50],
    ["Z", dt.date(2027, 1, 1), 0, 1000],
    ["CUT", dt.date(2026, 1, 1), 5, 0],
]


def last_message():
    return CURVE_ERRORS()[1][2]


@pytest.mark.parametrize(
    ("compounding", "expected"),
    [(None, 0.1), (1, 0.1), (4, 4 * (1.1**0.25 - 1)), ("continuous", math.log(1.1))],
)
def test_compounding(compounding, expected):
    assert CURVE_YTM("2025-01-01", 100, EVENTS, "A", compounding) == pytest.approx(expected, abs=1e-12)


def test_the_default_is_nominal_at_the_bonds_own_frequency():
    events = [["date", "interest", "amortization"], *([45658 + 91 * n, 2, 100 * (n == 8)] for n in range(9))]
    assert CURVE_YTM(45658, 100, events) == pytest.approx(4 * (1.02 ** (365 / 91 / 4) - 1), abs=1e-12)


def test_a_zero_coupon_bond_has_its_effective_yield_in_any_unit():
    assert CURVE_YTM("2025-01-01", 64, EVENTS, " z ") == pytest.approx(0.25, abs=1e-12)


def test_accrued_is_per_100_outstanding():
    assert CURVE_ACCRUED([["2025-03-15"], ["2026-03-15"], ["2026-01-01"]], EVENTS, "A") == [
        [pytest.approx(2)],
        [pytest.approx(2)],
        [0],
    ]


def test_an_issue_date_starts_a_short_first_period():
    assert CURVE_ACCRUED("2024-12-02", EVENTS, "A", "2024-11-02") == pytest.approx(5)
    assert CURVE_ACCRUED("2024-12-02", EVENTS, "A") == pytest.approx(10 * 336 / 366)


def test_what_an_amortizing_quote_is_per():
    events = [["date", "interest", "amortization"], ["2020-07-24", None, None]]
    events += [[f"{2021 + n}-07-24", (100 - 25 * n) * 0.065 * (366 if n == 3 else 365) / 365, 25] for n in range(4)]
    assert CURVE_YTM("2022-12-08", 45.83, events) == pytest.approx(1.25035, abs=1e-5)


def test_a_long_annuity_has_the_right_root():
    """The months here are of equal length, as the case has them."""
    owed, payment = 172_545.848122807, 787.735232517999
    events = [["date", "interest", "amortization"], *([40_000 + 30 * n, 0, payment] for n in range(1, 481))]
    assert 12 * CURVE_YTM(40_000, 100 * owed / (480 * payment), events, None, 365 / 30) * 30 / 365 == pytest.approx(
        0.04608126, abs=1e-8
    )


def test_a_bad_row_spoils_only_its_own_cell():
    ids, prices = [["A"], ["B"], ["CUT"], ["A"], ["Z"]], [[100], [100], [100], [-1], [64]]
    assert CURVE_YTM("2025-01-01", prices, EVENTS, ids) == [
        [pytest.approx(0.1)],
        ["#N/A"],
        ["#VALUE!"],
        ["#NUM!"],
        [pytest.approx(0.25)],
    ]


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        (("2027-01-01", 100, EVENTS, "A"), "#NUM!", "A has matured: it settles on 2027-01-01"),
        (("2025-01-01", 100, EVENTS), "#VALUE!", "holds 3 bonds, so isin must say which"),
        (("2025-01-01", 100, EVENTS, "CUT"), "#VALUE!", "repays no principal"),
        (("2025-01-01", 100, None), "#VALUE!", "events is blank"),
        (("2025-01-01", 100, EVENTS[:1]), "#VALUE!", "no rows"),
        (("2025-01-01", 100, [row[:3] for row in EVENTS], "A"), "#VALUE!", "no amortization column"),
        (("2025-01-01", 100, [*EVENTS, ["A", "2026-07-01", "#REF!", 0]], "A"), "#VALUE!", "row 7: interest is the"),
    ],
)
def test_failures_are_explained(arguments, error, words):
    assert CURVE_YTM(*arguments) == error
    assert words in last_message()


def test_a_table_of_terms_stands_for_events():
    terms = rows("""
        isin | coupon | maturity   | frequency
        A    | 10%    | 2027-01-01 | annual
        B    | 8%     | 2026-01-01 | annual
    """)
    assert CURVE_YTM("2025-01-01", 100, terms, [["A", "B"]]) == [[pytest.approx(0.1), pytest.approx(0.08)]]
    assert CURVE_ACCRUED("2025-03-15", terms, [["A", "B"]], "2026-06-01")[0][1] == "#NUM!"


def test_serial_dates_follow_the_workbooks_date_system():
    events = [["date", "interest", "amortization"], [dt.date(2027, 1, 1), 0, 100]]
    serial = (dt.date(2025, 1, 1) - dt.date(1904, 1, 1)).days
    assert call_from_host("CURVE_YTM", [serial, 64, events], Caller("A1", 1904)) == pytest.approx(0.25)


def test_many_cells_read_one_range_once_until_it_changes(monkeypatch):
    readings, read = [], BondBook.read
    monkeypatch.setattr(BondBook, "read", lambda *arguments: readings.append(1) or read(*arguments))
    events = [["date", "interest", "amortization"], ["2027-01-01", 0, 100], ["2028-01-01", 0, 0]]
    for price in range(60, 70):
        CURVE_YTM("2025-01-01", price, [row.copy() for row in events])
    assert len(readings) == 1
    events[1][0] = "2026-01-01"
    assert CURVE_YTM("2025-01-01", 80, events) == pytest.approx(0.25)
