"""One curve a date, from bond prices or from a plain table of yields."""

from collections.abc import Mapping
from functools import partial

from xlcurves.columns.common import NOTES
from xlcurves.columns.fits import BREAKEVEN
from xlcurves.columns.government import (
    CURVE,
    ERRORS_BY_BAND,
    GOVERNMENT,
    GROUP,
    QUOTE,
    QUOTE_CONTEXT,
    STATUS,
    WARNING,
)
from xlcurves.fitting.government.daily import DailyFits, fit_one_date
from xlcurves.fitting.government.decays import decays_over_history
from xlcurves.fitting.government.segments import Segments
from xlcurves.fitting.government.settings import ErrorSettings, GroupSettings, ModelSettings, SampleSettings
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.readers.yields import holds_yields
from xlcurves.inputs.samples.filters import OutrightSettings
from xlcurves.inputs.samples.government import daily_sample, yield_sample
from xlcurves.inputs.schema.vocabulary import TRADES
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.notes import Note
from xlcurves.jobs.government.tables import GovernmentCurves, fit_tables, read_bonds, why_nothing
from xlcurves.jobs.index_tables import breakeven_table
from xlcurves.jobs.result import Job, Output, notes_table
from xlcurves.messages.government import Government
from xlcurves.runtime import Runtime
from xlcurves.settings import Settings
from xlcurves.statistics.moments import parameter_stability

_SETTING_GROUPS = (ModelSettings, GroupSettings, SampleSettings, ErrorSettings, OutrightSettings, ReadingSettings)


class DailyCurves(GovernmentCurves):
    """A curve for each date and currency. Errors are the observed yield less the curve's."""

    curves = Output(
        "Every curve, a row for each quarter of tenor out to the longest bond, with its 90% band.",
        GOVERNMENT.pick(CURVE),
    )
    parameters = Output(
        "Each curve's parameters, objective, RMSE, AIC, BIC and condition number.",
        GOVERNMENT.pick(
            f"period currency {GROUP} model b0 b1 b2 b3 l1 l2 c0? c1? c2? c3? c4? c5? objective rmse_bp floored aic "
            "bic condition as_of"
        ),
    )
    diagnostics = Output(
        "Each curve's RMSE, mean and largest error and hit rate: in all, and by band of tenor.",
        GOVERNMENT.pick(f"period currency {GROUP} {ERRORS_BY_BAND}"),
    )
    stability = Output(
        "Over the dates: each parameter's mean, deviation, volatility of changes and autocorrelation.",
        GOVERNMENT.pick(f"currency {GROUP} parameter periods latest mean min max sd volatility autocorrelation"),
    )
    status = Output(
        "Whether each date got a curve, why not, and what to be wary of.",
        GOVERNMENT.pick(f"period currency {GROUP} {STATUS}"),
    )
    warnings = Output(
        "The status table's warnings, one to a row, by topic.", GOVERNMENT.pick(f"period currency {GROUP} {WARNING}")
    )
    trades = Output(
        "Every input row with its yield, the curve's, and its leverage; or why it was left out.",
        GOVERNMENT.pick(f"{QUOTE} {QUOTE_CONTEXT}"),
    )
    notes = Output("All that was assumed or guessed in reading the input.", NOTES)
    decays = Output(
        "With compare_decays: the error at each fixed decay over all the dates, and which suits them best.",
        GOVERNMENT.pick(f"currency {GROUP} decay dates mean_rmse_bp worst_rmse_bp dates_best best"),
    )
    breakeven = Output(
        "Break-even inflation, where a currency has both a real curve and a nominal one.",
        GOVERNMENT.pick(f"period currency {GROUP} {BREAKEVEN}"),
    )

    def why_empty(self, output: str) -> str:
        is_unasked = output == "decays" and self._tables[output].empty and not self.failure
        return str(Government.DECAYS_NEED()) if is_unasked else super().why_empty(output)


def _fit(sheets: Mapping[str, Sheet], settings: Settings, runtime: Runtime) -> DailyCurves:
    described = any(name in sheets and not sheets[name].is_empty for name in ("events", "bonds"))
    of_yields = holds_yields(sheets["trades"], settings[ReadingSettings], with_events=described)
    model = settings[ModelSettings]
    if of_yields:
        sample, settings = yield_sample(sheets["trades"], model.yield_kind, settings)
    else:
        sample = daily_sample(read_bonds(sheets, settings, TRADES), settings)

    segments = Segments(sample.rows, sample.flows, settings, input_in_doubt=bool(sample.doubts))
    fits, frequency = (
        DailyFits(segments.prices() if of_yields else (), model, runtime),
        settings[GroupSettings].par_frequency,
    )
    segments.fit(partial(fit_one_date, asked=model, of_yields=of_yields, frequency=frequency, fits=fits), runtime)

    tables = fit_tables(segments)
    tables["breakeven"] = breakeven_table(tables["curves"], sample.rows)
    tables["stability"] = parameter_stability(tables["parameters"], segments.keys[1:])
    if len(tables.get("decays", ())):
        tables["decays"] = decays_over_history(tables["decays"], segments.keys[1:])
    warnings = tables["warnings"].get("message", ())
    smaller = [Note("yields", warning) for warning in warnings if warning.kind is Government.FEWER_PARAMETERS]
    tables["notes"] = notes_table([*sample.notes, *smaller])
    return DailyCurves(tables, settings, why_nothing(tables), sample.doubts)


_check_settings = partial(Settings.check, _SETTING_GROUPS)
DAILY_CURVES = Job("curve", ("trades",), ("events", "bonds"), DailyCurves, _check_settings, _fit)
