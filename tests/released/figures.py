"""Prices on a given curve, and all that follows from them. Each figures.json is this, as its release gave it."""

import json

import pandas as pd

from tests.mixed_books import holdings, month_end

_WORDS = ["message", "level_reason", "range_basis"]
_TOO_LONG = ("payments", "lot_payments", "curves", "notes")
_LIABILITIES = pd.DataFrame({"date": ["2026-01-15", "2033-06-30"], "amount": [4e5, 2e6], "currency": "USD"})


def figures(seed):
    """Every table of a mixed book, without its words. The two kinds that a later release corrected are left out."""
    lots = holdings(seed).query("isin not in ('startless', 'callable floater')")
    result = month_end(lots, seed, liabilities=_LIABILITIES)
    tables = {name: result.table(name) for name in result.outputs() if name not in _TOO_LONG}
    return {name: _columns(table) for name, table in tables.items() if len(table)}


def _columns(table):
    cells = json.loads(table.drop(columns=_WORDS, errors="ignore").to_json(date_format="iso"))
    return {name: list(column.values()) for name, column in cells.items()}


if __name__ == "__main__":
    print(json.dumps([figures(seed) for seed in (0, 1)]))
