"""The two questions about a pack, each answered apart."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from xlcurves.compat.packs import checks_for, later_corrections, restated_since
from xlcurves.errors import InputError
from xlcurves.jobs.result import Job
from xlcurves.messages import Message, listed
from xlcurves.messages.pages.packs import Change, Difference, Estimate, NoPack, Scope, Verifying
from xlcurves.reports.by_command import REPORTS
from xlcurves.reports.pack import ESTIMATOR, SEAL_SHEET, SUMMARY_SHEET, build
from xlcurves.reports.report import PASSED_OVER
from xlcurves.runtime import Runtime
from xlcurves.verification import rerun
from xlcurves.verification.checks import Checks
from xlcurves.verification.comparing import Slack
from xlcurves.verification.estimates import StoredEstimates
from xlcurves.verification.saved_pack import SavedPack
from xlcurves.verification.verdict import Verdict
from xlcurves.xlsx.charts import CHART_DATA

SHORTEST_FINGERPRINT = 16


def verify(path: Path, fingerprint: str = "", runtime: Runtime | None = None) -> Verdict:
    """Check that a pack is as it was made, and that its results follow from its inputs.

    `fingerprint` is the one that was noted down when the pack was made.
    """
    noted = "".join(fingerprint.split()).lower()
    if fingerprint and not re.fullmatch(f"[0-9a-f]{{{SHORTEST_FINGERPRINT},64}}", noted):
        raise InputError(NoPack.BAD_FINGERPRINT(given=fingerprint, least=SHORTEST_FINGERPRINT))
    checks = checks_for(SavedPack.open(path))
    pack, verdict = checks.pack, Verdict(path.name, checks.is_sealed)
    ours, found = checks.as_made(verdict)
    if noted and not found.startswith(noted):
        verdict.changes.append(Change.OTHER_FINGERPRINT(found=found, given=noted))
    elif noted and checks.is_sealed:
        verdict.fingerprint = Verifying.FINGERPRINT_MATCHES(fingerprint=found)
    for title in filter(ours.__contains__, pack.book.titles):
        verdict.changes += [Change.CELL_ADDED(place=f"{title}!{cell}") for cell in pack.book.sheet(title).strays]
    verdict.additions += _additions(pack, ours)
    _run_again(checks, verdict, runtime or Runtime())
    return verdict


def _additions(pack: SavedPack, ours: list[str]) -> Iterator[Message]:
    titles = pack.book.titles
    for at, title in enumerate(titles):
        if title not in ours:
            is_in_front = SUMMARY_SHEET in titles[at:]
            yield (Verifying.SHEET_ADDED_IN_FRONT if is_in_front else Verifying.SHEET_ADDED)(sheet=title)
        elif title in pack.book.hidden - {CHART_DATA, SEAL_SHEET}:
            yield Verifying.SHEET_HIDDEN(sheet=title)
        elif pack.book.sheet(title).hides_cells:
            yield Verifying.CELLS_HIDDEN(sheet=title)


def _run_again(checks: Checks, verdict: Verdict, runtime: Runtime) -> None:
    pack = checks.pack
    command, is_this_build = pack.facts.get("command", ""), pack.facts.get("build") == build() and checks.is_sealed
    try:
        if command not in REPORTS:
            raise InputError(Difference.UNKNOWN_COMMAND(command=command))
        report, inputs, settings = REPORTS[command], pack.inputs(), pack.settings("given") + pack.settings(PASSED_OVER)
        if not is_this_build:
            settings = rerun.settings_as_made(report.job, settings, checks.defaults(settings))
        result = report.job.run(inputs, settings, runtime)
    except InputError as error:
        verdict.differences.append(Difference.RUN_FAILED(reason=error.message))
        verdict.not_compared.append(Scope.RESULTS_NOT_RUN())
        return

    has_curve = "curve" in inputs and not inputs["curve"].is_empty
    slack = Slack(searched=command not in ("market", "stats") and not (command == "value" and has_curve))
    if is_this_build:
        verdict.differences += rerun.cell_changes(pack, report, result, inputs, slack, runtime)
        verdict.compared.append(Scope.EVERY_CELL_AGAIN(slack=slack.in_words()))
        return
    verdict.unread += checks.unread(inputs, result)
    passed_over: dict[str, list[str]] = {}
    differences = list(rerun.table_changes(checks, result, slack, passed_over))
    stored = StoredEstimates(pack, inputs, result.settings)
    if differences and stored and checks.is_sealed and pack.count_of("estimator", 1) < ESTIMATOR:
        version, passed_over = pack.facts.get("version"), stored.passed_over()
        verdict.estimates += [Estimate.ESTIMATE_NOT_REDONE(version=version), *stored.distances(result)]
        sheets = [title for title in map(Job.title_of, passed_over) if pack.rows(title)]
        verdict.not_compared.append(Estimate.ESTIMATES_THEMSELVES(sheets=listed(sheets, len(sheets))))
        result = report.job.run(inputs, settings, replace(runtime, revise=stored))
        differences = list(rerun.table_changes(checks, result, slack, passed_over))
    for correction, tables in restated_since(pack, result) if checks.is_sealed else ():
        fewer = _also_without(passed_over, tables)
        if differences and len(rest := list(rerun.table_changes(checks, result, slack, fewer))) < len(differences):
            titles = listed(map(Job.title_of, tables))
            verdict.unread.append(Verifying.RESTATED_SINCE(correction=correction, sheets=titles))
            passed_over, differences = fewer, rest
    verdict.differences += differences
    checks.pages(verdict, result, slack)
    if verdict.differences:
        verdict.corrections += later_corrections(pack, result)


def _also_without(passed_over: Mapping[str, list[str]], more: Mapping[str, str]) -> dict[str, list[str]]:
    """Pass over more columns. A table that lists none is passed over whole."""
    both = dict(passed_over)
    for table, columns in more.items():
        is_whole = not columns or both.get(table) == []
        both[table] = [] if is_whole else [*both.get(table, ()), *columns.split()]
    return both
