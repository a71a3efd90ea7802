"""What the anchors method's author tried and rejected (Ruiz, 2026), so that a validation can try it on any market.

The source gives no fixed decay rate and no weights for time, so those two are our choices.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from xlcurves.arrays import BP, Floats, Ints, Objects
from xlcurves.curves.nss import slope_and_hump
from xlcurves.fitting.ratings.anchors.method import predict_anchors
from xlcurves.fitting.ratings.model import RATINGS, Sample, Segment, rows_of
from xlcurves.fitting.ratings.prediction import Prediction
from xlcurves.fitting.ratings.validation import fold_of
from xlcurves.settings import Settings

CHOSEN_DECAY, FIXED_DECAY = "robust NS, decay by validation", "robust NS, fixed decay"
ONE_CURVE, SHORT_WINDOW, LONG_WINDOW = "one investment-grade curve", "3-month window", "12-month window, weighted"
CHALLENGERS = (CHOSEN_DECAY, FIXED_DECAY, ONE_CURVE, SHORT_WINDOW, LONG_WINDOW)

DECAY_RATES: Floats = np.linspace(0.05, 0.5, 10)  # a year; the decay in years is 1 over this
FIXED_DECAY_RATE = 0.25
HALF_LIFE = 3  # months
_LEAST_BONDS = 4  # for three betas
_FOLDS, _REWEIGHTINGS = 5, 30
_LAST_INVESTMENT_GRADE = RATINGS.index("BBB")


def predict_challengers(known: Sample, unseen: Sample, periods: Objects, settings: Settings) -> dict[str, Prediction]:
    def by_anchors(given: Sample, asked: Sample) -> Prediction:
        return predict_anchors(given, asked, periods, settings)["anchors"]

    return {
        **_robust_nelson_siegel(known.trades, rows_of(unseen.trades.assign(period=periods)), unseen.trades),
        ONE_CURVE: by_anchors(_as_one_grade(known), _as_one_grade(unseen)),
        SHORT_WINDOW: by_anchors(_in_windows(known, periods, 3, half_life=np.inf), unseen),
        LONG_WINDOW: by_anchors(_in_windows(known, periods, 12, HALF_LIFE), unseen),
    }


def _as_one_grade(sample: Sample) -> Sample:
    rating = np.maximum(sample.trades["rating"], _LAST_INVESTMENT_GRADE)
    return Sample(sample.trades.assign(rating=rating), sample.flows)


def _in_windows(known: Sample, periods: Objects, months: int, half_life: float) -> Sample:
    """Each period with the trades of the calendar months that end with it, as if they were its own."""
    trades = known.trades
    month = (trades["trade_date"].dt.year * 12 + trades["trade_date"].dt.month).to_numpy()
    windows = []
    for period in sorted(set(periods)):
        so_far = (trades["period"] <= period).to_numpy()
        age = month[so_far].max(initial=0) - month
        rows = np.flatnonzero(so_far & (age < months))
        windows.append(pd.DataFrame({"row": rows, "period": period, "time_weight": 0.5 ** (age[rows] / half_life)}))
    members = pd.concat(windows, ignore_index=True)
    taken = known.take(members["row"].to_numpy())
    return Sample(taken.trades.assign(period=members["period"], time_weight=members["time_weight"]), taken.flows)


def _robust_nelson_siegel(
    known: pd.DataFrame, asked: Mapping[Segment, Ints], unseen: pd.DataFrame
) -> dict[str, Prediction]:
    """Each segment's yields, regressed on the loadings at their remaining lives."""
    chosen, fixed = np.full((2, len(unseen)), np.nan)
    own_rows = rows_of(known)
    for segment in asked.keys() & own_rows.keys():
        own = known.iloc[own_rows[segment]].sort_values(["tenor", "continuous_yield", "isin"])
        if own["isin"].nunique() < _LEAST_BONDS:
            continue
        lives, yields = own["tenor"].to_numpy(), own["continuous_yield"].to_numpy()
        best_rate = _cross_validated_rate(lives, yields, fold_of(own["isin"], _FOLDS))
        rates = np.array([best_rate, FIXED_DECAY_RATE])
        betas = huber_regression(_loadings(lives, rates), yields)
        rows = asked[segment]
        chosen[rows], fixed[rows] = _curves(betas, unseen["tenor"].to_numpy()[rows], rates)
    return {CHOSEN_DECAY: Prediction(chosen), FIXED_DECAY: Prediction(fixed)}


def _cross_validated_rate(lives: Floats, yields: Floats, fold: Ints) -> float:
    """The decay rate whose curves miss held-out bonds least."""
    misses = np.zeros(len(DECAY_RATES))
    for each in np.unique(fold):
        held_out = fold == each
        if not held_out.all():
            betas = huber_regression(_loadings(lives[~held_out], DECAY_RATES), yields[~held_out])
            misses += np.abs(_curves(betas, lives[held_out], DECAY_RATES) - yields[held_out]).sum(axis=1)
    return float(DECAY_RATES[misses.argmin()])


def _loadings(lives: Floats, rates: Floats) -> Floats:
    """Decay rates by lives by level, slope and hump."""
    slope, hump = slope_and_hump(rates[:, None] * lives)
    return np.stack([np.ones_like(slope), slope, hump], axis=-1)


def _curves(betas: Floats, lives: Floats, rates: Floats) -> Floats:
    return np.asarray((_loadings(lives, rates) @ betas[:, :, None])[:, :, 0])


def huber_regression(designs: Floats, observed: Floats) -> Floats:
    """Each design's coefficients by reweighted least squares, with k = 1.345 robust deviations (Huber, 1964)."""
    roots = np.ones(designs.shape[:2])
    for _ in range(_REWEIGHTINGS):
        betas = np.linalg.pinv(designs * roots[:, :, None], rcond=1e-8) @ (observed * roots)[:, :, None]
        misses = np.abs((designs @ betas)[:, :, 0] - observed)
        k = np.maximum(1.345 * np.median(misses, axis=1, keepdims=True) / 0.6745, BP)
        roots = np.sqrt(k / np.maximum(misses, k))
    return np.asarray(betas[:, :, 0])
