"""The client's own figures and totals, in a table of holdings. None of them can stop a valuation."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from xlcurves.arrays import Bools, Ints
from xlcurves.audit.client.listing import FACES, FIGURES, MONEY, Listed, Listing, Total
from xlcurves.errors import InputError
from xlcurves.inputs.loading.fields import Field
from xlcurves.inputs.loading.table import Table
from xlcurves.inputs.readers.book.holdings import level_named
from xlcurves.inputs.readers.book.tables import BookTables
from xlcurves.inputs.schema.layout import Block
from xlcurves.inputs.values.classes import class_named_in
from xlcurves.inputs.values.notes import Doubt, Note
from xlcurves.inputs.values.numbers import reading
from xlcurves.inputs.values.raw import distinct, is_blank, is_missing, quoted, text_of
from xlcurves.messages import Text, listed
from xlcurves.messages.book.client import ClientNotes
from xlcurves.messages.tables import Loading
from xlcurves.names.currencies import currency_named_in
from xlcurves.names.keys import currency_key
from xlcurves.names.words import words_of
from xlcurves.remarks import as_remarks

# A client's file has these under headers that are otherwise the user's own judgement.
_JUDGEMENTS = {"level": "book_level", "loss_allowance": "book_allowance", "stage": "book_allowance"}


def read_listing(tables: BookTables, reporting: str) -> tuple[Listing | None, list[Note]]:
    """Read the client's figures, if the holdings have any."""
    table = tables.dealt.holdings if tables.dealt else tables.inputs.table
    if table is None or table.columns.isdisjoint((*FIGURES, "book_price")):
        return None, []
    source = tables.dealt.parts.purchase if tables.dealt else np.arange(len(table))
    noted, unread, columns = len(table.notes), list[Text](), dict[str, Listed]()
    _choose_among_headers(table, reporting)
    for name in filter(table.columns.__contains__, (*FIGURES, "book_price", *FACES)):
        try:
            columns[name] = _column(table, name, name)
        except InputError as error:
            unread.append(ClientNotes.COLUMN_NOT_TESTED(header=table.header(name), why=error.message))
    columns = {name: own for name, own in columns.items() if not np.isnan(own.values).all() or own.unread.any()}
    listing = Listing(
        len(table), np.where(source < len(table), source, -1), np.zeros(len(table), bool), columns, (), unread
    )
    if not listing.is_in_money:
        return listing if "book_price" in columns else None, []

    by_client = frozenset(
        name for name in _judged_by_client(table) if name == "stage" or _JUDGEMENTS[name] not in columns
    )
    for name in sorted(by_client):
        table.note(ClientNotes.TAKEN_AS_THE_CLIENTS(header=table.header(name), name=name))
        if name != "stage":
            columns[_JUDGEMENTS[name]] = _column(table, name, _JUDGEMENTS[name])
    is_total = _unlabelled_totals(table)
    places = {name: next((own for own in by_client - {"stage"} if _JUDGEMENTS[own] == name), name) for name in columns}
    totals = sorted(_totals(table, is_total, places, unread), key=lambda total: (total.rows_above, total.row))
    notes = table.notes[noted:] + [
        Doubt("holdings", ClientNotes.TAKEN_AS_YOURS(header=table.header(name)))
        for name in ("spread", "recovery")
        if not table.header(name).startswith(name) and table.if_readable(name).known.any()
    ]
    notes += _of_headers(table)
    return replace(listing, is_total=is_total, totals=totals, judged_by_client=by_client), notes


def _of_headers(table: Table) -> Iterator[Note]:
    """Say what the auditor must name before the listing is read in full."""
    headers = [block.header for block in table.blocks]
    read = {text_of(header.cells[at]) for header in headers for places in header.places.values() for at in places}
    if unread := [quoted(header) for header in table.headers if header not in read]:
        yield Note("holdings", ClientNotes.READ_NONE_OF(names=listed(unread, 8)))
    if all(header.places["isin"] == header.places.get("coupon") for header in headers):
        yield Doubt("holdings", ClientNotes.READ_WITHOUT_IDS())
    if "classification" not in table.columns:
        yield Note("holdings", ClientNotes.READ_WITHOUT_CLASSES())


def _judged_by_client(table: Table) -> Iterator[str]:
    return (name for name in _JUDGEMENTS if table.header(name) != name and table.if_readable(name).filled.any())


