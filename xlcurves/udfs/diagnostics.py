"""Sheet functions that say what went wrong."""

from typing import Annotated, TypeAlias

from xlcurves.messages import speaking
from xlcurves.settings import Given, Settings
from xlcurves.udfs.registry import FAILURES, Answer, Cells, Failure, Value, volatile_table_function
from xlcurves.udfs.spill import single

Language: TypeAlias = Annotated[Cells, 'The language of the messages: "en", the default, or "es".']


def language_from(cell: Cells) -> str:
    return Settings.check([], [Given("language", single(cell, "language"))]).language


@volatile_table_function
def CURVE_ERRORS(language: Language = None) -> Answer:
    """The latest errors of the xlcurves functions, newest first: the function, its cell and the message."""
    with speaking(language_from(language)):
        rows: list[list[Value]] = [list(map(str, failure)) for failure in dict.fromkeys(reversed(FAILURES))]
    return [list(Failure._fields), *rows]
