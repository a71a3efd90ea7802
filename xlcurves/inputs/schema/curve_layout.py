"""Where a published curve lies on a page: its tenors run across or down, and its rates lie beside them."""

import functools
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np

from xlcurves.inputs.schema.layout import columns_on
from xlcurves.inputs.schema.vocabulary import CURVES, YIELDS
from xlcurves.inputs.sheets.sheet import SheetPage
from xlcurves.inputs.values import numbers
from xlcurves.inputs.values.curve_words import RATE_KINDS, rate_kind
from xlcurves.inputs.values.dates import is_date, month_end
from xlcurves.inputs.values.raw import is_missing, text_of
from xlcurves.inputs.values.tenors import LONGEST, TENOR_UNITS, stated_tenor_unit, tenor_within
from xlcurves.names.words import fold

Rows: TypeAlias = list[tuple[int, list[object]]]  # each with its number
_TOP_ROWS, _FEWEST = 80, 3
RATE_COLUMNS = ("zero", "discount", "par", "yield")
CURVE_LABELS = ("currency", "issuer", "rating", "sector")


_UNITS = re.compile(r"[(\[].*[)\]]|%|bps?|percent")
_PARAMETER = re.compile(r"(?:beta|tau) ?\d$")


class CurvePoint(NamedTuple):
    """One rate as it was written. `series` is the words that set its curve apart from the others on the page."""

    row: int
    tenor: object
    rate: object
    date: object
    series: str
    labels: Mapping[str, object]


@dataclass(frozen=True)
class CurveLayout:
    page: SheetPage
    header_row: int
    across: bool
    tenor_header: str  # it may give the tenors' unit
    titles: tuple[object, ...]  # the cells above the rates
    points: list[CurvePoint]

    @property
    def words(self) -> str:
        return " | ".join(cell for cell in self.titles if isinstance(cell, str) and len(cell) < 200)

    @functools.cached_property
    def kinds(self) -> dict[str, str]:
        """Each series' kind of rate: by its own words, or else by the titles, or else by the page's name."""
        common = rate_kind(self.words, is_title=True) or rate_kind(self.page.name, is_title=True) or "yield"
        return {series: rate_kind(series) or common for series in dict.fromkeys(point.series for point in self.points)}


def find_curves(page: SheetPage, named: Mapping[str, str]) -> CurveLayout | None:
    """The first table of tenors on the page."""
    top = _filled_rows(page.top_rows(_TOP_ROWS + 20))
    for at in range(min(len(top), _TOP_ROWS)):
        if _tenors_across(top, at) and not (at + 1 < len(top) and _same_tenors(top, at)):
            return _across(page, _filled_rows(page), at)
        if (column := _tenors_down(top, at, named)) is not None:
            return _down(page, _filled_rows(page), at, column, named)
    return None


def curve_merit(page: SheetPage, named: Mapping[str, str]) -> tuple[int, float] | tuple[()]:
    """For choosing among sheets: the kind of rate, and then the longest tenor. Empty for a page with no curve."""
    if is_parameters(page):
        return len(RATE_KINDS) - 1, 0.0
    layout = find_curves(page.top_rows(300), named)
    if layout is None or not layout.points:
        return ()
    unit = TENOR_UNITS[stated_tenor_unit(layout.tenor_header) or "years"]
    tenors = (_years(cell, unit) for cell in {point.tenor for point in layout.points})
    return len(RATE_KINDS) - min(map(RATE_KINDS.index, layout.kinds.values())), max(tenors)


def is_parameters(page: SheetPage) -> bool:
    return {"b0", "b1", "b2", "l1"} <= columns_on(page, CURVES).keys()


