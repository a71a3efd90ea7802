"""Do the front pages of a pack of format 1 follow from a new run? Each of their tables was cut from a result."""

import datetime as dt
import re
from collections.abc import Iterator
from itertools import takewhile

import numpy as np
import pandas as pd

from xlcurves.inputs.values.raw import UNSAVED_FORMULA, quoted, text_of
from xlcurves.jobs.result import Result, table_cells
from xlcurves.jobs.valuation.job import valuation_date
from xlcurves.messages import Message
from xlcurves.messages.pages.packs import Difference
from xlcurves.reports.named import named
from xlcurves.verification.comparing import Slack, is_rounding_of, table_differences
from xlcurves.verification.saved_pack import SavedPack, place
from xlcurves.xlsx.reading import Rows

_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_DECIMAL = re.compile(r"(?<![\w.,])\d[\d,]*\.\d+(?![\w]|\.\d)")
_TENORS = (0.25, 1, 2, 3, 5, 7, 10, 20, 30)


def differences(pack: SavedPack, result: Result, slack: Slack) -> Iterator[Message]:
    command = pack.facts["command"]
    for title in ("Summary", "Zero", "Par") if command == "fit" else ("Summary",):
        rows = pack.values(title)
        sources = [] if result.failure and command != "value" else list(_sources(command, title, result))
        tables = dict(_tables_on(rows))
        if rows and sources and not tables:
            yield Difference.PAGE_LACKS_TABLE(sheet=title)
        for top, table in tables.items():
            table[0] = [
                cell if cell in _labels(sources) else text_of(cell).replace(" ", "_") or None for cell in table[0]
            ]
            heading = text_of(rows[top - 2][0])
            fitting = [source for name, source in sources if name in ("", heading)] or [pd.DataFrame()]
            yield from min(
                (list(table_differences(title, table, table_cells(each), slack, top=top)) for each in fitting), key=len
            )
        within_tables = {top + at for top, table in tables.items() for at in range(len(table))}
        prose = {
            (at, column): cell
            for at, row in enumerate(rows)
            if at not in within_tables
            for column, cell in enumerate(row)
        }
        if not result.failure:
            yield from _unfounded(title, prose, pack, result)
    if command == "value" and pack.rows("Summary"):
        yield from _valuation_words(pack, result)


def _labels(sources: list[tuple[str, pd.DataFrame]]) -> set[object]:
    return {column for _, source in sources for column in source.columns}


def _tables_on(rows: Rows) -> Iterator[tuple[int, Rows]]:
    """A table follows a gap, and has more than one cell in each row, as no heading or paragraph does."""

    def filled(row: list[object]) -> int:
        return sum(cell is not None for cell in row)

    for top in range(2, len(rows)):
        if not filled(rows[top - 1]) and filled(rows[top]) > 1:
            yield top, list(takewhile(lambda row: filled(row) > 1, rows[top:]))


def _sources(command: str, title: str, result: Result) -> Iterator[tuple[str, pd.DataFrame]]:
    """Each table that may stand on the page, with the heading just above it if that names it."""
    if command == "value":
        yield from (("", result.table(name)) for name in ("levels", "level3"))
    elif command == "validate":
        yield from (("", rows) for _, rows in result.table("errors").groupby("test"))
    elif command == "stats":
        yield from ((name or "The curve", rows) for name, rows in named(result.table("statistics")))
    elif command == "market":
        for name in ("overview", "heat_map"):
            yield from (("", rows) for _, rows in result.table(name).groupby("currency"))
    elif command == "fit":
        yield from _rating_tables(title, result)
    else:
        yield "", _latest_rates(result.table("curves"), "spread" if command == "spread" else "zero")


def _years(tenor: float) -> str:
    return f"{tenor} year{'' if tenor == 1 else 's'}"


def _rating_tables(title: str, result: Result) -> Iterator[tuple[str, pd.DataFrame]]:
    status = result.table("status")
    for currency, own in result.table("curves").groupby("currency"):
        period = own["period"].max()
        curves, name = own[own["period"] == period], f"{currency} {period}".strip()
        ratings = list(curves["rating"].unique())
        wide = curves.pivot(index="tenor", columns="rating", values="zero" if title == "Zero" else "par")[ratings]
        if title != "Summary":
            yield name, wide.reset_index()
            continue
        rates = {_years(tenor): wide.loc[tenor].to_numpy() for tenor in _TENORS if tenor in wide.index}
        counts = status[(status["period"] == period) & (status["currency"] == currency) & status["fitted"]]
        yield "", pd.DataFrame({name: ratings, **rates, **{key: counts[key].tolist() for key in ("trades", "bonds")}})


def _latest_rates(curves: pd.DataFrame, rate: str) -> pd.DataFrame:
    rows = []
    for name, own in list(named(curves))[:36]:
        period = own["period"].max()
        rates = own[own["period"] == period].set_index("tenor")[rate]
        label = f"{name} {period.removeprefix('all')}".strip() or "The curve"
        rows.append({"curve": label, **{_years(tenor): rates.get(tenor, np.nan) for tenor in _TENORS}})
    return pd.DataFrame(rows)


def _unfounded(title: str, prose: dict[tuple[int, int], object], pack: SavedPack, result: Result) -> Iterator[Message]:
    """Each date and decimal figure in a sentence is a result or a setting, or is quoted from a table's message."""
    tables = [result.table(name) for name in result.outputs()]
    figures = np.concatenate([table.select_dtypes("number").to_numpy(float).ravel() for table in tables])
    saved = (
        cell for name in (*result.outputs(), "settings") for row in pack.values(pack.title_of(name)) for cell in row
    )
    known = "\n".join(map(text_of, {cell for cell in saved if isinstance(cell, str | dt.date)}))
    known += "\n".join(text_of(value) for value in result.settings.values.values()) + "\n"
    if pack.facts["command"] == "value":
        known += str(valuation_date(result.settings))
    counted = 0.0
    for (row, column), cell in prose.items():
        if isinstance(cell, int | float) and column == 0 and title == "Summary":
            counted += cell
        elif isinstance(cell, int | float | dt.date):
            yield Difference.UNFOUNDED_FIGURE(place=place(title, row, column), figure=quoted(cell))
        elif isinstance(cell, str) and row != 1:  # which names the input files
            decimals = [figure for figure in _DECIMAL.findall(cell) if not is_rounding_of(figure, figures)]
            for figure in (*_DATE.findall(cell), *decimals):
                if figure not in known:
                    yield Difference.UNFOUNDED_FIGURE(place=place(title, row, column), figure=figure)
    if title == "Summary" and prose:
        left_out = int((~result.table("trades")["used"]).sum()) if "trades" in result.outputs() else 0
        if counted != left_out and UNSAVED_FORMULA not in prose.values():
            yield Difference.UNFOUNDED_COUNTS(saved=int(counted), fresh=left_out)


def _valuation_words(pack: SavedPack, result: Result) -> Iterator[Message]:
    values = result.table("values")
    valued, outside = values["fair_value"].count(), values["outside_tolerance"].eq(True).sum()
    holdings = f"{len(values):,} holding{'' if len(values) == 1 else 's'}"
    sentences = [text_of(row[0]) for row in pack.values("Summary")]
    for words in (
        f"Fair value on {valuation_date(result.settings)}",
        f"Valued {valued:,} of {holdings}; {outside:,} outside the tolerance.",
    ):
        if not any(sentence.startswith(words) for sentence in sentences):
            yield Difference.SENTENCE_MISSING(words=words)
