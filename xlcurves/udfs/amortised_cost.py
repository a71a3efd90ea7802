"""One bond's amortised cost, from its purchase to its end."""

from collections.abc import Callable
from dataclasses import replace
from typing import Annotated

import numpy as np
import pandas as pd

from xlcurves.accounting.effective_rate import Amortisation, EffectiveRate
from xlcurves.arrays import Bools, Dates
from xlcurves.bonds.calendars import NO_DATE
from xlcurves.bonds.positions import Outlook, Positions
from xlcurves.book.holdings import Holdings
from xlcurves.errors import InputError, OutOfRangeError
from xlcurves.inputs.values.cells import date_from, number_from
from xlcurves.inputs.values.raw import is_missing
from xlcurves.jobs.result import table_cells
from xlcurves.messages.valuation import PricingCells
from xlcurves.messages.values import Values
from xlcurves.udfs.bonds import (
    BondEvents,
    BondIndexes,
    CleanPrice,
    Isin,
    book_of,
    expected,
    fail_where,
    indexes_of,
    prices_of,
    settled_of,
)
from xlcurves.udfs.registry import Answer, Cells, caller, table_function
from xlcurves.udfs.spill import Spill, grid, is_blank, single


@table_function
@np.errstate(all="ignore")
def AMORTISED_COST(
    settlement: Annotated[Cells, "The date of first recognition."],
    clean_price: CleanPrice,
    events: BondEvents,
    isin: Isin = None,
    fees: Annotated[Cells, "Transaction costs per 100, which add to the cost. An issuer's are negative."] = None,
    report_dates: Annotated[
        Cells, "Dates on which the carrying amount is wanted. Any outside its life are skipped."
    ] = None,
    indexes: BondIndexes = None,
) -> Answer:
    """IFRS 9's effective interest rate and its schedule, per 100 of principal at settlement."""
    cells = {"settlement": settlement, "clean_price": clean_price, "isin": isin, "fees": fees}
    spill = Spill(**{name: single(cell, name) for name, cell in cells.items()})
    cost = prices_of(spill, "clean_price") + spill.read(
        "fees", lambda cell: 0.0 if is_blank(cell) else number_from(cell, "fees"), 0.0
    )
    follows_index = bool(indexes_of(indexes).series)
    positions = expected(spill, settled_of(spill, events, indexes), Outlook(as_last_reset=follows_index))
    cost += positions.accrued
    fail_where(spill, cost <= 0, PricingCells.COST_NOT_POSITIVE())
    if spill.errors:
        raise spill.errors[0]
    reported = [
        date_from(cell, "report_dates", caller().date_system)
        for cell in grid(report_dates).ravel()
        if not is_missing(cell)
    ]
    effective = EffectiveRate.at_cost(Holdings.of_100(positions), cost)
    report_days = np.array(reported, dtype="datetime64[D]")
    if follows_index and (held_on := _on_its_index(events, spill.cells["isin"][0], indexes, positions)):
        schedule = Amortisation.on_index(held_on, effective, report_days)
    else:
        schedule = Amortisation.of(effective, report_days)
    if not np.isfinite([*np.expm1(effective.rate), *schedule.carrying_amount]).all():
        raise OutOfRangeError(PricingCells.EFFECTIVE_RATE_TOO_LARGE())
    return table_cells(_amortisation_table(effective, schedule, np.isin(schedule.date, report_days)))


def _on_its_index(events: Cells, isin: object, indexes: Cells, bought: Positions) -> Callable[[Dates], Holdings] | None:
    """Give what 100 of a bond at its purchase comes to on other days, if its index is known for them."""
    book = book_of(events, False)
    if (bond := book.find(isin)) not in book.rate_indexes:
        return None
    one, _ = book.bonds(np.array([bond]), bought.settlement, np.array([NO_DATE]), indexes_of(indexes))
    first_ratio, gaps = one.index_ratios(np.zeros(1, dtype=np.int64), bought.settlement)
    if gaps[0]:
        raise InputError(Values.OF_BOND(bond=book.ids[bond] or Values.THIS_BOND(), cause=gaps[0]))

    def held_on(days: Dates) -> Holdings:
        bonds = one.take(np.zeros(len(days), dtype=np.int64))
        assert bonds.ex_days is not None
        # Only the buyer goes without a coupon.
        is_ex = (bought.accrued < 0) & (days < bought.next_payment.date)
        positions = replace(bonds, ex_days=bonds.ex_days * is_ex).settle(days).expected(Outlook(as_last_reset=True))
        ratio, no_ratio = bonds.index_ratios(np.arange(len(days)), days)
        money = positions.outstanding / bought.outstanding * ratio / first_ratio
        return Holdings(positions, money, np.ones(len(days)), ratio, no_ratio)

    return held_on


def _amortisation_table(effective: EffectiveRate, schedule: Amortisation, is_reported: Bools) -> pd.DataFrame:
    """Lay out a schedule. A report date's income, and the last day's, run from the report date before."""
    events = {
        "recognition": schedule.date == effective.base.dates,
        "payment": np.isin(schedule.date, effective.base.positions.payments.date),
        "report date": is_reported,
    }
    closes, period_income = is_reported | (schedule.date == schedule.date[-1]), np.full(len(schedule), np.nan)
    period_income[closes] = np.diff(schedule.interest_income.cumsum()[closes], prepend=0)
    return pd.DataFrame(
        {
            "date": schedule.date,
            "event": [", ".join(event for event, rows in events.items() if rows[at]) for at in range(len(schedule))],
            "effective_rate": np.expm1(schedule.rate),
            "opening": schedule.opening,
            "interest_income": schedule.interest_income,
            "payment": schedule.payment,
            "carrying_amount": schedule.carrying_amount,
            "period_income": period_income,
        }
    )
