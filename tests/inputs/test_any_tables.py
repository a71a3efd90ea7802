"""Whatever a table or file holds, reading it gives a result or our own error."""

import contextlib
import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.any_cells import EVENTS, RANGES, TERMS, TRADES, spoiled
from tests.markets import priced
from xlcurves import InputError


def accounted_for(*tables):
    with contextlib.suppress(InputError):
        trades = priced(*tables)
        assert (np.isfinite(trades["effective_yield"]) == (trades["problem"] == "")).all()


@given(spoiled(TRADES) | RANGES)
@pytest.mark.slow
def test_any_trades(trades):
    accounted_for(trades, EVENTS, TERMS)


@given(spoiled(EVENTS) | spoiled(TERMS) | RANGES)
def test_any_events(events):
    accounted_for(TRADES, events)


@given(spoiled(TERMS) | RANGES)
def test_any_bonds(bonds):
    accounted_for(TRADES, EVENTS, bonds)


def saved(method):
    file = io.BytesIO()
    getattr(pd.DataFrame(TRADES[1:], columns=TRADES[0]), method)(file, index=False)
    return file.getvalue()


@given(
    data=st.sampled_from([saved("to_csv"), saved("to_excel")]),
    where=st.floats(0, 1),
    lost=st.sampled_from([0, 1, 10, 10_000]),
    junk=st.binary(max_size=4) | st.sampled_from([b'"', b"\r", b"\n", b",", b";"]),
)
def test_any_damage_to_a_file(tmp_path, data, where, lost, junk):
    at = int(where * len(data))
    (tmp_path / "trades").write_bytes(data[:at] + junk + data[at + lost :])
    accounted_for(tmp_path / "trades", EVENTS)
