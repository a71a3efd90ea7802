"""Deals, ratings, exchange rates and default rates as people keep them, and what is wrong in them."""

import os
from pathlib import Path

import pandas as pd
import pytest

import xlcurves
from tests.accounts.small_books import BONDS, booked, dealt, flat
from tests.cli.test_fit import run
from xlcurves.columns.accounts import ACCOUNT_NAMES
from xlcurves.messages import speaking
from xlcurves.messages.pages.headings import word_for
from xlcurves.udfs import FAIR_VALUE

ALFA, BETA = ["2025-01-10", "ALFA", 1000, 98, "AC"], ["2025-03-10", "BETA", 1000, 98, "AC"]
RATES = [
    ["date", "currency", "rate"],
    ["2025-02-28", "EUR", 1.1],
    ["2025-03-10", "EUR", 1.12],
    ["2025-03-31", "EUR", 1.15],
]
LISTED = ["rating", "years", "cumulative_pd"]


def refused(*deals, **more):
    with pytest.raises(xlcurves.InputError) as error:
        dealt(*deals, **more)
    return str(error.value)


@pytest.mark.parametrize(
    ("second", "more", "words"),
    [
        (["2025-03-14", "ALFA", -1500, 99], {}, "Deals row 3 sells 1,500.00 of ALFA on 2025-03-14, but only 1,000.00"),
        (["2025-01-09", "ALFA", -100, 99], {}, "Deals row 3 sells ALFA on 2025-01-09, but none"),
        (["2025-03-14", "ALFA", -100, 99, "FVTPL"], {}, "none of it is held in FVTPL"),
        (["2025-03-14", "ALFA", -100, 99, None, "B"], {"columns": ["lot"]}, "its open lots are 2025-01-10"),
        (ALFA, {}, "Deals row 3 repeats Deals row 2"),
        (["2025-03-14", "ALPHA", 100, 99, "AC"], {}, "Deals row 3: no table gives the terms or the payments of ALPHA"),
        (["2025-03-14", "ALFA", 100, None, "AC"], {}, "Deals row 3: clean_price is blank"),
        (["2025-03-14", "ALFA", "mil", 99, "AC"], {}, "Deals row 3: face is 'mil'"),
        ([None, "ALFA", 100, 99, "AC"], {}, "Deals row 3: trade_date is blank"),
        (["2025-03-14", "ALFA", 100, 99, "HTM?"], {}, "Deals row 3: classification"),
        (
            ["2025-03-14", "ALFA", 100, 99, "AC", "repo sale"],
            {"columns": ["side"]},
            "buy, sell, call, write-off or receipt",
        ),
        (["2025-03-14", "ALFA", -100, 99, "AC", "buy"], {"columns": ["side"]}, "Deals row 3: face"),
        (["2025-03-14", "ALFA", 100, 99, "AC", "2025-03-13"], {"columns": ["settlement_date"]}, "Deals row 3: settle"),
        (["2030-07-01", "ALFA", 100, 99, "AC"], {"closing": "2030-07-31", "opening": None}, "repaid on 2030-06-15"),
    ],
)
def test_a_deal_that_cant_be_right_is_refused_by_its_row(second, more, words):
    assert words in refused(ALFA, second, **more)


def test_a_sale_must_name_its_lot_where_that_is_the_method():
    assert "Deals row 4 sells ALFA and names no lot" in refused(
        ALFA, ["2025-01-11", *ALFA[1:]], ["2025-03-14", "ALFA", -100, 99], cost_method="lot"
    )


def test_two_like_deals_with_their_own_references_both_count():
    assert dealt([*ALFA, "T1"], [*ALFA, "T2"], columns=["ticket"]).values["face"].sum() == 2000


def test_the_holdings_are_the_opening_position_and_lend_their_terms():
    held = [
        [*BONDS[0], "face", "purchase_date", "purchase_price", "classification"],
        [*BONDS[1], 1000, "2025-01-10", 98, "AC"],
    ]
    later = ["2025-03-05", "ALFA", 500, 97, "AC"], ["2025-03-14", "ALFA", -1200, 99]
    pd.testing.assert_frame_equal(dealt(*later, holdings=held, bonds=None).journal, dealt(ALFA, *later).journal)
    assert "Deals row 2 repeats Holdings row 2" in refused(ALFA, holdings=held)


