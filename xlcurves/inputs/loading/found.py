"""A kind of table as it was found on a sheet: raw cells by column, before any is read."""

import functools
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from xlcurves.arrays import Bools, Ints, Objects
from xlcurves.errors import InputError, suggestion
from xlcurves.inputs.loading.fields import Faults
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.schema.columns import IGNORED, TableKind
from xlcurves.inputs.schema.curve_layout import curve_merit, find_curves
from xlcurves.inputs.schema.headings import headed_columns
from xlcurves.inputs.schema.layout import Block, Layout, lay_out
from xlcurves.inputs.schema.side_by_side import unstacked
from xlcurves.inputs.schema.vocabulary import CLIENT_COLUMNS, YIELDS
from xlcurves.inputs.sheets.sheet import Sheet, SheetPage
from xlcurves.inputs.values.notes import Doubt, Note
from xlcurves.inputs.values.raw import (
    TOO_MANY_FIELDS,
    UNSAVED_FORMULA,
    Raw,
    is_blank,
    is_error,
    is_missing,
    objects,
    quoted,
    text_of,
)
from xlcurves.messages import Message, Text, joined, listed
from xlcurves.messages.bonds import Payments
from xlcurves.messages.message import Lists
from xlcurves.messages.tables import Loading
from xlcurves.messages.values import Values
from xlcurves.names.words import fold, words_of

SEE_INSPECT = Loading.SEE_INSPECT()


