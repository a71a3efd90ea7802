"""The settings of the dynamic curve. benchmarks/dynamic_defaults.py shows how their defaults were chosen."""

from collections.abc import Mapping
from dataclasses import dataclass

from xlcurves.errors import InputError
from xlcurves.fitting.government.settings import DECAY
from xlcurves.messages.government import Government
from xlcurves.messages.tables import Loading
from xlcurves.settings import AsGiven, Choice, Either, Flag, Number, family, setting

MONEY_MARKETS = ("overnight_index", "interbank_repo", "central_bank_repo", "deposit_auction")
MARKETS = ("primary", "secondary", *MONEY_MARKETS, "quote", "judgement")
_MOST_FRAMES = 150
_ALPHA = Number(-10, 10)


@dataclass(frozen=True)
class WindowSettings:
    window: int = setting(120, Number(1, 3660, whole=True), "The days that are fitted together, each with its curve.")
    frame: int = setting(28, Number(1, 3660, whole=True), "The days from one knot of the betas to the next.")
    end_date: object = setting(
        None, AsGiven(Loading.A_DATE()), "Trades after this day are left out. Blank keeps them all."
    )
    decay: str | float = setting(
        "grid",
        Either(Choice("grid"), DECAY),
        "The decay for the whole window, in years; grid tries each half year up to 5.",
    )
    walk_bp: Mapping[str, float] = family(
        {"b0": 40, "b1": 60, "b2": 60},
        Number(0.01, 100_000),
        "The standard deviation of the change in {} from one knot to the next, in bp.",
    )

    money_market_days: int = setting(
        366, Number(1, 3660, whole=True), "A money-market rate with a longer term, in days, is left out."
    )

    def __post_init__(self) -> None:
        if self.window > _MOST_FRAMES * self.frame:
            raise InputError(Government.TOO_MANY_FRAMES(most_frames=_MOST_FRAMES))


@dataclass(frozen=True)
class NoiseSettings:
    """An observation's error, in percent of its price, has a deviation of e^alpha times five factors."""

    alpha: float = setting(-2.3, _ALPHA, "The log of the usual error. With life_factor, −2.3 is about 10 bp of yield.")
    alpha_market: Mapping[str, float] = family(
        dict(zip(MARKETS, (0, 0, -3.7, -1.7, -1.7, -1.7, 0.7, 1.1), strict=True)),
        _ALPHA,
        "Added to alpha in the market {}: 0.7 doubles the error, and so quarters the weight.",
    )
    life_factor: bool = setting(True, Flag(), "Whether the error in price grows with remaining life.")
    alpha_life: float = setting(0, Number(-1, 1), "With life_factor: added to alpha for each year of remaining life.")
    alpha_off_run: float = setting(0, _ALPHA, "Added to alpha for a bond that is off the run.")
    off_run_margin: float = setting(
        0.25, Number(-100, 100), "A bond is off the run if a newer one matures at most this many years after it."
    )
    alpha_spread: Mapping[str, float] = family(
        dict.fromkeys(MARKETS, 100.0),
        Number(-10_000, 10_000),
        "In the market {}: each point of bid_ask over the typical adds a hundredth of this to alpha.",
    )
    typical_spread: Mapping[str, float | None] = family(
        dict.fromkeys(MARKETS), Number(0, 100), "The typical bid_ask in the market {}, in points. Blank: the median."
    )
    alpha_volume: Mapping[str, float] = family(
        dict.fromkeys(MARKETS, 0.1),
        Number(-2, 2),
        "In the market {}: the error is multiplied by (typical volume / volume) to this power.",
    )
    typical_volume: Mapping[str, float | None] = family(
        dict.fromkeys(MARKETS), Number(1e-9), "The typical volume in the market {}. Blank: the median."
    )
