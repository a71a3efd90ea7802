"""What the installer shows as it works, what it keeps in its log, and why a step failed."""

from __future__ import annotations

import contextlib
import re
import subprocess
import sys
import threading
from collections.abc import Iterator
from pathlib import Path

from speech import _

_SECONDS_A_DOT = 2
_EXTRACT_AGAIN = _("Download the zip file again, and extract all of it.")
# Windows words its errors in the PC's language, so they are known by their numbers.
_CAUSES = {
    r"Errno 28\b|WinError (112|39)\b|disk is full": _("The disk is full. Free 1 GB, and try again."),
    r"WinError (1260|4551|225)\b|Application Control": (
        _("A security policy or virus scanner won't let a program run from your own folder. Ask your IT department.")
    ),
    r"WinError 206\b|Long Path": _(
        "A file's path is too long for Windows. Ask your IT department to allow long paths."
    ),
    r"WinError (32|33)\b": _("A file is in use. Close Excel, and try again."),
    r"WinError 5\b|Errno 13\b": _(
        "Windows refused access to a file. Close Excel and retry, or ask your IT department."
    ),
    r"ProxyError|SSLError|ConnectTimeoutError|NewConnectionError|NameResolutionError": (
        _("This PC can't reach a package index. Use the offline bundle.")
    ),
}


class Stop(Exception):
    """The installation can't go on. The text is a sentence for the user."""


def damaged(what: object) -> Stop:
    return Stop(_("The bundle is damaged or incomplete: {what}. {remedy}").format(what=what, remedy=_EXTRACT_AGAIN))


def cause_in(output: str) -> str:
    """A program's own last word on its failure, unless it is one that we can put more plainly."""
    if ours := re.findall(r"(?m)^Error: (.*)", output):
        return str(ours[-1]).strip()
    for pattern, cause in _CAUSES.items():
        if re.search(pattern, output):
            return cause
    lines = [line.strip() for line in output.splitlines() if line.strip()]
    errors = [line for line in lines if re.match(r"(?i)[\w.]*error\b", line)]
    return (errors or lines or [_("It gave no reason.")])[-1]


class Journal:
    def __init__(self, path: Path, steps: int) -> None:
        self.path, self._steps, self._done = path, steps, 0

    def record(self, text: str) -> None:
        with contextlib.suppress(OSError), self.path.open("a", encoding="utf-8", errors="replace") as log:
            print(text, file=log)

    def say(self, text: str) -> None:
        print(text, flush=True)
        self.record(text)

    @contextlib.contextmanager
    def step(self, doing: str) -> Iterator[None]:
        """A numbered line, which grows by a dot every few seconds."""
        self._done += 1
        line = f"[{self._done}/{self._steps}] {doing}"
        print(line, end=" ", flush=True)
        self.record(line)
        finished = threading.Event()

        def tick() -> None:
            while not finished.wait(_SECONDS_A_DOT):
                print(".", end="", flush=True)

        threading.Thread(target=tick, daemon=True).start()
        try:
            yield
        finally:
            finished.set()
            print(flush=True)

    def attempt(self, *command: object) -> tuple[bool, str]:
        """Whether a Python ran these arguments well, and what it wrote, which goes in the log."""
        python, *arguments = map(str, command)
        words = [python, "-X", "utf8", *arguments]
        self.record(f"> {subprocess.list2cmdline(words)}")
        finished = subprocess.run(words, input=b"", stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        output = finished.stdout.decode("utf-8", "replace").replace("\r\n", "\n")
        self.record(output)
        return finished.returncode == 0, output

    def run(self, *command: object, failure: str) -> None:
        succeeded, output = self.attempt(*command)
        if not succeeded:
            raise Stop(f"{failure} {cause_in(output)}")


def never_fail_to_print() -> None:
    """A console or pipe in a legacy code page may lack some letter of a path."""
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")
