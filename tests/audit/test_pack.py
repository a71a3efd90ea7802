"""The memo, the schedule and the workings in a pack; and the whole job in Calc."""

import datetime as dt
import math
import shutil
import subprocess

import openpyxl
import pandas as pd
import pytest
from pytest import approx

from tests import mixed_books
from tests.audit.listings import ACCRUED, DAY, HIGH, TERMS, audit, more, row, worth
from tests.calc import WORKBOOKS
from tests.cli.test_fit import run
from tests.made_up import cells
from tests.templates.test_users_workbooks import paste, table
from tests.test_languages import english_in
from tests.verification.editing import put, under, verified
from xlcurves.verification.saved_pack import SavedPack

NOTE = '=HYPERLINK("x")'
BOOK = [row("A", issuer="=1+1", **more(6000, "book_accrued")), row("B", "FVOCI", book_value=HIGH + 3000), row("C")]
CLEARED = [["isin", "code", "amount", "note"], ["A", "wrong_accrued", 6000, NOTE]]
TRADES = pd.DataFrame(
    {"trade_date": DAY - dt.timedelta(age), "isin": "C", "clean_price": price} for age, price in ((9, 98.9), (4, 99.4))
)


def words_on(path, title):
    book = openpyxl.load_workbook(path)
    return " ".join(str(cell) for line in book[title].values for cell in line if cell is not None)


@pytest.fixture(scope="module")
def pack(tmp_path_factory):
    result = audit(*BOOK, cleared=CLEARED, trades=TRADES, materiality=5000, client="Made-up Bank")
    return result.save(tmp_path_factory.mktemp("audit") / "pack.xlsx")


def test_the_memo_has_the_facts_and_each_inputs_fingerprint(pack):
    memo, facts = words_on(pack, "Memo"), SavedPack.open(pack).facts
    for words in (
        "Made-up Bank",
        "1 factual and 1 judgemental",
        "Materiality is reached",
        "The opinion is the auditor's",
    ):
        assert words in memo
    assert [
        name for name in ("holdings", "trades", "curve", "cleared") if facts[f"sheet.Input {name}"][:16] not in memo
    ] == []


def test_a_desk_that_only_compares_prices_gets_no_memo(tmp_path):
    path = audit({"isin": "A", **TERMS, "face": 1e6, "book_price": 110}).save(tmp_path / "desk.xlsx")
    assert {"Memo", "Schedule", "Misstatements"} & set(openpyxl.load_workbook(path).sheetnames) == {"Misstatements"}


def test_users_text_stays_text(pack):
    every = (cell for sheet in openpyxl.load_workbook(pack) for line in sheet.rows for cell in line)
    kinds = [cell.data_type for cell in every if NOTE in str(cell.value) or "=1+1" in str(cell.value)]
    assert (len(kinds) > 8, set(kinds)) == (True, {"s"})


def test_the_memo_may_be_signed_and_nothing_else_changed(pack, tmp_path):
    def sign(book):
        under(book["Memo"], "Conclusion", 0).offset(0, 2).value = "No adjustment is needed."

    done = verified(pack, tmp_path, sign)
    assert (done.exit_code, "No adjustment is needed." in done.stdout) == (0, True)
    for sheet, header in (("Misstatements", "amount"), ("Memo", "Gross"), ("Input cleared", "note")):
        done = verified(pack, tmp_path, put(sheet, header, 1))
        assert (done.exit_code, sheet in done.stdout) == (1, True)


def test_a_memo_in_spanish(tmp_path):
    path = audit(*BOOK[1:], trades=TRADES, materiality=5000, language="es").save(tmp_path / "archivo.xlsx")
    assert ("1 de juicio" in words_on(path, "Memo"), english_in(path), run("verify", path).exit_code) == (True, [], 0)


def test_a_days_spread_is_that_which_gives_its_price():
    steps = audit(row("C"), trades=TRADES).price_workings.query("evidence == 'trades'")
    for day, price, spread in steps[["date", "clean_price", "traded_spread_bp"]].to_numpy():
        accrued = ACCRUED - 60_000 * (DAY - day.date()).days / 365
        assert worth(0.06 + spread / 1e4, day.date()) == approx(1e4 * price + accrued)
    assert len(steps) == 2


def test_comparables_say_what_they_are_and_why_they_were_chosen():
    other = {**TERMS, "isin": "N", "maturity": "2030-09-15", "trade_date": DAY, "clean_price": 99, "volume": 5e5}
    trades = pd.concat([TRADES.assign(**TERMS), pd.DataFrame([other])])
    near = audit(row("C"), trades=trades).comparables.iloc[-1]
    assert near[["traded_isin", "rating", "maturity", "volume"]].tolist() == ["N", "A", pd.Timestamp("2030-09-15"), 5e5]
    assert "3 months apart" in near["message"]


