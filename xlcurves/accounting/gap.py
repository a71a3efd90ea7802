"""The value and risk of the assets beside those of the liabilities, and the gap between them."""

from dataclasses import replace

import numpy as np
import pandas as pd

from xlcurves.accounting.groups import Groups
from xlcurves.accounting.totals import counted, value_with_risk, without_risk
from xlcurves.accounting.values import rate_columns
from xlcurves.arrays import BP, Objects, mapped
from xlcurves.errors import NotFoundError
from xlcurves.market.market import Market
from xlcurves.messages import Text, joined, listed
from xlcurves.messages.book.month_end import MonthEnds
from xlcurves.messages.valuation import Valuations
from xlcurves.names.keys import currency_key
from xlcurves.risk.liabilities import Liabilities, discounted
from xlcurves.risk.measures import Risk
from xlcurves.valuation.appraisal import Appraisal


def gap_table(appraisal: Appraisal, risk: Risk, owed: Liabilities) -> pd.DataFrame:
    """Give each currency's assets, its liabilities, and the first less the second.

    A duration is the share of value that a parallel shift of zero rates moves. The assets' and the gap's are over the
    value of the assets that have one.
    """
    book = appraisal.book
    held_in = book.names.currency[book.is_held]
    owed = replace(owed, currency=_as_the_assets_spell(owed.currency, held_in)).take(owed.date > book.date)
    owed = owed.take(np.lexsort((owed.amount, owed.date, owed.rating)))
    by_holding = {"present_value": appraisal.fair_value, **rate_columns(risk.rates, book.money)}
    rows = []
    for currency in sorted({*held_in, *owed.currency}):
        own = Groups.whole(book.is_held & (book.names.currency == currency))
        assets = pd.Series({name: sums[0] for name, sums in own.sums(by_holding).items()}).fillna(0)
        debts, remark = _liabilities(
            owed.take(owed.currency == currency), currency, len(set(held_in)), appraisal.market, risk.key_rates_of
        )
        debts = debts.reindex(assets.index)
        missing = counted(own, np.isnan(appraisal.fair_value), Valuations.MISSING_FROM_TOTAL)
        lacking, base = joined([*missing, *without_risk(own, appraisal)]), value_with_risk(own, appraisal)[0]
        for side, figures, value, message in (
            ("assets", assets, base, lacking),
            ("liabilities", debts, debts["present_value"], remark),
            ("gap", assets - debts, base, lacking),
        ):
            duration = figures["dv01"] / BP / (value or np.nan)
            rows.append({"currency": currency, "side": side, "duration": duration, "message": message, **figures})
    return pd.DataFrame(rows)


def _as_the_assets_spell(currency: Objects, of_assets: Objects) -> Objects:
    """Spell the liabilities' currencies as the assets do. A blank is the assets' own, if they have only one."""
    spellings = {currency_key(name): name for name in set(of_assets)}
    only = next(iter(spellings.values())) if len(spellings) == 1 else ""
    return mapped(lambda name: spellings.get(currency_key(name), name) if name else only, currency)


def _liabilities(
    owed: Liabilities, currency: str, currencies: int, market: Market, key_rates: str
) -> tuple["pd.Series[float]", Text]:
    """Add up one currency's liabilities, and name their curves; or say why they have no value."""
    why: Text = MonthEnds.LIABILITIES_LACK_CURRENCY()
    if currency or currencies < 2:
        try:
            each = discounted(owed, currency, market, key_rates)
        except NotFoundError as error:
            why = MonthEnds.ABOUT_A_LIABILITY(cause=error.message)
        else:
            names = [curve.name for curve in each.curves]
            remark = MonthEnds.LIABILITIES_DISCOUNTED(curves=listed(names)) if any(names) else ""
            return pd.DataFrame({"present_value": each.value, **rate_columns(each.rates)}).sum(), remark
    return pd.Series(dtype=float), MonthEnds.LIABILITIES_WITHOUT_CURVE(why=why)
