"""What a job is, and what it gives back."""

import functools
import html
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any, Generic, NoReturn, Self, TypeVar

import numpy as np
import pandas as pd

from xlcurves.arrays import on_one_thread
from xlcurves.columns.declaring import Columns
from xlcurves.errors import InputError, speaking_throughout, suggestion
from xlcurves.inputs.loading.settings import written_settings
from xlcurves.inputs.loading.sources import as_sheets
from xlcurves.inputs.readers.which import select
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.notes import Note
from xlcurves.inputs.values.raw import text_of
from xlcurves.messages import Message, Text, code_of, listed, speaking, translated
from xlcurves.messages.results import Results
from xlcurves.messages.settings import Options
from xlcurves.runtime import Runtime
from xlcurves.settings import Given, Settings, is_among, language_given, no_such_setting
from xlcurves.synonyms import word_meant

_CODE_COLUMNS = {"reason": "code", "message": "code", "level_reason": "level_code"}
_ROWS_IN_SUMMARY = 8
RESERVED_TITLES = {"History": "History table"}  # Excel keeps that name for its own list of changes
Answer = TypeVar("Answer")


class Output(property):
    """Declares one of a result's tables, and its columns. Reading it gives a copy, so the result never changes."""

    def __init__(self, help: str, columns: Columns, *, stored: bool = True) -> None:
        """One that is not `stored` is made from the others when it is asked for."""
        super().__init__(lambda result: result.table(self._name))
        self.__doc__, self.columns, self.stored = help, columns, stored

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    if TYPE_CHECKING:

        def __get__(self, result: Any, owner: type | None = None, /) -> pd.DataFrame: ...  # type: ignore[override]


def _in_its_language(method: Callable[..., Answer]) -> Callable[..., Answer]:
    @functools.wraps(method)
    def spoken(result: "Result", *arguments: object, **keywords: object) -> Answer:
        with speaking_throughout(result.settings.language):
            return method(result, *arguments, **keywords)

    return spoken


class Result:
    """The tables of one run, each a DataFrame. The first that a subclass declares is its main one.

    Attributes
    ----------
    settings : Settings
        Every setting of the run; `settings.values` has them by name.
    failure : str
        Why valid input gave no result; "" if it gave one.
    doubts : tuple of str
        The notes that suggest that the input was not meant as it was read.
    """

    _tables: Mapping[str, pd.DataFrame]
    settings: Settings
    failure: str
    doubts: tuple[str, ...]
    _write: Callable[[Any, Path], None] | None = None

    def __init__(
        self, tables: Mapping[str, pd.DataFrame], settings: Settings, failure: Text = "", doubts: Sequence[Note] = ()
    ) -> None:
        """A table may have its columns in any order, among working ones. One that is left out has no rows."""
        arranged = {
            name: output.columns.arrange(with_codes(tables.get(name, pd.DataFrame())))
            for name, output in self._declared().items()
            if output.stored
        }
        messages = tuple(str(note.message) for note in doubts)
        vars(self).update(_tables=arranged, settings=settings, failure=str(failure), doubts=messages)

    def __init_subclass__(cls) -> None:
        """A result speaks the language of its own settings, whoever asks."""
        for name in {"headline", "why_empty"} & vars(cls).keys():
            setattr(cls, name, _in_its_language(vars(cls)[name]))

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("A result can't be changed.")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("A result can't be changed.")

    def __repr__(self) -> str:
        sizes = ", ".join(f"{name}: {len(table)} rows" for name, table in self._tables.items())
        return f"<{type(self).__name__} {sizes}>"

    @_in_its_language
    def _repr_html_(self) -> str:
        """A notebook's summary: what was done, what to check, the start of the main table, and the others' names."""
        lines = [self.failure or self.headline(), *self.doubts]
        sizes = [
            (
                name,
                str(Results.OUTPUT_SIZE(count=len(self._tables[name]))) if name in self._tables else "",
                translated(help),
            )
            for name, help in self.outputs().items()
        ]
        main = self.table().head(_ROWS_IN_SUMMARY).to_html(index=False, na_rep="", escape=True)
        others = pd.DataFrame(sizes).to_html(index=False, header=False, escape=True)
        return "".join([*(f"<p>{html.escape(line)}</p>" for line in lines), main, others])

    def _saved_by(self, write: Callable[[Self, Path], None]) -> Self:
        """Workbooks are written by a layer above the jobs, which hands its writer in here."""
        vars(self)["_write"] = write
        return self

    def _codes(self) -> set[str]:
        """Gather the codes of all the messages in its tables."""
        columns = (column for table in self._tables.values() for _, column in table.items() if column.dtype == object)
        messages = {id(cell): cell for column in columns for cell in column.tolist() if isinstance(cell, Message)}
        return {code for message in messages.values() for code in message.code.split()}

    def _with_note(self, note: Note) -> Self:
        notes = pd.concat([with_codes(notes_table([note])), self._tables["notes"]], ignore_index=True)
        vars(self)["_tables"] = {**self._tables, "notes": notes}
        return self

    def save(self, path: str | os.PathLike[str]) -> Path:
        """Write the result workbook, as the command line does. It is an audit pack, for `xlcurves verify`.

        Parameters
        ----------
        path : str or path
            Ends in .xlsx. A file that is there is replaced, unless it is one of the inputs.

        Returns
        -------
        Path
            Where it was written.
        """
        target = Path(path).expanduser()
        if target.suffix.lower() != ".xlsx":
            raise InputError(Results.SAVE_AS_XLSX(path=target))
        if self._write is None:
            raise InputError(Results.NOT_FROM_PYTHON())
        self._write(self, target)
        return target

    def headline(self) -> str:
        """What was done, in a sentence or two."""
        return str(Results.JOB_DONE())

    def failure_of(self, output: str | None) -> Text:
        """The failure, for one who asked only for this table."""
        return self.failure

    def why_empty(self, output: str) -> str:
        """The cause of a table having no rows, if that is a fault; otherwise ""."""
        return self.failure if output != "notes" and self._tables.get(output, pd.DataFrame()).empty else ""

    @classmethod
    def _declared(cls) -> dict[str, Output]:
        return {name: member for name, member in vars(cls).items() if isinstance(member, Output)}

    @classmethod
    def outputs(cls) -> dict[str, str]:
        """Give each table's name and help."""
        return {name: str(output.__doc__) for name, output in cls._declared().items()}

    @classmethod
    def columns_of(cls, output: str) -> Columns:
        """Give the declarations of a table's columns."""
        return cls._declared()[output].columns

    @classmethod
    def output_named(cls, output: object) -> str:
        """The table that a user's word names; the main one for None."""
        names = list(cls.outputs())
        name = names[0] if output is None else word_meant(str(output), names)
        if name is None:
            hint = suggestion("_".join(str(output).split()), names)
            raise InputError(Results.UNKNOWN_OUTPUT(output=output, names=", ".join(names), hint=hint))
        return name

    def table(self, output: str | None = None, which: str | None = None) -> pd.DataFrame:
        """A table by name. `which` keeps the rows of one period, currency or rating, as in "2025-11 USD"."""
        with speaking_throughout(self.settings.language):
            table = self._tables[self.output_named(output)]
            return in_words((select(table, which) if which else table).reset_index(drop=True))


