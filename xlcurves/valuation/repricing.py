"""The risk of bonds whose payments move with rates, by pricing them again after each shift."""

from collections.abc import Callable, Mapping
from typing import TypeAlias

import numpy as np

from xlcurves.arrays import BP, Floats
from xlcurves.valuation.pricing import KEY_TENORS

Shift: TypeAlias = Callable[[Floats], Floats]  # the change in zero rates, by time
_SMALL, _WIDE = 2 * BP, 25 * BP  # either way, for slopes and for convexity


def parallel(size: float) -> Shift:
    return lambda times: np.full(times.shape, size)


def _at_key(share: Floats, size: float) -> Shift:
    return lambda times: size * np.interp(times, list(KEY_TENORS.values()), share)


def effective_risk(price: Callable[[Shift], Floats], shifts: Mapping[str, Shift] | None = None) -> dict[str, Floats]:
    """Per 100: dv01, the key rates that add up to it, and the change for each shift. And duration and convexity."""
    now = price(parallel(0))
    key_rates = {
        f"key_rate_{name}": (price(_at_key(share, -_SMALL)) - price(_at_key(share, _SMALL))) * BP / (2 * _SMALL)
        for name, share in zip(KEY_TENORS, np.eye(len(KEY_TENORS)), strict=True)
    }
    dv01 = np.sum(list(key_rates.values()), axis=0)
    return {
        "effective_duration": dv01 / BP / now,
        "effective_convexity": (price(parallel(_WIDE)) + price(parallel(-_WIDE)) - 2 * now) / now / _WIDE**2,
        "dv01": dv01,
        **key_rates,
        **{name: price(shift) - now for name, shift in (shifts or {}).items()},
    }
