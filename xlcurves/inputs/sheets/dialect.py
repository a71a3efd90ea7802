"""How a page is to be read."""

from typing import Any

from xlcurves.inputs.values.raw import Raw
from xlcurves.messages import Text


class Dialect:
    """The columns, headers and words that a page is read with. This one has them all; a subclass may have fewer."""

    def narrowed(self, kind: Any) -> Any:
        """Give a `TableKind` with only the columns and headers of this dialect."""
        return kind

    def readable(self, cells: Raw, column: str) -> tuple[Raw, Text]:
        """Give a column's cells with any word outside this dialect made unreadable, and a note of such cells."""
        return cells, ""


FULL_DIALECT = Dialect()
