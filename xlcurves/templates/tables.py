"""The answers and tables of sheet functions, on a page. They suit Excel 2016 and Calc, where nothing spills."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from xlsxwriter.utility import xl_rowcol_to_cell

import xlcurves.udfs  # noqa: F401 (it fills the registry)
from xlcurves.columns.common import ALL
from xlcurves.columns.declaring import Columns
from xlcurves.columns.lookup import column_named
from xlcurves.messages import Text
from xlcurves.messages.language import spoken_code
from xlcurves.messages.pages.headings import CODED, word_for
from xlcurves.messages.pages.workbooks import Tables
from xlcurves.udfs.registry import FUNCTIONS
from xlcurves.xlsx.add_in_link import linked
from xlcurves.xlsx.book import Book
from xlcurves.xlsx.formulas import (
    EMPTY_TEXT,
    PART_OF_ARRAY,
    REACHES,
    Area,
    Formula,
    as_formula,
    either,
    native,
    saved_value,
)
from xlcurves.xlsx.page import HELP, LINE, Page
from xlcurves.xlsx.styles import MILLIONS_FROM, MONEY, SCALED, STYLES, WHOLE_MONEY, column_look, in_millions

WORKINGS = "Workings"
TOTAL = word_for(ALL)
_IN_CENTS = ("debit", "credit")
_SPARE_ROWS_PRINTED, _MOST_ROWS_PRINTED = 8, 60


class Switch(NamedTuple):
    """An argument that is one thing while a test holds, and otherwise another, which may be a further Switch."""

    test: Formula
    then: object
    otherwise: object


def call(name: str, *arguments: object) -> Formula:
    """Call one of the xlcurves functions, which also gives the formula's value.

    A Switch becomes an IF between two whole calls. Arguments that have the same test switch together.
    """
    test = next((each.test for each in arguments if isinstance(each, Switch)), None)
    if test is None:
        return native(f"{linked(name)}({','.join(['{}'] * len(arguments))})", FUNCTIONS[name].call, *arguments)
    pairs = [each[1:] if isinstance(each, Switch) and each.test is test else (each, each) for each in arguments]
    return either(test, *(call(name, *side) for side in zip(*pairs, strict=True)))


def language_argument() -> tuple[str, ...]:
    return () if spoken_code() == "en" else (spoken_code(),)


def language_setting() -> dict[str, str]:
    return dict(zip(["language"], language_argument(), strict=False))


def working(book: Book, formula: Formula) -> Area:
    """A step of a calculation, in a cell of the hidden sheet."""
    sheet, column = book.hidden_columns(WORKINGS, 1)
    return book.put(sheet, 0, column, formula)


def functions_in(formula: Formula) -> list[str]:
    return [name for name in re.findall(r"(\w+)\(", formula.text) if name in FUNCTIONS]


def answer(page: Page, label: Text, formula: Formula, help: Text | Formula = "", *, number: str = "General") -> Area:
    """One figure. If an xlcurves function fails in it, the message takes the place of the help."""
    cell = Area.of(page.sheet.name, page.row, HELP - 1, [[formula]])
    shown: Text | Formula = help
    if called := functions_in(formula):
        language = "".join(f'"{code}"' for code in language_argument())
        message = f'IFERROR(VLOOKUP("{called[0]}",{linked("CURVE_ERRORS")}({language}),3,FALSE),"")'
        shown = native(f"IF(ISERROR({{0}}),{message},{{1}})", lambda _, words: words, cell, help)
        page.alert(page.row, HELP, cell)
    return page.figure(label, formula, shown, "wrapped", "strong", number=number)


def function_table(
    page: Page,
    source: Formula,
    rows: int,
    headers: Sequence[str] = (),
    *,
    caption: Text = "",
    left: int = 0,
    beside: Area | None = None,
    numbers: Mapping[str, str] | None = None,
    labels: Mapping[str, Text | Formula] | None = None,
    in_words: bool = True,
    lines: int = 1,
    only_if: Formula | None = None,
    declared: Columns | None = None,
    most: int = 0,
) -> Area:
    """A function's table, with room for `rows` rows, under a line that counts them or says what went wrong.

    With `left` and `beside`, it stands in that column, level with that table. One that is not `in_words` is for
    formulas to read, and shows its machine names. With more `lines` than one to a row, text is wrapped. Room for
    `most` rows costs nothing until it is needed, and must be the last thing on its page.
    """
    above = 1 + in_words
    top = beside.top if beside else page.row + above
    headers = list(headers or source.value[0])
    named = Area.of(page.sheet.name, top, left, [headers])
    body = call("CURVE_TABLE", source, named, rows + bool(most), *language_argument())
    body = replace(body, value=body.value[:rows])  # a last row that says that it is cut short then falls outside
    if any(str(row[0]).startswith("#") for row in body.value):
        raise ValueError(f"{source.text} fails, or needs more rows: {body.value[0]} ... {body.value[-1]}")
    if only_if:
        body = native('IF({0},{1},"")', lambda _, shown: shown, only_if, body)
    array = _array(page.book, body)
    columns = {header: array.part(columns=slice(at, at + 1)) for at, header in enumerate(headers)}
    lacks_add_in = working(page.book, native('IF(IFERROR(ERROR.TYPE({0}),0)=5,1,"")', lambda _: "", array.cell(0)))
    shown = {
        header: [_blank_if(lacks_add_in, cell) for cell in _on_show(header if in_words else "", column)]
        for header, column in columns.items()
    }
    page.sheet.ignore_errors({"formula_differs": "A1:XFD1048576"})
    labels = labels if in_words else dict(zip(headers, headers, strict=True))
    scaled = [header for header, number in (numbers or {}).items() if number == SCALED]
    numbers = {**dict.fromkeys(_IN_CENTS, MONEY), **(numbers or {}), **dict.fromkeys(scaled, WHOLE_MONEY)}
    marks = {header: [("wrapped",)] * rows for header in headers if lines > 1}
    for row in range(top + 1, top + 1 + rows) if lines > 1 else ():
        page.sheet.set_row(row, LINE * lines)
    table = page.cells(
        shown,
        top,
        left,
        marks,
        numbers=numbers,
        labels=labels,
        money=WHOLE_MONEY,
        names_hidden=in_words,
        declared=declared,
    )

    if most:
        rest = call("CURVE_TABLE", source, named, most - rows, next(iter(language_argument()), None), rows + 1)
        table, rows = (
            _continued(page, table, either(has_no_row(array.cell(rows - 1)), "", rest), most - rows, declared),
            most,
        )
    cells = table.part(slice(1, None))
    keys = [left + at for at, column in enumerate(columns.values()) if [ALL] in column.rows]
    is_total = f"{xl_rowcol_to_cell(cells.top, keys[0], col_abs=True)}={as_formula(TOTAL).text}" if keys else ""
    for header in headers:
        _dress(page, table.column(header), is_total, is_scaled=header in scaled)
    printed = min(rows, _MOST_ROWS_PRINTED, sum(row[0] != "" for row in body.value) + _SPARE_ROWS_PRINTED // lines)
    right = left + len(headers) - 1 if caption else len(page.widths) - 1
    page.span(top - above, left, right, _note(cells, caption, printed), "wrapped", "muted")
    page.sheet.set_row(top - above, 2 * LINE)
    page.alert(top - above, left, cells.cell(0), cells.cell(rows - 1))
    page.advance(top + 1 + printed)
    page.row = max(page.row, top + 1 + rows)
    return table


def has_no_row(cell: Formula) -> Formula:
    """Whether a table's cell is blank, or an error."""
    return native('IFERROR({0}="",TRUE)', lambda value: value == "", cell)


