"""Cells that come with no reading settings, such as the arguments of a sheet function."""

import math

import numpy as np

from xlcurves.errors import InputError
from xlcurves.inputs.values import dates, numbers
from xlcurves.inputs.values.dealer_notation import price_reading
from xlcurves.inputs.values.raw import quoted
from xlcurves.messages import Text
from xlcurves.messages.values import Values


def number_from(cell: object, name: Text) -> float:
    with_point, with_comma, _ = numbers.reading(cell)
    if math.isnan(with_point) and math.isnan(with_comma):
        raise InputError(Values.NUMBER_EXPECTED(name=name, cell=quoted(cell)))
    if abs(with_point) > abs(with_comma):
        raise InputError(
            Values.NUMBER_UNCLEAR(name=name, cell=quoted(cell), with_comma=with_comma, with_point=with_point)
        )
    return with_comma if math.isnan(with_point) else with_point


def price_from(cell: object, name: Text) -> float:
    """A number, or a dealer's 101-16."""
    ticks = price_reading(cell).with_point if isinstance(cell, str) and len(cell) < 60 else math.nan
    return number_from(cell, name) if math.isnan(ticks) else ticks


def date_from(cell: object, name: Text, date_system: int = 1900) -> np.datetime64:
    days = {day for day in dates.reading(cell, date_system)[:2] if not math.isnan(day)}
    if not days:
        raise InputError(Values.DATE_EXPECTED(name=name, cell=quoted(cell)))
    if len(days) > 1:
        raise InputError(Values.DATE_UNCLEAR(name=name, cell=quoted(cell)))
    return np.datetime64(int(days.pop()), "D")
