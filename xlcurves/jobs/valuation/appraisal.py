"""Holdings and their sources brought together: from what was read, to every figure of each holding."""

import functools
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress, product

import numpy as np
import pandas as pd

from xlcurves.arrays import BP
from xlcurves.bonds.settlement import Positions
from xlcurves.errors import NotFoundError
from xlcurves.fitting.ratings.model import ScreenSettings
from xlcurves.fitting.ratings.validation import ValidationSettings
from xlcurves.inputs.readers.holdings import Holdings
from xlcurves.inputs.samples.filters import FilterSettings
from xlcurves.jobs.valuation.floaters import floated
from xlcurves.jobs.valuation.kinds import RealMatcher, market_keys, on_own_terms, with_own_prices
from xlcurves.jobs.valuation.matching import Matcher
from xlcurves.jobs.valuation.sources import Sources, currency_keys
from xlcurves.messages import Text
from xlcurves.names.keys import id_key, same_name
from xlcurves.names.ratings import GRADES
from xlcurves.settings import Settings
from xlcurves.valuation.evidence import gather, last_trades, with_facts_from_trades
from xlcurves.valuation.judgement import level_in
from xlcurves.valuation.matches import Match
from xlcurves.valuation.own_prices import at_own_prices
from xlcurves.valuation.portfolio import Portfolio, price
from xlcurves.valuation.settings import LevelSettings, ValuationSettings

_NAMES = ["currency", "rating", "rating_text", "issuer", "traded_issuer", "sector"]


def appraise(
    holdings: pd.DataFrame,
    positions: Positions,
    sources: Sources,
    date: np.datetime64,
    settings: Settings,
    book: Holdings | None = None,
) -> tuple[Portfolio, pd.DataFrame]:
    """The priced holdings, each with why it has no curve (`no_curve`); and the trades that they are compared with.

    Without the `book` that they were read from, their payments are taken as fixed.
    """
    rules = settings[ValuationSettings]
    is_best = rules.price_source == "best"
    table = holdings.assign(
        key=holdings["isin"].map(id_key), chosen_level=holdings["level"].map(level_in).astype(float)
    )
    trades = with_own_prices(table, sources) if book else sources.trades
    table = _rated(with_facts_from_trades(table, trades), is_best, settings[ScreenSettings].screen_inputs)
    table = last_trades(table, trades, max(rules.range_bp, 1) * BP)
    table = on_own_terms(table, book, date) if book else table
    table["curve_currency"] = market_keys(table, table["real"])

    matcher = Matcher(sources, date, settings[ValidationSettings].min_held_out)
    matches, causes, remarks = _matches(table, RealMatcher(matcher, sources, table))
    if is_best:
        matches = list(map(matcher.with_own_evidence, matches, table["isin"].tolist(), table["last_trade"].tolist()))
    keys = ("rating", "currency")
    is_blank = [((table[key] == "") & (key in matcher.keys)).tolist() for key in keys]
    lacking = {blanks: list(compress(keys, blanks)) for blanks in product((False, True), repeat=len(keys))}
    table = table.assign(
        no_curve=np.array(causes, dtype=object),
        remark=np.array(remarks, dtype=object),
        unnamed=pd.Series([lacking[blanks] for blanks in zip(*is_blank, strict=True)]),
        has_issuers=sources.issuers is not None and not sources.issuers.empty,
        currency=_currencies(table["currency"], matches, table["real"]),
        currency_key=currency_keys,
    )
    markets = table.assign(currency=market_keys(table, table["real"] | table["floating"]))
    counts, comparables = gather(table.assign(currency_key=currency_keys(markets)), trades, settings[LevelSettings])
    table, projection = table.join(counts), None
    with np.errstate(all="ignore"):
        if book and (found := floated(table, book, matches, sources, date, settings[FilterSettings])):
            table, positions, matches, projection = found.table, found.positions, found.matches, found.projection
        # Nobody calls a bond in default, or honours its put.
        sound = ~table["in_default"].to_numpy() & (table["problem"] == "").to_numpy()
        positions = replace(positions, exercises=positions.exercises.where(sound[positions.exercises.buyer]))
        portfolio = price(table, positions, matches, date, settings, projection)
    return at_own_prices(portfolio, settings) if book and is_best else portfolio, comparables


def _rated(table: pd.DataFrame, is_best: bool, screened: bool) -> pd.DataFrame:
    """Where the holdings and the market differ, the lower rating holds, as it does for a split rating."""
    steps = {grade: place for place, grade in enumerate(GRADES)}
    stated, traded = table["rating"], table["traded_rating"]
    market_is_lower = traded.map(steps) > stated.map(steps)
    return table.assign(
        stated_rating=stated,
        rating_conflict=(stated != "") & (traded != "") & (stated != traded),
        rating=stated.mask(market_is_lower & is_best, traded),
        rating_text=table["rating_text"].mask(market_is_lower & is_best, traded),
        in_default=((stated == "D") | (traded == "D")) & (is_best or screened),
    )


def _matches(table: pd.DataFrame, matcher: RealMatcher) -> tuple[list[Match], list[Text], list[Text]]:
    """With why any holding has no curve, and a remark on any that has one."""

    @functools.cache
    def found(index: str, is_real: bool, *names: str) -> tuple[Match, Text, Text]:
        try:
            match, remark = matcher.match(dict(zip(_NAMES, names, strict=True)), index, is_real)
        except NotFoundError as error:
            return Match(None), error.message, ""
        return match, "", remark

    skipped = (table["problem"] != "") | table["in_default"]
    named = table[["index", "real", *_NAMES]].assign(currency=table["curve_currency"])
    by_row = zip(*(column.tolist() for _, column in named.items()), strict=True)
    rows = [
        (Match(None), "", "") if skip else found(*names) for names, skip in zip(by_row, skipped.tolist(), strict=True)
    ]
    return [row[0] for row in rows], [row[1] for row in rows], [row[2] for row in rows]


def _currencies(written: "pd.Series[str]", matches: Sequence[Match], real: "pd.Series[bool]") -> list[str]:
    """One spelling for each currency, so that it has one total. A blank is its curve's."""
    names = [
        name or (match.curve.labels.get("currency", "") if match.curve and not is_real else "")
        for name, match, is_real in zip(written.tolist(), matches, real.tolist(), strict=True)
    ]
    spellings = {same_name("currency", name): name for name in sorted(set(names), reverse=True)}
    spelt = {name: spellings[same_name("currency", name)] for name in set(names)}
    return [spelt[name] for name in names]
