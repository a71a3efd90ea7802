"""Quotes beside trades. A source earns its weight by how it foretold trades: in all, and of late in each bond."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from xlcurves.arrays import Bools, Floats, Ints
from xlcurves.fitting.ratings.pooled.days import Outlook, Sightings, Track, log_density
from xlcurves.fitting.ratings.pooled.variances import likeliest

# The prior mean and deviation of each trait of a quote's log variance, over that of a usual trade.
_SOURCE = (0.0, 2.0)
_PRIORS = {
    "record": (2.0, 2.0),  # by how much more it missed the bond's last trades than their own past did
    "dispute": (1.0, 0.7),  # by how far it is from the bond's trades of about its own day
}
_TRADES_ON_RECORD = 5
_DISAGREEMENT = 2  # deviations that a range must span of it
_RECENT = 20  # business days
_DAYS_DISPUTED = 5  # after a trade, until the dispute is halved: a later quote may know better


class Moments(NamedTuple):
    """Bonds, each on a day, with what their earlier trades say of them. They are in order of day."""

    bond: Ints
    day: Ints
    outlook: Outlook
    traded: Floats  # the spread at which it then traded; NaN if that is still to come


class Blend(NamedTuple):
    spread: Floats  # at each moment
    variance: Floats
    moment: Ints  # of each quote that has a part in one
    quote: Ints  # its place among the sightings
    weight: Floats


def odd_quotes(track: Track, seen: Sightings) -> Bools:
    """Find the quotes that break with their source's last, or else with recent trades, and that no trade bears out."""
    then = Moments(seen.bond, seen.day, track.after, track.spread[:, 0])
    own, noise = (track.spread - track.after.common)[:, 0], track.usual_noise[seen.bond, 0]
    from_trades = own - track.after.own[:, 0]
    is_untraded = np.isnan(from_trades)
    leaves_trades = track.breaks(seen.bond, from_trades[:, None], track.after.variance + noise[:, None])[:, 0]
    has_recent_trade = seen.day - _day_of_latest(seen, seen.source == 0, then._replace(day=seen.day + 1)) <= _RECENT
    is_odd = leaves_trades & has_recent_trade
    for source in range(1, seen.source.max() + 1):
        at, last = _latest_before(seen, seen.source == source, then)
        at, last = at[seen.source[at] == source], last[seen.source[at] == source]
        drift = track.drift(seen.bond[at], track.after.scale[at], seen.day[at] - seen.day[last], np.zeros(1))
        jumps = track.breaks(seen.bond[at], (own[at] - own[last])[:, None], drift + noise[at, None])[:, 0]
        # After a jump, the next quote can't be judged by it: it may be the way back.
        has_jumped = np.isin(last, at[jumps])
        is_odd[at] = jumps & ~has_jumped & (leaves_trades | is_untraded)[at]
    return np.asarray(is_odd & (seen.source > 0))