def test_an_opening_position_with_no_cost_has_all_its_gain_under_fair_value():
    result = dealt(["2025-03-14", "ALFA", -400, 99], holdings=[["isin", "face"], ["ALFA", 1000]])
    gains = result.bridge[["carry", "curve", "spread"]].sum(axis=None)
    assert result.result["profit"].iloc[-1] == pytest.approx(gains, abs=0.02)


STATEMENT = """Banco Simulado S.A.;;;;;;;;;
Extracto de movimientos al 31/03/2025;;;;;;;;;

Nro. Operación;Fecha Op.;Fecha Liq.;Tipo;Nemotécnico;Cantidad;Precio;Comisión;IVA;Monto Neto;Estado
501;13/01/2025;15/01/2025;COMPRA;ALFA;2.000;98,50;-1.000,00;-100,00;-2.041.456,16;Liquidada
502;14/02/2025;14/02/2025;Cobro de cupón;ALFA;;;;;500,00;Liquidada
503;03/03/2025;05/03/2025;COMPRA;ALFA;9.000;98,00;;;;Anulada
504;14/03/2025;18/03/2025;VENTA;ALFA;500;99,25;250,00;25,00;518.659,93;Liquidada
Total;;;;;;;;;-1.522.296,23;
"""


def test_a_custodians_statement_is_read_as_it_is_saved(tmp_path):
    (path := tmp_path / "extracto.csv").write_bytes(STATEMENT.encode("cp1252"))
    result = dealt(deals=path, opening="2024-12-31")
    assert result.values["face"].item() == 1_500_000
    assert booked(result.journal, "cash") == pytest.approx(-2_041_456.16 + 518_659.93, abs=0.011)
    assert {"quantity_is_a_count", "deals_undone", "deals_without_class"} <= set(result.notes["code"])
    assert "amount_is_not_ours" not in set(result.notes["code"])
    path.write_bytes(STATEMENT.replace("518.659,93", "528.659,93").encode("cp1252"))
    assert any("row 8 has an amount of 528,659.93" in doubt for doubt in dealt(deals=path).doubts)


def test_a_dirty_price_takes_no_more_interest():
    deals = [["trade_date", "isin", "face", "dirty_price", "classification"], ["2025-03-10", "ALFA", 1000, 103, "AC"]]
    assert booked(dealt(deals=deals).journal, "cash") == -1030


def test_a_sheet_function_the_command_line_and_python_agree(tmp_path):
    deals = [["trade_date", "isin", "face", "clean_price", "classification"], ALFA, BETA]
    given = {"deals": deals, "bonds": BONDS, "exchange_rates": RATES, "default_rates": [LISTED, ["A", 1, 0.01]]}
    given |= {
        "ratings": [["date", "isin", "rating"], ["2025-01-01", "ALFA", "A+"]],
        "chart_of_accounts": [["account", "number"], ["cash", "C1"]],
    }
    settings = {"opening_date": "2025-02-28", "reporting_currency": "USD"}
    ours = xlcurves.fair_value(None, None, flat(A=0.06), "2025-03-31", **given, **settings).journal
    cells = FAIR_VALUE(None, None, flat(A=0.06), "2025-03-31", settings, "journal", **given)
    assert [row[4] for row in cells[1:]] == list(ours["debit"])

    frames = {name: pd.DataFrame(rows[1:], columns=rows[0]) for name, rows in given.items()} | {"curve": flat(A=0.06)}
    flags = [word for name, value in settings.items() for word in ("--set", f"{name}={value}")]
    files = []
    with pd.ExcelWriter(tmp_path / "book.xlsx") as book:
        for name, frame in frames.items():
            frame.to_excel(book, sheet_name=name.replace("_", " ").capitalize(), index=False)
            frame.to_csv(tmp_path / f"{name}.csv", index=False)
            files += [f"--{name.replace('_', '-')}", tmp_path / f"{name}.csv"]
    for inputs in (files, [tmp_path / "book.xlsx"]):
        done = run(
            "value", *inputs, *flags, "--date", "2025-03-31", "--print", "journal", "--out", tmp_path / "pack.xlsx"
        )
        assert done.stdout == ours.to_csv(index=False, lineterminator="\n"), done.output
        assert run("verify", tmp_path / "pack.xlsx").exit_code == 0


