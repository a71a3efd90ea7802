"""One error gives one misstatement, of the right kind, effect, amount and cause."""

import datetime as dt

import pandas as pd
import pytest
from pytest import approx

from tests.audit.listings import (
    ACCRUED,
    BOUGHT,
    COST,
    DAY,
    HIGH,
    INCOME,
    LOW,
    OPENING,
    PRICE,
    RATE,
    TERMS,
    VALUE,
    at_price,
    audit,
    bare,
    cents,
    curves,
    found,
    more,
    row,
    times,
    worth,
)

EVERY = ("book_value", "book_accrued", "book_amortised_cost", "book_income")
EFFECTS = {"FVTPL": "profit", "FVOCI": "oci", "AC": "disclosure", "": "profit"}
ACTIVE = [{"trade_date": DAY - dt.timedelta(age), "isin": "ALFA", "clean_price": 99 + age / 100} for age in range(12)]
DEFAULT_RATES = [["rating", 1, 10], ["AA", 0.001, 0.01], ["A", 0.01, 0.1], ["BB", 0.05, 0.4]]


def test_a_sound_book_has_no_misstatement_and_no_exception():
    result = audit(
        row("A", "AC", **at_price(PRICE + 2)), row("B", "FVOCI", book_level=3), row("C", **at_price(PRICE - 2))
    )
    assert (len(result.misstatements), len(result.exceptions)) == (0, 0)
    assert result.misstatement_totals["gross"].tolist() == [0] * 4


@pytest.mark.parametrize("kind", EFFECTS)
@pytest.mark.parametrize(("value", "end"), [(HIGH + 7000, HIGH), (LOW - 7000, LOW)])
def test_a_price_counts_only_beyond_the_range_and_its_effect_follows_its_class(kind, value, end):
    result = audit(row(kind=kind, book_value=value))
    assert found(result, "item kind effect book ours amount") == [
        ("price", "judgemental", EFFECTS[kind], cents(value), cents(end), cents(value - end))
    ]
    assert result.exceptions["code"].tolist() == ["wrong_price"]


def test_a_short_position_is_too_high_at_too_low_a_price():
    short = {"isin": "S", **TERMS, "face": -1e6, "book_value": -(LOW - 7000)}
    assert found(audit(short), "item amount") == [("price", 7000)]


def test_against_a_level_1_quote_the_whole_difference_is_factual():
    result = audit(row(**at_price(99.05)), trades=pd.DataFrame(ACTIVE))
    assert found(result, "item kind amount cause") == [("price", "factual", 500, "old_price")]
    assert "2025-03-26" in result.misstatements["message"][0]


def test_a_level_1_that_only_the_client_claims_makes_no_price_a_fact():
    result = audit(row(**at_price(99.05), Nivel=1), trades=pd.DataFrame(ACTIVE[:1]))
    assert found(result, "item book ours effect") == [("level", 1, 2, "disclosure")]


def test_with_prices_alone_the_exceptions_stay_as_they_were():
    result = audit(
        {"isin": "A", **TERMS, "face": 1e6, "book_price": 105}, {"isin": "B", **TERMS, "face": 1e6, "book_price": 101}
    )
    assert result.exceptions["code"].tolist() == ["outside_tolerance"] * 2
    assert found(result, "isin amount") == [("A", cents(1_050_000 + ACCRUED - HIGH))]


@pytest.mark.parametrize("has_price", [False, True])
@pytest.mark.parametrize(
    ("changes", "item", "amount", "cause"),
    [
        (more(ACCRUED * 5 / 360, *EVERY), "accrued", ACCRUED * 5 / 360, "day_count"),
        (more(60_000 * 286 / 360 - ACCRUED, *EVERY), "accrued", 60_000 * 286 / 360 - ACCRUED, "day_count"),
        (more(-ACCRUED, *EVERY), "accrued", -ACCRUED, "not_booked"),
        (more(-60_000 * 31 / 365, *EVERY), "accrued", -60_000 * 31 / 365, "other_day"),
        (more(60_000, *EVERY[:2]), "accrued", 60_000, "coupon_not_cleared"),
        (more(9 * ACCRUED, "book_accrued"), "accrued", 9 * ACCRUED, "decimal_point"),
        (more(1234.56, "book_accrued"), "accrued", 1234.56, ""),
        (more(950_000 + ACCRUED - COST, *EVERY[2:]), "amortised_cost", 950_000 + ACCRUED - COST, "at_cost"),
        (
            {"book_amortised_cost": 950_000 + 50_000 * 289 / 2191 + ACCRUED},
            "amortised_cost",
            950_000 + 50_000 * 289 / 2191 + ACCRUED - COST,
            "straight_line",
        ),
        ({"book_income": ACCRUED}, "income", ACCRUED - INCOME, "coupon_as_income"),
        (more(-777.77, "book_income"), "income", -777.77, ""),
        (times(1.37), "face", 0.37 * COST, ""),
        (times(0.1), "face", -0.9 * COST, "decimal_point"),
    ],
)
def test_a_factual_error_is_found_once_and_whole(changes, item, amount, cause, has_price):
    result = audit(row(kind="AC", **changes, **{"book_price": PRICE} if has_price else {}))
    assert found(result, "item kind effect amount cause") == [(item, "factual", "profit", cents(amount), cause)]
    assert len(result.exceptions) == 1


