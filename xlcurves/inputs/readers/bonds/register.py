"""Bonds by id, from a table of events or of terms, for those who settle a few at a time."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from xlcurves.arrays import Bools, Dates, Ints
from xlcurves.bonds.bonds import Bonds, Kind
from xlcurves.bonds.calendars import NO_DATE
from xlcurves.bonds.indexes import Indexes
from xlcurves.bonds.kinds.fixed import fixed_schedules
from xlcurves.bonds.options import Options
from xlcurves.bonds.positions import Positions
from xlcurves.bonds.schedules import Schedules
from xlcurves.bonds.terms import Terms
from xlcurves.errors import InputError, NotFoundError, suggestion
from xlcurves.inputs.loading.fields import Faults, first_faults
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.loading.table import Table
from xlcurves.inputs.readers.bonds.amortization_lists import with_listed_repayments
from xlcurves.inputs.readers.bonds.cell_lists import DatedLists
from xlcurves.inputs.readers.bonds.descriptions import supply_terms
from xlcurves.inputs.readers.bonds.events import read_events
from xlcurves.inputs.readers.bonds.facts import BondFacts
from xlcurves.inputs.readers.bonds.implied_terms import fill_in
from xlcurves.inputs.readers.bonds.kinds import read_kinds
from xlcurves.inputs.readers.bonds.terms import described_only, read_terms
from xlcurves.inputs.schema.layout import columns_on, lay_out
from xlcurves.inputs.schema.vocabulary import BONDS, EVENTS, TERMS
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.conventions import has_option
from xlcurves.inputs.values.raw import is_blank, is_error, quoted, text_of
from xlcurves.messages import code_of
from xlcurves.messages.bonds import Payments
from xlcurves.messages.kinds import Kinds
from xlcurves.messages.values import Values
from xlcurves.names.keys import id_key

_MOST_TO_SUGGEST_FROM = 300  # ids: looking through more would make a column of misses slow


def read_events_or_terms(sheet: Sheet, settings: ReadingSettings) -> Table:
    """Wherever events are asked for, a table of terms will do."""
    page, named = sheet.pages[0], settings.named_headers
    top = page.top_rows(60)
    events, terms = (lay_out(top, kind, named).nearest for kind in (EVENTS, TERMS))
    if (events is None or EVENTS.lacks(events.places)) and (described := _described(sheet, settings)):
        return described
    if terms is None or TERMS.lacks(terms.places):
        return Table(sheet, EVENTS, settings)
    # Terms can pass for events: a due date, a coupon and an amount.
    is_events = (
        events is not None
        and "date" in events.places
        and (
            events.places["date"] != terms.places.get("maturity")
            or (
                {"interest", "amortization"} <= events.places.keys()
                and not {"frequency", "day_count"} & set(terms.places)
            )
        )
    )
    return Table(sheet, EVENTS if is_events else TERMS, settings)


def _described(sheet: Sheet, settings: ReadingSettings) -> Table | None:
    """A table whose terms are only in its bonds' descriptions."""
    columns = columns_on(sheet.pages[0], BONDS, settings.named_headers).keys()
    if "name" not in columns or {"coupon", "maturity"} <= columns:
        return None
    table = Table(sheet, BONDS, settings)
    supply_terms(table)
    table.kind = TERMS
    return table if {"coupon", "maturity"} <= table.columns else None


