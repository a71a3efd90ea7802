"""IFRS 9 for each lot, in money: the effective interest method from its purchase, and its carrying amount."""

import numpy as np
import pandas as pd

from xlcurves.arrays import DAYS_A_YEAR, Bools, Dates, Floats
from xlcurves.bonds.flows import runs
from xlcurves.bonds.yields import continuous_yield_from_dirty_price
from xlcurves.messages import joined
from xlcurves.messages.kinds import KindRemarks
from xlcurves.messages.month_end import LotNotes
from xlcurves.valuation.bridge import last_days
from xlcurves.valuation.lots import History, Stakes, days_of, first_of, said_of

AMOUNTS = ["amortised_cost", "fair_value", "carrying_amount", "interest_income", "unrealised_gain"]
MORE_AMOUNTS = ["loss_allowance", "fvoci_reserve", "realised_gain"]


class Measure:
    """Each lot's amortised cost on a day, with the rate and the payments that give it.

    `base` is the day when the rate was set: the purchase, or a floater's last coupon (IFRS 9 B5.4.5).
    """

    def __init__(self, history: History, purchase: Dates, cost: Floats, day: Dates, floating: Bools) -> None:
        since, self.base_value = purchase, cost
        while True:
            self.base = history.on(since)
            self.rate, flows = _rate(self.base, self.base_value), self.base.positions.flows
            years = np.append(flows.times, 0)[flows.starts[:-1]]
            reset = since + np.round(years * DAYS_A_YEAR).astype(np.int64).astype("timedelta64[D]")
            if not (resets := floating & (flows.counts > 1) & (reset <= day)).any():
                break
            paid = self.base.next_amount
            self.base_value = np.where(resets, self.base_value * np.exp(self.rate * years) - paid, self.base_value)
            since = np.where(resets, reset, since)
        self.now = history.on(day)
        self.value = self.now.at_rates(self.now.positions.flows.each(self.rate))


def _rate(stakes: Stakes, value: Floats) -> Floats:
    return continuous_yield_from_dirty_price(stakes.positions.flows, value / stakes.money)


def accounts(
    lots: pd.DataFrame, history: History, opening: np.datetime64 | None, date: np.datetime64
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A row for each lot that was held in the period, under the lots' own index; and the payments of those still held.

    Without an opening date, each lot's period runs from its purchase.
    """
    purchase, last = days_of(lots["purchase_date"]), last_days(lots, date)
    has_purchase = ~np.isnat(purchase) & lots["purchase_price"].notna().to_numpy()
    purchase = np.where(np.isnat(purchase), last if opening is None else opening, purchase)
    first = purchase if opening is None else np.fmax(purchase, opening)
    kind = lots["classification"].to_numpy()
    bought = history.on(purchase)
    cost = bought.at_price(lots["purchase_price"]) + np.where(kind == "FVTPL", 0, lots["fees"].fillna(0))
    cost = np.where(has_purchase & (lots["lot_problem"] == ""), cost, np.nan)

    # What the payments of such a bond would be is not known, though it may have a value.
    unknown = lots["own_price_serves"].to_numpy()
    cost = np.where(unknown, np.nan, cost)
    floating = lots["floating"].to_numpy()
    start, end = (Measure(history, purchase, cost, day, floating) for day in (first, last))
    sold = (days_of(lots["sale_date"]) <= date) & ~end.now.repaid
    gone = sold | (end.now.repaid & ~lots["in_default"].to_numpy())
    amortised = np.where(gone, 0, np.where(end.now.repaid, np.nan, end.value))
    fair_value = np.where(gone, 0, lots["fair_value"])
    allowance = np.where(gone | (kind == "FVTPL"), 0, lots["loss_allowance"].fillna(0))
    unrealised = fair_value - amortised
    income = end.value + history.received(history.on(first), history.on(last)) - start.value
    problems = first_of(
        lots["lot_problem"],
        said_of(unknown, KindRemarks.LOT_PAYMENTS_UNKNOWN()),
        said_of(~has_purchase, LotNotes.LOT_LACKS_PURCHASE()),
        history.gaps(purchase, last),
        *(history.on(day).faults() for day in (first, last)),
        said_of(np.isnan(end.rate), LotNotes.LOT_HAS_NO_RATE()),
        said_of(sold & lots["sale_price"].isna(), LotNotes.LOT_LACKS_SALE_PRICE()),
    )
    remarks = zip(
        problems,
        first_of(lots["class_problem"], said_of(kind == "", LotNotes.LOT_LACKS_CLASS())),
        said_of(floating & has_purchase, LotNotes.RATE_RESETS_WITH_COUPON()),
        said_of(lots["real"] & has_purchase, KindRemarks.RATE_IS_REAL()),
        said_of(lots["has_options"] & has_purchase, KindRemarks.RATE_IS_TO_MATURITY()),
        said_of(lots["in_default"], LotNotes.DEFAULT_NEEDS_ALLOWANCE()),
        np.where(gone | np.isnan(fair_value), lots["message"], ""),
        strict=True,
    )
    table = lots[["isin", "classification"]].assign(
        effective_rate=np.expm1(end.rate),
        amortised_cost=amortised,
        fair_value=fair_value,
        carrying_amount=np.select([kind == "AC", kind != ""], [amortised - allowance, fair_value], np.nan),
        interest_income=income,
        unrealised_gain=unrealised,
        currency=lots["currency"],
        loss_allowance=allowance,
        # The allowance on a FVOCI lot leaves its carrying amount alone, and is part of the reserve (IFRS 9.5.5.2).
        fvoci_reserve=np.where(kind == "FVOCI", unrealised + allowance, 0),
        realised_gain=np.where(sold, history.on(last).at_price(lots["sale_price"]) - end.value, 0),
        cost=cost,
        **{name: lots[name] for name in ("purchase_date", "issuer", "maturity")},
        message=np.array([joined(each) for each in remarks], dtype=object),
        row=lots["row"],
    )
    listed = first <= date
    if opening is not None:
        listed &= (last > opening) & ~(start.now.repaid & gone & (first == opening))
    return table[listed], _payments(lots, end, listed & ~gone & ~np.isnan(amortised), date)


def _payments(lots: pd.DataFrame, measure: Measure, held: np.ndarray, date: np.datetime64) -> pd.DataFrame:
    """Each payment since the rate was set: discounted to that day, and if it is still due, to the valuation date."""
    at = np.flatnonzero(held)
    base, now = measure.base, measure.now
    flows, due = base.positions.flows.take(at), now.positions.flows.take(at)
    still_due = np.zeros(len(flows.times))
    still_due[runs(flows.starts[1:] - due.counts, due.counts)] = due.amounts * due.each(now.money[at])
    lot = np.repeat(at, flows.counts)
    since, rate = base.positions.settlement[lot], measure.rate[lot]
    days = since + np.round(flows.times * DAYS_A_YEAR).astype(np.int64).astype("timedelta64[D]")
    amount = flows.amounts * base.money[lot]
    return (
        lots[["row", "isin"]]
        .iloc[lot]
        .reset_index(drop=True)
        .assign(
            rate_date=since.astype("datetime64[s]"),
            valuation_date=np.full(len(lot), date).astype("datetime64[s]"),
            date=days.astype("datetime64[s]"),
            amount=amount,
            due_amount=still_due,
            effective_rate=np.expm1(rate),
            cost_value=amount * np.exp(-rate * flows.times),
            present_value=still_due * np.exp(-rate * (days - date).astype(np.int64) / DAYS_A_YEAR),
            base_value=measure.base_value[lot],
        )
    )
