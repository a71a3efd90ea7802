"""Each rating's curve with a sector's spread added."""

from typing import Any

import numpy as np

from xlcurves.arrays import BP, Floats
from xlcurves.curves.curve import TableCurve, annuities, discount
from xlcurves.fitting.ratings.model import CurveSettings, RatingFit, Segment, rows_of


def sector_curves(fit: RatingFit, settings: CurveSettings) -> list[dict[str, Any]]:
    """Give the columns of each segment's curves, with one for each sector that has such an issuer."""
    keys = [*Segment._fields, "sector"]
    sectors = fit.tables["effects"].query("effect == 'sector'").rename(columns={"name": "sector"})
    spreads = fit.tables["segment_sectors"].drop_duplicates().merge(sectors).sort_values(keys)
    names, shifts = spreads["sector"].to_numpy(), spreads["spread_bp"].to_numpy() * BP
    curves = []
    for segment, rows in sorted(rows_of(spreads).items()):
        curve = fit.curves[segment]
        rates = _shifted(curve.published.tenors, curve.published.zero, shifts[rows], settings.par_frequency)
        flags = {"floored": curve.published.floored, "extrapolated": curve.extrapolated}
        curves.append(
            {
                **segment._asdict(),
                "sector": np.repeat(names[rows], len(curve.extrapolated)),
                **{name: each.ravel() for name, each in rates.items()},
                **{name: np.tile(each, len(rows)) for name, each in flags.items()},
                "borrowed": curve.borrowed,
                "as_of": curve.as_of,
                "par_frequency": settings.par_frequency,
            }
        )
    return curves


def _shifted(tenors: Floats, zero: Floats, shifts: Floats, par_frequency: int) -> dict[str, Floats]:
    """Give the rates of one curve with each spread added, as spreads by tenors."""
    curve, coupons, added = TableCurve(tenors, zero), annuities(tenors, par_frequency), shifts[:, None]
    coupon_values = coupons.amounts * discount(curve, coupons.times) * np.exp(-added * coupons.times)
    factors = np.exp(-(zero + added) * tenors)
    return {
        "tenor": np.broadcast_to(tenors, factors.shape),
        "zero": zero + added,
        "par": (1 - factors) / coupons.total(coupon_values.T).T,
        "discount": factors,
        "forward": curve.instantaneous_forward(tenors) + added,
    }
