"""Value and risk at one month end, for the history of a period."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from xlcurves.accounting.groups import Groups
from xlcurves.accounting.journal.entries import Journal
from xlcurves.accounting.ledger import State
from xlcurves.accounting.totals import counted, of_holdings
from xlcurves.arrays import Bools, Floats, Record, only_where
from xlcurves.messages.book.accounts import Journals
from xlcurves.remarks import all_remarks
from xlcurves.risk.measures import Risk
from xlcurves.valuation.appraisal import Appraisal


@dataclass(frozen=True)
class Snapshot(Record):
    """What the history keeps of each lot."""

    date: np.datetime64
    is_held: Bools
    fair_value: Floats
    carrying_amount: Floats
    loss_allowance: Floats
    effective_yield: Floats
    modified: Floats
    dv01: Floats
    is_stale: Bools  # its price rests on an old curve

    @classmethod
    def of(cls, state: State, priced: tuple[Appraisal, Risk] | None, old_days: int) -> "Snapshot":
        book, now = state.book, state.balances
        rate = modified = dv01 = np.full(len(book), np.nan)
        is_stale = np.zeros(len(book), dtype=bool)
        if priced:
            appraisal, risk = priced
            rate = only_where(~appraisal.evidence.credit.in_default, np.expm1(risk.at_yield.continuous_yield))
            modified, dv01 = risk.at_yield.modified, risk.rates.dv01 * book.money
            is_stale = appraisal.prices.rests_on_curve & (appraisal.evidence.curve.age > old_days)
        carrying = now.carrying_amount(book.lots.classification)
        return cls(book.date, now.is_held, now.fair_value, carrying, now.allowance, rate, modified, dv01, is_stale)

    def totals(self, journal: Journal) -> pd.DataFrame:
        """Give a row for each currency that the journal is in."""
        unit, rate = journal.unit(journal.book.names.currency), journal.closing_rates(self.date, self.is_held)
        groups, value = Groups.of(np.ones(len(unit), dtype=bool), unit).among(self.is_held), self.fair_value * rate
        money = {
            name: getattr(self, name) * rate for name in ("fair_value", "carrying_amount", "loss_allowance", "dv01")
        }
        sums = {name: np.where(groups.sizes > 0, own, 0) for name, own in groups.sums(money).items()}
        means = {
            name: groups.sum(own * value) / groups.sum(only_where(~np.isnan(own), value))
            for name, own in (("effective_yield", self.effective_yield), ("modified", self.modified))
        }
        counts = of_holdings(groups, value)
        message = all_remarks(counts["message"], counted(groups, self.is_stale, Journals.ON_OLD_CURVES))
        return pd.DataFrame(counts | sums | means).assign(date=self.date.astype("datetime64[s]"), message=message)
