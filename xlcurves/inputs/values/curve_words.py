"""What the words around a published curve say that its numbers are."""

import math
import re

from xlcurves.names.words import phrase, words_of

# From the most use as a curve to the least. "yield" is a rate that doesn't say what it is.
RATE_KINDS = ("zero", "discount", "par", "yield", "forward")
_KINDS = {
    "zero": r"zeros?|spot|cero|ettj|sveny|nullkupon|бескупон\w+",
    "discount": r"discount(?: factors?)?(?! rate| yield| curve)|fac?tor(?:es)?(?: de)? desc\w+",
    "par": r"par|svenpy|cmt|constant maturity|dgs",
    "forward": r"forwards?|fwds?|svenf|a termo",
}
# In a title these are other words: "if", or PY for Paraguay.
_CODES = {"zero": {"sr", "zc"}, "discount": {"df", "fd"}, "par": {"py"}, "forward": {"if"}}
_COMPOUNDING = {
    math.inf: r"continuous\w*|continu[oa]\w*",
    2: r"semi ?annual\w*|semestral\w*|bond equivalent|bey|cmt|constant maturity|dgs",
    4: r"quarterly comp\w+|comp\w+ quarterly|(?:par|zero|spot|rate|yield)s? quarterly",
    # Solvency II's curves, which have an ultimate forward rate (UFR), compound yearly.
    1: r"(?<!semi )annual(?:ly)? comp\w+|comp\w+ annually|(?:par|zero|spot|rate|yield)s? annual"
    r"|effective(?! date| from| as)|efectiv\w+"
    r"|efetiv\w+|a a|e a|ufr",
}


def rate_kind(text: str, *, is_title: bool = False) -> str | None:
    """None if the words name no kind, or several."""
    kinds = [kind for kind, words in _KINDS.items() if re.search(rf"\b(?:{words})\b", phrase(text))]
    if not kinds and not is_title:
        kinds = [kind for kind, codes in _CODES.items() if codes.intersection(words_of(text))]
    return kinds[0] if len(kinds) == 1 else None


def stated_compounding(text: str) -> float | None:
    """Periods a year; infinite for continuous."""
    return next(
        (periods for periods, words in _COMPOUNDING.items() if re.search(rf"\b(?:{words})\b", phrase(text))), None
    )
