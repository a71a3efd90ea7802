"""What a fit says beside its rates: each curve's ranges and warnings, and its issuers' and bonds' spreads."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from xlcurves.arrays import BP, Objects
from xlcurves.curves.given import GivenCurve
from xlcurves.errors import InputError
from xlcurves.fitting.ratings.pooled.issuer_shapes import issuer_shapes
from xlcurves.fitting.ratings.validation import HELD_OUT
from xlcurves.inputs.readers.outputs import as_returned, read_output
from xlcurves.inputs.readers.which import KEYS
from xlcurves.inputs.schema.columns import Column, TableKind
from xlcurves.inputs.schema.layout import columns_on
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.market.fitted import Effect, FittedSpreads, Key
from xlcurves.messages import joined
from xlcurves.messages.valuation import Valuations
from xlcurves.names.keys import same_name

_RANGES = ["bond_range_bp", "issuer_range_bp"]
_OF_A_FIT = TableKind("curve", tuple(Column(name, "number") for name in ("tenor", *_RANGES)), (("tenor",),))
_SEGMENT, _INTERVAL = ["period", "currency", "rating"], ["spread_bp", "low_bp", "high_bp"]


def with_fit(curves: Sequence[GivenCurve], sheet: Sheet, warnings: Sheet | None) -> dict[GivenCurve, Objects | None]:
    """Give each curve any ranges among its columns, and find its warnings by tenor.

    The curves table of a fit by rating has both. Any other fit's warnings come from its warnings table.
    """
    source = Valuations.SOURCE_OF_WARNINGS()
    if _RANGES[0] in columns_on(as_returned(sheet).pages[0], _OF_A_FIT):
        table = read_output(sheet, source, ["tenor"], [*KEYS, "message"], ["tenor", *_RANGES])
        tables = _by_name(table.sort_values("tenor", kind="stable").drop_duplicates([*KEYS, "tenor"]))
        found: dict[GivenCurve, Objects | None] = {}
        for curve in curves:
            own = tables.get(_name(curve), table[:0])
            if len(own) and len(own) == len(curve.columns.get("tenor", ())):
                ranges = {name: own[name].to_numpy() for name in _RANGES}
                found[replace(curve, columns={**curve.columns, **ranges})] = own["message"].to_numpy()
            else:
                found[curve] = None
        return found
    listed = {} if warnings is None else _by_name(read_output(warnings, source, ["message"], [*KEYS, "message"], []))
    return {
        curve: np.full(len(curve.columns.get("tenor", ())), joined(listed[_name(curve)]["message"]), dtype=object)
        if _name(curve) in listed
        else None
        for curve in curves
    }


def _name(curve: GivenCurve) -> tuple[str, ...]:
    return tuple(curve.labels.get(key, "") for key in KEYS)


def _by_name(table: pd.DataFrame) -> dict[tuple[object, ...], pd.DataFrame]:
    # A spreadsheet that opens a CSV turns a month into its first day.
    months = table.assign(period=table["period"].map(lambda period: period[:7] if period[7:] == "-01" else period))
    return dict(iter(months.groupby(list(KEYS)))) | dict(iter(table.groupby(list(KEYS))))


def read_fitted_spreads(sheets: Mapping[str, Sheet], fewest_held_out: int) -> FittedSpreads:
    """Read whichever of the tables issuers, errors and bond_effects were given."""
    fitted = FittedSpreads()
    if sheet := sheets.get("issuers"):
        keys = [*_SEGMENT, "issuer"]
        table = read_output(sheet, Valuations.SOURCE_OF_ISSUERS(), ["issuer", "spread_bp"], keys, _INTERVAL)
        if (table["issuer"] == "").any():
            raise InputError(Valuations.SPREAD_WITHOUT_ISSUER(table=sheet.name))
        fitted = replace(fitted, issuers={key: _effect(*row) for key, row in _by_key(table, keys, _INTERVAL).items()})
    if sheet := sheets.get("errors"):
        keys = ["currency", "rating", "method"]
        text = ["test", *keys]
        table = read_output(sheet, Valuations.SOURCE_OF_ERRORS(), [*text, "p90_bp"], text, ["p90_bp", "bonds"])
        table = table[(table["test"] == HELD_OUT) & ~(table["bonds"] < fewest_held_out)]
        fitted = replace(fitted, errors={key: row[0] * BP for key, row in _by_key(table, keys, ["p90_bp"]).items()})
    if sheet := sheets.get("bond_effects"):
        keys, numbers, of_issuer = [*_SEGMENT, "isin"], [*_INTERVAL, "move_bp"], [*_SEGMENT, "issuer"]
        text, all_numbers = [*keys, "issuer"], [*numbers, "own_bp", "tenor"]
        table = read_output(sheet, Valuations.SOURCE_OF_BOND_EFFECTS(), [*keys, *numbers], text, all_numbers)
        bonds = {key: _effect(*row) for key, row in _by_key(table, keys, numbers).items()}
        # Under the keys of a fit's own issuers, so that a spread from a user's list stands as it was typed.
        spelt = table.assign(**{key: [same_name(key, name) for name in table[key]] for key in of_issuer})
        fitted = replace(fitted, bonds=bonds, shapes=issuer_shapes(spelt, of_issuer))
    return fitted


def _effect(spread_bp: float, low_bp: float, high_bp: float, move_bp: float = 0) -> Effect:
    return Effect(spread_bp * BP, (high_bp - low_bp) / 2 * BP, move_bp * BP)


def _by_key(table: pd.DataFrame, keys: list[str], numbers: list[str]) -> dict[Key, list[float]]:
    """Index a table's figures by its names, and refuse two rows that differ under the same ones."""
    found: dict[Key, list[float]] = {}
    for names, figures in zip(table[keys].to_numpy().tolist(), table[numbers].to_numpy().tolist(), strict=True):
        first = found.setdefault(tuple(map(same_name, keys, names)), figures)
        if first is not figures and not np.array_equal(first, figures, equal_nan=True):
            raise InputError(Valuations.TWO_ROWS_DISAGREE(names=" ".join(filter(None, names))))
    return found
