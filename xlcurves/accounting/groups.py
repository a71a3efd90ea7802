"""Rows in groups, and sums over them that don't depend on the order of the rows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from xlcurves.arrays import Bools, Floats, Ints, Objects
from xlcurves.columns.common import ALL


@dataclass(frozen=True)
class Groups:
    """One entry for each group. Currencies are never added together, so each group is of one."""

    currency: Objects
    name: Objects  # within its currency; `ALL` for the whole of it
    rows: tuple[Ints, ...]

    @classmethod
    def of(
        cls, included: Bools, currency: Objects, name: Objects | None = None, order: Sequence[object] = ()
    ) -> "Groups":
        """Group some rows by currency. With names, each currency has a group for each, in order, before its whole."""
        groups = []
        for own in sorted(set(currency[included])):
            rows = np.flatnonzero(included & (currency == own))
            if name is not None:
                groups += [(own, each, rows[name[rows] == each]) for each in sorted(set(name[rows]), key=order.index)]
            groups.append((own, ALL, rows))
        currencies, names = (np.array([group[at] for group in groups], dtype=object) for at in (0, 1))
        return cls(currencies, names, tuple(rows for *_, rows in groups))

    @classmethod
    def whole(cls, included: Bools) -> "Groups":
        """Make one group of some rows."""
        return cls(np.array([ALL], dtype=object), np.array([ALL], dtype=object), (np.flatnonzero(included),))

    def among(self, included: Bools) -> "Groups":
        """Keep the same groups, with only some of their rows."""
        return replace(self, rows=tuple(rows[included[rows]] for rows in self.rows))

    @property
    def sizes(self) -> Ints:
        return np.array([len(rows) for rows in self.rows], dtype=np.int64)

    def count(self, holds: Bools) -> Ints:
        return self.among(holds).sizes

    def known(self, values: Floats) -> list[Floats]:
        """Give each group's figures that are not blank, from the least."""
        return [np.sort(values[rows]) for rows in self.among(~np.isnan(values)).rows]

    def sum(self, values: Floats) -> Floats:
        """Add up the figures that each group has. It is NaN if it has none."""
        return np.array([own.sum() if len(own) else np.nan for own in self.known(values)], dtype=float)

    def sums(self, columns: Mapping[str, Floats]) -> dict[str, Floats]:
        return {name: self.sum(values) for name, values in columns.items()}
