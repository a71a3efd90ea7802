"""The table quotes, priced on its bonds' terms and sorted by source."""

import contextlib
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from xlcurves.arrays import Objects, mapped
from xlcurves.errors import InputError, suggestion
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.loading.table import Table
from xlcurves.inputs.readers.bonds.tables import terms_among
from xlcurves.inputs.readers.cutoff import without_later_rows, without_rows
from xlcurves.inputs.readers.market import read_market
from xlcurves.inputs.readers.vendors import as_quotes, bid_ask, checked, sources_of
from xlcurves.inputs.samples.evidence import outright, trades_until
from xlcurves.inputs.samples.filters import FilterSettings
from xlcurves.inputs.samples.rated import RatedTrades, rated_trades
from xlcurves.inputs.schema.columns import Column
from xlcurves.inputs.schema.vocabulary import QUOTES, TRADED_TERMS, TRADES
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.notes import Doubt, Note, doubts_among
from xlcurves.inputs.values.raw import text_of
from xlcurves.jobs.trades.yields import priced_by
from xlcurves.market.trades import Trades
from xlcurves.messages import code_of, listed
from xlcurves.messages.trades import Trading
from xlcurves.messages.valuation import Valuations
from xlcurves.names.keys import id_key
from xlcurves.names.words import fold
from xlcurves.settings import Settings
from xlcurves.valuation.settings import LevelSettings, ValuationSettings

# No date of a holding's, such as that of its purchase, says from when its terms hold.
_HELD_TERMS = replace(
    TRADED_TERMS,
    columns=tuple(Column(each.name, "date") if each.name == "from_date" else each for each in TRADED_TERMS.columns),
)
_NAMES = ["money", "currency", "issuer", "sector", "instrument", "rating", "rating_text"]


def read_quotes(
    sheets: Mapping[str, Sheet], trades: RatedTrades | None, date: np.datetime64, settings: Settings
) -> RatedTrades | None:
    """Read and price the quotes up to a date. Their bonds' terms and names come from whatever other table has them."""
    official = text_of(settings[ValuationSettings].official_source)
    if (sheet := sheets.get("quotes")) is None or sheet.is_empty:
        if official:
            raise InputError(Valuations.OFFICIAL_WITHOUT_QUOTES(name=official))
        return None
    undated_are_of = settings[ValuationSettings].valuation_date or date.item()  # and so not of an opening date
    sheet, reading, notes = as_quotes(sheet, sheets, settings[ReadingSettings], undated_are_of)
    sources = sources_of(Table(sheet, QUOTES, reading), official)
    _check_source(official, sorted(set(sources)))
    sheet, later = without_later_rows(sheet, QUOTES, reading, date)
    notes += [Note("quotes", Valuations.LATER_QUOTES(count=later))] * bool(later)

    rated, kept = _priced(sheet, sheets, trades, reading, date, settings), Table(sheet, QUOTES, reading)
    quotes = rated.trades.assign(source=sources_of(kept, official), bid_ask=bid_ask(kept, rated.trades), volume=np.nan)
    is_used = outright(quotes, date, settings[FilterSettings])
    notes += checked(kept, quotes, is_used, date)
    own = [note._replace(table="quotes") for note in rated.notes if note.table == "trades"]
    notes += [note for note in own if code_of(note.message) != Trading.REPEATED_TRADES.code]
    doubts = [*(note._replace(table="quotes") for note in rated.doubts), *doubts_among(notes)]
    return replace(
        rated, trades=_named_as_traded(quotes, trades), notes=tuple(notes), doubts=tuple(dict.fromkeys(doubts))
    )


def traded_terms(
    sheets: Mapping[str, Sheet], trades: RatedTrades | None, settings: Settings, keys: Objects | None = None
) -> tuple[Table, ...]:
    """Give the terms that the trades have for their bonds, or for some. A repo's, or a faulty row's, don't count."""
    if trades is None:
        return ()
    reading, rows = settings[ReadingSettings], trades.trades
    table = Table(sheets["trades"], TRADES, reading)
    is_sound = outright(rows, trades.last_day, settings[FilterSettings])
    sound = rows[is_sound | ~rows["isin"].isin(rows["isin"][is_sound])]
    # Each bond's last row is enough, and many times quicker to read.
    last = sound.sort_values(["trade_date", "maturity", "coupon"]).drop_duplicates("isin", keep="last")
    last = last if keys is None else last[last["isin"].map(id_key).isin(keys)]
    places = pd.MultiIndex.from_arrays([table.by_block(block.page.name for block in table.blocks), table.rows])
    is_kept = places.isin(pd.MultiIndex.from_frame(last[["sheet", "row"]]))
    return terms_among(without_rows(sheets["trades"], table, ~is_kept), reading) if is_kept.any() else ()


