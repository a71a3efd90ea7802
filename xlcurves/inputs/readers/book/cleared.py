"""The auditor's answers to exceptions. A row that can't be used clears nothing, and is named."""

import functools

import numpy as np

from xlcurves.audit.clearing import Answer
from xlcurves.errors import InputError
from xlcurves.inputs.loading.fields import first_faults
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.loading.table import Table
from xlcurves.inputs.schema.columns import Column, TableKind
from xlcurves.inputs.schema.vocabulary import ISIN
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.notes import Doubt, Note
from xlcurves.inputs.values.raw import is_error, text_of
from xlcurves.messages import speaking
from xlcurves.messages.book.client import Answering
from xlcurves.messages.language import LANGUAGES
from xlcurves.messages.pages.headings import CODED, word_for
from xlcurves.messages.tables import Loading
from xlcurves.names.words import phrase

_CLEARED = TableKind(
    "cleared",
    (
        Column("code", "text", "exception, excepcion, codigo, kind, tipo, clase, excecao"),
        Column(
            "note", "text", "answer, your answer, notes, comment, explanation, nota, respuesta, su respuesta, resposta"
        ),
        Column("amount", "number", "importe, monto, valor"),
        ISIN,
    ),
    needs=(("isin",), ("code",), ("note",)),
    has_totals=False,
)


@functools.cache
def _codes() -> dict[str, str]:
    """An exception's code, by itself and by its words in any language."""
    codes = {phrase(code): code for code in CODED["code"]}
    for language in LANGUAGES:
        with speaking(language):
            codes |= {phrase(str(word_for(code))): code for code in CODED["code"]}
    return codes


def read_cleared(sheet: Sheet | None, settings: ReadingSettings) -> tuple[list[Answer], list[Note]]:
    if sheet is None or all(page.height < 2 for page in sheet.pages):
        return [], []
    try:
        # What the settings say of the client's headers is not said of these.
        return _answers(Table(sheet, _CLEARED, ReadingSettings(decimal_mark=settings.decimal_mark)))
    except InputError as error:
        return [], [Doubt("cleared", Answering.ANSWERS_NOT_READ(why=error.message))]


def _answers(table: Table) -> tuple[list[Answer], list[Note]]:
    codes = table["code"].map(lambda text: _codes().get(phrase(text), ""))
    notes = np.array(["" if is_error(cell) else text_of(cell) for cell in table.raw("note")], dtype=object)
    amounts = table.numbers.readings("amount")
    both = np.column_stack([amounts.with_point, amounts.with_comma])
    faults = first_faults(
        table.slid,
        table["isin"].faults,
        table.faults("code", codes == "", Answering.A_KIND_OF_EXCEPTION()),
        table.faults("note", notes == "", Answering.AN_ANSWER_IS_NEEDED()),
        table.faults("amount", np.isnan(both).all(axis=1) & ~amounts.missing, Loading.NOT_A_NUMBER()),
    )
    answers = [
        Answer(isin, codes[at], tuple(both[at][~np.isnan(both[at])].tolist()), notes[at], table.place(at))
        for at, isin in enumerate(table["isin"].text)
        if at not in faults
    ]
    return answers, [Doubt("cleared", Answering.ANSWER_NOT_USED(cell=faults[at])) for at in sorted(faults)]
