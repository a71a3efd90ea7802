"""Each lot's balances as a signed pack keeps them, and the entries that correct a month which is already closed."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from xlcurves.accounting.journal import entries as accounts
from xlcurves.accounting.journal.entries import Journal, cents
from xlcurves.accounting.ledger import State
from xlcurves.arrays import Floats, mapped, only_where
from xlcurves.bonds.calendars import A_DAY, NO_DATE
from xlcurves.book.book import Book
from xlcurves.columns.accounts import ENTRIES
from xlcurves.messages.book.accounts import Correcting
from xlcurves.names.keys import currency_key
from xlcurves.names.words import fold
from xlcurves.remarks import all_remarks, remark

LOT_KEYS = ["key", "classification", "lot_key"]
_NAMES = ["isin", "lot", "currency", "unit"]
_OWN = ["face", "amortised_cost", "loss_allowance", "fair_value", "unsettled", "net_cash", "interest_earned"]
_POSTED = ["investment", "allowance", "payable", "oci"]
_ROUNDING, _NOISE = 0.015, 1e-10  # of money, and as a share of a lot's size


def lot_keys(book: Book) -> pd.DataFrame:
    """Give what tells a lot from the others, month after month."""
    lots = book.lots
    return pd.DataFrame(
        dict(zip(LOT_KEYS, (book.names.key, lots.classification, mapped(fold, lots.name)), strict=True))
    )


def trial_balance(state: State, journal: Journal) -> pd.DataFrame:
    """Give a row for each lot that has a balance, and for each of its parts that has closed, with its cash to date."""
    book, now, life, size = state.book, state.balances, state.life, len(state.book)
    names = journal.book.names  # those of the closing date, which are complete
    paid, received, proceeds = (each.between(None, book.date) for each in life.cash)
    cash = paid.followed_by(received).followed_by(proceeds)
    at_rates = cash.amount * journal.rates.on(names.currency[cash.lot], cash.date)[0]
    is_open, is_priced = now.is_held | (now.payable != 0), ~np.isnan(now.cost)
    parts = lot_keys(book).assign(
        closed_on=np.where(
            is_open, NO_DATE, np.where(now.is_sold, book.lots.sale_trade_date, book.positions.last_payment)
        ),
        part=np.arange(size),
        face=np.where(now.is_held, np.nan_to_num(book.face), 0),
        amortised_cost=now.amortised_cost,
        loss_allowance=now.allowance,
        fair_value=now.fair_value,
        unsettled=now.payable,
        net_cash=only_where(is_priced, cash.by_lot(size)),
        interest_earned=now.gross + received.followed_by(life.written_off).by_lot(size) + now.due - now.cost,
        cash=only_where(is_priced, np.bincount(cash.lot, at_rates, size).astype(float)),
    )[now.is_bought & (book.lots.classification != "")]
    table = _sums(parts, [*LOT_KEYS, "closed_on"], [*_OWN, "cash"], part="first")
    part, is_closed = table["part"].to_numpy(dtype=np.int64), table["closed_on"].notna().to_numpy()

    posted = journal.posted(now, book.date).take(journal.lot[part])
    is_in_oci = book.lots.classification[part] == "FVOCI"
    in_oci = np.where(is_in_oci, posted.allowance, 0)
    figures = posted.investment, np.where(is_in_oci, 0, posted.allowance), posted.payable, posted.reserve + in_oci
    in_default = book.in_default[part] & ~is_closed
    return table.assign(
        **{name: np.where(is_closed, 0, own / 100) + 0.0 for name, own in zip(_POSTED, figures, strict=True)},
        date=np.full(len(part), book.date).astype("datetime64[s]"),
        isin=names.isin[part],
        lot=book.lots.name[part],
        currency=names.currency[part],
        unit=journal.unit(names.currency[part]),
        fx=only_where(~is_closed, journal.closing_rates(book.date, now.is_held)[part]),
        stage=only_where(~is_closed, now.stage[part]),
        paid_until=np.where(in_default, book.credit.paid_until[part], NO_DATE).astype("datetime64[s]"),
        first_recovery=only_where(in_default & life.is_bought_in_default[part], book.credit.recovery_at_purchase[part]),
        purchase_rating=book.credit.at_purchase[part],
    )


def _sums(rows: pd.DataFrame, keys: list[str], figures: list[str], **others: str) -> pd.DataFrame:
    """Add up some figures by group. One that is unknown in any row is unknown in all."""
    groups = [rows[key] for key in keys]
    sums, unknown = (each.groupby(groups, dropna=False) for each in (rows[figures], rows[figures].isna()))
    return sums.sum().mask(unknown.any()).join(rows.groupby(groups, dropna=False).agg(others)).reset_index()


def signed_for(book: Book, signed: pd.DataFrame) -> pd.DataFrame:
    """Give each lot the row that it had while it was open; a blank one if it had none."""
    return lot_keys(book).merge(signed[signed["closed_on"].isna()].drop_duplicates(LOT_KEYS), how="left", on=LOT_KEYS)


@dataclass(frozen=True)
class Corrections:
    """How the opening balances, worked out again, differ from those that were signed."""

    lots: pd.DataFrame  # those that differ by more than a rounding
    lines: pd.DataFrame

    @classmethod
    def of(
        cls, signed: pd.DataFrame, again: pd.DataFrame, date: np.datetime64, first_deal: np.datetime64, journal: Journal
    ) -> "Corrections":
        """A part that closed before the first deal that is still listed may have been put away, and is no change."""
        keys = [*LOT_KEYS, "closed_on"]
        is_listed = pd.MultiIndex.from_frame(signed[keys]).isin(pd.MultiIndex.from_frame(again[keys]))
        signed = signed[is_listed | signed["closed_on"].isna() | (signed["closed_on"] >= first_deal)]
        first, figures = dict.fromkeys(_NAMES, "first"), [*_OWN, *_POSTED, "cash", "closed_cash"]
        signed, again = (
            own.assign(closed_cash=own["net_cash"].where(own["closed_on"].notna(), 0)) for own in (signed, again)
        )
        then, now = (_sums(each, LOT_KEYS, figures, **first).set_index(LOT_KEYS) for each in (signed, again))
        names = now[_NAMES].combine_first(then[_NAMES])
        then, now = (each[figures].reindex(names.index, fill_value=0.0) for each in (then, now))
        names = names.reset_index()
        currency = names["currency"].to_numpy(dtype=object)
        rate = journal.rates.on(currency, np.full(len(names), date))[0]
        change = (now - then).reset_index(drop=True)
        is_known = change[_POSTED].notna().all(axis=1).to_numpy() & ~np.isnan(rate)
        size = np.fmax(then["face"].abs().to_numpy(), now["face"].abs().to_numpy())
        is_moved = change.abs().gt(_ROUNDING + _NOISE * size, axis=0)
        is_moved[[*_POSTED, "cash"]] = change[[*_POSTED, "cash"]].abs().gt(_ROUNDING + _NOISE * size * rate, axis=0)
        is_foreign = mapped(currency_key, journal.unit(currency)) != mapped(currency_key, currency)
        if not journal.rates.are_dated:  # settings give no rates for the cash of earlier months
            is_moved["cash"] &= is_moved["net_cash"] | ~is_foreign
        amounts = _entries(change, is_moved, names["classification"].to_numpy(), rate, is_foreign)

        lots = names.assign(
            signed_face=then["face"].to_numpy(),
            face=now["face"].to_numpy(),
            signed_value=then["fair_value"].to_numpy(),
            fair_value=now["fair_value"].to_numpy(),
            net_cash=change["net_cash"].where(is_moved["net_cash"], 0),
            profit=0 - amounts[:, accounts.INTEREST : accounts.OCI].sum(axis=1) / 100,
            oci=0 - amounts[:, accounts.OCI] / 100,
            unit=journal.unit(currency),
            message=_causes(is_moved),
        )
        lot, account = np.nonzero((amounts != 0) & is_known[:, None])
        lines = lots.iloc[lot][["isin", "lot", "classification", "currency"]].assign(
            date=pd.Timestamp(date + A_DAY),
            entry=ENTRIES.index("correction"),
            account=account,
            amount=amounts[lot, account],
        )
        return cls(lots[is_known & (lots["message"] != "")].sort_values(["isin", "lot", "classification"]), lines)


def _entries(
    change: pd.DataFrame, is_moved: pd.DataFrame, kind: np.ndarray, rate: Floats, is_foreign: np.ndarray
) -> Floats:
    """Give each lot's correction to each account. Its gains are at the opening rate, and the rest is exchange."""
    own = {name: np.where(is_moved[name], change[name], 0) * rate for name in _OWN}
    amounts = np.zeros((len(change), accounts.OCI + 1))
    for account, name in zip(
        (accounts.INVESTMENT, accounts.ALLOWANCE, accounts.PAYABLE, accounts.OCI), _POSTED, strict=True
    ):
        amounts[:, account] = cents(change[name].to_numpy())
    # With no cost, a lot that came or went did so at its value.
    at_value = np.where(is_moved["face"], -change["investment"], 0)
    has_cost, has_rates = change["net_cash"].notna(), change["cash"].notna()
    cash = np.where(has_rates, np.where(is_moved["cash"], change["cash"], 0), own["net_cash"])
    amounts[:, accounts.CASH] = cents(np.where(has_cost, cash, at_value))
    realised = own["amortised_cost"] + own["net_cash"] - own["unsettled"] - own["interest_earned"]
    unrealised = np.where(has_cost, own["fair_value"] - own["amortised_cost"], own["fair_value"] + at_value)
    # A late sale takes its allowance and its earlier gains with it, as it would have on its day.
    is_sale = (is_moved["face"] & is_moved["closed_cash"]).to_numpy()
    fees = np.where((kind == "FVTPL") & ~is_moved["closed_cash"], realised, 0)
    realised, allowance = realised - fees, own["loss_allowance"]
    unrealised = np.where(kind == "FVTPL", unrealised, 0) + fees
    amounts[:, accounts.INTEREST] = -cents(own["interest_earned"])
    amounts[:, accounts.REALISED] = -cents(realised + np.where(is_sale, unrealised - allowance, 0))
    amounts[:, accounts.IMPAIRMENT] = cents(np.where(is_sale, 0, allowance))
    amounts[:, accounts.FAIR_VALUE] = -cents(np.where(is_sale, 0, unrealised))
    rest = np.where(is_foreign, accounts.EXCHANGE, np.where(kind == "FVTPL", accounts.FAIR_VALUE, accounts.INTEREST))
    amounts[np.arange(len(rest)), rest] -= amounts.sum(axis=1)
    return amounts


def _causes(is_moved: pd.DataFrame) -> np.ndarray:
    moved = {name: rows.to_numpy() for name, rows in is_moved.items()}
    in_cash = (moved["net_cash"] | moved["unsettled"] | moved["amortised_cost"]) & ~moved["face"]
    in_own = np.any([moved[name] for name in _OWN], axis=0)
    return all_remarks(
        remark(moved["face"], Correcting.FACE_HAS_CHANGED),
        remark(in_cash, Correcting.CASH_HAS_CHANGED),
        remark(moved["fair_value"] & ~moved["face"], Correcting.PRICE_HAS_CHANGED),
        remark((moved["investment"] | moved["cash"]) & ~in_own, Correcting.RATE_HAS_CHANGED),
    )
