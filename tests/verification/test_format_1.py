"""Packs of the first release, which this build didn't make, and which have no seal."""

import datetime as dt
from pathlib import Path

import pytest

from tests.cli.test_fit import run
from tests.tiers import but_slow
from tests.verification.editing import assert_each_is_named, delete, put, rename_and_alter, reword, verified

PACKS = Path(__file__).parents[1] / "released" / "packs"
VALUE, FIT = PACKS / "value-trades.xlsx", PACKS / "fit-anchors.xlsx"
SMALL_VALUE, SMALL_FIT = PACKS / "format-1-awkward.xlsx", PACKS / "format-1-later-words.xlsx"


def more(amount):
    return lambda value: value + amount


@pytest.mark.parametrize("name", but_slow(["format-1-fit", "format-1-value", "format-1-awkward"], "format-1-awkward"))
def test_they_verify_as_they_are_and_after_any_save(name, bare_calc, tmp_path):
    with bare_calc.open(PACKS / f"{name}.xlsx", read_only=True) as book:
        book.export(tmp_path / "by calc.xlsx")
    for done in (run("verify", tmp_path / "by calc.xlsx"), verified(PACKS / f"{name}.xlsx", tmp_path)):
        assert (done.exit_code, "with their SHA-256" in done.stdout) == (0, True), done.stdout


EDITS = {
    "formulas": (
        VALUE,
        {
            "Values!E2 is the formula": put("Values", "fair_value", "=999999"),
            "is the formula =12345678": put("Summary", "fair value", "=12345678"),
            "was made as =SUM(Payments!P2": put("Re-performance", "reperformed_value", "=D2"),
            "which no result gives": reword("Summary", "The book has ", "The book has 1"),
            "The sheet Risk is missing": rename_and_alter,
        },
    ),
    "figures": (
        VALUE,
        {
            "Re-performance!E3": put("Re-performance", "reperformed_value", 1, down=2),
            "Re-performance!D2": put("Re-performance", "fair_value", lambda value: value * 1.0001),
            "Summary!E": put("Summary", "fair value", more(1000)),
            "should say 'Fair value on 2023-02-28'": reword("Summary", "on 2023-02-28", "on 2023-02-27"),
            "lacks its column row": lambda book: book["Values"].delete_cols(book["Values"].max_column),
        },
    ),
    "a level and lost sheets": (
        VALUE,
        {
            "Summary!B": put("Summary", "level", 1),
            "Re-performance is missing": delete("Levels", "Evidence", "Risk", "Totals", "Payments", "Re-performance"),
        },
    ),
    "an input": (SMALL_VALUE, {"SHA-256": put("Input holdings", "face", "7")}),
    "a fit": (
        FIT,
        {
            "Par!B27": put("Par", "A", 0.5, down=20),
            "Summary!": put("Summary", "5 years", 0.5),
            "Curves!F2": put("Curves", "par", more(1e-5)),
            "Parameters!E2": put("Parameters", "b0", more(1e-3)),
            "Trades!N2": put("Trades", "trade_date", more(dt.timedelta(1))),
        },
    ),
    "a lost row and a setting": (
        SMALL_FIT,
        {
            "rows, but comes out with": lambda book: book["Trades"].delete_rows(book["Trades"].max_row),
            "was not the default": put("Settings", "value", "week"),
        },
    ),
    "a government curve": (PACKS / "curve-bootstrap.xlsx", {"Summary!": put("Summary", "5 years", more(1e-4))}),
    "a market": (PACKS / "market.xlsx", {"Summary!": put("Summary", "bonds", more(1))}),
    "statistics": (PACKS / "stats.xlsx", {"Summary!": put("Summary", "sd bp", more(1))}),
}


@pytest.mark.parametrize("case", EDITS)
def test_each_edit_is_caught(case, tmp_path):
    pack, edits = EDITS[case]
    assert_each_is_named(pack, tmp_path, edits)


def test_an_added_sheet_is_named(tmp_path):
    done = verified(SMALL_VALUE, tmp_path, lambda book: book.create_sheet("Fair values (final)", 0))
    assert (done.exit_code, "All agrees" in done.stdout, "Fair values (final)" in done.stdout) == (0, False, True)


def test_a_column_that_its_release_did_not_read_is_not_read(tmp_path):
    pack = PACKS / "format-1-with-sale-date.xlsx"
    done = run("verify", pack)
    assert (done.exit_code, "didn't read the column sale_date" in done.stdout) == (0, True)
    assert verified(pack, tmp_path, put("Values", "fair_value", 1)).exit_code == 1


def test_trades_that_it_counted_under_one_of_an_issuers_names_are_no_difference():
    assert run("verify", PACKS / "format-1-renamed-issuer.xlsx").exit_code == 0


def test_a_word_that_its_release_did_not_know_is_not_read(tmp_path):
    """That release took three ratings for none, and left out the bonds with a day count or a repayment new to it."""
    pack = PACKS / "format-1-later-words.xlsx"
    done = run("verify", pack)
    assert done.exit_code == 0, done.stdout
    assert all(words in done.stdout for words in ("'BWR AA-(CE)'", "'ACT/ACT ISDA'", "'cuotas iguales'"))
    assert "(SO)" not in done.stdout
    assert verified(pack, tmp_path, put("Curves", "zero", 0.5)).exit_code == 1


def test_a_rating_that_its_release_misread_is_named_as_corrected():
    done = run("verify", PACKS / "format-1-short-term-rating.xlsx")
    assert (done.exit_code, "a short-term rating" in done.stdout) == (1, True)
