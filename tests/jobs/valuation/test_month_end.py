"""The bridge, the accounts and the disclosures, against plain readings of bonds with yearly coupons."""

import datetime as dt
import math

import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy.optimize import brentq

import xlcurves
from tests.cli.test_fit import run
from xlcurves.columns.valuation import BRIDGE_PARTS
from xlcurves.jobs.valuation.job import VALUATION
from xlcurves.verification.verify import verify

OPENING, CLOSING = dt.date(2025, 5, 31), dt.date(2025, 6, 30)
LAST = {"LONG": dt.date(2030, 6, 15), "OTHER": dt.date(2028, 9, 1), "SHORT": dt.date(2025, 6, 20)}


def payments(isin):
    last = LAST[isin]
    return [(last.replace(year=year), 6, 100 * (year == last.year)) for year in range(2020, last.year + 1)]


EVENTS = [["isin", "date", "interest", "amortization"], *([isin, *row] for isin in LAST for row in payments(isin))]


def worth(isin, day, rate):
    """Per 100, at a continuous rate."""
    return sum((a + b) * math.exp(-rate * (paid - day).days / 365) for paid, a, b in payments(isin) if paid > day)


def accrued(isin, day):
    dates = [paid for paid, *_ in payments(isin)]
    start, end = max(each for each in dates if each <= day), min(each for each in dates if each > day)
    return 6 * (day - start).days / (end - start).days


def curves(then, now):
    rows = [[str(day), day, tenor, rate] for day, rate in ((OPENING, then), (CLOSING, now)) for tenor in (1, 10)]
    return [["period", "as_of", "tenor", "zero"], *rows]


def lot(isin="LONG", **more):
    return {"isin": isin, "face": 1e6, "currency": "USD", "issuer": isin, **more}


def month_end(lots, then=0.05, now=0.05, tables=None, **settings):
    sources = {"holdings": lots, "events": EVENTS, "curve": curves(then, now), **(tables or {})}
    return VALUATION.run(sources, {"valuation_date": CLOSING, "opening_date": OPENING, **settings})


def test_a_move_of_the_curve_lands_in_curve():
    row = month_end([lot()], now=0.06).bridge.iloc[0]
    opening, rolled, closing = (
        1e4 * worth("LONG", *each) for each in ((OPENING, 0.05), (CLOSING, 0.05), (CLOSING, 0.06))
    )
    expected = [opening, 0, 0, -60_000, rolled + 60_000 - opening, closing - rolled, 0, closing]
    assert row[[*BRIDGE_PARTS, "closing"]].tolist() == pytest.approx(expected, abs=1e-4)


def test_a_move_of_one_spread_lands_in_that_bonds_spread():
    issuers = [
        ["period", "currency", "issuer", "spread_bp"],
        [str(OPENING), "USD", "LONG", 100],
        [str(CLOSING), "USD", "LONG", 150],
    ]
    bridge = month_end([lot(), lot("OTHER")], tables={"issuers": issuers}).bridge
    moved = 1e4 * (worth("LONG", CLOSING, 0.065) - worth("LONG", CLOSING, 0.06))
    assert [*bridge["spread"], *bridge["curve"]] == pytest.approx([moved, 0, 0, 0], abs=1e-4)


def test_purchases_sales_and_a_matured_bond():
    day = dt.date(2025, 6, 10)
    lots = [lot(purchase_date=day, purchase_price=101), lot("OTHER", sale_date=day, sale_price=99), lot("SHORT")]
    result = month_end([*lots, lot(purchase_date="2025-07-03", purchase_price=100)])
    bought, sold, matured = (row for _, row in result.bridge.iterrows())
    assert (bought["opening"], bought["purchases"]) == (0, pytest.approx(1e4 * (101 + accrued("LONG", day))))
    assert (sold["closing"], sold["sales"]) == (0, pytest.approx(-1e4 * (99 + accrued("OTHER", day))))
    assert matured[["received", "curve", "spread", "closing"]].tolist() == pytest.approx([-1.06e6, 0, 0, 0])
    assert result.exceptions.empty
    assert result.totals.iloc[-1][["holdings", "missing"]].tolist() == [1, 0]
    assert result.values["code"].tolist()[1:] == ["lot_was_sold", "lot_was_repaid", "lot_bought_later"]


