"""From a pooled model to the published curves of its latest period."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlcurves.arrays import BP, Floats, Ints
from xlcurves.bonds.flows import CashFlows
from xlcurves.bonds.yields import compounded
from xlcurves.curves.curve import QUARTER, TableCurve
from xlcurves.fitting.ratings.bands import Band, bands_of
from xlcurves.fitting.ratings.credit_order import NO_RISE, CreditOrder
from xlcurves.fitting.ratings.model import RATINGS, CurveWarning, FloorSettings, Published, RatingCurve, WarningSettings
from xlcurves.fitting.ratings.pooled.columns import take
from xlcurves.fitting.ratings.pooled.drawing import drawn_to_bonds, faint_ripples
from xlcurves.fitting.ratings.pooled.model import Model
from xlcurves.fitting.ratings.prediction import yields_at
from xlcurves.messages.ratings import RatingTopics, RatingWarnings
from xlcurves.settings import Settings

_MARGIN = 1e-9  # keeps the floors clear of curves that are already in order
_SETTLING = 1.0  # years: past its last trades, a curve's slope dies away over about this long


class _Bonds(NamedTuple):
    """How many of a rating's bonds traded."""

    ever: int
    now: int
    before: int


def published_curves(
    model: Model, tenors: Floats, base: Floats, order: CreditOrder, settings: Settings
) -> dict[int, RatingCurve]:
    """By rating, over the base's zero rates. The model is left in credit order."""
    table, ratings = model.table, model.design.ratings
    limits = settings[WarningSettings]
    model.drawn = drawn_to_bonds(model, tenors[-1])
    free = model.zero_curves(tenors)[0]
    step = min(settings[FloorSettings].min_step, 1) * BP + _MARGIN
    model.keep_order(tenors, step)
    moves = np.abs(model.zero_curves(tenors)[0] - free).max(axis=1)
    model.drawn -= faint_ripples(model, tenors)
    ordered, half_bands = model.zero_curves(tenors)
    touching = np.diff(ordered, axis=0, prepend=-np.inf) < step + _MARGIN
    own_rows = [table["rating"] == rating for rating in ratings]
    reaches = np.array([table["tenor"][own].max(initial=0) for own in own_rows])
    zeros = calmed(ordered, tenors, reaches) if model.design.is_daily else ordered
    published = [order.publish(rating, tenors, zeros[at] + base) for at, rating in enumerate(ratings.tolist())]
    bond_ranges = _bond_ranges(model, tenors, np.array([each.par for each in published]), half_bands)
    issuer_ranges, amounts, is_latest = _issuer_ranges(model), model.amounts(), model.in_latest_period
    bands = _bands(model, order.curves, base)
    curves = {}
    for at, (rating, own) in enumerate(zip(ratings.tolist(), own_rows, strict=True)):
        lives = table["tenor"][own] if own.any() else table["tenor"]
        bonds = _Bonds._make(
            len(np.unique(table["isin_rank"][rows])) for rows in (own, own & is_latest, own & ~is_latest)
        )
        parameters = model.shapes.parameters(amounts[at])
        curve = RatingCurve(
            replace(published[at], floored=published[at].floored | touching[at]),
            parameters,
            objective=np.nan,
            extrapolated=(tenors < lives.min() - QUARTER) | (tenors > lives.max() + QUARTER),
            as_of=table["as_of"].max(),
            half_band=half_bands[at],
            borrowed=bonds.now < limits.few_bonds,
            bond_range=bond_ranges[at],
            issuer_range=float(issuer_ranges[at]),
            reshaped=bool(np.abs(zeros[at] + base - parameters.zero(tenors)).max() > NO_RISE),
            bands=bands[rating],
        )
        moved = float(moves[at]) if touching[at : at + 2].any() else 0.0
        curves[rating] = replace(curve, warnings=tuple(_warnings(curve, rating, bonds, moved, limits)))
    return curves


def calmed(zeros: Floats, tenors: Floats, reaches: Floats) -> Floats:
    """Ratings by tenors. The curve whose trades reach furthest levels off after them.

    Each other keeps the gap to its neighbour that it had at its own last trades, so the order still holds.
    """

    def levelled(rates: Floats, reach: float) -> Floats:
        reach = np.ceil(reach / QUARTER) * QUARTER
        beyond = np.maximum(tenors - reach, 0)
        return np.asarray(
            np.interp(np.minimum(tenors, reach) - _SETTLING * np.expm1(-beyond / _SETTLING), tenors, rates)
        )

    guide = int(reaches.argmax())
    calm = np.empty_like(zeros)
    calm[guide] = levelled(zeros[guide], reaches[guide])
    for at in range(guide + 1, len(zeros)):
        calm[at] = calm[at - 1] + levelled(zeros[at] - zeros[at - 1], reaches[at:].max())
    for at in range(guide - 1, -1, -1):
        calm[at] = calm[at + 1] + levelled(zeros[at] - zeros[at + 1], reaches[: at + 1].max())
    return calm


