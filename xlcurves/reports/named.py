"""The rows of a table by the curve that they belong to, whichever of the label columns it has."""

from collections.abc import Iterator

import pandas as pd

from xlcurves.inputs.readers.which import KEYS
from xlcurves.xlsx.styles import PALETTE

MOST_CURVES = 12  # that get charts of their own


def colour_of(place: int) -> str:
    return PALETTE[place % len(PALETTE)]


def names_of(table: pd.DataFrame, *first: str) -> list[str]:
    labels = table[[key for key in (*first, *KEYS[1:]) if key in table]]
    return [" ".join(filter(None, row)) for row in labels.to_numpy().tolist()]


def named(table: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    """In the table's own order."""
    names = pd.Series(names_of(table), table.index, dtype=object)
    return ((str(name), rows) for name, rows in table.groupby(names, sort=False))
