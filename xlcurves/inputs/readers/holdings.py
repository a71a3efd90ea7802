"""A portfolio on one day: what each holding is, and the payments that it has still to receive."""

import functools
import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from xlcurves.arrays import Bools, Dates, Floats, Ints
from xlcurves.bonds.calendars import ex_dividend_until
from xlcurves.bonds.faults import Fault
from xlcurves.bonds.indexes import Indexes
from xlcurves.bonds.kinds.floating import Floaters
from xlcurves.bonds.settlement import Positions, settle
from xlcurves.bonds.terms import Repayment
from xlcurves.inputs.loading.fields import Faults, as_column, first_faults
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.loading.table import Table
from xlcurves.inputs.readers.bonds.facts import grades_of
from xlcurves.inputs.readers.bonds.tables import Inputs
from xlcurves.inputs.readers.bonds.terms import RowSchedules, holidays_of, schedules_of
from xlcurves.inputs.readers.indexes import read_indexes
from xlcurves.inputs.readers.lots import read_lots
from xlcurves.inputs.schema.vocabulary import HOLDINGS
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.notes import Note
from xlcurves.messages import code_of
from xlcurves.messages.bonds import Payments
from xlcurves.messages.holdings import HoldingNotes
from xlcurves.messages.kinds import Kinds
from xlcurves.messages.tables import Loading
from xlcurves.messages.valuation import Unvalued
from xlcurves.names.words import fold
from xlcurves.valuation.lots import Ledger

_MULTIPLES = re.compile(r"000|\b(?:thousands?|millions?|miles|millones|mil|milhares|milhoes|k|m|mm|mn)\b")


@dataclass(frozen=True)
class Holdings:
    """`table` has a row for each input row, in order. Blank text is "", and a blank number is NaN.

    row, sheet                where the holding is in the input
    isin, currency, issuer, sector, level, rating_text, rating (the letter grade)
    face, outstanding_face    in money; book_price and recovery are per 100, and spread is a decimal
    past_unlisted             its schedule may lack past repayments, so that face overstates what is owed
    cut_short                 its events end before its stated maturity
    problem                   why it can't be valued; own_price_serves, if that is only for unknown payments
    share_left                of its original face
    floating, real, index     whether it floats or is indexed, and on what; index_ratio is 1 for any other
    lacking                   how it is described as more than its terms give
    to_call                   it is perpetual or floats later, and runs to a call; ends_at_option, it has to
    bare_call, bare_put       it is said to have one, and no price is given
    is_plain                  its trades need none of its own terms to give their yields
    maturity                  its last payment; and the columns of `read_lots`
    """

    table: pd.DataFrame
    positions: Positions  # on the valuation date
    notes: tuple[Note, ...]
    schedules: RowSchedules
    since: Callable[[Dates], Ledger]  # the payments from each row's first day
    indexes: Indexes


