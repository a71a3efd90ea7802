"""A live workbook: a Start sheet, sheets of answers, and sheets for the user's tables."""

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd
from xlsxwriter.utility import quote_sheetname

from xlcurves.jobs.result import Job, table_cells
from xlcurves.messages import Text, listed
from xlcurves.messages.pages.workbooks import Start, Tables, Tabs
from xlcurves.templates.settings_sheet import fill_settings
from xlcurves.templates.tables import WORKINGS, language_setting, working
from xlcurves.xlsx.book import Book, Worksheet, new_book
from xlcurves.xlsx.formulas import Area, Formula, native
from xlcurves.xlsx.page import Page
from xlcurves.xlsx.styles import DATE, NAVY

_INPUT_TAB = "#F2C94C"
_OWN_EXAMPLES = {"Thin trades"}  # only one page reads it, and warns of it
_ROWS_PRINTED = 60
_LAST_COLUMN, _COLUMNS = "CZ", 104
_CURRENT_EXCEL = 191029  # Excel calculates, on opening, a file from an older calculation engine than its own


def tab_of(name: str) -> str:
    """A page's name in the language being spoken. Code knows every sheet by its English one."""
    kind = Tabs.__members__.get(f"TAB_{name.upper().replace(' ', '_')}")
    return str(kind()) if kind else name


