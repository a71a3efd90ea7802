"""The curves that a vector is published with, as one table that a valuation can read again."""

from typing import Any

import numpy as np
import pandas as pd

from xlcurves.bonds.calendars import NO_DATE
from xlcurves.curves.curve import curve_columns, quarterly_tenors
from xlcurves.curves.given import GivenCurve
from xlcurves.jobs.curve_tables import stack
from xlcurves.market.curves import CurveSet, currency_of, rating_of
from xlcurves.market.names import APART, GOVERNMENT
from xlcurves.names.ratings import GRADES
from xlcurves.valuation.appraisal import Appraisal

_ORDER = (GOVERNMENT, *GRADES, *APART)
_MEASURES, _FLAGS = ("low", "high", "bond_range_bp", "issuer_range_bp"), ("floored", "borrowed")
_LONGEST = 30  # years, of a curve that is given by its parameters


def curves_table(appraisal: Appraisal, par_frequency: int) -> pd.DataFrame:
    """List the latest curve of each currency and class."""
    curves = appraisal.market.curves
    by_period = sorted([*curves, *(curves.apart or ())], key=lambda curve: curve.labels["period"])
    latest = {(currency_of(curve), rating_of(curve)): curve for curve in by_period}
    for currency in set(appraisal.book.names.curve_currency):
        if government := curves.latest_government(currency):
            latest[currency, GOVERNMENT] = government
    keys = sorted(latest, key=lambda key: (key[0], _ORDER.index(key[1])))
    rows = [{"currency": key[0], "rating": key[1]} | _columns(latest[key], curves, par_frequency) for key in keys]
    return stack(rows).astype({"as_of": "datetime64[s]"} if rows else {})


def _columns(given: GivenCurve, curves: CurveSet, par_frequency: int) -> dict[str, Any]:
    """A curve that was fitted here keeps its own columns. Any other is read at each quarter of tenor."""
    is_ours, columns = curves.holds(given), given.columns
    tenors = columns["tenor"] if is_ours else quarterly_tenors(np.max(columns.get("tenor", _LONGEST)))
    own, blank = columns if is_ours else {}, np.full(len(tenors), np.nan)
    warnings = curves.warnings_of(given)
    return {
        "period": given.labels.get("period", ""),
        **curve_columns(tenors, given.curve.zero(tenors), given.par_yield(tenors, np.full(len(tenors), par_frequency))),
        **{name: own.get(name, blank) for name in _MEASURES},
        **{name: own.get(name, blank) == 1 for name in _FLAGS},
        "extrapolated": given.extrapolated(tenors),
        "as_of": NO_DATE if given.as_of is None else given.as_of,
        "par_frequency": par_frequency,
        "message": np.full(len(tenors), "", dtype=object) if warnings is None else warnings,
    }
