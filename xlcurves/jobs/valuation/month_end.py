"""The tables that a valuation adds for a month end: the bridge, the accounts, the disclosures and the gap."""

import functools
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from xlcurves.curves.given import GivenCurve
from xlcurves.errors import InputError, NotFoundError
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.readers.holdings import Holdings
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.cells import date_from
from xlcurves.inputs.values.notes import Note
from xlcurves.jobs.valuation.liabilities import GAP_COLUMNS, gap, read_liabilities
from xlcurves.jobs.valuation.matching import Matcher
from xlcurves.jobs.valuation.opening import read_opening, read_opening_curves, signed_rows
from xlcurves.jobs.valuation.sources import Sources
from xlcurves.messages import Text
from xlcurves.messages.month_end import MonthEnds
from xlcurves.names.keys import same_name
from xlcurves.settings import Settings
from xlcurves.valuation import disclosures
from xlcurves.valuation.accounts import AMOUNTS, MORE_AMOUNTS, accounts
from xlcurves.valuation.bridge import PARTS, Side, bridge, last_days, tied_to
from xlcurves.valuation.exchange import Exchange, bridge_totals, reporting
from xlcurves.valuation.lots import History, days_of, said_of
from xlcurves.valuation.settings import Amounts, MonthEndSettings
from xlcurves.valuation.totals import ALL, sums_by

_BRIDGE = ["currency", "isin", *PARTS, "closing", "issuer", "maturity", "message", "row"]
_NAMES = ["currency", "rating", "rating_text", "issuer", "traded_issuer", "sector"]


@dataclass(frozen=True)
class Valued:
    """The book on one date. `table` has every lot, held or not."""

    date: np.datetime64
    read: Holdings
    sources: Sources
    table: pd.DataFrame

    @property
    def held(self) -> pd.DataFrame:
        return self.table[self.table["absent"] == ""]

    @functools.cached_property
    def _matcher(self) -> Matcher:
        return Matcher(self.sources, self.date, 0)

    def curve_of(self, *names: str) -> GivenCurve:
        curve = self._matcher.match(dict(zip(_NAMES, names, strict=True))).curve
        assert curve is not None
        return curve

    @functools.cached_property
    def curves(self) -> list[GivenCurve | None]:
        @functools.cache
        def found(*names: str) -> GivenCurve | None:
            try:
                return self.curve_of(*names)
            except NotFoundError:
                return None

        return [
            found(*names)
            for names in self.table[_NAMES].assign(currency=self.table["curve_currency"]).to_numpy().tolist()
        ]


def opening_date(settings: Settings, date: np.datetime64) -> np.datetime64 | None:
    if (written := settings[MonthEndSettings].opening_date) is None:
        return None
    if (opening := date_from(written, "opening_date", settings[ReadingSettings].serials_count_from())) >= date:
        raise InputError(MonthEnds.OPENING_NOT_EARLIER(opening=opening, date=date))
    return opening


def exchange_of(settings: Settings, currencies: "pd.Series[str]") -> Exchange:
    rules = settings[MonthEndSettings]
    currency = str(rules.reporting_currency or "")

    def rates(written: str | None) -> dict[str, float]:
        given = {**(Amounts.by_currency(written) if written else {}), currency: 1.0}
        keyed = {same_name("currency", name): rate for name, rate in given.items() if name}
        return {name: keyed[key] for name in currencies.unique() if (key := same_name("currency", name)) in keyed}

    return Exchange(currency, rates(rules.fx), rates(rules.opening_fx))


