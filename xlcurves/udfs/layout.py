"""A sheet function for spreadsheets in which a table can't spill."""

from typing import Annotated

from xlcurves.errors import InputError, NotFoundError
from xlcurves.messages import speaking
from xlcurves.messages.values import Values
from xlcurves.udfs.diagnostics import Language, language_from
from xlcurves.udfs.registry import FAILURES, Answer, Cells, Value, failed, table_function
from xlcurves.udfs.spill import grid, is_blank, single

_SHEET_ROWS = 1_048_576


def _name(header: object) -> str:
    return str(header).strip().lower()


@table_function
def CURVE_TABLE(
    table: Annotated[Cells, "A table with a header row, such as the result of FIT_RATING_CURVES."],
    headers: Annotated[Cells, "The names of the columns to show. A column that the table lacks is left blank."],
    rows: Annotated[Cells, "The number of rows in the array formula."],
    language: Language = None,
    first_row: Annotated[Cells, "The first of the table's rows to show, from 1, if others are shown elsewhere."] = None,
) -> Answer:
    """A table's rows under your own headers, for an array formula in Excel 2016, 2019 or Calc.
    Spare rows are blank. If there are too few, the last one says so.
    """
    with speaking(language_from(language)):
        return _laid_out(
            table,
            headers,
            _count(rows, "rows"),
            0 if single(first_row, "first_row") is None else _count(first_row, "first_row") - 1,
        )


def _count(cells: Cells, name: str) -> int:
    count = single(cells, name)
    if not isinstance(count, int | float) or not 1 <= count <= _SHEET_ROWS or count % 1:
        raise InputError(Values.ROWS_OUT_OF_RANGE(name=name, height=count or "", sheet_rows=_SHEET_ROWS))
    return int(count)


def _laid_out(table: Cells, headers: Cells, height: int, skipped: int) -> Answer:
    wanted = [_name(header) for header in grid(headers).ravel()]
    header, *body = [["" if cell is None else cell for cell in row] for row in grid(table)]
    places = {_name(name): at for at, name in enumerate(header) if name != ""}

    shown: list[list[Value]]
    if str(header[0]).startswith("#"):  # a failure, with its message beside it
        shown = [[header[0], *map(_in_this_language, header[1:2])]]
    elif body and not places.keys() & set(wanted):
        known = ", ".join(places)
        shown = [_failure(NotFoundError(Values.NO_SUCH_HEADERS(known=known)))]
    else:
        filled = [row for row in body if not all(map(is_blank, row))]
        shown = [[row[places[name]] if name in places else "" for name in wanted] for row in filled[skipped:]]
    if len(shown) > height:
        message = Values.TABLE_CUT_SHORT(number=skipped + len(shown), shown=skipped + height - 1)
        shown[height - 1 :] = [_failure(InputError(message))]
    shown += [[]] * (height - len(shown))
    return [[*row, *[""] * len(wanted)][: len(wanted)] for row in shown]


def _failure(error: InputError) -> list[Value]:
    return [failed(error), str(error)]


def _in_this_language(words: str) -> str:
    """A function that takes no settings has failed in English."""
    with speaking("en"):
        message = next((failure.message for failure in reversed(FAILURES) if str(failure.message) == words), words)
    return str(message)
