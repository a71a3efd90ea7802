"""A table's columns of numbers, with the decimal mark and the unit that each column as a whole shows."""

import functools
from collections.abc import Callable

import numpy as np
import pandas as pd

from xlcurves.arrays import Bools, Floats
from xlcurves.errors import InputError
from xlcurves.inputs.loading.fields import Field, first_faults
from xlcurves.inputs.loading.found import Found
from xlcurves.inputs.values.dealer_notation import price_reading, rate_reading, size_reading
from xlcurves.inputs.values.numbers import NumberReadings, winning_mark
from xlcurves.inputs.values.raw import distinct, is_blank
from xlcurves.inputs.values.units import (
    RATE_UNITS,
    are_eighths,
    contested_unit,
    price_unit,
    rate_unit,
    rises_like_percent,
    stated_unit,
    surely_percent,
)
from xlcurves.messages import Text
from xlcurves.messages.government import Government
from xlcurves.messages.kinds import Kinds
from xlcurves.messages.tables import Loading

MARKS = ("point", "comma")
_JARGON = {"price": price_reading, "rate": rate_reading, "size": size_reading}
_USUAL_MOST = {"price": 2500, "rate": 300}
_LEAST_IN_PERCENT = {"margin": 0.15, "index_share": 5, "cap": 1, "floor": 0.4}
_ENOUGH_TO_JUDGE = 5  # values under one header row, for their unit to be their own


