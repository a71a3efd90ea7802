"""Sizes far above real use, past which input is refused before it can exhaust the machine."""

from xlcurves.errors import InputError
from xlcurves.messages.hosts.opening import Opening

MOST_ROWS = 3_000_000
MOST_CELLS = 60_000_000
MOST_BYTES = 1_000_000_000  # of a text file, or of a workbook once unpacked
MOST_FILES = 10_000


def check_extent(name: str, rows: int, columns: int) -> None:
    if rows > MOST_ROWS:
        raise InputError(Opening.TOO_MANY_ROWS(name=name, most_rows=MOST_ROWS))
    if rows * columns > MOST_CELLS:
        raise InputError(Opening.TOO_MANY_CELLS(name=name, rows=rows, columns=columns, most_cells=MOST_CELLS))


def check_bytes(name: str, size: int) -> None:
    if size > MOST_BYTES:
        raise InputError(Opening.TOO_MANY_BYTES(name=name, size=size / 1000000.0, limit=MOST_BYTES / 1000000.0))
