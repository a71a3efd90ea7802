"""A message is its kind and its values. It has words only once it is shown."""

import datetime as dt
import functools
import string
from collections.abc import Iterable, Mapping
from enum import Enum
from numbers import Real
from typing import Any, Self, TypeAlias

from xlcurves.messages.language import ENGLISH, Language, speaking, spoken


class Catalogue(Enum):
    """The kinds of message of one area. A member's name, in lower case, is its code.

        class Fits(Catalogue):
            FEW_BONDS = "All its trades are in {count} bond.", "All its trades are in {count} bonds."

    `Fits.FEW_BONDS(count=2)` is a message. Of two forms, the value called `count` chooses.
    """

    forms: tuple[str, ...]

    def __new__(cls, *forms: str) -> Self:
        kind = object.__new__(cls)
        kind._value_ = len(cls.__members__)  # so that two kinds with the same words stay two
        kind.forms = forms
        return kind

    @functools.cached_property
    def code(self) -> str:
        return self.name.lower()

    def __call__(self, **values: object) -> "Message":
        return Message(self, values)


@functools.total_ordering
class Message:
    """`str(message)` is its text, in the language that is being spoken. A value may be another message.

    Messages sort by their English, so that no table's order depends on the language.
    """

    def __init__(self, kind: Catalogue, values: Mapping[str, Any]) -> None:
        self._kind, self.values = kind, values

    @property
    def kind(self) -> Catalogue:
        """A message that only puts a place around its value called `cause` is of that cause's kind."""
        cause = self.values.get("cause")
        return cause.kind if isinstance(cause, Message) else self._kind

    @property
    def code(self) -> str:
        return self.kind.code

    def __str__(self) -> str:
        context, forms, language = self._kind.code, self._kind.forms, spoken()
        if len(forms) == 1:
            words = language.pgettext(context, forms[0])
        else:  # 1.5 years is plural
            count = self.values["count"]
            words = language.npgettext(context, forms[0], forms[1], int(count) if count % 1 == 0 else 2)
        return (
            words.format_map(self.values) if language is ENGLISH else _LocalFormatter().vformat(words, (), self.values)
        )

    def in_this_language(self) -> "Message":
        """The same message, which keeps the present language wherever it is shown."""
        return _Spoken(self, spoken())

    def __format__(self, specification: str) -> str:
        return format(str(self), specification)

    def __repr__(self) -> str:
        return f"<{self.code}: {self.english}>"

    @functools.cached_property
    def english(self) -> str:
        with speaking(ENGLISH):
            return str(self)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Message) and (self.kind, self.english) == (other.kind, other.english)

    def __lt__(self, other: "Text") -> bool:
        return self.english < (other.english if isinstance(other, Message) else other)

    def __hash__(self) -> int:
        return hash(self.english)


# A message, or words that are the user's own. Where a message may be absent, "" stands for none.
Text: TypeAlias = Message | str


class Notation(Catalogue):
    DECIMAL_MARK = "."
    THOUSANDS_MARK = ","
    DATE_PATTERN = "%Y-%m-%d"


class _LocalFormatter(string.Formatter):
    """Numbers and dates as the language writes them."""

    def format_field(self, value: Any, format_spec: str) -> str:
        if hasattr(value, "dtype") and value.dtype.kind == "M":  # numpy's date
            value = value.astype("datetime64[D]").item() or value
        if isinstance(value, dt.date):
            return value.strftime(str(Notation.DATE_PATTERN()))
        text = format(value, format_spec)
        if isinstance(value, Real):
            return text.translate({ord("."): str(Notation.DECIMAL_MARK()), ord(","): str(Notation.THOUSANDS_MARK())})
        return text


class _Spoken(Message):
    def __init__(self, message: Message, language: Language) -> None:
        super().__init__(message.kind, message.values)
        self._message, self._language = message, language
        self.english = message.english

    def __str__(self) -> str:
        with speaking(self._language):
            return str(self._message)


class Lists(Catalogue):
    ONE_AFTER_ANOTHER = "{parts}"
    LIST_WITH_AND = "{first} and {last}"
    LIST_WITH_OR = "{first} or {last}"
    LIST_CUT_SHORT = "{first} and {count:,} more", "{first} and {count:,} more"


class _Joined(Message):
    def __init__(self, parts: list[Text], separator: str) -> None:
        super().__init__(Lists.ONE_AFTER_ANOTHER, {"cause": parts[0]})
        self._parts, self._separator = parts, separator

    @functools.cached_property
    def code(self) -> str:
        return " ".join(dict.fromkeys(code for part in self._parts for code in code_of(part).split()))

    def __str__(self) -> str:
        return self._separator.join(map(str, self._parts))


def joined(parts: Iterable[Text], separator: str = " ") -> Text:
    """Messages one after another, less the absent ones. Its kind is the first one's, and its code lists them all."""
    present = [part for part in parts if part]
    if len(present) < 2:
        return present[0] if present else ""
    return _Joined(present, separator)


def listed(items: Iterable[object], most: int = 5, *, either: bool = False) -> Text:
    """Distinct items in words: "a, b and c", or "a, b or c", or "a, b, c and 12 more"."""
    names = list(dict.fromkeys(item if isinstance(item, Message) else str(item) for item in items))
    if len(names) > most:
        return Lists.LIST_CUT_SHORT(first=joined(names[:most], ", "), count=len(names) - most)
    if len(names) < 2:
        return joined(names)
    return (Lists.LIST_WITH_OR if either else Lists.LIST_WITH_AND)(first=joined(names[:-1], ", "), last=names[-1])


def code_of(text: object) -> str:
    """A message's code; "" for anything else."""
    return text.code if isinstance(text, Message) else ""
