"""Headless LibreOffice Calc, for any test or benchmark.

    def test_a_price_moves_the_curve(calc):        # or bare_calc, which has no extension
        with calc.open(path) as book:              # recalculated from scratch
            book["Trades!C2"] = 95.0
            assert book["Curves!E2"] == ...

Outside pytest: `with Calc(folder) as calc`. Each Calc has a profile of its own, in that folder.
"""

import contextlib
import functools
import json
import os
import shutil
import signal
import subprocess
import sys
import threading
import uuid
from pathlib import Path

import pytest

DRIVER = Path(__file__).with_name("calc_driver.py")
WORKBOOKS = Path(__file__).resolve().parents[1] / "workbooks"
PATIENCE = 600  # seconds, after which a Calc that hangs is ended


@functools.cache
def python_with_uno():
    soffice = shutil.which("soffice")
    if soffice is None:
        return None
    program = Path(soffice).resolve().parent
    for python in (program / "python", program.parent / "Resources/python", "/usr/bin/python3", sys.executable):
        if shutil.which(python) and not subprocess.run([python, "-c", "import uno"], capture_output=True).returncode:
            return python
    return None


def require_calc():
    if python_with_uno() is None:
        stop = pytest.fail if os.environ.get("XLCURVES_REQUIRE_CALC") == "1" else pytest.skip
        stop("LibreOffice Calc with Python support (libreoffice-calc, python3-uno) is not installed")


class Calc:
    def __init__(self, folder, extension=True, engine_command=None, headless=True):
        from xlcurves.hosts.calc.build import build_extension
        from xlcurves.hosts.calc.install import install, office_environment, profile_options

        self.profile = Path(folder).resolve() / "profile"
        if extension:
            install(self.profile, build_extension(engine_command))
        pipe = f"xlcurves{uuid.uuid4().hex}"
        options = ["--norestore", "--nologo", "--nodefault", f"--accept=pipe,name={pipe};urp;"]
        self.office = subprocess.Popen(
            ["soffice", *profile_options(self.profile), *options, *["--headless"] * headless],
            env=office_environment() | {"LC_ALL": "C.UTF-8", "TMPDIR": str(self.profile.parent)},
            start_new_session=True,
        )
        self.driver = subprocess.Popen(
            [python_with_uno(), "-I", DRIVER, pipe], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )

    def ask(self, *request):
        watchdog = threading.Timer(PATIENCE, self.driver.kill)
        watchdog.start()
        try:
            print(json.dumps(request), file=self.driver.stdin, flush=True)
            answer = json.loads(self.driver.stdout.readline() or '{"error": "LibreOffice stopped answering"}')
        finally:
            watchdog.cancel()
        if "error" in answer:
            raise RuntimeError(answer["error"])
        return answer["value"]

    @contextlib.contextmanager
    def open(self, path, recalculate=True, read_only=False):
        """Without `recalculate`, cells may hold the values that were saved in the file."""
        path = Path(path).resolve()
        if path.parent == WORKBOOKS:  # Calc locks what it opens, and another test may want the same file
            path = Path(shutil.copy(path, self.profile.parent))
        book = Book(self, self.ask("open", path.as_uri(), read_only))
        try:
            if recalculate:
                book.recalculate()
            yield book
        finally:
            book.ask("close")

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        with self.driver:
            self.driver.kill()
        os.killpg(self.office.pid, signal.SIGKILL)  # its own session: the launcher, Calc and the engine
        self.office.wait()


class Book:
    """A reference is Sheet!A1:B2, a defined name, or `Sheet!` for all that is filled.

    A blank reads as "", an error as its text, a date as its serial number, and TRUE as 1.
    """

    def __init__(self, calc, number):
        self.ask = lambda method, *arguments: calc.ask(method, number, *arguments)

    def recalculate(self):
        self.ask("recalculate")

    def sheets(self):
        return self.ask("sheets")

    def rows(self, reference):
        return self.ask("rows", reference)

    def __getitem__(self, reference):
        return self.rows(reference)[0][0]

    def __setitem__(self, reference, value):
        """A value, or rows of values to paste from that cell on."""
        self.ask("write", reference, value if isinstance(value, list) else [[value]])

    def clear(self, reference):
        self.ask("clear", reference)

    def formula(self, reference):
        return self.ask("formula", reference)

    def command(self, reference, name, **options):
        """Select cells and use one of Calc's menu commands, such as Undo or DeleteRows."""
        self.ask("command", reference, name, options)

    def type(self, reference, text):
        """Enter text as a user would."""
        self.command(reference, "EnterString", StringName=text)

    def close_month(self):
        """Press that button. Gives what it says."""
        return self.ask("close_month")

    def save_pack(self, path):
        """Press Save audit pack, and choose that file. Gives what it says."""
        return self.ask("save_pack", str(Path(path).resolve()))

    def save(self, path):
        """Save, or Save As, in .xlsx or .ods."""
        self.ask("save", Path(path).resolve().as_uri(), False)

    def export(self, path):
        """Save a Copy, or export to .pdf."""
        self.ask("save", Path(path).resolve().as_uri(), True)


@pytest.fixture(scope="session")
def calc(tmp_path_factory):
    require_calc()
    with Calc(tmp_path_factory.mktemp("calc")) as running:
        yield running


@pytest.fixture(scope="session")
def bare_calc(tmp_path_factory):
    require_calc()
    with Calc(tmp_path_factory.mktemp("bare_calc"), extension=False) as running:
        yield running
