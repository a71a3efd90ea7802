"""Terms in descriptions, vendors' layouts, and units that a header states. Every figure is made up."""

import datetime as dt

import numpy as np
import pytest
from click.testing import CliRunner

from tests.markets import days, priced, rows, save_xlsx
from xlcurves.cli import main
from xlcurves.names.ratings import letter_grade
from xlcurves.udfs import BOND_YIELD, CURVE_ACCRUED, CURVE_ERRORS, CURVE_YTM, CURVE_ZSPREAD


@pytest.mark.parametrize(
    ("name", "coupon"),
    [
        ("ACME 7 1/4 06/15/27", 7.25),
        ("ACME 7¼ 06/15/2027 Corp", 7.25),
        ("T 0 3/8 06/15/27", 0.375),
        ("3M CO 2.875% 06/15/2027 144A", 2.875),
        ("Acme 4,5% 15.06.2027", 4.5),
        ("4¼% Treasury Gilt 15 Jun 2027", 4.25),
        ("Acme Inc. 5.5% due June 15, 2027", 5.5),
        ("ACME LTD SR 12 9 NCD 15JU27 FVRS1LAC", 9),
        ("ACME 0 2027-06-15", 0),
        ("ACME 6 15JUN27", 6),
    ],
)
def test_terms_in_a_description(name, coupon):
    trades = priced([["date", "isin", "description", "clean_price"], ["2025-03-14", "X", name, 99]])
    assert (days(trades["maturity"]), trades["coupon"][0]) == (["2027-06-15"], pytest.approx(coupon / 100))


def test_a_description_fills_only_blanks_and_never_takes_a_series_for_a_coupon():
    trades = priced("date|name|coupon|clean_price\n2025-03-14|A 5 06/15/27|6|99\n2025-03-14|B SR 12 NCD 15JU27||99")
    assert trades["coupon"][0] == 0.06
    assert "no coupon" in trades["problem"][1]


def test_one_column_of_dates_for_many_histories():
    trades = priced("|A 5 06/15/27|B 6 06/15/30\nDates|PX_LAST|PX_LAST\n2025-03-13|99|#N/A N/A\n2025-03-14|99.5|101")
    assert trades[["row", "coupon", "clean_price"]].to_numpy().tolist() == [
        [3, 0.05, 99],
        [4, 0.05, 99.5],
        [4, 0.06, 101],
    ]


def test_a_terminals_field_names():
    fields = "ID_ISIN|SETTLE_DT|PX_MID|CPN|CPN_FREQ|MATURITY|DAY_CNT_DES|CRNCY|RTG_MOODY|NXT_CALL_DT"
    trades = priced(f"{fields}\nX|2025-03-14|100|5|1|2030-03-14|ISMA-30/360|EUR|Baa2|#N/A Field Not Applicable")
    assert (trades["street_yield"][0], trades["rating"][0]) == (pytest.approx(0.05), "BBB")
    assert "not read" not in trades.attrs["notes"]


def test_a_coupon_and_a_maturity_name_a_bond():
    trades = priced("Maturity|Coupon|Price\n2030-03-14|5|100\n2030-03-14|6|104", trade_date="2025-03-14")
    assert trades["isin"].tolist() == ["5 2030-03-14", "6 2030-03-14"]


@pytest.mark.parametrize(
    ("text", "grade"),
    [
        ("AA- IS", "AA"),
        ("AAA IS (FG)", "AAA"),
        ("BWR AA-(CE)", "AA"),
        ("ACUITE A+", "A"),
        ("[ICRA]AA+(Stable)", "AA"),
        ("CRISIL AA/A1+", "AA"),
        ("CRISIL A1+", None),
        ("[ICRA]A1", None),
        ("IND A2", None),
        ("A1+", None),
        ("A1", "A"),
    ],
)
def test_national_and_short_term_ratings(text, grade):
    assert letter_grade(text) == grade


def terms(header, coupon):
    return [["isin", header, "maturity", "frequency"], ["Z", coupon, "2029-01-01", 1]]


@pytest.mark.parametrize(
    ("header", "coupon", "rate"),
    [
        ("Coupon (%)", 0.125, 0.00125),
        ("Coupon (%)", "0.1", 0.001),
        ("coupon", 0.75, 0.0075),
        ("Coupon (%)", 0.045, 0.045),
        ("coupon (decimal)", 0.125, 0.125),
    ],  # a cell that shows 4.5% holds 0.045
)
def test_a_small_coupon(header, coupon, rate):
    assert CURVE_ACCRUED("2025-03-15", terms(header, coupon)) == pytest.approx(100 * rate * 73 / 365)


def test_a_cell_refuses_to_guess_a_coupons_unit():
    assert CURVE_YTM("2025-01-01", 90, terms("coupon", 0.125)) == "#VALUE!"
    assert "coupon (%)" in CURVE_ERRORS()[1][2]


def test_a_price_in_money_is_refused_and_one_in_32nds_is_read():
    events = rows("date|interest|amortization\n2025-01-01||\n2026-01-01|120|0\n2027-01-01|120|1000")
    assert (
        CURVE_YTM("2025-01-01", 1050, events) == CURVE_ZSPREAD("2025-01-01", 1050, events, [[0.05, 0, 0, 1]]) == "#NUM!"
    )
    assert BOND_YIELD("2025-01-01", "2028-01-01", 0.12, 1050) == "#NUM!"
    assert BOND_YIELD("2025-03-15", "2030-03-15", 0.04, "101-16") == BOND_YIELD("2025-03-15", "2030-03-15", 0.04, 101.5)


@pytest.mark.parametrize(
    ("dates", "amounts"),
    [
        ("2026-01-01;2027-01-01", "50;50"),
        ("2026-01-02, 2027-01-01", ""),
        ("2026-01-01", "50%"),
        ("2026-01-01|2027-01-01", "0,5|0,5"),
    ],
)
def test_listed_repayments_give_the_same_bond_as_its_events(dates, amounts):
    events = rows("date|interest|amortization\n2025-01-01|10|0\n2026-01-01|10|50\n2027-01-01|5|50")
    listed = [
        ["coupon", "maturity", "frequency", "amortization dates", "amortizations"],
        [10, "2027-01-01", 1, dates, amounts],
    ]
    assert CURVE_YTM("2025-03-15", 97, listed) == pytest.approx(CURVE_YTM("2025-03-15", 97, events))


def test_lists_of_two_lengths_are_refused():
    listed = [["coupon", "maturity", "amortization dates", "amortizations"], [10, "2027-01-01", "2026-01-01", "50;50"]]
    assert CURVE_YTM("2025-03-15", 97, listed) == "#VALUE!"


def test_a_valuers_discount_rate_is_a_yield():
    trades = priced(
        "isin|date|maturity|coupon|Discount Rate\nA|2025-03-14|2030-03-14|5|6", yield_compounding="effective"
    )
    np.testing.assert_allclose(trades["effective_yield"], 0.06)


def test_a_like_sheet_that_is_not_read_is_named(tmp_path):
    table = [["date", "isin", "clean_price", "coupon", "maturity"], [dt.date(2025, 3, 14), "A", 99, 5, "2030-01-01"]]
    path = save_xlsx(tmp_path / "book.xlsx", Trades=table, More=table)
    done = CliRunner().invoke(main, ["market", str(path), "--print", "overview"])
    assert "Warning: In book.xlsx, Trades was read, and not More" in done.stderr
