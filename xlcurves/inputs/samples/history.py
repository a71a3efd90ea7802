"""The curves that are followed through time, at which tenors, and the reference curve beside each."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from xlcurves.arrays import Floats
from xlcurves.curves.given import STALE_AFTER, GivenCurve
from xlcurves.errors import NotFoundError
from xlcurves.inputs.readers.which import period_end
from xlcurves.inputs.samples.reference import Reference
from xlcurves.inputs.values.notes import Note
from xlcurves.inputs.values.tenors import tenor_from
from xlcurves.messages import Text, listed
from xlcurves.messages.statistics import Statistics
from xlcurves.statistics.histories import REFERENCE, History, HistorySettings, Pair

_USUAL_TENORS = np.array([1.0, 2, 3, 5, 7, 10, 20, 30])


def tenors_to_follow(curves: Sequence[GivenCurve], settings: HistorySettings) -> Floats:
    """Give the tenors that were asked for, or else the usual ones that any curve reaches."""
    if settings.tenors:
        return np.unique([tenor_from(word, Statistics.TENOR_IN_SETTING()) for word in settings.tenors])
    longest = max(curve.columns.get("tenor", _USUAL_TENORS)[-1] for curve in curves)
    return _USUAL_TENORS[max(longest, 1) >= _USUAL_TENORS]


def day_of(given: GivenCurve) -> np.datetime64 | None:
    """Give the day that a curve speaks for: that of its last trade, but within its period."""
    return min(
        (day for day in (given.as_of, period_end(given.labels.get("period", ""))) if day is not None), default=None
    )


def in_time(curves: Sequence[GivenCurve]) -> tuple[list[GivenCurve], Text]:
    """Drop the curves that have no place among the dated ones, and give any doubt of the order of time."""
    periods = {given.labels.get("period", "") for given in curves}
    undated = {period for period in periods if period_end(period) is None}
    named = listed(f"'{period}'" for period in sorted(undated))
    if undated and undated != periods:
        dated = [given for given in curves if given.labels["period"] not in undated]
        return dated, Statistics.UNDATED_CURVES_PASSED_OVER(named=named)
    is_plain = len(undated) < 2 or all(len(period) == 4 and period.isdigit() for period in undated)
    return list(curves), "" if is_plain else Statistics.PERIODS_ARE_NOT_DATES(named=named)


def resting_on_trades(curves: Sequence[GivenCurve]) -> tuple[list[GivenCurve], Text]:
    """Drop the curves that are extrapolated at every tenor, and give a note of them."""
    resting = [given for given in curves if not np.all(given.columns.get("extrapolated", 0) == 1)] or list(curves)
    passed = len(curves) - len(resting)
    return resting, Statistics.UNHELD_CURVES_PASSED_OVER(count=passed) if passed else ""


def over_reference(history: History, reference: Reference) -> Pair:
    """Pair a history with the reference curve for each of its own."""

    def under(period: str, given: GivenCurve | None) -> GivenCurve | None:
        try:
            return given and reference.on(period, day_of(given), history.labels["currency"])
        except NotFoundError:
            return None

    return Pair(history, REFERENCE, replace(history, curves=list(map(under, history.periods, history.curves))))


def reference_doubts(pairs: Sequence[Pair], reference: Reference) -> Iterator[Note]:
    """Doubt a reference that is missing or old for some curves, or that serves several currencies."""
    matched = [
        (given, under)
        for pair in pairs
        for given, under in zip(pair.history.curves, pair.under.curves, strict=True)
        if given
    ]
    if lacking := sum(under is None for _, under in matched):
        yield Note(REFERENCE, Statistics.REFERENCE_LACKING(count=lacking))
    days = [(day_of(given), day_of(under)) for given, under in matched if under]
    if old := sum(bool(own - other > STALE_AFTER) for own, other in days if own is not None and other is not None):
        yield Note(REFERENCE, Statistics.REFERENCE_OLD(count=old))
    if not reference.has_currencies and len({pair.history.labels["currency"] for pair in pairs}) > 1:
        yield Note(REFERENCE, Statistics.REFERENCE_WITHOUT_CURRENCY())
