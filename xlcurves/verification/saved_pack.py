"""What a saved workbook says of its own run."""

import functools
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from xlsxwriter.utility import xl_rowcol_to_cell

from xlcurves.errors import InputError
from xlcurves.inputs.sheets.dialect import FULL_DIALECT, Dialect
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.raw import text_of
from xlcurves.jobs.result import Job
from xlcurves.messages.pages.packs import NoPack
from xlcurves.reports.pack import FORMAT, PACK_SHEET, SETTINGS_SHEET, input_title, open_workbook
from xlcurves.settings import Given
from xlcurves.xlsx.formulas import value_of
from xlcurves.xlsx.reading import Rows, SavedBook


def place(title: str, row: int, column: int) -> str:
    return f"{title}!{xl_rowcol_to_cell(row, column)}"


@dataclass(frozen=True)
class SavedPack:
    book: SavedBook
    dialect: Dialect = FULL_DIALECT  # in which its inputs are read
    titles: Mapping[str, str] = field(default_factory=dict)  # by output, any sheet's name that isn't the usual one

    @classmethod
    def open(cls, path: Path) -> "SavedPack":
        """Read a pack, and refuse any other file."""
        pack = cls(open_workbook(path, NoPack.NOT_AN_XLSX_FILE(name=path.name)))
        if PACK_SHEET not in pack.book.titles:
            raise InputError(NoPack.NO_PACK_SHEET(name=path.name, sheet=PACK_SHEET))
        if pack.facts.get("format") not in [str(number) for number in range(1, FORMAT + 1)]:
            raise InputError(NoPack.UNKNOWN_PACK_FORMAT(name=path.name, format=pack.facts.get("format", "")))
        return pack

    @functools.cached_property
    def _listed(self) -> list[tuple[str, str]]:
        rows = (row for row in self.values(PACK_SHEET)[1:] if len(row) > 1)
        return [(text_of(name), value if isinstance(value, str) else text_of(value)) for name, value, *_ in rows]

    @functools.cached_property
    def facts(self) -> dict[str, str]:
        return dict(self._listed)

    def rows(self, title: str) -> Rows:
        """Give a sheet's cells, with formulas as formulas; none if it is missing."""
        return self.book.sheet(title).rows if title in self.book.titles else []

    def values(self, title: str) -> Rows:
        return [list(map(value_of, row)) for row in self.rows(title)]

    def count_of(self, fact: str, otherwise: int) -> int:
        return int(stated) if (stated := self.facts.get(fact, "")).isdecimal() else otherwise

    def facts_under(self, prefix: str) -> dict[str, str]:
        return {name.removeprefix(prefix): value for name, value in self.facts.items() if name.startswith(prefix)}

    def title_of(self, output: str) -> str:
        return self.titles.get(output) or Job.title_of(output)

    def inputs(self) -> dict[str, Sheet]:
        sheets = {}
        for table, name in self.facts_under("input.").items():
            remarks = tuple(remark for key, remark in self._listed if key == f"remark.{table}")
            pages = Sheet.of_rows(name, self.values(input_title(table))).pages
            sheets[table] = Sheet(name, tuple(replace(page, dialect=self.dialect) for page in pages), remarks)
        return sheets

    def settings(self, source: str) -> list[Given]:
        """List the settings that were "given", that took their "default", or that were "passed over"."""
        numbered = enumerate(self.values(SETTINGS_SHEET))
        return [
            Given(text_of(row[0]), row[1], place(SETTINGS_SHEET, at, 1)) for at, row in numbered if row[2:3] == [source]
        ]
