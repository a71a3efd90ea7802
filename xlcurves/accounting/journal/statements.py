"""The tables that follow from the journal: the entries, the postings, the result and the movement in the allowance."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from xlcurves.accounting.groups import Groups
from xlcurves.accounting.impairment import BOUGHT_IMPAIRED
from xlcurves.accounting.journal import entries as accounts
from xlcurves.accounting.journal.entries import Journal
from xlcurves.accounting.ledger import Stretch
from xlcurves.accounting.totals import CLASSES, of_lots
from xlcurves.arrays import Bools, Objects, Record, mapped
from xlcurves.columns.accounts import ACCOUNT_NAMES, ALLOWANCE_STEPS, ENTRIES, POCI
from xlcurves.columns.common import ALL
from xlcurves.names.keys import currency_key
from xlcurves.remarks import no_remarks

_STAGES = {1: 1, 2: 2, 3: 3, BOUGHT_IMPAIRED: POCI}


@dataclass(frozen=True)
class ChartOfAccounts(Record):
    """The user's own numbers. A row with a classification or a currency is for those lots alone."""

    account: Objects = field(default_factory=lambda: no_remarks(0))
    classification: Objects = field(default_factory=lambda: no_remarks(0))
    currency: Objects = field(default_factory=lambda: no_remarks(0))
    number: Objects = field(default_factory=lambda: no_remarks(0))

    def numbers(self, account: Objects, classification: Objects, currency: Objects) -> Objects:
        keys = zip(self.account, self.classification, map(currency_key, self.currency), strict=True)
        known = dict(zip(keys, self.number, strict=True))

        def number(account: str, kind: str, currency: str) -> str:
            choices = ((account, own, money) for own in (kind, "") for money in (currency_key(currency), ""))
            return next((str(known[choice]) for choice in choices if choice in known), "")

        return mapped(number, account, classification, currency) if known and len(account) else no_remarks(len(account))


def journal_table(lines: pd.DataFrame, journal: Journal, chart: ChartOfAccounts) -> pd.DataFrame:
    """Put the lines in order, each entry with its debits first."""
    amount = lines["amount"].to_numpy() / 100
    keys = lines.assign(is_credit=amount < 0)[
        ["date", "isin", "lot", "classification", "entry", "is_credit", "account"]
    ]
    order = keys.reset_index(drop=True).sort_values(keys.columns.tolist()).index.to_numpy()
    lines, amount = lines.iloc[order].reset_index(drop=True), amount[order]
    account = np.array(ACCOUNT_NAMES, dtype=object)[lines["account"].to_numpy(dtype=np.int64)]
    kind, currency = (lines[name].to_numpy(dtype=object) for name in ("classification", "currency"))
    return lines.assign(
        account=account,
        entry=np.array(ENTRIES, dtype=object)[lines["entry"].to_numpy(dtype=np.int64)],
        debit=np.maximum(amount, 0),
        credit=np.maximum(-amount, 0),
        number=chart.numbers(account, kind, currency),
        bond_currency=currency,
        currency=journal.unit(currency),
    )


def postings(table: pd.DataFrame) -> pd.DataFrame:
    """Net each month's journal to one line for each account."""
    ranked = table.assign(rank=pd.Index(ACCOUNT_NAMES).get_indexer(pd.Index(table["account"])))
    net = ranked.groupby(["month_end", "currency", "rank", "account", "number"])["amount"].sum().reset_index()
    net = net[net["amount"] != 0]
    return net.assign(
        date=net["month_end"], debit=net["amount"].clip(lower=0) / 100, credit=0 - net["amount"].clip(upper=0) / 100
    )


def gains(lines: pd.DataFrame) -> pd.DataFrame:
    """Give each line's effect on each part of the result, in cents. A gain is positive."""
    amount, account = 0 - lines["amount"].to_numpy(dtype=float), lines["account"].to_numpy()
    parts = {ACCOUNT_NAMES[own]: amount * (account == own) for own in range(accounts.INTEREST, accounts.OCI + 1)}
    is_profit = (account >= accounts.INTEREST) & (account < accounts.OCI)
    corrections = amount * is_profit * (lines["entry"].to_numpy() == ENTRIES.index("correction"))
    return pd.DataFrame(parts | {"profit": amount * is_profit, "corrections": corrections}, index=lines.index)


