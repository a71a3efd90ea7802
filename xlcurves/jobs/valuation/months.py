"""The book at its opening and at each month end since, each from what was known then."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from xlcurves.accounting.default_rates import DefaultRates
from xlcurves.accounting.journal.history import Snapshot
from xlcurves.accounting.journal.trial_balance import signed_for
from xlcurves.accounting.ledger import State, Stretch, month_ends
from xlcurves.accounting.opening import Opening, Signed
from xlcurves.arrays import Bools, Dates, Floats, first_known, only_where
from xlcurves.bonds.calendars import NO_DATE
from xlcurves.book.book import Book
from xlcurves.book.ratings import is_below
from xlcurves.curves.given import GivenCurve
from xlcurves.errors import InputError
from xlcurves.inputs.readers.book.opening import read_opening, read_opening_balances, read_opening_curves, read_signed
from xlcurves.inputs.readers.book.tables import BookTables
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.notes import Doubt, Note
from xlcurves.jobs.valuation.exchange import Exchange
from xlcurves.jobs.valuation.outputs import Valuation
from xlcurves.market.names import UNRATED
from xlcurves.messages import Text, joined, listed
from xlcurves.messages.book.accounts import Exchanging
from xlcurves.messages.book.month_end import MonthEnds
from xlcurves.names.keys import currency_key
from xlcurves.remarks import no_remarks
from xlcurves.risk.measures import Risk, risk_of
from xlcurves.settings import Settings
from xlcurves.valuation.appraisal import Appraisal
from xlcurves.valuation.settings import AccountSettings, LevelSettings, ValuationSettings

_OWN_PRICES = ("quote", "own_trade", "official", "indicative")


@dataclass(frozen=True)
class SignedOpening:
    """What is given of last period's pack. An older pack, or a pasted table, has only its values."""

    name: str
    values: Signed
    curves: Mapping[str, GivenCurve] | None
    balances: pd.DataFrame | None
    history: pd.DataFrame | None

    @classmethod
    def read(cls, sheets: Mapping[str, Sheet], date: np.datetime64) -> tuple["SignedOpening", list[Note]]:
        values, notes = read_opening(sheets["opening"], date)
        curves, balances, history = (sheets.get(f"opening_{name}") for name in ("curves", "balances", "history"))
        return cls(
            sheets["opening"].name,
            values,
            read_opening_curves(curves) if curves else None,
            read_opening_balances(balances, Valuation.columns_of("balances")) if balances else None,
            read_signed(history, MonthEnds.SOURCE_OF_OPENING_HISTORY(), Valuation.columns_of("history"))
            if history
            else None,
        ), notes

    def exchange_rates(self, reporting: object) -> dict[str, float]:
        if self.balances is None:
            return {}
        rows = self.balances.dropna(subset="fx")[["currency", "unit", "fx"]].to_numpy()
        return {
            currency_key(own): rate
            for own, unit, rate in rows
            if own != unit and currency_key(unit) == currency_key(str(reporting))
        }

    def applied_to(self, book: Book) -> Book:
        """Take from it how long each lot was paid; and of its purchase, the recovery and any rating that is lacking."""
        if self.balances is None or book.opening is None:
            return book
        rows = signed_for(book, self.balances)
        paid_until = np.fmin(rows["paid_until"].to_numpy().astype("datetime64[D]"), book.opening)
        recovery = first_known(rows["first_recovery"].to_numpy(dtype=float), book.credit.recovery_at_purchase)
        own = book.credit.at_purchase
        rating = np.where(own != "", own, rows["purchase_rating"].fillna("").to_numpy(dtype=object))
        return replace(
            book,
            known_paid_until=np.where(rows["date"].notna(), paid_until, NO_DATE),
            credit=replace(book.credit, recovery_at_purchase=recovery, at_purchase=rating),
        )


