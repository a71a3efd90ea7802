"""Each traded or quoted bond's spread today, as a weighted mean of its trades and of each source's latest quote.

The variances are those under which the evidence of each night best foretold the trades that came next. So a source
of quotes earns its weight, and one that has stopped loses it with age, as an old trade does.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from xlcurves.arrays import Bools, Floats, Ints, Record
from xlcurves.fitting.ratings.pooled.columns import last_rows, means
from xlcurves.fitting.ratings.pooled.days import (
    DAILY_PRIORS,
    TAILS,
    Sightings,
    Track,
    TradedBonds,
)
from xlcurves.fitting.ratings.pooled.quotes import Moments, blend, odd_quotes
from xlcurves.fitting.ratings.pooled.variances import likeliest
from xlcurves.fitting.ratings.prediction import ninety_percent

_DAYS_LEARNT_FROM = 60
_MOST_LEARNT_FROM = 6_000  # trades
_PRIOR_SURPRISES = 20  # the weight of Student's 90% against the one that is seen
_LEAST_WEIGHT = 0.01  # beside a bond's greatest
_SIZES = ("noise", "bond move", "issuer move", "move", "shape move")


@dataclass(frozen=True)
class Weighed(Record):
    """One entry for each sighting."""

    weight: Floats  # those of a bond add up to 1
    carried: Floats  # its spread, with the moves since
    government: Floats  # the government's part of those moves
    measured_share: Floats  # of the market's part
    is_news: Bools  # it broke with what came before: a trade then sets the estimate, and a quote is left out


def learnt_traits(bonds: TradedBonds, seen: Sightings, wideness: float = 1) -> dict[str, Floats]:
    """Learn the daily layer's variances from the latest trades. `wideness` scales what is assumed of their sizes."""
    priors = {
        name: (mean + 2 * np.log(wideness) * (name in _SIZES), deviation)
        for name, (mean, deviation) in DAILY_PRIORS.items()
    }
    trades = seen.take(seen.source == 0)
    if len(trades):
        trades = trades.take(trades.latest(_DAYS_LEARNT_FROM))
        trades = trades.take(bonds.issuer[trades.bond] % (len(trades) // _MOST_LEARNT_FROM + 1) == 0)
    if len(np.unique(trades.bond)) == len(trades):
        return {name: np.array([mean]) for name, (mean, _) in priors.items()}

    return likeliest(lambda traits: np.vstack(Track(bonds, trades, traits).densities), priors)


def weigh(bonds: TradedBonds, seen: Sightings, wideness: float = 1) -> tuple[Weighed, Floats, Floats]:
    """Weigh the sightings. Give the half-widths, at 90%, of each bond's spread and of its next trade about that."""
    traits = learnt_traits(bonds, seen, wideness)
    track, every = Track(bonds, seen, traits), np.arange(len(bonds))
    moments = _recent_trades_and_tomorrow(track, seen, every)
    is_odd = odd_quotes(track, seen)
    blended, recent = blend(track, seen, is_odd, moments), len(moments.bond) - len(bonds)

    quotes, is_final = np.zeros(len(seen)), blended.moment >= recent
    quotes[blended.quote[is_final]] = blended.weight[is_final]
    weight = quotes + _shares_of_trades(seen, track.gain[:, 0]) * (1 - np.bincount(seen.bond, quotes))[seen.bond]
    weight[weight < _LEAST_WEIGHT * weight[last_rows(seen.bond, weight)][seen.bond]] = 0

    # The range is for a trade of the bond's usual size, and is as wide as such ranges have had to be.
    noise = track.usual_noise[:, 0] * np.exp(means(seen.volume, seen.bond) * traits["noise by volume"])
    noise = noise[moments.bond] * moments.outlook.scale[:, 0]
    reach = _ninety_percent((moments.traded - blended.spread) / np.sqrt(blended.variance + noise))

    today = track.outlook(seen.bond, 0)
    weighed = Weighed(
        weight=weight / np.bincount(seen.bond, weight)[seen.bond],
        carried=(track.spread + today.common - track.after.common)[:, 0],
        government=track.government[:, 0],
        measured_share=track.measured_shares()[:, 0],
        is_news=track.is_news[:, 0] | is_odd,
    )
    # That news may be a mistake widens the range, but must not make the news fade.
    last, variance = last_rows(seen.bond, seen.source == 0), blended.variance[recent:]
    doubt = np.where(track.is_news[last, 0], np.minimum(track.after.variance[last, 0], variance), 0)
    return weighed, reach * np.sqrt(variance - doubt), reach * np.sqrt(noise[recent:] + doubt)


def _recent_trades_and_tomorrow(track: Track, seen: Sightings, every: Ints) -> Moments:
    is_recent = seen.day >= np.unique(seen.day)[-_DAYS_LEARNT_FROM:][0]
    recent = np.flatnonzero(is_recent & (seen.source == 0) & ~seen.is_small)
    return Moments(
        np.append(seen.bond[recent], every),
        np.append(seen.day[recent], np.ones_like(every)),
        track.before.take(recent).followed_by(track.outlook(every, 1)),
        np.append(track.spread[recent], np.full(len(every), np.nan)),
    )


def _shares_of_trades(seen: Sightings, gain: Floats) -> Floats:
    """Give each trade its gain, times what each later one of its bond left to the past. A quote has no gain."""
    order = np.argsort(seen.bond, kind="stable")
    kept = np.cumsum(np.log(np.maximum(1 - gain[order], 1e-12)))
    shares = np.empty(len(gain))
    shares[order] = gain[order] * np.exp(kept[last_rows(seen.bond[order])][seen.bond[order]] - kept)
    return shares


def _ninety_percent(surprises: Floats) -> float:
    """Give the deviations that nine surprises in ten stay within: Student's, until many have been seen."""
    assumed, count = float(stdtrit(TAILS, 0.95)), int(np.isfinite(surprises).sum())
    return (
        assumed + (ninety_percent(surprises) - assumed) * count / (count + _PRIOR_SURPRISES) if count > 1 else assumed
    )
