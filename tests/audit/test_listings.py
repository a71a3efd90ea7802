"""A listing is read as its client meant it, and its rows must add up to its totals."""

import pandas as pd
import pytest

from tests.audit.listings import (
    ACCRUED,
    COST,
    HIGH,
    INCOME,
    OPENING,
    PRICE,
    SOUND,
    VALUE,
    audit,
    bare,
    cents,
    found,
    more,
    row,
)

NAMES = "ABCD"


def listing(headers=None, **changes):
    """Four rows, of which the last has 5,000 too much amortised cost."""
    table = pd.DataFrame([row(name, "AC", **changes) for name in NAMES])
    table.loc[3, "book_amortised_cost"] += 5000 * (
        changes.get("book_income", INCOME) / INCOME if "book_value" in changes else 1
    )
    return table.rename(columns=headers or {})


def with_totals(*rows):
    return pd.DataFrame([{"isin": each[0], **each[1]} if isinstance(each, tuple) else each for each in rows])


@pytest.mark.parametrize(
    ("table", "note"),
    [
        (listing({"book_value": "Valor de mercado"}, book_value=VALUE - ACCRUED), "read_as_clean"),
        (listing({"book_value": "Clean value"}, book_value=VALUE - ACCRUED), "read_as_clean"),
        (listing(book_value=VALUE - ACCRUED, book_price=PRICE), "read_as_clean"),
        (listing({"book_price": "Price"}, book_price=VALUE / 1e4), "read_as_dirty"),
        (listing({"book_price": "Precio de mercado"}, book_price=VALUE / 1e4), "read_as_dirty"),
        (listing(book_amortised_cost=COST - ACCRUED), "read_as_clean"),
        (listing(book_amortised_cost=COST - 9000, book_allowance=9000), "read_as_net"),
        (listing(book_amortised_cost=COST - ACCRUED - 9000, book_allowance=-9000), "read_as_clean_and_net"),
        (listing({"book_accrued": "Accrued"}, book_accrued=ACCRUED / 1e4), "read_per_100"),
        (listing(book_income=-INCOME), "read_as_credits"),
        (listing(**{name: figure / 1000 for name, figure in SOUND.items()}), "read_in_multiples"),
        (listing({"book_value": "Fair value at 31 March 2025"}), "read_as_dirty"),
        (listing({"book_value": "Market value"}, **{"Book value": COST, "Market value %": 25}), "read_as_dirty"),
    ],
)
def test_a_habit_of_the_clients_is_no_error_and_hides_none(table, note):
    result = audit(table)
    assert found(result, "isin item amount") == [("D", "amortised_cost", 5000)]
    assert note in set(result.notes["code"])
    assert result.doubts


def test_under_our_own_name_one_row_makes_no_habit():
    assert found(audit(row(kind="AC", book_amortised_cost=COST - ACCRUED)), "item cause") == [
        ("amortised_cost", "no_accrued")
    ]


def test_income_of_another_period_is_one_question():
    result = audit(listing(), opening_date=OPENING)
    assert result.exceptions["code"].tolist() == ["not_tested", "wrong_amortised_cost"]
    assert "2025-02-28" in result.exceptions["message"][0]
    assert result.coverage.set_index("item")["tested"]["income"] == 0


@pytest.mark.parametrize("cell", ["see note 4", "#REF!", "-", "n/a"])
@pytest.mark.parametrize("name", [*SOUND, "book_level"])
def test_a_cell_that_cannot_be_read_is_named_and_is_not_zero(name, cell):
    result = audit(row("A", "AC", book_level=3), row("B", "AC", **{"book_level": 3, name: cell}))
    [(isin, code, message)] = result.exceptions[["isin", "code", "message"]].to_numpy()
    assert (isin, code, len(result.misstatements)) == ("B", "not_tested", 0)
    assert f"Holdings row 3: {name} " in message
    assert result.values["fair_value"].notna().all()


