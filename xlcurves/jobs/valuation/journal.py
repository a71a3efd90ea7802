"""The journal of a valuation, and the tables that follow from it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from xlcurves.accounting.accounts import problems_of
from xlcurves.accounting.journal import statements
from xlcurves.accounting.journal.entries import Journal
from xlcurves.accounting.journal.statements import ChartOfAccounts
from xlcurves.accounting.journal.trial_balance import Corrections, trial_balance
from xlcurves.accounting.ledger import State
from xlcurves.arrays import Bools, Objects
from xlcurves.bonds.calendars import NO_DATE
from xlcurves.columns.common import ALL
from xlcurves.errors import InputError
from xlcurves.inputs.values.notes import Doubt, Note, doubts_among
from xlcurves.jobs.valuation.exchange import Exchange
from xlcurves.jobs.valuation.months import Months
from xlcurves.market.exchange_rates import ExchangeRates
from xlcurves.messages import listed
from xlcurves.messages.book.accounts import Correcting, Exchanging, Journals
from xlcurves.messages.book.month_end import LotNotes
from xlcurves.names.keys import currency_key
from xlcurves.remarks import all_remarks, first_remark, remark

_OF_A_MONTH = ["interest_income", "profit", "oci"]
_KEPT_FROM = ("deals", "ratings", "exchange_rates", "default_rates", "chart_of_accounts")


def journal_tables(
    months: Months, closing: State, exchange: Exchange, chart: ChartOfAccounts, messages: Objects
) -> tuple[dict[str, pd.DataFrame], list[Note]]:
    """Keep the journal in the reporting currency; or, if its rates need not be whole and aren't, in each lot's own."""
    try:
        return _Books(months, closing, Journal(closing.book, exchange.daily), chart, messages).tables()
    except InputError as error:
        if exchange.is_strict:
            raise
        tables, notes = _Books(months, closing, Journal(closing.book, ExchangeRates()), chart, messages).tables()
        return tables, [Note("settings", Exchanging.JOURNAL_IN_OWN_CURRENCIES(why=error.message)), *notes]


def with_warnings(result: pd.DataFrame, notes: list[Note]) -> pd.DataFrame:
    """Repeat beside the totals what is doubtful in the tables that the accounts are kept from."""
    if not (doubts := [note.message for note in doubts_among(dict.fromkeys(notes)) if note.table in _KEPT_FROM]):
        return result
    is_total = (result["classification"] == ALL).to_numpy()
    warning = remark(is_total, Journals.ACCOUNTS_WARNED_OF, count=len(doubts), first=doubts[0])
    return result.assign(message=all_remarks(result["message"].to_numpy(dtype=object), warning))


@dataclass
class _Books:
    months: Months
    closing: State
    journal: Journal
    chart: ChartOfAccounts
    messages: Objects

    def __post_init__(self) -> None:
        self.notes: list[Note] = []

    def tables(self) -> tuple[dict[str, pd.DataFrame], list[Note]]:
        journal, stretches = self.journal, self.months.stretches
        if (journal.classification == "").all():
            return {"history": self._history(None)}, self.notes
        lines = pd.concat(map(journal.lines, stretches), ignore_index=True)
        is_active = journal.by_lot(np.any([stretch.is_active for stretch in stretches], axis=0)) > 0
        is_left_out = (journal.classification == "") | np.isin(
            np.arange(len(journal)), lines["number"][lines["amount"].isna()]
        )
        self._note_left_out(is_left_out & is_active)
        lines = lines[~is_left_out[lines["number"]]]
        part = journal.first[lines.pop("number")]
        book = journal.book
        lines = lines.assign(
            isin=book.names.isin[part],
            lot=book.lots.name[part],
            classification=book.lots.classification[part],
            currency=book.names.currency[part],
        )
        corrections = self._corrections()
        if corrections and len(corrections.lines):
            lines = pd.concat(
                [corrections.lines.assign(month_end=pd.Timestamp(stretches[0].closing)), lines], ignore_index=True
            )
        lines = lines.astype(dict.fromkeys(["date", "month_end"], "datetime64[s]"))
        table = statements.journal_table(lines, journal, self.chart)
        self._note_entries(table)
        signed = self.months.signed.balances if self.months.signed and corrections else None
        return {
            "journal": table,
            "postings": statements.postings(table),
            "result": statements.result_table(lines, journal, is_active, is_left_out),
            "allowance_movement": statements.allowance_movement(stretches, journal, ~is_left_out[journal.lot], signed),
            "history": self._history(lines),
            "balances": trial_balance(self.closing, journal),
            "corrections": corrections.lots if corrections else pd.DataFrame(),
        }, self.notes

    def _corrections(self) -> Corrections | None:
        months, journal = self.months, self.journal
        if months.first is None or months.signed is None or (signed := months.signed.balances) is None:
            return None
        units = journal.unit(signed["currency"].to_numpy(dtype=object))
        for then, now in zip(signed["unit"], units, strict=True):
            if currency_key(then) != currency_key(now):
                self.notes.append(Doubt("opening", Correcting.OPENING_IN_ANOTHER_CURRENCY(then=then, now=now)))
                return None
        date, dealt = months.first.book.date, months.tables.dealt
        found = Corrections.of(
            signed, trial_balance(months.first, journal), date, dealt.first_deal if dealt else NO_DATE, journal
        )
        if count := len(found.lots):
            names = listed(sorted(set(found.lots["isin"])))
            self.notes.append(Doubt("opening", Correcting.CLOSED_MONTH_DIFFERS(date=date, count=count, names=names)))
        return found

    def _history(self, lines: pd.DataFrame | None) -> pd.DataFrame:
        """Give each month end its totals, and the result of the month that ends on it."""
        if not self.months.snapshots:
            return pd.DataFrame()
        table = pd.concat([snapshot.totals(self.journal) for snapshot in self.months.snapshots], ignore_index=True)
        table[_OF_A_MONTH], opening = np.nan, table["date"].min()
        if lines is not None:
            units = self.journal.unit(lines["currency"].to_numpy(dtype=object))
            sums = statements.gains(lines)[_OF_A_MONTH].groupby([lines["month_end"], units]).sum() / 100 + 0.0
            sums = sums.reindex(pd.MultiIndex.from_frame(table[["date", "currency"]]), fill_value=0.0)
            table[_OF_A_MONTH] = np.where((table[["date"]] > opening).to_numpy(), sums.to_numpy(), np.nan)
        if self.months.signed is None or (earlier := self.months.signed.history) is None:
            return table
        earlier = earlier[earlier["currency"].isin(table["currency"])].drop(columns="code")
        is_signed = (table["date"] == opening) & table["currency"].isin(earlier["currency"][earlier["date"] == opening])
        return (
            pd.concat([earlier, table[~is_signed]])
            .sort_values(["date", "currency"])
            .astype({"holdings": int, "missing": int})
        )

    def _note_left_out(self, lots: Bools) -> None:
        if not lots.any():
            return
        book, life, opening = self.journal.book, self.closing.life, self.months.opening
        then, now, needs_value = (
            self.months.stretches[0].before,
            self.closing.balances,
            book.lots.classification != "AC",
        )
        why = first_remark(
            book.lots.class_problem,
            remark(book.lots.classification == "", LotNotes.LOT_LACKS_CLASS),
            remark(needs_value & np.isnan(now.fair_value), LotNotes.LOT_LACKS_CLOSING, why=self.messages),
            remark(
                needs_value & np.isnan(then.fair_value),
                LotNotes.LOT_LACKS_OPENING,
                why=opening.why_unvalued if opening else "",
            ),
            problems_of(life),
            *([problems_of(self.months.first.life)] if self.months.first else []),
        )
        parts = np.flatnonzero(lots[self.journal.lot])
        at = min(parts, key=lambda part: (why[part] == "", book.names.key[part], book.lots.name[part]))
        place = {"sheet": book.sheet[at], "row": book.row[at], "isin": book.names.isin[at]}
        self.notes.append(Doubt("holdings", Journals.JOURNAL_LEAVES_OUT(count=int(lots.sum()), **place, why=why[at])))

    def _note_entries(self, table: pd.DataFrame) -> None:
        if old := sorted(self.journal.old_rates):
            days = listed(f"{currency} {day}" for currency, day in old)
            self.notes.append(Note("exchange_rates", Exchanging.OLD_RATES_USED(count=len(old), days=days)))
        if len(self.chart) and (lacking := sorted(set(table["account"][table["number"] == ""]))):
            self.notes.append(Doubt("chart_of_accounts", Journals.ACCOUNTS_WITHOUT_NUMBERS(names=listed(lacking, 10))))
