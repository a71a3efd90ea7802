"""A table of events as each bond's schedule. A fault in a row spoils its own bond, and no other."""

import math
import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from xlcurves.arrays import Bools, Floats, Ints
from xlcurves.bonds.calendars import NO_DATE
from xlcurves.bonds.options import Options
from xlcurves.bonds.schedules import Schedules, day_keys
from xlcurves.bonds.terms import MOST_PAYMENTS
from xlcurves.errors import InputError
from xlcurves.inputs.loading.fields import Faults, Field, first_faults, only
from xlcurves.inputs.loading.number_columns import MARKS
from xlcurves.inputs.loading.table import Table
from xlcurves.inputs.readers.bonds.event_options import option_prices, with_premiums_inferred
from xlcurves.messages import Message, listed
from xlcurves.messages.bonds import Payments
from xlcurves.messages.kinds import Kinds
from xlcurves.names.keys import id_key
from xlcurves.names.words import phrase

_TYPES = {
    "interest": re.compile(
        r"\b(?:interest|interes(?:es)?|juros?|coupons?|cupon(?:es)?|cupom|cupao|renta|int|cpn)\b|^i$"
    ),
    "principal": re.compile(
        r"\b(?:amort\w*|principal|capital|redemption|repayment|maturity|vencimiento|vencimento|resgate|rescate"
        r"|reembolso|redencion)\b|^[apk]$"
    ),
    "no payment": re.compile(r"\b(?:issue|issuance|emision|emissao|put|call|oferta|option|opcion|opcao)\b"),
}
_CAPITALISED = re.compile(r"\b(?:capitali[sz]\w+|pik|in kind|incorporad\w+|incorporacao)\b")
_NEGATIVE = Payments.NEGATIVE_AMOUNT()
_MOST_AMOUNT, _LEAST_AMOUNT = 1e30, 1e-30


@dataclass(frozen=True)
class Events:
    name: str
    bonds: dict[str, int]  # by the key of each id; the one key is "" for a table with no ids
    schedules: Schedules
    faults: Faults  # by bond

    @property
    def has_ids(self) -> bool:
        return "" not in self.bonds


def read_events(table: Table) -> Events:
    labels, bond = _bonds(table)
    dates = table["date"]
    interest, amortization, capitalised, wording = _amounts(table)
    amortization = _without_outlays(table, bond, dates, interest, amortization)
    call, put, premium = option_prices(table, "call"), option_prices(table, "put"), table["premium"]
    pays, is_option = (
        interest.filled | amortization.filled | capitalised.filled | premium.filled,
        call.known | put.known,
    )
    undated = table.faults(
        "date", ~dates.filled & (pays | (call.values > 0) | (put.values > 0)), Payments.PAYMENT_UNDATED()
    )
    amounts = (interest, amortization, capitalised, call, put, premium)
    faults = first_faults(table.slid, dates.faults, undated, *(field.faults for field in amounts))

    added = np.nan_to_num(capitalised.values)
    rows = pd.DataFrame(
        {"key": day_keys(bond, dates.values), "interest": interest.values, "amortization": amortization.values}
    )
    repeated = rows["key"].duplicated(keep=False).to_numpy() & dates.known
    repeated[repeated] = rows.assign(wording=wording, premium=premium.values, added=added)[repeated].duplicated()
    if (noticed := np.flatnonzero(repeated & ((interest.values > 0) | (amortization.values > 0)))).size:
        table.note(Payments.REPEATED_EVENTS(count=len(noticed), names=listed(map(table.place, noticed[:1000]))))
    kept = dates.known & ~repeated
    faults = first_faults(faults, _second_coupons(table, rows["key"], kept & (interest.values > 0)))

    faults = first_faults(faults, _balances(table, bond, kept, interest, amortization))
    if (adds := kept & (added > 0)).any():
        # Interest that is capitalised is earned as any other, and lent again at once.
        interest = Field(np.where(adds, np.nan_to_num(interest.values) + added, interest.values))
        amortization = Field(np.where(adds, np.nan_to_num(amortization.values) - added, amortization.values))
        faults = first_faults(
            faults, _never_repaid(table, rows["key"].to_numpy(), bond, adds, amortization.values * kept)
        )
        table.note(Kinds.INTEREST_CAPITALISED(count=len(np.unique(bond[adds]))))

    by_bond = {int(bond[at]): faults[at] for at in sorted(faults, reverse=True)}
    for crowded in np.flatnonzero(np.bincount(bond[kept]) > 2 * MOST_PAYMENTS).tolist():
        by_bond[crowded] = _too_many(table, labels[crowded])
    kept &= ~np.isin(bond, list(by_bond))
    if is_option.any():  # one that comes before every payment is not the issue date
        first_paid = pd.Series(np.where(pays, dates.values, NO_DATE)).groupby(bond).transform("min").to_numpy()
        kept &= ~(is_option & (dates.values < first_paid))
    schedules = Schedules.from_rows(
        bond[kept],
        dates.values[kept],
        interest.values[kept],
        amortization.values[kept],
        len(labels),
        premium.values[kept],
    )
    if "premium" not in table.columns:
        schedules, inferred = with_premiums_inferred(schedules)
        if inferred.any():
            names = listed((labels[at] or Payments.THE_BOND() for at in np.flatnonzero(inferred)), 3)
            table.doubt(Kinds.REDEMPTION_INFERRED(bonds=names))
    elif (paid := np.abs(premium.values) > 0).any():
        table.note(Kinds.FULLER_TERMS_USED(name="premium", count=int(paid.sum())))
    schedules = replace(schedules, options=Options().with_rows(bond, dates.values, call.values, put.values))
    for crowded in np.flatnonzero(np.diff(schedules.starts) > MOST_PAYMENTS).tolist():
        by_bond[crowded] = _too_many(table, labels[crowded])
    _note_size_of_interest(table, schedules)
    if by_bond:
        table.note(Payments.UNUSABLE_EVENTS(count=len(by_bond), fault=by_bond[min(by_bond)]))
    return Events(table.name, {id_key(label): at for at, label in enumerate(labels)}, schedules, by_bond)


