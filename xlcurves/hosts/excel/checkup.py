"""The things that keep the Excel add-in from working, each with its remedy."""

import sys
import zipfile
from collections.abc import Iterator
from importlib import metadata
from io import BytesIO
from pathlib import Path

from xlcurves.hosts.excel.build import build_addin
from xlcurves.hosts.excel.install import Profile, this_interpreter
from xlcurves.hosts.excel.policies import defender_findings, office_findings, read_registry
from xlcurves.hosts.excel.wrappers import SERVER_OPTIONS
from xlcurves.hosts.findings import Finding, failure_of, finding_of
from xlcurves.messages import listed, speaking
from xlcurves.messages.hosts.common import Doctor, Remedy
from xlcurves.messages.language import LANGUAGES, spoken_code

_ADD_AGAIN = Remedy.ADD_THE_ADD_IN_AGAIN()


def excel_findings(profile: Profile, *, started_by_excel: bool = False) -> Iterator[Finding]:
    """If Excel has started this Python, no policy is in its way."""
    yield from file_findings(profile)
    if sys.platform == "win32" and not started_by_excel:
        yield from office_findings(read_registry, profile.addin)
        yield from defender_findings(read_registry, profile)
        interpreter = profile.interpreter()
        if interpreter and interpreter.is_file():
            yield from server_findings(interpreter)


def _parts(package: bytes) -> dict[str, bytes] | None:
    try:
        with zipfile.ZipFile(BytesIO(package)) as archive:
            return {name: archive.read(name) for name in archive.namelist()}
    except zipfile.BadZipFile:
        return None


def _current_parts(language: str) -> dict[str, bytes] | None:
    with speaking(language):
        return _parts(build_addin())


def file_findings(profile: Profile) -> Iterator[Finding]:
    addin = profile.addin
    if not addin.is_file():
        yield Finding(Doctor.ADD_IN_MISSING(path=addin), _ADD_AGAIN)
    else:
        is_current = any(_parts(addin.read_bytes()) == _current_parts(each) for each in (spoken_code(), *LANGUAGES))
        yield finding_of(is_current, Doctor.ADD_IN_FOUND(path=addin), Doctor.ADD_IN_STALE(path=addin), _ADD_AGAIN)
    for copy in (profile.roaming / "Microsoft" / "AddIns").glob("xlcurves*.xlam"):
        yield Finding(Doctor.SECOND_ADD_IN(path=copy), Remedy.DELETE_THE_COPY())

    python = profile.interpreter()
    if python is None:
        yield Finding(Doctor.NO_CONFIGURATION(path=profile.configuration), _ADD_AGAIN)
    elif not python.is_file():
        yield Finding(Doctor.PYTHON_GONE(path=python), _ADD_AGAIN)
    else:
        is_ours = python.parent == this_interpreter().parent
        yield finding_of(
            is_ours, Doctor.STARTS_THIS_PYTHON(path=python), Doctor.STARTS_ANOTHER_PYTHON(path=python), _ADD_AGAIN
        )
        if any(part.lower().startswith("onedrive") for part in python.parts):
            yield Finding(Doctor.PYTHON_ON_ONEDRIVE(), Remedy.USE_THE_INSTALLER())


def server_findings(python: Path) -> Iterator[Finding]:
    version = metadata.version("xlwings")
    names = [f"xlwings{bits}-{version}.dll" for bits in (32, 64)]
    missing = [name for name in names if not any((folder / name).is_file() for folder in python.parents[:2])]
    absent = Doctor.DLLS_MISSING(names=listed(missing), path=python)
    yield finding_of(not missing, Doctor.DLLS_FOUND(version=version), absent, Remedy.INSTALL_AGAIN())
    failure = failure_of([str(python), *SERVER_OPTIONS])
    remedy = Remedy.ASK_WHETHER_PYTHON_MAY_RUN(path=python)
    yield finding_of(not failure, Doctor.SERVER_LOADS(), Doctor.SERVER_WONT_LOAD(failure=failure), remedy)
