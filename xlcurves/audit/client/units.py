"""What the client's money is in: its unit, its currency, and its rates of exchange."""

import numpy as np

from xlcurves.arrays import Bools, Floats, first_known, only_where
from xlcurves.audit.client.listing import MONEY
from xlcurves.audit.client.reader import ENOUGH, Reader
from xlcurves.messages.book.client import ClientNotes

_MULTIPLES = "000 thousand thousands million millions miles millones mil milhares milhoes k m mm mn"
_FAR_FROM_PARITY = 0.2  # in logarithms


def _log_ratios(reader: Reader, ours: dict[str, Floats]) -> Floats:
    """Give the client's figures over these, with a row for each column."""
    ratios = np.log([reader.written(name) / own for name, own in ours.items()])
    return np.where(np.isfinite(ratios), ratios, np.nan)


def unit_of(reader: Reader, foreign_rate: Floats) -> float:
    """Find whether the figures are in thousands or millions."""
    ours = reader.lines.ours
    ratios = _log_ratios(reader, {"book_value": ours.value, "book_amortised_cost": ours.amortised_cost})
    least = 1 if any(reader.says(name, _MULTIPLES) for name in MONEY) else ENOUGH

    def fitting(unit: float) -> int:
        misses = ratios + np.log(unit), ratios + np.log(unit / foreign_rate)
        return int((np.abs(misses) < 0.3).any(axis=(0, 1)).sum())

    unit = max((1.0, 1e3, 1e6), key=fitting)
    if unit == 1 or fitting(unit) < least:
        return 1.0
    reader.notes.append(ClientNotes.READ_IN_MULTIPLES(unit=unit))
    return unit


def are_converted(reader: Reader, unit: float, price: Floats, foreign_rate: Floats, reporting: str) -> bool:
    """Near parity, a high price could pass for a conversion. Only the exact figures, or the header, can show one."""
    lines, ours, rate = reader.lines, reader.lines.ours, np.log(foreign_rate)
    is_said = reader.says("book_value", reporting.lower())
    value = only_where((np.abs(rate) > _FAR_FROM_PARITY) | is_said, ours.value)
    expected = {
        "book_value": first_known(price * lines.money + ours.accrued, value),
        "book_accrued": ours.accrued,
        "book_amortised_cost": ours.amortised_cost,
    }
    ratios = _log_ratios(reader, expected) + np.log(unit)
    fits, tells = np.abs(ratios - rate) < np.minimum(np.abs(rate) / 2, 0.3), ~np.isnan(ratios + rate)
    is_sure = is_said or fits.sum() >= ENOUGH or (fits & (np.abs(rate) > _FAR_FROM_PARITY)).any()
    return bool(is_sure and 2 * fits.sum() > tells.sum())


def rates_of(reader: Reader, unit: float, price: Floats, closing: Floats, is_foreign: Bools) -> Floats:
    """Give the client's rate: the one that it states or the one that it converted at, whichever is further off."""
    lines, stated = reader.lines, only_where(is_foreign, reader.written("book_fx"))
    stated = reader.choose("book_fx", stated, closing, {ClientNotes.READ_UPSIDE_DOWN: 1 / stated}, 0.1)
    # A slip in the value itself is no wrong rate, if its price gives what was converted.
    converted, at_price = unit * reader.written("book_reporting_value"), price * lines.money
    used = converted / (unit * reader.written("book_value"))
    for value in (at_price + lines.ours.accrued, at_price):
        is_nearer = np.abs(converted / value / closing - 1) + 1e-4 < np.abs(used / closing - 1)
        used = np.where(is_nearer | np.isnan(used), converted / value, used)
    used = only_where(np.isfinite(used), used)
    return np.where(
        np.isnan(stated) | (np.abs(used - closing) > np.abs(stated - closing) + 1e-6 * closing), used, stated
    )
