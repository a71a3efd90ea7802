"""How a table of quotes is read: a vendor's prices, dealers' bids and asks, or a price vector of our own."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import PurePath

import numpy as np
import pandas as pd

from xlcurves.arrays import Bools, Floats, Objects, first_known, mapped
from xlcurves.errors import InputError
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.loading.sources import as_sheet
from xlcurves.inputs.loading.table import Table
from xlcurves.inputs.readers.bonds.tables import for_other_tables
from xlcurves.inputs.readers.outputs import read_output
from xlcurves.inputs.readers.quotes import says_clean
from xlcurves.inputs.readers.trade_dates import trade_dates
from xlcurves.inputs.schema.columns import Column, TableKind
from xlcurves.inputs.schema.layout import columns_on
from xlcurves.inputs.schema.vocabulary import QUOTES
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.notes import Doubt, Note
from xlcurves.messages import code_of, listed
from xlcurves.messages.trades import Trading
from xlcurves.messages.valuation import Valuations
from xlcurves.names.keys import id_key

_OUR_SOURCE, _UNNAMED_SOURCE = "xlcurves", "quotes"
_MARKS_OF_A_VECTOR = ("estimate_price", "change_bp")
_VECTOR = TableKind("quotes", tuple(Column(name, "number") for name in _MARKS_OF_A_VECTOR), (_MARKS_OF_A_VECTOR,))
_AS_WE_WRITE = ("price_per", "yield_compounding", "settlement_days")  # these beat any bond's convention
_LONGEST_DURATION = 10  # years, to turn a bid and an ask into yields
_OTHER_UNIT = 5  # times another source's figures for the same bonds


def is_our_vector(sheet: Sheet) -> bool:
    return not sheet.is_empty and len(columns_on(sheet.pages[0], _VECTOR)) == len(_MARKS_OF_A_VECTOR)


def as_quotes(
    sheet: Sheet, others: Mapping[str, Sheet], settings: ReadingSettings, date: object
) -> tuple[Sheet, ReadingSettings, list[Note]]:
    """Give the sheet and the settings to read it by. Those for the units of any trades are not for this file."""
    reading = replace(for_other_tables(settings, sheet, others.get("events"), others.get("bonds")), trade_date=None)
    if is_our_vector(sheet):
        reading = replace(reading.for_another_file(), price_per=100, yield_compounding="effective", settlement_days=0)
        reading = replace(
            reading, price_basis="outstanding", yield_unit="decimal", given=reading.given | {*_AS_WE_WRITE}
        )
        return _of_our_vector(sheet), reading, [Note("quotes", Valuations.VECTOR_AS_QUOTES(source=_OUR_SOURCE))]
    reading = reading.for_another_file() if "trades" in others else reading
    table = Table(sheet, QUOTES, reading)
    reading = replace(reading, price_type="clean" if says_clean(table.header("clean_price")) else settings.price_type)
    try:
        trade_dates(table)
    except InputError as error:
        if code_of(error.message) != Trading.NO_TRADE_DATE_COLUMN.code:
            raise
        return sheet, replace(reading, trade_date=date), [Doubt("quotes", Valuations.UNDATED_QUOTES())]
    return sheet, reading, []


def _of_our_vector(sheet: Sheet) -> Sheet:
    """Keep the columns that make a quote. Its `source` says how we found the price, and not who did."""
    text, numbers = ["isin", "issuer", "currency", "rating"], ["clean_price", "effective_yield", "level", "accrued"]
    table = read_output(sheet, Valuations.SOURCE_OF_VECTOR(), ["isin", "date"], text, numbers, ["date", "maturity"])
    table = table.dropna(subset=numbers[:2], how="all").assign(source=_OUR_SOURCE)
    only_yields = table["effective_yield"].where(table["clean_price"].isna())
    return as_sheet(table.assign(effective_yield=only_yields), sheet.name)


def sources_of(table: Table, official: str) -> Objects:
    """Name each row's source. With no such column, files that quote the same bond on one day are each a source."""
    if table["source"].filled.any():
        return np.where(table["source"].filled, table["source"].text, _UNNAMED_SOURCE).astype(object)
    pages = table.by_block(PurePath(block.page.name).stem for block in table.blocks)
    rows = pd.DataFrame({"page": pages, "isin": table["isin"].values, "date": trade_dates(table).values})
    if rows.drop_duplicates().duplicated(["isin", "date"]).any():
        return np.asarray(pages, dtype=object)
    return np.full(len(table), official or _UNNAMED_SOURCE, dtype=object)


def bid_ask(table: Table, priced: pd.DataFrame) -> Floats:
    """Give how far each bid's yield is above its ask's."""
    bid, ask, bid_yield, ask_yield = (
        table.if_readable(name).values for name in ("bid", "ask", "bid_yield", "ask_yield")
    )
    duration = priced["tenor"].fillna(1).clip(0.1, _LONGEST_DURATION).to_numpy()
    return first_known((ask - bid) / (ask + bid) * 2 / duration, bid_yield - ask_yield)


def checked(table: Table, quotes: pd.DataFrame, is_used: Bools, date: np.datetime64) -> list[Note]:
    """Refuse priced quotes that can't be what they seem, and name the rows that are unusable or in doubt."""
    notes: list[Note] = []
    used = quotes[is_used]
    used = used.assign(
        key=mapped(id_key, used["isin"].to_numpy()), figure=used["given_price"].fillna(used["given_yield"])
    )
    _check_units(table, quotes)
    crossed = used[used["bid_ask"] < 0]
    if len(crossed) > used["bid_ask"].count() / 2 and "bid" in table.columns:
        raise InputError(Valuations.BIDS_ARE_YIELDS(table=table.name, header=table.header("bid")))
    if len(crossed):
        notes.append(Doubt("quotes", Valuations.CROSSED_QUOTES(count=len(crossed), rows=listed(crossed["row"], 20))))
    if len(twice := used[used.groupby(["source", "key", "trade_date"])["figure"].transform("nunique") > 1]):
        notes.append(Doubt("quotes", Valuations.QUOTED_TWICE(rows=listed(twice["row"], 20))))
    if len(unused := quotes[~is_used & (quotes["slip"] == "") & ~(quotes["trade_date"] > date)]):
        first, rows = unused["problem"].iloc[0] or unused["excluded"].iloc[0], listed(unused["row"], 50)
        kind = Note if len(used) else Doubt
        notes.append(kind("quotes", Valuations.UNPRICED_QUOTES(count=len(unused), rows=rows, first=first)))
    return notes


def _check_units(table: Table, quotes: pd.DataFrame) -> None:
    """A column has one unit, so sources that differ in theirs would spoil each other."""
    for name in ("given_price", "given_yield"):
        ratios = quotes[name] / quotes[name].groupby(quotes["isin"]).transform("min")
        usual = ratios[quotes[name] > 0].groupby(quotes["source"]).median().sort_values()
        if len(usual) > 1 and usual.iloc[-1] > _OTHER_UNIT * usual.iloc[0]:
            times, (least, most) = usual.iloc[-1] / usual.iloc[0], usual.index[[0, -1]]
            raise InputError(Valuations.SOURCES_IN_TWO_UNITS(table=table.name, source=most, other=least, times=times))
