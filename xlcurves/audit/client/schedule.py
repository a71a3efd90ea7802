"""The schedule's foot: the misstatements against materiality, the test for bias, and how much was tested."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.special import bdtr

from xlcurves.arrays import Bools, Floats, Objects, first_known
from xlcurves.audit.client.lines import Lines, OurWork
from xlcurves.audit.client.listing import Listing
from xlcurves.audit.client.misstatement import DISCLOSURE, FACTUAL, NO_EFFECT, OCI, PROFIT, Misstatements
from xlcurves.audit.client.readings import Client
from xlcurves.messages import Text, joined, listed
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


def _sum(amounts: Floats) -> float:
    return float(np.sort(amounts).sum())  # the same in any order of rows


def totals_of(found: Misstatements, is_listed: Bools, is_open: Bools, work: OurWork) -> pd.DataFrame:
    """An answer takes nothing out of the totals, since it may be that the client won't correct it."""
    rows = []
    for currency, own, rates in units_of(found.currency, work):
        amount, materiality = found.amount * rates, float(work.materiality(np.array([currency], dtype=object))[0])
        groups = {name: own & (found.effect == name) for name in (PROFIT, OCI, TOGETHER, DISCLOSURE, NO_EFFECT)}
        groups[TOGETHER] = groups[PROFIT] | groups[OCI]
        for effect, group in groups.items():
            shown, trivial = group & is_listed, group & ~is_listed
            gross, net = _sum(np.abs(amount[shown])), _sum(amount[shown])
            in_levels = _sum(np.abs(amount[shown & (found.item == "level")]))
            remarks = [
                _verdict(gross, net, _sum(amount[group]), in_levels, materiality) if effect != NO_EFFECT else "",
                Schedule.LEVELS_IN_DISCLOSURE(amount=in_levels) if in_levels else "",
            ]
            row = {
                "currency": currency,
                "effect": effect,
                "misstatements": int(shown.sum()),
                "gross": gross,
                "net": net,
                "factual": _sum(amount[shown & (found.kind == FACTUAL)]),
                "judgemental": _sum(amount[shown & (found.kind != FACTUAL)]),
                "open_gross": _sum(np.abs(amount[shown & is_open])),
                "open_net": _sum(amount[shown & is_open]),
                "materiality": materiality or np.nan,
                "of_materiality": gross / materiality if materiality else np.nan,
                "trivial": int(trivial.sum()),
                "trivial_net": _sum(amount[trivial]),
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
        rows += [{"currency": currency, **counts, "net": _sum((lean * rates)[own]), "message": message}] * bool(
            own.any()
        )
    return pd.DataFrame(rows)


def coverage_of(listing: Listing, client: Client, lines: Lines, work: OurWork) -> pd.DataFrame:
    """Weigh each holding by our value; or else by the client's; or else by its face."""
    theirs, ours, kind = client.figures, lines.ours, lines.classification
    is_listed = np.append(~listing.is_total, np.ones(len(lines) - listing.size, dtype=bool))
    size = np.nan_to_num(
        np.abs(
            first_known(
                ours.value, first_known(theirs.value, 100 * first_known(lines.money, work.book.face[lines.lot] / 100))
            )
        )
    )
    every, by_rate = lines.is_held & is_listed, lines.is_held & is_listed & (kind != "FVTPL")
    items = {
        "price": ("book_value", every, first_known(theirs.value, client.price), ours.value, Schedule.REMEDY_FOR_VALUE),
        "accrued": ("book_accrued", every, theirs.accrued, ours.accrued, Schedule.REMEDY_FOR_VALUE),
        "amortised_cost": (
            "book_amortised_cost",
            by_rate,
            theirs.amortised_cost,
            ours.amortised_cost,
            Schedule.REMEDY_FOR_PURCHASE,
        ),
        "income": ("book_income", every, theirs.income, ours.income, Schedule.REMEDY_FOR_PURCHASE),
        "allowance": ("book_allowance", by_rate, theirs.allowance, ours.allowance, Schedule.REMEDY_FOR_ALLOWANCE),
        "level": ("book_level", every, client.level, lines.level, Schedule.REMEDY_FOR_VALUE),
    }
    rows = []
    for currency, own, rates in units_of(lines.currency, work):
        for item, (name, applies, given, known, remedy) in items.items():
            if not (group := own & applies).any() or not (listing.is_in_money or item == "price"):
                continue
            is_given = group & ~np.isnan(given)
            is_tested, not_given, not_known = is_given & ~np.isnan(known), group & ~is_given, is_given & np.isnan(known)
            tested, untested = (_sum((size * rates)[each]) for each in (is_tested, group & ~is_tested))
            remarks = [
                Schedule.LACK_THE_CLIENTS_FIGURE(names=_largest(lines, not_given, size * rates))
                if not_given.any()
                else "",
                Schedule.LACK_OUR_FIGURE(names=_largest(lines, not_known, size * rates), remedy=remedy())
                if not_known.any()
                else "",
            ]
            has_column = name in listing.columns or is_given.any()
            rows.append(
                {
                    "currency": currency,
                    "item": item,
                    "holdings": int(group.sum()),
                    "tested": int(is_tested.sum()),
                    "tested_value": tested,
                    "untested_value": untested,
                    "tested_share": tested / (tested + untested) if tested + untested else np.nan,
                    "message": joined(remarks) if has_column else Schedule.NO_SUCH_CLIENT_COLUMN(name=name),
                }
            )
    return pd.DataFrame(rows)


def _largest(lines: Lines, rows: Bools, size: Floats) -> Text:
    return listed(lines.isin[rows][np.lexsort((lines.isin[rows], -size[rows]))], 3)
