"""The tables that floating and indexed bonds add to a fit: discount margins, and break-even inflation."""

import numpy as np
import pandas as pd

from xlcurves.bonds.indexes import indexed_currency
from xlcurves.curves.curve import quarterly_tenors
from xlcurves.fitting.margins import MarginCurve
from xlcurves.inputs.samples.filters import FilterSettings, floaters_to_fit
from xlcurves.jobs.curve_tables import stack

_MARGIN_KEYS = ["period", "currency", "index", "rating"]
_BREAKEVEN = ["tenor", "nominal_zero", "real_zero", "breakeven_rate", "extrapolated"]


def margins_table(trades: pd.DataFrame, filters: FilterSettings) -> pd.DataFrame:
    parts = []
    for names, own in floaters_to_fit(trades, filters).groupby(_MARGIN_KEYS):
        if curve := MarginCurve.fit(*(own[name].to_numpy() for name in ("isin", "tenor", "discount_margin"))):
            tenors = quarterly_tenors(curve.longest)
            figures = {
                "discount_margin": curve.margin(tenors),
                "bonds": curve.bonds,
                "extrapolated": tenors < curve.shortest - 0.25,
            }
            parts.append({**dict(zip(_MARGIN_KEYS, names, strict=True)), "tenor": tenors, **figures})
    return stack(parts, [*_MARGIN_KEYS, "tenor", "discount_margin", "bonds", "extrapolated"])


def breakeven_table(curves: pd.DataFrame, trades: pd.DataFrame) -> pd.DataFrame:
    """The yearly inflation at which a real curve and the nominal one of its currency pay the same."""
    keys = [key for key in ("period", "currency", "rating", "issuer", "sector") if key in curves]
    columns = [*keys, "index", *_BREAKEVEN]
    real = (
        trades[trades["currency"] != trades["money"]].drop_duplicates("currency") if "money" in trades else trades[:0]
    )
    if real.empty or curves.empty or "currency" not in keys:
        return pd.DataFrame(columns=columns)
    names = pd.DataFrame(
        {
            "currency": real["currency"],
            "money": real["money"],
            "index": [indexed_currency("", name) for name in real["index"]],
        }
    )
    rates = curves[[*keys, "tenor", "zero", "extrapolated"]]
    in_money = rates.merge(names).drop(columns="currency").rename(columns={"money": "currency", "zero": "real_zero"})
    both = in_money.merge(rates.rename(columns={"zero": "nominal_zero"}), on=[*keys, "tenor"])
    return both.assign(
        breakeven_rate=np.expm1(both["nominal_zero"] - both["real_zero"]),
        extrapolated=both["extrapolated_x"] | both["extrapolated_y"],
    )[columns]
