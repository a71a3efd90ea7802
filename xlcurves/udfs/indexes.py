"""Sheet functions for bonds that follow an index: floaters, and indexed bonds."""

from typing import Annotated, TypeAlias

import numpy as np

from xlcurves.bonds.indexes import LONGEST_LAG, USUAL_LAG
from xlcurves.bonds.kinds.indexed import index_ratio
from xlcurves.bonds.positions import Outlook, Positions
from xlcurves.errors import InputError, OutOfRangeError
from xlcurves.inputs.values.cells import number_from
from xlcurves.messages import listed
from xlcurves.messages.kinds import Kinds
from xlcurves.messages.values import Values
from xlcurves.udfs.arguments import Which, spreads_of
from xlcurves.udfs.bonds import CleanPrice, Isin, Settlement, dates_of, fail_where, indexes_of, prices_of, settled_of
from xlcurves.udfs.on_curves import on_curves
from xlcurves.udfs.registry import Answer, Cells, sheet_function
from xlcurves.udfs.spill import Spill, is_blank

FloaterTerms: TypeAlias = Annotated[
    Cells, "maturity, frequency, day_count, index and margin; and any of coupon (the running one), floor and cap."
]
IndexCurve: TypeAlias = Annotated[Cells, "The index's zero curve, in any form that CURVE_ZERO takes."]
Fixings: TypeAlias = Annotated[Cells, "The index's past values: name, date and value; or dates and values."]


def _floaters(spill: Spill, terms: Cells, index_curve: Cells, fixings: Cells) -> tuple[Positions, Outlook]:
    """Settle each cell's floater, and give what its curve expects of its index."""
    settled = settled_of(spill, terms, fixings, all_float=True)
    positions, market, spreads = on_curves(spill, settled, index_curve)
    for at in np.flatnonzero(~positions.projected).tolist():
        cause = Values.OF_BOND(bond=settled.names[at] or Values.THIS_BOND(), cause=Kinds.NOT_A_FLOATER())
        spill.fail([at], InputError(cause))
    return positions, spreads.outlook(market)


@sheet_function
@np.errstate(all="ignore")
def FLOATER_PRICE(
    settlement: Settlement,
    terms: FloaterTerms,
    index_curve: IndexCurve,
    discount_margin: Annotated[Cells, "What the buyer earns over the index. A decimal: 0.0125 is 125 bp."],
    isin: Isin = None,
    fixings: Fixings = None,
    which: Which = None,
) -> Answer:
    """A floater's clean price per 100 still owed, with its coupons projected on the index's curve."""
    spill = Spill(settlement=settlement, discount_margin=discount_margin, isin=isin, which=which)
    margins = spreads_of(spill, "discount_margin")
    positions, outlook = _floaters(spill, terms, index_curve, fixings)
    prices = positions.dirty_price_at_margin(outlook, margins) - positions.accrued
    fail_where(spill, np.isnan(prices), Kinds.NO_PRICE_AT_MARGIN())
    return spill.answer(prices)


@sheet_function
@np.errstate(all="ignore")
def FLOATER_MARGIN(
    settlement: Settlement,
    clean_price: CleanPrice,
    terms: FloaterTerms,
    index_curve: IndexCurve,
    isin: Isin = None,
    fixings: Fixings = None,
    which: Which = None,
) -> Answer:
    """A floater's discount margin: that at which FLOATER_PRICE gives this price."""
    spill = Spill(settlement=settlement, clean_price=clean_price, isin=isin, which=which)
    prices = prices_of(spill, "clean_price")
    positions, outlook = _floaters(spill, terms, index_curve, fixings)
    margins = positions.margin(outlook, prices + positions.accrued)
    fail_where(spill, np.isnan(margins), Kinds.NO_MARGIN_AT_PRICE())
    return spill.answer(margins)


def _lag_from(cell: object) -> int:
    lag = USUAL_LAG if is_blank(cell) else number_from(cell, "lag_months")
    if lag not in range(LONGEST_LAG + 1):
        raise OutOfRangeError(Kinds.LAG_MONTHS_OUT_OF_RANGE())
    return int(lag)


@sheet_function
def INDEX_RATIO(
    date: Annotated[Cells, "The day, such as that of settlement. A range gives one answer for each cell."],
    base_index: Annotated[Cells, "The reference index at the bond's issue."],
    series: Annotated[Cells, "The price index as its publisher lists it: months or days, and values."],
    lag_months: Annotated[Cells, "Months from the index to its use; 3 if left out, and 0 for a daily unit."] = None,
) -> Answer:
    """The reference index on a day over the base index. With a lag it is rounded to five places, as treasuries do."""
    spill = Spill(date=date, base_index=base_index, lag_months=lag_months)
    days, bases, lags = dates_of(spill, "date"), prices_of(spill, "base_index"), spill.read("lag_months", _lag_from, 0)
    indexes = indexes_of(series)
    if len(indexes.series) > 1:
        raise InputError(Kinds.INDEX_NOT_NAMED(names=listed(each.name for each in indexes.series.values())))
    levels, ratios = indexes.levels(""), np.full(spill.size, np.nan)
    for at in set(range(spill.size)) - spill.errors.keys():
        try:
            ratios[at] = index_ratio(levels, days[at], bases[at], lags[at])
        except InputError as error:
            spill.fail([at], type(error)(Values.SENTENCE(cause=error.message)))
    return spill.answer(ratios)
