"""The pooled model of one currency, fitted to one period and those before it."""

from dataclasses import replace

import numpy as np
from scipy.optimize import nnls
from scipy.special import stdtrit

from xlcurves.arrays import BP, Floats, Ints
from xlcurves.fitting.ratings.model import Sample
from xlcurves.fitting.ratings.pooled.columns import groups_of, last_rows, medians
from xlcurves.fitting.ratings.pooled.design import BOND, MARKET, PRIORS, TRAITS, Design, Features
from xlcurves.fitting.ratings.pooled.nested import Posterior, with_effects
from xlcurves.fitting.ratings.pooled.observations import Observations
from xlcurves.fitting.ratings.pooled.shapes import Exposures, shapes_for
from xlcurves.fitting.ratings.pooled.variances import TAILS, Variances, trait_table

# The steps of learning; and those after which each bond's payments are discounted on the curve so far.
_SCHEDULES = {False: (12, (3, 8)), True: (7, (2, 5))}  # by whether the model is daily, which makes a step dearer
_FAR = 0.3  # a yield this far from the market's is weighed as if it were only that far
_LEAST_NOISE = (0.5 * BP) ** 2
# What is not yet seen is a Student's t. Its 90% interval is that of a normal with this many times the variance.
HEAVY_TAILS = (stdtrit(TAILS, 0.95) / 1.645) ** 2


