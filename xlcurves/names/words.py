"""People's words, with the differences that mean nothing taken out."""

import functools
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable

_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200c\u200d\u200e\u200f\u202a\u202c\u2060\ufeff\x00\x1a"))
_DASHES = dict.fromkeys(map(ord, "‐‑‒–—―−"), "-")
_MISSING = re.compile(
    r"(?:r?\$ ?)?-+|\.*|n[./ ]?[ad]\.?|s[./]d\.?|nan|nat|null|none|<na>|н/д|not available|no aplica|sin datos?"
    r"|#n/a n/a|#n/a field not applicable"  # Bloomberg's text for an empty field
)


def tidy(text: str) -> str:
    """The text as it looks: single plain spaces, and no invisible marks."""
    if not text.isascii() or not text.isprintable():
        text = unicodedata.normalize("NFC", text.replace("_x000D_", "")).translate(_INVISIBLE)
    return " ".join(text.split())


@functools.lru_cache(maxsize=1 << 16)
def fold(text: str) -> str:
    """The text in lower case, with no accents, plain dashes and single spaces."""
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text).translate(_DASHES)
        text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return tidy(text).casefold()


def stands_for_blank(text: str) -> bool:
    """Say whether the text is a mark that people write for a blank, such as N/A or a dash."""
    return _MISSING.fullmatch(fold(text)) is not None


def words_of(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", fold(text))


def phrase(text: str) -> str:
    """The folded words alone, with no punctuation."""
    return " ".join(words_of(text))


def commonest_spellings(counted: Iterable[tuple[str, int]], key: Callable[[str], str] = fold) -> dict[str, str]:
    """For each key, its most used spelling. Ties go by the alphabet, so the order of rows doesn't matter."""
    uses: Counter[str] = Counter()
    for spelling, count in counted:
        uses[spelling] += count
    chosen: dict[str, str] = {}
    for spelling in sorted(uses, key=lambda spelling: (-uses[spelling], spelling)):
        chosen.setdefault(key(spelling), spelling)
    return chosen