@pytest.mark.parametrize("headers", [("Market value (a)", "Market value (b)"), ("Fair value 2024", "Fair value 2025")])
def test_two_columns_for_one_figure_stop_nothing(headers):
    lot = {name: cell for name, cell in row().items() if name != "book_value"} | dict(
        zip(headers, (VALUE, 1), strict=True)
    )
    result = audit(lot)
    assert (result.exceptions["code"].tolist(), result.values["fair_value"].count()) == (["not_tested"], 1)
    assert found(audit(lot | {headers[1]: HIGH + 50}, **{"column.book_value": headers[1]}), "amount") == [(50,)]


@pytest.mark.parametrize(
    ("written", "kind"),
    [
        ("Fair value through other comprehensive income", "FVOCI"),
        ("Financial assets at fair value through profit or loss", "FVTPL"),
        ("Valor razonable con cambios en resultados", "FVTPL"),
        ("Valor razonable con cambios en otro resultado integral", "FVOCI"),
        ("Valor justo por meio de outros resultados abrangentes", "FVOCI"),
        ("A costo amortizado", "AC"),
        ("Fair value", ""),
    ],
)
def test_a_class_may_be_written_in_full(written, kind):
    lot = pd.DataFrame([row(kind=written)]).rename(columns={"classification": "Categoría"})
    assert audit(lot).accounts["classification"].tolist() == [kind]


def sums(count, **changes):
    return {"face": count * 1e6, "book_value": count * VALUE, "book_accrued": count * ACCRUED} | changes


def sections(first=0, grand=0):
    rows = [row("A", "FVOCI"), row("B", "FVOCI"), ("Subtotal FVOCI", sums(2, book_value=2 * VALUE + first))]
    return with_totals(*rows, row("C"), ("Subtotal", sums(1)), ("Grand total", sums(3, book_value=3 * VALUE + grand)))


def test_subtotals_and_totals_that_add_up_give_nothing():
    assert len(audit(sections()).exceptions) == 0
    by_class = [("Total FVOCI", sums(2)), ("Total FVTPL", sums(1)), ("Total", sums(3))]
    assert len(audit(with_totals(row("A", "FVOCI"), row("C"), row("B", "FVOCI"), *by_class)).exceptions) == 0
    assert len(audit(with_totals(("Total", sums(2)), row("A"), row("B"))).exceptions) == 0
    assert len(audit(with_totals(row("A"), row("B"), (None, sums(2)))).exceptions) == 0


def test_a_wrong_subtotal_is_one_finding_though_the_total_has_it_too():
    assert found(audit(sections(700, 700)), "isin row item kind effect amount") == [
        ("Subtotal FVOCI", 4, "total", "factual", "oci", 700)
    ]
    assert found(audit(sections(0, -0.5)), "isin effect amount") == [("Grand total", "profit", -0.5)]


def test_a_total_that_misses_a_row_says_which():
    result = audit(
        with_totals(
            row("A"),
            row(
                "B",
                face=2e6,
                book_value=2 * VALUE,
                book_accrued=2 * ACCRUED,
                book_amortised_cost=None,
                book_income=None,
            ),
            ("Total", sums(1)),
        )
    )
    assert found(result, "amount cause") == [(cents(-2 * VALUE), "row_left_out")]
    assert "leave out row 3" in result.misstatements["message"][0]


def test_a_total_that_is_right_without_a_rows_error_is_no_second_finding():
    assert found(audit(with_totals(row("A"), row("B"), row("A"), ("Total", sums(2)))), "item") == [("holding",)]
    assert found(audit(with_totals(row("A"), row("B", **more(90, "book_accrued")), ("Total", sums(2)))), "item") == [
        ("accrued",)
    ]


def test_a_total_over_a_cell_that_cannot_be_read_is_not_checked():
    result = audit(with_totals(row("A"), row("B", book_value="?"), ("Total", sums(2))))
    assert (len(result.misstatements), result.exceptions["code"].tolist()) == (0, ["not_tested"] * 2)


