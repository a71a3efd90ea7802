"""Which files a name stands for, and which of a file's sheets holds which table."""

import contextlib
import dataclasses
import functools
import glob
import os
import zlib
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from xlcurves.errors import InputError, suggestion
from xlcurves.inputs.schema.columns import TableKind
from xlcurves.inputs.schema.curve_layout import curve_merit
from xlcurves.inputs.schema.layout import likeness
from xlcurves.inputs.schema.vocabulary import EVENTS, HOLDINGS, SHEET_TITLES, TRADES
from xlcurves.inputs.sheets.encodings import decode
from xlcurves.inputs.sheets.limits import MOST_FILES, check_bytes, check_extent
from xlcurves.inputs.sheets.sheet import Sheet, SheetPage, unpacked
from xlcurves.inputs.sheets.text_files import page_of_text
from xlcurves.inputs.sheets.web_pages import is_web_page, page_of_html
from xlcurves.inputs.sheets.workbooks import Workbook, is_workbook
from xlcurves.inputs.values.raw import text_of
from xlcurves.messages import Message, Text, listed
from xlcurves.messages.hosts.opening import Opening
from xlcurves.names.words import fold, phrase
from xlcurves.settings import Settings

PACK_SHEET, VECTOR_SHEET = "Audit pack", "Prices"
SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")


def input_files(source: str | os.PathLike[str]) -> list[Path]:
    """The file itself, the tables in a folder, or the files that match a pattern such as daily/*.csv."""
    try:
        path = Path(source).expanduser()
        if path.exists() and not path.is_dir():
            return [path]
        if path.is_dir():
            found = [file for file in path.iterdir() if file.suffix.lower() in SUFFIXES]
        else:
            found = [Path(name) for name in glob.glob(str(path), recursive=True)]  # noqa: PTH207 (it may be absolute)
        # Excel's lock files, hidden files and our own results lie beside the data.
        files = sorted(
            file
            for file in found
            if file.is_file() and not file.name.startswith(("~$", ".")) and not is_our_result(file)
        )
        if not files:
            raise InputError(_nothing_at(path))
    except InputError:
        raise
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(
            Opening.PATH_UNUSABLE(path=repr(str(source)[:200]), error=getattr(error, "strerror", error))
        ) from None
    if len(files) > MOST_FILES:
        raise InputError(Opening.TOO_MANY_FILES(source=source, number=len(files), most_files=MOST_FILES))
    return files


def is_our_result(file: Path) -> bool:
    """Known by its usual name, or under any name by the sheet that records its run."""
    if file.name.endswith((".curves.xlsx", ".validation.xlsx", ".values.xlsx", ".vector.xlsx", ".vector.csv")):
        return True
    with (
        contextlib.suppress(BadZipFile, KeyError, EOFError, NotImplementedError, zlib.error),
        ZipFile(file) as archive,
        archive.open("xl/workbook.xml") as titles,
    ):
        return f'name="{PACK_SHEET}"'.encode() in titles.read(100_000)
    return False


def _nothing_at(path: Path) -> Message:
    if path.is_dir():
        return Opening.EMPTY_FOLDER(path=path, suffixes=", ".join(SUFFIXES))
    if any(mark in str(path) for mark in "*?"):
        return Opening.NO_FILE_MATCHES(path=path)
    beside = [file.name for file in path.parent.iterdir()] if path.parent.is_dir() else []
    return Opening.NO_SUCH_FILE(path=path, hint=suggestion(path.name, beside))


@dataclasses.dataclass
class SheetChoice:
    """What the settings say of which sheet to read: its title, or headers that it has."""

    title: str = ""
    headers: Mapping[str, str] = dataclasses.field(default_factory=dict)
    seen: list[str] = dataclasses.field(default_factory=list)  # the sheets of every file that was opened

    @classmethod
    def of(cls, settings: Settings) -> "SheetChoice":
        named = {name: text_of(value) for name, value in settings.given.items()}
        headers = {name.removeprefix("column."): text for name, text in named.items() if name.startswith("column.")}
        return cls(named.get("sheet", ""), headers)

    def among(self, titles: Sequence[str]) -> list[str]:
        return [title for title in titles if self.title and fold(title) == fold(self.title)]

    def check_was_found(self) -> None:
        if self.title and self.seen and not self.among(self.seen):
            hint = suggestion(self.title, self.seen)
            raise InputError(Opening.NO_SUCH_SHEET(title=self.title, seen=listed(self.seen, 12), hint=hint))


