"""The payments and curves behind a valuation, from which anyone can do it again."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from xlcurves.arrays import BP, DAYS_A_YEAR, Objects
from xlcurves.bonds.flows import runs
from xlcurves.curves.curve import TableCurve
from xlcurves.curves.given import GivenCurve
from xlcurves.curves.nss import Nss
from xlcurves.jobs.curve_tables import stack
from xlcurves.messages.valuation import Exceptions
from xlcurves.valuation.portfolio import NO_CURVE, Portfolio


def payments_table(portfolio: Portfolio, date: np.datetime64) -> pd.DataFrame:
    flows = portfolio.flows
    held = portfolio.table[["row", "isin", "currency", "curve", "spread_bp", "outstanding_face"]]
    held = held.iloc[np.repeat(np.arange(len(flows)), flows.counts)].reset_index(drop=True)
    valued = np.repeat(portfolio.table["fair_value"].notna().to_numpy(), flows.counts)
    spread, amount = held.pop("spread_bp").fillna(0) * BP, flows.amounts * held.pop("outstanding_face") / 100
    discount = np.exp(-(portfolio.zero + spread) * flows.times)
    days = np.round(flows.times * DAYS_A_YEAR).astype(np.int64)
    table = held.assign(
        date=(date + days.astype("timedelta64[D]")).astype("datetime64[s]"),
        amount=amount,
        tenor=flows.times,
        zero=portfolio.zero,
    )
    number = runs(np.ones(len(flows), dtype=np.int64), flows.counts)
    return table.assign(spread=spread, discount=discount, present_value=amount * discount, number=number)[valued]


def curves_table(portfolio: Portfolio) -> pd.DataFrame:
    """Each curve that was used: its tenors and zero rates, or its parameters."""
    parts = []
    curves = sorted(portfolio.curves, key=lambda given: given.name)
    if (portfolio.table["curve"] == NO_CURVE).any():
        by_parameters = any(isinstance(given.curve, Nss) for given in curves)
        nothing = Nss(0, 0, 0, 0, 1, 1) if by_parameters else TableCurve(np.ones(1), np.zeros(1))
        curves.append(GivenCurve(nothing, {"curve": NO_CURVE}))
    for given in curves:
        name = {"curve": given.name or "as given"}
        if isinstance(given.curve, Nss):
            parts.append({**name, "tenor": np.array([np.nan]), **given.curve._asdict()})
        elif isinstance(given.curve, TableCurve):
            parts.append({**name, "tenor": given.curve.tenors, "zero": given.curve.zeros})
    kinds = [own for by_tenor in (True, False) if (own := [part for part in parts if ("zero" in part) == by_tenor])]
    return pd.concat([stack(own, ["curve", "tenor", "zero"]) for own in kinds or [[]]], ignore_index=True)


def warnings_table(portfolio: Portfolio, warnings: Mapping[GivenCurve, Objects | None]) -> pd.DataFrame:
    """Each curve's warnings, and the tenors that they concern."""
    rows = []
    for given in sorted(portfolio.curves, key=lambda given: given.name):
        if (messages := warnings.get(given)) is not None:
            for message in filter(None, dict.fromkeys(messages)):
                tenors = given.columns["tenor"][messages == message]
                rows.append((given.name, tenors[0], tenors[-1], message, Exceptions.WEAK_CURVE.code))
    return pd.DataFrame(rows, columns=["curve", "first_tenor", "last_tenor", "message", "code"])