class Model:
    def __init__(self, window: Observations, max_tenor: float) -> None:
        table = self.table = window.table
        self.flows = window.flows
        self.in_latest_period = table["period"] == table["period"][table["age"].argmin()]
        self.shapes = shapes_for(max_tenor, "days_back" in table)
        count = self.shapes.count
        design = self.design = Design(table, max_tenor, count)
        self.base = table["base_yield"]
        self.traded = table["continuous_yield"] - self.base
        self._centre = float(np.median(self.traded))
        self._exposures = Exposures(self.shapes, window.flows, self._tamed(self.traded) + self.base)
        duration = self.duration = self._exposures.duration
        features = self.features = design.features(table, self._exposures.loadings)
        self._rows = design.rows(features, design.issuer, design.bond)
        ratings = design.ratings
        each_shape = design.curve_features(np.tile(np.eye(count), (len(ratings), 1)), np.repeat(ratings, count))
        self._shape_rows, self._shape_priors = design.rows(each_shape), self._prior_mean(each_shape)
        self.drawn = np.zeros((len(ratings), count))  # shapes that publishing moves from the spreads into each curve

        longest = last_rows(design.bond, duration)
        traits = [
            design.bond_traits(features.rating[longest], duration[longest]),
            design.issuer_traits(design.issuers["rating"]),
            design.market_traits(),
        ]
        self._sizes = [each.shape[:2] for each in traits]
        noise = design.noise_traits(features, duration, table["days"])
        stacked = np.vstack([*(each.reshape(-1, len(TRAITS)) for each in traits), noise])
        mean, deviation = np.transpose(list(PRIORS.values()))
        own = np.concatenate([np.ones(len(stacked) - len(noise)), self._first_noise_factors()])
        self._variances = Variances(stacked, mean, deviation, mean, own)
        self._learn()

    def _tamed(self, rates: Floats) -> Floats:
        return np.clip(rates, self._centre - _FAR, self._centre + _FAR)

    def _first_noise_factors(self) -> Floats:
        """Before anything is fitted, a yield far from its rating's others counts for little."""
        alike = groups_of(self.features.rating, self.table["age"])
        off = np.abs(self.traded - medians(self.traded, alike)[alike])
        off = np.maximum(off, np.abs(self.traded - self._centre) - _FAR)
        return np.asarray(4 + (off / (2 * np.median(off) + 10 * BP)) ** 4)

    def _split(self, values: Floats) -> tuple[list[Floats], Floats]:
        """Each layer's prior variances, and the noise's."""
        *priors, noise = np.split(values, np.cumsum([count * size for count, size in self._sizes]))
        return [prior.reshape(size) for prior, size in zip(priors, self._sizes, strict=True)], noise + _LEAST_NOISE

    def _learn(self) -> None:
        self._observed = plain = self.traded - self._prior_mean(self.features)
        steps, repriced_at = _SCHEDULES[self.design.is_daily]
        for step in range(steps):
            priors, noise = self._split(self._variances.values)
            self.posterior, effects = with_effects(self._rows, self._observed, noise, priors)
            self._variances = self._variances.improved(*effects)
            if step in repriced_at:
                amounts = self.amounts()[self.features.rating - self.design.ratings[0]]
                self._observed = plain - self._exposures.shortfall(amounts)
            del self.posterior  # it is large, and the next step makes another
        priors, noise = self._split(self._variances.values)
        self._unordered = self.posterior = Posterior.of(self._rows, self._observed, noise, priors)

    def _prior_mean(self, features: Features) -> Floats:
        return self._centre * features.shapes[:, 0] + self.design.expected(features)

    def _on_each_curve(self, shapes: Floats) -> tuple[Floats, Floats]:
        """Ratings by points: the mean, and a vector whose square is the variance."""
        means, roots = self.posterior.of_rows(self._shape_rows)
        amounts = (means + self._shape_priors).reshape(self.drawn.shape) + self.drawn
        return amounts @ shapes.T, shapes @ roots.reshape(*amounts.shape, -1)

    def amounts(self) -> Floats:
        """How much of each shape each rating's curve has."""
        return self._on_each_curve(np.eye(self.shapes.count))[0]

    def drawn_at(self, features: Features) -> Floats:
        """What `drawn` adds to the curve's yield for each row, and so takes from its spread."""
        return np.asarray((self.drawn[features.rating - self.design.ratings[0]] * features.shapes).sum(axis=1))

    def latest_gaps(self) -> tuple[Ints, Floats]:
        """Each bond of the latest period: its last observation, and its median gap over its curve on its own days.

        A new issue's premium is no part of a gap.
        """
        rows = np.flatnonzero(self.in_latest_period)
        features = self.features.take(rows)
        typical = replace(features, sector=0 * features.sector, notch=0 * features.notch)
        gaps = self._observed[rows] - self.posterior.means(self.design.rows(typical)) - self.drawn_at(features)
        bond = groups_of(self.table["rating"][rows], self.table["isin_rank"][rows])
        return rows[last_rows(bond, self.table["as_of"][rows])], medians(gaps, bond)

    def zero_curves(self, tenors: Floats) -> tuple[Floats, Floats]:
        """Ratings by tenors: the zero rates, and half the width of their 90% intervals."""
        means, roots = self._on_each_curve(self.shapes.at(tenors))
        return means, self.half_width((roots**2).sum(axis=2))

    def half_width(self, variance: Floats) -> Floats:
        """Of a 90% interval. With few issuers the variances are themselves uncertain, which widens it."""
        return np.asarray(stdtrit(self.design.issuer_count / 4 + 2, 0.95) * np.sqrt(variance))

    def keep_order(self, tenors: Floats, least_step: float) -> None:
        """Move to the likeliest curves that don't cross, so that the less certain of two gives way."""
        means, roots = self._on_each_curve(self.shapes.at(tenors))
        lacking = least_step - np.diff(means, axis=0).ravel()
        if (lacking > 0).any():
            outer = self._sizes[MARKET][1]
            gaps = np.diff(roots[:, :, -outer:], axis=0).reshape(-1, outer)
            self.posterior = self.posterior.moved(shortest(gaps / BP, lacking / BP))

    def _spread_of(self, traits: Floats) -> Floats:
        """The variance of a new effect."""
        return np.asarray(np.exp(traits @ self._variances.learnt) * HEAVY_TAILS)

    def scatter(self, features: Features, duration: Floats, days: Floats) -> Floats:
        """The variance of a new bond's yield about its issuer's curve."""
        bond = self._spread_of(self.design.bond_traits(features.rating, duration)[:, 0])
        if self.design.is_daily:
            bond += self._spread_of(trait_table({"ripple": 1}, TRAITS, duration.shape))
        return bond + self.noise(features, duration, days)

    def noise(self, features: Features, duration: Floats, days: Floats) -> Floats:
        """The variance of an observation about its own bond's yield."""
        return self._spread_of(self.design.noise_traits(features, duration, days)) + _LEAST_NOISE

    def new_issuer(self, rating: Ints) -> Floats:
        """The variance of a new issuer's effect."""
        return self._spread_of(self.design.issuer_traits(rating)[:, 0])

    def exposures_of(self, unseen: Sample) -> Exposures:
        """At the market's own rate: the trades' yields are what is to be predicted."""
        return Exposures(self.shapes, unseen.flows, np.full(len(unseen.trades), self._centre + np.median(self.base)))

    def prediction_half_width(self, unseen: Sample, issuer: Ints, months_ahead: Floats) -> Floats:
        """Half the width of a 90% interval for each trade's yield. `issuer` is -1 for a new one."""
        design, table = self.design, unseen.trades
        exposures = self.exposures_of(unseen)
        columns = {name: table[name].to_numpy() for name in ("rating", "sector", "notch", "primary")}
        features, known = design.features(columns, exposures.loadings), issuer >= 0
        as_known, as_new = (
            (self.posterior.of_rows(design.rows(features, each))[1] ** 2).sum(axis=1)
            for each in (np.maximum(issuer, 0), None)
        )
        variance = np.where(known, as_known, as_new + self.new_issuer(features.rating))
        variance += months_ahead * self._spread_of(design.move_traits(features.rating)).sum(axis=0)
        return self.half_width(variance + self.scatter(features, exposures.duration, np.ones(len(table))))

    def without_own_bond(self, asked: Ints) -> tuple[Floats, Floats]:
        """For these observations: the gap over what all other bonds imply, and the variance of what they imply.

        With B the covariance of a bond's own effect and noise, and S that of all else given every bond, the gaps
        are B (B − S)⁻¹ times the residuals, so nothing is fitted again.
        """
        needed = np.flatnonzero(np.isin(self.design.bond, self.design.bond[asked]))
        own_rows, bond = self._rows.take(needed), self.design.bond[needed]
        means, roots = self._unordered.of_rows(own_rows.without(BOND))
        priors, noise = self._split(self._variances.values)
        residuals = self._observed[needed] - means
        gap, variance = np.zeros((2, len(noise)))
        order = np.argsort(bond, kind="stable")
        counts = np.bincount(bond)[bond[order]]
        for count in np.unique(counts):
            rows = order[counts == count].reshape(-1, count)
            loadings = own_rows.loadings[BOND][rows]
            own = (loadings * priors[BOND][bond[rows[:, 0]], None]) @ loadings.transpose(0, 2, 1)
            own += noise[needed[rows]][:, None] * np.eye(count)
            shared = roots[rows] @ roots[rows].transpose(0, 2, 1)
            gain = own @ np.linalg.inv(own - shared)
            gap[needed[rows]] = (gain @ residuals[rows][:, :, None])[:, :, 0]
            variance[needed[rows]] = np.maximum((gain @ shared).diagonal(0, 1, 2), 0)
        return gap[asked], variance[asked]


def shortest(constraints: Floats, least: Floats) -> Floats:
    """The shortest x with constraints · x ≥ least, through non-negative least squares (Lawson and Hanson)."""
    system = np.vstack([constraints.T, least])
    target = np.eye(len(system))[-1]
    miss = system @ nnls(system, target, maxiter=50 * len(least))[0] - target
    return np.asarray(-miss[:-1] / miss[-1])