def read_table(source: str | os.PathLike[str], table: str, choice: SheetChoice | None = None) -> Sheet:
    """One table, from a file or from each of many."""
    paths = input_files(source)
    if paths == [Path(source).expanduser()]:
        return _File(paths[0], choice).sheet(table)
    uses = Counter(path.name for path in paths)
    pages: list[SheetPage] = []
    remarks: list[Text] = []
    height = 0
    for path in paths:
        label = path.name if uses[path.name] == 1 else str(path)
        sheet = _File(path, choice).sheet(table)
        names = [label if len(sheet.pages) == 1 else f"{label} {page.name}" for page in sheet.pages]
        pages += [dataclasses.replace(page, name=name) for page, name in zip(sheet.pages, names, strict=True)]
        remarks += sheet.remarks
        height += sum(page.height for page in sheet.pages)
        check_extent(str(source), height, len(pages[-1].top))
    return Sheet(str(source), tuple(pages), tuple(remarks))


def read_likeliest(path: str | os.PathLike[str], table: str, choice: SheetChoice) -> Sheet:
    """That table; or with none named, the one that a workbook seems to be for."""
    paths = input_files(path)
    if table or paths != [Path(path).expanduser()]:
        return read_table(path, table or "trades", choice)
    file = _File(paths[0], choice)
    found = [] if choice.title else [name for name in file.titles_by_table if name != "settings"]
    return file.sheet("trades" if "trades" in found or not found else found[0])


def read_settings_sheet(path: str | os.PathLike[str]) -> Sheet | None:
    """The sheet of settings in a workbook that holds other tables too."""
    paths = input_files(path)
    if paths != [Path(path).expanduser()]:
        return None
    with contextlib.suppress(OSError), paths[0].open("rb") as start:
        if is_workbook(start.read(8)) and "settings" in (file := _File(paths[0])).titled:
            return file.sheet("settings")
    return None


def read_book(
    path: str | os.PathLike[str], choice: SheetChoice | None = None, main: str = "trades"
) -> dict[str, Sheet]:
    """The tables that one file holds. A CSV, a lone unnamed sheet or a folder of files is the `main` one."""
    paths = input_files(path)
    if paths != [Path(path).expanduser()]:
        return {main: read_table(path, main, choice)}
    file = _File(paths[0], choice)
    if main == "holdings" and "deals" in file.titled and not file.has_holdings:
        return {table: file.sheet(table) for table in file.titled}
    book = {main: file.sheet(main)}
    taken = {page.name for page in book[main].pages}
    others = [table for table, titles in file.titles_by_table.items() if taken.isdisjoint(titles)]
    if "trades" in others and not file.has_trades:
        others.remove("trades")
    return {table: file.sheet(table) for table in others if table != main} | book