class Found:
    """A table's raw cells by column, with the words that point a user to any of them."""

    def __init__(self, sheet: Sheet, kind: TableKind, settings: ReadingSettings) -> None:
        self.name, self.kind, self.settings = sheet.name, kind, settings
        self.notes = [Note(kind.name, str(remark)) for remark in sheet.remarks]  # as an audit pack keeps them
        self.blocks: list[Block] = []
        self.totals: list[Block] = []  # each of one row
        self._raw: dict[str, Raw] = {}
        layouts = dict(pair for page in sheet.pages for pair in self._laid_out(page))
        for page, layout in layouts.items():
            self._take(page, layout, alone=len(layouts) == 1)
        self.rows: Ints = np.concatenate([np.zeros(0, dtype=np.int64), *(block.rows for block in self.blocks)])
        self.block: Ints = np.repeat(np.arange(len(self.blocks)), [len(block.rows) for block in self.blocks])
        self.columns = frozenset(name for block in self.blocks for name in block.header.places)
        self._note_headers()
        self._read_headings()

    def __len__(self) -> int:
        return len(self.rows)

    def _laid_out(self, page: SheetPage) -> list[tuple[SheetPage, Layout]]:
        named = self.settings.named_headers
        layout = lay_out(page, self.kind, named)
        if (
            layout.nearest
            and self.kind.lacks(layout.nearest.places) == [("isin",)]
            and (parts := unstacked(page, layout.nearest))
        ):
            self.note(Loading.SIDE_BY_SIDE(table=page.name, count=len(parts)))
            return [(part, lay_out(part, self.kind, named)) for part in parts]
        return [(page, layout)]

    def _take(self, page: SheetPage, layout: Layout, *, alone: bool) -> None:
        if layout.nearest is None or self.kind.lacks(layout.nearest.places):
            if page.height > 1 or (alone and not all(map(is_blank, page.top))):
                raise self._missing_column(page, layout)
            self.note(Loading.SHEET_HAS_NO_ROWS(table=page.name))
            return
        self.blocks += layout.blocks
        self.totals += [Block(page, header, np.array([row]), ()) for header, row in layout.totals]
        if layout.passed_over:
            self.note(
                Loading.ROWS_PASSED_OVER(
                    table=page.name,
                    count=len(layout.passed_over),
                    kind=self.kind.name,
                    names=listed(_spans(layout.passed_over), 12),
                )
            )

    def _missing_column(self, page: SheetPage, layout: Layout) -> InputError:
        header = layout.nearest
        first, *others = self.kind.lacks(header.places if header else {})[0]
        cells = header.cells if header else next((row for row in _top(page) if not all(map(is_blank, row))), ())
        headers = [text_of(cell)[:40] for cell in cells if not is_blank(cell)]
        for name in (first, *others):
            if (named := self.settings.named_headers.get(name)) and fold(named) != IGNORED:
                return no_such_header(page.name, name, named, headers)
        if self.kind is YIELDS and (curves := find_curves(page, {})) and not curves.points:
            return InputError(Payments.ONLY_HEADERS(table=page.name))
        if self.kind.needs[0] == ("isin",) and "isin" not in (header.places if header else ()):
            if curve_merit(page, {}):
                return InputError(
                    Loading.CURVE_FOR_BONDS(table=page.name, kind=self.kind.name, see_inspect=SEE_INSPECT)
                )
            if header is None and headers:
                return InputError(
                    Loading.NO_KNOWN_HEADER(
                        table=page.name, kind=self.kind.name, headers=listed(headers, 15), see_inspect=SEE_INSPECT
                    )
                )
        others = others[:2] if len(others) < 5 else []
        nor = Loading.NOR_OTHERS(others=listed(others, either=True)) if others else ""
        settings = listed((f"column.{name}" for name in (first, *others)), either=True)
        return InputError(
            Loading.NO_SUCH_COLUMN(
                table=page.name,
                column=first,
                nor=nor,
                see_inspect=SEE_INSPECT,
                headers=listed(headers, 15) or Values.BLANK(),
                settings=settings,
            )
        )

    def _read_headings(self) -> None:
        absent = {column.name for column in self.kind.columns} - self.columns - self.settings.named_headers.keys()
        if self.columns.isdisjoint(column.name for column in CLIENT_COLUMNS):
            absent.discard("classification")  # only a client's listing is known to be laid out so
        for name, values in headed_columns(self.blocks).items():
            if name in absent:
                self.supply(name, self.by_block(values))
                self.note(Loading.COLUMN_FROM_HEADINGS(name=name, names=listed(filter(None, values), 10)))

    def _note_headers(self) -> None:
        read = {
            text_of(block.header.cells[at]): name
            for block in self.blocks
            for name, places in block.header.places.items()
            for at in places
        }
        if guessed := [
            Loading.READ_AS(header=header, name=name)
            for header, name in read.items()
            if words_of(header) != words_of(name)
        ]:
            self.note(Loading.HEADERS_READ(guessed=listed(guessed, 40)))
        if unread := [f"'{header}'" for header in self.headers if header not in read]:
            self.note(Loading.COLUMNS_NOT_READ(unread=listed(unread, 40)))

    @property
    def headers(self) -> list[str]:
        every = (text_of(cell) for block in self.blocks for cell in block.header.cells)
        return [header for header in dict.fromkeys(every) if header]

    def note(self, message: Text) -> None:
        self.notes.append(Note(self.kind.name, message))

    def doubt(self, message: Text) -> None:
        self.notes.append(Doubt(self.kind.name, message))

    def guess(self, message: Text) -> None:
        """A reading that the table suggests and doesn't settle. With no way to warn of it, it is refused."""
        if not self.settings.takes_settings:
            raise InputError(Loading.NO_GUESSING(cause=message))
        self.doubt(message)

    def supply(self, name: str, cells: Objects) -> None:
        """Give a column the cells that other columns imply. It must not have been read yet."""
        self._raw[name] = cells
        self.columns |= {name}

    def header(self, name: str, at: int | None = None) -> str:
        """A column's header as the user wrote it."""
        blocks = self.blocks if at is None else [self.blocks[self.block[at]]]
        headers = (block.header for block in blocks if name in block.header.places)
        return next((text_of(header.cells[header.places[name][0]]) for header in headers), name)

    def by_block(self, values: Iterable[object]) -> Objects:
        """Each block's value, once for each of its rows."""
        return np.fromiter(values, dtype=object, count=len(self.blocks))[self.block]

    def place(self, at: int) -> Message:
        return Loading.ROW_OF_SHEET(sheet=self.blocks[self.block[at]].page.name, row=self.rows[at])

    def places(self, rows: Ints, most: int = 5) -> Text:
        """These rows in words. Those that are only counted are never worded."""
        named = [self.place(at) for at in rows[:most]]
        if len(rows) <= most:
            return listed(named, most)
        return Lists.LIST_CUT_SHORT(first=joined(named, ", "), count=len(rows) - most)

    def cite(self, name: str, at: int) -> Message:
        """The opening of a message about one cell: "Trades row 8: Price is 'abc'"."""
        cell, place, header = self.raw(name)[at], self.place(at), self.header(name, at)
        if isinstance(cell, str) and cell == UNSAVED_FORMULA:
            return Loading.CELL_NOT_SAVED(place=place, header=header)
        if is_error(cell):
            return Loading.CELL_IS_ERROR(place=place, header=header, cell=quoted(cell))
        return Loading.CELL_IS(place=place, header=header, cell=quoted(cell))

    def fault(self, name: str, at: int, cause: Text) -> Message:
        return Loading.IN_CELL(cited=self.cite(name, at), cause=cause)

    def faults(self, name: str, rows: Bools, cause: Text) -> Faults:
        return {at: self.fault(name, at, cause) for at in np.flatnonzero(rows).tolist()}

    def raw(self, name: str) -> Raw:
        if name not in self._raw:
            parts = [self._readable(block, name) for block in self.blocks] or [np.zeros(0, dtype=object)]
            if len({part.dtype for part in parts}) > 1:
                parts = [pd.Series(part, dtype=part.dtype).to_numpy(dtype=object) for part in parts]
            self._raw[name] = np.concatenate(parts) if len(parts) > 1 else parts[0]
        return self._raw[name]

    def _readable(self, block: Block, name: str) -> Raw:
        cells, remark = block.page.dialect.readable(self._raw_of(block, name), name)
        if remark:
            self.note(remark)
        return cells

    def _raw_of(self, block: Block, name: str) -> Raw:
        places = block.header.places.get(name, [])
        columns = [block.page.cells(at, block.rows) for at in places]
        if len(columns) > 1:
            texts = {tuple(map(text_of, column)): column for column in columns}
            columns = [column for text, column in texts.items() if any(text)]
        if len(columns) > 1 and self.kind[name].parts:
            self.note(
                Loading.COLUMNS_READ_TOGETHER(names=listed(quoted(block.header.cells[at]) for at in places), name=name)
            )
            return objects([_joined(cells) for cells in zip(*columns, strict=True)])
        if len(columns) > 1:
            headers = Loading.BOTH_HEADERS(
                first=quoted(block.header.cells[places[0]]),
                others=listed(quoted(block.header.cells[at]) for at in places[1:]),
            )
            raise InputError(
                Loading.TWO_HEADERS_FOR_COLUMN(
                    table=block.page.name, last_row=block.header.last_row, headers=headers, name=name
                )
            )
        return columns[0] if columns else np.full(len(block.rows), None)

    @functools.cached_property
    def slid(self) -> Faults:
        """The rows of a text file whose cells are in the wrong columns."""
        marked = [np.zeros(len(block.rows), dtype=bool) for block in self.blocks]
        for block, rows in zip(self.blocks, marked, strict=True):
            for at, header in enumerate(block.header.cells):
                if is_blank(header):
                    rows |= pd.Index(block.page.cells(at, block.rows), dtype=object).isin([TOO_MANY_FIELDS])
        cause = Loading.ROW_HAS_EXTRA_FIELDS()
        places = np.flatnonzero(np.concatenate(marked)).tolist() if marked else []
        return {at: Loading.OF_ROW(place=self.place(at), cause=cause) for at in places}


def cell_of(fault: Text) -> str:
    """The cell, in quotation marks, that one of a column's faults is about."""
    cited = fault.values.get("cited") if isinstance(fault, Message) else None
    return str(cited.values.get("cell", "")) if cited else ""


def no_such_header(table: str, name: str, named: str, headers: Iterable[str]) -> InputError:
    return InputError(Loading.NO_SUCH_HEADER(name=name, named=named, table=table, hint=suggestion(named, headers)))


def _joined(cells: Sequence[object]) -> object:
    errors = [cell for cell in cells if is_error(cell)]
    return errors[0] if errors else " / ".join(text_of(cell) for cell in cells if not is_missing(cell))


def _top(page: SheetPage) -> Iterable[list[object]]:
    return (list(page.row(number)) for number in range(1, min(page.height, 40) + 1))


def _spans(rows: list[int]) -> list[Text]:
    runs = np.split(rows, np.flatnonzero(np.diff(rows) > 1) + 1)
    return [Loading.ROW_SPAN(first=run[0], last=run[-1]) if len(run) > 1 else str(run[0]) for run in runs]