@pytest.mark.slow
def test_in_calc_a_value_follows_its_trades_its_weights_and_its_curve(pack, bare_calc, tmp_path):
    with bare_calc.open(pack) as book:
        assert {line["difference_value"] for line in table(book, "Re-performance", "row")} == {0}
        book.save(tmp_path / "saved.xlsx")
        assert SavedPack.open(pack).facts["fingerprint"] in str(book.rows("Memo!"))
        steps = table(book, "Price workings", "working")
        at = max(at for at, step in enumerate(steps) if step["evidence"] == "trades")
        book[f"'Price workings'!J{at + 2}"] = steps[at]["clean_price"] + 0.1
        assert book["'Re-performance'!F4"] == approx(1000 * steps[at]["weight"], rel=0.02)
        book[f"'Price workings'!R{at + 2}"] = 0
        assert book["'Re-performance'!G4"] == approx(
            sum(step["weight"] * step["spread_bp"] for step in steps[2:] if step is not steps[at]) / 1e4
        )
        book["Curves!C2"] = [[0.07], [0.07]]
        assert book["'Re-performance'!E2"] == approx(worth(0.07))
    assert run("verify", tmp_path / "saved.xlsx").exit_code == 0


@pytest.mark.slow
def test_in_calc_every_kind_of_bond_is_worked_again_from_its_trades(bare_calc, tmp_path):
    lots, ours = mixed_books.holdings(5), mixed_books.valued(5).values.dropna(subset="clean_price")
    trades = pd.concat(
        ours[["isin"]].assign(
            trade_date=mixed_books.CLOSING - dt.timedelta(age), clean_price=ours["clean_price"] + math.cos(age) / 3
        )
        for age in (3, 7, 25)
    )
    with bare_calc.open(mixed_books.month_end(lots, 5, trades=trades).save(tmp_path / "pack.xlsx")) as book:
        checks = table(book, "Re-performance", "row")
    assert [line["isin"] for line in checks if line["difference_value"] != 0] == []
    assert sum(line["source"] == "own_trade" for line in checks) > 20


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext (poppler-utils) is not installed")
@pytest.mark.parametrize("language", ["en", "es"])
def test_however_much_is_wrong_the_memo_has_two_pages(language, bare_calc, tmp_path):
    issuer = "A made-up issuer with quite a long name, S.A.E.C.A."
    book = [
        row(
            f"B{at}",
            "AC",
            currency=("USD", "EUR")[at % 2],
            issuer=issuer,
            book_level=1,
            book_allowance="?",
            book_value=HIGH + 9e3,
            **more(-ACCRUED, "book_amortised_cost") if at % 3 == 0 else {},
        )
        for at in range(40)
    ]
    cleared = [
        ["isin", "code", "note"],
        *(
            [lot["isin"], code, "A long answer. " * 30]
            for lot in book
            for code in ("wrong_price", "wrong_amortised_cost")
        ),
    ]
    path = audit(*book, cleared=cleared, trades=TRADES, materiality=5000, language=language).save(
        tmp_path / "pack.xlsx"
    )
    with bare_calc.open(path, recalculate=False) as saved:
        saved.export(tmp_path / "pack.pdf")
    text = subprocess.run(["pdftotext", tmp_path / "pack.pdf", "-"], capture_output=True, check=True, text=True).stdout
    assert text.count("pack.xlsx: Memo") == 2


@pytest.mark.slow
def test_the_whole_job_in_calc(calc, tmp_path):
    with calc.open(WORKBOOKS / "fair-value-audit.xlsx", recalculate=False) as book:
        listing = pd.DataFrame(BOOK).assign(purchase_date="2024-06-15", issuer="")
        paste(book, Trades=[], Events=[], Holdings=cells(listing), Curve=[["tenor", "zero"], [1, 0.06], [9, 0.06]])
        book["Valuation_date"], book["Opening_date"], book["Materiality"] = (DAY - dt.date(1899, 12, 30)).days, "", 5000
        assert [line["amount"] for line in table(book, "Misstatements", "isin")] == approx([6000, 3000])
        for place, text in {"A3": "A", "B3": "Accrued interest", "C3": "6000", "D3": "1/2"}.items():
            book.type(f"Cleared!{place}", text)
        assert [(line["status"], line["note"]) for line in table(book, "Exceptions", "isin")] == [
            ("cleared", "1/2"),
            ("open", ""),
        ]
        assert [cell for cell in book.rows("Overview!A5:I5")[0] if cell != ""][1:] == approx([6000, 1])
        assert "of its own" in book.save_pack(tmp_path / "fair-value-audit.xlsx")
        assert "1 exception is cleared" in book.save_pack(tmp_path / "pack.xlsx")
    assert run("verify", tmp_path / "pack.xlsx").exit_code == 0
