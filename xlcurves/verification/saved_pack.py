"""What a saved workbook says of its own run."""

import io
import zipfile
from dataclasses import replace
from pathlib import Path

from xlsxwriter.utility import xl_rowcol_to_cell

from xlcurves.errors import InputError
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.raw import text_of
from xlcurves.jobs.result import RESERVED_TITLES, Job
from xlcurves.messages.pages.packs import NoPack
from xlcurves.reports.pack import FORMAT, PACK_SHEET, SETTINGS_SHEET, input_title
from xlcurves.settings import Given
from xlcurves.xlsx.formulas import value_of
from xlcurves.xlsx.reading import Rows, SavedBook


def place(title: str, row: int, column: int) -> str:
    return f"{title}!{xl_rowcol_to_cell(row, column)}"


class SavedPack:
    def __init__(self, path: Path) -> None:
        self.book = _open(path)
        if PACK_SHEET not in self.book.titles:
            raise InputError(NoPack.NO_PACK_SHEET(name=path.name, sheet=PACK_SHEET))
        rows = (row for row in self.values(PACK_SHEET)[1:] if len(row) > 1)
        self._listed = [
            (text_of(name), value if isinstance(value, str) else text_of(value)) for name, value, *_ in rows
        ]
        self.facts = dict(self._listed)
        if self.facts.get("format") not in [str(number) for number in range(1, FORMAT + 1)]:
            raise InputError(NoPack.UNKNOWN_PACK_FORMAT(name=path.name, format=self.facts.get("format", "")))
        self.format = int(self.facts["format"])

    def rows(self, title: str) -> Rows:
        """A sheet's cells, with formulas as formulas; none if it is missing."""
        return self.book.sheet(title).rows if title in self.book.titles else []

    def values(self, title: str) -> Rows:
        return [list(map(value_of, row)) for row in self.rows(title)]

    def count_of(self, fact: str, otherwise: int) -> int:
        return int(stated) if (stated := self.facts.get(fact, "")).isdecimal() else otherwise

    def facts_under(self, prefix: str) -> dict[str, str]:
        return {name.removeprefix(prefix): value for name, value in self.facts.items() if name.startswith(prefix)}

    @property
    def release(self) -> str:
        """The code that first wrote format 2 still called itself 0.1.0."""
        version = self.facts.get("version", "")
        return "0.1.0" if self.format == 1 else "0.2.0" if version == "0.1.0" else version

    def title_of(self, output: str) -> str:
        """Early releases gave a sheet even a name that Excel keeps for itself."""
        early = output.capitalize()
        return early if early in RESERVED_TITLES and self.release in ("0.1.0", "0.2.0") else Job.title_of(output)

    def inputs(self) -> dict[str, Sheet]:
        sheets = {}
        for table, name in self.facts_under("input.").items():
            remarks = tuple(remark for key, remark in self._listed if key == f"remark.{table}")
            pages = Sheet.of_rows(name, self.values(input_title(table))).pages
            sheets[table] = Sheet(name, tuple(replace(page, release=self.release) for page in pages), remarks)
        return sheets

    def settings(self, source: str) -> list[Given]:
        """Those that were "given", that took their "default", or that were "passed over"."""
        numbered = enumerate(self.values(SETTINGS_SHEET))
        return [
            Given(text_of(row[0]), row[1], place(SETTINGS_SHEET, at, 1)) for at, row in numbered if row[2:3] == [source]
        ]


def _open(path: Path) -> SavedBook:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(NoPack.PACK_UNREADABLE(path=path, reason=error.strerror)) from None
    if not zipfile.is_zipfile(io.BytesIO(data)) or b"xl/workbook.xml" not in data:
        raise InputError(NoPack.NOT_AN_XLSX_FILE(name=path.name))
    return SavedBook(data, path.name)
