"""The valuation job."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from xlcurves.arrays import Floats, Objects
from xlcurves.errors import InputError, NotFoundError
from xlcurves.inputs.loading.settings import ReadingSettings
from xlcurves.inputs.readers.holdings import Holdings, read_holdings
from xlcurves.inputs.sheets.sheet import Sheet
from xlcurves.inputs.values.cells import date_from
from xlcurves.inputs.values.notes import Note, doubts_among
from xlcurves.inputs.values.raw import text_of
from xlcurves.jobs.ratings.job import SETTING_GROUPS, with_method_defaults
from xlcurves.jobs.result import Job, notes_table
from xlcurves.jobs.valuation.appraisal import appraise
from xlcurves.jobs.valuation.diagnostics import diagnostics_table
from xlcurves.jobs.valuation.month_end import MonthEnd, Valued, exchange_of
from xlcurves.jobs.valuation.outputs import Valuation
from xlcurves.jobs.valuation.sources import Sources, read_sources
from xlcurves.jobs.valuation.workings import curves_table, payments_table, warnings_table
from xlcurves.messages import Text, code_of, joined, listed
from xlcurves.messages.bonds import Payments
from xlcurves.messages.kinds import KindRemarks
from xlcurves.messages.ratings import RatingFits
from xlcurves.messages.valuation import Unvalued, Valuations
from xlcurves.names.keys import id_key, same_name
from xlcurves.runtime import Runtime, as_estimated
from xlcurves.settings import Given, Settings
from xlcurves.valuation import totals
from xlcurves.valuation.callables import OPTION_COLUMNS
from xlcurves.valuation.exceptions import exceptions
from xlcurves.valuation.judgement import default_of, holdings_of, judged, warnings_of
from xlcurves.valuation.lots import absences, first_of
from xlcurves.valuation.portfolio import Portfolio
from xlcurves.valuation.settings import (
    Amounts,
    ExceptionSettings,
    LevelSettings,
    MonthEndSettings,
    OptionSettings,
    ValuationSettings,
)
from xlcurves.valuation.spikes import coupon_spikes

_COLUMNS = {
    "values": "isin clean_price accrued dirty_price fair_value level message currency rating issuer face "
    "outstanding_face clean_value tenor effective_yield nominal_yield curve curve_as_of spread_bp spread_source "
    "low_price high_price low_value high_value range_basis book_price difference_price difference_value "
    "outside_tolerance suggested_level level_reason extrapolated floored borrowed quoted_value row source "
    "model_price last_price last_trade tolerance maturity discount_margin index_ratio",
    "evidence": "isin level suggested_level level_reason tenor own_trades own_days last_trade last_trade_age "
    "last_price near_trades near_bonds curve curve_age extrapolated "
    "floored borrowed row source issuer maturity",
    "risk": "isin currency rating outstanding_face clean_price fair_value effective_yield nominal_yield spread_bp "
    "book_price book_spread_bp cheap_bp verdict tenor macaulay modified convexity dv01 "
    f"{' '.join([*totals.SCENARIOS, *totals.KEY_RATES])} spread_source message row source issuer maturity "
    "effective_duration spread_duration",
}


def valuation_date(settings: Settings) -> np.datetime64:
    written = settings[ValuationSettings].valuation_date
    if written is None:
        raise InputError(Valuations.NO_VALUATION_DATE())
    return date_from(written, "valuation_date", settings[ReadingSettings].serials_count_from())


def _valued(
    sheets: Mapping[str, Sheet], date: np.datetime64, settings: Settings, runtime: Runtime, owed: Floats | None = None
) -> tuple[Valued, Portfolio, pd.DataFrame]:
    """With the priced holdings and their comparable trades. `owed` is for a date other than the holdings' own."""
    read = read_holdings(
        sheets["holdings"],
        sheets.get("events"),
        sheets.get("bonds"),
        settings[ReadingSettings],
        date,
        sheets.get("indexes"),
        sheets.get("trades"),
    )
    sources = read_sources(sheets, date, settings, runtime, floats=bool(read.table["floating"].any()))
    lots = _in_money(read, date, settings)
    if owed is None:
        absent = absences(lots, read.positions, date, settings[MonthEndSettings].opening_date is not None)
        lots = lots.assign(absent=absent, problem=first_of(absent, lots["problem"]))
    else:
        lots = lots.assign(absent="", outstanding_face=owed, book_price=np.nan)
    portfolio, comparables = appraise(runtime.revise("spreads", lots), read.positions, sources, date, settings, read)
    if sources.failure and not portfolio.table["fair_value"].count():
        raise NotFoundError(sources.failure)
    table = runtime.revise("judgements", judged(portfolio.table, settings))
    table["slip"] = _own_slips(table, sources, date, settings[LevelSettings])
    rules = settings[ValuationSettings], settings[LevelSettings]
    told = table if owed is None else table[table["fair_value"].isna()]
    messages = pd.Series([held.absent or _message(held, *rules) for held in holdings_of(told)], told.index, object)
    table["message"] = messages.reindex(table.index, fill_value="")
    return Valued(date, read, sources, table), portfolio, comparables


