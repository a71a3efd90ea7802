"""The tables that a valuation adds for lots and for a period: the accounts, the bridge and the disclosures."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from xlcurves.accounting import disclosures
from xlcurves.accounting.accounts import Accounts, LotPayments, accounts_of
from xlcurves.accounting.bridge import bridge_of, tied_to
from xlcurves.accounting.exchange import Rates, bridge_totals
from xlcurves.accounting.opening import Opening, Signed
from xlcurves.accounting.period import Period
from xlcurves.accounting.totals import by_classification
from xlcurves.arrays import Objects, mapped
from xlcurves.bonds.calendars import NO_DATE
from xlcurves.book.book import Book
from xlcurves.errors import InputError
from xlcurves.inputs.readers.opening import read_opening, read_opening_curves
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.notes import Note
from xlcurves.jobs.valuation.market import InputNotes
from xlcurves.jobs.valuation.tables import frame, identity
from xlcurves.market.curves import currency_of
from xlcurves.messages.month_end import MonthEnds
from xlcurves.valuation.appraisal import Appraisal
from xlcurves.valuation.settings import MonthEndSettings

AppraiseOn = Callable[[np.datetime64], Appraisal]


def month_end_tables(
    closing: Appraisal,
    messages: Objects,
    appraise_on: AppraiseOn,
    sheets: Mapping[str, Sheet],
    rules: MonthEndSettings,
    input_notes: InputNotes,
) -> dict[str, pd.DataFrame]:
    """Give the accounts if the holdings are lots, and the bridge if there is an opening date."""
    lots, opening_date = closing.book.lots, closing.book.opening
    if opening_date is None and "opening" in sheets:
        raise InputError(MonthEnds.OPENING_WITHOUT_DATE())
    has_lots = (~np.isnat(lots.purchase_date) | (lots.classification != "")).any()
    if not has_lots and opening_date is None:
        return {}
    closing = _with_every_currency(closing)
    period = Period.of(closing.book)
    accounts, payments = accounts_of(closing, period, messages)
    tables = _accounts_tables(closing.book, accounts, payments) if has_lots else {}
    if opening_date is None:
        return tables

    signed = read_opening(sheets["opening"]) if "opening" in sheets else None
    opening = _opening(closing.book, opening_date, signed, sheets.get("opening_curves"), appraise_on, input_notes)
    bridge = bridge_of(closing, opening, period, messages)
    if signed is None:
        input_notes.notes.append(Note("opening", MonthEnds.OPENING_WAS_VALUED(date=opening_date)))
    else:
        input_notes.notes.append(Note("opening", MonthEnds.OPENING_WAS_GIVEN(table=sheets["opening"].name)))
        bridge = tied_to(bridge, closing.book.names, signed)
    row = disclosures.of_lot(bridge, closing.book.row)
    maturity = disclosures.of_lot(bridge, closing.book.positions.last_payment, NO_DATE)
    return tables | {
        "bridge": frame(**bridge.columns(), row=row, maturity=maturity),
        "bridge_totals": bridge_totals(bridge, Rates.closing(rules), Rates.opening(rules)),
        "transfers": disclosures.transfers(bridge, closing),
        "level3_movement": disclosures.level_3_movement(bridge, closing, accounts),
    }


def _with_every_currency(appraisal: Appraisal) -> Appraisal:
    """Give a lot that is no longer held, and names no currency, that of the curve that it would take."""
    names = appraisal.book.names
    of_curves = mapped(currency_of, appraisal.market.curves.pick_all(names))
    names = replace(names, currency=np.where((names.currency != "") | names.real, names.currency, of_curves))
    return replace(appraisal, book=replace(appraisal.book, names=names))


def _accounts_tables(book: Book, accounts: Accounts, payments: LotPayments) -> dict[str, pd.DataFrame]:
    each = frame(
        **identity(book) | accounts.amounts.columns(),
        classification=book.lots.classification,
        purchase_date=book.lots.purchase_date,
        purchase_price=book.lots.purchase_price,
        cost=accounts.cost,
        effective_rate=accounts.effective_rate,
        message=accounts.message,
    )
    lot = payments.lot
    return {
        "accounts": each[accounts.in_period],
        "account_totals": by_classification(accounts, book.names.currency, book.lots.classification),
        "lot_payments": frame(
            **payments.columns(),
            row=book.row[lot],
            isin=book.names.isin[lot],
            valuation_date=np.full(len(lot), book.date),
            effective_rate=accounts.effective_rate[lot],
        ),
    }


def _opening(
    book: Book,
    date: np.datetime64,
    signed: Signed | None,
    curves: Sheet | None,
    appraise_on: AppraiseOn,
    input_notes: InputNotes,
) -> Opening:
    """Take the signed opening, and value the book again on that date if that leaves anything out."""
    money = book.on(np.full(len(book), date)).money

    def valued_again() -> Opening:
        try:
            then = appraise_on(date)
        except InputError as error:  # such as no curve by then: the closing values still stand
            return Opening.unknown(book, error.message)
        if any(curve.as_of is None for curve in then.market.curves):
            input_notes.doubts.append(Note("curve", MonthEnds.OPENING_CURVE_UNDATED()))
        return Opening.appraised(book, money, then)

    if signed is None:
        return valued_again()
    signed_curves = read_opening_curves(curves) if curves else None
    opening = Opening.as_signed(book, money, signed, signed_curves or {})
    # The signed values say nothing of a bond that was bought since.
    is_whole = (~np.isnan(opening.value) | np.isnan(money) | (book.lots.sale_date <= date)).all()
    return opening if curves and is_whole else opening.completed(valued_again(), signed_curves)
