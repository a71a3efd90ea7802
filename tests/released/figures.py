"""The figures of some seeded inputs. Each figures.json.gz is the output of this module, as its release gave it."""

import functools
import json

import pandas as pd

import xlcurves
from tests.mixed_books import holdings, month_end
from tests.released import awkward
from xlcurves.jobs.valuation.job import VALUATION

_WORDS = ["message", "reason", "level_reason"]
_LEFT_OUT = ("payments", "curves", "notes")
_LIABILITIES = pd.DataFrame({"date": ["2026-01-15", "2033-06-30"], "amount": [4e5, 2e6], "currency": "USD"})


def _columns(table):
    cells = json.loads(table.drop(columns=_WORDS, errors="ignore").to_json(date_format="iso"))
    return {name: list(column.values()) for name, column in cells.items()}


def _tables(result):
    return {name: _columns(result.table(name)) for name in result.outputs() if name not in _LEFT_OUT}


def _every_kind(seed):
    """The two kinds whose figures a later release corrected are left out."""
    lots = holdings(seed).query("isin not in ('startless', 'callable floater')")
    return _tables(month_end(lots, seed, liabilities=_LIABILITIES))


def _awkward_book(seed):
    tables, settings = awkward.book(seed)
    if settings.get("price_source") != "curve":
        del tables["trades"]  # prices from trades are estimates, which may improve
    return _tables(VALUATION.run(tables | (awkward.signed(seed) if seed % 4 == 2 else {}), settings))


def _yields(*tables):
    yields = xlcurves.trade_yields(*tables)
    return {"trades": _columns(yields[["tenor", "accrued", "effective_yield", "frequency"]])}


FIGURES = {
    **{f"awkward book {seed}": functools.partial(_awkward_book, seed) for seed in range(7)},
    "every kind": functools.partial(_every_kind, 0),
    "every kind, with volatility": functools.partial(_every_kind, 1),
    "yields from events": lambda: _yields(*awkward.by_events()),
    "yields from terms": lambda: _yields(awkward.by_terms()),
}

if __name__ == "__main__":
    print(json.dumps({name: figures() for name, figures in FIGURES.items()}))
