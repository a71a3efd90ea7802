"""The rows that may shape a government curve, and why each of the others may not."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from xlcurves.arrays import DAYS_A_YEAR, Bools, Objects
from xlcurves.bonds.flows import CashFlows
from xlcurves.bonds.yields import compounded, continuous, continuous_yield_from_dirty_price
from xlcurves.curves.curve import annuities, or_par_bonds
from xlcurves.errors import InputError, suggestion
from xlcurves.fitting.government.settings import GroupSettings, SampleSettings
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.readers.bonds.guarantees import guaranteed_in_events
from xlcurves.inputs.readers.curves import as_yields
from xlcurves.inputs.readers.yields import assumed_conventions, read_yields
from xlcurves.inputs.samples.filters import OutrightSettings, names_any, not_outright
from xlcurves.inputs.samples.priced import PricedMarket, periods_of
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.notes import Note, doubts_among
from xlcurves.messages import Text, listed
from xlcurves.messages.government import Government
from xlcurves.names.words import fold
from xlcurves.remarks import first_remark
from xlcurves.settings import Settings

UNDATED = "all"


@dataclass(frozen=True)
class CurveSample:
    """`rows` has every input row as `price_trades` gives it, and these too.

    period
    compounding    of the yield in which its error is measured
    chosen         whether it belongs to a curve that was asked for
    reason         why it is left out; "" if it isn't
    """

    rows: pd.DataFrame
    flows: CashFlows
    notes: tuple[Note, ...]
    doubts: tuple[Note, ...] = ()

    def leaving_out(self, rows: "Bools | pd.Series[bool]", reason: Text | Objects) -> "CurveSample":
        """Give these rows a reason to be left out, unless they have one."""
        reasons = self.rows["reason"].to_numpy(dtype=object)
        return replace(
            self,
            rows=self.rows.assign(reason=np.where((reasons == "") & rows, np.array(reason, dtype=object), reasons)),
        )


def faults_of(trades: pd.DataFrame, settings: Settings) -> Objects:
    """Say why each row is no priced, outright trade in a bond with fixed payments."""
    own = (trades[name].to_numpy(dtype=object) for name in ("excluded", "problem"))
    return first_remark(not_outright(trades, settings[OutrightSettings]), *own)


def bond_sample(priced: PricedMarket, reasons: Objects, settings: Settings) -> CurveSample:
    """Sample the rows that have no reason against them. A bare yield becomes a bond at par."""
    trades, sound = priced.trades, reasons == ""
    lives, yields = np.where(sound, trades["tenor"], 0), np.where(sound, trades["nominal_yield"], 0)
    flows = or_par_bonds(priced.flows, lives, yields, settings[GroupSettings].par_frequency)
    rows = _grouped(trades.assign(compounding=1.0, reason=reasons), settings)
    doubts = doubts_among(priced.notes)
    return CurveSample(rows, flows, (*doubts, *priced.notes), doubts)


def daily_sample(priced: PricedMarket, settings: Settings) -> CurveSample:
    """Sample the quotes for the fits that take each date alone, less stale ones and those of extreme lives."""
    rules = settings[SampleSettings]
    sample = _within_lives(bond_sample(priced, faults_of(priced.trades, settings), settings), rules)
    if not rules.stale_after:
        return sample
    stale = _dates_unchanged(priced.market.trades, (sample.rows["reason"] == "").to_numpy()) > rules.stale_after
    return sample.leaving_out(stale, Government.STALE_QUOTE(stale_after=rules.stale_after))


def yield_sample(sheet: Sheet, kind: str, settings: Settings) -> tuple[CurveSample, Settings]:
    """Sample a table of yields, and give the settings to fit it by.

    A zero rate becomes a bond with one payment, and a par yield a bond at par.
    """
    reading, frequency = settings[ReadingSettings], settings[GroupSettings].par_frequency
    table = as_yields(sheet, reading) or read_yields(sheet, reading, kind)
    if {kind, table.kind} == {"zero", "par"} and table.layout is None:
        raise InputError(Government.YIELD_KIND_CONFLICT(kind=kind, table=sheet.name, column=table.kind))
    if kind == "auto" and table.kind == "yield":
        table.table.doubt(Government.YIELD_KIND_ASSUMED(table=sheet.name))
    kind, points = table.kind if kind == "auto" else kind, table.points
    is_par = kind == "par"
    if is_par and "par_frequency" not in settings.given and reading.detect_conventions:
        frequency = min(table.compounding or (2 if table.layout else frequency), 12)  # type: ignore[assignment]
    sound = (points["problem"] == "").to_numpy()
    tenors = np.maximum(np.where(sound, points["tenor"], 0), 1 / DAYS_A_YEAR)
    given = np.where(sound, points["rate"], 0)
    flows = annuities(tenors, frequency if is_par else 1 / tenors)
    flows = replace(flows, amounts=100 * flows.amounts * flows.each(given * is_par))
    flows.amounts[flows.starts[1:] - 1] += 100
    if is_par:
        periods: float = frequency
        compounding = np.maximum(frequency, 1 / tenors)
        rates = continuous_yield_from_dirty_price(flows, np.full(len(flows), 100.0))
    else:
        periods = frequency if reading.yield_compounding == "nominal" else table.compounding or np.inf
        compounding = np.full(len(flows), periods)
        rates = continuous(given, compounding)
    rows = points.drop(columns="rate").assign(
        isin=[f"{tenor:g}Y" if tenor >= 0 else "" for tenor in points["tenor"]],
        period=periods_of(points["trade_date"], "day") if points["trade_date"].notna().any() else UNDATED,
        continuous_yield=np.where(sound, rates, np.nan),
        effective_yield=np.where(sound, compounded(rates, 1), np.nan),
        volume=np.nan,
        compounding=compounding,
        reason=np.where(sound & np.isnan(rates), np.array(Government.YIELD_FAR_BELOW_ZERO()), points["problem"]),
    )
    assumed_conventions(table, kind, periods)
    doubts = doubts_among(table.table.notes)
    by = _several_curves(points) if "group_by" not in settings.given and reading.detect_conventions else None
    settings = settings.with_defaults({"group_by": by} if by else {})
    sample = CurveSample(_grouped(rows, settings), flows, (*doubts, *table.table.notes), doubts)
    # A table of yields holds the tenors that its author chose, so only limits that were asked for apply.
    asked = {name: settings.given.get(name, limit) for name, limit in [("min_life", 0), ("max_life", np.inf)]}
    return _within_lives(sample, replace(settings[SampleSettings], **asked)), settings  # type: ignore[arg-type]


def _several_curves(points: pd.DataFrame) -> str | None:
    """Find the label that parts the rates which share a date, a currency and a tenor."""
    keys = ["trade_date", "currency", "tenor"]
    if not points.duplicated(keys).any():
        return None
    return next((by for by in ("issuer", "rating", "sector") if not points.duplicated([*keys, by]).any()), None)


def _within_lives(sample: CurveSample, rules: SampleSettings) -> CurveSample:
    life = sample.rows["tenor"]
    sample = sample.leaving_out(life < rules.min_life, Government.TOO_SHORT_TO_FIT(min_life=rules.min_life))
    return sample.leaving_out(life > rules.max_life, Government.TOO_LONG_TO_FIT(max_life=rules.max_life))


def _dates_unchanged(trades: pd.DataFrame, sound: Bools) -> Objects:
    """Count, for each row, on how many of its bond's dates in a row, up to its own, the quote has been the same."""
    quote = trades["clean_price"].fillna(trades["dirty_price"]).fillna(trades["given_yield"])
    keys = ["currency", "isin", "trade_date"]
    days = trades[sound].assign(quote=quote).groupby(keys)["quote"].agg(["min", "max"])
    moved = (days != days.groupby(keys[:2]).shift()).any(axis=1)
    run = days.groupby(moved.cumsum()).cumcount().rename("run") + 1
    return trades[keys].join(run, on=keys)["run"].to_numpy()


