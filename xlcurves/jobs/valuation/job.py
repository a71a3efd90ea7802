"""The valuation job: read the book and the market, price the one in the other, and lay out the tables."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np
import pandas as pd

from xlcurves.accounting import totals
from xlcurves.accounting.accounts import accounts_of
from xlcurves.accounting.disclosures import level_3_inputs
from xlcurves.accounting.exchange import Rates, reporting_table
from xlcurves.accounting.gap import gap_table
from xlcurves.accounting.journal.statements import ChartOfAccounts
from xlcurves.accounting.values import Values
from xlcurves.arrays import Objects
from xlcurves.audit.client.lines import OurWork
from xlcurves.audit.comparison import Comparison, compare
from xlcurves.audit.exceptions import findings_of
from xlcurves.audit.warnings import messages_of
from xlcurves.book.book import Book
from xlcurves.book.ratings import Dated, Ratings
from xlcurves.errors import InputError, NotFoundError
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.loading.table import Table
from xlcurves.inputs.readers.book.chart_of_accounts import read_chart_of_accounts
from xlcurves.inputs.readers.book.cleared import read_cleared
from xlcurves.inputs.readers.book.deal_checks import check_bonds, check_dates, doubts_of
from xlcurves.inputs.readers.book.default_rates import read_default_rates
from xlcurves.inputs.readers.book.liabilities import read_liabilities
from xlcurves.inputs.readers.book.listing import read_listing
from xlcurves.inputs.readers.book.opening import with_closed_month
from xlcurves.inputs.readers.book.ratings import (
    as_bonds,
    dated,
    issuers_of,
    note_unused,
    read_ratings,
    traded_ratings,
    with_ratings_apart,
)
from xlcurves.inputs.readers.book.tables import BookTables
from xlcurves.inputs.samples.evidence import with_papers
from xlcurves.inputs.samples.filters import FilterSettings
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.cells import date_from
from xlcurves.inputs.values.notes import Note, doubts_among
from xlcurves.inputs.values.raw import text_of
from xlcurves.jobs.ratings.job import SETTING_GROUPS, with_method_defaults
from xlcurves.jobs.result import Job, notes_table
from xlcurves.jobs.valuation import price_workings, tables, workings
from xlcurves.jobs.valuation.audit_file import audit_tables
from xlcurves.jobs.valuation.exchange import Exchange
from xlcurves.jobs.valuation.journal import journal_tables, with_warnings
from xlcurves.jobs.valuation.market import InputNotes, market_from, market_sheets, with_vector_as_quotes
from xlcurves.jobs.valuation.month_end import has_lots, month_end_tables, with_every_currency
from xlcurves.jobs.valuation.months import Months, SignedOpening
from xlcurves.jobs.valuation.observed import Observed, read_observed
from xlcurves.jobs.valuation.outputs import Valuation
from xlcurves.jobs.valuation.quotes import traded_terms
from xlcurves.market.curves import currency_of
from xlcurves.messages import listed
from xlcurves.messages.book.month_end import MonthEnds
from xlcurves.messages.valuation import Valuations
from xlcurves.risk.measures import Risk, risk_of
from xlcurves.runtime import Runtime, as_estimated
from xlcurves.settings import Given, Settings
from xlcurves.valuation.appraisal import Appraisal, appraise
from xlcurves.valuation.comparables import comparables_of
from xlcurves.valuation.settings import (
    AccountSettings,
    ExceptionSettings,
    LevelSettings,
    MonthEndSettings,
    OptionSettings,
    ValuationSettings,
)

Read = TypeVar("Read")


def valuation_date(settings: Settings) -> np.datetime64:
    written = settings[ValuationSettings].valuation_date
    if written is None:
        raise InputError(Valuations.NO_VALUATION_DATE())
    return date_from(written, "valuation_date", settings[ReadingSettings].serials_count_from())


def opening_date(settings: Settings, date: np.datetime64) -> np.datetime64 | None:
    if (written := settings[MonthEndSettings].opening_date) is None:
        return None
    if (opening := date_from(written, "opening_date", settings[ReadingSettings].serials_count_from())) >= date:
        raise InputError(MonthEnds.OPENING_NOT_EARLIER(opening=opening, date=date))
    return opening


@np.errstate(all="ignore")
def _value(sheets: Mapping[str, Sheet], settings: Settings, runtime: Runtime) -> Valuation:
    date, reading = valuation_date(settings), settings[ReadingSettings]
    opening = opening_date(settings, date)
    tables, book, given, observed, notes = _read(sheets, settings, runtime)
    signed = _signed_opening(given, opening, notes)
    appraisal, input_notes = _appraised(signed.applied_to(book) if signed else book, given, observed, settings, runtime)
    if tables.dealt:
        check_dates(tables.dealt, appraisal.book)

    def appraise_earlier(book: Book) -> Appraisal:
        """A pack stores the estimates of its closing date alone."""
        known = read_observed(given, book.date, settings)
        return _appraised(book, given, known, settings, replace(runtime, revise=as_estimated))[0]

    book, reporting = with_every_currency(appraisal), settings[MonthEndSettings].reporting_currency
    exchange = Exchange.read(given, book, signed.exchange_rates(reporting) if signed else {}, settings)
    default_rates = _table(given, "default_rates", read_default_rates, reading, notes)
    months = Months(tables, appraise_earlier, default_rates, signed, settings)
    book = months.walk(book, exchange)
    appraisal = runtime.revise("judgements", replace(appraisal, book=replace(book, names=appraisal.book.names)))
    risk = runtime.revise("risk", risk_of(appraisal, settings[ValuationSettings]))
    comparison = compare(appraisal, risk, settings)
    messages = messages_of(appraisal, comparison.tolerance, settings)
    found = _on_the_date(appraisal, risk, comparison, messages, exchange.closing, settings)
    work = OurWork(appraisal, exchange.closing, exchange.daily, settings)
    if opening is not None or has_lots(book):
        closing = replace(appraisal, book=book)
        state = months.close(closing, risk)
        chart = _table(given, "chart_of_accounts", read_chart_of_accounts, reading, notes)
        of_journal, journal_notes = journal_tables(months, state, exchange, chart or ChartOfAccounts(), messages)
        accounts, payments = accounts_of(state, months.stretches, messages)
        found |= month_end_tables(closing, state, accounts, payments, months, exchange, messages) | of_journal
        income = accounts.amounts.interest_income
        work = replace(work, closing=state, opening=months.first, income=income, default_rates=default_rates)
        notes += journal_notes
        if tables.dealt:
            notes += doubts_of(tables.dealt, book, appraisal.prices.clean_price, state.life.outlay, state.life.proceeds)

    notes += [*exchange.notes, *months.notes]
    if "result" in found:
        found["result"] = with_warnings(found["result"], notes)
    of_audit, audit_notes = _audited(tables, sheets.get("cleared"), comparison, messages, work)
    found, notes = found | of_audit, [*notes, *audit_notes]
    input_notes.notes[:0], input_notes.doubts[:0] = notes, doubts_among(notes)
    if "liabilities" in given:
        found["gap"] = _gap(appraisal, risk, given["liabilities"], reading, input_notes)
    input_notes.doubts += _one_curve_for_several_currencies(appraisal, found.get("gap"))
    found["notes"] = notes_table([*input_notes.doubts, *input_notes.notes])

    has_period = any(len(found.get(name, ())) for name in ("bridge", "journal"))
    is_done = appraisal.prices.is_valued.any() or (not book.is_held.any() and (has_period or tables.dealt))
    failure = "" if is_done else Valuations.NONE_VALUED(cause=messages[int(np.argmax(book.is_held))])
    return Valuation(found, settings, failure, input_notes.doubts)


def market_tables(sheets: Mapping[str, Sheet], settings: Settings) -> tuple[dict[str, Sheet], Observed]:
    """Read the market as a valuation does."""
    return _read(sheets, settings, Runtime())[2:4]


def _read(
    sheets: Mapping[str, Sheet], settings: Settings, runtime: Runtime
) -> tuple[BookTables, Book, dict[str, Sheet], Observed, list[Note]]:
    """Read the book and the market, each of which may have terms and ratings that the other lacks."""
    date, sheets = valuation_date(settings), with_ratings_apart(with_vector_as_quotes(sheets))
    opening, method = opening_date(settings, date), settings[AccountSettings].cost_method
    tables = BookTables.read(sheets, settings[ReadingSettings], date, opening, method)
    dealt, (book, notes) = tables.dealt, tables.as_typed(date)
    given, rated = market_sheets(sheets), read_ratings(sheets.get("ratings"), settings[ReadingSettings])
    given.pop("ratings", None)
    if rated:
        given["ratings"] = as_bonds(rated)
    if dealt and dealt.terms_page:
        pages = given["holdings"].pages if dealt.holdings else ()
        given["holdings"] = Sheet(dealt.deals.name, (*pages, *dealt.terms_page))
    observed = read_observed(given, date, settings)
    if terms := runtime.revise("terms", _terms_lacking(book, given, observed, settings)):
        tables = tables.with_terms(terms)
        book, notes = tables.as_typed(date)
    if dealt:
        check_bonds(dealt, book, tables.known_bonds)

    traded, keys = observed.outright(date, settings[FilterSettings]), book.names.key
    sources, issuers = [*tables.inputs.others, *filter(None, [rated])], issuers_of(book.names, traded)
    if rated:
        note_unused(rated, keys, issuers, traded)
    ratings = Ratings(
        given=dated("rating", sources, keys, issuers),
        dealt=dealt.ratings if dealt else Dated(),
        traded=traded_ratings(traded, keys),
        recoveries=dated("recovery", sources, keys, issuers),
    )
    tables = replace(tables, ratings=ratings)
    return tables, tables.rated(book), given, observed, [*notes, *(rated.notes if rated else ())]


def _signed_opening(sheets: Mapping[str, Sheet], date: np.datetime64 | None, notes: list[Note]) -> SignedOpening | None:
    if "opening" not in sheets:
        return None
    if date is None:
        raise InputError(MonthEnds.OPENING_WITHOUT_DATE())
    sheets, of_choice = with_closed_month(sheets, date)
    signed, of_values = SignedOpening.read(sheets, date) if "opening" in sheets else (None, [])
    notes += [*of_choice, *of_values]
    return signed


def _table(
    sheets: Mapping[str, Sheet],
    name: str,
    read: Callable[[Sheet, ReadingSettings], tuple[Read, list[Note]]],
    reading: ReadingSettings,
    notes: list[Note],
) -> Read | None:
    if name not in sheets:
        return None
    table, own = read(sheets[name], reading)
    notes += own
    return table


def _terms_lacking(
    book: Book, sheets: Mapping[str, Sheet], observed: Observed, settings: Settings
) -> tuple[Table, ...]:
    """Find in the trades the terms of the holdings whose payments no other table gives, as a price vector would."""
    lacking = book.names.key[book.doubts.own_price_serves]
    if not lacking.size or settings[ValuationSettings].price_source == "curve":
        return ()
    return traded_terms(sheets, observed.trades, settings, lacking)


def _appraised(
    book: Book, sheets: Mapping[str, Sheet], observed: Observed, settings: Settings, runtime: Runtime
) -> tuple[Appraisal, InputNotes]:
    """Make the market of a book's date, and price the book in it."""
    market, input_notes = market_from(sheets, observed, book.date, settings, runtime)
    book = replace(book, names=with_papers(book.names, settings[FilterSettings]))
    book, market = runtime.revise("classes", (book, market))
    appraisal = appraise(book, market, settings, runtime.revise("spreads", np.full(len(book), np.nan)))
    if papers := sorted(set(book.names.isin[appraisal.book.names.paper != ""])):
        input_notes.notes.append(Note("holdings", Valuations.PAPER_STANDS_APART(names=listed(papers))))
    if input_notes.no_curves and not appraisal.prices.is_valued.any():
        raise NotFoundError(input_notes.no_curves)
    return appraisal, input_notes


