"""Standard output may be a legacy console, a closed pipe or a full disk. None of them ends in a traceback."""

import contextlib
import errno
import io
import os
import sys

from xlcurves.messages import Message
from xlcurves.messages.hosts.terminal import Terminal


def escape_unknown_letters() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def explain(error: OSError) -> Message:
    from xlcurves.xlsx.saving import cause_of

    try:
        sys.stdout.flush()
    except OSError:
        # Python would try again as it ends, and complain of it.
        with contextlib.suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    # Windows calls a closed pipe an invalid argument.
    if error.errno in (errno.EPIPE, errno.EINVAL) and error.filename is None:
        return Terminal.OUTPUT_CLOSED()
    return Terminal.SYSTEM_FAILURE(cause=cause_of(error))
