"""What must hold of any book, whatever kinds of bond it has."""

import numpy as np
import pandas as pd
import pytest

import xlcurves
from tests.mixed_books import CLOSING, OPENING, holdings, market, month_end, valued, volatility
from xlcurves.columns.valuation import BRIDGE_PARTS, KEY_RATES

pytestmark = pytest.mark.parametrize("seed", range(6))
TOTALS = ("totals", "levels", "level3", "reporting", "bridge_totals", "account_totals", "level3_movement")


def near(expected, within=1e-6, rel=1e-9):
    return pytest.approx(np.asarray(expected, dtype=float), rel=rel, abs=within, nan_ok=True)


def by_bond(table):
    return table.set_index("isin")


def test_every_lot_that_is_held_has_a_value_which_its_payments_give_again(seed):
    values, paid = by_bond(valued(seed).values), valued(seed).payments.groupby("isin")["present_value"].sum()
    is_gone = by_bond(holdings(seed))["sale_date"].notna() | values.index.isin(["maturing", "floored and repaid"])
    assert values["fair_value"].isna().tolist() == is_gone.tolist()
    assert paid.reindex(values.index).to_numpy() == near(values["fair_value"])


def test_a_small_shock_agrees_with_the_duration_and_the_key_rates_add_up_to_it(seed):
    risk = month_end(holdings(seed), seed, shift_bp=1, opening_date=None).risk.dropna(subset="fair_value")
    assert ((risk["fall_value"] - risk["rise_value"]) / 2).to_numpy() == near(risk["dv01"], 0.01, rel=2e-3)
    assert (risk["effective_duration"] * risk["fair_value"] / 1e4).to_numpy() == near(risk["dv01"])
    assert risk[KEY_RATES].sum(axis=1).to_numpy() == near(risk["dv01"])


def test_a_shock_is_the_value_on_curves_that_were_raised(seed):
    """A typed margin is held where a shock holds a spread, and a recovery owes nothing to a curve."""
    raised = xlcurves.fair_value(holdings(seed), valuation_date=CLOSING, volatility=volatility(seed), **market(0.01))
    risk = valued(seed).risk
    on_curve = (risk["spread_source"] == "none").to_numpy()
    assert on_curve.sum() > 7
    assert raised.values["fair_value"][on_curve].to_numpy() == near((risk["fair_value"] + risk["rise_value"])[on_curve])


def test_the_level_3_shock_is_the_value_at_a_spread_typed_that_much_wider(seed):
    lots = holdings(seed).query("rating != 'D' and isin != 'floating'").assign(level=3)
    typed = lots["spread_bp"].fillna(0)
    at, wider = (month_end(lots.assign(spread_bp=typed + more), seed, opening_date=None) for more in (0, 100))
    shocked = at.level3.query("input == 'spread'")
    assert (shocked["fair_value"] + shocked["rise_value"]).to_numpy() == near(wider.level3["fair_value"][::2])


def test_the_bridge_adds_up_from_the_opening_valuation_to_the_closing_one(seed):
    bridge, closing = by_bond(valued(seed).bridge), by_bond(valued(seed).values)
    opening = by_bond(
        xlcurves.fair_value(holdings(seed), valuation_date=OPENING, volatility=volatility(seed), **market()).values
    )
    assert len(bridge) == len(closing)
    assert bridge[BRIDGE_PARTS].sum(axis=1, skipna=False).to_numpy() == near(bridge["closing"])
    assert bridge["closing"].to_numpy() == near(closing["fair_value"].fillna(0))
    # With no issue date, a face is what is owed on whichever date is asked for.
    assert bridge["opening"].drop("startless").to_numpy() == near(opening["fair_value"].fillna(0).drop("startless"))


def test_income_is_the_change_in_amortised_cost_and_the_cash(seed):
    now, bridge = by_bond(valued(seed).accounts), by_bond(valued(seed).bridge)
    then = by_bond(xlcurves.fair_value(holdings(seed), valuation_date=OPENING, **market()).accounts)
    start = then["amortised_cost"].reindex(now.index).fillna(now["cost"])
    earned = now["amortised_cost"] - start - bridge["received"] - bridge["sales"]
    from_value = now.index[now["code"].str.contains("gain_from_opening_value")]
    earned[from_value] = (bridge["carry"] + bridge["curve"] + bridge["spread"])[from_value]
    sound = now.index.difference(["default", "floored in default", "startless"])
    assert (now["interest_income"] + now["realised_gain"])[sound].to_numpy() == near(earned[sound])


def test_splitting_lots_and_shuffling_them_changes_no_total(seed):
    lots = holdings(seed)
    parts = [lots.assign(face=lots["face"] * share, fees=lots["fees"] * share) for share in (0.3, 0.7)]
    split = month_end(pd.concat(parts).sample(frac=1, random_state=seed), seed)
    for name in TOTALS:
        ours, whole = (result.table(name).select_dtypes(float) for result in (split, valued(seed)))
        assert ours.to_numpy() == near(whole, 1e-3), name
