"""What was assumed or guessed in reading the input."""

from collections.abc import Iterable
from typing import NamedTuple

from xlcurves.messages import Text


class Note(NamedTuple):
    table: str
    message: Text


class Doubt(Note):
    """A note that the input may not be meant as it was read. The user is warned of it."""

    __slots__ = ()


def doubts_among(notes: Iterable[Note]) -> tuple[Note, ...]:
    return tuple(note for note in notes if isinstance(note, Doubt))