def result_table(lines: pd.DataFrame, journal: Journal, is_active: Bools, is_left_out: Bools) -> pd.DataFrame:
    """Add up the gains by currency and classification. The last two arguments are by lot."""
    lots, kind = int(is_active.sum()), lines["classification"].to_numpy(dtype=object)
    currency = journal.unit(np.concatenate([journal.currency[is_active], lines["currency"].to_numpy(dtype=object)]))
    groups = Groups.of(
        np.ones(len(currency), dtype=bool), currency, np.append(journal.classification[is_active], kind), CLASSES
    )
    is_lot, missing = (
        np.arange(len(currency)) < lots,
        np.append(is_left_out[is_active], np.zeros(len(lines), dtype=bool)),
    )
    start = np.where(is_left_out[is_active], np.nan, 0)
    sums = {name: groups.sum(np.append(start, own)) / 100 + 0.0 for name, own in gains(lines).items()}
    return pd.DataFrame(of_lots(groups.among(is_lot), missing) | sums).assign(classification=groups.name)


def allowance_movement(
    stretches: Sequence[Stretch], journal: Journal, counts: Bools, signed: pd.DataFrame | None
) -> pd.DataFrame:
    """Take the allowance of each stage from its opening to its close (IFRS 7.35H). A transfer is at a month's start."""
    steps = [_steps(stretch, journal)[np.tile(counts, 2)] for stretch in stretches]
    first, last = steps[0][["currency", "stage", "opening"]], steps[-1][["currency", "stage", "closing"]]
    parts = [first, *(own.drop(columns=["opening", "closing"]) for own in steps), last]
    if signed is not None:  # its allowance opens, and what a late deal has changed in it is measured in this period
        then = signed[signed["stage"].notna()]
        then = pd.DataFrame(
            {"currency": then["unit"], "stage": then["stage"], "opening": then["loss_allowance"] * then["fx"]}
        )
        parts[:1] = [then.assign(remeasurement=-then["opening"]), first.rename(columns={"opening": "remeasurement"})]
    table = pd.concat(parts).reindex(columns=["currency", "stage", *ALLOWANCE_STEPS])
    table = table.astype(dict.fromkeys(ALLOWANCE_STEPS, float)).groupby(["currency", "stage"]).sum().round(2) + 0.0
    table = table[table.any(axis=1)].reset_index()
    totals = table.groupby("currency")[ALLOWANCE_STEPS].sum().round(2).reset_index().assign(stage=ALL)
    table = table.assign(stage=pd.Series([_STAGES[stage] for stage in table["stage"]], dtype=object))
    return pd.concat([table, totals]).sort_values("currency", kind="stable") if len(table) else pd.DataFrame()


def _steps(stretch: Stretch, journal: Journal) -> pd.DataFrame:
    """Give each part two rows: in the stage that it had, and in the one that it has."""
    before, after, moved = stretch.before, stretch.after, stretch.movement
    rate = journal.closing_rates(stretch.closing, after.is_held)
    opening = before.allowance * (
        0 if stretch.opening is None else journal.closing_rates(stretch.opening, before.is_held)
    )
    stage = np.where(after.is_held, after.stage, before.stage)
    transfers, charge = opening * (stage != before.stage), moved.charge * rate
    is_written_off = after.is_sold & journal.book.lots.is_written_off
    is_measured, released = after.is_held | is_written_off, moved.released * rate
    steps = {
        "transfers": transfers,
        "purchases": charge * (is_measured & ~before.is_held),
        "disposals": (charge - released) * ~is_measured,
        "write_offs": -released * is_written_off,
        "remeasurement": charge * (is_measured & before.is_held),
        "unwinding": np.where(moved.unwinding == 0, 0, moved.unwinding * journal.average_rates(stretch)),
    }
    closing, currency = after.allowance * rate, journal.unit(journal.book.names.currency)
    exchange = closing - opening + transfers - sum(steps.values())
    return pd.concat(
        [
            pd.DataFrame({"currency": currency, "stage": before.stage, "opening": opening, "transfers": -transfers}),
            pd.DataFrame({"currency": currency, "stage": stage, **steps, "exchange": exchange, "closing": closing}),
        ]
    )
