"""Checks an installation: the packages first, since nothing else can be checked without them."""

import platform
import re
import sys
from collections.abc import Iterator
from importlib import metadata

from xlcurves import __version__
from xlcurves.hosts.findings import Finding, failure_of
from xlcurves.messages.hosts.common import Doctor, Remedy


def package_findings() -> Iterator[Finding]:
    for requirement in metadata.requires("xlcurves") or []:
        if pin := re.fullmatch(r"([\w-]+)==([\w.]+)", requirement):
            name, wanted = pin.groups()
            found = next((package.version for package in metadata.distributions(name=name)), "")
            if found != wanted:
                fact = Doctor.WRONG_VERSION if found else Doctor.LIBRARY_MISSING
                yield Finding(fact(name=name, found=found, wanted=wanted), Remedy.INSTALL_AGAIN())
    if failure := failure_of([sys.executable, "-E", "-P", "-c", "import xlcurves.udfs, pyopenvba"]):
        yield Finding(Doctor.ENGINE_WONT_LOAD(failure=failure), Remedy.INSTALL_AGAIN())


def findings() -> Iterator[Finding]:
    yield Finding(Doctor.RUNS_ON(version=__version__, python=platform.python_version(), path=sys.executable))
    if faults := list(package_findings()):
        yield from faults
        return
    from xlcurves.hosts.calc.checkup import calc_findings
    from xlcurves.hosts.calc.install import find_unopkg
    from xlcurves.hosts.excel.checkup import excel_findings
    from xlcurves.hosts.excel.install import Profile

    has_calc = find_unopkg() is not None
    # On Windows the add-in is expected, unless LibreOffice is there and the add-in never was.
    uses_excel = Profile.exists() and (not has_calc or any(path.exists() for path in Profile.of_user().files))
    if uses_excel:
        yield from excel_findings(Profile.of_user())
    if has_calc:
        yield from calc_findings(required=not uses_excel)
    if not uses_excel and not has_calc:
        yield Finding(Doctor.NO_SPREADSHEET())
