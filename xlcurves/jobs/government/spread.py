"""Each issuer's spread over the risk-free curves, one fit a date."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from xlcurves.arrays import BP, Floats
from xlcurves.bonds.flows import runs
from xlcurves.bonds.schedules import Schedules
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
from xlcurves.curves.curve import quarterly_tenors
from xlcurves.curves.given import GivenCurve
from xlcurves.errors import InputError, NotFoundError
from xlcurves.fitting.government.models import nelson_siegel_loadings
from xlcurves.fitting.government.settings import SpreadSettings
from xlcurves.fitting.government.spreads import BETAS, fit_spread
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.readers.bonds.guarantees import guaranteed_in_events
from xlcurves.inputs.schema.vocabulary import SPREAD_TRADES
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.notes import Note, doubts_among
from xlcurves.inputs.values.raw import text_of
from xlcurves.jobs.government.risk_free import read_risk_free
from xlcurves.jobs.government.sample import CurveSample, daily_sample, read_bonds
from xlcurves.jobs.government.segments import (
    Fitted,
    GovernmentCurves,
    SegmentQuotes,
    Segments,
    beyond,
    in_order,
    published,
    why_nothing,
)
from xlcurves.jobs.government.settings import ErrorSettings, GroupSettings, SampleSettings
from xlcurves.jobs.reference import OLD, Reference
from xlcurves.jobs.result import Job, Output
from xlcurves.jobs.trades.filters import OutrightSettings
from xlcurves.messages import Message, listed
from xlcurves.messages.government import Government
from xlcurves.runtime import Runtime
from xlcurves.settings import Given, Settings
from xlcurves.statistics.moments import conditional_means

_SETTING_GROUPS = (SpreadSettings, GroupSettings, SampleSettings, ErrorSettings, OutrightSettings, ReadingSettings)
_AVERAGED_TENORS = np.array([2.0, 5, 10, 15])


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
    market, priced = read_bonds(sheets, settings, SPREAD_TRADES)
    sample = _with_guarantees(daily_sample(market, priced, settings), sheets.get("events"), reading)
    sample = replace(sample, notes=(*sample.notes, *notes), doubts=(*sample.doubts, *doubts_among(notes)))

    sound = sample.rows[sample.rows["reason"] == ""]
    if not reference.has_currencies and len(currencies := sorted(set(sound["currency"]))) > 1:
        named = listed(currency or Government.NO_CURRENCY() for currency in currencies)
        raise InputError(Government.RISK_FREE_NEEDS_CURRENCY(currencies=named, name=name))
    under = {}
    lacking = np.full(len(sample.rows), "", dtype=object)
    for (period, currency), own in sound.groupby(["period", "currency"]):
        try:
            under[period, currency] = reference.on(str(period), np.datetime64(str(period)), str(currency))
        except NotFoundError as error:
            lacking[own.index] = error.message
    segments = Segments(sample.leaving_out(lacking != "", lacking), settings, shared=True)
    tables = segments.fit(
        _Method(under, market.schedules, spread.decay, settings[GroupSettings].par_frequency), runtime
    )
    tables["averages"] = _averages(tables["parameters"], segments.keys[1:], spread.decay)
    return SpreadCurves(tables, settings, why_nothing(tables), sample.doubts)


def _with_guarantees(sample: CurveSample, events: Sheet | None, settings: ReadingSettings) -> CurveSample:
    rows = sample.rows
    shares = rows["guaranteed"].fillna(guaranteed_in_events(events, rows["isin"], settings)).fillna(0)
    bonds = sorted(set(rows["isin"][shares > 0]))
    notes = sample.notes
    if bonds:
        notes += (Note("trades", Government.GUARANTEED_PRINCIPAL(count=len(bonds), bonds=listed(bonds))),)
    return replace(sample, rows=rows.assign(guaranteed=shares), notes=notes)


@dataclass(frozen=True)
class _Method:
    under: Mapping[tuple[object, object], GivenCurve]  # by period and currency
    schedules: Schedules
    decay: float
    par_frequency: int

    def __call__(self, quotes: SegmentQuotes) -> Fitted:
        quotes.require(BETAS + 1, Government.A_SPREAD_CURVE())
        table, prices = quotes
        period, currencies, times = table["period"].iloc[0], table["currency"].to_numpy(), prices.flows.times
        under = {currency: self.under[period, currency] for currency in sorted(set(currencies))}
        risk_free = np.zeros(len(times))
        for currency, given in under.items():
            own = np.repeat(currencies == currency, prices.flows.counts)
            risk_free[own] = np.expm1(given.curve.zero(times[own]))
        fit = fit_spread(prices, risk_free, self._guaranteed(quotes), self.decay)

        tenors = quarterly_tenors(prices.lives.max())
        loadings = nelson_siegel_loadings(tenors, self.decay)
        spread, band = fit.betas @ loadings, fit.regression.half_band(loadings)
        curves = []
        for currency, given in under.items():
            rate, unheld = np.expm1(given.curve.zero(tenors)), beyond(tenors, prices.lives) | given.extrapolated(tenors)
            curve = published(tenors, np.log1p(rate + spread), band / (1 + rate + spread), unheld, self.par_frequency)
            curves.append({"currency": currency, **curve, "spread": spread, "risk_free": rate})
        misses = fit.yields - prices.yields
        parameters = {
            "currency": " ".join(under),
            "model": "ns",
            **dict(zip(("b0", "b1", "b2"), fit.betas, strict=True)),
            "b3": 0.0,
            "l1": self.decay,
            "l2": np.nan,
            "objective": misses @ misses,
            "rmse_bp": 0,
            "floored": False,
            "spread_only": True,
            "shortest_tenor": prices.lives.min(),
            "longest_tenor": prices.lives.max(),
        }
        return Fitted(curves, [parameters], fit.yields, fit.regression.leverage, list(_warnings(quotes, under)))

    def _guaranteed(self, quotes: SegmentQuotes) -> Floats:
        """The part of each payment. A bond that has no schedule repays all at the end."""
        prices, bond = quotes.prices, quotes.table["bond"].to_numpy()
        scheduled = np.repeat(bond >= 0, prices.flows.counts)
        principal = np.zeros(len(prices.flows.times))
        principal[prices.last] = 1
        counts = prices.flows.counts[bond >= 0]
        principal[scheduled] = self.schedules.amortization[
            runs(self.schedules.starts[bond[bond >= 0] + 1] - counts, counts)
        ]
        return principal * prices.each(100 * quotes.table["guaranteed"].to_numpy() / prices.total(principal))


def _warnings(quotes: SegmentQuotes, under: Mapping[str, GivenCurve]) -> Iterator[Message]:
    day = np.datetime64(quotes.table["period"].iloc[0])
    for currency, given in under.items():
        name = Government.RISK_FREE_IN_CURRENCY(currency=currency) if currency else Government.THE_RISK_FREE_CURVE()
        if given.as_of is not None and day - given.as_of > OLD:
            yield Government.RISK_FREE_OLD(name=name, as_of=given.as_of)
        if count := given.extrapolated(quotes.prices.lives[quotes.table["currency"] == currency]).sum():
            yield Government.RISK_FREE_EXTRAPOLATED(name=name, count=count)


def _averages(parameters: pd.DataFrame, keys: list[str], decay: float) -> pd.DataFrame:
    if parameters.empty:
        return pd.DataFrame(columns=[*keys, "tenor"])
    tables = []
    for names, own in parameters.groupby(keys) if keys else [((), parameters)]:
        spreads = own[["b0", "b1", "b2"]].to_numpy() @ nelson_siegel_loadings(_AVERAGED_TENORS, decay) / BP
        lives = own[["shortest_tenor", "longest_tenor"]].to_numpy()
        frame = pd.DataFrame(spreads)
        columns = {"tenor": _AVERAGED_TENORS, "periods": len(own), "mean_bp": frame.mean(), "sd_bp": frame.std()}
        columns |= {f"{name}_bp": means for name, means in conditional_means(spreads, spreads[:, 0]).items()}
        columns["extrapolated_share"] = np.mean([beyond(_AVERAGED_TENORS, each) for each in lives], axis=0)
        tables.append(pd.DataFrame(dict(zip(keys, names, strict=True)) | columns))
    return in_order(pd.concat(tables), [*keys, "tenor"])


def _check_settings(written: Sequence[Given]) -> Settings:
    return Settings.check(_SETTING_GROUPS, written).with_defaults({"group_by": "issuer"})


SPREAD_CURVES = Job("spread", ("trades", "risk_free"), ("events", "bonds"), SpreadCurves, _check_settings, _fit)
