"""The statistics of any history of curves."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial

import pandas as pd

from xlcurves.columns.common import NOTES
from xlcurves.columns.statistics import HISTORY
from xlcurves.errors import InputError
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.readers.curves import read_curves
from xlcurves.inputs.readers.series import read_series
from xlcurves.inputs.readers.which import KEYS, Labels
from xlcurves.inputs.samples.history import (
    day_of,
    in_time,
    over_reference,
    reference_doubts,
    resting_on_trades,
    tenors_to_follow,
)
from xlcurves.inputs.samples.reference import Reference
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.notes import Note
from xlcurves.inputs.values.raw import text_of
from xlcurves.inputs.values.tenors import in_years
from xlcurves.jobs.result import Job, Output, Result, notes_table
from xlcurves.messages.statistics import Statistics
from xlcurves.runtime import Runtime
from xlcurves.settings import Settings
from xlcurves.statistics.histories import (
    History,
    HistorySettings,
    Pair,
    RateHistory,
    histories,
    neighbours,
    reference_histories,
    tenor_name,
)
from xlcurves.statistics.rates import (
    MOST_COMPARED,
    SLOPE_TENORS,
    Rows,
    components_of,
    correlations_by_tenor,
    moments_by_tenor,
    monthly_averages,
    rates_in_force,
    slopes_through_time,
    spreads_through_time,
)

_NEEDS = {
    "spreads": Statistics.SPREADS_NEED(),
    "spread_statistics": Statistics.SPREADS_NEED(),
    "slopes": Statistics.SLOPES_NEED(),
    "correlations": Statistics.CORRELATIONS_NEED(most_compared=MOST_COMPARED),
    "components": Statistics.COMPONENTS_NEED(),
    "averages": Statistics.AVERAGES_NEED(),
}
_CURVE = "currency rating? issuer? sector? method?"
_RATES = ("* year*", "*_rate", "*_yield", "*_spread", "*")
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
    curves, passed_over = resting_on_trades(curves)
    notes = [*([Note("curve", passed_over)] if passed_over else []), *history_read.notes]
    doubts = [*([Note("curve", undated)] if undated else []), *history_read.doubts]
    tenors, followed = tenors_to_follow(curves, chosen), histories(curves)
    referred: list[Pair] = []
    if "reference" in given:
        if chosen.rate == "spread":
            raise InputError(Statistics.SPREAD_OVER_REFERENCE())
        others = read_curves(given["reference"], replace(reading, column={}))
        reference = Reference(others, given["reference"].name, text_of(chosen.reference_which), "reference_which")
        referred = [over_reference(each, reference) for each in followed]
        notes += others.notes
        doubts += [*others.doubts, *reference_doubts(referred, reference)]

    pairs = [*neighbours(followed), *referred]
    levels, spreads = [each.at(tenors, chosen) for each in followed], [pair.at(tenors, chosen) for pair in pairs]
    history = _table(map(_history, followed, levels))
    if "series" in given:
        series, read = read_series(given["series"], reading)
        history, notes = _with_series(history, series), notes + read
    if (statistics := _table(map(moments_by_tenor, levels))).empty:
        raise InputError(Statistics.NO_CURVE_REACHES(table=given["curve"].name, tenor=in_years(tenors[0])))
    references = [each.at(tenors, chosen) for each in reference_histories(referred)]
    sloped: list[History | Pair] = [*followed, *pairs]
    tables = {
        "statistics": statistics,
        "history": history,
        "spreads": _table(map(spreads_through_time, spreads)),
        "spread_statistics": _table(moments_by_tenor(each, in_bp=True) for each in spreads),
        "slopes": _table(slopes_through_time(each.at(SLOPE_TENORS, chosen)) for each in sloped),
        "correlations": pd.DataFrame(correlations_by_tenor([*levels, *references])),
        "components": _table(map(components_of, levels)),
        "averages": monthly_averages(history, [name for name in KEYS if name in history]),
        "notes": notes_table([*doubts, *notes]),
    }
    return CurveStatistics(tables, settings, doubts=doubts)


def _table(parts: Iterable[Rows]) -> pd.DataFrame:
    return pd.DataFrame([row for rows in parts for row in rows])


def _history(history: History, levels: RateHistory) -> Rows:
    """Lay out each period that has a curve, with its tenors across."""
    for period, given, rates in zip(history.periods, history.curves, levels.rates, strict=True):
        if given:
            day = day_of(given)
            named = dict(zip(map(tenor_name, levels.tenors), rates, strict=True))
            yield {"period": period, **history.labels, "date": pd.NaT if day is None else pd.Timestamp(day), **named}


def _with_series(history: pd.DataFrame, series: pd.DataFrame) -> pd.DataFrame:
    names = [f"{name} (series)" if name in (*history, *KEYS) else name for name in series]
    return history.join(pd.DataFrame(rates_in_force(series, history["date"]), columns=names))


_check_settings = partial(Settings.check, (HistorySettings, ReadingSettings))
CURVE_STATISTICS = Job("stats", ("curve",), ("reference", "series"), CurveStatistics, _check_settings, _analyse)
