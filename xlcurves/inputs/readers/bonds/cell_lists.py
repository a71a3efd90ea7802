"""Lists in a cell, such as 20/06/2026;20/06/2027, and pairs of them: a number for each date."""

import functools
import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from xlcurves.arrays import Bools, Dates, Floats, Ints
from xlcurves.bonds.flows import runs, starts_of
from xlcurves.inputs.loading.fields import Faults, Field
from xlcurves.inputs.loading.table import Table
from xlcurves.inputs.readers.bonds.facts import BondFacts
from xlcurves.inputs.values.dates import is_date
from xlcurves.inputs.values.numbers import NumberReadings
from xlcurves.inputs.values.raw import objects
from xlcurves.messages.kinds import Kinds
from xlcurves.messages.tables import Loading
from xlcurves.names.words import fold

LEAST_PRICE, MOST_PRICE = 2.5, 500  # per 100


def parts_of(text: str) -> list[str]:
    """A comma parts a list only where nothing else does, since it also marks decimals."""
    text = re.sub(r"\s+%", "%", text.strip("[](){} "))
    if ";" not in text and is_date(text):
        return [text]
    mark = next((mark for mark in (";", "|", ", ", " ", ",") if mark in text), ";")
    return [part.strip("'\" ") for part in text.split(mark) if part.strip()]


def dates_by_label(table: Table, name: str, field: Field) -> list[Dates]:
    parts = [parts_of(label) for label in field.labels]
    codes, written = pd.factorize(objects([part for each in parts for part in each]))
    days = table.dates.alike(written.tolist(), table.header(name))
    return np.split(days[codes], np.cumsum([len(each) for each in parts])[:-1])


def numbers_in(parts: list[str]) -> Floats:
    """Percentages lose their sign: 5% is 5."""
    readings = NumberReadings.of(objects(parts))
    return np.asarray(np.fmin(readings.with_point, readings.with_comma) * np.where(readings.percent, 100, 1))


def prices_in(parts: list[str]) -> Floats:
    """Per 100, and NaN for any that can't be one. A cell that shows 102% holds 1.02."""
    prices = numbers_in(["100" if fold(part) == "par" else part for part in parts])
    prices = np.where((prices >= 0.5) & (prices < LEAST_PRICE), 100 * prices, prices)
    return np.where((prices >= LEAST_PRICE) & (prices <= MOST_PRICE), prices, np.nan)


@functools.lru_cache(maxsize=4096)
def _numbers_of(text: str, is_one: bool, of_prices: bool) -> Floats:
    parts = [text] if text and is_one else parts_of(text)
    return (prices_in if of_prices else numbers_in)(parts) if parts else np.zeros(1)


@dataclass(frozen=True)
class DatedLists:
    """The distinct lists of two columns, end to end. A date with no number has 0."""

    place: Ints  # each row's list, or -1
    starts: Ints
    dates: Dates
    numbers: Floats
    faults: Faults

    @classmethod
    def read(cls, facts: BondFacts, dates: str, numbers: str, rows: Bools, *, of_prices: bool) -> "DatedLists":
        """One number serves all of a cell's dates."""
        table, days, written = facts.table, facts[dates], facts[numbers]
        place, wanted = np.full(len(rows), -1), np.flatnonzero(rows & (days.filled | written.filled))
        pairs, place[wanted] = np.unique(
            days.values[wanted] * len(written.labels) + written.values[wanted], return_inverse=True
        )
        days_of = dates_by_label(table, dates, days) if len(wanted) else []
        lists, unusable = [(np.zeros(0, dtype="datetime64[D]"), np.zeros(0))], []
        for at, (day_label, label) in enumerate(zip(*np.divmod(pairs, len(written.labels)), strict=True)):
            own, text = days_of[day_label], written.labels[label]
            values = _numbers_of(text, len(own) == 1, of_prices)
            if np.isnat(own).any() or not len(own) or np.isnan(values).any() or len(values) not in (1, len(own)):
                unusable += [at] if text or not of_prices else []
                own, values = own[:0], np.zeros(1)
            elif not text and not of_prices:
                unusable.append(at)
            lists.append((own, np.broadcast_to(values, own.shape)))
        cause = Kinds.LISTS_UNPAIRED(dates=dates, numbers=numbers)
        faults: Faults = {
            at: Loading.OF_ROW(place=table.place(at), cause=cause)
            for at in np.flatnonzero(np.isin(place, unusable)).tolist()
        }
        every_date, every_number = map(np.concatenate, zip(*lists, strict=True))
        starts = starts_of(np.array([len(own) for own, _ in lists[1:]], dtype=np.int64))
        return cls(place, starts, every_date, every_number, faults | days.faults | written.faults)

    def entries(self, lists: Ints) -> tuple[Ints, Ints]:
        """For each entry of these lists: its list's place among them, and its own among the dates and numbers."""
        counts = np.append(np.diff(self.starts), 0)[lists]
        return np.repeat(np.arange(len(lists)), counts), runs(self.starts[lists], counts)
