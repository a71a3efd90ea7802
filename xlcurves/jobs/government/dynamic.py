"""A government curve for each day of a window, from a few trades a week and from money-market rates."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from xlcurves.arrays import BP, DAYS_A_YEAR, Dates, Floats
from xlcurves.bonds.calendars import A_DAY, days_between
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
from xlcurves.curves.curve import quarterly_tenors
from xlcurves.fitting.government.dynamic.model import DynamicFit, fit_window, knot_days
from xlcurves.fitting.government.dynamic.noise import error_factors, off_the_run
from xlcurves.fitting.government.dynamic.settings import NoiseSettings, WindowSettings
from xlcurves.fitting.government.models import nelson_siegel_loadings
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.readers.market import TradeBook
from xlcurves.inputs.schema.vocabulary import DYNAMIC_TRADES
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.cells import date_from
from xlcurves.jobs.government.money_market import with_money_market
from xlcurves.jobs.government.sample import CurveSample, bond_sample, read_bonds
from xlcurves.jobs.government.segments import (
    Fitted,
    GovernmentCurves,
    SegmentQuotes,
    Segments,
    beyond,
    published,
    why_nothing,
)
from xlcurves.jobs.government.settings import ErrorSettings, GroupSettings
from xlcurves.jobs.result import Job, Output
from xlcurves.jobs.trades.filters import OutrightSettings
from xlcurves.jobs.trades.rated import periods_of
from xlcurves.messages import Message
from xlcurves.messages.government import Government
from xlcurves.messages.settings import Options
from xlcurves.runtime import Runtime
from xlcurves.settings import Given, Settings

_SETTING_GROUPS = (WindowSettings, NoiseSettings, GroupSettings, ErrorSettings, OutrightSettings, ReadingSettings)
_NOISY, _LOPSIDED = 3, 100  # times what is expected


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
    market, priced = read_bonds(sheets, settings, DYNAMIC_TRADES)
    market, priced, reasons = with_money_market(market, priced, settings)
    sample = _in_window(bond_sample(market, priced, reasons, settings), market, settings, sheets["trades"].date_system)
    tables = {"knots": pd.DataFrame(columns=["date"])} | Segments(sample, settings, merged=False).fit(
        partial(_one_window, settings=settings), runtime
    )
    return DynamicCurves(tables, settings, why_nothing(tables), sample.doubts)


def _days(column: "pd.Series[pd.Timestamp]") -> Dates:
    return column.to_numpy().astype("datetime64[D]")


def _in_window(sample: CurveSample, market: TradeBook, settings: Settings, date_system: int) -> CurveSample:
    """Each currency and group has its own window. A row's period is its window's last day."""
    window, by = settings[WindowSettings], settings[GroupSettings].group_by
    if window.end_date is not None:
        system = settings[ReadingSettings].serials_count_from(date_system)
        end = date_from(window.end_date, Options.THE_SETTING(name="end_date"), system)
        sample = sample.leaving_out(sample.rows["trade_date"] > end, Government.AFTER_END_DATE(end=end))
    rows, keys = sample.rows, ["currency", *([by] if by != "none" else [])]
    sound = rows["reason"] == ""
    last = rows["settlement_date"].where(sound).groupby([rows[key] for key in keys]).transform("max")
    day = days_between(_days(last), _days(rows["settlement_date"]))

    listed = np.append(market.schedules.issue_dates, np.datetime64("NaT", "D"))[rows["bond"]]
    issued = np.where(rows["issue_date"].isna(), listed, _days(rows["issue_date"]))
    days_left = (rows["tenor"].where(sound, 0) * DAYS_A_YEAR).round().to_numpy(dtype=int)
    maturity = _days(rows["settlement_date"]) + days_left * A_DAY
    off, margin = np.zeros(len(rows), dtype=bool), settings[NoiseSettings].off_run_margin
    papers = rows[sound & ~rows["is_rate"]]
    for own in papers.groupby(list(dict.fromkeys([*keys, "issuer"]))).groups.values():
        off[own] = off_the_run(_days(rows["trade_date"])[own], issued[own], maturity[own], margin)
    sample = replace(sample, rows=rows.assign(period=periods_of(last, "day"), day=day, off_the_run=off))
    return sample.leaving_out(day <= -window.window, Government.BEFORE_WINDOW(window=window.window))


def _one_window(quotes: SegmentQuotes, settings: Settings) -> Fitted:
    window, noise = settings[WindowSettings], settings[NoiseSettings]
    table, prices = quotes
    quotes.require(3, Government.A_DYNAMIC_CURVE(), Government.TRY_LONGER_WINDOW())
    factors = error_factors(table, noise)
    sigma = np.exp(noise.alpha) * np.prod(list(factors.values()), axis=0)
    fit = fit_window(prices, table["day"].to_numpy(), sigma, window)

    last, days = np.datetime64(table["period"].iloc[0]), np.arange(1.0 - window.window, 1)
    tenors = quarterly_tenors(prices.lives.max())
    betas = fit.betas(days)
    periods = (last + days.astype(int) * A_DAY).astype(str)
    zeros, bands = betas @ nelson_siegel_loadings(tenors, fit.decay), fit.half_bands(days, tenors)
    outside, frequency = beyond(tenors, prices.lives), settings[GroupSettings].par_frequency
    curves = [
        {"period": str(period), **published(tenors, zero, band, outside | (day < table["day"].min()), frequency)}
        for period, day, zero, band in zip(periods, days, zeros, bands, strict=True)
    ]
    constant = {"b3": 0.0, "l1": fit.decay, "l2": np.nan, "objective": fit.objective, "rmse_bp": 0, "floored": False}
    parameters = [
        {"period": str(period), "model": "ns", **_named(own), **constant}
        for period, own in zip(periods, betas, strict=True)
    ]
    by_quote = {"price_error": fit.errors * sigma, "sigma": sigma, "weight": sigma**-2, **factors}
    expected = sigma / prices.durations
    warnings = list(_warnings(fit, factors))
    return Fitted(
        curves, parameters, fit.yields, fit.leverage, warnings, expected, by_quote, {"knots": _knots(fit, last)}
    )


def _named(betas: Floats, pattern: str = "b{}") -> dict[str, float]:
    return {pattern.format(at): beta for at, beta in enumerate(betas)}


def _knots(fit: DynamicFit, last: np.datetime64) -> list[dict[str, object]]:
    deviations = np.sqrt(np.diag(fit.covariance)).reshape(fit.knots.shape) / BP
    return [
        {"date": last + int(day) * A_DAY, **_named(betas), **_named(deviation, "b{}_sd_bp")}
        for day, betas, deviation in zip(knot_days(fit.settings), fit.knots, deviations, strict=True)
    ]


def _warnings(fit: DynamicFit, factors: Mapping[str, Floats]) -> Iterator[Message]:
    if fit.scatter > _NOISY:
        yield Government.ERRORS_EXCEED_ALPHA(scatter=fit.scatter)
    if (ratio := factors["spread_factor"].max() / factors["spread_factor"].min()) > _LOPSIDED:
        yield Government.WEIGHTS_LOPSIDED(ratio=ratio)


def _check_settings(written: Sequence[Given]) -> Settings:
    return Settings.check(_SETTING_GROUPS, written).with_defaults({"day_count": "act/365L"})


DYNAMIC_CURVES = Job("dynamic", ("trades",), ("events", "bonds"), DynamicCurves, _check_settings, _fit)
