"""What a pooled model says of issuers, sectors and single bonds, beside its curves."""

from collections import Counter
from collections.abc import Mapping

import numpy as np

from xlcurves.arrays import BP, DAYS_A_YEAR, Floats
from xlcurves.bonds.flows import CashFlows, starts_of
from xlcurves.bonds.yields import compounded
from xlcurves.fitting.ratings.model import RATINGS, RatingCurve
from xlcurves.fitting.ratings.pooled.columns import Columns, groups_of, last_rows, means, take
from xlcurves.fitting.ratings.pooled.design import BOND
from xlcurves.fitting.ratings.pooled.model import HEAVY_TAILS, Model
from xlcurves.fitting.ratings.pooled.nested import Rows
from xlcurves.fitting.ratings.pooled.publishing import departures
from xlcurves.fitting.ratings.pooled.shapes import Exposures

PRIMARY = "primary market"
_SPREAD_VOLATILITY = 0.2  # a bond far from its rating is a restless one: its interval gains this share of its spread


def _intervals(model: Model, rows: Rows, less: Floats | float = 0) -> dict[str, Floats]:
    mean, roots = model.posterior.of_rows(rows)
    mean -= less
    half = model.half_width((roots**2).sum(axis=1))
    return {"spread_bp": mean / BP, "low_bp": (mean - half) / BP, "high_bp": (mean + half) / BP}


def issuer_spreads(model: Model) -> Columns:
    """Each borrower's spread over its rating's curve, its sector's and notch's included, at its own bonds' tenors."""
    design, table = model.design, model.table
    bonds = last_rows(design.bond)
    shapes = np.column_stack([means(shape, design.issuer[bonds]) for shape in model.features.shapes[bonds].T])
    features = design.features(design.issuers, shapes)
    typical = design.curve_features(features.shapes, features.rating)
    gap = design.rows(features, np.arange(design.issuer_count)).less(design.rows(typical))
    return {
        **design.issuers,
        **_intervals(model, gap, less=model.drawn_at(features)),
        "bonds": np.bincount(design.issuer[bonds]),
        "trades": np.bincount(design.issuer, table["trades"]).astype(np.int64),
        "last_trade": table["as_of"][last_rows(design.issuer, table["as_of"])],
    }


def bond_effects(model: Model, curves: Mapping[int, RatingCurve], base: Floats) -> Columns:
    """Each bond that is still alive, as it stands at the end: its whole spread over its rating's published curve."""
    design, table = model.design, model.table
    as_of, day = table["as_of"].max(), np.timedelta64(1, "D")
    elapsed = (as_of - table["trade_date"]) / day / DAYS_A_YEAR
    at = last_rows(table["isin_rank"], table["as_of"], ~table["primary"])
    at = at[table["tenor"][at] > elapsed[at] + 0.5 / DAYS_A_YEAR]
    at = at[np.argsort(table["rating"][at], kind="stable")]
    last = take(table, at)
    flows = _later(model.flows.take(at), elapsed[at])
    exposures = Exposures(model.shapes, flows, np.clip(last["continuous_yield"], -0.3, 1))
    bonds = {name: last[name] for name in ("rating", "sector", "notch")}
    now = design.features(bonds, exposures.loadings)
    then = design.features(bonds | {"days_back": (as_of - last["as_of"]) / day}, exposures.loadings)
    whole = design.rows(now, design.issuer[at], design.bond[at])
    mean, roots = model.posterior.of_rows(whole)
    of_issuer = model.posterior.means(whole.without(BOND))
    on_curve = model.posterior.means(design.rows(design.curve_features(now.shapes, now.rating))) + model.drawn_at(now)

    published = {rating: curve.published for rating, curve in curves.items()}
    spread_bp = (mean - on_curve + departures(model, published, base, flows, now.rating)) / BP
    variance = HEAVY_TAILS * (roots**2).sum(axis=1) + model.noise(now, exposures.duration, np.ones(len(at)))
    half_bp = np.hypot(model.half_width(variance) / BP, _SPREAD_VOLATILITY * spread_bp)
    return {
        **{name: last[name] for name in ("rating", "isin", "issuer")},
        "spread_bp": spread_bp,
        "low_bp": spread_bp - half_bp,
        "high_bp": spread_bp + half_bp,
        "own_bp": (mean - of_issuer) / BP,
        "last_trade": last["as_of"],
        "move_bp": (of_issuer - model.posterior.means(design.rows(then, design.issuer[at]))) / BP,
        "tenor": last["tenor"] - elapsed[at],
    }


