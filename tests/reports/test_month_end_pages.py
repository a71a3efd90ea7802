"""A month end's pack: its accounts in plain formulas, its waterfall, and its first page."""

import datetime as dt

import openpyxl
import pytest

import xlcurves
from tests.jobs.valuation.test_month_end import CLOSING, EVENTS, OPENING, curves, lot
from xlcurves.verification.verify import verify
from xlcurves.xlsx.waterfall import saved_waterfall


@pytest.fixture(scope="module")
def pack(tmp_path_factory):
    bought = {"purchase_date": dt.date(2024, 3, 1), "purchase_price": 97, "fees": 500}
    lots = [
        lot("LONG", classification="AC", loss_allowance=2_000, book_price=90, **bought),
        lot("OTHER", classification="FVOCI", book_price=95, **bought) | {"currency": "EUR", "face": 5e5},
        lot("LONG", classification="FVTPL", **bought) | {"purchase_date": dt.date(2025, 6, 10)},
        lot("SHORT", classification="AC", **bought),
    ]
    settings = {"opening_date": OPENING, "reporting_currency": "USD", "fx": "EUR 10", "client": "=Acme"}
    result = xlcurves.fair_value(lots, EVENTS, curves(0.05, 0.055), valuation_date=CLOSING, **settings)
    return result.save(tmp_path_factory.mktemp("pack") / "june.xlsx")


def test_calc_does_the_accounts_again_with_no_add_in(pack, bare_calc):
    with bare_calc.open(pack) as book:
        header, *rows = book.rows("'IFRS 9 check'!")
        assert [row[at] for row in rows for at, name in enumerate(header) if name.endswith("_check")] == [0] * 12
        book["'Lot payments'!H4"] = 0.5
        assert all(book[f"'IFRS 9 check'!{column}2"] < -1 for column in "HKS")


def test_the_first_page_has_the_client_the_largest_exception_and_a_place_to_sign(pack, tmp_path):
    book = openpyxl.load_workbook(pack)
    rows = {row[0].value: row for row in book["Summary"]["A1:J30"]}
    assert (rows["Client"][2].value, rows["Client"][2].data_type) == ("=Acme", "s")
    # The smaller amount in its own money is the larger in the reporting currency.
    assert [name[:4] for name in rows if str(name).startswith(("LONG", "OTHER"))] == ["OTHE", "LONG"]
    rows["Conclusion"][2].value = "Agreed"
    book.save(tmp_path / "signed.xlsx")
    assert verify(tmp_path / "signed.xlsx").agrees


def test_a_waterfall_crosses_zero():
    base, *parts, total = (series.y for series in saved_waterfall("", "", "abcde", [5, -8, -1, 2]).series)
    assert base == [0, 0, -3, -2, 0]
    assert parts == [[5, 0, 0, 0, 0], [0, 0, 0, -2, 0], [0, 5, 0, 0, 0], [0, -3, -1, 0, 0]]
    assert total == [0, 0, 0, 0, -2]