class _File:
    def __init__(self, path: Path, choice: SheetChoice | None = None) -> None:
        self._choice = choice or SheetChoice()
        self._name = path.name
        self._pages: dict[str, SheetPage] = {}
        self._remarks: list[Text] = []
        try:
            check_bytes(path.name, path.stat().st_size)
            data = path.read_bytes()
        except OSError as error:
            raise InputError(Opening.FILE_UNREADABLE(path=path, strerror=error.strerror)) from None
        self._book = Workbook(data, path.name) if is_workbook(data) else None
        if self._book is None:
            text, remark = decode(data, path.name)
            del data
            if text.lstrip().startswith("<?xml") and not is_web_page(text):
                raise InputError(Opening.FILE_IS_XML(path=path.name))
            self._pages[path.name] = (page_of_html if is_web_page(text) else page_of_text)(text, path.name)
            self._remarks = [remark] if remark else []
        self._titles = self._book.titles if self._book else [self._name]
        self._choice.seen += self._titles

    def _page(self, title: str) -> SheetPage:
        if title not in self._pages and self._book:
            self._pages[title] = self._book.page(title)
        return self._pages[title]

    def sheet(self, table: str) -> Sheet:
        titles, remarks = self._titles, list(self._remarks)
        if len(titles) != 1:
            table = table.replace(" ", "_")
            table = "curve" if table in ("risk_free", "reference") and table not in self.titled else table
            titles = self._titles_of(table)
            if not titles:
                raise InputError(
                    Opening.NO_SHEET_FOR_TABLE(file=self._name, title=table.title(), titles=listed(self._titles, 10))
                )
            if titles != self._choice.among(self._titles):
                remarks += self._remarks_on(table, titles)
        pages = tuple(page for title in titles for page in unpacked(self._page(title)))
        return Sheet(pages[0].name if len(pages) == 1 else self._name, pages, tuple(remarks))

    def _titles_of(self, table: str) -> list[str]:
        named, found = self._choice.among(self._titles), self.titles_by_table.get(table, [])
        if named and (table in ("trades", "holdings") or not found):
            return named
        if found:
            return found
        if table == "quotes" and {PACK_SHEET, VECTOR_SHEET} <= set(self._titles):
            return [VECTOR_SHEET]
        if table == "quotes" and len(suited := self._suited(self._untitled, TRADES)):
            return suited
        if table == "holdings" and len(suited := self._suited(self._untitled, HOLDINGS)) == 1:
            return suited  # two may be of two dates, and must not be added up
        filled = [title for title in self._titles if not _table_called(title) and self._page(title).height > 1]
        if len(filled) != 1 and table == "curve":
            return self._best_curve(self._untitled)
        return filled if len(filled) == 1 else []

    def _remarks_on(self, table: str, titles: list[str]) -> Iterator[Message]:
        if phrase(titles[0]) not in SHEET_TITLES.get(table, ()) and titles != [VECTOR_SHEET]:
            yield Opening.SHEET_CHOSEN_BY_HEADERS(file=self._name, table=table, chosen=listed(titles))
        if table in ("trades", "holdings", "events", "curve") and PACK_SHEET not in self._titles:
            headers = self._headers(titles[0])
            others = [title for title in self._untitled if title not in titles]
            alike = [title for title in others if headers and self._headers(title) == headers]
            if alike := [title for title in alike if self._merit(title) == self._merit(titles[0])]:
                yield Opening.SHEETS_NOT_READ(file=self._name, read=listed(titles), alike=listed(alike))

    def _headers(self, title: str) -> list[str]:
        """The fullest row near the top, if it is of words."""
        with contextlib.suppress(InputError):  # a sheet that isn't wanted may be too large to read
            rows = [
                [fold(text_of(cell)) for cell in row if cell is not None]
                for row in self._page(title).top_rows(20).rows()
            ]
            fullest = max(rows, key=len)
            return sorted(fullest) if len(fullest) > 1 else []
        return []

    @functools.cached_property
    def titled(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for table, known in SHEET_TITLES.items():
            if called := [title for title in self._titles if phrase(title) in known]:
                found[table] = [min(called, key=lambda title: known.index(phrase(title)))]
        return found

    @property
    def _untitled(self) -> list[str]:
        hidden = self._book.hidden if self._book else ()
        return [title for title in self._titles if not _table_called(title) and title not in hidden]

    @functools.cached_property
    def titles_by_table(self) -> dict[str, list[str]]:
        """A sheet is known by its title, and failing that by its headers."""
        if self._book is None:
            return {"trades": [self._name]}
        found, unnamed = dict(self.titled), self._untitled
        if "events" not in found:
            found["events"] = self._suited(unnamed, EVENTS)
        if "trades" not in found and "holdings" not in found:
            unnamed = [title for title in unnamed if title not in found["events"]]
            found["trades"] = self._suited(unnamed, TRADES)
            for called in ("quotes", "bonds", "deals"):  # the only list of prices is often called so
                if not found["trades"] and self._suited(found.get(called, []), TRADES):
                    found["trades"] = found[called] if called == "deals" else found.pop(called)
            found["trades"] = found["trades"] or self._best_curve([*found.get("curve", []), *unnamed])
            # The nearest thing to trades may yet be mended by settings that name its columns.
            found["trades"] = found["trades"] or sorted(unnamed, key=self._likeness_to_trades)[-1:]
        return {table: titles for table, titles in found.items() if titles}

    @property
    def has_trades(self) -> bool:
        """Beyond doubt, and not merely a sheet that is nearer to trades than the others are."""
        return "trades" in self.titled or bool(self._suited(self.titles_by_table.get("trades", []), TRADES))

    @property
    def has_holdings(self) -> bool:
        return "holdings" in self.titled or bool(self._choice.among(self._titles))

    def _best_curve(self, titles: list[str]) -> list[str]:
        """Publishers give spot, par and forward rates a sheet each. Of like ones, that which reaches furthest."""
        return sorted(filter(self._merit, reversed(titles)), key=self._merit)[-1:]

    def _merit(self, title: str) -> tuple[float, ...]:
        return curve_merit(self._page(title), self._choice.headers)

    def _suited(self, titles: list[str], kind: TableKind) -> list[str]:
        return [title for title in titles if likeness(self._page(title), kind, self._choice.headers) == 1]

    def _likeness_to_trades(self, title: str) -> tuple[float, int]:
        return likeness(self._page(title), TRADES, self._choice.headers), self._page(title).height


def _table_called(title: str) -> str | None:
    return next((table for table, titles in SHEET_TITLES.items() if phrase(title) in titles), None)
