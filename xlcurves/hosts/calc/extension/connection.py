"""Starts the engine process, asks it for answers, and starts it again if it dies."""

from __future__ import annotations

import contextlib
import json
import os
import subprocess
import threading
import time
from typing import Any, NamedTuple

REST_AFTER_FAILURE = 10  # seconds; so that a thousand cells don't each wait for an engine that can't start


class Kept(NamedTuple):
    """A large range, which the engine remembers by its key."""

    key: int
    rows: list[list[Any]]


class EngineError(Exception):
    """Its argument names one of the problems in setup.json."""


def _request(function: str, arguments: list[Any], date_system: int, with_rows: bool) -> bytes:
    def sent(argument: Any) -> Any:
        if not isinstance(argument, Kept):
            return argument
        return argument._asdict() if with_rows else {"key": argument.key}

    request = {"function": function, "arguments": list(map(sent, arguments)), "date_system": date_system}
    return json.dumps(request).encode("ascii") + b"\n"


class Connection:
    def __init__(self, command: list[str]) -> None:
        self._command = command
        self._process: subprocess.Popen[bytes] | None = None
        self._lock = threading.Lock()
        self._resting_until = 0.0

    def call(self, function: str, arguments: list[Any], date_system: int) -> list[list[Any]]:
        with self._lock:
            if time.monotonic() >= self._resting_until:
                for _attempt in range(2):
                    try:
                        rows = self._exchange(_request(function, arguments, date_system, with_rows=False))
                        return rows or self._exchange(_request(function, arguments, date_system, with_rows=True))
                    except (OSError, ValueError):
                        self.close()
                self._resting_until = time.monotonic() + REST_AFTER_FAILURE
        raise EngineError("no_python")

    def _exchange(self, request: bytes) -> list[list[Any]]:
        if self._process is None:
            self._process = self._start()
        assert self._process.stdin and self._process.stdout
        self._process.stdin.write(request)
        self._process.stdin.flush()
        return json.loads(self._process.stdout.readline()) or []

    def _start(self) -> subprocess.Popen[bytes]:
        # LibreOffice points this at its own libraries, which are not the engine's.
        environment = {name: value for name, value in os.environ.items() if name != "LD_LIBRARY_PATH"}
        return subprocess.Popen(
            self._command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=environment,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )

    def close(self) -> None:
        process, self._process = self._process, None
        if process is not None:
            with contextlib.suppress(OSError), process:  # leaving it closes the pipes, and waits
                process.kill()
