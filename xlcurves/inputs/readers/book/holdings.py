"""A table of holdings, read as a book of lots on one date."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from xlcurves.arrays import Bools, Floats, Objects, first_known
from xlcurves.bonds.bonds import Bonds
from xlcurves.bonds.calendars import NO_DATE
from xlcurves.bonds.faults import Fault
from xlcurves.bonds.indexes import Indexes
from xlcurves.bonds.positions import Positions
from xlcurves.bonds.terms import Repayment
from xlcurves.book.book import Book, Doubts, absences
from xlcurves.book.cash import Receipts
from xlcurves.book.lots import Judgements
from xlcurves.book.ratings import CreditHistory
from xlcurves.inputs.loading.fields import Faults, first_faults
from xlcurves.inputs.loading.table import Table
from xlcurves.inputs.readers.bonds.facts import BondFacts, grades_of
from xlcurves.inputs.readers.bonds.implied_terms import per_100
from xlcurves.inputs.readers.bonds.tables import Inputs
from xlcurves.inputs.readers.bonds.terms import RowSchedules, holidays_of, schedules_of
from xlcurves.inputs.readers.book.dealt import Dealt
from xlcurves.inputs.readers.book.lots import read_lots, read_recoveries
from xlcurves.inputs.readers.indexes import read_indexes
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.notes import Note
from xlcurves.market.names import Names
from xlcurves.messages import code_of
from xlcurves.messages.bonds import Payments
from xlcurves.messages.book.holdings import HoldingNotes
from xlcurves.messages.kinds import KindRemarks, Kinds
from xlcurves.messages.tables import Loading
from xlcurves.messages.valuation import HoldingWarnings, Unvalued
from xlcurves.names.keys import id_key
from xlcurves.names.words import fold
from xlcurves.remarks import all_remarks, as_remarks, first_remark, has_remark, no_remarks, remark

_MULTIPLES = re.compile(r"000|\b(?:thousands?|millions?|miles|millones|mil|milhares|milhoes|k|m|mm|mn)\b")


def book_of(
    inputs: Inputs,
    index_sheet: Sheet | None,
    date: np.datetime64,
    opening: np.datetime64 | None = None,
    stated_on: np.datetime64 | None = None,
    dealt: Dealt | None = None,
) -> tuple[Book, tuple[Note, ...]]:
    """Make the book of a date. `stated_on` is the date that the holdings were written for, if it is a later one."""
    settings = inputs.table.settings
    table, dates = inputs.table, np.full(len(inputs.table), date, dtype="datetime64[D]")
    facts = inputs.facts(dates, rated=False)
    scheduled = schedules_of(facts, inputs.events, dates, np.full(len(table), np.nan), stated_on)
    indexes, index_notes = read_indexes(index_sheet, settings, date)
    bonds = _bonds(facts, scheduled, indexes)
    positions = bonds.settle(dates)
    ratio, no_ratio = bonds.index_ratios(np.arange(len(table)), dates)
    lots, lot_faults = (dealt.lots(facts.convention), {}) if dealt else read_lots(table)
    lots = replace(lots, purchase_price=per_100(facts, lots.purchase_price), sale_price=per_100(facts, lots.sale_price))
    unreadable = first_faults(inputs.unidentified, _unreadable(facts), lot_faults)
    names = _names(facts, scheduled)
    doubts = _doubts(facts, scheduled, positions, unreadable, no_ratio)
    share_left = _share_left(bonds, positions, doubts.own_price_serves)
    per_original = settings.price_basis == "original"
    # With no period and no purchase, a bond that has matured is taken for a mistake.
    may_be_repaid = (opening is not None) | ~np.isnat(lots.purchase_date)
    may_be_repaid &= positions.repaid | (positions.last_payment > date)
    book = Book(
        date=date,
        opening=opening,
        row=table.rows,
        sheet=table.by_block(block.page.name for block in table.blocks),
        names=names,
        bonds=bonds,
        positions=positions,
        face=dealt.parts.face if dealt else table["face"].values,
        stated_outstanding=table["outstanding_face"].values * (dealt.share if dealt else 1),
        share_left=share_left,
        index_ratio=ratio,
        book_price=per_100(facts, table["book_price"].values) / (share_left if per_original else 1),
        judgements=_judgements(table),
        lots=lots,
        doubts=doubts,
        absent=absences(lots, np.where(may_be_repaid, positions.last_payment, NO_DATE), date),
        credit=CreditHistory.unknown(len(table)),
        known_paid_until=np.full(len(table), NO_DATE),
        receipts=dealt.receipts if dealt else Receipts(),
        prices_per_original=per_original,
    )
    _note_holdings(table, positions, has_parts=dealt is not None)
    return book, (*inputs.notes, *index_notes)


def _bonds(facts: BondFacts, scheduled: RowSchedules, indexes: Indexes) -> Bonds:
    return replace(
        scheduled.bonds(indexes),
        ex_days=np.nan_to_num(facts["ex_days"].values, nan=facts.table.settings.ex_days).astype(np.int64),
        issue_date=facts["issue_date"].values,
        frequency=np.maximum(facts["frequency"].values, 0),
        coupon=facts.read("coupon", needed=False).values,
        convention=facts.convention,
        holidays=holidays_of(facts.table),
    )


def _names(facts: BondFacts, scheduled: RowSchedules) -> Names:
    ids, kinds = facts.table["isin"], scheduled.kinds
    return Names(
        isin=ids.text,
        key=ids.map(id_key),
        currency=facts["currency"].text,
        issuer=facts["issuer"].text,
        sector=facts["sector"].text,
        rating=grades_of(facts),
        rating_text=facts["rating"].text,
        index=kinds.index,
        on_index=kinds.floating | kinds.real,
        real=kinds.real,
        instrument=facts["instrument"].text,
        paper=no_remarks(len(ids.text)),
    )


def _judgements(table: Table) -> Judgements:
    level = table["level"]
    return Judgements(
        table.numbers.spreads("spread").values, read_recoveries(table).values, level.map(level_named, float), level.text
    )


def level_named(text: str) -> float:
    found = re.fullmatch(r"(?:l|n|level|n[ií]vel)? ?([123])", text, re.IGNORECASE)
    return int(found[1]) if found else np.nan


def _unreadable(facts: BondFacts) -> Faults:
    """Find the rows whose own cells keep them from being valued."""
    table = facts.table
    face, owed, book_price, recovery = (table[name] for name in ("face", "outstanding_face", "book_price", "recovery"))
    fields = [face, owed, book_price, recovery, table.numbers.spreads("spread")]
    fields += [facts["currency"], facts["issuer"], facts["sector"], table["level"], facts["rating"], facts["ex_days"]]
    size = "face" if "face" in table.columns else "outstanding_face"
    return first_faults(
        *(field.faults for field in fields),
        table.faults(size, ~face.filled & ~owed.filled, Loading.NOT_A_NUMBER()),
        table.faults("outstanding_face", owed.values * np.sign(face.values) < 0, HoldingNotes.FACES_OF_TWO_SIGNS()),
        table.faults("recovery", recovery.values < 0, HoldingNotes.RECOVERY_BELOW_ZERO()),
    )


def _doubts(
    facts: BondFacts, scheduled: RowSchedules, positions: Positions, unreadable: Faults, no_ratio: Objects
) -> Doubts:
    """Gather what is not known of each row's payments, and note the kinds of bond that were found."""
    table, kinds, size = facts.table, scheduled.kinds, len(facts.table)
    has_options, to_call = positions.has_options | positions.ends_at_option, ~np.isnat(kinds.end)
    for kind, rows in ((Kinds.OPTIONS_PRICED, has_options), (Kinds.UNFIXED_TERMS_USED, kinds.floating | to_call)):
        if rows.any():
            table.note(kind(count=len(pd.unique(table["isin"].values[rows]))))
    is_unpriced = kinds.has_option & ~has_options & ~to_call
    is_unpriced[list(kinds.said["sinks"])] = False
    unused = remark(kinds.index_is_unused, Kinds.INDEX_NOT_USED, index=kinds.index)
    lacking, end = first_remark(as_remarks(scheduled.lacking, size), unused), positions.last_payment
    return Doubts(
        problem=_problems(table, scheduled, positions, unreadable, no_ratio),
        own_price_serves=_own_price_serves(scheduled, positions, unreadable) & ~has_remark(no_ratio),
        caution=first_remark(
            remark(has_remark(lacking), KindRemarks.VALUED_AS_BULLET, cause=lacking),
            remark(to_call & ~np.isnat(end), KindRemarks.RUNS_TO_FIRST_CALL, date=end),
        ),
        remarks=_schedule_remarks(facts, scheduled, positions),
        unpriced_call=(is_unpriced & ~kinds.may_put) | positions.unpriced_call,
        unpriced_put=(is_unpriced & kinds.may_put) | positions.unpriced_put,
        is_plain=_has_plain_terms(scheduled) & ~has_options & ~to_call & ~has_remark(lacking),
    )


