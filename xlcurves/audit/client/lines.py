"""Our own figures, added up for each row of the client's listing."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from xlcurves.accounting.default_rates import DefaultRates
from xlcurves.accounting.exchange import Rates, materiality_of
from xlcurves.accounting.impairment import impairment_of
from xlcurves.accounting.ledger import State
from xlcurves.arrays import Bools, Floats, Ints, Objects, Record, first_known, only_where
from xlcurves.audit.client.listing import Listing
from xlcurves.audit.warnings import of_other_terms
from xlcurves.book.book import Book
from xlcurves.market.exchange_rates import ExchangeRates
from xlcurves.messages.book.client import Misstated
from xlcurves.remarks import first_remark, has_remark, remark
from xlcurves.settings import Settings
from xlcurves.valuation.appraisal import Appraisal
from xlcurves.valuation.settings import AccountSettings, ExceptionSettings


@dataclass(frozen=True)
class Figures(Record):
    """Money. The value and the amortised cost include accrued interest, and are before any allowance."""

    value: Floats
    accrued: Floats
    amortised_cost: Floats
    income: Floats
    allowance: Floats

    def changed(self, change: Callable[[Floats], Floats]) -> "Figures":
        return Figures(**{name: change(own) for name, own in self.columns().items()})


@dataclass(frozen=True)
class OurWork:
    """All that the valuation found, lot by lot. With no purchases and no period, there are no accounts."""

    appraisal: Appraisal
    rates: Rates
    past_rates: ExchangeRates
    settings: Settings
    closing: State | None = None
    opening: State | None = None
    income: Floats | None = None
    default_rates: DefaultRates | None = None

    @property
    def book(self) -> Book:
        return self.appraisal.book

    def materiality(self, currency: Objects) -> Floats:
        return materiality_of(self.settings[ExceptionSettings].materiality, currency, self.rates)

    def trivial(self, currency: Objects) -> Floats:
        return self.settings[ExceptionSettings].trivial_share * self.materiality(currency)

    def allowance_if(self, change: Callable[[Book], Book]) -> Floats:
        """Measure each lot's allowance again, on other facts."""
        if self.closing is None:
            return np.full(len(self.book), np.nan)
        book = change(self.closing.book)
        # With a typed allowance, a rating that has no default rates is no error.
        book = replace(book, lots=replace(book.lots, loss_allowance=np.zeros(len(book))))
        life, rules = replace(self.closing.life, book=book), self.settings[AccountSettings]
        return impairment_of(life, self.closing.balances.fair_value, self.default_rates, rules).our_allowance


@dataclass(frozen=True)
class Lines:
    """One entry for each of the client's rows, and then for each lot that it doesn't list. Money is in `currency`."""

    line: Ints  # of each lot
    worth: Floats  # what 1 of each lot's own money counts for
    lot: Ints  # that stands for each line
    row: Ints
    isin: Objects
    currency: Objects
    classification: Objects
    absent: Objects  # why none of it is held
    overstated: Floats  # the outstanding face that is stated, over that which its schedule leaves
    money: Floats  # for 1 of price
    ours: Figures
    low: Floats  # the least clean value that is no misstatement
    high: Floats
    is_quoted: Bools  # its price is a fact
    level: Floats

    def __len__(self) -> int:
        return len(self.lot)

    @property
    def is_held(self) -> Bools:
        return ~has_remark(self.absent)

    @property
    def clean_value(self) -> Floats:
        return self.ours.value - self.ours.accrued

    def beyond_range(self, clean_value: Floats) -> Floats:
        """Give the distance to the range's nearer end, which is negative below it."""
        return clean_value - np.clip(clean_value, self.low, self.high)

    def gives_round_price(self, clean_value: Floats, decimals: int = 4) -> Bools:
        """Say where a value is, to the cent, that of a price with so many decimals or fewer."""
        price = clean_value / self.money
        return np.abs((price - price.round(decimals)) * self.money) < 0.011

    def total(self, by_lot: Floats) -> Floats:
        return np.bincount(self.line, by_lot * self.worth, len(self)).astype(float)

    def converted(self, rate: Floats, currency: Objects) -> "Lines":
        """Give the same lines in other money. Income is at each day's rate, and so is no longer known."""
        ours = self.ours.changed(lambda amounts: amounts * rate)
        return replace(
            self,
            worth=self.worth * rate[self.line],
            currency=currency,
            money=self.money * rate,
            ours=replace(ours, income=only_where(currency == self.currency, ours.income)),
            low=self.low * rate,
            high=self.high * rate,
        )


