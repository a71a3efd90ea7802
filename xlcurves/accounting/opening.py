"""The opening side of a period: worked out again, or as it was signed."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from xlcurves.arrays import Floats, Ints, Objects, Record, mapped, only_where
from xlcurves.book.book import Book
from xlcurves.curves.given import GivenCurve
from xlcurves.market.curves import no_curves
from xlcurves.market.names import Names
from xlcurves.messages import Text
from xlcurves.names.ratings import GRADES
from xlcurves.remarks import only_for
from xlcurves.valuation.appraisal import Appraisal
from xlcurves.valuation.reasons import why_unvalued


@dataclass(frozen=True)
class Signed(Record):
    """The rows of last period's values that have a value, by id and then by value."""

    isin: Objects
    key: Objects
    currency: Objects
    issuer: Objects
    curve: Objects  # its name
    rating: Objects
    spread_source: Objects
    face: Floats
    dirty_price: Floats
    fair_value: Floats
    level: Floats

    def rows_for(self, book: Book) -> Ints:
        """Find each lot's row of the same bond and face; or else of the same bond; or else -1."""
        first: dict[object, int] = {}
        for at, (key, face) in enumerate(zip(self.key.tolist(), self.face.astype(str).tolist(), strict=True)):
            first.setdefault(key, at)
            if not np.isnan(self.dirty_price[at]):
                first.setdefault((key, face), at)
        lots = zip(book.names.key.tolist(), book.face.astype(str).tolist(), strict=True)
        return np.array([first.get((key, face), first.get(key, -1)) for key, face in lots], dtype=np.int64)


@dataclass(frozen=True)
class Opening:
    """One entry for each lot of the closing book."""

    value: Floats
    level: Floats
    why_unvalued: Objects
    curves: Objects
    names: Names  # with the ratings that they had
    book: Book  # the lots, with their bonds as they were known then

    @classmethod
    def appraised(cls, book: Book, money: Floats, then: Appraisal) -> "Opening":
        """Take the prices of the same lots on the opening date. `money` is what 1 of price was worth to each."""
        value = then.prices.dirty_price * money
        level, why = only_where(~np.isnan(value), then.levels.level), why_unvalued(then, np.isnan(value))
        names, curves = then.book.names, then.market.curves.pick_all(then.book.names)
        return cls(
            value,
            level,
            why,
            curves,
            _rated(book.names, names.rating, names.rating_text),
            replace(book, bonds=then.book.bonds),
        )

    @classmethod
    def unknown(cls, book: Book, why: Text) -> "Opening":
        blank = np.full(len(book), np.nan)
        return cls(blank, blank, np.full(len(book), why, dtype=object), no_curves(len(book)), book.names, book)

    @classmethod
    def as_signed(cls, book: Book, money: Floats, signed: Signed, curves: Mapping[str, GivenCurve]) -> "Opening":
        """Take the signed prices, levels and curves. They are blank for a bond that was not signed."""
        rows = signed.rows_for(book)
        dirty_price, level = (np.append(column, np.nan)[rows] for column in (signed.dirty_price, signed.level))
        curve, rating = (np.append(column, "")[rows] for column in (signed.curve, signed.rating))
        names = _rated(book.names, rating, rating)
        return replace(
            cls.unknown(book, ""), value=dirty_price * money, level=level, curves=mapped(curves.get, curve), names=names
        )

    def completed(self, again: "Opening", signed_curves: Mapping[str, GivenCurve] | None) -> "Opening":
        """Value again the bonds that were not signed, which have no opening level; and prefer any signed curve."""
        is_signed = ~np.isnan(self.value) | ~np.isnan(self.level)
        curves = again.curves
        if signed_curves is not None:
            by_name = mapped(lambda curve: curve and signed_curves.get(curve.name, curve), curves)
            curves = np.where(is_signed, self.curves, by_name)
        value, level = np.where(is_signed, self.value, again.value), only_where(is_signed, self.level)
        names = self.names.replaced(np.flatnonzero(~is_signed), again.names.take(~is_signed))
        return Opening(value, level, only_for(~is_signed, again.why_unvalued), curves, names, again.book)


def _rated(names: Names, grade: Objects, text: Objects) -> Names:
    """Give lots their earlier ratings, where those were of another grade."""
    differs = np.isin(grade, GRADES) & (grade != names.rating)
    return replace(
        names, rating=np.where(differs, grade, names.rating), rating_text=np.where(differs, text, names.rating_text)
    )
