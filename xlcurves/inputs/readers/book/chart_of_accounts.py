"""The user's own number for each account of the journal."""

import pandas as pd

from xlcurves.accounting.journal.statements import ChartOfAccounts
from xlcurves.columns.accounts import ACCOUNT_NAMES
from xlcurves.inputs.loading.fields import first_faults, refuse
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.loading.table import Table
from xlcurves.inputs.readers.book.lots import read_classes
from xlcurves.inputs.schema.columns import Column, TableKind
from xlcurves.inputs.schema.vocabulary import DEALS
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.notes import Note
from xlcurves.messages.book.accounts import Journals
from xlcurves.messages.tables import Loading
from xlcurves.synonyms import word_meant

_CHART = TableKind(
    "chart_of_accounts",
    (
        Column("account", "text", "cuenta, conta"),
        Column("number", "text", "account number, account code, gl account, code, numero, numero cuenta, codigo"),
        DEALS["classification"],
        DEALS["currency"],
    ),
    needs=(("account",), ("number",)),
)


def read_chart_of_accounts(sheet: Sheet, settings: ReadingSettings) -> tuple[ChartOfAccounts, list[Note]]:
    table = Table(sheet, _CHART, settings)
    accounts = table["account"].map(lambda text: word_meant(text, ACCOUNT_NAMES) or "")
    classes, class_faults = read_classes(table)
    chart = ChartOfAccounts(accounts, classes, table["currency"].text, table["number"].text)
    rows = pd.DataFrame(chart.columns())[table["number"].known].drop_duplicates()
    first = rows.reset_index().groupby(["account", "classification", "currency"])["index"].transform("min")
    twice = {
        at: table.fault("number", at, Journals.ACCOUNT_NUMBERED_TWICE(row=table.rows[other]))
        for at, other in zip(rows.index, first, strict=True)
        if at != other
    }
    unknown = Loading.CELL_NOT_ALLOWED(expected=Journals.AN_ACCOUNT(names=", ".join(ACCOUNT_NAMES)))
    refuse(
        first_faults(
            table.slid, table["number"].faults, table.faults("account", accounts == "", unknown), class_faults, twice
        )
    )
    return chart.take(table["number"].known), table.notes if len(table) else []