def _on_the_date(
    appraisal: Appraisal, risk: Risk, comparison: Comparison, messages: Objects, rates: Rates, settings: Settings
) -> dict[str, pd.DataFrame]:
    """Lay out the tables that need no other date."""
    book, values = appraisal.book, Values.of(appraisal)
    trades, rules = appraisal.evidence.trades, settings[LevelSettings]
    found = {
        "values": tables.values_table(appraisal, values, risk, comparison, messages),
        "weights": tables.weights_table(appraisal),
        "evidence": tables.evidence_table(appraisal),
        "risk": tables.risk_table(appraisal, risk, comparison, messages),
        "options": tables.options_table(appraisal, risk),
        "levels": totals.by_level(appraisal, values),
        "totals": totals.by_rating(appraisal, values, risk),
        "level3": level_3_inputs(appraisal, risk, settings[ValuationSettings].shift_bp),
        **price_workings.tables_of(appraisal),
        "curves": workings.curves_table(appraisal),
        "warnings": workings.warnings_table(appraisal),
        "diagnostics": workings.diagnostics_table(appraisal, rules.evidence_days),
    }
    for name in ("values", "evidence", "risk"):  # what the deals have closed is in the accounts
        found[name] = found[name][book.is_held | ~book.lots.from_deals]
    if trades is not None:
        found["comparables"] = tables.comparables_table(book, comparables_of(book, trades, rules), rules)
    if rates.reporting:
        found["reporting"] = reporting_table(book, values, risk, rates)
    return found