def blend(track: Track, seen: Sightings, is_odd: Bools, moments: Moments) -> Blend:
    """At each moment, weigh what the bond's trades say against each source's latest quote from before that day."""
    sources = range(1, seen.source.max() + 1)
    of_trades, variance = (moments.outlook.common + moments.outlook.own)[:, 0], moments.outlook.variance[:, 0]
    if not sources:
        none = np.zeros(0, dtype=np.int64)
        return Blend(of_trades, variance, none, none, np.zeros(0))
    moment, quote = np.hstack([_latest_before(seen, (seen.source == each) & ~is_odd, moments) for each in sources])
    known, then, bond = moments.outlook.take(moment), track.after.take(quote), seen.bond[quote]
    quoted = (track.spread[quote] + known.common - then.common)[:, 0]
    noise, gap = track.usual_noise[bond, 0], np.nan_to_num(quoted - of_trades[moment])

    age = moments.day[moment] - 1 - seen.day[quote]  # on the night before
    besides = track.drift(bond, known.scale, age, known.measured - then.measured)[:, 0]
    besides += seen.half_spread[quote] ** 2 / 3
    is_overtaken = seen.day[quote] < _day_of_latest(seen, track.is_news[:, 0], moments)[moment]
    besides += is_overtaken * (10 * gap) ** 2
    later_by = np.maximum(seen.day[quote] - _day_of_latest(seen, seen.source == 0, moments)[moment], 0)
    dispute = 0.5 ** ((later_by / _DAYS_DISPUTED) ** 2) * np.log1p(gap**2 / (np.nan_to_num(variance[moment]) + noise))
    misses = (np.abs(moments.traded[moment] - each) + np.sqrt(noise) / 4 for each in (quoted, of_trades[moment]))
    record = _recent_mean(np.log(np.divide(*misses)), seen.source[quote] * len(track.usual_noise) + bond)

    summed = csr_array((np.ones(len(quote)), (moment, np.arange(len(quote)))), shape=(len(variance), len(quote)))
    own_precision = np.nan_to_num(1 / variance)[:, None]

    def blended(traits: Mapping[str, Floats]) -> tuple[Floats, Floats, Floats]:
        by_source = np.array([traits[str(source)] for source in sources])[seen.source[quote] - 1]
        factor = np.exp(by_source + np.outer(record, traits["record"]) + np.outer(dispute, traits["dispute"]))
        precision = 1 / (noise[:, None] * factor + besides[:, None])
        with np.errstate(invalid="ignore", divide="ignore"):
            left = 1 / (own_precision + summed @ precision)
            spread = (own_precision * np.nan_to_num(of_trades)[:, None] + summed @ (precision * quoted[:, None])) * left
        return spread, left, precision * left[moment]

    tested = np.unique(moment[~np.isnan(moments.traded[moment])])
    # Only the miss is scored, and on a fine scale: a source that is mostly spot on should get the credit.
    scale = (track.usual_noise[moments.bond] * moments.outlook.scale)[tested] / 4
    traits = likeliest(
        lambda traits: log_density(moments.traded[tested, None] - blended(traits)[0][tested], scale),
        _PRIORS | {str(source): _SOURCE for source in sources},
    )
    spread, left, weight = (each[:, 0] for each in blended(traits))
    # Evidence that disagrees with itself leaves more doubt than its variances say.
    apart = np.bincount(moment, weight * (quoted - spread[moment]) ** 2, len(spread))
    apart = apart + np.nan_to_num((1 - np.bincount(moment, weight, len(spread))) * (of_trades - spread) ** 2)
    return Blend(spread, np.maximum(left, apart / _DISAGREEMENT**2), moment, quote, weight)


def _latest_before(seen: Sightings, among: Bools, moments: Moments) -> Ints:
    """Pair moments, in the first row, with their bond's latest such sighting of an earlier day."""
    if not (rows := np.flatnonzero(among)).size:
        return np.zeros((2, 0), dtype=np.int64)
    rows, span = rows[np.argsort(seen.bond[rows], kind="stable")], 2 - int(seen.day.min())
    found = np.searchsorted(seen.bond[rows] * span + seen.day[rows], moments.bond * span + moments.day) - 1
    paired = np.flatnonzero((found >= 0) & (seen.bond[rows[found]] == moments.bond))
    return np.array([paired, rows[found[paired]]])


def _day_of_latest(seen: Sightings, among: Bools, moments: Moments) -> Floats:
    days, (moment, sighting) = np.full(len(moments.bond), -np.inf), _latest_before(seen, among, moments)
    days[moment] = seen.day[sighting]
    return days


def _recent_mean(values: Floats, group: Ints) -> Floats:
    """Give the mean of the last few values before each one in its group, shrunk toward 0 while they are few."""
    order = np.argsort(group, kind="stable")
    place = np.arange(len(order))
    first = np.maximum(np.searchsorted(group[order], group[order]), place - _TRADES_ON_RECORD)
    sums, means = np.append(0, np.cumsum(np.nan_to_num(values[order]))), np.empty(len(order))
    means[order] = (sums[place] - sums[first]) / (place - first + 2)
    return means