@pytest.mark.parametrize(("rate", "expected"), [(2, []), (1.9, [(cents(-0.1 * VALUE), "old_exchange_rate")])])
def test_a_total_of_two_currencies_is_in_the_reporting_one(rate, expected):
    rows = [row("A", book_income=None), row("B", currency="EUR", book_income=None), ("Total EUR", sums(1))]
    exchange = {"reporting_currency": "USD", "fx": {"EUR": 2}, "opening_fx": {"EUR": 1.9}, "opening_date": OPENING}
    assert (
        found(audit(with_totals(*rows, ("Total", {"book_value": (1 + rate) * VALUE})), **exchange), "amount cause")
        == expected
    )


def three_sections(first=0, second=0, grand=0):
    rows = []
    for lots, wrong in (((1, 2), first), ((4, 8), second), ((16, 32), 0)):
        rows += [bare(f"B{lot}", face=lot * 1e6, book_value=lot * VALUE) for lot in lots]
        rows += [("Subtotal", {"book_value": sum(lots) * VALUE + wrong})]
    return with_totals(*rows, ("Total", {"book_value": 63 * VALUE + grand}))


@pytest.mark.parametrize(
    ("errors", "expected"),
    [((0, 0, -3 * VALUE), [cents(-3 * VALUE)]), ((900, 300, 1200), [900, 300]), ((900, 900, 1800), [900, 900])],
)
def test_a_total_of_several_sections(errors, expected):
    assert [amount for (amount,) in found(audit(three_sections(*errors)), "amount")] == expected


def test_a_total_that_is_wrong_in_two_columns_for_two_causes():
    total = ("Total", {"book_value": 2 * VALUE + 100, "book_amortised_cost": 2 * COST + 5e5})
    assert found(audit(with_totals(row("A", "AC"), row("B", "AC"), total)), "amount") == [(5e5,), (100,)]


def test_a_total_that_skips_a_cell_that_cannot_be_read_is_said_to_be_short():
    result = audit(with_totals(row("A"), row("B", book_value="1,O39"), ("Total", sums(2, book_value=VALUE))))
    assert "is short" in " ".join(result.exceptions["message"])


def test_a_class_may_head_its_section():
    lots = [bare(name, book_value=HIGH + 50) for name in "AB"]
    rows = [("Fair value through OCI", {}), lots[0], ("Amortised cost", {}), lots[1]]
    result = audit(with_totals(*rows).drop(columns="classification"))
    assert found(result, "isin effect amount") == [("A", "oci", 50), ("B", "disclosure", 50)]


def test_prices_that_are_all_high_by_about_their_interest_are_not_taken_as_dirty():
    price = PRICE + ACCRUED / 1e4
    figures = {"Clean price": price, "Market value": 1e4 * price, "Accrued interest": ACCRUED}
    result = audit(*(bare(name, **figures) for name in NAMES))
    assert found(result, "item amount") == [("price", cents(VALUE + ACCRUED - HIGH))] * 4


def test_prices_that_are_all_high_by_about_a_rate_are_not_taken_as_converted():
    rows = [bare(name, currency="EUR", book_value=1.07 * VALUE) for name in NAMES]
    result = audit(*rows, reporting_currency="USD", fx={"EUR": 1.08})
    assert found(result, "item amount") == [("price", cents(1.07 * VALUE - HIGH))] * 4


def test_an_error_in_every_rows_interest_is_no_habit():
    rows = [bare(name, book_price=PRICE, book_value=VALUE, book_accrued=ACCRUED + 60_000) for name in NAMES]
    assert found(audit(*rows), "item amount") == [("accrued", 60_000)] * 4


def test_values_are_seen_to_be_clean_with_no_price_to_show_it():
    result = audit(*(bare(name, book_value=VALUE - ACCRUED, book_accrued=ACCRUED) for name in NAMES))
    assert (found(result), "read_as_clean" in set(result.notes["code"])) == ([], True)


@pytest.mark.parametrize("level", [1, "1.0", "Level 1", "Nivel 1"])
def test_a_level_may_be_written_in_several_ways(level):
    assert found(audit(row(book_level=level)), "item book ours") == [("level", 1, 3)]
