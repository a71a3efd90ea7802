"""How an output column is declared, and how a table is put in its declared order."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    import pandas as pd


class Unit(NamedTuple):
    """What a column's cells are: in the manual's words, and as a number format."""

    words: str
    number_format: str


TEXT = Unit("text", "General")
DATE = Unit("date", "yyyy-mm-dd")
FLAG = Unit("true or false", "General")
COUNT = Unit("count", "General")
ROW = Unit("row number", "General")
DAYS = Unit("days", "General")
YEARS = Unit("years", "0.00")
MONEY = Unit("money", "#,##0.00")
PRICE = Unit("price per 100", "0.0000")
PER_100 = Unit("per 100", "0.0000")
RATE = Unit("rate", "0.000%")
BP = Unit("bp", "#,##0.0")
SHARE = Unit("share", "0%")
NUMBER = Unit("number", "General")


@dataclass(frozen=True)
class Column:
    """One output column. A name with a `*` stands for a family whose members depend on the input."""

    name: str
    unit: Unit
    label: str  # its heading on pages, short enough for a narrow column; "" if no page shows it
    meaning: str
    shown_as: str = ""  # a number format in place of its unit's
    ill_determined: bool = False  # quite other values may give the same curve, so a new search need not repeat it
    optional: bool = False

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

    def pick(self, names: str) -> "Columns":
        """Return a table's columns, from their names in order. `volume?` is one that only some inputs give."""
        return Columns(
            *(replace(self._by_name[name.removesuffix("?")], optional=name.endswith("?")) for name in names.split())
        )

    def find(self, name: str) -> Column | None:
        """Return the column of this name, or else the first family that it belongs to."""
        families = (family for family in self._families if fnmatchcase(name, family.name))
        return self._by_name.get(name) or next(families, None)

    def names_for(self, given: Iterable[str]) -> list[str]:
        """List the names that a table with the given ones has. A family's members keep their order."""
        found = {name: self.find(name) for name in given}
        names = []
        for column in self:
            if column.is_family:
                names += [name for name, declared in found.items() if declared is column]
            elif column.name in found or not column.optional:
                names.append(column.name)
        return names

    def arrange(self, table: "pd.DataFrame") -> "pd.DataFrame":
        """Put a table's columns in this order, and drop any others. Only a table with no rows may lack one."""
        names = self.names_for(table.columns)
        if lacking := [name for name in names if name not in table]:
            if len(table):
                raise KeyError(f"The table lacks the declared columns {', '.join(lacking)}.")
            return table.reindex(columns=names).astype(dict.fromkeys(lacking, object))
        return table[names]
