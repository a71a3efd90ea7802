"""What python-calamine leaves out of a workbook: its date system, and the cells that it reads as blank
although they hold an error or a formula with no saved value.
"""

import io
import posixpath
import re
import struct
from collections.abc import Iterator
from typing import Protocol, TypeAlias
from xml.etree import ElementTree
from zipfile import ZipFile

import xlrd

from xlcurves.inputs.sheets.limits import check_extent
from xlcurves.inputs.values.raw import UNSAVED_FORMULA

Faults: TypeAlias = Iterator[tuple[int, int, str]]  # row and column from zero, and the error's text


class Inspector(Protocol):
    date_system: int

    def faults(self, sheet: str) -> Faults:
        """The sheet's faulty cells. Raises InputError for a sheet too large to load."""


def _local(tag: str) -> str:
    return tag.rpartition("}")[2]


def _attributes(element: ElementTree.Element) -> dict[str, str]:
    return {_local(name): value for name, value in element.attrib.items()}


def _parts(archive: ZipFile, book: str) -> dict[str, str]:
    """Where each of the workbook's relations points in the archive."""
    relations = ElementTree.fromstring(archive.read(f"xl/_rels/{book}.rels"))
    return {
        relation.attrib["Id"]: posixpath.normpath(posixpath.join("/xl", relation.attrib["Target"]))[1:]
        for relation in relations
    }


def sheet_parts(archive: ZipFile) -> dict[str, str]:
    """Where each sheet of an .xlsx file lies in the archive, by its name."""
    elements = map(_attributes, ElementTree.fromstring(archive.read("xl/workbook.xml")).iter())
    parts = _parts(archive, "workbook.xml")
    return {item["name"]: parts[item["id"]] for item in elements if {"name", "id"} <= item.keys()}


def _column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters)))


class Xlsx:
    _NO_VALUE = re.compile(rb"(?:</(?:\w+:)?f>|<(?:\w+:)?f\b[^<>]*/>)\s*(?:</|<(?:\w+:)?v\s*(?:/>|></))")
    _FAR_CELL = re.compile(rb' r="([A-Z]{2,3})\d+"[^<>]*(?<!/)>')

    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        elements = [_attributes(element) for element in ElementTree.fromstring(archive.read("xl/workbook.xml")).iter()]
        self._sheets = sheet_parts(archive)
        self.date_system = 1904 if any(item.get("date1904") in ("1", "true") for item in elements) else 1900

    def faults(self, sheet: str) -> Faults:
        xml = self._archive.read(self._sheets[sheet])
        last_cell = xml.rfind(b' r="', 0, max(xml.rfind(b"</c>"), 0))
        if last_row := re.match(rb' r="[A-Z]*(\d+)', xml[last_cell : last_cell + 20]):
            widths = (_column_number(letters.decode()) for letters in set(self._FAR_CELL.findall(xml)))
            check_extent(sheet, int(last_row[1]), max(widths, default=26))
        has_formulas = any(tag in xml for tag in (b"<f>", b"<f ", b":f>", b":f "))
        if b't="e"' in xml or b"t='e'" in xml or (has_formulas and self._NO_VALUE.search(xml)):
            yield from self._walk(xml)

    @staticmethod
    def _walk(xml: bytes) -> Faults:
        row = 0
        for _, element in ElementTree.iterparse(io.BytesIO(xml)):
            if _local(element.tag) != "row":
                continue
            row, column = int(element.get("r", row + 1)), 0
            for cell in element:
                column = _column_number(cell.get("r", "").rstrip("0123456789")) or column + 1
                inside = {_local(child.tag): child.text for child in cell}
                empty_text = cell.get("t") == "str" and "v" in inside
                if cell.get("t") == "e":
                    yield row - 1, column - 1, inside.get("v") or "#VALUE!"
                elif "f" in inside and not inside.get("v") and "is" not in inside and not empty_text:
                    yield row - 1, column - 1, UNSAVED_FORMULA
            element.clear()


