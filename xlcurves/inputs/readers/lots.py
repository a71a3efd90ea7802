"""The columns that make a holding a lot: its purchase, its sale and its class under IFRS 9."""

import numpy as np

from xlcurves.book.book import Lots
from xlcurves.inputs.loading.fields import Faults, first_faults
from xlcurves.inputs.loading.table import Table
from xlcurves.messages.month_end import LotNotes
from xlcurves.messages.tables import Loading
from xlcurves.names.words import words_of
from xlcurves.remarks import as_remarks

_CLASSES = {
    "AC": "ac ca amortisedcost amortizedcost costoamortizado costeamortizado custoamortizado",
    "FVOCI": "fvoci fvtoci vrori vrcori vjora",
    "FVTPL": "fvtpl fvpl vrr vrcr vjr",
}
_CLASS_OF = {word: name for name, words in _CLASSES.items() for word in words.split()}
_FIGURES = ("purchase_date", "purchase_price", "fees", "sale_price", "loss_allowance")


def read_lots(table: Table) -> tuple[Lots, Faults]:
    """Read the lots, and find the faults that spoil a value as well as the accounts."""
    fields = {name: table.if_readable(name) for name in _FIGURES}
    sold, written = table["sale_date"], table["classification"]
    classes = np.array([_CLASS_OF.get("".join(words_of(text)), "") for text in written.labels], dtype=object)
    classes = classes[written.values]
    unknown = Loading.CELL_NOT_ALLOWED(expected=LotNotes.IFRS_9_CLASSES())
    problems = first_faults(
        *(field.faults for field in fields.values()),
        *(
            table.faults(name, fields[name].values <= 0, LotNotes.LOT_PRICE_NOT_POSITIVE())
            for name in ("purchase_price", "sale_price")
        ),
        table.faults("sale_date", sold.values < fields["purchase_date"].values, LotNotes.SOLD_BEFORE_BOUGHT()),
        table.faults("sale_price", fields["sale_price"].known & ~sold.filled, LotNotes.SALE_WITHOUT_DATE()),
    )
    if fields["fees"].known.any() or fields["loss_allowance"].known.any():
        table.note(LotNotes.FEES_ARE_MONEY())
    lots = Lots(
        **{name: field.values for name, field in fields.items()},
        sale_date=sold.values,
        classification=classes,
        class_problem=as_remarks(table.faults("classification", written.known & (classes == ""), unknown), len(table)),
        problem=as_remarks(problems, len(table)),
    )
    return lots, sold.faults
