"""The settings that say how tables are read, and the table of settings itself."""

import datetime as dt
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np
import pandas as pd

from xlcurves.bonds.terms import Repayment
from xlcurves.errors import InputError
from xlcurves.inputs.loading.sources import as_sheet
from xlcurves.inputs.schema.vocabulary import KINDS
from xlcurves.inputs.sheets.sheet import Sheet, SheetPage
from xlcurves.inputs.values import conventions
from xlcurves.inputs.values.cells import date_from
from xlcurves.inputs.values.raw import is_blank, is_error, quoted, text_of
from xlcurves.inputs.values.tenors import TENOR_UNITS
from xlcurves.messages import Text
from xlcurves.messages.settings import Options
from xlcurves.messages.tables import Loading
from xlcurves.names.words import phrase
from xlcurves.settings import (
    AsGiven,
    Choice,
    Either,
    Flag,
    Given,
    Number,
    UnknownWordError,
    declarations,
    family,
    setting,
)
from xlcurves.synonyms import word_meant

_NAME_HEADERS = ("name", "setting", "parameter", "key", "option", "nombre", "nome", "parametro", "ajuste", "opcion")
_VALUE_HEADERS = ("value", "valor", "values", "valores")


class _Convention(Choice):
    """A choice that may be written in any of the ways that a column may be. `names` are by what `read` gives."""

    def __init__(self, read: Callable[[str], float | None], names: Mapping[float, str]) -> None:
        super().__init__(*names.values())
        self._read, self._names = read, names

    def parse(self, value: object) -> str:
        meaning = self._read(text_of(value))
        if meaning is None or meaning not in self._names:
            raise UnknownWordError(self.words)
        return self._names[meaning]


class Holidays:
    def parse(self, value: object) -> tuple[str, ...]:
        is_many = isinstance(value, list | tuple | set | np.ndarray | pd.Series | pd.Index)
        cells = list(value) if is_many else [value]  # type: ignore[call-overload]
        return tuple(part.strip() for cell in cells for part in re.split("[,;]", text_of(cell)) if part.strip())

    def describe(self) -> Text:
        return Options.ANY_HOLIDAYS()


_AUTO = "auto"
_RATE_UNIT = Choice(_AUTO, "percent", "decimal")
_DATE_ORDERS = {
    "dmy": 0,
    "dayfirst": 0,
    "mdy": 1,
    "monthfirst": 1,
    "ymd": 2,
    "yearfirst": 2,
    "dma": 0,
    "mda": 1,
    "amd": 2,
    _AUTO: 3,
}