@dataclass
class MonthEnd:
    """`value_on` values the same book on another date, with each lot's outstanding face then."""

    closing: Valued
    sheets: Mapping[str, Sheet]
    settings: Settings
    value_on: Callable[[np.datetime64, np.ndarray], Valued]
    notes: list[Note] = field(default_factory=list)
    doubts: list[Note] = field(default_factory=list)

    @np.errstate(all="ignore")
    def tables(self) -> dict[str, pd.DataFrame]:
        opening = opening_date(self.settings, self.closing.date)
        if opening is None and self._given("opening"):
            raise InputError(MonthEnds.OPENING_WITHOUT_DATE())
        has_lots = self.closing.table["purchase_date"].notna().any() or self.closing.table["classification"].any()
        booked, payments, moved = pd.DataFrame(), pd.DataFrame(), self.closing.table[:0]
        if has_lots or opening is not None:
            history = self._history(self.closing.read, opening)
            booked, payments = accounts(self._lots, history, opening, self.closing.date)
            moved = moved if opening is None else self._bridge(opening, history, booked)
        exchange = exchange_of(self.settings, pd.concat([self.closing.table["currency"], moved["currency"]]))
        if not exchange.currency and self.settings[MonthEndSettings].fx:
            self.doubts.append(Note("settings", MonthEnds.RATES_WITHOUT_CURRENCY()))
        tables = {"reporting": reporting(self.closing.held, exchange), "gap": self._gap()}
        if has_lots:
            both = pd.concat([booked, booked.assign(classification=ALL)])
            totals = sums_by(both, ["currency", "classification"], [*AMOUNTS, *MORE_AMOUNTS], None)
            tables |= {"accounts": booked, "account_totals": totals, "lot_payments": payments}
        if opening is not None:
            tables |= {
                "bridge": moved[_BRIDGE],
                "bridge_totals": bridge_totals(moved, exchange),
                "transfers": disclosures.transfers(moved),
                "level3_movement": disclosures.level_3_movement(moved),
            }
        return {name: pd.DataFrame(columns=columns) for name, columns in _WHEN_EMPTY.items()} | tables

    def _given(self, name: str) -> Sheet | None:
        return sheet if (sheet := self.sheets.get(name)) and not sheet.is_empty else None

    @functools.cached_property
    def _lots(self) -> pd.DataFrame:
        """One that is no longer held may have its currency only from its curve."""
        table = self.closing.table
        of_curves = [curve.labels.get("currency", "") if curve else "" for curve in self.closing.curves]
        return table.assign(
            currency=table["currency"].where((table["currency"] != "") | table["real"], np.array(of_curves))
        )

    def _history(self, read: Holdings, opening: np.datetime64 | None) -> History:
        lots, date = self.closing.read.table, self.closing.date
        purchase, since = days_of(lots["purchase_date"]), date if opening is None else opening
        ledger = read.since(np.fmin(purchase, since))
        first = np.fmin(purchase, date) if opening is None else np.fmax(purchase, opening)
        per_original = self.settings[ReadingSettings].price_basis == "original"
        return History.of(lots, ledger, first, last_days(lots, date), per_original)

    def _bridge(self, opening: np.datetime64, history: History, booked: pd.DataFrame) -> pd.DataFrame:
        """With each lot's levels and class, for the disclosures."""
        lots, sheet = self._lots, self._given("opening")
        signed = read_opening(sheet) if sheet else None
        before = self._opening_side(opening, history, signed)
        after = Side(self.closing.date, lots, self.closing.curves, history)
        table = bridge(lots, before, after)
        facts = lots[["level", "level_reason", "classification"]].assign(
            opening_level=before.values["level"].where(~(lots["purchase_date"] > opening)),
            income=booked["interest_income"] + booked["realised_gain"],
        )
        table = table.join(facts)
        if sheet is None or signed is None:
            self.notes.append(Note("opening", MonthEnds.OPENING_WAS_VALUED(date=opening)))
            return table
        self.notes.append(Note("opening", MonthEnds.OPENING_WAS_GIVEN(table=sheet.name)))
        spelt = {same_name("currency", name): name for name in lots["currency"].unique()}
        names = [spelt.get(same_name("currency", name), name) for name in signed["currency"]]
        return tied_to(table, lots["key"], signed.assign(currency=names))

    def _opening_side(self, date: np.datetime64, history: History, signed: pd.DataFrame | None) -> Side:
        lots = self._lots
        money = history.on(np.full(len(lots), date)).money
        if signed is None:
            return self._valued_again(date, history, money)
        rows, sheet = signed_rows(lots, signed), self._given("opening_curves")
        known = rows["dirty_price"].notna()
        values = rows[["level"]].assign(fair_value=rows["dirty_price"] * money, message="")
        named = read_opening_curves(sheet) if sheet else {}
        curves = [named.get(name) for name in rows["curve"]]
        if sheet and (known | np.isnan(money) | (lots["sale_date"] <= date)).all():
            return Side(date, values, curves, history)
        # The signed values say nothing of a bond that was bought since.
        again = self._valued_again(date, history, money)
        by_name = {curve.name: named.get(curve.name, curve) for curve in again.curves if curve}
        others = [by_name[curve.name] if curve else None for curve in again.curves]
        curves = [own if sheet and has else other for own, has, other in zip(curves, known, others, strict=True)]
        values = values.where(known, again.values[values.columns].assign(level=np.nan), axis=0)
        return Side(date, values, curves, again.history)

    def _valued_again(self, date: np.datetime64, history: History, money: np.ndarray) -> Side:
        count = len(money)
        try:
            then = self.value_on(date, money * 100)
        except InputError as error:  # such as no curve by then: the closing values still stand
            why: Text = error.message
            values = pd.DataFrame(
                {"fair_value": np.nan, "level": np.nan, "message": said_of(np.full(count, True), why)}
            )
            return Side(date, values, [None] * count, history)
        if any(curve.as_of is None for curve in then.sources.curves):
            self.doubts.append(Note("curve", MonthEnds.OPENING_CURVE_UNDATED()))
        return Side(date, then.table, then.curves, self._history(then.read, date))

    def _gap(self) -> pd.DataFrame:
        if (sheet := self._given("liabilities")) is None:
            return pd.DataFrame(columns=GAP_COLUMNS)
        try:
            owed, notes = read_liabilities(sheet, self.settings[ReadingSettings])
        except InputError as error:
            self.doubts.append(Note("liabilities", MonthEnds.LIABILITIES_UNREAD(why=error.message)))
            return pd.DataFrame(columns=GAP_COLUMNS)
        self.notes += notes

        def curve_of(currency: str, rating: str) -> GivenCurve:
            return self.closing.curve_of(currency, same_name("rating", rating), rating, "", "", "")

        return gap(self.closing.held, owed, self.closing.date, curve_of)


_WHEN_EMPTY = {
    "bridge": _BRIDGE,
    "bridge_totals": ["currency", *PARTS, "exchange", "closing", "unit", "lots", "missing", "message"],
    "accounts": [
        *("isin", "classification", "effective_rate", *AMOUNTS, "currency", *MORE_AMOUNTS),
        *("cost", "purchase_date", "issuer", "maturity", "message", "row"),
    ],
    "account_totals": ["currency", "classification", "lots", "missing", *AMOUNTS, *MORE_AMOUNTS, "message"],
    "lot_payments": [
        *("row", "isin", "rate_date", "valuation_date", "date", "amount", "due_amount", "effective_rate"),
        *("cost_value", "present_value", "base_value"),
    ],
    "transfers": disclosures.TRANSFERS,
    "level3_movement": ["currency", "lots", "missing", *disclosures.MOVEMENT, *disclosures.WHERE_RECOGNISED, "message"],
}
