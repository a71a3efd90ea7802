"""The schedule's foot: the misstatements against materiality, and the test for bias."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.special import bdtr

from xlcurves.arrays import Bools, Floats, Objects
from xlcurves.audit.client.lines import Lines, OurWork
from xlcurves.audit.client.misstatement import DISCLOSURE, FACTUAL, NO_EFFECT, OCI, PROFIT, Misstatements
from xlcurves.messages import Text, joined
from xlcurves.messages.book.client import Schedule

TOGETHER = "profit_and_oci"
UNLIKELY = 0.05
_FEWEST_TO_LEAN = 6  # fewer can all lean one way by chance more often than that


def units_of(currency: Objects, work: OurWork) -> Iterator[tuple[str, Bools, Floats]]:
    """Give each currency that is added up, with its rows and their rates: the reporting one, if it has every rate."""
    every = set(currency) | set(work.book.names.currency[work.book.is_held]) or {work.rates.reporting}
    if work.rates.reporting and not np.isnan(work.rates.of(np.array(sorted(every), dtype=object))).any():
        yield work.rates.reporting, np.ones(len(currency), dtype=bool), work.rates.of(currency)
    else:
        yield from ((name, currency == name, np.ones(len(currency))) for name in sorted(every))


def total_of(amounts: Floats) -> float:
    return float(np.sort(amounts).sum())  # the same in any order of rows


def totals_of(found: Misstatements, classes: Objects, is_listed: Bools, is_open: Bools, work: OurWork) -> pd.DataFrame:
    """An answer takes nothing out of the totals, since it may be that the client won't correct it."""
    # A FVOCI holding stands at its fair value, so what these take from profit they give to OCI (IFRS 9 5.5.2).
    is_moved = (classes == "FVOCI") & np.isin(found.item, ("amortised_cost", "income", "allowance"))
    rows = []
    for currency, own, rates in units_of(found.currency, work):
        amount, materiality = found.amount * rates, float(work.materiality(np.array([currency], dtype=object))[0])
        groups = {name: own & (found.effect == name) for name in (PROFIT, OCI, TOGETHER, DISCLOSURE, NO_EFFECT)}
        groups[TOGETHER] = (groups[PROFIT] | groups[OCI]) & ~is_moved
        moved = total_of(amount[own & is_moved & is_listed])
        for effect, group in groups.items():
            shown, trivial = group & is_listed, group & ~is_listed
            gross, net = total_of(np.abs(amount[shown])), total_of(amount[shown])
            in_levels = total_of(np.abs(amount[shown & (found.item == "level")]))
            in_whole = total_of(np.abs(amount[shown & np.isin(found.item, ("holding", "face", "total"))]))
            remarks = [
                _verdict(gross, net, total_of(amount[group]), in_levels, materiality) if effect != NO_EFFECT else "",
                Schedule.LEVELS_IN_DISCLOSURE(amount=in_levels) if in_levels else "",
                Schedule.OTHER_SIDE_UNKNOWN(amount=in_whole) if in_whole and effect in (PROFIT, OCI) else "",
                Schedule.MOVED_BETWEEN_THEM(amount=moved) if moved and effect == TOGETHER else "",
            ]
            row = {
                "currency": currency,
                "effect": effect,
                "misstatements": int(shown.sum()),
                "gross": gross,
                "net": net,
                "factual": total_of(amount[shown & (found.kind == FACTUAL)]),
                "judgemental": total_of(amount[shown & (found.kind != FACTUAL)]),
                "open_gross": total_of(np.abs(amount[shown & is_open])),
                "open_net": total_of(amount[shown & is_open]),
                "materiality": materiality or np.nan,
                "of_materiality": gross / materiality if materiality else np.nan,
                "trivial": int(trivial.sum()),
                "trivial_net": total_of(amount[trivial]),
                "message": joined(remarks),
            }
            rows += [row] if effect != NO_EFFECT or shown.any() else []
    return pd.DataFrame(rows)


def _verdict(gross: float, net: float, with_trivial: float, in_levels: float, materiality: float) -> Text:
    if not materiality:
        return Schedule.NO_MATERIALITY_SET()
    if gross - in_levels < materiality <= gross:
        return Schedule.MATERIAL_BY_LEVELS()
    if gross >= materiality:
        return Schedule.NET_IS_MATERIAL() if abs(net) >= materiality else Schedule.GROSS_IS_MATERIAL()
    return Schedule.MATERIAL_WITH_TRIVIAL() if abs(with_trivial) >= materiality else Schedule.BELOW_MATERIALITY()


def bias_of(lean: Floats, lines: Lines, work: OurWork) -> pd.DataFrame:
    """A sign test of the client's values against ours, in range or not. A bond counts once, however many its lots."""
    rows = []
    for currency, own, rates in units_of(lines.currency, work):
        own = own & ~np.isnan(lean)
        by_bond = pd.Series((lean * rates)[own]).groupby(work.book.names.key[lines.lot][own]).sum()
        above, below = int((by_bond > 0).sum()), int((by_bond < 0).sum())
        chance = min(2 * float(bdtr(min(above, below), above + below, 0.5)), 1) if above + below else np.nan
        if above + below < _FEWEST_TO_LEAN:
            message = Schedule.TOO_FEW_TO_LEAN()
        elif chance < UNLIKELY:
            kind = Schedule.PRICES_LEAN_HIGH if above > below else Schedule.PRICES_LEAN_LOW
            message = kind(count=above + below, leaning=max(above, below))
        else:
            message = Schedule.PRICES_DO_NOT_LEAN(above=above, below=below)
        counts = {"bonds": len(by_bond), "above": above, "below": below, "chance": chance}
        rows += [{"currency": currency, **counts, "net": total_of((lean * rates)[own]), "message": message}] * bool(
            own.any()
        )
    return pd.DataFrame(rows)
