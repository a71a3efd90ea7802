"""The buttons that run a job on a workbook's own sheets.

The VBA describes a workbook by its `contents`: a line for each sheet, with its name, a tab, and its cell A2.
"""

import re
from collections.abc import Sequence
from itertools import zip_longest
from pathlib import Path

from xlcurves.errors import InputError
from xlcurves.hosts.closing import close_month, sheets_to_close
from xlcurves.hosts.excel.onedrive import local_path
from xlcurves.hosts.excel.scratch import scratch_file
from xlcurves.hosts.sheets import check_has_main_table, read_sheets, titles_by_table
from xlcurves.jobs.result import Job
from xlcurves.messages import Text, listed, speaking
from xlcurves.messages.hosts.excel import Buttons
from xlcurves.reports.bulletin import BULLETIN
from xlcurves.reports.government import CURVE_REPORT
from xlcurves.reports.pack import PACK_SHEET, SETTINGS_SHEET, SUMMARY_SHEET, input_title
from xlcurves.reports.ratings import RATING_REPORT
from xlcurves.reports.report import Report
from xlcurves.reports.valuation import VALUATION_REPORT
from xlcurves.settings import Given, is_among
from xlcurves.udfs.registry import Cells
from xlcurves.xlsx.book import new_book
from xlcurves.xlsx.chart_sheet import CHARTS
from xlcurves.xlsx.charts import CHART_DATA

# By the word that starts their sheets' names. The first of a button's jobs reads every table that the others do.
REPORTS = {"Fit": (RATING_REPORT, CURVE_REPORT), "Value": (VALUATION_REPORT,), "Vector": (BULLETIN,)}
_SUFFIXES = {"Fit": "curves", "Value": "values", "Vector": "vector"}
_CLOSE = "Close"  # its target is the workbook itself
_STRAY_SETTINGS = 5  # so few of another job's are merely passed over


def _sheets(contents: str) -> dict[str, str]:
    return {title: cell for title, _, cell in (line.partition("\t") for line in contents.split("\n"))}


def _titles_by_table(word: str, contents: str) -> dict[str, str]:
    return titles_by_table(REPORTS[word][0].job, _sheets(contents))


def job_for(contents: str) -> str:
    """A workbook with holdings or deals is valued, and any other is fitted."""
    return "Value" if _titles_by_table("Value", contents).keys() & {"holdings", "deals"} else "Fit"


def input_sheets(word: str, contents: str) -> str:
    """Which sheets `run` needs, in the order that it takes them."""
    found = sheets_to_close(list(_sheets(contents))) if word == _CLOSE else _titles_by_table(word, contents)
    check_has_main_table(REPORTS.get(word, REPORTS["Value"])[0].job, found)
    return "\n".join(found.values())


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


def pack_name(word: str, workbook: str) -> str:
    return f"{Path(workbook).stem}.{_SUFFIXES[word]}.xlsx"


def pack_place(chosen: str, workbook: str) -> str:
    """Only the names are compared, since Excel may know the workbook by its web address."""
    path = local_path(chosen)
    if path.name.lower() == workbook.lower():
        raise InputError(Buttons.PACK_NEEDS_ITS_OWN_NAME())
    return str(path)


def existing(path: str) -> str:
    return path if Path(path).exists() else ""


def run(word: str, contents: str, date_system: int, target: str | None, *ranges: Cells) -> Text:
    """Save an audit pack at the target, and say so; or with no target, give the path of sheets to copy."""
    if word == _CLOSE:
        return _close(local_path(target or ""), contents, int(date_system), ranges)
    sheets, settings = read_sheets(_titles_by_table(word, contents), ranges, date_system)
    report = _report_for(word, settings)
    sheets = {table: sheet for table, sheet in sheets.items() if table in report.job.tables}
    result = report.job.run(sheets, settings)
    if target:
        fingerprint = report.write(Path(target), result, sheets)
        saved = listed(report.files(Path(target))[::-1])
        return Buttons.PACK_SAVED(headline=result.failure or result.headline(), path=saved, fingerprint=fingerprint)
    path = scratch_file("xlcurves result")
    # Excel copies a date's number as it is, so it must already count from the right day.
    with speaking(result.settings.language), new_book(path, date_system=int(date_system)) as book:
        report.fill(book, result, sheets)
    return str(path)


def _close(workbook: Path, contents: str, date_system: int, ranges: Sequence[Cells]) -> str:
    """Give the path of the sheets to write back, and under it what to tell the user."""
    closed = close_month(workbook, list(_sheets(contents)), date_system, ranges)
    path = scratch_file("xlcurves opening")
    with new_book(path, date_system=date_system) as book:
        for title, rows in closed.sheets.items():
            book.add_cells(title, list(zip_longest(*rows)))
    return f"{path}\n{closed.message}"


def _report_for(word: str, settings: list[Given]) -> Report:
    """The button's first job, unless the Settings sheet is plainly another's, as in a government curve's workbook."""

    def names_known(report: Report) -> int:
        groups = report.job.check_settings([]).groups
        return sum(is_among(given.name, groups) for given in settings)

    usual, best = REPORTS[word][0], max(REPORTS[word], key=names_known)
    return best if names_known(best) > names_known(usual) + _STRAY_SETTINGS else usual
