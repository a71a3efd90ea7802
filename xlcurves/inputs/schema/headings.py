"""A currency, rating or class that stands as a heading over its rows, or as a sheet's name, in place of a column."""

from collections.abc import Callable, Sequence

from xlcurves.inputs.schema.layout import Block
from xlcurves.inputs.values.classes import class_named_in
from xlcurves.inputs.values.raw import text_of
from xlcurves.names.currencies import currency_named_in
from xlcurves.names.ratings import letter_grade

_READERS: dict[str, Callable[[str], str | None]] = {
    "currency": currency_named_in,
    "rating": lambda text: text if letter_grade(text) else None,
    "classification": class_named_in,
}


def headed_columns(blocks: Sequence[Block]) -> dict[str, list[str]]:
    """By column, each block's value; but only where the headings set the blocks apart."""
    found = {name: _headings(blocks, read) for name, read in _READERS.items()}
    return {name: values for name, values in found.items() if len(set(values) - {""}) > 1}


def _headings(blocks: Sequence[Block], read: Callable[[str], str | None]) -> list[str]:
    """A heading holds for the rows right under it. Any later title ends it, since it may be one that we can't read."""
    nearest_first = ((*map(text_of, block.titles[::-1]), block.page.name) for block in blocks)
    return [next(filter(None, map(read, texts)), "") for texts in nearest_first]
