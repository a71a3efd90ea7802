"""Tables as CSV: rates as decimals at full precision, and text that no spreadsheet will run."""

import contextlib
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from xlcurves.errors import InputError
from xlcurves.messages.files import Saving
from xlcurves.xlsx.saving import replacing

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_HEADERS_COMPARED = 12


def _inert(cell: object) -> object:
    is_formula = isinstance(cell, str) and (cell.startswith(_FORMULA_STARTS) or cell.lstrip().startswith("="))
    return f"'{cell}" if is_formula else cell


def csv_text(table: pd.DataFrame) -> str:
    text = table.select_dtypes(exclude=["number", "bool", "datetime"]).columns
    safe = table.assign(**{name: table[name].map(_inert) for name in text}).rename(columns=lambda name: _inert(name))
    return safe.to_csv(index=False, lineterminator="\n", date_format="%Y-%m-%d")


def csv_path(folder: Path, output: str) -> Path:
    return folder / f"{output}.csv"


def write_csv_folder(folder: Path, tables: Mapping[str, pd.DataFrame]) -> None:
    for output, table in tables.items():
        if csv_path(folder, output).is_file() and not _is_ours(folder, output, table):
            raise InputError(Saving.NOT_OUR_FILE(target=csv_path(folder, output)))
    with replacing(*(csv_path(folder, output) for output in tables)) as drafts:
        for draft, table in zip(drafts, tables.values(), strict=True):
            draft.write_bytes(csv_bytes(table))


def csv_bytes(table: pd.DataFrame) -> bytes:
    text = csv_text(table)
    # Without the mark, Excel reads accents in the PC's own code page.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def check_is_ours(path: Path, table: pd.DataFrame) -> None:
    """Refuse to replace a file that doesn't open as this table does."""
    if path.is_file() and _headers(path)[:_HEADERS_COMPARED] != list(table.columns[:_HEADERS_COMPARED]):
        raise InputError(Saving.NOT_OUR_FILE(target=path))


def _headers(path: Path) -> list[str]:
    with contextlib.suppress(OSError), path.open(encoding="utf-8-sig", errors="replace") as file:
        return file.readline(1_000).strip().split(",")
    return []


def _is_ours(folder: Path, output: str, table: pd.DataFrame) -> bool:
    """An earlier run left its notes in the folder, and its tables open as this run's do."""

    def opening(name: str) -> list[str]:
        return _headers(csv_path(folder, name))[:2]

    old, new = opening(output), list(table.columns[:2])
    starts_alike = old[:1] == new[:1] and (output != "trades" or old == new)
    is_another_jobs = old in (["period", "currency"], ["curve", "tenor"]) and output == "curves"
    return opening("notes") == ["table", "message"] and (starts_alike or is_another_jobs or old == [""])
