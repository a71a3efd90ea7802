"""The outright trades that are known on a date."""

from dataclasses import dataclass

from xlcurves.arrays import Bools, Dates, Floats, Ints, Objects, Record
from xlcurves.bonds.flows import CashFlows
from xlcurves.market.names import Names


@dataclass(frozen=True)
class Trades(Record):
    """One entry for each trade that has a price or a yield, the oldest first. Prices are per 100 outstanding."""

    row: Ints
    names: Names
    peers: Objects  # as in `Names`, or a key that no holding has if the trade's rate means nothing
    date: Dates
    age: Ints  # days
    tenor: Floats
    clean_price: Floats
    dirty_price: Floats
    accrued: Floats
    volume: Floats
    effective_yield: Floats
    has_yield: Bools  # that a curve could use
    rate: Floats  # that yield, continuous; or else the margin over its index
    shapes_margins: Bools  # it passes the filters of a fit, and is quoted by its margin
    place: Ints  # among the buyers of `input_flows`
    input_flows: CashFlows  # of every row of the input
