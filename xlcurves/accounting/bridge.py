"""Why each lot's value changed: purchases, sales, cash, carry, the curve and its spread."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from xlcurves.accounting.opening import Opening, Signed
from xlcurves.accounting.period import Period, forgone
from xlcurves.arrays import Bools, Floats, Ints, Objects, Record, mapped, only_where
from xlcurves.book.book import Book
from xlcurves.book.holdings import Holdings
from xlcurves.market.curves import has_curve, no_curves
from xlcurves.market.market import Market
from xlcurves.market.names import Names
from xlcurves.messages.book.month_end import LotNotes
from xlcurves.messages.kinds import KindRemarks
from xlcurves.names.keys import currency_key
from xlcurves.pricing.repricer import best_ends
from xlcurves.pricing.spreads import Spreads
from xlcurves.remarks import all_remarks, first_remark, has_remark, remark
from xlcurves.valuation.appraisal import Appraisal

_HALF_A_CENT = 0.005


@dataclass(frozen=True)
class Bridge(Record):
    """One entry for each lot that was held in the period, in money. The first seven figures add up to closing.

    A lot that lacks one of them has none, and says why.
    """

    opening: Floats
    purchases: Floats
    sales: Floats
    received: Floats
    carry: Floats
    curve: Floats
    spread: Floats
    closing: Floats
    message: Objects
    lot: Ints  # -1 for a signed bond that is no longer in the holdings
    currency: Objects
    isin: Objects
    issuer: Objects
    opening_level: Floats

    @property
    def gains(self) -> Floats:
        return self.carry + self.curve + self.spread


def bridge_of(closing: Appraisal, opening: Opening, in_period: Bools, messages: Objects) -> Bridge:
    """Explain the change in value of each lot that was held. `messages` are those of the closing valuation."""
    book, lots = closing.book, closing.book.lots
    assert book.opening is not None
    period, bought = Period.of(book, book.first_days, book.last_days), lots.trade_date > book.opening
    is_gone, received = period.sold | period.last.repaid, period.received
    # A value holds the payments that come before a purchase settles, and those are the seller's.
    kept_then, kept_now = forgone(book, book.opening), np.where(is_gone, 0, forgone(book, book.date))
    price, proceeds = period.prices(book)
    began = np.where(bought, price, opening.value - kept_then)
    ended = np.where(is_gone, 0, closing.fair_value)
    # On the curve of the rating that it had, so that a change of rating comes under spread.
    curves = closing.market.curves.pick_all(opening.names)
    on_old, on_new = _through_default(book, period, began, _rolled(opening, period, began, closing.market, curves))
    parts = {
        "opening": np.where(bought, 0, opening.value),
        "purchases": np.where(bought, began, 0 - kept_then) + kept_now,
        "sales": 0 - proceeds,
        "received": 0 - received,
        "carry": on_old + received - began,
        "curve": on_new - on_old,
        "spread": ended - kept_now + proceeds - on_new,
        "closing": ended,
    }

    problem = first_remark(
        lots.problem,
        remark(bought & np.isnan(lots.purchase_price), LotNotes.LOT_LACKS_PURCHASE),
        remark(period.sold & np.isnan(lots.sale_price), LotNotes.LOT_LACKS_SALE_PRICE),
        remark(np.isnan(ended), LotNotes.LOT_LACKS_CLOSING, why=messages),
        remark(np.isnan(began) & ~bought, LotNotes.LOT_LACKS_OPENING, why=opening.why_unvalued),
        remark(book.doubts.own_price_serves, KindRemarks.LOT_PAYMENTS_UNKNOWN),
        period.gaps,
        remark(np.isnan(sum(parts.values())), LotNotes.LOT_HAS_NO_RATE),
    )
    remarks = all_remarks(
        remark(book.in_default, LotNotes.DEFAULT_PAYS_NOTHING),
        remark((has_curve(opening.curves) != has_curve(curves)) & ~period.end.repaid, LotNotes.NO_CURVE_TO_COMPARE),
        remark(opening.names.rating != book.names.rating, LotNotes.RATING_MOVED_SPREAD),
    )
    bridge = Bridge(
        **{name: only_where(~has_remark(problem), part) for name, part in parts.items()},
        message=first_remark(problem, remarks),
        lot=np.arange(len(book)),
        currency=book.names.currency,
        isin=book.names.isin,
        issuer=book.names.issuer,
        opening_level=only_where(~bought, opening.level),
    )
    return bridge.take(in_period & ~period.first.repaid)


def _through_default(book: Book, period: Period, began: Floats, rolled: tuple[Floats, Floats]) -> tuple[Floats, Floats]:
    """A bond that began sound carries what it promised, and what it didn't pay is spread. One in default has none."""
    if not (has_failed := book.credit.paid_until < period.end.dates).any():
        return rolled
    missed = book.paid(period.start, period.end.dates).by_lot(len(book)) - period.received
    is_flat = has_failed & ((book.credit.paid_until <= period.start.dates) | np.isnan(sum(rolled) + missed))
    old, new = (np.select([is_flat, has_failed], [began - period.received, own + missed], own) for own in rolled)
    return old, new


