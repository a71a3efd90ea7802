"""One call of a sheet function, as both hosts make it."""

import datetime as dt
import math
import traceback
from collections.abc import Sequence

import numpy as np

import xlcurves.udfs  # noqa: F401 (it fills the registry)
from xlcurves.messages import Message
from xlcurves.messages.hosts.common import Calls
from xlcurves.udfs.registry import FAILURES, FUNCTIONS, Caller, Cells, Failure, call_from_host

Rows = list[list[float | str | bool]]

DAY_ZERO = {1900: dt.date(1899, 12, 30), 1904: dt.date(1904, 1, 1)}


def as_cell(value: object, date_system: int) -> float | str | bool:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, str | bool):
        return value
    if isinstance(value, dt.date):
        return float(value.toordinal() - DAY_ZERO[date_system].toordinal())
    if isinstance(value, int | float):
        return float(value) if math.isfinite(value) else "#NUM!"
    raise TypeError(f"{value!r} can't go in a cell")


def describe_fault(error: Exception) -> Message:
    """The message for an exception that is not the input's fault."""
    place = traceback.extract_tb(error.__traceback__)[-1]
    return Calls.INTERNAL_FAULT(kind=type(error).__name__, error=error, function=place.name, line=place.lineno)


def calculate(name: str, arguments: Sequence[Cells], origin: Caller) -> Rows:
    """The answer as rows of cells, with dates as serial numbers. Nothing is raised: a host must live on."""
    # Excel first calls a function with its uncalculated inputs as blanks, and then again.
    FAILURES.supersede(name, origin.cell)
    if name not in FUNCTIONS:
        message = Calls.NO_SUCH_FUNCTION(name=name)
    elif FUNCTIONS[name].needs_arguments and all(argument is None for argument in arguments):
        message = Calls.ARGUMENT_MISSING(name=FUNCTIONS[name].arguments[0].name)
    else:
        try:
            answer = call_from_host(name, arguments, origin)
            rows = answer if isinstance(answer, list) else [[answer]]
            return [[as_cell(value, origin.date_system) for value in row] for row in rows]
        except Exception as error:
            message = describe_fault(error)
    FAILURES.append(Failure(name, origin.cell, message))
    gives_table = name in FUNCTIONS and FUNCTIONS[name].gives_table
    return [["#VALUE!", str(message)]] if gives_table else [["#VALUE!"]]


def for_fixed_array(name: str, rows: Rows) -> Rows:
    """Spreadsheets repeat a lone row all the way down an array formula, so a table gets a blank second one."""
    if len(rows) == 1 and name in FUNCTIONS and FUNCTIONS[name].gives_table:
        return [*rows, [""] * len(rows[0])]
    return rows
