"""One run of a job from the command line: files in, a workbook or CSV out."""

import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import click
from tqdm import tqdm

from xlcurves.cli.speech import speak
from xlcurves.errors import InputError
from xlcurves.inputs.loading.files import (
    SheetChoice,
    input_files,
    is_our_result,
    read_book,
    read_likeliest,
    read_settings_sheet,
    read_table,
)
from xlcurves.inputs.loading.settings import ReadingSettings, names_any_setting, reading_settings, written_settings
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.jobs.inspection import TABLES, inspect_sheet
from xlcurves.jobs.result import Job
from xlcurves.jobs.valuation.saved_fit import tables_beside
from xlcurves.messages import code_of, joined, listed
from xlcurves.messages.hosts.opening import Opening
from xlcurves.messages.hosts.terminal import Terminal
from xlcurves.messages.inspection import Inspections
from xlcurves.messages.language import language_of_environment
from xlcurves.names.words import phrase
from xlcurves.reports.closing.since import LastPeriod, opening_of
from xlcurves.reports.csv_files import csv_path, csv_text, write_csv_folder
from xlcurves.reports.report import Report
from xlcurves.runtime import Runtime
from xlcurves.settings import Given, Settings, language_given, overridden
from xlcurves.xlsx.saving import check_targets

_FILE_SUFFIXES = (".csv", ".tsv", ".txt", ".xls", ".xlsm", ".xlsb", ".ods", ".pdf", ".json")


def _progress(items: Sequence[Any], label: str) -> Iterable[Any]:
    """A bar that appears only on a terminal, and only once the work has taken a moment."""
    look = "{l_bar}{bar:30}| " + str(Terminal.PROGRESS_LEFT(time="{remaining}"))
    return tqdm(items, str(label), delay=0.5, leave=False, disable=None, bar_format=look)


PROGRESS = Runtime(_progress)


def run_job(
    report: Report,
    paths: Mapping[str, str],
    suffix: str,
    overrides: Sequence[str],
    out: str | None,
    printed: str | None,
    which: str | None,
) -> bool:
    """Whether there was a result. The first of the paths may hold the other tables too."""
    job = report.job
    speak(language_given(list(map(given_setting, overrides))))
    printed = job.result.output_named(printed) if printed is not None else None
    if which and not printed:
        raise InputError(Terminal.WHICH_NEEDS_PRINT())
    inputs = [file for path in paths.values() for file in input_files(path)]
    target = Path(out).expanduser() if out else None if printed else _beside(next(iter(paths.values())), suffix)
    if target:
        files = (
            report.files(target) if _is_workbook(target) else [csv_path(target, name) for name in job.result.outputs()]
        )
        check_targets(files, inputs)

    written = overridden(written_settings(_settings_sheet(paths, job)), list(map(given_setting, overrides)))
    opening = opening_of(paths["since"]) if "since" in paths else LastPeriod({}, {})
    opening.check_date(
        next((given.value or None for given in map(given_setting, overrides) if given.name == "opening_date"), None)
    )
    written = opening.over(written)
    if language := language_given(written) or language_of_environment():
        speak(language)
        written += [] if language_given(written) else [Given("language", language)]
    sheets = _read(paths, job.tables, SheetChoice.of(job.check_settings(written)))
    sheets |= opening.tables
    result = job.run(sheets, written, PROGRESS)

    if printed and not result.failure and (cause := result.why_empty(printed)):
        raise InputError(cause)
    text = csv_text(result.table(printed, which)) if printed else ""
    fingerprint = ""
    if target and _is_workbook(target):
        fingerprint = report.write(target, result, sheets, PROGRESS)
    elif target:
        write_csv_folder(target, {name: result.table(name) for name in result.outputs()})
    sys.stdout.buffer.write(text.encode())
    sys.stdout.flush()
    remarks = (remark for sheet in sheets.values() for remark in sheet.remarks)
    passed_over = [str(remark) for remark in remarks if code_of(remark) == Opening.SHEETS_NOT_READ.code]
    for warning in (*passed_over, *result.doubts):
        click.echo(Terminal.WARNING_LINE(warning=warning), err=True)
    failure = result.failure_of(result.output_named(printed) if printed else None)
    written_to = listed(report.files(target)[::-1]) if target and _is_workbook(target) else target
    click.echo(joined([failure or result.headline(), Terminal.WROTE(path=written_to) if target else ""]), err=True)
    if fingerprint:
        click.echo(Terminal.NOTE_THE_FINGERPRINT(fingerprint=fingerprint), err=True)
    return not failure