def _audited(
    tables: BookTables, cleared: Sheet | None, comparison: Comparison, messages: Objects, work: OurWork
) -> tuple[dict[str, pd.DataFrame], list[Note]]:
    """List the exceptions, and check any figures of the client's."""
    settings, materiality = work.settings, work.materiality(work.book.names.currency)
    findings = findings_of(work.appraisal, comparison, messages, materiality, settings)
    listing, of_listing = read_listing(tables, work.rates.reporting)
    answers, of_answers = read_cleared(cleared, settings[ReadingSettings])
    found, notes = audit_tables(findings, listing, answers, work)
    return found, [*of_listing, *of_answers, *notes]


def _gap(
    appraisal: Appraisal, risk: Risk, sheet: Sheet, reading: ReadingSettings, input_notes: InputNotes
) -> pd.DataFrame:
    """Set the liabilities against the assets. If they can't be read, the valuation still stands."""
    try:
        owed, notes = read_liabilities(sheet, reading)
    except InputError as error:
        input_notes.doubts.append(Note("liabilities", MonthEnds.LIABILITIES_UNREAD(why=error.message)))
        return pd.DataFrame()
    input_notes.notes += notes
    return gap_table(appraisal, risk, owed)


def _one_curve_for_several_currencies(appraisal: Appraisal, gap: pd.DataFrame | None) -> list[Note]:
    used_for = set(appraisal.book.names.currency[~np.isnan(appraisal.prices.model_price)])
    if gap is not None and len(gap):
        used_for |= set(gap.query("side == 'liabilities' and present_value > 0")["currency"])
    if len(used_for - {""}) < 2 or any(map(currency_of, appraisal.market.curves)):
        return []
    return [Note("curve", Valuations.CURVE_WITHOUT_CURRENCY(currencies=listed(sorted(used_for - {""}))))]


