"""What can't be told from the listing is asked, and is neither a misstatement nor passed as sound."""

import datetime as dt

import pandas as pd
import pytest

import xlcurves
from tests.audit.listings import ACCRUED, DAY, TERMS, VALUE, audit, bare, cents, curves, found, row


def codes(result):
    return result.exceptions["code"].tolist()


def test_a_deal_that_either_of_two_rows_may_hold():
    deals = [["trade_date", "isin", "face", "clean_price", "classification"], ["2025-03-05", "ALFA", 5e5, 99, "FVTPL"]]
    rows = bare(book_value=VALUE, lot="1"), bare(book_value=1.5 * VALUE, book_accrued=1.5 * ACCRUED, lot="2")
    result = audit(*rows, deals=deals)
    assert (found(result), codes(result), result.coverage["tested"][0]) == ([], ["not_tested"] * 2, 0)


@pytest.mark.parametrize(("traded", "words"), [({"coupon": "5%"}, "5.000%"), ({"maturity": "2031-06-15"}, "2031")])
def test_terms_that_its_trades_contradict_are_named_and_make_no_finding_of_the_price(traded, words):
    trade = {"trade_date": DAY - dt.timedelta(3), "isin": "ALFA", **TERMS, "clean_price": 90}
    assert found(audit(row(), trades=pd.DataFrame([trade])), "item") == [("price",)]
    result = audit(row(), trades=pd.DataFrame([trade | traded]))
    assert (found(result), codes(result), result.coverage["tested"][0]) == ([], ["suspect_input"], 0)
    assert words in result.exceptions["message"][0]


@pytest.mark.parametrize(
    ("start", "expected"),
    [({}, "not_tested"), ({"first_coupon": "2020-10-30"}, None), ({"first_coupon": "2020-10-31"}, "wrong_accrued")],
)
def test_a_coupon_that_may_be_due_on_the_30th_or_the_31st(start, expected):
    terms = TERMS | {"frequency": 2, "maturity": "2030-04-30"} | start
    holdings = pd.DataFrame([{"isin": "A", **terms, "face": 1e6, "book_price": 100, "book_accrued": 0}])
    result = xlcurves.fair_value(holdings, valuation_date="2025-10-30", curve=curves().assign(date="2025-10-30")[12:])
    assert codes(result) == [expected] * bool(expected)


def test_a_rate_that_we_lack_leaves_the_clients_untested():
    result = audit(row("B", currency="EUR", book_fx=1.5), row(), reporting_currency="USD")
    rates = result.coverage.query("item == 'exchange_rate' and currency == 'EUR'")
    assert (found(result), rates["tested"].tolist(), cents(rates["untested_value"].sum())) == ([], [0], cents(VALUE))


def test_money_under_headers_that_are_not_known_is_told_of():
    result = audit(bare(book_accrued=ACCRUED, **{"Our own marks": VALUE}))
    assert "'Our own marks'" in " ".join(result.notes["message"])
    assert result.coverage["tested"][0] == 0


@pytest.mark.parametrize(("column", "note"), [("isin", "read_without_ids"), ("classification", "read_without_classes")])
def test_a_listing_without_names_or_classes_is_told_of(column, note):
    assert note not in set(audit(row()).notes["code"])
    assert note in set(audit(pd.DataFrame([row()]).drop(columns=column)).notes["code"])
