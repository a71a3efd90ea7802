"""Which curve each bond is priced over, and what that curve's table says at the bond's maturity."""

from dataclasses import dataclass

import numpy as np

from xlcurves.arrays import BP, DAYS_A_YEAR, Bools, Dates, Floats, Objects, Record, mapped
from xlcurves.bonds.calendars import NO_DATE, days_between
from xlcurves.bonds.positions import Positions
from xlcurves.bonds.terms import A_WEEK
from xlcurves.curves.curve import TableCurve
from xlcurves.curves.given import GivenCurve
from xlcurves.errors import NotFoundError
from xlcurves.market.curves import CurveSet, Wanted, by_curve, currency_of, name_of, no_curves, rating_of
from xlcurves.market.names import GOVERNMENT, UNRATED, Names
from xlcurves.messages import Text
from xlcurves.messages.kinds import KindRemarks
from xlcurves.messages.valuation import HoldingWarnings
from xlcurves.names.keys import currency_key
from xlcurves.pricing.spreads import Spreads
from xlcurves.remarks import all_remarks, no_remarks, remark
from xlcurves.settings import Settings
from xlcurves.valuation.settings import ExceptionSettings, LevelSettings
from xlcurves.valuation.spikes import curve_spikes

_FIRST_ANCHOR = 0.5  # years; it holds the curve at all shorter tenors too
_A_WEEK = A_WEEK / DAYS_A_YEAR


@dataclass(frozen=True)
class CurveChoice(Record):
    curve: Objects
    downgraded: Objects  # the next rating's
    index_curve: Objects
    from_level: Bools  # as in `Spreads`
    no_curve: Objects  # why it has none
    remark: Objects
    caution: Objects  # a remark that puts the price in doubt
    unnamed: Objects  # that it lacks a name, and took the only curve there is

    def spreads(self, values: Floats | float) -> Spreads:
        return Spreads(np.zeros(len(self)) + values, self.curve, self.index_curve, self.from_level)


def choose_curves(names: Names, wanted: Bools, has_typed_spread: Bools, curves: CurveSet) -> CurveChoice:
    """Find the curve of each wanted bond's currency and class. A typed spread puts a deposit on its rating's."""
    paper = np.where(has_typed_spread & (names.paper != GOVERNMENT) & (names.rating != ""), "", names.paper)
    size, currency = len(names), names.curve_currency
    # A curve that names no currency can't be both real and nominal, nor real for two indexes.
    may_be_real = not curves.fitted_here and bool(names.real.all()) and len(set(currency)) == 1

    def found(index: str, is_real: bool, *labels: str) -> tuple[GivenCurve | None, Text, Text]:
        try:
            if not is_real:
                return _nominal_curve(curves, Wanted(*labels)), "", ""
            curve = _real_curve(curves, Wanted(*labels), index, may_be_real)
            return curve, "", "" if currency_of(curve) else KindRemarks.CURVE_TAKEN_AS_REAL()
        except NotFoundError as error:
            return None, error.message, ""

    columns = (names.index, names.real, currency, names.rating, names.rating_text, names.issuer, names.sector, paper)
    curve, no_curve, remarks = no_curves(size), no_remarks(size), no_remarks(size)
    if wanted.any():
        curve[wanted], no_curve[wanted], remarks[wanted] = zip(
            *mapped(found, *(column[wanted] for column in columns)), strict=True
        )
    is_own_class = (paper != "") | (mapped(rating_of, curve) == UNRATED)
    unnamed = all_remarks(
        *(
            remark(lacks & (label in curves.labels), HoldingWarnings.TOOK_THE_ONLY_CURVE, key=label)
            for label, lacks in (("rating", (names.rating == "") & ~is_own_class), ("currency", names.currency == ""))
        )
    )
    downgraded, never = mapped(curves.one_step_down, curve), np.zeros(size, dtype=bool)
    return CurveChoice(curve, downgraded, no_curves(size), never, no_curve, remarks, no_remarks(size), unnamed)