@pytest.mark.parametrize("seed", range(3))
def test_any_book_adds_up_to_the_cent_and_ties_to_both_valuations(seed):
    random = np.random.default_rng(seed)
    bought = [dt.date(2025, 4, 1) + dt.timedelta(int(days)) for days in random.integers(0, 78, 60)]
    lots = pd.DataFrame([lot(random.choice(list(LAST)), purchase_date=day) for day in bought]).assign(
        face=random.integers(-2, 9, 60) * 1e8 + 1e6,
        purchase_price=random.uniform(95, 105, 60),
        sale_date=[day + dt.timedelta(int(random.integers(0, 200))) for day in bought],
        sale_price=random.uniform(95, 105, 60),
    )
    result = month_end(lots, now=0.057)
    bridge = result.bridge
    assert (bridge[BRIDGE_PARTS].sum(axis=1, skipna=False) - bridge["closing"]).abs().max(skipna=False) < 0.005
    earlier = xlcurves.fair_value(lots, EVENTS, curves(0.05, 0.057), OPENING)
    totals = [each.values["fair_value"].sum() for each in (earlier, result)]
    assert result.bridge_totals.iloc[0][["opening", "closing"]].tolist() == pytest.approx(totals, abs=0.005)


def test_a_lot_that_lacks_a_figure_says_so_and_is_counted():
    result = month_end([lot(), lot(sale_date="2025-06-10"), lot(purchase_date="2025-06-10")])
    assert result.bridge["code"].tolist() == ["", "lot_lacks_sale_price", "lot_lacks_purchase"]
    assert result.bridge_totals["missing"].tolist() == [2]


@pytest.mark.parametrize("kind", ["AC", "FVOCI", "FVTPL"])
def test_the_accounts_agree_with_a_plain_reading(kind):
    day = dt.date(2023, 2, 10)
    bought = lot(purchase_date=day, purchase_price=96, fees=2500, classification=kind, loss_allowance=700)
    row = month_end([bought]).accounts.iloc[0]
    cost = 96 + accrued("LONG", day) + (0 if kind == "FVTPL" else 0.25)
    rate = brentq(lambda rate: worth("LONG", day, rate) - cost, 0, 1, xtol=1e-15)
    before, amortised, fair = (
        1e4 * worth("LONG", *each) for each in ((OPENING, rate), (CLOSING, rate), (CLOSING, 0.05))
    )
    assert row["effective_rate"] == pytest.approx(math.expm1(rate))
    assert row[["amortised_cost", "interest_income", "unrealised_gain", "carrying_amount"]].tolist() == pytest.approx(
        [amortised, amortised + 60_000 - before, fair - amortised, amortised - 700 if kind == "AC" else fair], abs=0.005
    )


def test_currencies_are_added_only_at_a_rate_and_exchange_differences_stand_apart():
    lots = [lot(), lot("OTHER", currency="PYG")]
    lacking = month_end(lots, reporting_currency="PYG")
    assert np.isnan([lacking.reporting["fair_value"].iloc[-1], lacking.bridge_totals["closing"].iloc[-1]]).all()
    assert "fx.USD" in lacking.reporting["message"].iloc[-1]
    whole = month_end(lots, reporting_currency="PYG", **{"fx.USD": 7300, "opening_fx.USD": 7000}).bridge_totals.iloc[-1]
    assert whole["exchange"] == pytest.approx(300 * 1e4 * worth("LONG", OPENING, 0.05))
    assert whole["closing"] == pytest.approx(
        1e4 * (7300 * worth("LONG", CLOSING, 0.05) + worth("OTHER", CLOSING, 0.05))
    )
    assert whole[[*BRIDGE_PARTS, "exchange"]].sum() == pytest.approx(whole["closing"], abs=0.005)


