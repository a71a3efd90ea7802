"""The risk-free curves under a spread: given as curves, or drawn through given yields."""

from dataclasses import dataclass, replace

import numpy as np

from xlcurves.arrays import Floats
from xlcurves.curves.given import GivenCurve
from xlcurves.curves.nss import Nss
from xlcurves.errors import InputError
from xlcurves.fitting.government.prices import FitError
from xlcurves.fitting.government.spreads import nelson_siegel_betas
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.readers.curves import as_yields, has_zero_rates, read_curves
from xlcurves.inputs.readers.which import Curves, period_end
from xlcurves.inputs.readers.yields import holds_yields, read_yields
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.notes import Note
from xlcurves.jobs.trades.rated import periods_of
from xlcurves.messages import joined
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
