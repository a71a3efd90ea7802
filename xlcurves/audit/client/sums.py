"""Whether the client's rows add up to its totals."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlcurves.arrays import Bools, Floats, Objects, first_known
from xlcurves.audit.client.causes import last_month
from xlcurves.audit.client.lines import Lines, OurWork
from xlcurves.audit.client.listing import FACES, MONEY, Listing, Total
from xlcurves.audit.client.misstatement import FACTUAL, NO_EFFECT, PROFIT, Misstatements, effect_of_value
from xlcurves.audit.client.readings import Client
from xlcurves.messages import Text, code_of, joined, listed
from xlcurves.messages.book.client import Causes, ClientFindings, ClientNotes, Misstated
from xlcurves.remarks import has_remark

_MOST_SECTIONS = 20  # that a subtotal is taken to span, unless it spans them all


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

    @property
    def gap(self) -> float:
        return self.written - self.nearest.amount


class Sums:
    def __init__(self, listing: Listing, client: Client, lines: Lines, work: OurWork) -> None:
        self.listing, self.client, self.lines, self.work = listing, client, lines, work
        self.unchecked: list[Text] = []

    def added_to(self, found: Misstatements) -> Misstatements:
        """Add a misstatement for each row of totals that is wrong, unless one that was found already explains it."""
        carried_down: list[float] = []
        for total in self.listing.totals:
            differences = [own for name in (*MONEY, *FACES) if (own := self._difference(total, name))]
            differences = [own for own in differences if not _is_among(own.gap, carried_down, own.nearest.slack)]
            carried_down += [own.gap for own in differences]
            if not differences:
                continue
            lead = differences[0]
            if (at := self._explained_by(found, lead)) is not None:
                words = found.words.copy()
                words[at] = joined([words[at], Misstated.TOTAL_IS_WITHOUT_IT()])
                found = replace(found, words=words)
            else:
                found = found.followed_by(self._misstatement(total, differences))
        return found

    def _difference(self, total: Total, name: str) -> _Difference | None:
        if name not in total.cells or name not in self.listing.columns:
            return None
        column, about = self.listing.columns[name], {"place": total.place}
        readings = [_Difference(name, written, own) for own in self._sums(total, name) for written in total.cells[name]]
        readings = [own for own in readings if not math.isnan(own.gap)]
        if not readings or any(abs(own.gap) <= own.nearest.slack for own in readings):
            return None
        nearest = min(readings, key=lambda own: abs(own.gap))
        if (has_remark(column.unread) & ~column.is_placeholder & nearest.nearest.rows).any():
            self.unchecked.append(ClientNotes.TOTAL_NOT_CHECKED(**about, header=column.header))
        elif (
            len(set(self._currencies(name)[nearest.nearest.rows])) > 1
            and not nearest.nearest.currency
            and (abs(nearest.gap) > abs(nearest.written) / 100 and not self.work.rates.reporting)
        ):
            self.unchecked.append(ClientNotes.TOTAL_OF_CURRENCIES(**about, header=column.header))
        else:
            return nearest
        return None

    def _spans(self, total: Total) -> Iterator[slice]:
        """A total may be of the rows since any earlier one; or at the top, of those below it."""
        ends, above = sorted({0, self.listing.size, *(own.rows_above for own in self.listing.totals)}), total.rows_above
        if not above:
            yield from (slice(end) for end in (ends[1:2] + ends[-1:]))
            return
        starts = [end for end in ends if end < above][::-1]
        follows_a_total = any(own.rows_above == above and own.row < total.row for own in self.listing.totals)
        if follows_a_total and len(starts) > 1 and not (total.currency or total.classification):
            del starts[0]
        yield from (slice(start, above) for start in dict.fromkeys([*starts[:_MOST_SECTIONS], 0]))

    def _currencies(self, name: str) -> Objects:
        size = self.listing.size
        if name == "book_reporting_value":
            return np.full(size, self.work.rates.reporting, dtype=object)
        return (self.work.book.names.currency[self.lines.lot] if name in FACES else self.lines.currency)[:size]

    def _sums(self, total: Total, name: str) -> Iterator[_Sum]:
        size, rates, column = self.listing.size, self.work.rates, self.listing.columns[name]
        values, currency = np.nan_to_num(self.listing.of(name, size)), self._currencies(name)
        in_class = (self.lines.classification[:size] == total.classification) | (not total.classification)
        in_currency = self.work.book.names.currency[self.lines.lot[:size]] == total.currency
        rate = rates.of(currency)
        rate = np.where(rate == 1, 1, first_known(self.client.rate[:size], rate))
        for span in self._spans(total):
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
            "words": joined([words, cause, also if others else ""]),
        }
        amount = abs(ours) - abs(book) if lead.name == "book_allowance" else book - ours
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


def _is_among(gap: float, earlier: list[float], slack: float) -> bool:
    """Say whether a total is off only by what one subtotal was."""
    return any(abs(gap - own) <= 2 * slack for own in earlier)
