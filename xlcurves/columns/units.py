"""What a column's cells may be."""

from typing import NamedTuple


class Unit(NamedTuple):
    """A unit's name in the manual, and its number format."""

    words: str
    number_format: str


TEXT = Unit("text", "General")
DATE = Unit("date", "yyyy-mm-dd")
FLAG = Unit("true or false", "General")
COUNT = Unit("count", "General")
ROW = Unit("row number", "General")
DAYS = Unit("days", "General")
YEARS = Unit("years", "0.00")
MONEY = Unit("money", "#,##0.00")
PRICE = Unit("price per 100", "0.0000")
PER_100 = Unit("per 100", "0.0000")
RATE = Unit("rate", "0.000%")
BP = Unit("bp", "#,##0.0")
SHARE = Unit("share", "0%")
NUMBER = Unit("number", "General")
