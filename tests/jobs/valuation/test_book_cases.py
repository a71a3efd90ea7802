"""Small made-up books that once crashed, or were misread. The expected figures were worked out apart from xlcurves.

The curves are flat: USD A is 6%. ALFA is 1,000,000 of a 6% yearly bond that is due on 2030-06-15.
"""

import io
import json
import math
from pathlib import Path

import pandas as pd
import pytest

import xlcurves
from tests.cli.test_fit import run
from tests.made_up import cells, frame
from tests.tiers import but_long
from xlcurves.udfs import FAIR_VALUE

CLOSING = "--curve curve.csv --date 2025-03-31"
MONTH = f"{CLOSING} --set opening_date=2025-02-28"
ALFA_PRICE, ALFA_OPENS, ALFA_CLOSES = 99.16, 1_033_813, 1_039_094


@pytest.fixture(autouse=True)
def _among_the_books(monkeypatch):
    monkeypatch.chdir(Path(__file__).with_name("book"))


def printed(command, output="values"):
    done = run("value", *command.split(), "--print", output)
    assert done.exit_code == 0, done.output
    return pd.read_csv(io.StringIO(done.stdout))


def packed(command, path):
    """The sheets of a pack that verifies."""
    assert run("value", *command.split(), "--out", path).exit_code == 0
    assert run("verify", path).exit_code == 0
    return pd.read_excel(path, sheet_name=None, engine="openpyxl")


def test_a_currency_whose_only_holding_has_a_price_and_no_terms(tmp_path):
    values = packed(f"own_price.csv --trades own_price_trades.csv {CLOSING}", tmp_path / "pack.xlsx")["Values"]
    assert list(values["fair_value"].round()) == [ALFA_CLOSES, 990_000]


@pytest.mark.parametrize("reported", ["", "--set reporting_currency=USD"])
def test_a_book_whose_only_lot_was_sold(reported, tmp_path):
    bridge = packed(f"all_sold.csv {MONTH} {reported}", tmp_path / "pack.xlsx")["Bridge"]
    assert bridge[["opening", "sales", "closing"]].round().to_numpy().tolist() == [[ALFA_OPENS, -1_039_712, 0]]


BOOKS = {
    "all matured": {"maturity": "2025-03-15"},
    "all sold before the opening": {"sale_date": "2025-01-14"},
    "all bought later": {"purchase_date": "2025-04-10", "sale_date": None},
    "all at their own price": {"isin": "BETA", "coupon (%)": None, "maturity": None, "sale_date": None},
    "all in default": {"rating": "D", "sale_date": None},
    "none with a face": {"face": 0, "sale_date": None},
}


@pytest.mark.parametrize("book", but_long(BOOKS, "all matured", "all at their own price"))
def test_a_book_with_nothing_to_price_from_a_curve_still_gives_a_sound_pack(book, tmp_path):
    pd.read_csv("all_sold.csv").assign(**{"sale_date": None, **BOOKS[book]}).to_csv(tmp_path / "book.csv", index=False)
    others = "--trades own_price_trades.csv --liabilities liabilities.csv --set reporting_currency=EUR --set fx.USD=0.9"
    done = run("value", tmp_path / "book.csv", *MONTH.split(), *others.split(), "--out", tmp_path / "pack.xlsx")
    assert done.exit_code in (0, 1), done.output
    assert run("verify", tmp_path / "pack.xlsx").exit_code == 0


def test_an_empty_book_is_refused(tmp_path):
    pd.read_csv("all_sold.csv")[:0].to_csv(tmp_path / "empty.csv", index=False)
    done = run("value", tmp_path / "empty.csv", *MONTH.split())
    assert (done.exit_code, "empty.csv has headers but no rows" in done.stderr) == (2, True)


def test_a_validation_with_nothing_to_test_says_so_in_its_pack(tmp_path):
    done = run("validate", "trades_bad_row.csv", "--out", tmp_path / "pack.xlsx")
    assert (done.exit_code, run("verify", tmp_path / "pack.xlsx").exit_code) == (1, 0)


def test_a_curve_from_after_the_date_is_refused():
    done = run("value", "plain.csv", "--curve", "curve_later.csv", "--date", "2025-03-31", "--print", "values")
    assert (done.exit_code, "is as of 2025-04-30" in done.stderr) == (1, True)


