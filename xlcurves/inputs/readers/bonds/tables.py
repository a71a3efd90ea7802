"""A table whose rows each name a bond, with the tables of events and bonds that describe those bonds."""

from dataclasses import dataclass, replace

from xlcurves.arrays import Dates
from xlcurves.errors import InputError
from xlcurves.inputs.loading.fields import Faults, first_faults
from xlcurves.inputs.loading.found import SEE_INSPECT, no_such_header
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.loading.table import Table
from xlcurves.inputs.readers.bonds.descriptions import part_shared_ids, supply_terms
from xlcurves.inputs.readers.bonds.events import Events, read_events
from xlcurves.inputs.readers.bonds.facts import BondFacts
from xlcurves.inputs.readers.bonds.implied_terms import fill_in
from xlcurves.inputs.readers.bonds.register import read_events_or_terms
from xlcurves.inputs.schema.columns import IGNORED, TableKind
from xlcurves.inputs.schema.layout import columns_on
from xlcurves.inputs.schema.vocabulary import BONDS, EVENTS, SHARED_CONVENTIONS, TRADED_TERMS
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.notes import Note
from xlcurves.messages.bonds import Payments
from xlcurves.messages.kinds import Kinds
from xlcurves.names.words import fold, phrase

# A setting that names one of these headers is likelier meant for the trades, or for the holdings.
_NAMED_FOR_OTHERS = {("holdings", "trade_date"), ("bonds", "recovery"), ("events", "recovery")}


@dataclass(frozen=True)
class Inputs:
    table: Table
    others: list[Table]
    events: Events | None
    beside: tuple[Table, ...] = ()  # those that are read elsewhere, and give their own notes there

    @classmethod
    def read(
        cls, sheet: Sheet, kind: TableKind, events: Sheet | None, bonds: Sheet | None, settings: ReadingSettings
    ) -> "Inputs":
        table = Table(sheet, kind, settings)
        if not len(table):
            raise InputError(
                Payments.TABLE_IS_EMPTY(table=sheet.name) if sheet.is_empty else Payments.ONLY_HEADERS(table=sheet.name)
            )
        return cls.of(table, events, bonds)

    @classmethod
    def of(cls, table: Table, events: Sheet | None, bonds: Sheet | None) -> "Inputs":
        settings = table.settings
        others = [
            *([read_events_or_terms(events, settings)] if events and not events.is_empty else []),
            *([Table(bonds, BONDS, settings)] if bonds and not bonds.is_empty else []),
        ]
        others = [other for other in others if len(other)]
        _check_named_headers([table, *others])
        if settings.detect_conventions and all(
            other.kind is BONDS and "maturity" not in other.columns for other in others
        ):
            supply_terms(table)
            if not any("isin" in other.columns for other in others):
                part_shared_ids(table)
        return cls(table, others, next((read_events(other) for other in others if other.kind is EVENTS), None))

    def with_terms_from(self, trades: Sheet | None) -> "Inputs":
        """Where no table has any payments or maturities, those that the trades give will do."""
        tables = (self.table, *self.others)
        if trades is None or self.events or any(each.columns & {"maturity", "call_date"} for each in tables):
            return self
        try:
            traded = Table(trades, TRADED_TERMS, self.table.settings)
        except InputError:
            return self
        traded.notes.clear()  # the trades' own reader gives them
        self.table.note(Kinds.TERMS_FROM_TRADES())
        return replace(self, others=[*self.others, traded])

    def with_conventions_from(self, sheet: Sheet | None) -> "Inputs":
        """A bond's price and its accrued interest must follow one rule, whether its trades or its holding names it."""
        named = self.table.settings.named_headers
        if (
            sheet is None
            or sheet.is_empty
            or not any("convention" in columns_on(page, SHARED_CONVENTIONS, named) for page in sheet.pages)
        ):
            return self
        try:
            return replace(self, beside=(Table(sheet, SHARED_CONVENTIONS, self.table.settings),))
        except InputError:
            return self

    def with_more(self, tables: tuple[Table, ...]) -> "Inputs":
        return replace(self, beside=(*self.beside, *tables))

    def facts(self, dates: Dates, *, rated: bool) -> BondFacts:
        """What is known of each row's bond on its date. `rated` requires ratings."""
        name = self.table.name
        facts = BondFacts(
            self.table, [other for other in (*self.others, *self.beside) if other.kind is not EVENTS], dates
        )
        if rated and "rating" not in facts.columns:
            raise InputError(Payments.NO_RATING_COLUMN(name=name, see_inspect=SEE_INSPECT))
        if self.events is None and facts.columns.isdisjoint({"maturity", "call_date"}):
            raise InputError(Payments.NO_MATURITY_COLUMN(name=name, see_inspect=SEE_INSPECT))
        return fill_in(facts)

    @property
    def unidentified(self) -> Faults:
        """The rows whose bond can't be told."""
        table, ids = self.table, self.table["isin"]
        return first_faults(table.slid, ids.faults, table.faults("isin", ~ids.filled, Payments.BOND_UNKNOWN()))

    @property
    def notes(self) -> tuple[Note, ...]:
        return tuple(dict.fromkeys(note for each in (self.table, *self.others) for note in each.notes))


def _check_named_headers(tables: list[Table]) -> None:
    for name, named in tables[0].settings.named_headers.items():
        concerned = [table for table in tables if name in {column.name for column in table.kind.columns}]
        concerned = [table for table in concerned if (table.kind.name, name) not in _NAMED_FOR_OTHERS]
        headers = [header for table in concerned for header in table.headers]
        if concerned and fold(named) != IGNORED and phrase(named) not in map(phrase, headers):
            raise no_such_header(concerned[0].name, name, named, headers)


def terms_among(sheet: Sheet | None, settings: ReadingSettings, kind: TableKind = TRADED_TERMS) -> tuple[Table, ...]:
    """Read whatever terms a table of trades or of holdings gives, for another table's bonds."""
    if sheet is None or sheet.is_empty:
        return ()
    table = Table(sheet, replace(kind, needs=(("isin",),)), settings)
    if settings.detect_conventions:
        supply_terms(table)
        part_shared_ids(table, dated_by="from_date")
    return (table,)


def for_other_tables(settings: ReadingSettings, *sheets: Sheet | None) -> ReadingSettings:
    """Drop the headers that the user named for some other table than these."""
    rows = (row for sheet in sheets if sheet for page in sheet.pages for row in page.top_rows(60).rows())
    cells = {phrase(cell) for row in rows for cell in row if isinstance(cell, str)}
    named = {name: header for name, header in settings.named_headers.items() if phrase(header) in cells}
    return replace(settings, column=named)
