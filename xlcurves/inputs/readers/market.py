"""Trades, events and bonds, read together: a row for each trade, and a schedule for each bond."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from xlcurves.arrays import Dates, Ints
from xlcurves.bonds.bonds import Kind
from xlcurves.bonds.conventions.lookup import ex_dividend_dates
from xlcurves.bonds.kinds.floating import Floating
from xlcurves.bonds.schedules import Schedules, day_keys
from xlcurves.inputs.loading.fields import Faults, Field, first_faults, only
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.loading.table import Table
from xlcurves.inputs.readers.bonds.facts import BondFacts, grades_of
from xlcurves.inputs.readers.bonds.tables import Inputs
from xlcurves.inputs.readers.bonds.terms import holidays_of, schedules_of
from xlcurves.inputs.readers.indexes import read_indexes
from xlcurves.inputs.readers.quoted_rates import (
    as_markets_write,
    bare_rates,
    by_convention,
    by_yield_without_coupon,
    note_given_yields,
    simple_years,
    stated_frequencies,
    with_bills_priced,
)
from xlcurves.inputs.readers.quotes import Quotes, open_price_header, own_figures, read_quotes
from xlcurves.inputs.readers.trade_dates import settlement_dates, trade_dates
from xlcurves.inputs.readers.traded_kinds import in_real_terms, index_columns, kept_from_curves, traded_margins
from xlcurves.inputs.schema.columns import TableKind
from xlcurves.inputs.schema.vocabulary import TRADES
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.notes import Note
from xlcurves.inputs.values.raw import alike_rows, text_of
from xlcurves.messages.bonds import Payments
from xlcurves.messages.trades import Trading
from xlcurves.names.words import fold
from xlcurves.remarks import as_remarks

_WORDS = ("currency", "issuer", "sector", "market", "instrument")
_REPOS = re.compile(r"\b(?:repos?|reportos?|repurchases?|recompras?|compromissadas?)\b")
UNDONE = re.compile(r"cancell?ed|cancel$|void|revers|reject|anulad|rechazad|rejeitad|estornad")
_LONGEST_EX_PERIOD = np.timedelta64(45, "D")


@dataclass(frozen=True)
class TradeBook:
    """`trades` has a row for each input trade, in order. Blank text is "".

    row, sheet        where the trade is in the input
    isin, bond        its id, and its place in `schedules` (-1 for none)
    entry             its place in `kinds`
    trade_date, settlement_date, issue_date, maturity
    ex_until          the next coupon goes to the seller if it falls on or before this date
    clean_price, dirty_price, accrued      as given, per 100
    given_yield       only where there is no price; published_yield is never fitted
    convention        its place among the conventions, or 0; by_convention says that a given yield follows it
    day_count         as stated, or NaN; simple_years are those of a simple yield in 365 days
    bare_rate         continuous, where a yield with no coupon follows a market's rule
    own_duration, paid, turnover      the table's own duration, and its amounts over its face
    volume, coupon, frequency (NaN if not stated, 0 for none)
    currency, issuer, sector, market, instrument, rating_text, rating (the letter grade)
    wording           a number that trades share when all those words are the same
    money, index      a real bond's currency is such as BRL-IPCA; these are its two parts, and a floater's
    discount_margin   a floater's, with its index held at the level of the day
    problem           why it can't be priced
    excluded          why it can't shape a curve, priced or not
    """

    trades: pd.DataFrame
    schedules: Schedules
    notes: tuple[Note, ...]
    columns: frozenset[str]  # those that the input really had
    price_basis: str = "outstanding"
    yield_compounding: float = np.nan  # of given yields; NaN is each bond's own frequency
    reading: ReadingSettings = ReadingSettings()  # noqa: RUF009 (it is frozen)
    holidays: tuple[str, ...] = ()
    price_header: str = ""  # of the clean prices, if nothing in the table says that they are clean
    kinds: tuple[Kind, ...] = ()

    def dates(self, column: str) -> Dates:
        return self.trades[column].to_numpy().astype("datetime64[D]")

    def with_dirty_prices(self) -> "TradeBook":
        """The same, with the prices that were read as clean taken as dirty."""
        dirty = self.trades["dirty_price"].fillna(self.trades["clean_price"])
        return replace(self, trades=self.trades.assign(clean_price=np.nan, dirty_price=dirty), price_header="")


def read_market(
    trades: Sheet,
    events: Sheet | None,
    bonds: Sheet | None,
    settings: ReadingSettings,
    *,
    rated: bool,
    kind: TableKind = TRADES,
    indexes: Sheet | None = None,
    holdings: Sheet | None = None,
    beside: tuple[Table, ...] = (),
) -> TradeBook:
    """`rated` requires ratings. Any columns that `kind` adds to those of the trades are added to the result.

    Tables `beside` fill any blanks in the terms.
    """
    inputs = Inputs.read(trades, kind, events, bonds, settings).with_conventions_from(holdings).with_more(beside)
    table = inputs.table
    ids, traded, holidays = table["isin"], trade_dates(table), holidays_of(table)
    facts = inputs.facts(traded.values, rated=rated)
    settlement = settlement_dates(table, traded, facts.convention, holidays)
    quotes = as_markets_write(facts, read_quotes(table))
    quotes = in_real_terms(facts, with_bills_priced(facts, quotes, settlement.values))
    given_accrued = np.where(np.isnan(quotes.accrued), quotes.dirty_price - quotes.clean_price, quotes.accrued)
    scheduled = schedules_of(facts, inputs.events, settlement.values, given_accrued)
    quotes = by_yield_without_coupon(table, quotes, scheduled.bare)
    note_given_yields(facts, quotes, scheduled.bare)
    issue_date, frequency = facts["issue_date"], facts["frequency"]
    volume = _volumes(table)
    usual = {column.name for column in TRADES.columns}
    extras = {column.name: facts[column.name] for column in kind.columns if column.name not in usual}

    fixings, index_notes = read_indexes(indexes, settings)
    kinds = scheduled.kinds
    margins, unprojected = traded_margins(scheduled.bonds(fixings), kinds.floating, quotes, settlement.values)
    without_coupon = kinds.floating & (scheduled.bond >= 0) & ~facts.read("coupon", needed=False).known

    problems = first_faults(
        inputs.unidentified,
        traded.faults,
        settlement.faults,
        quotes.faults,
        only(scheduled.faults, ~scheduled.bare | np.isnan(quotes.given_yield)),
        facts["ex_days"].faults,
        {
            at: Payments.OF_BOND_IN_ROW(
                place=table.place(at), bond=ids.labels[ids.values[at]], cause=Payments.NO_COUPON()
            )
            for at in np.flatnonzero(without_coupon).tolist()
        },
    )
    _warn_of_unknown_words(facts, problems)
    unreadable = first_faults(
        *(facts[name].faults for name in (*_WORDS, "coupon_type", *(["rating"] if rated else []))),
        volume.faults,
        *(field.faults for field in extras.values()),
    )
    unreadable = {at: fault for at, fault in unreadable.items() if at not in problems}
    excluded = first_faults(
        _repos(table), _cancelled(table), kept_from_curves(facts, scheduled, quotes, unprojected), unreadable
    )
    optional = {name: facts.read(name, needed=False) for name in ("maturity", "coupon")}
    _note_ignored(table, {"issue_date": issue_date, "frequency": frequency, **optional}, problems | excluded)

    columns = {
        "row": table.rows,
        "sheet": table.by_block(block.page.name for block in table.blocks),
        "isin": ids.text,
        "entry": np.arange(len(table)),
        "bond": np.where(without_coupon, -1, scheduled.bond),
        "trade_date": traded.values,
        "settlement_date": settlement.values,
        "issue_date": issue_date.values,
        "maturity": np.where(np.isnat(kinds.end), optional["maturity"].values, kinds.end),
        "ex_until": _ex_until(facts, settlement.values, given_accrued < -1e-4, holidays),
        "clean_price": quotes.clean_price,
        "dirty_price": quotes.dirty_price,
        "accrued": quotes.accrued,
        "given_yield": quotes.given_yield,
        "published_yield": quotes.published_yield,
        "convention": facts.convention,
        "by_convention": by_convention(quotes, facts.convention),
        "day_count": facts["day_count"].values if facts.convention.any() else np.full(len(table), np.nan),
        "simple_years": simple_years(facts, quotes),
        "bare_rate": bare_rates(facts, quotes, scheduled, settlement.values),
        **own_figures(table),
        "volume": volume.values,
        "coupon": optional["coupon"].values,
        "frequency": stated_frequencies(facts, scheduled.bare),
        **{name: facts[name].text for name in _WORDS if name != "currency"},
        **index_columns(facts, kinds),
        "discount_margin": margins,
        "rating_text": facts["rating"].text,
        "rating": grades_of(facts),
        "wording": _combinations([facts[name] for name in (*_WORDS, "rating")]),
        **{name: field.text if field.labels else field.values for name, field in extras.items()},
        "problem": as_remarks(problems, len(table)),
        "excluded": as_remarks(excluded, len(table)),
    }
    _note_repeats(table, traded, quotes)
    return TradeBook(
        pd.DataFrame({name: _series(values) for name, values in columns.items()}, copy=False),
        scheduled.schedules,
        (*inputs.notes, *index_notes),
        facts.stated,
        settings.price_basis,
        quotes.yield_compounding,
        settings,
        holidays,
        open_price_header(table),
        # A floater's yield is that of its running coupon, which its schedule already holds.
        tuple(kind for kind in kinds.every if not isinstance(kind, Floating)),
    )


def _combinations(texts: list[Field]) -> Ints:
    codes = texts[0].values
    for field in texts[1:]:
        codes = alike_rows(codes * len(field.labels) + field.values)[0]
    return codes


def _series(values: np.ndarray) -> pd.Series:
    """Text stays as objects: pandas would otherwise check every cell again."""
    values = values.astype("datetime64[s]") if values.dtype.kind == "M" else values
    return pd.Series(values, dtype=values.dtype, copy=False)


def _ex_until(facts: BondFacts, settlement: Dates, negative_accrued: np.ndarray, holidays: tuple[str, ...]) -> Dates:
    days = np.nan_to_num(facts["ex_days"].values, nan=facts.table.settings.ex_days).astype(np.int64)
    if negative_accrued.any():
        facts.table.note(Trading.WENT_EX_DIVIDEND(count=int(negative_accrued.sum())))
    by_days = ex_dividend_dates(settlement, days, facts.convention, holidays)
    return np.where(negative_accrued, settlement + _LONGEST_EX_PERIOD, by_days)


def _repos(table: Table) -> Faults:
    """The rows of a table of repos, which a report stacks under its trades."""
    titles = [
        next((title for title in map(text_of, (*block.titles[-2:], block.page.name)) if _REPOS.search(fold(title))), "")
        for block in table.blocks
    ]
    if all(titles) or not any(titles):
        return {}
    title = table.by_block(titles)
    return {at: Trading.LISTED_AS_REPO(title=title[at]) for at in np.flatnonzero(title != "").tolist()}


def _cancelled(table: Table) -> Faults:
    """In Spanish, "cancelada" may mean paid, so it is not among the words."""
    status = table.if_readable("status")
    undone = status.map(lambda text: UNDONE.match(fold(text)) is not None, bool)
    return table.faults("status", undone, Trading.TRADE_UNDONE())


def _volumes(table: Table) -> Field:
    volume = table["volume"]
    negative = volume.values < 0
    if negative.sum() >= max(2, len(table) / 5):
        table.note(Trading.VOLUME_SIGNS_DROPPED(header=table.header("volume")))
        return Field(np.abs(volume.values), volume.faults)
    faults = volume.faults | table.faults("volume", negative, Payments.NEGATIVE_AMOUNT())
    return Field(np.where(negative, np.nan, volume.values), faults)


def _warn_of_unknown_words(facts: BondFacts, problems: Faults) -> None:
    """One slip in a market's name or terms is apt to be in all its rows, so it is worth more than each row's reason."""
    for name in sorted(facts.stated & {"convention", "frequency", "day_count"}):
        if refused := [
            fault for at, fault in sorted(facts.read(name, needed=False).faults.items()) if problems.get(at) == fault
        ]:
            facts.table.doubt(Payments.UNUSABLE_ROWS(count=len(refused), fault=refused[0]))


def _note_ignored(table: Table, fields: dict[str, Field], reported: Faults) -> None:
    for name, field in fields.items():
        if ignored := sorted(field.faults.keys() - reported.keys()):
            table.note(Trading.TERM_UNREADABLE(name=name, count=len(ignored), fault=field.faults[ignored[0]]))


def _note_repeats(table: Table, traded: Field, quotes: Quotes) -> None:
    quote = np.fmax(np.fmax(quotes.clean_price, quotes.dirty_price), quotes.given_yield)
    alike = (table["isin"].values, traded.values.astype(np.int64), quote, table["volume"].values)
    # Rows that are alike have equal sums, so only those that share a sum need comparing.
    with np.errstate(over="ignore", invalid="ignore"):
        sums = day_keys(table["isin"].values, traded.values) + quote + np.fmax(table["volume"].values, 0)
    ordered = np.sort(sums)
    suspect = np.isin(sums, ordered[1:][ordered[1:] == ordered[:-1]])
    repeated = pd.DataFrame({at: column[suspect] for at, column in enumerate(alike)}).duplicated()
    if repeated.any():
        table.note(Trading.REPEATED_TRADES(count=int(repeated.sum())))
