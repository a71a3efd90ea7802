"""Adds the extension to the user's LibreOffice, finds it there, and removes it."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from xlcurves.errors import InputError
from xlcurves.hosts.calc.build import IDENTIFIER, build_extension
from xlcurves.messages.hosts.common import Installing

USUAL_FOLDERS = ("/Applications/LibreOffice.app/Contents/MacOS", r"C:\Program Files\LibreOffice\program")


def find_unopkg() -> str | None:
    """LibreOffice's extension manager."""
    folders = [os.environ.get("PATH", ""), *USUAL_FOLDERS]
    if soffice := shutil.which("soffice"):
        folders.append(str(Path(soffice).resolve().parent))
    return shutil.which("unopkg", path=os.pathsep.join(folders))


def profile_options(profile: Path) -> list[str]:
    """Options that keep LibreOffice's settings and extensions, shared ones too, inside one folder."""
    place = profile.resolve().as_uri()
    return [f"-env:UserInstallation={place}", f"-env:UNO_SHARED_PACKAGES_CACHE={place}/shared"]


def office_environment() -> dict[str, str]:
    """Linux's LibreOffice takes its Python library from the first python3 on the PATH, and fails on any but its own."""
    system_first = {"PATH": f"/usr/bin:{os.environ.get('PATH', '')}"} if sys.platform == "linux" else {}
    return {**os.environ, **system_first}


def _unopkg(action: str, *arguments: str, profile: Path | None) -> subprocess.CompletedProcess[str]:
    unopkg = find_unopkg()
    if unopkg is None:
        raise InputError(Installing.NO_LIBREOFFICE())
    # unopkg lets root install only for everyone.
    scope = ["--shared"] if os.name == "posix" and os.geteuid() == 0 else []
    command = [unopkg, action, *scope, *arguments, *(profile_options(profile) if profile else [])]
    return subprocess.run(
        command, capture_output=True, text=True, errors="replace", stdin=subprocess.DEVNULL, env=office_environment()
    )


def _check(finished: subprocess.CompletedProcess[str]) -> None:
    if finished.returncode:
        said = " ".join((finished.stderr + finished.stdout).split())
        raise InputError(Installing.EXTENSION_NOT_CHANGED(said=said))


def install(profile: Path | None = None, extension: bytes | None = None) -> None:
    """Install or upgrade the extension, in the user's own LibreOffice profile unless another is given."""
    with tempfile.TemporaryDirectory() as folder:
        package = Path(folder, "xlcurves.oxt")
        package.write_bytes(extension or build_extension())
        _check(_unopkg("add", "--force", str(package), profile=profile))


def installed_version(profile: Path | None = None) -> str | None:
    found = re.search(r"Version: (\S+)", _unopkg("list", IDENTIFIER, profile=profile).stdout)
    return found[1] if found else None


def uninstall(profile: Path | None = None) -> bool:
    """Remove the extension. False if it was not there."""
    if installed_version(profile) is None:
        return False
    _check(_unopkg("remove", IDENTIFIER, profile=profile))
    return True
