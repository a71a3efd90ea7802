"""Which of the PC's own Pythons to build on, where the bundle carries none."""

from __future__ import annotations

import contextlib
import json
import re
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from journal import Stop
from speech import _

OLDEST = (3, 11)
_ABOUT = (
    "import json, sys, sysconfig; print(json.dumps([sys.version_info[:2], sysconfig.get_platform(), sys.base_prefix]))"
)


class Python(NamedTuple):
    path: str
    version: tuple[int, ...]
    platform: str
    prefix: str


def describe(path: str) -> Python | None:
    try:
        version, platform, prefix = json.loads(subprocess.check_output([path, "-I", "-c", _ABOUT], input=b""))
    except (OSError, ValueError, subprocess.CalledProcessError):
        return None
    return Python(path, tuple(version), platform, prefix)


def installed() -> list[Python]:
    """This Python, and those that Windows' launcher knows."""
    listing = ""
    with contextlib.suppress(OSError):
        listing = subprocess.run(["py", "-0p"], capture_output=True, text=True, errors="replace").stdout
    paths = dict.fromkeys([sys.executable, *re.findall(r"[A-Za-z]:\\.*\\python\.exe", listing)])
    return [python for python in map(describe, paths) if python]


def bundled_versions(source: Path) -> list[tuple[int, ...]]:
    """The versions of Python that an offline bundle has wheels for; none if this is no bundle."""
    tags = (re.search(r"-cp3(\d+)-cp3\d+-", wheel.name) for wheel in source.glob("wheels/*.whl"))
    return sorted({(3, int(tag[1])) for tag in tags if tag})


def objection(python: Python, versions: list[tuple[int, ...]]) -> str:
    if python.version < OLDEST:
        return _("is too old")
    if python.platform.startswith("win") and python.platform != "win-amd64":
        return _("is not the 64-bit build for Intel and AMD")
    if "windowsapps" in python.prefix.lower():  # what it writes under AppData is hidden from other programs
        return _("is from the Microsoft Store")
    return _("is not a version that this bundle was made for") if versions and python.version not in versions else ""


def _dotted(version: tuple[int, ...]) -> str:
    return ".".join(map(str, version))


def choose(found: list[Python], source: Path) -> Python:
    versions = bundled_versions(source)
    for python in found:
        if not objection(python, versions):
            return python
    reasons = [
        _("Python {version} at {path} {objection}.").format(
            version=_dotted(each.version), path=each.path, objection=objection(each, versions)
        )
        for each in found
    ]
    raise Stop("\n".join([*reasons, "", (source / "get-python.txt").read_text(encoding="utf-8")]))
