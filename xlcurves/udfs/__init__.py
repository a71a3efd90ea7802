"""The sheet functions, callable with no spreadsheet."""

from xlcurves.udfs.amortised_cost import AMORTISED_COST
from xlcurves.udfs.bonds import CURVE_ACCRUED, CURVE_YTM, CURVE_YTW
from xlcurves.udfs.curves import CURVE_DISCOUNT, CURVE_FORWARD, CURVE_ZERO, NSS_ZERO, PAR_YIELD
from xlcurves.udfs.diagnostics import CURVE_ERRORS
from xlcurves.udfs.fits import FIT_RATING_CURVES, VALIDATE_CURVES
from xlcurves.udfs.government import FIT_CURVE, FIT_DYNAMIC_CURVE, FIT_SPREAD_CURVE
from xlcurves.udfs.indexes import FLOATER_MARGIN, FLOATER_PRICE, INDEX_RATIO
from xlcurves.udfs.inspection import CURVE_INSPECT
from xlcurves.udfs.layout import CURVE_TABLE
from xlcurves.udfs.new_issues import NEAREST_TRADES, NEW_ISSUE_COUPON, NEW_ISSUE_SCHEDULE
from xlcurves.udfs.statistics import CURVE_STATS, MARKET_STATS
from xlcurves.udfs.terms import BOND_ACCRUED, BOND_EVENTS, BOND_PRICE, BOND_YIELD
from xlcurves.udfs.valuation import (
    CURVE_OAS,
    CURVE_PRICE,
    CURVE_PV,
    CURVE_RISK,
    CURVE_ZSPREAD,
    FAIR_VALUE,
    PRICE_VECTOR,
)

__all__ = [
    "AMORTISED_COST",
    "BOND_ACCRUED",
    "BOND_EVENTS",
    "BOND_PRICE",
    "BOND_YIELD",
    "CURVE_ACCRUED",
    "CURVE_DISCOUNT",
    "CURVE_ERRORS",
    "CURVE_FORWARD",
    "CURVE_INSPECT",
    "CURVE_OAS",
    "CURVE_PRICE",
    "CURVE_PV",
    "CURVE_RISK",
    "CURVE_STATS",
    "CURVE_TABLE",
    "CURVE_YTM",
    "CURVE_YTW",
    "CURVE_ZERO",
    "CURVE_ZSPREAD",
    "FAIR_VALUE",
    "FIT_CURVE",
    "FIT_DYNAMIC_CURVE",
    "FIT_RATING_CURVES",
    "FIT_SPREAD_CURVE",
    "FLOATER_MARGIN",
    "FLOATER_PRICE",
    "INDEX_RATIO",
    "MARKET_STATS",
    "NEAREST_TRADES",
    "NEW_ISSUE_COUPON",
    "NEW_ISSUE_SCHEDULE",
    "NSS_ZERO",
    "PAR_YIELD",
    "PRICE_VECTOR",
    "VALIDATE_CURVES",
]
