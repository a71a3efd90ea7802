"""Tables as plain arrays. A model is fitted for every period, and DataFrames would cost more than its mathematics."""

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from xlcurves.arrays import Floats, Ints

Column: TypeAlias = NDArray[Any]
Columns: TypeAlias = dict[str, Column]


def take(table: Mapping[str, Column], rows: Column) -> Columns:
    return {name: column[rows] for name, column in table.items()}


def groups_of(first: Column, second: Column) -> Ints:
    """Each row's place among the distinct pairs of two whole numbers from 0 up, in order."""
    pairs = first.astype(np.int64) * (int(second.max(initial=0)) + 1) + second
    return np.unique(pairs, return_inverse=True)[1].astype(np.int64)


def last_rows(group: Ints, *keys: Column) -> Ints:
    """Each group's last row, once the rows are sorted by the keys. Ties keep their order."""
    order = np.lexsort((*reversed(keys), group))
    return np.asarray(order[np.diff(group[order], append=-1) != 0], dtype=np.int64)


def means(values: Column, group: Ints) -> Floats:
    return np.asarray(np.bincount(group, values) / np.bincount(group))


def medians(values: Floats, group: Ints) -> Floats:
    ordered, counts = values[np.lexsort((values, group))], np.bincount(group)
    first = np.cumsum(counts) - counts
    return np.asarray((ordered[first + (counts - 1) // 2] + ordered[first + counts // 2]) / 2)


def days_before_last(dates: Column) -> Floats:
    return np.asarray((dates.max() - dates) / np.timedelta64(1, "D"))