def read_holdings(
    holdings: Sheet,
    events: Sheet | None,
    bonds: Sheet | None,
    settings: ReadingSettings,
    date: np.datetime64,
    indexes: Sheet | None = None,
    trades: Sheet | None = None,
) -> Holdings:
    inputs = Inputs.read(holdings, HOLDINGS, events, bonds, settings).with_terms_from(trades)
    table = inputs.table
    dates = np.full(len(table), date, dtype="datetime64[D]")
    facts = inputs.facts(dates, rated=False)
    scheduled = schedules_of(facts, inputs.events, dates, np.full(len(table), np.nan))
    kinds, (series, index_notes) = scheduled.kinds, read_indexes(indexes, settings)
    series = series.for_only(pd.unique(kinds.index[kinds.floating | kinds.indexation.applies]))
    ex_days = np.nan_to_num(facts["ex_days"].values, nan=settings.ex_days).astype(np.int64)

    def settled(scheduled: RowSchedules, days: Dates) -> Positions:
        return settle(
            scheduled.schedules,
            scheduled.bond,
            days,
            facts["issue_date"].values,
            np.maximum(facts["frequency"].values, 0),
            facts.read("coupon", needed=False).values,
            ex_dividend_until(days, ex_days, holidays_of(table)),
        )

    def since(first: Dates) -> Ledger:
        earlier = schedules_of(facts, inputs.events, first, np.full(len(table), np.nan), kinds)

        def floaters(days: Dates) -> tuple[Ints, Floaters] | None:
            rows = earlier.live_floaters(days)
            if earlier.terms is None or not rows.size:
                return None
            terms = earlier.terms.take(rows)
            is_running = terms.period_of(days[rows]) == terms.period_of(dates[rows])
            return rows, earlier.floaters(rows, days[rows], series, is_running)

        return Ledger(
            functools.partial(settled, earlier), floaters, functools.partial(kinds.indexation.ratios, indexes=series)
        )

    positions = settled(scheduled, dates)
    if (rows := scheduled.live_floaters(dates)).size:
        floaters = scheduled.floaters(rows, dates[rows], series)
        # On a reset date an index curve may yet stand for the fixing.
        level = np.where((floaters.elapsed == 0)[:, None], np.nan_to_num(floaters.held_flat()), floaters.held_flat())
        positions = floaters.among(positions, rows, level)
    ratios, no_ratio = kinds.indexation.ratios(np.arange(len(table)), dates, series)
    lots, lot_faults = read_lots(table)
    ids = table["isin"].text
    numbers = {name: table[name] for name in ("face", "outstanding_face", "book_price", "recovery")}
    numbers["spread"] = table.numbers.spreads("spread")
    words = {
        "currency": facts["currency"],
        "issuer": facts["issuer"],
        "sector": facts["sector"],
        "level": table["level"],
    }
    words["rating_text"] = facts["rating"]
    face, owed = numbers["face"], numbers["outstanding_face"]
    size = "face" if "face" in table.columns else "outstanding_face"
    unreadable = first_faults(
        inputs.unidentified,
        *(field.faults for field in (*numbers.values(), *words.values(), facts["ex_days"])),
        table.faults(size, ~face.filled & ~owed.filled, Loading.NOT_A_NUMBER()),
        table.faults("outstanding_face", owed.values * np.sign(face.values) < 0, HoldingNotes.FACES_OF_TWO_SIGNS()),
        table.faults("recovery", numbers["recovery"].values < 0, HoldingNotes.RECOVERY_BELOW_ZERO()),
        lot_faults,
    )

    def of_bonds(causes: Faults) -> Faults:
        return {
            at: Payments.OF_BOND_IN_ROW(place=table.place(at), bond=ids[at], cause=why) for at, why in causes.items()
        }

    unknown = of_bonds({at: Unvalued.HOLDING_IS_UNFIXED(cause=why) for at, why in kinds.unknown.items()})
    unsettled = of_bonds({at: positions.explain(at) for at in np.flatnonzero(positions.fault).tolist()})
    problems = first_faults(unreadable, unknown, scheduled.faults, unsettled, of_bonds(no_ratio))
    # Without its ratio, an indexed bond's own price gives no amount of money.
    own_price_serves = (positions.fault == Fault.UNKNOWN_COUPON) | (kinds.floating & (scheduled.bond < 0))
    untold = (Payments.NO_MATURITY.code, Payments.NO_COUPON.code)
    own_price_serves[[at for at, fault in scheduled.faults.items() if code_of(fault) in untold]] = True
    own_price_serves[list(unknown)] = [code_of(kinds.unknown[at]) != Payments.INDEXED_BOND.code for at in unknown]
    own_price_serves[[*unreadable, *no_ratio, *np.flatnonzero(positions.fault == Fault.MATURED)]] = False
    columns = {
        "row": table.rows,
        "sheet": table.by_block(block.page.name for block in table.blocks),
        "isin": ids,
        **{name: field.text for name, field in words.items()},
        "rating": grades_of(facts),
        **{name: field.values for name, field in numbers.items()},
        "past_unlisted": _past_unlisted(scheduled, positions) & ~owed.filled,
        "cut_short": positions.ends_before(facts.read("maturity", needed=False).values) & np.isnat(kinds.end),
        "problem": as_column(problems, len(table)),
        "maturity": positions.last_payment,
        "own_price_serves": own_price_serves,
        "share_left": _share_left(scheduled, positions, own_price_serves),
        "index_ratio": ratios,
        **_kinds(table, scheduled, positions),
        **lots,
    }
    _note_holdings(table, positions)
    return Holdings(pd.DataFrame(columns), positions, (*inputs.notes, *index_notes), scheduled, since, series)


