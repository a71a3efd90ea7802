"""The model's terms, and what is believed of their sizes before any trade is seen.

    yield = common curve + rating steps + notch + sector + primary premium + issuer + bond + noise

Curves, steps, issuers and bonds are held as they stand at the end, with moves back in time from there.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xlcurves.arrays import BP, Floats, Ints, Record
from xlcurves.fitting.ratings.model import RATINGS
from xlcurves.fitting.ratings.pooled.columns import Columns, days_before_last, groups_of, last_rows, means
from xlcurves.fitting.ratings.pooled.nested import Rows
from xlcurves.fitting.ratings.pooled.shapes import SMOOTH
from xlcurves.fitting.ratings.pooled.variances import Traits, trait_table

BOND, ISSUER, MARKET = range(3)  # the layers


def size_prior(bp: float, deviation: float = 1.5) -> tuple[float, float]:
    return 2 * np.log(bp * BP), deviation


# Each trait's prior mean and deviation, in log variance. Sizes are for an A rating, and moves for one month.
PRIORS = {
    "level": size_prior(1000, 0.1),
    "shape": size_prior(80, 1),
    "waviness": (-2.2, 0.7),
    "move": size_prior(20),
    "shape move": size_prior(8),
    "usual step": size_prior(60, 0.5),
    "step": size_prior(35, 1),
    "usual step shape": size_prior(10, 1),
    "step shape": size_prior(7, 1),
    "step move": size_prior(6),
    "step shape move": size_prior(2),
    "usual notch": size_prior(10),
    "notch": size_prior(4, 1),
    "sector": size_prior(15),
    "primary": size_prior(20, 0.5),
    "issuer": size_prior(35),
    "issuer move": size_prior(6),
    "bond": size_prior(12),
    "noise": size_prior(20, 2),
    "issuer by rating": (0.6, 0.3),
    "noise by rating": (0.6, 0.3),
    "noise by days": (-0.6, 0.3),
    "noise when short": (1.0, 0.5),
    "bond when short": (0.5, 0.5),
    "bond when long": (1.5, 0.5),
    "noise when primary": (0.0, 0.7),
    "issuer slope": size_prior(8, 1),
    "ripple": size_prior(2, 1),
    "ripple move": size_prior(1, 1),
    "bond move": size_prior(4),
    "noise when long": (0.0, 0.5),
    "noise when old": (0.0, 0.5),
    "move when short": (1.0, 0.5),
    **{f"{part} of {rating}": (0.0, 0.4) for part in ("issuer", "noise") for rating in RATINGS},
}
TRAITS = list(PRIORS)
USUAL_STEP = 50 * BP  # from AA to A
STEP_GROWTH = 1.3  # of each step down over the one before
STEP_SHAPES = 3
_MIDDLE = RATINGS.index("A")
_MOST_SECTORS = 40


def _rated(part: str, rating: Ints) -> Traits:
    own = {f"{part} of {name}": rating == place for place, name in enumerate(RATINGS)}
    return {f"{part} by rating": rating - _MIDDLE, **own}


@dataclass(frozen=True)
class Features(Record):
    """What the model is asked about: traded bonds, or points on a curve."""

    shapes: Floats  # the loading on each shape
    rating: Ints
    moves: Floats  # the loading on each move back in time, in roots of months
    slow_moves: Floats  # the same with fewer moves, for all but the common curve
    sector: Floats  # the share in each sector, less the market's
    notch: Floats  # below the mean of the rating's issuers
    primary: Floats


class Design:
    """The terms for one window of observations. Those of the daily model have the column `days_back`."""

    def __init__(self, window: Columns, max_tenor: float, shape_count: int) -> None:
        self._max_tenor, self._shape_count = max_tenor, shape_count
        self.is_daily = "days_back" in window
        self.ratings = np.arange(window["rating"].min(), window["rating"].max() + 1)
        days_back = window["days_back"] if self.is_daily else days_before_last(window["trade_date"])
        self._knots = means(days_back, window["age"])
        self._slow_knots = _thinned(self._knots) if self.is_daily else self._knots

        self.issuer = groups_of(window["rating"], window["borrower_rank"])
        self.bond = groups_of(self.issuer, window["isin_rank"])
        latest = last_rows(self.issuer, window["trade_date"]) if self.is_daily else last_rows(self.issuer)
        self.issuers = {name: window[name][latest] for name in ("rating", "borrower", "issuer", "sector", "notch")}
        self.issuer_count = len(latest)
        by_rating = np.bincount(self.issuers["rating"], minlength=len(RATINGS))
        notches = np.bincount(self.issuers["rating"], self.issuers["notch"], len(RATINGS))
        self._mean_notch = notches / np.maximum(by_rating, 1)
        sectors = Counter(sorted(filter(None, self.issuers["sector"]))).most_common(_MOST_SECTORS)
        self.sectors = dict(sorted(sectors)) if len(sectors) > 1 else {}  # how many issuers each has

    def features(self, table: Columns, shapes: Floats) -> Features:
        """Rows are at the end of the window, and in the secondary market, unless their columns say otherwise."""
        count = len(shapes)
        places = {sector: at for at, sector in enumerate(self.sectors)}
        member = np.array([places.get(sector, -1) for sector in table["sector"]])[:, None] == np.arange(len(places))
        sizes = np.array(list(self.sectors.values()), dtype=float)
        sector = member - member.any(axis=1)[:, None] * sizes / max(sizes.sum(), 1)
        rating = table["rating"].astype(np.int64)
        notch = np.nan_to_num(self._mean_notch[rating] - table["notch"])
        moves = self._moves(table.get("days_back" if self.is_daily else "age", np.zeros(count)))
        primary = table.get("primary", np.zeros(count)).astype(float)
        return Features(shapes, rating, *moves, sector, notch, primary)

    def curve_features(self, shapes: Floats, rating: Ints) -> Features:
        """For a typical issuer, in the secondary market, now."""
        sizes = len(self._knots) - 1, len(self._slow_knots) - 1, len(self.sectors)
        moves, slow_moves, sector = (np.zeros((len(rating), size)) for size in sizes)
        nothing = np.zeros(len(rating))
        return Features(shapes, rating, moves, slow_moves, sector, nothing, nothing)

    def rows(self, features: Features, issuer: Ints | None = None, bond: Ints | None = None) -> Rows:
        """Without an issuer or a bond, those effects are left out."""
        first = np.zeros(len(features.rating), dtype=np.int64)
        market = np.hstack([loadings for loadings, _ in self._market_terms(features)])
        own = np.hstack([loadings for loadings, _ in self._issuer_terms(features)])
        alone = np.hstack([np.ones((len(first), 1)), *([features.slow_moves] if self.is_daily else [])])
        return Rows(
            (first if bond is None else bond, first if issuer is None else issuer, first),
            (alone * (bond is not None), own * (issuer is not None), market),
        )

    def expected(self, features: Features) -> Floats:
        """The prior mean of the rating steps."""
        return np.asarray(USUAL_STEP * features.shapes[:, 0] * self._steps(features).sum(axis=1))

    def _steps(self, features: Features) -> Floats:
        below_best = self.ratings[1:]
        return np.asarray((features.rating[:, None] >= below_best) * STEP_GROWTH ** (below_best - _MIDDLE))

    def _moves(self, back: Floats) -> tuple[Floats, Floats]:
        """`back` is in days, or in periods for a model that is not daily."""
        if self.is_daily:
            return _random_walk(back, self._knots), _random_walk(back, self._slow_knots)
        root_months = np.sqrt(np.maximum(np.diff(self._knots), 1) / 30)
        moves = np.where(back[:, None] > np.arange(len(root_months)), root_months, 0.0)
        return moves, moves

    def _market_terms(self, features: Features) -> Iterator[tuple[Floats, Traits]]:
        moves, slow = features.moves, features.slow_moves
        steps = self._steps(features)
        step_moves = _crossed(steps, slow)
        for order in range(SMOOTH):
            shape = features.shapes[:, order, None]
            kind, waviness = ("shape ", {"waviness": order - 1.0}) if order else ("", {})
            yield shape, {kind.strip() or "level": 1, **waviness}
            yield shape * moves, {f"{kind}move": 1, **waviness}
            if order < STEP_SHAPES:
                yield shape * steps.sum(axis=1, keepdims=True), {f"usual step {kind}".strip(): 1, **waviness}
                yield shape * steps, {f"step {kind}".strip(): 1, **waviness}
            if order < 2:
                yield shape * step_moves, {f"step {kind}move": 1}
        notches = (
            (features.rating[:, None] == self.ratings)
            * features.notch[:, None]
            * STEP_GROWTH ** (self.ratings - _MIDDLE)
        )
        yield notches.sum(axis=1, keepdims=True), {"usual notch": 1}
        yield notches, {"notch": 1}
        yield features.sector, {"sector": 1}
        yield features.primary[:, None], {"primary": 1}
        ripples = features.shapes[:, SMOOTH:]
        yield ripples, {"ripple": 1}
        yield _crossed(ripples, slow), {"ripple move": 1}

    def _issuer_terms(self, features: Features) -> Iterator[tuple[Floats, Traits]]:
        yield features.shapes[:, :1], {"issuer": 1}
        yield features.shapes[:, :1] * features.slow_moves, {"issuer move": 1}
        if self.is_daily:
            yield features.shapes[:, 1:2], {"issuer slope": 1}

    def bond_traits(self, rating: Ints, duration: Floats) -> Floats:
        """Bonds by coefficients by traits: each bond's own effect, and then its moves."""
        length = {
            "bond when short": -np.log(np.minimum(duration, 1)),
            "bond when long": np.log(np.maximum(duration / (0.8 * self._max_tenor), 1)),
        }
        rated = _rated("noise", rating)
        effect = trait_table({"bond": 1, **rated, **length}, TRAITS, rating.shape)
        move = trait_table(
            {"bond move": 1, "move when short": length["bond when short"], **rated}, TRAITS, rating.shape
        )
        return np.stack([effect, *[move] * (len(self._slow_knots) - 1 if self.is_daily else 0)], axis=1)

    def noise_traits(self, features: Features, duration: Floats, days: Floats) -> Floats:
        traits: dict[str, ArrayLike] = {
            "noise": 1,
            "noise by days": np.log(days),
            "noise when short": -np.log(np.minimum(duration, 1)),
            "noise when primary": features.primary,
        }
        if self.is_daily:
            traits["noise when long"] = np.log(np.maximum(duration, 1) / 3)
            traits["noise when old"] = np.log1p((features.moves**2).sum(axis=1))
        return trait_table({**traits, **_rated("noise", features.rating)}, TRAITS, duration.shape)

    def issuer_traits(self, rating: Ints) -> Floats:
        """Issuers by coefficients by traits."""
        rated = trait_table(_rated("issuer", rating), TRAITS, rating.shape)
        return rated[:, None] + _traits_of(self._issuer_terms(self._no_features()))

    def move_traits(self, rating: Ints) -> Floats:
        """Moves by points by traits: what a month's passing adds to a yield."""
        moves: list[Traits] = [{"move": 1}, {"shape move": 1}, {"issuer move": 1, **_rated("issuer", rating)}]
        return np.array([trait_table(traits, TRAITS, rating.shape) for traits in moves])

    def market_traits(self) -> Floats:
        return _traits_of(self._market_terms(self._no_features()))[None]

    def _no_features(self) -> Features:
        return self.curve_features(np.zeros((0, self._shape_count)), np.zeros(0, dtype=np.int64))


def _crossed(these: Floats, those: Floats) -> Floats:
    """Each row's products of one loading from each."""
    return (these[:, :, None] * those[:, None]).reshape(len(these), these.shape[1] * those.shape[1])


def _thinned(knots: Floats) -> Floats:
    """The first and the last, and between them each that is at least two weeks, and 1.8 times, further back."""
    kept = [knots[0]]
    for knot in knots[1:]:
        if knot >= max(14, 1.8 * kept[-1]) or knot == knots[-1]:
            kept.append(knot)
    return np.array(kept)


def _random_walk(days_back: Floats, knots: Floats) -> Floats:
    """Loadings on the steps of a walk that is straight between knots. A step's variance grows with its length."""
    lengths = np.diff(knots)
    return np.asarray(np.clip((days_back[:, None] - knots[:-1]) / lengths, 0, 1) * np.sqrt(lengths / 30))


def _traits_of(terms: Iterator[tuple[Floats, Traits]]) -> Floats:
    return np.vstack([trait_table(traits, TRAITS, loadings.shape[1:]) for loadings, traits in terms])