@dataclass(frozen=True)
class ReadingSettings:
    takes_settings: ClassVar[bool] = True  # so that a warning can be heeded

    trade_date: object = setting(
        None, AsGiven(Loading.A_DATE()), "The date of the trades, for a table with no such column."
    )
    settlement_days: int = setting(
        0,
        Number(0, 30, whole=True),
        "Business days from trade to settlement, where no settlement date is given. If set, it beats a convention's.",
    )
    holidays: tuple[str, ...] = setting(
        (), Holidays(), "Days that aren't business days: dates, or a country or exchange such as PY, GB or XNYS."
    )
    ex_days: int = setting(
        0, Number(0, 59, whole=True), "Business days before a coupon on which a bond goes ex-dividend."
    )
    price_basis: str = setting(
        "outstanding", Choice("outstanding", "original"), "The principal that an amortizing bond's price is per 100 of."
    )
    convention: str = setting(
        "none",
        Either(Choice("none"), _Convention(conventions.convention, conventions.CONVENTION_NAMES)),
        "The market's rules for a bond that names none, such as MX_BONO: its terms, yield, settlement and calendar.",
    )
    frequency: str = setting(
        _AUTO,
        Either(Choice(_AUTO), _Convention(conventions.coupons_a_year, conventions.FREQUENCY_NAMES)),
        "The coupon frequency of a bond that has no events and states none. auto: as its accrued shows, or semiannual.",
    )
    day_count: str = setting(
        "act/act ICMA",
        _Convention(conventions.day_count, {float(key): name for key, name in conventions.DAY_COUNT_NAMES.items()}),
        "The day count of a bond that has no events and states none.",
    )
    repayment: str = setting(
        "bullet",
        _Convention(conventions.repayment, {kind: kind.name.lower() for kind in Repayment}),
        "How a bond that has no events, and doesn't say, repays its principal.",
    )
    keep_callable: bool = setting(True, Flag(), "Whether bonds with a call or a put are fitted.")
    yield_compounding: str | float = setting(
        _AUTO,
        Either(Choice(_AUTO, "nominal", "effective", "continuous", "discount", "simple"), Number(0.5, 366)),
        "How given yields compound. auto: as the header or the convention says, or at the bond's own frequency.",
    )
    date_order: str = setting(
        _AUTO,
        _Convention(
            lambda text: _DATE_ORDERS.get(re.sub(r"([dmy])\1+", r"\1", phrase(text)).replace(" ", "")),
            {3: _AUTO, 0: "dmy", 1: "mdy", 2: "ymd"},
        ),
        "Whether the day, the month or the year comes first in a date such as 03/04/25.",
    )
    date_system: str = setting(
        _AUTO, Choice(_AUTO, "1900", "1904"), "The year that serial dates count from. auto: the workbook's, or 1900."
    )
    decimal_mark: str = setting(
        _AUTO,
        _Convention(
            lambda text: {_AUTO: 0, "point": 1, ".": 1, "dot": 1, "comma": 2, ",": 2}.get(
                word_meant(text, ["point", "comma"]) or text.lower()
            ),
            {0: _AUTO, 1: "point", 2: "comma"},
        ),
        "The mark before the decimals in a number such as 1.250 that is stored as text.",
    )
    price_per: str | float = setting(
        _AUTO, Either(Choice(_AUTO), Number(1, 1e12)), "The face value that prices and accrued are per: 1, 100, 1000..."
    )
    coupon_unit: str = setting(_AUTO, _RATE_UNIT, "Whether a coupon of 5% is written 5 (percent) or 0.05 (decimal).")
    yield_unit: str = setting(_AUTO, _RATE_UNIT, "Whether a yield of 5% is written 5 (percent) or 0.05 (decimal).")
    sheet: object = setting(
        None, AsGiven(Options.ANY_SHEET()), "The sheet to read, in whichever input workbook has it."
    )
    price_type: str = setting(
        _AUTO,
        Choice(_AUTO, "clean", "dirty"),
        "Whether a column that is only called Price includes accrued interest. auto: as the table's figures show.",
        before="clean",
    )
    frequency_unit: str = setting(
        _AUTO,
        Choice(_AUTO, "per_year", "months"),
        "Whether a frequency of 6 is six coupons a year, or one every six months.",
        before="per_year",
    )
    tenor_unit: str = setting(
        _AUTO, Choice(_AUTO, *TENOR_UNITS), "What a curve's bare tenors count. auto: as their header or size shows."
    )
    detect_conventions: bool = setting(
        True,
        Flag(),
        "Whether titles, descriptions and banks' calendars count as evidence. no reads as version 0.1 did.",
        before=False,
    )
    column: Mapping[str, object] = family(
        {column.name: None for kind in KINDS for column in kind.columns},
        AsGiven(Options.ANY_HEADER()),
        "The header of the {} column, if it isn't recognised; none to read no column as that.",
    )
    given: frozenset[str] = frozenset()  # the names of those that the user set

    def is_set(self, name: str) -> bool:
        return name in self.given or getattr(self, name, None) != getattr(ReadingSettings, name, None)

    def serials_count_from(self, source_system: int = 1900) -> int:
        """The setting, or else the date system of the workbook that the dates come from."""
        return source_system if self.date_system == _AUTO else int(self.date_system)

    def for_another_file(self) -> "ReadingSettings":
        """Keep the market's conventions, and forget how the trades' own file writes its prices and yields."""
        return replace(self, price_type=_AUTO, price_per=_AUTO, yield_unit=_AUTO)

    @property
    def named_headers(self) -> dict[str, str]:
        return {name: text_of(header) for name, header in self.column.items() if header is not None}


