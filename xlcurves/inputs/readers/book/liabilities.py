"""A table of payments that are owed."""

from xlcurves.inputs.loading.fields import first_faults, refuse
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.loading.table import Table
from xlcurves.inputs.schema.columns import Column, TableKind
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.notes import Note
from xlcurves.messages.tables import Loading
from xlcurves.risk.liabilities import Liabilities

_LIABILITIES = TableKind(
    "liabilities",
    (
        Column("date", "date", "payment date, due date, fecha, fecha pago, vencimiento, data, data pagamento"),
        Column("amount", "number", "payment, monto, importe, pago, valor, montante"),
        Column("currency", "currency", "moneda, divisa, moeda"),
        Column("rating", "text", "calificacion, classificacao"),
    ),
    needs=(("date",), ("amount",)),
)


def read_liabilities(sheet: Sheet, settings: ReadingSettings) -> tuple[Liabilities, list[Note]]:
    table = Table(sheet, _LIABILITIES, settings)
    days, amounts = table["date"], table["amount"]
    blank = [table.faults(name, ~table[name].filled, Loading.CELL_UNREADABLE()) for name in ("date", "amount")]
    refuse(first_faults(days.faults, amounts.faults, *blank))
    return Liabilities(days.values, amounts.values, table["currency"].text, table["rating"].text), list(table.notes)