class Xlsb:
    _ROW, _ERROR, _FORMULA_ERROR, _LAST_CELL, _PROPERTIES, _SHEET = 0, 3, 11, 11, 153, 156

    def __init__(self, archive: ZipFile) -> None:
        self._archive, self._sheets, self.date_system = archive, {}, 1900
        parts = _parts(archive, "workbook.bin")
        for kind, body in self._records(archive.read("xl/workbook.bin")):
            if kind == self._PROPERTIES and body[0] & 1:
                self.date_system = 1904
            elif kind == self._SHEET:
                end = 12 + 2 * int.from_bytes(body[8:12], "little")
                self._sheets[body[end + 4 :].decode("utf-16-le")] = parts.get(body[12:end].decode("utf-16-le"), "")

    def faults(self, sheet: str) -> Faults:
        row = height = width = 0
        for kind, body in self._records(self._archive.read(self._sheets[sheet])):
            if kind == self._ROW:
                (row,) = struct.unpack_from("<I", body)
            elif 1 < kind <= self._LAST_CELL:
                (column,) = struct.unpack_from("<I", body)
                height, width = row + 1, max(width, column + 1)
                if kind in (self._ERROR, self._FORMULA_ERROR):
                    yield row, column, xlrd.error_text_from_code.get(body[8], "#VALUE!")
        check_extent(sheet, height, width)

    @staticmethod
    def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
        """Each record opens with its kind and its length, in groups of seven bits."""
        at = 0
        while at < len(data):
            opening = [0, 0]
            for field in (0, 1):
                for shift in (0, 7, 14, 21):
                    opening[field] |= (data[at] & 0x7F) << shift
                    at += 1
                    if data[at - 1] < 0x80:
                        break
            yield opening[0], data[at : at + opening[1]]
            at += opening[1]


class Xls:
    def __init__(self, data: bytes) -> None:
        self._book = xlrd.open_workbook(
            file_contents=data, on_demand=True, ragged_rows=True, logfile=io.StringIO(), ignore_workbook_corruption=True
        )
        self.date_system = 1904 if self._book.datemode else 1900

    def faults(self, sheet: str) -> Faults:
        cells = self._book.sheet_by_name(sheet)
        for row in range(cells.nrows):
            for column, kind in enumerate(cells.row_types(row)):
                if kind == xlrd.XL_CELL_ERROR:
                    yield row, column, xlrd.error_text_from_code.get(cells.cell_value(row, column), "#VALUE!")


class Ods:
    def __init__(self, archive: ZipFile) -> None:
        xml = archive.read("content.xml")
        self.date_system = 1904 if re.search(rb'null-date[^<>]*date-value="1904', xml) else 1900
        # The whole of this format is loaded at once, so its size is checked now.
        self._faults: dict[str, list[tuple[int, int, str]]] = {}
        name, row, width = "", 0, 0
        for event, element in ElementTree.iterparse(io.BytesIO(xml), events=("start", "end")):
            if (event, _local(element.tag)) == ("start", "table"):
                name, row, width = _attributes(element).get("name", ""), 0, 0
            elif (event, _local(element.tag)) == ("end", "table-row"):
                rows = range(row, row + int(_attributes(element).get("number-rows-repeated", 1)))
                for columns, fault in self._filled(element):
                    width = max(width, columns.stop)
                    check_extent(name, rows.stop, width)
                    if fault:
                        self._faults.setdefault(name, []).extend((r, c, fault) for r in rows for c in columns)
                row = rows.stop
                element.clear()

    @staticmethod
    def _filled(row: ElementTree.Element) -> Iterator[tuple[range, str]]:
        column = 0
        for cell in row:
            attributes = _attributes(cell)
            columns = range(column, column + int(attributes.get("number-columns-repeated", 1)))
            column = columns.stop
            if attributes.get("value-type") == "error":
                yield columns, "".join(cell.itertext()).strip() or "#VALUE!"
            elif "value-type" in attributes or len(cell):
                yield columns, ""
            elif "formula" in attributes:
                yield columns, UNSAVED_FORMULA

    def faults(self, sheet: str) -> Faults:
        yield from self._faults.get(sheet, ())
