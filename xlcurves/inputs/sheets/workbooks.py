"""The sheets of an .xlsx, .xlsm, .xlsb, .xls or .ods file, whatever its name ends in."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from xlcurves.errors import InputError
from xlcurves.inputs.sheets import hidden_faults
from xlcurves.inputs.sheets.limits import check_bytes
from xlcurves.inputs.sheets.sheet import SheetPage
from xlcurves.inputs.sheets.strays import without_strays
from xlcurves.messages.hosts.opening import Opening

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND_FILE))


class Workbook:
    def __init__(self, data: bytes, name: str) -> None:
        self._name = name
        with self._reading():
            data, self._strays = _without_strays(data, name)
            self._inspector = _inspector(data, name)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self.titles = [sheet.name for sheet in sheets]
        self.hidden = {sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible}

    def page(self, title: str) -> SheetPage:
        with self._reading():
            faults = list(self._inspector.faults(title))
            tells_merges = not isinstance(self._inspector, hidden_faults.Ods)  # python-calamine can't, of an .ods
            sheet = self._book.get_sheet_by_name(title, load_merged_cells=tells_merges)
            rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
            merged = sheet.merged_cell_ranges if tells_merges else []
        for row, column, error in faults:
            rows.extend([] for _ in range(row + 1 - len(rows)))
            rows[row].extend([""] * (column + 1 - len(rows[row])))
            rows[row][column] = error
        # A cell merged down a column stands for each of its rows.
        for (top, left), (bottom, right) in merged:
            for cells in rows[top + 1 : bottom + 1] if left == right else ():
                if left < min(len(cells), len(rows[top])):
                    cells[left] = rows[top][left]
        page = SheetPage.of_rows(title, rows, self._inspector.date_system)
        return replace(page, strays=self._strays.get(title, ()) + page.strays)

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (InputError, KeyboardInterrupt, SystemExit):
            raise
        # A damaged file fails in any way at all, even as a Rust panic, which is no Exception.
        except BaseException as error:
            cause = " ".join(str(error).split())[:100]
            if "password" in cause.lower() or "encrypted" in cause.lower():
                raise _locked(self._name) from None
            raise InputError(Opening.DAMAGED_WORKBOOK(name=self._name, cause=cause)) from error


def _locked(name: str) -> InputError:
    return InputError(Opening.PASSWORD_PROTECTED(name=name))


def _without_strays(data: bytes, name: str) -> tuple[bytes, dict[str, tuple[str, ...]]]:
    """They must go before python-calamine sees the file: it makes room for every cell up to the last."""
    archive = ZipFile(io.BytesIO(data)) if data.startswith(_ZIP) else None
    if archive is None or "xl/workbook.xml" not in archive.namelist():
        return data, {}
    check_bytes(name, sum(member.file_size for member in archive.infolist()))
    parts, strays = {}, {}
    for title, part in hidden_faults.sheet_parts(archive).items():
        xml, places = without_strays(archive.read(part)) if part in archive.namelist() else (b"", ())
        if places:
            parts[part], strays[title] = xml, places
    if not strays:
        return data, {}
    with ZipFile(mended := io.BytesIO(), "w") as package:
        for part in archive.namelist():
            package.writestr(part, parts.get(part) or archive.read(part))
    return mended.getvalue(), strays


def _inspector(data: bytes, name: str) -> hidden_faults.Inspector:
    if data.startswith(_COMPOUND_FILE):
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise _locked(name)
        return hidden_faults.Xls(data)
    archive = ZipFile(io.BytesIO(data))
    check_bytes(name, sum(member.file_size for member in archive.infolist()))
    members = set(archive.namelist())
    if "xl/workbook.xml" in members:
        return hidden_faults.Xlsx(archive)
    if "xl/workbook.bin" in members:
        return hidden_faults.Xlsb(archive)
    if "content.xml" in members:
        return hidden_faults.Ods(archive)
    raise InputError(Opening.ZIP_WITHOUT_WORKBOOK(name=name))
