"""The payments and curves behind a valuation, from which anyone can do it again."""

from dataclasses import replace

import numpy as np
import pandas as pd

from xlcurves.arrays import Dates, Floats, Ints
from xlcurves.bonds.flows import CashFlows, runs
from xlcurves.bonds.positions import Positions
from xlcurves.curves.curve import TableCurve
from xlcurves.curves.given import GivenCurve
from xlcurves.curves.nss import Nss
from xlcurves.jobs.curve_tables import stack
from xlcurves.jobs.valuation.tables import curve_names, frame
from xlcurves.market.curves import NO_CURVE, by_curve, name_of
from xlcurves.market.trades import Trades
from xlcurves.messages import joined
from xlcurves.messages.valuation import Exceptions
from xlcurves.names.keys import currency_key
from xlcurves.names.ratings import letter_grade
from xlcurves.valuation.appraisal import Appraisal


def payments_table(appraisal: Appraisal, working: Ints) -> pd.DataFrame:
    """List the payments to each bond's likelier end. A bond with none has its own price as one, on the day."""
    book, prices = appraisal.book, appraisal.prices
    rows = np.flatnonzero(prices.has_no_spread)
    own_prices = CashFlows(np.arange(len(rows) + 1), np.zeros(len(rows)), prices.dirty_price[rows])
    flows = appraisal.to_end.flows.replaced(rows, own_prices).without(np.isnan(appraisal.fair_value))
    in_money = replace(flows, amounts=flows.amounts * flows.each(book.money))
    every, spreads = np.arange(len(book)), np.nan_to_num(appraisal.ends.figure)
    return discounted(appraisal, every, in_money, book.positions.settlement, spreads, row=book.row, working=working)


def discounted(
    appraisal: Appraisal, lots: Ints, flows: CashFlows, days: Dates, spreads: Floats, **names: np.ndarray
) -> pd.DataFrame:
    """Discount some payments to their days, on these lots' curves. Each of the `names` is of a lot."""
    payments, book = Positions.of(flows, days).payments, appraisal.book
    own, lot = payments.buyer, lots[payments.buyer]
    zero = appraisal.prices.spreads.take(lots).zeros(appraisal.market, own, payments.time)
    discount = np.exp(-(zero + spreads[own]) * payments.time)
    return frame(
        **{name: column[own] for name, column in names.items()},
        isin=book.names.isin[lot],
        currency=book.names.currency[lot],
        curve=curve_names(appraisal)[lot],
        date=payments.date,
        amount=payments.amount,
        tenor=payments.time,
        zero=zero,
        spread=spreads[own],
        discount=discount,
        present_value=payments.amount * discount,
        number=runs(np.ones(len(flows), dtype=np.int64), flows.counts),
    )


def _curves_used(appraisal: Appraisal) -> list[GivenCurve]:
    return sorted((curve for curve, _ in by_curve(appraisal.prices.spreads.curves)), key=lambda curve: curve.name)


def curves_table(appraisal: Appraisal) -> pd.DataFrame:
    """List each curve that was used: its tenors and zero rates, or its parameters."""
    parts, curves = [], _curves_used(appraisal)
    if NO_CURVE in curve_names(appraisal):
        by_parameters = any(isinstance(given.curve, Nss) for given in curves)
        nothing = Nss(0, 0, 0, 0, 1, 1) if by_parameters else TableCurve(np.ones(1), np.zeros(1))
        curves.append(GivenCurve(nothing, {"curve": NO_CURVE}))
    for given in curves:
        if isinstance(given.curve, Nss):
            parts.append({"curve": name_of(given), "tenor": np.array([np.nan]), **given.curve._asdict()})
        elif isinstance(given.curve, TableCurve):
            parts.append({"curve": name_of(given), "tenor": given.curve.tenors, "zero": given.curve.zeros})
    kinds = [own for by_tenor in (True, False) if (own := [part for part in parts if ("zero" in part) == by_tenor])]
    return pd.concat([stack(own, ["curve", "tenor", "zero"]) for own in kinds or [[]]], ignore_index=True)


def warnings_table(appraisal: Appraisal) -> pd.DataFrame:
    """List each curve's warnings, and the tenors that they concern."""
    rows = []
    for given in _curves_used(appraisal):
        if (messages := appraisal.market.curves.warnings_of(given)) is not None:
            for message in filter(None, dict.fromkeys(messages)):
                tenors = given.columns["tenor"][messages == message]
                rows.append((given.name, tenors[0], tenors[-1], message, Exceptions.WEAK_CURVE.code))
    return pd.DataFrame(rows, columns=["curve", "first_tenor", "last_tenor", "message", "code"])


def diagnostics_table(appraisal: Appraisal, recent_days: int) -> pd.DataFrame:
    """Say of each curve how much rests on it, and what recent trades its currency and rating have."""
    book, market, rests = appraisal.book, appraisal.market, appraisal.prices.rests_on_curve
    is_extrapolated, rows = rests & (appraisal.evidence.curve.extrapolated == 1), []
    for given in (curve for curve in _curves_used(appraisal) if market.curves.holds(curve)):
        on_curve = (appraisal.prices.spreads.curves == given) & ~np.isnan(appraisal.fair_value)
        warnings = market.curves.warnings_of(given)
        for currency in sorted(set(book.names.currency[on_curve])):
            own = on_curve & (book.names.currency == currency)
            row = {
                "curve": name_of(given),
                "currency": currency,
                "as_of": given.as_of,
                "holdings": own.sum(),
                "resting": (own & rests).sum(),
                "extrapolated": (own & is_extrapolated).sum(),
                "fair_value": np.sort(appraisal.fair_value[own]).sum(),
                "message": joined(dict.fromkeys(() if warnings is None else warnings)),
            }
            rows.append(row | _recent(market.trades, given, currency, recent_days))
    return pd.DataFrame(rows).astype({"as_of": "datetime64[s]"} if rows else {})


def _recent(trades: Trades | None, given: GivenCurve, currency: str, days: int) -> dict[str, float]:
    """Count the recent trades of a curve's rating in a currency."""
    if trades is None:
        return dict.fromkeys(["trades", "bonds", "longest_tenor"], np.nan)
    rows = trades.has_yield & (trades.age <= days) & ((trades.peers == currency_key(currency)) | (trades.peers == ""))
    if rating := given.labels.get("rating"):
        rows &= trades.names.standing == (letter_grade(rating) or rating)
    longest = max(trades.tenor[rows], default=np.nan)
    return {"trades": int(rows.sum()), "bonds": len(set(trades.names.key[rows])), "longest_tenor": longest}
