"""Each issuer's spread over the risk-free curves, one fit a date."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from xlcurves.columns.common import NOTES
from xlcurves.columns.government import (
    CURVE,
    ERRORS_BY_BAND,
    GROUP,
    QUOTE,
    QUOTE_CONTEXT,
    SPREADS,
    STATUS,
    WARNING,
)
from xlcurves.fitting.government.segments import Segments
from xlcurves.fitting.government.settings import ErrorSettings, GroupSettings, SampleSettings, SpreadSettings
from xlcurves.fitting.government.spread_method import SpreadMethod
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.samples.filters import OutrightSettings
from xlcurves.inputs.samples.government import daily_sample, with_guarantees
from xlcurves.inputs.samples.reference import Reference
from xlcurves.inputs.samples.risk_free import read_risk_free, risk_free_under
from xlcurves.inputs.schema.vocabulary import SPREAD_TRADES
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.notes import doubts_among
from xlcurves.inputs.values.raw import text_of
from xlcurves.jobs.government.tables import GovernmentCurves, fit_tables, in_order, read_bonds, why_nothing
from xlcurves.jobs.result import Job, Output, notes_table
from xlcurves.runtime import Runtime
from xlcurves.settings import Given, Settings
from xlcurves.statistics.spreads import average_spreads

_SETTING_GROUPS = (SpreadSettings, GroupSettings, SampleSettings, ErrorSettings, OutrightSettings, ReadingSettings)


class SpreadCurves(GovernmentCurves):
    """A spread for each date and issuer, shared by its currencies. It compounds once a year."""

    curves = Output(
        "Each issuer's whole curve in each currency, with its spread and the risk-free rate under it.",
        SPREADS.pick(f"{CURVE} spread risk_free"),
    )
    parameters = Output(
        "The Nelson-Siegel parameters of each spread.",
        SPREADS.pick(
            f"period {GROUP} currency model b0 b1 b2 b3 l1 l2 objective rmse_bp floored spread_only shortest_tenor "
            "longest_tenor as_of"
        ),
    )
    averages = Output(
        "Over the dates: the mean spread, and the mean when the 2-year spread is low or high.",
        SPREADS.pick(
            f"{GROUP} tenor periods mean_bp sd_bp below_p10_bp below_p25_bp below_p50_bp above_p50_bp above_p75_bp "
            "above_p90_bp extrapolated_share"
        ),
    )
    diagnostics = Output(
        "Each fit's RMSE, mean and largest error and hit rate: in all, and by band of tenor.",
        SPREADS.pick(f"period {GROUP} {ERRORS_BY_BAND}"),
    )
    status = Output(
        "Whether each issuer got a curve on each date, why not, and what to be wary of.",
        SPREADS.pick(f"period {GROUP} {STATUS}"),
    )
    warnings = Output("The status table's warnings, one to a row, by topic.", SPREADS.pick(f"period {GROUP} {WARNING}"))
    trades = Output(
        "Every input row with its yield, the curve's, and its leverage; or why it was left out.",
        SPREADS.pick(f"{QUOTE} {QUOTE_CONTEXT}"),
    )
    notes = Output("All that was assumed or guessed in reading the input.", NOTES)


def _fit(sheets: Mapping[str, Sheet], settings: Settings, runtime: Runtime) -> SpreadCurves:
    reading, spread, name = settings[ReadingSettings], settings[SpreadSettings], sheets["risk_free"].name
    curves, notes = read_risk_free(sheets["risk_free"], reading, spread.decay)
    reference = Reference(curves, name, text_of(spread.risk_free_which), "risk_free_which")
    priced = read_bonds(sheets, settings, SPREAD_TRADES)
    sample = with_guarantees(daily_sample(priced, settings), sheets.get("events"), reading)
    sample = replace(sample, notes=(*sample.notes, *notes), doubts=(*sample.doubts, *doubts_among(notes)))
    sample, under = risk_free_under(sample, reference, name)

    segments = Segments(sample.rows, sample.flows, settings, input_in_doubt=bool(sample.doubts), shared=True)
    segments.fit(
        SpreadMethod(under, priced.market.schedules, spread.decay, settings[GroupSettings].par_frequency), runtime
    )

    tables = fit_tables(segments)
    averages = average_spreads(tables["parameters"], segments.group, spread.decay)
    tables |= {"averages": in_order(averages, [*segments.group, "tenor"]), "notes": notes_table(sample.notes)}
    return SpreadCurves(tables, settings, why_nothing(tables), sample.doubts)


def _check_settings(written: Sequence[Given]) -> Settings:
    return Settings.check(_SETTING_GROUPS, written).with_defaults({"group_by": "issuer"})


SPREAD_CURVES = Job("spread", ("trades", "risk_free"), ("events", "bonds"), SpreadCurves, _check_settings, _fit)
