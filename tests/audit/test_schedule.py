"""The totals, the test for bias, and the auditor's answers."""

import math

import pandas as pd
import pytest
from pytest import approx

from tests.audit.listings import ACCRUED, COST, HIGH, PRICE, TERMS, VALUE, at_price, audit, found, more, row
from xlcurves import udfs

BOOK = [
    row("A", **more(6000, "book_accrued")),
    row("B", **more(-5000, "book_accrued")),
    row("C", "FVOCI", book_value=HIGH + 3000),
    row("D", **more(400, "book_accrued")),
]


def answers(*rows):
    return [["isin", "code", "amount", "note"], *map(list, rows)]


def test_totals_are_by_effect_and_leave_off_what_is_trivial():
    totals = audit(*BOOK, materiality=10_000).misstatement_totals.set_index("effect")
    figures = totals[["misstatements", "gross", "net", "factual", "judgemental", "trivial", "trivial_net"]]
    assert figures.loc["profit"].tolist() == approx([2, 11_000, 1000, 1000, 0, 1, 400])
    assert figures.loc["profit_and_oci"].tolist() == approx([3, 14_000, 4000, 1000, 3000, 1, 400])
    assert totals["code"].tolist() == [
        "gross_is_material",
        "below_materiality",
        "gross_is_material",
        "below_materiality",
    ]


def test_many_trivial_ones_that_reach_materiality_together_are_told_of():
    result = audit(*(row(f"B{at}", **more(400, "book_accrued")) for at in range(30)), materiality=10_000)
    assert (len(result.misstatements), result.misstatement_totals["code"][0]) == (0, "material_with_trivial")


def test_currencies_are_added_only_at_a_rate_and_materiality_follows_it():
    book = [row("A", **more(600, "book_accrued")), row("B", currency="EUR", **more(300, "book_accrued"))]
    apart = audit(*book, materiality=10_000).misstatement_totals.query("effect == 'profit'")
    assert apart[["currency", "misstatements"]].to_numpy().tolist() == [["EUR", 0], ["USD", 1]]
    together = audit(*book, materiality=10_000, reporting_currency="USD", fx={"EUR": 2}).misstatement_totals
    assert (set(together["currency"]), together["net"][0]) == ({"USD"}, approx(1200))


@pytest.mark.parametrize(("above", "codes"), [(10, ["possible_bias"]), (9, []), (2, ["possible_bias"])])
def test_prices_that_lean_one_way_are_a_sign_of_bias_though_each_is_in_range(above, codes):
    book = [row(f"B{at}", **at_price(PRICE + (0.5 if at < above else -0.5))) for at in range(12)]
    result = audit(*book, *(book[0] | {"lot": name} for name in "xyz"))
    assert (len(result.misstatements), result.exceptions["code"].tolist()) == (0, codes)
    assert result.bias["chance"][0] == approx(
        2 * sum(math.comb(12, at) for at in range(min(above, 12 - above) + 1)) / 2**12
    )


@pytest.mark.parametrize("code", ["wrong_accrued", "Accrued interest", "intereses corridos"])
def test_an_answer_clears_its_exception_which_stays_listed_and_still_counts(code):
    result = audit(*BOOK, cleared=answers(("a", code, "6,000", "Total agreed")))
    assert result.exceptions[["isin", "status", "note"]].to_numpy().tolist()[:2] == [
        ["A", "cleared", "Total agreed"],
        ["B", "open", ""],
    ]
    assert found(result, "isin status")[0] == ("A", "cleared")
    assert result.misstatement_totals.iloc[0][["net", "open_net", "open_gross"]].tolist() == approx([1400, -4600, 5400])
    assert result.doubts == ()
    assert "3 exceptions to look at. 1 exception is cleared." in result.headline()


