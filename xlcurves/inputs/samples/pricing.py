"""Each trade's accrued interest, dirty price and yields, or the reason that it has none."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from xlcurves.arrays import DAYS_A_YEAR, Bools, Floats, Ints, Objects, first_known, only_where
from xlcurves.bonds.bonds import Bonds
from xlcurves.bonds.calendars import days_between
from xlcurves.bonds.flows import CashFlows
from xlcurves.bonds.options import Ends
from xlcurves.bonds.positions import Positions
from xlcurves.bonds.regular_dates import nearest_whole
from xlcurves.bonds.yields import (
    compounded,
    continuous,
    continuous_yield_from_dirty_price,
    dirty_price_from_continuous_yield,
)
from xlcurves.inputs.guesses.yield_checks import ACCRUED_NOT_USED, in_another_unit
from xlcurves.inputs.readers.market import TradeBook
from xlcurves.inputs.readers.quotes import SIMPLE
from xlcurves.inputs.samples.market_yields import MarketYields
from xlcurves.inputs.values.notes import Note
from xlcurves.messages import Message
from xlcurves.messages.bonds import Payments
from xlcurves.messages.tables import Loading
from xlcurves.messages.trades import Trading


@dataclass(frozen=True)
class PricedTrades:
    """The market's trades, in order, with these columns filled in or added.

    tenor; clean_price, accrued, dirty_price and given_price, per 100 outstanding; effective_yield, nominal_yield
    and continuous_yield; street_yield, by the bond's own day count, for bonds made from terms; market_yield, for
    those with a convention; frequency (0 for no regular one); and problem, which is "" exactly where there is a
    yield. A trade that gives only a yield and a maturity has no flows.
    """

    trades: pd.DataFrame
    flows: CashFlows
    notes: tuple[Note, ...]


class Pricing:
    """Prices the trades just as they were read."""

    def __init__(self, market: TradeBook) -> None:
        self._market = market
        self._bond: Ints = market.trades["bond"].to_numpy(dtype=np.int64)
        self._problem: Objects = market.trades["problem"].to_numpy(dtype=object, copy=True)
        self._sound: Bools = self._problem == ""
        stated = market.dates("issue_date"), self._numbers("frequency"), self._numbers("coupon")
        kinds = tuple(kind.take(market.trades["entry"].to_numpy()) for kind in market.kinds)
        bonds = Bonds(market.schedules, self._bond, *stated, kinds=kinds)
        self.positions = bonds.settle(market.dates("settlement_date"), market.dates("ex_until"), days_tried=0)
        self.given_accrued = np.full(len(self._bond), np.nan)  # per 100 outstanding, once priced
        self._has_flows = self.positions.flows.counts > 0

    def _numbers(self, column: str) -> Floats:
        return self._market.trades[column].to_numpy(dtype=float)

    def priced(self) -> PricedTrades:
        market, positions = self._market, self.positions
        restated = positions.original / positions.outstanding if market.price_basis == "original" else 1
        clean, dirty, given_accrued = (
            self._numbers(name) * restated for name in ("clean_price", "dirty_price", "accrued")
        )
        given_accrued = first_known(given_accrued, dirty - clean)
        if misfit := in_another_unit(given_accrued, positions.accrued):
            given_accrued, dirty = np.full(len(clean), np.nan), np.where(np.isnan(clean), dirty, np.nan)
        self.given_accrued = given_accrued
        accrued, given_price = first_known(given_accrued, positions.accrued), first_known(clean, dirty)
        dirty = first_known(dirty, clean + accrued)

        stated = nearest_whole(np.nan_to_num(self._numbers("frequency")))
        frequency = np.where(self._has_flows, positions.frequency, stated)
        own_compounding = np.where(frequency > 0, frequency, 1.0)
        to_maturity = days_between(positions.settlement, market.dates("maturity")) / DAYS_A_YEAR
        tenor = np.where(self._bond < 0, to_maturity, positions.remaining_life)

        given_yield = np.where(self._has_flows | ((self._bond < 0) & (tenor > 0)), self._numbers("given_yield"), np.nan)
        by_market = MarketYields(market, positions, accrued)
        dirty = first_known(dirty, by_market.dirty_prices(given_yield))

        rate = continuous_yield_from_dirty_price(positions.flows, np.where(self._sound, dirty, np.nan))
        if (by_yield := self._sound & np.isnan(dirty) & ~np.isnan(given_yield) & ~by_market.follows_rule).any():
            rate = np.where(by_yield, self._rates_of(given_yield, own_compounding), rate)
            dirty = np.where(by_yield, dirty_price_from_continuous_yield(positions.flows, rate), dirty)
        ends = None
        if len(positions.exercises):
            ends, rate, dirty = _likelier_ends(positions, rate, dirty, by_yield)
            positions = positions.ended(ends)
            tenor = np.where(self._bond < 0, tenor, positions.remaining_life)
        rate[~np.isfinite(compounded(rate, 1.0))] = np.nan
        street_yield = by_market.yields(np.where(np.isnan(rate), np.nan, dirty), ends)
        # A price that its market rounds would give back a yield a hair from the one that was dealt.
        as_given = only_where(market.trades["by_convention"].to_numpy() & ~np.isnan(rate), given_yield)
        market_yield = only_where(market.trades["convention"].to_numpy() > 0, first_known(as_given, street_yield))

        sheet, row, isin = (market.trades[name].to_numpy() for name in ("sheet", "row", "isin"))
        for at in np.flatnonzero(np.isnan(rate) & self._sound).tolist():
            cause = self._explain(at, tenor[at], dirty[at], given_yield[at])
            self._problem[at] = Payments.OF_BOND_IN_ROW(
                place=Loading.ROW_OF_SHEET(sheet=sheet[at], row=row[at]), bond=isin[at], cause=cause
            )
        clean = first_known(clean, dirty - accrued)
        priced = market.trades.assign(
            tenor=tenor,
            clean_price=_finite(first_known(clean, self._numbers("clean_price"))),
            given_price=_finite(given_price),
            accrued=_finite(accrued),
            dirty_price=_finite(dirty),
            continuous_yield=rate,
            effective_yield=compounded(rate, 1.0),
            nominal_yield=compounded(rate, own_compounding),
            street_yield=_finite(street_yield),
            market_yield=_finite(market_yield),
            frequency=frequency,
            problem=pd.Series(self._problem, dtype=object, index=market.trades.index),
        )
        return PricedTrades(priced, positions.flows, (ACCRUED_NOT_USED,) if misfit else ())

    def _rates_of(self, given_yield: Floats, own_compounding: Floats) -> Floats:
        """Give the continuous rates of yields on actual days over 365, and of those with no coupon."""
        stated, bare_rate = self._market.yield_compounding, self._numbers("bare_rate")
        if stated == SIMPLE:
            return bare_rate
        return first_known(bare_rate, continuous(given_yield, own_compounding if np.isnan(stated) else stated))

    def _explain(self, at: int, tenor: float, dirty_price: float, given_yield: float) -> Message:
        """Why a trade has no yield, as words that follow its bond's name."""
        positions = self.positions
        if self._bond[at] < 0 and tenor <= 0:
            return Trading.PAST_MATURITY(settlement=positions.settlement[at])
        if self._bond[at] >= 0 and not self._has_flows[at]:
            return positions.explain(at)
        if not np.isnan(given_yield):
            return Trading.NO_PRICE_AT_YIELD(percent=100 * given_yield)
        if positions.fault[at] and np.isnan(dirty_price):
            return positions.explain(at)
        return Trading.NO_YIELD_AT_PRICE(dirty_price=dirty_price)


def _likelier_ends(positions: Positions, rate: Floats, dirty: Floats, by_yield: Bools) -> tuple[Ends, Floats, Floats]:
    """With each trade's yield and dirty price. A yield that was given is taken to be to that end."""
    flows, exercises = positions.flows, positions.exercises
    at_yield = Ends.at_yield(flows, exercises, rate).figure
    dirty = np.where(by_yield, at_yield, dirty)
    ends = Ends.at_price(flows, exercises, np.where(np.isnan(rate), np.nan, dirty))
    return ends, np.where(by_yield | np.isnan(ends.figure), rate, ends.figure), dirty


def _finite(values: Floats) -> Floats:
    return np.where(np.isfinite(values), values, np.nan)
