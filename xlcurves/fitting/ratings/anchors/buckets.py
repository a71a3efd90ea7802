"""Anchors: one robust yield for each rating and bucket of remaining life."""

import numpy as np
import pandas as pd

from xlcurves.arrays import Floats, Ints
from xlcurves.bonds.yields import compounded
from xlcurves.curves.curve import steps_to_reach
from xlcurves.fitting.ratings.anchors.settings import BucketSettings
from xlcurves.fitting.ratings.model import CurveSettings, Segment


def bucket_tenors(remaining_life: Floats, buckets: BucketSettings, max_tenor: float) -> Floats:
    rounded_up = np.round(steps_to_reach(remaining_life, buckets.bucket_width) * buckets.bucket_width, 9)
    return np.minimum(np.maximum(rounded_up, buckets.min_tenor), max_tenor)


def find_anchors(trades: pd.DataFrame, buckets: BucketSettings, curve: CurveSettings) -> tuple[pd.DataFrame, Ints]:
    """Every bucket in order (segment, tenor, trades, bonds, as_of, raw), and each trade's place among them."""
    life = trades["tenor"].to_numpy()
    grouped = trades.assign(tenor=bucket_tenors(life, buckets, curve.max_tenor)).groupby([*Segment._fields, "tenor"])
    bucket = grouped.ngroup().to_numpy(dtype=np.int64)
    yields = trades["nominal_yield"].to_numpy()
    if buckets.anchor_compounding == "curve":
        yields = compounded(trades["continuous_yield"].to_numpy(), curve.par_frequency)
    weights = _volume_factors(trades["volume"].to_numpy(), bucket) * np.clip(life, buckets.short_weight, 1)
    if "time_weight" in trades:
        weights *= trades["time_weight"].to_numpy()
    table = grouped.agg(trades=("isin", "size"), bonds=("isin", "nunique"), as_of=("trade_date", "max"))
    return table.assign(raw=_winsorized_medians(yields, weights, bucket, buckets.winsorize)).reset_index(), bucket


def _volume_factors(volume: Floats, bucket: Ints) -> Floats:
    """ln(1 + volume), after Ruiz (2026). A blank takes its bucket's median; with none at all, trades weigh alike."""
    factors = pd.Series(np.log1p(np.where(volume >= 0, volume, np.nan)))
    by_bucket = factors.groupby(bucket)
    return np.where(by_bucket.transform("max") > 0, factors.fillna(by_bucket.transform("median")), 1.0)


def _winsorized_medians(yields: Floats, weights: Floats, bucket: Ints, share: float) -> Floats:
    """Each bucket's anchor: the weighted median of its yields, clipped by `share` at each end (Ruiz, 2026)."""
    order = np.lexsort((weights, yields, bucket))
    yields, bucket = yields[order], bucket[order]
    counts = np.bincount(bucket)
    first = np.cumsum(counts) - counts
    running = pd.Series(weights[order]).groupby(bucket).cumsum().to_numpy()
    # Equal weights reach half exactly, and rounding must not decide which side wins.
    half = running[first + counts - 1] / 2 * (1 - 1e-12)
    median = yields[first + np.bincount(bucket, running < half[bucket]).astype(np.int64)]

    def percentile(at: float) -> Floats:
        below, part = np.divmod(at * (counts - 1), 1)
        lower = first + below.astype(np.int64)
        return np.asarray(yields[lower] + part * (yields[lower + (part > 0)] - yields[lower]))

    # Clipping keeps the yields' order, so clipping their median is the same as clipping them first.
    return np.asarray(np.clip(median, percentile(share), percentile(1 - share)))
