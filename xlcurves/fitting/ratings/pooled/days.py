"""The pooled model's last layer: each traded bond from day to day, where the layers above it see spans of days.

    a day's spread = the government's move + the market's + its issuer's + the bond's own walk + noise

The days are taken in order, and what each one's trades did not foretell is shared among those terms by their
variances (a Kalman filter). Noise has Student's tails, and each bond's scale follows its own recent surprises.
Every array ends in an axis of candidates for the variances, so that one pass scores them all.
"""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from xlcurves.arrays import BP, Bools, Dates, Floats, Ints, Record
from xlcurves.fitting.ratings.model import RATINGS
from xlcurves.fitting.ratings.pooled.design import PRIORS, size_prior
from xlcurves.fitting.ratings.pooled.shapes import Shapes

# Each trait's prior mean and deviation. Sizes are log variances, for an A rating and one business day.
DAILY_PRIORS = {
    "noise": size_prior(8, 2),
    "bond move": size_prior(2.5),
    "issuer move": size_prior(1.5),
    "move": size_prior(3),
    "shape move": size_prior(1),
    "noise by volume": (-0.25, 0.2),
    "noise when short": PRIORS["noise when short"],
    "move when short": PRIORS["move when short"],
    "by rating": PRIORS["noise by rating"],
    "share of government": (1.0, 0.3),  # of its moves, that a bond follows
    "lag behind government": (0.0, 0.3),  # the share of a day's move that the day's trades don't show yet
    "memory": (1.5, 1.0),  # the log odds of what a bond's scale keeps at each trade
    "steadiness": (0.5, 1.0),  # the log of the trades' worth of belief in the usual scale
}
TAILS = 3.0  # degrees of freedom
_SHAPES = 3  # level, slope and hump
_FEWEST_FOR_A_MOVE = 3  # issuers
# A surprise is no noise if it is beyond this, in both yield and price, and beyond this many deviations.
_NEWS, _NEWS_DEVIATIONS = 100 * BP, 6
_LEAST_NOISE = (0.3 * BP) ** 2


@dataclass(frozen=True)
class TradedBonds(Record):
    issuer: Ints
    rating: Ints  # a place in RATINGS, or after them
    tenor: Floats


@dataclass(frozen=True)
class Sightings(Record):
    """One entry for each bond, source and day, in order of day."""

    bond: Ints
    source: Ints  # 0 for trades, and from 1 for each source of quotes
    day: Ints  # in business days; the valuation date is 0
    spread: Floats  # the yield less that on today's curve
    volume: Floats  # the log of its ratio to the market's usual one
    is_small: Bools
    half_spread: Floats  # from a bid to an ask, in yield
    government_since: Floats  # how far the government's curve has risen since
    government_that_day: Floats

    def latest(self, days: int) -> Ints:
        """Find those of the last few days, after the last one before them of each bond and source."""
        recent = np.searchsorted(self.day, np.unique(self.day)[-days:][0])
        pairs = (self.bond * (self.source.max() + 1) + self.source)[:recent]
        last_of_each = recent - 1 - np.unique(pairs[::-1], return_index=True)[1]
        return np.append(np.sort(last_of_each), np.arange(recent, len(self)))


@dataclass(frozen=True)
class Outlook(Record):
    """What is known of some bonds at one moment."""

    common: Floats  # the sum of the market's moves and the issuer's
    measured: Floats  # the variance of those moves that the trades have accounted for
    own: Floats  # NaN until it has traded
    variance: Floats  # of its whole spread
    scale: Floats


def business_days(dates: Dates, today: np.datetime64) -> Ints:
    """Count back from a day in weekdays. A weekend's day counts too, if anything happened on it."""
    known, place = np.unique(np.append(dates, today), return_inverse=True)
    gaps = np.maximum(np.busday_count(known[:-1], known[1:]), 1)
    return np.asarray(np.append(0, np.cumsum(gaps)) - gaps.sum())[place[:-1]]


def relative_volumes(volume: Floats) -> Floats:
    """Give the log of each volume over the usual one. No size makes a trade worthless, or certain."""
    if not (is_known := volume > 0).any():
        return np.zeros(len(volume))
    return np.nan_to_num(np.log(np.clip(volume / np.median(volume[is_known]), 0.01, 50)))


def shape_loadings(tenors: Floats) -> Floats:
    return Shapes(10).at(np.maximum(tenors, 0.25))[:, :_SHAPES]


def tamed(squares: Floats) -> Floats:
    """Give the factor on the variance of an error whose square is so many times that variance."""
    return (TAILS + squares) / (TAILS + 1)


def log_density(errors: Floats, variances: Floats) -> Floats:
    return np.asarray(-np.log(variances) / 2 - (TAILS + 1) / 2 * np.log1p(errors**2 / variances / TAILS))


