"""Figures on a given curve stay as they were released, unless they were wrong."""

import json
from pathlib import Path

import pytest

from tests.released.figures import figures

RELEASED = json.loads((Path(__file__).parent / "0.2.0/figures.json").read_bytes())
# A floater's Level 3 shock; and, in the book with volatility, the Macaulay durations of the bonds with options.
LEVEL_3 = {("level3", "rise_value"), ("level3", "fall_value")}
CORRECTED = [LEVEL_3, LEVEL_3 | {("risk", "macaulay")}]


@pytest.mark.parametrize("seed", [0, 1])
def test_a_book_of_every_kind_has_the_figures_of_0_2_0(seed):
    today = figures(seed)
    moved = {
        (name, column)
        for name, table in RELEASED[seed].items()
        for column, cells in table.items()
        if today[name][column]
        != [pytest.approx(cell, 1e-7, 1e-6) if isinstance(cell, float) else cell for cell in cells]
    }
    assert moved == CORRECTED[seed]
