"""Changes in zero rates, by time."""

import numpy as np

from xlcurves.bonds.positions import Shift

KEY_TENORS = (0.25, 0.5, 1, 2, 3, 5, 7, 10, 15, 20, 30)  # years


def parallel(size: float) -> Shift:
    return lambda times: np.full(times.shape, size)


def steepening(size: float, years: float) -> Shift:
    """Raise rates evenly from nothing now to this size at these years, and by as much after."""
    return lambda times: size * np.minimum(times / years, 1)


def at_key_tenor(tenor: float, size: float) -> Shift:
    """Raise the rate of one key tenor, fading to nothing at its neighbours."""
    return lambda times: size * np.interp(times, KEY_TENORS, np.equal(KEY_TENORS, tenor))
