"""The other sheets of a fit's workbook or of a bulletin, when it is given as the curve."""

import os
from pathlib import Path

from xlcurves.errors import InputError
from xlcurves.inputs.loading.files import VECTOR_SHEET, is_our_result
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.sheets.workbooks import Workbook
from xlcurves.jobs.result import Job
from xlcurves.messages.valuation import Valuations


def tables_beside(curve: object, *, has_quotes: bool) -> dict[str, Sheet]:
    """Give the other tables that a valuation reads, if the curve is the path of one of those."""
    path = Path(curve).expanduser() if isinstance(curve, str | os.PathLike) else Path()
    if path.suffix.lower() != ".xlsx" or not path.is_file() or not is_our_result(path):
        return {}
    book = Workbook(path.read_bytes(), str(curve))
    titles = {name: Job.title_of(name) for name in ("issuers", "bond_effects", "warnings")} | {"quotes": VECTOR_SHEET}
    if Job.title_of("values") in book.titles:
        return {}
    if has_quotes and VECTOR_SHEET in book.titles:
        raise InputError(Valuations.BULLETIN_AND_QUOTES(table=path.name))
    return {name: Sheet(title, (book.page(title),)) for name, title in titles.items() if title in book.titles}
