"""Where a default meets ratings, receipts, write-offs and unsettled deals. The lot is 1,000,000 of ALFA, at par."""

import pytest

from tests.accounts.small_books import BONDS, booked, dealt

BOUGHT = ["2025-01-10", "ALFA", 1e6, 100, "AC"]


def rated(*rows):
    rows = [[day, "ALFA", *rest, None][:4] for day, *rest in rows]
    return [["date", "isin", "rating", "recovery"], ["2024-01-01", "ALFA", "A", None], *rows]


def with_rows(*rows, first=BOUGHT, **more):
    """Each row is a date, a side and an amount."""
    rows = ([day, "ALFA", None, None, None, *rest] for day, *rest in rows)
    return dealt(first, *rows, columns=["side", "amount"], **more)


def carried(result):
    return result.history["carrying_amount"].iloc[-1]


@pytest.mark.parametrize("later", [[["2025-04-05", "WR"]], [["2025-04-05", "BB"], ["2025-04-25", "D"]]])
def test_a_rating_that_is_withdrawn_or_is_better_for_some_days_ends_no_default(later):
    plain, other = (
        dealt(BOUGHT, ratings=rated(["2025-03-05", "D", 40], *rows), closing="2025-06-30") for rows in ([], later)
    )
    assert (booked(other.journal, "cash"), carried(other)) == (0, pytest.approx(4e5))
    assert other.postings.equals(plain.postings)


@pytest.mark.parametrize("recovery", [40, "40%", 0.4])
def test_a_recovery_is_per_100_or_a_share(recovery):
    assert carried(dealt(BOUGHT, ratings=rated(["2025-03-05", "D", recovery]))) == pytest.approx(4e5)
    holding = [{"isin": "ALFA", "face": 1e6, "rating": "D", "recovery": recovery}]
    assert dealt(holdings=holding).values["fair_value"].item() == pytest.approx(4e5)


@pytest.mark.parametrize("kind", ["AC", "FVTPL"])
@pytest.mark.parametrize(("amounts", "left"), [([1.5e5], 2.5e5), ([1.06e6], 0), ([2e5, -2e5, 1e5], 3e5)])
def test_what_is_received_comes_off_the_recovery(kind, amounts, left):
    receipts = ([f"2025-04-1{at}", "receipt", amount] for at, amount in enumerate(amounts))
    result = with_rows(
        *receipts, first=[*BOUGHT[:4], kind], ratings=rated(["2025-03-05", "D", 40]), closing="2025-04-30"
    )
    assert (booked(result.journal, "cash"), carried(result)) == pytest.approx((sum(amounts), left), abs=0.01)


def test_a_bond_that_has_paid_more_than_it_cost_in_default_is_no_liability():
    ratings, first = rated(["2025-01-12", "D", 30], ["2025-04-12", "D", 0]), ["2025-03-10", "ALFA", 1e6, 20, "AC"]
    result = with_rows(["2025-04-12", "receipt", 3e5], first=first, ratings=ratings, closing="2025-05-31")
    assert (carried(result), result.result["profit"].iloc[-1]) == pytest.approx((0, 1e5), abs=0.01)


def test_a_purchase_in_default_has_no_first_loss():
    result = dealt(["2025-03-10", "ALFA", 1e6, 30, "AC", 0.6], columns=["lgd"], ratings=rated(["2025-01-15", "D"]))
    assert booked(result.journal, "impairment") == 0


@pytest.mark.parametrize("kind", ["AC", "FVOCI"])
@pytest.mark.parametrize("default", [[], [["2025-03-05", "D", 40]], [["2025-04-02", "D", 40]]])
def test_a_write_off_is_a_credit_loss_and_brings_no_cash(kind, default):
    result = with_rows(
        ["2025-04-10", "write-off"],
        first=[*BOUGHT[:4], kind],
        ratings=rated(*default),
        opening="2024-12-31",
        closing="2025-04-30",
    )
    cost = 1e4 * (100 + 6 * 209 / 365)
    cash, gain, lost, earned = (
        booked(result.journal, name) for name in ("cash", "realised_gain", "impairment", "interest_income")
    )
    assert (cash, gain, lost) == pytest.approx((-cost, 0, cost - earned), abs=0.02)
    used = result.allowance_movement.iloc[-1]
    assert (used["write_offs"], used["disposals"]) == pytest.approx((-lost - used["unwinding"], 0), abs=0.02)


@pytest.mark.parametrize("default", [[], [["2025-03-15", "D", 0]]])
def test_what_comes_after_a_write_off_is_written_back(default):
    rows = ["2025-04-10", "write-off"], ["2025-05-10", "receipt", 15e4]
    result = with_rows(*rows, ratings=rated(*default), opening="2025-04-30", closing="2025-05-31")
    assert (booked(result.journal, "cash"), booked(result.journal, "impairment")) == (15e4, -15e4)


def test_a_receipt_soon_after_a_default_has_ended_is_said_not_to_be_booked():
    ratings = rated(["2025-06-15", "D"], ["2025-07-10", "BB"])
    result = with_rows(["2025-07-12", "receipt", 6e4], ratings=ratings, closing="2025-07-31")
    assert any("was not booked" in doubt for doubt in result.doubts)


@pytest.mark.parametrize(
    ("deals", "sign"),
    [([BOUGHT, ["2025-03-31", "ALFA", -1e6, 99, None]], 1), ([["2025-03-31", "ALFA", 1e6, 99, "AC"]], -1)],
)
def test_a_default_before_a_deal_settles_leaves_its_amount_as_agreed(deals, sign):
    deals = [*deals[:-1], [*deals[-1], "2025-04-03"]]
    result = dealt(*deals, columns=["settlement_date"], ratings=rated(["2025-04-02", "D", 40]), closing="2025-04-30")
    assert booked(result.journal, "cash") == pytest.approx(sign * 1e4 * (99 + 6 * 292 / 365), abs=0.01)


def test_a_coupon_that_is_missed_after_a_sale_ex_dividend_is_a_credit_loss():
    bonds = [[*BONDS[0], "ex_days"], [*BONDS[1][:5], "2030-04-03", "act/365", 7]]
    deals, ratings = (BOUGHT, ["2025-03-28", "ALFA", -1e6, 100]), rated(["2025-04-03", "D", 40])
    journal = dealt(*deals, bonds=bonds, ratings=ratings, opening="2025-03-31", closing="2025-04-30").journal
    assert (booked(journal, "impairment"), booked(journal, "interest_income")) == (6e4, 0)


def test_a_rating_with_no_date_is_that_of_the_purchase_once_a_lower_one_has_a_date():
    ratings = [["date", "isin", "rating"], ["2025-03-05", "ALFA", "BB"]]
    (row,) = dealt(BOUGHT, ratings=ratings).impairment.itertuples()
    assert (row.purchase_rating, row.rating, row.stage) == ("A", "BB", 2)
