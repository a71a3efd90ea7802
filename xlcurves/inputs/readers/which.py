"""The `which` argument: words in any order that pick curves from a table of several."""

import datetime as dt
import re
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from xlcurves.curves.given import GivenCurve
from xlcurves.errors import InputError, NotFoundError
from xlcurves.inputs.values import dates
from xlcurves.inputs.values.cells import date_from
from xlcurves.inputs.values.notes import Note, doubts_among
from xlcurves.inputs.values.raw import text_of
from xlcurves.messages.curves import GivenCurves
from xlcurves.names.currencies import currency_code
from xlcurves.names.keys import EVERY_PERIOD, period_label
from xlcurves.names.ratings import letter_grade
from xlcurves.names.words import fold

KEYS = ("period", "currency", "rating", "issuer", "sector", "method")  # the columns that tell curves apart
_MONTH_IN_FIGURES = re.compile(r"([0-9]{4})[-/]([0-9]{1,2})|([0-9]{1,2})[-/]([0-9]{4})")
_QUARTER = re.compile(r"([0-9]{4})[- /]?[QT]([1-4])|[QT]([1-4])[- /]?([0-9]{4})", re.IGNORECASE)
_MONTH_IN_WORDS = re.compile(r"[^0-9]+[0-9]{4}")


def _words(text: str) -> tuple[str, ...]:
    return tuple(word for word in re.split(r"[\s,;/]+", fold(text)) if word)


def _choices(names: Mapping[str, Sequence[str]]) -> str:
    """Each column with its names, or with the first and last few of them."""
    shown = {key: own if len(own) <= 8 else [*own[:3], "...", *own[-3:]] for key, own in names.items() if own}
    return "; ".join(f"{key} {', '.join(own)}" for key, own in shown.items())


class Labels:
    """The names in a table's key columns."""

    def __init__(self, table: pd.DataFrame) -> None:
        self._names = {key: [name for name in table[key].unique() if name] for key in KEYS if key in table}
        self._phrases = {_words(name): (key, name) for key in reversed(self._names) for name in self._names[key]}

    def wanted(self, which: str) -> dict[str, list[str]]:
        """The names that the words ask for, by column. The longest name that fits comes first."""
        wanted: dict[str, list[str]] = {}
        words = _words(which)
        while words:
            size = next((size for size in range(len(words), 1, -1) if words[:size] in self._phrases), 1)
            if words[:size] in self._phrases or words[0] != EVERY_PERIOD:
                key, name = self._phrases.get(words[:size]) or self._other_spelling(words[0], which)
                wanted.setdefault(key, []).append(name)
            elif "period" in self._names:
                wanted["period"] = list(self._names["period"])
            words = words[size:]
        return wanted

    def _other_spelling(self, word: str, which: str) -> tuple[str, str]:
        for spelling in (*_periods_of(word), letter_grade(word), currency_code(word)):
            if spelling and _words(spelling) in self._phrases:
                return self._phrases[_words(spelling)]
        known = _choices(self._names) or GivenCurves.NO_NAMES()
        raise NotFoundError(GivenCurves.UNKNOWN_WORD(argument="which", which=which, word=word.upper(), known=known))


def period_of_cell(cell: object, date_system: int) -> str:
    """Days, months and quarters get the spelling that sorts in order of time. Any other name stays as it is."""
    is_date = isinstance(cell, dt.date) or (isinstance(cell, int | float) and 9_999 < cell < 100_000)
    if quarter := _QUARTER.fullmatch(text_of(cell)):
        number, year = sorted(filter(None, quarter.groups()), key=len)
        return f"{year}-Q{number}"
    if is_date or (isinstance(cell, str) and not np.isnan(dates.reading(cell, date_system)[:2]).all()):
        return str(date_from(cell, "period", date_system))
    text = text_of(cell)
    if figures := _MONTH_IN_FIGURES.fullmatch(text):
        month, year = sorted(filter(None, figures.groups()), key=len)
        return f"{year}-{int(month):02}"
    if _MONTH_IN_WORDS.fullmatch(text) and not np.isnan(day := dates.reading(f"1 {text}", date_system).dmy):
        return str(np.datetime64(int(day), "D"))[:7]
    return text


