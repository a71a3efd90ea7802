"""The columns that make a holding a lot: its purchase, its sale and its class under IFRS 9."""

import re
from dataclasses import replace

import numpy as np

from xlcurves.arrays import Dates, Floats, Objects
from xlcurves.book.lots import Lots
from xlcurves.inputs.loading.fields import Faults, Field, first_faults
from xlcurves.inputs.loading.table import Table
from xlcurves.inputs.values.classes import class_named
from xlcurves.messages.book.accounts import Stages
from xlcurves.messages.book.month_end import LotNotes
from xlcurves.messages.tables import Loading
from xlcurves.remarks import as_remarks

_FIGURES = ("purchase_date", "purchase_price", "fees", "sale_price", "loss_allowance")


def read_lots(table: Table) -> tuple[Lots, Faults]:
    """Read the lots, and find the faults that spoil a value as well as the accounts."""
    fields = {name: table.if_readable(name) for name in _FIGURES} | read_credit_judgements(table)
    sold, bought, traded = table["sale_date"], fields["purchase_date"].values, table.if_readable("trade_date").values
    classes, class_faults = read_classes(table)
    problems = first_faults(
        *(field.faults for field in fields.values()),
        *(
            table.faults(name, fields[name].values <= 0, LotNotes.LOT_PRICE_NOT_POSITIVE())
            for name in ("purchase_price", "sale_price")
        ),
        table.faults("sale_date", sold.values < bought, LotNotes.SOLD_BEFORE_BOUGHT()),
        table.faults("sale_price", fields["sale_price"].known & ~sold.filled, LotNotes.SALE_WITHOUT_DATE()),
    )
    if fields["fees"].known.any() or fields["loss_allowance"].known.any():
        table.note(LotNotes.FEES_ARE_MONEY())
    traded = np.where(traded < bought, traded, bought)
    lots = replace(
        Lots.unknown(len(table)),
        **{name: field.values for name, field in fields.items()},
        name=lot_names(table, traded),
        trade_date=traded,
        sale_trade_date=sold.values,
        sale_date=sold.values,
        classification=classes,
        class_problem=as_remarks(class_faults, len(table)),
        problem=as_remarks(problems, len(table)),
    )
    return lots, sold.faults


def lot_names(table: Table, traded: Dates) -> Objects:
    """A lot with no name of its own goes by the day on which it was bought."""
    own = table["lot"]
    return np.where(own.known | np.isnat(traded), own.text, traded.astype(str).astype(object))


def read_classes(table: Table) -> tuple[Objects, Faults]:
    written = table["classification"]
    classes = written.map(class_named)
    unknown = Loading.CELL_NOT_ALLOWED(expected=LotNotes.IFRS_9_CLASSES())
    return classes, table.faults("classification", written.known & (classes == ""), unknown)


def read_credit_judgements(table: Table) -> dict[str, Field]:
    """Read the stage, and the loss given default, which is in percent where it is over 1."""
    written, lgd = table["stage"], table.if_readable("lgd")
    stage: Floats = written.map(lambda text: (re.fullmatch(r"\D*([123])", text) or (0, np.nan))[1], float)
    share = np.where(lgd.values > 1, lgd.values / 100, lgd.values)
    return {
        "stage": Field(
            stage, written.faults | table.faults("stage", written.known & np.isnan(stage), Stages.NOT_A_STAGE())
        ),
        "lgd": Field(share, lgd.faults | table.faults("lgd", (share < 0) | (share > 1), Stages.NOT_A_SHARE())),
    }


def read_recoveries(table: Table) -> Field:
    """Read them per 100. One that is marked as a percentage, or is under 1 as a cell that shows 40% is, is a share."""
    written = table.if_readable("recovery")
    is_share = (written.values > 0) & (written.values < 1)
    if "recovery" in table.columns:
        is_share |= written.known & table.numbers.readings("recovery").percent
    if is_share.any():
        table.note(LotNotes.RECOVERY_AS_A_SHARE(places=table.places(np.flatnonzero(is_share))))
    return Field(np.where(is_share, 100 * written.values, written.values), written.faults)