def _choose_among_headers(table: Table, reporting: str) -> None:
    """Leave out a share of the portfolio. Of two values, the one that names the reporting currency is in that."""
    for header in {id(block.header): block.header for block in table.blocks}.values():
        places, cells = header.places, [text_of(cell) for cell in header.cells]
        for name in set(MONEY) & places.keys() - table.settings.named_headers.keys():
            places[name] = [at for at in places[name] if "%" not in cells[at]]
        values = [at for at, cell in enumerate(cells) if (table.kind.recognise(cell) or ("",))[0] == "book_value"]
        converted = [
            at for at in values if currency_key(currency_named_in(cells[at]) or "?") == currency_key(reporting)
        ]
        others = [at for at in places.get("book_value", []) if at not in converted]
        if len(converted) == 1 and others and "book_reporting_value" not in places:
            places["book_value"], places["book_reporting_value"] = others, converted
        for name in [name for name, own in places.items() if not own]:
            del places[name]
    found = {name for block in table.blocks for name in block.header.places}
    table.columns = (table.columns - set(MONEY)) | (found & set(MONEY))


def _column(table: Table, name: str, meaning: str) -> Listed:
    for block in table.blocks if table.kind[name].parts else ():
        if len(places := block.header.places.get(name, ())) > 1:
            names = listed((quoted(block.header.cells[at]) for at in places), either=True)
            raise InputError(ClientNotes.WHICH_OF_THESE(names=names, name=name))
    own = table[name]
    if meaning == "book_level":
        levels = own.map(lambda text: level_named(re.sub(r"[.,]0+$", "", text)), float)
        unknown = Loading.CELL_NOT_ALLOWED(expected=ClientNotes.A_LEVEL())
        own = Field(levels, own.faults | table.faults(name, own.known & np.isnan(levels), unknown))
    codes, cells = distinct(table.raw(name))
    is_placeholder = np.array([isinstance(cell, str) and is_missing(cell) and not is_blank(cell) for cell in cells])[
        codes
    ]
    faults = own.faults | {at: table.cite(name, at) for at in np.flatnonzero(is_placeholder).tolist()}
    header = table.header(name)
    return Listed(header, header == meaning, own.values, as_remarks(faults, len(table)), is_placeholder)


def _unlabelled_totals(table: Table) -> Bools:
    """Find the rows that name no bond, and whose face is more than that of each of the two rows above."""
    face = table["face" if "face" in table.columns else "outstanding_face"].values
    is_bare = ~table["isin"].filled & ~table.if_readable("maturity").filled & (np.arange(len(table)) > 1)
    return np.asarray(is_bare & (face > np.roll(face, 1)) & (face > np.roll(face, 2)))


def _totals(table: Table, is_total: Bools, columns: dict[str, str], unread: list[Text]) -> Iterator[Total]:
    """`columns` has the table's own name for each of the listing's columns."""
    pages = list(dict.fromkeys(id(block.page) for block in table.blocks))
    page_of: Ints = np.array([pages.index(id(block.page)) for block in table.blocks])[table.block]
    bare = [replace(table.blocks[table.block[at]], rows=table.rows[at : at + 1]) for at in np.flatnonzero(is_total)]
    for block in (each for each in (*table.totals, *bare) if id(each.page) in pages):
        page, row = pages.index(id(block.page)), int(block.rows[0])
        place, cells = Loading.ROW_OF_SHEET(sheet=block.page.name, row=row), block.page.row(row)
        figures = {}
        for name in (*MONEY, *FACES):
            if (places := block.header.places.get(columns.get(name, ""))) and not is_missing(cell := cells[places[0]]):
                figures[name] = reading(cell)[:2]
                if np.isnan(figures[name]).all():
                    cited = Loading.CELL_IS(
                        place=place, header=text_of(block.header.cells[places[0]]), cell=quoted(cell)
                    )
                    unread.append(ClientNotes.FIGURE_NOT_READ(cell=cited))
        above = int(((page_of < page) | ((page_of == page) & (table.rows < row))).sum())
        label, currency, classification = _names(block)
        section = int(np.searchsorted(table.block, table.block[max(above - 1, 0)]))
        is_grand = not {"grand", "gran", "general", "geral"}.isdisjoint(words_of(label)) and not (
            currency or classification
        )
        yield Total(label, place, row, above, section, is_grand, currency, classification, figures)


def _names(total: Block) -> tuple[str, str, str]:
    """Give a total's label, and any currency and class that its row names."""
    cells = total.page.row(int(total.rows[0]))
    texts = [text_of(cell) for cell in cells if isinstance(cell, str) and np.isnan(reading(cell)[:2]).all()]
    texts = [text for text in texts if not is_missing(text)]
    classification = next(filter(None, map(class_named_in, texts)), "")
    return texts[0] if texts else "Total", currency_named_in(" ".join(texts)) or "", classification
