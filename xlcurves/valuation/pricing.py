"""Prices and risk from zero rates. A z-spread is the yield of payments that a curve has already discounted."""

from dataclasses import dataclass, replace

import numpy as np

from xlcurves.arrays import BP, Floats
from xlcurves.bonds.flows import CashFlows
from xlcurves.bonds.yields import continuous_yield_from_dirty_price

KEY_TENORS = {"3m": 0.25, "6m": 0.5, **{f"{years}y": years for years in (1, 2, 3, 5, 7, 10, 15, 20, 30)}}


def discounted(flows: CashFlows, rates: Floats) -> CashFlows:
    """Each payment's present value at its own continuous rate."""
    return replace(flows, amounts=flows.amounts * np.exp(-rates * flows.times))


def total(values: CashFlows) -> Floats:
    """The dirty price; NaN where there are no payments."""
    return np.where(values.counts > 0, values.total(values.amounts), np.nan)


def z_spread(flows: CashFlows, zero: Floats, dirty_price: Floats) -> Floats:
    """What must be added to each payment's zero rate to give the price."""
    return continuous_yield_from_dirty_price(discounted(flows, zero), dirty_price)


@dataclass(frozen=True)
class Risk:
    """Durations and convexity are at the bond's own yield. The rest is per 100, for a fall of 1 bp in zero rates."""

    continuous_yield: Floats
    macaulay: Floats
    modified: Floats
    convexity: Floats
    dv01: Floats
    key_rates: dict[str, Floats]  # they add up to dv01

    @classmethod
    def of(cls, flows: CashFlows, values: CashFlows, frequency: Floats) -> "Risk":
        """The yield compounds at `frequency`, or yearly where that is 0."""
        price, periods = total(values), np.where(frequency > 0, frequency, 1)
        rate = continuous_yield_from_dirty_price(flows, price)
        timed = discounted(flows, flows.each(rate)).amounts * flows.times
        macaulay, growth = flows.total(timed) / price, np.exp(rate / periods)
        convexity = (flows.total(timed * flows.times) / price + macaulay / periods) / growth**2
        exposure, keys = BP * values.amounts * flows.times, list(KEY_TENORS.values())
        key_rates = {
            f"key_rate_{name}": flows.total(exposure * np.interp(flows.times, keys, share))
            for name, share in zip(KEY_TENORS, np.eye(len(keys)), strict=True)
        }
        return cls(rate, macaulay, macaulay / growth, convexity, flows.total(exposure), key_rates)
