"""The one reader of tables: each column is read as its kind of table declares it."""

import functools
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from xlcurves.bonds.calendars import NO_DATE
from xlcurves.errors import InputError
from xlcurves.inputs.loading.date_columns import DateColumns
from xlcurves.inputs.loading.fields import Field
from xlcurves.inputs.loading.found import Found
from xlcurves.inputs.loading.number_columns import NumberColumns
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.schema.columns import Coded, Column, TableKind
from xlcurves.inputs.sheets.sheet import Sheet, SheetPage
from xlcurves.inputs.values.raw import distinct, is_error, is_missing, text_of
from xlcurves.messages import code_of, listed
from xlcurves.messages.tables import Loading
from xlcurves.names.currencies import currency_code
from xlcurves.names.keys import id_key
from xlcurves.names.words import commonest_spellings, fold, words_of

_ROUNDED_ID = re.compile(r"[0-9][.,][0-9]+e\+[0-9]+", re.IGNORECASE)


class Table(Found):
    """`table["clean_price"]` is that column's Field, which is all blank if the table has no such column.

    Rates come as decimals, and prices per 100. A cell that can't be read is among its field's faults; a
    column that can be read in two ways raises InputError.
    """

    def __init__(self, sheet: Sheet, kind: TableKind, settings: ReadingSettings) -> None:
        super().__init__(sheet, kind, settings)
        self.numbers, self.dates = NumberColumns(self), DateColumns(self)
        self._fields: dict[str, Field] = {}

    @classmethod
    def of_rows(
        cls, sheet: Sheet, kind: TableKind, settings: ReadingSettings, rows: Sequence[tuple[int, Mapping[str, object]]]
    ) -> "Table":
        """For cells that lie in some other shape. Each row has its number in the sheet, and its cells by header."""
        headers = list(dict.fromkeys(name for _, row in rows for name in row))
        cells: list[list[object]] = [[*headers], *([row.get(name) for name in headers] for _, row in rows)]
        table = cls(replace(sheet, pages=(SheetPage.of_rows(sheet.name, cells, sheet.date_system),)), kind, settings)
        table.rows = np.array([number for number, _ in rows], dtype=np.int64)[table.rows - 2]
        table.notes = [note for note in table.notes if code_of(note.message) != Loading.HEADERS_READ.code]
        return table

    def __getitem__(self, name: str) -> Field:
        if name not in self._fields:
            column = self.kind[name]
            self._fields[name] = self._read(column) if name in self.columns else self._blank(column)
        return self._fields[name]

    def if_readable(self, name: str) -> Field:
        """A column that no answer depends on: if it is ambiguous it is blank, with a note."""
        try:
            return self[name]
        except InputError as error:
            self.note(Loading.COLUMN_NOT_NEEDED(name=name, error=error.message))
            return self._blank(self.kind[name])

    def _blank(self, column: Column) -> Field:
        if column.holds in ("id", "text", "currency"):
            return Field(np.zeros(len(self), dtype=np.int64), labels=("",))
        return Field(np.full(len(self), NO_DATE if column.holds == "date" else np.nan))

    def _read(self, column: Column) -> Field:
        match column.holds:
            case "date":
                return self.dates.read(column.name)
            case "number" | "size":
                return self.numbers.read(column.name)
            case "rate":
                return self.numbers.rates(column.name)
            case "margin":
                return self.numbers.formula_terms(column.name)
            case "price":
                return self.numbers.prices(column.name)
            case Coded(parse) as coded:
                words = self._text(column)
                unit = " months" if column.name == "frequency" and self._counts_months(words) else ""
                values = words.map(lambda text: parse(text + unit * text.isdigit()) if text else None, float)
                rows = np.flatnonzero(words.known & np.isnan(values)).tolist()
                cause = functools.cache(lambda text: Loading.CELL_NOT_ALLOWED(expected=coded.expected_for(text)))
                unknown = {at: self.fault(column.name, at, cause(words.labels[words.values[at]])) for at in rows}
                return Field(values, words.faults | unknown)
            case _:
                return self._text(column)

    def _counts_months(self, frequencies: Field) -> bool:
        """Six coupons a year and three are both rare, where every six months and every three are the rule."""
        header, chosen = self.header("frequency"), self.settings.frequency_unit
        words = set(words_of(header))
        if chosen == "months" or words & {"months", "meses"}:
            return True
        numbers = frequencies.map(lambda text: int(text) if text.isdecimal() and len(text) < 4 else 0, np.int64)
        numbers = numbers[numbers > 0]
        if chosen != "auto" or words & {"year", "yearly", "annual", "ano", "anual"} or not numbers.size:
            return False
        if np.isin(numbers, (2, 4)).mean() > 0.1 or np.isin(numbers, (3, 6)).mean() < 0.25:
            return False
        if header == "frequency":  # our own name, which the manual gives as coupons a year
            self.doubt(Loading.FREQUENCY_MAY_BE_MONTHS())
            return False
        self.guess(Loading.FREQUENCY_IN_MONTHS(header=header))
        return True

    def _text(self, column: Column) -> Field:
        """Text in which spellings that differ only in case, accents or spaces become the commonest one."""
        codes, cells = distinct(self.raw(column.name))
        is_id = column.holds == "id"
        errors = np.array([is_error(cell) for cell in cells])
        rounded = np.array([is_id and _has_lost_digits(cell) for cell in cells])
        texts = ["" if is_missing(cell) else text_of(cell) for cell in cells]
        texts = ["" if faulty else text for text, faulty in zip(texts, errors | rounded, strict=True)]
        if column.holds == "currency":
            texts = self._currencies(texts)
        key = id_key if is_id else fold
        spellings = commonest_spellings(zip(texts, np.bincount(codes, minlength=len(texts)).tolist(), strict=True), key)
        labels = {"": 0} | {name: at for at, name in enumerate(sorted(spellings.keys() - {""}), start=1)}
        faults = self.faults(column.name, errors[codes], Loading.CELL_UNREADABLE()) | self.faults(
            column.name, rounded[codes], Loading.ID_LOST_DIGITS()
        )
        values = np.array([labels[key(text)] for text in texts], dtype=np.int64).take(codes)
        return Field(values, faults, tuple(spellings[name] if name else "" for name in labels))

    def _currencies(self, texts: list[str]) -> list[str]:
        codes = [currency_code(text) or text for text in texts]
        if renamed := sorted(
            Loading.READ_AS(header=text, name=code) for text, code in zip(texts, codes, strict=True) if text != code
        ):
            self.note(Loading.CURRENCIES_READ(renamed=listed(renamed, 20)))
        return codes


def _has_lost_digits(cell: object) -> bool:
    if isinstance(cell, float | np.floating):
        return abs(float(cell)) >= 2**53
    return isinstance(cell, str) and _ROUNDED_ID.fullmatch(cell.strip()) is not None