def valuation_settings(settings: Settings) -> Settings:
    """Fill in the defaults of a valuation. With `price_source = curve`, later settings default to their old values."""
    defaults: dict[str, object] = {"method": "pooled"}
    if settings[ValuationSettings].price_source == "curve":
        defaults |= {"pooled_version": 1, "tolerance_bp": 0, "warned_is_level_3": False}
    if "price_tolerance" in settings.given:
        defaults["tolerance_bp"] = 0
    return with_method_defaults(settings.with_defaults(defaults))


def check_valuation_settings(written: Sequence[Given]) -> Settings:
    return valuation_settings(Settings.check((*VALUATION_GROUPS, *SETTING_GROUPS), _by_currency_as_one(written)))


def _by_currency_as_one(written: Sequence[Given]) -> list[Given]:
    """Write materiality.USD and its kin as one setting, since no list holds every currency."""
    others: list[Given] = []
    families: dict[str, list[Given]] = {"materiality": [], "fx": [], "opening_fx": []}
    for given in written:
        name, _, currency = given.name.strip().partition(".")
        if (family := name.lower().replace(" ", "_")) not in families:
            others.append(given)
            continue
        for each, value in given.value.items() if isinstance(given.value, dict) else [(currency, given.value)]:
            if text_of(value):
                families[family].append(given._replace(name=family, value=f"{each} {value}".strip()))
    for amounts in filter(None, families.values()):
        # Of two for one currency the later holds, so that --set beats the sheet.
        others.append(amounts[0]._replace(value="; ".join(str(each.value) for each in amounts)))
    return others


VALUATION_GROUPS = (
    ValuationSettings,
    LevelSettings,
    ExceptionSettings,
    MonthEndSettings,
    OptionSettings,
    AccountSettings,
)
_TABLES = (
    "holdings",
    "events",
    "curve",
    "trades",
    "bonds",
    "issuers",
    "errors",
    "bond_effects",
    "risk_free",
    "warnings",
    "opening",
    "opening_curves",
    "liabilities",
    "indexes",
    "quotes",
    "deals",
    "ratings",
    "exchange_rates",
    "default_rates",
    "chart_of_accounts",
    "opening_balances",
    "opening_history",
    "cleared",
)
VALUATION = Job("value", (), _TABLES, Valuation, check_valuation_settings, _value)
