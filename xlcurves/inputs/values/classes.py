"""The classes of IFRS 9, as people write them."""

import re

from xlcurves.names.words import words_of

_FAIR_VALUE = "(?:fairvalue|fv|valorrazonable|vr|valorjusto)[a-z]*"
# Patterns for their words run together.
_CLASSES = {
    "AC": "ac|ca|[a-z]*(?:amorti[sz]edcost|c[ou]st[oe]amortizado)",
    "FVOCI": f"fvoci|fvtoci|vrori|vrcori|vjora|[a-z]*{_FAIR_VALUE}"
    "(?:oci|ori|comprehensiveincome|resultado(?:integral|global)|abrangentes?|patrimonio(?:neto)?)",
    "FVTPL": f"fvtpl|fvpl|vrr|vrcr|vjr|[a-z]*{_FAIR_VALUE}(?:pl|profit(?:or|and)?loss|resultados?|perdidasyganancias)",
}


def class_named(text: str) -> str:
    letters = "".join(words_of(text))
    return next((name for name, pattern in _CLASSES.items() if re.fullmatch(pattern, letters)), "")


def class_named_in(title: str) -> str:
    """Find the class that ends a heading, or a total's label. A company's C.A. is none."""
    words = words_of(title)
    endings = (" ".join(words[at:]) for at in range(min(len(words), 30)))
    return next((own for ending in endings if ending != "c a" and (own := class_named(ending))), "")
