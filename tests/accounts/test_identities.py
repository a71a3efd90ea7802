"""What must hold of any book's journal."""

import functools
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

from tests.dealt_books import BALANCE_SHEET, FIRST, LAST, MONTH_ENDS, PROFIT, net, tables, valued

LOT = ["isin", "lot", "classification"]
BOOKS = [
    (0, "fifo"),
    (4, "average"),
    *(
        pytest.param(seed, method, marks=pytest.mark.slow)
        for seed, method in [(1, "average"), (5, "fifo"), (6, "fifo")]
    ),
]
for_each_book = pytest.mark.parametrize(("seed", "method"), BOOKS)


@functools.cache
def whole(seed, method, sell_all=False):
    result = valued(tables(seed, sell_all), FIRST, LAST, cost_method=method)
    assert result.result["missing"].sum() == 0, result.doubts
    return result


def same(left, right, within=0.005):
    difference = left.sub(right, fill_value=0)
    assert difference.abs().max() <= within, difference[difference.abs() > within]


@for_each_book
def test_each_entry_balances(seed, method):
    journal = whole(seed, method).journal
    assert set(journal["account"]) == {*BALANCE_SHEET, *PROFIT, "cash"}
    entries = journal.groupby(["date", "entry", *LOT])[["debit", "credit"]].sum()
    same(entries["debit"], entries["credit"])
    same(net(whole(seed, method).postings), net(journal))


@for_each_book
def test_the_investment_is_the_carrying_amount(seed, method):
    result, rates = whole(seed, method), tables(seed)["exchange_rates"]
    accounts, journal = result.accounts, result.journal
    rate = np.where(accounts["currency"] == "EUR", rates["rate"].iloc[-1], 1)
    carried = net(journal[journal["account"].isin(["investment", "allowance"])], *LOT).groupby(LOT).sum()
    same(carried, (accounts["carrying_amount"] * rate).groupby([accounts[name] for name in LOT]).sum(), 0.011)
    reserve = -net(journal[journal["account"] == "oci"], *LOT).groupby(LOT).sum()
    same(reserve, (accounts["fvoci_reserve"] * rate).groupby([accounts[name] for name in LOT]).sum(), 0.016)
    allowance = (accounts["loss_allowance"] * rate).sum()
    assert result.allowance_movement["closing"].iloc[-1] == pytest.approx(allowance, abs=0.03)


@for_each_book
def test_only_roundings_close_the_balances_of_a_lot_in_the_reporting_currency(seed, method):
    result = whole(seed, method)
    accounts, journal = result.accounts.query("currency == 'USD'"), result.journal.query("bond_currency == 'USD'")
    booked = -net(journal[journal["account"] == "interest_income"], *LOT).groupby(LOT).sum()
    same(booked, accounts.groupby(LOT)["interest_income"].sum(), 0.1)
    assert "exchange_gain" not in set(journal["account"])


@for_each_book
def test_the_months_add_up_to_the_period_and_nothing_later_changes_one(seed, method):
    given, months = tables(seed), []
    for opening, closing in pairwise(MONTH_ENDS):
        dated = {
            "deals": "trade_date",
            "ratings": "date",
            "exchange_rates": "date",
            "curve": "period",
            "indexes": "date",
        }
        known = {
            name: given[name][pd.to_datetime(given[name][column]) <= str(closing)] for name, column in dated.items()
        }
        months.append(valued(given | known, opening, closing, cost_method=method))
    result = whole(seed, method)
    same(net(pd.concat(month.journal for month in months), "date", *LOT), net(result.journal, "date", *LOT), 0.011)
    history = result.history.set_index("date")
    for earlier, month in pairwise(months):
        closed, opens = earlier.bridge_totals.set_index("currency"), month.bridge_totals.set_index("currency")
        same(closed["closing"], opens["opening"])
        assert history["profit"][month.history["date"].iloc[-1]] == pytest.approx(
            month.result["profit"].iloc[-1], abs=0.02
        )


@for_each_book
def test_over_its_whole_life_a_lots_profit_is_its_cash(seed, method):
    balances = net(whole(seed, method, sell_all=True).journal, *LOT).unstack().fillna(0)
    assert not balances[BALANCE_SHEET].any(axis=None)
    same(balances["cash"], -balances[PROFIT].sum(axis=1))


@for_each_book
def test_each_stage_of_the_allowance_and_each_lot_of_the_bridge_adds_up(seed, method):
    result = whole(seed, method)
    movement = result.allowance_movement.set_index(["currency", "stage"])
    same(movement.drop(columns="closing").sum(axis=1), movement["closing"], 0.1)
    bridge = result.bridge
    assert bridge["closing"].notna().all(), set(bridge["message"][bridge["closing"].isna()])
    same(
        bridge[["opening", "purchases", "sales", "received", "carry", "curve", "spread"]].sum(axis=1), bridge["closing"]
    )
    same(bridge.groupby("isin")["closing"].sum(), result.values.groupby("isin")["fair_value"].sum())


def test_the_order_of_the_rows_changes_nothing():
    given = tables(0)
    shuffled = {
        name: given[name].sample(frac=1, random_state=1) for name in ("deals", "ratings", "exchange_rates", "bonds")
    }
    again = valued(given | shuffled, FIRST, LAST)
    for name in ("journal", "result", "history", "balances", "allowance_movement"):
        one, other = (own.table(name).drop(columns="message", errors="ignore") for own in (again, whole(0, "fifo")))
        pd.testing.assert_frame_equal(one, other)  # a message names rows
