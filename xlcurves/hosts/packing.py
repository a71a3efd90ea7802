"""The buttons that run a job on a workbook's own sheets, and may save it as an audit pack. Both hosts have them."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from xlcurves.errors import InputError
from xlcurves.hosts.sheets import check_has_main_table, read_sheets, titles_by_table
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.jobs.result import Result
from xlcurves.messages import Text, listed
from xlcurves.messages.hosts.excel import Buttons
from xlcurves.reports.bulletin import BULLETIN
from xlcurves.reports.government import CURVE_REPORT
from xlcurves.reports.ratings import RATING_REPORT
from xlcurves.reports.report import Report
from xlcurves.reports.valuation import VALUATION_REPORT
from xlcurves.settings import Given, is_among
from xlcurves.udfs.registry import Cells

# By the word that starts their sheets' names. The first of a button's jobs reads every table that the others do.
REPORTS = {"Fit": (RATING_REPORT, CURVE_REPORT), "Value": (VALUATION_REPORT,), "Vector": (BULLETIN,)}
_SUFFIXES = {"Fit": "curves", "Value": "values", "Vector": "vector"}
_STRAY_SETTINGS = 5  # so few of another job's are merely passed over


class Run(NamedTuple):
    report: Report
    result: Result
    sheets: dict[str, Sheet]

    def save(self, path: Path) -> Text:
        """Write the pack, and give what to tell the user."""
        fingerprint, saved = self.report.write(path, self.result, self.sheets), listed(self.report.files(path)[::-1])
        headline = self.result.failure or self.result.headline()
        return Buttons.PACK_SAVED(headline=headline, path=saved, fingerprint=fingerprint)


def word_for_job(titles: Iterable[str]) -> str:
    """A workbook with holdings or deals is valued, and any other is fitted."""
    return "Value" if titles_by_table(VALUATION_REPORT.job, titles).keys() & {"holdings", "deals"} else "Fit"


def sheets_for(word: str, titles: Iterable[str]) -> dict[str, str]:
    found = titles_by_table(REPORTS[word][0].job, titles)
    check_has_main_table(REPORTS[word][0].job, found)
    return found


def run_job(word: str, titles: Iterable[str], date_system: int, ranges: Sequence[Cells]) -> Run:
    """The ranges are those of `sheets_for`, in that order."""
    sheets, settings = read_sheets(sheets_for(word, titles), ranges, date_system)
    report = _report_for(word, settings)
    sheets = {table: sheet for table, sheet in sheets.items() if table in report.job.tables}
    return Run(report, report.job.run(sheets, settings), sheets)


def pack_name(word: str, workbook: str) -> str:
    return f"{Path(workbook).stem}.{_SUFFIXES[word]}.xlsx"


def check_pack_name(path: Path, workbook: str) -> None:
    """Only the names are compared, since a host may know the workbook by its web address."""
    if path.name.lower() == workbook.lower():
        raise InputError(Buttons.PACK_NEEDS_ITS_OWN_NAME())


def _report_for(word: str, settings: list[Given]) -> Report:
    """The button's first job, unless the Settings sheet is plainly another's, as in a government curve's workbook."""

    def names_known(report: Report) -> int:
        groups = report.job.check_settings([]).groups
        return sum(is_among(given.name, groups) for given in settings)

    usual, best = REPORTS[word][0], max(REPORTS[word], key=names_known)
    return best if names_known(best) > names_known(usual) + _STRAY_SETTINGS else usual
