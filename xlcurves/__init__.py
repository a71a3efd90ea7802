"""Yield curves by credit rating, from the bond trades of a thin market."""

import importlib
from typing import TYPE_CHECKING

from xlcurves.errors import InputError

if TYPE_CHECKING:
    from xlcurves.api import (
        curve_stats,
        fair_value,
        fit_curve,
        fit_dynamic_curve,
        fit_rating_curves,
        fit_spread_curve,
        market_stats,
        price_vector,
        trade_yields,
        validate_curves,
    )

__version__ = "0.3.0"
__all__ = [
    "InputError",
    "curve_stats",
    "fair_value",
    "fit_curve",
    "fit_dynamic_curve",
    "fit_rating_curves",
    "fit_spread_curve",
    "market_stats",
    "price_vector",
    "trade_yields",
    "validate_curves",
]


def __getattr__(name: str) -> object:
    """The engine is imported on first use, so that the command line starts at once."""
    if name not in __all__:
        raise AttributeError(f"module 'xlcurves' has no attribute '{name}'")
    return getattr(importlib.import_module("xlcurves.api"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
