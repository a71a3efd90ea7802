"""Sheet functions for a bond that is given by its payments, or by a row in a table of terms."""

from typing import Annotated, NamedTuple, TypeAlias

import numpy as np

from xlcurves.arrays import Bools, Dates, Floats
from xlcurves.bonds.calendars import NO_DATE
from xlcurves.bonds.indexes import Indexes
from xlcurves.bonds.options import Exercises, yield_to_worst
from xlcurves.bonds.positions import Outlook, Positions
from xlcurves.bonds.yields import compounded
from xlcurves.errors import InputError, NotFoundError, OutOfRangeError
from xlcurves.inputs.loading.fields import Faults
from xlcurves.inputs.loading.settings import NoSettings
from xlcurves.inputs.readers.bonds.register import BondBook
from xlcurves.inputs.readers.indexes import read_indexes
from xlcurves.inputs.values.cells import date_from, price_from
from xlcurves.inputs.values.raw import is_missing, quoted
from xlcurves.messages import Text
from xlcurves.messages.kinds import Kinds
from xlcurves.messages.values import Values
from xlcurves.udfs.arguments import compounding_from, sheet_of
from xlcurves.udfs.cache import cached_on_content
from xlcurves.udfs.registry import Answer, Cells, caller, sheet_function
from xlcurves.udfs.spill import Spill

LEAST_IN_MONEY = 500  # a price from here on, and far above all the payments, is not per 100

Settlement: TypeAlias = Annotated[Cells, "The date on which the buyer pays. A range gives one answer for each cell."]
CleanPrice: TypeAlias = Annotated[Cells, "The price without accrued interest, per 100 of principal still owed."]
BondEvents: TypeAlias = Annotated[
    Cells, "Payments under the headers date, interest, amortization and isin; or terms, with coupon and maturity."
]
Isin: TypeAlias = Annotated[Cells, "The bond's id. Not needed if the table holds one bond."]
YieldCompounding: TypeAlias = Annotated[
    Cells, 'Periods a year, or "continuous". 1 is the effective yield. By default, as often as the bond pays.'
]
BondIndexes: TypeAlias = Annotated[Cells, "For a bond that follows an index: its name, date and value; or one series."]
IssueDate: TypeAlias = Annotated[Cells, "When interest began to accrue. It matters only before the first coupon."]


def dates_of(spill: Spill, name: str, *, optional: bool = False) -> Dates:
    """An argument's dates, with NaT for a cell that fails or is left out."""
    system = caller().date_system

    def read(cell: object) -> np.datetime64:
        return NO_DATE if optional and is_missing(cell) else date_from(cell, name, system)

    return np.array(spill.read(name, read, NO_DATE), dtype="datetime64[D]")


def prices_of(spill: Spill, name: str, default: float | None = None) -> Floats:
    def read(cell: object) -> float:
        price = default if default and is_missing(cell) else price_from(cell, name)
        if price <= 0:
            raise OutOfRangeError(Values.ARGUMENT_NOT_ABOVE_ZERO(name=name, cell=quoted(cell)))
        return price

    return np.array(spill.read(name, read, np.nan))


def fail_where(spill: Spill, failed: Bools, message: Text) -> None:
    if failed.any():
        spill.fail(np.flatnonzero(failed), OutOfRangeError(message))


@cached_on_content(8)
def book_of(events: Cells, all_float: bool) -> BondBook:
    sheet = sheet_of(events, "Events")
    if sheet is None or isinstance(events, str | int | float):
        raise InputError(Values.EVENTS_EXPECTED(cell=quoted(events)))
    return BondBook.read(sheet, NoSettings(), all_float)


@cached_on_content(8)
def indexes_of(cells: Cells) -> Indexes:
    return read_indexes(sheet_of(cells, "Indexes"), NoSettings())[0]


class Settled(NamedTuple):
    """Each cell's bond on its date. Payments that follow an index are yet to be projected."""

    positions: Positions
    contradictions: Faults  # in any cell's terms
    names: list[str]