@pytest.mark.parametrize("name", ["curve_trade_date", "curve_as_of"])
@pytest.mark.parametrize("header", ["trade_date", "as_of", "date", "Fecha de operación", "valuation date"])
def test_of_curves_on_several_dates_the_latest_in_time_is_used(name, header):
    curves = pd.read_csv(f"{name}.csv").set_axis([header, "tenor", "zero"], axis=1)
    for table in (curves, curves[::-1]):
        values = xlcurves.fair_value("plain.csv", None, table, "2025-03-31").values
        assert values["clean_price"].item() == pytest.approx(ALFA_PRICE, abs=0.005)


def test_one_curve_whose_points_have_dates_of_their_own_stays_one():
    curve = pd.DataFrame({"as_of": ["2025-03-27", "2025-03-31"], "tenor": [1, 10], "zero": [0.06, 0.09]})
    dated, undated = (xlcurves.fair_value("plain.csv", None, each, "2025-03-31") for each in (curve, curve.iloc[:, 1:]))
    assert dated.values["clean_price"].item() == undated.values["clean_price"].item()


def test_the_reasons_of_trade_yields_are_text_with_codes():
    yields = xlcurves.trade_yields("trades_bad_row.csv")
    assert list(yields["reason"].str.contains("has matured")) == [False, True]
    assert [bool(row["code"]) for row in json.loads(yields.to_json(orient="records", date_format="iso"))] == [
        False,
        True,
    ]


def test_the_date_system_holds_for_dates_among_the_settings_and_for_fixings():
    from_1904 = "--set date_system=1904"
    bridge = printed(f"plain.csv --curve flat.csv --date 44285 --set opening_date=44254 {from_1904}", "bridge")
    assert bridge[["opening", "closing"]].round().to_numpy().tolist() == [[ALFA_OPENS, ALFA_CLOSES]]
    floater = printed(f"floater.csv --indexes fixings_1904.csv {CLOSING} {from_1904}")
    assert round(floater["fair_value"].item()) == 1_015_364


def test_so_it_does_in_a_sheet_function():
    book, curve = (cells(pd.read_csv(f"{name}.csv")) for name in ("plain", "flat"))
    values = frame(FAIR_VALUE(book, None, curve, 44285, settings=[["date_system", 1904]]))
    assert round(values["fair_value"].item()) == ALFA_CLOSES


def test_an_issuers_name_does_not_describe_its_bond():
    assert list(printed(f"names.csv {CLOSING}")["clean_price"].round(2)) == [ALFA_PRICE] * 3


@pytest.mark.parametrize(
    ("name", "others", "is_plain"),
    [
        ("Perpetual Ltd 6% 2030", {}, True),
        ("Convertible Partners 6% 2030", {"coupon_type": "fixed"}, True),
        ("Perpetual Energy 6% 2030", {"issuer": "Perpetual Energy"}, True),
        ("Perpetual Ltd 6% perpetual", {"coupon_type": "fixed"}, False),
        ("PIK Group 6% PIK 2030", {"issuer": "PIK Group"}, False),
        ("Gama Ltd 6% PIK 2030", {"coupon_type": "fixed"}, False),
    ],
)
def test_the_same_word_after_the_issuers_name_still_does(name, others, is_plain):
    book = pd.read_csv("plain.csv").assign(name=name, **others)
    values = xlcurves.fair_value(book, None, "flat.csv", "2025-03-31").values
    assert (round(values["clean_price"].item(), 2) == ALFA_PRICE) == is_plain


def test_a_level_3_floater_is_shocked_in_its_discount_margin():
    shocked = printed(f"floater.csv --indexes fixings.csv {CLOSING}", "level3")
    assert shocked[["rise_value", "fall_value"]].round().to_numpy().tolist() == [[-40_682, 42_720]] * 2


@pytest.mark.parametrize("output", ["gap", "totals"])
def test_an_average_duration_is_of_what_has_one_and_names_the_rest(output):
    row = printed(f"gap.csv --trades own_price_trades.csv --liabilities liabilities.csv {CLOSING}", output).iloc[0]
    assert round(row["duration"] if output == "gap" else row["modified"] * math.exp(0.06), 2) == 4.42
    assert "leave out BETA" in row["message"]


def test_a_callable_with_volatility_has_its_yield_to_worst_beside_durations_of_one_kind():
    row = printed(f"callable.csv {CLOSING} --set volatility=0.01", "risk").iloc[0]
    figures = [row["clean_price"], 100 * row["effective_yield"], row["tenor"], row["macaulay"], row["modified"]]
    assert figures == pytest.approx([97.44, 6.53, 10.21, 4.27, 4.27], abs=0.005)


