"""The settings of a curve from one day's prices, of a spread curve, and those that all government curves share."""

from collections.abc import Mapping
from dataclasses import dataclass

from xlcurves.errors import InputError
from xlcurves.fitting.government.models import MODELS
from xlcurves.fitting.ratings.model import CurveSettings, WarningSettings
from xlcurves.messages.government import Government
from xlcurves.settings import AsGiven, Choice, Either, Flag, Number, Words, family, same_setting, setting

DECAY = Number(0.01, 100)
_BOUNDS = dict.fromkeys(MODELS["nss"].betas)


@dataclass(frozen=True)
class ModelSettings:
    model: str = setting(
        "nss", Choice(*MODELS, "bootstrap"), "Nelson-Siegel, Svensson, Laguerre with 3 to 6 terms, or a bootstrap."
    )
    objective: str = setting(
        "yield",
        Choice("yield", "price", "duration", "iterated"),
        "The errors that are squared: in yield, in price, in price weighted by 1 / duration, or by iterated OLS.",
    )
    decay: str | float = setting(
        "free",
        Either(Choice("free", "grid", "fixed"), DECAY),
        "free finds the best; grid tries each half year; fixed takes the model's usual one; or give it in years.",
    )
    second_decay: float | None = setting(None, DECAY, "NSS's l2, where decay is a number. Blank is twice the decay.")
    decay_min: float = setting(0.1, DECAY, "The lowest free or grid decay, in years.")
    decay_max: float = setting(30, DECAY, "The highest free or grid decay, in years. 5 gives the reduced grid.")
    lower: Mapping[str, float | None] = family(
        _BOUNDS, Number(-100, 100), "The lowest value of {}, as a decimal. Blank is wide, and follows the yields."
    )
    upper: Mapping[str, float | None] = family(
        _BOUNDS, Number(-100, 100), "The highest value of {}, as a decimal. Blank is wide, and follows the yields."
    )
    hold_short_end: bool = setting(
        True, Flag(), "yes keeps the 3-month rate from straying far from the shortest bond's yield."
    )
    yield_kind: str = setting(
        "auto",
        Choice("auto", "zero", "par"),
        "What a plain table's yields are: continuous zero rates, or par yields. auto: as its header says, or zero.",
    )
    compare_decays: bool = setting(
        False, Flag(), "yes also fits every date at each of many fixed decays, for the decays table. It is slower."
    )

    def __post_init__(self) -> None:
        if self.decay_max < 1.5 * self.decay_min:
            raise InputError(Government.DECAY_RANGE_TOO_NARROW())
        if self.second_decay is not None and (isinstance(self.decay, str) or self.model != "nss"):
            raise InputError(Government.SECOND_DECAY_UNUSED())
        if self.second_decay == self.decay:
            raise InputError(Government.DECAYS_EQUAL())
        for beta, low in self.lower.items():
            high = self.upper[beta]
            if low is not None and high is not None and low > high:
                raise InputError(Government.BOUNDS_CROSSED(beta=beta, low=low, high=high))
            if (low, high) != (None, None) and beta not in (MODELS[self.model].betas if self.model in MODELS else ()):
                raise InputError(Government.BOUND_OF_NO_BETA(model=self.model, beta=beta))


@dataclass(frozen=True)
class SpreadSettings:
    decay: float = setting(1 / 0.714, DECAY, "The decay of the spread, and of a curve through risk-free yields.")
    risk_free_which: object = setting(
        None, AsGiven(Government.ANY_WHICH()), "Picks the risk-free curve from a table of several issuers or ratings."
    )


@dataclass(frozen=True)
class GroupSettings:
    issuers: tuple[str, ...] = setting((), Words(), "The issuers to fit, by name or by words in it. Blank is all.")
    group_by: str = setting(
        "none",
        Choice("none", "issuer", "rating", "sector"),
        "A curve for each of these, or with none one for them all. The spread curve's default is issuer.",
    )
    par_frequency: int = same_setting(CurveSettings, "par_frequency")


@dataclass(frozen=True)
class SampleSettings:
    min_life: float = setting(0.25, Number(0, 200), "Bonds with less remaining life, in years, are left out.")
    max_life: float = setting(30, Number(0, 200), "Bonds with more remaining life, in years, are left out.")
    stale_after: int = setting(
        3, Number(0, whole=True), "A quote is left out once it has been the same on more dates in a row. 0 keeps all."
    )

    def __post_init__(self) -> None:
        if self.min_life > self.max_life:
            raise InputError(Government.LIVES_CROSSED(min_life=self.min_life))


@dataclass(frozen=True)
class ErrorSettings:
    max_error_bp: float | None = setting(
        None, Number(0.01), "Leave out the worst bond and fit again, while any misses by more. Blank keeps all."
    )
    distress_bp: float = setting(
        2000,
        Number(0),
        "A bond whose yield is this far from its neighbours', as in default, is named and left out. 0 keeps all.",
        before=0,
    )
    outlier_warning_bp: float = setting(
        20, Number(0), "Warn of a bond that misses by more than this, and by far more than the others do."
    )
    rmse_warning_bp: float = setting(25, Number(0), "Warn when the root mean square error is more than this.")
    band_warning_bp: float = setting(100, Number(0), "Warn when the 90% band reaches further than this either way.")
    extrapolation_warning_bp: float = same_setting(WarningSettings, "extrapolation_warning_bp")
    hit_bp: float = setting(5, Number(0), "The hit rate is the share of bonds that miss by at most this.")