@dataclass
class Months:
    """Walks from the opening date to the closing one, and keeps what the journal and the history need."""

    tables: BookTables
    appraise: Callable[[Book], Appraisal]
    default_rates: DefaultRates | None
    signed: SignedOpening | None
    settings: Settings
    notes: list[Note] = field(default_factory=list)
    stretches: list[Stretch] = field(default_factory=list)
    snapshots: list[Snapshot] = field(default_factory=list)
    first: State | None = None
    opening: Opening | None = None
    _last: State | None = None

    def walk(self, closing: Book, exchange: Exchange) -> Book:
        """Go as far as the last month end before the closing date. Gives the closing book, with what that showed."""
        if closing.opening is None:
            return closing
        self._open(closing, closing.opening)
        days = month_ends(closing.opening, closing.date)
        has_rates = np.array([exchange.has_rates(closing, day) for day in days], dtype=bool)
        if not has_rates.all():
            self.notes.append(
                Note("exchange_rates", Exchanging.MONTHS_WITHOUT_RATES(days=listed(map(str, days[~has_rates]))))
            )
        for day in days[has_rates]:
            assert self._last is not None
            book, then, _ = self._valued(self._following(self._book_on(day)), closing)
            self._add(self._state(book, _prices(book, then)).following(self._last, was_signed=bool(self.signed)), then)
        return self._following(closing).with_defaults(closing.in_default) if has_rates.any() else closing

    def close(self, closing: Appraisal, risk: Risk) -> State:
        state = self._state(closing.book, closing.prices.dirty_price)
        self._add(state, closing, risk)
        return state

    def _book_on(self, day: np.datetime64) -> Book:
        book = self.tables.on(day)
        return self.signed.applied_to(book) if self.signed else book

    def _following(self, book: Book) -> Book:
        """A default that has no date began after the last month end on which the bond was sound."""
        assert self._last is not None
        before = self._last.book
        paid_until: Dates = np.where(before.in_default, before.credit.paid_until, before.date)
        return replace(book, known_paid_until=paid_until)

    def _valued(self, book: Book, closing: Book) -> tuple[Book, Appraisal | None, Text]:
        """Price every lot on an earlier day, whether or not it was held then; or say why that can't be done."""
        then: Appraisal | None = None
        why: Text = ""
        try:
            then = self.appraise(replace(book, absent=no_remarks(len(book))))
        except InputError as error:  # such as no curve by then: the closing values still stand
            why = error.message
        book = then.book if then else book.with_defaults(book.names.rating == "D")
        # What is typed of a bond that has defaulted since is not of this day.
        is_later = closing.in_default & ~book.in_default
        allowance, stage = only_where(~is_later, book.lots.loss_allowance), only_where(~is_later, book.lots.stage)
        book = replace(book, lots=replace(book.lots, loss_allowance=allowance, stage=stage))
        return book.sized_as(closing), then, why

    def _state(self, book: Book, dirty_price: Floats) -> State:
        return State.of(book, dirty_price, self.default_rates, self.settings[AccountSettings])

    def _add(self, state: State, appraisal: Appraisal | None, risk: Risk | None = None) -> None:
        if self._last is not None or state.book.opening is None:
            self.stretches.append(Stretch.between(self._last, state))
        if state.book.opening is not None:
            priced = (appraisal, risk or risk_of(appraisal, self.settings[ValuationSettings])) if appraisal else None
            self.snapshots.append(Snapshot.of(state, priced, self.settings[LevelSettings].curve_age_days))
        self._last = state

    def _open(self, closing: Book, date: np.datetime64) -> None:
        typed = self._book_on(date)
        book, then, why = self._valued(typed, closing)
        money, signed = closing.as_held(closing.on(np.full(len(book), date))).money, self.signed
        again = Opening.appraised(closing, money, then) if then else Opening.unknown(closing, why)
        is_undated = bool(then and any(curve.as_of is None for curve in then.market.curves))
        price, is_reworked = _prices(book, then), np.ones(len(book), dtype=bool)
        if signed is None:
            self.opening = again
            self.notes.append(Note("opening", MonthEnds.OPENING_WAS_VALUED(date=date)))
        else:
            self.notes.append(Note("opening", MonthEnds.OPENING_WAS_GIVEN(table=signed.name)))
            opening = Opening.as_signed(closing, money, signed.values, signed.curves or {})
            # The signed values say nothing of a bond that was bought since.
            is_reworked = np.isnan(opening.value) & ~np.isnan(money) & ~(closing.lots.sale_trade_date <= date)
            self.opening = (
                opening if signed.curves and not is_reworked.any() else opening.completed(again, signed.curves)
            )
            price = first_known(_signed_prices(signed, book, closing, None if is_undated else then), price)
        if is_undated and (is_reworked.any() or not (signed and signed.curves)):
            self.notes.append(Doubt("curve", MonthEnds.OPENING_CURVE_UNDATED()))

        self.first = self._state(book, price)
        if signed is not None and signed.balances is not None:
            # An allowance is an estimate, so a change in what it rests on is of this period (IAS 8.36).
            rows, now = signed_for(book, signed.balances), self.first.balances
            share = only_where(now.is_held, (rows["loss_allowance"] / rows["amortised_cost"]).to_numpy(dtype=float))
            self.first = self.first.with_balances(
                allowance=share * now.gross, stage=rows["stage"].to_numpy(dtype=float)
            )
        self.notes += _typed_today(typed, self.first, then, is_reworked)
        self._add(self.first, then)


