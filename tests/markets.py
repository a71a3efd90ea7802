"""Short ways for tests to read and price small made-up tables."""

import csv
import io

import openpyxl

from xlcurves.inputs.loading.settings import ReadingSettings, written_settings
from xlcurves.inputs.loading.sources import as_sheet
from xlcurves.inputs.readers.market import read_market
from xlcurves.jobs.result import in_words
from xlcurves.jobs.trades.yields import price_trades
from xlcurves.settings import Settings


def rows(text):
    """Text cells, from lines with | between their cells."""
    lines = "\n".join(line.strip() for line in text.strip().splitlines())
    return [[cell.strip() for cell in row] for row in csv.reader(io.StringIO(lines), delimiter="|")]


def sheet(source, name):
    is_typed_here = isinstance(source, str) and "|" in source
    return None if source is None else as_sheet(rows(source) if is_typed_here else source, name)


def reading(**settings):
    return Settings.check([ReadingSettings], written_settings(settings))[ReadingSettings]


def priced(trades, events=None, bonds=None, **settings):
    """The trades with their yields. `attrs["notes"]` is all the notes, as one text."""
    sheets = sheet(trades, "Trades"), sheet(events, "Events"), sheet(bonds, "Bonds")
    market = read_market(*sheets, reading(**settings), rated=False)
    result = price_trades(market)
    trades = in_words(result.trades)
    trades.attrs["notes"] = "\n".join(str(note.message) for note in (*market.notes, *result.notes))
    return trades


def save_xlsx(path, epoch=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    book.epoch = epoch or book.epoch
    for title, cells in sheets.items():
        page = book.create_sheet(title)
        for row in cells:
            page.append(row)
    book.save(path)
    return path


def days(column):
    return column.dt.strftime("%Y-%m-%d").fillna("").tolist()