def _priced(
    sheet: Sheet,
    sheets: Mapping[str, Sheet],
    trades: RatedTrades | None,
    reading: ReadingSettings,
    date: np.datetime64,
    settings: Settings,
) -> RatedTrades:
    """Price the quotes on the market's terms; and on the holdings' too, if that gives more of them a yield."""

    def on_terms(beside: tuple[Table, ...]) -> RatedTrades:
        described = sheets.get("events"), sheets.get("bonds")
        tables = {"indexes": sheets.get("indexes"), "holdings": sheets.get("holdings")}
        market = read_market(sheet, *described, reading, rated=False, kind=QUOTES, beside=beside, **tables)
        if market.trades["published_yield"].isna().all():  # nothing then shows that a vendor's price is not clean
            market = replace(market, price_header="")
        return rated_trades(priced_by(market, settings), settings, date)

    traded, found = traded_terms(sheets, trades, settings), None
    with contextlib.suppress(InputError):
        found = on_terms(traded)
    if found is not None and (found.trades["problem"] == "").all():
        return found
    more = on_terms((*traded, *terms_among(sheets.get("holdings"), settings[ReadingSettings], _HELD_TERMS)))
    return (
        more if found is None or (more.trades["problem"] == "").sum() > (found.trades["problem"] == "").sum() else found
    )


def _check_source(official: str, sources: list[str]) -> None:
    if official and fold(official) not in map(fold, sources):
        raise InputError(
            Valuations.NO_SUCH_SOURCE(name=official, known=listed(sources), hint=suggestion(official, sources))
        )


def _named_as_traded(quotes: pd.DataFrame, trades: RatedTrades | None) -> pd.DataFrame:
    """Give a bond that has traded the names of its latest trade, so that its quotes stand in the same market."""
    if trades is None:
        return quotes
    is_read = (trades.trades["problem"] == "") | trades.trades["discount_margin"].notna()
    traded = trades.trades[is_read].sort_values(["trade_date", *_NAMES])
    latest = traded[_NAMES].set_axis(mapped(id_key, traded["isin"].to_numpy()))
    names = latest[~latest.index.duplicated(keep="last")].reindex(mapped(id_key, quotes["isin"].to_numpy()))
    names = names.set_axis(quotes.index).replace("", None)
    names.loc[quotes["rating"] != "", ["rating", "rating_text"]] = None  # a quote's own may be newer
    return quotes.assign(**names.fillna(quotes[_NAMES]).astype(object))


def quotes_until(
    rated: RatedTrades, date: np.datetime64, settings: Settings
) -> tuple[Trades | None, Trades | None, list[Note]]:
    """Give the quotes up to a date, those of any official source apart, and what to know of their sources."""
    quotes = trades_until(rated, date, settings[FilterSettings])
    notes: list[Note] = []
    for source in sorted(set(quotes.source)):
        own = quotes.take(quotes.source == source)
        ages = np.unique(own.age)
        usual_gap = np.median(np.diff(ages)) if len(ages) > 1 else 0
        if ages[0] > max(settings[LevelSettings].quote_age_days, 2 * usual_gap):
            notes.append(Doubt("quotes", Valuations.SOURCE_STOPPED(source=source, date=own.date.max())))
        elif count := int(own.is_stale[own.age == ages[0]].sum()):
            notes.append(Note("quotes", Valuations.STALE_QUOTES(count=count, source=source)))
    if not (official := fold(text_of(settings[ValuationSettings].official_source))):
        return quotes, None, notes
    is_official = mapped(fold, quotes.source) == official
    return quotes.take(~is_official), quotes.take(is_official), notes
