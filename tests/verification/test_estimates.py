"""A pack of another estimator verifies if all else follows from the curves and spreads that it stores."""

import functools
import re

import numpy as np
import pandas as pd
import pytest

import xlcurves
from tests.cli.test_fit import run
from tests.tiers import but_slow
from tests.verification.editing import put, verified
from xlcurves.fitting.ratings.pooled import method
from xlcurves.reports import pack
from xlcurves.simulation import Scenario, simulate
from xlcurves.simulation.kinds import other_kinds
from xlcurves.xlsx.book import Book

MARKET = simulate(Scenario(seed=7, months=2, trades=90, bonds=24, issuers=8))
KINDS = other_kinds(MARKET)
TRADES = pd.concat([MARKET.trades, KINDS.trades], ignore_index=True)


def month_end():
    """Bonds of every kind, one that never traded, a default, a sale and two currencies."""
    traded = TRADES[TRADES["trade_date"] < "2023-02-10"].drop_duplicates("isin")
    held = traded.groupby(["currency", "instrument"]).head(2)[["isin", "issuer", "currency", "rating"]]
    others = pd.DataFrame({"isin": ["NEW", "BUST"], "rating": ["A", "D"], "coupon": 0.1, "maturity": "2029-06-15"})
    held = pd.concat([others.assign(currency="PYG", frequency=2), held], ignore_index=True)
    held = held.assign(face=1e6, classification="FVOCI", purchase_date="2023-01-30", purchase_price=99, book_price=100)
    held.loc[3, ["sale_date", "sale_price"]] = "2023-02-15", 100.5
    tables = {"trades": TRADES, "bonds": KINDS.bonds, "indexes": KINDS.indexes}
    return xlcurves.fair_value(held, MARKET.events, None, "2023-02-28", opening_date="2023-01-31", **tables)


JOBS = {
    "fit": lambda: xlcurves.fit_rating_curves(MARKET.trades, MARKET.events, method="pooled", max_tenor=3),
    "validate": lambda: xlcurves.validate_curves(
        MARKET.trades, MARKET.events, tested_periods=1, tested_days=0, folds=2
    ),
    "value": month_end,
}


@pytest.fixture(autouse=True)
def _with_the_next_estimator(monkeypatch):
    """The packs here are made by today's code, so it is their reader that must pass for a later one."""
    monkeypatch.setattr("xlcurves.verification.verify.ESTIMATOR", pack.ESTIMATOR + 1)


def made_earlier(job, path, estimator=pack.ESTIMATOR, forged=None):
    """By a build whose curves were 30 bp higher. `forged` is a sheet and a column to raise before it is sealed."""
    with pytest.MonkeyPatch.context() as patch:
        publish, add_table = method.published_curves, Book.add_table

        def add_forged(book, name, table, *marks):
            is_forged = forged and name == forged[0]
            return add_table(
                book, name, table.eval(f"{forged[1]} = {forged[1]} * 1.01") if is_forged else table, *marks
            )

        patch.setattr(method, "published_curves", lambda m, t, base, *more: publish(m, t, base + 0.003, *more))
        patch.setattr(Book, "add_table", add_forged)
        patch.setattr(pack, "ESTIMATOR", estimator)
        patch.setattr(pack, "build", lambda: "earlier")
        return JOBS[job]().save(path)


@pytest.fixture(scope="module")
def earlier_pack(tmp_path_factory):
    return functools.cache(lambda job: made_earlier(job, tmp_path_factory.mktemp(job) / "pack.xlsx"))


@pytest.mark.parametrize("job", but_slow(JOBS, "fit", "validate"))
def test_it_verifies_and_says_how_far_todays_estimate_lies(job, earlier_pack):
    done = run("verify", earlier_pack(job))
    assert (done.exit_code, "was not redone" in done.stdout) == (0, True), done.output
    median = float(re.search(r"lie a median ([\d.]+) bp", done.stdout)[1])
    assert median == pytest.approx(30 * (np.exp(0.08) if job == "validate" else 1), abs=2)


def test_an_edit_still_fails(earlier_pack, tmp_path):
    done = verified(earlier_pack("fit"), tmp_path, put("Issuers", "spread_bp", 1))
    assert (done.exit_code, "Issuers!E2 has changed" in done.stdout) == (1, True)


@pytest.mark.parametrize(
    ("job", "sheet", "column"),
    [
        ("fit", "Curves", "par"),
        pytest.param("value", "Values", "fair_value", marks=pytest.mark.slow),
        pytest.param("fit", "Trades", "effective_yield", marks=pytest.mark.long),
        pytest.param("value", "Values", "spread_bp", marks=pytest.mark.long),
        pytest.param("value", "Accounts", "amortised_cost", marks=pytest.mark.long),
        pytest.param("validate", "Errors", "median_bp", marks=pytest.mark.long),
    ],
)
def test_what_does_not_follow_fails_though_it_was_sealed(job, sheet, column, tmp_path):
    done = run("verify", made_earlier(job, tmp_path / "pack.xlsx", forged=(sheet, column)))
    assert (done.exit_code, "as it was made? Yes" in done.stdout, f"{sheet}!" in done.stdout) == (1, True, True)


def test_todays_estimator_must_give_the_same_estimate(tmp_path):
    done = run("verify", made_earlier("fit", tmp_path / "pack.xlsx", pack.ESTIMATOR + 1))
    assert (done.exit_code, "not redone" in done.stdout) == (1, False)


def test_a_yield_of_many_digits_is_no_difference_for_a_later_build(tmp_path, monkeypatch):
    """A workbook keeps 16 digits, and a bond at 30 with days to run yields some 1e60."""
    days = pd.date_range("2023-02-10", periods=5).astype(str)
    bust = pd.DataFrame({"trade_date": days, "isin": "BUST", "currency": "PYG", "rating": "D", "clean_price": 30})
    trades = pd.concat([MARKET.trades, bust.assign(coupon=0.1, maturity="2023-02-17")], ignore_index=True)
    with monkeypatch.context() as patch:
        patch.setattr(pack, "build", lambda: "earlier")
        fit = xlcurves.fit_rating_curves(trades, MARKET.events)
        fit.save(tmp_path / "pack.xlsx")
    assert fit.trades["effective_yield"].max() > 1e30
    done = run("verify", tmp_path / "pack.xlsx")
    assert done.exit_code == 0, done.stdout
