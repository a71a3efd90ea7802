"""A column of the client's, read as most of its own rows bear out. Each such reading leaves a note."""

from collections.abc import Mapping

import numpy as np

from xlcurves.arrays import Bools, Floats
from xlcurves.audit.client.lines import Lines
from xlcurves.audit.client.listing import Listing
from xlcurves.messages import Catalogue, Text
from xlcurves.messages.book.client import ClientNotes
from xlcurves.names.words import phrase

ENOUGH = 3  # rows that agree, to show a rule and not a slip


class Reader:
    def __init__(self, listing: Listing, lines: Lines) -> None:
        self.listing, self.lines = listing, lines
        self.notes, self.untested = list[Text](), list[Text]()

    def written(self, name: str) -> Floats:
        return self.listing.of(name, len(self.lines))

    def header(self, name: str) -> str:
        return self.listing.columns[name].header if name in self.listing.columns else ""

    def has_our_name(self, name: str) -> bool:
        return name not in self.listing.columns or self.listing.columns[name].has_our_name

    def says(self, name: str, words: str) -> bool:
        """Whether a column's header has any of these words."""
        return not set(phrase(self.header(name)).split()).isdisjoint(words.split())

    def is_usual(self, name: str, holds: Bools, among: Bools) -> bool:
        """Whether something is so in most of the rows that can show it."""
        votes, rows = (int((each & among & self.lines.is_held).sum()) for each in (holds, among))
        return 2 * votes > rows and (votes >= ENOUGH or not self.has_our_name(name))

    def note(self, reading: Catalogue, name: str) -> None:
        self.notes.append(reading(header=self.header(name)))

    def choose(
        self, name: str, plain: Floats, expected: Floats, others: Mapping[Catalogue, Floats], within: float = 0.25
    ) -> Floats:
        """Take the reading that is most often nearest, if it usually leaves under this share of the difference."""
        misses = np.abs(np.array(list(others.values())) - expected)
        best = int((misses == np.fmin.reduce(misses)).sum(axis=1).argmax())
        (reading, other), miss = list(others.items())[best], np.abs(plain - expected)
        tells = (np.abs(other - plain) > 1e-6 * np.abs(expected)) & ~np.isnan(miss)
        if not self.is_usual(name, misses[best] < within * miss, tells):
            return plain
        self.note(reading, name)
        return other

    def unless_unlike(self, name: str, theirs: Floats, ours: Floats, why: Text) -> Floats:
        """Leave out a column that is far from ours in most rows: that is one question, and not one for each row."""
        tells = self.lines.is_held & (np.abs(theirs) > 0) & (np.abs(ours) > 0)
        far = int((tells & (np.abs(theirs - ours) > 0.4 * np.abs(ours))).sum())
        if far < ENOUGH or 3 * far <= 2 * tells.sum():
            return theirs
        self.untested.append(ClientNotes.COLUMN_NOT_TESTED(header=self.header(name), why=why))
        return theirs * np.nan
