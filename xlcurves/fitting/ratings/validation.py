"""Out-of-sample tests: each method predicts trades that it was not given."""

import hashlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from xlcurves.arrays import Floats, Ints, Objects
from xlcurves.fitting.ratings.model import Sample, Segment
from xlcurves.fitting.ratings.prediction import Prediction
from xlcurves.messages.ratings import RatingProgress
from xlcurves.runtime import Runtime
from xlcurves.settings import Flag, Number, setting

HELD_OUT, NEXT_PERIOD, BASELINE = "held-out bonds", "next period", "rating median"
# From the known trades, the unseen ones, and for each of those the period whose curves price it.
Predictor: TypeAlias = Callable[[Sample, Sample, Objects], dict[str, Prediction]]


@dataclass(frozen=True)
class ValidationSettings:
    folds: int = setting(5, Number(2, 50, whole=True), "Validation: the bonds are held out in this many groups.")
    tested_periods: int = setting(6, Number(1, whole=True), "Validation: how many of the latest periods are tested.")
    tested_days: int = setting(
        1,
        Number(0, whole=True),
        "Validation: fair values are tested on the last day of this many of the latest periods.",
        before=0,
    )
    min_held_out: int = setting(
        10, Number(1, whole=True), "Validation: held-out bonds that a verdict, or a range from their errors, needs."
    )
    significance: float = setting(
        0.05, Number(0, 1), "Validation: a method wins if chance alone would give its lead this rarely."
    )
    challengers: bool = setting(
        False, Flag(), "Validation: yes also tests the alternatives that the published method's author rejected."
    )


class _Trial(NamedTuple):
    test: str
    known: Ints
    unseen: Ints
    periods: Objects


def fold_of(isins: "pd.Series[str]", folds: int) -> Ints:
    """A bond's fold depends on its id alone."""
    codes, names = pd.factorize(isins)
    return np.array([int.from_bytes(hashlib.sha256(name.encode()).digest()) % folds for name in names])[codes]


def _trials(trades: pd.DataFrame, settings: ValidationSettings) -> Iterator[_Trial]:
    period = trades["period"].to_numpy()
    fold = fold_of(trades["isin"], settings.folds)
    previous = np.full(len(trades), "", dtype=object)
    tested = np.zeros(len(trades), dtype=bool)
    for rows in trades.groupby("currency").indices.values():
        names, place = np.unique(period[rows], return_inverse=True)
        previous[rows] = np.append("", names)[place]
        tested[rows] = place >= len(names) - settings.tested_periods
    for each in range(settings.folds):
        unseen = np.flatnonzero(tested & (fold == each))
        yield _Trial(HELD_OUT, np.flatnonzero(fold != each), unseen, period[unseen])
    # No method reads past the period that it fits.
    unseen = np.flatnonzero(tested & (previous != ""))
    yield _Trial(NEXT_PERIOD, np.arange(len(trades)), unseen, previous[unseen])


def rating_median(known: Sample, unseen: Sample, periods: Objects) -> dict[str, Prediction]:
    keys = list(Segment._fields)
    medians = known.trades.groupby(keys)["continuous_yield"].median()
    asked = unseen.trades[keys].assign(period=periods)
    return {BASELINE: Prediction(asked.join(medians, on=keys)[medians.name].to_numpy())}


def predictions(
    sample: Sample, predictors: Sequence[Predictor], settings: ValidationSettings, runtime: Runtime
) -> pd.DataFrame:
    """A row for each test, method and tested trade: its place in the sample, and its predicted continuous yield."""
    trials = [trial for trial in _trials(sample.trades, settings) if trial.unseen.size and trial.known.size]
    parts = []
    for trial in runtime.progress(trials, str(RatingProgress.TESTING_METHODS())):
        known, unseen = sample.take(trial.known), sample.take(trial.unseen)
        for predict in predictors:
            for method, (yields, half_width) in predict(known, unseen, trial.periods).items():
                half: Floats | float = np.nan if half_width is None else half_width
                columns = {"place": trial.unseen, "predicted": yields, "half_width": half}
                parts.append(pd.DataFrame({"test": trial.test, "method": method, **columns}))
    return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()
