"""Minimum spreads that follow the market's own past."""

import numpy as np
import pandas as pd

from xlcurves.arrays import BP, Floats
from xlcurves.fitting.ratings.model import RATINGS, FloorSettings


def spreads_from_history(anchors: pd.DataFrame, period: str, currency: str, floors: FloorSettings) -> Floats:
    """Each rating's least spread over AAA, from the gaps between raw anchors of one tenor in earlier periods.

    Gaps are taken over the best rating that has any; a rating with none is one least step over the rating above.
    """
    past = anchors[(anchors["currency"] == currency) & (anchors["period"] < period)]
    past = past[past["period"].isin(np.unique(past["period"])[-floors.spread_history :])]
    yields = past.pivot(index=["period", "tenor"], columns="rating", values="raw").reindex(columns=range(len(RATINGS)))
    spreads = np.zeros(len(RATINGS))
    for rating in range(1, len(RATINGS)):
        spreads[rating] = spreads[rating - 1] + floors.spread_step * BP
        for better in range(rating):
            gaps = (yields[rating] - yields[better]).dropna()
            if len(gaps):
                spreads[rating] = max(spreads[rating], spreads[better] + floors.spread_share * gaps.median())
                break
    return spreads