def departures(
    model: Model, published: Mapping[int, Published], base: Floats, flows: CashFlows, rating: Ints
) -> Floats:
    """Each bond's yield on the model's own curve, less that on the published table, which may be floored or calmed."""
    paid_by = np.repeat(rating, flows.counts)
    amounts = model.amounts()[paid_by - model.design.ratings[0]]
    own, listed = (model.shapes.at(flows.times) * amounts).sum(axis=1), np.zeros(len(paid_by))
    for each, curve in published.items():
        paid = paid_by == each
        own[paid] += TableCurve(curve.tenors, base).zero(flows.times[paid])
        listed[paid] = TableCurve(curve.tenors, curve.zero).zero(flows.times[paid])
    return yields_at(flows, own) - yields_at(flows, listed)


def _bands(model: Model, published: Mapping[int, Published], base: Floats) -> dict[int, tuple[Band, ...]]:
    """By rating: how the latest period's bonds lie about the published table, in effective yield."""
    rows, gaps = model.latest_gaps()
    bonds = take(model.table, rows)
    with np.errstate(all="ignore"):
        gaps = gaps + departures(model, published, base, model.flows.take(rows), bonds["rating"])
        gaps = compounded(bonds["continuous_yield"], 1) - compounded(bonds["continuous_yield"] - gaps, 1)
    owns = {rating: bonds["rating"] == rating for rating in published}
    return {
        rating: tuple(bands_of(bonds["tenor"][own], gaps[own], bonds["borrower_rank"][own]))
        for rating, own in owns.items()
    }


def _issuer_ranges(model: Model) -> Floats:
    """By rating: a new issuer's own effect, and what its sector and notch may add, as those of its issuers do."""
    design = model.design
    no_shapes = np.zeros((design.issuer_count, model.shapes.count))
    added = model.posterior.means(design.rows(design.features(design.issuers, no_shapes)))
    is_own = design.issuers["rating"] == design.ratings[:, None]
    return model.half_width(model.new_issuer(design.ratings) + is_own @ added**2 / np.maximum(is_own.sum(axis=1), 1))


def _bond_ranges(model: Model, tenors: Floats, pars: Floats, half_bands: Floats) -> Floats:
    """By rating and tenor: a new bond's scatter about its issuer's curve, and what the band adds where it widens."""
    rates, ratings = np.clip(pars, 1e-6, 1), model.design.ratings
    duration = (-np.expm1(-rates * tenors) / rates).ravel()
    shapes = np.tile(model.shapes.at(tenors), (len(ratings), 1))
    features = model.design.curve_features(shapes, np.repeat(ratings, len(tenors)))
    scatter = model.half_width(model.scatter(features, duration, np.ones(len(duration)))).reshape(pars.shape)
    return np.asarray(np.sqrt(scatter**2 + half_bands**2 - half_bands.min(axis=1, keepdims=True) ** 2))


def _warnings(
    curve: RatingCurve, rating: int, bonds: _Bonds, moved: float, limits: WarningSettings
) -> Iterator[CurveWarning]:
    if curve.borrowed:
        message = RatingWarnings.BORROWED_CURVE(rating=RATINGS[rating], count=bonds.now, before=bonds.before)
        yield CurveWarning(RatingTopics.TOPIC_BORROWED(), message, minor=bonds.ever >= limits.few_bonds)
    if moved / BP > limits.order_warning_bp:
        message = RatingWarnings.MOVED_INTO_ORDER(move=moved / BP)
        yield CurveWarning(RatingTopics.TOPIC_OUT_OF_ORDER(), message, minor=True)
    if curve.half_band is not None and not curve.extrapolated.all():
        supported = ~curve.extrapolated
        band = np.median(curve.half_band[supported])
        if band / BP > limits.band_warning_bp:
            # Where bonds scatter far more than that, the curve is not what makes a price uncertain.
            scatter = np.median(np.hypot(np.asarray(curve.bond_range)[supported], curve.issuer_range))
            message = RatingWarnings.UNCERTAIN_CURVE(half_width=band / BP)
            yield CurveWarning(RatingTopics.TOPIC_UNCERTAIN_CURVE(), message, minor=bool(band < scatter / 2))
