"""The vector job: value a book of every bond on the date and on the day before, and lay out its prices and curves."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from xlcurves.arrays import BP, Bools, Dates, Floats, only_where
from xlcurves.audit.comparison import tolerance_of
from xlcurves.audit.warnings import messages_of
from xlcurves.bonds.calendars import NO_DATE
from xlcurves.columns.common import NOTES
from xlcurves.columns.ratings import RATING_FITS
from xlcurves.columns.valuation import VECTOR, WEIGHTS
from xlcurves.errors import InputError
from xlcurves.fitting.ratings.model import CurveSettings
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.loading.table import Table
from xlcurves.inputs.readers.trade_dates import trade_dates
from xlcurves.inputs.samples.filters import FilterSettings
from xlcurves.inputs.schema.vocabulary import TRADES
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.notes import Note, doubts_among
from xlcurves.jobs.result import Job, Output, Result, notes_table
from xlcurves.jobs.valuation.job import check_valuation_settings, opening_date, valuation_date
from xlcurves.jobs.valuation.market import InputNotes, market_from, market_sheets
from xlcurves.jobs.valuation.observed import Observed, read_observed
from xlcurves.jobs.valuation.tables import curve_names, estimate_columns, frame, identity, weights_table
from xlcurves.jobs.vector.bonds import MarketBonds, is_unissued, outstanding
from xlcurves.jobs.vector.curves import curves_table
from xlcurves.market.names import DEPOSIT, GOVERNMENT, UNRATED
from xlcurves.messages import code_of, joined, listed
from xlcurves.messages.valuation import HoldingWarnings, Valuations, Vectors
from xlcurves.pricing.repricer import price
from xlcurves.remarks import all_remarks, remark
from xlcurves.runtime import Runtime
from xlcurves.settings import Settings
from xlcurves.valuation.appraisal import Appraisal, appraise
from xlcurves.valuation.settings import LevelSettings, ValuationSettings

_PRICES = ("clean_price", "accrued", "low_price", "high_price", "estimate_price")
_IN_DOUBT = {
    kind.code
    for kind in (HoldingWarnings.TRADE_IS_NEWS, HoldingWarnings.ODD_QUOTE, HoldingWarnings.OFFICIAL_CHALLENGED)
}
_YIELDS = ("estimate_yield", "low_yield", "high_yield", "spread_bp")


class PriceVector(Result):
    """A price for every outstanding bond on one date. Prices are per 100 outstanding."""

    prices = Output(
        "Each outstanding bond's price, yield, range, level and change; or why it has none.",
        VECTOR.pick(
            "isin issuer currency rating maturity clean_price accrued effective_yield government_spread_bp low_price "
            "high_price source level last_trade change_bp estimate_price estimate_yield low_yield high_yield date "
            "change_since tenor curve spread_bp discount_margin message code"
        ),
    )
    curves = Output(
        "The curve of each rating and currency; and those of the government, of unrated bonds (NR) and of deposits.",
        RATING_FITS.pick(
            "period currency rating tenor zero par discount forward low high extrapolated floored borrowed as_of "
            "par_frequency bond_range_bp issuer_range_bp message code"
        ),
    )
    notes = Output("All that was assumed or guessed in reading the input.", NOTES)
    weights = Output(
        "What each estimate rests on: days of trades, quotes and the model's spread, each with its weight.", WEIGHTS
    )

    def headline(self) -> str:
        prices = self._tables["prices"]
        is_priced = prices["source"] != ""
        lacking, bare = int((~is_priced).sum()), int((is_priced & prices["clean_price"].isna()).sum())
        done = Vectors.BONDS_PRICED(priced=int(is_priced.sum()), count=len(prices), date=prices["date"].iloc[0].date())
        more = ((Vectors.SOME_NOT_PRICED, lacking), (Vectors.SOME_BY_YIELD, bare))
        return str(joined([done, *(kind(count=count) for kind, count in more if count)]))


@np.errstate(all="ignore")
def _price(sheets: Mapping[str, Sheet], settings: Settings, runtime: Runtime) -> PriceVector:
    given, (date, of_date) = market_sheets(sheets), _date(sheets["trades"], settings)
    observed = read_observed(given, date, settings)
    bonds, book, of_bonds = outstanding(given, observed, date, settings)
    days = observed.days(date, settings[FilterSettings])
    since = opening_date(settings, date) or max(days[days < date], default=NO_DATE)
    earlier = np.nan if np.isnat(since) else _yields_on(since, bonds, given, observed, settings, runtime)

    market, input_notes = market_from(given, observed, date, settings, runtime)
    today = appraise(book, market, settings)
    prices = _prices_table(today, bonds.is_bare, settings)
    prices = prices.assign(change_bp=(prices["effective_yield"] - earlier) / BP, change_since=since)
    doubts = [*_doubts(today, prices, days, settings), *doubts_among(of_bonds), *input_notes.doubts]
    tables = {
        "prices": prices.astype({"change_since": "datetime64[s]"}),
        "curves": curves_table(today, settings[CurveSettings].par_frequency),
        "notes": notes_table([*doubts, *of_date, *of_bonds, *input_notes.notes]),
        "weights": weights_table(today),
    }
    return PriceVector(tables, settings, _failure(prices, input_notes), list(dict.fromkeys(doubts)))


def _date(trades: Sheet, settings: Settings) -> tuple[np.datetime64, list[Note]]:
    if settings[ValuationSettings].valuation_date is not None:
        return valuation_date(settings), []
    last = np.fmax.reduce(trade_dates(Table(trades, TRADES, settings[ReadingSettings])).values, initial=NO_DATE)
    if np.isnat(last):
        raise InputError(Valuations.NO_VALUATION_DATE())
    return last, [Note("settings", Vectors.DATE_OF_LAST_TRADE(date=last))]


def _yields_on(
    day: np.datetime64,
    bonds: MarketBonds,
    sheets: Mapping[str, Sheet],
    observed: Observed,
    settings: Settings,
    runtime: Runtime,
) -> Floats:
    """Give the yields that an earlier day's own vector has."""
    then = appraise(bonds.book(day)[0], market_from(sheets, observed, day, settings, runtime)[0], settings)
    return only_where(~is_unissued(then.book), _yields(then))