def test_a_callable_that_is_priced_to_its_call_has_the_risk_of_that_end():
    row = printed(f"callable.csv {CLOSING}", "risk").iloc[0]
    assert [round(row["dv01"]), round(row["macaulay"], 2), round(row["modified"], 2)] == [121, 1.15, 1.15]
    assert (row["key_rate_10y"], row["convexity"]) == (0, pytest.approx(1.38, abs=0.005))


def test_a_call_that_the_opening_value_expected_is_carry():
    row = printed(f"called.csv {MONTH}", "bridge").iloc[0]
    assert [round(row[part]) for part in ("carry", "curve", "spread")] == [2_684, 0, 0]


def test_a_floater_with_no_fixings_has_no_amortised_cost_and_is_counted_as_missing():
    row = printed(f"floater_lot.csv --trades floater_trades.csv {CLOSING}", "account_totals").iloc[0]
    assert row[["amortised_cost", "carrying_amount", "interest_income", "unrealised_gain"]].isna().all()
    assert (row["missing"], row["fair_value"]) == (1, 990_000)


@pytest.mark.parametrize("trades", ["tiny_trade.csv", "tiny_and_large.csv"])
def test_a_trade_too_small_to_matter_sets_no_price(trades):
    row = printed(f"plain.csv --trades {trades} {CLOSING}").iloc[0]
    assert list(row[["clean_price", "estimate_price"]]) == pytest.approx([100, 100], abs=0.15)


def test_trades_too_small_to_matter_make_no_active_market():
    trades = pd.read_csv("tiny_trade.csv")
    trades = trades.assign(volume=[5e6] + [1000] * (len(trades) - 1))
    others = trades.assign(isin="BETA", volume=5e6)
    terms = {"coupon": 6, "frequency": 1, "maturity": "2030-06-15"}
    result = xlcurves.fair_value(
        "plain.csv", None, "curve.csv", "2025-03-31", trades=pd.concat([trades, others]).assign(**terms)
    )
    assert list(result.values.loc[0, ["source", "suggested_level"]]) == ["own_trade", 2]


def test_a_level_1_with_no_quote_is_an_exception():
    assert "level_unsupported" in set(printed(f"level1.csv {CLOSING}", "exceptions")["code"])


def test_a_bond_in_default_trades_flat(tmp_path):
    values = packed(f"default.csv --trades default_trades.csv {CLOSING}", tmp_path / "pack.xlsx")["Values"]
    assert list(values.loc[0, ["fair_value", "accrued"]]) == [300_000, 0]


@pytest.mark.parametrize("price", ["clean_price", "dirty_price"])
def test_so_it_does_at_a_quote_of_either_kind(price):
    quotes = [{"date": "2025-03-31", "isin": "DELT", price: 30}]
    assert xlcurves.fair_value("default.csv", None, "curve.csv", "2025-03-31", quotes=quotes).values["fair_value"][
        0
    ] == pytest.approx(300_000)


def test_a_government_bond_takes_the_government_curve_whatever_its_rating(tmp_path):
    values = packed(f"government.csv --risk-free risk_free.csv {CLOSING}", tmp_path / "pack.xlsx")["Values"]
    assert list(values["clean_price"]) == pytest.approx([100, 100], abs=0.01)
    assert set(values["source"]) == {"government"}


@pytest.mark.parametrize(
    ("holdings", "why"), [("government.csv", "no government curve"), ("deposit.csv", "its kind has no curve")]
)
def test_paper_with_no_curve_of_its_kind_gets_no_value_and_the_reason(holdings, why):
    result = xlcurves.fair_value(holdings, None, "curve.csv", "2025-03-31")
    assert result.values["fair_value"].isna().all()
    assert all(why in message for message in result.exceptions.query("code == 'not_valued'")["message"])
    assert len(result.exceptions) == len(result.values)


def test_a_deposit_takes_its_ratings_curve_only_with_a_typed_spread():
    deposit = pd.read_csv("deposit.csv").assign(spread_bp=100)
    value = xlcurves.fair_value(deposit, None, "curve.csv", "2025-03-31").values["fair_value"][0]
    assert value == pytest.approx(80_000 * math.exp(-0.07) + 1_080_000 * math.exp(-0.14))


def row_of(command, output, **where):
    table = printed(command, output)
    return table.loc[(table[list(where)] == pd.Series(where, dtype=object)).all(axis=1)].iloc[0]