def run_inspection(path: str, table: str, settings: str | None, overrides: Sequence[str]) -> None:
    own = read_table(settings, "settings") if settings else read_settings_sheet(path)
    written = reading_settings(written_settings(own if own and names_any_setting(own, [ReadingSettings]) else None))
    checked = Settings.check([ReadingSettings], overridden(written, list(map(given_setting, overrides))))
    speak(checked.language if "language" in checked.given else None)
    choice = SheetChoice.of(checked)
    sheet = read_likeliest(path, table if table in TABLES else "", choice)
    choice.check_was_found()
    findings = inspect_sheet(sheet, checked[ReadingSettings], table)
    others = [title for title in choice.seen if title not in [page.name for page in sheet.pages]]
    if others and len(input_files(path)) == 1:
        click.echo(str(Inspections.OTHER_SHEETS(others=listed(others, 20))))
    for topic, rows in findings.groupby("topic", sort=False):
        click.echo(f"{topic}")
        width = min(rows["item"].str.len().max(), 36)
        for item, finding in zip(rows["item"], rows["finding"], strict=True):
            is_setting = topic == str(Inspections.TOPIC_SETTING())
            click.echo(f'  --set "{item}={finding}"' if is_setting else f"  {item:{width}}  {finding}")


def _settings_sheet(paths: Mapping[str, str], job: Job[Any]) -> Sheet | None:
    if "settings" in paths:
        return read_table(paths["settings"], "settings")
    main, first = next(iter(paths.items()))
    if _is_fit(main, first) or (sheet := read_settings_sheet(first)) is None:
        return None
    is_ours = phrase(sheet.name) == "settings" or names_any_setting(sheet, job.check_settings([]).groups)
    return sheet if is_ours else None


def _is_fit(table: str, path: str) -> bool:
    """A fit's workbook holds that fit's settings and tables, not those of the job that takes its curves."""
    return table == "curve" and Path(path).expanduser().is_file() and is_our_result(Path(path).expanduser())


def _read(paths: Mapping[str, str], wanted: Sequence[str], choice: SheetChoice) -> dict[str, Sheet]:
    main, first = next(iter(paths.items()))
    book = {} if _is_fit(main, first) else read_book(first, choice, main)
    others = [table for table in paths if table in wanted and (table != main or not book.keys() & {main, "deals"})]
    named = {table: read_table(paths[table], table, choice) for table in others}
    choice.check_was_found()
    if "curve" in paths and "issuers" in wanted:  # a pooled fit's workbook has its issuers' spreads beside its curves
        quotes = (book | named).get("quotes")
        book |= tables_beside(paths["curve"], has_quotes=quotes is not None and not quotes.is_empty)
    return {table: sheets[table] for table in wanted if table in (sheets := book | named)}


def given_setting(override: str) -> Given:
    name, equals, value = override.partition("=")
    if not equals:
        raise InputError(Terminal.SET_WITHOUT_VALUE(given=override))
    return Given(name.strip(), value, "--set")


def _is_workbook(target: Path) -> bool:
    if target.is_dir():
        return False
    if target.suffix.lower() == ".xlsx":
        return True
    if target.suffix.lower() in _FILE_SUFFIXES or target.exists():
        raise InputError(Terminal.OUT_IS_NEITHER(path=target))
    return False


def _beside(source: str, suffix: str) -> Path:
    """The default place for the result. That of a folder or pattern stands beside the folder, out of its way."""
    path = Path(source).expanduser()
    if path.is_file():
        return path.with_name(f"{path.stem}.{suffix}.xlsx")
    folder = next(place for place in (path, *path.parents) if place.is_dir()).resolve()
    return folder.parent / f"{folder.name}.{suffix}.xlsx"
