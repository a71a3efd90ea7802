"""A workbook that is being written: styled cells, in which text is always text, and sheets of one table each."""

import datetime as dt
import io
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd
import xlsxwriter

from xlcurves.columns.declaring import Columns
from xlcurves.columns.lookup import column_named
from xlcurves.errors import InputError
from xlcurves.jobs.result import cell_columns
from xlcurves.messages import Message
from xlcurves.messages.files import Printing, Saving
from xlcurves.runtime import Runtime
from xlcurves.xlsx.columns import Column
from xlcurves.xlsx.formulas import Area, Formula, saved_value
from xlcurves.xlsx.package import LongSheet, RowBlock, write_package
from xlcurves.xlsx.saving import replacing
from xlcurves.xlsx.styles import DATE, INK, STYLES, column_look

Worksheet: TypeAlias = Any
Format: TypeAlias = Any
# For some of a table's columns, each row's extra style names.
Marks: TypeAlias = Mapping[str, Sequence[tuple[str, ...]]]

SHEET_ROWS = 1_048_576
A4 = 9
_ROWS_A_STEP = 20_000
_WIDEST = 90
_ROWS_PRINTED = 40
_EMPTY_COLUMN = 16_000


class Book:
    def __init__(self, runtime: Runtime, date_system: int) -> None:
        self.pages = io.BytesIO()  # the file as XlsxWriter makes it, without the long sheets' rows
        self.workbook = xlsxwriter.Workbook(self.pages, {"in_memory": True, "date_1904": date_system == 1904})
        self.workbook.set_size(2400, 1500)
        self.runtime = runtime
        self.long_sheets: dict[str, LongSheet] = {}  # in the order that they are written
        self._formats: dict[tuple[str, ...], Format] = {}
        self.sign_offs: dict[str, str] = {}  # by sheet, the places of the cells that are left for the reader
        self._free_columns: dict[str, int] = {}

    def style(self, *names: str, number: str = "General") -> Format:
        """The format that joins these named styles."""
        if (number, *names) not in self._formats:
            properties = {key: value for name in names for key, value in STYLES[name].items()}
            self._formats[number, *names] = self.workbook.add_format(
                {"font_color": INK, "num_format": number, **properties}
            )
        return self._formats[number, *names]

    def sheet(self, name: str) -> Worksheet:
        """The sheet of this name. A new one goes last, and prints one page wide."""
        if (sheet := self.workbook.get_worksheet_by_name(name)) is None:
            sheet = self.workbook.add_worksheet(name)
            sheet.set_landscape()
            sheet.set_paper(A4)
            sheet.set_margins(0.5, 0.5, 0.5, 0.7)
            sheet.fit_to_pages(1, 0)
            sheet.set_footer(f"&L&F: &A&R{Printing.PAGE_NUMBER(page='&P', pages='&N')}")
        return sheet

    def print_only(self, titles: Sequence[str]) -> None:
        """Give every other sheet an empty print area, so that printing the workbook leaves its long tables out."""
        for sheet in self.workbook.worksheets():
            if sheet.name not in titles:
                sheet.print_area(0, _EMPTY_COLUMN, 0, _EMPTY_COLUMN)

    def hidden_columns(self, name: str, count: int) -> tuple[Worksheet, int]:
        """A hidden sheet, and the first of `count` columns on it that nothing else uses."""
        first = self._free_columns.get(name, 0)
        self._free_columns[name] = first + count
        self.sheet(name).hide()
        return self.sheet(name), first

    def write(self, sheet: Worksheet, row: int, column: int, value: object, style: Format = None) -> None:
        """A constant, a message, or a Formula that gives one value."""
        if isinstance(value, Message):
            value = str(value)
        if isinstance(value, Formula):
            sheet.write_formula(row, column, value.text, style, saved_value(value.value))
        elif isinstance(value, str) and value:
            if value.startswith("<r>") and value.endswith("</r>"):  # XlsxWriter would take this for markup
                sheet.write_rich_string(row, column, value[0], value[1], value[2:], style or self.style())
            else:
                sheet.write_string(row, column, value, style)
        elif isinstance(value, bool):
            sheet.write_boolean(row, column, value, style)
        elif isinstance(value, int | float) and math.isfinite(value):
            sheet.write_number(row, column, float(f"{value:.15g}"), style)  # as in rows.py
        elif isinstance(value, dt.date):
            sheet.write_datetime(row, column, value, style or self.style(number=DATE))
        else:
            sheet.write_blank(row, column, None, style)

    def put(self, sheet: Worksheet, row: int, column: int, value: object, style: Format = None) -> Area:
        """Write a cell, and give it for formulas to refer to."""
        self.write(sheet, row, column, value, style)
        return Area.of(sheet.name, row, column, [[value]])

    def shade(self, sheet: Worksheet, cells: str, test: str, look: Mapping[str, Any]) -> None:
        """Give cells a look while a formula is true, which is written as for the first of them."""
        rule = {"type": "formula", "criteria": f"={test}", "format": self.workbook.add_format(dict(look))}
        sheet.conditional_format(cells, rule)

    def add_table(
        self, name: str, table: pd.DataFrame, marks: Marks | None = None, declared: Columns | None = None
    ) -> Worksheet:
        """Add a sheet that holds one table, under a frozen header with filters. A cell may be a Formula.

        `declared` is for names that have a meaning of their own in this table.
        """
        sheet, marks = self.sheet(name), marks or {}
        widths = [_width(str(header), column) for header, column in table.items()]
        header_styles, styles = [], []
        for at, (header, column) in enumerate(table.items()):
            sheet.set_column(at, at, widths[at])
            align, number = column_look(column_named(str(header), declared), _specimen_cells(column))
            # The indent keeps a header clear of its filter button.
            header_styles.append(self.style("header", "clear of filter" if align == "right" else align))
            extras = marks.get(str(header), [()])
            styles.append({extra: self.style(align, *extra, number=number) for extra in dict.fromkeys(extras)})

        def blocks() -> Iterator[RowBlock]:
            yield RowBlock([Column.of_cells([str(header)]) for header in table.columns], header_styles)
            for rows in self._steps(name, len(table)):
                row_styles = [
                    [own[extra] for extra in marks[header][rows]] if header in marks else own[()]
                    for header, own in zip(table.columns, styles, strict=True)
                ]
                yield RowBlock([Column.of_series(column) for _, column in table.iloc[rows].items()], row_styles)

        formats = [*header_styles, *(style for own in styles for style in own.values())]
        self._add_rows(sheet, LongSheet(len(table) + 1, len(widths), list(dict.fromkeys(formats)), blocks))
        sheet.freeze_panes(1, int(table.columns[0] == "isin"))
        sheet.repeat_rows(0)
        sheet.autofilter(0, 0, len(table), len(table.columns) - 1)
        return sheet

    def add_cells(self, name: str, columns: Sequence[Sequence[object]]) -> Worksheet:
        """A sheet of cells as they are, with no header of its own."""
        sheet, plain, dated = self.sheet(name), self.style(), self.style(number=DATE)
        sheet.set_column(0, len(columns) - 1, 16)

        def styles(cells: Sequence[object]) -> Format | list[Format]:
            if any(issubclass(kind, dt.date) for kind in set(map(type, cells))):
                return [dated if isinstance(cell, dt.date) else plain for cell in cells]
            return plain

        def blocks() -> Iterator[RowBlock]:
            for rows in self._steps(name, len(columns[0])):
                block = [cells[rows] for cells in columns]
                yield RowBlock(list(map(Column.of_cells, block)), list(map(styles, block)))

        self._add_rows(sheet, LongSheet(max(len(columns[0]), 1), len(columns), [plain, dated], blocks))
        return sheet

    def add_late_table(
        self, name: str, height: int, widths: Sequence[int], rows: Callable[[], Sequence[Sequence[object]]]
    ) -> Worksheet:
        """A small table whose rows, its header first, are known only once the sheets before it have been written."""
        sheet, header, plain = self.sheet(name), self.style("header", "left"), self.style("left")
        for at, width in enumerate(widths):
            sheet.set_column(at, at, width)

        def blocks() -> Iterator[RowBlock]:
            columns = [Column.of_cells(cells) for cells in zip(*rows(), strict=True)]
            yield RowBlock(columns, [[header, *[plain] * (height - 1)]] * len(widths))

        self._add_rows(sheet, LongSheet(height, len(widths), [header, plain], blocks))
        return sheet

    def _add_rows(self, sheet: Worksheet, rows: LongSheet) -> None:
        if rows.height > SHEET_ROWS:
            raise InputError(Saving.TOO_LONG_FOR_A_SHEET(table=sheet.name))
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        if rows.height > _ROWS_PRINTED + 1:  # or a whole workbook would print on hundreds of pages
            sheet.print_area(0, 0, _ROWS_PRINTED, rows.width - 1)
            sheet.set_header(f"&L{Printing.FIRST_ROWS_PRINTED(shown=_ROWS_PRINTED, rows=rows.height - 1)}")
            sheet.fit_to_pages(1, 1)
        for column, style in enumerate(rows.specimens):
            sheet.write_blank(0, column, None, style)
        self.long_sheets[sheet.name] = rows

    def _steps(self, name: str, rows: int) -> Iterable[slice]:
        steps = [slice(first, first + _ROWS_A_STEP) for first in range(0, rows, _ROWS_A_STEP)]
        return self.runtime.progress(steps, str(Saving.WRITING_SHEET(sheet=name)))


