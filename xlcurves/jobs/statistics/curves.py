"""The statistics of any history of curves."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations, pairwise
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from xlcurves.arrays import BP, Floats
from xlcurves.columns.common import NOTES
from xlcurves.columns.statistics import HISTORY
from xlcurves.curves.given import GivenCurve
from xlcurves.errors import InputError, NotFoundError
from xlcurves.fitting.ratings.model import RATINGS
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.readers.curves import read_curves
from xlcurves.inputs.readers.series import read_series
from xlcurves.inputs.readers.which import KEYS, Labels
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.notes import Note
from xlcurves.inputs.values.raw import text_of
from xlcurves.inputs.values.tenors import in_years
from xlcurves.jobs.reference import OLD, Reference
from xlcurves.jobs.result import Job, Output, Result, notes_table
from xlcurves.jobs.statistics.history import (
    History,
    HistorySettings,
    day_of,
    held_somewhere,
    histories,
    in_time,
    tenor_name,
)
from xlcurves.messages.statistics import Statistics
from xlcurves.runtime import Runtime
from xlcurves.settings import Given, Settings
from xlcurves.statistics.components import principal_components
from xlcurves.statistics.moments import autocorrelation, correlation, moments

Rows: TypeAlias = Iterator[dict[str, Any]]
REFERENCE = "reference"
_SLOPE = np.array([1.0, 10.0])
_MOST_COMPARED = 60  # curves; the pairs of more would not fit on a sheet
_NEEDS = {
    "spreads": Statistics.SPREADS_NEED(),
    "spread_statistics": Statistics.SPREADS_NEED(),
    "slopes": Statistics.SLOPES_NEED(),
    "correlations": Statistics.CORRELATIONS_NEED(most_compared=_MOST_COMPARED),
    "components": Statistics.COMPONENTS_NEED(),
    "averages": Statistics.AVERAGES_NEED(),
}
_CURVE = "currency rating? issuer? sector? method?"
_RATES = ("* year*", "*_rate", "*")
_MOMENTS = "sd_bp volatility_bp autocorrelation extrapolated_share autocorrelation_6 autocorrelation_12"


class CurveStatistics(Result):
    """Curves through time. Changes are from one period to the next, and `which` keeps every period."""

    statistics = Output(
        "For each curve and tenor: the mean, range, deviation, volatility and autocorrelation.",
        HISTORY.pick(f"{_CURVE} tenor periods latest_rate mean_rate min_rate max_rate {_MOMENTS}"),
    )
    history = Output(
        "The chosen tenors through time, with your own series beside them, ready to chart.",
        HISTORY.pick(f"period {_CURVE} date", *_RATES),
    )
    spreads = Output(
        "Each rating's spread over the one above, and each curve's over the reference, through time.",
        HISTORY.pick(f"period {_CURVE} over tenor spread_bp extrapolated"),
    )
    spread_statistics = Output(
        "The same statistics, of those spreads.",
        HISTORY.pick(f"{_CURVE} over tenor periods latest_bp mean_bp min_bp max_bp {_MOMENTS}"),
    )
    slopes = Output(
        "10 years less 1 year, of each curve and each spread, through time.",
        HISTORY.pick(f"period {_CURVE} over slope_bp extrapolated"),
    )
    correlations = Output(
        "For each pair of curves and each tenor, the correlation of levels and of changes.",
        HISTORY.pick(f"{_CURVE} other tenor periods levels changes name?"),
    )
    components = Output(
        "Principal components of levels and of changes: the share of variance, and the loadings.",
        HISTORY.pick(f"{_CURVE} of component periods variance_share cumulative_share loading_*"),
    )
    notes = Output("All that was assumed or guessed in reading the input.", NOTES)
    averages = Output("The history as monthly averages.", HISTORY.pick(f"period {_CURVE} curves", *_RATES))

    def headline(self) -> str:
        history = self._tables["history"]
        periods = Statistics.COUNT_OF_PERIODS(count=history["period"].nunique())
        return str(Statistics.HISTORY_HEADLINE(count=len(history), periods=periods))

    def why_empty(self, output: str) -> str:
        return str(_NEEDS.get(output, "")) if self._tables[output].empty else ""

    def table(self, output: str | None = None, which: str | None = None) -> pd.DataFrame:
        name = self.output_named(output)
        if not which:
            return super().table(name)
        # The history has every name, so a word is never unknown merely because this table lacks its column.
        history, table = self._tables["history"], super().table(name)
        for key, names in Labels(history).wanted(which).items():
            table = table[table[key].isin(names)] if key in table else table
        return table.reset_index(drop=True)


def _analyse(sheets: Mapping[str, Sheet], settings: Settings, runtime: Runtime) -> CurveStatistics:
    chosen = settings[HistorySettings]
    given = {name: sheet for name, sheet in sheets.items() if name == "curve" or not sheet.is_empty}
    reading = settings[ReadingSettings]
    history_read = read_curves(given["curve"], reading, beside_trades="series" in given)
    curves, undated = in_time(history_read.all)
    curves, passed_over = held_somewhere(curves)
    notes = [Note("curve", passed_over)] if passed_over else []
    tenors = chosen.tenors_for(curves)
    followed = sorted(histories(curves), key=lambda each: (each.labels["currency"], each.grade, each.name))
    pairs = list(_neighbours(followed))
    doubts = [Note("curve", undated)] if undated else []
    notes, doubts = [*notes, *history_read.notes], [*doubts, *history_read.doubts]
    if "reference" in given:
        if chosen.rate == "spread":
            raise InputError(Statistics.SPREAD_OVER_REFERENCE())
        sheet, which = given["reference"], text_of(chosen.reference_which)
        others = read_curves(sheet, replace(reading, column={}))
        notes, doubts = [*notes, *others.notes], [*doubts, *others.doubts]
        reference = Reference(others, sheet.name, which, "reference_which")
        pairs += [(each, REFERENCE, _beside(each, reference)) for each in followed]
        doubts += _about_reference(pairs, reference)

    levels = [(each, each.rates(tenors, chosen)) for each in followed]
    gaps = [(each, over, each.rates(tenors, chosen) - under.rates(tenors, chosen)) for each, over, under in pairs]
    history = pd.DataFrame([row for each, rates in levels for row in _history(each, rates, tenors)])
    if "series" in given:
        series, read = read_series(given["series"], reading)
        history, notes = _with_series(history, series), notes + read
    statistics = [
        row for each, rates in levels for row in _statistics(each.labels, rates, each.extrapolated(tenors), tenors)
    ]
    if not statistics:
        raise InputError(Statistics.NO_CURVE_REACHES(table=given["curve"].name, tenor=in_years(tenors[0])))
    unheld = [np.maximum(each.extrapolated(tenors), under.extrapolated(tenors)) for each, _, under in pairs]
    rows = {
        "statistics": statistics,
        "spreads": [row for gap, flags in zip(gaps, unheld, strict=True) for row in _spreads(*gap, flags, tenors)],
        "spread_statistics": [
            row
            for (each, over, rates), flags in zip(gaps, unheld, strict=True)
            for row in _statistics(each.labels | {"over": over}, rates, flags, tenors, in_bp=True)
        ],
        "slopes": [
            row for pair in [*((each, "", None) for each in followed), *pairs] for row in _slopes(*pair, chosen)
        ],
        "correlations": list(_correlations([*levels, *_reference_levels(pairs, tenors, chosen)], tenors)),
        "components": [row for each, rates in levels for row in _components(each, rates, tenors)],
    }
    tables = {name: pd.DataFrame(listed) for name, listed in rows.items()}
    tables |= {"history": history, "averages": _monthly_averages(history), "notes": notes_table([*doubts, *notes])}
    return CurveStatistics(tables, settings, doubts=doubts)


def _neighbours(followed: Sequence[History]) -> Iterator[tuple[History, str, History]]:
    """Each rating with the next better one that has curves, and is otherwise alike."""
    ladders: dict[tuple[str, ...], list[History]] = {}
    for each in followed:
        if each.grade < len(RATINGS):
            ladders.setdefault(tuple(name for key, name in each.labels.items() if key != "rating"), []).append(each)
    return ((worse, better.labels["rating"], better) for each in ladders.values() for better, worse in pairwise(each))


def _beside(history: History, reference: Reference) -> History:
    """The reference curve for each of a history's own."""

    def under(period: str, given: GivenCurve | None) -> GivenCurve | None:
        try:
            return given and reference.on(period, day_of(given), history.labels["currency"])
        except NotFoundError:
            return None

    return replace(history, curves=list(map(under, history.periods, history.curves)))


