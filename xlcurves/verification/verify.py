"""The two questions about a pack, each answered apart."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from xlcurves.compat.corrections import CORRECTIONS
from xlcurves.errors import InputError
from xlcurves.jobs.result import Job
from xlcurves.messages import Message, Text, joined, listed
from xlcurves.messages.pages.packs import Change, Difference, Estimate, NoPack, Scope, Verifying
from xlcurves.reports.by_command import REPORTS
from xlcurves.reports.pack import ESTIMATOR, PACK_SHEET, SEAL_SHEET, SUMMARY_SHEET, build
from xlcurves.reports.report import PASSED_OVER
from xlcurves.runtime import Runtime
from xlcurves.verification import rerun, sealed
from xlcurves.verification.comparing import Slack
from xlcurves.verification.estimates import StoredEstimates
from xlcurves.verification.format_1 import as_made, pages
from xlcurves.verification.saved_pack import SavedPack
from xlcurves.xlsx.charts import CHART_DATA

SHORTEST_FINGERPRINT = 16


@dataclass
class Verdict:
    name: str
    format: int
    changes: list[Message] = field(default_factory=list)  # since it was made
    differences: list[Message] = field(default_factory=list)  # from a new run
    corrections: list[Message] = field(default_factory=list)
    estimates: list[Message] = field(default_factory=list)  # that they were not redone, and how far today's lie
    unread: list[Text] = field(default_factory=list)  # the columns and words that its release didn't read
    additions: list[Message] = field(default_factory=list)
    compared: list[Text] = field(default_factory=list)
    not_compared: list[Text] = field(default_factory=lambda: [Scope.LOOKS()])
    fingerprint: Text = ""

    @property
    def agrees(self) -> bool:
        return not self.changes and not self.differences

    def in_words(self, most: int) -> Text:
        """With at most so many lines under each question."""
        agreement = Verifying.AGREES_WITH_ADDITIONS if self.additions else Verifying.ALL_AGREES
        as_made = Verifying.ANSWER_YES if self.format > 1 else Verifying.ANSWER_AS_FAR_AS_KNOWN
        follow = Estimate.YES_FROM_ITS_ESTIMATES if self.estimates else Verifying.ANSWER_YES
        lines = [
            (agreement if self.agrees else Verifying.DOES_NOT_AGREE)(name=self.name),
            Verifying.IS_IT_AS_MADE(answer=(Verifying.ANSWER_NO if self.changes else as_made)()),
            _indented(self.changes, most),
            Verifying.DO_RESULTS_FOLLOW(answer=(Verifying.ANSWER_NO if self.differences else follow)()),
            _indented(self.estimates, len(self.estimates)),
            _indented(self.unread, len(self.unread)),
            _indented([*self.corrections, *self.differences], most),
            Verifying.ADDED_AND_UNCHECKED() if self.additions else "",
            _indented(self.additions, most),
            Verifying.COMPARED(what=joined(self.compared, "; ")),
            Verifying.NOT_COMPARED(what=joined(self.not_compared, "; ")),
            self.fingerprint,
        ]
        return joined(lines, "\n")


def _indented(findings: Sequence[Text], most: int) -> Text:
    more = [Verifying.MORE_FINDINGS(count=len(findings) - most)] if len(findings) > most else []
    return joined((joined(["  ", line]) for line in (*findings[:most], *more)), "\n")


def verify(path: Path, fingerprint: str = "", runtime: Runtime | None = None) -> Verdict:
    """`fingerprint` is the one that was noted down when the pack was made."""
    noted = "".join(fingerprint.split()).lower()
    if fingerprint and not re.fullmatch(f"[0-9a-f]{{{SHORTEST_FINGERPRINT},64}}", noted):
        raise InputError(NoPack.BAD_FINGERPRINT(given=fingerprint, least=SHORTEST_FINGERPRINT))
    pack = SavedPack(path)
    verdict = Verdict(path.name, pack.format)
    ours, found = _check_format_1(pack, verdict) if pack.format == 1 else _check_seal(pack, verdict)
    if noted and not found.startswith(noted):
        verdict.changes.append(Change.OTHER_FINGERPRINT(found=found, given=noted))
    elif noted and pack.format > 1:
        verdict.fingerprint = Verifying.FINGERPRINT_MATCHES(fingerprint=found)
    for title in filter(ours.__contains__, pack.book.titles):
        verdict.changes += [Change.CELL_ADDED(place=f"{title}!{cell}") for cell in pack.book.sheet(title).strays]
    verdict.additions += _additions(pack, ours)
    _run_again(pack, verdict, runtime or Runtime())
    return verdict


def _check_seal(pack: SavedPack, verdict: Verdict) -> tuple[list[str], str]:
    """Gives the sheets that the pack was made with, and its fingerprint."""
    verdict.additions += [Verifying.SIGNED_OFF(place=at, text=text) for at, text in sealed.take_sign_offs(pack).items()]
    verdict.changes += sealed.changes(pack)
    ours, found = [*pack.facts_under("sheet."), PACK_SHEET], sealed.fingerprint(pack)
    verdict.compared.append(Scope.EVERY_SEALED_CELL(count=len(ours)))
    verdict.fingerprint = Verifying.PACK_FINGERPRINT(fingerprint=found)
    return ours, found


def _check_format_1(pack: SavedPack, verdict: Verdict) -> tuple[list[str], str]:
    stated, found = pack.facts.get("inputs_sha256", ""), as_made.inputs_sha256(pack)
    if found is None:
        verdict.not_compared.append(Scope.CUT_DIGITS())
    elif found != stated:
        verdict.changes.append(Change.INPUTS_CHANGED(sheet=PACK_SHEET))
    verdict.changes += as_made.changes(pack)
    verdict.compared.append(Scope.INPUTS_AND_FORMULAS() if found else Scope.SHEETS_AND_FORMULAS())
    verdict.fingerprint = Verifying.INPUTS_SHA256(fingerprint=found) if found else ""
    return as_made.sheets(pack), found or "?"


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


def _run_again(pack: SavedPack, verdict: Verdict, runtime: Runtime) -> None:
    command, is_this_build = pack.facts.get("command", ""), pack.facts.get("build") == build() and pack.format > 1
    try:
        if command not in REPORTS:
            raise InputError(Difference.UNKNOWN_COMMAND(command=command))
        report, inputs, settings = REPORTS[command], pack.inputs(), pack.settings("given") + pack.settings(PASSED_OVER)
        if not is_this_build:
            defaults = as_made.moved_defaults(command, settings) if pack.format == 1 else pack.settings("default")
            settings = rerun.settings_as_made(report.job, settings, defaults)
        result = report.job.run(inputs, settings, runtime)
    except InputError as error:
        verdict.differences.append(Difference.RUN_FAILED(reason=error.message))
        verdict.not_compared.append(Scope.RESULTS_NOT_RUN())
        return

    has_curve = "curve" in inputs and not inputs["curve"].is_empty
    slack = Slack(searched=command not in ("market", "stats") and not (command == "value" and has_curve))
    within = Scope.TO_SEARCH_SLACK() if slack.searched else Scope.TO_ROUNDING()
    if is_this_build:
        verdict.differences += rerun.cell_changes(pack, report, result, inputs, slack, runtime)
        verdict.compared.append(Scope.EVERY_CELL_AGAIN(slack=within))
        return
    if unread := rerun.unread_columns(inputs):
        names = listed(unread, 12)
        verdict.unread.append(Verifying.NOT_READ_BY_ITS_RELEASE(count=len(unread), names=names, version=pack.release))
    verdict.unread += rerun.unread_words(result)
    differences = list(rerun.table_changes(pack, result, slack, {}))
    stored = StoredEstimates(pack, inputs, result.settings)
    if differences and stored and pack.format > 1 and pack.count_of("estimator", 1) < ESTIMATOR:
        version, passed_over = pack.facts.get("version"), stored.passed_over()
        verdict.estimates += [Estimate.ESTIMATE_NOT_REDONE(version=version), *stored.distances(result)]
        sheets = [title for title in map(Job.title_of, passed_over) if pack.rows(title)]
        verdict.not_compared.append(Estimate.ESTIMATES_THEMSELVES(sheets=listed(sheets, len(sheets))))
        result = report.job.run(inputs, settings, replace(runtime, revise=stored))
        differences = list(rerun.table_changes(pack, result, slack, passed_over))
    verdict.differences += differences
    if pack.format == 1:
        verdict.changes += as_made.losses(pack, result)
        verdict.differences += pages.differences(pack, result, slack)
    verdict.compared.append((Scope.TABLES_AND_PAGES_AGAIN if pack.format == 1 else Scope.TABLES_AGAIN)(slack=within))
    rest = Scope.CHART_FIGURES() if pack.format == 1 else Scope.FRONT_PAGES()
    verdict.not_compared.append(Scope.ANOTHER_BUILDS_WORDS(rest=rest, version=pack.facts.get("version")))
    if verdict.differences:
        later = [each for each in CORRECTIONS[pack.count_of("corrections", 0) :] if each.only_in in ("", pack.release)]
        verdict.corrections += [
            Verifying.CORRECTED_SINCE(correction=each.description()) for each in later if each.bears_on(result)
        ]
