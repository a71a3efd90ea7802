"""The button Close the month, for both hosts. A host gives a workbook's sheets, and writes back two of them."""

from collections.abc import Sequence
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

import numpy as np

from xlcurves.errors import InputError
from xlcurves.hosts.sheets import check_has_main_table, read_sheets, titles_by_table
from xlcurves.inputs.readers.outputs import read_output
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.jobs.valuation.job import VALUATION
from xlcurves.messages import Text, speaking
from xlcurves.messages.book.accounts import Closing
from xlcurves.messages.language import spoken_code
from xlcurves.reports.closing.closes import Closes
from xlcurves.settings import language_given
from xlcurves.udfs.registry import Cells

LOG = "closed_months"
LOG_HEADERS = ["date", "folder", "fingerprint"]


class Closed(NamedTuple):
    message: str
    sheets: dict[str, list[list[object]]]  # by title, the rows that are to replace all that each holds


def sheets_to_close(titles: Sequence[str]) -> dict[str, str]:
    found = titles_by_table(VALUATION, titles, LOG)
    check_has_main_table(VALUATION, found)
    return found


def close_month(workbook: Path, titles: Sequence[str], date_system: int, ranges: Sequence[Cells]) -> Closed:
    """The ranges are those of `sheets_to_close`, in that order."""
    if not workbook.is_absolute():
        raise InputError(Closing.SAVE_THE_WORKBOOK_FIRST())
    found = sheets_to_close(titles)
    sheets, settings = read_sheets(found, ranges, date_system)
    name, noted = _read_log(sheets.pop(LOG, None))
    # The log names the folder, so that a workbook that is saved under a new name keeps its months.
    closes = Closes(workbook.with_name(name or f"{workbook.stem} closes"))
    with speaking(language_given(settings) or spoken_code()):
        try:
            message: Text = closes.close(sheets, settings, noted)
        except InputError as error:
            raise InputError(str(error.message)) from None
        opening, fingerprints = closes.for_workbook(noted)
        log: list[list[object]] = [[date.item(), closes.folder.name, own] for date, own in sorted(fingerprints.items())]
        log.insert(0, [*LOG_HEADERS])
        written = {"opening": opening, LOG: log}
        return Closed(
            str(message), {found.get(table, VALUATION.title_of(table)): rows for table, rows in written.items()}
        )


def _read_log(sheet: Sheet | None) -> tuple[str, dict[np.datetime64, str]]:
    """Give the folder's name, which can lead nowhere but beside the workbook, and each closed month's fingerprint."""
    if sheet is None or sheet.pages[0].height < 2:
        return "", {}
    log = read_output(sheet, Closing.SOURCE_OF_LOG(), LOG_HEADERS, LOG_HEADERS[1:], [], ["date"]).dropna(subset="date")
    name = PureWindowsPath(log["folder"].iloc[-1]).name.strip(". ") if len(log) else ""
    return name, dict(zip(log["date"].to_numpy().astype("datetime64[D]"), log["fingerprint"], strict=True))
