"""Yields, and prices on a given curve, stay as they were released, unless they were wrong."""

import copy
import gzip
import itertools
import json
from pathlib import Path

import pytest

from tests.released import awkward
from tests.released.figures import FIGURES

RELEASED = json.loads(gzip.decompress((Path(__file__).parent / "0.2.0/figures.json.gz").read_bytes()))
FLOATERS = {("level3", "rise_value"), ("level3", "fall_value")}
CORRECTED = {"every kind, with volatility": FLOATERS | {("risk", "macaulay")}}
# Each of these has a bond within 25 bp of changing its end.
CORRECTED |= {
    f"awkward book {seed}": FLOATERS | {("risk", "convexity"), ("options", "convexity")} for seed in (2, 3, 5, 6)
}


def _corrected_terms():
    """The rows with listed repayments, which accrued by actual days, and those paying on 28 February and 31 August."""
    trades = awkward.by_terms()
    ends_august = (trades["maturity"] == "2028-08-31") | (trades["issue_date"] == "2023-08-31")
    return trades.index[trades["amortization_dates"].notna() | (ends_august & (trades["first_coupon"] == "2024-02-28"))]


def _without_corrected_lots(released, today):
    """Leave out of both what was wrong of a default, a sale's gain, an opening's rating or a date; and their sums."""
    codes = "interest_on_net_amount gain_from_opening_value gain_over_net_amount lot_has_no_rate sold_before_bought"
    codes += " default_at_recovery lot_lacks_opening"
    rows = (
        each for name in ("accounts", "bridge") for each in zip(today[name]["isin"], today[name]["code"], strict=True)
    )
    corrected = {isin for isin, own in rows if {*own.split()} & {*codes.split()}}
    for tables in (released, today):
        for name in ("accounts", "bridge", "lot_payments"):
            kept = [isin not in corrected for isin in tables[name]["isin"]]
            tables[name] = {column: list(itertools.compress(cells, kept)) for column, cells in tables[name].items()}
    for name in ["transfers", "level3_movement", *["account_totals", "bridge_totals"] * bool(corrected)]:
        del released[name]
    if "in_default" in today["exceptions"]["code"]:
        for name, column in [
            ("totals", "effective_yield"),
            *(("level3", own) for own in ("low", "high", "weighted_average")),
        ]:
            del released[name][column]
    for name in ("totals", "accounts", "bridge"):  # which may now have more to say
        del released[name]["code"]


def _alike(today, released):
    if isinstance(released, float) and isinstance(today, float):
        return abs(today - released) <= 1e-7 * abs(released) + 1e-6
    return today == released


@pytest.mark.parametrize("name", FIGURES)
def test_the_figures_are_those_of_0_2_0(name):
    today, released = FIGURES[name](), copy.deepcopy(RELEASED[name])
    if released.get("accounts"):
        _without_corrected_lots(released, today)
    if name == "yields from terms":
        for column, cells in today["trades"].items():
            for at in _corrected_terms():
                cells[at] = RELEASED[name]["trades"][column][at]
    if exceptions := today.get("exceptions"):  # that of a Level 1 with no quote came later
        is_old = [code != "level_unsupported" for code in exceptions["code"]]
        today["exceptions"] = {name: list(itertools.compress(cells, is_old)) for name, cells in exceptions.items()}
    moved = {
        (output, column)
        for output, table in released.items()
        for column, cells in table.items()
        if len(cells) != len(today[output][column]) or not all(map(_alike, today[output][column], cells))
    }
    assert moved <= CORRECTED.get(name, FLOATERS)
