"""The valuation job: read the book and the market, price the one in the other, and lay out the tables."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from xlcurves.accounting import totals
from xlcurves.accounting.disclosures import level_3_inputs
from xlcurves.accounting.exchange import Rates, materiality_of, reporting_table
from xlcurves.accounting.gap import gap_table
from xlcurves.accounting.values import Values
from xlcurves.arrays import Objects
from xlcurves.audit.comparison import Comparison, compare
from xlcurves.audit.exceptions import findings_of
from xlcurves.audit.warnings import messages_of
from xlcurves.book.book import Book
from xlcurves.errors import InputError, NotFoundError
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.loading.table import Table
from xlcurves.inputs.readers.holdings import read_book
from xlcurves.inputs.readers.liabilities import read_liabilities
from xlcurves.inputs.samples.evidence import with_papers
from xlcurves.inputs.samples.filters import FilterSettings
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.cells import date_from
from xlcurves.inputs.values.notes import Note, doubts_among
from xlcurves.inputs.values.raw import text_of
from xlcurves.jobs.ratings.job import SETTING_GROUPS, with_method_defaults
from xlcurves.jobs.result import Job, notes_table
from xlcurves.jobs.valuation import tables, workings
from xlcurves.jobs.valuation.market import InputNotes, market_from, market_sheets, with_vector_as_quotes
from xlcurves.jobs.valuation.month_end import month_end_tables
from xlcurves.jobs.valuation.observed import Observed, read_observed
from xlcurves.jobs.valuation.outputs import Valuation
from xlcurves.jobs.valuation.quotes import traded_terms
from xlcurves.market.curves import currency_of
from xlcurves.messages import listed
from xlcurves.messages.month_end import MonthEnds
from xlcurves.messages.valuation import Valuations
from xlcurves.remarks import no_remarks
from xlcurves.risk.measures import Risk, risk_of
from xlcurves.runtime import Runtime, as_estimated
from xlcurves.settings import Given, Settings
from xlcurves.valuation.appraisal import Appraisal, appraise
from xlcurves.valuation.comparables import comparables_of
from xlcurves.valuation.settings import (
    ExceptionSettings,
    LevelSettings,
    MonthEndSettings,
    OptionSettings,
    ValuationSettings,
)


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
    date, reading, month_end = valuation_date(settings), settings[ReadingSettings], settings[MonthEndSettings]
    sheets = with_vector_as_quotes(sheets)
    book, notes = read_book(sheets, reading, date, opening_date(settings, date))
    given = market_sheets(sheets)
    observed = read_observed(given, date, settings)
    if terms := runtime.revise("terms", _terms_lacking(book, given, observed, settings)):
        book, notes = read_book(sheets, reading, date, book.opening, beside=terms)
    appraisal, input_notes = _appraised(book, given, observed, settings, runtime)
    input_notes.notes[:0], input_notes.doubts[:0] = notes, doubts_among(notes)

    def appraise_on(day: np.datetime64) -> Appraisal:
        """Price every lot as it was known on another day. A pack stores the estimates of its closing date alone."""
        then = replace(read_book(sheets, reading, day, stated_on=date, beside=terms)[0], absent=no_remarks(len(book)))
        known = read_observed(given, day, settings)
        return _appraised(then, given, known, settings, replace(runtime, revise=as_estimated))[0]

    appraisal = runtime.revise("judgements", appraisal)
    risk = runtime.revise("risk", risk_of(appraisal, settings[ValuationSettings]))
    comparison = compare(appraisal, risk, settings)
    messages = messages_of(appraisal, comparison.tolerance, settings)
    found = month_end_tables(appraisal, messages, appraise_on, given, month_end, input_notes)
    found |= _on_the_date(appraisal, risk, comparison, messages, settings)
    if month_end.fx and not month_end.reporting_currency:
        input_notes.doubts.append(Note("settings", MonthEnds.RATES_WITHOUT_CURRENCY()))
    if "liabilities" in given:
        found["gap"] = _gap(appraisal, risk, given["liabilities"], reading, input_notes)
    input_notes.doubts += _one_curve_for_several_currencies(appraisal, found.get("gap"))
    found["notes"] = notes_table([*input_notes.doubts, *input_notes.notes])

    first = int(np.argmax(book.is_held))
    is_done = appraisal.prices.is_valued.any() or (not book.is_held.any() and len(found.get("bridge", ())))
    return Valuation(
        found, settings, "" if is_done else Valuations.NONE_VALUED(cause=messages[first]), input_notes.doubts
    )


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
    appraisal: Appraisal, risk: Risk, comparison: Comparison, messages: Objects, settings: Settings
) -> dict[str, pd.DataFrame]:
    """Lay out the tables that need no other date."""
    book, values, rates = appraisal.book, Values.of(appraisal), Rates.closing(settings[MonthEndSettings])
    currency, trades, rules = book.names.currency, appraisal.evidence.trades, settings[LevelSettings]
    materiality = materiality_of(settings[ExceptionSettings].materiality, currency, rates)
    findings = findings_of(appraisal, comparison, messages, materiality, settings)
    found = {
        "values": tables.values_table(appraisal, values, risk, comparison, messages),
        "weights": tables.weights_table(appraisal),
        "evidence": tables.evidence_table(appraisal),
        "risk": tables.risk_table(appraisal, risk, comparison, messages),
        "options": tables.options_table(appraisal, risk),
        "exceptions": tables.exceptions_table(book, findings.largest_first(rates.of(currency))),
        "levels": totals.by_level(appraisal, values),
        "totals": totals.by_rating(appraisal, values, risk),
        "level3": level_3_inputs(appraisal, risk, settings[ValuationSettings].shift_bp),
        "payments": workings.payments_table(appraisal),
        "curves": workings.curves_table(appraisal),
        "warnings": workings.warnings_table(appraisal),
        "diagnostics": workings.diagnostics_table(appraisal, rules.evidence_days),
    }
    if trades is not None:
        found["comparables"] = tables.comparables_table(book, comparables_of(book, trades, rules))
    if rates.reporting:
        found["reporting"] = reporting_table(book, values, risk, rates)
    return found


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


VALUATION_GROUPS = (ValuationSettings, LevelSettings, ExceptionSettings, MonthEndSettings, OptionSettings)
_OPTIONAL = (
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
)
VALUATION = Job("value", ("holdings",), _OPTIONAL, Valuation, check_valuation_settings, _value)
