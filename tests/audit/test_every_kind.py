"""Seeded books of every kind of bond, in two currencies, with a sale and a default."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from benchmarks import audit as benchmark
from benchmarks.markets import REFERENCE_DATA
from tests import mixed_books

TABLES = ("misstatements", "misstatement_totals", "bias", "coverage", "exceptions", "price_workings")


def agreeing(seed):
    """The book, with our own figures as the client's."""
    ours = mixed_books.valued(seed)
    values, accounts = ours.values, ours.accounts.set_index("row").reindex(ours.values["row"]).reset_index()
    return mixed_books.holdings(seed).assign(
        book_price=values["clean_price"],
        book_value=values["fair_value"].round(2),
        book_accrued=(values["fair_value"] - values["clean_value"]).round(2),
        book_amortised_cost=accounts["amortised_cost"].round(2),
        book_income=accounts["interest_income"].round(2),
        book_level=values["level"],
    )


@pytest.mark.parametrize("seed", [4, 5])
def test_figures_that_agree_give_no_misstatement(seed):
    assert mixed_books.month_end(agreeing(seed), seed).misstatements.to_numpy().tolist() == []


@pytest.mark.parametrize("seed", [4, 5])
def test_each_kinds_wrong_interest_or_face_is_one_misstatement_in_any_row_order(seed):
    book = agreeing(seed)
    is_held, has_face = book["book_value"].notna(), book.index % 2 == seed % 2
    book.loc[is_held & ~has_face, ["book_value", "book_accrued", "book_amortised_cost", "book_income"]] += 4321
    scaled = is_held & has_face
    carried = book["book_amortised_cost"].where(book["classification"] == "AC", book["book_value"])
    book.loc[scaled, ["book_value", "book_accrued", "book_amortised_cost"]] *= 1.25
    result = mixed_books.month_end(book, seed)
    expected = dict(zip(book["isin"][is_held], np.where(scaled, carried / 4, 4321)[is_held], strict=True))
    assert len(result.misstatements) == len(expected)
    assert dict(result.misstatements[["isin", "amount"]].to_numpy()) == approx(expected, abs=0.02)

    shuffled = mixed_books.month_end(book.sample(frac=1, random_state=seed), seed)
    for name in TABLES:
        tables = (own.table(name).drop(columns="row", errors="ignore") for own in (result, shuffled))
        pd.testing.assert_frame_equal(*tables, check_exact=True)


@pytest.mark.skipif(not (REFERENCE_DATA / "russia_rated_2026").is_dir(), reason="XLCURVES_REFERENCE_DATA is not set")
@pytest.mark.parametrize("market", ["russia_rated_2026", "euro_corporates_2005"])
def test_errors_planted_in_books_of_real_bonds_are_found_to_the_cent(market):
    errors, alarms, _ = benchmark.audits(market, [1], 0.01)
    assert (len(errors) > 12, errors["found"].all(), errors["exact"].min()) == (True, True, 1)
    assert alarms["finding"].mean() < 0.15
