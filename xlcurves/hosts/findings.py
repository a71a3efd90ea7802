"""What `xlcurves doctor` reports."""

import subprocess
from collections.abc import Sequence
from typing import NamedTuple

from xlcurves.messages import Message, Text
from xlcurves.messages.hosts.common import Doctor

_PATIENCE = 120  # seconds; a first start is slow while a virus scanner reads every library


class Finding(NamedTuple):
    fact: Text
    remedy: Text = ""  # empty if all is well

    def line(self) -> Message:
        return (Doctor.PROBLEM_LINE if self.remedy else Doctor.SOUND_LINE)(fact=self.fact, remedy=self.remedy)


def finding_of(sound: bool, good: Text, bad: Text, remedy: Text) -> Finding:
    return Finding(good) if sound else Finding(bad, remedy)


def failure_of(command: Sequence[str]) -> Text:
    """The last line that a command wrote as it failed; empty if it ran well."""
    try:
        finished = subprocess.run(
            command, input="", capture_output=True, text=True, errors="replace", timeout=_PATIENCE
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        return str(error)
    last_words = finished.stderr.strip().rpartition("\n")[2]
    return (last_words or Doctor.EXIT_CODE(code=finished.returncode)) if finished.returncode else ""