def _about_reference(pairs: Sequence[tuple[History, str, History]], reference: Reference) -> Iterator[Note]:
    matched = [
        (given, under)
        for each, over, other in pairs
        for given, under in zip(each.curves, other.curves, strict=True)
        if over == REFERENCE and given
    ]
    if lacking := sum(under is None for _, under in matched):
        yield Note(REFERENCE, Statistics.REFERENCE_LACKING(count=lacking))
    days = [(day_of(given), day_of(under)) for given, under in matched if under]
    if old := sum(bool(own - other > OLD) for own, other in days if own is not None and other is not None):
        yield Note(REFERENCE, Statistics.REFERENCE_OLD(count=old))
    if not reference.has_currencies and len({each.labels["currency"] for each, _, _ in pairs}) > 1:
        yield Note(REFERENCE, Statistics.REFERENCE_WITHOUT_CURRENCY())


def _reference_levels(
    pairs: Sequence[tuple[History, str, History]], tenors: Floats, settings: HistorySettings
) -> Iterator[tuple[History, Floats]]:
    """The reference as one more curve for each currency."""
    unders = [under for _, over, under in pairs if over == REFERENCE]
    for currency in dict.fromkeys(under.labels["currency"] for under in unders):
        own = [under for under in unders if under.labels["currency"] == currency]
        curves = [next(filter(None, options), None) for options in zip(*(each.curves for each in own), strict=True)]
        merged = History({"currency": currency, "name": REFERENCE}, own[0].periods, curves)
        yield merged, merged.rates(tenors, settings)