def keyed_parameters(page: SheetPage) -> list[tuple[int, dict[str, object]]]:
    """A row for each parameter and date, under keys that end in BETA0, TAU1 and so on."""
    columns = columns_on(page, YIELDS)
    if not {"trade_date", "yield"} <= columns.keys():
        return []
    by_date: dict[object, tuple[int, dict[str, object]]] = {}
    for number, row in enumerate(page.rows(), 1):
        if name := next((found[0] for cell in row if (found := _PARAMETER.search(fold(text_of(cell))))), None):
            date = row[columns["trade_date"][0]]
            cells = by_date.setdefault(date, (number, {"date": date}))[1]
            if cells.setdefault(name, row[columns["yield"][0]]) != row[columns["yield"][0]]:
                return []  # of several curves, which only their rates tell apart
    is_whole = {"b0", "b1", "b2", "l1"} <= CURVES.match(
        [name for _, cells in by_date.values() for name in cells], {}
    ).keys()
    return list(by_date.values()) if is_whole and not find_curves(page, {}) else []


def _filled_rows(page: SheetPage) -> Rows:
    return [(number, row) for number, row in enumerate(page.rows(), 1) if any(cell is not None for cell in row)]


def _number(cell: object) -> float:
    with_point, with_comma, _ = numbers.reading(cell)
    return with_comma if math.isnan(with_point) else with_point


def _is_number(cell: object) -> bool:
    return not math.isnan(_number(cell))


def _worded(cell: object, *, coded: bool = False) -> tuple[float, str] | None:
    return tenor_within(cell, coded=coded) if isinstance(cell, str) and not is_date(cell) else None


def _years(cell: object, unit: float) -> float:
    return worded[0] if (worded := _worded(cell)) else float(np.nan_to_num(_number(cell))) / unit


def _as_date(cell: object) -> object:
    """A date as it stands, and a month as its last day; None for anything else."""
    if is_date(cell):
        return cell
    return month_end(cell) if isinstance(cell, str) else None


def _column_of(header: object, named: Mapping[str, str]) -> str:
    return next(iter(YIELDS.match([header], named)), "")


def _rising(cells: Sequence[object]) -> bool:
    readings = [numbers.reading(cell) for cell in cells]
    sides = ([each.with_point for each in readings], [each.with_comma for each in readings])
    return len(cells) >= _FEWEST and any(side[0] >= 0 and bool((np.diff(side) > 0).all()) for side in sides)


def _tenors_across(rows: Rows, at: int) -> list[int]:
    """The columns of this row that are tenors; none if it isn't a row of them."""
    row, below = rows[at][1], [cells for _, cells in rows[at + 1 : at + 12]]
    dated = [place for place in range(len(row)) if any(_as_date(cells[place]) is not None for cells in below)]
    worded = {place: tenor[0] for place, cell in enumerate(row) if (tenor := _worded(cell, coded=bool(dated)))}
    if len(set(worded.values())) >= (
        2 if dated and len(worded) >= sum(cell is not None for cell in row) - 1 else _FEWEST
    ):
        return list(worded)
    bare = [place for place, cell in enumerate(row) if _is_number(cell)]
    if not bare or any(map(is_date, row[: bare[0] + 1])) or not _rising([row[place] for place in bare]):
        return []
    is_labelled = any(_column_of(cell, {}) == "tenor" for cell in row[: bare[0]])
    return bare if is_labelled or (dated and dated[0] < bare[0]) else []


def _same_tenors(rows: Rows, at: int) -> bool:
    """Whether the next row gives the tenors again, in another unit."""
    return bool(_tenors_across(rows, at + 1)) and any(
        stated_tenor_unit(text_of(cell)) for cell in rows[at + 1][1][:2] if not _worded(cell)
    )


