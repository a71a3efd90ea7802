"""The things that keep the Calc extension from working, each with its remedy."""

import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

from xlcurves.hosts.calc.build import engine_command, extension_version
from xlcurves.hosts.calc.install import installed_version
from xlcurves.hosts.findings import Finding, failure_of, finding_of
from xlcurves.messages.hosts.common import Doctor, Remedy

ADD_AGAIN = Remedy.ADD_THE_EXTENSION_AGAIN()


def calc_findings(required: bool, profile: Path | None = None) -> Iterator[Finding]:
    """Where there is LibreOffice. The lack of the extension is a fault only if it is `required`."""
    version = installed_version(profile)
    if version is None:
        yield Finding(Doctor.EXTENSION_MISSING(), ADD_AGAIN if required else "")
        return
    yield finding_of(version == extension_version(), Doctor.EXTENSION_CURRENT(), Doctor.EXTENSION_STALE(), ADD_AGAIN)
    failure = failure_of(engine_command())
    yield finding_of(
        not failure, Doctor.ENGINE_STARTS(), Doctor.ENGINE_WONT_START(failure=failure), Remedy.INSTALL_AGAIN()
    )
    if sys.platform == "linux" and not str(shutil.which("python3")).startswith(("/usr/bin/", "/bin/")):
        yield Finding(Doctor.START_FROM_THE_MENU())
