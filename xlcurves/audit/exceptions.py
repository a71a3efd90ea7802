"""What an auditor must look at, the largest first. A clean book gives none."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from xlcurves.arrays import BP, Floats, Ints, Objects, Record, first_known
from xlcurves.audit.comparison import Comparison
from xlcurves.audit.warnings import of_level_1, of_news, of_official_prices, of_rating_conflict, suspect_inputs
from xlcurves.messages import Catalogue, code_of
from xlcurves.messages.kinds import KindRemarks
from xlcurves.messages.valuation import Exceptions, HoldingWarnings, LevelReasons
from xlcurves.remarks import all_remarks, first_remark, has_remark, only_for, remark
from xlcurves.settings import Settings
from xlcurves.valuation.appraisal import Appraisal
from xlcurves.valuation.reasons import of_default
from xlcurves.valuation.settings import ExceptionSettings, LevelSettings, ValuationSettings

_SAME_PRICE = 0.0005  # as messages round them


@dataclass(frozen=True)
class Findings(Record):
    holding: Ints  # -1 for one that is of no single holding
    row: Ints  # 0 for one that is of no row
    isin: Objects
    currency: Objects
    message: Objects
    amount: Floats  # never negative

    @classmethod
    def of(cls, rows: Sequence[Sequence[object]]) -> "Findings":
        kinds = (np.int64, np.int64, object, object, object, float)
        return cls(*(np.array([row[at] for row in rows], dtype=kind) for at, kind in enumerate(kinds)))

    @property
    def codes(self) -> Objects:
        return np.array([code_of(message) for message in self.message], dtype=object)

    def largest_first(self, exchange_rates: Floats) -> Ints:
        """Order them by their amounts: in one currency, if each has a rate."""
        size = self.amount if np.isnan(exchange_rates).any() else self.amount * exchange_rates
        return np.lexsort((self.codes, self.isin, -self.amount, -size))


def findings_of(
    appraisal: Appraisal, comparison: Comparison, messages: Objects, materiality: Floats, settings: Settings
) -> Findings:
    """List the exceptions of the lots that are held. `materiality` is each lot's, in its own currency."""
    whole, is_held = _whole_amounts(appraisal), appraisal.book.is_held
    checks = [(found, whole) for found in _of_any_size(appraisal, comparison, messages, settings)]
    for found, amount in (*_of_book_prices(appraisal, comparison), *_of_curves(appraisal, settings[LevelSettings])):
        checks.append((only_for(~np.isnan(appraisal.fair_value) & (amount >= materiality), found), amount))
    found, amounts = (np.column_stack(columns) for columns in zip(*checks, strict=True))
    holding, check = np.nonzero(has_remark(found) & is_held[:, None])
    book = appraisal.book
    names = book.names.isin[holding], book.names.currency[holding]
    return Findings(holding, book.row[holding], *names, found[holding, check], amounts[holding, check])


def _whole_amounts(appraisal: Appraisal) -> Floats:
    """Give each holding's value, or else its book value, or else its face."""
    book = appraisal.book
    price = first_known(appraisal.prices.dirty_price, first_known(book.book_price, 100))
    return np.abs(price * first_known(book.outstanding_face, book.face) / 100)


def _of_any_size(
    appraisal: Appraisal, comparison: Comparison, messages: Objects, settings: Settings
) -> Iterator[Objects]:
    """Find what puts a whole holding in question."""
    yield _as(Exceptions.NOT_VALUED, only_for(np.isnan(appraisal.fair_value), messages))
    yield _as(Exceptions.IN_DEFAULT, of_default(appraisal))
    yield _as(Exceptions.RATING_CONFLICT, of_rating_conflict(appraisal))
    is_borne_out = np.abs(comparison.difference) <= comparison.tolerance  # by the book price
    suspects = suspect_inputs(appraisal, settings[ExceptionSettings]), only_for(~is_borne_out, of_news(appraisal))
    yield _as(Exceptions.SUSPECT_INPUT, all_remarks(*suspects))
    yield _as(Exceptions.LEVEL_UNSUPPORTED, of_level_1(appraisal, settings[ValuationSettings]))
    yield _as(
        Exceptions.OFFICIAL_PRICE, of_official_prices(appraisal, comparison.tolerance, settings[ValuationSettings])
    )


def _of_book_prices(appraisal: Appraisal, comparison: Comparison) -> Iterator[tuple[Objects, Floats]]:
    """Find the book prices that are far from ours, or from a recent trade."""
    book, prices, evidence = appraisal.book, appraisal.prices, appraisal.evidence
    is_outside, money = comparison.is_outside, np.abs(book.money)
    figures = {"book": book.book_price, "ours": prices.clean_price, "tolerance": comparison.tolerance}
    outside = remark(is_outside, Exceptions.OUTSIDE_TOLERANCE, bp=np.abs(comparison.cheap_by) / BP, **figures)
    # A bond with no payments has no yield to tell the difference in.
    in_price = remark(is_outside & prices.has_no_spread, KindRemarks.BOOK_FAR_FROM_OWN_PRICE, cause=outside, **figures)
    yield first_remark(in_price, outside), np.abs(comparison.difference) * money

    # A book that has followed the market since the trade is not far from it.
    gap = np.abs(book.book_price - prices.last_price)
    least_gap = np.minimum(gap, first_known(np.abs(book.book_price - prices.carried_price), gap))
    is_far = (evidence.activity.own_days > 0) & (least_gap > comparison.tolerance)
    is_listed = is_outside & (np.abs(prices.last_price - prices.clean_price) < _SAME_PRICE)
    trade = {"book": book.book_price, "price": prices.last_price, "date": evidence.last.date}
    yield remark(is_far & ~is_listed, Exceptions.FAR_FROM_LAST_TRADE, **trade), gap * money


def _of_curves(appraisal: Appraisal, rules: LevelSettings) -> Iterator[tuple[Objects, Floats]]:
    """Find the prices that rest on a weak or an old curve. The amount in question is half their range."""
    curve, prices, rests = appraisal.evidence.curve, appraisal.prices, appraisal.prices.rests_on_curve
    uncertain = (prices.high_price - prices.low_price) / 2 * np.abs(appraisal.book.money)
    weaknesses = all_remarks(
        remark(curve.extrapolated == 1, LevelReasons.LEVEL_EXTRAPOLATED),
        remark(curve.floored == 1, LevelReasons.LEVEL_FLOORED),
        remark(curve.borrowed == 1, LevelReasons.LEVEL_BORROWED),
        separator="; ",
    )
    why = all_remarks(_as(Exceptions.WEAK_BECAUSE, weaknesses), curve.warning)
    yield remark(rests & has_remark(why), Exceptions.WEAK_CURVE, curve=curve.name, why=why), uncertain
    old = remark(rests & (curve.age > rules.curve_age_days), HoldingWarnings.OLD_CURVE_USED, count=curve.age)
    yield _as(Exceptions.STALE_CURVE, old), uncertain


def _as(kind: Catalogue, reasons: Objects) -> Objects:
    """Make a message of this kind for each row that has a reason."""
    return remark(has_remark(reasons), kind, why=reasons)