class NoSettings(ReadingSettings):
    """For a sheet function that takes none. It has no way to warn either, so it refuses where a job would guess."""

    takes_settings = False


def reading_settings(written: Sequence[Given]) -> list[Given]:
    """Those of a job's settings that say how tables are read."""
    known = {phrase(item.name) for item in declarations(ReadingSettings)}
    return [given for given in written if phrase(given.name) in known]


def names_any_setting(sheet: Sheet, groups: Sequence[type]) -> bool:
    """A sheet called Parameters may be the user's own."""
    known = {phrase(item.name) for item in declarations(*groups)}
    cells = (
        text_of(cell).partition("=")[0] for page in sheet.pages for row in page.top_rows(500).rows() for cell in row
    )
    return any(phrase(cell) in known for cell in cells)


def written_settings(source: object) -> list[Given]:
    """The settings in a range, Sheet, file or mapping, as they were written. `Settings.check` judges them."""
    if source is None:
        return []
    if isinstance(source, Mapping):
        return list(_flattened(source, ""))
    if isinstance(source, list | tuple) and all(isinstance(item, Given) for item in source):
        return list(source)
    written = [given for page in as_sheet(source, "Settings").pages for given in _on_page(page)]
    # A list of holidays may take a row for each.
    holidays = [given for given in written if given.name.lower() == "holidays" and given.value is not None]
    if len(holidays) < 2:
        return written
    all_holidays = holidays[0]._replace(value=[given.value for given in holidays])
    return [*(given for given in written if given.name.lower() != "holidays"), all_holidays]


def _flattened(settings: Mapping[object, object], prefix: str) -> Iterator[Given]:
    for name, value in settings.items():
        if isinstance(value, Mapping):
            yield from _flattened(value, f"{prefix}{name}.")
        else:
            yield Given(f"{prefix}{name}", None if is_blank(value) else value)


def _on_page(page: SheetPage) -> Iterator[Given]:
    rows = page.rows()
    first, name_at, value_at = _header(rows)
    for number, row in enumerate(rows[first:], start=first + 1):
        place = Loading.ROW_OF_SHEET(sheet=page.name, row=number)
        name, value = text_of(row[name_at]), row[value_at] if value_at < len(row) else None
        if value is None and re.fullmatch(r"[\w.]+ ?=.*", name):
            name, value = (part.strip() for part in name.split("=", 1))
        if is_error(name):
            raise InputError(Options.SETTING_NAME_IS_ERROR(place=place, name=name))
        if name.startswith("#") or (value is None and not re.fullmatch(r"[a-z][\w.]*", name)):
            continue  # a comment, a heading or a blank row
        if not name:
            raise InputError(Options.VALUE_WITHOUT_NAME(place=place, cell=quoted(value)))
        if is_error(value):
            raise InputError(Options.SETTING_IS_ERROR(place=place, name=name, cell=text_of(value)))
        if page.date_system == 1904 and isinstance(value, int | float) and re.search(r"(?i)date$|holidays", name):
            value = date_from(value, name, 1904).item()  # a bare number would be counted from 1900
        yield Given(name, value.date() if isinstance(value, dt.datetime) else value, place)


def _header(rows: Sequence[Sequence[object]]) -> tuple[int, int, int]:
    """How many rows come before the settings, and the columns of their names and values. The header is optional."""
    for number, row in enumerate(rows, start=1):
        words = [phrase(text_of(cell)) for cell in row]
        names = [words.index(header) for header in _NAME_HEADERS if header in words]
        values = [words.index(header) for header in _VALUE_HEADERS if header in words]
        if names and values:
            return number, names[0], values[0]
    filled = (at for at in range(len(rows[0])) if any(row[at] is not None for row in rows))
    first = next(filled, 0)
    # A DataFrame made from pairs has the header 0, 1.
    return int([text_of(cell) for cell in rows[0]] == ["0", "1"]), first, first + 1