def period_end(period: str) -> np.datetime64 | None:
    """The last day of a quarter, month, week or day; None for any other name."""
    try:
        if re.fullmatch(r"\d{4}-(\d\d|Q\d)", period):
            return np.datetime64(pd.Period(period).end_time.date())
        return np.datetime64(dt.date.fromisoformat(f"{period}-7" if "W" in period else period))
    except ValueError:
        return None


def _periods_of(word: str) -> list[str]:
    """A spreadsheet turns a typed 2025-11 into a date, so a date stands for the period that holds it."""
    try:
        day = dt.date.fromisoformat(word)
    except ValueError:
        return []
    return [period_label(day, span) for span in ("week", "month", "quarter")]


def matching(table: pd.DataFrame, wanted: dict[str, list[str]], which: str) -> pd.DataFrame:
    for key, names in wanted.items():
        table = table[table[key].isin(names)]
    if table.empty:
        raise NotFoundError(GivenCurves.NOTHING_FOR_WORDS(which=which))
    return table


def select(table: pd.DataFrame, which: str) -> pd.DataFrame:
    """The rows that the words pick; with no period among them, the latest."""
    if table.empty or not any(key in table for key in KEYS):
        return table
    wanted = Labels(table).wanted(which)
    rows = matching(table, wanted, which)
    return rows[rows["period"] == rows["period"].max()] if "period" in rows and "period" not in wanted else rows


def _must_be_one(labels: pd.DataFrame, which: str) -> None:
    """Refuse a choice that leaves several curves, and say which words would settle it."""
    open_keys = [key for key in KEYS if key in labels and labels[key].nunique() > 1]
    if open_keys:
        choices = _choices({key: list(labels[key].unique()) for key in open_keys})
        if which:
            raise InputError(GivenCurves.WORDS_LEAVE_SEVERAL(which=which, choices=choices))
        raise InputError(GivenCurves.SEVERAL_CURVES(choices=choices))


class Curves:
    """The curves of one table, to pick from."""

    def __init__(self, curves: Sequence[GivenCurve], notes: tuple[Note, ...] = ()) -> None:
        self.all, self.notes, self.doubts = curves, notes, doubts_among(notes)
        self.labels = pd.DataFrame([curve.labels for curve in curves], index=range(len(curves)))
        self._words = Labels(self.labels)
        self._candidates: dict[str, tuple[list[GivenCurve], bool]] = {}

    def pick(self, which: str = "", on: np.datetime64 | None = None) -> GivenCurve:
        """The one curve that the words name. With no period among them, the latest that is not from after `on`."""
        if which not in self._candidates:
            self._candidates[which] = self._latest_first(which)
        curves, period_named = self._candidates[which]
        for curve in curves:
            if period_named or on is None or curve.as_of is None or curve.as_of <= on:
                return curve
        raise NotFoundError(GivenCurves.NO_CURVE_SO_EARLY(on=on, curve=curves[-1].name, as_of=curves[-1].as_of))

    def check_words(self, which: str) -> None:
        """Refuse a word that names nothing in the table."""
        self._words.wanted(which)

    def _latest_first(self, which: str) -> tuple[list[GivenCurve], bool]:
        wanted = self._words.wanted(which)
        rows = matching(self.labels, wanted, which) if wanted else self.labels
        _must_be_one(rows if "period" in wanted else rows.drop(columns="period", errors="ignore"), which)
        curves = [self.all[at] for at in rows.index]
        # A mistyped date must not pass for the latest curve, nor for one that is known on every day.
        curves = [curve for curve in curves if curve.as_of is not None] or curves
        curves.sort(key=lambda curve: curve.labels.get("period", ""))
        return curves[::-1], "period" in wanted