def _prices(book: Book, appraisal: Appraisal | None) -> Floats:
    return appraisal.prices.dirty_price if appraisal else np.full(len(book), np.nan)


def _signed_prices(signed: SignedOpening, book: Book, closing: Book, then: Appraisal | None) -> Floats:
    """Give the opening prices of the accounts.

    One is worked out again if it rests on dated facts that are still given, and there are balances to book a difference
    against. Any other is as it was signed.
    """
    rows = signed.values.rows_for(book)
    price = np.append(signed.values.dirty_price, np.nan)[rows]
    if then is None or signed.balances is None:
        return price
    source, rating = (np.append(own, "")[rows] for own in (signed.values.spread_source, signed.values.rating))
    rating = np.where(rating == UNRATED, "", rating)
    overruled_typed = is_below(rating, book.names.rating) & (rating == book.credit.overruled)
    stands = (
        (source == "holdings")
        | ~np.isnan(closing.judgements.spread)
        | (closing.is_recovery_typed & book.in_default)
        | ((np.isnat(book.credit.rated_on) | overruled_typed) & (rating != book.names.rating))
        | (np.isin(source, _OWN_PRICES) & ~np.isin(then.prices.source, (*_OWN_PRICES, "recovery")))
    )
    return first_known(only_where(~stands, then.prices.dirty_price), price)


def _typed_today(typed: Book, opening: State, then: Appraisal | None, is_reworked: Bools) -> list[Note]:
    """Warn of what was typed with no date, and served for the opening too."""
    book, is_held = opening.book, opening.balances.is_held & is_reworked
    is_modelled = is_held & (~np.isin(then.prices.source, ("", "quote", "official", "government")) if then else False)
    kinds = {
        MonthEnds.TYPED_RATINGS: is_modelled & (typed.names.rating != "") & np.isnat(typed.credit.rated_on),
        MonthEnds.TYPED_SPREADS: is_modelled & ~np.isnan(typed.judgements.spread),
        MonthEnds.TYPED_RECOVERIES: is_held & book.in_default & typed.is_recovery_typed,
        MonthEnds.TYPED_ALLOWANCES: is_held & ~np.isnan(np.fmax(book.lots.loss_allowance, book.lots.stage)),
    }
    what = [kind(names=listed(sorted(set(book.names.isin[rows])), 3)) for kind, rows in kinds.items() if rows.any()]
    return [Doubt("opening", MonthEnds.OPENING_RESTS_ON_TYPED(date=book.date, what=joined(what, "; ")))] if what else []
