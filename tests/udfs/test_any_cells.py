"""Whatever the cells hold, a sheet function gives a result or its own error."""

import datetime as dt
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import xlcurves.udfs
from tests.any_cells import CELLS, EVENTS, RANGES, TERMS, TRADES, spoiled
from tests.tiers import but_slow
from xlcurves.udfs.registry import FUNCTIONS

SLOW = {"FIT_DYNAMIC_CURVE", "MARKET_STATS", "VALIDATE_CURVES"}
CURVE = [["tenor", "zero"], [1, 0.05], [5, 0.06]]
# With sound values for most arguments, a bad one gets past the first check.
SOUND = {
    "settlement": "2025-03-03", "valuation_date": "2025-03-03", "maturity": "2030-01-15", "issue_date": "2024-01-15",
    "rate": 0.05, "yld": 0.05, "price": 99, "clean_price": 99, "isin": "A", "events": EVENTS, "trades": TRADES,
    "bonds": TERMS, "holdings": [["isin", "face", "rating"], ["A", 1000, "AA"]], "tenor": 2, "start_tenor": 1,
    "end_tenor": 2, "curve": CURVE, "risk_free": CURVE, "parameters": [[0.05, -0.01, 0.01, 0.0, 2.0, 5.0]],
    "table": CURVE, "headers": [["zero"]], "rows": 3, "settings": [["name", "value"], ["settlement_days", 1]],
}  # fmt: skip


@st.composite
def arguments(draw, function):
    names = [argument.name for argument in function.arguments]
    chosen = {name: SOUND.get(name) for name in names}
    for name in draw(st.lists(st.sampled_from(names), min_size=1, max_size=3)) if names else ():
        sound = SOUND.get(name)
        chosen[name] = draw(spoiled(sound) if isinstance(sound, list) and draw(st.booleans()) else CELLS | RANGES)
    return chosen


def fits_a_cell(value):
    return math.isfinite(value) if isinstance(value, float) else isinstance(value, str | int | dt.date)


def test_every_function_is_offered():
    assert sorted(FUNCTIONS) == sorted(xlcurves.udfs.__all__)


@pytest.mark.parametrize("name", but_slow(sorted(FUNCTIONS), *(FUNCTIONS.keys() - SLOW)))
@settings(max_examples=25)
@given(data=st.data())
def test_any_cells(name, data):
    function = FUNCTIONS[name]
    answer = function.call(**data.draw(arguments(function)))
    rows = answer if isinstance(answer, list) else [[answer]]
    assert len(set(map(len, rows))) == 1
    assert name == "CURVE_TABLE" or all(fits_a_cell(value) for row in rows for value in row)
