"""The priced trades, as evidence for a valuation."""

import numpy as np
import pandas as pd

from xlcurves.arrays import Bools, mapped
from xlcurves.inputs.readers.traded_kinds import OWN_PRICE_ONLY
from xlcurves.inputs.samples.filters import FilterSettings, floaters_to_fit, names_any, of_kind
from xlcurves.inputs.samples.rated import RatedTrades
from xlcurves.inputs.values.notes import Note
from xlcurves.market.names import Names
from xlcurves.market.trades import Trades
from xlcurves.messages import Text
from xlcurves.messages.ratings import RatingFits
from xlcurves.messages.valuation import Valuations
from xlcurves.names.keys import id_key

_NO_PEERS = "-"  # of trades whose yields mean nothing


def trades_until(rated: RatedTrades, date: np.datetime64, filters: FilterSettings) -> Trades:
    """Keep the outright trades up to a date that have a yield, or at least are their own bond's price."""
    table = rated.trades.reset_index(drop=True)
    is_repo = names_any(table["market"], filters.exclude_markets) | names_any(
        table["instrument"], filters.exclude_markets
    )
    has_yield = (table["problem"] == "") & (table["excluded"] == "")
    is_own_price = (table["clean_price"] > 0) | (table["dirty_price"] > 0)
    is_own_price &= (table["excluded"] == "") | of_kind(table["excluded"], *OWN_PRICE_ONLY)
    table = table.assign(
        key=mapped(id_key, table["isin"].to_numpy()),
        has_yield=has_yield,
        rate=table["continuous_yield"].where(has_yield, table["discount_margin"]),
    )
    table = table[(has_yield | is_own_price) & (table["slip"] == "") & ~is_repo & (table["trade_date"] <= date)]
    table = table.sort_values(["trade_date", "key", "rate", "clean_price"])
    names, days = names_of(table), table["trade_date"].to_numpy().astype("datetime64[D]")
    figures = ("tenor", "clean_price", "dirty_price", "accrued", "volume", "effective_yield", "rate")
    return Trades(
        **{name: table[name].to_numpy() for name in ("row", "has_yield", *figures)},
        names=names,
        peers=np.where(table["rate"].isna(), _NO_PEERS, names.peers),
        date=days,
        age=(date - days).astype(np.int64),
        shapes_margins=table.index.isin(floaters_to_fit(table, filters).index),
        place=table.index.to_numpy(),
        input_flows=rated.flows,
    )


def names_of(trades: pd.DataFrame) -> Names:
    """Give the names of some priced trades' bonds."""
    columns = ("isin", "issuer", "sector", "rating", "rating_text", "index", "money", "currency")
    isin, issuer, sector, rating, rating_text, index, money, currency = (
        trades[name].to_numpy(object) for name in columns
    )
    real: Bools = currency != money
    on_index = real | trades["discount_margin"].notna().to_numpy()
    return Names(isin, mapped(id_key, isin), money, issuer, sector, rating, rating_text, index, on_index, real)


def recent_slips(rated: RatedTrades, date: np.datetime64, days: int) -> dict[str, Text]:
    """Find each bond's latest recent trade that was left out as a slip of the decimal point."""
    trades = rated.trades
    slips = trades[(date - trades["trade_date"]).dt.days.between(0, days) & (trades["slip"] != "")]
    return {
        id_key(str(slip.isin)): RatingFits.SLIP_LEFT_OUT(
            sheet=slip.sheet, row=slip.row, isin=slip.isin, cause=slip.slip
        )
        for slip in slips.sort_values(["trade_date", "row"]).itertuples()
    }


def notes_on_use(rated: RatedTrades, evidence: Trades) -> list[Note]:
    """Say how many trades could not be priced, and how many count as evidence."""
    trades, notes = rated.trades, []
    if len(unpriced := trades["problem"][(trades["problem"] != "") & trades["discount_margin"].isna()]):
        notes.append(Valuations.UNPRICED_EVIDENCE(count=len(unpriced), first=unpriced.iloc[0]))
    notes.append(Valuations.EVIDENCE_COUNT(used=int((~np.isnan(evidence.rate)).sum()), count=len(trades)))
    return [Note("trades", note) for note in notes]