def _rolled(
    opening: Opening, period: Period, began: Floats, market: Market, closing_curves: Objects
) -> tuple[Floats, Floats]:
    """Value each lot at the end of its period, at the spread that it began with: on its old curve, and on its new.

    Options are at no volatility.
    """
    # With a curve on only one date, that one serves for both, so that nothing is put down to the curve.
    old = np.where(has_curve(opening.curves), opening.curves, closing_curves)
    new = np.where(has_curve(closing_curves), closing_curves, old)
    market = market.at_volatility(0)
    at_start, at_end = opening.book.on(period.start.dates), opening.book.on(period.end.dates)
    opening_spreads = at_start.implied(market, _over(at_start, old, 0), began)
    spread = opening_spreads.values - np.nan_to_num(at_start.positions.index_rate)
    values = at_end.value(market, _over(at_end, old, spread)), period.end.value(market, _over(period.end, new, spread))

    # A bond that was priced to end within the period rolls to what it would then repay, whatever the curve.
    ends = best_ends(at_start.positions, market, opening_spreads)
    to_end = replace(at_start, positions=at_start.positions.ended(ends))
    was_to_end = ends.early & (to_end.positions.last_payment <= period.end.dates)
    repaid = opening.book.paid(to_end, period.end.dates).by_lot(len(began)) - period.received
    on_old, on_new = (np.select([began == 0, was_to_end], [0, repaid], value) for value in values)
    return on_old, on_new


def _over(holdings: Holdings, curves: Objects, spread: Floats | float) -> Spreads:
    """Put spreads over curves. Where an index resets the coupons, the spread is over that index instead."""
    index_rate = holdings.positions.index_rate
    return Spreads.over(
        np.where(np.isnan(index_rate), curves, no_curves(len(curves))), np.nan_to_num(index_rate) + spread
    )


def tied_to(bridge: Bridge, names: Names, signed: Signed) -> Bridge:
    """Make each bond's opening value the signed one, whatever the holdings now say. `names` are the lots'."""
    keys, spelt = names.key[bridge.lot], {currency_key(name): name for name in set(names.currency)}
    signed = replace(signed, currency=mapped(lambda name: spelt.get(currency_key(name), name), signed.currency))
    theirs = pd.Series(signed.fair_value).groupby(signed.key).sum()
    ours = pd.Series(bridge.opening).groupby(keys).sum()
    signed_share = (theirs.reindex(ours.index, fill_value=0) / ours).clip(0, 1).fillna(1).reindex(keys).to_numpy()
    unsigned = np.nan_to_num(bridge.opening * (1 - signed_share))
    unsigned[np.abs(unsigned) <= _HALF_A_CENT] = 0
    bridge = replace(
        bridge,
        opening=bridge.opening - unsigned,
        purchases=bridge.purchases + unsigned,
        message=first_remark(remark(unsigned != 0, LotNotes.LOT_NOT_IN_OPENING), bridge.message),
    )
    rest = theirs - pd.Series(bridge.opening).groupby(keys).sum().reindex(theirs.index, fill_value=0)
    rest = rest[(rest.abs() > _HALF_A_CENT) & ~rest.index.isin(keys[np.isnan(bridge.spread)])]
    first_rows = pd.Series(np.arange(len(signed))).groupby(signed.key).first()[rest.index].to_numpy()
    return bridge.followed_by(_sold_at(np.asarray(rest), signed.take(first_rows)))


def _sold_at(value: Floats, bonds: Signed) -> Bridge:
    """Show bonds that have left the holdings as sold at their opening values."""
    zero, message = np.zeros(len(value)), remark(np.ones(len(value), dtype=bool), LotNotes.LOT_LEFT_THE_BOOK)
    parts = value, zero, -value, zero, zero, zero, zero, zero
    return Bridge(*parts, message, np.full(len(value), -1), bonds.currency, bonds.isin, bonds.issuer, bonds.level)
