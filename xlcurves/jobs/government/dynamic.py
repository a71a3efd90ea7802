"""A government curve for each day of a window, from a few trades a week and from money-market rates."""

from collections.abc import Mapping, Sequence
from functools import partial

from xlcurves.columns.common import NOTES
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
from xlcurves.fitting.government.dynamic.method import fit_one_window
from xlcurves.fitting.government.dynamic.settings import NoiseSettings, WindowSettings
from xlcurves.fitting.government.segments import Segments
from xlcurves.fitting.government.settings import ErrorSettings, GroupSettings
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.samples.filters import OutrightSettings
from xlcurves.inputs.samples.window import window_sample
from xlcurves.inputs.schema.vocabulary import DYNAMIC_TRADES
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.jobs.government.tables import GovernmentCurves, fit_tables, read_bonds, why_nothing
from xlcurves.jobs.result import Job, Output, notes_table
from xlcurves.runtime import Runtime
from xlcurves.settings import Given, Settings

_SETTING_GROUPS = (WindowSettings, NoiseSettings, GroupSettings, ErrorSettings, OutrightSettings, ReadingSettings)


class DynamicCurves(GovernmentCurves):
    """A curve for each day of the window. All rest on the whole window, so their `as_of` is its last trade."""

    curves = Output(
        "Each day's curve, a row for each quarter of tenor out to the longest bond, with its 90% band.",
        GOVERNMENT.pick(CURVE),
    )
    parameters = Output(
        "Each day's Nelson-Siegel parameters.",
        GOVERNMENT.pick(f"period currency {GROUP} model b0 b1 b2 b3 l1 l2 objective rmse_bp floored as_of"),
    )
    knots = Output(
        "The betas on each knot, with their standard deviations.",
        GOVERNMENT.pick(f"period currency {GROUP} date b0 b1 b2 b0_sd_bp b1_sd_bp b2_sd_bp"),
    )
    diagnostics = Output(
        "The window's RMSE, mean and largest error and hit rate: in all, and by band of tenor.",
        GOVERNMENT.pick(f"period currency {GROUP} {ERRORS_BY_BAND}"),
    )
    status = Output(
        "Whether each currency got curves, why not, and what to be wary of.",
        GOVERNMENT.pick(f"period currency {GROUP} {STATUS}"),
    )
    warnings = Output(
        "The status table's warnings, one to a row, by topic.", GOVERNMENT.pick(f"period currency {GROUP} {WARNING}")
    )
    trades = Output(
        "Every input row with its error, five factors, sigma and weight; or why it was left out.",
        GOVERNMENT.pick(
            f"{QUOTE} price_error? sigma? weight? market_factor? life_factor? off_run_factor? spread_factor? "
            f"volume_factor? {QUOTE_CONTEXT}"
        ),
    )
    notes = Output("All that was assumed or guessed in reading the input.", NOTES)


def _fit(sheets: Mapping[str, Sheet], settings: Settings, runtime: Runtime) -> DynamicCurves:
    sample = window_sample(read_bonds(sheets, settings, DYNAMIC_TRADES), settings, sheets["trades"].date_system)
    segments = Segments(sample.rows, sample.flows, settings, input_in_doubt=bool(sample.doubts), merged=False)
    segments.fit(partial(fit_one_window, settings=settings), runtime)
    tables = fit_tables(segments) | {"notes": notes_table(sample.notes)}
    return DynamicCurves(tables, settings, why_nothing(tables), sample.doubts)


def _check_settings(written: Sequence[Given]) -> Settings:
    return Settings.check(_SETTING_GROUPS, written).with_defaults({"day_count": "act/365L"})


DYNAMIC_CURVES = Job("dynamic", ("trades",), ("events", "bonds"), DynamicCurves, _check_settings, _fit)
