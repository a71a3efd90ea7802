"""The buttons that run a job on a workbook's own sheets.

The VBA describes a workbook by its `contents`: a line for each sheet, with its name, a tab, and its cell A2.
"""

import re
from collections.abc import Sequence
from itertools import zip_longest
from pathlib import Path

from xlcurves.hosts.closing import close_month, sheets_to_close
from xlcurves.hosts.excel.onedrive import local_path
from xlcurves.hosts.excel.scratch import scratch_file
from xlcurves.hosts.packing import REPORTS, check_pack_name, run_job, sheets_for, word_for_job
from xlcurves.jobs.result import Job
from xlcurves.messages import Text, speaking
from xlcurves.reports.pack import PACK_SHEET, SETTINGS_SHEET, SUMMARY_SHEET, input_title
from xlcurves.udfs.registry import Cells
from xlcurves.xlsx.book import new_book
from xlcurves.xlsx.chart_sheet import CHARTS
from xlcurves.xlsx.charts import CHART_DATA

_CLOSE = "Close"  # its target is the workbook itself


def _sheets(contents: str) -> dict[str, str]:
    return {title: cell for title, _, cell in (line.partition("\t") for line in contents.split("\n"))}


def job_for(contents: str) -> str:
    return word_for_job(_sheets(contents))


def input_sheets(word: str, contents: str) -> str:
    """Which sheets `run` needs, in the order that it takes them."""
    titles = list(_sheets(contents))
    return "\n".join((sheets_to_close(titles) if word == _CLOSE else sheets_for(word, titles)).values())


def earlier_sheets(word: str, contents: str) -> str:
    """The sheets of this button's latest result. A user's own Fit1 notes is not among them."""
    sheets = _sheets(contents)
    summaries = (
        re.fullmatch(rf"{word}(\d+) {SUMMARY_SHEET}", title) for title, cell in sheets.items() if "xlcurves" in cell
    )
    numbers = [int(summary[1]) for summary in summaries if summary]
    if not numbers:
        return ""
    ours = [SUMMARY_SHEET, CHARTS, CHART_DATA, SETTINGS_SHEET, PACK_SHEET]
    for report in REPORTS[word]:
        ours += [*report.pages, *map(Job.title_of, report.job.result.outputs())]
        ours += map(input_title, report.job.tables)
    names = {f"{word}{max(numbers)} {title}" for title in ours}
    return "\n".join(title for title in sheets if title in names)


def pack_place(chosen: str, workbook: str) -> str:
    check_pack_name(path := local_path(chosen), workbook)
    return str(path)


def existing(path: str) -> str:
    return path if Path(path).exists() else ""


def run(word: str, contents: str, date_system: int, target: str | None, *ranges: Cells) -> Text:
    """Save an audit pack at the target, and say so; or with no target, give the path of sheets to copy."""
    if word == _CLOSE:
        return _close(local_path(target or ""), contents, int(date_system), ranges)
    done = run_job(word, _sheets(contents), date_system, ranges)
    if target:
        return done.save(Path(target))
    path = scratch_file("xlcurves result")
    # Excel copies a date's number as it is, so it must already count from the right day.
    with speaking(done.result.settings.language), new_book(path, date_system=int(date_system)) as book:
        done.report.fill(book, done.result, done.sheets)
    return str(path)


def _close(workbook: Path, contents: str, date_system: int, ranges: Sequence[Cells]) -> str:
    """Give the path of the sheets to write back, and under it what to tell the user."""
    closed = close_month(workbook, list(_sheets(contents)), date_system, ranges)
    path = scratch_file("xlcurves opening")
    with new_book(path, date_system=date_system) as book:
        for title, rows in closed.sheets.items():
            book.add_cells(title, list(zip_longest(*rows)))
    return f"{path}\n{closed.message}"