def _nominal_curve(curves: CurveSet, wanted: Wanted) -> GivenCurve:
    curve = curves.pick(wanted)
    if currency_of(curve) in curves.real and currency_key(currency_of(curve)) != currency_key(wanted.currency):
        raise NotFoundError(KindRemarks.NO_NOMINAL_CURVE())
    return curve


def _real_curve(curves: CurveSet, wanted: Wanted, index: str, may_be_unnamed: bool) -> GivenCurve:
    try:
        curve = curves.pick(wanted)
    except NotFoundError as error:
        try:  # a unit of account may be named as a currency
            curve = curves.pick(wanted._replace(currency=index or wanted.currency))
        except NotFoundError:
            raise error from None
    if not currency_of(curve) and not may_be_unnamed:
        raise NotFoundError(KindRemarks.NO_REAL_CURVE(currency=wanted.currency))
    return curve


def one_spelling(names: Names, curves: Objects) -> Objects:
    """Spell each currency in one way, so that it has one total. A blank is the currency of the bond's curve."""
    written = np.where((names.currency == "") & ~names.real, mapped(currency_of, curves), names.currency)
    spellings = {currency_key(name): name for name in sorted(set(written), reverse=True)}
    return mapped(lambda name: spellings[currency_key(name)], written)


@dataclass(frozen=True)
class CurveFacts(Record):
    """What each bond's curve says of itself at the bond's end. A flag is 1 or 0, or NaN if the table lacks it."""

    name: Objects
    as_of: Dates
    age: Floats  # days
    warning: Objects  # of its fit
    extrapolated: Floats
    floored: Floats
    borrowed: Floats
    bond_range: Floats  # each range is half of a 90% interval, in yield
    issuer_range: Floats
    band: Floats
    spike_tenor: Floats  # of a spike that any of the bond's payments reads


def half_band(given: GivenCurve, times: Floats) -> Floats:
    """Read half the width of a curve's band; NaN if it has none."""
    if (low := given.columns.get("low")) is None or (high := given.columns.get("high")) is None:
        return np.full(len(times), np.nan)
    return np.interp(times, given.columns["tenor"], (high - low) / 2)


def curve_facts(curves: Objects, positions: Positions, market: CurveSet, settings: Settings) -> CurveFacts:
    """Read each bond's curve at its last payment."""
    size, lives = len(curves), positions.remaining_life
    name, warning, as_of = no_remarks(size), no_remarks(size), np.full(size, NO_DATE)
    extrapolated, floored, borrowed, bond_range, issuer_range, band, spike_tenor = np.full((7, size), np.nan)
    for given, rows in by_curve(curves):
        name[rows], as_of[rows] = name_of(given), given.as_of
        if not isinstance(given.curve, TableCurve):
            continue
        tenors, columns, life = given.curve.tenors, given.columns, lives[rows]
        at = np.minimum(np.searchsorted(tenors, np.maximum(life, _FIRST_ANCHOR)), len(tenors) - 1)
        for flags, column in ((extrapolated, "extrapolated"), (floored, "floored"), (borrowed, "borrowed")):
            if column in columns:
                flags[rows] = columns[column][at] == 1
        extrapolated[rows[life > tenors[-1] + _A_WEEK]] = 1
        if (lift := columns.get("lift_bp")) is not None:
            floored[rows[lift[at] > settings[LevelSettings].floored_bp]] = 1
        for ranges, column in ((bond_range, "bond_range_bp"), (issuer_range, "issuer_range_bp")):
            if column in columns:
                ranges[rows] = np.interp(life, tenors, columns[column]) * BP
        band[rows] = half_band(given, life)
        if (warnings := market.warnings_of(given)) is not None:
            warning[rows] = warnings[at]
        for spike in np.flatnonzero(curve_spikes(given.curve.zeros, settings[ExceptionSettings])):
            flows = positions.flows.take(rows)
            weights = np.interp(flows.times, tenors, np.arange(len(tenors)) == spike)
            spike_tenor[rows[flows.total(weights) > 0]] = tenors[spike]
    age = days_between(as_of, np.full(size, market.date))
    return CurveFacts(
        name, as_of, age, warning, extrapolated, floored, borrowed, bond_range, issuer_range, band, spike_tenor
    )
