"""The evidence for holdings that are not plain: their own trades, on their own terms; and real curves."""

import numpy as np
import pandas as pd

from xlcurves.bonds.kinds.indexed import indexed_currency
from xlcurves.bonds.options import Ends
from xlcurves.curves.given import GivenCurve
from xlcurves.errors import NotFoundError
from xlcurves.inputs.readers.holdings import Holdings
from xlcurves.inputs.values.conventions import unfixed_kind
from xlcurves.jobs.valuation.matching import Matcher
from xlcurves.jobs.valuation.sources import Sources
from xlcurves.messages import Text
from xlcurves.messages.kinds import KindRemarks
from xlcurves.names.keys import same_name
from xlcurves.valuation.matches import Match

_UNKNOWN_MARKET = "-"  # of trades whose yields mean nothing


def market_keys(table: pd.DataFrame, apart: "pd.Series[bool]") -> "pd.Series[str]":
    """Floating and indexed bonds are compared only with those of their own index."""
    names = table["currency"].astype(object).copy()
    names[apart] = list(map(indexed_currency, table["currency"][apart], table["index"][apart]))
    return names


def with_own_prices(table: pd.DataFrame, sources: Sources) -> pd.DataFrame | None:
    """The trades, with those of floaters; and any other that is the price of a holding which is not plain."""
    trades, others = sources.trades, sources.own_prices
    if trades is None or others is None or others.empty:
        return trades
    floats = others["discount_margin"].notna()
    wanted = floats | others["key"].isin(table["key"][~table["is_plain"] | table["own_price_serves"]])
    others = others.assign(
        currency_key=market_keys(others, floats)
        .map(lambda name: same_name("currency", name))
        .where(floats, _UNKNOWN_MARKET),
        continuous_yield=others["discount_margin"],
    )
    both = pd.concat([trades, others[wanted]])
    return both.sort_values(["trade_date", "key", "continuous_yield", "clean_price"], ignore_index=True)


def on_own_terms(table: pd.DataFrame, book: Holdings, date: np.datetime64) -> pd.DataFrame:
    """With the last yields of holdings that are not plain, since the trades may have lacked some of their terms."""
    priced = table["last_price"].notna() | (table["last_dirty"].notna() & ~table["real"])
    rows = (~table["is_plain"] & (table["problem"] == "") & priced).to_numpy()
    unknown = table["own_price_serves"]
    table = table.assign(last_price=table["last_price"].mask(unknown & table["last_price"].isna(), table["last_dirty"]))
    if not rows.any():
        return table
    days = np.where(rows, table["last_trade"].to_numpy().astype("datetime64[D]"), date)
    then = book.since(days).settle(days)
    accrued = np.where(table["floating"] & (table["last_trade_age"] == 0), book.positions.accrued, then.accrued)
    clean = table["last_price"].mask(rows & table["last_price"].isna(), table["last_dirty"] - accrued)
    rate = Ends.at_price(then.flows, then.exercises, np.where(rows, clean + accrued, np.nan)).figure
    return table.assign(last_price=clean, last_yield=np.where(np.isnan(rate), table["last_yield"], rate))


class RealMatcher:
    """Real curves and nominal ones never mix."""

    def __init__(self, matcher: Matcher, sources: Sources, table: pd.DataFrame) -> None:
        self._matcher = matcher
        trades = sources.trades
        self._real = (
            set() if trades is None else set(trades["curve_currency"][trades["curve_currency"] != trades["currency"]])
        )
        # A curve that names no currency can't be both.
        self._may_be_real = not sources.fitted_here and table["real"].all() and table["curve_currency"].nunique() == 1

    def match(self, names: dict[str, str], index: str, is_real: bool) -> tuple[Match, Text]:
        """With a remark. Raises NotFoundError if there is no curve of the holding's own kind."""
        if not is_real:
            found = self._matcher.match(names)
            if self._is_real(found.curve) and same_name("currency", _currency(found.curve)) != same_name(
                "currency", names["currency"]
            ):
                raise NotFoundError(KindRemarks.NO_NOMINAL_CURVE())
            return found, ""
        try:
            found = self._matcher.match(names)
        except NotFoundError as error:
            try:  # a unit of account may be named as a currency
                found = self._matcher.match({**names, "currency": index or names["currency"]})
            except NotFoundError:
                raise error from None
        if _currency(found.curve):
            return found, ""
        if not self._may_be_real:
            raise NotFoundError(KindRemarks.NO_REAL_CURVE(currency=names["currency"]))
        return found, KindRemarks.CURVE_TAKEN_AS_REAL()

    def _is_real(self, curve: GivenCurve | None) -> bool:
        name = _currency(curve)
        return name in self._real or ("-" in name and unfixed_kind(name) == "indexed")


def _currency(curve: GivenCurve | None) -> str:
    return curve.labels.get("currency", "") if curve else ""