def test_the_gap_to_the_liabilities():
    owed = [["date", "amount"], [CLOSING + dt.timedelta(730), 5e5], [OPENING, 9e9]]
    assets, debts, gap = (row for _, row in month_end([lot()], tables={"liabilities": owed}).gap.iterrows())
    value = 5e5 * math.exp(-0.1)
    assert debts[["present_value", "duration", "key_rate_2y"]].tolist() == pytest.approx([value, 2, value * 2e-4])
    assert gap["dv01"] == pytest.approx(assets["dv01"] - value * 2e-4)


def test_the_gap_says_what_it_lacks():
    owed = [["date", "amount", "currency"], *([CLOSING + dt.timedelta(730), 5e5, name] for name in ("USD", "EUR"))]
    dollars = [["currency", "tenor", "zero"], ["USD", 1, 0.05], ["USD", 10, 0.05]]
    tables = {"liabilities": owed, "curve": dollars}
    gap = month_end([lot(), lot("UNKNOWN")], tables=tables).gap.set_index(["currency", "side"])
    assert "1 holding could not be valued" in gap.loc[("USD", "gap"), "message"]
    assert "no gap. One of them has no curve" in gap.loc[("EUR", "liabilities"), "message"]
    notes = month_end([lot()], tables={"liabilities": owed}).notes["message"]
    assert "The curve names no currency, and was used for EUR and USD alike." in notes.tolist()


def test_since_takes_values_levels_and_rates_from_the_signed_pack(tmp_path):
    pack, now = tmp_path / "may.xlsx", tmp_path / "june.xlsx"
    signed = [lot(level=3, spread_bp=200), lot("OTHER", level=2), lot("SHORT", level=2)]
    may = xlcurves.fair_value(signed, EVENTS, curves(0.04, 0), OPENING, reporting_currency="PYG", fx="USD 7000")
    may.save(pack)
    held = [lot(level=2), lot("OTHER", level=3, classification="FVOCI", purchase_date="2024-01-05", purchase_price=98)]
    for name, rows in {"holdings": held, "events": EVENTS, "curve": curves(0.09, 0.05)}.items():
        pd.DataFrame(rows).to_csv(tmp_path / f"{name}.csv", index=False, header=name == "holdings")
    command = ["value", *(tmp_path / f"{name}.csv" for name in ("holdings", "events", "curve")), "--date", CLOSING]
    done = run(*command, "--since", pack, "--set", "fx.USD=7300", "--out", now)
    assert done.exit_code == 0, done.output
    assert verify(now).agrees
    tables = pd.read_excel(now, None, engine="openpyxl")
    bridge, movement, values = tables["Bridge"], tables["Level3 movement"].iloc[0], may.values["fair_value"]
    assert bridge["opening"].tolist() == pytest.approx(values.tolist())
    assert bridge["code"].iloc[2] == "lot_left_the_book"
    assert bridge["curve"][1] == pytest.approx(1e4 * (worth("OTHER", CLOSING, 0.05) - worth("OTHER", CLOSING, 0.04)))
    assert tables["Bridge totals"]["exchange"].iloc[-1] == pytest.approx(300 * values.sum())
    assert sorted(tables["Transfers"][["from_level", "to_level"]].to_numpy().tolist()) == [[2, 3], [3, 2]]
    closing = 1e4 * worth("OTHER", CLOSING, 0.05)
    assert movement[["opening", "transfers_in", "transfers_out", "gains", "closing"]].tolist() == pytest.approx(
        [values[0], values[1], -values[0], closing - values[1], closing]
    )
    assert movement["in_profit_or_loss"] == pytest.approx(tables["Accounts"]["interest_income"][1])

    book = openpyxl.load_workbook(pack)
    book["Values"]["E2"] = 1
    book.save(pack)
    assert "has changed" in run(*command, "--since", pack, "--print", "bridge").output
