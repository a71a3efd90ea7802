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
from xlcurves.messages.month_end import MonthEnds
from xlcurves.names.keys import currency_key
from xlcurves.risk.measures import Risk
from xlcurves.valuation.settings import Amounts, MonthEndSettings


@dataclass(frozen=True)
class Rates:
    """Units of the reporting currency for one of each other, by its key."""

    reporting: str  # "" if there is no reporting currency
    by_key: Mapping[str, float]
    setting: str
    if_lacking: Catalogue

    @classmethod
    def closing(cls, rules: MonthEndSettings) -> "Rates":
        return cls._of(rules, rules.fx, "fx", MonthEnds.NO_EXCHANGE_RATE)

    @classmethod
    def opening(cls, rules: MonthEndSettings) -> "Rates":
        return cls._of(rules, rules.opening_fx, "opening_fx", MonthEnds.NO_OPENING_RATE)

    @classmethod
    def _of(cls, rules: MonthEndSettings, written: str | None, setting: str, if_lacking: Catalogue) -> "Rates":
        reporting = str(rules.reporting_currency or "")
        given = {**(Amounts.by_currency(written) if written else {}), reporting: 1.0}
        return cls(reporting, {currency_key(name): rate for name, rate in given.items() if name}, setting, if_lacking)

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


def bridge_totals(bridge: Bridge, closing: Rates, opening: Rates) -> pd.DataFrame:
    """Give each currency in its own money, and then all of them in the reporting currency.

    There the opening value is at the opening rates and all else at the closing ones, so `exchange` is what the rates'
    change did to the opening value.
    """
    every, missing = np.ones(len(bridge), dtype=bool), np.isnan(bridge.spread)
    groups = Groups.of(every, bridge.currency)
    sums, currency = groups.sums({name: getattr(bridge, name) for name in (*BRIDGE_PARTS, "closing")}), groups.currency
    each = pd.DataFrame(of_lots(groups, missing) | sums).assign(exchange=0.0, unit=currency)
    if not closing.reporting or not len(bridge):
        return each
    then, now = (rates.total(currency, groups.sum(bridge.opening)) for rates in (opening, closing))
    whole = pd.DataFrame(of_lots(Groups.whole(every), missing))
    whole = whole.assign(**{name: closing.total(currency, own) for name, own in sums.items()})
    whole = whole.assign(opening=then, exchange=now - then, unit=closing.reporting)
    return _with_whole(each, whole, closing.lacking(currency), opening.lacking(currency))


def _with_whole(each: pd.DataFrame, whole: pd.DataFrame, *lacking: Text) -> pd.DataFrame:
    """Add the row of all currencies, whose message starts with any rates that it lacks."""
    message = np.array([joined([*lacking, *whole["message"]])], dtype=object)
    return pd.DataFrame(
        [*each.to_dict("records"), *whole.assign(message=message).to_dict("records")], columns=each.columns
    )