def _later(flows: CashFlows, years: Floats) -> CashFlows:
    """The payments that are left after so many years."""
    times = flows.times - flows.each(years)
    left = times > 0
    return CashFlows(starts_of(flows.total(left.astype(float)).astype(np.int64)), times[left], flows.amounts[left])


def effects(model: Model) -> Columns:
    """What a sector, a notch and the primary market add to a rating's curve."""
    design = model.design
    rows = [("sector", sector, count, sector, 0, np.nan) for sector, count in design.sectors.items()]
    notches = Counter(zip(design.issuers["rating"].tolist(), design.issuers["notch"].tolist(), strict=True))
    notches_in = Counter(rating for rating, _ in notches)
    for rating, notch in sorted(notches, key=lambda pair: (pair[0], -pair[1])):
        if notches_in[rating] > 1:
            rows.append(("notch", notched_name(rating, notch), notches[rating, notch], "", rating, notch))
    rows.append((PRIMARY, "", len(np.unique(design.issuer[model.table["primary"]])), "", 0, np.nan))
    kinds = {
        "effect": object,
        "name": object,
        "issuers": np.int64,
        "sector": object,
        "rating": np.int64,
        "notch": float,
    }
    table = {name: np.array([row[at] for row in rows], kind) for at, (name, kind) in enumerate(kinds.items())}
    features = design.features(
        table | {"primary": table["effect"] == PRIMARY}, np.zeros((len(rows), model.shapes.count))
    )
    named = {name: table[name] for name in ("effect", "name", "issuers")}
    return take(named | _intervals(model, design.rows(features)), table["issuers"] > 0)


def notched_name(rating: int, notch: int) -> str:
    return RATINGS[rating] + {1: "+", 0: "", -1: "-"}[notch]


def rich_cheap(model: Model) -> Columns:
    """Each bond of the latest period, against what the model gives when none of that bond's trades is known."""
    table, latest = model.table, np.flatnonzero(model.in_latest_period)
    # A bond is judged on its latest observation, and in the secondary market if it traded in both.
    ranks = (-table[name][latest].astype(np.int64) for name in ("primary", "age"))
    compared = np.sort(latest[last_rows(table["isin_rank"][latest], *ranks, -latest)])
    alike = groups_of(table["isin_rank"], 2 * table["rating"] + table["primary"])
    trades = np.bincount(alike, table["trades"] * model.in_latest_period)[alike[compared]]

    gap, variance = model.without_own_bond(compared)
    half = model.half_width(variance + model.scatter(model.features, model.duration, table["days"])[compared])
    traded = table["continuous_yield"][compared]
    traded_yield, model_yield = compounded(traded, 1), compounded(traded - gap, 1)
    # The interval is put in the terms of the difference, so that the verdict can be read from the two.
    edge = compounded(traded - gap + np.where(gap < 0, -half, half), 1)
    with np.errstate(invalid="ignore", over="ignore"):
        return {
            **{name: table[name][compared] for name in ("rating", "isin", "issuer", "tenor")},
            "trades": trades.astype(np.int64),
            "traded_yield": traded_yield,
            "model_yield": model_yield,
            "difference_bp": (traded_yield - model_yield) / BP,
            "verdict": np.select([gap > half, gap < -half], ["cheap", "rich"], "fair").astype(object),
            "fair_within_bp": np.abs(edge - model_yield) / BP,
        }
