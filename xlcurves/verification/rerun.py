"""Do a pack's results follow from its inputs? The job runs again, under the rules that the pack was made with."""

import tempfile
from collections.abc import Iterator, Mapping, Sequence
from itertools import zip_longest
from pathlib import Path
from typing import Any

from xlcurves.columns.declaring import Column
from xlcurves.columns.lookup import column_headed, column_named
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.raw import text_of
from xlcurves.jobs.result import Job, Result, table_cells
from xlcurves.messages import Message
from xlcurves.messages.pages.packs import Change
from xlcurves.reports.pack import FINGERPRINT, FINGERPRINT_CELL
from xlcurves.reports.reperformance import CHECK_SHEET, PAYMENTS_SHEET, SEEN_SHEET
from xlcurves.reports.report import Report
from xlcurves.reports.seal import meaning
from xlcurves.runtime import Runtime
from xlcurves.settings import Given, declarations, shown
from xlcurves.verification.checks import Checks
from xlcurves.verification.comparing import Slack, row_differences, table_differences
from xlcurves.verification.saved_pack import SavedPack, place
from xlcurves.xlsx.formulas import Formula, value_of
from xlcurves.xlsx.reading import Rows, SavedBook

# Another build may word these otherwise, and know more to warn of.
CODES = ("code", "level_code")
WORDING = ("message", "reason", "level_reason", "topic", *CODES)
TABLES_OF_WORDS = ("notes", "warnings", "verdict")
# The Payments sheet has these between the columns of the payments table.
_WORKINGS = ("valuation_date", "lower_tenor", "upper_tenor", "lower_zero", "upper_zero")


def settings_as_made(job: Job[Any], given: list[Given], defaults: list[Given]) -> list[Given]:
    """List the given settings, and whatever else makes today's job follow the rules that the pack was made with."""
    listed = {setting.name for setting in (*given, *defaults)}
    declared = declarations(*job.check_settings([]).groups)
    newer = [Given(item.name, item.before) for item in declared if item.name not in listed]
    today = job.check_settings([*given, *newer]).values
    moved = [then for then in defaults if text_of(then.value) != text_of(shown(today.get(then.name)))]
    return [*given, *newer, *moved]


def table_changes(
    checks: Checks, result: Result, slack: Slack, estimated: Mapping[str, Sequence[str]]
) -> Iterator[Message]:
    """Compare the tables of a pack of another build, whose pages may be laid out otherwise.

    `estimated` has the columns to pass over in each table, and none for a table to pass over whole.
    """
    pack = checks.pack
    for name in result.outputs():
        title = pack.title_of(name)
        is_page = name in ("zero", "par")
        if pack.rows(title) and name not in TABLES_OF_WORDS and not is_page and estimated.get(name, True):
            fresh, unlike = checks.expected(name, result)
            workings = _WORKINGS if title in (PAYMENTS_SHEET, SEEN_SHEET) else ()
            passed_over = (*WORDING, *workings, *estimated.get(name, ()), *unlike)
            saved, declared = pack.values(title), result.columns_of(name)
            yield from table_differences(title, saved, table_cells(fresh), slack, passed_over, declared=declared)
    if pack.rows(CHECK_SHEET):
        valued = result.table("values").dropna(subset="fair_value")
        balanced = valued.assign(reperformed_value=valued["fair_value"], difference_value=0.0)
        yield from table_differences(
            CHECK_SHEET, pack.values(CHECK_SHEET), table_cells(balanced), slack, ("spread", "working")
        )


def cell_changes(
    pack: SavedPack, report: Report, result: Result, inputs: Mapping[str, Sheet], slack: Slack, runtime: Runtime
) -> Iterator[Message]:
    """Make a pack of this build again in full, and compare every cell."""
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "again.xlsx")
        report.write_workbook(path, result, inputs, runtime, with_inputs=False)
        again = SavedBook(path.read_bytes(), path.name)
    for title in again.titles:
        if title in pack.book.titles:
            yield from _sheet_changes(
                title, pack.rows(title), again.sheet(title).rows, result, slack, pack.facts.get(FINGERPRINT, "")
            )
        else:
            yield Change.SHEET_MISSING(sheet=title)


def _sheet_changes(
    title: str, saved: Rows, fresh: Rows, result: Result, slack: Slack, fingerprint: str
) -> Iterator[Message]:
    columns: list[Column | None] = []
    no_cells: list[object] = []
    for at, (old, new) in enumerate(zip_longest(saved, fresh, fillvalue=no_cells)):
        # A table's header is the sheet's first row, or on a page the first after a gap.
        if at == 0 or (at <= len(fresh) and not any(fresh[at - 1])):
            columns = _columns_under(title, new, result)
        if old == new:
            continue
        if meaning(FINGERPRINT_CELL) in map(meaning, new):
            new = [Formula(cell.text, fingerprint) if isinstance(cell, Formula) else cell for cell in new]
            old = [
                Formula(cell.text, text_of(cell.value) or fingerprint) if isinstance(cell, Formula) else cell
                for cell in old
            ]
        for column, (one, other) in enumerate(zip_longest(old, new)):
            if Formula in (type(one), type(other)) and meaning(one) != meaning(other):
                yield formula_change(place(title, at, column), one, other)
        yield from row_differences(title, at, columns, list(map(value_of, old)), list(map(value_of, new)), slack)


def _columns_under(title: str, headings: Sequence[object], result: Result) -> list[Column | None]:
    """Find the columns of a row of headings. A page's table is cut from the first output that has them all."""
    names = [column_headed(text_of(cell)) for cell in headings]
    tables = map(result.columns_of, result.outputs())
    declared = next((table for table in tables if all(table.find(name) for name in names if name)), None)
    # A remark on an input is kept as text, and so comes back with no code.
    return [None if (title, name) == ("Notes", "code") else column_named(name, declared) for name in names]


def formula_change(place: str, saved: object, made: object) -> Message:
    shown = f"={saved.text}" if isinstance(saved, Formula) else f"'{text_of(saved)}'"
    if isinstance(made, Formula):
        return Change.FORMULA_CHANGED(place=place, saved=shown, made=f"={made.text}")
    return Change.FORMULA_ADDED(place=place, saved=shown)
