"""The settings of a validation, on a dozen bonds that trade once a month."""

import datetime as dt
import hashlib
import math

import pandas as pd
import pytest
from pytest import approx

import xlcurves
from tests.made_up import TODAY, quoted_yields

BONDS = quoted_yields({"A": {half / 2: 0.05 + half / 1000 for half in range(2, 14)}}, copies=1)


def shows(*names):
    return pytest.mark.setting("validate", *names)


def validate(trades=BONDS, **settings):
    """The pooled method is left too few bonds unless a test needs it, as it takes longest."""
    quick = {"folds": 2, "tested_days": 0, "min_trades": 1, "min_anchors": 3, "min_bonds": 99}
    return xlcurves.validate_curves(trades, **quick | settings)


def months(*numbers):
    return pd.concat([BONDS.assign(trade_date=TODAY.replace(month=month)) for month in numbers])


@shows("folds")
def test_folds_is_the_number_of_groups_that_are_each_priced_from_the_others():
    fold = BONDS["isin"].map(lambda isin: int.from_bytes(hashlib.sha256(isin.encode()).digest()) % 3)
    yields = xlcurves.trade_yields(BONDS)["effective_yield"]
    medians = validate(folds=3).predictions.set_index("isin")["median_yield"][BONDS["isin"]]
    assert medians.tolist() == approx([yields[fold != own].median() for own in fold], abs=1e-5)
    assert fold.nunique() == 3


@shows("tested_periods")
def test_tested_periods_counts_back_from_the_latest():
    assert set(validate(months(3, 4, 5, 6), tested_periods=2).predictions["period"]) == {"2025-05", "2025-06"}


@shows("tested_days")
@pytest.mark.parametrize("days", [0, 2])
def test_tested_days_is_on_how_many_last_days_each_bonds_fair_value_is_tested(days):
    found = validate(months(4, 5, 6), tested_periods=1, tested_days=days).fair_values
    assert found.query("bonds == 'all' and months_hidden == 1")["prices"].sum() == days * len(BONDS)


@shows("min_held_out")
@pytest.mark.parametrize(("least", "judged"), [(12, True), (13, False)])
def test_min_held_out_is_the_bonds_that_a_verdict_needs(least, judged):
    assert ("too few to judge" not in validate(min_held_out=least).headline()) == judged


@shows("min_held_out")
def test_min_held_out_is_the_bonds_that_a_range_from_their_errors_needs():
    errors = pd.DataFrame({"rating": ["AA", "A"], "bonds": [4, 3]})
    errors = errors.assign(test="held-out bonds", currency="USD", method="anchors", p90_bp=70)
    held = errors[["rating", "currency"]].assign(isin=["X", "Y"], face=1, coupon=0, maturity=TODAY + dt.timedelta(365))
    curves = pd.concat([held[["rating", "currency"]].assign(tenor=tenor, zero=0.05) for tenor in (1, 5)])
    values = xlcurves.fair_value(held, None, curves, TODAY, errors=errors, min_held_out=4).values
    assert values.eval("log(clean_price / low_price)").tolist() == approx([0.007, 0.005])


@shows("significance")
def test_significance_is_the_chance_in_a_sign_test_below_which_a_method_wins():
    """The bonds lie on no smooth curve, so that each method is the closer on some."""
    trades = BONDS.assign(**{"yield": BONDS["yield"] + [0.0005 * (at % 3) for at in range(len(BONDS))]})
    first = validate(trades, significance=1, min_bonds=3)
    misses = first.predictions[["anchors_yield", "pooled_yield"]].sub(first.predictions["traded_yield"], axis=0).abs()
    best, other = misses.median().sort_values().index
    chance = sum(math.comb(12, lost) for lost in range((misses[other] < misses[best]).sum() + 1)) / 2**12
    above, below = (validate(trades, significance=chance * share, min_bonds=3).headline() for share in (1.01, 0.99))
    assert above.startswith(f"Trust {best.removesuffix('_yield')}:")
    assert below.startswith("Either method will do")
