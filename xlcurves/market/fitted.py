"""What a fit and its validation say beside the curves: issuers' and bonds' spreads, and held-out errors."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeAlias

import numpy as np

from xlcurves.curves.given import GivenCurve
from xlcurves.fitting.ratings.pooled.issuer_shapes import IssuerShape
from xlcurves.fitting.ratings.pooled.prediction import CURVE_ONLY
from xlcurves.market.names import APART
from xlcurves.names.keys import same_name

Key: TypeAlias = tuple[str, ...]  # names, each as `same_name` spells it


class Effect(NamedTuple):
    """A spread over a rating's curve."""

    spread: float = np.nan
    half_width: float = np.nan  # of its 90% interval
    move: float = 0.0  # of a bond's issuer, since the bond last traded


@dataclass(frozen=True)
class FittedSpreads:
    issuers: Mapping[Key, Effect] = field(default_factory=dict)  # by period, currency, rating and issuer
    shapes: Mapping[Hashable, IssuerShape] = field(default_factory=dict)  # by the same
    bonds: Mapping[Key, Effect] = field(default_factory=dict)  # by period, currency, rating and id
    errors: Mapping[Key, float] = field(default_factory=dict)  # the 90% ones, by currency, rating and method

    @property
    def has_rated_issuers(self) -> bool:
        """Whether any issuer's spread is for a curve of the credit order, or for any curve."""
        return bool({rating for _, _, rating, _ in self.issuers} - {same_name("rating", name) for name in APART})

    def with_more(self, others: "FittedSpreads") -> "FittedSpreads":
        """Add the issuers and bonds of other curves."""
        return replace(
            self,
            issuers={**others.issuers, **self.issuers},
            shapes={**others.shapes, **self.shapes},
            bonds={**others.bonds, **self.bonds},
        )

    def of_issuer(
        self, curve: GivenCurve, currency: str, rating: str, *names: str
    ) -> tuple[Effect, IssuerShape | None]:
        """Find an issuer's spread over a curve, under the first of its names that has one."""
        period, currency, rating = _segment(curve, currency, rating)
        # A user's own list of spreads may name only the issuer.
        segments = [(period, currency, rating), (period, currency, ""), ("", currency, rating)]
        segments += [("", currency, ""), ("", "", rating), ("", "", "")]
        keys = ((*segment, same_name("issuer", name)) for name in names if name for segment in segments)
        key = next((key for key in keys if key in self.issuers), ())
        return self.issuers.get(key, Effect()), self.shapes.get(key)

    def of_bond(self, curve: GivenCurve, isin: str) -> Effect | None:
        return self.bonds.get((*_segment(curve, "", ""), same_name("isin", isin)))

    def held_out_error(self, curve: GivenCurve, currency: str, rating: str, with_issuer: bool) -> float:
        """Find the error of the curve's method on bonds that it did not see; NaN if it was not validated."""
        method = "anchors" if "low" not in curve.columns else "pooled" if with_issuer else CURVE_ONLY
        return self.errors.get((*_segment(curve, currency, rating)[1:], same_name("method", method)), np.nan)


def _segment(curve: GivenCurve, currency: str, rating: str) -> Key:
    """Spell a curve's period, currency and rating. The bond's own stand in for those that it lacks."""
    names = {"period": "", "currency": currency, "rating": rating}
    return tuple(same_name(label, curve.labels.get(label) or name) for label, name in names.items())
