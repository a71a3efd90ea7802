"""A market as release 0.2.0 saw it, so that the spreads that its packs store go over the right curves."""

from dataclasses import replace

import numpy as np

from xlcurves.arrays import Bools
from xlcurves.book.book import Book
from xlcurves.fitting.ratings.model import RATINGS
from xlcurves.market.market import Market
from xlcurves.remarks import no_remarks, only_for


def before_classes(book: Book, market: Market, from_curve: Bools) -> tuple[Book, Market]:
    """It fitted nothing outside the credit order, and weighed a day's trades alike.

    A government bond or a deposit that it priced `from_curve` keeps its kind: that price was wrong, and must differ.
    """
    book = replace(book, names=replace(book.names, paper=only_for(from_curve, book.names.paper)))
    market = replace(market, curves=replace(market.curves, apart=None, governments=()), government_trades=None)
    if (trades := market.trades) is None:
        return book, market
    is_rated = np.isin(trades.names.standing, RATINGS)
    trades = replace(
        trades.of_one_size(),
        names=replace(trades.names, paper=no_remarks(len(trades))),
        shapes_margins=trades.shapes_margins & is_rated,
    )
    return book, replace(market, trades=trades)
