"""How a kind of table is declared, and how its columns are known by their headers."""

import functools
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from xlcurves.errors import with_nearest
from xlcurves.inputs.values.raw import text_of
from xlcurves.messages import Text
from xlcurves.names.currencies import is_currency
from xlcurves.names.words import fold, words_of

_LAST = 10_000  # of ranks
IGNORED = "none"  # column.NAME = none: read no column as that one
_SMALL_WORDS = frozenset(
    ["de", "del", "da", "do", "dos", "das", "of", "the", "la", "el", "en", "em", "in", "al", "no", "na"]
)
_UNITS = frozenset(
    ["pct", "percent", "porcentaje", "per", "por", "100", "1000", "pa", "aa", "bp", "bps", "months", "meses", "decimal"]
)
_ABBREVIATED = {
    "amount": "amt", "count": "cnt", "coupon": "cpn", "currency": "ccy crncy", "date": "dt", "frequency": "freq",
    "interest": "int",  "maturity": "mty", "price": "px", "rating": "rtg", "type": "typ", "yield": "yld",
    "calificacion": "calif", "codigo": "cod", "fecha": "fec", "operacion": "op oper", "rendimiento": "rend rdto",
    "vencimiento": "vto vcto venc", "next": "nxt", "taxa": "tx",
}  # fmt: skip
_ABBREVIATIONS = {short: word for word, shorts in _ABBREVIATED.items() for short in shorts.split()}
# In brackets, these make a header mean something else: Price (previous).
_ANOTHER_MEANING = re.compile(
    r"\b(?:prev\w*|prior|anterior|current|corriente|corrente|change|chg|var\w*|min\w*|max\w*|high|low|open|apertura"
    r"|abertura|bid|ask|offer|compra|venta|venda|call|put|ytd|years|anos)\b"
)


class Coded(NamedTuple):
    """Words that each stand for a number. `parse` gives None for any other, and `expected` follows "must be"."""

    parse: Callable[[str], float | None]
    expected: Text
    known: tuple[str, ...] = ()  # of which the nearest are offered

    def expected_for(self, text: str) -> Text:
        return with_nearest(self.expected, text, self.known)


@dataclass(frozen=True)
class Column:
    """A column's name and what it holds. Its other headers, with commas between them, go from best to worst."""

    name: str
    holds: Literal["id", "text", "currency", "date", "number", "size", "rate", "price", "margin"] | Coded
    headers: str = ""
    parts: str = ""  # a pattern for headers of which there may be several, all to be read together

    @property
    def spellings(self) -> list[str]:
        """Its name is its best header, unless it is listed among the others: its words may mean something else."""
        headers = self.headers.split(", ")
        return headers if self.name in headers else [self.name, *headers]


@dataclass(frozen=True, eq=False)
class TableKind:
    """A header row must have one column from each group in `needs`. A group's first is named in messages."""

    name: str
    columns: tuple[Column, ...]
    needs: tuple[tuple[str, ...], ...]
    has_totals: bool = True  # or else a row that looks like one is data too

    def __getitem__(self, name: str) -> Column:
        return next(column for column in self.columns if column.name == name)

    @functools.cached_property
    def _ranks(self) -> dict[str, tuple[str, int]]:
        return {
            key: (column.name, rank)
            for column in reversed(self.columns)
            for rank, header in reversed(list(enumerate(column.spellings)))
            for key in _keys(_words(header))
        }

    def recognise(self, header: object) -> tuple[str, int] | None:
        """The column that a header names, and its rank: of two headers for one column, the lower rank wins."""
        if not isinstance(header, str) or len(header) > 100:
            return None
        if any(header == column.name for column in self.columns):
            return header, 0
        for loosened, keys in enumerate(_spellings(header)):
            for key in keys:
                if key in self._ranks:
                    name, rank = self._ranks[key]
                    return name, 10 * rank + loosened
        words = " ".join(_words(header))
        return next(
            ((each.name, _LAST) for each in self.columns if each.parts and re.fullmatch(each.parts, words)), None
        )

    def match(self, row: Sequence[object], named: Mapping[str, str]) -> dict[str, list[int]]:
        """Where each column is in this row: in more than one place, if nothing tells them apart.

        `named` gives the headers that the user has named outright, by column.
        """
        outright = {
            column.name: places
            for column in self.columns
            if column.name in named and (places := _places_of(named[column.name], row))
        }
        taken = {at for places in outright.values() for at in places}
        ranked: dict[str, dict[int, list[int]]] = {}
        for at, header in enumerate(row):
            known = None if at in taken else self.recognise(header)
            if known and fold(named.get(known[0], "")) != IGNORED:
                ranked.setdefault(known[0], {}).setdefault(known[1], []).append(at)
        found = {name: ranks[min(ranks)] for name, ranks in ranked.items()} | outright
        if "name" in found and fold(named.get("isin", "")) != IGNORED:
            found.setdefault("isin", found["name"])  # any id will do
        if ("isin",) in self.needs and {"coupon", "maturity"} <= found.keys() and self.lacks(found) == [("isin",)]:
            found["isin"] = found["coupon"]  # with its maturity, which the reader adds, a coupon names a bond
        return found

    def lacks(self, found: Mapping[str, object]) -> list[tuple[str, ...]]:
        return [group for group in self.needs if not any(name in found for name in group)]


def _places_of(header: str, row: Sequence[object]) -> list[int]:
    exact = [at for at, cell in enumerate(row) if fold(text_of(cell)) == fold(header)]
    return exact or [at for at, cell in enumerate(row) if words_of(text_of(cell)) == words_of(header) != []]


def _words(header: str) -> list[str]:
    words = words_of(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", header))
    return [_ABBREVIATIONS.get(word, word) for word in words if word not in _SMALL_WORDS]


def _keys(words: list[str]) -> tuple[str, ...]:
    """The words run together, and the words in any order."""
    return ("".join(words), " ".join(sorted(words))) if words else ()


def _unless_it_matters(aside: re.Match[str]) -> str:
    return aside[0] if _ANOTHER_MEANING.search(fold(aside[0])) else " "


@functools.lru_cache(maxsize=1 << 14)
def _spellings(header: str) -> list[tuple[str, ...]]:
    """The header's keys: as it is; without its units; without its brackets too; and each half of a bilingual one."""
    bare = re.sub(r"[(\[（].*?[)\]）]|[*¹²³]+", _unless_it_matters, header)
    halves = bare.split(" / ") if " / " in bare else []
    loose = ([w for w in _words(text) if w not in _UNITS and not is_currency(w)] for text in (header, bare, *halves))
    return [_keys(_words(header)), *map(_keys, loose)]
