"""How a sheet function is declared, once. Both hosts and the manual are generated from here.

@sheet_function
def CURVE_DISCOUNT(tenor: Annotated[Cells, "Years, or text such as 6M."], ...) -> Answer:
    \"""The help that the function wizard shows.\"""
"""

import datetime as dt
import functools
import inspect
from collections import deque
from collections.abc import Callable, Sequence
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, NamedTuple, ParamSpec, TypeAlias, get_args

from xlcurves.errors import InputError
from xlcurves.messages import Text, speaking

# What a host passes: a number, text, a date, None, or a range as a list of rows. An error cell is its text.
Cells: TypeAlias = Any
# A blank goes out as "". Hosts turn dates into serial numbers, and error text into real errors.
Value: TypeAlias = float | str | bool | dt.date
Answer: TypeAlias = Value | list[list[Value]]
Parameters = ParamSpec("Parameters")


@dataclass(frozen=True)
class Argument:
    name: str
    help: str
    optional: bool


@dataclass(frozen=True)
class SheetFunction:
    name: str
    help: str
    arguments: tuple[Argument, ...]
    gives_table: bool
    volatile: bool
    call: Callable[..., Answer]

    @property
    def needs_arguments(self) -> bool:
        return not all(argument.optional for argument in self.arguments)


@dataclass(frozen=True)
class Caller:
    """What a host knows of the cell that is being calculated."""

    cell: str = ""
    date_system: int = 1900


class Failure(NamedTuple):
    function: str
    cell: str
    message: Text


class Failures(deque[Failure]):
    """The latest errors, the newest last."""

    watched = ""  # a cell whose errors all stand, though its formula may call one function twice

    def supersede(self, function: str, cell: str) -> None:
        """Forget the errors of a call that is being made again."""
        if cell and cell != self.watched:
            self._drop(lambda failure: (failure.function, failure.cell) == (function, cell))

    def watch(self, cell: str) -> None:
        """Forget a cell's errors, and keep all those that follow."""
        self.watched = cell
        self._drop(lambda failure: failure.cell == cell)

    def _drop(self, is_stale: Callable[[Failure], bool]) -> None:
        for failure in list(filter(is_stale, self)):
            self.remove(failure)


FUNCTIONS: dict[str, SheetFunction] = {}
FAILURES = Failures(maxlen=1000)

_caller = ContextVar("caller", default=Caller())  # noqa: B039 (it is frozen)
_function = ContextVar("function", default="")


def caller() -> Caller:
    return _caller.get()


def call_from_host(name: str, arguments: Sequence[Cells], origin: Caller) -> Answer:
    token = _caller.set(origin)
    try:
        return FUNCTIONS[name].call(*arguments)
    finally:
        _caller.reset(token)


def failed(error: InputError) -> str:
    """Keep the message for CURVE_ERRORS, and give the error value for the cell."""
    FAILURES.append(Failure(_function.get(), caller().cell, error.message))
    return error.cell_error


def _declare(
    function: Callable[Parameters, Answer], *, gives_table: bool, volatile: bool = False
) -> Callable[Parameters, Answer]:
    def answer(*args: Parameters.args, **kwargs: Parameters.kwargs) -> Answer:
        try:
            return function(*args, **kwargs)
        except InputError as error:
            return [[failed(error), str(error)]] if gives_table else failed(error)

    @functools.wraps(function)
    def call(*args: Parameters.args, **kwargs: Parameters.kwargs) -> Answer:
        token = _function.set(function.__name__)
        try:
            with speaking("en"):  # only a setting changes a cell's language
                return answer(*args, **kwargs)
        finally:
            _function.reset(token)

    arguments = tuple(
        Argument(name, get_args(parameter.annotation)[1], parameter.default is not parameter.empty)
        for name, parameter in inspect.signature(function).parameters.items()
    )
    help = " ".join((function.__doc__ or "").split())
    FUNCTIONS[function.__name__] = SheetFunction(function.__name__, help, arguments, gives_table, volatile, call)
    return call


def sheet_function(function: Callable[Parameters, Answer]) -> Callable[Parameters, Answer]:
    """Declare a function that gives one value, or one for each cell of a range."""
    return _declare(function, gives_table=False)


def table_function(function: Callable[Parameters, Answer]) -> Callable[Parameters, Answer]:
    """Declare a function that gives a table, and on failure an error with its message beside it."""
    return _declare(function, gives_table=True)


def volatile_table_function(function: Callable[Parameters, Answer]) -> Callable[Parameters, Answer]:
    """Declare a table function that the host calculates again after any change."""
    return _declare(function, gives_table=True, volatile=True)