def _value(sheets: Mapping[str, Sheet], settings: Settings, runtime: Runtime) -> Valuation:
    date = valuation_date(settings)
    closing, portfolio, comparables = _valued(sheets, date, settings, runtime)
    read, sources, table, held = closing.read, closing.sources, closing.table, closing.held
    anew = replace(runtime, revise=as_estimated)  # a pack stores the estimates of its closing date alone
    month_end = MonthEnd(closing, sheets, settings, lambda day, owed: _valued(sheets, day, settings, anew, owed)[0])
    added = month_end.tables()

    doubts = [*doubts_among(read.notes), *sources.doubts, *month_end.doubts]
    gap = added["gap"]
    owed_in = gap["currency"][(gap["side"] == "liabilities") & (gap["present_value"] > 0)]
    used_for = sorted({*table["currency"][table["model_price"].notna()], *owed_in} - {""})
    if len(used_for) > 1 and not any(curve.labels.get("currency") for curve in sources.curves):
        doubts.append(Note("curve", Valuations.CURVE_WITHOUT_CURRENCY(currencies=listed(used_for))))
    found = exceptions(held, _materiality(settings, held), settings[LevelSettings])
    found = exchange_of(settings, held["currency"]).largest_first(found)
    # Rows of several sheets may share a number, but not a bond as well.
    bonds = held[["isin", "row", "issuer", "maturity"]].drop_duplicates(["isin", "row"])
    table = table.assign(index_ratio=table["index_ratio"].where(table["real"]))
    tables = {name: table[columns.split()] for name, columns in _COLUMNS.items()} | {
        "levels": totals.by_level(held),
        "level3": totals.level_3_inputs(held, settings[ValuationSettings].shift_bp),
        "totals": totals.by_rating(held),
        "comparables": comparables,
        "payments": payments_table(portfolio, date),
        "curves": curves_table(portfolio),
        "notes": notes_table([*doubts, *read.notes, *sources.notes, *month_end.notes]),
        "exceptions": found.astype(bonds.dtypes[["isin", "row"]].to_dict()).merge(bonds, how="left"),
        "options": _options_table(held),
        "warnings": warnings_table(portfolio, sources.curves),
        "diagnostics": diagnostics_table(held, sources, settings[LevelSettings].evidence_days),
        **added,
    }
    is_done = held["fair_value"].count() or (held.empty and len(added["bridge"]))
    failure = "" if is_done else Valuations.NONE_VALUED(cause=(held if len(held) else table)["message"].iloc[0])
    return Valuation(tables, settings, failure, doubts)


def _options_table(held: pd.DataFrame) -> pd.DataFrame:
    columns = ["isin", "clean_price", *OPTION_COLUMNS, "effective_duration", "convexity", "currency", "row"]
    return held.reindex(columns=columns).dropna(subset=["clean_price", "end"])


def _in_money(read: Holdings, date: np.datetime64, settings: Settings) -> pd.DataFrame:
    table, positions = read.table, read.positions
    left = table["share_left"]
    per_original = settings[ReadingSettings].price_basis == "original"
    cautions, flagged = np.full(len(table), "", dtype=object), table["lacking"].astype(bool) | table["to_call"]
    cautions[flagged] = [
        KindRemarks.VALUED_AS_BULLET(cause=lacking)
        if lacking
        else KindRemarks.RUNS_TO_FIRST_CALL(date=end.date())
        if to_call and not pd.isna(end)
        else ""
        for lacking, to_call, end in table.loc[flagged, ["lacking", "to_call", "maturity"]].itertuples(index=False)
    ]
    ratio = settings[ExceptionSettings].spike_ratio
    return table.assign(
        caution=cautions,
        skips_coupon=positions.skips_coupon,
        spike_date=coupon_spikes(read.schedules.schedules, read.schedules.bond, date, ratio).astype("datetime64[s]"),
        owes_more_than_face=table["outstanding_face"].abs() > table["face"].abs(),
        tenor=positions.remaining_life,
        outstanding_face=table["outstanding_face"].fillna(table["face"] * left) * table["index_ratio"].fillna(1),
        book_price=table["book_price"] / (left if per_original else 1),
    )


