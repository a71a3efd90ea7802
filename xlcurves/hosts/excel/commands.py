"""The Python side of the ribbon's buttons. Lists come and go as lines of text."""

from collections.abc import Callable

from xlcurves.hosts import diagnostics
from xlcurves.hosts.excel.checkup import excel_findings
from xlcurves.hosts.excel.install import Profile
from xlcurves.hosts.excel.jobs import earlier_sheets, existing, input_sheets, job_for, pack_place, run
from xlcurves.hosts.excel.onedrive import local_path
from xlcurves.hosts.excel.scratch import discard, scratch_file
from xlcurves.hosts.packing import pack_name
from xlcurves.inputs.values.raw import is_error
from xlcurves.messages import Text, joined
from xlcurves.messages.hosts.common import Doctor
from xlcurves.messages.hosts.excel import Buttons
from xlcurves.templates import write_template
from xlcurves.udfs.registry import FAILURES, Cells
from xlcurves.verification import verify as verifying

_MESSAGES_SHOWN = 3
_LINES_SHOWN = 3  # a dialog holds about 1,000 letters
_OTHER_CAUSES = {"#NAME?": Buttons.NAME_ERROR, "#SPILL!": Buttons.SPILL_ERROR}


def template(name: str) -> str:
    path = scratch_file(name)
    write_template(name, path)
    return str(path)


def verify(path: str) -> Text:
    return verifying.verify(local_path(path)).in_words(_LINES_SHOWN)


def watch(cell: str) -> None:
    FAILURES.watch(cell)


def explain(cell: str, shown: Cells) -> Text:
    """What went wrong in the formula at `cell`, where the selected cell shows `shown`."""
    FAILURES.watched = ""
    messages: list[Text] = [
        *dict.fromkeys(f"{each.function}: {each.message}" for each in FAILURES if each.cell == cell)
    ]
    if len(messages) > _MESSAGES_SHOWN:
        messages[_MESSAGES_SHOWN:] = [Buttons.MORE_ERRORS(count=len(messages) - _MESSAGES_SHOWN)]
    if messages:
        return joined(messages, "\n\n")
    return _OTHER_CAUSES.get(shown, Buttons.ERROR_FROM_ELSEWHERE)() if is_error(shown) else Buttons.NO_ERROR_HERE()


def check() -> Text:
    findings = excel_findings(Profile.of_user(), started_by_excel=True)
    return (
        joined((joined(finding) for finding in findings if finding.remedy), "\n\n") or Buttons.INSTALLATION_IS_SOUND()
    )


def report(excel: str) -> Text:
    text = diagnostics.report({"Excel": excel}, FAILURES)
    return Doctor.REPORT_COPIED() if diagnostics.copy(text) else text


_ALL = (
    check,
    discard,
    earlier_sheets,
    existing,
    explain,
    input_sheets,
    job_for,
    pack_name,
    pack_place,
    report,
    run,
    template,
    verify,
    watch,
)
COMMANDS: dict[str, Callable[..., Text | None]] = {command.__name__: command for command in _ALL}