def _across(page: SheetPage, rows: Rows, at: int) -> CurveLayout:
    (header_row, headers), places, body = rows[at], _tenors_across(rows, at), rows[at + 1 :]
    dated = [place for place in range(len(headers)) if _holds_dates([cells[place] for _, cells in body[:20]])]
    labels = {name: place for place, cell in enumerate(headers) if (name := _column_of(cell, {})) in CURVE_LABELS}
    first = next((index for index, (_, cells) in enumerate(body) if dated and _as_date(cells[dated[0]]) is not None), 0)
    titles = [cell for _, cells in (*rows[:at], *body[:first]) for cell in cells if cell is not None]
    titles += [cell for place, cell in enumerate(headers) if cell is not None and place not in places]
    if {"1 Yr", "10 Yr"} <= set(map(text_of, headers)) and {"3 Mo", "6 Mo"} <= set(map(text_of, headers)):
        titles.append("constant maturity")  # only the US Treasury spells its tenors so
    worded = {place: _worded(headers[place], coded=True) for place in places}
    years = np.array([tenor[0] for tenor in worded.values() if tenor])
    # Codes with no decimal point, from ZC025YR to ZC3000YR, count hundredths of a year.
    scale = 100 if years.size and years.max() > LONGEST and not (years % 25).any() else 1
    naming = [place for place in range(places[0]) if place not in (*dated, *labels.values())]
    points = []
    for number, cells in body[first:]:
        if cells == headers:
            continue
        name = " ".join(text_of(cells[place]) for place in naming if not _is_number(cells[place]))
        own = {label: cells[place] for label, place in labels.items()}
        days = {place: _as_date(cells[place]) or cells[place] for place in dated}
        for place in places:
            # Each history may have its own dates, under the name of its tenor.
            rate = cells[min(place + (place in dated), len(cells) - 1)]
            if not is_missing(rate) and (_is_number(rate) or any(map(_is_number, cells[places[0] :]))):
                date = days[max((each for each in dated if each <= place), default=dated[0])] if dated else None
                tenor, words = worded[place] or (None, "")
                written = headers[place] if tenor is None else f"{tenor / scale:.12f}y"
                points.append(CurvePoint(number, written, rate, date, f"{name} {words}".strip(), own))
    tenor_header = " ".join(text_of(cell) for cell in headers[: places[0]] if _column_of(cell, {}) != "trade_date")
    above = " ".join(text_of(cell) for cell in rows[at - 1][1] if _column_of(cell, {}) == "tenor") if at else ""
    return CurveLayout(page, header_row, True, tenor_header or above, tuple(titles), points)


def _holds_dates(cells: Sequence[object]) -> bool:
    return 3 * sum(_as_date(cell) is not None for cell in cells) > sum(not is_missing(cell) for cell in cells)


def _tenors_down(rows: Rows, at: int, named: Mapping[str, str]) -> int | None:
    """The column in which tenors start at this row."""
    run = [cells for _, cells in rows[at : at + 4]]
    headers = rows[at - 1][1] if at else [None] * len(run[0])
    filled = [place for place, cell in enumerate(run[0]) if cell is not None]
    if len(run) < 2 or (len(filled) < 2 and not is_date(run[0][filled[0]])):
        return None
    for place in sorted(filled, key=lambda place: _column_of(headers[place], named) != "tenor"):
        cells = [row[place] for row in run]
        if not any(_is_number(row[other]) for row in run[:2] for other in range(len(row)) if other != place):
            continue
        is_headed = _column_of(headers[place], named) == "tenor"
        if is_headed and all(_is_number(cell) or _worded(cell) or is_date(cell) for cell in cells[:2]):
            return place
        # A file of many series may open with others, such as parameters, and hold each tenor for many dates.
        worded = sum(_worded(row[place]) is not None for _, row in rows[at:])
        if (
            isinstance(cells[0], str)
            and worded >= _FEWEST
            and (_worded(cells[0]) or (at == 1 and 2 * worded > len(rows)))
        ):
            return place
        if _are_bare_tenors(cells) and _is_unnamed(run, headers, place):
            return place
    above = [cell for _, row in rows[max(at - 2, 0) : at] for cell in row]
    if any(rate_kind(text_of(cell)) in ("zero", "discount") and not _worded(cell) for cell in above):
        dated = (place for place in filled if len({row[place] for row in run if is_date(row[place])}) == len(run))
        return next(dated, None)
    return None


def _are_bare_tenors(cells: Sequence[object]) -> bool:
    """Whole days, months or years, or twelfths of a year."""
    if any(map(is_date, cells)) or not _rising(cells):
        return False
    return (
        all(abs(12 * _number(cell) - round(12 * _number(cell))) < 0.05 for cell in cells) and _number(cells[-1]) > 0.2
    )


