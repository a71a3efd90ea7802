"""What a reader of a rating curve should be wary of, whichever method made it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from xlcurves.arrays import BP, Floats
from xlcurves.fitting.ratings.bands import Band
from xlcurves.fitting.ratings.model import CurveSettings, CurveWarning, RatingCurve, WarningSettings
from xlcurves.messages import Catalogue, Message, joined
from xlcurves.messages.ratings import RatingTopics, RatingWarnings


class Support(NamedTuple):
    """What one period's trades show of one rating."""

    bonds: int
    beyond: int  # trades that were moved far into the last bucket
    tenors: Floats  # of its anchors
    yields: Floats
    rmse: float  # of its anchors about the fitted curve


# Those that most often should change a decision come first.
RANKS: dict[Catalogue, int] = {
    RatingTopics.TOPIC_FLOOR: 1,
    RatingTopics.TOPIC_OFF_ANCHORS: 2,
    RatingTopics.TOPIC_OFF_BONDS: 2,
    RatingTopics.TOPIC_INVERTED: 3,
    RatingTopics.TOPIC_LOOSE_FIT: 4,
    RatingTopics.TOPIC_BORROWED: 5,
    RatingTopics.TOPIC_FEW_BONDS: 6,
    RatingTopics.TOPIC_UNCERTAIN_CURVE: 7,
    RatingTopics.TOPIC_LONG_BONDS: 8,
    RatingTopics.TOPIC_EXTRAPOLATED_CURVE: 9,
    RatingTopics.TOPIC_OUT_OF_ORDER: 10,
    RatingTopics.TOPIC_ON_A_BOUND: 11,
}


def rank_of(topic: Message) -> int:
    return RANKS[topic.kind]


def warnings_of(
    curve: RatingCurve, seen: Support, settings: CurveSettings, limits: WarningSettings
) -> list[CurveWarning]:
    found = [*_of_any_method(curve, seen, settings, limits), *curve.warnings]
    return sorted(found, key=lambda warning: (warning.minor, rank_of(warning.topic)))


def _of_any_method(
    curve: RatingCurve, seen: Support, settings: CurveSettings, limits: WarningSettings
) -> Iterator[CurveWarning]:
    # A pooled curve expects its issuers to differ, and has bands that widen where it is extrapolated.
    pooled = settings.method == "pooled"
    lift_bp = curve.published.lift.mean() / BP
    if lift_bp > limits.lift_warning_bp:
        yield CurveWarning(RatingTopics.TOPIC_FLOOR(), RatingWarnings.SET_BY_A_FLOOR(lift=lift_bp))
    if missed := [band for band in curve.bands if band.is_missed]:
        yield _off_its_bonds(missed, curve.published.tenors)
    drift_bp = _drift(curve) / BP
    if drift_bp > limits.extrapolation_warning_bp:
        supported = curve.published.tenors[~curve.extrapolated]
        message = RatingWarnings.MOVES_WHERE_EXTRAPOLATED(first=supported[0], last=supported[-1], move=drift_bp)
        yield CurveWarning(RatingTopics.TOPIC_EXTRAPOLATED_CURVE(), message, pooled, curve.extrapolated)
    if settings.monotonic and (fall_bp := _clear_fall(seen.tenors, seen.yields) / BP) > limits.inversion_warning_bp:
        yield CurveWarning(RatingTopics.TOPIC_INVERTED(), RatingWarnings.ANCHORS_FALL(fall=fall_bp))
    if seen.rmse / BP > limits.scatter_warning_bp:
        yield CurveWarning(RatingTopics.TOPIC_LOOSE_FIT(), RatingWarnings.ANCHORS_SCATTER(rmse=seen.rmse / BP), pooled)
    if seen.bonds < limits.few_bonds and not curve.borrowed:
        yield CurveWarning(RatingTopics.TOPIC_FEW_BONDS(), RatingWarnings.RESTS_ON_FEW_BONDS(count=seen.bonds))
    if seen.beyond:
        message = RatingWarnings.PAST_THE_LAST_BUCKET(count=seen.beyond, tenor=settings.max_tenor)
        yield CurveWarning(RatingTopics.TOPIC_LONG_BONDS(), message, where=curve.published.tenors >= settings.max_tenor)


def _off_its_bonds(missed: list[Band], tenors: Floats) -> CurveWarning:
    # Bonds that outlast the table are priced from its last tenor.
    where = np.any([(tenors > band.first) & (tenors <= band.last) for band in missed], axis=0)
    where[-1] |= missed[-1].last > tenors[-1]
    message = RatingWarnings.MISSES_ITS_BONDS(bands=joined(map(_in_words, missed), "; "))
    return CurveWarning(RatingTopics.TOPIC_OFF_BONDS(), message, where=where)


def _in_words(band: Band) -> Message:
    lives = RatingWarnings.LIVES_OVER if band.last == np.inf else RatingWarnings.LIVES_BETWEEN
    kind = RatingWarnings.BAND_YIELDS_MORE if band.gap > 0 else RatingWarnings.BAND_YIELDS_LESS
    return kind(bonds=len(band.rows), lives=lives(first=band.first, last=band.last), gap=abs(band.gap) / BP)


def _drift(curve: RatingCurve) -> float:
    """How far the zero rate moves from where the trades last held it."""
    supported = np.flatnonzero(~curve.extrapolated)
    zero = curve.published.zero
    return (
        float(np.abs(zero - zero[np.clip(np.arange(len(zero)), supported[0], supported[-1])]).max())
        if supported.size
        else 0.0
    )


def _clear_fall(tenors: Floats, yields: Floats) -> float:
    """The fall across the anchors at their median slope, if two pairs in three agree that they fall."""
    earlier, later = np.triu_indices(len(tenors), 1)
    slopes = (yields[later] - yields[earlier]) / (tenors[later] - tenors[earlier])
    if len(slopes) < 3 or 3 * (slopes < 0).sum() < 2 * len(slopes):
        return 0.0
    return float(-np.median(slopes) * (tenors[-1] - tenors[0]))