@pytest.mark.parametrize(
    ("rates", "words"),
    [
        (RATES[:3], "Deals row 2: BETA is in EUR, but there is no rate to USD for 2025-03-31"),
        ([RATES[0], RATES[3]], "no rate to USD for 2025-03-10"),
        (
            [*RATES[:3], ["2025-03-31", "EUR", 1 / 1.15]],
            "Exchange rates row 4: the rate of EUR is 0.869565, which looks upside",
        ),
        ([RATES[0], ["2025-02-28", "EUR", 1100], *RATES[2:]], "Exchange rates row 2: the rate of EUR is 1100"),
        ([*RATES, ["2025-03-31", "EUR", 1.16]], "Exchange rates row 5: EUR has two rates for 2025-03-31"),
        ([*RATES[:3], ["2025-03-31", "EUR", 0]], "Exchange rates row 4: rate is '0'"),
    ],
)
def test_an_exchange_rate_that_is_missing_or_wrong_is_refused_by_its_row(rates, words):
    assert words in refused(BETA, exchange_rates=rates, reporting_currency="USD")


def test_a_whole_table_that_is_upside_down_is_refused():
    rates = [RATES[0], *([day, "USD", 1 / 7900] for day in ("2025-02-28", "2025-03-31"))]
    assert "such as 7900" in refused(ALFA, exchange_rates=rates, reporting_currency="PYG")


@pytest.mark.parametrize("header", [["Date", "GBP", "EUR"], ["Fecha", "GBPUSD", "EUR/USD"], ["date", "source", "rate"]])
def test_rates_side_by_side_are_the_same_rates(header):
    wide = [
        header,
        *([day, 1.3, rate] for day, _, rate in RATES[1:]),
        ["2025-04-01", 1.3, 999],
        ["2025-03-20", 1.3, "N/A"],
    ]
    journals = [dealt(BETA, exchange_rates=rates, reporting_currency="USD").journal for rates in (wide, RATES)]
    pd.testing.assert_frame_equal(*journals)
    assert booked(journals[0], "cash") == pytest.approx(-10 * (98 + 6 * 268 / 365) * 1.12, abs=0.005)


@pytest.mark.parametrize(
    ("rates", "words"),
    [
        ([["rating", 1, 2, 3], ["A", 0.01, None, 0.03]], "Default rates row 2: A has no default rate for year 2"),
        (
            [LISTED, ["A", 1, 0.01], ["A", 3, 0.03], ["B", 1, 0.1], ["B", 2, 0.2]],
            "row 3: A has no default rate for year 2",
        ),
        ([LISTED, ["A", 1, 0.01], ["A", 2, None]], "Default rates row 3: A has no default rate for year 2"),
        ([LISTED, ["BB", 1, 0.01]], "Deals row 2: ALFA is rated A on 2025-02-28, but Default rates has no row"),
        ([LISTED, ["A", 1, 0.01], ["A", 1, 0.02]], "Default rates row 3: A has two default rates"),
        ([LISTED, ["A", 1, 120]], "Default rates row 2: cumulative_pd"),
    ],
)
def test_a_gap_in_the_default_rates_is_refused_by_its_row(rates, words):
    assert words in refused(ALFA, default_rates=rates)


@pytest.mark.parametrize(
    "rates",
    [
        [LISTED, ["A", 1, 0.002], ["A", 2, 0.001], ["B", 1, 0.04], ["B", 2, 0.09]],
        [
            ["Cumulative default rates"],
            ["Rating", "Year 1", "2y", 3],
            ["A2", 0.2, 0.1, "N/A"],
            ["B2", 4, 9, 12],
            ["All rated", 1, 2, 3],
        ],
        [["Years (%)", "A", "BBB"], [1, 0.2, 0.4], [2, 0.1, 0.8]],
    ],
)
def test_default_rates_in_any_layout_and_unit_never_give_a_negative_hazard(rates):
    (row,) = dealt([*ALFA, 2], columns=["stage"], default_rates=rates).impairment.itertuples()
    assert (row.stage, row.our_stage, row.pd) == pytest.approx((2, 1, 0.002))


