"""Letter grades from the ratings of any agency, on global or national scales."""

import re

from xlcurves.names.words import fold, phrase, stands_for_blank

GRADES = ("AAA", "AA", "A", "BBB", "BB", "B", "CCC", "CC", "C", "D")

_OTHER_SCALES = {"baa": "BBB", "ba": "BB", "caa": "CCC", "ca": "CC", "sd": "D", "rd": "D", "dd": "D", "ddd": "D"}
_LOOKALIKES = str.maketrans("авс", "abc")  # Cyrillic, as Russian agencies' ratings are often typed
_PLACES = (
    "py|pry|br|bra|mx|mex|ru|rus|ar|arg|ra|cl|chl|co|col|pe|per|uy|ury|bo|bol|ec|ecu|cr|cri|do|dom|pan|gt|gtm|sv|slv"
    "|hn|ni|ve|za|zaf|ng|nga|ke|kz|kaz|uz|uzb|ua|tr|tur|il|tw|twn|cn|id|idn|in|ind|th|lk|vn"
)
_RATING = re.compile(
    rf"(?:(?:{_PLACES}|hr|scr|eql)[. -]?)?(?P<grade>a{{1,3}}|b{{1,3}}|c{{1,3}}|d{{1,3}}|baa|ba|caa|ca|sd|rd)"
    rf"(?:[123]| ?[-+])?(?:[. |-]?(?:{_PLACES}|pa|sf|pi|u|f|e|m|is|ce|so)\b\|?)?(?: ?[-+])?(?: ?\*[-+]?)?[ .-]*"
)
_INDIAN_AGENCIES = "crisil|icra|care|bwr|brickwork|acuite|smera|ivr|infomerics"
# Moody's long-term A1 has no plus, and no other agency's name.
_SHORT_TERM = re.compile(r"\ba ?[1-4] ?\+")
_INDIAN_SHORT_TERM = re.compile(rf"\b(?:{_INDIAN_AGENCIES}|ind)\b[^a-z]*(?:[a-c]{{1,3}}[-+]? ?/ ?)?(a ?[1-4])\b")
_BESIDE_THE_POINT = re.compile(
    r"\b(?:stable|estable|estavel|positiv[eao]|negativ[eao]|developing|evolving|neutral|fuerte|sensible|sta|pos|neg"
    r"|outlook|perspectiva|tendencia|watch|creditwatch|observacion|observacao|revision|con|com|en|em|on|with"
    rf"|high|low|alto|bajo|fitch|moody'?s|s&p|sp|dbrs|acra|feller(?: rate)?|solventa|{_INDIAN_AGENCIES}|ram|marc"
    rf"|pefindo|tris|gcr|jcr|r&i|provisional|pp-?mld|ratings?|local"
    r"|categoria|cat|n/[adr])\b:?"
)
_UNRATED = re.compile(
    r"n ?r|wr|wd|s ?[cr]|n ?c|unrated|not rated|no rating|withdrawn|no calificad[oa]|retirad[oa]|no"
    r"|s(?:in|em)? (?:calificacion|clasificacion|rating|classificacao|nota)|no tiene|нет"
)


def letter_grade(text: str) -> str | None:
    """The grade with no notch or national mark, and the lowest of a split rating.

    "" for a bond that is said to be unrated, and None for text that is no long-term rating.
    """
    if stands_for_blank(text) or _UNRATED.fullmatch(phrase(text)):
        return ""
    text = _SHORT_TERM.sub("short-term", fold(text).translate(_LOOKALIKES))
    text = _INDIAN_SHORT_TERM.sub(lambda found: found[0].removesuffix(found[1]) + " short-term", text)
    text = re.sub(r"\([^)]*\)?|\[[^]]*\]", " ", text)
    text = re.sub(r"^([abc]) \1(?: (\1))?(?= ?[-+]?$)", r"\1\1\2", text.strip())
    parts = [" ".join(part.split()).strip(" .") for part in re.split(r"[/;,]", _BESIDE_THE_POINT.sub(" ", text))]
    ratings = [_RATING.fullmatch(part) for part in parts]
    if not any(ratings):  # agencies' ratings side by side, with only spaces between
        ratings = [_RATING.fullmatch(word) for part in parts for word in part.split()]
        if not all(ratings):
            return "" if _UNRATED.fullmatch(phrase(" ".join(parts))) else None
    grades = [_OTHER_SCALES.get(rating["grade"], rating["grade"].upper()) for rating in ratings if rating]
    return max(grades, key=GRADES.index, default=None)
