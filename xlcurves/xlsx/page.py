"""A sheet that reads from top to bottom, like a page: headings, paragraphs, inputs, small tables and charts.

Any cell may be a constant or a Formula, so one Page serves saved results and live workbooks.
"""

import itertools
import re
import textwrap
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd
from xlsxwriter.utility import xl_rowcol_to_cell

from xlcurves.columns.declaring import Columns
from xlcurves.columns.lookup import column_named, heading_of
from xlcurves.jobs.result import cell_columns
from xlcurves.messages import Message, Text
from xlcurves.messages.pages.headings import CODED, word_for
from xlcurves.xlsx.book import Book, Marks
from xlcurves.xlsx.charts import Plot, draw
from xlcurves.xlsx.formulas import Area, Formula, value_of
from xlcurves.xlsx.styles import (
    MILLIONS_FROM,
    MONEY,
    SCALED,
    STYLES,
    WHOLE_MONEY,
    column_look,
    in_millions,
    scaled,
)

CellsByHeader: TypeAlias = Mapping[Any, Sequence[object]]  # each header's cells
Wide: TypeAlias = Collection[str] | Mapping[str, int]  # the columns that take two of the sheet's, or how many they take

LINE = 15  # points
VALUE, HELP = 2, 3  # columns; a label takes the two before them
_ROW_PIXELS, _CHART_ROWS = 20, 17
_LETTERS_A_WIDTH = 1.05


class Tile(NamedTuple):
    label: Text | Formula
    value: object
    remark: Text | Formula = ""
    number: str = "General"


def _spans(wide: Wide) -> Mapping[str, int]:
    return wide if isinstance(wide, Mapping) else dict.fromkeys(wide, 2)


