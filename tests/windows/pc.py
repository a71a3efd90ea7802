"""The Windows PC of .ci/windows, driven from Linux."""

import contextlib
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[2]
SCRIPT = ROOT / ".ci" / "windows"
USER = "C:\\users\\José Muñoz"
HOME = f"{USER}\\AppData\\Local\\xlcurves"
ADD_IN = f"{USER}\\AppData\\Roaming\\Microsoft\\Excel\\XLSTART\\xlcurves.xlam"
TESTING_PYTHON = "C:\\Testing\\python.exe"


class Done(NamedTuple):
    code: int
    said: str


class Pc:
    def __init__(self):
        self.drive = Path(subprocess.check_output([SCRIPT, "drive"], text=True).strip())
        self.spare_python = self.drive.parents[2] / "python"

    def path(self, place):
        """Where a Windows path lies on this machine. One with no drive is in C:\\work."""
        place = place.removeprefix("C:\\") if place.startswith("C:") else f"work\\{place}"
        return self.drive.joinpath(*place.split("\\"))

    def run(self, *command, python_on_path=False):
        """The new line answers "Press any key". What it says comes through a pipe, in the PC's legacy code page."""
        prefix = ["env", "WINEPATH=C:\\Python"] if python_on_path else []
        done = subprocess.run(
            [*prefix, SCRIPT, "run", *command],
            input=b"\n",
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            timeout=900,
        )
        return Done(done.returncode, done.stdout.decode("cp1252", "replace").replace("\r\n", "\n"))

    def xlcurves(self, *words):
        return self.run(f"{HOME}\\xlcurves.cmd", *words)

    def on_a_console(self, *command):
        """All that it shows there. Wine makes a terminal into a Windows console."""
        import pty  # which Windows lacks, where this file is only collected

        screen, terminal = pty.openpty()
        with subprocess.Popen(
            [SCRIPT, "run", *command], stdin=terminal, stdout=terminal, stderr=terminal, start_new_session=True
        ):
            os.close(terminal)
            shown = b""
            with contextlib.suppress(OSError):  # the terminal has closed
                while more := os.read(screen, 4096):
                    shown += more
        os.close(screen)
        return re.sub(r"\x1b\[[?\d;]*\w", " ", shown.decode())

    @contextlib.contextmanager
    def holding_open(self, place):
        """As Excel holds a file, until the block ends."""
        code = "import sys; file = open(sys.argv[1]); print(flush=True); sys.stdin.read()"
        command = [SCRIPT, "run", TESTING_PYTHON, "-c", code, place]
        with subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
        ) as holder:
            assert not holder.stdout.readline().strip()
            yield
        subprocess.run([SCRIPT, "stop"])  # Wine's server would keep this command's mounts for the next

    def extract_bundle(self, folder, *options):
        archive = self.path("bundle.zip")
        subprocess.run([sys.executable, ROOT / "installer" / "bundle.py", archive, *options], check=True)
        shutil.unpack_archive(archive, self.path(folder))
        return f"C:\\work\\{folder}\\xlcurves"

    def our_files(self):
        return sorted(path.name for path in self.path(USER).rglob("*") if "xlcurves" in path.name.lower())

    def clear(self):
        subprocess.run([SCRIPT, "stop"])
        for place in (
            "C:\\work",
            "C:\\Python",
            HOME,
            f"{USER}\\.xlcurves",
            f"{USER}\\AppData\\Local\\Temp",
            ADD_IN.rpartition("\\")[0],
        ):
            shutil.rmtree(self.path(place), ignore_errors=True)
        for place in ("C:\\work", f"{USER}\\AppData\\Local\\Temp"):
            self.path(place).mkdir()
