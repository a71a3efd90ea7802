"""The two functions that the add-in's VBA calls through xlwings. This imports only where pywin32 does."""

from collections.abc import Callable

from xlwings.udfs import xlarg

from xlcurves.errors import InputError
from xlcurves.hosts import calls
from xlcurves.hosts.excel.commands import COMMANDS
from xlcurves.hosts.excel.values import fitted, from_excel
from xlcurves.messages import speaking
from xlcurves.messages.language import language_of_pc
from xlcurves.udfs.registry import Caller, Cells


def _exposed(function: Callable[..., calls.Rows]) -> object:
    # xlwings would take type hints for converters, so it is shown a function with none.
    return xlarg("*cells", ndim=2, err_to_str=True)(lambda *cells: function(*map(from_excel, cells)))


@_exposed
def calculate(name: str, cell: str | None, date_system: int, height: int, *arguments: Cells) -> calls.Rows:
    rows = calls.calculate(name, arguments, Caller(cell or "", int(date_system)))
    rows = calls.for_fixed_array(name, rows) if height > 1 else rows
    return [[fitted(value) if isinstance(value, str) else value for value in row] for row in rows]


@_exposed
def command(name: str, *arguments: Cells) -> calls.Rows:
    """A problem and an answer, of which one is empty."""
    with speaking(language_of_pc()):
        try:
            return [["", str(COMMANDS[name](*arguments) or "")]]
        except InputError as error:
            return [[str(error), ""]]
        except Exception as error:
            return [[str(calls.describe_fault(error)), ""]]
