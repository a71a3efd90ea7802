"""How an output column is declared, and how a table is put in its declared order."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase

import numpy as np
import pandas as pd

from xlcurves.columns.units import Unit


@dataclass(frozen=True)
class Column:
    """One output column. A name with a `*` stands for a family whose members depend on the input."""

    name: str
    unit: Unit
    label: str  # its heading on pages, short enough for a narrow column; "" if no page shows it
    meaning: str
    shown_as: str = ""  # a number format in place of its unit's
    ill_determined: bool = False  # quite other values may give the same curve, so a new search need not repeat it
    rounding: float = 1e-9  # how far the same arithmetic in another order may move it
    optional: bool = False  # in a table that has it only for some inputs

    @property
    def number_format(self) -> str:
        return self.shown_as or self.unit.number_format

    @property
    def is_family(self) -> bool:
        return "*" in self.name


class Columns:
    """Columns in order: those of one table, or all that an area's tables choose from."""

    def __init__(self, *columns: Column) -> None:
        self._by_name = {column.name: column for column in columns}
        self._families = [column for column in self if column.is_family]

    def __iter__(self) -> Iterator[Column]:
        return iter(self._by_name.values())

    def plus(self, *columns: Column) -> "Columns":
        """Return these columns and some more. One that repeats a name gives that name another meaning."""
        return Columns(*self, *columns)

    def pick(self, names: str, *more: str) -> "Columns":
        """Return a table's columns, from their names in order. `volume?` is one that only some inputs give.

        `more` are further names, for those that have a space in them.
        """
        chosen = [*names.split(), *more]
        return Columns(*(replace(self._by_name[name.rstrip("?")], optional=name.endswith("?")) for name in chosen))

    def find(self, name: str) -> Column | None:
        """Return the column of this name, or else the first family that it belongs to."""
        families = (family for family in self._families if fnmatchcase(name, family.name))
        return self._by_name.get(name) or next(families, None)

    def names_for(self, given: Iterable[str]) -> list[str]:
        """List the names that a table with the given ones has. Families stand together, in the order given."""
        found = {name: self.find(name) for name in given}
        members = [name for name, column in found.items() if column and column.is_family]
        names = []
        for column in self:
            if column.is_family:
                names += members
            elif column.name in found or not column.optional:
                names.append(column.name)
        return list(dict.fromkeys(names))

    def arrange(self, table: pd.DataFrame) -> pd.DataFrame:
        """Put a table's columns in this order, and drop any others. Only a table with no rows may lack one."""
        names = self.names_for(table.columns)
        if lacking := [name for name in names if name not in table]:
            if len(table):
                raise KeyError(f"The table lacks the declared columns {', '.join(lacking)}.")
            table = table.join(pd.DataFrame(np.empty((0, len(lacking)), object), columns=lacking))
        return table[names]
