"""The Python that a bundle carries: python.org's or conda-forge's, from a folder or an archive."""

import fnmatch
import re
import shutil
import struct
from pathlib import Path

_X86_64 = 0x8664
# Nothing that runs xlcurves needs these. A ._pth file would hide the libraries that are installed later.
_LEFT_OUT = (
    "*.pdb *.lib *._pth */__pycache__/* bin/* conda-meta/* doc/* etc/* include/* libs/* scripts/* share/* tcl/* "
    "tools/* lib/site-packages/* lib/test/* lib/idlelib/* lib/tkinter/* lib/turtledemo/* lib/ensurepip/* "
    "library/include/* library/lib/* library/share/* library/bin/api-ms-* library/bin/*.exe"
)


def find(given: Path, scratch: Path) -> Path:
    """The folder of python.exe."""
    if given.is_file():
        try:
            shutil.unpack_archive(given, scratch, "zip" if given.suffix.lower() == ".nupkg" else None)
        except shutil.ReadError:
            raise SystemExit(f"{given} is not a .zip, .nupkg or .tar archive. Give the folder of a Python.") from None
    top = scratch if given.is_file() else given
    programs = [*top.glob("python.exe"), *sorted(top.glob("*/python.exe"))]
    homes = [program.parent for program in programs if any(program.parent.glob("python3?*.dll"))]
    if not homes:
        raise SystemExit(f"{given} holds no whole Python for Windows. A virtual environment won't do.")
    program = (homes[0] / "python.exe").read_bytes()
    (header,) = struct.unpack_from("<I", program, 0x3C)
    if struct.unpack_from("<H", program, header + 4) != (_X86_64,):
        raise SystemExit(f"The Python in {given} is not the 64-bit build for Intel and AMD.")
    for needed in ("pythonw.exe", "*ffi*.dll"):
        if not any(homes[0].rglob(needed)):
            raise SystemExit(f"The Python in {given} lacks {needed}. Of conda-forge's, give a whole environment.")
    return homes[0]


def version(home: Path) -> str:
    minors = (re.fullmatch(r"python3(\d+)\.dll", library.name) for library in home.iterdir())
    return f"3.{max(int(minor[1]) for minor in minors if minor)}"


def files(home: Path) -> dict[str, Path]:
    """By their paths within the Python."""
    found = {path.relative_to(home).as_posix(): path for path in sorted(home.rglob("*")) if path.is_file()}
    unneeded = re.compile("|".join(map(fnmatch.translate, _LEFT_OUT.split())), re.IGNORECASE)
    return {name: path for name, path in found.items() if not unneeded.match(name)}
