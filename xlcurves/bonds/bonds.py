"""Bonds of every kind, resolved once from their terms or events, and the one way to settle them."""

from dataclasses import dataclass, field, fields, replace
from typing import Any, Literal, NamedTuple

import numpy as np

from xlcurves.arrays import Bools, Dates, Floats, Ints, Objects, Record, only_where
from xlcurves.bonds.calendars import NO_DATE
from xlcurves.bonds.conventions.lookup import ex_dividend_dates
from xlcurves.bonds.exercise_dates import DAYS_TRIED
from xlcurves.bonds.indexes import Indexes
from xlcurves.bonds.kinds.fixed import fixed_schedules
from xlcurves.bonds.positions import Positions
from xlcurves.bonds.schedules import Schedules
from xlcurves.bonds.settlement import settle
from xlcurves.bonds.terms import Terms
from xlcurves.messages import Catalogue
from xlcurves.remarks import first_remark, no_remarks

_LONG_AGO = np.datetime64("0001-01-01")


class Term(NamedTuple):
    """A column that describes one kind of bond. Its other headers have commas between them."""

    holds: Literal["number", "rate", "margin"]
    headers: str
    if_blank: float


def term(holds: Literal["number", "rate", "margin"], headers: str, if_blank: float = np.nan) -> Any:
    """Declare a field of a kind as a column, which is then read wherever a bond's terms are."""
    return field(metadata={"term": Term(holds, headers, if_blank)})


class IndexRatios(NamedTuple):
    """The money that 1 of a bond's own amounts stands for, and why any ratio is unknown."""

    ratio: Floats
    gaps: Objects


@dataclass(frozen=True)
class Kind(Record):
    """What sets some bonds apart from their schedules. It has an entry for every bond, of this kind or not."""

    applies: Bools

    @classmethod
    def terms(cls) -> dict[str, Term]:
        return {each.name: each.metadata["term"] for each in fields(cls) if each.metadata}

    def checks(self) -> dict[Catalogue, Bools]:
        """Give each fault that its terms can have, with the bonds that have it."""
        return {}

    def agree(self, one: int, other: int) -> bool:
        """Say whether a bond's later row repeats the terms of its first, or leaves them blank."""
        cells = ((getattr(self, name), own.if_blank) for name, own in self.terms().items())
        return all(str(column[other]) in (str(column[one]), str(float(blank))) for column, blank in cells)

    def settled(self, bonds: "Bonds", positions: Positions) -> Positions:
        """Change what the buyers of its bonds hold, from what their schedules alone would give."""
        return positions

    def index_ratios(self, dates: Dates, indexes: Indexes) -> IndexRatios:
        """Give each bond's ratio on its date."""
        return IndexRatios(np.ones(len(dates)), no_remarks(len(dates)))


@dataclass(frozen=True)
class Bonds(Record):
    """One entry for each bond. The issue date, frequency and coupon help to accrue interest from events."""

    schedules: Schedules
    schedule: Ints  # each bond's place among them, or -1
    issue_date: Dates | None = None
    frequency: Floats | None = None
    coupon: Floats | None = None
    ex_days: Ints | None = None
    convention: Ints | None = None  # it is given with `ex_days`, whose calendar it sets
    holidays: tuple[str, ...] = ()
    terms: Terms | None = None
    kinds: tuple[Kind, ...] = ()
    indexes: Indexes = field(default_factory=Indexes)  # their past values, which no change in the market undoes

    @property
    def is_by_terms(self) -> Bools:
        """Whether each bond's payments are made from its terms, and not listed."""
        return np.asarray(self.schedule >= self.schedules.first_from_terms)

    def settle(self, dates: Dates, ex_until: Dates | None = None, days_tried: int = DAYS_TRIED) -> Positions:
        """Settle each bond on a date of its own. The next coupon is the seller's if it is due by `ex_until`.

        `days_tried` is for options that may be used at any time. It may be 0 where they will get no volatility.
        """
        if ex_until is None and self.ex_days is not None and self.convention is not None:
            ex_until = ex_dividend_dates(dates, self.ex_days, self.convention, self.holidays)
        stated = self.issue_date, self.frequency, self.coupon
        positions = settle(self.schedules, self.schedule, dates, *stated, ex_until, days_tried)
        for kind in self.kinds:
            positions = kind.settled(self, positions)
        return positions

    def take(self, rows: Ints | Bools) -> "Bonds":
        """Keep these bonds, with all the schedules."""
        bonds = np.arange(len(self))[rows]
        terms = None if self.terms is None else self.terms.take(bonds)
        return replace(super().take(bonds), terms=terms, kinds=tuple(kind.take(bonds) for kind in self.kinds))

    @property
    def original(self) -> Floats:
        """All that each bond's schedule repays, in its own units."""
        return self.owed(np.full(len(self), _LONG_AGO))

    def owed(self, dates: Dates) -> Floats:
        """Give what each bond owes after that day's payment, in the same units; NaN if it owes nothing."""
        rows, owed = np.flatnonzero(self.schedule >= 0), np.zeros(len(dates))
        owed[rows] = self.schedules.owed(self.schedule[rows], dates[rows])
        return only_where(owed > 0, owed)

    def since(self, first_days: Dates) -> "Bonds":
        """List the payments from earlier days too. A bond with no issue date has only those that were asked for."""
        terms, made = self.schedules.terms, self.schedule - self.schedules.first_from_terms
        if not terms or terms.has_start.all():
            return self
        since = np.full(len(terms), NO_DATE)
        np.fmin.at(since, made[made >= 0], first_days[made >= 0])
        longer = fixed_schedules(terms, np.fmin(since, terms.maturity))
        return replace(self, schedules=self.schedules.from_events().followed_by(longer))

    def index_ratios(self, bonds: Ints, dates: Dates) -> IndexRatios:
        """Give the ratio of each of these bonds on its date. It is 1 for a bond whose amounts are money."""
        ratio, gaps = np.ones(len(bonds)), no_remarks(len(bonds))
        for kind in self.kinds:
            own = kind.take(bonds).index_ratios(dates, self.indexes)
            ratio, gaps = ratio * own.ratio, first_remark(gaps, own.gaps)
        return IndexRatios(ratio, gaps)