def _continued(page: Page, table: Area, rest: Formula, rows: int, declared: Columns | None) -> Area:
    """Add rows under a table, as one array formula that shows its machine words as they are."""
    headers, top = table.rows[0], table.top + len(table.rows)
    styles = []
    for at, header in enumerate(headers, table.left):
        align, number = column_look(column_named(header, declared), [cell for (cell,) in table.column(header).rows])
        styles.append(
            page.book.style(
                align, "middle", number=WHOLE_MONEY if number == MONEY and header not in _IN_CENTS else number
            )
        )
        page.sheet.set_column(at, at, [*page.widths, *[13] * len(headers)][at], styles[-1])
    last = xl_rowcol_to_cell(top + rows - 1, table.left + len(headers) - 1)
    page.sheet.write_array_formula(
        top, table.left, top, table.left, f"{REACHES}{last} {rest.text}", styles[0], EMPTY_TEXT
    )
    return Area.of(table.sheet, table.top, table.left, [*table.rows, *[[""] * len(headers)] * rows])


def _dress(page: Page, column: Area, is_total: str, *, is_scaled: bool) -> None:
    """Totals in bold, and large amounts in millions. Calc heeds only a cell's first rule that holds."""
    is_large, millions = f"ABS(N({column.cell(0).address}))>={MILLIONS_FROM}", {"num_format": in_millions()}
    if is_scaled and is_total:
        page.book.shade(page.sheet, column.address, f"AND({is_total},{is_large})", STYLES["total"] | millions)
    if is_scaled:
        page.book.shade(page.sheet, column.address, is_large, millions)
    if is_total:
        page.book.shade(page.sheet, column.address, is_total, STYLES["total"])