def _has_yield(appraisal: Appraisal) -> Bools:
    """What a bond in default would yield if it paid in full means nothing."""
    return ~appraisal.evidence.credit.in_default & ~appraisal.prices.has_no_spread


def _yields(appraisal: Appraisal) -> Floats:
    return only_where(_has_yield(appraisal), appraisal.yields_at(appraisal.prices.clean_price))


def _prices_table(appraisal: Appraisal, is_bare: Bools, settings: Settings) -> pd.DataFrame:
    book, prices, names = appraisal.book, appraisal.prices, appraisal.book.names
    wider = price(appraisal.positions, appraisal.market, prices.spreads.at(prices.spreads.values + BP))
    tolerance = tolerance_of(appraisal, (1 - wider / prices.dirty_price) / BP, settings)
    told = replace(appraisal, prices=replace(prices, last_price=only_where(~is_bare, prices.last_price)))
    table = frame(
        **identity(book) | estimate_columns(appraisal),
        rating=np.where(
            (names.rating == "") & (names.paper != GOVERNMENT) & (names.standing != ""), UNRATED, names.rating
        ),
        clean_price=prices.clean_price,
        accrued=prices.accrued,
        effective_yield=_yields(appraisal),
        low_price=prices.low_price,
        high_price=prices.high_price,
        low_yield=appraisal.yields_at(prices.high_price),
        high_yield=appraisal.yields_at(prices.low_price),
        source=prices.source,
        level=appraisal.levels.level,
        last_trade=appraisal.evidence.last.date,
        date=np.full(len(book), book.date),
        tenor=appraisal.to_end.remaining_life,
        curve=curve_names(appraisal),
        spread_bp=appraisal.ends.figure / BP,
        discount_margin=appraisal.positions.margin(prices.spreads.outlook(appraisal.market), prices.dirty_price),
        message=all_remarks(
            remark(is_bare & prices.is_valued, Vectors.ONLY_A_YIELD), messages_of(told, tolerance, settings)
        ),
    )
    blanks = dict.fromkeys(_PRICES, is_bare) | dict.fromkeys(_YIELDS, ~_has_yield(appraisal))
    return table.assign(**{name: table[name].mask(rows) for name, rows in blanks.items()})


def _doubts(appraisal: Appraisal, prices: pd.DataFrame, days: Dates, settings: Settings) -> list[Note]:
    doubts, date = [], appraisal.book.date
    if len(days) and (date - days[-1]).astype(int) > settings[LevelSettings].evidence_days:
        doubts.append(Note("trades", Vectors.LAST_TRADE_IS_OLD(last=days[-1], date=date)))
    if names := list(prices["isin"][[not _IN_DOUBT.isdisjoint(code_of(each).split()) for each in prices["message"]]]):
        doubts.append(Note("trades", Vectors.PRICES_IN_DOUBT(count=len(names), names=listed(names, 12))))
    if set(appraisal.book.names.standing).difference([GOVERNMENT, DEPOSIT]) == {UNRATED}:
        doubts.append(Note("trades", Vectors.NO_RATINGS()))
    return doubts


def _failure(prices: pd.DataFrame, input_notes: InputNotes) -> str:
    if (prices["source"] != "").any():
        return ""
    return str(Vectors.NONE_PRICED(cause=input_notes.no_curves or prices["message"].iloc[0]))


_OPTIONAL = ("events", "bonds", "quotes", "risk_free", "indexes")
PRICE_VECTOR = Job("vector", ("trades",), _OPTIONAL, PriceVector, check_valuation_settings, _price)
