"""Other libraries doing our work, each in the quickest plain loop that we could write for it."""

import numpy as np
import pyxirr
import QuantLib as ql

from tests import plain

DAYS = ql.Actual365Fixed()
_SERIAL_OF_1970 = 25_569


def _legs(bonds):
    return {
        isin: ql.Leg(
            [
                ql.SimpleCashFlow(amount, ql.Date(day))
                for day, amount in zip((days + _SERIAL_OF_1970).tolist(), (interest + principal).tolist(), strict=True)
            ]
        )
        for isin, (days, interest, principal) in bonds.items()
    }


def _settled(schedule, day):
    """The first payment still to come, the principal still owed, and the accrued interest."""
    days, interest, principal = schedule
    first = days.searchsorted(day, "right")
    return first, principal[first:].sum(), interest[first] * (day - days[first - 1]) / (days[first] - days[first - 1])


def _rows(trades):
    return zip(
        trades["isin"],
        trades["trade_date"].to_numpy("datetime64[D]").astype(int).tolist(),
        trades["clean_price"],
        strict=True,
    )


def quantlib_arguments(trades, events):
    """What `CashFlows.yieldRate` takes, for each trade."""
    bonds, found = plain.schedules(events), []
    legs = _legs(bonds)
    for isin, day, price in _rows(trades):
        _, owed, accrued = _settled(bonds[isin], day)
        date, dirty = ql.Date(day + _SERIAL_OF_1970), float(price * owed / 100 + accrued)
        found.append((legs[isin], dirty, DAYS, ql.Compounded, ql.Annual, False, date, date, 1e-12))
    return found


def quantlib_solver(arguments):
    return np.array([ql.CashFlows.yieldRate(*each) for each in arguments])


def quantlib_yields(trades, events):
    return quantlib_solver(quantlib_arguments(trades, events))


def pyxirr_payments(trades, events):
    bonds, found = plain.schedules(events), []
    lists = {
        isin: (days.astype("datetime64[D]").tolist(), (interest + principal).tolist())
        for isin, (days, interest, principal) in bonds.items()
    }
    for (isin, day, price), date in zip(_rows(trades), trades["trade_date"].dt.date, strict=True):
        first, owed, accrued = _settled(bonds[isin], day)
        dates, amounts = lists[isin]
        found.append(([date, *dates[first:]], [-price * owed / 100 - accrued, *amounts[first:]]))
    return found


def pyxirr_yields(trades, events):
    return np.array([pyxirr.xirr(*each) for each in pyxirr_payments(trades, events)], dtype=float)


def quantlib_values(holdings, events, curves, date):
    """Each holding's value, yield, duration and convexity."""
    today = ql.Settings.instance().evaluationDate = ql.Date.from_date(date)
    legs, found = _legs(plain.schedules(events)), []
    handles = {
        labels: ql.YieldTermStructureHandle(
            ql.DiscountCurve(
                [today, *(today + round(365 * tenor) for tenor in curve["tenor"])], [1, *curve["discount"]], DAYS
            )
        )
        for labels, curve in curves.groupby(["currency", "rating"])
    }
    for isin, face, *labels in holdings[["isin", "face", "currency", "rating"]].to_numpy():
        price = ql.CashFlows.npv(legs[isin], handles[tuple(labels)], False)
        rate = ql.InterestRate(
            ql.CashFlows.yieldRate(legs[isin], price, DAYS, ql.Compounded, ql.Annual, False),
            DAYS,
            ql.Compounded,
            ql.Annual,
        )
        found.append(
            (
                face * price / 100,
                ql.CashFlows.duration(legs[isin], rate, ql.Duration.Modified, False),
                ql.CashFlows.convexity(legs[isin], rate, False),
            )
        )
    return np.array(found)
