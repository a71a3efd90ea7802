"""Sheet functions that fit curves. Cells that ask for different outputs of one fit share it."""

from collections.abc import Callable
from typing import Annotated, Any, TypeAlias

from xlcurves.errors import NotFoundError
from xlcurves.inputs.loading.settings import written_settings
from xlcurves.jobs.ratings.job import RATING_CURVES
from xlcurves.jobs.ratings.validation import VALIDATION
from xlcurves.jobs.result import Job, Result, table_cells
from xlcurves.runtime import Cache, Runtime
from xlcurves.settings import Given
from xlcurves.udfs.arguments import sheet_of, which_from
from xlcurves.udfs.cache import cached_on_content
from xlcurves.udfs.registry import Answer, Cells, table_function
from xlcurves.udfs.spill import single

Trades: TypeAlias = Annotated[Cells, "The trades, with their header row."]
Events: TypeAlias = Annotated[Cells, "The bonds' payments: isin, date, interest, amortization. Not needed with terms."]
SettingsRange: TypeAlias = Annotated[Cells, "Two columns, name and value. A blank value leaves the default."]
Bonds: TypeAlias = Annotated[Cells, "A table by isin of ratings, terms or other columns that the trades lack."]
RiskFree: TypeAlias = Annotated[
    Cells, "The government's curves, trades or yields. Pooled fits ratings as spreads over them."
]
Quotes: TypeAlias = Annotated[Cells, "A vendor's or dealers' prices: date, isin, a price or a yield; and any source."]
IndexTable: TypeAlias = Annotated[Cells, "Fixings and price indexes: name, date and value; or one series."]
WhichRows: TypeAlias = Annotated[
    Cells, 'Words that keep some rows, such as "PYG AA" or "2025-11 USD". The latest period, unless one is named.'
]

# After one price changes, the parts of a fit that don't depend on it are recalled from here.
_RUNTIME = Runtime(cache=Cache(5_000))


def settings_of(cells: Cells) -> list[Given]:
    """From a range, or from Python a dict; settings that are already read pass through."""
    is_read = isinstance(cells, dict) or (isinstance(cells, list) and all(isinstance(each, Given) for each in cells))
    return written_settings(cells if is_read else sheet_of(cells, "Settings"))


def outputs_of(job: Job[Any]) -> str:
    """The help of an `output` argument."""
    return f"One of: {', '.join(job.result.outputs())}. By default {job.result.output_named(None)}."


def in_cells(job: Job[Any]) -> Callable[..., Answer]:
    """The job as a function of `settings`, `output`, `which` and its input ranges by name."""

    @cached_on_content(4)
    def run(settings: Cells, *ranges: Cells) -> Result:
        names = job.tables
        sheets = {name: sheet_of(cells, job.title_of(name)) for name, cells in zip(names, ranges, strict=True)}
        result: Result = job.run(sheets, settings_of(settings), _RUNTIME)
        return result

    def answer(settings: Cells, output: Cells, which: Cells, **ranges: Cells) -> Answer:
        name = job.result.output_named(single(output, "output"))
        result = run(settings, *(ranges.get(table) for table in job.tables))
        if cause := result.why_empty(name):
            raise NotFoundError(cause)
        return table_cells(result.table(name, which_from(single(which, "which"))))

    return answer


_rating_curves = in_cells(RATING_CURVES)


@table_function
def FIT_RATING_CURVES(
    trades: Trades,
    events: Events = None,
    settings: SettingsRange = None,
    output: Annotated[Cells, outputs_of(RATING_CURVES)] = None,
    which: WhichRows = None,
    bonds: Bonds = None,
    risk_free: RiskFree = None,
    indexes: IndexTable = None,
) -> Answer:
    """Fits a curve for each period, currency and credit rating from bond trades, and gives one of its tables."""
    return _rating_curves(
        settings, output, which, trades=trades, events=events, bonds=bonds, risk_free=risk_free, indexes=indexes
    )


_validation = in_cells(VALIDATION)


@table_function
def VALIDATE_CURVES(
    trades: Trades,
    events: Events = None,
    settings: SettingsRange = None,
    output: Annotated[Cells, outputs_of(VALIDATION)] = None,
    bonds: Bonds = None,
    risk_free: RiskFree = None,
    quotes: Quotes = None,
) -> Answer:
    """Tests each method on held-out bonds and on the next period, beside the rating's median yield."""
    return _validation(
        settings, output, None, trades=trades, events=events, bonds=bonds, risk_free=risk_free, quotes=quotes
    )