def lines_of(listing: Listing, work: OurWork) -> Lines:
    book, prices, levels = work.book, work.appraisal.prices, work.appraisal.levels
    line, absent = _line_of_each_lot(listing, book), _absences(book)
    is_held, size = ~has_remark(absent), max(line.max() + 1, listing.size)
    by_line = np.lexsort((~is_held, line))
    lot, overstated = by_line[np.searchsorted(line[by_line], np.arange(size))], _overstated(book)

    def total(by_lot: Floats) -> Floats:
        return np.bincount(line, np.where(is_held, by_lot / overstated, 0), size).astype(float)

    unknown, money = np.full(len(book), np.nan), book.money
    is_clients_level = "level" in listing.judged_by_client
    level = levels.suggested if is_clients_level else levels.level
    is_quoted = (prices.source == "official") | ((prices.source == "quote") & (level == 1))
    # Where the trades are of other terms, their yield says nothing of this bond's price.
    is_priced = prices.is_given | ~has_remark(of_other_terms(work.appraisal))
    ends = [
        total(only_where(is_priced, np.where(is_quoted, prices.clean_price, end)) * money)
        for end in (prices.low_price, prices.high_price)
    ]
    accrued = first_known(prices.accrued, np.where(book.in_default, 0, book.positions.accrued))
    income = unknown if work.income is None else work.income
    return Lines(
        line=line,
        worth=1 / overstated,
        lot=lot,
        row=book.row[lot],
        isin=book.names.isin[lot],
        currency=book.names.currency[lot],
        classification=book.lots.classification[lot],
        absent=absent[lot],
        overstated=overstated[lot],
        money=total(money),
        ours=Figures(
            value=total(work.appraisal.fair_value),
            accrued=total(accrued * money),
            amortised_cost=total(work.closing.balances.amortised_cost if work.closing else unknown),
            income=np.bincount(line, income / overstated, size).astype(float),
            allowance=total(_allowances(listing, work)),
        ),
        low=np.minimum(*ends),
        high=np.maximum(*ends),
        is_quoted=is_quoted[lot],
        level=level[lot],
    )


def _line_of_each_lot(listing: Listing, book: Book) -> Ints:
    """A lot that a deal bought goes with the client's row of its bond and class, if there is just one."""
    line, is_listed = listing.source.copy(), listing.source >= 0
    if is_listed.all():
        return line
    rows = pd.Series(np.where(is_listed, line, np.nan)).groupby([book.names.key, book.lots.classification])
    joins = ~is_listed & (rows.transform("nunique") == 1).to_numpy()
    line[joins] = rows.transform("max")[joins]
    line[line < 0] = listing.size + np.arange((line < 0).sum())
    return line


def _absences(book: Book) -> Objects:
    """A valuation takes a bond that has matured for a mistake, unless it has a purchase or a period."""
    has_matured = book.positions.repaid & ~book.in_default
    matured = remark(has_matured, Misstated.MATURED_ON, date=book.positions.last_payment)
    return first_remark(book.absent, matured, remark(book.outstanding_face == 0, Misstated.ITS_FACE_IS_ZERO))


def _overstated(book: Book) -> Floats:
    """A lesser outstanding face may show repayments that the schedule doesn't list. A greater one has missed some."""
    ratio = book.stated_outstanding / (book.face * book.share_left)
    return np.where((ratio > 1.001) & (book.share_left < 1) & ~book.in_default, ratio, 1)


def _allowances(listing: Listing, work: OurWork) -> Floats:
    """Give the auditor's typed allowance, or else ours, which owes nothing to a stage that is the client's."""
    lots, unknown = work.book.lots, np.full(len(work.book), np.nan)
    ours = work.closing.impairment.our_allowance if work.closing else unknown
    if "stage" in listing.judged_by_client:
        ours = work.allowance_if(lambda book: replace(book, lots=replace(book.lots, stage=unknown)))
    typed = unknown if "loss_allowance" in listing.judged_by_client else lots.loss_allowance
    return np.where(lots.classification == "FVTPL", 0, first_known(typed, ours))
