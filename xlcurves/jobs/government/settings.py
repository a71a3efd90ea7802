"""The settings that these jobs share."""

from dataclasses import dataclass

from xlcurves.errors import InputError
from xlcurves.fitting.ratings.model import CurveSettings, WarningSettings
from xlcurves.messages.government import Government
from xlcurves.settings import Choice, Number, Words, same_setting, setting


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
