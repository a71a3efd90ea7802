"""Cumulative default rates: under rating, years and cumulative_pd; or as a matrix, either way round."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from xlcurves.accounting.default_rates import DefaultCurve, DefaultRates
from xlcurves.arrays import Bools, Floats
from xlcurves.errors import InputError
from xlcurves.inputs.loading.fields import first_faults, refuse
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.loading.table import Table
from xlcurves.inputs.schema.columns import Column, TableKind
from xlcurves.inputs.schema.layout import columns_on
from xlcurves.inputs.schema.vocabulary import BONDS
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.notes import Note
from xlcurves.inputs.values.numbers import reading
from xlcurves.inputs.values.raw import is_blank, is_missing, text_of
from xlcurves.inputs.values.tenors import tenor_within
from xlcurves.inputs.values.units import stated_unit
from xlcurves.messages import listed
from xlcurves.messages.book.accounts import Stages
from xlcurves.names.notches import notch_of, notches_below_best
from xlcurves.names.ratings import letter_grade
from xlcurves.names.words import words_of

_RATES = TableKind(
    "default_rates",
    (
        Column("rating", "text", BONDS["rating"].headers),
        Column("years", "text", "year, horizon, time horizon, tenor, term, anos, ano, plazo, prazo, horizonte"),
        Column(
            "cumulative_pd",
            "number",
            "cumulative default rate, cumulative default probability, cum pd, default rate, default probability, "
            "probability default, pd, pd acumulada, tasa incumplimiento, tasa incumplimiento acumulada, "
            "probabilidad incumplimiento, taxa inadimplencia, default, d",
        ),
    ),
    needs=(("rating",), ("years",), ("cumulative_pd",)),
)
_WORST_INVESTMENT_GRADE, _HIGH_FOR_IT = notches_below_best("BBB-"), 0.05


def read_default_rates(sheet: Sheet, settings: ReadingSettings) -> tuple[DefaultRates | None, list[Note]]:
    page = sheet.pages[0]
    cells = [] if not _RATES.lacks(columns_on(page, _RATES)) else list(_matrix(page.rows()))
    table = Table.of_rows(sheet, _RATES, settings, cells) if cells else Table(sheet, _RATES, settings)
    if not len(table):
        return None, table.notes
    rating, written = table["rating"], table.numbers.read("cumulative_pd", "point")
    years, fall = table["years"].map(_years_in, float), rating.map(notches_below_best, float)
    says_percent = any(
        stated_unit(str(cell)) == 100 for row in page.top_rows(4).rows() for cell in row if _is_words(cell)
    )
    chance = written.values / _unit(table, written.values, says_percent, fall)
    faults = first_faults(
        table.slid,
        rating.faults,
        written.faults,
        table.faults(
            "rating",
            ~rating.known | rating.map(lambda text: letter_grade(text) is None, bool),
            Stages.NO_LONG_TERM_RATING(),
        ),
        table.faults("years", ~(years > 0), Stages.YEARS_NOT_ABOVE_ZERO()),
        table.faults("cumulative_pd", (chance < 0) | (chance > 1), Stages.NOT_A_SHARE()),
    )
    refuse(faults)
    rows = pd.DataFrame({"text": rating.text, "years": years, "chance": chance, "fall": fall})
    rows = rows.assign(grade=rating.map(letter_grade), notch=rating.map(notch_of, int)).sort_values(
        "years", kind="stable"
    )
    curves = {key: _curve(table, own, np.unique(years)) for key, own in rows.groupby(["grade", "notch"])}
    if dips := sorted(
        own["text"].iloc[0] for _, own in rows.groupby(["grade", "notch"]) if (own["chance"].diff() < 0).any()
    ):
        table.note(Stages.DEFAULT_RATES_DIP(names=listed(dips)))
    is_high = (rows["fall"] <= _WORST_INVESTMENT_GRADE) & (rows["years"] <= 1) & (rows["chance"] >= _HIGH_FOR_IT)
    for text, share in rows.loc[is_high, ["text", "chance"]].sort_values("text").head(1).to_numpy():
        table.doubt(Stages.DEFAULT_RATES_SEEM_HIGH(rating=text, share=share))
    return DefaultRates(table.name, curves), table.notes  # type: ignore[arg-type]


def _curve(table: Table, rows: pd.DataFrame, every_year: Floats) -> DefaultCurve:
    """A rating has a gap if it lacks a year that the table has, short of its own last. In a list, any blank is one."""
    rating, known = rows["text"].iloc[0], rows.dropna(subset="chance").drop_duplicates(["years", "chance"])
    for at in known.index[known["years"].duplicated()][:1]:
        raise InputError(Stages.DEFAULT_RATE_TWICE(place=table.place(at), rating=rating, years=known["years"][at]))
    last = rows["years"].max() if known.empty or len(set(table.rows)) == len(table) else known["years"].max()
    for years in np.setdiff1d(every_year[every_year <= last], known["years"])[:1]:
        place = table.place(rows.index[rows["years"] >= years][0])
        raise InputError(Stages.GAP_IN_DEFAULT_RATES(place=place, rating=rating, years=years))
    return DefaultCurve(known["years"].to_numpy(), known["chance"].to_numpy())


def _unit(table: Table, values: Floats, says_percent: bool, fall: Floats) -> Floats:
    """A cell that shows 5% under a header in percent holds 0.05. No rating of B or lower stays under 1% for long."""
    is_bare: Bools = ~table.numbers.readings("cumulative_pd").percent
    is_percent = (values[is_bare] > 1).any() or (says_percent and not (fall >= notches_below_best("B+")).any())
    if is_percent and is_bare.any():
        table.note(Stages.DEFAULT_RATES_IN_PERCENT())
    return np.where(is_bare & is_percent, 100.0, 1.0)


def _is_words(cell: object) -> bool:
    return isinstance(cell, str) and bool(np.isnan(reading(cell)[:2]).all())


def _years_in(text: str) -> float:
    """Read 5, 5y, 6 months or Year 5."""
    numbers = [word for word in words_of(text) if word.lstrip("y").isdecimal()]
    plain = np.fmin(*reading(text)[:2])
    if not np.isnan(plain):
        return float(plain)
    return (tenor_within(text) or (float(numbers[0].lstrip("y")) if len(numbers) == 1 else np.nan,))[0]


def _is_rating(cell: object) -> bool:
    return isinstance(cell, str) and not is_missing(cell) and letter_grade(cell) is not None


def _matrix(rows: list[list[object]]) -> Iterator[tuple[int, dict[str, object]]]:
    """List the cells under the first row of years or of ratings. A row or column such as All rated is passed over."""
    for top, header in enumerate(rows[:-1]):
        years = [at for at, cell in enumerate(header) if _years_in(text_of(cell)) > 0 and len(text_of(cell)) < 12]
        ratings = [at for at, cell in enumerate(header) if _is_rating(cell)]
        if not years and not (ratings and ratings[0]):
            continue
        label = max(min(years or ratings) - 1, 0)
        for number, row in enumerate(rows[top + 1 :], top + 2):
            if years and _is_rating(row[label]) and not all(is_blank(row[at]) for at in years):
                yield from (
                    (number, {"rating": row[label], "years": header[at], "cumulative_pd": row[at]}) for at in years
                )
            elif not years and _years_in(text_of(row[label])) > 0:
                yield from (
                    (number, {"rating": header[at], "years": row[label], "cumulative_pd": row[at]}) for at in ratings
                )
        return
