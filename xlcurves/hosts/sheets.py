"""Which of a workbook's sheets a button's job reads."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from xlcurves.errors import InputError
from xlcurves.inputs.loading.settings import written_settings
from xlcurves.inputs.loading.sources import as_sheet
from xlcurves.inputs.schema.vocabulary import SHEET_TITLES
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.jobs.result import Job
from xlcurves.messages import listed
from xlcurves.messages.hosts.excel import Buttons
from xlcurves.names.words import phrase
from xlcurves.settings import Given
from xlcurves.udfs.registry import Cells


def titles_by_table(job: Job[Any], titles: Iterable[str], *more: str) -> dict[str, str]:
    """Find the sheets of a job's tables, of its settings and of any more tables."""
    by_phrase = {phrase(title): title for title in titles}
    return {
        table: called[0]
        for table in (*job.tables, "settings", *more)
        if (called := [by_phrase[known] for known in SHEET_TITLES.get(table, [phrase(table)]) if known in by_phrase])
    }


def check_has_main_table(job: Job[Any], found: Mapping[str, str]) -> None:
    if job.tables[0] not in found and "deals" not in found:
        needed, *others = map(job.title_of, (*job.tables[:4], "settings"))
        raise InputError(Buttons.NO_SHEET_FOR_JOB(needed=needed, others=listed(others)))


def read_sheets(
    found: Mapping[str, str], ranges: Sequence[Cells], date_system: int
) -> tuple[dict[str, Sheet], list[Given]]:
    """Take a range for each sheet that was found, in that order."""
    chosen = zip(found.items(), ranges, strict=True)
    sheets = {table: as_sheet(rows, title, int(date_system)) for (table, title), rows in chosen}
    settings = written_settings(sheets.pop("settings", None))
    return sheets, settings