def hidden_table(book: Book, source: Formula, rows: int, headers: Sequence[str]) -> Area:
    """A function's table that only formulas and charts read."""
    return _array(book, call("CURVE_TABLE", source, [list(headers)], rows, *language_argument()), headers)


def input_table(
    page: Page,
    inputs: Mapping[str, Sequence[object]],
    answers: Callable[..., Mapping[str, object]] = lambda *cells: {},
    *,
    top: int | None = None,
    left: int = 0,
    numbers: Mapping[str, str] | None = None,
    labels: Mapping[str, Text] | None = None,
) -> Area:
    """Columns to type in, and a formula for each row beside them. `answers` is given one row's input cells."""
    top = page.row + 1 if top is None else top
    typed = Area.of(page.sheet.name, top + 1, left, [list(row) for row in zip(*inputs.values(), strict=True)])
    rows = [answers(*typed.part(slice(at, at + 1)).cells()) for at in range(len(typed.rows))]
    columns = {**inputs, **{header: [row[header] for row in rows] for header in rows[0]}}
    marks = {header: [("input",)] * len(rows) for header in inputs}
    table = page.cells(columns, top, left, marks, numbers=numbers, labels=labels, names_hidden=True)
    page.advance(top + 1 + len(rows))
    return table


def _array(book: Book, formula: Formula, headers: Sequence[str] = ()) -> Area:
    """An array formula of the size of its value, on a hidden sheet, under any headers.

    Calc drops an array formula's saved values on opening, but keeps those of a plain formula. So the cells on show
    are plain references to this sheet, and still read well where there is no add-in.
    """
    rows, top = formula.value, 1 if headers else 0
    sheet, left = book.hidden_columns(WORKINGS, len(rows[0]) + 1)
    sheet.write_row(0, left, headers)
    right, bottom = left + len(rows[0]) - 1, top + len(rows) - 1
    saved = [[value if isinstance(value, bool) else saved_value(value) for value in row] for row in rows]
    sheet.write_array_formula(top, left, bottom, right, formula.text, None, saved[0][0])
    for down, row in enumerate(saved):
        for across, value in enumerate(row):
            if down or across:
                sheet.write_formula(top + down, left + across, PART_OF_ARRAY, None, value)
    return Area.of(WORKINGS, 0, left, [list(headers), *rows] if headers else rows)


def _blank_if(lacks_add_in: Formula, cell: Formula) -> Formula:
    """Calc calculates each cell that was saved blank. With no add-in, a spare row would then fill with #NAME?."""
    return native('IF({0}=1,"",{1})', lambda *_: "", lacks_add_in, cell) if cell.value in ("", None) else cell


def _on_show(header: str, column: Area) -> Sequence[Formula]:
    """Machine words become the language's. TRUE is a logical in Excel, but 1 in Calc: on show it is always 1."""
    if any(isinstance(value, bool) for (value,) in column.rows):
        return [native("IF(ISLOGICAL({0}),N({0}),{0})", lambda value: value, cell) for cell in column.cells()]
    codes = list(CODED.get(header, ()))
    has_no_totals = [ALL] not in column.rows and column.rows[0] != [""]
    if not codes or (ALL in codes and has_no_totals):
        return column.cells()
    words = [str(word_for(code)) for code in codes]
    meant = dict(zip(codes, words, strict=True))
    template = "IFERROR(INDEX({2},MATCH({0},{1},0)),{0})"
    return [native(template, lambda value, *_: meant.get(value, value), cell, codes, words) for cell in column.cells()]


def trouble_with(body: Area, otherwise: object = "") -> Formula:
    """The message of a table whose function failed, or whose rows ran out."""
    last, second = len(body.rows) - 1, min(1, len(body.rows[0]) - 1)
    return native(
        "IF(ISERROR({0}),IFERROR({1},{5}),IF(ISERROR({2}),{3},{4}))",
        lambda *cells: cells[4],
        *(body.cell(row, column) for row in (0, last) for column in (0, second)),
        otherwise,
        Tables.NO_ADD_IN(),
    )


def _note(body: Area, caption: Text, printed: int) -> Formula:
    rows, second = len(body.rows), min(1, len(body.rows[0]) - 1)
    count = native(
        f"({rows}-MIN(COUNTBLANK({{0}}),COUNTBLANK({{1}})))",  # a market may name no currency
        lambda *_: sum(row[0] != "" for row in body.rows),
        *(body.part(columns=slice(at, at + 1)) for at in (0, second)),
    )
    summary = as_formula(caption or Tables.ROWS_LISTED(rows=count))
    if printed < rows:
        template = f'{{0}}&IF({{1}}>{printed}," "&{{2}},"")'
        summary = native(
            template,
            lambda words, count, more: f"{words} {more}" if count > printed else words,
            *(summary, count, Tables.LONGER_THAN_PRINTED()),
        )
    return trouble_with(body, summary)