def _too_many(table: Table, label: str) -> Message:
    bond = label or Payments.ONE_BOND()
    return Payments.TOO_MANY_EVENTS(table=table.name, limit=MOST_PAYMENTS, bond=bond)


def _bonds(table: Table) -> tuple[tuple[str, ...], Ints]:
    """The ids, and each row's place among them."""
    ids = table["isin"]
    if not ids.filled.any():
        return ("",), np.zeros(len(table), dtype=np.int64)
    if ids.faults:
        raise InputError(Payments.EVENT_ID_UNREADABLE(fault=ids.faults[min(ids.faults)]))
    known, codes = ids.known, ids.values
    if not known.all():
        if not known[0] or known.sum() > len(ids.labels) - 1:
            raise InputError(Payments.EVENT_ID_BLANK(cited=table.cite("isin", int(known.argmin()))))
        table.note(Payments.IDS_FILLED_DOWN())
        codes = codes[known][np.cumsum(known) - 1]
    return ids.labels[1:], codes - 1


def _amounts(table: Table) -> tuple[Field, Field, Field, Ints]:
    """Each row's interest, amortization and capitalised interest, and a number for the wording of its type."""
    if {"interest", "amortization"} <= table.columns:
        mark = _likelier_mark(table)
        interest, amortization = _money(table, "interest", mark), _money(table, "amortization", mark)
        added = _money(table, "capitalised", mark) if "capitalised" in table.columns else table["capitalised"]
        added = Field(added.values, added.faults | table.faults("capitalised", added.values < 0, _NEGATIVE))
        return interest, amortization, added, np.zeros(len(table), np.int64)
    if not {"type", "amount"} <= table.columns:
        missing = "amortization" if "interest" in table.columns else "interest"
        raise InputError(
            Payments.NO_AMOUNT_COLUMN(table=table.name, missing=missing, headers=listed(table.headers, 15))
        )
    types = table["type"]
    meaning = types.map(_meaning)
    is_interest, is_principal, is_added = (meaning == each for each in ("interest", "principal", "capitalised"))
    amounts = _money(table, "amount", _likelier_mark(table, is_interest, is_principal))
    unknown = table.faults("type", (meaning == "") & (amounts.values > 0), Payments.UNKNOWN_EVENT_TYPE())
    blank = table.faults("amount", is_principal & ~amounts.filled, Payments.REPAYMENT_BLANK())
    negative = table.faults("amount", is_added & (amounts.values < 0), _NEGATIVE)
    faults = first_faults(types.faults, unknown, only(amounts.faults, meaning != "no payment"), blank, negative)
    paid, repaid, lent = (np.where(rows, amounts.values, np.nan) for rows in (is_interest, is_principal, is_added))
    return Field(paid, faults), Field(repaid), Field(lent), types.values


def _meaning(text: str) -> str:
    if _CAPITALISED.search(phrase(text)) and not _TYPES["principal"].search(phrase(text)):
        return "capitalised"
    meanings = [meaning for meaning, pattern in _TYPES.items() if pattern.search(phrase(text))]
    return meanings[0] if len(meanings) == 1 else ""


def _money(table: Table, name: str, mark: str | None) -> Field:
    field = table.numbers.read(name, mark)
    if (percent := table.numbers.readings(name).percent).any():
        table.note(Payments.PERCENTAGES_OF_FACE(header=table.header(name)))
    size = np.abs(field.values)
    absurd = (size > _MOST_AMOUNT) | ((size > 0) & (size < _LEAST_AMOUNT))
    values = np.where(absurd, np.nan, field.values) * np.where(percent, 100, 1)
    return Field(values, field.faults | table.faults(name, absurd, Payments.ABSURD_PAYMENT()))