@pytest.mark.parametrize(
    ("files", "loss"),
    [("downgraded.csv --bonds bonds_downgrade.csv", 198_137), ("defaulted.csv --bonds bonds_default.csv", 633_813)],
)
def test_a_dated_change_of_rating_leaves_the_opening_alone(files, loss):
    lot = row_of(f"{files} {MONTH}", "bridge")
    assert (lot["opening"], lot["opening"] - lot["closing"]) == pytest.approx((ALFA_OPENS, loss), abs=1)
    february = f"{files} --curve curve.csv --date 2025-02-28"
    assert row_of(february, "values")["fair_value"] == pytest.approx(ALFA_OPENS, abs=1)


@pytest.mark.parametrize(("file", "typed"), [("spread_typed.csv", "spread"), ("downgraded.csv", "rating")])
def test_an_opening_that_rests_on_what_is_typed_today_is_warned_of(file, typed):
    warnings = run("value", file, *MONTH.split(), "--print", "bridge").stderr
    assert f"the {typed} of ALFA" in warnings
    assert "--since" in warnings


def test_a_dated_default_beats_a_stale_rating():
    command = f"rated_lot.csv --bonds bonds_default.csv {MONTH}"
    assert row_of(command, "values")["fair_value"] == 400_000
    assert "in_default" in set(printed(command, "exceptions")["code"])


def test_a_downgrade_is_under_spread():
    lot = row_of(f"unrated_lot.csv --bonds bonds_downgrade.csv {MONTH}", "bridge")
    assert (lot["curve"], lot["spread"]) == pytest.approx((0, -203_419), abs=1)


def test_a_purchase_counts_from_its_trade_date():
    assert row_of(f"unsettled.csv {MONTH}", "totals", rating="all")["fair_value"] == pytest.approx(
        ALFA_CLOSES + 519_547, abs=1
    )
    assert row_of(f"unsettled.csv {MONTH}", "journal", account="payable")["credit"] == round(
        5000 * (99 + 6 * 291 / 365), 2
    )


def test_the_movement_and_the_transfers_of_level_3_leave_out_what_is_at_amortised_cost():
    assert row_of(f"level3.csv {MONTH}", "level3_movement")["closing"] == pytest.approx(ALFA_CLOSES, abs=1)
    assert printed(f"level3.csv --trades own_price_trades.csv {MONTH}", "transfers").empty


def test_a_coupon_that_was_missed_is_still_owed():
    assert row_of(f"missed_coupon.csv {MONTH}", "accounts")["amortised_cost"] == pytest.approx(1_104_000, abs=1000)
    assert not row_of(f"missed_coupon.csv {MONTH}", "bridge")[["received", "carry"]].any()


def test_interest_in_default_is_on_the_net_amount():
    assert row_of(f"impaired.csv {MONTH}", "accounts")["interest_income"] == pytest.approx(3815, abs=0.5)


@pytest.mark.parametrize("dated", ["--bonds bonds_old_default.csv", ""])
def test_a_bond_that_was_bought_in_default_earns_on_what_is_expected(dated):
    lot = row_of(f"bought_in_default.csv {dated} {MONTH}", "accounts")
    assert lot["effective_rate"] == pytest.approx((40 / 35) ** (365 / 1461) - 1)
    assert 350_000 < lot["carrying_amount"] < 400_000


def test_a_default_is_held_past_its_maturity(tmp_path):
    sheets = packed(f"default_matured.csv {MONTH}", tmp_path / "pack.xlsx")
    assert list(sheets["Values"]["fair_value"].round()) == [ALFA_CLOSES, 400_000]
    total = sheets["Account totals"].iloc[-1]
    assert total["amortised_cost"] - total["loss_allowance"] == pytest.approx(total["carrying_amount"])


def test_a_gain_at_fvtpl_runs_from_the_opening():
    lot = row_of(f"sold.csv {MONTH}", "accounts", isin="ALFA")
    assert (lot["interest_income"], lot["realised_gain"]) == pytest.approx((2870, 3029), abs=0.5)


def test_an_exchange_difference_is_split_between_profit_and_oci():
    rates = "--set reporting_currency=PYG --set fx.USD=7985 --set opening_fx.USD=7900"
    whole = row_of(f"lot.csv {MONTH} {rates}", "bridge_totals", currency="all")
    assert (whole["exchange_in_profit"], whole["exchange_in_oci"]) == pytest.approx((87_039_201, 834_869), abs=1)


def test_a_default_has_no_yield_in_an_average():
    whole = row_of(f"with_default.csv {CLOSING}", "totals", rating="all")
    assert whole["effective_yield"] == pytest.approx(math.expm1(0.06))
    assert "left out of the average yield" in whole["message"]