def _own_slips(table: pd.DataFrame, sources: Sources, date: np.datetime64, rules: LevelSettings) -> Objects:
    """For each holding, its latest recent trade that was left out as a slip."""
    found = {}
    if sources.rated:
        trades = sources.rated.trades
        recent = (date - trades["trade_date"]).dt.days.between(0, rules.evidence_days)
        for slip in trades[recent & (trades["slip"] != "")].sort_values(["trade_date", "row"]).itertuples():
            cause = RatingFits.SLIP_LEFT_OUT(sheet=slip.sheet, row=slip.row, isin=slip.isin, cause=slip.slip)
            found[id_key(str(slip.isin))] = cause
    return np.array([found.get(key, "") for key in table["key"].tolist()], dtype=object)


def _message(held: Any, settings: ValuationSettings, rules: LevelSettings) -> Text:
    if not math.isnan(held.fair_value):
        return joined(warnings_of(held, settings, rules))
    if held.in_default and not held.problem:
        return default_of(held)
    cause = held.no_curve or Unvalued.HOLDING_HAS_NO_PRICE()
    problem = held.problem or Unvalued.ABOUT_A_HOLDING(sheet=held.sheet, row=held.row, isin=held.isin, cause=cause)
    advice: Text = KindRemarks.GIVE_TERMS_OR_PRICE() if held.own_price_serves else ""
    if code_of(problem) == Payments.INDEXED_BOND.code:
        advice = KindRemarks.GIVE_BASE_INDEX()
    return joined([Unvalued.HOLDING_NOT_VALUED(cause=problem), advice])


def valuation_settings(settings: Settings) -> Settings:
    """Fill in the defaults of a valuation. With `price_source = curve`, later settings default to their old values."""
    defaults: dict[str, object] = {"method": "pooled"}
    if settings[ValuationSettings].price_source == "curve":
        defaults |= {"pooled_version": 1, "tolerance_bp": 0, "warned_is_level_3": False}
    if "price_tolerance" in settings.given:
        defaults["tolerance_bp"] = 0
    return with_method_defaults(settings.with_defaults(defaults))


def _check_settings(written: Sequence[Given]) -> Settings:
    return valuation_settings(Settings.check((*VALUATION_GROUPS, *SETTING_GROUPS), _by_currency_as_one(written)))


def _by_currency_as_one(written: Sequence[Given]) -> list[Given]:
    """materiality.USD and its kin are written as one setting, since no list holds every currency."""
    others: list[Given] = []
    families: dict[str, list[Given]] = {"materiality": [], "fx": [], "opening_fx": []}
    for given in written:
        name, _, currency = given.name.strip().partition(".")
        if (family := name.lower().replace(" ", "_")) not in families:
            others.append(given)
            continue
        for each, value in given.value.items() if isinstance(given.value, dict) else [(currency, given.value)]:
            if text_of(value):
                families[family].append(given._replace(name=family, value=f"{each} {value}".strip()))
    for amounts in filter(None, families.values()):
        # Of two for one currency the later holds, so that --set beats the sheet.
        others.append(amounts[0]._replace(value="; ".join(str(each.value) for each in amounts)))
    return others


def _materiality(settings: Settings, held: pd.DataFrame) -> dict[str, float]:
    """By currency_key. With a reporting currency, an amount that names no currency is in that one."""
    least = {
        same_name("currency", name): amount
        for name, amount in Amounts.by_currency(settings[ExceptionSettings].materiality).items()
    }
    exchange = exchange_of(settings, held["currency"])
    if not exchange.currency:
        return least
    general = least.pop("", 0)
    return {same_name("currency", name): general / rate for name, rate in exchange.closing.items()} | least


VALUATION_GROUPS = (ValuationSettings, LevelSettings, ExceptionSettings, MonthEndSettings, OptionSettings)
_OPTIONAL = (
    "events",
    "curve",
    "trades",
    "bonds",
    "issuers",
    "errors",
    "bond_effects",
    "risk_free",
    "warnings",
    "opening",
    "opening_curves",
    "liabilities",
    "indexes",
)
VALUATION = Job("value", ("holdings",), _OPTIONAL, Valuation, _check_settings, _value)
