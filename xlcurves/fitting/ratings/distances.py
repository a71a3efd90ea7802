"""How far each trade lies from its rating's published curve."""

import numpy as np
import pandas as pd

from xlcurves.arrays import BP, Floats, Ints
from xlcurves.bonds.flows import CashFlows
from xlcurves.bonds.yields import compounded
from xlcurves.fitting.ratings.model import RATINGS, RatingFit, Sample
from xlcurves.fitting.ratings.prediction import yields_on_curves


def distances_from_curves(
    fit: RatingFit, trades: pd.DataFrame, flows: CashFlows, sample: Sample, sampled: Ints
) -> dict[str, Floats]:
    """Measure each input row in effective yield. `sampled` are the sample's places among the rows.

    A slip is measured too: it is the furthest off the market of all.
    """
    slips = np.flatnonzero((trades["slip"] != "") & trades["rating"].isin(RATINGS) & (flows.counts > 0))
    mistyped = trades.iloc[slips][["period", "currency", "rating"]]
    mistyped["rating"] = pd.Index(RATINGS).get_indexer(pd.Index(mistyped["rating"]))
    on_curve = np.full(len(trades), np.nan)
    with np.errstate(all="ignore"):
        for rows, own in [(sampled, sample), (slips, Sample(mistyped, flows.take(slips)))]:
            on_curve[rows] = compounded(yields_on_curves(fit.curves, own, own.trades["period"].to_numpy()), 1)
    return {"curve_yield": on_curve, "distance_bp": (trades["effective_yield"].to_numpy() - on_curve) / BP}
