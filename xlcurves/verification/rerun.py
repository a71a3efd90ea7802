"""Do a pack's results follow from its inputs? The job runs again, under the rules that the pack was made with."""

import tempfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain, zip_longest
from pathlib import Path
from typing import Any

import pandas as pd

from xlcurves.columns.declaring import Column
from xlcurves.columns.lookup import column_headed, column_named
from xlcurves.inputs.schema.layout import lay_out
from xlcurves.inputs.schema.vocabulary import BONDS, CURVES, EVENTS, HOLDINGS, TRADES
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.raw import text_of
from xlcurves.jobs.result import Job, Result, table_cells
from xlcurves.messages import Message
from xlcurves.messages.pages.packs import Change
from xlcurves.messages.tables import Loading
from xlcurves.reports.reperformance import CHECK_SHEET, PAYMENTS_SHEET
from xlcurves.reports.report import Report
from xlcurves.reports.seal import meaning
from xlcurves.runtime import Runtime
from xlcurves.settings import Given, declarations, shown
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
    """Those that were given, and whatever else makes today's job follow the rules of an earlier release."""
    listed = {setting.name for setting in (*given, *defaults)}
    declared = declarations(*job.check_settings([]).groups)
    newer = [Given(item.name, item.before) for item in declared if item.name not in listed]
    today = job.check_settings([*given, *newer]).values
    moved = [then for then in defaults if text_of(then.value) != text_of(shown(today.get(then.name)))]
    return [*given, *newer, *moved]


def unread_columns(inputs: Mapping[str, Sheet]) -> list[str]:
    """The headers that today's release would read, but the pack's didn't."""
    kinds = {kind.name: kind for kind in (TRADES, EVENTS, BONDS, HOLDINGS, CURVES)}
    unread = []
    for table in filter(kinds.__contains__, inputs):
        for page in (page.top_rows(60) for page in inputs[table].pages):
            then, now = (lay_out(each, kinds[table], {}).nearest for each in (page, replace(page, release="")))
            if then and now:
                places = set(chain(*now.places.values())) - set(chain(*then.places.values()))
                unread += [text_of(now.cells[at]) for at in sorted(places)]
    return list(dict.fromkeys(unread))


def unread_words(result: Result) -> list[str]:
    """The notes of cells that were left unread, as the pack's release left them."""
    notes = result.table("notes")
    return list(dict.fromkeys(notes["message"][notes["code"] == Loading.WORDS_NEW_SINCE.code]))


def table_changes(
    pack: SavedPack, result: Result, slack: Slack, estimated: Mapping[str, Sequence[str]]
) -> Iterator[Message]:
    """For a pack of another build, whose pages may be laid out otherwise.

    `estimated` has the columns to pass over in each table, and none for a table to pass over whole.
    """
    for name in result.outputs():
        title = pack.title_of(name)
        is_page = name in ("zero", "par")
        if pack.rows(title) and name not in TABLES_OF_WORDS and not is_page and estimated.get(name, True):
            passed_over = (*WORDING, *(_WORKINGS if title == PAYMENTS_SHEET else ()), *estimated.get(name, ()))
            saved, fresh = pack.values(title), result.table(name)
            if pack.format == 1 and name in ("values", "risk"):
                fresh = _without_unknown_faces(fresh, saved)
            if pack.format == 1 and name == "rich_cheap" and _has_a_renamed_issuer(result.table("trades")):
                passed_over += ("trades",)
            yield from table_differences(
                title, saved, table_cells(fresh), slack, passed_over, 0, result.columns_of(name)
            )
    if pack.rows(CHECK_SHEET):
        valued = result.table("values").dropna(subset="fair_value")
        checks = valued.assign(reperformed_value=valued["fair_value"], difference_value=0.0)
        yield from table_differences(CHECK_SHEET, pack.values(CHECK_SHEET), table_cells(checks), slack)


def _without_unknown_faces(fresh: pd.DataFrame, saved: Rows) -> pd.DataFrame:
    """Version 0.1.0 gave no outstanding face for a holding whose payments it didn't know."""
    faces = [dict(zip(saved[0], row, strict=False)).get("outstanding_face") for row in saved[1:]]
    was_blank = pd.Series(faces, dtype=object).reindex(fresh.index).isna()
    return fresh.assign(outstanding_face=fresh["outstanding_face"].mask(was_blank & fresh["fair_value"].isna()))


def _has_a_renamed_issuer(trades: pd.DataFrame) -> bool:
    """Version 0.1.0 counted a bond's trades under one of its issuer's names alone."""
    return "issuer" in trades and bool((trades.groupby(["period", "isin"])["issuer"].nunique() > 1).any())


def cell_changes(
    pack: SavedPack, report: Report, result: Result, inputs: Mapping[str, Sheet], slack: Slack, runtime: Runtime
) -> Iterator[Message]:
    """For a pack of this build, which is made again in full."""
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "again.xlsx")
        report.write(path, result, inputs, runtime, with_inputs=False)
        again = SavedBook(path.read_bytes(), path.name)
    for title in again.titles:
        if title in pack.book.titles:
            yield from _sheet_changes(title, pack.rows(title), again.sheet(title).rows, result, slack)
        else:
            yield Change.SHEET_MISSING(sheet=title)


def _sheet_changes(title: str, saved: Rows, fresh: Rows, result: Result, slack: Slack) -> Iterator[Message]:
    columns: list[Column | None] = []
    no_cells: list[object] = []
    for at, (old, new) in enumerate(zip_longest(saved, fresh, fillvalue=no_cells)):
        # A table's header is the sheet's first row, or on a page the first after a gap.
        if at == 0 or (at <= len(fresh) and not any(fresh[at - 1])):
            columns = _columns_under(title, new, result)
        if old == new:
            continue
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
