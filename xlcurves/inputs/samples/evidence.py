"""The priced trades, as evidence for a valuation."""

from dataclasses import replace

import numpy as np
import pandas as pd

from xlcurves.arrays import DAYS_A_YEAR, Bools, mapped
from xlcurves.inputs.readers.traded_kinds import OWN_PRICE_ONLY
from xlcurves.inputs.samples.filters import FilterSettings, names_any, of_kind, papers_of
from xlcurves.inputs.samples.rated import RatedTrades, has_yield
from xlcurves.inputs.values.notes import Note
from xlcurves.market.names import Names
from xlcurves.market.trades import NO_PEERS, Trades
from xlcurves.messages import Text
from xlcurves.messages.kinds import Kinds
from xlcurves.messages.ratings import RatingFits
from xlcurves.messages.valuation import Valuations
from xlcurves.names.keys import id_key
from xlcurves.remarks import no_remarks

_TOO_SMALL = 0.01  # of the usual volume, of its bond or of its market
_LONGEST_SETTLEMENT = 0.1  # years
_STALE_AFTER = 3  # dates
_OF_QUOTES: dict[str, str | float] = {"source": "", "bid_ask": np.nan, "level": np.nan}


def outright(table: pd.DataFrame, date: np.datetime64, filters: FilterSettings) -> Bools:
    """Say which priced rows are outright trades up to a date, and have a yield or are their own bond's price."""
    is_repo = np.any([names_any(table[name], filters.exclude_markets) for name in ("market", "instrument")], axis=0)
    is_own_price = (table["clean_price"] > 0) | (table["dirty_price"] > 0)
    is_own_price &= (table["excluded"] == "") | of_kind(table["excluded"], *OWN_PRICE_ONLY)
    is_sound = (has_yield(table) | is_own_price) & (table["slip"] == "")
    return np.asarray(is_sound & ~is_repo & (table["trade_date"] <= date))


def trades_until(rated: RatedTrades, date: np.datetime64, filters: FilterSettings) -> Trades:
    """Keep the outright trades up to a date. A table of quotes has the columns source, bid_ask and level too."""
    table = rated.trades.reset_index(drop=True)
    table = table[outright(table, date, filters)]
    table = table.assign(
        **{name: blank for name, blank in _OF_QUOTES.items() if name not in table},
        key=mapped(id_key, table["isin"].to_numpy()),
        has_yield=has_yield(table),
        rate=lambda rows: rows["continuous_yield"].where(rows["has_yield"], rows["discount_margin"]),
    ).sort_values(["trade_date", "key", "source", "rate", "clean_price", "volume"])
    names, days = names_of(table, filters), table["trade_date"].to_numpy().astype("datetime64[D]")
    age = (date - days).astype(np.int64)
    # A yield to a call or a put that has since lapsed says nothing of the bond as it is now.
    to_maturity = (table["maturity"] - table["trade_date"]).dt.days / DAYS_A_YEAR
    elapsed = age / DAYS_A_YEAR
    is_lapsed = (table["tenor"] < np.minimum(elapsed, to_maturity - _LONGEST_SETTLEMENT)) & (to_maturity > elapsed)
    table = table.assign(tenor=table["tenor"].mask(is_lapsed, to_maturity))
    peers = np.where(table["rate"].isna() | is_lapsed, NO_PEERS, names.peers)
    usual_volume = table["volume"].groupby(table["key"]).transform("median")
    of_market = table["volume"].groupby([names.currency_key, names.paper]).transform("median")
    figures = (
        "coupon",
        "tenor",
        "clean_price",
        "dirty_price",
        "accrued",
        "volume",
        "effective_yield",
        "rate",
        *_OF_QUOTES,
    )
    return Trades(
        **{name: table[name].to_numpy() for name in ("row", "has_yield", *figures)},
        names=names,
        peers=peers,
        date=days,
        settlement=table["settlement_date"].to_numpy().astype("datetime64[D]"),
        maturity=table["maturity"].to_numpy().astype("datetime64[D]"),
        age=age,
        flat_price=table["given_price"].fillna(table["clean_price"]).to_numpy(),
        weight=table["volume"].fillna(usual_volume).fillna(1).clip(lower=1e-9).to_numpy(),
        is_small=np.asarray(table["volume"] < _TOO_SMALL * np.fmax(usual_volume, of_market)),
        is_stale=_stale(table),
        shapes_margins=np.asarray(table[["rate", "tenor"]].notna().all(axis=1))
        & of_kind(table["excluded"], Kinds.FLOATS_ON_INDEX),
        place=table.index.to_numpy(),
        input_flows=rated.flows,
    )


def _stale(table: pd.DataFrame) -> Bools:
    """Find the quotes that their source has given unchanged on too many dates in a row."""
    if (table["source"] == "").all():
        return np.zeros(len(table), dtype=bool)
    figure, series = table["given_price"].fillna(table["given_yield"]), [table["source"], table["key"]]
    run = (figure != figure.groupby(series).shift()).groupby(series).cumsum()
    return np.asarray(table["trade_date"].groupby([*series, run]).rank(method="dense") > _STALE_AFTER)


def names_of(trades: pd.DataFrame, filters: FilterSettings) -> Names:
    """Give the names of some priced trades' bonds."""
    columns = ("isin", "issuer", "sector", "rating", "rating_text", "index", "instrument")
    words = {name: trades[name].to_numpy(object) for name in columns}
    real: Bools = (trades["currency"] != trades["money"]).to_numpy()
    names = Names(
        **words,
        key=mapped(id_key, words["isin"]),
        currency=trades["money"].to_numpy(object),
        on_index=real | trades["discount_margin"].notna().to_numpy(),
        real=real,
        paper=no_remarks(len(trades)),
    )
    return with_papers(names, filters)


def with_papers(names: Names, filters: FilterSettings) -> Names:
    words = {name: getattr(names, name) for name in ("instrument", "sector", "issuer", "rating_text")}
    return replace(names, paper=papers_of(words, filters))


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