def _without_outlays(table: Table, bond: Ints, dates: Field, interest: Field, amortization: Field) -> Field:
    """A table of cash flows may open with what the first buyer paid, as a negative. That row is the issue date."""
    negative = amortization.values < 0
    if negative.any():
        first = pd.Series(dates.values).groupby(bond).transform("min").to_numpy()
        if (outlay := negative & (dates.values == first) & ~(np.abs(interest.values) > 0)).any():
            table.note(Payments.NEGATIVE_FIRST_ROW(place=table.place(int(outlay.argmax()))))
        amortization = Field(np.where(outlay, 0, amortization.values), amortization.faults)
    faults = (
        table.faults(name if {"interest", "amortization"} <= table.columns else "amount", field.values < 0, _NEGATIVE)
        for name, field in (("interest", interest), ("amortization", amortization))
    )
    return Field(amortization.values, first_faults(amortization.faults, *faults))


def _never_repaid(table: Table, keys: Ints, bond: Ints, adds: Bools, net: Floats) -> Faults:
    """The rows that capitalise interest on a principal that the later repayments leave at nothing."""
    by_day = pd.Series(np.nan_to_num(net)).groupby([bond, keys]).sum()
    owed = by_day[::-1].groupby(level=0).cumsum().droplevel(0)
    short = adds & np.isin(keys, owed.index[owed <= 0])
    return table.faults(
        "capitalised" if "capitalised" in table.columns else "amount", short, Kinds.CAPITALISES_TOO_MUCH()
    )


def _balances(table: Table, bond: Ints, kept: Bools, interest: Field, amortization: Field) -> Faults:
    """The bonds whose "principal" is what they still owe: each coupon is then the same share of it."""
    coupons = kept & (interest.values > 0)
    repaying = coupons & (amortization.values > 0)
    counts = np.bincount(bond[coupons], minlength=bond.max() + 1)
    suspect = (counts >= 3) & (np.bincount(bond[repaying], minlength=len(counts)) == counts)
    rows = np.flatnonzero(repaying & suspect[bond])
    if not rows.size:
        return {}
    shares = pd.Series(interest.values[rows] / amortization.values[rows], index=rows).groupby(bond[rows])
    # Level instalments add up to a round face that none of them is.
    digits = pd.Series(amortization.values[rows]).groupby(bond[rows]).agg(["sum", "max"]).apply(np.log10)
    is_round = (digits - digits.round()).abs() < 1e-9
    level = shares.idxmin()[(shares.max() < 1.12 * shares.min()) & ~(is_round["sum"] & ~is_round["max"])]
    cause = Payments.BALANCE_FOR_REPAYMENT()
    return {at: table.fault("amortization", at, cause) for at in level.tolist()}


def _note_size_of_interest(table: Table, schedules: Schedules) -> None:
    coupons = schedules.coupons
    frequency = np.repeat(coupons.usual_frequency, np.diff(coupons.starts))
    rates = (coupons.amounts / coupons.principal)[:-2] * frequency
    if (rates > 0).any() and not 0.0075 < (typical := float(np.median(rates[rates > 0]))) < 0.6:
        table.note(Payments.ODD_SIZE_OF_INTEREST(table=table.name, typical=100 * typical))


def _likelier_mark(table: Table, is_interest: Bools | None = None, is_principal: Bools | None = None) -> str | None:
    """The decimal mark that makes the coupons a believable part of the principal, as 4.562 is of 100."""
    names = ("interest", "amortization") if is_interest is None else ("amount", "amount")
    if not any(table.numbers.readings(name).ambiguous.any() for name in names):
        return None
    shares = {}
    for mark in MARKS:
        interest, principal = (
            _largest(table.numbers.readings(name).values(mark), rows)
            for name, rows in zip(names, (is_interest, is_principal), strict=True)
        )
        shares[mark] = interest / principal if principal else 0
    believable = [mark for mark, share in shares.items() if share == 0 or 0.001 < share < 1]
    return believable[0] if len(believable) == 1 or (believable and math.isclose(*shares.values())) else None


def _largest(values: Floats, rows: Bools | None) -> float:
    return float(np.fmax.reduce(values if rows is None else values[rows], initial=0))


def _second_coupons(table: Table, keys: "pd.Series[int]", coupons: Bools) -> Faults:
    rows = np.flatnonzero(coupons)
    again = rows[keys.iloc[rows].duplicated().to_numpy()].tolist()
    return {at: table.fault("date", at, Payments.SECOND_COUPON()) for at in again}
