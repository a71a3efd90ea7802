"""A valuation's exchange rates: those of its table, of a signed opening, and of its settings."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from xlcurves.accounting.exchange import Rates
from xlcurves.book.book import Book
from xlcurves.errors import InputError
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.readers.book.exchange_rates import Rate, as_series, is_typed_page, read_exchange_rates, slips_among
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.notes import Doubt, Note
from xlcurves.market.exchange_rates import FRESH_FOR, ExchangeRates
from xlcurves.messages.book.accounts import Exchanging
from xlcurves.messages.book.month_end import MonthEnds
from xlcurves.names.keys import currency_key
from xlcurves.settings import Settings
from xlcurves.valuation.settings import Amounts, MonthEndSettings


@dataclass(frozen=True)
class Exchange:
    daily: ExchangeRates
    opening: Rates
    closing: Rates
    is_strict: bool  # a bad or missing rate is an error; with only holdings and settings, a total is left out
    notes: list[Note]

    @classmethod
    def read(
        cls, sheets: Mapping[str, Sheet], book: Book, signed: Mapping[str, float], settings: Settings
    ) -> "Exchange":
        """`signed` are the rates of a signed opening. Only the table can correct them."""
        rules, sheet = settings[MonthEndSettings], sheets.get("exchange_rates")
        reporting, sheet = str(rules.reporting_currency or ""), None if sheet is None or is_typed_page(sheet) else sheet
        listed, notes = dict[str, list[Rate]](), list[Note]()
        if sheet:
            listed, notes = read_exchange_rates(
                sheet, settings[ReadingSettings], set(book.names.currency), reporting, book.date
            )
        has_table = any(listed.values())
        if not reporting:
            notes += [Doubt("settings", MonthEnds.RATES_WITHOUT_CURRENCY())] * bool(rules.fx or has_table)
            return cls(ExchangeRates(), Rates.opening("", {}), Rates.closing("", {}), False, notes)

        daily = ExchangeRates(reporting, {currency_key(name): as_series(name, own) for name, own in listed.items()})
        by_currency = {currency_key(name): {rate.date: rate for rate in own} for name, own in listed.items()}
        ends: dict[str, dict[str, float]] = {"opening_fx": {}, "fx": {}}
        for setting, day, written in (("opening_fx", book.opening, rules.opening_fx), ("fx", book.date, rules.fx)):
            typed = {currency_key(name): rate for name, rate in Amounts.by_currency(written).items()} if written else {}
            if setting == "opening_fx":  # one that was typed for an earlier month is still there
                typed = {
                    key: rate for key, rate in typed.items() if np.isclose(rate, signed.get(key, rate), rtol=1e-12)
                }
            known = {} if day is None else daily.fresh(day)
            ends[setting] = {**(signed if setting == "opening_fx" else {}), **known, **typed}
            if day is None:
                continue
            for key, rate in ends[setting].items():
                place = f"{setting}.{key.upper()}"
                if key not in known or rate != known[key]:
                    by_currency.setdefault(key, {})[day] = Rate(day, rate, place)
                if rate != known.get(key, rate) and sheet:
                    about = {"name": place, "rate": rate, "other": known[key], "table": sheet.name, "date": day}
                    notes.append(Doubt("exchange_rates", Exchanging.SETTING_BEATS_RATE(**about)))

        every = {key: [own[day] for day in sorted(own)] for key, own in by_currency.items()}
        is_strict = has_table or bool(
            (book.lots.from_deals & (book.names.currency_key != currency_key(reporting))).any()
        )
        for key, own in sorted(every.items()):
            wrong, doubtful = slips_among(key.upper(), reporting, own)
            if wrong and is_strict:
                raise InputError(wrong[0])
            notes += [Doubt("exchange_rates", slip) for slip in (*wrong, *doubtful)[:1]]
        daily = ExchangeRates(reporting, {key: as_series(key, own) for key, own in every.items()}, has_table)
        return cls(
            daily, Rates.opening(reporting, ends["opening_fx"]), Rates.closing(reporting, ends["fx"]), is_strict, notes
        )

    def has_rates(self, book: Book, day: np.datetime64) -> bool:
        """Say whether each lot that may be held on a day has a fresh rate for it."""
        lots = book.lots
        may_be_held = (
            ~(lots.trade_date > day)
            & ~(lots.sale_date <= day)
            & (~(book.positions.last_payment <= day) | book.in_default)
        )
        since = self.daily.on(book.names.currency[may_be_held], np.full(may_be_held.sum(), day))[1]
        return bool((since >= day - FRESH_FOR).all())