def _history(history: History, rates: Floats, tenors: Floats) -> Rows:
    for period, given, own in zip(history.periods, history.curves, rates, strict=True):
        if given:
            day = day_of(given)
            named = dict(zip(map(tenor_name, tenors), own, strict=True))
            yield {"period": period, **history.labels, "date": pd.NaT if day is None else pd.Timestamp(day), **named}


def _with_series(history: pd.DataFrame, series: pd.DataFrame) -> pd.DataFrame:
    """A rate holds from its date until the next."""
    places = np.searchsorted(series.index.to_numpy(), history["date"].to_numpy(), side="right")
    rates = np.vstack([np.full(series.shape[1], np.nan), series.ffill()])[np.where(history["date"].isna(), 0, places)]
    names = [f"{name} (series)" if name in (*history, *KEYS) else name for name in series]
    return history.join(pd.DataFrame(rates, columns=names))


def _monthly_averages(history: pd.DataFrame) -> pd.DataFrame:
    dated = history.dropna(subset="date")
    if dated.empty:
        return pd.DataFrame()
    keys = [name for name in history if name in KEYS]
    by_month = dated.assign(period=dated["date"].dt.strftime("%Y-%m")).drop(columns="date").groupby(keys, sort=False)
    return by_month.size().to_frame("curves").join(by_month.mean()).reset_index()


def _statistics(labels: Mapping[str, str], rates: Floats, unheld: Floats, tenors: Floats, in_bp: bool = False) -> Rows:
    for tenor, own, flags in zip(tenors, rates.T, unheld.T, strict=True):
        if (found := moments(own))["periods"]:
            suffix, unit = ("bp", BP) if in_bp else ("rate", 1)
            yield {
                **labels,
                "tenor": tenor,
                "periods": found["periods"],
                **{f"{name}_{suffix}": found[name] / unit for name in ("latest", "mean", "min", "max")},
                **{f"{name}_bp": found[name] / BP for name in ("sd", "volatility")},
                "autocorrelation": found["autocorrelation"],
                "extrapolated_share": flags[~np.isnan(own)].mean(),
                **{f"autocorrelation_{lag}": autocorrelation(own, lag) for lag in (6, 12)},
            }


def _spreads(history: History, over: str, gaps: Floats, unheld: Floats, tenors: Floats) -> Rows:
    for period, place in zip(*np.nonzero(~np.isnan(gaps)), strict=True):
        yield {
            "period": history.periods[period],
            **history.labels,
            "over": over,
            "tenor": tenors[place],
            "spread_bp": gaps[period, place] / BP,
            "extrapolated": bool(unheld[period, place]),
        }


def _slopes(history: History, over: str, under: History | None, settings: HistorySettings) -> Rows:
    rates = history.rates(_SLOPE, settings) - (under.rates(_SLOPE, settings) if under else 0)
    unheld = (history.extrapolated(_SLOPE) + (under.extrapolated(_SLOPE) if under else 0)).max(axis=1)
    for period, slope, flag in zip(history.periods, np.diff(rates)[:, 0], unheld, strict=True):
        if not np.isnan(slope):
            yield {"period": period, **history.labels, "over": over, "slope_bp": slope / BP, "extrapolated": bool(flag)}


def _correlations(levels: Sequence[tuple[History, Floats]], tenors: Floats) -> Rows:
    for (one, first), (other, second) in combinations(levels if len(levels) <= _MOST_COMPARED else [], 2):
        _, here, there = np.intersect1d(one.periods, other.periods, return_indices=True)
        for tenor, ours, theirs in zip(tenors, first[here].T, second[there].T, strict=True):
            if not np.isnan(of_levels := correlation(ours, theirs)):
                yield {
                    **one.labels,
                    "other": other.name,
                    "tenor": tenor,
                    "periods": int((~np.isnan(ours + theirs)).sum()),
                    "levels": of_levels,
                    "changes": correlation(np.diff(ours), np.diff(theirs)),
                }


def _components(history: History, rates: Floats, tenors: Floats) -> Rows:
    """Of the covariance, at the tenors that the curve reaches in most of its periods."""
    known = ~np.isnan(rates)
    usual = 2 * known.sum(axis=0) > known.any(axis=1).sum()
    for name, values in [("levels", rates[:, usual]), ("changes", np.diff(rates[:, usual], axis=0))]:
        values = values[~np.isnan(values).any(axis=1)]
        if len(values) < 3 or usual.sum() < 2:
            continue
        shares, axes = principal_components(values)
        for at, axis in enumerate(axes):
            loadings = np.full(len(tenors), np.nan)
            loadings[usual] = axis
            yield {
                **history.labels,
                "of": name,
                "component": at + 1,
                "periods": len(values),
                "variance_share": shares[at],
                "cumulative_share": shares[: at + 1].sum(),
                **{f"loading_{tenor:.4g}": loading for tenor, loading in zip(tenors, loadings, strict=True)},
            }


def _check_settings(written: Sequence[Given]) -> Settings:
    return Settings.check((HistorySettings, ReadingSettings), written)


CURVE_STATISTICS = Job("stats", ("curve",), ("reference", "series"), CurveStatistics, _check_settings, _analyse)
