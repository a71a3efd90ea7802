"""Totals in a reporting currency, at the user's rates. Currencies are never added without one."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from xlcurves.accounting.bridge import Bridge
from xlcurves.accounting.groups import Groups
from xlcurves.accounting.totals import of_holdings, of_lots
from xlcurves.accounting.values import Exposures, Values
from xlcurves.arrays import Floats, Objects, first_known, mapped
from xlcurves.book.book import Book
from xlcurves.columns.valuation import BRIDGE_PARTS
from xlcurves.messages import Catalogue, Text, joined, listed
from xlcurves.messages.book.month_end import MonthEnds
from xlcurves.names.keys import currency_key
from xlcurves.risk.measures import Risk
from xlcurves.valuation.settings import Amounts


@dataclass(frozen=True)
class Rates:
    """Units of the reporting currency for one of each other, by its key."""

    reporting: str  # "" if there is no reporting currency
    by_key: Mapping[str, float]
    setting: str
    if_lacking: Catalogue

    @classmethod
    def closing(cls, reporting: str, rates: Mapping[str, float]) -> "Rates":
        return cls(reporting, _with_own(reporting, rates), "fx", MonthEnds.NO_EXCHANGE_RATE)

    @classmethod
    def opening(cls, reporting: str, rates: Mapping[str, float]) -> "Rates":
        return cls(reporting, _with_own(reporting, rates), "opening_fx", MonthEnds.NO_OPENING_RATE)

    def of(self, currency: Objects) -> Floats:
        """Give each currency's rate, or NaN."""
        return mapped(lambda name: self.by_key.get(currency_key(name), np.nan), currency).astype(float)

    def lacking(self, currency: Objects) -> Text:
        """Name the settings that these currencies still need."""
        unknown = currency[np.isnan(self.of(currency))]
        names = [f"{self.setting}.{name}" if name else MonthEnds.UNNAMED_CURRENCY() for name in unknown]
        return self.if_lacking(reporting=self.reporting, names=listed(names)) if names else ""

    def total(self, currency: Objects, sums: Floats) -> float:
        """Add up some currencies' sums. There is no total while any of them lacks a rate."""
        rates = self.of(currency)
        return np.nan if np.isnan(rates).any() or np.isnan(sums).all() else float(np.nansum(sums * rates))


def _with_own(reporting: str, rates: Mapping[str, float]) -> dict[str, float]:
    return {currency_key(name): rate for name, rate in {**rates, reporting: 1.0}.items() if name}


def materiality_of(written: float | str, currency: Objects, rates: Rates) -> Floats:
    """Give each holding's materiality. With a reporting currency, an amount that names no currency is in that one."""
    least = {currency_key(name): amount for name, amount in Amounts.by_currency(written).items()}
    general = least.pop("", 0)
    own = mapped(lambda name: least.get(currency_key(name), np.nan), currency).astype(float)
    return first_known(own, np.nan_to_num(general / rates.of(currency)) if rates.reporting else general)


def reporting_table(book: Book, values: Values, risk: Risk, rates: Rates) -> pd.DataFrame:
    """Give each currency's holdings in the reporting currency, and then all of them."""
    groups = Groups.of(book.is_held, book.names.currency)
    sums = groups.sums(
        {**values.columns(), **Exposures.of(risk, book.money).columns(), "dv01": risk.rates.dv01 * book.money}
    )
    fx = rates.of(groups.currency)
    each = pd.DataFrame(of_lots(groups, np.isnan(values.fair_value)) | {name: own * fx for name, own in sums.items()})
    whole = pd.DataFrame(of_holdings(Groups.whole(book.is_held), values.fair_value))
    whole = whole.assign(**{name: rates.total(groups.currency, own) for name, own in sums.items()})
    return _with_whole(each.assign(fx=fx, holdings=groups.sizes), whole, rates.lacking(groups.currency)).assign(
        reporting_currency=rates.reporting
    )


def bridge_totals(bridge: Bridge, kind: Objects, net_cost: Floats, closing: Rates, opening: Rates) -> pd.DataFrame:
    """Give each currency in its own money, and then all of them in the reporting currency.

    There the opening value is at the opening rates and all else at the closing ones, so `exchange` is what the rates'
    change did to the opening value. Its part on the `net_cost`, or on a FVTPL lot, is profit (IFRS 9 B5.7.2A).
    """
    every, missing = np.ones(len(bridge), dtype=bool), np.isnan(bridge.spread)
    groups = Groups.of(every, bridge.currency)
    sums, currency = groups.sums({name: getattr(bridge, name) for name in (*BRIDGE_PARTS, "closing")}), groups.currency
    each = pd.DataFrame(of_lots(groups, missing) | sums).assign(
        exchange=0.0, unit=currency, exchange_in_profit=0.0, exchange_in_oci=0.0
    )
    if not closing.reporting or not len(bridge):
        return each
    then = opening.total(currency, groups.sum(bridge.opening))
    in_profit = np.where(((kind == "AC") | (kind == "FVOCI")) & (np.abs(bridge.opening) > 0), net_cost, bridge.opening)
    bases = {
        "exchange": bridge.opening,
        "exchange_in_profit": in_profit,
        "exchange_in_oci": (bridge.opening - in_profit) * (kind == "FVOCI"),
    }
    exchange = {
        name: closing.total(currency, groups.sum(base)) - opening.total(currency, groups.sum(base))
        for name, base in bases.items()
    }
    whole = pd.DataFrame(of_lots(Groups.whole(every), missing))
    whole = whole.assign(**{name: closing.total(currency, own) for name, own in sums.items()})
    whole = whole.assign(opening=then, unit=closing.reporting, **exchange)
    return _with_whole(each, whole, closing.lacking(currency), opening.lacking(currency))


def _with_whole(each: pd.DataFrame, whole: pd.DataFrame, *lacking: Text) -> pd.DataFrame:
    """Add the row of all currencies, whose message starts with any rates that it lacks."""
    message = np.array([joined([*lacking, *whole["message"]])], dtype=object)
    return pd.DataFrame(
        [*each.to_dict("records"), *whole.assign(message=message).to_dict("records")], columns=each.columns
    )