class Track:
    """One pass over the sightings. `before` and `after` have each one's bond as it stood around that day's trades."""

    def __init__(self, bonds: TradedBonds, seen: Sightings, traits: Mapping[str, Floats]) -> None:
        self._set_variances(bonds, traits)
        self._seen, self._issuer = seen, bonds.issuer
        by_bond, by_issuer, by_shape = self._bond_move.shape, self._issuer_move.shape, self._market_move.shape
        self._market, self._market_measured = np.zeros((2, *by_shape))
        self._issuers, self._issuers_measured = np.zeros((2, *by_issuer))
        self._own, self._variance = np.full((2, *by_bond), np.nan)
        self._measured_then, self._surprises, self._trades = np.zeros((3, *by_bond))
        self._bond_day, self._issuer_day, self._market_day = np.zeros(len(bonds)), np.zeros(by_issuer[0]), 0

        self.government = np.outer(seen.government_since, traits["share of government"])
        unseen_yet = np.outer(seen.government_that_day * (seen.source == 0), traits["lag behind government"])
        self.spread = seen.spread[:, None] + self.government + unseen_yet
        self.noise = self.usual_noise[seen.bond] * np.exp(np.outer(seen.volume, traits["noise by volume"]))
        self.before, self.after = (Outlook(*np.zeros((5, *self.spread.shape))) for _ in range(2))
        self.gain, self.is_news = np.zeros(self.spread.shape), np.zeros(self.spread.shape, dtype=bool)
        self._level_measured = np.zeros(self.spread.shape)
        self.market_by_day: dict[int, Floats] = {}
        self.densities: list[Floats] = []  # in logs: of each day's move, and of each trade given that move
        for rows in _steps(seen):
            self._step(rows)

    def _set_variances(self, bonds: TradedBonds, traits: Mapping[str, Floats]) -> None:
        short = -np.log(np.clip(bonds.tenor, 0.02, 1))  # near maturity, a tick of price is a large yield
        self._least_news = _NEWS * np.exp(short)
        rated = np.outer(bonds.rating - RATINGS.index("A"), traits["by rating"])
        self.usual_noise = np.exp(traits["noise"] + rated + np.outer(short, traits["noise when short"])) + _LEAST_NOISE
        self._bond_move = np.exp(traits["bond move"] + rated + np.outer(short, traits["move when short"]))
        self._issuer_move = np.zeros((bonds.issuer.max() + 1, rated.shape[1]))
        np.maximum.at(self._issuer_move, bonds.issuer, np.exp(traits["issuer move"] + rated))
        self._loadings = shape_loadings(bonds.tenor)
        self._market_move = np.exp([traits["move"], traits["shape move"], traits["shape move"] + PRIORS["waviness"][0]])
        self._common_move = self._loadings**2 @ self._market_move + self._issuer_move[bonds.issuer]
        self._memory, self._steadiness = expit(traits["memory"]), np.exp(traits["steadiness"])

    def outlook(self, bond: Ints, day: Ints | int) -> Outlook:
        """Give what the sightings so far say of these bonds on a day."""
        loadings, issuer = self._loadings[bond], self._issuer[bond]
        measured = loadings**2 @ self._market_measured + self._issuers_measured[issuer]
        scale = (self._steadiness + self._surprises[bond]) / (self._steadiness + self._trades[bond])
        drift = self.drift(bond, scale, day - self._bond_day[bond], measured - self._measured_then[bond])
        common = loadings @ self._market + self._issuers[issuer]
        return Outlook(common, measured, self._own[bond], self._variance[bond] + drift, scale)

    def drift(self, bond: Ints, scale: Floats, days: Floats, measured: Floats) -> Floats:
        """Give the variance that some days add to each bond's spread, less that of the moves that were measured."""
        unmeasured = np.maximum(self._common_move[bond] * days[:, None] - measured, 0)
        return np.asarray(self._bond_move[bond] * scale * days[:, None] + unmeasured)

    def breaks(self, bond: Ints, surprise: Floats, variance: Floats) -> Bools:
        """Say which surprises are too large to be noise."""
        least = np.maximum(self._least_news[bond, None], _NEWS_DEVIATIONS * np.sqrt(variance))
        return np.asarray(np.abs(surprise) > least)

    def measured_shares(self) -> Floats:
        """Give the share of the variance of the market's level since each sighting that the trades accounted for."""
        possible = np.maximum(np.outer(-self._seen.day, self._market_move[0]), 1e-20)
        return np.asarray(np.clip((self._market_measured[0] - self._level_measured) / possible, 0, 1))

    def _step(self, rows: Ints) -> None:
        bond, day = self._seen.bond[rows], self._seen.day[rows]
        _fill(self.before, rows, self.outlook(bond, day))
        if (trades := rows[self._seen.source[rows] == 0]).size:
            self._learn_from(trades, int(day[-1]))
        _fill(self.after, rows, self.outlook(bond, day))
        self.market_by_day[int(day[-1])] = self._market.copy()
        self._level_measured[rows] = self._market_measured[0]

    def _learn_from(self, rows: Ints, day: int) -> None:
        bond, known = self._seen.bond[rows], self.before.take(rows)
        issuer, noise, is_first = self._issuer[bond], self.noise[rows] * known.scale, np.isnan(known.own)
        surprise = np.nan_to_num(self.spread[rows] - known.common - known.own)
        market_move = self._market_move * (day - self._market_day)
        issuer_move = self._issuer_move[issuer] * (day - self._issuer_day[issuer])[:, None]
        # What is left of the variance is the bond's own. A first trade says nothing of any move.
        walked = np.maximum(known.variance - self._loadings[bond] ** 2 @ market_move - issuer_move, 0)
        own = np.where(is_first, np.inf, walked + noise)
        is_again, expected = ~is_first[:, 0], known.variance + noise
        if len(np.unique(issuer[is_again])) >= _FEWEST_FOR_A_MOVE:
            expected = own + issuer_move
            surprise = surprise - self._move_market(bond, surprise, expected, np.maximum(market_move, 1e-20))
        self.densities.append(log_density(surprise, expected)[is_again & ~self._seen.is_small[rows]])
        if not is_first.all():
            surprise = surprise - self._move_issuers(issuer, surprise, own, np.maximum(issuer_move, 1e-20))
        self._market_day, self._issuer_day[issuer] = day, day

        squares = surprise**2 / own
        is_news = self.breaks(bond, surprise, own) & ~self._seen.is_small[rows, None]
        gain = np.where(is_first | is_news, 1, walked / (walked + noise * tamed(squares)))
        now = self.outlook(bond, day)
        traded = self.spread[rows] - now.common
        self._own[bond] = np.where(is_first, traded, traded - (1 - gain) * surprise)
        # Until a second trade bears news out, it may yet be a mistake.
        self._variance[bond] = np.where(is_first, noise, np.where(is_news, surprise**2 / 4, (1 - gain) * walked))
        self._bond_day[bond], self._measured_then[bond] = self._seen.day[rows], now.measured
        counts = ~is_first & ~self._seen.is_small[rows, None]
        self._surprises[bond] = self._memory * self._surprises[bond] + counts * known.scale * squares / tamed(squares)
        self._trades[bond] = self._memory * self._trades[bond] + counts
        self.gain[rows], self.is_news[rows] = gain, is_news

    def _move_market(self, bond: Ints, surprise: Floats, variance: Floats, prior: Floats) -> Floats:
        """Move the market by a robust regression of the day's surprises on the shapes, and give each bond's share."""
        loadings, share = self._loadings[bond], np.zeros(surprise.shape)
        pairs = (loadings[:, :, None] * loadings[:, None]).reshape(len(bond), -1)
        for expected in (variance + loadings**2 @ prior, variance, variance):
            weights = 1 / (variance * tamed((surprise - share) ** 2 / expected))
            covariance = np.linalg.inv(
                (weights.T @ pairs).reshape(-1, _SHAPES, _SHAPES) + np.eye(_SHAPES) / prior.T[:, None]
            )
            move = (covariance @ ((weights * surprise).T @ loadings)[:, :, None])[:, :, 0].T
            share = loadings @ move
        self._market += move
        self.densities.append(
            (np.linalg.slogdet(covariance)[1] - (np.log(prior) + move**2 / prior).sum(axis=0))[None] / 2
        )
        self._market_measured += prior - covariance.diagonal(0, 1, 2).T
        return share

    def _move_issuers(self, issuer: Ints, surprise: Floats, variance: Floats, prior: Floats) -> Floats:
        """Move each issuer by the weighted mean of its bonds' surprises, and give each bond's share."""
        weights = 1 / (variance * tamed(surprise**2 / (variance + prior)))
        order = np.argsort(issuer, kind="stable")
        _, starts, place = np.unique(issuer[order], return_index=True, return_inverse=True)
        information, pull = (np.add.reduceat(each[order], starts) for each in (weights, weights * surprise))
        left, move = np.empty((2, *surprise.shape))
        left[order] = 1 / (information[place] + 1 / prior[order])
        move[order] = pull[place] * left[order]
        self._issuers[issuer] += move  # an issuer that is listed twice moves once
        self._issuers_measured[issuer] += prior - left
        return np.asarray(move)


def _steps(seen: Sightings) -> list[Ints]:
    """Part the sightings by day. Until a bond is seen again the days teach nothing, so those make one step."""
    pairs = seen.bond * (seen.source.max() + 1) + seen.source
    is_again = np.ones(len(seen), dtype=bool)
    is_again[np.unique(pairs, return_index=True)[1]] = False
    starts = np.flatnonzero(np.diff(seen.day)) + 1
    starts = starts[seen.day[starts] >= seen.day[is_again].min(initial=1)]
    return [np.arange(*ends) for ends in itertools.pairwise([0, *starts.tolist(), len(seen)])]


def _fill(whole: Outlook, rows: Ints, part: Outlook) -> None:
    for name, values in vars(part).items():
        getattr(whole, name)[rows] = values
