"""How far each trade lies from its rating's published curve."""

import numpy as np
import pandas as pd

from xlcurves.arrays import BP, Floats
from xlcurves.bonds.yields import compounded
from xlcurves.fitting.ratings.model import RATINGS, RatingFit, Sample
from xlcurves.fitting.ratings.prediction import yields_on_curves
from xlcurves.jobs.trades.rated import RatedTrades


def distances_from_curves(rated: RatedTrades, fit: RatingFit) -> dict[str, Floats]:
    """In effective yield, for each input row. A slip is measured too: it is the furthest off the market of all."""
    trades = rated.trades
    slips = np.flatnonzero((trades["slip"] != "") & trades["rating"].isin(RATINGS) & (rated.flows.counts > 0))
    mistyped = trades.iloc[slips][["period", "currency", "rating"]]
    mistyped["rating"] = pd.Index(RATINGS).get_indexer(pd.Index(mistyped["rating"]))
    on_curve = np.full(len(trades), np.nan)
    with np.errstate(all="ignore"):
        for rows, sample in [(rated.sampled, rated.sample), (slips, Sample(mistyped, rated.flows.take(slips)))]:
            on_curve[rows] = compounded(yields_on_curves(fit.curves, sample, sample.trades["period"].to_numpy()), 1)
    return {"curve_yield": on_curve, "distance_bp": (trades["effective_yield"].to_numpy() - on_curve) / BP}