class ReadyWorkbook:
    def __init__(self, book: Book, sheets: Mapping[str, Text]) -> None:
        self.book, self._purposes = book, sheets
        self._examples: dict[str, Area] = {}
        self._has_front = False
        for name in sheets:
            book.sheet(tab_of(name)).set_tab_color(NAVY)

    def page(self, name: str, widths: Sequence[float] = (13,) * 10, title: Text = "", *, tall: bool = False) -> Page:
        """One of the sheets, under its title and purpose. `widths` are those of its printed columns."""
        page = Page(self.book, tab_of(name), title or tab_of(name), self._purposes[name], widths)
        if not tall:
            page.sheet.set_landscape()
        page.row += 1
        return page

    def front_page(self, name: str, widths: Sequence[float], title: Text = "") -> Page:
        """A page of answers on one sheet of paper. The workbook opens on the first of them."""
        page = self.page(name, widths, title, tall=True)
        page.sheet.fit_to_pages(1, 1)
        if not self._has_front:
            page.sheet.activate()
        self._has_front = True
        page.row -= 1
        self.warn_of_examples(page)
        return page

    def while_example(self, name: str, value: object) -> Formula:
        """A value that belongs to that sheet's example, and goes when it does."""
        return native('IF({0}=1,{1},"")', lambda _, shown: shown, self._examples[name], value)

    def warn_of_examples(self, page: Page, *names: str) -> None:
        flags = {name: self._examples[name] for name in names or self._examples.keys() - _OWN_EXAMPLES}
        each = [native('IF({0}=1,{1},"")', lambda _, text: text, flags[name], f", {name}") for name in sorted(flags)]
        sheets = native(f"MID({'&'.join(['{}'] * len(each))},3,99)", lambda *texts: "".join(texts)[2:], *each)
        warning = native('IF({0}="","",{1})', lambda _, text: text, sheets, Start.STILL_SIMULATED(sheets=sheets))
        page.paragraph(warning, "alert")

    def start(self, title: Text, pasted: Sequence[str], steps: Sequence[Text]) -> None:
        """Fill the first sheet: how to use the workbook, and a link to each of the others."""
        first, *others = self._purposes
        page = self.page(first, (4, 22, 96), title, tall=True)
        page.row -= 1
        self.warn_of_examples(page)
        page.heading(Start.HOW_TO_USE())
        for number, step in enumerate([Start.HOW_TO_PASTE(sheets=listed(pasted)), *steps], 1):
            self.book.write(page.sheet, page.row, 0, number, self.book.style("wrapped", "strong", "left"))
            page.paragraph(step, first=1)
        page.heading(Start.THE_SHEETS())
        link = self.book.style("link")
        for name in others:
            page.sheet.merge_range(page.row, 0, page.row, 1, "", link)
            page.sheet.write_url(page.row, 0, f"internal:{quote_sheetname(tab_of(name))}!A1", link, tab_of(name))
            page.paragraph(self._purposes[name], first=2)
        page.heading(Start.GOOD_TO_KNOW())
        for text in (Start.YELLOW_IS_YOURS, Start.YELLOW_FORMULAS, Start.SPARE_ROWS, Start.WITHOUT_THE_ADD_IN):
            page.paragraph(text(sheet=WORKINGS))
        page.sheet.fit_to_pages(1, 1)

    def data(
        self,
        name: str,
        table: pd.DataFrame,
        numbers: Mapping[str, str] | None = None,
        goes_with: str = "",
        keeps_headers: bool = False,
    ) -> Formula:
        """A sheet that holds only a table. Its name stands for whole columns, so it takes in whatever is pasted.

        A small example that `goes_with` another sheet's is blank once that one has been replaced.
        """

        def shown(cell: object) -> object:
            return self.while_example(goes_with, cell) if goes_with and cell != "" else cell

        sheet = self._input_sheet(name, _LAST_COLUMN)
        rows = table_cells(table)
        # Only the header has a look of its own: a date format left on a column would disguise pasted numbers.
        sheet.set_column(0, _COLUMNS - 1, 14)
        for column, (header, *cells) in enumerate(zip(*rows, strict=True)):
            first = next((cell for cell in cells if cell != ""), "")
            is_text = isinstance(first, str)
            sheet.set_column(column, column, max(14, *(len(str(cell)) + 3 for cell in (header, *cells))))
            self.book.write(
                sheet,
                0,
                column,
                header if keeps_headers else shown(header),
                self.book.style("header", "indented" if is_text else "right"),
            )
            number = (numbers or {}).get(header, DATE if isinstance(first, dt.date) else "General")
            style = self.book.style("indented") if is_text else self.book.style(number=number)
            for row, cell in enumerate(cells, 1):
                self.book.write(sheet, row, column, shown(cell), style)
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        sheet.set_portrait()
        sheet.print_area(0, 0, _ROWS_PRINTED, max(len(table.columns), 12) - 1)
        sheet.fit_to_pages(1, 1)
        if len(table):
            sheet.set_header(f"&L{Tables.ONLY_THE_FIRST_ROWS(rows=_ROWS_PRINTED)}")
        whole = Formula(name.replace(" ", "_"), rows)
        if "isin" in table and len(table):
            row, column = int((table["isin"].fillna("") != "").argmax()) + 1, rows[0].index("isin")
            test = f"IFERROR(IF(INDEX({{0}},{row + 1},{column + 1})={{1}},1,0),0)"
            self._examples[name] = working(self.book, native(test, lambda *_: 1, whole, rows[row][column]))
        return whole

    def settings(
        self, job: Job[Any], given: Mapping[str, object] | None = None, linked: Sequence[Sequence[Formula]] = ()
    ) -> Area:
        """The Settings sheet, with every setting of the job."""
        language = language_setting()
        sheet, defaults = self._input_sheet("Settings", "B"), job.check_settings([])
        return replace(
            fill_settings(self.book, sheet, defaults, {**language, **(given or {})}, linked), text="Settings"
        )

    def _input_sheet(self, name: str, last_column: str) -> Worksheet:
        self.book.workbook.define_name(name.replace(" ", "_"), f"='{name}'!$A:${last_column}")
        sheet = self.book.sheet(name)
        sheet.set_tab_color(_INPUT_TAB)
        return sheet


@contextmanager
def ready_workbook(path: Path, sheets: Mapping[str, Text]) -> Iterator[ReadyWorkbook]:
    """`sheets` are all the sheets, in the order of their tabs, each with its purpose in a sentence or two."""
    with new_book(path) as book:
        book.workbook.set_calc_mode("auto", _CURRENT_EXCEL)
        book.workbook.calc_on_load = False  # or a reader with no add-in would see only #NAME?
        book.workbook.set_properties({"author": "xlcurves", "created": dt.datetime(2000, 1, 1)})
        yield ReadyWorkbook(book, sheets)
