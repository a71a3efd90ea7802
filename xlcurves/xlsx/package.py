"""Completes the file that XlsxWriter has made: with the rows of long tables, and with what it can't write."""

import re
import zipfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import IO, Any, NamedTuple

from xlsxwriter.utility import xl_range

from xlcurves.xlsx.add_in_link import with_link
from xlcurves.xlsx.columns import Column
from xlcurves.xlsx.formulas import EMPTY_TEXT, PART_OF_ARRAY, REACHES
from xlcurves.xlsx.rows import rows_xml

_QUICK = 1  # zlib's level: the quickest, for a somewhat larger file
_LONG_ARRAY = re.compile(rf'ref="(\w+)">{REACHES}(\w+) '.encode())
_CELLS = re.compile(r"<sheetData>.*</sheetData>", re.DOTALL)


class RowBlock(NamedTuple):
    """Some rows of a long sheet, by column."""

    columns: Sequence[Column]
    styles: Sequence[Any]  # for each column: one format, or a list with each cell's


@dataclass(frozen=True)
class LongSheet:
    """XlsxWriter gets only a row of specimens, one for each format, which shows the formats' numbers in the file."""

    height: int
    width: int
    specimens: Sequence[Any]
    blocks: Callable[[], Iterable[RowBlock]]

    def xml(self, draft: str, date_system: int) -> Iterator[str]:
        numbers = dict(zip(self.specimens, re.findall(r'<c r="[A-Z]+1" s="(\d+)"', draft), strict=True))
        head, tail = _CELLS.split(draft)
        extent = xl_range(0, 0, self.height - 1, self.width - 1)
        yield re.sub(r'<dimension ref="[^"]*"', f'<dimension ref="{extent}"', head) + "<sheetData>"
        first = 0
        for columns, formats in self.blocks():
            styles = [[numbers[each] for each in own] if isinstance(own, list) else numbers[own] for own in formats]
            yield rows_xml(first, columns, styles, date_system)
            first += len(columns[0])
        yield "</sheetData>" + tail


def write_package(target: IO[bytes], draft: IO[bytes], long_sheets: Mapping[int, LongSheet], date_system: int) -> None:
    """`long_sheets` are by their places among the workbook's sheets, from 0."""
    by_part = {f"xl/worksheets/sheet{place + 1}.xml": sheet for place, sheet in long_sheets.items()}
    with (
        zipfile.ZipFile(draft) as source,
        zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, compresslevel=_QUICK) as package,
    ):
        for name, xml in with_link({name: source.read(name) for name in source.namelist()}).items():
            if name not in by_part:
                package.writestr(zipfile.ZipInfo(name), _without_stand_ins(xml), zipfile.ZIP_DEFLATED)
        for name, sheet in by_part.items():
            is_huge = sheet.height * sheet.width > 15_000_000  # cells, whose XML may pass 2 GB
            with package.open(name, "w", force_zip64=is_huge) as part:
                _write_all(part, sheet.xml(source.read(name).decode(), date_system))


def _without_stand_ins(xml: bytes) -> bytes:
    """Excel goes on from the saved values when a cell changes, so each must be just what its formula gives."""
    xml = xml.replace(f"</f><v>{EMPTY_TEXT}</v>".encode(), b"</f><v></v>")
    xml = _LONG_ARRAY.sub(rb'ref="\1:\2">', xml) if REACHES.encode() in xml else xml
    return xml.replace(f"<f>{PART_OF_ARRAY}</f>".encode(), b"")


def _write_all(part: IO[bytes], texts: Iterable[str]) -> None:
    """Each is compressed, on another core, while the next is made."""
    with ThreadPoolExecutor(1) as compressor:
        writing = compressor.submit(part.write, b"")
        for text in texts:
            writing.result()
            writing = compressor.submit(part.write, text.encode())
        writing.result()
