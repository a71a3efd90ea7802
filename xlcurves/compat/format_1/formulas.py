"""The formulas that a valuation of format 1 was made with. No other sheet had any."""

from itertools import groupby

from xlcurves.verification.saved_pack import SavedPack
from xlcurves.xlsx.formulas import Formula

_HELD = "MIN(MAX(H#,I#),J#)"
_BETWEEN = f"IF(I#=J#,K#,(K#*I#+(L#*J#-K#*I#)*({_HELD}-I#)/(J#-I#))/{_HELD})"
_EVERY_PAYMENT = {"H": "(F#-E#)/365", "O": "EXP(-(M#+N#)*H#)", "P": "G#*O#"}


def formulas_of(pack: SavedPack, title: str) -> dict[tuple[int, int], Formula]:
    """By row and column, from 0."""
    if pack.facts.get("command") != "value" or title not in ("Payments", "Re-performance"):
        return {}
    payments = [[*row, None, None, None] for row in pack.values("Payments")[1:]]
    if title == "Payments":
        by_curve = _zero_rates(pack)
        rows = [_EVERY_PAYMENT | by_curve.get(payment[3], {}) for payment in payments]
    else:
        holdings = [list(own) for _, own in groupby(enumerate(payments, 2), lambda numbered: numbered[1][:2])]
        rows = [{"E": f"SUM(Payments!P{own[0][0]}:P{own[-1][0]})", "F": "ROUND(E#-D#,2)"} for own in holdings]
    return {
        (down, ord(letter) - ord("A")): Formula(text.replace("#", str(down + 1)), None)
        for down, row in enumerate(rows, 1)
        for letter, text in row.items()
    }


def _zero_rates(pack: SavedPack) -> dict[object, dict[str, str]]:
    """For each curve, the formulas that look a rate up on the Curves sheet."""
    header, *rows = pack.values("Curves") or [[]]
    formulas = {}
    for name, own in groupby(enumerate(rows, 2), lambda numbered: numbered[1][0]):
        numbers = [number for number, _ in own]
        top, bottom = numbers[0], numbers[-1]
        if "b0" in header:
            b0, b1, b2, b3, l1, l2 = (f"Curves!${column}${top}" for column in "CDEFGH")
            slope, other = (f"(1-EXP(-H#/{decay}))/(H#/{decay})" for decay in (l1, l2))
            formulas[name] = {"M": f"{b0}+{b1}*{slope}+{b2}*({slope}-EXP(-H#/{l1}))+{b3}*({other}-EXP(-H#/{l2}))"}
            continue
        tenors, zeros = (f"Curves!${column}${top}:${column}${bottom}" for column in "BC")
        lower = f"IFERROR(MATCH(H#,{tenors},1),1)"
        sides = [
            f"INDEX({cells},{at})" for cells in (tenors, zeros) for at in (lower, f"MIN({lower}+1,{len(numbers)})")
        ]
        formulas[name] = dict(zip("IJKLM", [*sides, _BETWEEN], strict=True))
    return formulas