class NumberColumns:
    def __init__(self, table: Found) -> None:
        self._table = table
        self._readings: dict[str, NumberReadings] = {}
        self.rate_units: dict[str, Floats] = {}  # what each row's 100% was written as, by column
        self.price_units: dict[str, Floats] = {}  # what each row's price was per, by column

    def readings(self, name: str) -> NumberReadings:
        if name not in self._readings:
            jargon = _JARGON.get(str(self._table.kind[name].holds))
            self._readings[name] = NumberReadings.of(self._table.raw(name), jargon)
        return self._readings[name]

    def read(self, name: str, mark: str | None = None) -> Field:
        """`mark` is the decimal mark to fall back on where the table shows none."""
        table, readings = self._table, self.readings(name)
        shown = self._mark_of(name)
        if not shown and not mark and readings.ambiguous.any():
            at = int(readings.ambiguous.argmax())
            raise InputError(
                Loading.DECIMAL_MARK_UNCLEAR(
                    cited=table.cite(name, at), with_point=readings.with_point[at], with_comma=readings.with_comma[at]
                )
            )
        mark = shown or mark or "point"
        with_point, with_comma = readings.votes
        if with_point and with_comma:
            table.note(
                Loading.MIXED_DECIMAL_MARKS(
                    header=table.header(name), count=with_point, commas=Loading.COMMAS(count=with_comma)
                )
            )
        elif with_comma or (readings.ambiguous.any() and not with_point):
            used = Loading.DECIMAL_COMMA_USED if with_comma or mark == "comma" else Loading.DECIMAL_POINT_USED
            table.note(used(header=table.header(name)))
        values = readings.values(mark)
        return Field(values, table.faults(name, np.isnan(values) & ~readings.missing, Loading.NOT_A_NUMBER()))

    def _mark_of(self, name: str) -> str | None:
        """The setting; else what the column shows; else what the table's other numbers show."""
        table = self._table
        if table.settings.decimal_mark in MARKS:
            return table.settings.decimal_mark
        readings = self.readings(name)
        if not readings.ambiguous.any():
            return winning_mark([readings.votes])
        own = winning_mark([readings.votes]) or self._plausible_mark(name)
        if own or any(readings.votes):
            return own
        numeric = [item.name for item in table.kind.columns if item.holds in ("number", *_JARGON)]
        others = [other for other in numeric if other in table.columns and self._has_one_header(other)]
        plausible = {self._plausible_mark(other) for other in others} - {None}
        shown = winning_mark([self.readings(other).votes for other in others])
        return shown or (plausible.pop() if len(plausible) == 1 else None)

    def _has_one_header(self, name: str) -> bool:
        return all(len(block.header.places.get(name, ())) < 2 for block in self._table.blocks)

    def _plausible_mark(self, name: str) -> str | None:
        """A price of 101.250 is not a hundred thousand."""
        readings, most = self.readings(name), _USUAL_MOST.get(str(self._table.kind[name].holds))
        if not most or not readings.ambiguous.any():
            return None
        typical = {mark: np.median(np.abs(readings.values(mark)[readings.ambiguous])) for mark in MARKS}
        fitting = [mark for mark in MARKS if typical[mark] < most]
        return fitting[0] if len(fitting) == 1 else None

    def rates(self, name: str, tenors: Floats | None = None) -> Field:
        """`tenors` are those of a curve's rates, whose shape may show their unit."""
        table, field = self._table, self.read(name, None if tenors is None else "point")
        setting = "coupon_unit" if name == "coupon" else "yield_unit"
        header, chosen = table.header(name), getattr(table.settings, setting)
        bare = np.where(self.readings(name).percent, np.nan, field.values)  # those with no percent sign
        if chosen in RATE_UNITS:
            units = np.full(len(bare), RATE_UNITS[chosen])
        else:
            beside = self._sure_rate("yield" if name == "coupon" else "coupon")
            guess_unit = functools.partial(self._rate_unit, name, beside)
            if tenors is None:
                units = self._units(name, bare, guess_unit, Loading.RATE_UNIT_UNCLEAR(setting=setting))
            else:
                units = self._units(
                    name,
                    bare,
                    lambda values: self._curve_unit(name, guess_unit(values), tenors, bare) if values.size else 1,
                    "",
                )
            for unit in sorted(pd.unique(units[np.abs(bare) > 0])):
                table.note(Loading.RATE_UNIT_USED(header=header, written=unit / 20, setting=setting))
            if name != "published_yield" and (bare >= 4).sum() > len(bare) / 2:
                as_decimal = (bare > 0.02) & (bare <= min(np.nanmax(bare), 30) / 100)
                self._note_strays(name, (units == 100) & as_decimal, Loading.IN_PERCENT())
        self.rate_units[name] = np.where(self.readings(name).percent, 100, units)
        return Field(np.where(np.isnan(bare), field.values, bare / units), field.faults)

    def _rate_unit(self, name: str, beside: float | None, rates: Floats) -> float | None:
        table, header, of_coupons = self._table, self._table.header(name), name == "coupon"
        unit, stated = rate_unit(rates, header, of_coupons=of_coupons, beside=beside), stated_unit(header)
        if of_coupons and stated is None and "base_index" in table.columns and _are_real_in_percent(rates):
            return 100
        if unit != 1 or stated == 1 or not table.settings.detect_conventions or not (np.abs(rates) > 0).any():
            return unit
        if stated is None:
            is_unclear = of_coupons and beside is None and are_eighths(rates)
            if is_unclear:
                table.guess(Loading.EIGHTH_OR_DECIMAL(header=header))
            return unit
        typed = any(not isinstance(cell, str) and not is_blank(cell) for cell in distinct(table.raw(name))[1])
        unit = stated if stated != 100 else contested_unit(rates, typed=typed, of_coupons=of_coupons, beside=beside)
        if stated == 100 and beside is None:
            typical = float(np.median(rates[np.abs(rates) > 0]))
            table.doubt(
                Loading.PERCENT_CONTESTED(
                    header=header,
                    typical=typical,
                    percent=100 * typical / unit,
                    setting="coupon_unit" if of_coupons else "yield_unit",
                )
            )
        return unit

    def _curve_unit(self, name: str, unit: float | None, tenors: Floats, rates: Floats) -> float:
        """High rates on a flat or falling curve are decimals, with a warning. Those that climb from nothing are not."""
        table = self._table
        if stated_unit(table.header(name)) or unit not in (None, 1) or not (np.abs(rates) > 0).any():
            return unit or 1
        typical = float(np.nanmedian(rates))
        if table.settings.detect_conventions and (rises_like_percent(tenors, rates) or np.mean(rates < -0.03) >= 0.2):
            table.guess(Loading.CURVE_NEAR_ZERO(table=table.name, typical=typical))
            return 100
        if unit is None:
            table.doubt(Government.YIELDS_TAKEN_AS_DECIMALS(typical=typical))
        return 1

    def _sure_rate(self, name: str) -> float | None:
        """The typical rate of a column whose unit is beyond doubt, as a decimal."""
        try:
            readings = self.readings(name) if name in self._table.columns else None
        except InputError:
            return None
        if readings is None:
            return None
        values = np.fmin(readings.with_point, readings.with_comma)
        paying = np.abs(values) > 0
        if paying.any() and readings.percent[paying].all():
            return float(np.median(values[paying]))
        return float(np.median(values[paying])) / 100 if surely_percent(values) else None

    def spreads(self, name: str) -> Field:
        """Spreads are decimals unless their header or cell gives a unit: they are too small to show one."""
        table, field = self._table, self.read(name)
        unit = stated_unit(table.header(name)) or 1
        values = np.where(self.readings(name).percent, field.values, field.values / unit)
        cause = Loading.SPREAD_TOO_LARGE(name=name)
        return Field(values, field.faults | table.faults(name, np.abs(values) >= 0.5, cause))

    def formula_terms(self, name: str) -> Field:
        """A floater's margin, share, cap or floor: a decimal, unless its header, cell or size says otherwise."""
        table, field = self._table, self.read(name, "point")
        bare = np.where(self.readings(name).percent, np.nan, field.values)
        largest = np.fmax.reduce(np.abs(bare), initial=0)
        by_size = 10_000 if name == "margin" and largest >= 20 else 100 if largest >= _LEAST_IN_PERCENT[name] else 1
        # A cell that shows 1.5% under such a header holds 0.015.
        stated = stated_unit(table.header(name))
        unit = by_size if stated is None or (stated == 100 and largest < _LEAST_IN_PERCENT[name]) else stated
        if largest:
            table.note(Kinds.FORMULA_UNIT_USED(header=table.header(name), written=unit / 100))
        return Field(np.where(np.isnan(bare), field.values, bare / unit), field.faults)

    def prices(self, name: str) -> Field:
        table, field = self._table, self.read(name)
        percent, faults = self.readings(name).percent, field.faults
        if "price_per" in table.columns:
            per = self.read("price_per").values
            faults = first_faults(faults, table.faults("price_per", ~(per > 0), Loading.NOT_ABOVE_ZERO()))
            per = np.where(per > 0, per, np.nan)
        elif isinstance(table.settings.price_per, str):
            unclear = Loading.PRICE_UNIT_UNCLEAR()
            per = self._units(name, np.where(percent, np.nan, field.values), price_unit, unclear)
            for found in sorted(set(pd.unique(per)) - {100}):
                table.note(Loading.PRICE_UNIT_USED(header=table.header(name), found=found))
        else:
            per = np.full(len(table), table.settings.price_per)
        self.price_units[name] = np.where(percent, 100, per)
        prices = self.per_hundred(field.values, np.where(percent, 1, per))
        self._note_strays(name, ((prices > 0) & (prices < 1.35)) | (prices > 500), Loading.IN_THE_COMMON_UNIT())
        return Field(prices, faults)

    @staticmethod
    def per_hundred(values: Floats, per: Floats) -> Floats:
        with np.errstate(over="ignore", invalid="ignore"):
            return np.where(per == 100, values, values * (100 / per))

    def _note_strays(self, name: str, stray: Bools, unit: Text) -> None:
        if stray.any():
            # Many such values are a kind of their own, such as indexed bonds. A few are likelier slips.
            say = self._table.doubt if stray.mean() < 0.15 else self._table.note
            say(Loading.STRAY_VALUES(cited=self._table.cite(name, int(stray.argmax())), number=stray.sum(), unit=unit))

    def _units(self, name: str, values: Floats, guess_unit: Callable[[Floats], float | None], cause: Text) -> Floats:
        """Each row's unit: that of its own file or stacked table, or of them all if its own is too short to tell."""
        table, overall = self._table, guess_unit(values)
        units = np.full(len(values), overall or np.nan, dtype=float)
        headers = [block.header for block in table.blocks]
        opens = np.array([at > 0 and header is not headers[at - 1] for at, header in enumerate(headers)])
        if opens.any():
            for rows in np.split(np.arange(len(values)), np.searchsorted(table.block, np.flatnonzero(opens))):
                if (np.abs(values[rows]) > 0).sum() >= _ENOUGH_TO_JUDGE:
                    units[rows] = guess_unit(values[rows]) or units[rows]
        if (unsettled := np.isnan(units) & ~np.isnan(values)).any():
            at = int(np.flatnonzero(unsettled)[np.argsort(values[unsettled])[unsettled.sum() // 2]])
            raise InputError(Loading.LIKE_ITS_COLUMN(cited=table.cite(name, at), cause=cause))
        return np.where(np.isnan(units), guess_unit(values[:0]) or 1, units)


def _are_real_in_percent(coupons: Floats) -> bool:
    """No indexed bond pays a real 12.5%, and many pay an eighth of a percent."""
    paying = coupons[coupons > 0]
    return bool(paying.size and paying.min() >= 0.1 and (paying.max() >= 0.25 or are_eighths(paying)))