@pytest.mark.parametrize(
    ("changes", "item", "amount"),
    [
        ({"book_value": 10 * cents(VALUE)}, "value", 9 * cents(VALUE)),
        ({"book_price": PRICE, "book_value": VALUE / 10}, "value", -0.9 * VALUE),
        ({"book_value": cents(10 * VALUE)}, "value", 0.9 * cents(10 * VALUE)),
        (at_price(991.6), "price", 9 * 991_600),
        ({"book_value": cents(9_916_000 + ACCRUED)}, "value", 9 * 991_600),
    ],
)
def test_a_slipped_decimal_point_is_factual(changes, item, amount):
    others = [row(name, book_price=PRICE) for name in "BC"]
    assert found(audit(row(**changes), *others), "item kind amount cause") == [
        (item, "factual", cents(amount), "decimal_point")
    ]


def test_a_value_must_be_its_own_price_times_its_face():
    result = audit(row(book_price=PRICE, book_value=VALUE + ACCRUED))
    assert found(result, "item kind amount cause") == [("value", "factual", cents(ACCRUED), "dirty_price")]
    assert found(audit(row(book_price=110)), "item effect") == [("price", "none")]


@pytest.mark.parametrize(
    ("price", "cause"),
    [(PRICE + ACCRUED / 1e4, "dirty_price"), (95, "at_cost"), ((COST - ACCRUED) / 1e4, "at_amortised_cost"), (120, "")],
)
def test_a_wrong_price_has_its_likely_cause(price, cause):
    assert found(audit(row(**at_price(price))), "item cause") == [("price", cause)]


@pytest.mark.parametrize("period", [{}, {"opening_date": OPENING}])
def test_last_months_price(period):
    then = (worth(0.075, OPENING) - 60_000 * (OPENING - BOUGHT).days / 365) / 1e4
    result = audit(row(**at_price(then), book_income=None), curve=curves(at_opening=0.015), **period)
    assert found(result, "item cause") == [("price", "old_price")]
    assert "2025-02-28" in result.misstatements["message"][0]


def test_two_errors_in_one_row_are_both_found():
    changes = {"book_value": HIGH + 9000 + 500, "book_accrued": ACCRUED + 500}
    assert found(audit(row(**changes)), "item amount") == [("price", 9000), ("accrued", 500)]


def test_income_runs_from_the_opening_and_at_fvtpl_may_be_the_coupons():
    lots = [row("A", "AC", book_income=COST - worth(RATE, OPENING) + 40), row("B", book_income=60_000 * 31 / 365)]
    assert found(audit(*lots, opening_date=OPENING), "isin item amount") == [("A", "income", 40)]


def test_an_old_rating_has_two_effects_and_one_exception():
    given = {"default_rates": DEFAULT_RATES, "ratings": [["date", "isin", "rating"], ["2025-03-10", "ALFA", "BB"]]}
    at_a = audit(row(kind="AC"), default_rates=DEFAULT_RATES).impairment["allowance"][0]
    result = audit(row(kind="AC", book_allowance=at_a), **given)
    assert found(result, "item effect cause code") == [
        ("price", "disclosure", "old_rating", "wrong_price"),
        ("allowance", "profit", "old_rating", "wrong_price"),
    ]
    assert result.misstatements["amount"].tolist() == approx(
        [VALUE - worth(0.105), result.impairment["allowance"][0] - at_a]
    )
    assert result.exceptions["code"].tolist() == ["wrong_price"]


def test_a_default_that_was_ignored_is_one_exception():
    ratings = [["date", "isin", "rating", "recovery"], ["2025-01-10", "ALFA", "D", 40]]
    result = audit(row(kind="FVOCI", book_allowance=0), ratings=ratings)
    amounts = dict(found(result, "item amount"))
    assert (amounts["price"], amounts["accrued"]) == (cents(VALUE - ACCRUED - 400_000), cents(ACCRUED))
    assert amounts["allowance"] > 500_000
    assert (set(result.misstatements["cause"]), len(result.exceptions)) == ({"default_ignored"}, 1)


def test_the_clients_own_allowance_and_stage_are_tested_and_the_auditors_are_ours():
    given = {"default_rates": DEFAULT_RATES, "ratings": [["date", "isin", "rating"], ["2025-03-10", "ALFA", "BB"]]}
    lot = row(kind="AC", book_value=worth(0.11))
    for_a_year = audit(lot | {"stage": 1}, **given).impairment["allowance"][0]
    assert found(audit(lot | {"Stage": 1, "ECL": for_a_year}, **given), "item cause") == [("allowance", "other_stage")]
    assert found(audit(row(kind="AC", loss_allowance=5000, book_allowance=3000))) == [
        ("allowance", "judgemental", "profit", 2000)
    ]


