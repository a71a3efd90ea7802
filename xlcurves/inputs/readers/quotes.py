"""What each trade was done at: a clean price, a dirty price or a yield."""

import math
import re
from dataclasses import dataclass

import numpy as np

from xlcurves.arrays import Floats, only_where
from xlcurves.inputs.loading.fields import Faults, Field, first_faults, only
from xlcurves.inputs.loading.table import Table
from xlcurves.inputs.schema.vocabulary import OWN_FIGURES, PRICES
from xlcurves.inputs.values.numbers import NumberReadings, winning_mark
from xlcurves.messages.trades import Trading
from xlcurves.names.words import fold

_SAYS_CLEAN = re.compile(r"clean|limp|flat|ex.?cupon")
SIMPLE = 0.0  # times a year
_COMPOUNDING = {"nominal": math.nan, "discount": math.nan, "effective": 1.0, "continuous": math.inf, "simple": SIMPLE}


@dataclass(frozen=True)
class Quotes:
    """Prices and accrued are per 100, and yields are decimals. What wasn't given is NaN."""

    clean_price: Floats
    dirty_price: Floats
    accrued: Floats
    given_yield: Floats  # only where there is no price
    published_yield: Floats
    yield_compounding: float  # of the given yields; NaN is each bond's own frequency
    faults: Faults


def read_quotes(table: Table) -> Quotes:
    named = table.settings.named_headers
    by_yield = "yield" in table.columns and "yield" in named and not named.keys() & set(PRICES)
    if by_yield and table.columns & set(PRICES):
        table.note(Trading.PRICES_PASSED_OVER())
    blank = Field(np.full(len(table), np.nan))
    clean, dirty = (blank, blank) if by_yield else _prices(table)
    if table.settings.price_type == "dirty" and not dirty.filled.any():
        clean, dirty = dirty, clean
    accrued = blank if by_yield else _accrued(table)
    unpriced = ~clean.filled & ~dirty.filled
    yields = _yields(table) if unpriced.any() else table.if_readable("yield")
    # Among prices, a row with none and a yield of zero is a row with no trade.
    unquoted = unpriced & (~yields.filled | ((yields.values == 0) & ~unpriced.all()))
    given_yield = np.where(unpriced & ~unquoted, yields.values, np.nan)

    figures = (*(() if by_yield else PRICES), "yield", "bid", "bid_yield")
    quoted_in = next(name for name in figures if name in table.columns)
    faults = first_faults(
        clean.faults,
        dirty.faults,
        only(yields.faults, unpriced),
        table.faults(quoted_in, unquoted, Trading.NO_QUOTE()),
        only(accrued.faults, ~dirty.known),
    )
    published = table.if_readable("published_yield").otherwise(Field(np.where(unpriced, np.nan, yields.values)))
    chosen = chosen_compounding(table)
    compounding = _COMPOUNDING[chosen] if isinstance(chosen, str) else chosen
    return Quotes(clean.values, dirty.values, accrued.values, given_yield, published.values, compounding, faults)


def says_clean(header: str) -> bool:
    return _SAYS_CLEAN.search(fold(header)) is not None


def open_price_header(table: Table) -> str:
    """The header of the clean prices, unless it, a setting or a column of dirty ones says that they are clean."""
    header, settings = table.header("clean_price"), table.settings
    is_said = says_clean(header) or settings.price_type != "auto" or "clean_price" in settings.named_headers
    return header if table.columns & set(PRICES) == {"clean_price"} and not is_said else ""


def quotes_discount(table: Table) -> bool:
    """Whether the yields may be bills' rates of discount."""
    chosen = table.settings.yield_compounding
    is_called_so = re.search(r"discount|descuento|desconto", fold(table.header("yield"))) is not None
    return chosen == "discount" or (chosen == "auto" and is_called_so and table.settings.detect_conventions)


def own_figures(table: Table) -> dict[str, Floats]:
    """The table's own durations, and its amounts for each unit of face. No result rests on them."""
    found = {name: np.full(len(table), np.nan) for name in ("duration", "face", "settlement_amount", "amount")}
    for at, block in enumerate(table.blocks):
        for name, places in OWN_FIGURES.match(block.header.cells, {}).items():
            if name == "duration" or (name in found and open_price_header(table)):
                readings = NumberReadings.of(block.page.cells(places[0], block.rows))
                found[name][table.block == at] = readings.values(winning_mark([readings.votes]) or "point")
    face = np.where(found["face"] != 0, found["face"], np.nan)
    with np.errstate(all="ignore"):
        return {
            "own_duration": found["duration"],
            "paid": np.abs(found["settlement_amount"] / face),
            "turnover": np.abs(found["amount"] / face),
        }


def _prices(table: Table) -> tuple[Field, Field]:
    """The clean and the dirty prices. Beside a price of the other kind, a zero is a blank."""
    if "bid" in table.columns and not table.columns & {*PRICES, "yield"}:
        return _mid_prices(table), table["dirty_price"]
    clean = table["clean_price"]
    dirty = table.if_readable("dirty_price") if clean.filled.all() else table["dirty_price"]
    clean, dirty = (
        Field(np.where((prices.values == 0) & (others.values > 0), np.nan, prices.values), prices.faults)
        for prices, others in ((clean, dirty), (dirty, clean))
    )
    return _positive(table, "clean_price", clean), _positive(table, "dirty_price", dirty)


def _yields(table: Table) -> Field:
    """The yields; or in a table of quotes that has only their two sides, the middle."""
    if "yield" in table.columns or "bid_yield" not in table.columns:
        return table["yield"]
    bid, ask = table["bid_yield"], table["ask_yield" if "ask_yield" in table.columns else "bid_yield"]
    return Field(bid.values / 2 + ask.values / 2, first_faults(bid.faults, ask.faults))


def _mid_prices(table: Table) -> Field:
    bid = _positive(table, "bid", table["bid"])
    if "ask" not in table.columns:
        table.note(Trading.BID_IS_PRICE(header=table.header("bid")))
        return bid
    ask = _positive(table, "ask", table["ask"])
    table.note(Trading.MID_IS_PRICE(header=table.header("bid"), other_header=table.header("ask")))
    one_sided = table.faults("ask", bid.filled & ~ask.filled, Trading.ONE_SIDED_QUOTE())
    middle = only_where((bid.values > 0) & (ask.values > 0), bid.values / 2 + ask.values / 2)
    return Field(middle, first_faults(bid.faults, ask.faults, one_sided))


def _positive(table: Table, name: str, prices: Field) -> Field:
    too_low = table.faults(name, prices.values <= 0, Trading.PRICE_NOT_ABOVE_ZERO())
    return Field(prices.values, prices.faults | too_low)


def _accrued(table: Table) -> Field:
    """Accrued interest is too small to show its own unit, and takes that of the prices."""
    accrued, units = table["accrued"], table.numbers.price_units
    if "accrued" not in table.columns or not units:
        return accrued
    per = np.where(table.numbers.readings("accrued").percent, 1, next(iter(units.values())))
    return Field(table.numbers.per_hundred(accrued.values, per), accrued.faults)


def chosen_compounding(table: Table) -> str | float:
    """The setting, or else what the header of the yields says."""
    if (chosen := table.settings.yield_compounding) != "auto":
        return chosen
    return "effective" if re.search(r"effective|efectiv|efetiv|\btea\b", fold(table.header("yield"))) else "nominal"
