"""Ratings and recoveries through time, and what they say of each lot on a day."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from xlcurves.arrays import Bools, Dates, Floats, Ints, Objects, Record, first_known, mapped
from xlcurves.bonds.calendars import A_DAY, NO_DATE
from xlcurves.bonds.steps import day_keys
from xlcurves.market.names import Names
from xlcurves.names.ratings import GRADES, letter_grade
from xlcurves.remarks import no_remarks

ALWAYS = np.datetime64("1800-01-01")  # the date of a fact that has none


@dataclass(frozen=True)
class Dated(Record):
    """What is said of some bonds, each from a date on. Of a bond's entries for one date, the last counts."""

    key: Objects = field(default_factory=lambda: no_remarks(0))
    date: Dates = field(default_factory=lambda: np.full(0, NO_DATE))
    value: Objects = field(default_factory=lambda: no_remarks(0))

    def in_order(self) -> "Dated":
        return self.take(np.lexsort((self.date, pd.factorize(self.key, sort=True)[0])))

    def on(self, keys: Objects, dates: Dates, blank: object = "") -> tuple[Objects, Dates]:
        """Give each bond's latest value on a date, and the date that it is from. The entries must be in order."""
        if not len(self):
            return np.full(len(keys), blank, dtype=object), np.full(len(keys), NO_DATE)
        own, known = pd.factorize(self.key)
        wanted = pd.Index(known).get_indexer(pd.Index(keys))
        days = day_keys(wanted, np.where(np.isnat(dates), ALWAYS, dates))
        at = np.searchsorted(day_keys(own, self.date), days, side="right") - 1
        at = np.where((at >= 0) & (own[at] == wanted), at, -1)
        return np.append(self.value, np.array([blank], dtype=object))[at], np.append(self.date, NO_DATE)[at]

    def changes(self) -> "Dated":
        """Keep the entries that differ from their bond's one before. They must be in order."""
        is_repeat = (self.key[1:] == self.key[:-1]) & (self.value[1:] == self.value[:-1])
        return self.take(~np.append(False, is_repeat)) if len(self) else self


@dataclass(frozen=True)
class CreditHistory(Record):
    """What is known of each lot's credit before the book's date."""

    paid_until: Dates  # the last day before its latest default; NaT if it has had none
    cured_on: Dates
    is_default_dated: Bools
    rating: Objects  # with its notch; that of its trades, if it has none or theirs is lower
    at_purchase: Objects  # its rating then
    recovery_at_purchase: Floats
    recovery_since: Dates  # NaT where it has no date
    rated_on: Dates  # NaT where its rating was typed with no date
    overruled: Objects  # the other grade, where a typed one and a dated one differ
    outranks_trades: Bools  # its dated rating is later than any change of rating in its trades

    @classmethod
    def unknown(cls, size: int) -> "CreditHistory":
        undated, never, silent = np.full(size, NO_DATE), np.zeros(size, dtype=bool), no_remarks(size)
        return cls(undated, undated, never, silent, silent, np.full(size, np.nan), undated, undated, silent, never)

    def is_unpaid_on(self, dates: Dates, lots: Ints | slice = slice(None)) -> Bools:
        """Say whether each lot's bond is in default on a day."""
        return (dates > self.paid_until[lots]) & ~(dates >= self.cured_on[lots])


