"""The table quotes: a vendor's prices, dealers' bids and asks, or a price vector of our own."""

import contextlib
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from xlcurves.arrays import mapped
from xlcurves.errors import InputError, suggestion
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.loading.sources import as_sheet
from xlcurves.inputs.loading.table import Table
from xlcurves.inputs.readers.bonds.tables import for_other_tables, terms_among
from xlcurves.inputs.readers.cutoff import without_later_rows, without_rows
from xlcurves.inputs.readers.market import read_market
from xlcurves.inputs.readers.outputs import read_output
from xlcurves.inputs.samples.evidence import outright, trades_until
from xlcurves.inputs.samples.filters import FilterSettings
from xlcurves.inputs.samples.rated import RatedTrades, rated_trades
from xlcurves.inputs.schema.columns import Column, TableKind
from xlcurves.inputs.schema.layout import columns_on
from xlcurves.inputs.schema.vocabulary import QUOTES, TRADED_TERMS, TRADES
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.notes import Doubt, Note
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

OUR_SOURCE, UNNAMED_SOURCE = "xlcurves", "quotes"
_MARKS_OF_A_VECTOR = ("estimate_price", "change_bp")
_VECTOR = TableKind("quotes", tuple(Column(name, "number") for name in _MARKS_OF_A_VECTOR), (_MARKS_OF_A_VECTOR,))
# No date of a holding's, such as that of its purchase, says from when its terms hold.
_HELD_TERMS = replace(
    TRADED_TERMS,
    columns=tuple(Column(each.name, "date") if each.name == "from_date" else each for each in TRADED_TERMS.columns),
)
_NAMES = ["money", "currency", "issuer", "sector", "instrument", "rating", "rating_text"]


def is_our_vector(sheet: Sheet) -> bool:
    return not sheet.is_empty and len(columns_on(sheet.pages[0], _VECTOR)) == len(_MARKS_OF_A_VECTOR)


def read_quotes(
    sheets: Mapping[str, Sheet], trades: RatedTrades | None, date: np.datetime64, settings: Settings
) -> RatedTrades | None:
    """Read and price the quotes up to a date. Their bonds' terms and names come from whatever other table has them."""
    official = text_of(settings[ValuationSettings].official_source)
    if (sheet := sheets.get("quotes")) is None or sheet.is_empty:
        if official:
            raise InputError(Valuations.OFFICIAL_WITHOUT_QUOTES(name=official))
        return None
    reading = for_other_tables(settings[ReadingSettings], sheet, sheets.get("events"), sheets.get("bonds"))
    reading, notes = replace(reading.for_another_file(), trade_date=None), []
    if is_our_vector(sheet):
        sheet, notes = _as_quotes(sheet), [Note("quotes", Valuations.VECTOR_AS_QUOTES(source=OUR_SOURCE))]
        reading = replace(
            reading,
            price_per=100,
            price_basis="outstanding",
            yield_unit="decimal",
            yield_compounding="effective",
            settlement_days=0,
            given=reading.given | {"price_per", "yield_compounding", "settlement_days"},
        )
    table = Table(sheet, QUOTES, reading)
    unnamed = official if official and not table["source"].filled.any() else UNNAMED_SOURCE
    _check_source(official, [label for label in table["source"].labels if label] or [unnamed])
    if not table.columns & {"trade_date", "settlement_date"}:
        reading = replace(reading, trade_date=date.item())
        notes.append(Doubt("quotes", Valuations.UNDATED_QUOTES()))
    sheet, later = without_later_rows(sheet, QUOTES, reading, date)
    notes += [Note("quotes", Valuations.LATER_QUOTES(count=later))] * bool(later)

    rated = _priced(sheet, sheets, trades, reading, date, settings)
    quotes = rated.trades.assign(
        source=rated.trades["source"].replace("", unnamed),
        bid_ask=_bid_ask(Table(sheet, QUOTES, reading)),
        volume=np.nan,
    )
    if len(
        unused := quotes[
            ~outright(quotes, date, settings[FilterSettings]) & (quotes["slip"] == "") & ~(quotes["trade_date"] > date)
        ]
    ):
        first = unused["problem"].iloc[0] or unused["excluded"].iloc[0]
        kind = Doubt if len(unused) == len(quotes) else Note
        notes.append(kind("quotes", Valuations.UNPRICED_QUOTES(count=len(unused), first=first)))
    own = [note._replace(table="quotes") for note in rated.notes if note.table == "trades"]
    notes += [note for note in own if code_of(note.message) != Trading.REPEATED_TRADES.code]
    doubts = [
        *(note._replace(table="quotes") for note in rated.doubts),
        *(note for note in notes if isinstance(note, Doubt)),
    ]
    return replace(
        rated, trades=_named_as_traded(quotes, trades), notes=tuple(notes), doubts=tuple(dict.fromkeys(doubts))
    )


def traded_terms(sheets: Mapping[str, Sheet], trades: RatedTrades | None, settings: Settings) -> tuple[Table, ...]:
    """Give the terms that the trades have for their bonds. A repo's dates, or a faulty row's, are not the bond's."""
    if trades is None:
        return ()
    reading, rows = settings[ReadingSettings], trades.trades
    table = Table(sheets["trades"], TRADES, reading)
    is_sound = outright(rows, trades.last_day, settings[FilterSettings])
    sound = rows[is_sound | ~rows["isin"].isin(rows["isin"][is_sound])]
    # Each bond's last row is enough, and many times quicker to read.
    last = sound.sort_values(["trade_date", "maturity", "coupon"]).drop_duplicates("isin", keep="last")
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


def _as_quotes(sheet: Sheet) -> Sheet:
    """Keep the columns of our own vector that make a quote. Its `source` says how we found the price, not who did."""
    numbers = ["clean_price", "effective_yield", "level"]
    table = read_output(sheet, Valuations.SOURCE_OF_VECTOR(), ["isin", "date"], ["isin", "currency"], numbers, ["date"])
    table = table.dropna(subset=numbers[:2], how="all").assign(source=OUR_SOURCE)
    return as_sheet(
        table.assign(effective_yield=table["effective_yield"].where(table["clean_price"].isna())), sheet.name
    )


def _check_source(official: str, sources: list[str]) -> None:
    if official and fold(official) not in map(fold, sources):
        raise InputError(
            Valuations.NO_SUCH_SOURCE(name=official, known=listed(sources), hint=suggestion(official, sources))
        )


def _bid_ask(table: Table) -> np.ndarray:
    bid, ask = (table.if_readable(name).values for name in ("bid", "ask"))
    return np.asarray(np.abs(ask - bid) / (ask + bid) * 2)


def _named_as_traded(quotes: pd.DataFrame, trades: RatedTrades | None) -> pd.DataFrame:
    """Give a bond that has traded the names of its latest trade, so that its quotes stand in the same market."""
    if trades is None:
        return quotes
    traded = trades.trades[trades.trades["problem"] == ""].sort_values(["trade_date", *_NAMES])
    latest = traded[_NAMES].set_axis(mapped(id_key, traded["isin"].to_numpy()))
    names = latest[~latest.index.duplicated(keep="last")].reindex(mapped(id_key, quotes["isin"].to_numpy()))
    return quotes.assign(**names.set_axis(quotes.index).replace("", None).fillna(quotes[_NAMES]).astype(object))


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
