"""The tables of a book, read once. The book of any day up to theirs follows from them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from xlcurves.book.book import Book
from xlcurves.book.ratings import Ratings, grades_of
from xlcurves.errors import InputError
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.loading.table import Table
from xlcurves.inputs.readers.bonds.tables import Inputs
from xlcurves.inputs.readers.book.dealt import Dealt
from xlcurves.inputs.readers.book.holdings import book_of
from xlcurves.inputs.schema.columns import TableKind
from xlcurves.inputs.schema.vocabulary import DEALS, HOLDINGS
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.notes import Note
from xlcurves.messages.book.deals import Dealing


@dataclass(frozen=True)
class BookTables:
    date: np.datetime64
    opening: np.datetime64 | None
    inputs: Inputs
    indexes: Sheet | None
    dealt: Dealt | None
    ratings: Ratings = field(default_factory=Ratings)

    @classmethod
    def read(
        cls,
        sheets: Mapping[str, Sheet],
        settings: ReadingSettings,
        date: np.datetime64,
        opening: np.datetime64 | None = None,
        cost_method: str = "fifo",
    ) -> "BookTables":
        """Read the holdings and the deals, with any events, bonds, and terms among the trades."""
        events, bonds, dealt = sheets.get("events"), sheets.get("bonds"), None
        if deals := table_of(sheets.get("deals"), DEALS, settings):
            dealt = Dealt.read(table_of(sheets.get("holdings"), HOLDINGS, settings), deals, date, cost_method)
            inputs = Inputs.of(dealt.table, events, bonds)
        elif "holdings" in sheets:
            inputs = Inputs.read(sheets["holdings"], HOLDINGS, events, bonds, settings)
        else:
            raise InputError(Dealing.NO_HOLDINGS_OR_DEALS())
        inputs = inputs.with_terms_from(sheets.get("trades")).with_terms_from(sheets.get("quotes"))
        inputs = inputs.with_conventions_from(sheets.get("trades")).with_more((dealt.shared_terms,) if dealt else ())
        return cls(date, opening, inputs, sheets.get("indexes"), dealt)

    def with_terms(self, tables: tuple[Table, ...]) -> "BookTables":
        """Fill any blanks from some other tables."""
        return replace(self, inputs=self.inputs.with_more(tables))

    def as_typed(self, day: np.datetime64) -> tuple[Book, tuple[Note, ...]]:
        """Give the book of a day before its dated ratings are put in, and what was assumed in reading it."""
        book, notes = book_of(self.inputs, self.indexes, day, self.opening, self.date, self.dealt)
        if not self.dealt:
            return book, notes
        sources = (table for table in (self.dealt.holdings, self.dealt.deals) if table)
        own = (
            note if note.table != "holdings" or self.dealt.holdings else note._replace(table="deals") for note in notes
        )
        return book, tuple(dict.fromkeys([*(note for table in sources for note in table.notes), *own]))

    def rated(self, book: Book) -> Book:
        """Give a book the ratings and the recoveries of its day, and each lot's past."""
        ratings, day, bought, typed = self.ratings, book.date, book.lots.trade_date, self.inputs.table["rating"]
        names = ratings.rated(book.names, typed.known, bought, day, self.date)
        recovery = ratings.recovery(names.key, book.judgements.recovery, day, self.date)
        credit = ratings.history(names, book.names.rating_text, grades_of(typed.text), recovery, bought, day)
        return replace(book, names=names, judgements=replace(book.judgements, recovery=recovery), credit=credit)

    def on(self, day: np.datetime64) -> Book:
        return self.rated(self.as_typed(day)[0])

    @property
    def known_bonds(self) -> list[str]:
        return sorted({name for table in self.inputs.others for name in table["isin"].labels[1:]})


def table_of(sheet: Sheet | None, kind: TableKind, settings: ReadingSettings) -> Table | None:
    """Read a table that may be left out, or have only its headers."""
    table = Table(sheet, kind, settings) if sheet and not sheet.is_empty else None
    return table if table is not None and len(table) else None
