"""The trades of bonds that are not plain: which may shape a curve, and under what name."""

from dataclasses import replace

import numpy as np
import pandas as pd

from xlcurves.arrays import Bools, Dates, Floats, Objects
from xlcurves.bonds.bonds import Bonds
from xlcurves.bonds.indexes import indexed_currency
from xlcurves.bonds.positions import Outlook
from xlcurves.inputs.loading.fields import Faults, first_faults, only
from xlcurves.inputs.readers.bonds.facts import BondFacts
from xlcurves.inputs.readers.bonds.kinds import BondKinds, real_rows
from xlcurves.inputs.readers.bonds.terms import RowSchedules
from xlcurves.inputs.readers.quotes import Quotes
from xlcurves.messages import listed
from xlcurves.messages.bonds import Payments
from xlcurves.messages.kinds import Kinds
from xlcurves.messages.tables import Loading

# A trade that is kept from the curves for one of these reasons is still its own bond's price.
OWN_PRICE_ONLY = (
    Payments.PERPETUAL_BOND,
    Payments.INDEXED_BOND,
    Payments.FLOATING_BOND,
    Payments.HAS_NO_MATURITY,
    Kinds.QUOTED_IN_MONEY,
    Kinds.FLOATS_ON_INDEX,
    Kinds.FLOATS_UNPROJECTED,
    Kinds.FLOATS_WITHOUT_MARGIN,
    Kinds.PAYS_IN_KIND,
    Kinds.YIELD_IS_TO_CALL,
    Kinds.STEPS_NOT_GIVEN,
    Kinds.REPAYMENTS_NOT_GIVEN,
    Kinds.CONVERTIBLE_BOND,
)
_AT_ONCE = 2_000  # floaters' trades


def in_real_terms(facts: BondFacts, quotes: Quotes) -> Quotes:
    """Markets state an indexed bond's accrued interest and dirty price in money, so neither is used."""
    real = real_rows(facts)
    if not real.any():
        return quotes
    table, unpriced = facts.table, real & np.isnan(quotes.clean_price) & ~np.isnan(quotes.dirty_price)
    given_yield = np.where(unpriced, quotes.published_yield, quotes.given_yield)
    faults = {
        at: Loading.OF_ROW(place=table.place(at), cause=Kinds.DIRTY_MAY_BE_MONEY())
        for at in np.flatnonzero(unpriced & np.isnan(given_yield)).tolist()
    }
    return replace(
        quotes,
        accrued=np.where(real, np.nan, quotes.accrued),
        dirty_price=np.where(real, np.nan, quotes.dirty_price),
        given_yield=given_yield,
        faults=first_faults(quotes.faults, faults),
    )


def traded_margins(bonds: Bonds, floating: Bools, quotes: Quotes, settlement: Dates) -> tuple[Floats, Faults]:
    """Find each floater's discount margin, with its index held at the day's level; and the fixing that any lacks."""
    margins, floaters = np.full(len(settlement), np.nan), np.flatnonzero(floating)
    gaps: Faults = {}
    for first in range(0, len(floaters), _AT_ONCE):
        rows = floaters[first : first + _AT_ONCE]
        positions, clean = bonds.take(rows).settle(settlement[rows]), quotes.clean_price[rows]
        dirty_price = np.where(np.isnan(clean), quotes.dirty_price[rows], clean + positions.accrued)
        margins[rows] = positions.margin(Outlook(), dirty_price)
        gaps |= {int(rows[at]): cause.values["cause"] for at, cause in positions.causes.items()}
    return margins, only(gaps, np.isnan(margins))


def kept_from_curves(facts: BondFacts, scheduled: RowSchedules, quotes: Quotes, unprojected: Faults) -> Faults:
    table, kinds = facts.table, scheduled.kinds
    floating: Faults = {
        at: Kinds.FLOATS_UNPROJECTED(why=unprojected[at])
        if at in unprojected
        else Kinds.FLOATS_ON_INDEX(index=kinds.index[at] or Kinds.THE_INDEX())
        for at in np.flatnonzero(kinds.floating).tolist()
    }
    to_call: Faults = {
        at: Kinds.YIELD_IS_TO_CALL(date=kinds.end[at]) for at in np.flatnonzero(~np.isnat(kinds.end)).tolist()
    }
    if unfixed := first_faults(kinds.unknown, floating, to_call):
        table.note(Payments.UNFIXED_ROWS(count=len(unfixed)))
    if floating or to_call:
        table.note(Kinds.UNFIXED_TERMS_USED())
    # A yield that is given needs no payments.
    priced = np.isnan(quotes.given_yield)
    lacking = {at: why for at, why in scheduled.lacking.items() if priced[at] or at in kinds.said["converts"]}
    if lacking:
        table.doubt(
            Kinds.ROWS_LACK_TERMS(count=len(lacking), place=table.place(min(lacking)), why=lacking[min(lacking)])
        )
    return first_faults(unfixed, lacking, _option_reasons(facts, scheduled))


def _option_reasons(facts: BondFacts, scheduled: RowSchedules) -> Faults:
    """The rows whose bonds may be called or put, if such bonds are to be left out."""
    table, options = facts.table, scheduled.schedules.options
    priced = np.isin(scheduled.bond, options.bond[np.fmax(options.call, options.put) > 0])
    has_option = scheduled.kinds.has_option
    if not table.settings.keep_callable:
        left_out: Faults = dict.fromkeys(np.flatnonzero(has_option | priced).tolist(), Payments.HAS_OPTION())
        return left_out | facts["callable"].faults
    for kind, rows in ((Payments.OPTIONS_IGNORED, has_option & ~priced), (Kinds.OPTIONS_PRICED, priced)):
        if rows.any():
            table.note(kind(count=len(pd.unique(table["isin"].values[rows]))))
    return {}


def index_columns(facts: BondFacts, kinds: BondKinds) -> dict[str, Objects]:
    money = facts["currency"].text
    currency = money
    if kinds.real.any():
        currency = money.copy()
        currency[kinds.real] = list(map(indexed_currency, money[kinds.real], kinds.index[kinds.real]))
        facts.table.note(Kinds.REAL_CURVES_APART(currencies=listed(sorted(set(currency[kinds.real])))))
    return {"currency": currency, "money": money, "index": kinds.index}