SINKING = {"amortization_dates": "2025-03-15;2030-06-15", "amortizations": "20;80", "issue_date": "2020-06-15"}


@pytest.mark.parametrize("stated", [{}, {"outstanding_face": 1e6}])
def test_a_missed_repayment(stated):
    lot = {"isin": "S", **TERMS, **SINKING, "face": 1e6, "book_price": 99}
    accrued = audit(lot).values["accrued"][0]
    result = audit(lot | stated | {"book_value": 1e4 * (99 + accrued), "book_accrued": 1e4 * accrued})
    assert found(result, "item kind amount cause") == [
        ("face", "factual", cents(2e3 * (99 + accrued)), "missed_repayment")
    ]
    assert "2025-03-15" in result.misstatements["message"][0]


@pytest.mark.parametrize(
    "changes",
    [
        {"maturity": "2025-03-15"},
        {"maturity": "2025-03-15", "purchase_date": None},
        {"sale_date": "2025-03-20", "sale_price": 99},
        {"purchase_date": "2025-04-10"},
        {"face": 0},
    ],
)
def test_what_is_no_longer_held_counts_whole(changes):
    result = audit(row("A"), row("B", **changes))
    assert found(result, "isin item kind amount") == [("B", "holding", "factual", cents(VALUE))]
    assert result.exceptions["code"].tolist() == ["not_held"]


def test_a_row_that_is_listed_twice_is_named_however_small_unless_its_lots_are_named():
    assert found(audit(row(), row("B"), row()), "row item amount") == [(4, "holding", cents(VALUE))]
    assert audit(row(), row(), materiality=1e9).exceptions["code"].tolist() == ["listed_twice"]
    assert found(audit(row(lot="1"), row(lot="2"))) == []


def test_a_holding_that_cannot_be_valued_is_named_and_counted_as_untested():
    result = audit(row("A"), row("B", currency="GBP"), reporting_currency="USD", fx={"GBP": 2})
    price = result.coverage.iloc[0]
    assert result.exceptions[["isin", "code"]].to_numpy().tolist() == [["B", "not_valued"]]
    assert [price["tested_value"], price["untested_value"], price["tested_share"]] == approx([VALUE, 2 * VALUE, 1 / 3])
    assert "B" in price["message"]


EXCHANGE = {"reporting_currency": "PYG", "fx": {"USD": 8000}, "opening_fx": {"USD": 7800}, "opening_date": OPENING}


@pytest.mark.parametrize(
    "changes",
    [
        {"book_fx": 7800},
        {"Tipo de cambio": 1 / 7800},
        {"book_reporting_value": 7800 * VALUE},
        times(7800),
        times(7800) | {"book_fx": 7800},
    ],
)
def test_an_old_exchange_rate_is_one_exception_for_all_its_holdings(changes):
    result = audit(*(row(name, **changes) | {"book_income": None} for name in "AB"), **EXCHANGE)
    assert found(result, "item currency effect cause") == [("exchange_rate", "PYG", "profit", "old_exchange_rate")] * 2
    assert result.misstatements["amount"].tolist() == approx([-200 * VALUE] * 2)
    assert result.exceptions["amount"].tolist() == approx([400 * VALUE])


def test_a_row_covers_the_lots_that_deals_bought_and_what_they_left():
    deals = [
        ["trade_date", "isin", "face", "clean_price", "classification"],
        ["2025-03-05", "ALFA", 5e5, 99, "FVTPL"],
        ["2025-03-12", "ALFA", -2e5, 99, "FVTPL"],
        ["2025-03-12", "ALFA", 1e5, 99, "AC"],
    ]
    result = audit(bare(book_value=1.3 * VALUE, book_accrued=1.3 * ACCRUED + 70), deals=deals)
    assert found(result, "item amount") == [("accrued", 70)]
    assert result.coverage["untested_value"][0] == approx(0.1 * VALUE)


def test_interest_that_is_left_of_a_bond_that_was_sold():
    sold = bare("B", "AC", sale_date="2025-03-20", sale_price=99, book_value=0, book_accrued=45_000)
    assert found(audit(row("A"), sold), "item effect amount") == [("holding", "profit", 45_000)]


def test_income_counts_for_what_the_amortised_cost_does_not_explain():
    result = audit(row(kind="AC", book_amortised_cost=COST + 10_000, book_income=INCOME + 10_500))
    assert found(result, "item amount") == [("amortised_cost", 10_000), ("income", 500)]


def test_a_value_in_the_reporting_currency_is_tested_with_only_a_price_beside_it():
    lot = bare(currency="EUR", book_price=PRICE, book_reporting_value=1.5 * VALUE)
    result = audit(lot, reporting_currency="USD", fx={"EUR": 1.08})
    assert found(result, "item amount") == [("exchange_rate", cents(0.42 * VALUE))]