def _problems(
    table: Table, scheduled: RowSchedules, positions: Positions, unreadable: Faults, no_ratio: Objects
) -> Objects:
    """Say why any row's payments can't be priced."""
    ids = table["isin"].text

    def of_bonds(causes: Faults) -> Faults:
        return {
            at: Payments.OF_BOND_IN_ROW(place=table.place(at), bond=ids[at], cause=why) for at, why in causes.items()
        }

    problems = first_faults(
        unreadable,
        of_bonds({at: Unvalued.HOLDING_IS_UNFIXED(cause=why) for at, why in scheduled.kinds.unknown.items()}),
        scheduled.faults,
        of_bonds({at: positions.explain(at) for at in np.flatnonzero(positions.fault).tolist()}),
        of_bonds({at: no_ratio[at] for at in np.flatnonzero(has_remark(no_ratio)).tolist()}),
    )
    return as_remarks(problems, len(table))


def _own_price_serves(scheduled: RowSchedules, positions: Positions, unreadable: Faults) -> Bools:
    """Say which rows lack only their payments. With no ratio, an indexed bond's own price gives no amount of money."""
    serves = (positions.fault == Fault.UNKNOWN_COUPON) | (scheduled.kinds.floating & (scheduled.bond < 0))
    lacks_terms = (Payments.NO_MATURITY.code, Payments.NO_COUPON.code)
    serves[[at for at, fault in scheduled.faults.items() if code_of(fault) in lacks_terms]] = True
    for at, why in scheduled.kinds.unknown.items():
        serves[at] = code_of(why) != Payments.INDEXED_BOND.code
    serves[list(unreadable)] = False
    return np.asarray(serves & ~positions.repaid)


