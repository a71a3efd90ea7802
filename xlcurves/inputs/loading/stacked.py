"""Several tables as one. Each column is still read in its own table, whose other cells show its style and its unit."""

import functools
from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd

from xlcurves.arrays import Ints, Objects
from xlcurves.inputs.loading.fields import Field
from xlcurves.inputs.loading.table import Table
from xlcurves.inputs.schema.columns import Column, TableKind
from xlcurves.inputs.sheets.sheet import Sheet


class Stacked(Table):
    """Some columns of some tables, end to end, of which these rows are kept in this order. Each keeps its place."""

    def __init__(self, kind: TableKind, parts: Mapping[Table, Collection[str]], rows: Ints) -> None:
        first = next(iter(parts))
        super().__init__(Sheet(first.name, ()), kind, first.settings)
        starts = np.cumsum([0, *map(len, parts)])
        self._places = {
            part: np.where((rows >= start) & (rows < start + len(part)), rows - start, -1)
            for part, start in zip(parts, starts, strict=False)
        }
        self._sources = {
            column.name: [part for part, names in parts.items() if column.name in part.columns and column.name in names]
            for column in kind.columns
        }
        self.columns, self.slid = frozenset(name for name, sources in self._sources.items() if sources), {}
        self.blocks = [block for part in parts for block in part.blocks]
        first_blocks = np.cumsum([0, *(len(part.blocks) for part in parts)])
        self.block = np.concatenate([part.block + start for part, start in zip(parts, first_blocks, strict=False)])[
            rows
        ]
        self.rows = np.concatenate([part.rows for part in parts])[rows]

    def raw(self, name: str) -> Objects:
        if name not in self._raw:
            self._raw[name] = cells = np.full(len(self), None)
            for part in self._sources[name]:
                places = self._places[part]
                cells[places >= 0] = pd.Series(part.raw(name)).to_numpy(dtype=object)[places[places >= 0]]
        return self._raw[name]

    def supply(self, name: str, cells: Objects) -> None:
        super().supply(name, cells)
        self._sources[name] = []

    def _read(self, column: Column) -> Field:
        fields = [part[column.name].take(self._places[part]) for part in self._sources[column.name]]
        return functools.reduce(Field.otherwise, fields) if fields else super()._read(column)
