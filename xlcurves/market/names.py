"""The names by which a bond finds its curve, its issuer's spread and its trades."""

from dataclasses import dataclass

from xlcurves.arrays import Bools, Objects, Record, mapped
from xlcurves.bonds.indexes import indexed_currency
from xlcurves.names.keys import currency_key
from xlcurves.names.ratings import letter_grade

# The classes that stand outside the credit order, each as the label of its curves. Other paper has none.
GOVERNMENT, DEPOSIT, OTHER_PAPER, UNRATED = "government", "deposit", "other", "NR"
APART = (UNRATED, DEPOSIT, GOVERNMENT)


@dataclass(frozen=True)
class Names(Record):
    isin: Objects
    key: Objects  # what every spelling of the id has in common
    currency: Objects
    issuer: Objects
    sector: Objects
    rating: Objects  # the letter grade
    rating_text: Objects
    index: Objects
    on_index: Bools  # its coupons or its principal follow that index
    real: Bools  # its prices and yields are in terms of that index
    instrument: Objects
    paper: Objects  # GOVERNMENT, DEPOSIT or OTHER_PAPER, if it is of a kind that shapes no rating's curve

    @property
    def standing(self) -> Objects:
        """The class of bonds that it is priced with: its kind of paper, or else its letter grade, or else NR."""
        return mapped(standing, self.paper, self.rating, self.rating_text)

    @property
    def currency_key(self) -> Objects:
        return mapped(currency_key, self.currency)

    @property
    def curve_currency(self) -> Objects:
        """The currency of its curves. Real ones are kept apart, under a name such as BRL-IPCA."""
        return self._currency_with_index(self.real)

    @property
    def peers(self) -> Objects:
        """A key for the bonds that it can be compared with: those of its currency, and of its index if it has one."""
        return mapped(currency_key, self._currency_with_index(self.on_index))

    def _currency_with_index(self, rows: Bools) -> Objects:
        names = self.currency.copy()
        names[rows] = mapped(indexed_currency, self.currency[rows], self.index[rows])
        return names


def standing(paper: str, rating: str, rating_text: str) -> str:
    """Give a bond's class. One whose rating can't be read has none: it need not be unrated."""
    return paper or rating or (UNRATED if letter_grade(rating_text) == "" else "")