@dataclass(frozen=True)
class BondBook:
    name: str
    ids: Sequence[str]  # each bond's, as written; "" if the table has none
    places: dict[str, int]  # by the key of each id
    faults: Faults  # by bond
    payments: Schedules | Terms
    ex_days: Ints
    kinds: tuple[Kind, ...] = ()
    rate_indexes: dict[int, str] = field(default_factory=dict)  # by bond, for those that follow one
    options: Options = field(default_factory=Options)  # of the bonds from terms
    unpriced: tuple[Bools, Bools] | None = None  # those whose calls, and whose puts, have dates and no prices

    @classmethod
    def read(cls, sheet: Sheet, settings: ReadingSettings, all_float: bool = False) -> "BondBook":
        table = read_events_or_terms(sheet, settings)
        if not len(table):
            raise InputError(Payments.NO_ROWS_UNDER_HEADER(table=sheet.name))
        if table.kind is TERMS:
            return cls._of_terms(table, all_float)
        events = read_events(table)
        ids = table["isin"].labels[1:] or ("",)
        return cls(table.name, ids, events.bonds, events.faults, events.schedules, np.zeros(len(ids), dtype=np.int64))

    @classmethod
    def _of_terms(cls, table: Table, all_float: bool) -> "BondBook":
        undated = np.full(len(table), NO_DATE)
        facts = fill_in(BondFacts(table, [], undated))
        nowhere = np.zeros(len(table), dtype=bool)
        kinds = read_kinds(facts, undated, nowhere, all_float=all_float)
        terms, faults, _ = read_terms(facts, kinds, ~nowhere, undated, np.full(len(table), np.nan))
        ids = table["isin"].text.tolist()
        # A cell can carry no warning. A convertible's payments, at least, are as its terms say.
        lacking = {
            at: why
            for at, why in described_only(facts, kinds, terms, nowhere).items()
            if code_of(why) != Kinds.CONVERTIBLE_BOND.code
        }
        unknown = {
            at: Payments.BOND_IS(place=table.place(at), cause=why) for at, why in (lacking | kinds.unknown).items()
        }
        faults = first_faults(table.slid, unknown, kinds.faults, faults, table["ex_days"].faults)
        sound = np.ones(len(table), dtype=bool)
        sound[list(faults)] = False
        terms, unusable = with_listed_repayments(facts, terms, sound)
        faults |= unusable
        ex_days = np.nan_to_num(facts["ex_days"].values).astype(np.int64)
        places: dict[str, int] = {}
        for at, label in enumerate(ids):
            first = places.setdefault(id_key(label), at)
            if first != at and not (terms.agree(first, at) and all(kind.agree(first, at) for kind in kinds.every)):
                faults[first] = Payments.TERMS_DIFFER(
                    place=table.place(at), bond=label or Payments.THE_BOND(), row=table.rows[first]
                )
        unpriced = _unpriced(facts, "call_date", kinds.calls), _unpriced(facts, "put_date", kinds.puts)
        # A bond may have a row for each of its calls.
        options = kinds.options_for(np.array([places[id_key(label)] for label in ids]), Options())
        indexes = {at: kinds.index[at] for at in np.flatnonzero(kinds.floating | kinds.real).tolist()}
        return cls(table.name, ids, places, faults, terms, ex_days, kinds.every, indexes, options, unpriced)

    def find(self, isin: object) -> int:
        """The bond's number. With no id, the table must hold one bond; with no ids in the table, any id will do."""
        if is_error(isin):
            raise InputError(Payments.ISIN_IS_ERROR(cell=text_of(isin)))
        if is_blank(isin) and len(self.places) > 1:
            raise InputError(Payments.ISIN_NEEDED(table=self.name, number=len(self.places)))
        only_one = len(self.places) == 1 and (is_blank(isin) or "" in self.places)
        bond = next(iter(self.places.values())) if only_one else self.places.get(id_key(text_of(isin)))
        if bond is None:
            hint = suggestion(text_of(isin), self.ids) if len(self.ids) <= _MOST_TO_SUGGEST_FROM else ""
            raise NotFoundError(Payments.NO_SUCH_BOND(table=self.name, cell=quoted(isin), hint=hint))
        if bond in self.faults:
            raise InputError(Values.SENTENCE(cause=self.faults[bond]))
        return bond

    def settle(
        self, bond: Ints, settlement: Dates, issue_date: Dates, fixings: Indexes | None = None
    ) -> tuple[Positions, Faults]:
        """Settle each buyer's bond, where -1 is none, and find any contradiction in each buyer's terms.

        The work grows with the buyers, and not with the table.
        """
        bonds, contradictions = self.bonds(bond, settlement, issue_date, fixings)
        positions = bonds.settle(settlement)
        if self.unpriced:
            positions = replace(positions, unpriced_call=self.unpriced[0][bond], unpriced_put=self.unpriced[1][bond])
        return positions, contradictions

    def bonds(
        self, bond: Ints, settlement: Dates, issue_date: Dates, fixings: Indexes | None = None
    ) -> tuple[Bonds, Faults]:
        """Give each buyer's bond, with its payments from that settlement on."""
        if isinstance(self.payments, Schedules):
            return Bonds(self.payments, bond, issue_date), {}
        terms = self.payments.take(bond).issued_on(issue_date)
        contradictions = terms.contradictions(settlement)
        sound = (bond >= 0) & ~np.isnat(settlement)
        sound[list(contradictions)] = False
        schedules = fixed_schedules(terms.take(np.flatnonzero(sound)), settlement[sound])
        place = np.where(sound, sound.cumsum() - 1, -1)
        if len(self.options):
            own = self.options.of_each(bond)
            schedules = replace(schedules, options=Options().joined(replace(own, bond=place[own.bond])))
        bonds = Bonds(
            schedules,
            place,
            ex_days=self.ex_days[bond],
            convention=terms.convention,
            holidays=terms.holidays,
            terms=terms,
            kinds=tuple(kind.take(bond) for kind in self.kinds),
            indexes=(fixings or Indexes()).for_only(self.rate_indexes[at] for at in bond if at in self.rate_indexes),
        )
        return bonds, contradictions


def _unpriced(facts: BondFacts, dates: str, lists: DatedLists | None) -> Bools:
    is_dated = facts[dates].known & facts[dates].map(has_option, bool)
    return np.asarray(is_dated if lists is None else is_dated & (lists.place < 0))
