"""xlcurves doctor: check the installation."""

import click

from xlcurves.cli.speech import speak
from xlcurves.hosts import diagnostics
from xlcurves.hosts.doctor import findings
from xlcurves.messages.hosts.common import Doctor
from xlcurves.messages.language import language_of_pc


@click.command(epilog="Exit code 0: all is well; 1: something needs mending.")
@click.option("--report", is_flag=True, help="A full report to send for help. On Windows it is copied too.")
def doctor(report: bool) -> None:
    """Check the installation, and say how to mend it."""
    speak(language_of_pc())
    found = list(findings())
    faults = sum(bool(finding.remedy) for finding in found)
    text = diagnostics.report({}, found=found) if report else "\n".join(str(finding.line()) for finding in found)
    click.echo(f"{text}\n\n{Doctor.PROBLEM_COUNT(count=faults) if faults else Doctor.NO_PROBLEMS()}")
    if report and diagnostics.copy(text):
        click.echo(Doctor.REPORT_COPIED())
    raise click.exceptions.Exit(1 if faults else 0)