def test_an_answer_lapses_when_its_amount_changes():
    cleared = audit(*BOOK).exceptions.assign(note="Seen")
    again = audit(row("A", **more(6002, "book_accrued")), *BOOK[1:], cleared=cleared).exceptions
    assert again["status"].tolist() == ["reopened", "cleared", "cleared", "cleared"]
    assert (again["note"][0], again["code"][0], "6,000.00" in again["message"][0]) == ("Seen", "wrong_accrued", True)


def test_an_answer_is_for_one_lot_of_a_bond_if_it_has_that_lots_amount():
    lots = [row(lot=str(wrong), **more(wrong, "book_accrued")) for wrong in (900, 700)]
    assert audit(*lots, cleared=answers(("ALFA", "wrong_accrued", 700, "x"))).exceptions["status"].tolist() == [
        "open",
        "cleared",
    ]


def test_an_answer_with_no_amount_holds_and_is_warned_of():
    result = audit(
        {"isin": "A", **TERMS, "face": 1e6, "book_price": 110},
        cleared=[["isin", "code", "note"], ["A", "outside_tolerance", "x"]],
    )
    assert (result.exceptions["status"].tolist(), found(result, "status")) == (["cleared"], [("cleared",)])
    assert "has no amount" in result.doubts[0]


def test_a_total_and_a_sign_of_bias_can_be_answered():
    book = [row(f"B{at}", **at_price(PRICE + 1)) for at in range(8)]
    listing = pd.DataFrame([*book, {"isin": "Total", "book_value": 8 * VALUE}])
    cleared = answers(("Total", "Does not add up", 80_000, "x"), ("all", "possible_bias", 80_000, "y"))
    assert audit(listing, cleared=cleared).exceptions["status"].tolist() == ["cleared"] * 2


@pytest.mark.parametrize(
    ("cleared", "words"),
    [
        (answers(("Z", "wrong_accrued", 6000, "x")), "no exception of that bond and kind, in Cleared row 2"),
        (answers(("A", "whatever", 6000, "x")), "Cleared row 2: code is 'whatever'"),
        (answers(("A", "wrong_accrued", "six", "x")), "Cleared row 2: amount is 'six'"),
        (answers(("A", "wrong_accrued", 6000, None)), "an answer is needed"),
        ([["isin", "note"], ["A", "x"]], "No exception was cleared"),
    ],
)
def test_an_answer_that_cannot_be_used_clears_nothing_and_is_named(cleared, words):
    result = audit(*BOOK, cleared=cleared)
    assert (set(result.exceptions["status"]), words in " ".join(result.doubts)) == ({"open"}, True)


def test_the_sheet_function_takes_the_answers_last():
    holdings = [["isin", "face", *TERMS, "book_accrued"], ["A", 1e6, *TERMS.values(), ACCRUED + 50]]
    flat, cleared = [["tenor", "zero"], [1, 0.06], [9, 0.06]], answers(("A", "wrong_accrued", 50, "x"))
    header, first = udfs.FAIR_VALUE(holdings, None, flat, "2025-03-31", None, "incorrecciones", *[None] * 15, cleared)
    assert (header[:7], first[header.index("status")]) == (
        ["isin", "item", "kind", "book", "ours", "amount", "effect"],
        "cleared",
    )


@pytest.mark.parametrize(("kind", "carried"), [("FVOCI", VALUE), ("AC", COST)])
def test_profit_and_oci_together_are_what_the_assets_are_out_by(kind, carried):
    ratings = [["date", "isin", "rating", "recovery"], ["2025-01-10", "ALFA", "D", 40]]
    net = audit(row(kind=kind, book_allowance=0), ratings=ratings).misstatement_totals.set_index("effect")["net"]
    assert net["profit_and_oci"] == approx(carried - 400_000)


def test_at_fvoci_a_wrong_amortised_cost_only_moves_between_profit_and_oci():
    result = audit(row(kind="FVOCI", **more(20_000, "book_amortised_cost", "book_income")))
    net = result.misstatement_totals.set_index("effect")["net"]
    assert net[["profit", "profit_and_oci"]].tolist() == approx([20_000, 0])
