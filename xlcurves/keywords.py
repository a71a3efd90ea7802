"""Each job's settings as Python keywords, for editors and type checkers. See docs/settings.md.

Written from the settings' declarations, by: python -m tests.keywords
"""

from collections.abc import Mapping, Sequence
from typing import Literal, TypedDict


class TradeKeywords(TypedDict, total=False):
    column: Mapping[str, object]
    convention: object
    coupon_unit: Literal["auto", "percent", "decimal"]
    date_order: object
    date_system: object
    day_count: object
    decimal_mark: object
    detect_conventions: bool
    ex_days: int
    exclude_instruments: str | Sequence[str]
    exclude_markets: str | Sequence[str]
    frequency: object
    frequency_unit: Literal["auto", "per_year", "months"]
    holidays: object
    keep_callable: bool
    language: Literal["en", "es"]
    par_frequency: int
    price_basis: Literal["outstanding", "original"]
    price_per: object
    price_type: Literal["auto", "clean", "dirty"]
    primary_markets: str | Sequence[str]
    repayment: object
    settlement_days: int
    sheet: object
    tenor_unit: Literal["auto", "years", "months", "days", "business_days"]
    trade_date: object
    yield_compounding: object
    yield_unit: Literal["auto", "percent", "decimal"]


class FitKeywords(TradeKeywords, total=False):
    anchor_compounding: Literal["own", "curve"]
    b0_margin: float
    b1_bound: float
    b2_bound: float
    b3_bound: float
    band_margin_bp: float
    band_percentile: float
    band_warning_bp: float
    band_weight: float
    bend_weight: float
    bucket_width: float
    challengers: bool
    exclude_issuers: str | Sequence[str]
    exclude_sectors: str | Sequence[str]
    extrapolation_warning_bp: float
    few_bonds: int
    folds: int
    history: int
    huber_factor: float
    huber_min_bp: float
    inversion_warning_bp: float
    keep_instruments: str | Sequence[str]
    keep_markets: str | Sequence[str]
    l1_max: float
    l1_min: float
    l2_max: float
    l2_min: float
    level_tenor: float
    level_weight: float
    level_window: float
    lift_warning_bp: float
    max_tenor: float
    method: Literal["anchors", "pooled"]
    min_anchors: int
    min_bonds: int
    min_held_out: int
    min_spread: float | Mapping[str, float]
    min_spread_scale: Literal["fixed", "history"]
    min_step: float
    min_tenor: float
    min_trades: int
    monotonic: bool
    monotonic_weight: float
    moved_warning: float
    order_warning_bp: float
    period: Literal["month", "week", "day", "all", "quarter"]
    pooled_version: int
    scatter_warning_bp: float
    screen_inputs: bool
    short_weight: float
    significance: float
    slip_margin: float
    slope_weight: float
    smoothing: float
    spread_history: int
    spread_share: float
    spread_step: float
    tenor_weight: float
    tested_days: int
    tested_periods: int
    winsorize: float


class ValidateKeywords(FitKeywords, total=False):
    pass


class ValueKeywords(FitKeywords, total=False):
    active_days: int
    borrowed_is_level_3: bool
    client: object
    cost_method: Literal["fifo", "average", "lot"]
    curve_age_days: int
    distressed_price: float
    evidence_days: int
    extrapolated_is_level_3: bool
    floored_bp: float
    floored_is_level_3: bool
    fx: object
    given_spread_bp: float
    key_rates: Literal["zero", "par"]
    lgd: float
    materiality: object
    mean_reversion: float
    min_tolerance: float
    near_bonds: int
    near_years: float
    official_source: object
    opening_date: object
    opening_fx: object
    own_trade_days: float
    price_source: Literal["best", "curve"]
    price_tolerance: float
    quote_age_days: int
    range_bp: float
    reporting_currency: object
    shift_bp: float
    spike_bp: float
    spike_ratio: float
    spike_share: float
    spread_warning_bp: float
    stage2_notches: int
    steepening_bp: float
    steepening_years: float
    tolerance_bp: float
    trivial_share: float
    volatility: float
    warned_is_level_3: bool


class VectorKeywords(ValueKeywords, total=False):
    pass


class CurveKeywords(TradeKeywords, total=False):
    band_warning_bp: float
    compare_decays: bool
    decay: object
    decay_max: float
    decay_min: float
    distress_bp: float
    extrapolation_warning_bp: float
    group_by: Literal["none", "issuer", "rating", "sector"]
    hit_bp: float
    hold_short_end: bool
    issuers: str | Sequence[str]
    lower: Mapping[str, float]
    max_error_bp: float
    max_life: float
    min_life: float
    model: Literal["ns", "nss", "olp3", "olp4", "olp5", "olp6", "bootstrap"]
    objective: Literal["yield", "price", "duration", "iterated"]
    outlier_warning_bp: float
    rmse_warning_bp: float
    second_decay: float
    stale_after: int
    upper: Mapping[str, float]
    yield_kind: Literal["auto", "zero", "par"]


class DynamicKeywords(TradeKeywords, total=False):
    alpha: float
    alpha_life: float
    alpha_market: Mapping[str, float]
    alpha_off_run: float
    alpha_spread: Mapping[str, float]
    alpha_volume: Mapping[str, float]
    band_warning_bp: float
    decay: object
    distress_bp: float
    end_date: object
    extrapolation_warning_bp: float
    frame: int
    group_by: Literal["none", "issuer", "rating", "sector"]
    hit_bp: float
    issuers: str | Sequence[str]
    life_factor: bool
    max_error_bp: float
    money_market_days: int
    off_run_margin: float
    outlier_warning_bp: float
    rmse_warning_bp: float
    typical_spread: Mapping[str, float]
    typical_volume: Mapping[str, float]
    walk_bp: Mapping[str, float]
    window: int


class SpreadKeywords(TradeKeywords, total=False):
    band_warning_bp: float
    decay: float
    distress_bp: float
    extrapolation_warning_bp: float
    group_by: Literal["none", "issuer", "rating", "sector"]
    hit_bp: float
    issuers: str | Sequence[str]
    max_error_bp: float
    max_life: float
    min_life: float
    outlier_warning_bp: float
    risk_free_which: object
    rmse_warning_bp: float
    stale_after: int


class StatsKeywords(TypedDict, total=False):
    column: Mapping[str, object]
    convention: object
    coupon_unit: Literal["auto", "percent", "decimal"]
    date_order: object
    date_system: object
    day_count: object
    decimal_mark: object
    detect_conventions: bool
    ex_days: int
    frequency: object
    frequency_unit: Literal["auto", "per_year", "months"]
    holidays: object
    keep_callable: bool
    language: Literal["en", "es"]
    par_frequency: int
    price_basis: Literal["outstanding", "original"]
    price_per: object
    price_type: Literal["auto", "clean", "dirty"]
    rate: Literal["zero", "par", "spread"]
    reference_which: object
    repayment: object
    settlement_days: int
    sheet: object
    tenor_unit: Literal["auto", "years", "months", "days", "business_days"]
    tenors: str | Sequence[str]
    trade_date: object
    yield_compounding: object
    yield_unit: Literal["auto", "percent", "decimal"]


class MarketKeywords(TradeKeywords, total=False):
    period: Literal["month", "week", "day", "all", "quarter"]
    top_issuers: int
