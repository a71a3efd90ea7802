"""A simulated book of every kind, through a month end and its audit pack."""

import numpy as np
import pandas as pd
import pytest

import xlcurves
from xlcurves.compat.corrections import CORRECTIONS
from xlcurves.simulation.kinds import other_kinds
from xlcurves.verification.verify import verify

DAY = "2023-04-28"
FLAT = [["tenor", "zero"], [1, 0.05]]


@pytest.fixture(scope="module")
def tables(example):
    kinds = other_kinds(example)
    first, last = (kinds.trades.drop_duplicates("isin", keep=end).set_index("isin") for end in ("first", "last"))
    held = last[["issuer", "currency", "rating"]].assign(face=1e6, book_price=last["clean_price"], classification="AC")
    held = held.assign(purchase_date=first["trade_date"], purchase_price=first["clean_price"]).reset_index()
    trades = pd.concat([example.trades.query("currency == 'PYG' and trade_date > '2023-03'"), kinds.trades])
    return {
        "holdings": held,
        "events": example.events,
        "trades": trades,
        "bonds": kinds.bonds,
        "indexes": kinds.indexes,
    }


def valued(tables):
    return xlcurves.fair_value(**tables, valuation_date=DAY, opening_date="2023-03-31", volatility=0.01)


@pytest.fixture(scope="module")
def result(tables):
    return valued(tables)


def test_every_kind_has_a_value_near_its_last_trade_a_bridge_and_accounts(result):
    assert result.values["difference_price"].abs().max(skipna=False) < 2
    assert np.isfinite(result.bridge[["carry", "curve", "spread"]]).all(axis=None)
    assert (result.accounts["amortised_cost"] / result.accounts["fair_value"]).between(0.95, 1.05).all()
    assert result.options["end"].tolist().count("call") == 1
    assert result.payments.groupby("row")["present_value"].sum().tolist() == pytest.approx(
        result.values["fair_value"].tolist()
    )


def test_the_order_of_rows_changes_nothing(tables, result):
    shuffled = valued({name: table.sample(frac=1, random_state=1) for name, table in tables.items()})
    for name in ("values", "risk", "bridge", "accounts"):
        ours, theirs = (
            each.table(name).sort_values("isin").select_dtypes(float).to_numpy() for each in (result, shuffled)
        )
        assert ours == pytest.approx(theirs, rel=1e-9, abs=1e-6, nan_ok=True)


@pytest.mark.slow
def test_its_pack_verifies(result, tmp_path):
    path = result.save(tmp_path / "book.xlsx")
    assert verify(path).agrees


@pytest.mark.parametrize(
    ("more", "corrections"),
    [
        ({"redemption": 108}, "terms"),
        ({"call_date": "2027-03-14", "call_price": 100}, "options ends"),
        ({"index": "SOFR", "margin": 0.01}, "unfixed floaters"),
        ({"base_index": 100}, "indexed"),
        ({"type": "Step-up"}, "described"),
        ({"repayment": "equal"}, "instalments"),
        ({}, ""),
    ],
)
def test_verify_can_name_what_was_corrected(more, corrections):
    holdings = [{"isin": "A", "face": 100, "coupon": 8, "maturity": "2030-01-14"} | more]
    result = xlcurves.fair_value(holdings, None, FLAT, "2025-03-14")
    named = [each.description.code.removeprefix("corrected_") for each in CORRECTIONS if each.bears_on(result)]
    assert named == corrections.split()
