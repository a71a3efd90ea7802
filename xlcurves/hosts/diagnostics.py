"""A full report of an installation, for whoever is asked to help. Its labels are for them, and stay in English."""

import contextlib
import locale
import os
import platform
import sys
from collections.abc import Iterable, Mapping
from importlib import metadata
from pathlib import Path

from xlcurves.hosts.doctor import findings
from xlcurves.hosts.findings import Finding

_LOG_LINES, _ERRORS = 40, 20


def report(facts: Mapping[str, str], errors: Iterable[Iterable[object]] = (), found: Iterable[Finding] = ()) -> str:
    """`errors` are those of sheet functions, and `found` the doctor's findings, if it has just looked."""
    system = {"System": platform.platform(), "Python": sys.version, "Code page": locale.getencoding(), **facts}
    libraries = sorted(f"{library.name} {library.version}" for library in metadata.distributions())
    sections = {
        "xlcurves": [str(finding.line()) for finding in found or findings()],
        "This computer": [f"{name}: {value}" for name, value in system.items()],
        "Libraries": [", ".join(libraries)],
        "Latest errors": [" | ".join(map(str, error)) for error in errors][-_ERRORS:],
        "Installer's log": _log()[-_LOG_LINES:],
    }
    return "\n\n".join("\n".join([f"== {title}", *lines]) for title, lines in sections.items() if lines)


def _log() -> list[str]:
    with contextlib.suppress(KeyError, OSError):
        return Path(os.environ["LOCALAPPDATA"], "xlcurves", "install.log").read_text("utf-8", "replace").splitlines()
    return []


def copy(text: str) -> bool:
    """Whether it is now on Windows' clipboard."""
    if sys.platform == "win32":
        with contextlib.suppress(Exception):  # pywin32 is what is broken, or another program holds the clipboard
            import win32clipboard

            win32clipboard.OpenClipboard()
            try:
                win32clipboard.EmptyClipboard()
                win32clipboard.SetClipboardText(text.replace("\n", "\r\n"), win32clipboard.CF_UNICODETEXT)
                return True
            finally:
                win32clipboard.CloseClipboard()
    return False
