"""Repayments that are listed in two cells of a bond's row: 20/06/2026;20/06/2027 and 40;60."""

import numpy as np

from xlcurves.arrays import Bools, Dates, Floats, Ints
from xlcurves.bonds.calendars import A_DAY
from xlcurves.bonds.kinds.sinking import sinking_schedules
from xlcurves.bonds.schedules import A_WEEK, Schedules
from xlcurves.bonds.terms import Terms
from xlcurves.inputs.loading.fields import Faults, first_faults, only
from xlcurves.inputs.readers.bonds.cell_lists import dates_by_label, numbers_in, parts_of
from xlcurves.inputs.readers.bonds.facts import BondFacts
from xlcurves.messages import Message
from xlcurves.messages.bonds import Payments


def listed_schedules(facts: BondFacts, terms: Terms, wanted: Bools) -> tuple[Schedules, Ints, Faults]:
    """The schedules of the wanted rows that have such lists; each row's place among them, or -1; and any faults."""
    table, place = facts.table, np.full(len(wanted), -1)
    if not facts.columns & {"amortization_dates", "amortizations"} or not table.settings.detect_conventions:
        return Schedules.empty(), place, {}
    dates, amounts = facts["amortization_dates"], facts["amortizations"]
    faults = only(first_faults(dates.faults, amounts.faults), wanted)
    days_of = dates_by_label(table, "amortization_dates", dates)
    ids, columns = table["isin"], terms.columns()
    bonds: dict[tuple[object, ...], int] = {}
    first_rows: list[int] = []
    repayments = []
    for at in np.flatnonzero(wanted & dates.known).tolist():
        own = days_of[dates.values[at]]
        repaid = _repayments(own, parts_of(amounts.labels[amounts.values[at]]), terms.maturity[at])
        if isinstance(repaid, Message):
            faults[at] = Payments.OF_BOND_IN_ROW(
                place=table.place(at), bond=ids.labels[ids.values[at]] or Payments.THE_BOND(), cause=repaid
            )
        elif at not in faults and (repaid[0] < terms.maturity[at] - A_WEEK * A_DAY).any():
            key = (
                ids.values[at],
                dates.values[at],
                amounts.values[at],
                *(str(column[at]) for column in columns),
            )
            if key not in bonds:
                bonds[key] = len(first_rows)
                first_rows.append(at)
                repayments.append(repaid)
            place[at] = bonds[key]
    if not repayments:
        return Schedules.empty(), place, faults
    table.note(Payments.REPAYMENTS_LISTED(count=len(repayments), header=table.header("amortization_dates")))
    return sinking_schedules(terms.take(np.array(first_rows)), repayments), place, faults


def _repayments(dates: Dates, written: list[str], maturity: np.datetime64) -> tuple[Dates, Floats] | Message:
    """Per 100. With no amounts the parts are equal, and what the list leaves owing is repaid at maturity."""
    if np.isnat(dates).any() or (dates > maturity + A_WEEK * A_DAY).any():
        return Payments.REPAYMENT_DATES_UNUSABLE()
    ends_early = dates.max() < maturity - A_WEEK * A_DAY
    if not written:
        dates = np.append(dates, maturity) if ends_early else dates
        return dates, np.full(len(dates), 100 / len(dates))
    amounts = numbers_in(written)
    if len(amounts) != len(dates) or not (amounts >= 0).all() or not amounts.sum():
        return Payments.REPAYMENT_LISTS_DIFFER()
    amounts *= 100 if amounts.sum() < 1.01 else 100 / amounts.sum() if amounts.sum() > 101 and not ends_early else 1
    if not ends_early:
        return dates, amounts
    if amounts.sum() > 99.9:
        return Payments.REPAID_BEFORE_MATURITY()
    return np.append(dates, maturity), np.append(amounts, 100 - amounts.sum())