def _grouped(rows: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """Mark the rows that belong to a curve that was asked for."""
    groups = settings[GroupSettings]
    others = np.full(len(rows), "", dtype=object)
    others[~_named_issuers(rows["issuer"], groups.issuers)] = Government.ISSUER_NOT_CHOSEN()
    if groups.group_by != "none":
        nameless = (rows[groups.group_by] == "").to_numpy()
        if nameless.all() and "group_by" in settings.given:
            raise InputError(Government.NOTHING_TO_GROUP_BY(group_by=groups.group_by))
        others[nameless & ~nameless.all()] = Government.NO_GROUP(group_by=groups.group_by)
    reasons = first_remark(others, rows["reason"].to_numpy(dtype=object))
    return rows.assign(chosen=others == "", reason=reasons)


def _named_issuers(issuers: "pd.Series[str]", names: tuple[str, ...]) -> Bools:
    """Tell which rows are of the named issuers. A name that is an issuer's own means that issuer alone."""
    chosen, known = np.full(len(issuers), not names), [name for name in issuers.unique() if name]
    for name in names:
        exact = [each for each in known if fold(each) == fold(name)]
        found = issuers.isin(exact).to_numpy() if exact else names_any(issuers, (name,))
        if not found.any():
            raise InputError(Government.NO_SUCH_ISSUER(name=name, hint=suggestion(name, known)))
        chosen |= found
    return chosen


def with_guarantees(sample: CurveSample, events: Sheet | None, settings: ReadingSettings) -> CurveSample:
    """Add the share of each bond's principal that is guaranteed, from its row or else from the events."""
    rows = sample.rows
    shares = rows["guaranteed"].fillna(guaranteed_in_events(events, rows["isin"], settings)).fillna(0)
    bonds = sorted(set(rows["isin"][shares > 0]))
    notes = sample.notes
    if bonds:
        notes += (Note("trades", Government.GUARANTEED_PRINCIPAL(count=len(bonds), bonds=listed(bonds))),)
    return replace(sample, rows=rows.assign(guaranteed=shares), notes=notes)