def with_codes(table: pd.DataFrame) -> pd.DataFrame:
    """A table that has messages or reasons, with their codes after its other columns."""
    for column, code in _CODE_COLUMNS.items():
        if column in table and code not in table:
            table = table.assign(**{code: pd.Series(list(map(code_of, table[column].tolist())), table.index, object)})
    return table


def in_words(table: pd.DataFrame) -> pd.DataFrame:
    """A copy, with each message as text."""
    words = table.copy()
    for name, column in table.items():
        cells = column.tolist() if column.dtype == object else []
        if any(issubclass(kind, Message) for kind in set(map(type, cells))):
            texts = {cell: str(cell) for cell in set(cells) if isinstance(cell, Message)}
            words[name] = pd.Series(list(map(texts.get, cells, cells)), table.index, dtype=object)
    return words


Outcome = TypeVar("Outcome", bound=Result, covariant=True)


@dataclass(frozen=True)
class Job(Generic[Outcome]):
    """Sheet functions, the command line and Python all run a job through this."""

    command: str
    needed: tuple[str, ...]  # the names of its input tables
    optional: tuple[str, ...]
    result: type[Outcome]
    check_own: Callable[[Sequence[Given]], Settings]
    work: Callable[[Mapping[str, Sheet], Settings, Runtime], Outcome]

    @property
    def tables(self) -> tuple[str, ...]:
        return (*self.needed, *self.optional)

    @staticmethod
    def title_of(table: str) -> str:
        title = table.replace("_", " ").capitalize()
        return RESERVED_TITLES.get(title, title)

    def check_settings(self, written: Sequence[Given]) -> Settings:
        """Another job's settings are passed over. A name that no job knows is refused."""
        own = self.check_own([]).groups
        if others := [given for given in written if not is_among(given.name, own)]:
            every = resolve_name("xlcurves.jobs.every_setting:groups")()  # only now, as it imports every job
            for name, _, place in others:
                if not is_among(name, every):
                    raise no_such_setting(name, place, every)
        settings = self.check_own([given for given in written if is_among(given.name, own)])
        return replace(settings, passed_over=tuple(given for given in others if text_of(given.value)))

    def run(
        self, sources: Mapping[str, object], settings: object, runtime: Runtime | None = None, date_system: int = 1900
    ) -> Outcome:
        """Run on DataFrames, ranges, paths or sheets; None is a table that wasn't given."""
        sheets, checked = self.prepare(sources, settings, date_system)
        with speaking(checked.language), speaking_throughout(checked.language if "language" in checked.given else None):
            with on_one_thread():
                result = self.work(sheets, checked, runtime or Runtime())
            if names := list(dict.fromkeys(given.name for given in checked.passed_over)):
                note = Options.SETTINGS_PASSED_OVER(count=len(names), names=listed(names, 30))
                return result._with_note(Note("settings", note))
            return result

    def prepare(
        self, sources: Mapping[str, object], settings: object, date_system: int = 1900
    ) -> tuple[dict[str, Sheet], Settings]:
        written = written_settings(settings)
        with speaking_throughout(language_given(written)):
            checked = self.check_settings(written)
            for name in self.needed:
                if sources.get(name) is None:
                    raise InputError(Results.TABLE_MISSING(name=name))
            return as_sheets(sources, checked, date_system), checked


def notes_table(notes: Sequence[Note]) -> pd.DataFrame:
    return pd.DataFrame(list(dict.fromkeys(notes)), columns=list(Note._fields))


def table_cells(table: pd.DataFrame) -> list[list[Any]]:
    """The headers, and then each row."""
    return [list(map(str, table.columns)), *map(list, zip(*cell_columns(table), strict=True))]


def cell_columns(table: pd.DataFrame) -> list[list[Any]]:
    """Each column as plain numbers, text, booleans and dates, with "" for a blank."""
    return [_cells(column) for _, column in table.items()]


def _cells(column: "pd.Series[Any]") -> list[Any]:
    cells = column.to_numpy("datetime64[D]").astype(object) if column.dtype.kind == "M" else column.to_numpy(object)
    filled: list[Any] = np.where(column.isna(), "", cells).tolist()
    return filled
