"""Close the month, as both hosts call it. The book is made up."""

import datetime as dt
import shutil

import pandas as pd
import pytest

from tests.accounts.small_books import BONDS, DEAL, booked, flat
from tests.made_up import cells
from xlcurves.errors import InputError
from xlcurves.hosts.closing import close_month, sheets_to_close
from xlcurves.reports.closing import closes
from xlcurves.verification.verify import verify


class Workbook(dict):
    """Each sheet's rows, by its title."""

    def __init__(self, path):
        curve = flat(A=0.06).astype({"date": str})
        super().__init__(Deals=[DEAL, ["2025-01-10", "ALFA", 1e6, 98, "FVOCI"]], Bonds=BONDS, Curve=cells(curve))
        self.path, self.folder = path, path.with_name("book closes")

    def close(self, date, **settings):
        self["Settings"] = [["name", "value"], ["valuation_date", date], *map(list, settings.items())]
        ranges = [self[title] for title in sheets_to_close(list(self)).values()]
        said, sheets = close_month(self.path, list(self), 1900, ranges)
        self.update(sheets)
        return said

    def files(self):
        return {path.relative_to(self.folder).as_posix(): path.read_bytes() for path in self.folder.glob("*/*")}


@pytest.fixture
def book(tmp_path):
    """It is closed up to January."""
    book = Workbook(tmp_path / "book.xlsx")
    assert book.close("2025-01-31", opening_date="2024-12-31").startswith("The month to 2025-01-31 is closed. Profit")
    return book


def test_a_close_saves_a_pack_a_journal_and_a_page_and_opens_the_next(book):
    names = ["board.xlsx", "journal.csv", "pack.xlsx", "postings.csv"]
    assert sorted(book.files()) == [f"2025-01-31/2025-01-31 {name}" for name in names]
    said = book.close("2025-02-28")
    journal = pd.read_csv(book.folder / "2025-02-28/2025-02-28 journal.csv")
    assert set(journal["date"]) == {"2025-02-28"}
    assert f"Profit USD {-booked(journal, 'interest_income'):,.2f}, OCI {-booked(journal, 'oci'):,.2f}" in said
    assert [row[:2] for row in book["Closed months"][1:]] == [
        [dt.date(2025, 1, 31), "book closes"],
        [dt.date(2025, 2, 28), "book closes"],
    ]
    assert verify(book.folder / "2025-02-28/2025-02-28 pack.xlsx").agrees


def test_a_late_deal_is_said_and_booked_in_the_open_month_and_no_pack_is_rewritten(book):
    january = book.files()
    book["Deals"] = [*book["Deals"], ["2025-01-20", "ALFA", -4e5, 99, None]]
    assert "already closed" in book.close("2025-01-31")
    assert "would now come out differently" in book.close("2025-02-28")
    assert january.items() < book.files().items()
    journal = pd.read_csv(book.folder / "2025-02-28/2025-02-28 journal.csv")
    assert booked(journal, "cash", entry="correction", date="2025-02-01") == pytest.approx(4e3 * (99 + 6 * 219 / 365))


@pytest.mark.parametrize(("fault", "raised"), [(KeyboardInterrupt, KeyboardInterrupt), (OSError, InputError)])
def test_a_close_that_is_cut_short_leaves_the_last_one_whole(book, monkeypatch, fault, raised):
    def fail(*_):
        raise fault

    before = book.files()
    with monkeypatch.context() as patched:
        patched.setattr(closes, "csv_bytes", fail)
        with pytest.raises(raised):
            book.close("2025-02-28")
    assert (book.files(), [own.name for own in book.folder.iterdir()]) == (before, ["2025-01-31"])
    assert "is closed" in book.close("2025-02-28")


def test_a_workbook_that_was_not_saved_after_a_close_or_has_a_new_name_goes_on_from_it(book):
    unsaved = Workbook(book.path)
    assert "is closed" in unsaved.close("2025-02-28", opening_date="2024-12-31")
    assert set(pd.read_csv(book.folder / "2025-02-28/2025-02-28 journal.csv")["date"]) == {"2025-02-28"}
    unsaved.path = book.path.with_name("book, March.xlsx")
    assert "is closed" in unsaved.close("2025-03-31")
    assert len(list(book.folder.iterdir())) == 3


@pytest.mark.parametrize(
    ("date", "words"), [("2025-01-15", "closed up to 2025-01-31"), ("2099-12-31", "is still to come")]
)
def test_a_month_that_cant_be_closed_is_refused(book, date, words):
    with pytest.raises(InputError, match=words):
        book.close(date)


def test_a_close_repeats_its_warnings_and_says_if_its_date_ends_no_month(book):
    book["Deals"] = [*book["Deals"], ["2025-02-02", "ALFA", 1e6, 9.8, "AC"]]
    said = book.close("2025-02-03")
    assert ("is no month end" in said, "far from its bond's fair value: Deals row 3" in said) == (True, True)


def test_a_month_with_a_lot_left_out_is_not_closed(book):
    book["Deals"] = [*book["Deals"], ["2025-02-10", "GAMA", 1e6, 98, "FVTPL"]]
    book["Bonds"] = [*BONDS, ["GAMA", "USD", "CCC", *BONDS[1][3:]]]
    with pytest.raises(InputError, match=r"nothing was saved.*Deals row 3"):
        book.close("2025-02-28")
    assert len(book.files()) == 4


def test_a_closed_month_that_is_missing_or_is_another_books_is_refused(book, tmp_path):
    (tmp_path / "other").mkdir()
    other = Workbook(tmp_path / "other/book.xlsx")
    other.close("2025-01-31", opening_date="2025-01-15")
    shutil.rmtree(book.folder)
    with pytest.raises(InputError, match="Put that folder back"):
        book.close("2025-02-28")
    shutil.copytree(other.folder, book.folder)
    with pytest.raises(InputError, match="is not the pack that this workbook closed"):
        book.close("2025-02-28")


def test_a_workbook_that_was_never_saved_has_nowhere_for_its_months(tmp_path):
    with pytest.raises(InputError, match="Save this workbook first"):
        Workbook(tmp_path.relative_to(tmp_path.parent)).close("2025-01-31")
