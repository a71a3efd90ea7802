"""A result workbook: the job's own front pages, then every table, then the settings and inputs."""

import datetime as dt
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from xlcurves import __version__
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.raw import text_of
from xlcurves.jobs.result import Job, Result
from xlcurves.messages import Text, speaking, translated
from xlcurves.messages.pages.packs import Summary
from xlcurves.reports.csv_files import check_is_ours, csv_bytes
from xlcurves.reports.pack import PACK_SHEET, SETTINGS_SHEET, SUMMARY_SHEET, Packer
from xlcurves.runtime import Runtime
from xlcurves.settings import Settings, declarations, shown
from xlcurves.xlsx.book import Book, Marks, new_book
from xlcurves.xlsx.page import Page
from xlcurves.xlsx.saving import replacing

_RATES = ["zero", "par", "discount", "forward", "spread"]
_ROWS_A_PAGE = 50
PASSED_OVER = "passed over"  # the source of a setting that belongs to another job


@dataclass(frozen=True)
class Report:
    """`front(book, summary, result)` fills the summary and adds the charts. It may add some of the tables itself."""

    job: Job[Any]
    title: Text
    front: Callable[[Book, Page, Any], None]
    pages: tuple[str, ...] = ()  # the sheets that `front` adds, other than charts and tables
    is_published: bool = False  # its main table goes beside it as CSV, and only its Summary and its pages print
    memo: Callable[[Book, Any, Mapping[str, Sheet]], None] | None = None  # adds what only a pack has, after the Summary

    def files(self, path: Path) -> list[Path]:
        """List all that `write` makes of a path."""
        return [path.with_suffix(".csv"), path] if self.is_published else [path]

    def write(self, path: Path, result: Result, inputs: Mapping[str, Sheet], runtime: Runtime | None = None) -> str:
        """Write an audit pack, with any file that goes beside it, and give its fingerprint."""
        if not self.is_published:
            return self.write_workbook(path, result, inputs, runtime)
        table = result.table()
        check_is_ours(self.files(path)[0], table)
        with replacing(*self.files(path)) as (csv, workbook):
            csv.write_bytes(csv_bytes(table))
            return self.write_workbook(workbook, result, inputs, runtime)

    def write_workbook(
        self,
        path: Path,
        result: Result,
        inputs: Mapping[str, Sheet],
        runtime: Runtime | None = None,
        *,
        with_inputs: bool = True,
    ) -> str:
        """Write the pack alone. Without its inputs it has neither a fingerprint nor a seal."""
        with speaking(result.settings.language), new_book(path, runtime) as book:
            book.sheet(SUMMARY_SHEET)
            if self.memo:
                self.memo(book, result, inputs)
            summary = self.fill(book, result, inputs)
            summary.item(PACK_SHEET, Summary.PACK_SHEET_HOLDS())
            if SUMMARY_SHEET not in book.sign_offs:
                add_sign_off(summary)
            pages = max(round(summary.row / _ROWS_A_PAGE), 1)
            summary.sheet.fit_to_pages(1, 0 if self.is_published else pages)  # that one breaks its own pages
            packer = Packer(book, self.job.command, inputs) if with_inputs else None
            if packer:
                packer.seal()
            if self.is_published:
                book.print_only((SUMMARY_SHEET, *self.pages))
        return packer.fingerprint if packer else ""

    def fill(self, book: Book, result: Result, inputs: Mapping[str, Sheet]) -> Page:
        """Add the sheets of the result and its settings, and give the Summary."""
        sources = ", ".join(dict.fromkeys(sheet.name for sheet in inputs.values()))
        summary = Page(book, SUMMARY_SHEET, self.title, Summary.MADE_FROM(sources=sources, version=__version__))
        if result.failure:
            summary.paragraph(result.failure, "alert")
        for warning in result.doubts:
            summary.paragraph(Summary.CHECK_THE_INPUT(warning=warning), "floored")
        self.front(book, summary, result)
        notes = result.table("notes")
        _assumptions(summary, notes[~notes["message"].isin(result.doubts)])
        summary.heading(Summary.THE_OTHER_SHEETS())
        for name, help in result.outputs().items():
            table, title = result.table(name), Job.title_of(name)
            if table.empty and name not in (result.output_named(None), "notes"):
                continue
            summary.item(title, translated(help))
            if not book.workbook.get_worksheet_by_name(title):
                book.add_table(title, table, curve_marks(table), result.columns_of(name))
        summary.item(SETTINGS_SHEET, Summary.SETTINGS_SHEET_HOLDS())
        settings = settings_table(result.settings)
        dates = [("dated",) if isinstance(value, dt.date) else () for value in settings["value"]]
        book.add_table(SETTINGS_SHEET, settings, {"value": dates})
        return summary


def add_sign_off(page: Page, preface: Text = "") -> None:
    """Blank cells for the reader's own words."""
    page.heading(Summary.SIGN_OFF())
    page.paragraph(preface or Summary.SIGN_OFF_IS_YOURS(), "muted")
    lines = {Summary.CONCLUSION: 3, Summary.PREPARED_BY: 1, Summary.REVIEWED_BY: 1}
    page.book.sign_offs[page.sheet.name] = " ".join(page.blank(label(), height) for label, height in lines.items())


def _assumptions(summary: Page, notes: pd.DataFrame, most: int = 12) -> None:
    if len(notes):
        summary.heading(Summary.WHAT_WAS_ASSUMED())
    for table, message in notes[["table", "message"]].head(most).itertuples(index=False):
        summary.item(Job.title_of(table), message)
    if len(notes) > most:
        summary.paragraph(Summary.MORE_NOTES(count=len(notes) - most), "muted")


def row_marks(curves: pd.DataFrame) -> list[tuple[str, ...]]:
    """For each row of a curves table, the styles that show what its rates rest on."""
    flags = [flag for flag in ("extrapolated", "floored", "borrowed") if flag in curves]
    return [tuple(flag for flag, on in zip(flags, row, strict=True) if on) for row in curves[flags].to_numpy().tolist()]


def curve_marks(table: pd.DataFrame) -> Marks:
    return dict.fromkeys(table.columns.intersection(_RATES), row_marks(table)) if "extrapolated" in table else {}


def settings_table(settings: Settings) -> pd.DataFrame:
    rows = [
        (
            item.name,
            shown(settings.values[item.name]),
            "given" if item.name in settings.given else "default",
            item.help,
        )
        for item in declarations(*settings.groups)
    ]
    rows += [(name, text_of(value), PASSED_OVER, "") for name, value, _ in settings.passed_over]
    return pd.DataFrame(rows, columns=["name", "value", "source", "description"], dtype=object)
