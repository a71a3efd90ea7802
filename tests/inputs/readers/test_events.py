"""Schedules as people list them. Each bond here pays 10 a year on 100."""

import pytest

from tests.markets import priced
from xlcurves import InputError

TRADE = "date|isin|price\n2025-03-15|A|100"


def with_events(*lines, header="isin|date|interest|amortization", trade=TRADE):
    trades = priced(trade, "\n".join([header, *lines]))
    return trades.iloc[0], trades.attrs["notes"]


PLAIN, _ = with_events("A|2025-01-01|10|0", "A|2026-01-01|10|0", "A|2027-01-01|10|100")


@pytest.mark.parametrize(
    ("lines", "note"),
    [
        (["A|2027-01-01|100|1000", "A|2025-01-01|100|-", "A|2026-01-01|100|"], ""),
        (["A|2026-01-01|10|0", "A|2027-01-01|10|100"], "list future payments only"),
        (["A|2025-01-01||", "A|2026-01-01|10|0", "A|2026-05-20||", "A|2027-01-01|10|100"], ""),
        (["A|2025-01-01|0|-100", "A|2026-01-01|10|0", "A|2027-01-01|10|100"], "read as its bond's issue"),
        (["A|2025-01-01|10|0", "|2026-01-01|10|0", "|2027-01-01|10|100"], "Each id is written once"),
        (["A|2025-01-01|10|0", *["A|2026-01-01|10|0"] * 2, "A|2027-01-01|10|100"], "repeated an earlier row"),
        (["A|2025-01-01|10|0", "A|2026-01-01|10|0", "A|2027-01-01|10|", "A|2027-01-01||100"], ""),
        (
            ["|-|per 100|per 100", "A|2025-01-01|10|0", "A|2026-01-01|10|0", "A|2027-01-01|10|100", "Total||30|100"],
            "2 rows",
        ),
    ],
)
def test_ways_to_list_one_bond(lines, note):
    trade, notes = with_events(*lines)
    assert trade["accrued"] == pytest.approx(2)
    assert trade["effective_yield"] == pytest.approx(PLAIN["effective_yield"], abs=1e-12)
    assert note in notes


def test_a_row_that_only_repays_principal_starts_no_period():
    trade, _ = with_events("A|2025-01-01|10|0", "A|2025-02-01|0|50", "A|2026-01-01|5|50")
    assert trade["accrued"] == pytest.approx(5 * 73 / 365 * 100 / 50)


def test_a_large_first_coupon_shows_a_long_first_period():
    trade, _ = with_events("A|2024-07-02||", "A|2026-01-01|15|0", "A|2027-01-01|10|100")
    assert trade["accrued"] == pytest.approx(15 * 256 / 548)


@pytest.mark.parametrize(
    ("lines", "problem"),
    [
        (["A|2025-01-01|10|0", "A|2026-01-01|10|0"], "cut short"),
        (["A|2024-01-01|10|0", "A|2025-01-01|10|0", "A|2026-01-01||", "A|2027-01-01||100"], "amount is blank"),
        (["A|2025-01-01|10|0", "A|2026-01-01|10|100", "A|2026-01-01|9|0"], "another row pays this bond's interest"),
        (["A|2025-01-01|10|0", "A|2026-01-01|-10|100"], "Events row 3: interest is '-10', but can't be negative"),
        (["A|2025-01-01|10|0", "A|2026-01-01|10|#N/A"], "Events row 3: amortization is the error '#N/A'"),
        (["A|2025-01-01|10|0", "A||10|100"], "a payment needs a date"),
        (["A|2027-01-01|10|0", "A|2028-01-01|10|100"], "more than a period before its first listed coupon"),
        (["A|2025-01-01|10|100", "A|2026-01-01|10|100", "A|2027-01-01|5|50"], "looks like the balance owed"),
    ],
)
def test_a_faulty_schedule_gives_no_yield(lines, problem):
    assert problem in with_events(*lines)[0]["problem"]


def test_a_type_that_is_neither_interest_nor_principal_is_reported():
    trade, _ = with_events("A|2026-01-01|Fee|1", "A|2026-01-01|Capital|100", header="isin|date|type|amount")
    assert trade["problem"] == "Events row 2: type is 'Fee', but must be interest or principal"


def test_rates_in_place_of_amounts_are_noted():
    _, notes = with_events("A|2025-01-01|10|0", "A|2026-01-01|10|1000000")
    assert "comes to 0.001% a year" in notes


def test_ids_that_never_meet_are_noted():
    assert "No id in Trades (A) is in Events (B)" in with_events("B|2026-01-01|10|100")[1]


def test_a_payment_of_no_bond_stops_the_reading():
    with pytest.raises(InputError, match="Events row 4: isin is blank, so any bond may be missing that payment"):
        with_events("A|2025-01-01|10|0", "A|2026-01-01|10|0", "|2027-01-01|10|100")


def test_the_limit_on_one_bonds_payments():
    events = [["date", "interest", "amortization"], *([45_000 + day, 0, 1] for day in range(5001))]
    assert "more than 5,000 payments" in priced(TRADE, events)["problem"][0]