@pytest.mark.skipif("XLCURVES_REFERENCE_DATA" not in os.environ, reason="XLCURVES_REFERENCE_DATA is not set")
def test_an_agencys_own_table_is_read():
    (path,) = Path(os.environ["XLCURVES_REFERENCE_DATA"], "sp_transitions").glob("*.csv")
    published = pd.read_csv(path).query("rating == 'A' and years == 1")["D"].item()
    assert dealt(ALFA, default_rates=path).impairment["pd"].item() == pytest.approx(published / 100)


def test_an_issuers_rating_serves_its_bonds_and_a_later_one_changes_nothing():
    bonds = [[*row, issuer] for row, issuer in zip(BONDS, ["issuer", "Acme", "Acme"], strict=True)]
    ratings = [
        ["date", "isin", "issuer", "rating", "recovery"],
        ["2025-01-01", "BETA", None, "A"],
        ["2025-03-05", None, "ACME", "BB"],
    ]
    ratings += [["2025-04-02", None, "Acme", "D", 25]]
    assert list(dealt(ALFA, BETA, bonds=bonds, ratings=ratings).values["rating"]) == ["BB", "A"]
    assert list(dealt(ALFA, BETA, bonds=bonds, ratings=ratings, closing="2025-04-30").values["fair_value"]) == [
        250,
        250,
    ]
    assert "Ratings row 5: rating is 'good'" in refused(ALFA, ratings=[*ratings, ["2025-01-01", "ALFA", None, "good"]])


@pytest.mark.parametrize("row", [["ALPHA", None, "D"], [None, "Nobody", "D"], ["ALFA", None, None]])
def test_a_rating_that_reaches_no_bond_is_named(row):
    ratings = [["date", "isin", "issuer", "rating"], ["2025-01-01", "ALFA", None, "A"], ["2025-03-01", *row]]
    (doubt,) = dealt(["2025-01-10", "ALFA", 1000, 100, "AC"], ratings=ratings).doubts
    assert "changes nothing: Ratings row 3" in doubt


@pytest.mark.parametrize(
    ("last", "words"),
    [
        (["2025-03-20", "ALFA", 500, 101, None, "sell"], "may close any of them: Deals row 4"),
        (["2025-03-20", "ALFA", None, None, None, "call"], "taken at 100: Deals row 4"),
        (["2025-03-20", "ALFA", 500, 10.1, "AC", "buy"], "far from its bond's fair value: Deals row 4"),
        (["2025-03-20", "ALFA", 500, 101, "AC", "buy", 400], "not a count of bonds: Deals row 4"),
    ],
)
def test_what_a_deal_leaves_open_is_warned_of(last, words):
    bought = ["2025-01-10", "ALFA", 1000, 100, "AC"], ["2025-01-20", "ALFA", 1000, 90, "FVTPL"]
    assert words in dealt(*bought, last, columns=["side", "fees"]).result["message"].iloc[-1]


def test_a_redemption_that_only_records_an_instalment_is_refused():
    terms = {"issue_date": "2022-06-15", "amortization_dates": "2025-06-15;2030-06-15", "amortizations": "40;60"}
    bought, given = ["2025-01-10", "ALFA", 1000, 100, "AC"], {"columns": ["side"], "closing": "2025-06-30"}
    given["bonds"] = [dict(zip(*BONDS[:2], strict=True)) | terms]
    with pytest.raises(xlcurves.InputError, match="Deals row 3 is for the instalment"):
        dealt(bought, ["2025-06-16", "ALFA", 400, 100, None, "redemption"], **given)
    assert dealt(bought, ["2025-06-15", "ALFA", 500, 100, None, "call"], **given).values["face"].item() == 500


@pytest.mark.parametrize("language", ["en", "es"])
def test_a_chart_of_accounts_may_use_the_words_of_the_pages(language):
    with speaking(language):
        chart = [["account", "number"], *([str(word_for(name)), f"0{at}"] for at, name in enumerate(ACCOUNT_NAMES))]
    journal = dealt(["2025-03-10", "ALFA", 1000, 100, "FVOCI"], chart_of_accounts=chart).journal
    assert list(journal["number"]) == [f"0{ACCOUNT_NAMES.index(name)}" for name in journal["account"]]