def _is_unnamed(run: list[list[object]], headers: Sequence[object], place: int) -> bool:
    """Numbers that lead a table of nothing else, or stand under no header. Otherwise they may only count its rows."""
    others = [cell for row in run for at, cell in enumerate(row) if at != place and not is_missing(cell)]
    leads = all(cell is None for cell in run[0][:place])
    is_particular = any(_is_number(cell) for cell in headers)  # such as a row of each country's UFR
    return (leads and all(map(_is_number, others))) or (is_particular and not _is_number(headers[place]))


def _down(page: SheetPage, rows: Rows, at: int, column: int, named: Mapping[str, str]) -> CurveLayout:
    body = _until_next_table(rows[at:], column)
    sample = [[cells[place] for _, cells in body[:200]] for place in range(len(rows[at][1]))]
    dated = [place for place, cells in enumerate(sample) if place != column and _holds_dates(cells)]
    numeric = [
        place for place, cells in enumerate(sample) if place not in (column, *dated) and any(map(_is_number, cells))
    ]
    header_row, headers = _header_above(rows, at, column, numeric)
    names = [_column_of(cell, named) for cell in headers]
    # Where a header says that it holds the rates, the other numbers are something else.
    rates = [place for place in numeric if names[place] in RATE_COLUMNS or rate_kind(text_of(headers[place]))]
    if not any(names[place] in RATE_COLUMNS for place in rates):
        rates = [place for place in numeric if names[place] != "tenor"]
    labels = {name: place for place, name in enumerate(names) if name in CURVE_LABELS and place not in (column, *rates)}
    dated = [place for place in dated if names[place] == "trade_date"] or [
        place for place in dated if len(set(sample[place])) < len(sample[place])
    ]
    start = _start_date(body[0][1], column, rates)
    titles = [cell for number, cells in rows[:at] if number != header_row for cell in cells if cell is not None]
    points = []
    for number, cells in body[1:] if start is not None else body:
        own = {label: cells[place] for label, place in labels.items()}
        worded = _worded(cells[column])
        if not worded and _worded(body[len(body) // 2][1][column]) and _PARAMETER.search(fold(text_of(cells[column]))):
            continue
        for place in rates:
            if not is_missing(cells[place]):
                day = _as_date(headers[place])
                series = f"{worded[1] if worded else ''} {text_of(headers[place]) if day is None else ''}".strip()
                date = day or (cells[dated[0]] if dated else start)
                points.append(CurvePoint(number, cells[column], cells[place], _as_date(date) or date, series, own))
    return CurveLayout(page, header_row, False, text_of(headers[column]), tuple(titles), points)


def _until_next_table(rows: Rows, column: int) -> Rows:
    """The rows up to a title or a header that follows a gap."""
    for at, (number, cells) in enumerate(rows):
        is_tenor = _is_number(cells[column]) or _worded(cells[column]) or is_date(cells[column])
        if at and not is_tenor and (number > rows[at - 1][0] + 1 or not any(map(_is_number, cells))):
            return rows[:at]
    return rows


def _header_above(rows: Rows, at: int, column: int, rates: list[int]) -> tuple[int, list[object]]:
    """The row that heads the tenors; or else the highest that names the rates, above any rows of their particulars."""
    found: tuple[int, list[object]] = (0, [None] * len(rows[at][1]))
    for number, cells in reversed(rows[max(at - 12, 0) : at]):
        naming = [
            cells[place]
            for place in rates
            if cells[place] is not None and (is_date(cells[place]) or not _is_number(cells[place]))
        ]
        if 2 * len(naming) > len(rates):
            found = number, cells
            if cells[column] is not None and not all(_UNITS.fullmatch(text_of(cell)) for cell in naming):
                break
        elif found[0]:
            break
    return found


def _start_date(first: list[object], column: int, rates: list[int]) -> object:
    """Dates in place of tenors count from a first row that has no rate, or a discount factor of 1."""
    is_start = is_date(first[column]) and any(_number(first[place]) == 1 for place in rates)
    return (
        first[column]
        if is_start or (is_date(first[column]) and all(is_missing(first[place]) for place in rates))
        else None
    )
