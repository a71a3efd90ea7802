"""The audit pack: a result workbook that holds all that is needed to make it again, under a seal."""

import dataclasses
import datetime as dt
import functools
import hashlib
import io
import math
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
import scipy

from xlcurves import __version__
from xlcurves.compat.corrections import CORRECTIONS
from xlcurves.errors import InputError
from xlcurves.inputs.loading.files import PACK_SHEET as PACK_SHEET
from xlcurves.inputs.sheets.sheet import PAGE_MARK, Sheet
from xlcurves.inputs.values.raw import distinct, is_blank, objects
from xlcurves.messages import Message
from xlcurves.messages.pages.packs import NoPack, PackSheet
from xlcurves.reports.seal import Seal, Sealer, seal_of
from xlcurves.xlsx.book import Book
from xlcurves.xlsx.columns import Column
from xlcurves.xlsx.formulas import Formula
from xlcurves.xlsx.package import LongSheet, RowBlock
from xlcurves.xlsx.reading import Rows, SavedBook

FORMAT = 2
ESTIMATOR = 3  # raise it with any change to what is estimated from trades; a pack that names none has 1
SUMMARY_SHEET, SETTINGS_SHEET, SEAL_SHEET = "Summary", "Settings", "Seal"
FINGERPRINT = "fingerprint"
# No sealed page can hold the fingerprint, so it is saved blank, and a spreadsheet fills it in on opening.
FINGERPRINT_CELL = Formula(f"'{PACK_SHEET}'!B3", "")


def input_title(table: str) -> str:
    return f"Input {table.replace('_', ' ')}"


@functools.cache
def build() -> str:
    """Tells any two states of the code apart, whatever their version."""
    sources = sorted(Path(__file__).parents[1].rglob("*.py"), key=Path.as_posix)
    return hashlib.sha256("".join(source.read_text("utf-8") for source in sources).encode()).hexdigest()[:16]


def arithmetic() -> str:
    """Tells apart computers and libraries that round differently in the last digit."""
    numbers = np.exp(np.log1p(np.arange(3600.0)) / -7).reshape(60, 60)
    solved = np.linalg.solve(numbers @ numbers.T + np.eye(60), numbers)
    versions = " ".join(library.__version__ for library in (np, pd, scipy))
    return hashlib.sha256(solved.tobytes() + versions.encode()).hexdigest()[:16]


def stored_columns(sheet: Sheet) -> list[list[object]]:
    """The cells as a worksheet can hold them. A marked row opens each page that its sheet's name doesn't tell."""
    marked = len(sheet.pages) > 1 or (sheet.pages[0].name, sheet.date_system) != (sheet.name, 1900)
    columns: list[list[object]] = [[] for _ in range(max(3, *(len(page.top) for page in sheet.pages)))]
    for page in sheet.pages:
        for at, cells in enumerate(columns):
            if marked:
                cells.append([PAGE_MARK, page.name, page.date_system][at] if at < 3 else None)
            if at < len(page.top):
                codes, values = distinct(page.below[at])
                cells += [_stored(page.top[at]), *objects(list(map(_stored, values)))[codes]]
            else:
                cells += [None] * page.height
    return columns


def sha256_of(sheet: Sheet) -> str:
    """Give that of an input's sheet in a pack."""
    columns = stored_columns(sheet)
    sealer = Sealer(len(columns[0]))
    sealer.add(list(map(Column.of_cells, columns)))
    return sealer.seal().sha256


def _stored(cell: object) -> object:
    if is_blank(cell):
        return None
    if isinstance(cell, np.generic):
        cell = pd.Timestamp(cell) if isinstance(cell, np.datetime64) else cell.item()
    if isinstance(cell, dt.date) and cell.year <= 1900:
        return str(cell)
    if isinstance(cell, dt.date):
        return cell.replace(microsecond=0, tzinfo=None) if isinstance(cell, dt.datetime) else cell
    fits = (isinstance(cell, float) and math.isfinite(cell)) or (isinstance(cell, int) and abs(cell) < 10**15)
    return cell if fits else str(cell)