def settled_of(spill: Spill, events: Cells, indexes: Cells = None, *, all_float: bool = False) -> Settled:
    """Settle the spill's isin at its settlement. With `all_float`, a margin is enough to make a floater."""
    book, fixings = book_of(events, all_float), indexes_of(indexes)
    settlement = dates_of(spill, "settlement")
    given = "issue_date" in spill.cells
    issue_date = dates_of(spill, "issue_date", optional=True) if given else np.full(spill.size, NO_DATE)
    bond = np.array(spill.read("isin", book.find, -1))
    return Settled(*book.settle(bond, settlement, issue_date, fixings), [book.ids[at] for at in bond])


def positions_of(spill: Spill, events: Cells) -> Positions:
    """Give what each cell's buyer gets. An index stays as the bond's running coupon shows it."""
    return expected(spill, settled_of(spill, events), Outlook())


def expected(spill: Spill, settled: Settled, outlook: Outlook) -> Positions:
    """Project each cell's payments, and fail the cells whose payments are not known."""
    positions, contradictions = settled.positions.expected(outlook), settled.contradictions
    for at in np.flatnonzero(positions.fault).tolist():
        kind: type[InputError] = OutOfRangeError if at in contradictions or positions.repaid[at] else InputError
        kind = NotFoundError if at in positions.causes else kind
        name = settled.names[at] or Values.THIS_BOND()
        cause = contradictions.get(at) or positions.explain(at)
        spill.fail([at], kind(Values.OF_BOND(bond=name, cause=cause)))
    if "clean_price" in spill.cells:
        prices, payments = prices_of(spill, "clean_price"), positions.flows.total(positions.flows.amounts)
        fail_where(spill, (prices >= LEAST_IN_MONEY) & (prices > 1.5 * payments), Values.PRICE_IN_MONEY())
    return positions


@sheet_function
def CURVE_YTM(
    settlement: Settlement,
    clean_price: CleanPrice,
    events: BondEvents,
    isin: Isin = None,
    compounding: YieldCompounding = None,
    issue_date: IssueDate = None,
) -> Answer:
    """A bond's yield to maturity, from its clean price and its payments, on actual days over 365."""
    spill = Spill(
        settlement=settlement, clean_price=clean_price, isin=isin, compounding=compounding, issue_date=issue_date
    )
    return _yields(spill, events, to_worst=False)


@sheet_function
def CURVE_YTW(
    settlement: Settlement,
    clean_price: CleanPrice,
    events: BondEvents,
    isin: Isin = None,
    compounding: YieldCompounding = None,
) -> Answer:
    """A bond's yield to worst: the lowest over its call dates and its maturity, on CURVE_YTM's conventions."""
    spill = Spill(settlement=settlement, clean_price=clean_price, isin=isin, compounding=compounding)
    return _yields(spill, events, to_worst=True)


def need_option_prices(spill: Spill, unpriced: Bools) -> None:
    spill.fail(np.flatnonzero(unpriced), InputError(Kinds.OPTION_NEEDS_PRICE()))


def _yields(spill: Spill, events: Cells, *, to_worst: bool) -> Answer:
    prices = prices_of(spill, "clean_price")
    asked = np.array(spill.read("compounding", lambda cell: compounding_from(cell, 0), 0.0))
    with np.errstate(all="ignore"):
        positions = positions_of(spill, events)
        dirty_price = prices + positions.accrued
        if to_worst:
            need_option_prices(spill, positions.unpriced_call)
        rate = yield_to_worst(positions.flows, positions.exercises if to_worst else Exercises(), dirty_price)
    fail_where(spill, dirty_price <= 0, Values.DIRTY_PRICE_NOT_ABOVE_ZERO())
    own = np.where(positions.frequency > 0, positions.frequency, 1)
    return spill.answer(compounded(rate, np.where(asked > 0, asked, own)))


@sheet_function
def CURVE_ACCRUED(
    settlement: Settlement,
    events: BondEvents,
    isin: Isin = None,
    issue_date: IssueDate = None,
    indexes: BondIndexes = None,
) -> Answer:
    """The interest that a bond has accrued, per 100 of principal still owed."""
    spill = Spill(settlement=settlement, isin=isin, issue_date=issue_date)
    return spill.answer(expected(spill, settled_of(spill, events, indexes), Outlook()).accrued)
