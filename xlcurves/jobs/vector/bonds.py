"""The bonds of a market, as a book that holds 100 of each."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from xlcurves.arrays import Bools, mapped
from xlcurves.book.book import Book
from xlcurves.errors import NotFoundError
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.loading.sources import as_sheet
from xlcurves.inputs.loading.table import Table
from xlcurves.inputs.readers.bonds.register import read_events_or_terms
from xlcurves.inputs.readers.bonds.tables import Inputs, for_other_tables, terms_among
from xlcurves.inputs.readers.book.holdings import book_of
from xlcurves.inputs.readers.vendors import is_our_vector
from xlcurves.inputs.samples.evidence import names_of, with_papers
from xlcurves.inputs.samples.filters import FilterSettings
from xlcurves.inputs.samples.rated import has_yield
from xlcurves.inputs.schema.vocabulary import BONDS, HOLDINGS
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.notes import Note
from xlcurves.jobs.valuation.observed import Observed
from xlcurves.jobs.valuation.quotes import traded_terms
from xlcurves.market.names import OTHER_PAPER
from xlcurves.messages import code_of, listed
from xlcurves.messages.bonds import Payments
from xlcurves.messages.valuation import Vectors
from xlcurves.names.keys import id_key
from xlcurves.settings import Settings

_SAID_OF_TRADES = Payments.BONDS_NOT_LISTED.code
_SHEET = "Prices"  # so that a message names the bond's own row of the vector


@dataclass(frozen=True)
class MarketBonds:
    """`listed` has each bond's id; and for one of which only yields are known, a coupon that puts it near par."""

    listed: pd.DataFrame
    inputs: Inputs
    indexes: Sheet | None
    filters: FilterSettings

    @classmethod
    def read(
        cls, listed: pd.DataFrame, sheets: Mapping[str, Sheet], terms: tuple[Table, ...], settings: Settings
    ) -> "MarketBonds":
        events, bonds, indexes = (sheets.get(name) for name in ("events", "bonds", "indexes"))
        reading = for_other_tables(settings[ReadingSettings], events, bonds, indexes)
        inputs = Inputs.read(_as_holdings(listed), HOLDINGS, events, bonds, reading).with_more(terms)
        return cls(listed, inputs, indexes, settings[FilterSettings])

    @property
    def is_bare(self) -> Bools:
        return np.asarray(self.listed["coupon"].notna())

    def only(self, rows: Bools) -> "MarketBonds":
        table = Table(_as_holdings(self.listed[rows]), HOLDINGS, self.inputs.table.settings)
        return replace(self, listed=self.listed[rows], inputs=replace(self.inputs, table=table))

    def book(self, date: np.datetime64) -> tuple[Book, tuple[Note, ...]]:
        book, notes = book_of(self.inputs, self.indexes, date)
        book = replace(book, names=with_papers(book.names, self.filters))
        return book, tuple(
            note for note in notes if note.table != "holdings" and code_of(note.message) != _SAID_OF_TRADES
        )


def _as_holdings(listed: pd.DataFrame) -> Sheet:
    return as_sheet(listed.assign(face=100).dropna(axis=1, how="all"), _SHEET)


def outstanding(
    sheets: Mapping[str, Sheet], observed: Observed, date: np.datetime64, settings: Settings
) -> tuple[MarketBonds, Book, list[Note]]:
    """List the bonds that any table names, less those that are repaid or not yet issued, in order of id."""
    found, notes = _listed(sheets, observed, date, settings)
    terms = traded_terms(sheets, observed.trades, settings)
    if "quotes" in sheets and not is_our_vector(sheets["quotes"]):
        terms += terms_among(sheets["quotes"], for_other_tables(settings[ReadingSettings], sheets["quotes"]))
    if found.empty:
        raise NotFoundError(Vectors.NONE_OUTSTANDING(date=date))
    bonds = MarketBonds.read(found, sheets, terms, settings)
    book, of_reading = bonds.book(date)
    is_gone = book.positions.repaid | is_unissued(book)
    if is_gone.all():
        raise NotFoundError(Vectors.NONE_OUTSTANDING(date=date))
    if is_gone.any():
        notes.append(
            Note("bonds", Vectors.NOT_OUTSTANDING(count=int(is_gone.sum()), names=listed(book.names.isin[is_gone])))
        )
        bonds = bonds.only(~is_gone)
        book, of_reading = bonds.book(date)
    return bonds, book, [*notes, *of_reading]


def is_unissued(book: Book) -> Bools:
    issued = book.bonds.issue_date
    return np.zeros(len(book), dtype=bool) if issued is None else issued > book.date


def _listed(
    sheets: Mapping[str, Sheet], observed: Observed, date: np.datetime64, settings: Settings
) -> tuple[pd.DataFrame, list[Note]]:
    reading, parts, notes = settings[ReadingSettings], [], []
    for rated in filter(None, (observed.trades, observed.quotes)):
        rows = rated.trades.assign(is_bare=rated.flows.counts == 0, has_yield=has_yield(rated.trades))
        rows = rows[(rows["isin"] != "") & (rows["trade_date"] <= date)]
        last = rows.sort_values(["has_yield", "trade_date", "effective_yield"]).drop_duplicates("isin", keep="last")
        # A share or a fund is among an exchange's trades too.
        is_no_bond = (names_of(last, settings[FilterSettings]).paper == OTHER_PAPER) & last["tenor"].isna()
        if is_no_bond.any():
            notes.append(
                Note(
                    "trades",
                    Vectors.NO_BONDS_AT_ALL(
                        count=int(is_no_bond.sum()), names=listed(sorted(last["isin"][is_no_bond]))
                    ),
                )
            )
        percent = (100 * last["effective_yield"]).round().clip(0, 100).where(last["is_bare"] & last["has_yield"])
        parts.append(pd.DataFrame({"isin": last["isin"], "percent": percent})[~is_no_bond])
    tables = [read_events_or_terms(sheets["events"], reading)] if "events" in sheets else []
    tables += [Table(sheets["bonds"], BONDS, reading)] if "bonds" in sheets else []
    parts += [pd.DataFrame({"isin": table["isin"].labels[1:], "percent": np.nan}) for table in tables]
    every = pd.concat(parts, ignore_index=True)
    every = every.assign(key=mapped(id_key, every["isin"].to_numpy())).drop_duplicates("key").sort_values("key")
    is_bare = every["percent"].notna()
    coupon = every["percent"].map("{:.0f}%".format).where(is_bare)
    return pd.DataFrame({"isin": every["isin"], "coupon": coupon, "frequency": is_bare.map({True: "annual"})}), notes