def open_workbook(path: Path, refusal: Message) -> SavedBook:
    """Read a file that should be a pack. One that is no .xlsx workbook gets the refusal."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(NoPack.PACK_UNREADABLE(path=path, reason=error.strerror)) from None
    if not zipfile.is_zipfile(io.BytesIO(data)) or b"xl/workbook.xml" not in data:
        raise InputError(refusal)
    return SavedBook(data, path.name)


def fingerprint_of(facts: Rows) -> str:
    """Of the pack's own sheet, which holds every other sheet's SHA-256."""
    return seal_of([[FINGERPRINT, None, *row[2:]] if row[:1] == [FINGERPRINT] else row for row in facts]).sha256


class Packer:
    """Adds the inputs to a result workbook, and seals each sheet as it is written."""

    def __init__(self, book: Book, command: str, inputs: Mapping[str, Sheet]) -> None:
        self._book = book
        self.fingerprint = ""  # once the workbook has been written
        self._seals: dict[str, Seal] = {}
        self._facts: Rows = [
            ["name", "value", "description"],
            ["format", FORMAT, PackSheet.FORMAT_FACT()],
            [FINGERPRINT, None, PackSheet.FINGERPRINT_FACT()],
            ["version", __version__, PackSheet.VERSION_FACT()],
            ["build", build(), PackSheet.BUILD_FACT()],
            ["arithmetic", arithmetic(), PackSheet.ARITHMETIC_FACT()],
            ["corrections", len(CORRECTIONS), PackSheet.CORRECTIONS_FACT()],
            ["estimator", ESTIMATOR, PackSheet.ESTIMATOR_FACT()],
            ["command", command, PackSheet.COMMAND_FACT()],
        ]
        for title, places in book.sign_offs.items():
            name = "sign_off" if title == SUMMARY_SHEET else f"sign_off.{title}"
            self._facts.append([name, places, PackSheet.SIGN_OFF_FACT()])
        book.sheet(PACK_SHEET)
        for table, sheet in inputs.items():
            self._facts.append([f"input.{table}", sheet.name, PackSheet.INPUT_FACT(sheet=input_title(table))])
            self._facts += [[f"remark.{table}", remark, PackSheet.REMARK_FACT()] for remark in sheet.remarks]
            book.add_cells(input_title(table), stored_columns(sheet))

    def seal(self) -> None:
        """Call this last. The two sheets that it adds are filled once all the others have been written."""
        book = self._book
        self._titles = [sheet.name for sheet in book.workbook.worksheets() if sheet.name != PACK_SHEET]
        book.add_late_table(SEAL_SHEET, len(self._titles) + 1, [24, 10, 40, 40], self._checksums).hide()
        for title, rows in book.long_sheets.items():
            book.long_sheets[title] = dataclasses.replace(rows, blocks=functools.partial(self._sealing, title, rows))
        book.add_late_table(PACK_SHEET, len(self._facts) + len(self._titles) + 1, [28, 68, 80], self._all_facts)

    def _sealing(self, title: str, rows: LongSheet) -> Iterator[RowBlock]:
        sealer = Sealer(rows.height)
        for block in rows.blocks():
            sealer.add(block.columns)
            yield block
        self._seals[title] = sealer.seal()

    def _checksums(self) -> Rows:
        pages = SavedBook(self._book.pages.getvalue(), PACK_SHEET)
        for title in self._titles:
            if title not in self._seals:
                self._seals[title] = seal_of(pages.sheet(title).rows)
        return [["sheet", *Seal._fields[1:]], *([title, *self._seals[title][1:]] for title in self._titles)]

    def _all_facts(self) -> Rows:
        seals: Sequence[list[object]] = [
            [f"sheet.{title}", self._seals[title].sha256, PackSheet.SHEET_FACT()]
            for title in (*self._titles, SEAL_SHEET)
        ]
        facts: Rows = [
            [cell if isinstance(cell, int | None) else str(cell) for cell in row] for row in (*self._facts, *seals)
        ]
        facts[2][1] = self.fingerprint = fingerprint_of(facts)
        return facts
