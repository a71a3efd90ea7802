"""Puts the add-in into a Windows user's own folders, and takes it out again."""

import contextlib
import locale
import os
import re
import sys
from dataclasses import dataclass
from pathlib import Path

from xlcurves.errors import InputError
from xlcurves.hosts.excel.build import build_addin
from xlcurves.hosts.excel.help import help_page
from xlcurves.messages.hosts.common import Installing
from xlcurves.xlsx.add_in_link import ADD_IN_FILE
from xlcurves.xlsx.saving import replacing

_INTERPRETER = re.compile(r'^"INTERPRETER_WIN","(.*)"', re.IGNORECASE | re.MULTILINE)


@dataclass(frozen=True)
class Profile:
    home: Path
    roaming: Path

    @staticmethod
    def exists() -> bool:
        return bool(os.environ.get("USERPROFILE") and os.environ.get("APPDATA"))

    @classmethod
    def of_user(cls) -> "Profile":
        if not cls.exists():
            raise InputError(Installing.NEEDS_WINDOWS())
        return cls(Path(os.environ["USERPROFILE"]), Path(os.environ["APPDATA"]))

    @property
    def addin(self) -> Path:
        return self.roaming / "Microsoft" / "Excel" / "XLSTART" / ADD_IN_FILE

    @property
    def configuration(self) -> Path:
        return self.home / ".xlcurves" / "xlcurves.conf"

    @property
    def help(self) -> Path:
        return self.configuration.with_name("help.html")

    @property
    def files(self) -> list[Path]:
        return [self.addin, self.help, self.configuration]

    def interpreter(self) -> Path | None:
        """The Python that the add-in will start."""
        if not self.configuration.is_file():
            return None
        named = _INTERPRETER.findall(self.configuration.read_text(locale.getencoding(), "replace"))
        return Path(named[-1]) if named else None


def this_interpreter() -> Path:
    """This Python, in the form that opens no console window."""
    windowless = Path(sys.executable).with_name("pythonw.exe")
    return windowless if windowless.exists() else Path(sys.executable)


def _configuration(profile: Profile, interpreter: Path) -> bytes:
    """VBA and the DLL of xlwings know only the letters of Windows' own language setting."""
    for path in (profile.configuration, interpreter):
        if str(path).encode(locale.getencoding(), "replace").decode(locale.getencoding()) != str(path):
            raise InputError(Installing.LETTERS_OUTSIDE_CODE_PAGE(path=path))
    return f'"INTERPRETER_WIN","{interpreter}"\r\n'.encode(locale.getencoding())


def install(profile: Profile) -> None:
    """All three files or none, so that an earlier installation goes on working."""
    contents = [build_addin(), help_page().encode(), _configuration(profile, this_interpreter())]
    with contextlib.ExitStack() as undo:
        for path, content in zip(profile.files, contents, strict=True):
            earlier = path.read_bytes() if path.is_file() else None
            _write(path, content)
            undo.callback(_write, path, earlier)
        undo.pop_all()


def _write(path: Path, content: bytes | None) -> None:
    if content is None:
        path.unlink()
        return
    with replacing(path) as (draft,):
        draft.write_bytes(content)


def uninstall(profile: Profile) -> list[Path]:
    """The files that were removed."""
    present = [path for path in profile.files if path.exists()]
    for path in present:
        try:
            path.unlink()
        except OSError as error:
            raise InputError(Installing.NOT_REMOVED(path=path, cause=error.strerror)) from None
    with contextlib.suppress(OSError):  # it holds something of the user's
        profile.configuration.parent.rmdir()
    return present
