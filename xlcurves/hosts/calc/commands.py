"""The engine's side of Calc's menu. Each command takes the document's date system first."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from xlcurves.errors import InputError
from xlcurves.hosts import closing, packing
from xlcurves.hosts.calls import as_cell, describe_fault
from xlcurves.messages import speaking
from xlcurves.messages.hosts.excel import Vba
from xlcurves.messages.language import language_of_pc
from xlcurves.messages.results import Results
from xlcurves.udfs.registry import Cells
from xlcurves.verification.verify import verify

_LINES_SHOWN = 5


def close_question(date_system: int) -> str:
    return str(Vba.CLOSE_THE_MONTH())


def sheets_to_close(date_system: int, titles: list[str]) -> list[str]:
    return list(closing.sheets_to_close(titles).values())


def close_month(date_system: int, path: str, titles: list[str], *ranges: Cells) -> list[object]:
    """Give what to say, the sheets to write, and what to say if they can't be."""
    message, sheets = closing.close_month(Path(path), titles, date_system, ranges)
    cells = {
        title: [[as_cell("" if cell is None else cell, date_system) for cell in row] for row in rows]
        for title, rows in sheets.items()
    }
    return [message, cells, str(Vba.OPENING_NOT_WRITTEN())]


def sheets_to_pack(date_system: int, titles: list[str]) -> list[str]:
    return list(packing.sheets_for(packing.word_for_job(titles), titles).values())


def pack_name(date_system: int, titles: list[str], workbook: str) -> str:
    return packing.pack_name(packing.word_for_job(titles), workbook)


def save_pack(date_system: int, path: str, workbook: str, titles: list[str], *ranges: Cells) -> str:
    if (target := Path(path)).suffix.lower() != ".xlsx":
        raise InputError(Results.SAVE_AS_XLSX(path=target))
    packing.check_pack_name(target, workbook)
    return str(packing.run_job(packing.word_for_job(titles), titles, date_system, ranges).save(target))


def verify_pack(date_system: int, path: str) -> str:
    return str(verify(Path(path)).in_words(_LINES_SHOWN))


COMMANDS: dict[str, Callable[..., object]] = {
    own.__name__: own
    for own in (close_question, sheets_to_close, close_month, sheets_to_pack, pack_name, save_pack, verify_pack)
}


def perform(name: str, date_system: int, arguments: list[Any]) -> list[list[Any]]:
    """Give a problem and an answer, of which one is empty."""
    with speaking(language_of_pc()):
        try:
            return [["", COMMANDS[name](date_system, *arguments)]]
        except InputError as error:
            return [[str(error), ""]]
        except Exception as error:
            return [[str(describe_fault(error)), ""]]