class Page:
    def __init__(self, book: Book, name: str, title: Text, subtitle: Text, widths: Sequence[float] = (13,) * 10):
        self.book, self.sheet, self.widths = book, book.sheet(name), widths
        self.row = 1  # the next to be written
        self._printed = 0
        self._heading_lines: dict[int, int] = {}
        self.sheet.hide_gridlines(2)
        self.sheet.set_portrait()
        for column, width in enumerate(widths):
            self.sheet.set_column(column, column, width)
        self.sheet.set_row(0, 30)
        book.write(self.sheet, 0, 0, title, book.style("title"))
        self.paragraph(subtitle, "muted")

    def advance(self, row: int) -> None:
        """Go on to this row, and print all that is above it."""
        self.row = max(self.row, row)
        self._printed = max(self._printed, row)
        self.sheet.print_area(0, 0, self._printed - 1, len(self.widths) - 1)

    def heading(self, text: Text, new_page: bool = False) -> None:
        self.row = max(self.row, self._printed + 1)
        if new_page:
            self.sheet.set_h_pagebreaks([*self.sheet.hbreaks, self.row])
        self.sheet.set_row(self.row, 20)
        for column in range(len(self.widths)):
            self.book.write(self.sheet, self.row, column, "" if column else text, self.book.style("heading"))
        self.advance(self.row + 1)

    def paragraph(self, text: Text | Formula, *styles: str, first: int = 0, least_lines: int = 1) -> Area:
        """Wrapped text, from one column to the page's edge."""
        # A spreadsheet doesn't fit the height of merged cells by itself.
        lines = max(self._lines(text, self.widths[first:]), least_lines)
        self.sheet.set_row(self.row, LINE * lines + 3)
        cell = self.span(self.row, first, len(self.widths) - 1, text, "wrapped", *styles)
        self.advance(self.row + 1)
        return cell

    def item(self, label: object, text: Text) -> None:
        """A short label or a count, with its text beside it."""
        self.span(self.row, 0, VALUE - 1, label, "wrapped", "strong", "left", "ruled", "count")
        self.paragraph(text, "ruled", first=VALUE, least_lines=self._lines(label, self.widths[:VALUE]))

    def blank(self, label: Text, lines: int = 1) -> str:
        """A wide cell to be filled in by hand. Gives its place."""
        self.span(self.row, 0, VALUE - 1, label, "wrapped", "strong")
        cell = self.paragraph("", "input", first=VALUE, least_lines=lines)
        return str(xl_rowcol_to_cell(cell.top, cell.left))

    def figure(self, label: Text, value: object, help: Text | Formula, *styles: str, number: str = "General") -> Area:
        """One value, between its label and its help."""
        cell = self.book.put(self.sheet, self.row, VALUE, value, self.book.style(*styles, "right", number=number))
        self.span(self.row, 0, VALUE - 1, label, "wrapped")
        self.paragraph(help, "muted", "indented", first=HELP, least_lines=self._lines(label, self.widths[:VALUE]))
        return cell

    def input(
        self,
        label: Text,
        value: object,
        help: Text = "",
        *,
        number: str = "General",
        choices: Sequence[object] = (),
    ) -> Area:
        """A marked cell for the user to type in. Formulas know it by its English label: Clean price is Clean_price."""
        if choices:
            self.sheet.data_validation(
                self.row, VALUE, self.row, VALUE, {"validate": "list", "source": list(map(value_of, choices))}
            )
        cell = self.figure(label, value, help, "input", number=number)
        return self.name(label if isinstance(label, str) else label.english, cell)

    def offer(self, cell: Area, choices: Area) -> None:
        """A list to pick from, which follows those cells. Anything else may still be typed."""
        rule = {"validate": "list", "source": f"={choices.text}", "show_error": False}
        self.sheet.data_validation(cell.top, cell.left, cell.top, cell.left, rule)

    def name(self, words: str, cells: Area) -> Area:
        """Give cells a name, for formulas to use."""
        name = "_".join(re.findall(r"\w+", words))
        self.book.workbook.define_name(name, f"={cells.text}")
        return replace(cells, text=name)

    def tiles(self, *tiles: Tile) -> list[Area]:
        """The page's answers side by side, in large type."""
        top, count = self.row, len(tiles)
        ends = np.cumsum([0, *self.widths])
        edges = [int(np.abs(ends - ends[-1] * at / count).argmin()) for at in range(count + 1)]
        figures = []
        for tile, first, after in zip(tiles, edges, edges[1:], strict=False):
            self.span(top, first, after - 1, tile.label, "tile", "strong")
            figures.append(self.span(top + 1, first, after - 1, tile.value, "tile", "large", number=tile.number))
            self.span(top + 2, first, after - 1, tile.remark, "wrapped", "muted", "tile")
        for row, height in enumerate((LINE + 6, 36, 2 * LINE + 2), top):
            self.sheet.set_row(row, height)
        self.advance(top + 3)
        return figures

    def table(
        self,
        table: pd.DataFrame,
        marks: Marks | None = None,
        wide: Wide = (),
        shading: Mapping[str, str] | None = None,
        *,
        money: str = "",
        labels: Mapping[str, Text] | None = None,
        declared: Columns | None = None,
    ) -> None:
        """A small table of results, in words, with its totals in bold. `shading` is a colour scale."""
        self.sheet.set_row(self.row, LINE / 2)
        top, spans = self.row + 1, _spans(wide)
        columns = dict(zip(table.columns, cell_columns(table), strict=True))
        coded = [header for header in columns if header in CODED]
        totals = [("total",) * any(columns[header][at] == "all" for header in coded) for at in range(len(table))]
        for header in coded:
            columns[header] = [word_for(cell) if cell in CODED[header] else cell for cell in columns[header]]
        looks = {
            header: [
                ("ruled", "wrapped", *total, *extra)
                for total, extra in zip(totals, (marks or {}).get(header, [()] * len(table)), strict=True)
            ]
            for header in columns
        }
        self.cells(columns, top, 0, looks, wide=wide, labels=labels, money=money, declared=declared)
        widths = self._widths_of(columns, 0, spans)
        for row, cells in enumerate(zip(*columns.values(), strict=True), top + 1):
            texts = ((cell, own) for cell, own in zip(cells, widths, strict=True) if isinstance(cell, str | Message))
            if (lines := max((self._lines(*each) for each in texts), default=1)) > 1:
                self.sheet.set_row(row, LINE * lines)
        if shading:
            self.sheet.conditional_format(top + 1, 0, top + len(table), sum(map(len, widths)) - 1, dict(shading))
        self.advance(top + len(table) + 1)

    def cells(
        self,
        columns: CellsByHeader,
        top: int,
        left: int = 0,
        marks: Mapping[Any, Sequence[tuple[str, ...]]] | None = None,
        *,
        numbers: Mapping[str, str] | None = None,
        wide: Wide = (),
        labels: Mapping[Any, Text | Formula] | None = None,
        money: str = "",
        names_hidden: bool = False,
        declared: Columns | None = None,
    ) -> Area:
        """Columns under their headings. `numbers` are formats for those that need their own, and `money` for amounts.

        With `names_hidden`, row `top` is hidden and has the machine names, for formulas, and the headings are above it.
        `declared` is for names that have a meaning of their own in this table.
        """
        at, lines, headed = left, 1, top - names_hidden
        for (header, cells), widths in zip(columns.items(), self._widths_of(columns, left, _spans(wide)), strict=True):
            align, number = column_look(column_named(str(header), declared), cells)
            if numbers and header in numbers:
                align, number = "right", numbers[header]
            elif money and number == MONEY:
                number = money
            last, label = at + len(widths) - 1, (labels or {}).get(header) or heading_of(str(header))
            self.span(headed, at, last, label, "wrapped", "header", align)
            lines = max(lines, self._lines(label, [0.9 * sum(widths) - 2 * (align == "indented")]))
            if names_hidden:
                self.book.write(self.sheet, top, at, header)
            extras = (marks or {}).get(header, [()] * len(cells))
            for row, (cell, extra) in enumerate(zip(cells, extras, strict=True), top + 1):
                self.span(row, at, last, cell, align, "middle", *extra, number=number)
            at = last + 1
        self._heading_lines[headed] = max(lines, self._heading_lines.get(headed, 1))
        self.sheet.set_row(headed, LINE * self._heading_lines[headed] + 3)
        if names_hidden:
            self.sheet.set_row(top, None, None, {"hidden": True})
        return Area.of(self.sheet.name, top, left, [list(columns), *map(list, zip(*columns.values(), strict=True))])

    def _widths_of(self, columns: CellsByHeader, left: int, spans: Mapping[str, int]) -> list[Sequence[float]]:
        """For each of a table's columns, the widths of the sheet's columns that it takes."""
        widths = [*self.widths, *[13] * len(columns)]
        edges = list(itertools.accumulate((spans.get(header, 1) for header in columns), initial=left))
        return [widths[first:after] for first, after in itertools.pairwise(edges)]

    def freeze_at(self, table: Area) -> None:
        """Keep a long table's header in view, and on each printed page."""
        self.sheet.freeze_panes(table.top + 1, 0)
        self.sheet.repeat_rows(table.top if table.top in self._heading_lines else table.top - 1)

    def leave_room(self, rows: int) -> int:
        """The row to come back to, for answers that stand above what they are worked out from."""
        self.advance(self.row + rows)
        return self.row - rows

    @contextmanager
    def back_at(self, row: int) -> Iterator[None]:
        reached, self.row = self.row, row
        yield
        self.row = reached

    def leave_room_for_charts(self) -> int:
        """The row to draw at later, for charts that stand above their own tables."""
        top = max(self.row, self._printed + 1)
        self.advance(top + _CHART_ROWS)
        return top

    def charts(self, *plots: Plot, at: int | None = None, across: int = 0) -> None:
        """Charts side by side, as wide as the page, or as `across` of them would be. An empty one is left out."""
        if not (plots := tuple(plot for plot in plots if plot.has_points)):
            return
        top = self.leave_room_for_charts() if at is None else at
        width = sum(int(7 * each + 5) for each in self.widths) // (across or len(plots))
        for number, plot in enumerate(plots):
            chart = draw(self.book, plot)
            chart.set_size({"width": width - 8, "height": _CHART_ROWS * _ROW_PIXELS - 8})
            self.sheet.insert_chart(top, 0, chart, {"x_offset": number * width + 2})

    def span(self, row: int, first: int, last: int, content: object, *styles: str, number: str = "General") -> Area:
        """One cell across these columns."""
        if number == SCALED and isinstance(content, Formula):
            number, place = WHOLE_MONEY, xl_rowcol_to_cell(row, first)
            self.book.shade(self.sheet, place, f"ABS(N({place}))>={MILLIONS_FROM}", {"num_format": in_millions()})
        style = self.book.style(*styles, number=scaled([content]) if number == SCALED else number)
        if last > first:
            self.sheet.merge_range(row, first, row, last, "", style)
        return self.book.put(self.sheet, row, first, content, style)

    def alert(self, row: int, column: int, *watched: Area) -> None:
        """Turn a note red while any of these cells is an error."""
        tests = ",".join(f"ISERROR({xl_rowcol_to_cell(cell.top, cell.left, True, True)})" for cell in watched)
        self.book.shade(self.sheet, xl_rowcol_to_cell(row, column), f"OR({tests})", STYLES["alert"])

    @staticmethod
    def _lines(content: object, widths: Sequence[float]) -> int:
        return len(textwrap.wrap(str(value_of(content)), max(round(_LETTERS_A_WIDTH * sum(widths)), 1)))