def _specimen_cells(column: "pd.Series[Any]") -> Sequence[object]:
    """Enough of a long column to show its kind."""
    return cell_columns(column.dropna().head(100).to_frame())[0]


def _width(header: str, column: "pd.Series[Any]") -> float:
    if column.dtype == object and Formula in set(map(type, column)):
        column = pd.Series([cell.value for cell in column if isinstance(cell, Formula)])
    if column.dtype.kind == "f" and column.abs().max() >= 1e6:
        return max(len(header) + 5, 22)
    if column.dtype.kind in "iufbM":
        return max(len(header) + 5, 12)
    longest = max((len(str(cell)) for cell in column.unique()), default=0)
    return min(max(len(header) + 5, 1.1 * longest + 3), _WIDEST)


@contextmanager
def new_book(path: Path, runtime: Runtime | None = None, date_system: int = 1900) -> Iterator[Book]:
    """A workbook that appears at the path only if the whole block ends well."""
    with replacing(path) as (draft,):
        book = Book(runtime or Runtime(), date_system)
        yield book
        book.workbook.close()
        titles = [sheet.name for sheet in book.workbook.worksheets()]
        long_sheets = {titles.index(title): rows for title, rows in book.long_sheets.items()}
        with draft.open("wb") as file:  # closed before a failed draft is deleted, as Windows requires
            write_package(file, book.pages, long_sheets, date_system)
