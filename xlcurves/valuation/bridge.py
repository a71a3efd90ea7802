"""Why each lot's value changed: purchases, sales, cash, carry, the curve and its spread."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from xlcurves.arrays import Dates
from xlcurves.curves.given import GivenCurve
from xlcurves.messages import joined
from xlcurves.messages.kinds import KindRemarks
from xlcurves.messages.month_end import LotNotes
from xlcurves.valuation.lots import History, days_of, first_of, said_of

PARTS = ["opening", "purchases", "sales", "received", "carry", "curve", "spread"]
GAINS = ["carry", "curve", "spread"]
Curves = Sequence[GivenCurve | None]


@dataclass(frozen=True)
class Side:
    """One end of the period."""

    date: np.datetime64
    values: pd.DataFrame  # each lot's fair_value, level, and message if it has no value
    curves: Curves
    history: History  # its payments, as they were expected then


def last_days(lots: pd.DataFrame, date: np.datetime64) -> Dates:
    return np.asarray(np.fmin(days_of(lots["sale_date"]), date))


def bridge(lots: pd.DataFrame, before: Side, after: Side) -> pd.DataFrame:
    """A row for each lot that was held in the period, under the lots' own index. The parts add up to closing.

    A lot that lacks a figure has no parts, and says why.
    """
    purchase, last = days_of(lots["purchase_date"]), last_days(lots, after.date)
    first, bought = np.fmax(purchase, before.date), purchase > before.date
    start, end = after.history.on(first), after.history.on(last)
    sold = (days_of(lots["sale_date"]) <= after.date) & ~end.repaid
    defaulted = lots["in_default"].to_numpy()

    began = np.where(bought, start.at_price(lots["purchase_price"]), before.values["fair_value"])
    proceeds = np.where(sold, end.at_price(lots["sale_price"]), 0)
    closing = np.where(sold | (end.repaid & ~defaulted), 0, after.values["fair_value"])
    received = np.where(defaulted, 0, after.history.received(start, end))

    # With a curve on only one date, that one serves for both, so that nothing is put down to the curve.
    old = [then or now for then, now in zip(before.curves, after.curves, strict=True)]
    new = [now or then for then, now in zip(before.curves, after.curves, strict=True)]
    expected, rolled = before.history.on(first), before.history.on(last)
    spread = expected.spread_at(old, began)
    on_old, on_new = rolled.on_curves(old, spread), end.on_curves(new, spread)
    on_old, on_new = (np.where(began == 0, 0, value) for value in (on_old, on_new))
    parts = pd.DataFrame(
        {
            "opening": np.where(bought, 0, began),
            "purchases": np.where(bought, began, 0),
            "sales": 0 - proceeds,
            "received": 0 - received,
            "carry": on_old + received - began,
            "curve": on_new - on_old,
            "spread": closing + proceeds - on_new,
            "closing": closing,
        }
    )

    problems = first_of(
        lots["lot_problem"],
        said_of(bought & lots["purchase_price"].isna(), LotNotes.LOT_LACKS_PURCHASE()),
        said_of(sold & lots["sale_price"].isna(), LotNotes.LOT_LACKS_SALE_PRICE()),
        _unvalued(np.isnan(closing), LotNotes.LOT_LACKS_CLOSING, after),
        _unvalued(np.isnan(began) & ~bought, LotNotes.LOT_LACKS_OPENING, before),
        said_of(lots["own_price_serves"], KindRemarks.LOT_PAYMENTS_UNKNOWN()),
        after.history.gaps(first, last),
        end.faults(),
        said_of(parts.isna().any(axis=1), LotNotes.LOT_HAS_NO_RATE()),
    )
    parts[problems.astype(bool)] = np.nan
    one_curve = np.array([(a is None) != (b is None) for a, b in zip(before.curves, after.curves, strict=True)])
    remarks = zip(
        said_of(defaulted, LotNotes.DEFAULT_PAYS_NOTHING()),
        said_of(one_curve & ~end.repaid, LotNotes.NO_CURVE_TO_COMPARE()),
        strict=True,
    )
    table = pd.concat([lots[["currency", "isin"]], parts, lots[["issuer", "maturity"]]], axis=1).assign(
        message=first_of(problems, np.array([joined(each) for each in remarks], dtype=object)), row=lots["row"]
    )
    return table[(first <= after.date) & (last > before.date) & ~(start.repaid & ~defaulted)]


def _unvalued(rows: np.ndarray, kind: LotNotes, side: Side) -> np.ndarray:
    found = np.full(len(rows), "", dtype=object)
    found[rows] = [kind(why=why) for why in side.values["message"][rows]]
    return found


def tied_to(table: pd.DataFrame, keys: "pd.Series[str]", signed: pd.DataFrame) -> pd.DataFrame:
    """The bridge, with each bond's opening value made that of the signed table, whatever the holdings now say."""
    keys = keys[table.index]
    theirs = signed.groupby("key").agg(
        opening=("fair_value", "sum"), **{name: (name, "first") for name in ("currency", "isin", "issuer", "level")}
    )
    ours = table["opening"].groupby(keys).sum()
    share = keys.map((theirs["opening"].reindex(ours.index, fill_value=0) / ours).clip(0, 1)).fillna(1)
    unsigned = (table["opening"] * (1 - share)).fillna(0).where(lambda rest: rest.abs() > 0.005, 0)
    table = table.assign(
        opening=table["opening"] - unsigned,
        purchases=table["purchases"] + unsigned,
        message=first_of(said_of(unsigned != 0, LotNotes.LOT_NOT_IN_OPENING()), table["message"]),
    )
    rest = theirs["opening"] - table["opening"].groupby(keys).sum().reindex(theirs.index, fill_value=0)
    gone = theirs.assign(opening=rest, sales=-rest)[
        (rest.abs() > 0.005) & ~rest.index.isin(keys[table["spread"].isna()])
    ]
    if gone.empty:
        return table
    gone = gone.rename(columns={"level": "opening_level"}).assign(
        **dict.fromkeys(["purchases", "received", *GAINS, "closing"], 0.0),
        message=said_of(gone["sales"].notna(), LotNotes.LOT_LEFT_THE_BOOK()),
    )
    return pd.concat([table, gone.set_axis(-1 - np.arange(len(gone)))])
