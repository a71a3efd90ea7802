"""Whether the client's rows add up to its totals."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlcurves.arrays import Bools, Floats, Objects, first_known, placed
from xlcurves.audit.client.causes import last_month
from xlcurves.audit.client.lines import Lines, OurWork
from xlcurves.audit.client.listing import FACES, MONEY, Listing, Total
from xlcurves.audit.client.misstatement import FACTUAL, NO_EFFECT, PROFIT, Misstatements, effect_of_value
from xlcurves.audit.client.readings import Client
from xlcurves.messages import Text, code_of, joined, listed
from xlcurves.messages.book.client import Causes, ClientFindings, ClientNotes, Misstated
from xlcurves.remarks import has_remark


class _Sum(NamedTuple):
    """One way in which a total may have been meant."""

    amount: float
    rows: Bools
    terms: Floats
    currency: str  # "" for several that were added as they stand
    slack: float


class _Difference(NamedTuple):
    name: str
    written: float
    nearest: _Sum
    carried: float  # the errors of its subtotals, which are listed already

    @property
    def gap(self) -> float:
        return self.written - self.nearest.amount - self.carried


class Sums:
    def __init__(self, listing: Listing, client: Client, lines: Lines, work: OurWork) -> None:
        self.listing, self.client, self.lines, self.work = listing, client, lines, work
        self.unchecked: list[tuple[Text, Bools]] = []  # each with the lines that are in question
        self._found: list[_Difference] = []

    def added_to(self, found: Misstatements) -> Misstatements:
        """Add a misstatement for each total that is wrong, unless one that was found already explains it."""
        for total, starts in zip(self.listing.totals, _starts(self.listing), strict=True):
            differences = [own for name in (*MONEY, *FACES) if (own := self._difference(total, starts, name))]
            self._found += differences
            # A row that a total lacks, or has twice, puts all its columns out.
            is_one = any(own.name in FACES or self._cause(own) for own in differences)
            for group in [differences] if is_one else ([own] for own in differences):
                if (at := self._explained_by(found, group[0])) is None:
                    found = found.followed_by(self._misstatement(total, group))
                elif Misstated.TOTAL_IS_WITHOUT_IT.code not in code_of(found.words[at]):
                    words = joined([found.words[at], Misstated.TOTAL_IS_WITHOUT_IT()])
                    found = replace(found, words=placed(found.words, np.array([at]), words))
        return found

    def _difference(self, total: Total, starts: list[int], name: str) -> _Difference | None:
        if name not in total.cells or name not in self.listing.columns:
            return None
        readings = [
            _Difference(name, written, own, carried)
            for own in self._sums(total, starts, name)
            for carried in {0.0, self._carried(name, own)}
            for written in total.cells[name]
            if not math.isnan(written - own.amount)
        ]
        if not readings:
            return None
        nearest = min(readings, key=lambda own: (max(abs(own.gap) - own.nearest.slack, 0), abs(own.carried)))
        column, rows, is_right = (
            self.listing.columns[name],
            nearest.nearest.rows,
            abs(nearest.gap) <= nearest.nearest.slack,
        )
        is_unread, is_mixed = (
            has_remark(column.unread) & ~column.is_placeholder & rows,
            len(set(self._currencies(name)[rows])) > 1,
        )
        if is_unread.any():
            why = ClientNotes.TOTAL_SKIPS_A_CELL if is_right else ClientNotes.TOTAL_NOT_CHECKED
            self._leave_unchecked(why(place=total.place, header=column.header), is_unread)
        elif is_mixed and not self.work.rates.reporting and abs(nearest.gap) > abs(nearest.written) / 100:
            self._leave_unchecked(ClientNotes.TOTAL_OF_CURRENCIES(place=total.place, header=column.header), rows)
        elif not is_right:
            return nearest
        return None

    def _carried(self, name: str, own: _Sum) -> float:
        """Add up the errors of the subtotals that lie within a total, which it may have taken over."""
        earlier = (each for each in self._found if each.name == name and each.nearest.currency == own.currency)
        return sum(each.gap for each in earlier if own.rows[each.nearest.rows].all())

    def _leave_unchecked(self, why: Text, rows: Bools) -> None:
        rows = np.pad(rows, (0, len(self.lines) - len(rows)))
        if not any(np.array_equal(rows, others) for _, others in self.unchecked):
            self.unchecked.append((why, rows))

    def _currencies(self, name: str) -> Objects:
        size = self.listing.size
        if name == "book_reporting_value":
            return np.full(size, self.work.rates.reporting, dtype=object)
        return (self.work.book.names.currency[self.lines.lot] if name in FACES else self.lines.currency)[:size]

    def _sums(self, total: Total, starts: list[int], name: str) -> Iterator[_Sum]:
        size, rates, column = self.listing.size, self.work.rates, self.listing.columns[name]
        values, currency = np.nan_to_num(self.listing.of(name, size)), self._currencies(name)
        in_class = (self.lines.classification[:size] == total.classification) | (not total.classification)
        in_currency = self.work.book.names.currency[self.lines.lot[:size]] == total.currency
        rate = rates.of(currency)
        rate = np.where(rate == 1, 1, first_known(self.client.rate[:size], rate))
        below = [own.rows_above for own in self.listing.totals if own.rows_above][:1] if not total.rows_above else []
        spans = [slice(start, total.rows_above) for start in starts] or [slice(end) for end in (*below, size)]
        for span in spans:
            rows = np.zeros(size, dtype=bool)
            rows[span] = ~self.listing.is_total[span]
            rows &= in_class if (rows & in_class).any() else True
            for own in (rows & in_currency, rows) if (rows & in_currency).any() else (rows,):
                names = set(currency[own])
                yield _sum(own, values, 1.0, names.pop() if len(names) == 1 else "", column.rounding)
                if (rate[own] != 1).any():
                    yield _sum(own, values, rate, rates.reporting, column.rounding)

    def _explained_by(self, found: Misstatements, lead: _Difference) -> int | None:
        """Find the one misstated row without whose error the total would be right."""
        rows, unit = np.append(lead.nearest.rows, np.zeros(len(self.lines) + 1, dtype=bool)), self.client.unit
        values = np.append(self.listing.of(lead.name, len(self.lines)), np.nan)[found.line]
        error = np.where(found.item == "holding", values, (found.book - found.ours) / unit)
        fits = rows[found.line] & (found.item != "level") & (np.abs(error + lead.gap) <= lead.nearest.slack)
        return int(fits.argmax()) if fits.any() else None

    def _misstatement(self, total: Total, differences: list[_Difference]) -> Misstatements:
        (lead, *others), columns = differences, self.listing.columns
        rows, unit = lead.nearest.rows, 1 if lead.name in FACES else self.client.unit
        book, ours, cause = unit * lead.written, unit * lead.nearest.amount, self._cause(lead)
        words = Misstated.TOTAL_DIFFERS(place=total.place, header=columns[lead.name].header, book=book, ours=ours)
        also = Misstated.OTHER_TOTALS_DIFFER(names=listed(f"'{columns[own.name].header}'" for own in others))
        effects = set(effect_of_value(self.lines.classification[: len(rows)][rows]))
        effect = effects.pop() if len(effects) == 1 and lead.name.endswith("value") else PROFIT
        currencies = sorted(set(self._currencies(lead.name)[rows]))
        is_hash_total = lead.name in FACES or (len(currencies) > 1 and not lead.nearest.currency)
        cells = {
            "isin": total.label,
            "currency": lead.nearest.currency or self.work.rates.reporting or currencies[0],
            "item": "total",
            "kind": FACTUAL,
            "effect": NO_EFFECT if is_hash_total else effect,
            "cause": code_of(cause).removeprefix("cause_"),
            "finding": ClientFindings.WRONG_TOTAL,
            "words": joined(
                [words, Misstated.REST_IS_ELSEWHERE() if lead.carried else "", cause, also if others else ""]
            ),
        }
        amount = unit * lead.gap * (-np.sign(book) if lead.name == "book_allowance" else 1)
        figures = {"line": -1, "row": total.row, "book": book, "ours": ours, "amount": amount}
        texts = {name: np.array([cell], dtype=object) for name, cell in cells.items()}
        return Misstatements(**texts, **{name: np.array([figure]) for name, figure in figures.items()})

    def _cause(self, lead: _Difference) -> Text:
        own, size = lead.nearest, self.listing.size
        for sign, cause in ((-1, Causes.CAUSE_ROW_LEFT_OUT), (1, Causes.CAUSE_ROW_COUNTED_TWICE)):
            if (fits := own.rows & (np.abs(sign * own.terms - lead.gap) <= own.slack)).any():
                return cause(row=int(self.lines.row[:size][fits].max()))
        day = last_month(self.work.book)
        then = self.work.past_rates.on(self._currencies(lead.name), np.full(size, day))[0]
        at_old_rates = _sum(own.rows, np.nan_to_num(self.listing.of(lead.name, size)), then, "", 0).amount
        return Causes.CAUSE_OLD_EXCHANGE_RATE(date=day) if abs(at_old_rates - lead.written) <= own.slack else ""


def _sum(rows: Bools, values: Floats, rate: Floats | float, currency: str, rounding: float) -> _Sum:
    """The client may have added figures that it shows rounded. Those errors partly cancel."""
    terms, rates = values * rate, np.broadcast_to(rate, len(rows))[rows]
    amount = float(np.sort(terms[rows]).sum())
    slack = rounding * (1.01 + min(rates.sum(), 2 * math.sqrt((rates**2).sum()))) + 1e-14 * abs(amount)
    return _Sum(amount, rows, terms, currency, slack)


def _starts(listing: Listing) -> Iterator[list[int]]:
    """Give the rows at which each total may begin: the top, its heading, or the last total of its rank or above.

    One that follows another, with no row between them, is of a higher rank. One at the top is of the rows below it.
    """
    last_of_rank: list[int] = []
    rank, before = 0, -1
    for total in listing.totals:
        rank, before = rank + 1 if total.rows_above == before else 0, total.rows_above
        starts = [*last_of_rank[rank:], 0, *[total.section] * (rank == 0)]
        if total.currency or total.classification:
            starts += last_of_rank
        yield [] if not before else [0] if total.is_grand else sorted({own for own in starts if own < before})
        last_of_rank[rank : rank + 1] = [before]
