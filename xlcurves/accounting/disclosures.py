"""The tables of IFRS 13.93 on Level 3 and on transfers. A transfer is deemed to occur at the period's start.

Paragraphs (c), (e) and (f) are for what is carried at fair value, and so leave out the lots at amortised cost.
"""

import numpy as np
import pandas as pd

from xlcurves.accounting.accounts import Accounts
from xlcurves.accounting.bridge import Bridge
from xlcurves.accounting.groups import Groups
from xlcurves.accounting.totals import of_lots
from xlcurves.arrays import BP, Floats, first_known, only_where
from xlcurves.risk.measures import Risk, spread_shock
from xlcurves.valuation.appraisal import Appraisal


def level_3_inputs(appraisal: Appraisal, risk: Risk, shift_bp: float) -> pd.DataFrame:
    """Give the inputs' ranges and averages by fair value, and what a wider or a tighter spread does: (d) and (h)."""
    book, value = appraisal.book, appraisal.fair_value
    in_level_3 = book.is_held & (appraisal.levels.level == 3)
    groups = Groups.of(in_level_3, book.names.currency)
    wider, tighter = (spread_shock(appraisal, in_level_3, by) * book.money for by in (shift_bp * BP, -shift_bp * BP))
    sums = groups.sums({"fair_value": value, "rise_value": np.nan_to_num(wider), "fall_value": np.nan_to_num(tighter)})
    each = pd.DataFrame({"currency": groups.currency, "holdings": groups.sizes, "shift_bp": shift_bp, **sums})
    inputs = {"effective yield": np.expm1(risk.at_yield.continuous_yield), "spread": appraisal.ends.figure}
    sound = groups.among(~appraisal.evidence.credit.in_default)
    tables = [each.assign(input=name, **_summary(sound, rates, np.abs(value))) for name, rates in inputs.items()]
    return pd.concat(tables).sort_index(kind="stable").reset_index(drop=True)


def _summary(groups: Groups, rates: Floats, weights: Floats) -> dict[str, Floats]:
    """Give each group's least, greatest and average rate. A bond that is held at its own price has none."""
    weights = only_where(~np.isnan(rates), weights)
    total = groups.sum(weights)
    plain_average = groups.sum(rates) / groups.count(~np.isnan(rates))
    return {
        "low": np.array([min(own, default=np.nan) for own in groups.known(rates)]),
        "high": np.array([max(own, default=np.nan) for own in groups.known(rates)]),
        "weighted_average": np.where(total > 0, groups.sum(rates * weights) / total, plain_average),
    }


def of_lot(bridge: Bridge, values: np.ndarray, blank: object = np.nan) -> np.ndarray:
    """Give a figure of each lot for each row of the bridge. It is blank for a bond that has left the holdings."""
    return values[bridge.lot] if (bridge.lot >= 0).all() else np.append(values, np.array([blank]))[bridge.lot]


def transfers(bridge: Bridge, closing: Appraisal) -> pd.DataFrame:
    """List the lots whose level has changed: (c) and (e)(iv)."""
    has_moved = np.abs(of_lot(bridge, closing.levels.level) - bridge.opening_level) > 0
    moved = bridge.take(has_moved & (of_lot(bridge, closing.book.lots.classification, "") != "AC"))
    moved = moved.take(np.lexsort((moved.isin, -moved.closing, moved.currency)))
    return pd.DataFrame(moved.columns()).assign(
        from_level=moved.opening_level.astype(int),
        to_level=closing.levels.level[moved.lot].astype(int),
        opening_value=moved.opening,
        fair_value=moved.closing,
        level_reason=closing.levels.reason[moved.lot],
        row=closing.book.row[moved.lot],
    )


def level_3_movement(bridge: Bridge, closing: Appraisal, accounts: Accounts) -> pd.DataFrame:
    """Take Level 3 from its opening value to its closing one, and say where its gains are recognised: (e) and (f)."""
    was = bridge.opening_level == 3
    stays = first_known(of_lot(bridge, closing.levels.level), bridge.opening_level) == 3
    kind, gains = of_lot(bridge, closing.book.lots.classification, ""), bridge.gains * stays
    profit = np.where(kind == "FVOCI", of_lot(bridge, np.nan_to_num(accounts.profit)) * stays, gains)
    figures = {
        "opening": bridge.opening * was,
        "transfers_in": bridge.opening * (stays & ~was),
        "transfers_out": 0 - bridge.opening * (was & ~stays),
        "purchases": bridge.purchases * stays,
        "sales": bridge.sales * stays,
        "received": bridge.received * stays,
        "gains": gains,
        "closing": bridge.closing * stays,
        "unrealised_gain": gains * (bridge.closing != 0),
        "in_profit_or_loss": profit,
        "in_oci": np.where(kind == "FVOCI", gains - profit, 0),
        "not_recognised": gains * 0,
    }
    groups = Groups.of((was | stays) & (kind != "AC"), bridge.currency)
    return pd.DataFrame(of_lots(groups, np.isnan(gains)) | groups.among(~np.isnan(gains)).sums(figures))