def _has_plain_terms(scheduled: RowSchedules) -> Bools:
    is_plain = ~np.isin(scheduled.bond, scheduled.schedules.options.bond)  # one that has lapsed counts too
    for kind in scheduled.kinds.every:
        is_plain &= ~kind.applies
    if (terms := scheduled.terms) is not None:
        is_plain &= (terms.redemption == 100) & (terms.step_list < 0)
        is_plain &= np.isnat(terms.last_coupon) & np.isnat(terms.first_repayment)
    return is_plain


def _schedule_remarks(facts: BondFacts, scheduled: RowSchedules, positions: Positions) -> Objects:
    """Warn of schedules that may lack rows, and of faces that can't both be right."""
    face, owed = facts.table["face"], facts.table["outstanding_face"]
    is_cut_short = positions.ends_before(facts.read("maturity", needed=False).values) & np.isnat(scheduled.kinds.end)
    has_grown = positions.outstanding > positions.original  # by interest that was capitalised
    return all_remarks(
        remark(_past_unlisted(scheduled, positions) & ~owed.filled, HoldingWarnings.PAST_REPAYMENTS_UNLISTED),
        remark(positions.skips_coupon, HoldingWarnings.HOLDING_SKIPS_COUPON),
        remark(is_cut_short, HoldingWarnings.HOLDING_CUT_SHORT),
        remark((np.abs(owed.values) > np.abs(face.values)) & ~has_grown, HoldingWarnings.OWES_MORE_THAN_FACE),
    )


def _share_left(bonds: Bonds, positions: Positions, own_price_serves: Bools) -> Floats:
    """Give the share of each original face that is still owed. Repayments may be known where coupons are not."""
    as_listed = first_known(bonds.owed(positions.settlement) / positions.original, 1)
    return np.where(own_price_serves, as_listed, positions.outstanding / positions.original)


def _past_unlisted(scheduled: RowSchedules, positions: Positions) -> Bools:
    """Find the repayments that don't add up to a round face, and the instalments whose start isn't known."""
    schedules = scheduled.schedules
    in_parts = np.bincount(schedules.bond, schedules.amortization > 0, minlength=len(schedules) + 1) > 1
    startless = np.zeros(len(in_parts), dtype=bool)
    if terms := schedules.terms:
        startless[schedules.first_from_terms : -1] = (terms.repayment != Repayment.BULLET) & ~terms.has_start
    with np.errstate(invalid="ignore", divide="ignore"):
        digits = np.log10(positions.original)
    uneven: Bools = np.abs(digits - digits.round()) > 1e-4
    return uneven | startless[scheduled.bond] | (in_parts[scheduled.bond] & positions.stepped_back)


def _note_holdings(table: Table, positions: Positions, *, has_parts: bool) -> None:
    sizes = [name for name in ("face", "outstanding_face") if name in table.columns]
    for header in map(table.header, sizes):
        if _MULTIPLES.search(fold(header)):
            table.note(HoldingNotes.FACE_IN_MULTIPLES(header=header))
    rows = pd.DataFrame({name: table[name].values for name in ("isin", *sizes)})
    rows["bought"] = table.if_readable("purchase_date").values
    if (again := np.flatnonzero(rows.duplicated() & table["isin"].known)).size and not has_parts:
        table.note(HoldingNotes.REPEATED_HOLDINGS(count=len(again), places=table.places(again[:1000])))
    if assumed := int(positions.stepped_back.sum()):
        table.note(HoldingNotes.HOLDINGS_LIST_FUTURE_ONLY(count=assumed))
