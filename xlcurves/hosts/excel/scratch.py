"""A workbook that Python writes for Excel to take in."""

import shutil
import tempfile
from pathlib import Path

_folders: list[Path] = []


def scratch_file(name: str) -> Path:
    discard()
    _folders.append(Path(tempfile.mkdtemp(prefix="xlcurves-")))
    return _folders[-1] / f"{name}.xlsx"


def discard() -> None:
    while _folders:
        shutil.rmtree(_folders.pop(), ignore_errors=True)