def _share_left(scheduled: RowSchedules, positions: Positions, own_price_serves: Bools) -> Floats:
    """Repayments may be known where coupons are not."""
    left, rows = positions.outstanding / positions.original, np.flatnonzero(own_price_serves & (scheduled.bond >= 0))
    left[own_price_serves] = 1
    owed = scheduled.schedules.owed(scheduled.bond[rows], positions.settlement[rows])
    left[rows[owed > 0]] = owed[owed > 0] / positions.original[rows[owed > 0]]
    return left


def _kinds(table: Table, scheduled: RowSchedules, positions: Positions) -> dict[str, np.ndarray]:
    kinds, terms, size = scheduled.kinds, scheduled.terms, len(table)
    has_priced, to_call = positions.exercises.held_by(size), ~np.isnat(kinds.end)
    is_bare = kinds.has_option & ~has_priced & ~to_call & np.logical_not(positions.ends_at_option)
    is_bare[list(kinds.said["sinks"])] = False
    unused = {at: Kinds.INDEX_NOT_USED(index=kinds.index[at]) for at in np.flatnonzero(kinds.index_is_unused).tolist()}
    lacking = as_column(first_faults(scheduled.lacking, unused), size)
    is_plain = ~(kinds.floating | kinds.real | has_priced | to_call | positions.ends_at_option | lacking.astype(bool))
    if terms is not None:
        is_plain &= (
            (terms.redemption == 100)
            & (terms.step_list < 0)
            & np.isnat(terms.last_coupon)
            & np.isnat(terms.first_repayment)
        )
    for kind, rows in (
        (Kinds.OPTIONS_PRICED, has_priced | positions.ends_at_option),
        (Kinds.UNFIXED_TERMS_USED, kinds.floating | to_call),
    ):
        if np.any(rows):
            table.note(kind(count=len(pd.unique(table["isin"].values[rows]))))
    return {
        "floating": kinds.floating,
        "real": kinds.real,
        "index": kinds.index,
        "lacking": lacking,
        "to_call": to_call,
        "ends_at_option": positions.ends_at_option | np.zeros(size, dtype=bool),
        "has_options": has_priced,
        "bare_call": (is_bare & ~kinds.may_put) | positions.unpriced_call,
        "bare_put": (is_bare & kinds.may_put) | positions.unpriced_put,
        "is_plain": is_plain,
    }


def _past_unlisted(scheduled: RowSchedules, positions: Positions) -> Bools:
    """The repayments don't add up to a round face, or they are instalments whose start isn't known."""
    schedules = scheduled.schedules
    in_parts = np.bincount(schedules.bond, schedules.amortization > 0, minlength=len(schedules) + 1) > 1
    startless = np.zeros(len(in_parts), dtype=bool)
    if terms := schedules.terms:
        startless[schedules.first_from_terms : -1] = (terms.repayment != Repayment.BULLET) & ~terms.has_start
    with np.errstate(invalid="ignore", divide="ignore"):
        digits = np.log10(positions.original)
    uneven: Bools = np.abs(digits - digits.round()) > 1e-4
    return uneven | startless[scheduled.bond] | (in_parts[scheduled.bond] & positions.stepped_back)


def _note_holdings(table: Table, positions: Positions) -> None:
    sizes = [name for name in ("face", "outstanding_face") if name in table.columns]
    for header in map(table.header, sizes):
        if _MULTIPLES.search(fold(header)):
            table.note(HoldingNotes.FACE_IN_MULTIPLES(header=header))
    rows = pd.DataFrame({name: table[name].values for name in ("isin", *sizes)})
    rows["bought"] = table.if_readable("purchase_date").values
    if (again := np.flatnonzero(rows.duplicated() & table["isin"].known)).size:
        table.note(HoldingNotes.REPEATED_HOLDINGS(count=len(again), places=table.places(again[:1000])))
    if assumed := int(positions.stepped_back.sum()):
        table.note(HoldingNotes.HOLDINGS_LIST_FUTURE_ONLY(count=assumed))
