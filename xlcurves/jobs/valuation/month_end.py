"""The tables that a valuation adds for lots and for a period: the accounts, the bridge and the disclosures."""

from dataclasses import replace

import numpy as np
import pandas as pd

from xlcurves.accounting import disclosures
from xlcurves.accounting.accounts import Accounts, LotPayments
from xlcurves.accounting.bridge import bridge_of, tied_to
from xlcurves.accounting.exchange import bridge_totals
from xlcurves.accounting.impairment import CREDIT_IMPAIRED
from xlcurves.accounting.ledger import State
from xlcurves.accounting.totals import by_classification
from xlcurves.arrays import Objects, first_known, mapped, only_where
from xlcurves.bonds.calendars import NO_DATE
from xlcurves.book.book import Book
from xlcurves.inputs.values.notes import Note
from xlcurves.jobs.valuation.exchange import Exchange
from xlcurves.jobs.valuation.months import Months
from xlcurves.jobs.valuation.tables import frame, identity
from xlcurves.market.curves import currency_of
from xlcurves.messages.book.month_end import MonthEnds
from xlcurves.valuation.appraisal import Appraisal


def has_lots(book: Book) -> bool:
    return bool((~np.isnat(book.lots.purchase_date) | (book.lots.classification != "")).any())


def with_every_currency(appraisal: Appraisal) -> Book:
    """Give a lot that is no longer held, and names no currency, that of the curve that it would take."""
    names = appraisal.book.names
    of_curves = mapped(currency_of, appraisal.market.curves.pick_all(names))
    names = replace(names, currency=np.where((names.currency != "") | names.real, names.currency, of_curves))
    return replace(appraisal.book, names=names)


def month_end_tables(
    closing: Appraisal,
    state: State,
    accounts: Accounts,
    payments: LotPayments,
    months: Months,
    exchange: Exchange,
    messages: Objects,
) -> dict[str, pd.DataFrame]:
    """Give the accounts if the holdings are lots, and the bridge if there is an opening date."""
    book = closing.book
    tables = _accounts_tables(state, accounts, payments) if has_lots(book) else {}
    if months.opening is None:
        return tables

    bridge, then = bridge_of(closing, months.opening, accounts.in_period, messages), months.stretches[0].before
    if months.signed:
        bridge = tied_to(bridge, book.names, months.signed.values)
    row, maturity = (
        disclosures.of_lot(bridge, book.row),
        disclosures.of_lot(bridge, book.positions.last_payment, NO_DATE),
    )
    kind = disclosures.of_lot(bridge, book.lots.classification, "")
    if (kind == "AC").any():
        months.notes.append(Note("holdings", MonthEnds.AC_IS_NOT_DISCLOSED()))
    net_cost = first_known(disclosures.of_lot(bridge, then.amortised_cost - then.allowance), bridge.opening)
    return tables | {
        "bridge": frame(**bridge.columns(), row=row, maturity=maturity),
        "bridge_totals": bridge_totals(
            bridge, kind, only_where(~np.isnan(bridge.opening), net_cost), exchange.closing, exchange.opening
        ),
        "transfers": disclosures.transfers(bridge, closing),
        "level3_movement": disclosures.level_3_movement(bridge, closing, accounts),
    }


def _accounts_tables(state: State, accounts: Accounts, payments: LotPayments) -> dict[str, pd.DataFrame]:
    book, lots, lot, impairment = state.book, state.book.lots, payments.lot, state.impairment
    names = identity(book) | {"classification": lots.classification, "lot": lots.name}
    each = frame(
        **names | accounts.amounts.columns(),
        face=book.face,
        purchase_date=lots.purchase_date,
        purchase_price=only_where(~lots.is_purchase_dirty, lots.purchase_price),
        cost=accounts.cost,
        effective_rate=accounts.effective_rate,
        message=accounts.message,
    )
    stages = {
        name: np.minimum(getattr(impairment, name), CREDIT_IMPAIRED).astype(np.int64) for name in ("stage", "our_stage")
    }
    staged = frame(
        **names | impairment.columns() | stages,
        amortised_cost=accounts.amounts.amortised_cost,
        rating=book.credit.rating,
        purchase_rating=book.credit.at_purchase,
    )
    return {
        "accounts": each[accounts.is_listed],
        "account_totals": by_classification(accounts, book.names.currency, lots.classification),
        "impairment": staged[state.balances.is_held & np.isin(lots.classification, ("AC", "FVOCI"))],
        "lot_payments": frame(
            **payments.columns() | {"lot": lots.name[lot]},
            row=book.row[lot],
            isin=book.names.isin[lot],
            valuation_date=np.full(len(lot), book.date),
            effective_rate=accounts.effective_rate[lot],
        ),
    }
