"""The risk-free curves under a spread: given as curves, or drawn through given yields."""

from dataclasses import dataclass, replace

import numpy as np

from xlcurves.arrays import Floats
from xlcurves.curves.given import GivenCurve
from xlcurves.curves.nss import Nss
from xlcurves.errors import InputError, NotFoundError
from xlcurves.fitting.government.prices import FitError
from xlcurves.fitting.government.spreads import nelson_siegel_betas
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.readers.curves import as_yields, has_zero_rates, read_curves
from xlcurves.inputs.readers.which import Curves, period_end
from xlcurves.inputs.readers.yields import holds_yields, read_yields
from xlcurves.inputs.samples.government import CurveSample
from xlcurves.inputs.samples.priced import periods_of
from xlcurves.inputs.samples.reference import Reference
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.notes import Note
from xlcurves.messages import joined, listed
from xlcurves.messages.bonds import Payments
from xlcurves.messages.government import Government

_KEYS = ["period", "currency", "rating", "issuer", "sector"]


@dataclass(frozen=True)
class _Annual:
    """A Nelson-Siegel curve of rates that compound once a year."""

    rates: Nss

    def zero(self, tenors: Floats) -> Floats:
        return np.log1p(self.rates.zero(tenors))

    def instantaneous_forward(self, tenors: Floats) -> Floats:
        rate = self.rates.zero(tenors)
        return np.log1p(rate) + (self.rates.instantaneous_forward(tenors) - rate) / (1 + rate)


def read_risk_free(sheet: Sheet, settings: ReadingSettings, decay: float) -> tuple[Curves, list[Note]]:
    """Read risk-free curves, or draw a Nelson-Siegel curve through each date's yields."""
    # The trades' own date and headers say nothing of this table.
    headers = {name: header for name, header in settings.column.items() if name in ("tenor", "zero", "par", "discount")}
    settings = replace(settings, trade_date=None, column=headers)
    is_plain = not has_zero_rates(sheet) and holds_yields(sheet, settings) and as_yields(sheet, settings) is None
    table = read_yields(sheet, settings) if is_plain else None
    if table is None or (table.kind != "yield" and settings.detect_conventions):
        given = read_curves(sheet, settings)
        return given, [note._replace(table="risk_free") for note in given.notes]
    points = table.points.assign(period=periods_of(table.points["trade_date"], "day"))
    sound = points["problem"] == ""
    notes = [Government.RISK_FREE_SMOOTHED()]
    if len(problems := points["problem"][~sound]):
        notes.append(Payments.UNUSABLE_ROWS(count=len(problems), fault=problems.iloc[0]))
    curves = []
    for names, rows in points[sound].sort_values(["tenor", "rate"]).groupby(_KEYS):
        labels, tenors = dict(zip(_KEYS, map(str, names), strict=True)), rows["tenor"].to_numpy()
        try:
            b0, b1, b2 = nelson_siegel_betas(tenors, rows["rate"].to_numpy(), decay)
        except FitError as error:
            name = joined(labels.values()) or Government.THE_TABLE()
            notes.append(Government.NO_RISK_FREE_CURVE(name=name, error=error.message))
            continue
        curve = _Annual(Nss(b0, b1, b2, 0, decay, decay))
        curves.append(GivenCurve(curve, labels, period_end(labels["period"]), {"tenor": tenors}))
    if not curves:
        raise InputError(Government.RISK_FREE_UNUSABLE(table=sheet.name, error=notes[-1]))
    own = [Note("risk_free", note) for note in notes]
    return Curves(curves), [*own, *(note._replace(table="risk_free") for note in table.table.notes)]


def risk_free_under(
    sample: CurveSample, reference: Reference, table: str
) -> tuple[CurveSample, dict[tuple[object, object], GivenCurve]]:
    """Pick the risk-free curve of each period and currency, and leave out the rows that have none."""
    sound = sample.rows[sample.rows["reason"] == ""]
    if not reference.has_currencies and len(currencies := sorted(set(sound["currency"]))) > 1:
        named = listed(currency or Government.NO_CURRENCY() for currency in currencies)
        raise InputError(Government.RISK_FREE_NEEDS_CURRENCY(currencies=named, name=table))
    under = {}
    lacking = np.full(len(sample.rows), "", dtype=object)
    for (period, currency), own in sound.groupby(["period", "currency"]):
        try:
            under[period, currency] = reference.on(str(period), np.datetime64(str(period)), str(currency))
        except NotFoundError as error:
            lacking[own.index] = error.message
    return sample.leaving_out(lacking != "", lacking), under