@dataclass(frozen=True)
class Ratings:
    """All that is dated of a book's bonds, in order."""

    given: Dated = field(default_factory=Dated)  # by the tables of ratings and of bonds
    dealt: Dated = field(default_factory=Dated)
    traded: Dated = field(default_factory=Dated)
    recoveries: Dated = field(default_factory=Dated)

    def rated(
        self, names: Names, is_typed: Bools, bought: Dates, date: np.datetime64, typed_on: np.datetime64
    ) -> Names:
        """Give each lot its rating on a date. `is_typed` marks those whose own row has one, as of `typed_on`."""
        key, typed, days = names.key, names.rating, np.full(len(names), date)
        dated, since = self.given.on(key, days)
        grade, was_dated = grades_of(dated), _among(self.given, key, typed)
        is_lower = is_below(grade, typed) | ((typed == "") & (grade != ""))
        holds = ~is_typed | (date < typed_on) | was_dated | (grade == "D") | (is_lower & ~(since <= bought))
        # A typed rating that the trades took up only later is of that later day, and so is a default that has a date.
        then, now = (grades_of(self.traded.on(key, day)[0]) for day in (days, np.full(len(names), typed_on)))
        is_later = ((now == typed) & (then != "") & (then != typed)) | ((typed == "D") & was_dated)
        text = np.where((dated != "") & holds, dated, np.where(is_later, "", names.rating_text))
        text = np.where((text == "") & (then == ""), self.dealt.on(key, days)[0], text)
        is_same = text == names.rating_text
        return replace(names, rating_text=text, rating=np.where(is_same, typed, grades_of(text)))

    def recovery(self, keys: Objects, typed: Floats, date: np.datetime64, typed_on: np.datetime64) -> Floats:
        """Give each lot's recovery on a date. One in its own row holds from `typed_on`, if another has a date."""
        dated, since = self.recoveries.on(keys, np.full(len(keys), date), np.nan)
        is_dated = (since > ALWAYS) & (date < typed_on)
        return np.where(is_dated | np.isnan(typed), dated.astype(float), typed)

    def history(
        self, names: Names, undated: Objects, typed: Objects, recovery: Floats, bought: Dates, date: np.datetime64
    ) -> CreditHistory:
        """Gather each lot's past. `names` and `recovery` are those of the date.

        `undated` is its rating before any dated one is put in, and `typed` is its own row's grade.
        """
        key, days = names.key, np.full(len(names), date)
        dated, rated_on = self.given.on(key, days)
        grade, is_used = grades_of(dated), (dated != "") & (dated == names.rating_text)
        traded, changed_on = self.traded.on(key, days)
        dealt_on = self.dealt.on(key, days)[1]
        otherwise = np.where(grades_of(traded) == names.rating, changed_on, np.where(typed == "", dealt_on, NO_DATE))
        outranks_trades = is_used & (changed_on <= rated_on)
        trades_are_lower = is_below(grades_of(traded), names.rating) & ~outranks_trades
        at_purchase = np.where(is_used & is_below(grade, grades_of(undated)), undated, "")
        for source in (self.traded, self.dealt, self.given):
            then = source.on(key, bought)[0]
            at_purchase = np.where(then != "", then, at_purchase)
        default_on, cured_on = self._defaults(key, date)
        is_past = cured_on <= bought
        recovery_now, recovery_since = self.recoveries.on(key, days, np.nan)
        return CreditHistory(
            paid_until=np.where(is_past, NO_DATE, default_on - A_DAY),
            cured_on=np.where(is_past, NO_DATE, cured_on),
            is_default_dated=~np.isnat(default_on) & np.isnat(cured_on),
            rating=np.where((names.rating_text == "") | trades_are_lower, traded, names.rating_text),
            at_purchase=at_purchase,
            recovery_at_purchase=first_known(self.recoveries.on(key, bought, np.nan)[0].astype(float), recovery),
            rated_on=np.where(is_used, rated_on, otherwise),
            recovery_since=np.where((recovery_since > ALWAYS) & (recovery_now == recovery), recovery_since, NO_DATE),
            overruled=np.where((typed != "") & (grade != "") & (typed != grade), np.where(is_used, typed, grade), ""),
            outranks_trades=outranks_trades,
        )

    def _defaults(self, keys: Objects, date: np.datetime64) -> tuple[Dates, Dates]:
        """Find when each bond's latest default began, and when a better rating ended it."""
        given, traded = (each.take(each.date <= date) for each in (self.given, self.traded))
        has_own = pd.Index(traded.key).isin(given.key[grades_of(given.value) == "D"])
        both = traded.take(~has_own).followed_by(given)
        both = replace(both, value=grades_of(both.value))
        both = both.take(pd.Index(both.key).isin(both.key[both.value == "D"]) & (both.value != ""))
        steps = replace(both, value=both.value == "D").in_order().changes()
        # A better rating that doesn't last to the end of its month ends nothing.
        months = steps.date.astype("datetime64[M]")
        is_undone = (
            (steps.key == np.roll(steps.key, -1))
            & (months == np.roll(months, -1))
            & (steps.date < np.roll(steps.date, -1))
        )
        steps = steps.take(steps.value.astype(bool) | ~is_undone).changes()
        days, in_default = np.full(len(keys), date), steps.value.astype(bool)
        began, ended = (steps.take(rows).on(keys, days)[1] for rows in (in_default, ~in_default))
        return began, np.where(ended > began, ended, NO_DATE)


def grades_of(texts: Objects) -> Objects:
    return mapped(lambda text: letter_grade(text) or "", texts) if len(texts) else texts


def is_below(grades: Objects, others: Objects) -> Bools:
    """Say whether each letter grade is worse than another. No rating is neither."""
    own, other = (pd.Index(GRADES).get_indexer(pd.Index(each)) for each in (grades, others))
    return np.asarray((own > other) & (other >= 0))


def _among(dated: Dated, keys: Objects, grades: Objects) -> Bools:
    """Say whether each bond has its grade on some date."""
    known = set(zip(dated.key.tolist(), grades_of(dated.value).tolist(), strict=True))
    return np.array([pair in known for pair in zip(keys.tolist(), grades.tolist(), strict=True)], dtype=bool)
